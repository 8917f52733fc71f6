import { expect, test } from 'vitest';
import { compileTable, LookupJob } from '../../src/lookup/index.ts';
import { generateTable, generateUpdates, tableOf } from '../../src/routes/index.ts';
import { conformance, expectRight, expectRightEverywhere } from './conformance.ts';
import { everyAddress, figuresOf, JIANG_EXAMPLE, modelUnderChurn, updatingJob } from './tries.ts';

const engine = 'depth-bounded-multi-pipeline';
const figures = (table, parameters) => figuresOf(compileTable(table, { engine, parameters }));
const SMALL = { 'initial-stride': 2, pipelines: 2, 'height-bound': 3 };

conformance(engine, {
  parameters: { 'initial-stride': 6, pipelines: 2, 'height-bound': 8 },
  realParameters: {},
  lookups: 24,
});

test("the paper's example answers every address, and only the stages with its nodes read", async () => {
  const job = new LookupJob(JIANG_EXAMPLE, everyAddress(8), { engine, parameters: SMALL });
  const { feed } = await expectRight(job);
  const { reads, mostReads } = figuresOf(job.compiled);
  expect(feed.energy.ramByGroup.prefixRam.reads).toBe(256 * reads);
  expect(mostReads).toBeLessThanOrEqual(4);
});

test('a lookup that starts at a root of the TCAM keeps the shorter match above it', () => {
  const table = tableOf(8, [
    ['101*', 'short'],
    ['10110110*', 'long'],
  ]);
  const job = new LookupJob(table, everyAddress(8).slice(160, 192), { engine, parameters: { ...SMALL, pipelines: 1 } });
  expect(figuresOf(job.compiled)).toMatchObject({ tcamEntries: 1, tcamWidth: 5 });
  return expectRightEverywhere(job);
});

test('pipelines get equal shares, leaves are shared, and a lower bound takes more TCAM', () => {
  const generated = generateTable({ prefixes: 4000 });
  const table = { ...generated, routes: generated.routes.map((route) => ({ ...route, hop: route.hop % 4 })) };
  const usual = figures(table, {});
  expect(usual.imbalance).toBeCloseTo(1, 2);
  expect(usual.leavesRemoved).toBeGreaterThan(0.99);
  expect(figures(table, { 'leaf-reduction': false }).leavesRemoved).toBe(0);
  expect(figures(table, { 'height-bound': 8 }).tcamEntries).toBeGreaterThan(10 * usual.tcamEntries);
});

test.for([
  {},
  { 'tcam-copies': 2 },
  { 'tcam-registers': true },
  { pipelines: 3, 'leaf-reduction': false },
  { pipelines: 1, 'height-bound': 1 },
])('variant %o under updates, which cost no stall', async (variant) => {
  const parameters = { ...SMALL, ...variant };
  for (const seed of [1, 2]) expect(modelUnderChurn(engine, parameters, seed)).toEqual([]);
  const job = updatingJob(engine, parameters, { width: 10, prefixes: 12, count: 30 });
  await expectRightEverywhere(job);
  const { feed } = await expectRight(job, { style: 'sync' });
  expect(feed.cycleTime.maxPs).toBe(feed.clockPeriodPs);
});

test('TCAM copies in registers, with no write path', () => {
  const parameters = { ...SMALL, 'height-bound': 1, 'tcam-copies': 3, 'tcam-registers': true };
  return expectRightEverywhere(new LookupJob(JIANG_EXAMPLE, everyAddress(8).slice(48, 112), { engine, parameters }));
});

test('a route with no root inside it takes one bubble', () => {
  const table = generateTable({ prefixes: 500 });
  const updates = generateUpdates(table, { count: 100 }).filter(({ length }) => length > 16);
  const compiled = compileTable(table, { engine, parameters: { pipelines: 1, 'height-bound': 20 }, updates });
  expect(Math.max(...updates.map((update) => compiled.update(update).length))).toBe(1);
});

test('refusals name the limit', () => {
  expect(() => figures(JIANG_EXAMPLE, {})).toThrow('an initial stride of 12 because an address has 8 bits');
  const parameters = { 'height-bound': 1, 'tcam-copies': 4, 'tcam-registers': true };
  const compiled = compileTable(generateTable({ prefixes: 2500 }), { engine, parameters });
  expect(() => compiled.design()).toThrow(/bits in registers, and the limit is .*--level model/);
});
