import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { findCell } from '../../../src/netlist/library.ts';
import { InputError } from '../../../src/support/diagnostic.ts';
import { CellLibrary } from '../../../src/technology/cell-library.ts';
import { behaviourOf } from '../../../src/technology/liberty/behaviour.ts';
import { readLiberty } from '../../../src/technology/liberty/read.ts';
import { SourceFile } from '../../../src/technology/source-file.ts';
import { defaultTechnology, loadTechnology, restoreTechnology } from '../../../src/technology/technology.ts';
import { soakSeeds } from '../../outside.ts';
import { damaged, saved, TINY, tinyText } from './setup.ts';

const parse = (text, warn?) => readLiberty(new SourceFile('x.lib', text), warn)[0];
const cellOf = (body) => parse(`library (x) { cell (c) { ${body} } }`).cells[0];
const tableOf = (cell, output = 0) => [...behaviourOf(cell, cell.outputs[output]).cell.table];
const inputs = (names) => `pin (${names}) { direction : input; }`;

test('tables are bilinear within and beyond their points, whatever the order and units of their axes', () => {
  const library = parse(`library (x) { time_unit : "10ps"; capacitive_load_unit (0.1, pf);
    lu_table_template (t) { variable_1 : total_output_net_capacitance; variable_2 : input_net_transition; index_1 ("1, 2"); }
    cell (c) { ${inputs('A')} pin (Y) { direction : output; timing () { related_pin : A
      cell_rise (t) { index_2 ("1 2 4"); values ("1, 2, 6", "3e0, 8, 16") } } } } }`);
  const table = library.cells[0].outputs[0].timings[0].delayPs[1];
  const points = [
    [10, 100],
    [40, 200],
    [15, 150],
    [0, 100],
    [10, 300],
  ];
  expect(points.map(([slewPs, loadFf]) => Math.round(table.at(slewPs, loadFf)))).toEqual([10, 160, 35, 0, 50]);
});

test.each([
  ["A B' + C", (a, b, c) => (a && !b) || c],
  ['A | B & C', (a, b, c) => a || (b && c)],
  ['A ^ B * C', (a, b, c) => a ^ b && c],
  ["!(A+B)(C)'", (a, b, c) => !(a || b) && !c],
  ['A & 1 | 0', (a) => a],
])('the function %s', (text, expected) => {
  const table = tableOf(cellOf(`${inputs('A, B, C')} pin (Y) { direction : output; function : "${text}"; }`));
  expect(table).toEqual(table.map((_, row) => Number(!!expected((row >> 1) & 1, (row >> 2) & 1, row >> 3))));
});

test.each([
  ['TH22', `${inputs('X, W')} pin (Y) { direction : output; function : "X W + Y (X + W)"; }`],
  [
    'TH22B',
    `${inputs('X, W')} latch (S, SN) { preset : "X W"; clear : "!X !W"; } pin (Y) { direction : output; function : SN; }`,
  ],
  [
    'LATCH',
    `${inputs('E, X')} latch (S, SN) { enable : E; data_in : X; } pin (Y) { direction : output; function : S; }`,
  ],
  [
    'DFFN',
    `${inputs('R, C, X')} ff (S, SN) { clocked_on : C; next_state : X; clear : R; } pin (Y) { direction : output; function : S; }`,
  ],
  [
    'DFF',
    `${inputs('C, X')} statetable ("C X", "S") { table : "R L/H : - : L/H, ~R - : - : N"; } pin (Y) { direction : output; internal_node : S; }`,
  ],
  [
    'CLKGATE',
    `${inputs('C, E')} statetable ("C E", "S") { table : "L L : - : L, L H : - : H, H - : - : N"; }
    pin (M) { direction : internal; internal_node : S; } pin (Y) { direction : output; state_function : "C * M"; }`,
  ],
])('a cell that works as %s is found, whatever it and its pins are called', (name, body) => {
  const library = new CellLibrary([parse(`library (x) { cell (c) { ${body} } }`)]);
  const names = ['TH22', 'TH22B', 'TH12', 'AND2', 'LATCH', 'DFF', 'DFFN', 'DFFD', 'CLKGATE'];
  expect(names.filter((each) => library.bind(findCell(each)))).toEqual([name]);
});

