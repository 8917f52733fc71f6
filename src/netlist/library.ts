import { type Cell, defineCell, type ThresholdForm } from './cell.ts';

/** The 27 threshold gates by their set functions. Each rises on it, falls when every input is low, and else holds. */
export const THRESHOLD_GATES: Readonly<Record<string, string>> = {
  TH12: 'A+B',
  TH22: 'AB',
  TH13: 'A+B+C',
  TH23: 'AB+AC+BC',
  TH33: 'ABC',
  TH23W2: 'A+BC',
  TH33W2: 'AB+AC',
  TH14: 'A+B+C+D',
  TH24: 'AB+AC+AD+BC+BD+CD',
  TH34: 'ABC+ABD+ACD+BCD',
  TH44: 'ABCD',
  TH24W2: 'A+BC+BD+CD',
  TH34W2: 'AB+AC+AD+BCD',
  TH44W2: 'ABC+ABD+ACD',
  TH34W3: 'A+BCD',
  TH44W3: 'AB+AC+AD',
  TH24W22: 'A+B+CD',
  TH34W22: 'AB+AC+AD+BC+BD',
  TH44W22: 'AB+ACD+BCD',
  TH54W22: 'ABC+ABD',
  TH34W32: 'A+BC+BD',
  TH54W32: 'AB+ACD',
  TH44W322: 'AB+AC+AD+BC',
  TH54W322: 'AB+AC+BCD',
  THXOR0: 'AB+CD',
  THAND0: 'AB+BC+AD',
  TH24COMP: 'AC+BC+AD+BD',
};

/** What this file needs of a technology: an entry with a set function is a threshold gate beside the 27. */
export interface OwnGates {
  readonly cells: Readonly<Record<string, { readonly set?: string }>>;
}

const FORMS = ['', 'N', 'D', 'B', 'NB', 'DB'];
const PINS = ['A', 'B', 'C', 'D'];
/** With a reset and a bit of state, these fill the largest table. */
export const GATE_PINS = 'ABCDEFGHIJKL';

/** The products of a set function, each as a mask of pins. */
export const termsOf = (set: string): number[] =>
  set.split('+').map((term) => [...term].reduce((mask, pin) => mask | (1 << GATE_PINS.indexOf(pin)), 0));
export const pinCountOf = (terms: readonly number[]): number => 32 - Math.clz32(Math.max(...terms));

/** The names of the threshold gates that a technology adds. */
export const ownGateNames = (own?: OwnGates): string[] =>
  Object.entries(own?.cells ?? {}).flatMap(([name, { set }]) => (set === undefined ? [] : [name]));

export function thresholdForm(name: string, own?: OwnGates): ThresholdForm | undefined {
  const key = name.toUpperCase();
  for (const form of FORMS) {
    if (!key.endsWith(form)) continue;
    const base = key.slice(0, key.length - form.length);
    // No name in capitals is inherited from Object.
    const set = THRESHOLD_GATES[base] ?? own?.cells[base]?.set;
    const reset = form.includes('N') ? 0 : form.includes('D') ? 1 : undefined;
    if (typeof set === 'string') return { base, set, reset, inverted: form.includes('B') };
  }
  return undefined;
}

function thresholdCell(name: string, form: ThresholdForm): Cell {
  const { set, reset, inverted } = form;
  const terms = termsOf(set);
  const pins = [...GATE_PINS.slice(0, pinCountOf(terms))];
  const flip = Number(inverted);
  const cell = defineCell(name, reset === undefined ? pins : [...pins, 'rst'], (inputs, state) => {
    if (reset !== undefined && inputs >> pins.length) return reset ^ flip;
    if (terms.some((term) => (inputs & term) === term)) return 1 ^ flip;
    return inputs === 0 ? flip : state;
  });
  return { ...cell, threshold: form };
}

/** A rising-edge flip-flop. State bit 1 is its master latch, so it takes the D that stood before the edge. */
function flipFlop(name: string, reset?: 0 | 1): Cell {
  const next = (inputs: number, state: number) => {
    if (inputs & 4) return reset ? 3 : 0;
    return inputs & 2 ? (state >> 1) * 3 : ((inputs & 1) << 1) | (state & 1);
  };
  return defineCell(name, reset === undefined ? ['D', 'CK'] : ['D', 'CK', 'rst'], next, { stateBits: 2, clockPin: 1 });
}

/** Passes a high pulse of CK if E was high as it began. State bit 1 is the latch that follows E while CK is low. */
function clockGate(name: string): Cell {
  const next = (inputs: number, state: number) => (inputs & 2 ? (state >> 1) * 3 : (inputs & 1) << 1);
  return defineCell(name, ['E', 'CK'], next, { stateBits: 2, clockPin: 1 });
}

type Maker = (name: string) => Cell;
const logic =
  (pinCount: number, output: (inputs: number, state: number) => number | boolean): Maker =>
  (name) =>
    defineCell(name, PINS.slice(0, pinCount), output);

/** A completion gate without its output inverter. It keeps no state: ZNIN brings back what the inverter would hold. */
const complementary =
  (pins: readonly string[], sets: (inputs: number) => boolean): Maker =>
  (name) =>
    defineCell(name, [...pins, 'ZNIN'], (all) => {
      const inputs = all % 2 ** pins.length;
      return !(sets(inputs) || (all >> pins.length && inputs));
    });

