import { expect, test } from 'vitest';
import { toNcl } from '../../src/design/index.ts';
import { decompose } from '../../src/engines/ectrie/decompose.ts';
import { LookupJob, summarizeLookups } from '../../src/engines/index.ts';
import { findCell } from '../../src/netlist/library.ts';
import { pathOf } from '../../src/netlist/names.ts';
import { cellAt } from '../../src/netlist/netlist.ts';
import { generateTraffic, tableOf } from '../../src/routes/index.ts';
import { simulate } from '../../src/sim/index.ts';
import { conformance, edgeAddresses, expectRight, expectRightEverywhere, realTable } from './conformance.ts';

conformance('ectrie');
conformance('ectrie', { parameters: { 'null-column': true, entries: 3 } });

/** Table 3.2 of the thesis. */
const EXAMPLE = tableOf(
  12,
  Object.entries({
    P1: '11*',
    P2: '111*',
    P3: '11101*',
    P4: '0011110*',
    P5: '11110*',
    P7: '110101*',
    P8: '1110100010*',
    P9: '111011*',
    P10: '110111*',
    P17: '110001*',
    P18: '111010*',
    P19: '11101000*',
    P20: '111010001*',
    P21: '1001*',
    P22: '0011010*',
    P23: '1110111*',
  }).map(([hop, prefix]) => [prefix, hop]),
);
const everyAddress = Array.from({ length: 4096 }, (_, address) => BigInt(address));

test.for([
  ['P1', { msb: 1, leading: 2, active: '', lsb: 1, trailing: 0 }],
  ['P4', { msb: 0, leading: 2, active: '1111', lsb: 0, trailing: 1 }],
  ['P10', { msb: 1, leading: 2, active: '0', lsb: 1, trailing: 3 }],
  ['P19', { msb: 1, leading: 3, active: '01', lsb: 0, trailing: 3 }],
])('%s is cut as in the thesis', ([hop, parts]) => {
  const route = EXAMPLE.routes.find((each) => EXAMPLE.hops[each.hop] === hop);
  expect(decompose(route, 12)).toEqual(parts);
});

test("the thesis's example answers every address, and P17 for 110001010001", async () => {
  const { answers } = await expectRight(new LookupJob(EXAMPLE, everyAddress));
  expect(EXAMPLE.hops[answers[0b110001010001]]).toBe('P17');
});

test('long epsilon chains, under many seeds', async () => {
  const runs = [1, 2, 3, 4].flatMap((leading) =>
    [1, 2, 3, 4, 5].map((trailing) => `${'1'.repeat(leading)}010${'1'.repeat(trailing)}*`),
  );
  const table = tableOf(
    32,
    runs.map((prefix, i) => [prefix, `hop${i}`]),
  );
  const job = new LookupJob(table, edgeAddresses(table), { parameters: { entries: 1 } });
  expect(job.compiled.stages).toBe(3 + 20);
  await expectRightEverywhere(job, [1, 2, 3, 4, 5, 6, 7, 8]);
});

test('the real table has the known shape, and the Null column saves about 43% of the prefix RAM energy', async (context) => {
  const table = await realTable(context);
  const addresses = generateTraffic(table, { count: 300 });
  const summaries = [];
  for (const column of [false, true]) {
    const job = new LookupJob(table, addresses, { parameters: { 'null-column': column } });
    summaries.push(summarizeLookups(job, await expectRight(job)));
  }
  const [plain, withColumn] = summaries;
  expect(plain).toMatchObject({ nodes: 5914, stages: 24, figures: { prefixNodes: 2718 } });
  expect(plain.figures.accesses).toBeCloseTo(21, 0);
  expect(1 - withColumn.energyPj.prefixRam / plain.energyPj.prefixRam).toBeCloseTo(0.43, 1.5);
});

test('a wrong RAM word gives mismatches', async () => {
  const job = new LookupJob(EXAMPLE, edgeAddresses(EXAMPLE));
  const simulation = job.simulate();
  simulation.poke('stage0.prefixes', 1, 0n);
  expect((await job.run(simulation)).mismatches.length).toBeGreaterThan(0);
});

test('one wrong gate gives mismatches', async () => {
  const job = new LookupJob(EXAMPLE, edgeAddresses(EXAMPLE));
  const netlist = toNcl(job.design);
  const inMatch = (net) => pathOf(netlist, netlist.scopeOf[net]) === 'stage0.match';
  const gate = netlist.cellOf.findIndex((_, net) => cellAt(netlist, net)?.name === 'TH24COMP' && inMatch(net));
  const cells = [...netlist.cells, findCell('TH44')];
  const broken = { ...netlist, cells, cellOf: netlist.cellOf.with(gate, cells.length - 1) };
  const { mismatches, feed } = await job.run(simulate(broken));
  expect(mismatches.length).toBeGreaterThan(0);
  expect(feed.findings[0]).toMatchObject({ kind: 'deadlock', message: expect.stringContaining('stage') });
});
