import { crc32StepOf } from '../../circuits/crc32.ts';
import { digitAt, digitsOf, runAt } from './decompose.ts';
import { type Filters, hashHead, keyLeadingBits } from './filter.ts';
import type { Layout } from './layout.ts';
import { type CompactTrie, ROOT, type TrieNode } from './trie.ts';

/** What lookups did at one stage. */
export interface StageCounts {
  visits: number;
  emptyVisits: number;
  /** Visits that read the prefix RAM, and those of them that found a node without prefixes. */
  accesses: number;
  emptyAccesses: number;
}

/** The search in software, counting the RAM accesses that the circuit would make. */
export class TrieModel {
  lookups = 0;
  readonly stages: StageCounts[];
  /** How many lookups visited no stage, one stage, and so on. */
  readonly pathLengths: number[];
  mostAccesses = 0;
  /** Accesses that a filter let through in vain: for a key that it was never given, and for one that it was. */
  falsePositives = 0;
  sameKeyMisses = 0;
  private readonly leadingBits: number;
  private readonly hasFilters: boolean;

  constructor(
    private readonly trie: CompactTrie,
    private readonly layout: Layout,
    private readonly filters: Filters,
  ) {
    this.stages = layout.stages.map(() => ({ visits: 0, emptyVisits: 0, accesses: 0, emptyAccesses: 0 }));
    this.pathLengths = new Array(layout.stages.length + 1).fill(0);
    this.leadingBits = keyLeadingBits(layout);
    this.hasFilters = filters.some((filter) => filter !== undefined);
  }

  /** A count summed over the stages, for one lookup. */
  mean(count: keyof StageCounts): number {
    return this.stages.reduce((sum, counts) => sum + counts[count], 0) / this.lookups;
  }

  lookup(address: bigint): number {
    const { stages, width, defaultHop } = this.trie;
    const digits = digitsOf(address, width);
    const msb = digitAt(digits, 0);
    const leading = Math.min(runAt(digits, 0), this.layout.maxLeading + 1);
    let hop = defaultHop;
    let position = leading;
    let stage = 0;
    let accesses = 0;
    let next = digitAt(digits, position);
    let crc = this.hasFilters ? crc32StepOf(hashHead(msb, leading, this.leadingBits), next) : 0;
    let head = stages[0][ROOT];
    let headStage = 0;
    for (let node = head; node; ) {
      const filter = this.hasFilters ? this.filters[stage] : undefined;
      const counts = this.stages[stage];
      const isEmpty = node.entries.length === 0;
      counts.visits++;
      if (isEmpty) counts.emptyVisits++;
      if (!filter || filter.has(crc)) {
        accesses++;
        counts.accesses++;
        if (isEmpty) counts.emptyAccesses++;
        const matched = matchIn(node, msb, leading, digits, position);
        if (matched !== undefined) hop = matched;
        else if (filter && this.wasGiven(head, headStage, stage, msb, leading, next)) this.sameKeyMisses++;
        else if (filter) this.falsePositives++;
      }
      const { epsilon, left, right }: TrieNode = node;
      node = stages[++stage]?.[epsilon || next === 0 ? left : right];
      if (epsilon) continue;
      head = node;
      headStage = stage;
      next = digitAt(digits, ++position);
      if (this.hasFilters) crc = crc32StepOf(crc, next);
    }
    this.lookups++;
    this.pathLengths[stage]++;
    this.mostAccesses = Math.max(this.mostAccesses, accesses);
    return hop;
  }

  /** Whether the filter at `stage` holds the key for a prefix in the chain from `head`, the only one that can have it. */
  private wasGiven(head: TrieNode | undefined, from: number, stage: number, msb: number, leading: number, lsb: number) {
    for (let node = head, at = from; node; node = node.epsilon ? this.trie.stages[++at][node.left] : undefined) {
      if (this.filters[at] !== this.filters[stage]) continue;
      if (node.entries.some((entry) => entry.msb === msb && entry.leading === leading && entry.lsb === lsb))
        return true;
    }
    return false;
  }
}

/** The hop of the last entry that an address matches. Its unused digits start at `position`. */
function matchIn(node: TrieNode, msb: number, leading: number, digits: string, position: number): number | undefined {
  let hop: number | undefined;
  for (let index = 0; index < node.entries.length; index++) {
    const entry = node.entries[index];
    if (entry.msb !== msb) continue;
    const matches =
      entry.trailing === 0
        ? leading >= entry.leading
        : leading === entry.leading &&
          digitAt(digits, position) === entry.lsb &&
          runAt(digits, position) >= entry.trailing;
    if (matches) hop = entry.hop;
  }
  return hop;
}
