import { describe, expect, test } from 'vitest';
import { toNetlist } from '../../src/design/index.ts';
import { Image } from '../../src/engines/st-nse-crossbar-trie/image.ts';
import { compileLogicalTables } from '../../src/engines/st-nse-crossbar-trie/index.ts';
import { COMMANDS } from '../../src/engines/st-nse-crossbar-trie/slot.ts';
import { compileTable, LookupJob } from '../../src/lookup/index.ts';
import { generateTable, generateUpdates, NO_ROUTE, Oracle, parsePrefix, tableOf } from '../../src/routes/index.ts';
import { simulate } from '../../src/sim/index.ts';
import { conformance, edgeAddresses, expectRight, expectRightEverywhere, randomTable } from './conformance.ts';

const engine = 'st-nse-crossbar-trie';

conformance(engine, { parameters: { clocks: 2 }, lookups: 6, realLookups: 12 });

const PREFIXES = '0000001 0000000000 01101100 0110110100 0110110101 11001 111101000 11110101 11110101110 01100 011011 ';
const example = tableOf(
  11,
  PREFIXES.split(' ').map((bits, i) => [`${bits}*`, `P${i + 1}`]),
);
const PLAIN = { 'node-types': 'plain' };
const route = (bits, hop, width = 11) => ({ ...parsePrefix(`${bits}*`, width), hop });

describe("the paper's example", () => {
  const compiled = compileTable(example, { engine, parameters: PLAIN });
  const { image } = compiled.firmware;
  const shown = ({ vector }, bits) => [...vector.toString(2).padStart(bits, '0')].reverse().join('');

  test('its nodes', () => {
    const root = image.children(image.roots[0]);
    expect(shown(root, 16)).toBe('1000001000001001');
    expect(shown(image.prefixes(root.base + 1), 15)).toBe('010000100000000');
    expect(shown(image.children(root.base + 1), 16)).toBe('0000000000001100');
    expect(compiled.nodes).toBe(1 + 4 + 5);
  });

  test('its searches, in four clocks a bank', async () => {
    const job = new LookupJob(example, [0b11110101110n, 0b01101101010n], { engine });
    await expectRightEverywhere(job);
    expect([...job.script.modelAnswers].map((hop) => example.hops[hop])).toEqual(['P9', 'P5']);
    expect(job.compiled.stages).toBe(3 * 4);
  });
});

describe('the ring of beats', () => {
  const addresses = Array.from({ length: 60 }, (_, i) => BigInt((i * 613) % 2048));

  test.for([2, 3, 4])('takes a search in every cycle, with %i clocks a bank', async (clocks) => {
    const job = new LookupJob(example, addresses, { engine, parameters: { clocks } });
    const { feed } = await expectRight(job, { style: 'sync' });
    expect(feed.cycleTime.p90Ps).toBe(feed.clockPeriodPs);
    expect(feed.latency.minPs / feed.clockPeriodPs).toBe(3 * clocks + 5);
  });

  test('in NCL, no empty beat comes between searches that are waiting', async () => {
    const job = new LookupJob(example, addresses, { engine });
    const beatsOf = async (count) => {
      const simulation = job.simulate();
      const net = simulation.netlist.channels.find(({ name }) => name === 'memory').request;
      const { mismatches } = await new LookupJob(example, addresses.slice(0, count), { engine }).run(simulation);
      expect(mismatches).toEqual([]);
      return simulation.kernel.transitionCounts()[net] / 2;
    };
    expect((await beatsOf(60)) - (await beatsOf(20))).toBe(40);
  });

  test('a queue of results lets searches go on while the reader waits', () => {
    const takenWith = (queue) => {
      const netlist = toNetlist(compileTable(example, { engine, parameters: { clocks: 2, queue } }).design());
      return simulate(netlist).feed(
        addresses.map((address) => ({ address })),
        { expect: 1 },
      ).sent;
    };
    expect(takenWith(8) - takenWith(0)).toBe(8);
  });

  test('a lone search comes out', async () => {
    const job = new LookupJob(example, addresses.slice(0, 4), { engine, parameters: { clocks: 3 } });
    for (const style of ['ncl', 'sync']) await expectRight(job, { style }, { maxInFlight: 1 });
  });
});

