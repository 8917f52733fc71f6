import { range } from '../support/lists.ts';
import { Random } from '../support/random.ts';
import { compactTable } from './builder.ts';
import { checkCount, MAX_PREFIXES } from './limits.ts';
import { comparePrefixes, covers } from './prefix.ts';
import type { Prefix, RoutingTable } from './table.ts';

export interface TableShape {
  prefixes: number;
  /** The count of prefixes of each length, from 0 to the width. */
  lengths: number[];
  /** The count of prefixes that lie inside no other, inside one, and so on. A default route does not enclose. */
  nesting: number[];
  /** Nodes of the plain binary trie, with its root. */
  trieNodes: number;
  /** The share of all addresses that have a route other than the default. */
  coverage: number;
  /** How many next hops are in use. */
  hops: number;
  /** Up to a thousand of them, the most used first. */
  topHops: { label: string; prefixes: number }[];
}

function sharedBits(a: Prefix, b: Prefix, width: number): number {
  const difference = a.address ^ b.address;
  if (difference === 0n) return Math.min(a.length, b.length);
  const equal = width <= 32 ? Math.clz32(Number(difference)) - (32 - width) : width - difference.toString(2).length;
  return Math.min(equal, a.length, b.length);
}

/** A short prefix fits in one number, and numbers sort several times faster than objects. */
function* inOrder(routes: readonly Prefix[], width: number): Generator<Prefix> {
  if (width > 32) return yield* routes.toSorted(comparePrefixes);
  const keys = new Float64Array(routes.length).map((_, i) => Number(routes[i].address) * 64 + routes[i].length);
  for (const key of keys.sort()) yield { address: BigInt(Math.floor(key / 64)), length: key % 64 };
}

const LISTED_HOPS = 1000;

/** Without an object for every hop, since a table of bare prefixes has as many hops as routes. */
function mostUsed(labels: readonly string[], uses: Uint32Array): TableShape['topHops'] {
  const threshold = uses.toSorted().at(-LISTED_HOPS) ?? 0;
  const found: TableShape['topHops'] = [];
  uses.forEach((prefixes, hop) => {
    const tied = prefixes === threshold && prefixes > 0 && found.length < LISTED_HOPS;
    if (prefixes > threshold || tied) found.push({ label: labels[hop], prefixes });
  });
  return found.sort((a, b) => b.prefixes - a.prefixes).slice(0, LISTED_HOPS);
}

/** A table's statistics, as `nclsim table` prints them. */
export function describeTable({ width, routes, hops }: RoutingTable): TableShape {
  const lengths = new Array<number>(width + 1).fill(0);
  const nesting = [0];
  const uses = new Uint32Array(hops.length);
  const enclosing: Prefix[] = [];
  let previous: Prefix = { address: 0n, length: 0 };
  let [trieNodes, coverage] = [1, 0];
  for (const { hop } of routes) uses[hop]++;
  for (const route of inOrder(routes, width)) {
    lengths[route.length]++;
    trieNodes += route.length - sharedBits(previous, route, width);
    previous = route;
    while (enclosing.length > 0 && !covers(enclosing[enclosing.length - 1], route.address, width)) enclosing.pop();
    nesting[enclosing.length] = (nesting[enclosing.length] ?? 0) + 1;
    if (route.length === 0) continue;
    if (enclosing.length === 0) coverage += 2 ** -route.length;
    enclosing.push(route);
  }
  const used = uses.reduce((sum, count) => sum + Math.sign(count), 0);
  return { prefixes: routes.length, lengths, nesting, trieNodes, coverage, hops: used, topHops: mostUsed(hops, uses) };
}

/** `count` routes chosen uniformly from all the tables, in their order. A table left with none is dropped. */
export function sampleTables(tables: readonly RoutingTable[], count: number, seed = 1): RoutingTable[] {
  checkCount('prefixes', count, MAX_PREFIXES, 1);
  const total = tables.reduce((sum, { routes }) => sum + routes.length, 0);
  if (count >= total) return [...tables];
  const ranks = new Random(seed, 'sample').shuffle(range(total));
  let next = 0;
  return tables.flatMap(({ width, routes, hops }) => {
    const chosen = routes.filter(() => ranks[next++] < count).map((route) => ({ ...route }));
    return chosen.length > 0 ? [compactTable(width, chosen, hops)] : [];
  });
}

/** `count` routes chosen uniformly, in the table's order. With one seed, a larger sample holds every smaller one. */
export function sampleTable(table: RoutingTable, count: number, seed = 1): RoutingTable {
  return sampleTables([table], count, seed)[0];
}
