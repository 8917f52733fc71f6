export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** The whole numbers from 0 up to but not including `count`. */
export const range = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

/** A copy with room for that many items. */
export function lengthened<T extends Int32Array | Uint8Array | Float64Array>(array: T, length: number): T {
  const longer = new (array.constructor as new (length: number) => T)(length);
  longer.set(array);
  return longer;
}

/** A copy with as much room again. */
export const doubled = <T extends Int32Array | Uint8Array | Float64Array>(array: T): T =>
  lengthened(array, 2 * array.length);

/** The indices of a list's items by a key of theirs, in two flat arrays, since there may be a million keys. */
export class Groups {
  private readonly starts: Int32Array;
  private readonly indices: Int32Array;

  constructor(keyCount: number, length: number, keyOf: (index: number) => number) {
    const starts = new Int32Array(keyCount + 1);
    for (let index = 0; index < length; index++) starts[keyOf(index)]++;
    for (let key = 1; key <= keyCount; key++) starts[key] += starts[key - 1];
    this.indices = new Int32Array(length);
    for (let index = length - 1; index >= 0; index--) this.indices[--starts[keyOf(index)]] = index;
    this.starts = starts;
  }

  count(key: number): number {
    return this.starts[key + 1] - this.starts[key];
  }

  of(key: number): number[] {
    const indices = new Array<number>(this.count(key));
    for (let i = 0; i < indices.length; i++) indices[i] = this.indices[this.starts[key] + i];
    return indices;
  }
}

/** The first items of a sequence that may be endless. */
export function* firstOf<T>(items: Iterable<T>, count: number): Generator<T> {
  let taken = 0;
  for (const item of items) {
    if (taken++ >= count) return;
    yield item;
  }
}
