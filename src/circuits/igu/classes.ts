import { type LinearHash, positionsOf } from './linear.ts';

/** The value of one variable, for each key. */
export type Column = Uint8Array;

/** Distinct keys, laid out by bit, since a search goes through every key for each variable that it tries. */
export class KeyTable {
  readonly count: number;
  /** From the lowest bit. */
  readonly columns: Column[] = [];

  constructor(
    readonly keys: readonly bigint[],
    readonly width: number,
  ) {
    this.count = keys.length;
    for (let low = 0; low < width; low += 32) {
      const shift = BigInt(low);
      const limbs = Uint32Array.from(keys, (key) => Number(BigInt.asUintN(32, key >> shift)));
      for (let bit = 0; bit < Math.min(32, width - low); bit++) {
        const column = new Uint8Array(this.count);
        for (let i = 0; i < column.length; i++) column[i] = (limbs[i] >>> bit) & 1;
        this.columns.push(column);
      }
    }
  }

  column(mask: bigint): Column {
    const sum = new Uint8Array(this.count);
    for (const position of positionsOf(mask)) {
      const column = this.columns[position];
      for (let i = 0; i < sum.length; i++) sum[i] ^= column[i];
    }
    return sum;
  }

  /** Each key's hash, of at most 31 bits. */
  values(hash: LinearHash): Int32Array {
    const values = new Int32Array(this.count);
    for (const mask of hash) {
      const column = this.column(mask);
      for (let i = 0; i < values.length; i++) values[i] = (values[i] << 1) | column[i];
    }
    return values;
  }
}

/** The keys that the variables chosen so far do not tell apart, class by class. A key that stands alone drops out. */
export class Classes {
  private constructor(
    private readonly table: KeyTable,
    private readonly members: Int32Array,
    private readonly ends: readonly number[],
  ) {}

  static under(table: KeyTable, hash: LinearHash = []): Classes {
    const count = table.count > 1 ? table.count : 0;
    const all = new Int32Array(count).map((_, key) => key);
    return new Classes(table, all, [count]).splitBy(hash);
  }

  get colliding(): number {
    return this.members.length;
  }

  /** The sum of the squared sizes of all classes. For one variable that is Sasao's imbalance measure. */
  get imbalance(): number {
    const squares = this.ends.reduce((sum, end, i) => sum + (end - (this.ends[i - 1] ?? 0)) ** 2, 0);
    return squares + this.table.count - this.colliding;
  }

  /** The imbalance after a split by the XOR of two columns. */
  imbalanceAfter(first: Column, second: Column): number {
    const { members } = this;
    let sum = this.table.count - members.length;
    let start = 0;
    for (const end of this.ends) {
      let ones = 0;
      for (let i = start; i < end; i++) ones += first[members[i]] ^ second[members[i]];
      const zeros = end - start - ones;
      sum += ones * ones + zeros * zeros;
      start = end;
    }
    return sum;
  }

  splitBy(hash: LinearHash): Classes {
    return hash.reduce<Classes>((classes, mask) => classes.split(this.table.column(mask)), this);
  }

  private split(column: Column): Classes {
    const members = new Int32Array(this.colliding);
    const ends: number[] = [];
    let [start, filled] = [0, 0];
    for (const end of this.ends) {
      for (let value = 0; value < 2; value++) {
        const first = filled;
        for (let i = start; i < end; i++) if (column[this.members[i]] === value) members[filled++] = this.members[i];
        if (filled - first > 1) ends.push(filled);
        else filled = first;
      }
      start = end;
    }
    return new Classes(this.table, members.subarray(0, filled), ends);
  }
}
