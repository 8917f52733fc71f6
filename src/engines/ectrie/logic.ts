import { crc32Advance } from '../../circuits/crc32.ts';
import {
  block,
  cat,
  constant,
  firstValid,
  leadingZeros,
  type Reply,
  type Word,
  type Words,
  when,
} from '../../design/index.ts';
import { CRC_START, keyLeadingBits } from './filter.ts';
import type { childShape, Layout, prefixShape, StageLimits } from './layout.ts';

/** An address without its leading run. */
export interface Key {
  msb: Word;
  /** The run's length less one. It stops counting just past the longest in the table. */
  leading: Word;
  /** The bits not yet used, the next one on top. */
  rest: Word;
}

export type PrefixReply = Reply<ReturnType<typeof prefixShape>>;
export type ChildReply = Reply<ReturnType<typeof childShape>>;

/** How many of the bits after the top one equal it, up to `limit`. */
function repeatsOfTop(word: Word, limit: number): Word {
  const count = Math.min(limit, word.width - 1);
  return leadingZeros(word.shl(1).top(count).xor(word.top().repeat(count)));
}

export function stripKey(address: Word, maxLeading: number): Key {
  const leading = repeatsOfTop(address, maxLeading);
  return { msb: address.top(), leading, rest: address.shl(1).shl(leading) };
}

/** The CRC of {MSB, M} and the first bit after the run. */
export function firstCrc({ msb, leading, rest }: Key, layout: Layout): Word {
  const run = leading.resize(keyLeadingBits(layout)).add(1);
  return crc32Advance(constant(CRC_START, 32), cat(msb, run, rest.top()).reverse());
}

/** The last of a node's entries that the key matches. */
function matchEntries(key: Key, entries: Words<Layout['entry']>[], limits: StageLimits): { valid: Word; value: Word } {
  const run = limits.maxTrailing > 0 ? repeatsOfTop(cat(key.rest.top(), key.rest), limits.maxTrailing) : constant(0);
  const candidates = entries.map(({ msb, lsb, leading, trailing, hop }) => {
    let matches = key.leading.eq(leading).and(lsb.eq(key.rest.top())).and(run.ge(trailing));
    if (limits.hasSingleRuns) matches = trailing.any().choose(matches, key.leading.ge(leading));
    return { valid: matches.and(msb.eq(key.msb)).and(hop.any()), value: hop };
  });
  return firstValid(candidates.reverse());
}

/** The best hop after a prefix word. The match logic, `keyOf` included, stays idle unless a word was found. */
export function bestHop(hop: Word, prefixes: PrefixReply, keyOf: () => Key, limits: StageLimits): Word {
  return block('match', () => {
    const match = when(prefixes.found, () => matchEntries(keyOf(), prefixes.word, limits));
    return match.valid.named('hit').choose(match.value, hop);
  });
}

/** The next node, and whether the way there uses up a bit of the key. */
export function follow(key: Key, child: ChildReply): { key: Key; node: Word; moves: Word } {
  return block('select', () => {
    const { node, moves } = when(child.found, () => {
      const { left, right, epsilon, inUse } = child.word;
      const moves = inUse.and(epsilon.not());
      return { node: moves.and(key.rest.top()).choose(right, left), moves };
    });
    return { key: { ...key, rest: moves.choose(key.rest.shl(1), key.rest) }, node, moves };
  });
}

/** The key as it was before `follow`, when `next` was its top bit. */
export function keyBefore(key: Key, { next, moves }: { next: Word; moves: Word }): Key {
  return { ...key, rest: moves.choose(cat(next, key.rest.slice(1)), key.rest) };
}
