import { comparePrefixes, prefixOf } from '../../routes/prefix.ts';
import { NO_ROUTE, type Route, type RoutingTable, type Update } from '../../routes/table.ts';
import { hopCode, hopOfCode } from '../engine.ts';
import { bitsAt } from '../shared/expansion.ts';
import {
  type HopTable,
  has,
  Image,
  KIND_BITS,
  KINDS,
  PATH_BITS,
  type Parent,
  packTails,
  prefixPosition,
  rank,
  SEGMENT_ENTRIES,
  SEGMENT_NODES,
  STRIDE,
  type Typed,
  tailsOf,
  type Write,
} from './image.ts';
import { NextHops, type ParentSearch } from './next-hops.ts';
import { BlockPool } from './pool.ts';

export interface FirmwareOptions {
  /** Those that walk the trie. */
  readonly banks: number;
  readonly blockNodes: number;
  readonly isIndexOnly: boolean;
  /** Whether a child word may hold prefixes. */
  readonly packs: boolean;
  readonly parents: ParentSearch;
}

/** A search of one block for the parents of a segment's tables. */
export interface Scan {
  /** The writes of its update that go before it. */
  readonly after: number;
  readonly block: number;
  /** The block's owner. */
  readonly bank: number;
  readonly segment: number;
}

const bankOf = ({ length }: Route): number => Math.floor(length / STRIDE);
/** A packed word spares the bank that a route would need only for a match of no bits. */
export const banksFor = (route: Route, packs: boolean): number =>
  packs ? Math.ceil(route.length / STRIDE) : bankOf(route) + 1;
