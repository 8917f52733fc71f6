import type { KeyTable } from '../../circuits/igu/classes.ts';
import type { LinearHash } from '../../circuits/igu/linear.ts';
import { bitsFor } from '../../design/index.ts';
import { InputError } from '../../support/diagnostic.ts';

/** A row starts its search this far before the last row of its size. In a smaller G that is plain first fit. */
const LOOK_BACK_WORDS = 2 ** 15;
/** Of a row's number, and of a column's. */
const MOST_HALF_BITS = 22;

/** Which words of G are taken. */
export class Occupancy {
  private bits = new Int32Array(64);

  set(position: number, isTaken: boolean): void {
    this.reach(position);
    if (isTaken) this.bits[position >> 5] |= 1 << position;
    else this.bits[position >> 5] &= ~(1 << position);
  }

  /** The smallest shift, from about `from`, that puts every column on a free word. It tries 32 shifts at a time. */
  firstFit(columns: readonly number[], from = 0): number {
    const last = columns.reduce((a, b) => Math.max(a, b), 0);
    for (let word = from >> 5; ; word++) {
      this.reach(32 * word + last);
      const { bits } = this;
      let blocked = 0;
      for (let i = 0; i < columns.length && blocked !== -1; i++) {
        const at = word + (columns[i] >> 5);
        // Shift counts are taken modulo 32, so the upper word moves in two steps.
        blocked |= (bits[at] >>> columns[i]) | ((bits[at + 1] << 1) << ~columns[i]);
      }
      if (blocked !== -1) return 32 * word + 31 - Math.clz32(~blocked & (blocked + 1));
    }
  }

  private reach(position: number): void {
    if ((position >> 5) + 1 < this.bits.length) return;
    const wider = new Int32Array(2 * (position >> 5) + 2);
    wider.set(this.bits);
    this.bits = wider;
  }
}

export interface Decomposition {
  /** The paper's Y2 and Y1. */
  readonly rowHash: LinearHash;
  readonly columnHash: LinearHash;
  /** By key. */
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  /** The contents of H, for the rows that have keys. */
  readonly shifts: ReadonlyMap<number, number>;
  readonly shiftBits: number;
  /** Words of G. */
  readonly depth: number;
}

/** Algorithm 4.2: the fullest row first, each at the smallest shift where it hits nothing. */
export function shiftRows(table: KeyTable, rowHash: LinearHash, columnHash: LinearHash): Decomposition {
  const [rows, columns] = [table.values(rowHash), table.values(columnHash)];
  const byRow = new Map<number, number[]>();
  for (let key = 0; key < table.count; key++) {
    const members = byRow.get(rows[key]);
    if (members) members.push(columns[key]);
    else byRow.set(rows[key], [columns[key]]);
  }
  const taken = new Occupancy();
  const shifts = new Map<number, number>();
  let [depth, largest, size, reached] = [1, 1, 0, 0];
  for (const [row, members] of [...byRow].sort((a, b) => b[1].length - a[1].length)) {
    if (members.length !== size) [size, reached] = [members.length, 0];
    const shift = taken.firstFit(members, Math.max(0, reached - LOOK_BACK_WORDS));
    for (const column of members) {
      taken.set(shift + column, true);
      depth = Math.max(depth, shift + column + 1);
    }
    shifts.set(row, shift);
    [largest, reached] = [Math.max(largest, shift), Math.max(reached, shift)];
  }
  return { rowHash, columnHash, rows, columns, shifts, shiftBits: bitsFor(largest), depth };
}

/**
 * Algorithm 4.3: of five cuts near the middle of the reduced key, the one that takes the least memory. Dense keys want
 * more rows than that, so the search goes on for as long as it gains. The low bits number the rows: they deal a block of
 * neighbouring prefixes out evenly.
 */
export function decompose(table: KeyTable, reduced: LinearHash, wordBits: number): Decomposition {
  const { length } = reduced;
  const middle = Math.ceil(length / 2);
  const bitsOf = ({ rowHash, shiftBits, depth }: Decomposition) => 2 ** rowHash.length * shiftBits + depth * wordBits;
  const most = Math.min(length, MOST_HALF_BITS);
  let best: Decomposition | undefined;
  for (let rowBits = Math.max(0, middle - 2, length - MOST_HALF_BITS); rowBits <= most; rowBits++) {
    const next = shiftRows(table, reduced.slice(length - rowBits), reduced.slice(0, length - rowBits));
    if (!best || bitsOf(next) < bitsOf(best)) best = next;
    else if (rowBits >= middle + 2) break;
  }
  if (best) return best;
  throw new InputError(
    `cannot build the unit for /${table.width} because its keys differ only under a hash of ${length} bits, and the limit is ${2 * MOST_HALF_BITS}`,
    { remedy: 'these prefixes are too sparse for XORs of two bits: use a trie engine' },
  );
}
