import { comparePrefixes } from '../../routes/prefix.ts';
import { NO_ROUTE, type Route, type RoutingTable, type Update } from '../../routes/table.ts';
import { hopCode } from '../engine.ts';
import {
  childWord,
  endWord,
  has,
  Image,
  type Indexed,
  prefixPosition,
  rank,
  SEGMENT_ENTRIES,
  SEGMENT_NODES,
  STRIDE,
  type Write,
} from './image.ts';
import { type HopTable, NextHops, type ParentSearch } from './next-hops.ts';
import { BlockPool } from './pool.ts';

export interface FirmwareOptions {
  /** Those that walk the trie. */
  readonly banks: number;
  readonly blockNodes: number;
  readonly isIndexOnly: boolean;
  readonly parents: ParentSearch;
}

export const bankOf = ({ length }: Route): number => Math.floor(length / STRIDE);
const NONE: Indexed = { vector: 0, base: 0 };

/**
 * What the embedded CPU does. A table is never changed in place: its successor is written first, and one write to the
 * parent then switches to it. So a search is right after every write.
 */
export class Firmware {
  readonly image: Image;
  readonly pool: BlockPool;
  readonly nextHops: NextHops;
  /** Entries of the external memory that were ever needed. */
  externalEntries = 0;
  /** Pipeline slots in which the CPU has read. */
  reads = 0;
  private writes: Write[] | undefined;
  /** Freed once the update has switched away from them. */
  private deadHops: HopTable[] = [];

  constructor(tables: readonly RoutingTable[], options: FirmwareOptions) {
    const { banks, blockNodes, isIndexOnly, parents } = options;
    const image = new Image(tables[0].width, blockNodes, isIndexOnly);
    this.image = image;
    this.pool = new BlockPool(banks + Number(isIndexOnly), blockNodes, (address, value) => {
      if (image.words.owner[address] !== value) this.write({ store: 'owner', address, value });
    });
    const newSegment = () => {
      if (isIndexOnly) return 2 * this.pool.allocate(banks, SEGMENT_NODES);
      this.externalEntries += SEGMENT_ENTRIES;
      return this.externalEntries - SEGMENT_ENTRIES;
    };
    const read = (slots: number) => {
      this.reads += slots;
    };
    const isAllocated = (node: number) => this.pool.isAllocated(node);
    this.nextHops = new NextHops(
      { image, write: (write) => this.write(write), read, isAllocated, newSegment },
      parents,
    );
    for (const { routes } of tables) {
      const root = this.pool.allocate(0, 1);
      image.roots.push(root);
      this.build(root, 0, routes.toSorted(comparePrefixes));
    }
  }

  /** Returns the writes, in the order that they must be made. */
  apply(update: Update, table = 0): Write[] {
    const { image } = this;
    this.writes = [];
    this.deadHops = [];
    const path = [image.roots[table]];
    for (let bank = 0; bank < bankOf(update); bank++) {
      const [{ vector, base }, nibble] = [image.children(path[bank]), image.nibble(update.address, bank)];
      if (!has(vector, nibble)) break;
      path.push(base + rank(vector, nibble));
    }
    this.reads += path.length;
    if (path.length > bankOf(update)) this.changePrefix(path, update);
    else if (update.hop !== NO_ROUTE) this.changeChild(path, update);
    this.nextHops.release(this.deadHops);
    return this.writes;
  }

  /** Writes a node and all below it. The routes are in order, and all lie under the node. */
  private build(node: number, bank: number, routes: readonly Route[]): void {
    const hops = new Map<number, number>();
    const below = new Map<number, Route[]>();
    for (const route of routes) {
      const nibble = this.image.nibble(route.address, bank);
      if (bankOf(route) === bank) hops.set(prefixPosition(nibble, route.length % STRIDE), hopCode(route.hop));
      else if (!below.get(nibble)?.push(route)) below.set(nibble, [route]);
    }
    const vectorOf = (entries: Map<number, unknown>) => [...entries.keys()].reduce((bits, at) => bits | (1 << at), 0);
    const inOrder = [...hops].sort(([a], [b]) => a - b).map(([, hop]) => hop);
    this.writePrefixes(node, vectorOf(hops), inOrder);
    const base = below.size > 0 ? this.pool.allocate(bank + 1, below.size) : 0;
    for (const [i, under] of [...below.values()].entries()) this.build(base + i, bank + 1, under);
    this.write({ store: 'child', address: node, value: childWord({ vector: vectorOf(below), base }) });
  }

