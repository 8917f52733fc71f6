import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import {
  foldHops,
  generateTable,
  generateTraffic,
  generateUpdates,
  type InputOptions,
  LABEL_KINDS,
  type ReadTableOptions,
  ROUTE_FORMATS,
  type RouteFormat,
  type RoutingTable,
  readAddresses,
  readTable,
  readUpdates,
  sampleTable,
  TRAFFIC_KINDS,
  type TrafficKind,
  type UpdateList,
} from '../../routes/index.ts';
import { HIGHEST_MAX_BYTES, MAX_ADDRESSES, MAX_PREFIXES } from '../../routes/limits.ts';
import { MAX_WIDTH } from '../../routes/prefix.ts';
import { InputError } from '../../support/diagnostic.ts';
import { inputName } from '../../support/text.ts';
import { printWarning, repeated, wholeNumber } from './shared.ts';

const MIB = 2 ** 20;
const DEFAULT_PREFIXES = 3000;
const DEFAULT_LOOKUPS = 1000;
const TABLE_HEADING = 'Routing table:';

interface InputFlags {
  allowTruncated?: boolean;
  skipBadLines?: boolean;
  maxSize?: number;
  /** From the shared flags. */
  seed?: number;
}

export interface TableFlags extends InputFlags {
  table?: string;
  prefixes?: number;
  sample?: number;
  hops?: number;
  family?: 4 | 6;
  width?: number;
  peer?: string[];
  skipPeer?: string[];
  label?: ReadTableOptions['label'];
  tableFormat?: RouteFormat;
}

export interface TrafficFlags extends InputFlags {
  lookups?: number;
  addresses?: string;
  traffic?: TrafficKind;
  skew?: number;
}

export interface UpdateFlags extends InputFlags, Pick<TableFlags, 'label'> {
  updates?: string;
  updatePeer?: string[];
}

function family(text: string): 4 | 6 {
  const digit = /^(?:ipv|v)?([46])$/i.exec(text)?.[1];
  if (!digit) throw new InvalidArgumentError('Give 4 or 6.');
  return digit === '4' ? 4 : 6;
}

function skew(text: string): number {
  if (/^\d*\.?\d+$/.test(text) && Number(text) <= 10) return Number(text);
  throw new InvalidArgumentError('Give a number from 0 to 10, such as 0.9.');
}

function addGroup(command: Command, heading: string, options: readonly Option[]): Command {
  for (const option of options) command.addOption(option.helpGroup(heading));
  return command;
}

/** `--table` and the flags that say how to read or generate one. `ownSource` leaves out `--table` and `--prefixes`. */
export function addTableFlags(command: Command, { ownSource = false } = {}): Command {
  const source = [
    new Option('--table <file>', 'routing table in any known format, or - for standard input'),
    new Option('--prefixes <n>', 'without --table, the size of the synthetic one')
      .argParser(wholeNumber(1, MAX_PREFIXES))
      .conflicts('table'),
  ];
  return addGroup(command, TABLE_HEADING, [
    ...(ownSource ? [] : source),
    new Option('--sample <n>', 'keep only n prefixes, chosen at random').argParser(wholeNumber(1, MAX_PREFIXES)),
    new Option('--hops <n>', 'fold the labels into n next hops').argParser(wholeNumber(1, MAX_PREFIXES)),
    new Option('--family <4|6>', 'IPv4 or IPv6').argParser(family),
    new Option('--width <bits>', 'address width of a table written like 1010*').argParser(wholeNumber(1, MAX_WIDTH)),
    new Option('--peer <address|AS>', 'use only this peer of a BGP dump; may be repeated').argParser(repeated),
    new Option('--skip-peer <address|AS>', 'use all but this peer; may be repeated').argParser(repeated),
    new Option('--label <what>', "what labels a BGP dump's routes").choices(LABEL_KINDS),
    new Option('--table-format <name>', 'override recognition by content').choices(ROUTE_FORMATS),
    new Option('--allow-truncated', 'use the whole part of a file that stops short'),
    new Option('--skip-bad-lines', 'warn of lines that cannot be read, and go on'),
    new Option('--max-size <MiB>', 'limit on an input, after decompression too (default: 256)').argParser(
      wholeNumber(1, HIGHEST_MAX_BYTES / MIB),
    ),
  ]);
}

export function addTrafficFlags(command: Command): Command {
  return addGroup(command, 'Traffic:', [
    new Option('--lookups <n>', 'addresses to generate, or the most to take from --addresses').argParser(
      wholeNumber(1, MAX_ADDRESSES),
    ),
    new Option('--addresses <file>', 'address list, pcap or pcapng').conflicts(['traffic', 'skew']),
    new Option('--traffic <kind>', 'how addresses are generated; prefix by default').choices(TRAFFIC_KINDS),
    new Option('--skew <s>', 'exponent of zipf traffic (default: 1)').argParser(skew).implies({ traffic: 'zipf' }),
  ]);
}

