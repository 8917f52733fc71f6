import { InputError } from '../support/diagnostic.ts';
import { NOT_INSTALLED } from './formats/path.ts';
import { checkWidth, formatPrefix, parsePrefix, prefixOf } from './prefix.ts';
import { PrefixList } from './prefix-list.ts';
import type { Prefix, RoutingTable } from './table.ts';

/** Gives each next-hop label an index, in order of arrival. */
export class HopLabels {
  readonly labels: string[];
  private readonly indices: Map<string, number>;

  constructor(known: readonly string[] = []) {
    this.labels = [...known];
    this.indices = new Map(known.map((label, index) => [label, index]));
  }

  indexOf(label: string): number {
    let index = this.indices.get(label);
    if (index === undefined) {
      index = this.labels.push(label) - 1;
      this.indices.set(label, index);
    }
    return index;
  }
}

/** A table of these routes with only the labels that they use, numbered in order of first use. It takes them over. */
export function compactTable(
  width: number,
  routes: (Prefix & { hop: number })[],
  labels: readonly string[],
): RoutingTable {
  const hops: string[] = [];
  const renumbered = new Int32Array(labels.length).fill(-1);
  for (const route of routes) {
    if (renumbered[route.hop] < 0) renumbered[route.hop] = hops.push(labels[route.hop]) - 1;
    route.hop = renumbered[route.hop];
  }
  return { width, routes, hops };
}

/** Collects paths and keeps one for each prefix: that of lowest rank, and among equals the first. */
export class TableBuilder {
  readonly width: number;
  private readonly routes = new PrefixList<Prefix & { hop: number }>();
  private readonly hops = new HopLabels();
  /** Sparse while every rank is zero, as in plain tables. */
  private readonly ranks: number[] = [];
  /** Whether a path has lost its place to a later one, which may leave its label unused. */
  private displaced = false;

  constructor(width: number) {
    checkWidth(width);
    this.width = width;
  }

  /** Returns the label that the prefix had before, if any. A path with no label is named after its prefix. */
  add(prefix: Prefix, label: string | undefined, rank = 0): string | undefined {
    const { routes, hops, ranks } = this;
    const route = { address: prefix.address, length: prefix.length, hop: 0 };
    const found = routes.add(route);
    const index = found < 0 ? routes.items.length - 1 : found;
    const before = found < 0 ? undefined : hops.labels[routes.items[index].hop];
    if (found >= 0 && rank >= (ranks[index] ?? 0)) return before;
    this.displaced ||= found >= 0;
    routes.items[index].hop =
      label === undefined ? hops.labels.push(formatPrefix(prefix, this.width)) - 1 : hops.indexOf(label);
    if (rank !== 0 || index < ranks.length) ranks[index] = rank;
    return before;
  }

  get size(): number {
    return this.routes.items.length;
  }

  /** The prefixes that have no installed path, which `finish` leaves out. */
  get unusable(): Prefix[] {
    return this.ranks.includes(NOT_INSTALLED)
      ? this.routes.items.filter((_, i) => this.ranks[i] === NOT_INSTALLED)
      : [];
  }

  finish(): RoutingTable {
    const [width, all, hops] = [this.width, this.routes.items, this.hops.labels];
    const routes = this.ranks.includes(NOT_INSTALLED) ? all.filter((_, i) => this.ranks[i] !== NOT_INSTALLED) : all;
    return this.displaced || routes !== all ? compactTable(width, routes, hops) : { width, routes, hops };
  }
}

/** A table from prefixes and labels: `tableOf(32, [['10.0.0.0/8', 'a'], ['1010*', 'b']])`. The first duplicate wins. */
export function tableOf(width: number, entries: Iterable<readonly [string | Prefix, string | number]>): RoutingTable {
  const builder = new TableBuilder(width);
  for (const [prefix, label] of entries) {
    builder.add(typeof prefix === 'string' ? parsePrefix(prefix, width) : checked(prefix, width), String(label));
  }
  return builder.finish();
}

function checked({ address, length }: Prefix, width: number): Prefix {
  const fits = Number.isInteger(length) && length >= 0 && length <= width && address >> BigInt(width) === 0n;
  if (fits) return prefixOf(address, length, width);
  throw new InputError(`cannot use address ${address} with length ${length} because it does not fit in ${width} bits`);
}

/** The table's own label for an answer, or the empty string for NO_ROUTE. */
export function hopLabel(table: Pick<RoutingTable, 'hops'>, hop: number): string {
  return table.hops[hop] ?? '';
}
