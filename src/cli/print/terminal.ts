import { stripVTControlCharacters } from 'node:util';
import { printable } from '../../support/diagnostic.ts';

const COLOUR_CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };
export type Colour = keyof typeof COLOUR_CODES;

const isTerminal = (stream: NodeJS.WriteStream) => stream.isTTY && process.env.TERM !== 'dumb';

/** Colours text that is bound for a terminal, unless NO_COLOR is set. */
export function paint(colour: Colour, text: string, stream: NodeJS.WriteStream = process.stdout): string {
  return isTerminal(stream) && !process.env.NO_COLOR ? `\x1b[${COLOUR_CODES[colour]}m${text}\x1b[0m` : text;
}

/** A number with thousands separators and a fixed count of decimals, or "-" for one that was not measured. */
export function formatNumber(value: number | bigint, decimals = 0): string {
  if (typeof value === 'number' && !Number.isFinite(value)) return '-';
  const [whole, fraction] = (typeof value === 'bigint' ? String(value) : value.toFixed(decimals)).split('.');
  return whole.replace(/\B(?=(\d{3})+$)/g, ',') + (fraction ? `.${fraction}` : '');
}

/** About four significant digits, and the unit: "1,235 pJ", "38.35 pJ". */
export function formatQuantity(value: number, unit = ''): string {
  if (!Number.isFinite(value)) return '-';
  const decimals = value === 0 ? 0 : Math.min(6, Math.max(0, 3 - Math.floor(Math.log10(Math.abs(value)))));
  return `${formatNumber(value, decimals)} ${unit}`.trimEnd();
}

export const formatPercent = (fraction: number, decimals = 1): string =>
  Number.isFinite(fraction) ? `${formatNumber(fraction * 100, decimals)}%` : '-';

/** A word as a shell takes it, for commands that are printed for the user to copy. */
export const shellWord = (word: string): string =>
  /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

/** A count and its noun: "1 gate", "5,914 nodes". */
export const formatCount = (count: number, noun: string, plural = `${noun}s`): string =>
  `${formatNumber(count)} ${count === 1 ? noun : plural}`;

/** Text is shown as it is, less control characters. Whole numbers get separators, and others four digits. */
export type TableCell = string | number | bigint | undefined | { text: string; colour: Colour };

export interface TableOptions {
  title?: string;
  header?: readonly string[];
  /** A letter a column, `l` or `r`. By default, later columns in which every cell starts with a digit go right. */
  align?: string;
  indent?: number;
}

function cellText(cell: TableCell): string {
  if (typeof cell === 'number' && !Number.isInteger(cell)) return formatQuantity(cell);
  if (typeof cell === 'number' || typeof cell === 'bigint') return formatNumber(cell);
  return printable(typeof cell === 'object' ? cell.text : (cell ?? '')).replaceAll('\n', ' ');
}

/** Aligned columns, without a final newline. An empty row is a blank line. */
export function formatTable(rows: readonly (readonly TableCell[])[], options: TableOptions = {}): string {
  const { title, header, align, indent = title === undefined ? 0 : 2 } = options;
  const body = rows.map((row) => row.map(cellText));
  const all = header ? [header.map(cellText), ...body] : body;
  const widths: number[] = [];
  for (const row of all) for (const [i, text] of row.entries()) widths[i] = Math.max(widths[i] ?? 0, text.length);
  const goesRight = widths.map((_, i) =>
    align?.[i] ? align[i] === 'r' : i > 0 && body.every((row) => /^([-+]?\d|-?$)/.test(row[i] ?? '')),
  );
  const lines = all.map((row, line) => {
    const cells = row.map((text, i) => {
      const cell = header && line === 0 ? { colour: 'dim' as const } : rows[line - (header ? 1 : 0)][i];
      const shown = typeof cell === 'object' ? paint(cell.colour, text) : text;
      const padding = ' '.repeat(widths[i] - text.length);
      return goesRight[i] ? padding + shown : shown + padding;
    });
    return (' '.repeat(indent) + cells.join('  ')).trimEnd();
  });
  return [...(title === undefined ? [] : [paint('bold', printable(title))]), ...lines].join('\n');
}

export interface ProgressBar {
  /** Without a total, the count is shown alone. */
  update(done: number, total?: number): void;
  /** Erases the bar. Call it before printing anything else. */
  finish(): void;
}

const REDRAW_MS = 100;
const BAR_WIDTH = 24;

/** A bar on standard error. It draws on a terminal only, and not at all for a job that ends at once. */
export function progressBar(label: string, stream: NodeJS.WriteStream = process.stderr): ProgressBar {
  const startMs = performance.now();
  let drawnMs = startMs;
  return {
    update(done, total) {
      const nowMs = performance.now();
      if (!isTerminal(stream) || nowMs - drawnMs < REDRAW_MS) return;
      drawnMs = nowMs;
      const state =
        total && Number.isFinite(total) ? describeProgress(done, total, nowMs - startMs) : formatNumber(done);
      const line = `${stripVTControlCharacters(label)} ${state}`;
      stream.write(`\r${printable(line).slice(0, (stream.columns || 80) - 1)}\x1b[K`);
    },
    finish() {
      if (drawnMs > startMs) stream.write('\r\x1b[K');
    },
  };
}

function describeProgress(done: number, total: number, elapsedMs: number): string {
  const fraction = Math.min(1, done / total);
  const bar = '█'.repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
  const left = done > 0 ? `, ${formatNumber(Math.ceil((elapsedMs / fraction - elapsedMs) / 1000))} s left` : '';
  return `${bar} ${formatNumber(done)} of ${formatNumber(total)}${left}`;
}
