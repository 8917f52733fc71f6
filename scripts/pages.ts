// The parts of the manual that studies write. A part lies between `<!-- study: ID -->` and `<!-- end -->`, and holds the
// table, claims or plot with that id from the report of the nearest `nclsim study` command above it on the page.
import {
  type Block,
  type Claims,
  type Column,
  claimsIn,
  type Report,
  type Table,
  type TableCell,
  tallyOf,
  verdictOf,
} from '../src/report/model.ts';
import { measuredOf, showNumber, showQuantity, showSetAside, withUnit } from '../src/report/numbers.ts';
import { columnHas } from '../src/report/sheets.ts';

export interface Part {
  /** The arguments after `nclsim study`, without `--out`. */
  study: string[];
  /** A block's id, or `tally` for the count of the report's verdicts. */
  id: string;
  /** Where its text starts and ends in the page. */
  start: number;
  end: number;
}

const COMMAND_OR_PART = /^(?:<!-- )?nclsim study ((?:.*\\\n)*.*)|^(<!-- study: (\S+) -->\n)([\s\S]*?)^<!-- end -->/gm;

/** The marked parts of a page, in order. */
export function partsOf(page: string): Part[] {
  const parts: Part[] = [];
  let study: string[] | undefined;
  for (const { 1: command, 2: opening, 3: id, 4: body, index } of page.matchAll(COMMAND_OR_PART)) {
    if (command !== undefined) {
      study = command
        .replace(/ #.*| -->$|\\\n|--out \S+/g, ' ')
        .trim()
        .split(/\s+/);
    } else if (!study || body.includes('<!-- study:')) {
      throw new Error(`part ${id} needs an "nclsim study" command above it and "<!-- end -->" below it`);
    } else parts.push({ study, id, start: index + opening.length, end: index + opening.length + body.length });
  }
  return parts;
}

const plain = (text: string) => text.replace(/[\\|*<[`]/g, '\\$&').replace(/\s*\n\s*/g, ' ');
const line = (cells: readonly string[]) => `| ${cells.join(' | ')} |`;
const grid = (head: string[], isNumber: boolean[], rows: string[][]) =>
  [line(head.map(plain)), `|${isNumber.map((right) => (right ? '--:' : '---')).join('|')}|`, ...rows.map(line)].join(
    '\n',
  );

const captioned = (text: string, caption?: string) => (caption ? `${text}\n\n${plain(caption)}` : text);

function cellsOf(cell: TableCell | undefined, column: Column, isPaired: boolean): string[] {
  const { value, paper } = measuredOf(typeof cell === 'string' ? null : cell);
  const ours = typeof cell === 'string' ? plain(cell) : showNumber(value, column);
  return isPaired ? [ours, showNumber(paper, column)] : [ours];
}

function tableText(table: Table, paperName: string): string {
  const { columns, rows, caption } = table;
  const paired = columns.map((_, i) => columnHas(table, i, 'paper'));
  const isNumber = (i: number) => rows.some((row) => row[i] !== null && typeof row[i] !== 'string');
  const text = grid(
    columns.flatMap((column, i) => [
      withUnit(column),
      ...(paired[i] ? [withUnit({ ...column, label: paperName })] : []),
    ]),
    columns.flatMap((_, i) => (paired[i] ? [true, true] : [isNumber(i)])),
    rows.map((row) => columns.flatMap((column, i) => cellsOf(row[i], column, paired[i]))),
  );
  return captioned(text, caption);
}

function claimsText({ claims, caption }: Claims, paperName: string): string {
  const hasNotes = claims.some(({ note }) => note);
  const rows = claims.map((claim) => [
    ...[claim.statement, claim.measure].map(plain),
    ...[claim.paper, claim.value].map((figure) => showQuantity(figure, claim)),
    claim.basis ?? 'predicted',
    verdictOf(claim),
    ...(hasNotes ? [plain(claim.note ?? '')] : []),
  ]);
  const head = ['Claim', 'Measure', paperName, 'Ours', 'Basis', 'Verdict', ...(hasNotes ? ['Note'] : [])];
  const isNumber = head.map((_, i) => i === 2 || i === 3);
  return captioned(grid(head, isNumber, rows), caption);
}

function tallyText({ sections }: Report): string {
  const { predictions, verdicts, setAside } = tallyOf(claimsIn(sections));
  const counts = Object.entries(verdicts).flatMap(([verdict, count]) => (count > 0 ? [`*${verdict}* ${count}`] : []));
  return `Verdicts of the ${predictions} predictions: ${counts.join(', ')}. ${showSetAside(setAside)}`.trim();
}

/** The block of a report, as `report.json` holds it, that has an id. */
export function blockOf(
  { title, sections }: Report,
  id: string,
): Extract<Block, { kind: 'table' | 'plot' | 'claims' }> {
  const filed = sections
    .flatMap(({ blocks }) => blocks)
    .filter((block) => block.kind !== 'text' && block.kind !== 'figures');
  const block = filed.find((each) => each.id === id);
  if (block) return block;
  throw new Error(`"${title}" has no block ${id}; it has ${filed.map((each) => each.id).join(', ')}`);
}

/** The Markdown of one part. `placeImage` stores a plot's picture, and gives the path that the page reaches it by. */
export function partText(report: Report, id: string, placeImage: (id: string) => string): string {
  if (id === 'tally') return `${tallyText(report)}\n`;
  const block = blockOf(report, id);
  if (block.kind === 'plot') return `![${plain(block.title)}](${placeImage(id)})\n`;
  const paperName = (report.paperName ?? 'paper').replace(/^./, (first) => first.toUpperCase());
  return `${block.kind === 'table' ? tableText(block, paperName) : claimsText(block, paperName)}\n`;
}
