import { expect, test } from 'vitest';
import { toNetlist } from '../../src/design/index.ts';
import { compileTable, LookupJob } from '../../src/lookup/index.ts';
import { generateUpdates, NO_ROUTE } from '../../src/routes/index.ts';
import { simulate } from '../../src/sim/index.ts';
import { nclsim } from '../outside.ts';
import { versionOne } from '../technology/version-1.ts';
import {
  AWKWARD_TABLES,
  conformance,
  edgeAddresses,
  expectRight,
  expectRightEverywhere,
  randomTable,
} from './conformance.ts';
import { expectTable11, largeTable, QUERY, route, TABLE_1_1 } from './sarbishei.ts';

const engine = 'tcam';

const GATES = { cells: 'gates' };

conformance(engine);

test.for([{}, { writable: true }, GATES, { ...GATES, writable: true }])('Table 1.1, %j', (parameters) =>
  expectTable11(engine, parameters),
);

test.for([{ partitions: 3 }, GATES])('%j under updates', (parameters) => {
  const table = randomTable(3, 16, 10);
  const updates = generateUpdates(table, { count: 8, seed: 3 });
  return expectRightEverywhere(new LookupJob(table, edgeAddresses(table, 30), { engine, parameters, updates }));
});

test('an array holds more than gates can, and a partition pays only for its own rows', async () => {
  const table = largeTable(28_000);
  const searchPj = async (partitions) => {
    const job = new LookupJob(table, edgeAddresses(table, 20), { engine, parameters: { partitions } });
    const { reads, energyPj } = (await expectRight(job, { style: 'sync' })).feed.energy.ramByGroup.tcam;
    expect(reads).toBe(job.addresses.length);
    return energyPj;
  };
  expect((await searchPj(1)) / (await searchPj(4))).toBeCloseTo(4, 2);
});

test('a technology file of version 1, which has no CAM, still runs it', () =>
  expectRight(new LookupJob(TABLE_1_1, [QUERY], { engine }), { technology: versionOne }));

test.for(['ncl', 'sync'])('static cells can be read back: %s', (style) => {
  const netlist = toNetlist(compileTable(TABLE_1_1, { engine, parameters: GATES }).design(), { style });
  const { outputs } = simulate(netlist).feed([{ address: QUERY, read: 1, row: 1 }]);
  expect(outputs).toEqual([{ hop: 5n, value: 0xc8677c00n, care: 0xffffff00n, inUse: 1n }]);
});

test('static cells cost area, and no energy in a search', async () => {
  const job = new LookupJob(TABLE_1_1, [QUERY], { engine, parameters: GATES });
  const areaOf = (other, parameters) =>
    new LookupJob(TABLE_1_1, [], { engine: other, parameters }).simulate({ technology: versionOne }).area().ramUm2;
  expect(areaOf(engine, GATES) - areaOf('ip-split')).toBeGreaterThan(4 * 21_000);
  const { ramByGroup } = (await expectRight(job)).feed.energy;
  expect(ramByGroup.cellRam?.energyPj ?? 0).toBe(0);
  expect(ramByGroup.hopRam.energyPj).toBeGreaterThan(0);
});

test('an update moves one row of each shorter length', () => {
  const added = route('1.2.3.0/25', 2);
  const updates = [
    added,
    { ...added, hop: 1 },
    { ...added, hop: 1 },
    { ...added, hop: NO_ROUTE },
    { ...added, hop: NO_ROUTE },
  ];
  const compiled = compileTable(TABLE_1_1, { engine, updates });
  const rows = updates.map((update) => compiled.update(update).map(({ fields }) => fields.row));
  expect(rows).toEqual([[5, 4, 3, 2, 1], [1], [], [1, 2, 3, 4, 5], []]);
});

test('an empty TCAM fills and empties', () => {
  const { routes, hops } = TABLE_1_1;
  const updates = [...routes, ...routes.map((held) => ({ ...held, hop: NO_ROUTE }))];
  const addresses = edgeAddresses(TABLE_1_1);
  return expectRightEverywhere(
    new LookupJob({ ...AWKWARD_TABLES.empty, hops }, [...addresses, ...addresses], { engine, updates }),
  );
});

test('IPv6 updates', () => {
  const table = randomTable(2, 5, 128);
  const updates = generateUpdates(table, { count: 6 });
  return expectRightEverywhere(
    new LookupJob(table, edgeAddresses({ ...table, routes: updates }, 12), { engine, updates }),
  );
});

test('an update for which no row was left is refused, and so is too large a circuit', () => {
  const full = compileTable(TABLE_1_1, { engine, parameters: { writable: true } });
  expect(() => full.update(route('1.0.0.0/8', 1))).toThrow('no room for it in the TCAM');
  expect(() => compileTable(largeTable(25_001), { engine, parameters: GATES }).design()).toThrow(
    'the limit is 600,000',
  );
});

test('the model level, which a refusal recommends, builds no circuit', () => {
  const { status, stderr } = nclsim([
    'lookup',
    '--engine',
    engine,
    '--param',
    'cells=gates',
    '--prefixes',
    '30000',
    '--level',
    'model',
  ]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
});
