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

/** What a spreadsheet shows for a formula that failed, in several languages, or for a cell that is too narrow. */
const SHEET_ERROR = /^(?:#(?:N\/[ADB]|NV|[¡¿]?\p{Lu}[\p{Lu}/\d_]+[!?]|GETTING_DATA)|Err:\d{3})$/u;

function sheetError(field: string): InputError {
  return new InputError(`cannot use this row because ${field} is a spreadsheet's error`, {
    remedy: 'mend the cell and save the sheet again, or leave the row out with --skip-bad-lines',
  });
}

/** A line without its trailing comment. In `Port #1` and in `#N/A` the sign is text; between commas, so it is in `a #b`. */
function withoutComment(line: string, separator: string, isHeaded: boolean): string {
  if (separator !== ' ') return isHeaded && separator !== '\t' ? line : line.replace(/\s(?:#|\/\/)(?:\s.*|$)/, '');
  return line.replace(/\s(?:#(?!\d|N\/A|\p{Lu}[\p{Lu}/\d]+[!?](?:\s|$))|\/\/|;).*|[,;]\s*$/u, '');
}

function splitQuoted(line: string, separator: string): string[] {
  const pattern =
    separator === ' '
      ? /\s*(?:"((?:[^"]|"")*)"(?=\s|$)|(\S+))/y
      : new RegExp(` *(?:"((?:[^"]|"")*)" *|([^${separator}]*))(?:[${separator}]|$)`, 'y');
  const fields: string[] = [];
  for (let match = pattern.exec(line); match && match[0] !== ''; match = pattern.exec(line)) {
    if (separator === ' ' && /^#(?!\d)/.test(match[2] ?? '') && !SHEET_ERROR.test(match[2])) break;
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
function splitFields(line: string, separator: string, isHeaded = false): string[] {
  let fields: string[];
  if (line.includes('"')) fields = splitQuoted(line, separator);
  else if (separator === ' ') fields = withoutComment(line, separator, isHeaded).trim().split(/\s+/);
  else fields = withoutComment(line, separator, isHeaded).split(separator);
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

/** The columns that a line names, if it is a header. */
export function headerColumns<Role extends string>(line: string, names: ColumnNames<Role>) {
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

  /** A row of a sheet may start with # and be no comment. */
  function checkComment(line: string): void {
    const [first, ...others] = line
      .split(header?.separator ?? separatorOf(line))
      .map((field) => field.replace(/^[\s"]+|[\s"]+$/g, ''));
    const key = header ? Object.values<number>(header.columns)[0] : 0;
    if (key === 0 && (SHEET_ERROR.test(first) || (/^#{3,}$/.test(first) && /^\s*#+[,;]/.test(line))))
      throw sheetError(first);
    if (key === 0 || !isData(others.slice(key - 1))) return;
    if (SHEET_ERROR.test(first)) readRow(line);
    else input.note('comment', () => 'took a row for a comment', 'if it is not one, change its first character');
  }

  function readRow(line: string): void {
    // Nearly every line of a large table is this simple, and needs none of the care below.
    const simple = started && !header ? SIMPLE_ROW.exec(line) : null;
    if (simple) visit([simple[1], simple[3]], undefined, simple[2]);
    else readAnyRow(line);
  }

  function readAnyRow(line: string): void {
    const headed = header !== undefined && header.separator !== ' ' && line.includes(header.separator);
    if (/^\s*;/.test(line) && !(headed && header?.separator === ';')) return;
    const separator = header && headed ? header.separator : separatorOf(line);
    let fields = splitFields(line, separator, headed);
    // Tabs may be there to line columns up, and a sheet may have a margin of empty ones.
    const padded =
      header && headed ? separator === '\t' && fields.length > header.count : separator === '\t' || fields[0] === '';
    if (padded) fields = fields.filter((field) => field !== '');
    if (fields.length === 0) return;
    const key = header ? Object.values<number>(header.columns)[0] : 0;
    const used = header ? Object.values<number>(header.columns).map((column) => fields[column]) : fields.slice(0, 3);
    const failed = used.find((field) => field !== undefined && SHEET_ERROR.test(field));
    if (failed) throw sheetError(failed);
    if (headed && used.some((field) => field?.includes(' # '))) {
      input.note('hash', () => 'read # as part of a field, since a table with a header has no comments in its rows');
    }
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
  }

  input.eachLine(readRow, checkComment);
}
