import type { Prefix, RoutingTable, Update } from '../../routes/table.ts';
import { InputError } from '../../support/diagnostic.ts';
import { range } from '../../support/lists.ts';
import { hopCode, hopOfCode } from '../engine.ts';
import { BinaryTrie, type Slot } from '../shared/binary-trie.ts';
import { bitsAt, expand, WHOLE_SPACE } from '../shared/expansion.ts';
import { HostRam } from '../shared/host-ram.ts';

const MAX_ENTRIES = 2 ** 25;

/** An entry is a hop's code, or the complement of the number of a block in the next level. */
export const isPointer = (entry: number): boolean => entry < 0;
export const blockOf = (pointer: number): number => ~pointer;

/** A leaf-pushed trie of fixed stride. A node is a block of 2^stride entries, and the root is block 0 of level 0. */
export class MultibitTrie {
  readonly levels: HostRam<number>[];
  private readonly trie: BinaryTrie;

  /** Without `recycles`, a block that leaves the trie keeps its entries for lookups that may still be in it. */
  constructor(
    table: RoutingTable,
    readonly stride: number,
    private readonly recycles = true,
  ) {
    this.trie = new BinaryTrie(table);
    const nodes = this.trie.branchesByDepth().filter((_, depth) => depth % stride === 0);
    const entries = nodes.reduce((sum, count) => sum + count * 2 ** stride, 0);
    if (entries > MAX_ENTRIES) {
      throw new InputError(
        `cannot build the trie because a stride of ${stride} needs ${entries} entries, and ${MAX_ENTRIES} is the most`,
        { remedy: 'give a smaller stride' },
      );
    }
    this.levels = nodes.map(() => new HostRam(2 ** stride));
    this.fill(0, this.levels[0].allocate(), this.trie.root);
  }

  apply(update: Update): void {
    this.trie.apply(update);
    this.fill(0, 0, this.trie.root, update);
  }

  lookup(address: bigint): number {
    const { stride } = this;
    let entry = ~0;
    for (let level = 0; isPointer(entry); level++) {
      entry = this.entryAt(level, blockOf(entry), bitsAt(address, this.trie.width, level * stride, stride));
    }
    return hopOfCode(entry);
  }

  private entryAt(level: number, block: number, digit: number): number {
    return this.levels[level].words[block * 2 ** this.stride + digit] ?? 0;
  }

  /** Writes the entries of a block that lie in `changed`, or without it all those of a new block. */
  private fill(level: number, block: number, slot: Slot, changed?: Prefix): void {
    const { trie, stride, levels } = this;
    for (const digit of expand(changed ?? WHOLE_SPACE, trie.width, level * stride, stride)) {
      const old = changed ? this.entryAt(level, block, digit) : 0;
      const below = trie.descend(slot, digit, stride);
      let entry = hopCode(below.hop);
      if (!trie.isLeaf(below.node)) {
        entry = isPointer(old) ? old : ~levels[level + 1].allocate();
        this.fill(level + 1, blockOf(entry), below, isPointer(old) ? changed : undefined);
      } else if (isPointer(old) && this.recycles) this.release(level + 1, blockOf(old));
      levels[level].write(block * 2 ** stride + digit, entry);
    }
  }

  private release(level: number, block: number): void {
    const entries = range(2 ** this.stride).map((digit) => this.entryAt(level, block, digit));
    for (const pointer of entries.filter(isPointer)) this.release(level + 1, blockOf(pointer));
    this.levels[level].release(block);
  }
}
