import { expect, test } from 'vitest';
import { koggeStoneAdd, koggeStoneSub } from '../../src/circuits/adders.ts';
import { buildCircuit } from '../../src/circuits/index.ts';
import { multiplierSteps, multiply, withProduct } from '../../src/circuits/multiplier.ts';
import { design } from '../../src/design/index.ts';
import { simulate } from '../../src/sim/index.ts';
import { Random } from '../../src/support/random.ts';
import { inEveryWay } from '../design/harness.ts';
import { outputsOf, STYLES } from './run.ts';

const random = new Random(1, 'arithmetic');

/** Every pair of a narrow word, and else the corners and some random pairs. */
function operands(width) {
  const top = (1n << BigInt(width)) - 1n;
  const values = width <= 4 ? [...Array(2 ** width).keys()].map(BigInt) : [0n, 1n, top, top / 3n, top / 2n + 1n];
  const pairs = values.flatMap((a) => values.map((b) => ({ a, b })));
  return [...pairs, ...Array.from({ length: 10 }, () => ({ a: random.bits(width), b: random.bits(width) }))];
}

test.each([1, 2, 3, 4, 5, 6, 9, 10, 18])('sums, differences and products of %i bits', (width) => {
  const circuit = design('arithmetic', (d) => {
    const results = d.input({ a: width, b: width }).stage(({ a, b }) => ({
      sum: koggeStoneAdd(a, b, a.top()),
      difference: koggeStoneSub(a, b),
      product: multiply(a, b),
      scaled: multiply(a, (1n << BigInt(width)) / 3n),
    }));
    d.output(results);
  });
  const tokens = operands(width);
  const cut = (value) => BigInt.asUintN(width, value);
  const expected = tokens.map(({ a, b }) => ({
    sum: cut(a + b + (a >> BigInt(width - 1))),
    difference: cut(a - b),
    product: cut(a * b),
    scaled: cut(a * ((1n << BigInt(width)) / 3n)),
  }));
  inEveryWay(circuit, tokens, ({ outputs }) => expect(outputs).toEqual(expected), { seeds: 1 });
});

test.each(STYLES)('the built-in adders and multipliers are right in style %s', (style) => {
  const tokens = operands(32);
  for (const name of ['ripple-adder', 'kogge-stone']) {
    expect(outputsOf(name, {}, style, tokens)).toEqual(tokens.map(({ a, b }) => ({ sum: a + b })));
  }
  for (const pipelining of ['none', 'coarse', 'fine']) {
    const products = tokens.map(({ a, b }) => ({ product: BigInt.asUintN(32, a * b) }));
    expect(outputsOf('multiplier', { pipelining }, style, tokens)).toEqual(products);
  }
});

test('Kogge-Stone allows a far faster clock than ripple carry', () => {
  const periodPs = (name) => simulate(buildCircuit(name, {}, { style: 'sync' })).clockPeriodPs;
  expect(periodPs('kogge-stone')).toBeLessThan(periodPs('ripple-adder') / 2);
});

test('the multiplier has 1, 3 or 15 stages', () => {
  expect(['none', 'coarse', 'fine'].map((cut) => multiplierSteps(32, cut).length)).toEqual([1, 3, 15]);
  expect(() => multiplierSteps(32, 'fin')).toThrow('pipelining');
});

test('the rest of a token travels beside its product, which is as wide as asked', () => {
  const circuit = design('tagged', (d) => {
    const tagged = (token, product) => ({ tag: token.tag, product });
    d.output(withProduct(d.input({ a: 4, b: 4, tag: 8 }), ({ a, b }) => [a, b], tagged, { width: 8 }));
  });
  const tokens = operands(4)
    .slice(-30)
    .map((pair, tag) => ({ ...pair, tag: BigInt(tag) }));
  const expected = tokens.map(({ a, b, tag }) => ({ tag, product: a * b }));
  inEveryWay(circuit, tokens, ({ outputs }) => expect(outputs).toEqual(expected), { seeds: 1 });
});
