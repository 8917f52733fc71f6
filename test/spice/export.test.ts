import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { buildCircuit } from '../../src/circuits/index.ts';
import { writeFiles } from '../../src/export/index.ts';
import { loadDesign } from '../../src/hdl/load.ts';
import { NetlistBuilder } from '../../src/netlist/builder.ts';
import { defineCell } from '../../src/netlist/cell.ts';
import { cellNames } from '../../src/netlist/library.ts';
import { loadTechnology } from '../../src/sim/index.ts';
import { randomTokens } from '../../src/sim/tokens/vectors.ts';
import { characterize } from '../../src/spice/characterize.ts';
import { readFigures } from '../../src/spice/export/bench.ts';
import { exportSpice } from '../../src/spice/export/export.ts';
import { FREEPDK45_CORNERS, freepdk45File, freepdk45Process } from '../../src/spice/freepdk45.ts';
import { needProgram, needShared, root, SOAK, scratchFolder } from '../outside.ts';
import { openSta } from './opensta.ts';

const technology = await loadTechnology('freepdk45');
const shipped = (corner) => gunzipSync(readFileSync(freepdk45File(`${corner}.lib.gz`))).toString();
const fromFile = async (name) => (await loadDesign([join(root, 'netlists', name)], { gatesOnly: true })).netlist;

/** Exports a circuit under freepdk45, and runs its bench as a user would. */
function runInNgspice(context, netlist, options) {
  const ngspice = needProgram(context, 'ngspice');
  const process = freepdk45Process(needShared(context, 'models/freepdk45'), 'typical');
  const { files, ours } = exportSpice(netlist, { ...process, simulation: { technology }, ...options });
  const cwd = scratchFolder();
  writeFiles(cwd, files);
  const { stdout } = spawnSync(ngspice, ['-b', 'bench.sp'], { cwd, encoding: 'utf8' });
  return { ours, theirs: readFigures(stdout), stdout };
}

function expectWithin(percent, { ours, theirs, stdout }, keys) {
  expect(theirs, stdout).toBeDefined();
  for (const key of keys) expect(100 * Math.abs(ours[key] / theirs[key] - 1), key).toBeLessThan(percent);
}

test('an NCL full adder has the cycle time, latency and energy that ngspice finds', async (context) => {
  const netlist = await fromFile('full_adder.v');
  const run = runInNgspice(context, netlist, { traffic: { tokens: randomTokens(netlist.ports, 3, 1) } });
  expectWithin(5, run, ['cyclePs', 'energyFj']);
  expectWithin(10, run, ['latencyPs']);
});

test.skipIf(SOAK === 1)('so has a ring without ports', async (context) => {
  expectWithin(5, runInNgspice(context, await fromFile('ring.v'), { cycles: 2 }), ['cyclePs', 'energyFj']);
});

test('a clocked bench passes, and fails at a period that is too short', (context) => {
  const netlist = buildCircuit('accumulator', { width: 1 }, { style: 'sync' });
  const traffic = { tokens: [1, 1, 0, 1].map((value) => ({ value })) };
  expectWithin(10, runInNgspice(context, netlist, { traffic }), ['energyFj']);
  const hurried = runInNgspice(context, netlist, { traffic, benchPeriodPs: 45 });
  expect(hurried.stdout).toMatch(/^Token \d: out_\w+ is \d and should be \d$.*^FAIL/ms);
  expect(hurried.theirs).toBeUndefined();
});

test('the shipped library is what characterisation gives today', async (context) => {
  needProgram(context, 'ngspice');
  const process = freepdk45Process(needShared(context, 'models/freepdk45'), 'typical');
  const { liberty } = await characterize({ ...process, only: ['TH22'], workFolder: scratchFolder(), jobs: 1 });
  const delaysOf = (text) =>
    [.../cell \("TH22"\).*?\n {2}\}/s.exec(text)[0].matchAll(/cell_(?:rise|fall) .*values(.*)/g)].flatMap(
      ([, values]) => values.match(/[\d.]+/g).map(Number),
    );
  const kept = delaysOf(shipped('typical'));
  expect(kept).toHaveLength(64);
  expect(delaysOf(liberty)).toEqual(kept.map((delayPs) => expect.closeTo(delayPs, 0)));
});

test.for(Object.keys(FREEPDK45_CORNERS).slice(0, SOAK > 1 ? undefined : 1))(
  'freepdk45 has every cell at the %s corner, and OpenSTA reads it without a word',
  (corner, context) => {
    const liberty = shipped(corner);
    expect([...liberty.matchAll(/^ {2}cell \("(\w+)"\)/gm)].map(([, name]) => name)).toEqual(
      expect.arrayContaining(cellNames()),
    );
    const verilog =
      'module top (c, z); input c; output z; wire d; DFF f (.D(d), .CK(c), .Z(z)); INV i (.A(z), .Z(d)); endmodule';
    const printed = openSta(context, liberty, verilog, ['create_clock -period 5000 c', 'report_checks']);
    expect(printed).not.toMatch(/error|warning/i);
    expect(printed).toMatch(/library setup time.*slack \(MET\)/s);
  },
);

test('names stay text in a deck', () => {
  const odd = 'x\n.control\necho `y` $z; "q"';
  const builder = new NetlistBuilder(odd);
  builder.gate(
    defineCell(odd, [odd], (inputs) => !inputs),
    [builder.net(odd)],
    { name: `${odd}2` },
  );
  const lines = [...exportSpice(builder.build()).files.get('circuit.sp')].join('').trimEnd().split('\n');
  expect(lines.slice(1).filter((line) => !/^(\.subckt |\.ends$|\+ |m\d|x\d)[\w =.-]*$/.test(line))).toEqual([]);
});

test("a user's subcircuit stands for the cell of its name, with pins matched by name", () => {
  const builder = new NetlistBuilder('top');
  builder.gate('INV', [builder.gate('NAND2', [builder.net('p'), builder.net('q')], { name: 'r' })]);
  const models = ['models.sp', 'cells.sp'].map((name) => join(root, 'test/spice/cells', name));
  const { files, givenCells, transistors } = exportSpice(builder.build(), { models });
  expect([givenCells, transistors]).toEqual([['nand2'], 6]);
  expect([...files.get('circuit.sp')].join('')).toMatch(/^x2 n2_r n0_p n1_q nand2$/m);
});

test('a RAM has no transistors', () => {
  expect(() => exportSpice(buildCircuit('bloom'))).toThrow(/because it has a RAM/);
});
