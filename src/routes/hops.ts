import { checkCount, MAX_PREFIXES } from './limits.ts';
import { NO_ROUTE, type RoutingTable } from './table.ts';
import type { UpdateList } from './updates.ts';

/** Turns label i into next hop i modulo `count`, if there are more labels than that. A withdrawal stays one. */
export function foldUpdates(list: UpdateList, count: number | undefined): UpdateList {
  if (count === undefined) return list;
  checkCount('next hops', count, MAX_PREFIXES, 1);
  if (list.hops.length <= count) return list;
  return {
    updates: list.updates.map((route) => (route.hop === NO_ROUTE ? route : { ...route, hop: route.hop % count })),
    hops: Array.from({ length: count }, (_, hop) => `hop${hop}`),
  };
}

/**
 * The table with its labels dealt out in turn among `count` next hops, named hop0 and up. A table that is labelled by
 * origin AS has thousands of labels, where a router has a few dozen neighbours. One with no more than `count` is kept.
 *
 * @example foldHops(await readTable('rib.mrt'), 64)
 */
export function foldHops(table: RoutingTable, count: number): RoutingTable {
  const { updates: routes, hops } = foldUpdates({ updates: [...table.routes], hops: table.hops }, count);
  return hops === table.hops ? table : { width: table.width, routes, hops };
}
