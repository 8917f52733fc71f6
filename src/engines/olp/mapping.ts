import { NO_ROUTE } from '../../routes/table.ts';
import type { BinaryTrie, Slot } from '../shared/binary-trie.ts';

export const MAPPINGS = ['balanced', 'level'] as const;
export type Mapping = (typeof MAPPINGS)[number];

/** A node of a leaf-pushed subtrie: a leaf, or one with both children. */
export interface Node extends Slot {
  children?: [Node, Node];
  stage: number;
}

/** A subtrie less its root, with a segment for each level. The front one is last. */
type Queue = Node[][];

function queueOf(trie: BinaryTrie, root: Node): Queue {
  const segments: Queue = [];
  for (let level = [root]; ; ) {
    const next: Node[] = [];
    for (const parent of level.filter(({ node }) => !trie.isLeaf(node))) {
      const child = (bit: number): Node => {
        const { node, hop } = trie.descend(parent, bit);
        return { node, hop, children: undefined, stage: segments.length + 1 };
      };
      parent.children = [child(0), child(1)];
      next.push(...parent.children);
    }
    if (next.length === 0) return segments.reverse();
    segments.push(next);
    level = next;
  }
}

const frontOf = (queue: Queue) => queue[queue.length - 1];

/** Fills the stages after the first in turn, each with its share of the nodes that are left. */
function balance(all: Queue[], stages: number): void {
  let nodesLeft = all.flat().reduce((sum, segment) => sum + segment.length, 0);
  for (let stage = 1; stage < stages; stage++) {
    const queues = all.filter((queue) => queue.length > 0);
    queues.sort((a, b) => b.length - a.length || frontOf(b).length - frontOf(a).length);
    let room = Math.ceil(nodesLeft / (stages - stage));
    for (const queue of queues) {
      // A queue with a segment for every stage that is left cannot wait, whatever the quota.
      const isUrgent = queue.length === stages - stage;
      if (room <= 0 && !isUrgent) break;
      const taken = frontOf(queue).splice(0, isUrgent ? Infinity : room);
      for (const node of taken) node.stage = stage;
      if (frontOf(queue).length === 0) queue.pop();
      room -= taken.length;
      nodesLeft -= taken.length;
    }
  }
}

/** The subtries under each value of the first `stride` bits. Each node's stage is its level. */
function subtriesOf(trie: BinaryTrie, stride: number): { roots: Node[]; queues: Queue[] } {
  const roots = Array.from({ length: 2 ** stride }, (_, top): Node => {
    const { node, hop } = trie.descend(trie.root, top, stride);
    return { node, hop, children: undefined, stage: 0 };
  });
  return { roots, queues: roots.map((root) => queueOf(trie, root)) };
}

/** The roots of the subtries, with a stage of a linear pipeline for every node. */
export function mapSubtries(trie: BinaryTrie, stride: number, stages: number, mapping: Mapping): Node[] {
  const { roots, queues } = subtriesOf(trie, stride);
  if (mapping === 'balanced') balance(queues, stages);
  return roots;
}

/**
 * The roots of the subtries that hold a route, with a stage of a circular pipeline for every node. Levels take
 * consecutive stages. Each subtrie, largest first, starts where its nodes meet the fewest of those placed before.
 */
export function mapRound(trie: BinaryTrie, stride: number, stages: number): (Node | undefined)[] {
  const { roots, queues } = subtriesOf(trie, stride);
  const holdsRoute = (root: Node) => root.children !== undefined || root.hop !== NO_ROUTE;
  const subtries = roots.flatMap((root, top) => {
    const levels = [[root], ...queues[top].reverse()];
    return holdsRoute(root) ? [{ levels, size: levels.reduce((sum, { length }) => sum + length, 0) }] : [];
  });
  const loads: number[] = new Array(stages).fill(0);
  for (const { levels } of subtries.sort((a, b) => b.size - a.size)) {
    const costs = loads.map((_, start) =>
      levels.reduce((sum, { length }, i) => sum + length * loads[(start + i) % stages], 0),
    );
    const start = costs.indexOf(Math.min(...costs));
    for (const [i, nodes] of levels.entries()) {
      loads[(start + i) % stages] += nodes.length;
      for (const node of nodes) node.stage = (start + i) % stages;
    }
  }
  return roots.map((root) => (holdsRoute(root) ? root : undefined));
}
