import { expect, test } from 'vitest';
import { defineCell, isClockGate } from '../../src/netlist/cell.ts';
import { cellNames, findCell, THRESHOLD_GATES } from '../../src/netlist/library.ts';

const next = (cell, inputs, state) => cell.table[(inputs << cell.stateBits) | state];
const bitsOf = (inputs, count) => Array.from({ length: count }, (_, pin) => (inputs >> pin) & 1);

const NOT_THRESHOLDS = {
  THXOR0: ([a, b, c, d]) => (a && b) || (c && d),
  THAND0: ([a, b, c, d]) => (a && b) || (b && c) || (a && d),
  TH24COMP: ([a, b, c, d]) => (a || b) && (c || d),
};

/** The set function as the name gives it: THmnWw has n inputs, the first of weights w, and threshold m. */
function fromName(name) {
  if (name in NOT_THRESHOLDS) return { count: 4, sets: NOT_THRESHOLDS[name] };
  const [, threshold, count, weights = ''] = /^TH(\d)(\d)(?:W(\d+))?$/.exec(name);
  const sets = (bits) => bits.reduce((sum, bit, pin) => sum + bit * Number(weights[pin] ?? 1), 0) >= Number(threshold);
  return { count: Number(count), sets };
}

test('there are 27 threshold gates, and every listed cell exists in any letter case', () => {
  expect(Object.keys(THRESHOLD_GATES)).toHaveLength(27);
  for (const name of cellNames()) expect(findCell(name.toLowerCase()).name).toBe(name);
  for (const name of ['TH55', 'TH22BN', 'constructor', '']) expect(findCell(name)).toBeUndefined();
});

test.each(Object.keys(THRESHOLD_GATES))('%s and its forms follow the threshold and weights', (name) => {
  const { count, sets } = fromName(name);
  for (const form of ['', 'N', 'D', 'B', 'NB', 'DB']) {
    const cell = findCell(name + form);
    const flip = Number(form.endsWith('B'));
    const hasReset = /[ND]/.test(form);
    expect(cell.pins).toHaveLength(count + Number(hasReset));
    const wanted = cell.table.map((_, row) => {
      const [inputs, held] = [row >> 1, (row & 1) ^ flip];
      if (inputs >> count) return Number(form.startsWith('D')) ^ flip;
      return Number(Boolean(sets(bitsOf(inputs, count)) || (held && inputs))) ^ flip;
    });
    expect(cell.table).toEqual(wanted);
    expect(cell.holdsState).toBe(!name.startsWith('TH1'));
  }
});

const ones = (bits) => bits.filter(Boolean).length;

test.each([
  [/^(BUF|AND\d)$/, (bits) => bits.every(Boolean)],
  [/^(INV|NAND\d)$/, (bits) => !bits.every(Boolean)],
  [/^OR\d$/, (bits) => ones(bits) > 0],
  [/^NOR\d$/, (bits) => ones(bits) === 0],
  [/^XOR\d$/, (bits) => ones(bits) % 2],
  [/^XNOR2$/, ([a, b]) => a === b],
  [/^ANDN2$/, ([a, b]) => a && !b],
  [/^MAJ3$/, (bits) => ones(bits) >= 2],
  [/^MUX2$/, ([a, b, s]) => (s ? b : a)],
  [/^C\d$/, (bits, state) => (bits.every((bit) => bit === bits[0]) ? bits[0] : state)],
  [/^LATCH$/, ([d, g], state) => (g ? d : state)],
])('the cells %s have their truth tables', (pattern, output) => {
  const cells = cellNames()
    .filter((name) => pattern.test(name))
    .map(findCell);
  expect(cells.length).toBeGreaterThan(0);
  for (const { table, pins } of cells) {
    expect(table).toEqual(table.map((_, row) => Number(output(bitsOf(row >> 1, pins.length), row & 1))));
  }
});

test('a flip-flop takes the D that stood before the rising edge, and resets at once', () => {
  const [D, CK, RST] = [1, 2, 4];
  const outputs = (name, steps) => {
    let state = 0;
    return steps.map((inputs) => {
      state = next(findCell(name), inputs, state);
      return state & 1;
    });
  };
  expect(outputs('DFF', [D, CK, 0, D | CK, D, D | CK])).toEqual([0, 1, 1, 0, 0, 1]);
  expect(outputs('DFFN', [D, D | CK, D | CK | RST, D | CK])).toEqual([0, 1, 0, 0]);
  expect(outputs('DFFD', [RST, 0, CK])).toEqual([1, 1, 0]);
});

test('a clock gate passes whole pulses, whatever its enable does while the clock is high', () => {
  const [E, CK] = [1, 2];
  let state = 0;
  const levels = [0, CK, E | CK, E, E | CK, CK, 0, CK].map((inputs) => {
    state = next(findCell('CLKGATE'), inputs, state);
    return state & 1;
  });
  expect(levels).toEqual([0, 0, 0, 0, 1, 1, 0, 0]);
  expect(cellNames().filter((name) => isClockGate(findCell(name)))).toEqual(['CLKGATE']);
});

test('a table that is too large, or never settles, is refused', () => {
  expect(() => defineCell('WIDE', [...'ABCDEFGHIJKLMN'], () => 0)).toThrow('too many pins');
  expect(() => defineCell('RESTLESS', ['A'], (_, state) => !state)).toThrow('does not settle');
});
