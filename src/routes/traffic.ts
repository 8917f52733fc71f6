import { InputError } from '../support/diagnostic.ts';
import { Random } from '../support/random.ts';
import { unknownName } from '../support/suggest.ts';
import { checkCount, MAX_ADDRESSES } from './limits.ts';
import { comparePrefixes, covers } from './prefix.ts';
import type { Prefix, RoutingTable } from './table.ts';

export const TRAFFIC_KINDS = ['prefix', 'covered', 'uniform', 'zipf'] as const;
export type TrafficKind = (typeof TRAFFIC_KINDS)[number];

export interface TrafficOptions {
  count: number;
  seed?: number;
  /**
   * `prefix` (the default) picks a prefix uniformly and fills its host bits at random. `covered` is uniform over the
   * addresses that the table covers, and `uniform` over all addresses. `zipf` repeats a few destinations very often.
   */
  kind?: TrafficKind;
  /** For `zipf`: the destination of rank r is drawn in proportion to r to the minus this. The default is 1. */
  skew?: number;
}

/** The prefixes inside no other. A default route would cover everything, so it counts only when it stands alone. */
function outermost({ routes, width }: RoutingTable): readonly Prefix[] {
  const found: Prefix[] = [];
  for (const route of routes.filter(({ length }) => length > 0).sort(comparePrefixes)) {
    const last = found.at(-1);
    if (!last || !covers(last, route.address, width)) found.push(route);
  }
  return found.length > 0 ? found : routes;
}

function sourceOf(table: RoutingTable, kind: TrafficKind, skew: number, random: Random): () => bigint {
  const { routes, width } = table;
  const within = ({ address, length }: Prefix) => address | random.bits(width - length);
  if (kind === 'uniform' || routes.length === 0) return () => random.bits(width);
  if (kind === 'prefix') return () => within(random.pick(routes));
  if (kind === 'covered') {
    const blocks = outermost(table);
    const draw = random.weighted(blocks.map(({ length }) => 2 ** -length));
    return () => within(blocks[draw()]);
  }
  const destinations = random.shuffle(routes.map(within));
  const draw = random.weighted(destinations.map((_, rank) => (rank + 1) ** -skew));
  return () => destinations[draw()];
}

/** Seeded destination addresses. A longer run starts with the addresses of a shorter one. */
export function generateTraffic(table: RoutingTable, options: TrafficOptions): bigint[] {
  const { count, seed = 1, kind = 'prefix', skew = 1 } = options;
  checkCount('addresses', count, MAX_ADDRESSES);
  if (!TRAFFIC_KINDS.includes(kind)) throw unknownName('traffic kind', kind, TRAFFIC_KINDS);
  if (!(skew >= 0 && skew <= 10)) {
    throw new InputError(`cannot use a Zipf skew of ${skew}`, { remedy: 'give a number from 0 to 10' });
  }
  return Array.from({ length: count }, sourceOf(table, kind, skew, new Random(seed, 'traffic')));
}
