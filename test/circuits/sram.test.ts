import { expect, test } from 'vitest';
import { circuitStimulus } from '../../src/circuits/index.ts';
import { sramBank, sramDesign } from '../../src/circuits/sram/index.ts';
import { toClocked, toNcl } from '../../src/design/index.ts';
import { findCell } from '../../src/netlist/library.ts';
import { findNets } from '../../src/netlist/names.ts';
import { simulate } from '../../src/sim/index.ts';
import { withEachGateSlow } from '../design/harness.ts';
import { hostileOutputs } from './run.ts';

const write = (address, data) => ({ address, write: 1, data: data ?? 0, isNull: data === null });
const read = (address) => ({ address, write: 0, data: 0, isNull: 0 });

test.each([
  [1024, 16, true, 'cocd'],
  [128, 16, false, 'cocd'],
  [32, 16, true, 'cd-cg'],
  [64, 1, false, 'cocd'],
  [256, 5, true, 'cd-csg'],
])(
  '%i words of %i bits, Null column %s, %s: the structure agrees with the fast model',
  (words, width, nullColumn, style) => {
    const shape = { words, width, nullColumn };
    const tokens = [1, 2, 3, 4].flatMap((seed) => [...circuitStimulus('sram', shape, { count: 60, seed })]);
    const expected = simulate(toNcl(sramDesign(shape))).feed(tokens).outputs;
    expect(expected.filter(({ word }) => word > 0n).length).toBeGreaterThan(20);
    expect(simulate(toClocked(sramDesign(shape))).feed(tokens).outputs).toEqual(expected);
    const bank = sramBank(shape, style);
    for (const seed of [1, 2]) {
      expect(hostileOutputs(bank, tokens, seed).map((token) => ({ word: 0n, ...token }))).toEqual(expected);
    }
  },
);

test("the thesis's write completion is faster, and gives the same answers at the usual delays", () => {
  const shape = { words: 64, width: 4, nullColumn: true };
  const tokens = circuitStimulus('sram', shape, { count: 100 });
  const [guarded, bare] = [true, false].map((guarded) =>
    simulate(sramBank({ ...shape, guarded }), { delays: 'normal' }).feed(tokens),
  );
  expect([bare.outputs, bare.findings]).toEqual([guarded.outputs, []]);
  expect(bare.cycleTime.meanPs).toBeLessThan(0.97 * guarded.cycleTime.meanPs);
});

test('every address is a word of its own', () => {
  const addresses = [...Array(1024).keys()];
  const tokens = [...addresses.map((address) => write(address, address)), ...addresses.map(read)];
  const { outputs } = simulate(sramBank({ words: 1024, width: 10, nullColumn: false })).feed(tokens);
  expect(outputs.slice(1024).map(({ word }) => Number(word))).toEqual(addresses);
});

test('it works with any one gate slow', () => {
  const bank = sramBank({ words: 64, width: 1, nullColumn: true });
  const tokens = [
    write(0, 1),
    read(0),
    write(1, null),
    write(33, 0),
    read(1),
    write(0, null),
    read(0),
    read(33),
    write(1, 0),
    write(0, 1),
    read(1),
    read(0),
  ];
  const none = { found: 0n };
  const [zero, one] = [0n, 1n].map((word) => ({ found: 1n, word }));
  const expected = [none, one, none, none, none, none, none, zero, none, none, zero, one];
  withEachGateSlow(bank, tokens, ({ outputs }) => expect(outputs).toEqual(expected));
});

test('write completion follows Table 5.1', () => {
  const outputs = (row) =>
    ['WRCMPLT', 'WRINCMPLT']
      .map((name) => findCell(name).table[2 * Number.parseInt([...row].reverse().join(''), 2)])
      .join('');
  const rows = { '0011': '10', 1100: '10', '0110': '01', 1001: '01', 1010: '00', 1011: '00', 1110: '00', 1111: '00' };
  for (const [row, wanted] of Object.entries(rows)) expect(outputs(row), row).toBe(wanted);
});

/** A unit, and a function that makes an access and says which of the named nets switched in it. */
function watchedUnit() {
  const simulation = simulate(sramBank({ words: 32, width: 4, nullColumn: true }));
  simulation.reset();
  const switched = (token, paths) => {
    const before = simulation.kernel.transitionCounts();
    simulation.feed([token]);
    const after = simulation.kernel.transitionCounts();
    return paths.filter((path) =>
      findNets(simulation.netlist, `unit0.${path}`).some((net) => after[net] > before[net]),
    );
  };
  return { simulation, switched };
}

test('only the drivers of bits that change fire', () => {
  const { switched } = watchedUnit();
  const drivers = ['null', 'bit0', 'bit1', 'bit2', 'bit3'].map((column) => `${column}.WEN_G`);
  expect(switched(write(7, 0b0011), drivers)).toEqual(['null.WEN_G', 'bit0.WEN_G', 'bit1.WEN_G']);
  expect(switched(write(7, 0b0110), drivers)).toEqual(['bit0.WEN_G', 'bit2.WEN_G']);
  expect(switched(write(7, 0b0110), drivers)).toEqual([]);
});

test('Null is written and read without the array, which keeps its old bits', () => {
  const { simulation, switched } = watchedUnit();
  const lines = ['WL', 'arrayWL', 'bit0.BL1n'];
  expect(switched(write(7, 0b1001), lines)).toEqual(lines);
  expect(switched(write(7, null), lines)).toEqual(['WL']);
  expect(switched(read(7), lines)).toEqual(['WL']);
  expect(simulation.get('unit0.word7')).toBe(0b1001n);
  expect(switched(write(7, 0b1001), ['null.WEN_G', 'bit0.WEN_G'])).toEqual(['null.WEN_G']);
});
