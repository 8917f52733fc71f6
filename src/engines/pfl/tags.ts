import { bitsFor, type Channel, cat, constant, type DesignBuilder, decode, type Word } from '../../design/index.ts';
import { firstLine, onlyLine } from '../shared/ternary.ts';
import type { Level } from './levels.ts';

/** An operation as one level sees it. Of an update for another level, it sees none of the three kinds. */
export interface Request {
  tag: Word;
  digit: Word;
  searches: Word;
  adds: Word;
  clears: Word;
  /** For each of the level's depths, whether the update's prefix ends there. */
  ends: Word;
}

export interface Located extends Request {
  slot: Word;
  /** The subtree is stored, and the operation needs its bitmap. */
  isStored: Word;
  /** An Add has just taken the slot, so what the RAM holds there is stale. */
  isFresh: Word;
}

/** What the bitmap stage says of each Clear that found its subtree. */
export const verdictShape = ({ capacity }: Level) => ({ frees: 1, slot: bitsFor(capacity - 1) });

const isActive = ({ searches, adds, clears }: Request) => searches.or(adds).or(clears);

/** For a level that is indexed directly, or whose tags never change and so are constants. */
export function locateFixed(level: Level, request: Request): Located {
  const lines = level.isDirect
    ? []
    : level.slots.map((subtree) => (subtree ? request.tag.eq(subtree.tag) : constant(0)));
  const { hit, index } = level.isDirect ? { hit: constant(1), index: request.tag } : onlyLine(lines);
  return { ...request, slot: index, isStored: hit.and(isActive(request)), isFresh: constant(0) };
}

/**
 * The tag registers with their comparators, the free flags, and the selector of a free slot. Only the count beside the
 * bitmap says whether a Clear frees its slot, so the operation after one waits for the verdict.
 */
export function locateInRegisters(
  d: DesignBuilder,
  level: Level,
  requests: Channel<Request>,
  verdicts: Channel<{ frees: Word; slot: Word }>,
): Channel<Located> {
  const { capacity, start, slots } = level;
  const state = d.loop(
    { rows: new Array<{ tag: number; inUse: number }>(capacity).fill({ tag: start, inUse: 1 }), waits: 1 },
    { initial: { rows: slots.map((subtree) => subtree && { tag: subtree.tag, inUse: true }) }, name: 'tags' },
  );
  const stepped = requests
    .join(state, (request, held) => ({ request, held }))
    .receive(
      verdicts,
      ({ held }) => held.waits,
      ({ request, held: { rows } }, verdict) => {
        const freed = decode(verdict.slot, capacity).onlyIf(verdict.frees);
        const inUse = cat(...rows.map((row) => row.inUse).reverse()).and(freed.not());
        const match = onlyLine(rows.map(({ tag }, slot) => tag.eq(request.tag).and(inUse.bit(slot))));
        const free = firstLine(inUse.not().split());
        const isFresh = request.adds.and(match.hit.not()).and(free.hit);
        const taken = decode(free.index, capacity).onlyIf(isFresh);
        const next = rows.map(({ tag }, slot) => ({
          tag: taken.bit(slot).choose(request.tag, tag),
          inUse: inUse.bit(slot).or(taken.bit(slot)),
        }));
        const slot = match.hit.choose(match.index, free.index);
        return {
          state: { rows: next, waits: request.clears.and(match.hit) },
          located: { ...request, slot, isStored: match.hit.and(isActive(request)), isFresh },
        };
      },
    );
  state.close(stepped.map((step) => step.state));
  return stepped.map(({ located }) => located);
}
