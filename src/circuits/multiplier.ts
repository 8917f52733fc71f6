import { type Channel, cat, constant, design, fullAdd, type Operand, type Word } from '../design/index.ts';
import { toWord } from '../design/word.ts';
import type { Parameter } from '../support/parameters.ts';
import { unknownName } from '../support/suggest.ts';
import { koggeStoneSteps } from './adders.ts';
import type { Circuit } from './circuit.ts';
import { applySteps, fused, nested, pipelined, type State, type Step } from './steps.ts';

export const PIPELININGS = ['none', 'coarse', 'fine'] as const;
/** Registers after the product only; after Booth, Wallace and the adder; or after each level of those. */
export type Pipelining = (typeof PIPELININGS)[number];

export const pipelining: Parameter<Pipelining> = {
  about: 'registers inside a multiplier',
  default: 'none',
  choices: PIPELININGS,
};

/** Radix-4 Booth digits of `b`, from -2 to 2: bit i of each word describes digit i. */
function encode({ a, b }: State): State {
  const padded = cat(constant(0), b, constant(0)).split();
  const digits = Array.from({ length: Math.ceil(b.width / 2) }, (_, i) => padded.slice(2 * i, 2 * i + 3)).reverse();
  return {
    a,
    once: cat(...digits.map(([low, middle]) => low.xor(middle))),
    twice: cat(...digits.map(([low, middle, high]) => middle.xor(high).and(low.xor(middle).not()))),
    negative: cat(...digits.map(([, , high]) => high)),
  };
}

const asState = (rows: readonly Word[]): State => Object.fromEntries(rows.map((row, i) => [`row${i}`, row]));

/** A row for each digit, cut off at the product's width. The 1 that completes a negation stands in the next row. */
function partialProducts({ a, once, twice, negative }: State): State {
  const plusOne = (i: number) =>
    negative
      .bit(i)
      .resize(a.width)
      .shl(2 * i);
  const rows = once.split().map((isOnce, i) => {
    const multiple = a.onlyIf(isOnce).or(a.shl(1).onlyIf(twice.bit(i)));
    const row = multiple.xor(negative.bit(i).repeat(a.width)).shl(2 * i);
    return i === 0 ? row : row.or(plusOne(i - 1));
  });
  return asState([...rows, plusOne(rows.length - 1)]);
}

/** One level of the Wallace tree: every three rows become two. */
function compress(state: State): State {
  const rows = Object.values(state);
  const compressed: Word[] = [];
  // The shortest rows are the last, and those that are left over.
  for (; rows.length >= 3; rows.splice(0, 3)) {
    const { sum, carry } = fullAdd(rows[0], rows[1], rows[2]);
    compressed.push(sum, carry.shl(1));
  }
  return asState([...compressed, ...rows]);
}

/** A truncated Booth-Wallace multiplier from `a` and `b` to `sum`, all of one width. At 32 bits `fine` has 15 steps. */
export function multiplierSteps(width: number, cut: Pipelining): Step[] {
  const booth = [
    { name: 'encode', compute: encode },
    { name: 'rows', compute: partialProducts },
  ];
  const wallace: Step[] = [];
  for (let rows = Math.ceil(width / 2) + 1; rows > 2; rows -= Math.floor(rows / 3)) {
    wallace.push({ name: `wallace${wallace.length + 1}`, compute: compress });
  }
  const adder = nested('add', ({ row0, row1 }) => ({ a: row0, b: row1 }), koggeStoneSteps(width));
  if (cut === 'fine') return [...booth, ...wallace, ...adder];
  if (cut === 'coarse') return [fused('booth', booth), fused('wallace', wallace), fused('add', adder)];
  if (cut === 'none') return [fused('multiply', [...booth, ...wallace, ...adder])];
  throw unknownName('pipelining', cut, PIPELININGS);
}

/** The low bits of a product, as many as the wider operand has. A constant is best as `b`: its digits then fold away. */
export function multiply(a: Word, b: Operand): Word {
  const other = toWord(b);
  const width = Math.max(1, a.width, other.width);
  return applySteps(multiplierSteps(width, 'none'), { a: a.resize(width), b: other.resize(width) }).sum;
}

/** `multiply` as pipeline stages, for two operands of `width` bits. The rest of the token travels beside them. */
export function withProduct<T, U>(
  channel: Channel<T>,
  operands: (token: T) => readonly [Word, Operand],
  combine: (token: T, product: Word) => U,
  { width = 32, pipelining = 'fine' }: { width?: number; pipelining?: Pipelining } = {},
): Channel<U> {
  const start = (token: T) => {
    const [a, b] = operands(token).map((operand) => toWord(operand).resize(width));
    return { a, b };
  };
  return pipelined(channel, multiplierSteps(width, pipelining), start, (token, { sum }) => combine(token, sum));
}

export const multiplier: Circuit<{ width: number; pipelining: Pipelining }> = {
  name: 'multiplier',
  about: 'A Booth-Wallace multiplier: product = the low bits of a * b',
  parameters: { width: { about: 'bits in each operand and the product', default: 32, min: 1, max: 128 }, pipelining },
  design: (parameters) =>
    design('multiplier', (d) => {
      const operands = d.input({ a: parameters.width, b: parameters.width }).stage((token) => token, 'operands');
      d.output(
        withProduct(
          operands,
          ({ a, b }) => [a, b],
          (_, product) => ({ product }),
          parameters,
        ),
      );
    }),
};
