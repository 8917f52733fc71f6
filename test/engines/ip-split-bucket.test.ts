import { expect, test } from 'vitest';
import { Buckets } from '../../src/engines/ip-split-bucket/buckets.ts';
import { drawDecoders } from '../../src/engines/ip-split-bucket/search.ts';
import { compileTable, LookupJob } from '../../src/lookup/index.ts';
import { generateTable, tableOf } from '../../src/routes/index.ts';
import { Random } from '../../src/support/random.ts';
import { countLuts } from '../../src/synth/luts.ts';
import { conformance, edgeAddresses, expectRight, expectRightEverywhere, randomTable } from './conformance.ts';
import { expectTable11, figuresOf, largeTable, QUERY, route, TABLE_1_1 } from './sarbishei.ts';

const engine = 'ip-split-bucket';
const field = (start, bits) => ({ 'bucket-start': start, 'bucket-bits': bits });
const bucketsOf = (routes, start, bits) =>
  new Buckets(routes, { width: 32, field: { start: start - 1, bits }, decoders: [] });
const figures = (table, parameters) => figuresOf(compileTable(table, { engine, parameters }));

conformance(engine);

test('Table 1.1', () => expectTable11(engine));

test("the thesis's query goes to bucket 103, where the /24 stands before a copy of the /8", () => {
  const buckets = bucketsOf(TABLE_1_1.routes, 9, 8);
  expect(buckets.keysOf(103)).toEqual([
    { address: 0xc87c00n, length: 16 },
    { address: 0xc80000n, length: 8 },
  ]);
  expect([buckets.bases[103], buckets.slotFor(QUERY)]).toEqual([103, 103]);
  expect(figures(TABLE_1_1)).toMatchObject({ expansions: 255, largestBucket: 3, largestUnexpanded: 2, decoder3: 8 });
  expect(figures(TABLE_1_1)).not.toHaveProperty('decoder4');
});

test('section 4.4.3: a /13 becomes four terms, in buckets 40 to 43', () => {
  const { sizes } = bucketsOf([route('234.84.212.153/13', 1)], 10, 6);
  expect(sizes.flatMap((size, bucket) => Array(size).fill(bucket))).toEqual([40, 41, 42, 43]);
});

test.for([
  { ...field(9, 7), decoders: '5,4,4,4,3,2,3' },
  { ...field(1, 1), k: 5 },
  { ...field(29, 4), decoders: '3' },
  { 'search-field': true, decoders: 'search', draws: 50 },
])('variant %j', (parameters) => {
  const table = randomTable(4, 20);
  return expectRightEverywhere(new LookupJob(table, edgeAddresses(table, 40), { engine, parameters }));
});

test('a field may take the whole of a short address', () => {
  const table = tableOf(4, [
    ['1*', 'a'],
    ['101*', 'b'],
  ]);
  return expectRightEverywhere(new LookupJob(table, edgeAddresses(table), { engine, parameters: field(1, 4) }));
});

test('six stages, and a lookup in each cycle', async () => {
  const job = new LookupJob(TABLE_1_1, edgeAddresses(TABLE_1_1), { engine });
  const { latency, cycleTime, clockPeriodPs } = (await expectRight(job, { style: 'sync' })).feed;
  expect([latency.maxPs, cycleTime.maxPs].map((ps) => ps / clockPeriodPs)).toEqual([6, 1]);
});

test('the field search finds the bits that tell the prefixes apart', () => {
  const { bucketStart, bucketBits, imbalance } = figures(largeTable(1024), { 'search-field': true });
  expect(bucketStart).toBeGreaterThanOrEqual(15);
  expect(bucketStart + bucketBits - 1).toBeLessThanOrEqual(24);
  expect(imbalance).toBe(1);
});

test('the decoder search covers the key, and gains with more draws', () => {
  const random = new Random(1);
  for (let draw = 0; draw < 200; draw++) {
    const sizes = drawDecoders(25, random);
    expect(sizes.reduce((sum, size) => sum + size)).toBe(25);
    expect(sizes.slice(0, -1).filter((size) => size < 2 || size > 10)).toEqual([]);
  }
  const table = generateTable({ prefixes: 1000 });
  const luts = (parameters) => figures(table, parameters).searchCost;
  expect(luts({ decoders: 'search' })).toBeLessThan(Math.min(luts({ decoders: 'search', draws: 1 }), luts({})));
});

test.for([
  [field(30, 4), 'bits 30 to 33 as the bucket field because an address has 32'],
  [{ decoders: '8,8,9' }, 'cannot decode 25 bits because only 24'],
  [{ decoders: '8,,8' }, 'cannot set decoders to "8,,8"'],
  [{ decoders: '8,0' }, 'cannot set decoders'],
])('%j is refused', ([parameters, message]) => {
  expect(() => compileTable(TABLE_1_1, { engine, parameters })).toThrow(message);
});

test('prefixes that differ only inside the field share a term', () => {
  const table = tableOf(
    32,
    ['10.1.7.0/24', '10.2.7.0/24', '10.2.8.0/24'].map((prefix) => [prefix, 'a']),
  );
  expect(figures(table)).toMatchObject({ distinctTerms: 2 });
});

test.runIf(process.env.SOAK)('the estimate of LUTs is near the count by Yosys', { timeout: 0 }, async () => {
  const compiled = compileTable(generateTable({ prefixes: 4096 }), { engine });
  const ratio = figuresOf(compiled).luts / (await countLuts(compiled.design()));
  expect(ratio).toBeGreaterThan(0.75);
  expect(ratio).toBeLessThan(1.3);
});

test('too many terms are refused', () => {
  const table = largeTable(70_001);
  expect(() => compileTable(table, { engine, parameters: field(25, 8) })).toThrow(
    '17,920,256 terms because the limit is 16,777,216',
  );
  expect(() => compileTable(table, { engine, parameters: field(21, 8) }).design()).toThrow('the limit is 700,000');
});
