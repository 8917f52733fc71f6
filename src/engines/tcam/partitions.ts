import { comparePrefixes, lastAddress } from '../../routes/prefix.ts';
import { PrefixList } from '../../routes/prefix-list.ts';
import { NO_ROUTE, type Prefix, type RoutingTable, type Update } from '../../routes/table.ts';
import { range } from '../../support/lists.ts';

/** Ranges of addresses in which about equally many routes start. A route is stored in each range that it touches. */
export class Partitions {
  /** The first address of each range. */
  readonly starts: readonly bigint[];
  private readonly width: number;

  constructor({ width, routes }: RoutingTable, count: number) {
    const sorted = count > 1 ? routes.toSorted(comparePrefixes) : [];
    const cuts = range(count).map((i) => sorted[Math.floor((i * sorted.length) / count)]?.address ?? 0n);
    this.starts = [...new Set([0n, ...cuts.slice(1)])];
    this.width = width;
  }

  holding(address: bigint): number {
    return this.starts.findLastIndex((start) => start <= address);
  }

  touchedBy(prefix: Prefix): number[] {
    if (this.starts.length === 1) return [0];
    const first = this.holding(prefix.address);
    return range(this.holding(lastAddress(prefix, this.width)) - first + 1).map((i) => first + i);
  }

  /** For each range, the prefixes that touch it, in their order. */
  deal<T extends Prefix>(prefixes: readonly T[]): T[][] {
    const dealt = this.starts.map((): T[] => []);
    for (const prefix of prefixes) for (const partition of this.touchedBy(prefix)) dealt[partition].push(prefix);
    return dealt;
  }
}

/** The most routes that are held at any time. */
export function peakRoutes(routes: readonly Update[], updates: readonly Update[]): number {
  if (updates.length === 0) return routes.length;
  const known = new PrefixList<Update>();
  let [held, peak] = [0, 0];
  for (const update of [...routes, ...updates]) {
    const found = known.add(update);
    held += Number(update.hop !== NO_ROUTE) - Number(found >= 0 && known.items[found].hop !== NO_ROUTE);
    if (found >= 0) known.items[found] = update;
    peak = Math.max(peak, held);
  }
  return peak;
}
