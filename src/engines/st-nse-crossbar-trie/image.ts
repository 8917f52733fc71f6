import { NO_ROUTE } from '../../routes/table.ts';
import { hopOfCode } from '../engine.ts';
import { bitsAt } from '../shared/expansion.ts';

export const STRIDE = 4;
/** Bits in a node's vectors. The first position of each is bit 0. */
export const CHILDREN = 2 ** STRIDE;
export const PREFIXES = CHILDREN - 1;
/** Entries in a segment of either memory. A node takes two: its child word and its end word. */
export const SEGMENT_ENTRIES = 64;
export const SEGMENT_NODES = SEGMENT_ENTRIES / 2;

/** A vector, and the address of the table that has an entry for each of its set bits. */
export interface Indexed {
  readonly vector: number;
  readonly base: number;
}

export const childWord = ({ vector, base }: Indexed): number => base * 2 ** CHILDREN + vector;
export const endWord = ({ vector, base }: Indexed): number => base * 2 ** PREFIXES + vector;
const split = (word: number, bits: number): Indexed => ({
  vector: word % 2 ** bits,
  base: Math.floor(word / 2 ** bits),
});

/** The place in the prefix vector of a nibble's first `length` bits: `*`, `0`, `1`, `00` and so on to `111`. */
export const prefixPosition = (nibble: number, length: number): number =>
  2 ** length - 1 + (nibble >> (STRIDE - length));

/** The set bits before a position. */
export function rank(vector: number, position = CHILDREN): number {
  let count = 0;
  for (let left = vector & (2 ** position - 1); left !== 0; left &= left - 1) count++;
  return count;
}

export const has = (vector: number, position: number): boolean => ((vector >> position) & 1) === 1;

/** `owner` is a block's configuration register, which holds the number of its bank. */
export type Store = 'child' | 'end' | 'hop' | 'owner';

export interface Write {
  readonly store: Store;
  readonly address: number;
  readonly value: number;
}

export interface Query {
  /** Of the logical table. */
  readonly table?: number;
  /** Match only the prefix of this length. */
  readonly exactLength?: number;
}

/** All that the circuit stores. A node's address is its block's number and then its place in the block. */
export class Image {
  readonly words: Record<Store, number[]> = { child: [], end: [], hop: [], owner: [] };
  /** By logical table. */
  readonly roots: number[] = [];

  /** With `isIndexOnly`, next hops are entries of the blocks, and a bank after the last of the trie reads them. */
  constructor(
    readonly width: number,
    readonly blockNodes: number,
    readonly isIndexOnly: boolean,
  ) {}

  write({ store, address, value }: Write): void {
    const words = this.words[store];
    while (words.length < address) words.push(0);
    words[address] = value;
  }

  blockOf(node: number): number {
    return Math.floor(node / this.blockNodes);
  }

  children(node: number): Indexed {
    return split(this.words.child[node] ?? 0, CHILDREN);
  }

  prefixes(node: number): Indexed {
    return split(this.words.end[node] ?? 0, PREFIXES);
  }

  hopPlace(entry: number): Pick<Write, 'store' | 'address'> {
    if (!this.isIndexOnly) return { store: 'hop', address: entry };
    return { store: entry % 2 ? 'end' : 'child', address: entry >> 1 };
  }

  hop(entry: number): number {
    const { store, address } = this.hopPlace(entry);
    return this.words[store][address];
  }

  nibble(address: bigint, bank: number): number {
    return bitsAt(address, this.width, STRIDE * bank, STRIDE);
  }

  /** The software model. As through the crossbar, a bank can read only the blocks that it owns. */
  search(address: bigint, { table = 0, exactLength }: Query = {}): { hop: number; reads: number } {
    let best: number | undefined;
    let bank = 0;
    for (let node: number | undefined = this.roots[table]; node !== undefined; bank++) {
      if (this.words.owner[this.blockOf(node)] !== bank) throw new Error(`Bank ${bank} does not own node ${node}`);
      const nibble = this.nibble(address, bank);
      const prefixes = this.prefixes(node);
      for (let length = 0; length < STRIDE; length++) {
        const position = prefixPosition(nibble, length);
        const counts = exactLength === undefined || exactLength === STRIDE * bank + length;
        if (counts && has(prefixes.vector, position)) best = prefixes.base + rank(prefixes.vector, position);
      }
      const { vector, base }: Indexed = this.children(node);
      node = has(vector, nibble) ? base + rank(vector, nibble) : undefined;
    }
    return { hop: best === undefined ? NO_ROUTE : hopOfCode(this.hop(best)), reads: bank };
  }
}
