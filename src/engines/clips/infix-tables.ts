import { prefixOf } from '../../routes/prefix.ts';
import { NO_ROUTE, type Prefix, type RoutingTable, type Update } from '../../routes/table.ts';
import { hopCode } from '../engine.ts';
import { BinaryTrie, NO_NODE } from '../shared/binary-trie.ts';
import { HostRam } from '../shared/host-ram.ts';

/** An entry of a local infix table, standing for the prefix that ends with its infix. */
export interface Entry extends Prefix {
  /** The match ID, M. */
  readonly id: number;
  readonly phase: number;
  /** The ID of the match before, P. */
  readonly parent: number;
  readonly infix: bigint;
  /** Longer routes that pass through it. With any, it is a marker. */
  users: number;
  /** The route that a match reports: its own, or the longest that ends inside its infix. */
  hop: number;
  /** False once it is neither a marker nor a route, and has left its table. */
  isLive: boolean;
}

/** What an update has done. */
export interface Outcome {
  readonly changed: readonly Entry[];
  /** The ID and length of the last match on the way to the route. What is left of the route is the tail's. */
  readonly owner: Pick<Entry, 'id' | 'length'>;
}

/**
 * The local infix tables of CLIPS, one for each phase. A prefix is cut by the binary digits of its length, the largest
 * piece first, down to infixes of `narrowest` bits. The table's width must be a power of two.
 */
export class InfixTables {
  /** The bits in each phase's infix. */
  readonly widths: number[] = [];
  readonly tables: Map<bigint, Entry>[];
  /** Codes of hops, by ID. */
  readonly results: HostRam<number>;
  /** The ID of the empty prefix, whose result is the default route. */
  readonly emptyId: number;
  private readonly trie: BinaryTrie;

  /** With `isDirect`, an entry of the first phase has its infix as its ID. `onRoute` is told of each route's owner. */
  constructor(
    table: RoutingTable,
    narrowest: number,
    private readonly isDirect = false,
    onRoute?: (route: Update, owner: Outcome['owner']) => void,
  ) {
    for (let width = table.width / 2; width >= narrowest; width /= 2) this.widths.push(width);
    this.tables = this.widths.map(() => new Map());
    this.emptyId = isDirect ? 2 ** this.widths[0] : 0;
    this.results = new HostRam(1, this.emptyId + 1);
    this.trie = new BinaryTrie(table);
    for (const route of table.routes) {
      const path = this.pathOf(route, 1);
      onRoute?.(route, this.ownerOf(path));
    }
    for (const entries of this.tables) for (const entry of entries.values()) this.refresh(entry);
    this.results.write(this.emptyId, hopCode(this.trie.root.hop));
  }

  find(phase: number, parent: number, infix: bigint): Entry | undefined {
    return this.tables[phase].get(this.keyOf(phase, parent, infix));
  }

  /** Nothing, for an update that changes nothing. */
  apply(update: Update): Outcome | undefined {
    const before = this.trie.apply(update);
    if (before === update.hop) return undefined;
    const path = this.pathOf(update, Number(before === NO_ROUTE) - Number(update.hop === NO_ROUTE));
    const changed = [...path, ...this.markersOver(update, path)];
    for (const entry of changed) this.refresh(entry);
    this.results.write(this.emptyId, hopCode(this.trie.root.hop));
    return { changed, owner: this.ownerOf(path) };
  }

  private ownerOf(path: readonly Entry[]): Outcome['owner'] {
    return path.at(-1) ?? { id: this.emptyId, length: 0 };
  }

  private keyOf(phase: number, parent: number, infix: bigint): bigint {
    return (BigInt(parent) << BigInt(this.widths[phase])) | infix;
  }

  private infixOf(address: bigint, start: number, bits: number): bigint {
    return BigInt.asUintN(bits, address >> BigInt(this.trie.width - start - bits));
  }

  /** The entries that a route is cut into, made if need be. Those that it passes through gain `users`. */
  private pathOf({ address, length }: Prefix, users: number): Entry[] {
    const path: Entry[] = [];
    for (const [phase, width] of this.widths.entries()) {
      const { id: parent, length: start } = this.ownerOf(path);
      if (length < start + width) continue;
      const infix = this.infixOf(address, start, width);
      let entry = this.find(phase, parent, infix);
      if (!entry) {
        const id = this.isDirect && phase === 0 ? Number(infix) : this.results.allocate();
        const { address: own, length: end } = prefixOf(address, start + width, this.trie.width);
        entry = { address: own, length: end, id, phase, parent, infix, users: 0, hop: NO_ROUTE, isLive: true };
        this.tables[phase].set(this.keyOf(phase, parent, infix), entry);
      }
      if (length > entry.length) entry.users += users;
      path.push(entry);
    }
    return path;
  }

  /** False-negative avoidance: the entries inside whose infix a route ends, and which may have to report it. */
  private markersOver(route: Prefix, path: readonly Entry[]): Entry[] {
    const found: Entry[] = [];
    for (const [phase, width] of this.widths.entries()) {
      const { id: parent, length: start } = this.ownerOf(path.filter((entry) => entry.phase < phase));
      const known = route.length - start;
      const visit = (node: number, infix: bigint, bits: number) => {
        if (node === NO_NODE) return;
        if (bits < width)
          for (const bit of [0, 1]) visit(this.trie.child(node, bit), 2n * infix + BigInt(bit), bits + 1);
        const entry = bits === width && this.find(phase, parent, infix);
        if (entry) found.push(entry);
      };
      if (known > 0 && known < width)
        visit(this.trie.slotAt(route).node, this.infixOf(route.address, start, known), known);
    }
    return found;
  }

  private refresh(entry: Entry): void {
    const { id, phase, parent, infix } = entry;
    const { node, hop } = this.trie.slotAt(entry, entry.length - this.widths[phase] + 1);
    entry.isLive = entry.users > 0 || this.trie.hopAt(node) !== NO_ROUTE;
    entry.hop = entry.isLive ? hop : NO_ROUTE;
    if (entry.hop !== NO_ROUTE) this.results.write(id, hopCode(entry.hop));
    if (entry.isLive) return;
    this.tables[phase].delete(this.keyOf(phase, parent, infix));
    if (id > this.emptyId) this.results.release(id);
  }
}
