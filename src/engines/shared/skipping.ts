import type { Word } from '../../design/index.ts';

/**
 * Skipping by distance, as Jiang and Prasanna do it: a token carries the stages to its next node, this one included.
 * At 1 the stage reads. At 0 the search has ended.
 */
export function countDown(distance: Word): { isDue: Word; distance: Word } {
  return { isDue: distance.eq(1), distance: distance.sub(distance.any()) };
}
