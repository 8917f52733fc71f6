import { describe, expect, test } from 'vitest';
import { design, toNetlist } from '../../src/design/index.ts';
import { torusCircuit } from '../../src/engines/safil-torus/circuit.ts';
import { nextEnabled, Resolver, runMachine } from '../../src/engines/safil-torus/cycles.ts';
import { Format } from '../../src/engines/safil-torus/frame.ts';
import { compileTable, findEngine, LookupJob } from '../../src/lookup/index.ts';
import { generateUpdates, NO_ROUTE, parsePrefix, tableOf } from '../../src/routes/index.ts';
import { simulate } from '../../src/sim/index.ts';
import { conformance, edgeAddresses, expectRightEverywhere, randomTable } from './conformance.ts';

const engine = 'safil-torus';
const SMALL = { size: 2, slots: 1, 'resolver-fifos': false };

conformance(engine, { parameters: SMALL, lookups: 12, realLookups: 12 });

describe("the thesis's examples", () => {
  const format = new Format({ rest: 28, index: 13, hop: 5 }, 8, true);

  test('the formats have its widths', () => {
    expect(1 + format.bodyBits).toBe(49);
    expect(format.lookup.rest).toBe(30);
    expect(format.write).toEqual({ row: 3, index: 13, data: 32 });
    expect(compileTable(tableOf(32, [['1*', 'a']]), { engine, parameters: { size: 8, words: 8192 } }).memoryBits).toBe(
      64 * 8192 * (13 + 13 + 1 + 1),
    );
  });

  test.for(['ncl', 'sync'])('an element passes a frame on, before and after a write: %s', (style) => {
    const element = design('element', (d) => {
      const ram = d.ram('nodes', { shape: format.node, contents: [0n, 0x000800ebn], depth: 8192 });
      const read = d.input({ write: 1, body: 48 }).stage((frame) => ({ frame, node: format.access(ram, frame, 0) }));
      d.output(read.map(({ frame, node }) => format.step(frame, node, 0)));
    });
    const [east, south, write, forRow1] = [0x1eeeee7800040n, 0x40n, 0x1fffffffe0011n, 0x13n];
    const frames = [east, south, forRow1, write, east].map((frame) => ({ write: frame & 1n, body: frame >> 1n }));
    const ways = simulate(toNetlist(element, { style }))
      .feed(frames)
      .outputs.map((out) => (out.ends ? 'ends' : [out.goesEast, (out.frame_body << 1n) | out.frame_write]));
    expect(ways).toEqual([[1n, 0x1ddddcf0000ean], [0n, 0x6an], [0n, forRow1], 'ends', [1n, 0x1ddddcf07fffen]]);
  });

  test('a congested cycle halves the selectors, and a calm one adds one', () => {
    expect([nextEnabled(16, false, 16), nextEnabled(16, true, 16), nextEnabled(8, false, 16)]).toEqual([16, 8, 9]);
  });

  test('a resolver serves the wrapped frame, and then the others in turn', () => {
    const resolver = new Resolver(3);
    for (const [input, queue] of resolver.queues.entries()) queue.push(input, input);
    resolver.wrapped.push('wrapped');
    expect(Array.from({ length: 7 }, () => resolver.take())).toEqual(['wrapped', 0, 1, 2, 0, 1, 2]);
  });
});

describe('the cycle model', () => {
  const thesis = { size: 8, selectors: 16, width: 32, partitionBits: 4, fifoDepth: 64, threshold: 0.25 };
  const run = (addressOf, options) =>
    runMachine(
      { ...thesis, hasResolverFifos: true, ...options },
      Array.from({ length: 3000 }, (_, i) => ({ address: addressOf(Math.imul(i, 0x9e3779b1) >>> 0), visits: 8 })),
    );

  test('a lone lookup takes two cycles an element, after two to enter', () => {
    const alone = runMachine({ ...thesis, hasResolverFifos: true }, [{ address: 0x0a000000, visits: 7 }]);
    expect(alone.meanLatencyCycles).toBe(2 + 2 * 7);
  });

  test("one partition gets one element's rate, and even traffic several times that", () => {
    const hot = run((address) => address >>> 4, { hasResolverFifos: false });
    expect(hot.lookupsPerCycle).toBeGreaterThan(0.45);
    expect(hot.lookupsPerCycle).toBeLessThanOrEqual(0.5);
    expect(hot.droppedShare).toBe(0);
    expect(run((address) => address).lookupsPerCycle).toBeGreaterThan(1.5);
  });

  test('frames are dropped when the threshold leaves no room', () => {
    expect(run((address) => address >>> 4, { threshold: 0.99 }).droppedShare).toBeGreaterThan(0.1);
  });
});