/** The access transistors of four SRAM cells on one bit line: high while a selected cell holds `level`. */
const passGates =
  (level: 0 | 1): Maker =>
  (name) =>
    defineCell(
      name,
      [0, 1, 2, 3].flatMap((i) => [`WL${i}`, `Q${i}`]),
      (inputs) => [0, 2, 4, 6].some((pin) => ((inputs >> pin) & 3) === 1 + 2 * level),
    );

/** Compares a column's write data with its bit lines, all active low. It is high for two patterns of its pins. */
const writeCheck =
  (...patterns: number[]): Maker =>
  (name) =>
    defineCell(name, ['DIN0n', 'BL0n', 'DIN1n', 'BL1n'], (inputs) => patterns.includes(inputs));

const OTHER_CELLS = new Map<string, Maker>([
  ['TIE0', logic(0, () => 0)],
  ['TIE1', logic(0, () => 1)],
  ['BUF', logic(1, (inputs) => inputs)],
  ['INV', logic(1, (inputs) => !inputs)],
  ...[2, 3, 4].flatMap((n): [string, Maker][] => [
    [`AND${n}`, logic(n, (inputs) => inputs === 2 ** n - 1)],
    [`NAND${n}`, logic(n, (inputs) => inputs !== 2 ** n - 1)],
    [`OR${n}`, logic(n, (inputs) => inputs !== 0)],
    [`NOR${n}`, logic(n, (inputs) => inputs === 0)],
  ]),
  ['ANDN2', logic(2, (inputs) => inputs === 1)],
  ['XOR2', logic(2, (inputs) => inputs === 1 || inputs === 2)],
  ['XNOR2', logic(2, (inputs) => inputs === 0 || inputs === 3)],
  ['XOR3', logic(3, (inputs) => (inputs ^ (inputs >> 1) ^ (inputs >> 2)) & 1)],
  ['MAJ3', logic(3, (inputs) => inputs === 3 || inputs > 4)],
  ['MUX2', (name) => defineCell(name, ['A', 'B', 'S'], (inputs) => (inputs >> (inputs >> 2)) & 1)],
  ['C2', logic(2, (inputs, state) => inputs === 3 || (inputs !== 0 && state))],
  ['C3', logic(3, (inputs, state) => inputs === 7 || (inputs !== 0 && state))],
  ['LATCH', (name) => defineCell(name, ['D', 'G'], (inputs, q) => (inputs & 2 ? inputs & 1 : q), { clockPin: 1 })],
  ['DFF', (name) => flipFlop(name)],
  ['DFFN', (name) => flipFlop(name, 0)],
  ['DFFD', (name) => flipFlop(name, 1)],
  ['CLKGATE', clockGate],
  ['TH12CO', logic(2, (inputs) => inputs === 0)],
  ...[2, 3, 4].map((n): [string, Maker] => [
    `TH${n}${n}CO`,
    complementary(PINS.slice(0, n), (inputs) => inputs === 2 ** n - 1),
  ]),
  [
    'THC4D',
    complementary(
      PINS.flatMap((pin) => [`${pin}0`, `${pin}1`]),
      (rails) => ((rails | (rails >> 1)) & 0b1010101) === 0b1010101,
    ),
  ],
  // There is no shared wire, so the write driver sets the bit cell, and the precharged bit lines follow the cell.
  ['SRAM6T', (name) => defineCell(name, ['WL', 'W0', 'W1'], (inputs, q) => inputs === 5 || (inputs !== 3 && q))],
  ['SRAMPASS0', passGates(0)],
  ['SRAMPASS1', passGates(1)],
  ['SRAMLINE', (name) => defineCell(name, [...'ABCDEFGH'], (inputs) => inputs === 0)],
  ['WRCMPLT', writeCheck(0b1100, 0b0011)],
  ['WRINCMPLT', writeCheck(0b0110, 0b1001)],
]);

const made = new Map<string, Cell>();

function madeOnce(key: string, make: () => Cell | undefined): Cell | undefined {
  const cell = made.get(key) ?? make();
  if (cell) made.set(key, cell);
  return cell;
}

/** The built-in cell of that name, in any letter case, or else a technology's own gate. */
export function findCell(name: string, own?: OwnGates): Cell | undefined {
  const key = name.toUpperCase();
  const builtIn = madeOnce(key, () => {
    const form = thresholdForm(key);
    return form ? thresholdCell(key, form) : OTHER_CELLS.get(key)?.(key);
  });
  if (builtIn || !own) return builtIn;
  // Two technologies may give one name to different gates.
  const form = thresholdForm(key, own);
  return form && madeOnce(`${key}=${form.base}=${form.set}`, () => thresholdCell(key, form));
}

export function cellNames(own?: OwnGates): string[] {
  const inAllForms = (bases: readonly string[]) => FORMS.flatMap((form) => bases.map((base) => base + form));
  return [...inAllForms(Object.keys(THRESHOLD_GATES)), ...OTHER_CELLS.keys(), ...inAllForms(ownGateNames(own))];
}
