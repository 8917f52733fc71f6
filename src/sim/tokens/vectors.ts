import type { Ports } from '../../netlist/netlist.ts';
import { type CsvRow, csvRows, writeCsv } from '../../support/csv.ts';
import { InputError, type Place, type Warn } from '../../support/diagnostic.ts';
import { Random } from '../../support/random.ts';
import { didYouMean } from '../../support/suggest.ts';
import { inputName, readText } from '../../support/text.ts';
import { parseWord } from './parse-word.ts';
import { type Field, fieldsOf, type Token, valueCount, withinRange } from './tokens.ts';

export type TokensByPort = Record<string, Token[]>;

export interface Vectors {
  inputs: TokensByPort;
  /** From the columns that name outputs. A token holds only the fields that were filled in. */
  expected: Record<string, { token: Token; line: number }[]>;
}

export interface Column extends Field {
  port: string;
  /** The field's name, with the port's in front where two ports have a field of that name. */
  title: string;
}

export function columnsOf(channels: Ports['inputs']): Column[] {
  const fields = channels.flatMap((channel) => fieldsOf(channel).map((field) => ({ ...field, port: channel.name })));
  const isShared = (name: string) => fields.filter((field) => field.name === name).length > 1;
  return fields.map((field) => ({
    ...field,
    title: isShared(field.name) ? `${field.port}.${field.name}` : field.name,
  }));
}

function readValue(text: string, column: Column, place: Place): bigint {
  const { title, width, values } = column;
  const value = parseWord(text);
  if (value === undefined) {
    const isRounded = /^[\d.,]+e\+?\d+$/i.test(text);
    const remedy = isRounded
      ? 'a spreadsheet has rounded it; format the column as text'
      : "give a whole number without separators, such as 31, 0x1f, 0b11111 or 8'h1f";
    throw new InputError(`cannot read ${JSON.stringify(text)} as a value of ${title}`, { place, remedy });
  }
  const word = BigInt.asUintN(width, value);
  if ((value < 0n ? BigInt.asIntN(width, value) : word) === value && word < valueCount(column)) return word;
  const remedy = `give 0 to ${valueCount(column) - 1n}`;
  const kind = values === undefined ? `${width}-bit` : `${values}-valued`;
  throw new InputError(`cannot fit ${text} in the ${kind} field ${title}`, { place, remedy });
}

/** For each cell of a header, the column that it names. Letter case matters only where it tells two apart. */
function matchHeader(titles: readonly string[], columns: Column[]): (Column | undefined)[] {
  const names = (column: Column) => [column.title, `${column.port}.${column.name}`];
  const taken = new Set<Column | undefined>();
  return titles.map((title) => {
    const exact = columns.filter((column) => names(column).includes(title));
    const loose = columns.filter((column) => names(column).some((name) => name.toLowerCase() === title.toLowerCase()));
    const matches = exact.length > 0 ? exact : loose;
    // A name that is both an input and an output means the input first, and the output if it stands again.
    const column = matches.find((match) => !taken.has(match)) ?? matches[0];
    taken.add(column);
    return column;
  });
}

/** Titles and notes may come first. */
const ROWS_BEFORE_HEADER = 20;

function readHeader(rows: CsvRow[], file: string, inputs: Column[], outputs: Column[], warn?: Warn) {
  const all = [...inputs, ...outputs];
  const wanted = `the header must name ${inputs.map(({ title }) => title).join(', ')}`;
  const counts = rows.slice(0, ROWS_BEFORE_HEADER).map(({ fields }) => matchHeader(fields, all).filter(Boolean).length);
  const index = counts.indexOf(Math.max(...counts));
  if (index < 0) throw new InputError(`cannot read vectors from ${file} because it is empty`, { remedy: wanted });
  const { fields: titles, line, text } = rows[index];
  const place = { file, line, text };
  const columns = matchHeader(titles, all);
  const strays = titles.filter((_, i) => !columns[i]);
  const twice = columns.find((column, i) => column && columns.indexOf(column) < i);
  if (twice) throw new InputError(`cannot read two columns named ${twice.title}`, { place });
  for (const { title } of inputs.filter((column) => !column.optional && !columns.includes(column))) {
    const misspelt = strays.find((stray) => Number.isNaN(Number(stray)) && didYouMean(stray, [title]));
    const remedy = misspelt ? `is ${misspelt} meant to be ${title}?` : wanted;
    throw new InputError(`cannot find a column for the input ${title}`, { place, remedy });
  }
  for (const stray of strays.filter(Boolean)) {
    const remedy = didYouMean(
      stray,
      all.map(({ title }) => title),
    );
    warn?.({
      severity: 'warning',
      message: `the column ${stray} is left out because no port has that name`,
      place,
      remedy,
    });
  }
  return { columns, body: rows.slice(index + 1) };
}

/** One row of a vector file: the token that each port gets, and what is expected of each that is checked. */
export interface VectorRow {
  line: number;
  inputs: Record<string, Token>;
  expected: Record<string, Token>;
}

/**
 * A header of port names, and then a row a token. A port whose cells are all empty gets no token from that row.
 * Only the text is kept, and each pass over the rows parses it again.
 */