describe('rings under load', () => {
  // Each of these circles one row or one column until its address runs out.
  const table = tableOf(10, [
    ['1111111111*', 'east'],
    ['0000000000*', 'south'],
  ]);
  const parameters = { ...SMALL, 'partition-bits': 1 };
  const circling = (address) => Array(24).fill(address);

  test('the credits keep a row and a column from filling', async () => {
    const job = new LookupJob(table, [...circling(1023n), ...circling(0n)], { engine, parameters });
    await expectRightEverywhere(job, [2, 3, 4, 6]);
  });

  test('a wider window gets longer wrap-around queues, and stays safe', async () => {
    const addresses = [...circling(1023n), ...circling(0n)];
    await expectRightEverywhere(
      new LookupJob(table, addresses, { engine, parameters: { ...parameters, window: 12 } }),
      [2],
    );
  });

  test('with more credits the row does deadlock', async () => {
    const generous = {
      ...findEngine(engine),
      compile(...given) {
        const compiled = findEngine(engine).compile(...given);
        return Object.assign(compiled, { design: () => torusCircuit({ ...compiled.plan(), credits: [12, 12] }) });
      },
    };
    const job = new LookupJob(table, circling(0n), { engine: generous, parameters });
    const { feed } = await job.run(job.simulate());
    expect(feed.findings.map(({ kind }) => kind)).toEqual(['deadlock']);
  });
});

test('an odd size with resolver queues, and updates', async () => {
  const table = randomTable(3, 15, 8);
  const updates = generateUpdates(table, { count: 8, seed: 3 });
  const parameters = { size: 3, selectors: 3, slots: 1, 'partition-bits': 2 };
  await expectRightEverywhere(new LookupJob(table, edgeAddresses(table, 20), { engine, parameters, updates }), [2]);
});

test('answers overtake one another, and two leave in one cycle', async () => {
  const table = tableOf(8, [['00001111*', 'deep']]);
  const job = new LookupJob(table, [15n, 32n, 16n, 48n, 32n, 16n], { engine, parameters: SMALL });
  const simulation = job.simulate({ style: 'sync' });
  const left = [];
  simulation.on('token', ({ direction, token, timePs }) => direction === 'out' && left.push({ ...token, timePs }));
  expect((await job.run(simulation)).mismatches).toEqual([]);
  expect(left.at(-1).hop).toBe(1n);
  expect(new Set(left.map(({ timePs }) => timePs)).size).toBeLessThan(left.length);
});

test('new nodes are written first and among lookups, and a withdrawal frees them', () => {
  const table = tableOf(32, [['10.0.0.0/8', 'a']]);
  const route = { ...parsePrefix('10.32.0.0/11', 32), hop: 0 };
  const compiled = compileTable(table, { engine, updates: [route] });
  for (let round = 0; round < 3; round++) {
    expect(compiled.update(route).map(({ alone }) => alone)).toEqual([false, false, false, true]);
    expect(compiled.update({ ...route, hop: NO_ROUTE }).map(({ alone }) => alone)).toEqual([true]);
  }
});

test('refusals name the limit', () => {
  const build = (parameters) => () => compileTable(randomTable(1, 40), { engine, parameters }).design();
  expect(build({ words: 4 })).toThrow(/an element needs \d+ words and has 4/);
  expect(build({ size: 8, selectors: 16, slots: 1024 })).toThrow('cannot build 384 queues of 1024 frames');
  expect(build({ ...SMALL, selectors: 6, window: 5 })).toThrow('6 selectors with a window of 5 lookups');
  expect(build({ size: 16, window: 4096 })).toThrow('queues for a window of 4096 frames');
});
