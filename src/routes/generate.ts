import { InputError } from '../support/diagnostic.ts';
import { Random } from '../support/random.ts';
import { compactTable } from './builder.ts';
import { checkCount, MAX_PREFIXES } from './limits.ts';
import { Oracle } from './oracle.ts';
import { checkWidth, comparePrefixes, prefixOf } from './prefix.ts';
import { PrefixList } from './prefix-list.ts';
import { EXCHANGE, FULL_IPV4, FULL_IPV6, type Profile } from './profiles.ts';
import { NO_ROUTE, type Route, type RoutingTable } from './table.ts';

export interface GenerateOptions {
  prefixes: number;
  seed?: number;
  /** 32 by default. Any width other than 32 and 128 gets the nearer family's lengths, scaled. */
  width?: number;
  /** How many next hops there are to choose from: 32 by default. */
  hops?: number;
}

/** IPv4 tables shade from the exchange's shape at the first size to the full table's at the second. */
const BLEND_PREFIXES = [10_000, 500_000];
/** IPv4 has no room for more prefixes up to this length than the full table has, so larger tables add longer ones. */
const LONGEST_SCARCE_LENGTH = 20;
/** The chance that a run has the next hop of the prefix that it was placed by. */
const INHERITED_HOP = 0.6;
const PLACEMENT_ATTEMPTS = 24;

type Depths = readonly [least: number, most: number];
type Mixture = readonly (readonly [Profile, weight: number])[];

function mixtureFor(prefixes: number, width: number): Mixture {
  if (width > 64) return [[FULL_IPV6, 1]];
  const [small, large] = BLEND_PREFIXES;
  const full = Math.min(1, Math.max(0, Math.log(prefixes / small) / Math.log(large / small)));
  return [
    [EXCHANGE, 1 - full],
    [FULL_IPV4, full],
  ];
}

/** How many prefixes each length gets, and what share of them lies inside others. */
function planLengths(mixture: Mixture, prefixes: number, width: number): { count: number; nested: number }[] {
  const shares = Array.from({ length: width + 1 }, () => ({ all: 0, outermost: 0 }));
  for (const [profile, weight] of mixture) {
    const total = Object.values(profile.lengths).reduce((sum, [all]) => sum + all, 0);
    for (const [length, [all, outermost]] of Object.entries(profile.lengths)) {
      const share = shares[Math.ceil((Number(length) * width) / profile.width)];
      const scarce = profile === FULL_IPV4 && Number(length) <= LONGEST_SCARCE_LENGTH;
      const scale = weight / (scarce ? Math.max(total, prefixes) : total);
      share.all += scale * all;
      share.outermost += scale * outermost;
    }
  }
  const sum = shares.reduce((total, { all }) => total + all, 0);
  let [due, planned] = [0, 0];
  const plan = shares.map(({ all, outermost }, length) => {
    due += (all / sum) * prefixes;
    // A length is never more than half full, so free places are easy to find; the excess passes to longer ones.
    const count = Math.min(Math.round(due) - planned, Math.floor(2 ** length / 2));
    planned += count;
    return { count, nested: all > 0 ? 1 - outermost / all : 1 };
  });
  for (let length = width; length > 0 && planned < prefixes; length--) {
    const more = Math.min(prefixes - planned, 2 ** length / 2 - plan[length].count);
    plan[length].count += more;
    planned += more;
  }
  if (planned === prefixes) return plan;
  throw new InputError(`cannot make ${prefixes} prefixes of ${width} bits because only ${planned} fit well`, {
    remedy: 'ask for fewer, or for a wider address',
  });
}

/** Places prefixes from short to long, in runs of neighbours, each run beside or inside what is already there. */
class Placer {
  readonly list = new PrefixList<Route>();
  private readonly outer: Route[] = [];
  private readonly inner: Route[] = [];
  /** Its "next hop" is the number of prefixes around the one that matched. */
  private readonly depths: Oracle;
  private readonly drawHop: () => number;

  constructor(
    private readonly width: number,
    private readonly fit: Omit<Profile, 'width' | 'lengths'>,
    private readonly random: Random,
    hops: number,
  ) {
    this.depths = new Oracle({ width, routes: [] });
    this.drawHop = random.weighted(Array.from({ length: hops }, (_, rank) => 1 / (rank + 1)));
  }

