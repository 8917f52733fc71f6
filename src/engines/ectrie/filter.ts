import { crc32StepOf } from '../../circuits/crc32.ts';
import { bitsFor } from '../../design/index.ts';
import { type Decomposed, digitAt } from './decompose.ts';
import type { Layout } from './layout.ts';
import type { CompactTrie } from './trie.ts';

export const CRC_START = 0xffffffff;
const CRC_BITS = 32;
const FULL_COUNT = 255;

/** The bits of M in a filter's key. An address's M counts up to one past the table's longest. */
export const keyLeadingBits = ({ maxLeading }: Layout): number => bitsFor(maxLeading + 1);

/** Runs a CRC over {MSB, M}, left to right. `step` takes the register and one bit. */
export function hashHead(msb: number, leading: number, leadingBits: number, step = crc32StepOf, start = CRC_START) {
  let crc = step(start, msb);
  for (let bit = leadingBits - 1; bit >= 0; bit--) crc = step(crc, (leading >> bit) & 1);
  return crc;
}

/** The CRC of a prefix's key {MSB, M, y, LSB}. */
export function hashPrefix(prefix: Decomposed, leadingBits: number, step = crc32StepOf, start = CRC_START): number {
  let crc = hashHead(prefix.msb, prefix.leading, leadingBits, step, start);
  for (let position = 0; position < prefix.active.length; position++) crc = step(crc, digitAt(prefix.active, position));
  return step(crc, prefix.lsb);
}

/** A Bloom filter whose two indices are the top and the bottom bits of a CRC. The circuit stores `count > 0`. */
export class Filter {
  /** Keys for each bit, so that a withdrawal can clear it. A count that has filled up stays full. */
  readonly counts: Uint8Array;

  constructor(
    readonly indexBits: number,
    private readonly crcBits = CRC_BITS,
  ) {
    this.counts = new Uint8Array(2 ** indexBits);
  }

  indicesOf(crc: number): [number, number] {
    return [crc >>> (this.crcBits - this.indexBits), crc & (this.counts.length - 1)];
  }

  has(crc: number): boolean {
    const indices = this.indicesOf(crc);
    return this.counts[indices[0]] > 0 && this.counts[indices[1]] > 0;
  }

  count(crc: number, change: 1 | -1): void {
    for (const index of this.indicesOf(crc)) if (this.counts[index] < FULL_COUNT) this.counts[index] += change;
  }
}

/** For each stage, the filter that guards its prefix RAM. A monolithic filter stands at many. */
export type Filters = readonly (Filter | undefined)[];

/** An empty filter of M_bf times the prefixes, rounded up to a power of two. It has two bits at the least. */
export const filterFor = (prefixes: number, scale: number): Filter =>
  new Filter(Math.max(1, bitsFor(prefixes - 1) + Math.log2(scale)));

/** Puts each prefix into its stage's filter. */
export function program(filters: Filters, trie: CompactTrie, layout: Layout): Filters {
  const leadingBits = keyLeadingBits(layout);
  for (const [stage, filter] of filters.entries()) {
    if (!filter) continue;
    for (const node of trie.stages[stage] ?? []) {
      if (node) for (const entry of node.entries) filter.count(hashPrefix(entry, leadingBits), 1);
    }
  }
  return filters;
}

export function filterBits(filters: Filters): number {
  return [...new Set(filters)].reduce((sum, filter) => sum + (filter?.counts.length ?? 0), 0);
}