test('a block that one bank gives up serves another', async () => {
  const table = tableOf(12, [['00000000*', 'deep']]);
  const wide = Array.from({ length: 16 }, (_, i) => route(i.toString(2).padStart(4, '0'), 0, 12));
  const updates = [
    route('00000000', NO_ROUTE, 12),
    ...wide,
    ...wide.slice(0, 3).map((one) => ({ ...one, hop: NO_ROUTE })),
  ];
  const job = new LookupJob(table, edgeAddresses({ ...table, routes: updates }, 10), {
    engine,
    parameters: { ...PLAIN, clocks: 2, blocks: 3 },
    updates,
  });
  expect(compileTable(table, { engine, parameters: PLAIN }).firmware.image.words.owner).toEqual([0, 1, 2]);
  expect(job.compiled.firmware.image.words.owner).toEqual([0, 1, 1]);
  await expectRight(job, { style: 'sync' });
  await expectRight(job, { delays: 'normal' });
});

test('index-only mode keeps next hops in the pool', () => {
  const table = randomTable(2, 14, 8);
  const updates = generateUpdates(table, { count: 5, seed: 2 });
  const parameters = { clocks: 2, 'index-only': true, parents: 'scan' };
  const job = new LookupJob(table, edgeAddresses({ ...table, routes: updates }, 12), { engine, parameters, updates });
  expect(job.compiled.firmware.image.words.hop).toEqual([]);
  return expectRightEverywhere(job);
});

test.for(['ncl', 'sync'])('logical tables, exact matches and results by context: %s', (style) => {
  const tables = [example, tableOf(11, [['0110*', 'other']]), tableOf(11, [])];
  const compiled = compileLogicalTables(tables, { clocks: 2, exact: true, contexts: 4 });
  const address = 0b01101101010n;
  const search = { address, table: 0, command: COMMANDS.search, exact: 0, length: 0, context: 0 };
  const commands = [
    { context: 1 },
    { context: 2, table: 1 },
    { table: 2 },
    { table: 3 },
    { exact: 1, length: 6, context: 3 },
    { exact: 1, length: 7 },
    ...[3, 1, 2].map((context) => ({ command: COMMANDS.result, context })),
  ];
  const { outputs } = simulate(toNetlist(compiled.design(), { style })).feed(
    commands.map((c) => ({ ...search, ...c })),
  );
  expect(outputs.map(({ hop }) => Number(hop))).toEqual([5, 1, 0, 0, 11, 0, 11, 5, 1]);
  const queries = [{ table: 1 }, { table: 3 }, { exactLength: 6 }, { exactLength: 7 }];
  expect(queries.map((query) => compiled.lookup(address, query))).toEqual([0, NO_ROUTE, 10, NO_ROUTE]);
});

describe.for([{ parents: 'pointers' }, { parents: 'scan' }, { 'index-only': true }, PLAIN])(
  'the firmware, %o',
  (variant) => {
    const table = randomTable(7, 150, 20);
    const updates = generateUpdates(table, { count: 150, seed: 7 });
    const compile = () => compileTable(table, { engine, parameters: { ...variant, 'block-entries': 64 }, updates });

    test('leaves every search right after every write', () => {
      const { firmware } = compile();
      const shadow = Object.assign(new Image(), structuredClone(firmware.image));
      const oracle = new Oracle(table);
      const addresses = edgeAddresses({ ...table, routes: [...table.routes, ...updates] }, 40);
      const answers = (lookup) => addresses.map(lookup).join();
      for (const update of updates) {
        const before = answers((address) => oracle.lookup(address));
        oracle.apply(update);
        const allowed = [before, answers((address) => oracle.lookup(address))];
        for (const write of firmware.apply(update)) {
          shadow.write(write);
          expect(allowed).toContain(answers((address) => shadow.search(address).hop));
        }
        expect(answers((address) => shadow.search(address).hop)).toBe(allowed[1]);
      }
    });

    test('leaves no hole, and gives everything back', () => {
      const { firmware } = compile();
      for (const update of updates) firmware.apply(update);
      const segments = [...firmware.nextHops.segments.values()];
      expect(segments.reduce((sum, { used }) => sum + used, 0)).toBe(firmware.nextHops.entriesInUse);
      for (const prefix of [...table.routes, ...updates]) firmware.apply({ ...prefix, hop: NO_ROUTE });
      expect([firmware.nextHops.entriesInUse, firmware.nextHops.segmentsInUse]).toEqual([0, 0]);
      if (!variant['index-only']) expect([firmware.pool.nodesInUse, firmware.pool.blocksInUse]).toEqual([1, 1]);
    });
  },
);

