import { describe, expect, test } from 'vitest';
import { buildCircuit } from '../../../src/circuits/index.ts';
import { simulateActivity } from '../../../src/levels/activity.ts';
import { findNets } from '../../../src/netlist/names.ts';
import { X } from '../../../src/netlist/values.ts';
import { loadTechnology, simulate } from '../../../src/sim/index.ts';
import { reportTiming } from '../../../src/sim/timing/report.ts';
import { plainGates } from '../../../src/target/target.ts';
import { tokensFor } from '../../../src/target/tokens.ts';
import { nclsim, scratchFolder } from '../../outside.ts';
import { needOsu018, play, read, saved, TINY, tinyText } from './setup.ts';

const technology = await loadTechnology(TINY);
const AO21 = 'module top (input a, b, c, output y); ao21 u (.A(a), .B(b), .C(c), .Y(y)); endmodule';
const CHAIN = 'module top (input a, output y, z); inv u (.A(a), .Y(m)), v (.A(m), .Y(y)), w (.A(m), .Y(z)); endmodule';

describe.each(['wasm', 'reference'])('in the %s kernel', (kernel) => {
  const options = { technology, kernel };

  test('a gate takes the arc of the input that turned it, under its condition', async () => {
    const steps = [
      [1000, { c: 1 }],
      [2000, { c: 0 }],
      [3000, { a: 1 }],
      [4000, { c: 1 }],
      [5000, { c: 0 }],
      [6000, { b: 1 }],
      [7000, { a: 0 }],
    ];
    const { changes } = play(await read(AO21, technology), options, steps, 'y');
    expect(changes.map(([time]) => time)).toEqual([1300, 2310, 4070, 5310, 6040, 7110]);
  });

  test('inputs that are all needed take the slowest, and inputs of which one would do the quickest', async () => {
    const steps = [
      [1000, { a: 1 }],
      [1010, { b: 1 }],
      [2000, { a: 0, b: 0 }],
    ];
    expect(play(await read(AO21, technology), options, steps, 'y').changes).toEqual([
      [1100, 1],
      [2045, 0],
    ]);
  });

  test('energy is that of the arcs taken, of inputs that turn nothing, and of leakage', async () => {
    const steps = [
      [1000, { a: 1 }],
      [2000, { a: 0 }],
      [3000, { b: 1 }],
      [4000, { a: 1 }],
      [5000, { b: 0 }],
    ];
    const { energy, simulation } = play(await read(AO21, technology), options, steps, 'y');
    expect(energy.logicPj * 1000).toBeCloseTo(0.5 + 0.25 + 7 + 20);
    // 2 microwatts for 5 nanoseconds.
    expect(energy.leakagePj * 1000).toBeCloseTo(10);
    expect(simulation.energyPj).toBeCloseTo(simulation.energy().totalPj, 9);
  });
});

test('delays follow loads and slews, and each transition charges its load', async () => {
  const { changes, energy } = play(await read(CHAIN, technology), { technology }, [[1000, { a: 1 }]], 'y');
  // 10 fF take 30 ps and leave a slew of 60 ps, for which the next takes 22 ps.
  expect(changes).toEqual([[1052, 1]]);
  expect(energy.logicPj * 1000).toBeCloseTo((10 * 2 ** 2) / 2);
});

test('a wire-load model adds to each net by its fan-out', async () => {
  const model =
    'wire_load (w) { capacitance : 2; slope : 1; fanout_length (1, 1.5); } default_wire_load : w; cell (inv)';
  const loaded = await loadTechnology(saved('w.lib', tinyText.replace('cell (inv)', model)));
  const { criticalPath } = reportTiming(await read(CHAIN, loaded), { technology: loaded });
  expect(criticalPath.map(({ loadFf }) => loadFf)).toEqual([undefined, 15, 3]);
});

test('slews settle round a loop', async () => {
  const ring = await read(
    'module top; inv u (.A(a), .Y(b)), v (.A(b), .Y(c)), w (.A(c), .Y(a)); endmodule',
    technology,
  );
  const { slewPs } = technology.corners.typical.library.calculate(ring, 'mean');
  // slew = 20 + slew / 2 + 4 * 5.
  expect(slewPs[2 * findNets(ring, 'a')[0]]).toBeCloseTo(80, 1);
});

const SPECIFIED = `\`timescale 1ps/1ps
  module ao21 (output Y, input A, B, C); assign Y = A & B | C; specify (A => Y) = 100; (B => Y) = 40; (C => Y) = 300; endspecify endmodule`;

test.each([
  ['a library', AO21, technology],
  ['a specify block', `${SPECIFIED} ${AO21}`, undefined],
])('delay models vary the arc that is taken from %s', async (_, text, technology) => {
  const netlist = await read(text, technology, { variedDelays: true });
  const steps = [
    [1000, { a: 1 }],
    [2000, { b: 1 }],
  ];
  const delays = [1, 2, 3, 4, 5, 6].map(
    (seed) => play(netlist, { technology, delays: 'normal', seed }, steps, 'y').changes[0][0] - 2000,
  );
  expect(new Set(delays).size).toBeGreaterThan(2);
  for (const delay of delays) expect(Math.abs(delay - 40)).toBeLessThan(10);
});

test("a module's behaviour stays, and the library's delays replace all of its own", async () => {
  const model = `\`timescale 1ns/1ps
    module inner (output reg y, input a, b); always @* y <= #7 a ^ b; endmodule
    module ao21 (output Y, input A, B, C); inner x (m, A, B); buf #3 (Y, m); specify (A => Y) = 9; endspecify endmodule`;
  const netlist = await read(`${model} ${AO21}`, technology, { top: 'top' });
  const steps = [
    [1000, { a: 1 }],
    [2000, { a: 0 }],
    [3000, { b: 1 }],
  ];
  expect(play(netlist, { technology }, steps, 'y').changes).toEqual([
    [1100, 1],
    [2110, 0],
    [3040, 1],
  ]);
});

