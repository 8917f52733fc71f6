import { expect, test } from 'vitest';
import { mapSubtries } from '../../src/engines/olp/mapping.ts';
import { BinaryTrie } from '../../src/engines/shared/binary-trie.ts';
import { compileTable, LookupJob } from '../../src/lookup/index.ts';
import { generateTable, generateTraffic, tableOf } from '../../src/routes/index.ts';
import { conformance, expectRight, expectRightEverywhere, randomTable } from './conformance.ts';
import { everyAddress, figuresOf, JIANG_EXAMPLE, modelUnderChurn, updatingJob } from './tries.ts';

const engine = 'olp';
const figures = (table, parameters) => figuresOf(compileTable(table, { engine, parameters }));

conformance(engine, { lookups: 24 });

test("the paper's example: a stride of 1 leaves 2 roots and 16 nodes, and 2 is chosen for 3 and 12", () => {
  const compiled = (parameters) => compileTable(JIANG_EXAMPLE, { engine, parameters: { stages: 5, ...parameters } });
  expect([compiled({ 'initial-stride': 1 }).nodes, compiled().nodes]).toEqual([18, 15]);
  expect(figuresOf(compiled({ 'initial-stride': 1 })).firstStage).toBe(2);
  expect(figuresOf(compiled())).toMatchObject({ initialStride: 2, firstStage: 3, fullestStage: 3, imbalance: 1 });
});

test("the paper's example has 010, P6 and P2 in its second stage, and P1 in its fifth", () => {
  const placed = [[], [], [], [], []];
  const visit = ({ stage, children }, path) => {
    placed[stage].push(path);
    for (const [bit, child] of children?.entries() ?? []) visit(child, path + bit);
  };
  for (const [top, root] of mapSubtries(new BinaryTrie(JIANG_EXAMPLE), 2, 5, 'balanced').entries()) {
    visit(root, top.toString(2).padStart(2, '0'));
  }
  expect(placed[1]).toEqual(['000', '010', '011']);
  expect(placed[4]).toContain('001');
});

test.for(['balanced', 'level'])(
  'the example answers every address, mapped by %s, reading only its own nodes',
  async (mapping) => {
    const job = new LookupJob(JIANG_EXAMPLE, everyAddress(8), { engine, parameters: { stages: 5, mapping } });
    const { feed } = await expectRight(job);
    expect(feed.energy.ramByGroup.prefixRam.reads).toBe(256 * figuresOf(job.compiled).reads);
    expect(figuresOf(job.compiled).reads).toBe(2);
  },
);

test("subtries that the paper's quota would strand are placed", () => {
  const table = tableOf(8, [
    ['010011*', 'a'],
    ['0110100*', 'b'],
  ]);
  const parameters = { stages: 6, 'initial-stride': 2 };
  return expectRightEverywhere(new LookupJob(table, everyAddress(8).slice(64, 128), { engine, parameters }));
});

test('skipping evens out stages that one level a stage leaves lopsided', () => {
  const table = generateTable({ prefixes: 3000 });
  expect(figures(table, {}).imbalance).toBeLessThan(1.2);
  expect(figures(table, { mapping: 'level' }).imbalance).toBeGreaterThan(2);
});

test.for(['balanced', 'level'])('updates with %s mapping cost no stall', async (mapping) => {
  for (const seed of [1, 2, 3]) expect(modelUnderChurn(engine, { stages: 7, mapping }, seed)).toEqual([]);
  const job = updatingJob(engine, { stages: 9, mapping }, { width: 10, count: 30 });
  await expectRightEverywhere(job);
  const { feed } = await expectRight(job, { style: 'sync' });
  expect(feed.cycleTime.maxPs).toBe(feed.clockPeriodPs);
});

test('refuses a prefix that is too long for its stages', () => {
  const table = tableOf(32, [['10.0.0.1/32', 'a']]);
  expect(() => figures(table, { stages: 12 })).toThrow('cannot fit a prefix of 32 bits because 12 stages after');
  expect(() => figures(table, { 'initial-stride': 4 })).toThrow('set stages to 29 or more');
  expect(() => figures(JIANG_EXAMPLE, { 'initial-stride': 9 })).toThrow('an address has 8 bits');
});

test.for(['ring', 'camp'])('the rival %s is balanced, never deadlocks, and takes no updates', async (topology) => {
  expect(figures(generateTable({ prefixes: 1000 }), { topology, 'initial-stride': 14 }).imbalance).toBeLessThan(1.2);
  const table = randomTable(4, 30, 10);
  const addresses = generateTraffic(table, { count: 200 });
  const job = new LookupJob(table, addresses, { engine, parameters: { topology, stages: 6 } });
  await expectRightEverywhere(job, [1, 2]);
  await expectRight(job, { style: 'sync', backPressure: true }, { sinkDelayPs: 20000 });
  await expectRight(job, {}, { sinkDelayPs: 50000 });
  const { feed } = await expectRight(job, { style: 'sync' });
  if (topology === 'ring') expect(feed.cycleTime.meanPs / feed.clockPeriodPs).toBeCloseTo(2, 0);
  expect(() => updatingJob(engine, { topology })).toThrow('use topology=linear');
});
