import { cat, constant, firstValid, select, type Word } from '../../design/index.ts';

/** A subtree's nodes are numbered in heap order: the one that `depth` of the `stride` bits of `digit` lead to. */
export const nodeOnPath = (digit: number, stride: number, depth: number): number =>
  2 ** depth + (digit >> (stride - depth));

/** A node on an address's way through a subtree, and its bit of the subtree's bitmap. */
export interface PathNode {
  node: Word;
  isSet: Word;
}

/** The nodes at some depths on the path of `digit`. Bit n of the bitmap is node n. */
export function pathThrough(bitmap: Word, digit: Word, depths: readonly number[]): PathNode[] {
  return depths.map((depth) => ({
    node: cat(constant(1), digit.top(depth)),
    isSet: select(digit.top(depth), bitmap.slice(2 ** depth, 2 ** (depth + 1)).split()),
  }));
}

/** The last node of a path whose bit is set. */
export function deepestSet(path: readonly PathNode[]): { hit: Word; node: Word } {
  const { valid, value } = firstValid(path.map(({ node, isSet }) => ({ valid: isSet, value: node })).reverse());
  return { hit: valid, node: value };
}
