import { expect, test } from 'vitest';
import { compileTable, LookupJob } from '../../src/lookup/index.ts';
import {
  AWKWARD_TABLES,
  conformance,
  edgeAddresses,
  expectRight,
  expectRightEverywhere,
  randomTable,
} from './conformance.ts';
import { expectTable11, figuresOf, largeTable, TABLE_1_1 } from './sarbishei.ts';

const engine = 'full-parallel-match';
const inRegisters = { engine, parameters: { cells: 'registers' } };

conformance(engine);

test.for(['constants', 'registers'])('Table 1.1 in %s', (cells) => expectTable11(engine, { cells }));

test('cells in registers', async () => {
  for (const table of [AWKWARD_TABLES.empty, randomTable(3, 12)]) {
    await expectRightEverywhere(new LookupJob(table, edgeAddresses(table, 30), inRegisters));
  }
});

test('with 8-bit next hops a cell has 46 bits', () => {
  const compiled = compileTable({ ...TABLE_1_1, hops: Array.from({ length: 255 }, String) }, inRegisters);
  expect([figuresOf(compiled).cellBits, compiled.memoryBits]).toEqual([46, 5 * 46]);
});

test('no comparators share a gate, though their first 18 bits agree', () => {
  const { logic } = compileTable(largeTable(64), { engine }).design();
  expect(logic.nodes.filter(({ block, operation }) => block === 'match' && operation === 'and')).toHaveLength(64 * 23);
});

test('every query takes three cycles, and one enters in each', async () => {
  const job = new LookupJob(TABLE_1_1, edgeAddresses(TABLE_1_1), { engine });
  const { latency, cycleTime, clockPeriodPs } = (await expectRight(job, { style: 'sync' })).feed;
  expect([latency.minPs, latency.maxPs, cycleTime.maxPs].map((ps) => ps / clockPeriodPs)).toEqual([3, 3, 1]);
});

test('a circuit that is too large is refused', () => {
  expect(() => compileTable(largeTable(25_001), { engine }).design()).toThrow(
    '600,024 wired inputs, and the limit is 600,000',
  );
  expect(() => compileTable(largeTable(6000), inRegisters).design()).toThrow(
    '234,000 bits in registers, and the limit is 200,000',
  );
});
