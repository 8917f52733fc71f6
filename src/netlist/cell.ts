/**
 * A one-output cell as a table. It keeps `stateBits` bits of state, of which bit 0 is the value that its output is
 * heading for. `table[inputs << stateBits | state]` is the next state, with pin i at bit i of `inputs`.
 *
 * Invariant: looking the next state up again with the same inputs changes nothing.
 */
export interface Cell {
  readonly name: string;
  /** Input pin names, in order. */
  readonly pins: readonly string[];
  readonly stateBits: number;
  readonly table: Uint8Array;
  /** Whether the output depends on history. A cancelled pulse on such a cell is a finding. */
  readonly holdsState: boolean;
  /** Index of the clock pin of a flip-flop, latch or clock gate. */
  readonly clockPin?: number;
  /** How it treats x and z. Without this, its output is known wherever the table agrees for every level of those. */
  readonly fourStates?: FourStateRule;
  /** For a gate that is one output of the Liberty cell `name`, whose inputs are its first pins. */
  readonly liberty?: LibertyOutput;
  /** For one of the 27 threshold gates or a technology's own, in any form. */
  readonly threshold?: ThresholdForm;
}

/** A threshold gate's name taken apart. `N` resets the gate to 0 and `D` to 1; `B` then inverts its output. */
export interface ThresholdForm {
  base: string;
  /** What it rises on, as in `AB+CD`. */
  set: string;
  reset?: 0 | 1;
  inverted: boolean;
}

/** A cell's own rule for x and z, such as that of a Verilog primitive. values.ts describes the numbers. */
export interface FourStateRule {
  /**
   * Where the output heads, from `output`, when the pins go from `before` to `inputs`. The two may be equal.
   * At power-up `before` is all x. Where all is known, it must give what the table does, or else x or z.
   */
  next(inputs: number, before: number, output: number): number;
  /** Whether `next` looks at `before` or `output`. */
  readonly remembers: boolean;
  /** Whether it can give x or z from known values. Such a gate never takes the kernel's fast path. */
  readonly makesUnknowns: boolean;
  /** Whether it reaches x and z with no delay, whatever delays it has to 0 and 1. */
  readonly isUnknownAtOnce?: boolean;
}

export interface LibertyOutput {
  readonly output: string;
  /**
   * A three-state output is a switch behind two gates, its `data` and its `enable`. A `follower` copies its last pin,
   * the output of the user's model of the cell, and is there to give that the library's delays.
   */
  readonly role?: 'data' | 'enable' | 'follower';
}

/** Pins and state bits together. Wider functions are built from several cells. */
export const MAX_TABLE_BITS = 14;
export const MAX_STATE_BITS = 7;

/**
 * A new kind of gate, for `NetlistBuilder.gate`. Its table is made by calling `next` for every case of its inputs and
 * state.
 */
export function defineCell(
  name: string,
  pins: readonly string[],
  next: (inputs: number, state: number) => number | boolean,
  { stateBits = 1, clockPin }: { stateBits?: number; clockPin?: number } = {},
): Cell {
  if (stateBits > MAX_STATE_BITS || pins.length + stateBits > MAX_TABLE_BITS) {
    throw new RangeError(`Cannot tabulate cell ${name} because it has too many pins and state bits`);
  }
  const stateMask = 2 ** stateBits - 1;
  const table = new Uint8Array(2 ** (pins.length + stateBits));
  for (let row = 0; row < table.length; row++) table[row] = Number(next(row >> stateBits, row & stateMask));
  if (table.some((state, row) => table[(row & ~stateMask) | state] !== state)) {
    throw new RangeError(`Cannot tabulate cell ${name} because its state does not settle while its inputs stand still`);
  }
  const holdsState = table.some((state, row) => (state & 1) !== (table[row & ~stateMask] & 1));
  return { name, pins, stateBits, table, holdsState, clockPin };
}

/** Whether a cell is an integrated clock gate: it samples an enable, and its output is low whenever its clock is. */
export function isClockGate({ clockPin, stateBits, table }: Cell): boolean {
  if (clockPin === undefined) return false;
  return table.every((next, row) => ((row >> stateBits) >> clockPin) & 1 || !(next & 1));
}

/** Where a cell's output heads under these inputs, from the level that it has. */
export const headingOf = (cell: Cell, inputs: number, level: number): number =>
  cell.table[(inputs << cell.stateBits) | (level ? (1 << cell.stateBits) - 1 : 0)] & 1;

/** Masks of the pins whose rise can raise the output, and of those whose rise can lower it. */
export interface Senses {
  raising: number;
  lowering: number;
}

export function sensesOf(cell: Cell): Senses {
  const senses = { raising: 0, lowering: 0 };
  for (let inputs = 0; inputs < 1 << cell.pins.length; inputs++) {
    for (let bit = 1; bit < 1 << cell.pins.length; bit <<= 1) {
      for (const level of inputs & bit ? [] : [0, 1]) {
        const change = headingOf(cell, inputs | bit, level) - headingOf(cell, inputs, level);
        if (change > 0) senses.raising |= bit;
        if (change < 0) senses.lowering |= bit;
      }
    }
  }
  return senses;
}
