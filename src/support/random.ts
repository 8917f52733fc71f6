import { createRequire } from 'node:module';

// The package's main entry would load six more generators and node:crypto at every start.
const alea: typeof import('seedrandom').alea = createRequire(import.meta.url)('seedrandom/lib/alea.js');

const MULTIPLIER = 2091639;

/** A seeded generator: the same seed and purpose give the same numbers on every machine. */
export class Random {
  /** Of Johannes Baagøe's Alea: its last three numbers, and its carry. */
  private readonly state: Float64Array;

  /** `purpose` names a stream, so that two users of one seed do not draw the same numbers. */
  constructor(seed: number | string, purpose = '') {
    const { s0, s1, s2, c } = alea(`${purpose}:${seed}`, { state: true }).state();
    this.state = Float64Array.of(s0, s1, s2, c);
  }

  /** Returns a function that takes the stream back to where it is now. */
  mark(): () => void {
    const marked = this.state.slice();
    return () => this.state.set(marked);
  }

  /** From 0 up to but not including 1, in steps of 2^-32. */
  float(): number {
    // The package's own step is a closure, which cannot be inlined into the loops that draw millions of delays.
    const { state } = this;
    const sum = MULTIPLIER * state[0] + state[3] * 2 ** -32;
    const carry = sum | 0;
    state[0] = state[1];
    state[1] = state[2];
    state[2] = sum - carry;
    state[3] = carry;
    return sum - carry;
  }

  /** Fills a list with what `float` would give, several times as fast. */
  fill(floats: Float64Array): void {
    const { state } = this;
    let oldest = state[0];
    let older = state[1];
    let last = state[2];
    let carry = state[3];
    for (let index = 0; index < floats.length; index++) {
      const sum = MULTIPLIER * oldest + carry * 2 ** -32;
      carry = Math.floor(sum);
      oldest = older;
      older = last;
      last = sum - carry;
      floats[index] = last;
    }
    state[0] = oldest;
    state[1] = older;
    state[2] = last;
    state[3] = carry;
  }

  /** A whole number from 0 to `bound` - 1. */
  int(bound: number): number {
    // The second draw keeps large bounds even.
    const fraction = bound <= 2 ** 16 ? this.float() : this.float() + Math.floor(this.float() * 2 ** 21) * 2 ** -53;
    return Math.floor(fraction * bound);
  }

  /** True with the given probability. */
  chance(probability: number): boolean {
    return this.float() < probability;
  }

  /** A number of `count` random bits. */
  bits(count: number): bigint {
    let value = 0n;
    for (let left = count; left > 0; left -= 32) {
      const taken = Math.min(left, 32);
      value = (value << BigInt(taken)) | BigInt(Math.floor(this.float() * 2 ** taken));
    }
    return value;
  }

  pick<T>(items: ArrayLike<T>): T {
    if (items.length === 0) throw new RangeError('cannot pick from an empty list');
    return items[this.int(items.length)];
  }

  /** Shuffles in place, and returns `items`. */
  shuffle<T>(items: T[]): T[] {
    for (let i = items.length - 1; i > 0; i--) {
      const j = this.int(i + 1);
      [items[i], items[j]] = [items[j], items[i]];
    }
    return items;
  }

  /** A function that draws indices in proportion to `weights`. */
  weighted(weights: ArrayLike<number>): () => number {
    const sums = Float64Array.from(weights);
    for (let i = 1; i < sums.length; i++) sums[i] += sums[i - 1];
    return () => {
      const target = this.float() * sums[sums.length - 1];
      let low = 0;
      for (let high = sums.length - 1; low < high; ) {
        const middle = (low + high) >>> 1;
        if (sums[middle] > target) high = middle;
        else low = middle + 1;
      }
      return low;
    };
  }
}
