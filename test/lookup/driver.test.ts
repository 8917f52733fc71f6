import { describe, expect, test } from 'vitest';
import { constant, design } from '../../src/design/index.ts';
import { lookupScript } from '../../src/lookup/bench-script.ts';
import { LookupJob, rigFor, summarizeLookups } from '../../src/lookup/index.ts';
import { expectRight } from '../engines/conformance.ts';

const WIDTH = 2;
const host = (address, hop) => ({ address: BigInt(address), length: WIDTH, hop });
const table = { width: WIDTH, routes: [0, 1, 2, 3].map((n) => host(n, n)), hops: ['a', 'b', 'c', 'd', 'e', 'f'] };
const addresses = Array.from({ length: 23 }, (_, i) => BigInt((i * 7) % 4));
const updates = [host(1, 4), host(2, 5), host(1, 0), host(3, 4)];

/** An engine that is one RAM, indexed by the address, inside the ports that `wire` gives it. */
const direct = (wire) => ({
  name: 'direct',
  parameters: {},
  maxWidth: WIDTH,
  takesUpdates: true,
  compile({ routes }) {
    const hops = routes.map(({ hop }) => hop);
    return {
      lookup: (address) => hops[address],
      figures: () => ({}),
      design: () => design('direct', (d) => wire(d, d.ram('hops', { shape: 3, contents: hops.map((hop) => hop + 1) }))),
      update({ address, hop }) {
        hops[address] = hop;
        return [{ fields: { write: 1, at: address, data: hop + 1 }, alone: true }];
      },
    };
  },
});

const withLanes = direct((d, ram) => {
  const input = d.input({ address: [WIDTH, WIDTH, WIDTH], enable: [1, 1, 1], write: 1, at: WIDTH, data: 3 });
  const replies = input.stage(({ address, enable, write, at, data }) => ({
    reads: address.map((word, lane) => ram.read(word, { when: enable[lane] })),
    written: ram.write(at, data, { when: write }),
  }));
  d.output(replies.map(({ reads }) => ({ hop: reads.map(({ word }) => word) })));
});

const withPorts = direct((d, ram) => {
  for (const port of [0, 1]) {
    const waiting = d.input({ address: WIDTH, tag: 4 }, `in${port}`).buffer(3 * port);
    const replies = waiting.stage(({ address, tag }) => ({ tag, read: ram.read(address) }));
    d.output(
      replies.map(({ tag, read }) => ({ tag, hop: read.word })),
      `out${port}`,
    );
  }
  const writes = d.input({ at: WIDTH, data: 3, tag: 4 }, 'loader');
  const written = writes.stage(({ at, data, tag }) => ({ tag, written: ram.write(at, data) }));
  d.output(written.map(({ tag }) => ({ tag, hop: constant(0, 3) })));
});

describe.for([
  ['lanes', withLanes, 3],
  ['ports', withPorts, 2],
])('several %s', ([, engine, perCycle]) => {
  test('updates stay in order with lookups', async () => {
    const job = new LookupJob(table, addresses, { engine, updates });
    await expectRight(job, { style: 'sync' });
    for (const seed of [1, 2, 3]) await expectRight(job, { delays: 'adversarial', seed }, { sourceDelayPs: 3000 });
    for (const style of ['ncl', 'sync']) {
      expect((await job.run((await rigFor(job, { level: 'module', style })).simulator)).mismatches).toEqual([]);
    }
  });

  test('the throughput counts them all', async () => {
    const job = new LookupJob(table, Array(12).fill(addresses).flat(), { engine });
    const { lookupsPerSecond, clockPeriodPs } = summarizeLookups(job, await expectRight(job, { style: 'sync' }));
    expect((lookupsPerSecond * clockPeriodPs) / 1e12).toBeCloseTo(perCycle, 1);
  });
});

test('a bench expects an answer in each lane, and 0 in an empty one', () => {
  const { tokens, expected } = lookupScript(new LookupJob(table, [3n, 2n, 1n, 0n], { engine: withLanes }));
  expect(tokens[1]).toMatchObject({ address_0: 0n, enable_0: 1, enable_1: 0 });
  expect(expected).toEqual([
    { hop_0: 4, hop_1: 3, hop_2: 2 },
    { hop_0: 1, hop_1: 0, hop_2: 0 },
  ]);
});

test("a caller's onOutput sees every token, and the answers are still read", async () => {
  const job = new LookupJob(table, [3n, 2n, 1n, 0n], { engine: withLanes });
  const seen = [];
  const { mismatches } = await job.run(job.simulate(), { onOutput: ({ hop_0 }) => seen.push(hop_0) });
  expect([seen, mismatches]).toEqual([[4n, 1n], []]);
});