test('a scan for parents costs a slot for each entry of the block', () => {
  const table = generateTable({ prefixes: 400 });
  const updates = table.routes.slice(0, 20).map((prefix) => ({ ...prefix, hop: NO_ROUTE }));
  const [pointers, scan] = ['pointers', 'scan'].map((parents) => {
    const compiled = compileTable(table, { engine, parameters: { parents, 'block-entries': 4096 }, updates });
    for (const update of updates) compiled.update(update);
    return compiled.figures().mostSlots.value;
  });
  expect(pointers).toBeLessThan(300);
  expect(scan).toBeGreaterThan(4096);
});

describe('packed and path-compressed words', () => {
  const nodesOf = (prefixes, parameters) => {
    const table = tableOf(
      32,
      prefixes.map((prefix) => [prefix, 'a']),
    );
    return compileTable(table, { engine, parameters }).nodes;
  };

  test('sixteen /24s take no node of their own, and a lone prefix none for its last 16 bits', () => {
    const slash24s = Array.from({ length: 16 }, (_, i) => `10.0.${i}.0/24`);
    expect([nodesOf(slash24s, PLAIN), nodesOf(slash24s)]).toEqual([6 + 16, 6]);
    expect([15, 16, 17, 32].map((length) => nodesOf([`10.0.0.0/${length}`]))).toEqual([1, 1, 2, 5]);
  });

  test.for(['ncl', 'sync'])('an exact match knows the length of a path: %s', (style) => {
    const tables = [4, 9, 16].map((length) => tableOf(16, [[`${'1011001110001111'.slice(0, length)}*`, 'a']]));
    const compiled = compileLogicalTables(tables, { clocks: 2, exact: true });
    const queries = tables.flatMap((_, table) => [4, 8, 9, 10, 15, 16].map((length) => ({ table, length })));
    const { outputs } = simulate(toNetlist(compiled.design(), { style })).feed(
      queries.map((query) => ({ address: 0b1011001110001111n, exact: 1, ...query })),
    );
    expect(outputs.map(({ hop }) => hop).join('')).toBe('100000' + '001000' + '000001');
  });
});

test.for(['ncl', 'sync'])("the circuit's scan finds the parents that the firmware then repoints: %s", (style) => {
  const table = tableOf(
    12,
    ['00001', '0001', '00010000', '00100', '0011011011'].map((bits) => [`${bits}*`, bits]),
  );
  const update = route('00001', NO_ROUTE, 12);
  const parameters = { clocks: 2, parents: 'scan', 'block-entries': 64 };
  const compiled = compileTable(table, { engine, parameters, updates: [update] });
  const simulation = simulate(toNetlist(compiled.design(), { style }));
  const tokens = compiled.update(update).map(({ fields }) => ({ address: 0, ...fields }));
  const { outputs } = simulation.feed(tokens);
  const firstScan = tokens.findIndex(({ command }) => command === COMMANDS.scan);
  const found = tokens.flatMap(({ command, at, data }, i) =>
    command === COMMANDS.scan && outputs[i].hop && compiled.firmware.pool.isAllocated(at)
      ? `${data & 1n ? COMMANDS.end : COMMANDS.child} ${at}`
      : [],
  );
  const repointed = tokens.slice(firstScan + 64).filter(({ command }) => command !== COMMANDS.hop);
  expect(found).toHaveLength(4);
  expect(found).toEqual(repointed.map(({ command, at }) => `${command} ${at}`));
});

test('next hops on another chip', async () => {
  const updates = [route('0110', 3), route('11001', NO_ROUTE)];
  const parameters = { clocks: 2, 'external-memory': 'sram' };
  const job = new LookupJob(example, edgeAddresses(example, 6), { engine, parameters, updates });
  await expectRight(job);
  expect((await expectRight(job, { style: 'sync' })).feed.clockPeriodPs).toBeGreaterThan(3600);
});

test('refusals name the limit', () => {
  const build = (parameters) => () =>
    compileTable(example, { engine, parameters: { ...PLAIN, ...parameters } }).design();
  expect(build({ banks: 2 })).toThrow('it needs 3 banks and there are 2');
  expect(build({ blocks: 2 })).toThrow('it needs 3 blocks and there are 2');
  expect(build({ 'next-hops': 64 })).toThrow('it needs 192 next-hop entries and there are 64');
  expect(build({ blocks: 2000 })).toThrow('cannot build a crossbar of 3 banks by 2000 blocks');
  expect(() => compileLogicalTables(Array(4097).fill(example))).toThrow('cannot hold 4097 logical tables');
  expect(() => compileLogicalTables([example, tableOf(32, [])])).toThrow('differ in width');
});
