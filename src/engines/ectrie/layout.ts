import { bitsFor, widthOf } from '../../design/index.ts';
import type { CompactTrie, TrieNode } from './trie.ts';

/** What one stage's logic must be able to match. */
export interface StageLimits {
  readonly pointerBits: number;
  /** The longest trailing run among its entries. */
  readonly maxTrailing: number;
  /** Whether it holds prefixes that are one run, such as 11*. Only the root's chain can. */
  readonly hasSingleRuns: boolean;
}

/** Field sizes, all taken from the data. M is stored less one. */
export interface Layout {
  readonly entry: { msb: 1; lsb: 1; leading: number; trailing: number; hop: number };
  readonly entriesPerNode: number;
  readonly maxLeading: number;
  readonly stages: readonly StageLimits[];
}

const entriesOf = (nodes: readonly (TrieNode | undefined)[]) => nodes.flatMap((node) => node?.entries ?? []);
const largest = <T>(items: readonly T[], size: (item: T) => number) =>
  items.reduce((most, item) => Math.max(most, size(item)), 0);

export function layoutOf(trie: CompactTrie, entriesPerNode: number, hopCount: number): Layout {
  const entries = trie.stages.map(entriesOf);
  const stages = entries.map((held, stage) => ({
    pointerBits: bitsFor((trie.stages[stage + 1]?.length ?? 1) - 1),
    maxTrailing: largest(held, (entry) => entry.trailing),
    hasSingleRuns: held.some((entry) => entry.trailing === 0),
  }));
  const maxLeading = largest(entries, (held) => largest(held, (entry) => entry.leading));
  const trailing = bitsFor(largest(stages, (stage) => stage.maxTrailing));
  const entry = {
    msb: 1,
    lsb: 1,
    leading: bitsFor(maxLeading - 1),
    trailing,
    hop: Math.max(1, bitsFor(hopCount)),
  } as const;
  return { entry, entriesPerNode, maxLeading, stages };
}

export const childShape = ({ pointerBits }: StageLimits) => ({
  left: pointerBits,
  right: pointerBits,
  epsilon: 1,
  inUse: 1,
});

export const prefixShape = ({ entry, entriesPerNode }: Layout) => Array.from({ length: entriesPerNode }, () => entry);

export function memoryBits(trie: CompactTrie, layout: Layout): number {
  const wordBits = (stage: number) => widthOf(childShape(layout.stages[stage])) + widthOf(prefixShape(layout));
  return trie.stages.reduce((sum, nodes, stage) => sum + nodes.length * wordBits(stage), 0);
}
