import { plainField } from '../../support/csv.ts';
import { InputError } from '../../support/diagnostic.ts';
import { formatAddress, scanAddress } from '../prefix.ts';
import type { Input } from './input.ts';

const DATE_OR_TIME = /^(?:\d{1,4}[./-]\d\d?[./-](?:\d\d|\d{4})|\d\d?:\d\d(?::\d\d)?(?:\.\d+)?)[,;:]?$/;

/** Whether a word is an address or a prefix, or a damaged one, which must never be passed over as a title. */
export function looksLikeAddress(word: string): boolean {
  if (!/\d\.\w{1,9}\.\d|\d\.\d{1,9}\/|\d\.\.\d|[\da-f]::|::[\da-f/]|^::$|:\w{1,9}:\w|^[01]+\*/i.test(word))
    return false;
  return !DATE_OR_TIME.test(word) && !/^\d{4}-\d\d-\d\dT/.test(word);
}

/** A next hop's label. An IPv6 address is put in its standard form, so that two spellings are one hop. */
export function hopName(text: string): string {
  const scanned = text.includes(':') ? scanAddress(text) : undefined;
  return scanned ? formatAddress(scanned.address, scanned.width) : text;
}

/** The separator that follows the first field: a comma, semicolon, bar or tab, or else a space for any blanks. */
function separatorOf(line: string): string {
  return /^(?:"[^"]*"|[^\s,;|]*)(\s*[,;|]| *\t)/.exec(line.trimStart())?.[1].at(-1) ?? ' ';
}

function splitQuoted(line: string, separator: string): string[] {
  const pattern =
    separator === ' '
      ? /\s*(?:"((?:[^"]|"")*)"(?=\s|$)|(\S+))/y
      : new RegExp(` *(?:"((?:[^"]|"")*)" *|([^${separator}]*))(?:[${separator}]|$)`, 'y');
  const fields: string[] = [];
  for (let match = pattern.exec(line); match && match[0] !== ''; match = pattern.exec(line)) {
    if (separator === ' ' && match[2]?.startsWith('#')) break;
    if (match[2]?.startsWith('"')) {
      throw new InputError('cannot read this line because a quote is not closed where its field ends', {
        remedy: 'put the whole field in quotes on one line, and double each quote inside it',
      });
    }
    fields.push(match[1]?.replaceAll('""', '"') ?? match[2]);
  }
  return fields;
}

/** The trimmed fields of one line, without a trailing comment or trailing empty fields. */
function splitFields(line: string, separator: string): string[] {
  let fields: string[];
  if (line.includes('"')) fields = splitQuoted(line, separator);
  else if (separator === ' ')
    fields = line
      .replace(/\s(?:#|\/\/|;).*|[,;]\s*$/, '')
      .trim()
      .split(/\s+/);
  else fields = line.replace(/\s(?:#|\/\/).*/, '').split(separator);
  for (let i = 0; i < fields.length; i++) fields[i] = plainField(fields[i]);
  while (fields.at(-1) === '') fields.pop();
  return fields;
}

/** Passes over a title or other chatter, with a warning if it might have been a route. */
export function skipChatter(input: Input, line: string): void {
  if (!line.split(/[\s,;|"]+/).some(looksLikeAddress)) return;
  input.note('chatter', () => 'skipped a line that holds an address but is not an entry');
}

/** For each role, the header names that mean it, in lower case and without punctuation; the best first. */
export type ColumnNames<Role extends string> = Record<Role, readonly string[]>;

export interface RowFormat<Role extends string> {
  /** A header must name the first role. */
  columns: ColumnNames<Role>;
  /** Whether a row is meant as data, even if damaged. */
  isData: (fields: readonly string[]) => boolean;
  /** `columns` gives each role's index, or -1, when the file has a header. */
  visit: (fields: string[], columns: Record<Role, number> | undefined, separator: string) => void;
}

/** Other words that a header may have, which tell one that is separated by blanks from a title. */
const OTHER_COLUMNS =
  /^(?:flags|metric|ref|use|mss|window|irtt|weight|comment|description|name|id|no|time|src|source)$/;

function headerColumns<Role extends string>(line: string, names: ColumnNames<Role>) {
  const separator = [',', ';', '\t', '|'].find((candidate) => line.trim().includes(candidate)) ?? ' ';
  const joined = separator === ' ' ? line.replace(/\b(next|origin|ip) (hop|as|address|prefix)\b/gi, '$1$2') : line;
  const words = splitFields(joined, separator)
    .filter((word, i) => separator !== '\t' || word !== '' || i === 0)
    .map((word) => word.toLowerCase().replace(/[^a-z]/g, ''));
  const roles: [string, readonly string[]][] = Object.entries(names);
  const known = (word: string) => OTHER_COLUMNS.test(word) || roles.some(([, list]) => list.includes(word));
  const found = roles.map(([role, list]) => [role, words.indexOf(list.find((name) => words.includes(name)) ?? '-')]);
  if (found[0][1] === -1 || (separator === ' ' && !words.every(known))) return undefined;
  return { separator, count: words.length, columns: Object.fromEntries(found) as Record<Role, number> };
}

const SIMPLE_ROW = /^([\da-f.:]+\/\d+)([ \t,])([\w.:]+)$/;

/**
 * Reads a file of one entry a line, in columns. A title and a header may stand before the first entry, and the header
 * may be repeated; any other line that follows is an entry, and its faults are errors.
 */
export function eachRow<Role extends string>(input: Input, { columns, isData, visit }: RowFormat<Role>): void {
  let header: ReturnType<typeof headerColumns<Role>>;
  let started = false;
  const preamble = new Set<string>();
  input.eachLine((line) => {
    // Nearly every line of a large table is this simple, and needs none of the care below.
    const simple = started && !header ? SIMPLE_ROW.exec(line) : null;
    if (simple) return visit([simple[1], simple[3]], undefined, simple[2]);
    const headed = header !== undefined && header.separator !== ' ' && line.includes(header.separator);
    if (/^\s*;/.test(line) && !(headed && header?.separator === ';')) return;
    const separator = header && headed ? header.separator : separatorOf(line);
    let fields = splitFields(line, separator);
    // Tabs may be there to line columns up, and a sheet may have a margin of empty ones.
    const padded =
      header && headed ? separator === '\t' && fields.length > header.count : separator === '\t' || fields[0] === '';
    if (padded) fields = fields.filter((field) => field !== '');
    if (fields.length === 0) return;
    const key = header ? Object.values<number>(header.columns)[0] : 0;
    if (isData(key === 0 ? fields : fields.slice(key))) started = true;
    else if (/^[\s=|+_`:-]+$/.test(line) || preamble.has(line)) return;
    else if (!started) {
      const found = headerColumns(line, columns);
      if (!found) skipChatter(input, line);
      header = found ?? header;
      if (preamble.size < 100) preamble.add(line);
      return;
    }
    visit(fields, header?.columns, separator);
  });
}
