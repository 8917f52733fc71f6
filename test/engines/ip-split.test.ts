import { expect, test } from 'vitest';
import { andInputs, andLuts, cheapestK } from '../../src/engines/ip-split/estimate.ts';
import { andSize, equalDecoders, wiringOf } from '../../src/engines/ip-split/terms.ts';
import { compileTable, LookupJob } from '../../src/lookup/index.ts';
import { conformance, edgeAddresses, expectRightEverywhere, randomTable } from './conformance.ts';
import { expectTable11, largeTable, route } from './sarbishei.ts';

const engine = 'ip-split';
const decoders = (k) => equalDecoders(32, k);

/** Table 4.4: the prefixes of lengths 15 to 32. */
const HISTOGRAM = [
  ...Array(15).fill(0),
  ...[1792, 13080, 7817, 13110, 27033, 38278, 41172, 63423, 55974, 313482, 1428, 1221, 765, 199, 268, 295, 29, 527],
];

conformance(engine);

test('Table 1.1', () => expectTable11(engine));

test.for([1, 5, 10, 32])('decoders of %i bits', (k) => {
  const table = randomTable(k, 20);
  return expectRightEverywhere(new LookupJob(table, edgeAddresses(table, 40), { engine, parameters: { k } }));
});

test('the wiring of Figure 3.6', () => {
  expect(wiringOf(route('43.180.0.0/15', 0), 32, [5, 5, 5])).toEqual({ lines: [5, 14, 26], levels: [] });
  expect(wiringOf(route('43.176.0.0/12', 0), 32, [5, 5, 5])).toEqual({ lines: [5, 14], levels: [1, 1] });
});

test('the sizes and LUTs of Table 4.4', () => {
  const sizes = HISTOGRAM.map((_, length) => andSize(length, decoders(7))).slice(15);
  expect(sizes).toEqual([3, 4, 5, 6, 7, 8, 3, 4, 5, 6, 7, 8, 9, 4, 5, 6, 7, 8]);
  expect([7, 8, 10].map((k) => andLuts(HISTOGRAM, decoders(k)))).toEqual([649174, 743045, 644814]);
  expect([andSize(24, decoders(8)), andSize(24, decoders(10))]).toEqual([3, 6]);
  expect(andInputs(HISTOGRAM, decoders(8)) / 579893).toBeCloseTo(4.735, 3);
});

test('the sweep of Figure 4.5', () => {
  expect(cheapestK(HISTOGRAM).k).toBe(10);
});

test('the terms share the decoders', () => {
  const { links } = compileTable(largeTable(512), { engine }).design();
  const bitsOf = (name) => links.find((link) => link.name === name).carried.length;
  expect([bitsOf('decode'), bitsOf('match')]).toEqual([1 + 2 + 256, 512]);
});

test('a circuit that is too large is refused', () => {
  expect(() => compileTable(largeTable(70_001), { engine }).design()).toThrow(
    '70,001 wired terms, and the limit is 70,000',
  );
});
