import { bitsFor, widthOf } from '../../design/index.ts';
import type { Update } from '../../routes/table.ts';
import { hopCode, type WriteToken } from '../engine.ts';
import { type Filter, type Filters, hashPrefix, keyLeadingBits } from './filter.ts';
import { childPacker, childShape, type Layout, type NodePacker, prefixPacker, prefixShape } from './layout.ts';
import type { Change, CompactTrie } from './trie.ts';

const STAGE_RAMS = ['child', 'prefixes', 'filter'] as const;

/** A token's field `ram` says which RAM it writes. */
export const LOOKUP = 0;
export const DEFAULT_ROUTE = 1;
export const ramNumber = (stage: number, ram: (typeof STAGE_RAMS)[number]): number =>
  DEFAULT_ROUTE + 1 + stage * STAGE_RAMS.length + STAGE_RAMS.indexOf(ram);

/** The fields that a write path adds to the input port. */
export function writeShape(layout: Layout, filters: Filters) {
  const { stages } = layout;
  return {
    ram: bitsFor(ramNumber(stages.length - 1, 'filter')),
    at: Math.max(...stages.map(({ words }, stage) => Math.max(bitsFor(words - 1), filters[stage]?.indexBits ?? 0))),
    data: Math.max(widthOf(prefixShape(layout)), ...stages.map((limits) => widthOf(childShape(limits)))),
  };
}

const write = (ram: number, at: number, data: bigint | number): WriteToken => ({ fields: { ram, at, data } });

/**
 * Applies updates to a trie and its filters, and gives one token for each word that changes. Every RAM sees tokens in
 * the order of their entry, so no lookup meets half of an update and none has to wait for one.
 */
export class Writer {
  private readonly packChild: NodePacker[];
  private readonly packPrefixes: NodePacker;

  constructor(
    private readonly trie: CompactTrie,
    private readonly layout: Layout,
    private readonly filters: Filters,
  ) {
    this.packChild = layout.stages.map(childPacker);
    this.packPrefixes = prefixPacker(layout);
  }

  apply(update: Update): WriteToken[] {
    const changes = this.trie.apply(update);
    if (update.length === 0) return [write(DEFAULT_ROUTE, 0, hopCode(update.hop))];
    return [...changes.flatMap((change) => this.nodeWrites(change)), ...this.filterWrites(changes)];
  }

  /** A word that is freed keeps its old bits, so one that is taken is always written. */
  private nodeWrites({ stage, address, before, after }: Change): WriteToken[] {
    if (!after) return [];
    const writeTo = (ram: 'child' | 'prefixes', pack: NodePacker) =>
      before && pack(before) === pack(after) ? [] : [write(ramNumber(stage, ram), address, pack(after))];
    return [...writeTo('child', this.packChild[stage]), ...writeTo('prefixes', this.packPrefixes)];
  }

  private filterWrites(changes: readonly Change[]): WriteToken[] {
    const leadingBits = keyLeadingBits(this.layout);
    const touched = new Map<string, { stage: number; filter: Filter; index: number; wasSet: boolean }>();
    for (const [side, change] of [['before', -1] as const, ['after', 1] as const]) {
      for (const { stage, [side]: node } of changes) {
        const filter = this.filters[stage];
        if (!filter || !node) continue;
        for (const crc of node.entries.map((entry) => hashPrefix(entry, leadingBits))) {
          for (const index of filter.indicesOf(crc)) {
            const key = `${stage} ${index}`;
            if (!touched.has(key)) touched.set(key, { stage, filter, index, wasSet: filter.counts[index] > 0 });
          }
          filter.count(crc, change);
        }
      }
    }
    return [...touched.values()]
      .filter(({ filter, index, wasSet }) => filter.counts[index] > 0 !== wasSet)
      .map(({ stage, index, wasSet }) => write(ramNumber(stage, 'filter'), index, Number(!wasSet)));
  }
}
