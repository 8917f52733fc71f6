// Tables and addresses on which lookup engines tend to go wrong.
import { lastAddress, type Prefix, prefixOf, type Route, type RoutingTable, tableOf } from '../../routes/index.ts';
import { range } from '../../support/lists.ts';
import { Random } from '../../support/random.ts';

const HOPS = 9;
const NESTED = '10110010111000010101101001110100';

const labelled = (prefixes: readonly string[]) =>
  tableOf(
    32,
    prefixes.map((prefix, i) => [prefix, `hop${i % 7}`]),
  );

export const awkwardTables = (): Record<string, RoutingTable> => ({
  empty: labelled([]),
  'a default route alone': labelled(['0.0.0.0/0']),
  'host routes': labelled([
    '0.0.0.0/32',
    '255.255.255.255/32',
    '10.0.0.1/32',
    '10.0.0.2/32',
    '10.0.0.0/31',
    '0.0.0.0/0',
  ]),
  'all ones and all zeros': labelled(
    [1, 2, 3, 8, 9, 16, 24, 31, 32].flatMap((n) => [`${'1'.repeat(n)}*`, `${'0'.repeat(n)}*`]),
  ),
  'deep nesting': labelled(range(NESTED.length).map((i) => `${NESTED.slice(0, i + 1)}*`)),
});

/** Prefixes of every length, most of them near one another so that they nest. */
export function randomTable(seed: number, count: number, width = 32): RoutingTable {
  const random = new Random(seed, 'table');
  const centres = [0n, (1n << BigInt(width)) - 1n, random.bits(width), random.bits(width)];
  const routes = new Map<string, Route>();
  for (let i = 0; i < count; i++) {
    const prefix = prefixOf(random.pick(centres) ^ random.bits(random.int(width + 1)), random.int(width + 1), width);
    routes.set(`${prefix.address}/${prefix.length}`, { ...prefix, hop: random.int(HOPS) });
  }
  return { width, routes: [...routes.values()], hops: range(HOPS).map((hop) => `hop${hop}`) };
}

/** The first and last address of some prefixes, their neighbours outside, and a few from anywhere. */
export function edgeAddresses({ width, routes }: { width: number; routes: readonly Prefix[] }, limit = 120): bigint[] {
  const random = new Random(1, 'edges');
  const edges = routes.flatMap((route) => [
    route.address - 1n,
    route.address,
    lastAddress(route, width),
    lastAddress(route, width) + 1n,
  ]);
  const distinct = [...new Set(edges.map((address) => BigInt.asUintN(width, address)))];
  const others = [0n, BigInt.asUintN(width, -1n), ...range(4).map(() => random.bits(width))];
  return [...random.shuffle(distinct).slice(0, limit), ...others];
}
