import { expect, test } from 'vitest';
import { randomKeys } from '../../src/circuits/igu/index.ts';
import { LookupJob } from '../../src/lookup/index.ts';
import { generateTraffic, generateUpdates } from '../../src/routes/index.ts';
import { defaultTechnology } from '../../src/sim/index.ts';
import { expectRight, expectRightEverywhere, randomTable } from './conformance.ts';
import { updatingJob } from './tries.ts';

const CHIPS = defaultTechnology().offChip;

/** The clocked circuit's period, and the cycles that the other chip adds to its latency and to its stages. */
async function costOf(table, engine, parameters, kind, updates = []) {
  const addresses = generateTraffic(table, { count: 12 });
  const runAt = async (place) => {
    const job = new LookupJob(table, addresses, {
      engine,
      updates,
      parameters: { ...parameters, 'external-memory': place },
    });
    const { clockPeriodPs, latency, cycleTime } = (await expectRight(job, { style: 'sync' })).feed;
    expect(cycleTime.maxPs).toBe(clockPeriodPs);
    return { clockPeriodPs, cycles: Math.round(latency.maxPs / clockPeriodPs), stages: job.compiled.stages };
  };
  const [on, off] = [await runAt('on-chip'), await runAt(kind)];
  expect(off.stages - on.stages).toBe(off.cycles - on.cycles);
  return { periodPs: off.clockPeriodPs, addedCycles: off.cycles - on.cycles };
}

test.for([
  ['clips', { 'tail-bits': 2 }],
  ['bst-length-groups', { 'direct-bits': 3, 'external-stages': 2 }],
  ['dpp-partitioned-trees', { tree: '2-3', bands: 2, 'external-stages': 2, 'bubble-ids': 0 }],
  ['pfl', { stride: 4 }],
])('%s keeps lookups and updates in order through off-chip SRAM', ([engine, parameters]) =>
  expectRightEverywhere(
    updatingJob(engine, { ...parameters, 'external-memory': 'sram' }, { width: 8, prefixes: 10, count: 8 }),
  ),
);

test('two lanes share the bandwidth of an SRAM, and each external stage takes two more cycles', async () => {
  const table = randomTable(1, 30, 8);
  const parameters = { bands: 2, 'external-stages': 2 };
  const { periodPs, addedCycles } = await costOf(table, 'dpp-partitioned-trees', parameters, 'sram');
  expect(periodPs / (2 * CHIPS.sram.intervalPs)).toBeCloseTo(1, 2);
  expect(addedCycles).toBe(4);
});

test('a DRAM sets the period and adds no stage', async () => {
  const { periodPs, addedCycles } = await costOf(randomTable(1, 10, 8), 'pfl', { stride: 4 }, 'dram');
  expect(periodPs / CHIPS.dram.intervalPs).toBeCloseTo(1, 2);
  expect(addedCycles).toBe(0);
});

test("parallel-igu's units on the chip wait for the one off it, and updates stall nothing", async () => {
  const routesOf = (count, length) =>
    randomKeys(count, length, 1).map((key, i) => ({ address: key << BigInt(16 - length), length, hop: i % 2 }));
  const table = { width: 16, routes: [...routesOf(5, 4), ...routesOf(2000, 16)], hops: ['a', 'b'] };
  const updates = generateUpdates(table, { count: 4 });
  const { addedCycles } = await costOf(table, 'parallel-igu', { 'merge-blocks': 2, lanes: 1 }, 'sram', updates);
  expect(addedCycles).toBe(4);
});
