import { bitsFor } from '../../design/index.ts';
import { NO_ROUTE, type Prefix, type Route, type Update } from '../../routes/table.ts';
import { HostRam } from '../shared/host-ram.ts';
import { Unit } from './unit.ts';

/** Adjacent prefix lengths, both ends included. */
export interface Run {
  readonly shortest: number;
  readonly longest: number;
}

/** The routes of a run of lengths, expanded to the longest, in one unit. Each route has an index, from 1. */
export class Group {
  readonly unit: Unit;
  /** By index. */
  readonly hops = new HostRam<number>(1, 1);
  /** By length from the longest, and then by first key. */
  private readonly indices: Map<bigint, number>[];
  private readonly dropped: bigint;

  constructor(
    readonly run: Run,
    width: number,
    byLength: readonly (readonly Route[])[],
  ) {
    const { shortest, longest } = run;
    this.dropped = BigInt(width - longest);
    this.indices = Array.from({ length: longest - shortest + 1 }, () => new Map());
    const expanded = new Map<bigint, number>();
    // Longer prefixes come later, and so win the keys that they share with shorter ones.
    for (const route of byLength.slice(shortest, longest + 1).flat()) {
      const index = this.register(route);
      for (const key of this.keysOf(route)) expanded.set(key, index);
    }
    this.unit = new Unit(longest, expanded);
  }

  get indexBits(): number {
    return bitsFor(this.hops.depth - 1) || 1;
  }

  /** Bits in H and in G, at the most that they have needed. */
  get bits(): { h: number; g: number } {
    const { rowBits, shiftBits, depth } = this.unit.room;
    return { h: 2 ** rowBits * shiftBits, g: depth * (this.run.longest + this.indexBits) };
  }

  lookup(address: bigint): number {
    const index = this.unit.lookup(address >> this.dropped);
    return index === 0 ? NO_ROUTE : (this.hops.words[index] ?? NO_ROUTE);
  }

  apply(update: Update): void {
    const own = this.indices[this.run.longest - update.length];
    const first = update.address >> this.dropped;
    const index = own.get(first);
    if (update.hop !== NO_ROUTE) {
      if (index === undefined) this.register(update);
      else this.hops.write(index, update.hop);
    } else if (index !== undefined) {
      own.delete(first);
      this.hops.release(index);
    }
    this.unit.update(new Map(this.keysOf(update).map((key) => [key, this.longestMatch(key)])));
  }

  private register({ address, length, hop }: Route): number {
    const index = this.hops.allocate();
    this.hops.write(index, hop);
    this.indices[this.run.longest - length].set(address >> this.dropped, index);
    return index;
  }

  /** Prefix expansion, to keys that may be too wide for a number. */
  private keysOf({ address, length }: Prefix): bigint[] {
    const keys = [address >> this.dropped];
    while (keys.length < 2 ** (this.run.longest - length)) keys.push(keys[0] + BigInt(keys.length));
    return keys;
  }

  private longestMatch(key: bigint): number {
    for (const [free, indices] of this.indices.entries()) {
      const index = indices.get((key >> BigInt(free)) << BigInt(free));
      if (index !== undefined) return index;
    }
    return 0;
  }
}
