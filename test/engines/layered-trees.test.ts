import { expect, test } from 'vitest';
import { LayeredTable } from '../../src/engines/layered-trees/host.ts';
import { leastOrder } from '../../src/engines/layered-trees/layers.ts';
import { liteKey } from '../../src/engines/layered-trees/node.ts';
import { PrefixBTree } from '../../src/engines/shared/prefix-b-tree.ts';
import { compileTable, LookupJob } from '../../src/lookup/index.ts';
import { applyUpdates, generateTable, generateUpdates, parsePrefix, tableOf } from '../../src/routes/index.ts';
import { conformance, edgeAddresses, expectRight, expectRightEverywhere, randomTable } from './conformance.ts';
import { figuresOf, modelUnderChurn, updatingJob } from './tries.ts';

const engine = 'layered-trees';

conformance(engine, { parameters: { order: 4, 'segment-bits': 4 }, realParameters: {}, lookups: 20 });

test('section 3.1: the lite key of 1011**', () => {
  expect(liteKey(parsePrefix('1011*', 6), { width: 6, segmentBits: 0, longest: 6 })).toBe(0b1011011n);
});

test('the least order is the least that keeps the height', () => {
  const heightOf = (keys, order) => {
    const tree = new PrefixBTree(order, 16);
    for (let key = 0; key < keys; key++) tree.insert({ address: BigInt(key), length: 16, hop: 0 }, order - 2);
    return tree.height;
  };
  for (const keys of [15, 39, 40, 84, 85, 1000]) {
    const order = leastOrder(keys, 3);
    expect([heightOf(keys, order), heightOf(keys, order - 1) > 3]).toEqual([3, true]);
  }
});

test('the controlled build fills nodes that an even split leaves half empty', () => {
  const table = generateTable({ prefixes: 3000 });
  const used = (controlled) =>
    figuresOf(compileTable(table, { engine, parameters: { controlled, 'segment-bits': 0 } })).utilisation;
  expect(used(true)).toBeGreaterThan(0.88);
  expect(used(false)).toBeLessThan(0.56);
});

test.for([false, true])('updates leave the layers that a fresh build has, with push %s', (push) => {
  const plan = { width: 8, segmentBits: 1, bands: [{ low: 2, high: 8 }], nodes: { order: 3 }, push, controlled: true };
  const inOrder = ({ keys, children }) =>
    [...keys, undefined].flatMap((key, i) => [...(children[i] ? inOrder(children[i]) : []), ...(key ? [key] : [])]);
  const layersOf = ({ groups }) => [0, 1].map((segment) => groups[0].treesOf(segment).map(({ root }) => inOrder(root)));
  const table = randomTable(3, 120, 8);
  const updates = generateUpdates(table, { count: 400 });
  const host = new LayeredTable(table, plan);
  for (const update of updates) host.apply(update);
  expect(layersOf(host)).toEqual(layersOf(new LayeredTable(applyUpdates(table, updates), plan)));
});

test('the push moves a prefix with one child, and drops one with two', () => {
  const table = tableOf(8, Object.entries({ '00*': 'a', '000*': 'b', '11*': 'c', '110*': 'd', '111*': 'e' }));
  const figures = (push) =>
    figuresOf(compileTable(table, { engine, parameters: { form: 'parallel', 'segment-bits': 0, push } }));
  expect(figures(false)).toMatchObject({ layer0Upto3: 3, layer1Upto3: 2, pipelines: 2 });
  expect(figures(true)).toMatchObject({ layer0Upto3: 4, pipelines: 1 });
});

test('the parallel form has 17 stages', () => {
  const table = randomTable(1, 24, 12);
  const parameters = { form: 'parallel', 'segment-bits': 1, split: 12 };
  const job = new LookupJob(table, edgeAddresses(table, 40), { engine, parameters });
  expect(compileTable(generateTable({ prefixes: 2000 }), { engine, parameters }).stages).toBe(17);
  return expectRightEverywhere(job);
});

test.for([
  { order: 3, 'segment-bits': 0 },
  { form: 'parallel', 'segment-bits': 1 },
  { form: 'parallel', 'segment-bits': 2, push: false, height: 2, controlled: false },
])('updates with %j', (parameters) => {
  expect(modelUnderChurn(engine, parameters, 1)).toEqual([]);
  return expectRightEverywhere(updatingJob(engine, parameters, { width: 8, prefixes: 14, count: 20 }));
});

test('unfenced writes pass among the lookups, which all come out', async () => {
  const job = (fenced) => updatingJob(engine, { order: 3, 'segment-bits': 1, fenced }, { width: 8 });
  const unfenced = job(false);
  const { feed, answers } = await unfenced.run(unfenced.simulate({ delays: 'adversarial' }));
  expect([feed.findings, answers.filter((answer) => answer < -1).length]).toEqual([[], 0]);
  expect(feed.received).toBeLessThan((await expectRight(job(true))).feed.received);
  expect(() => compileTable(tableOf(8, []), { engine, parameters: { form: 'parallel', fenced: false } })).toThrow(
    'takes them as write bubbles',
  );
});

conformance(engine, { parameters: { form: 'parallel', 'segment-bits': 2 }, lookups: 8, realLookups: 10 });
