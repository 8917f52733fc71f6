import type { ELK } from 'elkjs/lib/elk-api.js';
import type { CheckOptions, CheckReport } from '../check/check.ts';
import type { CriticalCycle } from '../check/cycle.ts';
import type { Netlist } from '../netlist/netlist.ts';
import { Markup, markup } from '../report/markup.ts';
import { simulate } from '../sim/simulation.ts';
import { unknownName } from '../support/suggest.ts';
import { findingsOfRun, paceOfClock, paceOfCycle, recordPlainRun, recordWitness } from './answers.ts';
import { describeCircuit } from './circuit/describe.ts';
import type { Block, CircuitData, FindingData, RunData } from './drawing/data.ts';
import { drawSheet } from './drawing/draw.ts';
import { layOut } from './drawing/layout.ts';
import { type Sheet, sheetOf } from './drawing/sheet.ts';
import { pageHtml } from './html.ts';
import { type Recording, recordRun } from './record.ts';
import { STILL_STYLE } from './style.ts';

export { checkViewSize } from './circuit/describe.ts';
export { type Recording, recordRun };

/** What a page shows besides the circuit. */
export interface ViewOptions {
  /** The run to play, from `recordRun`. Its own findings are shown too. */
  recording?: Recording;
  /** From `criticalCycle`: the loop that sets the pace, and how long each register starves and stalls. */
  cycle?: CriticalCycle;
  /** A line about the settings. */
  summary?: string;
}

async function layoutOf(sheet: Sheet) {
  const { default: Elk } = await import('elkjs/lib/elk.bundled.js');
  return layOut(sheet, new (Elk as unknown as new () => ELK)());
}

async function pageOf(
  circuit: CircuitData,
  runs: RunData[],
  findings: FindingData[],
  { simulation }: Recording,
  cycle?: CriticalCycle,
): Promise<string> {
  const { netlist, timing } = simulation;
  const pace = cycle ? paceOfCycle(netlist, circuit, cycle) : timing && paceOfClock(timing);
  return pageHtml({ circuit, runs, findings, pace, firstLayout: await layoutOf(sheetOf(circuit, 0)) });
}

/**
 * An interactive page of a netlist, as the text of one HTML file that needs no server and no network.
 * Without a recording it shows the structure alone. `recordRun` has an example.
 */
export function viewPage(netlist: Netlist, { recording, cycle, summary }: ViewOptions = {}): Promise<string> {
  const circuit = describeCircuit(netlist, summary);
  const shown = recording ?? recordRun(simulate(netlist));
  return pageOf(circuit, [shown.describe(circuit, '')], findingsOfRun(shown.simulation), shown, cycle);
}

/**
 * As `viewPage`, with each finding of a check one click away, in the run that shows it.
 *
 * @param options Those that `checkNetlist` was given, and a critical cycle to show.
 * @example
 * writeFileSync('faults.html', await viewCheck(netlist, checkNetlist(netlist)));
 */
export function viewCheck(
  netlist: Netlist,
  report: CheckReport,
  options: CheckOptions & Pick<ViewOptions, 'cycle'> = {},
): Promise<string> {
  const circuit = describeCircuit(netlist, `The verdict of the check: ${report.verdict}.`);
  const plain = recordPlainRun(netlist, options);
  const runs = [plain.describe(circuit, '')];
  const findings = report.findings.map((finding, index): FindingData => {
    const { kind, message, details = [], nets, witness } = finding;
    const shown = recordWitness(netlist, finding, options);
    const run = shown && runs.push(shown.describe(circuit, `The run that shows finding ${index + 1}`)) - 1;
    return { kind, message, details, nets: nets.filter((net) => net < netlist.netCount), run, timePs: witness?.timePs };
  });
  return pageOf(circuit, runs, findings, plain, options.cycle);
}

/**
 * A still schematic, as the text of an SVG file: the gates of a small netlist, or else its pipeline.
 *
 * @param open The name of a box whose inside is drawn instead. Where several share it, add `:register` or `:logic`.
 * @example
 * writeFileSync('stage3.svg', await viewSchematic(netlist, 'stage3'));
 */
export async function viewSchematic(netlist: Netlist, open?: string): Promise<string> {
  const circuit = describeCircuit(netlist);
  const opens = ({ name, kind, reads }: Block, index: number) =>
    index > 0 && !reads && (name === open || `${name}:${kind}` === open);
  const block = open === undefined ? 0 : circuit.blocks.findIndex(opens);
  if (block < 0) throw unknownName('box', open ?? '', [...new Set(circuit.blocks.slice(1).map(({ name }) => name))]);
  const sheet = sheetOf(circuit, block);
  const layout = await layoutOf(sheet);
  const { width, height } = layout;
  return markup`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">
<title>${circuit.blocks[block].name}</title><style>${new Markup(STILL_STYLE)}</style>
<rect width="${width}" height="${height}" fill="#fff"/>
${drawSheet(circuit, sheet, layout)}
</svg>
`.text;
}
