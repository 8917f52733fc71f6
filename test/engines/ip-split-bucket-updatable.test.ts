import { expect, test } from 'vitest';
import { KIND } from '../../src/engines/ip-split-bucket-updatable/circuit.ts';
import { compileTable, LookupJob } from '../../src/lookup/index.ts';
import { generateUpdates, NO_ROUTE } from '../../src/routes/index.ts';
import { conformance, edgeAddresses, expectRight, expectRightEverywhere, randomTable } from './conformance.ts';
import { expectTable11, figuresOf, ip, largeTable, QUERY, route, TABLE_1_1 } from './sarbishei.ts';

const engine = 'ip-split-bucket-updatable';
const small = { side: 2, spare: 1, 'bucket-bits': 3 };
const withdrawal = (text) => route(text, NO_ROUTE);

conformance(engine, { parameters: small, realParameters: { side: 8 }, lookups: 25 });

test('Table 1.1, with the defaults', () => expectTable11(engine));

test('a deleted /24 takes the length and next hop of the /8 that covers it', () => {
  const updates = [withdrawal('200.103.124.1/24')];
  const compiled = compileTable(TABLE_1_1, { engine, updates });
  expect(compiled.lookup(QUERY)).toBe(4);
  expect(compiled.update(updates[0])).toEqual([
    { fields: { kind: KIND.main, engine: 0, slot: 103, rank: 9, nextHop: 4 } },
  ]);
  expect(compiled.lookup(QUERY)).toBe(3);
});

test('a change reaches every copy, and every deleted slot that stands in for it', async () => {
  const updates = [
    withdrawal('200.103.124.0/24'),
    route('200.0.0.0/8', 2),
    route('200.103.0.0/16', 1),
    withdrawal('200.103.0.0/16'),
    withdrawal('200.0.0.0/8'),
    withdrawal('0.0.0.0/0'),
    route('200.103.124.0/24', 5),
  ];
  const job = new LookupJob(
    TABLE_1_1,
    updates.map(() => QUERY),
    { engine, parameters: { ...small, side: 4 }, updates },
  );
  expect([...job.script.expected]).toEqual([3, 2, 1, 2, 0, NO_ROUTE, 5]);
  expect(figuresOf(job.compiled)).toMatchObject({
    modifyTokens: 8 + 1,
    addTokens: 1,
    addLatencyCycles: 7,
    rebuilds: 0,
  });
  await expectRightEverywhere(job);
});

test('updates that arrive during a rebuild are replayed before the switch', async () => {
  const updates = [
    route('1.0.0.0/24', 1),
    withdrawal('200.103.124.0/24'),
    route('2.0.0.0/24', 2),
    // The rebuild has begun: with both additions, and without the /24.
    withdrawal('1.0.0.0/24'),
    route('200.103.124.0/24', 5),
    route('3.0.0.0/24', 3),
    route('2.0.0.0/24', 4),
    withdrawal('3.0.0.0/24'),
  ];
  const probes = [QUERY, ...['1.0.0.1', '2.0.0.1', '3.0.0.1'].map(ip)];
  const job = new LookupJob(
    TABLE_1_1,
    updates.flatMap(() => probes),
    { engine, parameters: { ...small, side: 4, spare: 2 }, updates },
  );
  expect(figuresOf(job.compiled).rebuilds).toBe(2);
  await expectRightEverywhere(job, [1, 2]);
  const { feed } = await expectRight(job, { style: 'sync' });
  expect([feed.cycleTime.maxPs, feed.latency.maxPs].map((ps) => ps / feed.clockPeriodPs)).toEqual([1, 7]);
});

test('without spare entries, the logic stands until the side engine is full', () => {
  const compiled = compileTable(TABLE_1_1, { engine, parameters: { side: 3, spare: 0 } });
  const rebuilds = [1, 2, 3, 4, 5, 6].map((octet) => {
    compiled.update(route(`${octet}.0.0.0/24`, 1));
    return figuresOf(compiled).rebuilds;
  });
  expect(rebuilds).toEqual([0, 0, 1, 1, 1, 2]);
});

test.for([
  [1, 0],
  [4, 2],
  [9, 3],
  [200, 0],
])('the model with %i side entries, %i spare', ([side, spare]) => {
  for (const seed of [1, 2, 3]) {
    const table = randomTable(seed, 30);
    const updates = generateUpdates(table, { count: 300, seed });
    const addresses = edgeAddresses({ ...table, routes: updates }, 300);
    const job = new LookupJob(table, Array(5).fill(addresses).flat(), {
      engine,
      parameters: { ...small, side, spare },
      updates,
    });
    expect(job.runModel().mismatches).toEqual([]);
  }
});

test('with 8-bit next hops a term has 14 bits of RAM', () => {
  const table = { ...TABLE_1_1, hops: Array.from({ length: 255 }, String) };
  expect(figuresOf(compileTable(table, { engine })).slotBits).toBe(14);
});

test('too many spare entries are refused, and so is a rebuild that the circuit lacks', () => {
  expect(() => compileTable(TABLE_1_1, { engine, parameters: { side: 7 } })).toThrow('cannot keep 4 of 7 side entries');
  const compiled = compileTable(TABLE_1_1, { engine, parameters: { ...small, side: 1, spare: 0 } });
  compiled.design();
  expect(() => compiled.update(route('1.0.0.0/8', 1))).toThrow('no room for it in its main engines');
});

test('a circuit with too many terms or side cells is refused', () => {
  const build = (table, parameters) => () => compileTable(table, { engine, parameters }).design();
  expect(build(largeTable(35_001), {})).toThrow('the limit is 70,000');
  expect(build(TABLE_1_1, { side: 8192 })).toThrow('the limit is 200,000');
});
