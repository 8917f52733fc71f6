import { readFileSync } from 'node:fs';
import { SocketAddress } from 'node:net';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as routes from '../../src/routes/index.ts';
import { Random } from '../../src/support/random.ts';
import { scratchFolder } from '../outside.ts';
import { listed } from './samples.ts';

const { applyUpdates, generateTable, generateTraffic, generateUpdates, NO_ROUTE, Oracle, tableOf } = routes;
const WIDTHS = [1, 5, 12, 32, 33, 64, 128];

/** The definition of longest-prefix match. */
function scan({ width, routes: all }, address) {
  const matching = all.filter((route) => (route.address ^ address) >> BigInt(width - route.length) === 0n);
  return matching.sort((a, b) => b.length - a.length)[0]?.hop ?? NO_ROUTE;
}

describe('addresses', () => {
  test("IPv6 is read and written as Node's own parser does", () => {
    const random = new Random(1);
    for (let i = 0; i < 2000; i++) {
      const groups = Array.from({ length: 8 }, (_, at) =>
        at !== 4 && random.chance(0.6) ? 0 : 1 + random.int(0xffff),
      );
      const full = groups.map((group) => group.toString(16).padStart(4, '0').toUpperCase());
      const address = BigInt(`0x${full.join('')}`);
      const short = new SocketAddress({ address: full.join(':'), family: 'ipv6' }).address;
      expect([routes.parseAddress(full.join(':'), 128), routes.parseAddress(short, 128)]).toEqual([address, address]);
      expect(routes.formatAddress(address, 128)).toBe(short);
    }
  });

  test.each(['::', '::1', '1::', '::ffff:1.2.3.4'])('%s survives a round trip', (text) => {
    expect(routes.formatAddress(routes.parseAddress(text, 128), 128)).toBe(text);
  });

  test.each([':', ':::', '1::2::3', '1:2:3:4:5:6:7', '1:2:3:4::5:6:7:8', '12345::', '1.2.3.4::', '::g', ''])(
    '%j is refused',
    (text) => expect(() => routes.parseAddress(text, 128)).toThrow('cannot read'),
  );
});

describe.each(WIDTHS)('at %i bits', (width) => {
  test('the oracle equals a linear scan, through updates', () => {
    const random = new Random(width);
    const stems = [0n, (1n << BigInt(width)) - 1n, random.bits(width)];
    const near = () => random.pick(stems) ^ random.bits(random.int(width + 1));
    const entries = Array.from({ length: 60 }, (_, i) => [{ address: near(), length: random.int(width + 1) }, i]);
    let table = tableOf(width, entries);
    const oracle = new Oracle(table);
    for (const update of generateUpdates(table, { count: 80 })) {
      for (const address of [near(), near(), update.address, routes.lastAddress(update, width)]) {
        expect(oracle.lookup(address)).toBe(scan(table, address));
      }
      oracle.apply(update);
      const before = listed(table).sort();
      table = applyUpdates(table, [update]);
      expect(listed(table).sort()).not.toEqual(before);
    }
  });

  test('a generated table has exactly the prefixes asked for, each once, and follows its seed', () => {
    const prefixes = Math.min(2 ** width - 1, 500);
    const table = generateTable({ prefixes, width });
    expect(
      listed(
        tableOf(
          width,
          table.routes.map((route) => [route, table.hops[route.hop]]),
        ),
      ),
    ).toEqual(listed(table));
    expect(table.routes).toHaveLength(prefixes);
    expect(generateTable({ prefixes, width })).toEqual(table);
    if (width > 1) expect(generateTable({ prefixes, width, seed: 2 })).not.toEqual(table);
  });
});

test('counts beyond the limits are refused', () => {
  const table = generateTable({ prefixes: 1 });
  expect(() => generateTable({ prefixes: 16, width: 4 })).toThrow('only 15 fit');
  expect(() => generateTable({ prefixes: 5_000_001 })).toThrow('to 5,000,000');
  expect(() => generateTable({ prefixes: 1, width: 129 })).toThrow('from 1 to 128');
  expect(() => generateTraffic(table, { count: 20_000_001 })).toThrow('to 20,000,000');
  expect(() => generateUpdates(table, { count: 5_000_001 })).toThrow('to 5,000,000');
});

