import { describe, expect, test } from 'vitest';
import { criticalCycle } from '../../src/check/cycle.ts';
import { formatCycle } from '../../src/check/format.ts';
import { debug } from '../../src/debug/index.ts';
import { exportVerilog } from '../../src/export/export.ts';
import { readVerilog } from '../../src/hdl/verilog/index.ts';
import { findNets } from '../../src/netlist/names.ts';
import { simulate } from '../../src/sim/simulation.ts';
import { cellCost, netEnergiesFj } from '../../src/technology/delays.ts';
import { defaultTechnology, findCorner } from '../../src/technology/technology.ts';

const BEHAVIOURAL = 'reg z; always @(a or b) if (a == b) z <= a;';
const FED_BACK = 'assign z = a & b | z & (a | b);';

/** A register behind a user's cell on each rail. Its own gates take 228 ps a token. */
async function stage(name, body) {
  const text = `\`timescale 1ps/1ps
    module ${name}(z, a, b); output z; input a, b; ${body} endmodule
    module top(input rst, a_0, a_1, ki, output ko, z_0, z_1);
      ${name} s0(m0, a_0, a_0), s1(m1, a_1, a_1);
      TH22N r0(z_0, m0, ki, rst), r1(z_1, m1, ki, rst);
      TH12B done(ko, z_0, z_1);
    endmodule`;
  return (await readVerilog([{ name: 'stage.v', text }])).netlist;
}

function withEntry(name) {
  const shipped = defaultTechnology();
  const entry = { ...shipped.cells.TH22, risePs: 900, fallPs: 900, loadPs: 0, energyFj: 500 };
  return { ...shipped, cells: { ...shipped.cells, [name]: entry } };
}

const tokens = Array.from({ length: 16 }, (_, i) => ({ a: i % 2 }));

describe('run and check --cycle agree', () => {
  test.each([
    ['an added entry', 'slow', BEHAVIOURAL, withEntry('SLOW'), 2028],
    ['a changed entry', 'AND2', BEHAVIOURAL, withEntry('AND2'), 2028],
    ['a cell that feeds itself back', 'slow', FED_BACK, withEntry('SLOW'), 2028],
    ['a written delay', 'slow', BEHAVIOURAL.replace('<=', '<= #100'), withEntry('SLOW'), 428],
    ['no entry', 'slow', BEHAVIOURAL, undefined, 228],
    ['a shipped entry', 'TH22', BEHAVIOURAL, undefined, 228],
    ['a shipped entry in a copy', 'TH22', BEHAVIOURAL, withEntry('OTHER'), 228],
  ])('on %s', async (_, name, body, technology, cyclePs) => {
    const netlist = await stage(name, body);
    expect(simulate(netlist, { technology }).feed(tokens).cycleTime.meanPs).toBe(cyclePs);
    expect(criticalCycle(netlist, { technology }).periodPs).toBe(cyclePs);
  });
});

test.each([BEHAVIOURAL, FED_BACK])('run, debug and export take the entry for %s', async (body) => {
  const netlist = await stage('slow', body);
  const options = { technology: withEntry('SLOW'), corner: 'slow' };
  const [gate] = findNets(netlist, 'm0');
  const run = simulate(netlist, options);
  const energyFj = (each) => netEnergiesFj(each.netlist, each.conditions)[gate];
  for (const simulation of [run, debug(netlist, options).simulation]) {
    expect(simulation.delayPlan.riseTicks[gate]).toBe(1170);
    expect(energyFj(simulation)).toBeGreaterThan(490);
  }
  expect([...exportVerilog(run).get('top.v')].join('')).toContain('#(1170, 1170)');
});

test('an entry does not reach the gates of an assignment', async () => {
  const text = 'module top(input a, b, output y, z); assign y = a & b, z = ~a; endmodule';
  const { netlist } = await readVerilog([{ name: 'top.v', text }]);
  for (const { name } of netlist.cells) {
    expect(Math.max(...simulate(netlist, { technology: withEntry(name) }).delayPlan.riseTicks)).toBe(0);
  }
});

test('a cycle of gates that all take no time is timed by the technology, and says so', async () => {
  const netlist = await stage('slow', BEHAVIOURAL);
  const instant = netlist.riseTicks.map(() => 0);
  const cycle = criticalCycle({ ...netlist, riseTicks: instant, fallTicks: instant });
  expect(cycle.periodPs).toBe(338);
  expect(formatCycle(cycle)[1]).toContain('takes no time');
});

test("a cell's cost follows its loads and the corner", () => {
  const technology = defaultTechnology();
  const { risePs, loadPs, energyFj } = technology.cells.TH22;
  const cost = cellCost({ technology, corner: findCorner(technology, 'slow') }, 'th22');
  expect(cost.risePs(3)).toBeCloseTo((risePs + 3 * loadPs) * 1.3);
  expect(cost.energyFj(3)).toBeCloseTo((energyFj + 3 * technology.loadFj) * 0.98);
});
