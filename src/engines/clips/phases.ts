import { NO_ROUTE, type RoutingTable, type Update } from '../../routes/table.ts';
import { hopCode, hopOfCode } from '../engine.ts';
import { bitsAt } from '../shared/expansion.ts';
import { HostRam } from '../shared/host-ram.ts';
import { FIXED_TREE, Forest, type Item, type TreeRoot } from './forest.ts';
import { type Entry, InfixTables, type Outcome } from './infix-tables.ts';
import { Tail } from './tail.ts';

/** Of a direct infix, these last bits pick an entry of a row, and go into the keys of the row's tree. */
export const ROW_BITS = 3;
const ROW_ENTRIES = 2 ** ROW_BITS;

export interface Row {
  readonly root: TreeRoot;
  /** A flag for each entry. */
  readonly markers: number;
  readonly routes: number;
}

/** A phase that is a pipeline of search trees. Its keys are the low bits of the ID so far, and then the infix. */
export interface TreePhase {
  readonly phase: number;
  readonly infixBits: number;
  /** Whether each row of the direct table has a tree of its own. Otherwise there is one, whose keys hold whole IDs. */
  readonly isByRow: boolean;
  readonly forest: Forest;
}

const itemOf = (key: bigint, { users, hop, id }: Entry): Item => ({
  key,
  marker: users > 0,
  route: hop !== NO_ROUTE,
  id,
});

/** The infix tables as the circuit stores them: for IPv4 a direct table, then search trees, then the tail. */
export class Phases {
  readonly tables: InfixTables;
  readonly rows: HostRam<Row> | undefined;
  readonly trees: readonly TreePhase[];
  /** One word: the levels of each phase's fixed tree. */
  readonly registers = new HostRam<number[]>(1, 1);
  readonly tail: Tail;
  private readonly width: number;

  /** The table's width must be a power of two. */
  constructor(
    table: RoutingTable,
    private readonly tailBits: number,
  ) {
    const isDirect = table.width === 32;
    this.width = table.width;
    this.tail = new Tail(tailBits);
    this.tables = new InfixTables(table, tailBits, isDirect, (route, owner) => this.storeTail(route, owner));
    this.rows = isDirect ? new HostRam(1, this.tables.emptyId / ROW_ENTRIES) : undefined;
    this.trees = this.tables.widths.flatMap((infixBits, phase) => {
      if (isDirect && phase === 0) return [];
      const format = { phase, infixBits, isByRow: isDirect && phase === 1 };
      const items = new Map<number, Item[]>();
      for (const entry of this.tables.tables[phase].values()) {
        const { tree, key } = this.placeOf(format, entry.parent, entry.infix);
        if (!items.has(tree)) items.set(tree, []);
        items.get(tree)?.push(itemOf(key, entry));
      }
      return [{ ...format, forest: new Forest(items) }];
    });
    this.storeRoots(isDirect ? [...this.tables.tables[0].values()] : []);
  }

  lookup(address: bigint): number {
    const { tables, width } = this;
    let [id, best, start, isLive] = [tables.emptyId, tables.emptyId, 0, true];
    const take = (match: Omit<Item, 'key'> | undefined, bits: number) => {
      if (!match?.marker && !match?.route) return;
      [id, best, start, isLive] = [match.id, match.route ? match.id : best, start + bits, match.marker];
    };
    const value = bitsAt(address, width, 0, this.rows ? tables.widths[0] : 0);
    const row = this.rows?.words[value >> ROW_BITS];
    const flag = (flags = 0) => ((flags >> (value % ROW_ENTRIES)) & 1) === 1;
    take({ id: value, marker: flag(row?.markers), route: flag(row?.routes) }, tables.widths[0]);
    for (const [i, phase] of this.trees.entries()) {
      if (!isLive) break;
      const infix = BigInt.asUintN(phase.infixBits, address >> BigInt(width - start - phase.infixBits));
      const { tree, key } = this.placeOf(phase, id, infix);
      const root = row && tree !== FIXED_TREE ? row.root : { levels: this.registers.words[0]?.[i] ?? 0, address: 0 };
      take(phase.forest.search(root, key), phase.infixBits);
    }
    const inTail = isLive ? this.tail.search(id, bitsAt(address, width, start, this.tailBits)) : 0;
    return hopOfCode(inTail || (tables.results.words[best] ?? 0));
  }

  apply(update: Update): void {
    const outcome = this.tables.apply(update);
    if (!outcome) return;
    for (const entry of outcome.changed) {
      const phase = this.trees.find((each) => each.phase === entry.phase);
      if (!phase) continue;
      const { tree, key } = this.placeOf(phase, entry.parent, entry.infix);
      phase.forest.set(tree, key, entry.isLive ? itemOf(key, entry) : undefined);
    }
    this.storeTail(update, outcome.owner);
    this.storeRoots(outcome.changed);
  }

  private placeOf({ infixBits, isByRow }: Omit<TreePhase, 'forest'>, parent: number, infix: bigint) {
    const tree = isByRow && parent !== this.tables.emptyId ? parent >> ROW_BITS : FIXED_TREE;
    return { tree, key: (BigInt(isByRow ? parent % ROW_ENTRIES : parent) << BigInt(infixBits)) | infix };
  }

  private storeTail({ address, length, hop }: Update, owner: Outcome['owner']): void {
    if (length === owner.length) return;
    const bits = bitsAt(address, this.width, owner.length, this.tailBits);
    this.tail.set(owner.id, bits, length - owner.length, hopCode(hop));
  }

  /** Writes the registers, and the rows that hold these entries. A row's tree changes only with one of its entries. */
  private storeRoots(changed: readonly Entry[]): void {
    const { tables, trees, rows } = this;
    this.registers.write(
      0,
      trees.map(({ forest }) => forest.rootOf(FIXED_TREE).levels),
    );
    if (!rows) return;
    for (const row of new Set(changed.filter(({ phase }) => phase === 0).map(({ id }) => id >> ROW_BITS))) {
      const entries = Array.from({ length: ROW_ENTRIES }, (_, i) =>
        tables.find(0, tables.emptyId, BigInt(row * ROW_ENTRIES + i)),
      );
      const flags = (isSet: (entry: Entry) => boolean) =>
        entries.reduce((sum, entry, i) => sum + (entry && isSet(entry) ? 2 ** i : 0), 0);
      rows.write(row, {
        root: trees[0].forest.rootOf(row),
        markers: flags(({ users }) => users > 0),
        routes: flags(({ hop }) => hop !== NO_ROUTE),
      });
    }
  }
}
