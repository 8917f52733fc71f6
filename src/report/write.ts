import { statSync } from 'node:fs';
import { join } from 'node:path';
import { csvLine } from '../support/csv.ts';
import { InputError } from '../support/diagnostic.ts';
import { checkOutputs, OutputFile } from '../support/files.ts';
import { type Block, type Plot, type Report, type Section, verdictOf } from './model.ts';
import { renderPage } from './page.ts';
import { packageVersion, type Settings } from './settings.ts';
import { sheetOf } from './sheets.ts';

const REPORT_VERSION = 1;

type Paths = readonly (string | undefined)[];

/** Loads the plotting library ahead, for a caller that has time to spare. A failure shows when a plot is drawn. */
export function preparePlots(): void {
  import('./plot/svg.ts').catch(() => {});
}

/** A plot as an SVG document. The plotting library loads on first use. */
export async function plotToSvg(plot: Plot): Promise<string> {
  return (await import('./plot/svg.ts')).renderPlot(plot);
}

/** Names that are safe in a path and a link on any system, whatever the titles hold. Blocks get the first pick. */
function nameParts({ sections }: Report): Map<Block | Section, string> {
  const ids = new Map<Block | Section, string>();
  const taken = new Set(['con', 'prn', 'aux', 'nul']);
  const name = (part: Block | Section, wish: string, fallback: string) => {
    const stem =
      wish
        .normalize('NFKD')
        .toLowerCase()
        .replace(/\p{M}/gu, '')
        .replace(/[^a-z0-9]+/g, '-')
        .slice(0, 60)
        .replace(/^-|-$/g, '') || fallback;
    let id = stem;
    for (let copy = 2; taken.has(id); copy++) id = `${stem}-${copy}`;
    taken.add(id);
    ids.set(part, id);
  };
  for (const block of sections.flatMap(({ blocks }) => blocks)) {
    if (block.kind !== 'text' && block.kind !== 'figures') name(block, block.id ?? block.title ?? '', block.kind);
  }
  for (const section of sections) name(section, section.title, 'section');
  return ids;
}

/** The report as `report.json` holds it: with a version, each block's file name, and each claim's verdict. */
export function reportToJson(report: Report): object {
  const ids = nameParts(report);
  const complete = (block: Block) => ({
    ...block,
    id: ids.get(block),
    ...(block.kind === 'claims' && { claims: block.claims.map((claim) => ({ ...claim, verdict: verdictOf(claim) })) }),
  });
  const sections = report.sections.map((section) => ({ ...section, blocks: section.blocks.map(complete) }));
  return { format: 'nclsim report', version: REPORT_VERSION, ...report, sections };
}

/** The text of each of a report's files, by name. */
async function renderReport(report: Report, recorded: Settings): Promise<Map<string, string>> {
  const { paperName = 'paper' } = report;
  const ids = nameParts(report);
  const files = new Map<string, string>();
  const drawings = new Map<Block, { wide: string; narrow: string }>();
  // A report that was read from a report.json was not made by this version.
  const settings = { ...(!('format' in report) && { version: packageVersion() }), ...recorded, ...report.settings };
  for (const block of report.sections.flatMap(({ blocks }) => blocks)) {
    if (block.kind === 'text' || block.kind === 'figures') continue;
    files.set(`${ids.get(block)}.csv`, sheetOf(block, paperName).map(csvLine).join(''));
    if (block.kind !== 'plot') continue;
    const svg = await plotToSvg(block);
    drawings.set(block, { wide: svg, narrow: (await import('./plot/svg.ts')).renderNarrowPlot(block) });
    files.set(`${ids.get(block)}.svg`, svg);
  }
  files.set('report.json', `${JSON.stringify(reportToJson({ ...report, settings }))}\n`);
  return files.set('index.html', renderPage(report, { ids, drawings, paperName, settings }));
}

/** Refuses a place that cannot take a report. Call it before long work. */
export function checkReportFolder(folder: string, inputs: Paths = []): void {
  const isFile = () => {
    try {
      return !statSync(folder).isDirectory();
    } catch {
      return false;
    }
  };
  if (folder === '' || folder === '-' || isFile()) {
    throw new InputError(`cannot write a report into "${folder}" because it is not a folder`, {
      remedy: 'name a folder',
    });
  }
  new OutputFile(join(folder, 'index.html'), { inputs }).discard();
}

/**
 * Writes a report's files into a folder, all or none, and returns the path of its page. Other files are left alone, and
 * none of `inputs` is overwritten. nclsim's version and any `settings`, as from `settingsOf`, join the report's own.
 */
export async function writeReport(
  report: Report,
  folder: string,
  { inputs, settings = {} }: { inputs?: Paths; settings?: Settings } = {},
): Promise<string> {
  checkReportFolder(folder, inputs);
  const files = await renderReport(report, settings);
  checkOutputs(
    [...files.keys()].map((name) => join(folder, name)),
    inputs,
  );
  const outputs: OutputFile[] = [];
  try {
    for (const [name, text] of files) {
      const output = new OutputFile(join(folder, name));
      outputs.push(output);
      output.write(Buffer.from(text));
    }
    for (const output of outputs) output.commit();
  } finally {
    for (const output of outputs) output.discard();
  }
  return join(folder, 'index.html');
}
