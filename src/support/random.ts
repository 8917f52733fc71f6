import { createRequire } from 'node:module';
import type { State, StatefulPRNG } from 'seedrandom';

// The package's main entry would load six more generators and node:crypto at every start.
const alea: typeof import('seedrandom').alea = createRequire(import.meta.url)('seedrandom/lib/alea.js');

/** A seeded generator: the same seed and purpose give the same numbers on every machine. */
export class Random {
  private next: StatefulPRNG<State.Alea>;

  /** `purpose` names a stream, so that two users of one seed do not draw the same numbers. */
  constructor(seed: number | string, purpose = '') {
    this.next = alea(`${purpose}:${seed}`, { state: true });
  }

  /** Returns a function that takes the stream back to where it is now. */
  mark(): () => void {
    const state = this.next.state();
    return () => {
      this.next = alea('', { state });
    };
  }

  /** From 0 up to but not including 1, in steps of 2^-32. */
  float(): number {
    return this.next();
  }

  /** A whole number from 0 to `bound` - 1. */
  int(bound: number): number {
    // The second draw keeps large bounds even.
    const fraction = bound <= 2 ** 16 ? this.next() : this.next() + Math.floor(this.next() * 2 ** 21) * 2 ** -53;
    return Math.floor(fraction * bound);
  }

  /** True with the given probability. */
  chance(probability: number): boolean {
    return this.next() < probability;
  }

  /** A number of `count` random bits. */
  bits(count: number): bigint {
    let value = 0n;
    for (let left = count; left > 0; left -= 32) {
      const taken = Math.min(left, 32);
      value = (value << BigInt(taken)) | BigInt(Math.floor(this.next() * 2 ** taken));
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
      const target = this.next() * sums[sums.length - 1];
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
