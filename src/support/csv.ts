import { createRequire } from 'node:module';
import { InputError } from './diagnostic.ts';
import { type OutputOptions, writeOutput } from './files.ts';

export interface CsvRow {
  /** Trimmed. */
  fields: string[];
  /** The line on which the row starts, and its text, for messages. */
  line: number;
  text: string;
}

/** Such as #N/A, #DIV/0! or ####: a damaged row, which must not be dropped as a comment. */
const SPREADSHEET_ERROR = /^\s*#(?:N\/A|[A-Z/0]+[!?]|#+(?=[,;\t]))(?:[,;\t]|$)/;
const DELIMITERS = [',', ';', '\t'];

const BATCH_LINES = 4096;

/**
 * The lines in batches that end between rows, with comments emptied. A spreadsheet may have quoted a comment; a line
 * inside a quoted field is none.
 */
function* batchesOf(text: string): Generator<string[]> {
  let [batch, quoted]: [string[], boolean] = [[], false];
  for (let start = 0; start <= text.length; ) {
    const found = text.indexOf('\n', start);
    const line = text.slice(start, found < 0 ? text.length : found);
    start += line.length + 1;
    const isComment = !quoted && /^\s*(?:#|"# )/.test(line) && !SPREADSHEET_ERROR.test(line);
    if (!isComment && line.includes('"') && line.split('"').length % 2 === 0) quoted = !quoted;
    if (batch.push(isComment ? '' : line) < BATCH_LINES || quoted) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

/** The delimiter found in most of the first rows, so that a title line or a decimal comma does not decide. */
function detectDelimiter(lines: readonly string[]): string {
  const sample = lines
    .slice(0, 200)

    .map((line) => line.replace(/"[^"]*"/g, 'x').trim());
  const rowsWith = (delimiter: string) => sample.filter((line) => line.includes(delimiter)).length;
  const [commas, semicolons, tabs] = DELIMITERS.map(rowsWith);
  if (semicolons > 0 && semicolons >= Math.max(commas, tabs)) return ';';
  return tabs > commas ? '\t' : ',';
}

function parseQuoted(lines: readonly string[], delimiter: string, file: string, skipped: number): CsvRow[] {
  // Loaded only for files with quotes, which keeps it out of every command's start-up.
  const { parse, CsvError }: typeof import('csv-parse/sync') = createRequire(import.meta.url)('csv-parse/sync');
  const rows: CsvRow[] = [];
  let line = 1;
  try {
    parse(lines.join('\n'), {
      delimiter,
      record_delimiter: '\n',
      trim: true,
      relax_quotes: true,
      relax_column_count: true,
      on_record: (fields, { lines: last }) => {
        rows.push({ fields, line: skipped + line, text: lines[line - 1] });
        line = last + 1;
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const cause = error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'a quote is never closed' : 'text follows a closing quote';
    throw new InputError(`cannot read this row because ${cause}`, {
      place: { file, line: skipped + line, text: lines[line - 1] },
      remedy: 'put the whole field in quotes, and double each quote inside it',
    });
  }
  return rows;
}

/** Undoes the ways of keeping text from being taken for a formula or a number: '=x and ="007". */
export function plainField(field: string): string {
  const text = field.trim();
  if (text[0] !== "'" && text[0] !== '=') return text;
  return /^'+[=+\-@]/.test(text) ? text.slice(1) : text.replace(/^="([^"]*)"$/, '$1');
}

/**
 * The rows of decoded text, as spreadsheets save it: commas, semicolons or tabs, quotes, and Excel's `sep=` line.
 * Empty rows and `#` comments are left out. Titles and headers are the caller's to recognise.
 */
export function* csvRows(text: string, file: string): Generator<CsvRow> {
  let [delimiter, skipped]: [string | undefined, number] = [undefined, 0];
  for (const lines of batchesOf(text)) {
    const declared = skipped === 0 ? /^"?sep=([^"])"?$/i.exec(lines[0])?.[1] : undefined;
    if (declared) lines[0] = '';
    const between: string = delimiter ?? declared ?? detectDelimiter(lines);
    const rows = lines.some((line) => line.includes('"'))
      ? parseQuoted(lines, between, file, skipped)
      : lines.map((line, index) => ({ fields: line.split(between), line: skipped + index + 1, text: line }));
    for (const row of rows) {
      row.fields = row.fields.map(plainField);
      if (row.fields.some(Boolean)) yield row;
    }
    [delimiter, skipped] = [between, skipped + lines.length];
  }
}

/** All of `csvRows`. Columns that are empty in every row are left off at the right. */
export function parseCsv(text: string, file: string): CsvRow[] {
  const rows = [...csvRows(text, file)];
  const columns = rows.reduce((most, { fields }) => Math.max(most, fields.findLastIndex(Boolean) + 1), 0);
  for (const { fields } of rows) fields.length = Math.min(fields.length, columns);
  return rows;
}

export type CsvValue = string | number | bigint | boolean | undefined | null;

function csvField(value: CsvValue): string {
  if (typeof value !== 'string') return String(value ?? '');
  // A spreadsheet would run text that starts like a formula; an apostrophe keeps it text.
  const risky = /^'*\s*[=+\-@]|^[\t\r]/.test(value) && !/^[+-]?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(value);
  const text = risky ? `'${value}` : value;
  return /[",;#\t\r\n]|^\s|\s$|\s\/\//.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One row, with its line ending. */
export function csvLine(values: readonly CsvValue[]): string {
  return `${values.map(csvField).join(',')}\n`;
}

function* csvLines(header: readonly string[], rows: Iterable<readonly CsvValue[]>): Generator<string> {
  yield csvLine(header);
  for (const row of rows) yield csvLine(row);
}

export function writeCsv(
  path: string,
  header: readonly string[],
  rows: Iterable<readonly CsvValue[]>,
  options?: OutputOptions,
): void {
  writeOutput(path, csvLines(header, rows), options);
}
