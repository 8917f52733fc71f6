import {
  bitsFor,
  type Channel,
  cat,
  constant,
  type DesignBuilder,
  decode,
  type Ram,
  type Reply,
  selectOneHot,
  type Word,
  type Words,
  when,
} from '../../design/index.ts';
import { deepestSet, pathThrough } from '../shared/bitmap.ts';
import type { Module } from './layout.ts';
import type { Located } from './tags.ts';

type Stored = Words<Module['word']>;
export type Visit = Located & { reply: Reply<Module['word']> };

/** A level's answer: the node that a Search found, or that an Add has set. */
export interface Found {
  hit: Word;
  slot: Word;
  node: Word;
}

/** One update of a word, in few bits. Making it twice is the same as making it once. */
const changeShape = ({ level, word }: Module) => ({
  writes: 1,
  slot: bitsFor(level.capacity - 1),
  isFresh: 1,
  node: level.stride + 1,
  sets: 1,
  count: word.count,
});
type Change = Words<ReturnType<typeof changeShape>>;

function changed({ firstNode }: Module, bitmap: Word, { node, sets, count }: Change): Stored {
  const isTarget = decode(node).slice(firstNode);
  return {
    bitmap: cat(
      ...bitmap
        .split()
        .map((bit, i) => isTarget.bit(i).choose(sets, bit))
        .reverse(),
    ),
    count,
  };
}

function pathOf({ level, firstNode }: Module, bitmap: Word, digit: Word) {
  return pathThrough(cat(bitmap, constant(0, firstNode)), digit, level.depths);
}

/** The subtree processor of a level that is only searched. */
export function searchSubtree(module: Module, { slot, digit, reply }: Visit): Found {
  return { slot, ...when(reply.found, () => deepestSet(pathOf(module, reply.word.bitmap, digit))) };
}

function operate(module: Module, visit: Visit, last: Change) {
  const { slot, digit, ends, searches, isFresh, reply } = visit;
  // The write of the operation before may have come too late for this one's read. Any earlier one has been made.
  const isBehind = reply.found.and(last.writes).and(last.slot.eq(slot));
  const catchUp = () => changed(module, reply.word.bitmap.onlyIf(last.isFresh.not()), last);
  const word = when(isBehind, catchUp, reply.word);

  const path = pathOf(module, word.bitmap, digit);
  const longest = deepestSet(path);
  const target = selectOneHot(ends, path);
  const adds = visit.adds.and(reply.found.or(isFresh));
  const clears = visit.clears.and(reply.found);
  const removes = clears.and(target.isSet);
  const step = removes.repeat(word.count.width).or(adds.and(target.isSet.not()));
  const count = word.count.add(step).resize(word.count.width);
  const frees = module.level.isDirect ? constant(0) : removes.and(word.count.eq(1));
  const writes = adds.or(removes.and(frees.not()));
  const change = { writes, slot, isFresh, node: target.node, sets: adds, count };
  return {
    change,
    data: when(writes, () => changed(module, word.bitmap, change)),
    verdict: { clears, frees, slot },
    found: { hit: adds.or(searches.and(longest.hit)), slot, node: searches.choose(longest.node, target.node) },
  };
}

/** The subtree processor for Search, Add and Clear, which writes the word back through the RAM's second port. */
export function processSubtree(d: DesignBuilder, module: Module, ram: Ram<Module['word']>, visits: Channel<Visit>) {
  const previous = d.loop(changeShape(module), { initial: {}, name: 'previous' });
  const operated = visits.scan(previous, (last, visit) => {
    const output = operate(module, visit, last);
    return { state: output.change, output };
  });
  const written = operated.stage(
    ({ change, data, found }) => ({ found, write: ram.write(change.slot, data, { when: change.writes }) }),
    'subtree',
  );
  return {
    found: written.map(({ found }): Found => found),
    verdicts: operated.map(({ verdict }) => verdict).filter(({ clears }) => clears),
  };
}
