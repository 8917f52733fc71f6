import { InputError } from '../support/diagnostic.ts';
import { unknownName } from '../support/suggest.ts';
import { AddedPaths } from './added-paths.ts';
import { HopLabels, TableBuilder } from './builder.ts';
import { ROUTE_FORMATS, type RouteFormat, readPaths } from './formats/detect.ts';
import { Input, type InputOptions } from './formats/input.ts';
import type { Path } from './formats/path.ts';
import { MAX_PREFIXES, MAX_UPDATES, tooMany } from './limits.ts';
import { type PeerCount, type PeerOptions, PeerSelection } from './peers.ts';
import { checkWidth, excerpt, familyName, formatAddress, formatPrefix, prefixOf } from './prefix.ts';
import { NO_ROUTE, type Prefix, type RoutingTable, type Update } from './table.ts';
import type { UpdateList } from './updates.ts';

export interface ReadTableOptions extends InputOptions, PeerOptions {
  /** Keep only IPv4 or only IPv6. */
  family?: 4 | 6;
  /** The address width of a table written like `1010*`. */
  width?: number;
  /** Overrides recognition by content. */
  format?: RouteFormat;
}

/** Everything in a table file. */
export interface TableFile {
  file: string;
  format: RouteFormat;
  /** One for each family that has routes, the narrowest first. Never empty. */
  tables: RoutingTable[];
  /** Entries read, before one was chosen for each prefix. */
  paths: number;
  /** Every peer in a BGP dump, chosen or not, those with most paths first. */
  peers: PeerCount[];
}

/** The refusal of a stream of updates where a table is wanted. */
export class HoldsUpdates extends InputError {
  constructor(file: string) {
    super('cannot read this file because it holds updates, not a table', {
      place: { file },
      remedy: 'give it with --updates, beside a table',
    });
  }
}

export function checkOptions({ family, width, format }: ReadTableOptions): void {
  if (width !== undefined) checkWidth(width);
  if (format !== undefined && !ROUTE_FORMATS.includes(format)) throw unknownName('table format', format, ROUTE_FORMATS);
  if (family !== undefined && family !== 4 && family !== 6) throw unknownName('family', String(family), ['4', '6']);
}

function clearHostBits(input: Input, { prefix: { address, length, width } }: Path): Prefix {
  const prefix = prefixOf(address, length, width);
  if (prefix.address !== address) {
    const written = () => `${formatAddress(address, width)}/${length}`;
    input.note('host bits', () => `read ${written()} as ${formatPrefix(prefix, width)}, clearing its host bits`);
  }
  return prefix;
}

function wrongWidth(found: number, stated: number): InputError {
  return new InputError(`cannot use an ${familyName(found)} prefix in a table of ${stated}-bit addresses`, {
    remedy: 'leave out --width, which is for tables written like 1010*',
  });
}

export function tablesIn(input: Input, options: ReadTableOptions): TableFile {
  const wantedWidth = options.family && (options.family === 4 ? 32 : 128);
  const bitsWidth = options.width ?? wantedWidth;
  const selection = new PeerSelection(input, options);
  const builders = new Map<number, TableBuilder>();
  let [paths, prefixes, otherFamily] = [0, 0, 0];

  function add(path: Path): void {
    const { width } = path.prefix;
    if (path.update && !path.mayBeEntry) throw new HoldsUpdates(input.file);
    if (options.width !== undefined && width !== options.width) throw wrongWidth(width, options.width);
    if (!selection.accepts(path)) return;
    if (width !== (wantedWidth ?? width)) {
      otherFamily++;
      return;
    }
    const builder = builders.get(width) ?? new TableBuilder(width);
    if (builder.size === 0) builders.set(width, builder);
    const [prefix, label] = [clearHostBits(input, path), selection.labelOf(path)];
    const before = builder.add(prefix, label, path.rank);
    paths++;
    if (before === undefined) {
      if (++prefixes > MAX_PREFIXES) throw tooMany('prefixes', input.file, MAX_PREFIXES);
    } else if (path.rank === undefined && label !== undefined && label !== before) {
      input.note(
        'duplicate',
        () =>
          `kept the first next hop of ${formatPrefix(prefix, width)}, ${excerpt(before)}, and not ${excerpt(label)}`,
      );
    }
  }

  const format = readPaths(input, add, { format: options.format, width: bitsWidth });
  for (const { unusable, width } of builders.values()) {
    for (const prefix of unusable) {
      input.note('unusable', () => `left out ${formatPrefix(prefix, width)}, which has no active next hop`);
    }
  }
  input.sendNotes();
  const peers = selection.finish();
  if (otherFamily > 0 && paths === 0) throw input.refuse(`it has no IPv${options.family} routes`, 'leave out --family');
  if (paths === 0) throw input.refuse('it has no routes', 'give a table with lines such as "192.0.2.0/24 port1"');
  const tables = [...builders.values()].map((builder) => builder.finish()).filter(({ routes }) => routes.length > 0);
  if (tables.length === 0) throw input.refuse('none of its routes is active', 'capture the routes that are installed');
  return { file: input.file, format, tables: tables.sort((a, b) => a.width - b.width), paths, peers };
}

