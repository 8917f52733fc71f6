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
  /** Index of the clock pin of a flip-flop or latch. */
  readonly clockPin?: number;
}

/** Pins and state bits together. Wider functions are built from several cells. */
export const MAX_TABLE_BITS = 14;
export const MAX_STATE_BITS = 7;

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
