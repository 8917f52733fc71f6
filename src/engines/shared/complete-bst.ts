import { cat, constant, unpack, type Word, when } from '../../design/index.ts';
import { covers } from '../../routes/prefix.ts';
import { NO_ROUTE, type Route } from '../../routes/table.ts';
import { type Band, compareEntry, encodeEntry, entryShape } from './band.ts';
import { type Branch, type Cursor, emptyWalk, noHit, noting, type Step } from './branches.ts';
import { HostRam, noRoom } from './host-ram.ts';
import { stored } from './stored.ts';

const levelOf = (node: number) => 31 - Math.clz32(node);

/**
 * A complete binary search tree of disjoint prefixes, with its last level packed to the left and a RAM for each level.
 * The root is node 1, and node n has children 2n and 2n + 1. An entry whose hop is NO_ROUTE only steers searches.
 */
export class CompleteBst {
  readonly levels: HostRam<Route | undefined>[] = [];
  size = 0;
  /** The words of each level in the circuit, once that is laid out. */
  private room: readonly number[] | undefined;

  constructor(sorted: readonly Route[]) {
    this.load(sorted);
  }

  at(node: number): Route | undefined {
    return this.levels[levelOf(node)]?.words[node - 2 ** levelOf(node)];
  }

  set(node: number, entry: Route | undefined): void {
    const level = levelOf(node);
    if (this.room && node - 2 ** level >= (this.room[level] ?? 0)) throw noRoom('a search tree');
    this.levels[level] ??= new HostRam();
    this.levels[level].write(node - 2 ** level, entry);
  }

  load(sorted: readonly Route[]): void {
    for (; this.size > sorted.length; this.size--) this.set(this.size, undefined);
    this.size = sorted.length;
    let next = 0;
    const fill = (node: number) => {
      if (node > this.size) return;
      fill(2 * node);
      this.set(node, sorted[next++]);
      fill(2 * node + 1);
    };
    fill(1);
  }

  /** The entries that a search meets, and the empty place where it falls off the tree. */
  search(address: bigint): { path: { node: number; entry: Route }[]; end: number } {
    const path = [];
    let node = 1;
    for (let entry = this.at(node); entry; entry = this.at(node)) {
      path.push({ node, entry });
      node = 2 * node + Number(address > entry.address);
    }
    return { path, end: node };
  }

  /** The entries that hold a route, in no order. */
  routes(): Route[] {
    return this.levels.flatMap(({ words }) => words.flatMap((entry) => (entry && entry.hop !== NO_ROUTE ? entry : [])));
  }

  /** Settles the levels' sizes: the most that `grown` has needed, or else full levels with `spare` more of them. */
  layOut(grown: CompleteBst, spare: number): readonly number[] {
    this.room =
      spare > 0
        ? Array.from({ length: grown.levels.length + spare }, (_, level) => 2 ** level)
        : grown.levels.map(({ words }) => words.length);
    for (const level of this.room.keys()) this.levels[level] ??= new HostRam();
    return this.room;
  }
}

export interface TreeOptions {
  name: string;
  band: Band;
  width: number;
  hopBits: number;
}

export type BstCursor = Cursor & { index: Word };

/** A stage for each level. There are no pointers: the comparisons so far are the next index. */
export function bstBranch(host: CompleteBst, depths: readonly number[], options: TreeOptions): Branch<BstCursor> {
  const { name, band, width, hopBits } = options;
  const shape = entryShape(band, hopBits);
  const encode = (entry: Route | undefined) => (entry ? encodeEntry(entry, band, width) : {});
  const rams = depths.map((depth, level) =>
    stored({ name: `${name}_level${level}`, shape, depth }, host.levels[level], encode),
  );
  const steps = rams.map(
    (ram, level): Step<BstCursor> => ({
      rams: [ram],
      request: ({ index }) => [{ index, wanted: ram.depth < 2 ** level ? index.lt(ram.depth) : constant(1) }],
      take(cursor, [{ found, word }], address) {
        const { hop, isAbove } = when(found, () => compareEntry(address, unpack(shape, word), band));
        return { ...noting(cursor, hop), index: cat(cursor.index, isAbove) };
      },
    }),
  );
  const padding = BigInt(width - band.high);
  return {
    steps,
    start: () => ({ ...noHit(), index: constant(0, 0) }),
    walk(address) {
      const walk = emptyWalk();
      const key = (address >> padding) << padding;
      for (let step = 0, index = 0; index < rams[step]?.depth; step++) {
        walk.reads.push({ step, ram: rams[step] });
        const entry = host.levels[step].words[index];
        if (entry && entry.hop !== NO_ROUTE && covers(entry, address, width)) {
          [walk.hop, walk.hitStep] = [entry.hop, step];
        }
        index = 2 * index + Number(key > (entry?.address ?? 0n));
      }
      return walk;
    },
  };
}