function firstTable(input: Input, options: ReadTableOptions): RoutingTable {
  const [table, other] = tablesIn(input, options).tables;
  if (other) {
    input.warn({
      severity: 'warning',
      message: `using the IPv4 routes and leaving out ${other.routes.length.toLocaleString('en-US')} of IPv6`,
      place: { file: input.file },
      remedy: 'choose with --family 4 or --family 6',
    });
  }
  return table;
}

/** One family of a table file: the one asked for, or else IPv4 when there are both. `-` is standard input. */
export async function readTable(path: string, options: ReadTableOptions = {}): Promise<RoutingTable> {
  checkOptions(options);
  return firstTable(new Input(path, options), options);
}

/** As `readTable`, from text or bytes in memory. */
export function parseTable(content: string | Uint8Array, options: ReadTableOptions = {}): RoutingTable {
  checkOptions(options);
  return firstTable(new Input('table', options, content), options);
}

export interface ReadUpdatesOptions extends InputOptions, PeerOptions {}

function updatesIn(input: Input, table: Pick<RoutingTable, 'width' | 'hops'>, options: PeerOptions): UpdateList {
  const selection = new PeerSelection(input, options);
  const hops = new HopLabels(table.hops);
  const updates: Update[] = [];
  const addedPaths = new AddedPaths();

  function add(path: Path): void {
    if (!path.update) throw input.refuse('it holds a table, not updates', 'give MRT updates or announce/withdraw text');
    if (!selection.accepts(path)) return;
    if (path.prefix.width !== table.width) {
      const [found, wanted] = [familyName(path.prefix.width), familyName(table.width)];
      input.note('family', () => `skipped an ${found} update because the table is ${wanted}`);
      return;
    }
    const { address, length } = clearHostBits(input, path);
    const best = path.pathId === undefined ? path : addedPaths.apply({ address, length }, path);
    const hop = best.update === 'withdraw' ? NO_ROUTE : hops.indexOf(selection.labelOf(best) ?? '');
    if (updates.push({ address, length, hop }) > MAX_UPDATES) throw tooMany('updates', input.file, MAX_UPDATES);
  }

  readPaths(input, add, { width: table.width, plain: 'updates' });
  const peers = selection.finish().filter(({ chosen }) => chosen).length;
  if (peers > 1) {
    input.note(
      'peers',
      () => `taking the updates of ${peers} peers as one stream, in order`,
      'pick one with --update-peer',
    );
  }
  input.sendNotes();
  if (updates.length === 0) throw input.refuse(`it has no ${familyName(table.width)} updates`);
  return { updates, hops: hops.labels };
}

/** The updates of the table's family in an MRT, `bgpdump -m` or announce/withdraw file. */
export async function readUpdates(
  path: string,
  table: Pick<RoutingTable, 'width' | 'hops'>,
  options: ReadUpdatesOptions = {},
): Promise<UpdateList> {
  return updatesIn(new Input(path, options), table, options);
}

/** As `readUpdates`, from text or bytes in memory. */
export function parseUpdates(
  content: string | Uint8Array,
  table: Pick<RoutingTable, 'width' | 'hops'>,
  options: ReadUpdatesOptions = {},
): UpdateList {
  return updatesIn(new Input('updates', options, content), table, options);
}
