import { expect, test } from 'vitest';
import { toNcl } from '../../src/design/index.ts';
import { decompose } from '../../src/engines/ectrie/decompose.ts';
import { Filter, hashHead, hashPrefix } from '../../src/engines/ectrie/filter.ts';
import { compileTable, LookupJob, rigFor, summarizeLookups } from '../../src/lookup/index.ts';
import { findCell } from '../../src/netlist/library.ts';
import { pathOf } from '../../src/netlist/names.ts';
import { cellAt } from '../../src/netlist/netlist.ts';
import {
  applyUpdates,
  generateTraffic,
  generateUpdates,
  NO_ROUTE,
  parsePrefix,
  tableOf,
} from '../../src/routes/index.ts';
import { simulate } from '../../src/sim/index.ts';
import {
  AWKWARD_TABLES,
  conformance,
  edgeAddresses,
  expectRight,
  expectRightEverywhere,
  randomTable,
  realTable,
} from './conformance.ts';

conformance('ectrie');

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

/** The thesis's CRC8, reflected. */
const crc8Step = (state, bit) => (state >> 1) ^ ((state ^ bit) & 1 ? 0x8c : 0);

test('the filter of Tables 3.4 and 3.5', () => {
  const crcs = EXAMPLE.routes.map((route) => hashPrefix(decompose(route, 12), 3, crc8Step, 0));
  // The thesis prints 170 for P10, and for P20 the CRC of a key with one zero too many.
  expect(Object.fromEntries(EXAMPLE.routes.map(({ hop }, i) => [EXAMPLE.hops[hop], crcs[i]]))).toEqual({
    ...{ P1: 109, P2: 43, P3: 83, P4: 134, P5: 95, P7: 144, P8: 151, P9: 83, P10: 112 },
    ...{ P17: 179, P18: 165, P19: 165, P20: 55, P21: 173, P22: 165, P23: 83 },
  });
  const filter = new Filter(6, 8);
  for (const crc of crcs) filter.count(crc, 1);
  expect(filter.indicesOf(109)).toEqual([27, 45]);
  let crc = hashHead(1, 2, 3, crc8Step, 0);
  const search = [0, 0, 0, 1].map((bit) => {
    crc = crc8Step(crc, bit);
    return [crc, filter.has(crc)];
  });
  expect(search).toEqual([
    [225, false],
    [252, false],
    [126, false],
    [179, true],
  ]);
});

const VARIANTS = {
  plain: {},
  column: { 'null-column': true },
  filters: { bloom: 'pipelined' },
  both: { bloom: 'pipelined', 'null-column': true },
  'filters of one bit a prefix': { bloom: 'pipelined', 'bloom-scale': 1, entries: 1 },
  'listed stages': { bloom: 'targeted', 'bloom-stages': '2,4-6' },
};

test.for(Object.keys(VARIANTS))('%s: both levels and styles read the RAMs that the model counts', async (variant) => {
  const job = new LookupJob(EXAMPLE, edgeAddresses(EXAMPLE), { parameters: VARIANTS[variant] });
  const { model, filters } = job.compiled;
  for (const options of ['gate', 'module'].flatMap((level) => ['ncl', 'sync'].map((style) => ({ level, style })))) {
    const { feed, mismatches } = await job.run((await rigFor(job, options)).simulator);
    expect([mismatches, feed.findings]).toEqual([[], []]);
    const reads = (ram) => model.stages.map((_, stage) => feed.energy.ramByMemory[`stage${stage}.${ram}`]?.reads);
    expect(reads('prefixes')).toEqual(model.stages.map(({ accesses }) => accesses));
    expect(reads('filter')).toEqual(model.stages.map(({ visits }, stage) => filters[stage] && 2 * visits));
  }
});

test('filters and the column under any delays: single runs, and IPv6 with updates', async () => {
  const parameters = { bloom: 'pipelined', 'null-column': true, entries: 3 };
  const runs = AWKWARD_TABLES['all ones and all zeros'];
  const table = tableOf(128, [
    ['8000::/1', 'a'],
    ['2001::/16', 'b'],
    ['2400::/12', 'c'],
    ['::1/128', 'd'],
  ]);
  const updates = [
    { ...table.routes[1], hop: NO_ROUTE },
    { ...parsePrefix('2a00::/9', 128), hop: 2 },
  ];
  await expectRightEverywhere(new LookupJob(runs, edgeAddresses(runs, 24), { parameters }));
  await expectRightEverywhere(
    new LookupJob(table, edgeAddresses({ ...table, routes: [...table.routes, ...updates] }), { parameters, updates }),
  );
});

