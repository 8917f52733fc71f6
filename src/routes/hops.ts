import { checkCount, MAX_PREFIXES } from './limits.ts';
import { NO_ROUTE, type Route, type RoutingTable } from './table.ts';

/** Routes or updates with label i turned into next hop i modulo `count`. A withdrawal stays one. */
export const foldRoutes = (routes: readonly Route[], count: number): Route[] =>
  routes.map((route) => (route.hop === NO_ROUTE ? route : { ...route, hop: route.hop % count }));

/**
 * The table with its labels dealt out in turn among `count` next hops, named hop0 and up. A table that is labelled by
 * origin AS has thousands of labels, where a router has a few dozen neighbours. One with no more than `count` is kept.
 *
 * @example foldHops(await readTable('rib.mrt'), 64)
 */
export function foldHops(table: RoutingTable, count: number): RoutingTable {
  checkCount('next hops', count, MAX_PREFIXES, 1);
  if (table.hops.length <= count) return table;
  const hops = Array.from({ length: count }, (_, hop) => `hop${hop}`);
  return { width: table.width, routes: foldRoutes(table.routes, count), hops };
}