export function addUpdateFlags(command: Command): Command {
  return addGroup(command, 'Updates:', [
    new Option('--updates <file|n>', 'MRT or announce/withdraw text, or a number to generate'),
    new Option('--update-peer <address|AS>', "use only this peer's updates; may be repeated").argParser(repeated),
  ]);
}

function inputOptions({ allowTruncated, skipBadLines, maxSize }: InputFlags): InputOptions {
  return { allowTruncated, skipBadLines, maxBytes: maxSize && maxSize * MIB, warn: printWarning };
}

export function tableOptions(flags: TableFlags): ReadTableOptions {
  const { family, width, peer: peers, skipPeer: skipPeers, label, tableFormat: format } = flags;
  if (family && width && width !== (family === 4 ? 32 : 128)) {
    throw new InputError(`cannot use --width ${width} with --family ${family}`, { remedy: 'leave one out' });
  }
  return { ...inputOptions(flags), family, width, peers, skipPeers, label, format };
}

type RouteFlags = TableFlags & TrafficFlags & UpdateFlags;

/** The files that the flags name, for `checkOutputs`. */
export function routeInputs({ table, addresses, updates }: RouteFlags): (string | undefined)[] {
  const inputs = [table, addresses, updates];
  if (inputs.filter((path) => path === '-' || path === '/dev/stdin').length <= 1) return inputs;
  throw new InputError('cannot read two inputs from standard input', { remedy: 'put one of them in a file' });
}

export interface LoadedTable {
  table: RoutingTable;
  /** The file's name, or "synthetic". */
  name: string;
  synthetic: boolean;
}

/** For a command that can do without a table: refuses the flags that say how to read one, when none is named. */
export function refuseTableFlags(command: Command): void {
  const stray = command.options.find(
    (option) =>
      option.helpGroupHeading === TABLE_HEADING && command.getOptionValueSource(option.attributeName()) === 'cli',
  );
  if (stray) throw new InputError(`cannot use ${stray.long} without a table`, { remedy: 'name one with --table' });
}

function syntheticTable(flags: TableFlags, defaultPrefixes: number): RoutingTable {
  const { family, width = family === 6 ? 128 : 32, peers, skipPeers, label, format } = tableOptions(flags);
  if (peers || skipPeers || label || format) {
    throw new InputError('cannot apply --peer, --skip-peer, --label or --table-format to a synthetic table', {
      remedy: 'name a table file',
    });
  }
  const prefixes = flags.prefixes ?? Math.min(defaultPrefixes, 2 ** (width - 1));
  return generateTable({ prefixes, seed: flags.seed, width });
}

/** The table that the flags name, or a synthetic one. Warnings go to standard error. */
export async function loadTable(flags: TableFlags, defaultPrefixes = DEFAULT_PREFIXES): Promise<LoadedTable> {
  routeInputs(flags);
  const { table: path, sample, seed, hops } = flags;
  const whole =
    path === undefined ? syntheticTable(flags, defaultPrefixes) : await readTable(path, tableOptions(flags));
  const table = sample === undefined ? whole : sampleTable(whole, sample, seed);
  return {
    table: hops === undefined ? table : foldHops(table, hops),
    name: path === undefined ? 'synthetic' : basename(inputName(path)),
    synthetic: path === undefined,
  };
}

/** The addresses in `--addresses`, or generated ones. */
export async function loadTraffic(
  flags: TrafficFlags,
  table: RoutingTable,
  defaultLookups = DEFAULT_LOOKUPS,
): Promise<bigint[]> {
  const { addresses, lookups, traffic: kind, skew, seed } = flags;
  if (addresses !== undefined) return readAddresses(addresses, table.width, { ...inputOptions(flags), count: lookups });
  if (skew !== undefined && kind !== 'zipf') {
    throw new InputError(`cannot apply --skew to ${kind} traffic`, { remedy: 'use it with --traffic zipf' });
  }
  return generateTraffic(table, { count: lookups ?? defaultLookups, seed, kind, skew });
}

/** The updates in `--updates`, or that many generated ones, or none without the flag. `hops` extends the table's. */
export async function loadUpdates(flags: UpdateFlags, table: RoutingTable): Promise<UpdateList> {
  const { updates = '0', updatePeer: peers, label, seed } = flags;
  const counted = flags.updates === undefined || (/^\d+(?:_\d+)*(?:e\d+)?$/.test(updates) && !existsSync(updates));
  if (!counted) return readUpdates(updates, table, { ...inputOptions(flags), peers, label });
  if (peers)
    throw new InputError('cannot apply --update-peer without a file of updates', { remedy: 'give --updates FILE' });
  return { updates: generateUpdates(table, { count: Number(updates.replaceAll('_', '')), seed }), hops: table.hops };
}
