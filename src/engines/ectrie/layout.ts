import { bitsFor, packerOf, widthOf } from '../../design/index.ts';
import type { RoutingTable, Update } from '../../routes/table.ts';
import { hopCode } from '../engine.ts';
import { hopBitsOf } from '../shared/stored.ts';
import { CompactTrie, type Entry, type TrieNode } from './trie.ts';

/** The most that one stage ever has to hold and to match. */
export interface StageLimits {
  /** The depth of its RAMs. */
  words: number;
  prefixes: number;
  pointerBits: number;
  /** The longest trailing run among its entries. */
  maxTrailing: number;
  /** Whether it holds prefixes that are one run, such as 11*. Only the root's chain can. */
  hasSingleRuns: boolean;
}

/** Field sizes, all taken from the data. M is stored less one. */
export interface Layout {
  readonly entry: { msb: 1; lsb: 1; leading: number; trailing: number; hop: number };
  readonly entriesPerNode: number;
  readonly maxLeading: number;
  /** The stages that the root's chain ever takes up. */
  readonly rootStages: number;
  readonly stages: readonly Readonly<StageLimits>[];
}

/** Watches nodes come and go, and keeps the peaks. */
class Survey {
  readonly stages: StageLimits[] = [];
  maxLeading = 0;
  private readonly prefixes: number[] = [];

  remove(stage: number, node: TrieNode): void {
    this.prefixes[stage] -= node.entries.length;
  }

  add(stage: number, address: number, node: TrieNode): void {
    while (this.stages.length <= stage) {
      this.stages.push({ words: 0, prefixes: 0, pointerBits: 0, maxTrailing: 0, hasSingleRuns: false });
      this.prefixes.push(0);
    }
    const limits = this.stages[stage];
    this.prefixes[stage] += node.entries.length;
    limits.words = Math.max(limits.words, address + 1);
    limits.prefixes = Math.max(limits.prefixes, this.prefixes[stage]);
    for (const { leading, trailing } of node.entries) {
      this.maxLeading = Math.max(this.maxLeading, leading);
      limits.maxTrailing = Math.max(limits.maxTrailing, trailing);
      if (trailing === 0) limits.hasSingleRuns = true;
    }
  }
}

/** Sizes for a table's trie, with room for the updates, which it rehearses on a trie of its own. */
export function layoutOf(trie: CompactTrie, table: RoutingTable, updates: readonly Update[]): Layout {
  const { entriesPerNode } = trie;
  const survey = new Survey();
  for (const [stage, nodes] of trie.stages.entries()) {
    nodes.forEach((node, address) => {
      if (node) survey.add(stage, address, node);
    });
  }
  const rehearsal = updates.length > 0 ? new CompactTrie(table, entriesPerNode) : trie;
  for (const update of updates) {
    const changes = rehearsal.apply(update);
    for (const { stage, before } of changes) if (before) survey.remove(stage, before);
    for (const { stage, address, after } of changes) if (after) survey.add(stage, address, after);
  }

  const { stages, maxLeading } = survey;
  for (const [stage, limits] of stages.entries()) limits.pointerBits = bitsFor((stages[stage + 1]?.words ?? 1) - 1);
  const entry = {
    msb: 1,
    lsb: 1,
    leading: bitsFor(maxLeading - 1),
    trailing: bitsFor(Math.max(...stages.map((stage) => stage.maxTrailing))),
    hop: hopBitsOf(table),
  } as const;
  return { entry, entriesPerNode, maxLeading, rootStages: rehearsal.rootStages, stages };
}

export const childShape = ({ pointerBits }: Pick<StageLimits, 'pointerBits'>) => ({
  left: pointerBits,
  right: pointerBits,
  epsilon: 1,
  inUse: 1,
});

export const prefixShape = ({ entry, entriesPerNode }: Layout) => Array.from({ length: entriesPerNode }, () => entry);

export type NodePacker = (node: TrieNode | undefined) => bigint;

/** Makes a node's word in a stage's child RAM. */
export function childPacker(limits: StageLimits): NodePacker {
  const pack = packerOf(childShape(limits));
  return (node) => (node ? pack({ left: node.left, right: node.right, epsilon: node.epsilon, inUse: true }) : 0n);
}

/** Makes a node's word in a prefix RAM, which is zero for a node without prefixes. */
export function prefixPacker(layout: Layout): NodePacker {
  const pack = packerOf(prefixShape(layout));
  const stored = ({ msb, lsb, leading, trailing, hop }: Entry) => ({
    msb,
    lsb,
    leading: leading - 1,
    trailing,
    hop: hopCode(hop),
  });
  return (node) => (node?.entries.length ? pack(node.entries.map(stored)) : 0n);
}

/** The child and prefix RAMs of all stages. */
export function nodeBits(layout: Layout): number {
  const prefixBits = widthOf(prefixShape(layout));
  return layout.stages.reduce((sum, limits) => sum + limits.words * (widthOf(childShape(limits)) + prefixBits), 0);
}
