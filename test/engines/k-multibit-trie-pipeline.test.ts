import { describe, expect, test } from 'vitest';
import { toNcl } from '../../src/design/index.ts';
import { entriesByStage, identicalSizes } from '../../src/engines/k-multibit-trie-pipeline/layout.ts';
import { levelAt, scheduleOf } from '../../src/engines/k-multibit-trie-pipeline/schedule.ts';
import { MultibitTrie } from '../../src/engines/k-multibit-trie-pipeline/trie.ts';
import { compileTable, LookupJob } from '../../src/lookup/index.ts';
import { applyUpdates, generateTraffic, Oracle, parsePrefix, tableOf } from '../../src/routes/index.ts';
import { range } from '../../src/support/lists.ts';
import { conformance, edgeAddresses, expectRight, expectRightEverywhere, randomTable } from './conformance.ts';
import { figuresOf, modelUnderChurn, updatingJob } from './tries.ts';

const engine = 'k-multibit-trie-pipeline';
const compile = (table, parameters, updates) => compileTable(table, { engine, parameters, updates });

conformance(engine);
conformance(engine, { parameters: { fold: 'mirror', reuse: 4, stride: 8 }, lookups: 12, realLookups: 12 });

/** A table whose trie has the entries of mae-east at every depth: the column k = 1 of the paper's Table 1. */
function likeMaeEast() {
  const entries = [
    2, 4, 8, 12, 20, 38, 54, 98, 166, 298, 536, 978, 1648, 2676, 4032, 5704, 5576, 7440, 9316, 9478, 10776, 12414,
    13394, 14100, 36, 20, 18, 22, 10, 4, 2, 2,
  ];
  const routes = [];
  let candidates = [0];
  for (const [depth, count] of entries.entries()) {
    const branches = candidates.slice(0, count / 2);
    for (const bits of branches) routes.push({ address: BigInt(bits * 2 ** (32 - depth)), length: depth + 1, hop: 0 });
    candidates = branches.flatMap((bits) => [2 * bits, 2 * bits + 1]);
  }
  return { width: 32, routes, hops: ['a'] };
}

describe("the paper's tables", () => {
  const table = likeMaeEast();
  const tries = { 2: new MultibitTrie(table, 2), 4: new MultibitTrie(table, 4) };

  test.for([
    [2, 91188, 26788],
    [3, 118032, 49656],
    [8, 739840, 713728],
  ])('Table 1: a stride of %i takes %i entries, %i in one stage', ([stride, entries, fullestStage]) => {
    expect(figuresOf(compile(table, { stride }))).toMatchObject({ entries, fullestStage });
  });

  test.for([
    ['none', 1, '01234567', [0, 1, 2, 3, 4, 5, 6, 7], [16, 160, 1328, 13184, 44608, 86208, 288, 80], 26788],
    ['mirror', 2, '01233210', [0, 2, 4, 6], [96, 448, 87536, 57792], 27120],
    ['mirror', 4, '01100110', [0, 2], [57888, 87984], 27300],
    ['serial', 2, '00112233', [0, 2, 4, 6], [176, 14512, 130816, 368], 48340],
    ['serial', 4, '00001111', [0, 4], [14688, 131184], 78124],
    ['loops', 2, '01230123', [0, 1, 2, 3], [44624, 86368, 1616, 13264], 26896],
    ['loops', 4, '01010101', [0, 1], [46240, 99632], 34964],
  ])('Tables 2 to 8: %s with a reuse of %i', ([fold, reuse, stages, starts, entries, fullestAtStride2]) => {
    const schedule = scheduleOf(fold, 8 / reuse, reuse);
    expect([schedule.stageOf.join(''), schedule.starts]).toEqual([stages, starts]);
    expect(entriesByStage(tries[4], schedule)).toEqual(entries);
    expect(Math.max(...entriesByStage(tries[2], scheduleOf(fold, 16 / reuse, reuse)))).toBe(fullestAtStride2);
  });

  test('298,320 entries in a stage need m = 15', () => {
    expect(identicalSizes([16, 298320], 4, 8, 0)).toEqual(new Array(2).fill({ depth: 2 ** 19, valueBits: 15 }));
  });
});

const FORMS = ['serial', 'loops', 'mirror'].flatMap((fold) => [2, 4].map((reuse) => ({ fold, reuse })));

test.for(FORMS)('%o keeps every stage busy, and lookups apart', ({ fold, reuse }) => {
  for (const stages of [1, 2, 3, 4, 8, 11]) {
    const schedule = scheduleOf(fold, stages, reuse);
    const period = stages * reuse;
    for (const start of schedule.starts) {
      const met = schedule.stageOf.map((stage, level) => levelAt(schedule, stage, (start + level) % period));
      expect(met).toEqual(range(period));
    }
    expect(new Set(schedule.starts).size).toBe(stages);
  }
});

