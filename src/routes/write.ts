import { gzipSync } from 'node:zlib';
import { csvLine } from '../support/csv.ts';
import { InputError } from '../support/diagnostic.ts';
import { type OutputOptions, writeOutput } from '../support/files.ts';
import { formatAddress, formatPrefix, prefixBits } from './prefix.ts';
import { NO_ROUTE, type Prefix, type RoutingTable } from './table.ts';
import type { UpdateList } from './updates.ts';

/** A label as one field of a line separated by blanks: quoted if it would be read back as anything else. */
function labelField(label: string): string {
  if (/^[\w{][^\s;|"]*$/.test(label) && !label.endsWith(',')) return label;
  const field = csvLine([label]).slice(0, -1);
  return field.startsWith('"') ? field : `"${field}"`;
}

const LINES = {
  text: (prefix, width, label) => `${formatPrefix(prefix, width)} ${labelField(label)}\n`,
  csv: (prefix, width, label) => csvLine([formatPrefix(prefix, width), label]),
  pyasn: (prefix, width, label) => `${formatPrefix(prefix, width)}\t${labelField(label)}\n`,
  pfx2as: (prefix, width, label) => `${formatAddress(prefix.address, width)}\t${prefix.length}\t${labelField(label)}\n`,
  bits: (prefix, width, label) => `${prefixBits(prefix, width)}* ${labelField(label)}\n`,
} satisfies Record<string, (prefix: Prefix, width: number, label: string) => string>;

export type OutputFormat = keyof typeof LINES;
export const OUTPUT_FORMATS = Object.keys(LINES) as readonly OutputFormat[];

function checkFits(tables: readonly RoutingTable[], format: OutputFormat): void {
  const refuse = (cause: string, remedy: string) =>
    new InputError(`cannot write ${format} because ${cause}`, { remedy });
  if (format === 'bits' && tables.length > 1) throw refuse('the table has two families', 'pick one with --family');
  if (format !== 'pyasn' && format !== 'pfx2as') return;
  if (tables.some(({ width }) => width !== 32 && width !== 128))
    throw refuse('the table is not IP', 'write it as text');
  if (tables.some(({ hops }) => hops.some((label) => !/^\{?\d[\d,_]*\}?$/.test(label)))) {
    throw refuse('the labels are not AS numbers', 'write it as text, or read a BGP dump with --label origin-as');
  }
}

function* tableLines(tables: readonly RoutingTable[], format: OutputFormat = 'text'): Generator<string> {
  checkFits(tables, format);
  if (format === 'csv') yield csvLine(['prefix', 'next_hop']);
  for (const { width, routes, hops } of tables) {
    for (const route of routes) yield LINES[format](route, width, hops[route.hop]);
  }
}

const GZIP_MEMBER_CHARACTERS = 2 ** 22;

/** One gzip member for each few megabytes, which every reader takes as one stream. */
function* gzipped(lines: Iterable<string>): Generator<Uint8Array> {
  let pending = '';
  for (const line of lines) {
    if (pending.length >= GZIP_MEMBER_CHARACTERS) {
      yield gzipSync(pending);
      pending = '';
    }
    pending += line;
  }
  yield gzipSync(pending);
}

function writeLines(path: string, lines: Iterable<string>, options?: OutputOptions): void {
  if (/\.(?:bz2|xz|zst|zip|mrt|pcap|pcapng)$/i.test(path)) {
    throw new InputError(`cannot write ${path} because only text is written, plain or gzipped`, {
      remedy: 'end the name with .txt, .csv or .gz',
    });
  }
  writeOutput(path, /\.gz$/i.test(path) ? gzipped(lines) : lines, options);
}

/** Writes CSV for a name ending in `.csv` and otherwise `prefix next-hop`, unless told. `.gz` compresses. */
export function writeTable(
  path: string,
  tables: RoutingTable | readonly RoutingTable[],
  options: OutputOptions & { format?: OutputFormat } = {},
): void {
  const format = options.format ?? (/\.csv(?:\.gz)?$/i.test(path) ? 'csv' : 'text');
  writeLines(path, tableLines([tables].flat(), format), options);
}

export function writeAddresses(
  path: string,
  addresses: readonly bigint[],
  width: number,
  options?: OutputOptions,
): void {
  function* lines() {
    for (const address of addresses) yield `${formatAddress(address, width)}\n`;
  }
  writeLines(path, lines(), options);
}

export function writeUpdates(
  path: string,
  { updates, hops }: UpdateList,
  width: number,
  options?: OutputOptions,
): void {
  function* lines() {
    for (const update of updates) {
      if (update.hop === NO_ROUTE) yield `withdraw ${formatPrefix(update, width)}\n`;
      else yield `announce ${LINES.text(update, width, hops[update.hop])}`;
    }
  }
  writeLines(path, lines(), options);
}
