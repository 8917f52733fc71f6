import { comparePrefixes } from '../../routes/prefix.ts';
import { NO_ROUTE, type Prefix, type Route, type RoutingTable, type Update } from '../../routes/table.ts';
import type { Band } from '../shared/band.ts';
import { BinaryTrie } from '../shared/binary-trie.ts';
import { CompleteBst } from '../shared/complete-bst.ts';
import { expand } from '../shared/expansion.ts';
import { HostRam } from '../shared/host-ram.ts';

export type GroupSettings = { 'direct-bits': number; 'group-lengths': number; buffer: number };

export interface Group extends Band {
  readonly tree: CompleteBst;
}

/** The host's copy of the direct table, the trees and the buffer. A key is in its tree or the buffer, never both. */
export class LengthGroups {
  readonly directBits: number;
  readonly direct = new HostRam<number>();
  /** Longest first. */
  readonly groups: Group[] = [];
  /** An entry's length tells its group. A row whose hop is NO_ROUTE is free. */
  readonly buffer = new HostRam<Route>();
  rebuilds = 0;
  private trie: BinaryTrie | undefined;

  constructor(
    private readonly table: RoutingTable,
    private readonly settings: GroupSettings,
  ) {
    const { width } = table;
    this.directBits = Math.min(width, settings['direct-bits']);
    for (const [key, hop] of this.expanded({ low: 0, high: this.directBits })) this.direct.write(key, hop);
    for (let low = this.directBits + 1; low <= width; low += settings['group-lengths']) {
      const high = Math.min(width, low + settings['group-lengths'] - 1);
      const entries = [...this.expanded({ low, high })].map(([key, hop]) => ({ ...this.prefixAt(key, high), hop }));
      this.groups.unshift({ low, high, tree: new CompleteBst(entries.sort(comparePrefixes)) });
    }
  }

  apply(update: Update): void {
    this.trie ??= new BinaryTrie(this.table);
    this.trie.apply(update);
    const group = this.groups.find(({ low }) => low <= update.length);
    const { low, high } = group ?? { low: 0, high: this.directBits };
    for (const key of expand(update, this.table.width, 0, high)) {
      const prefix = this.prefixAt(key, high);
      const { hop } = this.trie.slotAt(prefix, low);
      if (group) this.store(group.tree, { ...prefix, hop });
      else this.direct.write(key, hop);
    }
  }

  private prefixAt(key: number, length: number): Prefix {
    return { address: BigInt(key) << BigInt(this.table.width - length), length };
  }

  /** Longer prefixes come later, and so displace the copies of shorter ones. */
  private expanded({ low, high }: Band): Map<number, number> {
    const hops = new Map<number, number>();
    const routes = this.table.routes.filter(({ length }) => length >= low && length <= high);
    for (const route of routes.sort((a, b) => a.length - b.length)) {
      for (const key of expand(route, this.table.width, 0, high)) hops.set(key, route.hop);
    }
    return hops;
  }

  private store(tree: CompleteBst, entry: Route): void {
    const row = this.buffer.words.findIndex(
      (held) => held && held.hop !== NO_ROUTE && comparePrefixes(held, entry) === 0,
    );
    const { path, end } = tree.search(entry.address);
    const same = path.find((met) => met.entry.address === entry.address);
    if (row >= 0) this.buffer.write(row, entry);
    else if (same) tree.set(same.node, entry);
    else if (entry.hop !== NO_ROUTE) {
      const neighbours = [true, false].map((isBelow) =>
        path.findLast((met) => met.entry.address < entry.address === isBelow),
      );
      const deleted = neighbours.find((met) => met?.entry.hop === NO_ROUTE);
      if (deleted) tree.set(deleted.node, entry);
      else if (end === tree.size + 1) tree.set(++tree.size, entry);
      else this.hold(entry);
    }
  }

  /** Buffers an entry that would change its tree's shape. A full buffer is emptied into the trees. */
  private hold(entry: Route): void {
    const rows = this.buffer.words.filter((held) => held !== undefined);
    const free = rows.findIndex(({ hop }) => hop === NO_ROUTE);
    if (free >= 0 || rows.length < this.settings.buffer) {
      this.buffer.write(free >= 0 ? free : rows.length, entry);
      return;
    }
    this.rebuilds++;
    for (const { high, tree } of this.groups) {
      const added = [...rows, entry].filter(({ length }) => length === high);
      if (added.length > 0) tree.load([...tree.routes(), ...added].sort(comparePrefixes));
    }
    for (const [row, held] of rows.entries()) this.buffer.write(row, { ...held, hop: NO_ROUTE });
  }
}