export function openVectors(path: string, ports: Ports, warn?: Warn): Iterable<VectorRow> {
  const [file, content] = [inputName(path), readText(path, { warn })];
  const [inputs, outputs] = [columnsOf(ports.inputs), columnsOf(ports.outputs)];
  const first: CsvRow[] = [];
  for (const row of csvRows(content, file)) if (first.push(row) > ROWS_BEFORE_HEADER) break;
  const { columns, body } = readHeader(first, file, inputs, outputs, warn);
  if (body.length === 0) throw new InputError(`cannot read vectors from ${file} because it has only a header`);
  const groupsOf = (side: Column[]) =>
    [...new Set(side.map(({ port }) => port))].map((port) => ({
      port,
      cells: side.filter((column) => column.port === port).map((column) => ({ column, at: columns.indexOf(column) })),
    }));
  const [sent, checked] = [groupsOf(inputs), groupsOf(outputs.filter((column) => columns.includes(column)))];
  const fieldless = ports.inputs.filter((port) => fieldsOf(port).length === 0);

  const readRow = ({ fields, line, text }: CsvRow): VectorRow => {
    const place = { file, line, text };
    const used = fields.findLastIndex(Boolean) + 1;
    if (used > columns.length)
      throw new InputError(`cannot read ${used} values under ${columns.length} names`, { place });
    const tokenOf = (cells: { column: Column; at: number }[]): Token => {
      const token: Token = {};
      for (const { column, at } of cells) if (fields[at]) token[column.name] = readValue(fields[at], column, place);
      return token;
    };
    const row: VectorRow = { line, inputs: {}, expected: {} };
    for (const { port, cells } of sent) {
      if (cells.every(({ at }) => !fields[at])) continue;
      const missing = cells.find(({ column, at }) => !fields[at] && !column.optional);
      if (missing) throw new InputError(`cannot find a value of ${missing.column.title} in this row`, { place });
      row.inputs[port] = tokenOf(cells);
    }
    for (const { name } of fieldless) row.inputs[name] = {};
    for (const { port, cells } of checked) row.expected[port] = tokenOf(cells);
    return row;
  };
  return {
    *[Symbol.iterator]() {
      for (const row of csvRows(content, file)) if (row.line >= body[0].line) yield readRow(row);
    },
  };
}

export function collectVectors(rows: Iterable<VectorRow>, ports: Ports): Vectors {
  const vectors: Vectors = { inputs: Object.fromEntries(ports.inputs.map(({ name }) => [name, []])), expected: {} };
  for (const { line, inputs, expected } of rows) {
    for (const [port, token] of Object.entries(inputs)) vectors.inputs[port].push(token);
    for (const [port, token] of Object.entries(expected)) {
      vectors.expected[port] ??= [];
      vectors.expected[port].push({ token, line });
    }
  }
  return vectors;
}

/** All of a vector file at once. */
export function readVectors(path: string, ports: Ports, warn?: Warn): Vectors {
  return collectVectors(openVectors(path, ports, warn), ports);
}

export function randomTokens({ inputs }: Ports, count: number, seed: number): TokensByPort {
  const random = new Random(seed, 'tokens');
  const draw = (fields: Field[]) =>
    Object.fromEntries(fields.map((field) => [field.name, withinRange(field, random.bits(field.width))]));
  return Object.fromEntries(
    inputs.map((port) => [port.name, Array.from({ length: count }, () => draw(fieldsOf(port)))]),
  );
}

export interface Mismatch {
  line: number;
  field: string;
  expected: bigint;
  /** Absent when the token never came. */
  actual?: bigint;
}

/** A port that tokens are steered to gives one for just the rows that are filled in for it. */
function rowsFor(rows: Vectors['expected'][string], count: number): Vectors['expected'][string] {
  const filled = rows.filter(({ token }) => Object.keys(token).length > 0);
  return filled.length === count ? filled : rows;
}

export function mismatchesOf(wanted: Token, line: number, token: Token | undefined): Mismatch[] {
  return Object.entries(wanted)
    .map(([field, expected]) => ({ line, field, expected, actual: token?.[field] }))
    .filter(({ expected, actual }) => expected !== actual);
}

export function findMismatches({ expected }: Vectors, outputs: TokensByPort): Mismatch[] {
  return Object.entries(expected).flatMap(([port, rows]) =>
    rowsFor(rows, outputs[port]?.length ?? 0).flatMap(({ token, line }, index) =>
      mismatchesOf(token, line, outputs[port]?.[index]),
    ),
  );
}

/** A row for each token, with the ports side by side. */
export function tokenRows(columns: Column[], tokens: TokensByPort): (bigint | undefined)[][] {
  const length = Math.max(0, ...columns.map(({ port }) => tokens[port]?.length ?? 0));
  return Array.from({ length }, (_, row) => columns.map(({ port, name }) => tokens[port]?.[row]?.[name]));
}

export function writeResults(path: string, ports: Ports, outputs: TokensByPort): void {
  const columns = columnsOf(ports.outputs);
  writeCsv(
    path,
    columns.map(({ title }) => title),
    tokenRows(columns, outputs),
  );
}