describe('traffic', () => {
  const table = tableOf(8, [
    ['*', 'default'],
    ['00*', 'big'],
    ['000*', 'inner'],
    ['1111*', 'small'],
  ]);
  const oracle = new Oracle(table);

  test.each([
    ['prefix', [11 / 64, 5 / 32, 13 / 32, 17 / 64]],
    ['covered', [0, 0.4, 0.4, 0.2]],
    ['uniform', [11 / 16, 1 / 8, 1 / 8, 1 / 16]],
  ])('%s has the shares that its definition gives', (kind, shares) => {
    const hops = generateTraffic(table, { count: 20_000, kind }).map((address) => oracle.lookup(address));
    for (const [hop, share] of shares.entries()) {
      expect(Math.abs(hops.filter((found) => found === hop).length / hops.length - share)).toBeLessThan(0.012);
    }
  });

  test.each([1, 2])('zipf of skew %i falls off with rank', (skew) => {
    const counts = new Map();
    for (const address of generateTraffic(generateTable({ prefixes: 100 }), { count: 30_000, kind: 'zipf', skew })) {
      counts.set(address, (counts.get(address) ?? 0) + 1);
    }
    const [first, , , fourth] = [...counts.values()].sort((a, b) => b - a);
    expect(Math.log(first / fourth) / Math.log(4)).toBeCloseTo(skew, 1);
  });

  test.each(routes.TRAFFIC_KINDS)('a longer run of %s starts with a shorter one', (kind) => {
    expect(generateTraffic(table, { count: 20, kind }).slice(0, 9)).toEqual(generateTraffic(table, { count: 9, kind }));
  });
});

test('a larger sample holds a smaller one, and leaves the table alone', () => {
  const table = generateTable({ prefixes: 300 });
  const [small, large] = [20, 100].map((count) => listed(routes.sampleTable(table, count, 3)));
  expect(small).toHaveLength(20);
  expect(large).toEqual(expect.arrayContaining(small));
  expect(listed(table)).toEqual(expect.arrayContaining(large));
  expect(table).toEqual(generateTable({ prefixes: 300 }));
});

describe('writing', () => {
  const labels = [
    'a b',
    '=1+1',
    '#1',
    'x,y',
    'x;y',
    'say "hi"',
    '-',
    'é',
    'via',
    '8',
    'a # b',
    'dev eth0',
    '[1/0]',
    "'=x",
    'a|b',
  ];

  test.each(['t.txt', 't.csv', 't.txt.gz', 't.csv.gz'])('%s gives back any label', async (name) => {
    const path = join(scratchFolder(), name);
    const table = tableOf(
      32,
      labels.map((label, i) => [`${i}.0.0.0/8`, label]),
    );
    routes.writeTable(path, table);
    expect(await routes.readTable(path)).toEqual(table);
    if (name === 't.csv') expect(readFileSync(path, 'utf8')).toContain(",'=1+1\n");
  });

  test.each(routes.OUTPUT_FORMATS)('%s gives back both families', async (format) => {
    for (const width of [32, 128]) {
      const path = join(scratchFolder(), 'table');
      const made = generateTable({ prefixes: 200, width });
      const table = { ...made, hops: made.hops.map((_, i) => String(i)) };
      routes.writeTable(path, table, { format });
      expect(await routes.readTable(path, { width })).toEqual(table);
    }
  });

  test.each([12, 32, 128])('traffic and updates of %i bits come back', async (width) => {
    const path = join(scratchFolder(), 'list');
    const table = generateTable({ prefixes: 50, width });
    const addresses = generateTraffic(table, { count: 50 });
    routes.writeAddresses(path, addresses, width);
    expect(await routes.readAddresses(path, width)).toEqual(addresses);
    const list = { updates: generateUpdates(table, { count: 50 }), hops: table.hops };
    routes.writeUpdates(path, list, width);
    expect(await routes.readUpdates(path, table)).toEqual(list);
  });
});
