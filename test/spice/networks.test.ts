import { expect, test } from 'vitest';
import { defineCell } from '../../src/netlist/cell.ts';
import { cellNames, findCell } from '../../src/netlist/library.ts';
import { networkOf } from '../../src/spice/cells/subcircuit.ts';
import { behaviourOfCell } from '../../src/spice/measure/behaviour.ts';
import { kindOf } from '../../src/spice/measure/kind.ts';
import { Random } from '../../src/support/random.ts';
import { soakSeeds } from '../outside.ts';

/** Transistors as switches. It returns the output, or says that it floats or is fought over. */
function switches({ transistors, pins }) {
  const levels = new Map([
    ['VDD', 1],
    ['VSS', 0],
  ]);
  const stages = [...new Set([...transistors.map(({ gate }) => gate), 'Z'])].filter(
    (node) => !pins.includes(node) && !levels.has(node),
  );
  const reaches = (node, type) =>
    levels.get(node) === Number(type === 'p') && /^V/.test(node)
      ? true
      : transistors.some(
          (each) =>
            each.type === type &&
            each.drain === node &&
            (levels.get(each.gate) ?? 0) === Number(type === 'n') &&
            reaches(each.source, type),
        );
  return (inputs) => {
    for (const [i, pin] of pins.entries()) levels.set(pin, (inputs >> i) & 1);
    for (let round = 0; round < 5; round++) {
      for (const node of stages) {
        if (reaches(node, 'p') !== reaches(node, 'n')) levels.set(node, Number(reaches(node, 'p')));
      }
    }
    const faulty = stages.find((node) => reaches(node, 'p') === reaches(node, 'n'));
    return faulty ? `${faulty} floats or is fought over` : levels.get('Z');
  };
}

/** Walks at random, one pin at a time, once the cell and its network have been through all levels together. */
function expectSameAsTable(cell, steps) {
  const apply = switches(networkOf(cell));
  const random = new Random(1, cell.name);
  let [inputs, state] = [0, 0];
  const go = (levels) => {
    [inputs, state] = [levels, cell.table[(levels << cell.stateBits) | state]];
    return apply(levels);
  };
  for (const levels of [0, 2, 3, 2 ** cell.pins.length - 1, 3, 2, 0, 2, 0]) go(levels % 2 ** cell.pins.length);
  for (let step = 0; step < steps; step++) {
    const output = go(cell.pins.length > 0 ? inputs ^ (1 << random.int(cell.pins.length)) : 0);
    if (output !== (state & 1)) expect(output, `${cell.name} at ${inputs.toString(2)}`).toBe(state & 1);
  }
}

test('every built-in cell is a static network that does what its table says', () => {
  for (const name of cellNames()) expectSameAsTable(findCell(name), 150);
});

test.each(soakSeeds(1))('so is a threshold gate with any weights, whatever it is called (seed %i)', (seed) => {
  const random = new Random(seed);
  for (let i = 0; i < 20; i++) {
    const weights = Array.from({ length: 2 + random.int(4) }, () => 1 + random.int(4));
    const weigh = (inputs) => weights.reduce((total, weight, pin) => total + weight * ((inputs >> pin) & 1), 0);
    const threshold = 1 + random.int(weigh(-1));
    const pins = weights.map((_, pin) => (pin === 0 ? 'vdd' : `z${pin}`));
    const cell = defineCell('INV', pins, (inputs, state) => weigh(inputs) >= threshold || (inputs !== 0 && state));
    expectSameAsTable(cell, 200);
  }
});

test('the usual gates have the usual counts of transistors', () => {
  const counts = { INV: 2, NAND2: 4, AND2: 6, MUX2: 12, TH12: 6, TH22: 12, TH33: 16, TH44: 20, TH23W2: 14, THXOR0: 20 };
  const built = Object.keys(counts).map((name) => [name, networkOf(findCell(name)).transistors.length]);
  expect(Object.fromEntries(built)).toEqual(counts);
});

test('the kind of a cell follows from its behaviour', () => {
  const kinds = cellNames().map((name) => [name, kindOf(behaviourOfCell(findCell(name))).name]);
  const named = (kind) => kinds.filter(([, own]) => own === kind).map(([name]) => name);
  expect(['flip-flop', 'latch', 'clock-gate', 'other'].map(named)).toEqual([
    ['DFF', 'DFFN', 'DFFD'],
    ['LATCH'],
    ['CLKGATE'],
    [],
  ]);
  expect(named('hysteresis')).toEqual(expect.arrayContaining(['TH22', 'TH23W2N', 'TH24W22DB', 'C3']));
});
