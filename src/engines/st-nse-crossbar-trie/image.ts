import { NO_ROUTE } from '../../routes/table.ts';
import { range } from '../../support/lists.ts';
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

/**
 * What a child word stands for. All but the first end the search, and their base is that of a table of next hops.
 * - `children`: a bit for each child node.
 * - `packed`: a bit for each prefix that takes the whole nibble.
 * - `path`: one prefix of 4 to 15 more bits, which stand at the top of the vector with a 1 after them.
 * - `fullPath`: one prefix of 16 more bits.
 */
export const KINDS = { children: 0, packed: 1, path: 2, fullPath: 3 } as const;
export const KIND_BITS = 2;
export const PATH_BITS = CHILDREN;

export interface Typed extends Indexed {
  readonly kind: number;
}

/** A prefix that a child word holds, by its bits from the node on. */
export interface Tail {
  readonly bits: number;
  readonly length: number;
}

/** The prefixes of a child word, in the order of their next hops. */
export function tailsOf({ kind, vector }: Typed): Tail[] {
  if (kind === KINDS.children) return [];
  if (kind === KINDS.fullPath) return [{ bits: vector, length: PATH_BITS }];
  if (kind === KINDS.packed) {
    return range(CHILDREN).flatMap((bits) => (has(vector, bits) ? { bits, length: STRIDE } : []));
  }
  const unused = 32 - Math.clz32(vector & -vector);
  return [{ bits: vector >> unused, length: PATH_BITS - unused }];
}

/** The kind and vector of the one child word that holds some prefixes, if there is one. */
export function packTails(tails: readonly Tail[]): Omit<Typed, 'base'> | undefined {
  if (tails.every(({ length }) => length === STRIDE)) {
    return { kind: KINDS.packed, vector: tails.reduce((vector, { bits }) => vector | (1 << bits), 0) };
  }
  const [{ bits, length }] = tails;
  if (tails.length > 1 || length > PATH_BITS) return undefined;
  if (length === PATH_BITS) return { kind: KINDS.fullPath, vector: bits };
  return { kind: KINDS.path, vector: (2 * bits + 1) << (PATH_BITS - length - 1) };
}

/** One word of a node that points to a table of next hops. */
export interface Parent {
  readonly store: 'child' | 'end';
  readonly address: number;
}

export interface HopTable {
  readonly base: number;
  readonly count: number;
}

const endWord = ({ vector, base }: Indexed): number => base * 2 ** PREFIXES + vector;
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
    /** Of a child word's kind: 0 where all are plain. */
    readonly kindBits: number,
  ) {}

  write({ store, address, value }: Write): void {
    const words = this.words[store];
    while (words.length < address) words.push(0);
    words[address] = value;
  }

  blockOf(node: number): number {
    return Math.floor(node / this.blockNodes);
  }

  children(node: number): Typed {
    const { vector, base: above } = split(this.words.child[node] ?? 0, CHILDREN);
    const { vector: kind, base } = split(above, this.kindBits);
    return { kind, vector, base };
  }

  childWrite(address: number, { kind, vector, base }: Typed): Write {
    return { store: 'child', address, value: (base * 2 ** this.kindBits + kind) * 2 ** CHILDREN + vector };
  }

  endWrite(address: number, prefixes: Indexed): Write {
    return { store: 'end', address, value: endWord(prefixes) };
  }

  /** The next hops that a word points to. A word that points to none has a count of 0. */
  hopTable({ store, address }: Parent): HopTable {
    if (store === 'end') {
      const { vector, base } = this.prefixes(address);
      return { base, count: rank(vector) };
    }
    const word = this.children(address);
    return { base: word.base, count: tailsOf(word).length };
  }

  /** The write that points a word to another table of next hops, and puts it at the node `to`. */
  repointed({ store, address }: Parent, base: number, to = address): Write {
    if (store === 'end') return this.endWrite(to, { ...this.prefixes(address), base });
    return this.childWrite(to, { ...this.children(address), base });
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
      const start = STRIDE * bank;
      const counts = (length: number) => exactLength === undefined || exactLength === start + length;
      for (let length = 0; length < STRIDE; length++) {
        const position = prefixPosition(nibble, length);
        if (counts(length) && has(prefixes.vector, position)) best = prefixes.base + rank(prefixes.vector, position);
      }
      const word: Typed = this.children(node);
      const { kind, vector, base } = word;
      const offset = tailsOf(word).findIndex(
        ({ bits, length }) => counts(length) && bits === bitsAt(address, this.width, start, length),
      );
      if (offset >= 0) best = base + offset;
      node = kind === KINDS.children && has(vector, nibble) ? base + rank(vector, nibble) : undefined;
    }
    return { hop: best === undefined ? NO_ROUTE : hopOfCode(this.hop(best)), reads: bank };
  }
}