test('a flip-flop has two outputs, one area, and both low under clear and preset', async () => {
  const text =
    'module top (input p, d, c, s, output q, n); flop u (.CP(p), .D(d), .CD(c), .SD(s), .Q(q), .QN(n)); endmodule';
  const steps = [
    [1000, { s: 1 }],
    [2000, { c: 1, d: 1 }],
    [3000, { p: 1 }],
    [4000, { d: 0 }],
  ];
  const { changes, simulation } = play(
    { ...(await read(text, technology)), ports: undefined },
    { technology },
    steps,
    'n',
  );
  expect(changes).toEqual([
    [1085, 1],
    [3095, 0],
  ]);
  expect([simulation.get('q'), simulation.area().areaUm2]).toEqual([1n, 9]);
});

test('under a bench with four states, both outputs of a flip-flop start unknown', async () => {
  const text = `module bench; reg p = 0; flop u (.CP(p), .D(1'b1), .CD(1'b1), .SD(1'b1), .Q(q), .QN(n)); initial #1 p = 1; endmodule`;
  const netlist = await read(text, technology);
  expect(['q', 'n'].map((name) => netlist.powerUp[findNets(netlist, name)[0]])).toEqual([X, X]);
});

test('the model of a threshold gate that a library times is still seen to be one', async () => {
  const warnings = [];
  const text = `module TH12 (output Z, input A, B); or #9 (Z, A, B); endmodule
    module top (input a, b, output y); TH12 u (y, a, b); endmodule`;
  await read(text, await loadTechnology('freepdk45'), { warn: ({ message }) => warnings.push(message) });
  expect(warnings).toEqual([]);
});

test('supplies are ignored, and cells with no other pin are dropped with a count', async () => {
  const warnings = [];
  const text = `module top (input a, output y); wire vdd;
    inv u (.A(a), .Y(y), .VPWR(vdd), .gnd()); tap t1 (); fill_4 f1 (.VPWR(vdd)), f2 (); endmodule`;
  const netlist = await read(text, technology, { warn: ({ message }) => warnings.push(message) });
  expect([netlist.gateCount, warnings]).toEqual([1, ['dropped 3 cells with no connected pin: tap, fill_4']]);
});

test('the cells that a library lacks are named', async () => {
  expect(() => buildCircuit('mix', {}, { technology })).toThrow(/tiny has no cell that works as .*TH22N, TH23/);
  const netlist = await read(
    'module top (input a, b, output y, z); TH22 u (y, a, b); TH12 v (z, a, b); endmodule',
    technology,
  );
  expect(() => simulate(netlist, { technology })).toThrow(/works as TH12;/);
});

test.for([{}, { backPressure: true }])(
  'a clocked design is built from the cells of osu018: %o',
  async (style, context) => {
    const osu018 = await loadTechnology(needOsu018(context));
    const outputs = [osu018, undefined].map((technology) => {
      const netlist = buildCircuit('multiplier', { width: 6 }, { style: 'sync', technology, ...style });
      const feed = simulate(netlist, { technology, delays: 'normal' }).feed(
        tokensFor(plainGates(netlist), { count: 30 }),
      );
      expect(feed.findings).toEqual([]);
      return feed.outputs;
    });
    expect(outputs[0]).toEqual(outputs[1]);
    expect(outputs[0]).toHaveLength(30);
  },
);

test("the activity level prices a library's cells as the gate level does, but for the arcs taken", async () => {
  const technology = await loadTechnology('freepdk45');
  const netlist = buildCircuit('multiplier', { width: 6 }, { technology });
  const tokens = tokensFor(plainGates(netlist), { count: 30 });
  const [exact, mean] = [simulate, simulateActivity].map(
    (make) => make(netlist, { technology }).feed(tokens).energy.logicPj,
  );
  expect(Math.abs(mean / exact - 1)).toBeLessThan(0.05);
});

test('three-state cells drive the load of their bus', async (context) => {
  const technology = await loadTechnology(needOsu018(context));
  const bus = (readers) => `module top (input a, b, e, f, output y);
    TBUFX1 u (.A(a), .EN(e), .Y(y)), v (.A(b), .EN(f), .Y(y)); INVX8 r [${readers}:1] (.A(y), .Y()); endmodule`;
  const steps = [
    [5000, { e: 1 }],
    [10_000, { e: 0, b: 1 }],
    [15_000, { f: 1 }],
    [20_000, {}],
  ];
  const [light, heavy] = await Promise.all(
    [1, 4].map(async (readers) => play(await read(bus(readers), technology), { technology }, steps, 'y').changes),
  );
  expect(light.map(([, level]) => level).slice(0, 2)).toEqual([1, 0]);
  expect(heavy[0][0] - 5000).toBeGreaterThan(2 * (light[0][0] - 5000));
});

test("a sweep's threads read the library again", (context) => {
  const args = [
    'sweep',
    'multiplier',
    '--param',
    'width=4',
    '--style',
    'sync',
    '--seeds',
    '2',
    '--tokens',
    '4',
    '--json',
  ];
  const { stdout, stderr } = nclsim([
    ...args,
    '--corner',
    'typical,slow',
    '--tech',
    needOsu018(context),
    '--workers',
    '2',
    '--out',
    scratchFolder(),
  ]);
  // Gates of 180 nm take far more than the 0.2 pJ of the default technology.
  expect(JSON.parse(stdout).groups[0].energyPj.value, stderr).toBeGreaterThan(5);
});