test('RAMs that are stages of their own shorten the cycle, and keep answers and updates right', async () => {
  const table = randomTable(1, 12);
  const updates = generateUpdates(table, { count: 6 });
  const [usual, apart] = [false, true].map((isApart) => {
    const parameters = { 'ram-stage': isApart, 'null-column': true, bloom: 'pipelined' };
    return new LookupJob(table, edgeAddresses(table, 20), { parameters, updates });
  });
  await expectRightEverywhere(apart);
  const [before, after] = [await expectRight(usual), await expectRight(apart)].map(({ feed }) => feed.cycleTime.meanPs);
  expect(after).toBeLessThan(0.97 * before);
});

test.for(['monolithic', 'pipelined', 'targeted'])('a %s filter loses no prefix, 11* included', (bloom) => {
  expect(new LookupJob(EXAMPLE, everyAddress, { parameters: { bloom } }).runModel().mismatches).toEqual([]);
  for (const seed of [1, 2, 3, 4]) {
    const table = randomTable(seed, 80, seed % 2 ? 32 : 128);
    const updates = generateUpdates(table, { count: 200, seed });
    const addresses = edgeAddresses({ ...table, routes: [...table.routes, ...updates] }, 600);
    expect(new LookupJob(table, addresses, { parameters: { bloom }, updates }).runModel().mismatches).toEqual([]);
  }
});

test.for([
  [{ bloom: 'targeted', 'bloom-stages': '1-3' }, "root's chain"],
  [{ bloom: 'targeted', 'bloom-stages': '4-99' }, 'the last stage is 8'],
  [{ bloom: 'targeted', 'bloom-stages': '5-4' }, 'not a list of stages'],
  [{ bloom: 'targeted', 'bloom-stages': '' }, 'not a list of stages'],
  [{ bloom: 'pipelined', 'bloom-stages': '4' }, 'bloom is pipelined'],
  [{ bloom: 'pipelined', 'bloom-scale': 64 }, 'cannot set bloom-scale'],
  [{ bloom: 'monolithic' }, 'two RAM ports for every stage'],
])('%o is refused', ([parameters, words]) => {
  expect(() => compileTable(EXAMPLE, { parameters }).design()).toThrow(words);
});

test('filters on the real table: sizes, accesses spared, and stages picked for their saving', async (context) => {
  const table = await realTable(context);
  const addresses = generateTraffic(table, { count: 300 });
  const [monolithic, pipelined, targeted, plain] = ['monolithic', 'pipelined', 'targeted', 'none'].map(
    (bloom) => new LookupJob(table, addresses, { parameters: { bloom } }),
  );
  expect(monolithic.compiled.figures().filterBits.value).toBe(8 * 4096);
  const { filteredShare, falsePositives } = pipelined.compiled.figures();
  expect(filteredShare.value).toBeGreaterThan(0.7);
  // Two ideal indices into at least eight bits a key pass under 4.9% of strangers.
  expect(falsePositives.value).toBeLessThan(0.049 * 21);
  const ramPj = async (job) => (await expectRight(job, { style: 'sync' })).feed.energy.ramPj;
  const targetedPj = await ramPj(targeted);
  expect(targetedPj).toBeLessThan(await ramPj(plain));
  expect(targetedPj).toBeLessThanOrEqual(await ramPj(pipelined));
});

test('updates that lengthen chains, empty the table and change the default route', async () => {
  const routeTo = (prefix, hop) => ({ ...parsePrefix(prefix, 12), hop });
  const updates = [
    ...['1*', '0*', '110111111*', '1101111*', '*', '01011011011*'].map((prefix, hop) => routeTo(prefix, hop)),
    ...[...EXAMPLE.routes, routeTo('*'), routeTo('0101*')].map((route) => ({ ...route, hop: NO_ROUTE })),
    ...EXAMPLE.routes.slice(4, 9),
  ];
  const touched = edgeAddresses({ ...EXAMPLE, routes: updates }, 30);
  for (const parameters of [{}, { bloom: 'targeted', 'bloom-stages': '4,6-7', 'null-column': true }]) {
    const job = new LookupJob(EXAMPLE, [...touched, ...touched], { parameters, updates });
    await expectRightEverywhere(job, [1, 2]);
    expect((await job.run((await rigFor(job, { level: 'module' })).simulator)).mismatches).toEqual([]);
    const afterwards = new LookupJob(applyUpdates(EXAMPLE, updates), everyAddress).script.expected;
    expect(everyAddress.map((address) => job.compiled.lookup(address))).toEqual([...afterwards]);
  }
});

test('a new next hop is one write, and the same one again is none', () => {
  const update = { ...EXAMPLE.routes[5], hop: 0 };
  const compiled = compileTable(EXAMPLE, { parameters: { bloom: 'pipelined' }, updates: [update] });
  expect([compiled.update(update).length, compiled.update(update).length]).toEqual([1, 0]);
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
