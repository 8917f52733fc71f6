import type { Memory } from '../../netlist/macros.ts';

/** A Map hashes only the low bits of a bigint, and those of long prefixes are all zero. */
const textOf = (bits: bigint) => bits.toString(32);

/** The search of a ternary CAM, as a model: one look-up for each mask that is in use. */
export class TernaryRows {
  /** For each mask and value, the rows that hold them, in order. */
  private readonly byMask = new Map<string, { mask: bigint; rows: Map<string, number[]> }>();
  private readonly width: number;
  private readonly keyWidth: number;

  constructor({ width, keyWidth = 0, contents, depth }: Memory) {
    this.width = width;
    this.keyWidth = keyWidth;
    for (let row = 0; row < Math.min(depth, contents.length); row++) this.holdersOf(contents[row])?.push(row);
  }

  /** The word of the first row that matches, or zero. */
  search(key: bigint): bigint {
    let first = Infinity;
    for (const { mask, rows } of this.byMask.values())
      first = Math.min(first, rows.get(textOf(key & mask))?.[0] ?? first);
    return first === Infinity ? 0n : BigInt(first) | (1n << BigInt(this.width - 1));
  }

  /** The row that a write goes to, and what it leaves there. */
  rowFor(pattern: bigint, word: bigint): { row: number; stored: bigint } {
    return { row: Number(BigInt.asUintN(this.width - 1, word)), stored: (pattern << BigInt(this.width)) | word };
  }

  replace(row: number, old: bigint, stored: bigint): void {
    const left = this.holdersOf(old);
    left?.splice(left.indexOf(row), 1);
    const joined = this.holdersOf(stored);
    joined?.splice(joined.findLastIndex((other) => other < row) + 1, 0, row);
  }

  /** The rows with the same value and mask, unless this one is out of use. */
  private holdersOf(stored: bigint): number[] | undefined {
    const { width, keyWidth, byMask } = this;
    if (((stored >> BigInt(width - 1)) & 1n) === 0n) return undefined;
    const mask = stored >> BigInt(width + keyWidth);
    const group = byMask.get(textOf(mask)) ?? { mask, rows: new Map<string, number[]>() };
    byMask.set(textOf(mask), group);
    const value = textOf((stored >> BigInt(width)) & mask);
    const rows = group.rows.get(value) ?? [];
    group.rows.set(value, rows);
    return rows;
  }
}
