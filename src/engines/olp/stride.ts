import { NO_ROUTE } from '../../routes/table.ts';
import { InputError } from '../../support/diagnostic.ts';
import { type BinaryTrie, NO_NODE } from '../shared/binary-trie.ts';

export const MAX_INITIAL_STRIDE = 20;

/** The subtries that hold a route, of those under each value of the first `stride` bits. */
export function countRoots(trie: BinaryTrie, stride: number): number {
  let count = 0;
  for (let top = 0; top < 2 ** stride; top++) {
    const { node, hop } = trie.descend(trie.root, top, stride);
    if (hop !== NO_ROUTE || (node !== NO_NODE && !trie.isLeaf(node))) count++;
  }
  return count;
}

/**
 * The least initial stride for which subtries fit the pipeline and the first stage is no smaller than the mean.
 * `height` is the longest prefix that the pipeline must take. A `given` stride other than 0 is only checked.
 */
export function initialStride(trie: BinaryTrie, height: number, stages: number, given: number): number {
  const most = Math.min(trie.width, MAX_INITIAL_STRIDE);
  if (given > most) {
    throw new InputError(`cannot take an initial stride of ${given} because an address has ${trie.width} bits`);
  }
  const least = Math.max(1, height - stages + 1);
  const limit = given || most;
  if (least > limit) {
    throw new InputError(
      `cannot fit a prefix of ${height} bits because ${stages} stages after an initial stride of ${limit} reach ${limit + stages - 1}`,
      { remedy: `set stages to ${height - limit + 1} or more` },
    );
  }
  if (given > 0) return given;
  const branches = trie.branchesByDepth();
  const nodesAt = (stride: number) =>
    branches.slice(stride).reduce((sum, count) => sum + 2 * count, countRoots(trie, stride));
  let stride = least;
  while (stride < most && nodesAt(stride) / stages > 2 ** stride) stride++;
  return stride;
}
