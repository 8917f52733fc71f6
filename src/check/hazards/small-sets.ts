/** A set in a `SmallSets`. */
export type SetId = number;
export const EMPTY: SetId = 0;

const CACHE_BITS = 14;

/** Remembers a function of two ids. It may forget, which costs only time. */
export class PairCache {
  private readonly entries = new Int32Array(3 << CACHE_BITS).fill(-1);

  constructor(private readonly compute: (a: number, b: number) => number) {}

  get(a: number, b: number): number {
    const { entries } = this;
    const at = 3 * (Math.imul(Math.imul(a, 0x9e3779b1) ^ b, 0x85ebca6b) >>> (32 - CACHE_BITS));
    if (entries[at] !== a || entries[at + 1] !== b) {
      entries[at + 2] = this.compute(a, b);
      entries[at] = a;
      entries[at + 1] = b;
    }
    return entries[at + 2];
  }
}

/** Sets of numbers, each stored once. A union that grows too large keeps only its highest or its lowest members. */
export class SmallSets {
  /** Ascending. */
  readonly members: (readonly number[])[] = [[]];
  private readonly ids = new Map<string, SetId>([['', EMPTY]]);
  private readonly unions: PairCache;
  private readonly intersections = new PairCache((a, b) =>
    this.idOf(this.members[a].filter((member) => this.members[b].includes(member))),
  );

  constructor(keep: 'highest' | 'lowest', limit: number) {
    this.unions = new PairCache((a, b) => {
      const all = [...new Set([...this.members[a], ...this.members[b]])].sort((x, y) => x - y);
      return this.idOf(keep === 'lowest' ? all.slice(0, limit) : all.slice(-limit));
    });
  }

  idOf(members: readonly number[]): SetId {
    const key = members.join();
    let id = this.ids.get(key);
    if (id === undefined) {
      id = this.members.push(members) - 1;
      this.ids.set(key, id);
    }
    return id;
  }

  union(a: SetId, b: SetId): SetId {
    return a === b || b === EMPTY ? a : a === EMPTY ? b : this.unions.get(a, b);
  }

  intersection(a: SetId, b: SetId): SetId {
    return a === b ? a : a === EMPTY || b === EMPTY ? EMPTY : this.intersections.get(a, b);
  }
}
