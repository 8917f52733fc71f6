import { expect, test } from 'vitest';
import { Random } from '../../src/support/random.ts';

function shares(draw, count = 30_000) {
  const seen = new Map();
  for (let i = 0; i < count; i++) {
    const value = draw();
    seen.set(value, (seen.get(value) ?? 0) + 1 / count);
  }
  return [...seen].sort().map(([, share]) => share);
}

const near = (...values) => values.map((value) => expect.closeTo(value, 1.7));

test('the seed and the purpose decide the numbers', () => {
  const first = (...args) => new Random(...args).bits(64);
  expect(first(1, 'a')).toBe(first(1, 'a'));
  expect(new Set([first(1, 'a'), first(2, 'a'), first(1, 'b')]).size).toBe(3);
});

test('draws are even', () => {
  const random = new Random(1);
  expect(shares(() => random.int(3))).toEqual(near(1 / 3, 1 / 3, 1 / 3));
  expect(shares(() => random.int(2 ** 40) % 2)).toEqual(near(0.5, 0.5));
  expect(shares(() => random.bits(70) >> 69n)).toEqual(near(0.5, 0.5));
  expect(shares(() => random.shuffle([1, 2, 3]).join())).toEqual(near(...Array(6).fill(1 / 6)));
  expect(shares(random.weighted([0, 1, 0, 3, 0]))).toEqual(near(0.25, 0.75));
});

test("it gives the numbers of the seedrandom package's Alea, again after a rewind", async () => {
  const { default: seedrandom } = await import('seedrandom');
  const [random, alea] = [new Random(7, 'ports'), seedrandom.alea('ports:7')];
  const rewind = random.mark();
  const expected = Array.from({ length: 1000 }, () => alea());
  expect(expected.map(() => random.float())).toEqual(expected);
  rewind();
  expect(random.float()).toBe(expected[0]);
  const floats = new Float64Array(998);
  random.fill(floats);
  expect([...floats, random.float()]).toEqual(expected.slice(1));
});
