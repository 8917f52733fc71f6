import { expect, test } from 'vitest';
import { bloomFalsePositiveRate, bloomIndicesOf } from '../../src/circuits/bloom.ts';
import { HASHES } from '../../src/circuits/hashes.ts';
import { buildCircuit } from '../../src/circuits/index.ts';
import { simulate } from '../../src/sim/index.ts';
import { Random } from '../../src/support/random.ts';
import { outputsOf, STYLES } from './run.ts';

const random = new Random(1, 'bloom');
const randomKeys = (count) => Array.from({ length: count }, () => random.int(2 ** 32));

function softwareFilter(options) {
  const bits = new Set();
  return ({ key, insert }) => {
    const indices = bloomIndicesOf(key, options);
    if (insert) for (const index of indices) bits.add(index);
    return indices.every((index) => bits.has(index));
  };
}

const SMALL = [...HASHES.map((hash) => [hash, 16, 2]), ['crc32', 64, 7]];

test.each(SMALL)(
  'on %s, with %i bits and %i indices, a query sees the key added just before it',
  (hash, bits, indices) => {
    const options = { hash, bits, indices, seed: 5 };
    const tokens = randomKeys(hash === 'crc32-serial' ? 3 : 16).flatMap((key) =>
      [0, 1, 0].map((insert) => ({ key, insert })),
    );
    const expected = tokens.map(softwareFilter(options));
    expect(expected).toContain(false);
    for (const style of STYLES) {
      expect(outputsOf('bloom', options, style, tokens).map(({ member }) => member === 1n)).toEqual(expected);
    }
  },
);

test('in gates no member fails, and strangers pass as equation 2.1 says', () => {
  const [members, strangers] = [randomKeys(300), randomKeys(2000)];
  const simulation = simulate(buildCircuit('bloom'));
  const passing = (keys, insert) =>
    simulation.feed(keys.map((key) => ({ key, insert }))).outputs.filter(({ member }) => member).length;
  passing(members, 1);
  expect(passing(members, 0)).toBe(300);
  const ideal = bloomFalsePositiveRate({ bits: 1024, indices: 3 }, 300);
  expect(ideal).toBeCloseTo(0.2, 3);
  expect(Math.abs(passing(strangers, 0) / 2000 / ideal - 1)).toBeLessThan(0.2);
});

test.each(['crc32', 'jenkins', 'murmur3'])('the indices of %s follow equation 2.1, as slices and as sums', (hash) => {
  for (const [bits, indices, keys] of [
    [1024, 1, 200],
    [1024, 3, 300],
    [1024, 6, 250],
    [8192, 4, 2000],
  ]) {
    let passed = 0;
    for (let trial = 0; trial < 8; trial++) {
      const filter = softwareFilter({ hash, bits, indices, seed: trial });
      for (const key of randomKeys(keys)) filter({ key, insert: 1 });
      passed += randomKeys(1000).filter((key) => filter({ key })).length;
    }
    expect(Math.abs(passed / 8000 / bloomFalsePositiveRate({ bits, indices }, keys) - 1)).toBeLessThan(0.12);
  }
});

test('a size that is no power of two, or too large, is refused', () => {
  expect(() => buildCircuit('bloom', { bits: 1000 })).toThrow('cannot make a Bloom filter of 1000 bits');
  expect(() => bloomIndicesOf(0, { hash: 'crc32', bits: 2 ** 17, indices: 1 })).toThrow('cannot make a Bloom filter');
});
