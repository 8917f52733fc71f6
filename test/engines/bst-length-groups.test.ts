import { expect, test } from 'vitest';
import { CompleteBst } from '../../src/engines/shared/complete-bst.ts';
import { compileTable, LookupJob } from '../../src/lookup/index.ts';
import { NO_ROUTE, parsePrefix, tableOf } from '../../src/routes/index.ts';
import { conformance, edgeAddresses, expectRightEverywhere, randomTable } from './conformance.ts';
import { everyAddress, figuresOf, modelUnderChurn, updatingJob } from './tries.ts';

const engine = 'bst-length-groups';

conformance(engine, { parameters: { lanes: 1, 'direct-bits': 8 }, realParameters: { lanes: 1 }, lookups: 20 });

const keys = (count) => Array.from({ length: count }, (_, i) => ({ address: BigInt(i), length: 8, hop: i }));

test("the root is Algorithm 1's", () => {
  for (let count = 2; count < 70; count++) {
    const n = Math.ceil(Math.log2(count + 1));
    const d = count - (2 ** (n - 1) - 1);
    expect(new CompleteBst(keys(count)).at(1).hop).toBe(d <= 2 ** (n - 2) ? 2 ** (n - 2) - 1 + d : 2 ** (n - 1) - 1);
  }
});

test('section 3.2: 011 is the third node of its search', () => {
  const { path } = new CompleteBst(keys(8)).search(0b011n);
  expect(path.map(({ entry }) => entry.hop)).toEqual([0b100, 0b010, 0b011]);
});

test('section 2.1, in two lanes and small banks', () => {
  const table = tableOf(8, Object.entries({ '0*': 'P1', '010*': 'P3', '01001*': 'P4', '01011*': 'P5' }));
  const parameters = { 'direct-bits': 2, 'bank-bits': 1, 'spare-stages': 1, 'external-stages': 1 };
  const job = new LookupJob(table, everyAddress(8), { engine, parameters });
  expect(table.hops[job.script.modelAnswers[0b01011100]]).toBe('P5');
  return expectRightEverywhere(job);
});

test('turning off and banking each save active banks', () => {
  const table = randomTable(2, 200);
  const banks = (parameters) =>
    figuresOf(new LookupJob(table, edgeAddresses(table), { engine, parameters }).compiled).activeBanks;
  expect(banks({})).toBeLessThan(banks({ 'turn-off': false }));
  expect(banks({ banked: false })).toBe(banks({}) + 15);
});

test('a deleted key lends its node, and only a full buffer forces a rebuild', () => {
  const route = (text, hop) => ({ ...parsePrefix(`10.0.${text}.0/24`, 32), hop });
  const table = { width: 32, routes: [10, 20, 30].map((byte) => route(byte, 0)), hops: ['a'] };
  const updates = [route(20, NO_ROUTE), route(21, 0), route(40, 0), route(50, 0)];
  const compiled = compileTable(table, { engine, parameters: { buffer: 1, 'bubble-ids': 0 }, updates });
  const costs = updates.map((update) => [compiled.update(update).length, figuresOf(compiled).rebuilds]);
  expect(costs.flat()).toEqual([1, 0, 1, 0, 1, 0, 2, 1]);
});

test.for([
  { 'direct-bits': 3, 'bank-bits': 1, buffer: 2 },
  { 'direct-bits': 0, 'group-lengths': 3, buffer: 0, 'turn-off': false, banked: false, 'bubble-ids': 1 },
  { 'direct-bits': 4, 'bubble-ids': 0 },
])('updates with %j', (parameters) => {
  expect(modelUnderChurn(engine, parameters, 1)).toEqual([]);
  return expectRightEverywhere(updatingJob(engine, parameters, { width: 8, prefixes: 10, count: 20 }));
});

test('a change of hop fills one table and sends one bubble, and clears a table when its ID comes round', () => {
  const table = tableOf(32, Object.entries({ '10.0.0.0/16': 'a', '10.1.0.0/24': 'b' }));
  const [short, long] = table.routes;
  const updates = [{ ...short, hop: long.hop }, short, { ...long, hop: short.hop }];
  const compiled = compileTable(table, { engine, updates });
  const sent = updates.map((update) =>
    compiled.update(update).map(({ fields }) => `${fields.fill ? 'fill' : 'bubble'} ${fields.id}`),
  );
  expect(sent).toEqual([
    ['fill 0', 'bubble 0'],
    ['fill 1', 'bubble 1'],
    ['fill 0', 'fill 0', 'bubble 0'],
  ]);
});

test("Tables 3 to 5: rrc7's lengths, with no overlap inside a group", () => {
  const FROM_LENGTH_8 = [
    18, 9, 16, 40, 134, 275, 490, 961, 9763, 4240, 6824, 14826, 16949, 15948, 20213, 21346, 125592, 1084, 1090, 568,
    905, 2083, 1899, 0, 3583,
  ];
  const routes = [];
  let address = 0n;
  for (const [i, count] of FROM_LENGTH_8.entries()) {
    const length = 8 + i;
    if (length > 14 && length % 2 === 1) address = 0n;
    for (let n = 0; n < count; n++, address += 1n << BigInt(32 - length)) routes.push({ address, length, hop: 0 });
  }
  const figures = figuresOf(compileTable({ width: 32, routes, hops: new Array(63).fill('hop') }, { engine }));
  expect([routes.length, figures.entries, Math.round(figures.treeBits / 1000)]).toEqual([248856, 312522, 8872]);
  const stages = [16, 18, 20, 22, 24, 26, 28, 30, 32].map((length) => figures[`stages${length}`]);
  expect(stages).toEqual([14, 14, 16, 16, 18, 12, 11, 13, 12]);
});
