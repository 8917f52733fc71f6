import { NO_ROUTE, type Prefix } from '../../routes/table.ts';
import { hopCode } from '../engine.ts';
import { type BinaryTrie, NO_NODE, type Slot } from '../shared/binary-trie.ts';

export const UNPLACED = -1;

/** A node of a subtrie. A root holds the best hop at or above it, since a lookup that starts there sees no ancestor. */
export interface Node {
  /** A hop's code. */
  hop: number;
  children: (Node | undefined)[];
  height: number;
  pipeline: number;
  stage: number;
  address: number;
  /** Parents and index entries that point to it. Only a leaf can have several. */
  users: number;
}

/** An entry of the index. */
export interface Root extends Prefix {
  node: Node | undefined;
}

export interface Bounds {
  readonly stride: number;
  readonly pipelines: number;
  readonly heightBound: number;
}

/** Nothing, for a node with neither a hop nor a child. */
export function newNode(hop: number, children: (Node | undefined)[], pipeline: number): Node | undefined {
  const height = 1 + Math.max(children[0]?.height ?? -1, children[1]?.height ?? -1);
  if (height === 0 && hop === hopCode(NO_ROUTE)) return undefined;
  return { hop, children, height, pipeline, stage: UNPLACED, address: UNPLACED, users: 1 };
}

/**
 * Expands the trie to `stride` bits, and deals the subtries to the pipelines, largest first and in post-order. A node
 * that reaches the height bound, or whose parent falls to the next pipeline, is cut off as a `deep` root.
 */
export function partition(trie: BinaryTrie, { stride, pipelines, heightBound }: Bounds) {
  const prefixOf = (bits: number, length: number) => ({ address: BigInt(bits) << BigInt(trie.width - length), length });
  const sizeOf = (node: number): number =>
    node === NO_NODE ? 0 : 1 + sizeOf(trie.child(node, 0)) + sizeOf(trie.child(node, 1));
  const subtries = Array.from({ length: 2 ** stride }, (_, bits) => {
    const slot = trie.descend(trie.root, bits, stride);
    return { bits, slot, size: sizeOf(slot.node) || Number(slot.hop !== NO_ROUTE) };
  });
  const quota = Math.ceil(subtries.reduce((sum, { size }) => sum + size, 0) / pipelines);
  const sizes: number[] = new Array(pipelines).fill(0);
  const deep: Root[] = [];
  let dealt = 0;

  const visit = (slot: Slot, bits: number, depth: number): Node | undefined => {
    const slots = [trie.descend(slot, 0), trie.descend(slot, 1)];
    const children = slots.map((below, bit) =>
      below.node === NO_NODE ? undefined : visit(below, 2 * bits + bit, depth + 1),
    );
    const pipeline = Math.floor(dealt++ / quota);
    sizes[pipeline]++;
    for (const [bit, child] of children.entries()) {
      if (!child || (child.height < heightBound && child.pipeline === pipeline)) continue;
      child.hop = hopCode(slots[bit].hop);
      deep.push({ ...prefixOf(2 * bits + bit, depth + 1), node: child });
      children[bit] = undefined;
    }
    return newNode(hopCode(depth === stride ? slot.hop : trie.hopAt(slot.node)), children, pipeline);
  };

  const top = subtries.map(({ bits }): Root => ({ ...prefixOf(bits, stride), node: undefined }));
  for (const { bits, slot, size } of subtries.toSorted((a, b) => b.size - a.size)) {
    if (size > 0) top[bits].node = visit(slot, bits, stride);
  }
  return { top, deep, sizes };
}
