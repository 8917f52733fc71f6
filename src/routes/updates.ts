import { InputError } from '../support/diagnostic.ts';
import { Random } from '../support/random.ts';
import { checkCount, MAX_UPDATES } from './limits.ts';
import { prefixOf } from './prefix.ts';
import { PrefixList } from './prefix-list.ts';
import { NO_ROUTE, type Prefix, type RoutingTable, type Update } from './table.ts';

/** Updates, with the table's labels followed by those that the updates bring. */
export interface UpdateList {
  readonly updates: readonly Update[];
  readonly hops: readonly string[];
}

export interface UpdateOptions {
  count: number;
  seed?: number;
}

/** The table after the updates. Its `hops` are those given, so that indices stay comparable. */
export function applyUpdates(table: RoutingTable, updates: readonly Update[], hops = table.hops): RoutingTable {
  const list = new PrefixList<Update>();
  for (const route of [...table.routes, ...updates]) {
    const found = list.add(route);
    if (found >= 0) list.items[found] = route;
  }
  return { width: table.width, routes: list.items.filter(({ hop }) => hop !== NO_ROUTE), hops };
}

function takeAny<T>(items: T[], random: Random): T {
  const index = random.int(items.length);
  const taken = items[index];
  items[index] = items[items.length - 1];
  items.pop();
  return taken;
}

/** A neighbour of the prefix or one just inside it, which is where new routes mostly appear. */
function nearby({ address, length }: Prefix, width: number, longest: number, random: Random): Prefix {
  if (length > 0 && (length >= longest || random.chance(0.5))) {
    return { address: address ^ (1n << BigInt(width - length + random.int(Math.min(length, 3)))), length };
  }
  const inner = Math.min(Math.max(longest, 1), length + 1 + random.int(4));
  return prefixOf(address | random.bits(width - length), inner, width);
}

/**
 * Seeded updates that make sense in order: about 30% withdraw a route that is present, 20% bring one back, 10 to 20%
 * announce a new prefix, and the rest change a next hop. They use only the table's own labels.
 */
export function generateUpdates(table: RoutingTable, { count, seed = 1 }: UpdateOptions): Update[] {
  checkCount('updates', count, MAX_UPDATES);
  const { width, routes, hops } = table;
  if (count === 0) return [];
  if (routes.length === 0) throw new InputError('cannot make updates because the table is empty');
  const random = new Random(seed, 'updates');
  const longest = routes.reduce((most, { length }) => Math.max(most, length), 0);
  const known = new PrefixList<Prefix>();
  for (const route of routes) known.add(route);
  const present: Update[] = [...routes];
  const withdrawn: Prefix[] = [];
  const announce = ({ address, length }: Prefix, hop = random.int(hops.length)): Update => {
    present.push({ address, length, hop });
    return present[present.length - 1];
  };
  return Array.from({ length: count }, () => {
    const choice = random.float();
    if (present.length === 0 || (choice < 0.2 && withdrawn.length > 0)) return announce(takeAny(withdrawn, random));
    if (choice < 0.4) {
      const fresh = nearby(random.pick(present), width, longest, random);
      if (known.add(fresh) < 0) return announce(fresh);
    }
    const route = takeAny(present, random);
    if (choice < 0.7 && hops.length > 1) {
      return announce(route, (route.hop + 1 + random.int(hops.length - 1)) % hops.length);
    }
    withdrawn.push(route);
    return { ...route, hop: NO_ROUTE };
  });
}