  fill(length: number, count: number, nestedShare: number): void {
    const { random, list } = this;
    const shorter = list.items.length;
    const step = 1n << BigInt(this.width - length);
    const nestedGoal = this.inner.length + nestedShare * count;
    for (let left = count; left > 0; ) {
      const nested = shorter > 0 && random.chance((nestedGoal - this.inner.length) / left);
      const wanted: Depths = nested ? [1, this.drawDeepest()] : [0, 0];
      let route = this.startRun(length, wanted, shorter);
      for (left--; left > 0 && random.chance(this.fit.run); left--) {
        route = { address: BigInt.asUintN(this.width, route.address + step), length, hop: route.hop };
        if (!this.place(route, wanted)) break;
      }
    }
  }

  private startRun(length: number, wanted: Depths, shorter: number): Route {
    const { random, width } = this;
    const nested = wanted[0] > 0;
    for (let attempt = 0; ; attempt++) {
      // In a crowded table any free place will do.
      const choosy = attempt < PLACEMENT_ATTEMPTS;
      const site = (choosy && (nested ? this.innerSite(length, shorter) : this.outerSite(length))) || this.freshSite();
      const kept = attempt < 2 * PLACEMENT_ATTEMPTS ? Math.min(site.length, length) : 0;
      const address =
        prefixOf(site.address, kept, width).address | (random.bits(length - kept) << BigInt(width - length));
      const route = { address, length, hop: random.chance(INHERITED_HOP) ? site.hop : this.drawHop() };
      if (this.place(route, choosy ? wanted : [0, width])) return route;
    }
  }

  /** A block around an older prefix, wider than both it and the new one by about `scatter` bits. */
  private around(older: Route, length: number, scatter: number): Route {
    const bits = 1 + Math.floor(-Math.log(1 - this.random.float()) * scatter);
    return { address: older.address, length: Math.max(0, Math.min(older.length, length) - bits), hop: older.hop };
  }

  private innerSite(length: number, shorter: number): Route {
    const { random, inner, fit } = this;
    if (inner.length === 0 || !random.chance(fit.settle)) return this.list.items[random.int(shorter)];
    return this.around(this.recent(inner), length, fit.innerScatter);
  }

  private outerSite(length: number): Route | undefined {
    if (this.outer.length === 0) return undefined;
    const site = this.around(this.recent(this.outer), length, this.fit.scatter);
    return site.length >= Math.min(8, this.width / 4) ? site : undefined;
  }

  /** Later prefixes are likelier, since registries hand out blocks of like size from the same ranges. */
  private recent(routes: readonly Route[]): Route {
    return routes[Math.max(this.random.int(routes.length), this.random.int(routes.length))];
  }

  private freshSite(): Route {
    const { random, width } = this;
    if (width !== 32 && width !== 128) return { address: 0n, length: 0, hop: this.drawHop() };
    const [low, high] = this.fit.firstByte;
    return { address: BigInt(low + random.int(high - low + 1)) << BigInt(width - 8), length: 8, hop: this.drawHop() };
  }

  /** The most prefixes that a nested run may lie inside. */
  private drawDeepest(): number {
    let deepest = 1;
    while (this.random.chance(this.fit.deepen)) deepest++;
    return deepest;
  }

  /** False when the prefix is taken, or lies inside fewer or more others than wanted. */
  private place(route: Route, [least, most]: Depths): boolean {
    const depth = this.depths.lookup(route.address) - NO_ROUTE;
    const nested = depth > 0;
    if (depth < least || depth > most || this.list.add(route) >= 0) return false;
    this.depths.apply({ ...route, hop: depth });
    (nested ? this.inner : this.outer).push(route);
    return true;
  }
}

/** A seeded synthetic table with the length distribution, nesting and clustering of a real one, in address order. */
export function generateTable({ prefixes, seed = 1, width = 32, hops = 32 }: GenerateOptions): RoutingTable {
  checkWidth(width);
  checkCount('prefixes', prefixes, MAX_PREFIXES, 1);
  checkCount('next hops', hops, MAX_PREFIXES, 1);
  const mixture = mixtureFor(prefixes, width);
  const mean = (key: 'run' | 'scatter' | 'innerScatter' | 'settle' | 'deepen') =>
    mixture.reduce((sum, [profile, weight]) => sum + weight * profile[key], 0);
  const fit = {
    firstByte: mixture[0][0].firstByte,
    run: mean('run'),
    scatter: mean('scatter'),
    innerScatter: mean('innerScatter'),
    settle: mean('settle'),
    deepen: mean('deepen'),
  };
  const placer = new Placer(width, fit, new Random(seed, 'table'), hops);
  for (const [length, { count, nested }] of planLengths(mixture, prefixes, width).entries()) {
    placer.fill(length, count, nested);
  }
  const labels = Array.from({ length: hops }, (_, index) => `hop${index + 1}`);
  return compactTable(width, placer.list.items.sort(comparePrefixes), labels);
}
