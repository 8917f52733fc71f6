import { NO_ROUTE, type RoutingTable, type Update } from '../../routes/table.ts';
import { InputError } from '../../support/diagnostic.ts';
import { hopCode, hopOfCode } from '../engine.ts';
import { BinaryTrie } from '../shared/binary-trie.ts';
import { nodeOnPath } from '../shared/bitmap.ts';
import { bitsAt, expand } from '../shared/expansion.ts';

/** A level is indexed directly if its tags are no longer than this. Of IPv6's levels, only the first is. */
const LONGEST_DIRECT_TAG = 8;

/** What a slot holds, by node number. */
export interface Subtree {
  readonly tag: bigint;
  readonly bitmap: Uint8Array;
  /** Codes of hops. Clearing a prefix leaves its code behind. */
  readonly hops: Int32Array;
  count: number;
}

/** The subtrees whose roots are `start` bits deep, kept as the level's module keeps them. */
export class Level {
  /** A free slot is empty. */
  readonly slots: (Subtree | undefined)[] = [];
  readonly isDirect: boolean;
  /** The depths in a subtree that have nodes. */
  readonly depths: readonly number[];
  /** Slots that it has. */
  capacity = Infinity;
  private readonly slotOfTag = new Map<bigint, number>();

  constructor(
    private readonly width: number,
    readonly start: number,
    readonly stride: number,
    leavesOnly: boolean,
  ) {
    this.isDirect = start <= (width > 32 ? 0 : LONGEST_DIRECT_TAG);
    // The default route takes the root's node, in the first level.
    const first = leavesOnly ? stride : Math.min(start, 1);
    this.depths = Array.from({ length: stride + 1 - first }, (_, i) => first + i);
    if (this.isDirect) this.capacity = 2 ** start;
  }

  get subtrees(): number {
    return this.slotOfTag.size;
  }

  /** The code of the longest prefix of this level that covers the address, or 0. */
  search(address: bigint): number {
    const subtree = this.subtreeOf(address);
    const digit = bitsAt(address, this.width, this.start, this.stride);
    const node = this.depths
      .map((depth) => nodeOnPath(digit, this.stride, depth))
      .findLast((at) => subtree?.bitmap[at]);
    return subtree && node ? subtree.hops[node] : hopCode(NO_ROUTE);
  }

  /** Add, or with NO_ROUTE Clear, for the nodes at one depth that the prefix covers. */
  operate({ address, length, hop }: Update, depth = length - this.start): void {
    const subtree = this.subtreeOf(address) ?? (hop === NO_ROUTE ? undefined : this.occupy(this.tagOf(address)));
    if (!subtree) return;
    for (const digit of expand({ address, length }, this.width, this.start, depth)) {
      const node = 2 ** depth + digit;
      subtree.count -= subtree.bitmap[node];
      subtree.bitmap[node] = Number(hop !== NO_ROUTE);
      subtree.count += subtree.bitmap[node];
      if (hop !== NO_ROUTE) subtree.hops[node] = hopCode(hop);
    }
    if (subtree.count > 0) return;
    this.slots[this.slots.indexOf(subtree)] = undefined;
    this.slotOfTag.delete(subtree.tag);
  }

  private tagOf(address: bigint): bigint {
    return address >> BigInt(this.width - this.start);
  }

  private subtreeOf(address: bigint): Subtree | undefined {
    const slot = this.slotOfTag.get(this.tagOf(address));
    return slot === undefined ? undefined : this.slots[slot];
  }

  private occupy(tag: bigint): Subtree {
    const { slots, subtrees, start, stride } = this;
    if (subtrees >= this.capacity) {
      const lengths = `${start + 1} to ${start + stride}`;
      throw new InputError(
        `cannot add a prefix because all ${this.capacity} slots for lengths ${lengths} hold other subtrees`,
        { remedy: 'give that level more slots, or leave `slots` empty to size them from the table and its updates' },
      );
    }
    const lowestFree = () => (subtrees === slots.length ? subtrees : slots.indexOf(undefined));
    const slot = this.isDirect ? Number(tag) : lowestFree();
    const nodes = 2 ** (stride + 1);
    const subtree = { tag, bitmap: new Uint8Array(nodes), hops: new Int32Array(nodes), count: 0 };
    slots[slot] = subtree;
    this.slotOfTag.set(tag, slot);
    return subtree;
  }
}

/** All the levels. Level i owns the lengths above i strides, up to i + 1. */
export class Levels {
  readonly all: readonly Level[];
  private readonly width: number;
  /** The true lengths, which only the host knows when the levels hold leaves alone. */
  private readonly trie: BinaryTrie | undefined;

  constructor(
    table: RoutingTable,
    private readonly stride: number,
    leavesOnly: boolean,
  ) {
    const { width, routes } = table;
    this.width = width;
    this.trie = leavesOnly ? new BinaryTrie(table) : undefined;
    this.all = Array.from(
      { length: Math.ceil(width / stride) },
      (_, i) => new Level(width, i * stride, Math.min(stride, width - i * stride), leavesOnly),
    );
    for (const route of routes.toSorted((a, b) => a.length - b.length)) {
      const level = this.ownerOf(route);
      level.operate(route, leavesOnly ? level.stride : undefined);
    }
  }

  lookup(address: bigint): number {
    return hopOfCode(this.all.reduce((best, level) => level.search(address) || best, hopCode(NO_ROUTE)));
  }

  /** Applies an update, and returns the Adds and Clears that it comes to. */
  apply(update: Update): Update[] {
    const level = this.ownerOf(update);
    const operations = this.trie ? this.changedLeaves(this.trie, level, update) : [update];
    for (const operation of operations) level.operate(operation);
    return operations;
  }

  private ownerOf({ length }: Update): Level {
    return this.all[Math.max(0, Math.ceil(length / this.stride) - 1)];
  }

  private changedLeaves(trie: BinaryTrie, level: Level, update: Update): Update[] {
    const { start, stride } = level;
    const length = start + stride;
    trie.apply(update);
    return expand(update, this.width, start, stride)
      .map((digit) => {
        const address = update.address | (BigInt(digit) << BigInt(this.width - length));
        return { address, length, hop: trie.slotAt({ address, length }, start && start + 1).hop };
      })
      .filter(({ address, hop }) => level.search(address) !== hopCode(hop));
  }
}
