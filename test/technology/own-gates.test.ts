import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  characterize,
  design,
  exportVerilog,
  loadTechnology,
  NetlistBuilder,
  recordScript,
  simulate,
  toNcl,
  writeFiles,
} from '../../src/index.ts';
import { findCell, THRESHOLD_GATES } from '../../src/netlist/library.ts';
import { freepdk45Process } from '../../src/spice/freepdk45.ts';
import { defaultTechnology } from '../../src/technology/technology.ts';
import { needProgram, needShared, SOAK, scratchFolder } from '../outside.ts';

/** Writes each value as N.json, and loads the first. */
function load(...files) {
  const folder = scratchFolder();
  for (const [i, value] of files.entries()) writeFileSync(join(folder, `${i}.json`), JSON.stringify(value, null, 1));
  return loadTechnology(join(folder, '0.json'));
}
const withCells = (cells, base = 'fdsoi28') => load({ extends: base, cells });
const XOR3 = { THXOR3: { set: 'ACF + ADE + BCE + BDF', transistors: 28 } };
const parity = design('parity', (d) => d.output(d.input({ a: 3 }).stage(({ a }) => ({ z: a.parity() }))));
const WORDS = [0, 1, 2, 3, 4, 5, 6, 7].map((a) => ({ a: BigInt(a) }));
const PARITIES = [0, 1, 1, 0, 1, 0, 0, 1].map((z) => ({ z: BigInt(z) }));

test('a file gives only what differs from those that it extends', async () => {
  const expected = structuredClone(defaultTechnology());
  Object.assign(expected.cells.TH22, { risePs: 1, fallPs: 2 });
  expected.corners.slow.delay = 2;
  const inner = { extends: 'fdsoi28', cells: { TH22: { risePs: 9, fallPs: 2 } }, corners: { slow: { delay: 2 } } };
  expect(await load({ extends: '1.json', cells: { th22: { risePs: 1 } } }, inner)).toEqual({ ...expected, name: '0' });
  expect(defaultTechnology().corners.slow.delay).toBe(1.3);
});

test('the weights in the names of the built-in gates give their tables', async () => {
  const named = Object.keys(THRESHOLD_GATES).flatMap((name) => {
    const [, threshold, count, weights = ''] = /^TH(\d)(\d)(?:W(\d+))?$/.exec(name) ?? [];
    return count
      ? [[`MY${name}`, { threshold: +threshold, weights: [...weights.padEnd(+count, '1')].map(Number) }]]
      : [];
  });
  expect(named).toHaveLength(24);
  const technology = await withCells(Object.fromEntries(named));
  for (const name of named.flatMap(([base]) => [base, `${base}DB`])) {
    expect(findCell(name, technology).table, name).toEqual(findCell(name.slice(2)).table);
  }
});

test('two technologies may give one name to different gates, of up to twelve inputs', async () => {
  for (const threshold of [5, 7]) {
    const technology = await withCells({ VOTE: { weights: new Array(12).fill(1), threshold } });
    const builder = new NetlistBuilder('vote', technology);
    builder.gate(
      'voteN',
      [...'abcdefghijklr'].map((name) => builder.net(name)),
      { name: 'z' },
    );
    const simulation = simulate(builder.build(), { technology });
    const levels = [...'lkjihgf'].map((name) => {
      simulation.set(name, 1);
      simulation.run();
      return simulation.get('z');
    });
    expect([levels.indexOf(1n) + 1, simulation.area().unknownCells]).toEqual([threshold, []]);
  }
});

test('a design takes a new gate only where it is cheaper, and Icarus agrees with it', async (context) => {
  const cellsUnder = (technology) => toNcl(parity, { technology }).cells.map(({ name }) => name);
  expect(cellsUnder(await withCells({ THXOR3: { ...XOR3.THXOR3, transistors: 60 } }))).toEqual(cellsUnder());
  const technology = await withCells(XOR3);
  expect(cellsUnder(technology)).toContain('THXOR3');
  const simulation = simulate(toNcl(parity, { technology }), { technology, delays: 'normal' });
  const script = recordScript(simulation, { in: WORDS });
  expect(script.expected.out).toEqual(PARITIES);
  const cwd = scratchFolder();
  const sources = writeFiles(cwd, exportVerilog(simulation, { script })).filter((path) => path.endsWith('.v'));
  execFileSync(needProgram(context, 'iverilog'), ['-o', 'bench', ...sources], { cwd });
  expect(String(execFileSync('vvp', ['bench'], { cwd }))).toMatch(/PASS/);
});

test.runIf(SOAK > 1)(
  'a new gate is measured in ngspice, and then runs among the cells of freepdk45',
  async (context) => {
    needProgram(context, 'ngspice');
    const folder = scratchFolder();
    const [json, lib] = [join(folder, 'mine.json'), join(folder, 'mine.lib')];
    writeFileSync(json, JSON.stringify({ extends: 'freepdk45', cells: { TH55: { set: 'ABCDE' } } }));
    const process = freepdk45Process(needShared(context, 'models/freepdk45'), 'typical');
    const unmeasured = await loadTechnology(json);
    const { liberty, cells } = await characterize({
      ...process,
      technology: unmeasured,
      only: ['TH55'],
      workFolder: folder,
    });
    writeFileSync(lib, liberty);
    const builder = new NetlistBuilder('all', unmeasured);
    builder.gate('TH55', builder.nets(5));
    const netlist = builder.build();
    expect(() => simulate(netlist, { technology: unmeasured })).toThrow('has no cell that works as TH55');
    expect(simulate(netlist, { technology: await loadTechnology([json, lib]) }).area().transistors).toBe(
      cells[0].transistors,
    );
  },
);

test.for([
  [{ extends: 'fdsoi82' }, /0.json:2:2: cannot find the technology fdsoi82; did you mean fdsoi28/],
  [{ extends: '0.json' }, 'it extends this file'],
  [{ extends: 'fdsoi28', version: 1 }, 'leave the version out'],
  [{ extends: 'fdsoi28', sram: { scalling: {} } }, 'did you mean scaling?'],
  [{ extends: 'freepdk45', corners: { hot: { temperatureC: 1, delay: 1, energy: 1 } } }, 'no Liberty for it'],
  [{ extends: 'freepdk45', cells: { TH22: { risePs: 1 } } }, 'come from Liberty'],
  ...[
    [{ TH222: { risePs: 1 } }, 'did you mean TH22'],
    [{ TH22: { set: 'AB' } }, 'a built-in cell has that name'],
    [{ 'a b': { set: 'AB' } }, 'cannot use that name'],
    [{ G: { weights: [1, 1] } }, 'one whole definition'],
    [{ G: { weights: [1, 1], threshold: 3 } }, 'never reach'],
    [{ G: { weights: [5, 5, 1], threshold: 5 } }, 'its input C never helps'],
    [{ G: { weights: [1, -1], threshold: 1 } }, 'cells.G.weights.1'],
    [{ G: { set: 'A(B+C)' } }, 'no sum of products'],
    [{ G: { set: 'AB' }, GN: { set: 'ABC' } }, 'a form of another gate'],
  ].map(([cells, message]) => [{ extends: 'fdsoi28', cells }, message]),
])('a faulty file is refused: %j', ([file, message]) => expect(load(file)).rejects.toThrow(message));
