import { expect, test } from 'vitest';
import { maskOf } from '../../src/engines/shared/rows.ts';
import { compileTable, LookupJob } from '../../src/lookup/index.ts';
import { conformance, edgeAddresses, expectRight, expectRightEverywhere, randomTable } from './conformance.ts';
import { expectTable11, figuresOf, ip, largeTable, QUERY, TABLE_1_1 } from './sarbishei.ts';

const engine = 'full-serial-scan';

conformance(engine, { realLookups: 6, lookups: 20 });

test.for(['mask', 'length'])('Table 1.1 with a %s', (format) => expectTable11(engine, { format }));

test('option A on a random table', () => {
  const table = randomTable(3, 20);
  return expectRightEverywhere(
    new LookupJob(table, edgeAddresses(table, 20), { engine, parameters: { format: 'mask' } }),
  );
});

test("the thesis's query ends on the second comparison", () => {
  expect(figuresOf(new LookupJob(TABLE_1_1, [QUERY], { engine }).compiled).comparisons).toBe(2);
});

test('with 8-bit next hops an entry has 72 or 46 bits', () => {
  const table = { ...TABLE_1_1, hops: Array.from({ length: 255 }, String) };
  const bits = (format) => figuresOf(compileTable(table, { engine, parameters: { format } })).entryBits;
  expect([bits('mask'), bits('length'), maskOf(10, 32)]).toEqual([72, 46, 0xffc00000n]);
});

test('hits that are spread evenly take half of the table', () => {
  const table = largeTable(999);
  const { compiled } = new LookupJob(
    table,
    table.routes.map(({ address }) => address),
    { engine },
  );
  expect(figuresOf(compiled).comparisons).toBe(500);
});

test('the clocked circuit takes a cycle for each access that the model counts', async () => {
  const job = new LookupJob(largeTable(20), Array(12).fill(ip('0.0.6.1')), { engine });
  const { feed } = await expectRight(job, { style: 'sync' });
  expect(figuresOf(job.compiled)).toMatchObject({ comparisons: 7, accesses: 8 });
  expect(feed.cycleTime.meanPs / feed.clockPeriodPs).toBe(8);
});

test('a long miss is not taken for a livelock', async () => {
  const { feed } = await expectRight(new LookupJob(largeTable(4096), [QUERY], { engine }));
  expect(feed.transitions).toBeGreaterThan(3e6);
});