test.for(FORMS)('%o shares RAMs, and starts one lookup in `reuse` cycles', async (form) => {
  const table = randomTable(2, 20, 16);
  const job = new LookupJob(table, generateTraffic(table, { count: 100 }), {
    engine,
    parameters: { ...form, stride: 2 },
  });
  expect(job.design.links.flatMap(({ accesses }) => accesses)).toHaveLength(8 / form.reuse);
  const { feed } = await expectRight(job, { style: 'sync' });
  expect(feed.cycleTime.meanPs / feed.clockPeriodPs).toBeCloseTo(form.reuse, 0);
  await expectRight(job, { delays: 'adversarial' }, {});
});

test('a folded circuit answers lookups that come one at a time', async () => {
  const job = updatingJob(engine, { fold: 'loops', stride: 3 }, { width: 14, count: 6 });
  for (const style of ['ncl', 'sync']) await expectRight(job, { style, delays: 'normal' }, { maxInFlight: 1 });
});

test.for([{ stride: 1 }, { stride: 5 }, { identical: true }, { 'pointer-bits': 7, fold: 'serial' }])(
  'variant %o',
  (parameters) => expectRightEverywhere(updatingJob(engine, parameters, { width: 12, count: 6 })),
);

test('the model follows every update', () => {
  for (const stride of [1, 3, 4]) expect(modelUnderChurn(engine, { stride }, stride)).toEqual([]);
});

test('a reconfigurable circuit folds as the table grows, with the same gates', async () => {
  const parameters = { 'stage-entries': 70, fold: 'serial' };
  const jobs = [2, 8, 9].map((prefixes) => {
    const routes = range(prefixes).map((i) => ({ address: BigInt((i * 40503) % 65536), length: 16, hop: i % 3 }));
    const table = { width: 16, routes, hops: ['a', 'b', 'c'] };
    return new LookupJob(table, edgeAddresses(table, 10), { engine, parameters });
  });
  expect(jobs.map(({ compiled }) => figuresOf(compiled))).toMatchObject([
    { stride: 4, reuse: 1 },
    { stride: 2, reuse: 2 },
    { stride: 1, reuse: 4 },
  ]);
  const [first, ...others] = jobs.map(({ design }) => toNcl(design));
  for (const netlist of others) expect(netlist.pins.join()).toBe(first.pins.join());
  for (const job of jobs) await expectRightEverywhere(job);
});

describe('updates', () => {
  test('a short prefix over many long ones takes more bubbles than 2^k', () => {
    const table = tableOf(
      32,
      range(16).map((i) => [`10.${16 * i}.0.0/16`, `hop${i % 2}`]),
    );
    const update = { ...parsePrefix('10.0.0.0/8', 32), hop: 0 };
    expect(compile(table, {}, [update]).update(update)).toHaveLength(240);
  });

  test('a bubble costs one cycle', async () => {
    const { feed } = await expectRight(updatingJob(engine, {}), { style: 'sync' });
    expect(feed.cycleTime.maxPs).toBe(feed.clockPeriodPs);
  });

  test.for(['none', 'loops'])('through second ports, behind a fence, with fold %s', (fold) =>
    expectRightEverywhere(updatingJob(engine, { fold, 'write-path': 'dual-port' }, { width: 16 })),
  );

  test('with no fence, lookups lose no cycle, and get the answer of some version of the table', async () => {
    const job = updatingJob(engine, { 'write-path': 'dual-port-unfenced' }, { width: 16 });
    const { answers, mismatches, feed } = await job.run(job.simulate({ style: 'sync' }));
    expect(feed.cycleTime.maxPs).toBeLessThanOrEqual(feed.clockPeriodPs);
    expect(mismatches).not.toEqual([]);
    const { updates } = job.options;
    const versions = range(updates.length + 1).map(
      (count) => new Oracle(applyUpdates(job.table, updates.slice(0, count))),
    );
    for (const [i, address] of job.addresses.entries()) {
      expect(versions.map((oracle) => oracle.lookup(address))).toContain(answers[i]);
    }
  });

  test('one that was not announced finds no room', () => {
    const compiled = compile(tableOf(32, [['0.0.0.0/1', 'a']]));
    expect(() => compiled.update({ address: 5n, length: 32, hop: 0 })).toThrow('has no room for it in level1');
  });
});

test.for([
  [{ 'pointer-bits': 4, stride: 1 }, 'because the fullest stage has'],
  [{ 'stage-entries': 16 }, 'no form gets by with 16 entries in a stage; set stage-entries to'],
  [{ 'stage-entries': 16, stride: 6 }, 'a stride of 6 cannot be halved twice'],
  [{ 'stage-entries': 16, 'pointer-bits': 8 }, 'cannot set both'],
  [{ stride: 16 }, '33554432 is the most; give a smaller stride'],
])('refuses %o', ([parameters, message]) => {
  const routes = range(600).map((i) => ({ address: BigInt(i) << 16n, length: 24, hop: 0 }));
  expect(() => compile({ width: 32, routes, hops: ['a'] }, parameters)).toThrow(message);
});