test('groups that are passed over are named once', () => {
  const warnings = [];
  parse(tinyText, ({ message }) => warnings.push(message));
  expect(warnings).toEqual(['passing over the groups test_cell (1)']);
});

test.each([
  ['values ("10, 30", "30, 50")', 'values ("10, 30", "30")', /x.lib:25:\d+: cannot use 3 values/],
  ['"10, 30", "30, 50"', '"10, 3o", "30, 50"', /x.lib:25:\d+: cannot read 3o as a number/],
  ['index_1 ("0, 100")', 'index_1 ("100, 0")', /x.lib:11:\d+: .* do not rise/],
  ['cell_rise (plane)', 'cell_rise (plain)', /x.lib:25:\d+: cannot find the template plain/],
  ['"A B + C"', '"A B +"', /x.lib:45:\d+: .* ends where an operand/],
  ['related_pin : "A";', 'related_pin : "F";', /x.lib:24:\d+: cannot find pin F/],
  ['related_pin : "A";', 'related_pin : "A;', /x.lib:24:\d+: cannot find the closing quote/],
  ['when : "A & !B"', 'when : "A & !E"', /x.lib:43:\d+: cannot find E/],
  ['"1ps"', '"1 parsec"', /x.lib:3:\d+: cannot read 1 parsec as a time_unit/],
  ['capacitance : 5;', 'capacitance : -5;', /x.lib:19:\d+: .* negative capacitance/],
  ['cell (tap)', 'cell (inv)', /cannot define cell inv twice/],
  ['  }\n  cell (ao21) {', '  cell (ao21) {', /cannot find the } that ends this library/],
  ['-   -   : - : N', '- : - : N', /cannot read the row "- : - : N"/],
  ['area : 1;', `${'a () {'.repeat(40)}`, /more than 32 deep/],
  ['"A B + C"', `"${'('.repeat(3000)}"`, /over 2000 names and operators/],
])('damage is placed: %s as %.30s', (from, to, message) => {
  expect(() => parse(tinyText.replace(from, to))).toThrow(message);
});

test('a damaged library is read, or refused with its place', () => {
  let refused = 0;
  for (const seed of soakSeeds(300)) {
    try {
      const library = new CellLibrary([parse(damaged(tinyText, seed))]);
      for (const name of library.cells.keys())
        expect(Object.values(library.figuresNamed(name) ?? {}), `seed ${seed}`).not.toContain(Number.NaN);
    } catch (error) {
      expect(error, `seed ${seed}`).toBeInstanceOf(InputError);
      expect(error.message, `seed ${seed}`).toMatch(/x\.lib/);
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(100);
});

test('files of the same cells are corners, and files of different cells are parts of one', async () => {
  const slower = tinyText
    .replace('(tiny)', '(tiny_ss)')
    .replace('nom_voltage : 2', 'nom_voltage : 1')
    .replace('1ps', '2ps');
  const more = 'library (more) { nom_voltage : 2; cell (extra) { area : 1; } }';
  const { corners } = await loadTechnology([TINY, saved('ss.lib.gz', gzipSync(slower)), saved('more.liberty', more)]);
  expect(Object.keys(corners)).toEqual(['typical', 'slow', 'tiny', 'tiny_ss']);
  expect([corners.typical.library.cells.has('extra'), corners.slow.library.supplyV]).toEqual([true, 1]);
  expect(corners.slow.delay).toBeGreaterThan(1.5);
});

test('names, cut files and a second JSON file', async () => {
  expect(await loadTechnology('fdsoi28')).toBe(defaultTechnology());
  await expect(loadTechnology('freepdk54')).rejects.toThrow('did you mean freepdk45?');
  await expect(loadTechnology(saved('x.lib.gz', gzipSync(tinyText).subarray(0, 200)))).rejects.toThrow(
    /x.lib.gz .* cut short/,
  );
  await expect(loadTechnology(['fdsoi28', 'gates/fdsoi28.json'])).rejects.toThrow('cannot use both');
});

test('a technology that has been through JSON is read again, unless its files have changed', async () => {
  const stored = JSON.parse(JSON.stringify(await loadTechnology(TINY)));
  expect((await restoreTechnology(stored)).corners.slow.library.name).toBe('tiny');
  stored.liberty.sources[1] = saved('tiny.lib', tinyText.replace('area : 1', 'area : 2'));
  await expect(restoreTechnology(stored)).rejects.toThrow('has changed');
});
