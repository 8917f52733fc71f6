import { describe, expect, test } from 'vitest';
import { FIXED_TREE, Forest } from '../../src/engines/clips/forest.ts';
import { InfixTables } from '../../src/engines/clips/infix-tables.ts';
import { compileTable, LookupJob } from '../../src/lookup/index.ts';
import { applyUpdates, generateUpdates, NO_ROUTE, parsePrefix, tableOf } from '../../src/routes/index.ts';
import { Random } from '../../src/support/random.ts';
import { conformance, expectRight, expectRightEverywhere, randomTable } from './conformance.ts';
import { everyAddress, figuresOf, modelUnderChurn, updatingJob } from './tries.ts';

const engine = 'clips';

conformance(engine, { parameters: { lanes: 1 }, realParameters: {}, lookups: 24 });

describe("the paper's example", () => {
  const PREFIXES = ['011*', '1001*', '1000011*', '10011*', '100*'];
  const exampleOf = (count) =>
    tableOf(
      8,
      PREFIXES.slice(0, count).map((prefix, i) => [prefix, `R${i + 1}`]),
    );
  /** "P,B m,r M" for each entry of each phase. */
  const printed = ({ tables, widths }) =>
    tables.map((entries, phase) =>
      [...entries.values()].map(({ parent, infix, users, hop, id }) => {
        const bits = infix.toString(2).padStart(widths[phase], '0');
        return `${parent},${bits} ${Number(users > 0)},${Number(hop !== NO_ROUTE)} ${id}`;
      }),
    );
  const FIGURE_3A = [
    ['0,1001 0,1 3', '0,1000 1,0 4'],
    ['0,01 1,0 1', '4,01 1,0 5'],
    ['1,1 0,1 2', '5,1 0,1 6'],
  ];

  test('Figures 3 and 4, and back again', () => {
    const tables = new InfixTables(exampleOf(3), 1);
    const announce = (i, hop = i) => tables.apply({ ...parsePrefix(PREFIXES[i], 8), hop });
    expect(printed(tables)).toEqual(FIGURE_3A);
    announce(3);
    expect(printed(tables)).toEqual([['0,1001 1,1 3', '0,1000 1,0 4'], FIGURE_3A[1], [...FIGURE_3A[2], '3,1 0,1 7']]);
    announce(4);
    expect(printed(tables)).toEqual([
      ['0,1001 1,1 3', '0,1000 1,1 4'],
      [...FIGURE_3A[1], '0,10 1,0 8'],
      [...FIGURE_3A[2], '3,1 0,1 7', '8,0 0,1 9'],
    ]);
    for (const i of [3, 4]) announce(i, NO_ROUTE);
    expect(printed(tables)).toEqual(FIGURE_3A);
  });

  test('its three phases answer every address, two in a cycle', async () => {
    const job = new LookupJob(exampleOf(5), everyAddress(8), { engine, parameters: { 'tail-bits': 1 } });
    expect(figuresOf(job.compiled)).toMatchObject({ phase1: 2, phase2: 3, phase3: 4, tailNodes: 0 });
    await expectRight(job, { delays: 'adversarial' });
    const { feed, answers } = await expectRight(job, { style: 'sync' });
    expect([feed.received, feed.cycleTime.maxPs]).toEqual([128, feed.clockPeriodPs]);
    // Only false-negative avoidance gives these their route.
    expect(answers.slice(0b1000_0000, 0b1001_0000).filter((hop) => hop === 4)).toHaveLength(14);
  });
});

test('updates leave the entries that a fresh build has', () => {
  const entriesOf = ({ tables }) =>
    tables.map((entries) =>
      [...entries.values()].map(({ address, length, users, hop }) => `${address}/${length} ${users} ${hop}`).sort(),
    );
  const table = randomTable(3, 60, 16);
  const updates = generateUpdates(table, { count: 300 });
  const tables = new InfixTables(table, 1);
  for (const update of updates) tables.apply(update);
  expect(entriesOf(tables)).toEqual(entriesOf(new InfixTables(applyUpdates(table, updates), 1)));
});

test('a 2-3 tree grows and shrinks, writing a few nodes in a stage at a time', () => {
  const random = new Random(1, 'tree');
  const forest = new Forest(new Map());
  const keys = random.shuffle(everyAddress(8));
  const held = new Set();
  const stages = [0, 1, 2, 3, 4, 5, 6].map((height) => forest.level(height));
  for (const key of [...keys, ...random.shuffle([...keys])]) {
    const isNew = !held.delete(key);
    if (isNew) held.add(key);
    forest.set(FIXED_TREE, key, isNew ? { key, marker: false, route: true, id: Number(key) } : undefined);
    expect(Math.max(...stages.map((ram) => ram.takeChanges().length))).toBeLessThanOrEqual(2);
    expect(
      keys.every((each) => forest.search(forest.rootOf(FIXED_TREE), each)?.key === (held.has(each) ? each : undefined)),
    ).toBe(true);
  }
  expect(stages.map((ram) => ram.blocksInUse - 1)).toEqual(stages.map(() => 0));
});

test('a row whose tree has all 2,048 keys shares the pipeline with a tree of one', () => {
  const routes = everyAddress(11).map((bits) => ({
    address: (80n << 24n) | (bits << 8n),
    length: 24,
    hop: Number(bits % 3n),
  }));
  const table = { width: 32, routes: [...routes, { address: 256n, length: 24, hop: 1 }], hops: ['a', 'b', 'c'] };
  const addresses = [256n, 512n, ...routes.filter((_, i) => i % 97 === 0).map(({ address }) => address)];
  const job = new LookupJob(table, addresses, { engine, parameters: { lanes: 1 } });
  expect(figuresOf(job.compiled)).toMatchObject({ phase1: 9, phase2: 2049, treeStages: 7 });
  return expectRightEverywhere(job);
});

test.for([
  [1, 7],
  [2, 8],
  [4, 32],
])('a tail of %i bits on %i-bit addresses, under updates in two lanes', ([bits, width]) => {
  const parameters = { 'tail-bits': bits };
  for (const seed of [1, 2]) expect(modelUnderChurn(engine, parameters, seed)).toEqual([]);
  return expectRightEverywhere(updatingJob(engine, parameters, { width, prefixes: 10, count: 20 }));
});

test('an update that was not announced finds no room', () => {
  const compiled = compileTable(tableOf(32, [['10.0.0.0/16', 'a']]), { engine });
  expect(() => compiled.update({ ...parsePrefix('10.0.1.0/24', 32), hop: 0 })).toThrow(
    'has no room for it in the trees',
  );
});