  /** The path ends at the prefix's own node. */
  private changePrefix(path: readonly number[], update: Update): void {
    const { image, nextHops } = this;
    const node = path[path.length - 1];
    const { vector, base } = image.prefixes(node);
    const position = prefixPosition(image.nibble(update.address, bankOf(update)), update.length % STRIDE);
    const [offset, isThere, withdraws] = [rank(vector, position), has(vector, position), update.hop === NO_ROUTE];
    if (isThere && !withdraws) this.write({ ...image.hopPlace(base + offset), value: hopCode(update.hop) });
    if (isThere !== withdraws) return;
    const rest = vector ^ (1 << position);
    const old = { base, count: rank(vector) };
    if (old.count > 0) this.deadHops.push(old);
    if (rest === 0 && image.children(node).vector === 0 && path.length > 1) this.prune(path, update);
    else {
      const hops = nextHops.load(old);
      this.writePrefixes(
        node,
        rest,
        withdraws ? hops.toSpliced(offset, 1) : hops.toSpliced(offset, 0, hopCode(update.hop)),
      );
    }
  }

  /** Drops the path's last node, and those above it that led to nothing else. */
  private prune(path: readonly number[], update: Update): void {
    const { image } = this;
    const isBare = (node: number) => image.prefixes(node).vector === 0 && rank(image.children(node).vector) === 1;
    let kept = path.length - 2;
    while (kept > 0 && isBare(path[kept])) kept--;
    this.changeChild(path.slice(0, kept + 1), update);
    for (let bank = kept + 2; bank < path.length; bank++) this.pool.release(bank, path[bank]);
  }

  /** Gives the path's last node a new table of children: with a branch to the route, or without the one it has. */
  private changeChild(path: readonly number[], update: Update): void {
    const { image, pool } = this;
    const [node, bank] = [path[path.length - 1], path.length - 1];
    const [old, nibble] = [image.children(node), image.nibble(update.address, bank)];
    const vector = old.vector ^ (1 << nibble);
    const next = vector === 0 ? NONE : { vector, base: pool.allocate(bank + 1, rank(vector)) };
    for (let position = 0, to = next.base; to < next.base + rank(vector); position++) {
      if (position === nibble && has(vector, position)) this.build(to++, bank + 1, [update]);
      else if (has(vector, position)) this.move(old.base + rank(old.vector, position), to++);
    }
    this.write({ store: 'child', address: node, value: childWord(next) });
    if (old.vector !== 0) pool.release(bank + 1, old.base);
  }

  /** A node that moves to another block takes its next hops to a segment of that block. */
  private move(from: number, to: number): void {
    const { image, nextHops } = this;
    const { vector, base } = image.prefixes(from);
    this.reads++;
    this.write({ store: 'child', address: to, value: childWord(image.children(from)) });
    if (vector !== 0 && image.blockOf(from) !== image.blockOf(to)) {
      const old = { base, count: rank(vector) };
      this.deadHops.push(old);
      this.writePrefixes(to, vector, nextHops.load(old));
      return;
    }
    this.write({ store: 'end', address: to, value: endWord({ vector, base }) });
    if (vector !== 0) nextHops.reparent(base, to);
  }

  private writePrefixes(node: number, vector: number, hops: readonly number[]): void {
    const base = vector === 0 ? 0 : this.nextHops.store(node, hops);
    this.write({ store: 'end', address: node, value: endWord({ vector, base }) });
  }

  private write(write: Write): void {
    this.image.write(write);
    this.writes?.push(write);
  }
}
