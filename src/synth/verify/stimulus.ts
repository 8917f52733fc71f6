import type { Field } from '../../design/graph.ts';
import { parseWord } from '../../sim/tokens/parse-word.ts';
import type { Token } from '../../sim/tokens/tokens.ts';
import { Random } from '../../support/random.ts';

const CYCLES = 512;
/** Logic without a clock gets every token, up to this many bits. */
const EXHAUSTED_BITS = 10;

function numberOf(literal: string): bigint | undefined {
  if (!literal.startsWith('"')) return parseWord(literal);
  return BigInt(`0x0${Buffer.from(literal.slice(1, -1)).toString('hex')}`);
}

function everyToken(inputs: readonly Field[], bitCount: number): Token[] {
  return Array.from({ length: 2 ** bitCount }, (_, index) => {
    let rest = BigInt(index);
    const take = (width: number) => {
      const word = BigInt.asUintN(width, rest);
      rest >>= BigInt(width);
      return word;
    };
    return Object.fromEntries(inputs.map(({ name, bits }) => [name, take(bits.length)]));
  });
}

/**
 * Tokens on which two readings are likely to part. Besides even chance, a word is small, at a limit of its sign, near a
 * constant of the source, or the same as the word before.
 */
export function stimulus(inputs: readonly Field[], literals: readonly string[], hasState: boolean, seed: number) {
  const bitCount = inputs.reduce((sum, { bits }) => sum + bits.length, 0);
  if (!hasState && bitCount <= EXHAUSTED_BITS) return everyToken(inputs, bitCount);
  const random = new Random(seed, 'verify');
  const constants = [0n, ...[...new Set(literals)].flatMap((literal) => numberOf(literal) ?? [])];
  const near = (word: bigint) => word + BigInt(random.int(3) - 1);
  let last = 0n;
  const draws: ((width: number) => bigint)[] = [
    () => BigInt(random.int(17) - 8),
    (width) => near(1n << BigInt(random.chance(0.5) ? width - 1 : random.int(width))),
    () => near(random.pick(constants)),
    () => random.pick(constants),
    () => last,
  ];
  const word = (width: number) => {
    last = BigInt.asUintN(width, width === 1 || random.chance(0.5) ? random.bits(width) : random.pick(draws)(width));
    return last;
  };
  return Array.from(
    { length: CYCLES },
    (): Token => Object.fromEntries(inputs.map(({ name, bits }) => [name, word(bits.length)])),
  );
}
