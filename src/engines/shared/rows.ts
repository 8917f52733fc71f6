import { cat, type Word } from '../../design/index.ts';
import type { Prefix } from '../../routes/table.ts';

export const SARBISHEI =
  'I. Sarbishei, "A scalable high-performance memory-less IP address lookup engine suitable for FPGA implementation", 2016';

/** In place of a row: none matches. */
export const NO_ROW = -1;

/** By falling length, so that the first match is the longest, and then by address. */
export function compareLongestFirst(a: Prefix, b: Prefix): number {
  return b.length - a.length || (a.address < b.address ? -1 : Number(a.address > b.address));
}

export const longestFirst = <T extends Prefix>(prefixes: readonly T[]): T[] => prefixes.toSorted(compareLongestFirst);

/** `length` ones, and then zeros. */
export const maskOf = (length: number, width: number): bigint =>
  ((1n << BigInt(length)) - 1n) << BigInt(width - length);

/** `maskOf` in logic. A field that stores the length plus one has an `offset` of 1. */
export function decodeMask(length: Word, width: number, offset = 0): Word {
  return cat(...Array.from({ length: width }, (_, position) => length.gt(position + offset)));
}

/**
 * What a comparator on every row and a priority encoder would answer, for the price of one probe a length. It does not
 * take the rows' order on trust: the lowest row wins, whatever its length.
 */
export class RowIndex {
  private readonly byLength = new Map<number, { shift: bigint; rows: Map<bigint, number> }>();

  /** Of equal prefixes, the first counts. */
  constructor(
    private readonly width: number,
    rows: readonly Prefix[] = [],
  ) {
    for (let row = rows.length - 1; row >= 0; row--) this.set(rows[row], row);
  }

  rowOf({ address, length }: Prefix): number {
    const group = this.byLength.get(length);
    return group?.rows.get(address >> group.shift) ?? NO_ROW;
  }

  /** NO_ROW forgets the prefix. */
  set({ address, length }: Prefix, row: number): void {
    const group = this.byLength.get(length) ?? { shift: BigInt(this.width - length), rows: new Map<bigint, number>() };
    this.byLength.set(length, group);
    if (row === NO_ROW) group.rows.delete(address >> group.shift);
    else group.rows.set(address >> group.shift, row);
  }

  firstMatch(key: bigint): number {
    let first = Infinity;
    for (const { shift, rows } of this.byLength.values()) first = Math.min(first, rows.get(key >> shift) ?? Infinity);
    return first === Infinity ? NO_ROW : first;
  }
}