const NONE: Typed = { kind: KINDS.children, vector: 0, base: 0 };
const vectorOf = (entries: Map<number, unknown>) => [...entries.keys()].reduce((bits, at) => bits | (1 << at), 0);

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
  /** Those of the last update. */
  scans: Scan[] = [];
  private writes: Write[] | undefined;
  /** Freed once the update has switched away from them. */
  private deadHops: HopTable[] = [];

  constructor(tables: readonly RoutingTable[], options: FirmwareOptions) {
    const { banks, blockNodes, isIndexOnly, packs, parents } = options;
    const image = new Image(tables[0].width, blockNodes, isIndexOnly, packs ? KIND_BITS : 0);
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
    const scan = (block: number, first: number) => {
      const after = this.writes?.length ?? 0;
      this.scans.push({ after, block, bank: image.words.owner[block], segment: first / SEGMENT_ENTRIES });
    };
    const isAllocated = (node: number) => this.pool.isAllocated(node);
    this.nextHops = new NextHops(
      { image, write: (write) => this.write(write), read, scan, isAllocated, newSegment },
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
    this.scans = [];
    this.deadHops = [];
    const path = [image.roots[table]];
    for (let bank = 0; bank < bankOf(update); bank++) {
      const [{ kind, vector, base }, nibble] = [image.children(path[bank]), image.nibble(update.address, bank)];
      if (kind !== KINDS.children || !has(vector, nibble)) break;
      path.push(base + rank(vector, nibble));
    }
    this.reads += path.length;
    const { kind, vector } = image.children(path[path.length - 1]);
    if (path.length > bankOf(update)) this.changePrefix(path, update);
    else if (kind !== KINDS.children || vector === 0) this.changeTails(path, update);
    else if (update.hop !== NO_ROUTE) this.changeChild(path, update);
    this.nextHops.release(this.deadHops);
    return this.writes;
  }

  /** Writes a node and all below it. The routes are in order, and all lie under the node. */
  private build(node: number, bank: number, routes: readonly Route[]): void {
    const hops = new Map<number, number>();
    const below: Route[] = [];
    for (const route of routes) {
      if (bankOf(route) > bank) below.push(route);
      else hops.set(prefixPosition(this.image.nibble(route.address, bank), route.length % STRIDE), hopCode(route.hop));
    }
    const inOrder = [...hops].sort(([a], [b]) => a - b).map(([, hop]) => hop);
    this.writePrefixes(node, vectorOf(hops), inOrder);
    this.buildBelow(node, bank, below);
  }

  /** Writes a node's child word, last, for the routes that take its whole nibble or more. */
  private buildBelow(node: number, bank: number, routes: readonly Route[]): void {
    const { image } = this;
    const packed = this.pack(bank, routes);
    if (packed) {
      const hops = routes.map(({ hop }) => hopCode(hop));
      const base = this.nextHops.store({ store: 'child', address: node }, hops);
      this.write(image.childWrite(node, { ...packed, base }));
      return;
    }
    const below = new Map<number, Route[]>();
    for (const route of routes) {
      const nibble = image.nibble(route.address, bank);
      if (!below.get(nibble)?.push(route)) below.set(nibble, [route]);
    }
    const base = below.size > 0 ? this.pool.allocate(bank + 1, below.size) : 0;
    for (const [i, under] of [...below.values()].entries()) this.build(base + i, bank + 1, under);
    this.write(image.childWrite(node, { kind: KINDS.children, vector: vectorOf(below), base }));
  }

  private pack(bank: number, routes: readonly Route[]): Omit<Typed, 'base'> | undefined {
    const { kindBits, width } = this.image;
    const start = STRIDE * bank;
    if (kindBits === 0 || routes.length === 0 || routes.some(({ length }) => length > start + PATH_BITS)) return;
    return packTails(
      routes.map(({ address, length }) => ({
        bits: bitsAt(address, width, start, length - start),
        length: length - start,
      })),
    );
  }

  /** The path ends at a node with no children. Its child word is made anew, of whatever kind its routes then need. */
  private changeTails(path: readonly number[], update: Update): void {
    const { image } = this;
    const [node, bank] = [path[path.length - 1], path.length - 1];
    const old = image.hopTable({ store: 'child', address: node });
    const hops = this.nextHops.load(old);
    const stem = prefixOf(update.address, STRIDE * bank, image.width);
    const held = tailsOf(image.children(node)).map((tail, i): Route => {
      const length = stem.length + tail.length;
      const address = stem.address | (BigInt(tail.bits) << BigInt(image.width - length));
      return { address, length, hop: hopOfCode(hops[i]) };
    });
    const offset = held.findIndex((route) => comparePrefixes(route, update) === 0);
    const [isThere, withdraws] = [offset >= 0, update.hop === NO_ROUTE];
    if (isThere && !withdraws) this.write({ ...image.hopPlace(old.base + offset), value: hopCode(update.hop) });
    if (isThere !== withdraws) return;
    if (old.count > 0) this.deadHops.push(old);
    const routes = withdraws ? held.toSpliced(offset, 1) : [...held, update].sort(comparePrefixes);
    if (routes.length === 0 && image.prefixes(node).vector === 0 && bank > 0) this.prune(path, update);
    else this.buildBelow(node, bank, routes);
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
    const { kind, vector: below } = image.children(node);
    if (rest === 0 && kind === KINDS.children && below === 0 && path.length > 1) this.prune(path, update);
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
    const next = vector === 0 ? NONE : { ...NONE, vector, base: pool.allocate(bank + 1, rank(vector)) };
    for (let position = 0, to = next.base; to < next.base + rank(vector); position++) {
      if (position === nibble && has(vector, position)) this.build(to++, bank + 1, [update]);
      else if (has(vector, position)) this.move(old.base + rank(old.vector, position), to++);
    }
    this.write(image.childWrite(node, next));
    if (old.vector !== 0) pool.release(bank + 1, old.base);
  }

  /** A node that moves to another block takes its next hops to a segment of that block. */
  private move(from: number, to: number): void {
    const { image, nextHops } = this;
    this.reads++;
    for (const store of ['child', 'end'] as const) {
      const [source, target]: Parent[] = [from, to].map((address) => ({ store, address }));
      const old = image.hopTable(source);
      const staysBehind = old.count > 0 && image.blockOf(from) !== image.blockOf(to);
      if (staysBehind) this.deadHops.push(old);
      else if (old.count > 0) nextHops.reparent(old.base, target);
      this.write(image.repointed(source, staysBehind ? nextHops.store(target, nextHops.load(old)) : old.base, to));
    }
  }

  private writePrefixes(node: number, vector: number, hops: readonly number[]): void {
    const base = vector === 0 ? 0 : this.nextHops.store({ store: 'end', address: node }, hops);
    this.write(this.image.endWrite(node, { vector, base }));
  }

  private write(write: Write): void {
    this.image.write(write);
    this.writes?.push(write);
  }
}
