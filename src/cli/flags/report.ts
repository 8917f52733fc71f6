import type { Command } from 'commander';
import {
  BASIS_MEANINGS,
  type Block,
  type Claim,
  claimsIn,
  type KeyFigure,
  type Plot,
  type Report,
  type Table,
  tallyOf,
  type Verdict,
  verdictOf,
} from '../../report/model.ts';
import {
  measuredOf,
  showDifference,
  showNeeds,
  showNumber,
  showQuantity,
  showSetAside,
  withUnit,
} from '../../report/numbers.ts';
import { basesIn } from '../../report/page.ts';
import type { Settings } from '../../report/settings.ts';
import { columnHas, plotTable } from '../../report/sheets.ts';
import { checkReportFolder, writeReport } from '../../report/write.ts';
import { printable } from '../../support/diagnostic.ts';
import { type Colour, formatTable, paint } from '../print/terminal.ts';

export interface ReportFlags {
  report?: string;
}

type Inputs = readonly (string | undefined)[];

export function addReportOption(command: Command): Command {
  return command.option('--report <dir>', 'write a page of plots and tables, with their CSV, SVG and JSON');
}

/** Refuses a folder that cannot be written. Call it before the run. */
export function checkReportFlags({ report }: ReportFlags, inputs: Inputs = []): void {
  if (report !== undefined) checkReportFolder(report, inputs);
}

/** Makes and writes the report if a folder was named, and says on standard error where its page is. */
export async function saveReport(
  { report }: ReportFlags,
  make: () => Report,
  inputs: Inputs,
  settings?: Settings,
): Promise<void> {
  if (report !== undefined)
    console.error(printable(`Wrote ${await writeReport(make(), report, { inputs, settings })}`));
}

const LINE_WIDTH = 100;
const PLOT_ROWS = 32;
const PLOT_COLUMNS = 9;
const VERDICT_COLOURS: Record<Verdict, Colour> = {
  holds: 'green',
  'holds in part': 'yellow',
  'does not hold': 'red',
  'not measured': 'dim',
  'not testable': 'dim',
};

function wrap(text: string, indent = 0): string {
  const width = Math.max(40, Math.min(process.stdout.columns || LINE_WIDTH, LINE_WIDTH) - indent);
  const wrapped = printable(text).replace(new RegExp(`(?=.{${width + 1}})(.{1,${width}}|\\S+) +`, 'g'), '$1\n');
  return wrapped.replace(/^(?=.)/gm, ' '.repeat(indent));
}

function figureRow(figure: KeyFigure, paperName: string): string[] {
  const { label, value, note } = figure;
  const ours = measuredOf(typeof value === 'string' ? null : value);
  const notes = [ours.paper !== undefined && `${paperName} ${showQuantity(ours.paper, figure)}`, ours.basis, note];
  return [
    label,
    typeof value === 'string' ? value : showQuantity(ours.value, figure),
    notes.filter(Boolean).join(', '),
  ];
}

function tableText(table: Table, paperName: string): string {
  const columns = table.columns.map((column, i) => ({
    ...column,
    paired: columnHas(table, i, 'paper'),
    marked: columnHas(table, i, 'basis'),
    align: table.rows.some((row) => row[i] !== null && typeof row[i] !== 'string') ? 'r' : 'l',
  }));
  const rows = table.rows.map((row) =>
    columns.flatMap((column, i) => {
      const cell = row[i];
      const ours = measuredOf(typeof cell === 'string' ? null : cell);
      const mark = column.marked ? ` ${ours.basis?.[0] ?? ' '}` : '';
      const text = (typeof cell === 'string' ? cell : showNumber(ours.value, column)) + mark;
      return column.paired ? [text, { text: showNumber(ours.paper, column), colour: 'dim' as const }] : [text];
    }),
  );
  const header = columns.flatMap((column) => [withUnit(column), ...(column.paired ? [paperName] : [])]);
  const align = columns.map((column) => column.align + (column.paired ? 'r' : '')).join('');
  const key = basesIn(table.rows.flat()).map((basis) => `${basis[0]} ${basis}: ${BASIS_MEANINGS[basis]}.`);
  const notes = [table.caption, key.join(' ')].flatMap((note) => (note ? [paint('dim', wrap(note, 2))] : []));
  return [formatTable(rows, { title: table.title, header, align }), ...notes].join('\n');
}

function claimText(claim: Claim, paperName: string): string {
  const verdict = verdictOf(claim);
  const indent = 17;
  const beside =
    claim.paper !== undefined &&
    `${paperName} ${showQuantity(claim.paper, claim)} ${showDifference(claim).replace(/.+/, '(ours $&)')}`.trim();
  const facts = [showQuantity(claim.value, claim), claim.basis, beside, showNeeds(claim)];
  const statement = wrap(claim.statement + (claim.source ? ` (${claim.source})` : ''), indent).trimStart();
  const details = [`${claim.measure}: ${facts.filter(Boolean).join('; ')}`, ...(claim.note ? [claim.note] : [])];
  const head = `  ${paint(VERDICT_COLOURS[verdict], verdict.padEnd(indent - 2))}${statement}`;
  return [head, ...details.map((detail) => paint('dim', wrap(detail, indent)))].join('\n');
}

function blockText(block: Block, paperName: string): string {
  switch (block.kind) {
    case 'text':
      return wrap(block.text);
    case 'figures':
      return formatTable(
        block.figures.map((figure) => figureRow(figure, paperName)),
        { align: 'lrl', indent: 2 },
      );
    case 'table':
      return tableText(block, paperName);
    case 'claims':
      return [
        paint('bold', wrap(block.title ?? 'Claims')),
        ...block.claims.map((claim) => claimText(claim, paperName)),
      ].join('\n');
    case 'plot':
      return plotText(block);
  }
}

/** A short plot shows as the table of its figures, and any other by its title. */
function plotText(plot: Plot): string {
  const { title, caption } = plot;
  const table = plotTable(plot);
  if (!table || table.rows.length > PLOT_ROWS || table.columns.length > PLOT_COLUMNS)
    return paint('dim', wrap(`Plot: ${title}`));
  return tableText({ kind: 'table', title: `${title}: ${withUnit(plot.y)}`, caption, ...table }, '');
}

function tallyText(claims: readonly Claim[]): string[] {
  if (claims.length < 2) return [];
  const { predictions, verdicts, setAside } = tallyOf(claims);
  const counts = Object.entries(verdicts).flatMap(([verdict, count]) => (count > 0 ? [`${verdict} ${count}`] : []));
  return [wrap(`Of ${predictions} predictions: ${counts.join(', ') || 'none'}. ${showSetAside(setAside)}`.trim())];
}

/** A report as text for the terminal, without a final newline. */
export function formatReport({ title, summary, settings = {}, sections, paperName = 'paper' }: Report): string {
  const facts = Object.entries(settings).map(([name, value]) => `${name} ${value}`);
  const head = [
    paint('bold', wrap(title)),
    summary && wrap(summary),
    facts.length > 0 && paint('dim', wrap(facts.join(', '))),
  ];
  const bodies = sections.flatMap((section) => [
    paint('cyan', `${wrap(section.title)}\n${'─'.repeat(Math.min(section.title.length, LINE_WIDTH))}`),
    ...section.blocks.map((block) => blockText(block, paperName)),
  ]);
  return [head.filter(Boolean).join('\n'), ...bodies, ...tallyText(claimsIn(sections))].join('\n\n');
}
