import { constant } from '../design/index.ts';
import { koggeStoneAdd, koggeStoneSub } from './adders.ts';
import type { State, Step } from './steps.ts';

/** lookup3's final mix: in each round one word is XORed with the one changed last, less a rotation of that. */
const ROUNDS = [
  ['c', 'b', 14],
  ['a', 'c', 11],
  ['b', 'a', 25],
  ['c', 'b', 16],
  ['a', 'c', 4],
  ['b', 'a', 14],
  ['c', 'b', 24],
] as const;

const startOf = (seed: number) => (0xdeadbeef + 4 + seed) >>> 0;

export const rotl32 = (value: number, distance: number): number => (value << distance) | (value >>> (32 - distance));

/** Bob Jenkins's lookup3 of one word: `hashword(&key, 1, seed)`, or `hashlittle` of its four bytes. */
export function jenkinsOf(key: number, seed = 0): number {
  const start = startOf(seed);
  const words = { a: (start + key) | 0, b: start, c: start };
  for (const [to, from, distance] of ROUNDS)
    words[to] = ((words[to] ^ words[from]) - rotl32(words[from], distance)) | 0;
  return words.c >>> 0;
}

/** Eight steps from `key` to `hash`. The first round depends on the seed alone, so it folds into a constant. */
export function jenkinsSteps(seed: number): Step[] {
  const start = constant(startOf(seed), 32);
  const rounds = ROUNDS.map(([to, from, distance], i) => ({
    name: `round${i + 1}`,
    compute: (words: State) => {
      const mixed = koggeStoneSub(words[to].xor(words[from]), words[from].rotl(distance));
      return i === ROUNDS.length - 1 ? { hash: mixed } : { ...words, [to]: mixed };
    },
  }));
  return [{ name: 'absorb', compute: ({ key }) => ({ a: koggeStoneAdd(key, start), b: start, c: start }) }, ...rounds];
}
