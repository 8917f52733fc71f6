import { InputError } from '../../support/diagnostic.ts';
import { excerpt, maskLength, parseWrittenPrefix, scanAddress, type WrittenPrefix } from '../prefix.ts';
import { type ColumnNames, eachRow, headerColumns, hopName, looksLikeAddress } from './fields.ts';
import type { Input } from './input.ts';
import type { PathSink } from './path.ts';

type Role = 'prefix' | 'length' | 'hop';

const COLUMNS: ColumnNames<Role> = {
  prefix: 'prefix ipprefix cidr network destination dest dst subnet route net address ipaddress ip'.split(' '),
  length: 'length prefixlength prefixlen len masklen masklength mask netmask subnetmask genmask'.split(' '),
  hop: 'nexthop nexthopip nh nhi hop gateway gw via port interface iface label originas asn as origin'.split(' '),
};

/** Whether a line is the header of a table in columns. */
export function isColumnHeader(line: string): boolean {
  const plain = line.replaceAll('"', '');
  return !plain.split(/[\s,;|]+/).some(looksLikeAddress) && (headerColumns(plain, COLUMNS)?.count ?? 0) > 1;
}

/** Words before the prefix in a router's configuration: `ip route 10.0.0.0 255.0.0.0 192.0.2.1`. */
function configurationWords(fields: readonly string[]): number {
  return fields[1] === 'route' && (fields[0] === 'ip' || fields[0] === 'ipv6') ? 2 : 0;
}

export function isPrefixLike(word: string, bitsWidth?: number): boolean {
  if (looksLikeAddress(word) || /^(?:\d*\*+|\w+\/\d{1,3}|default)$/.test(word)) return true;
  return word.length === bitsWidth && /^[01]+$/.test(word);
}

/** The prefix in a row, and the index of the field after it: its length or mask may have a field of its own. */
export function prefixAt(fields: readonly string[], at: number, bitsWidth?: number): [WrittenPrefix, number] {
  const [word = '', next] = [fields[at], fields[at + 1]];
  if (word === 'default')
    return [{ address: 0n, length: 0, width: bitsWidth ?? (next?.includes(':') ? 128 : 32) }, at + 1];
  if (word.includes('/') || next === undefined || !scanAddress(word))
    return [parseWrittenPrefix(word, bitsWidth), at + 1];
  // A data frame with a gap in a column writes its lengths as 24.0.
  const length = /^\/?(\d+)(?:\.0+)?$/.exec(next)?.[1];
  if (
    length !== undefined ||
    (fields.length === at + 3 && next !== 'via') ||
    maskLength(next) !== undefined ||
    next.startsWith('255.')
  ) {
    return [parseWrittenPrefix(`${word}/${length ?? next}`), at + 2];
  }
  return [parseWrittenPrefix(word), at + 1];
}

/** The label from field `at` on. A name may have blanks in it; after an address or a number come other columns. */
export function labelAt(input: Input, fields: readonly string[], at: number, separator: string): string | undefined {
  const start = fields.length > at + 1 && /^(?:via|->|=>)$/.test(fields[at]) ? at + 1 : at;
  if (fields.length <= start + 1) return fields[start];
  if (separator === ' ' && !/^[\d.]+$|:.*:/.test(fields[start])) {
    const words = fields.slice(start);
    if (words.some(looksLikeAddress)) {
      input.note(
        'label',
        () => 'took several words, one of them an address, as one next hop',
        'name the columns in a header',
      );
    }
    return words.join(' ');
  }
  input.note(
    'columns',
    () => `ignored the columns after the next hop ${excerpt(fields[start])}`,
    'name the columns in a header to choose another',
  );
  return fields[start];
}

function isUsualOrder({ prefix, length, hop }: Record<Role, number>): boolean {
  return prefix === 0 && length <= 1 && hop <= (length === 1 ? 2 : 1);
}

function headedRow(fields: string[], columns: Record<Role, number>, bitsWidth?: number): [WrittenPrefix, string?] {
  const word = fields[columns.prefix] ?? '';
  const split = columns.length >= 0 && !word.includes('/');
  const [prefix] = prefixAt(split ? [word, fields[columns.length]] : [word], 0, bitsWidth);
  if (columns.hop >= 0) return [prefix, fields[columns.hop]];
  return [prefix, fields.find((_, index) => index > columns.prefix && index !== columns.length)];
}

/** A pyasn file states how many prefixes it has, which shows when a plain download stopped short. */
function checkStatedCount(input: Input, rows: number): void {
  const stated = [...input.text.slice(0, 1000).matchAll(/^; Prefixes(?:-v[46])? *: *(\d+)/gm)];
  const total = stated.reduce((sum, [, count]) => sum + Number(count), 0);
  if (rows >= total) return;
  input.note('count', () => `found ${rows} prefixes where the header states ${total}, so the file may be truncated`);
}

/** Tables of one route a line: `prefix next-hop`, CSV, pyasn, pfx2as, bare prefixes, dotted masks and `1010*`. */
export function readColumns(input: Input, sink: PathSink, bitsWidth?: number): void {
  let labelled: boolean | undefined;
  let rows = 0;
  eachRow(input, {
    columns: COLUMNS,
    isData: (fields) => isPrefixLike(fields[configurationWords(fields)] ?? '', bitsWidth),
    visit(fields, columns, separator) {
      let prefix: WrittenPrefix;
      let label: string | undefined;
      if (columns && (separator !== ' ' || !isUsualOrder(columns))) {
        [prefix, label] = headedRow(fields, columns, bitsWidth);
      } else {
        const [found, next] = prefixAt(fields, configurationWords(fields), bitsWidth);
        prefix = found;
        label = labelAt(input, fields, next, separator);
      }
      labelled ??= Boolean(label) || (columns !== undefined && columns.hop >= 0);
      if (labelled !== Boolean(label)) {
        const cause = labelled ? 'it has no next hop' : 'it has a next hop and earlier ones do not';
        throw new InputError(`cannot use this route because ${cause}`, { remedy: 'give every route one, or none' });
      }
      rows++;
      sink({ prefix, label: label ? hopName(label) : undefined });
    },
  });
  checkStatedCount(input, rows);
}
