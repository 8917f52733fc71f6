import type { BenchOutcome } from '../../hdl/load.ts';
import { describePorts } from '../../hdl/ports/describe.ts';
import type { RunEnd } from '../../kernel/kernel.ts';
import { netName } from '../../netlist/names.ts';
import { X } from '../../netlist/values.ts';
import type { FeedResult } from '../../sim/feed/feed-options.ts';
import { listNames } from '../../sim/findings.ts';
import type { Timing } from '../../sim/measure/statistics.ts';
import type { Simulation } from '../../sim/simulation.ts';
import type { Mismatch, TokensByPort } from '../../sim/tokens/vectors.ts';
import { readWord } from '../../sim/tokens/words.ts';
import { unknownState } from '../../sim/unknowns.ts';
import { printable } from '../../support/diagnostic.ts';
import { formatTime } from '../../support/time.ts';
import type { BuiltTarget } from '../../target/target.ts';
import { printFindings, printJson, printWarning } from '../flags/shared.ts';
import { optimizationLines } from './optimization.ts';
import { formatCount, formatQuantity, formatTable, paint, type TableCell } from './terminal.ts';

/** What a run came to. `feed` is there when tokens were sent, and `end` when they were not. */
export interface Outcome {
  simulation: Simulation;
  source: BuiltTarget;
  end?: RunEnd;
  bench?: BenchOutcome;
  feed?: FeedResult;
  inputs?: TokensByPort;
  /** Of a long vector file, of which only the first tokens are kept. */
  rowCount?: number;
  mismatches?: Mismatch[];
  vectorFile?: string;
  /** How many output tokens that file gives. */
  expectedCount?: number;
}

const SHOWN_TOKENS = 8;
const SHOWN_COLUMNS = 12;
const SHOWN_MISMATCHES = 5;

const ENDINGS: Record<string, string> = {
  quiet: 'came to rest',
  time: 'reached the time limit',
  stopped: 'stopped',
  done: 'done',
  failed: 'failed',
  aborted: 'stopped early',
};

const endingOf = ({ bench, feed, end }: Outcome) => bench?.endedBy ?? feed?.status ?? end ?? 'stopped';

/** How the ports of a user's files were understood. Those of a built-in circuit need no guess. */
export const portLines = ({ netlist, topPorts, loosePorts }: BuiltTarget): string[] =>
  topPorts.length > 0 ? describePorts(netlist, topPorts, loosePorts) : [];

function finalLevels({ source, simulation }: Outcome): [string, bigint][] {
  const outputs = source.topPorts.filter(({ direction }) => direction !== 'input');
  return outputs.map(({ name, nets }) => [name, readWord(simulation.kernel, nets)]);
}

/** The outputs that end with an x or a z in them, each with its bits. */
function unknownOutputs({ source, simulation: { kernel } }: Outcome): Map<string, string> {
  const unknown = source.topPorts.filter(
    ({ direction, nets }) => direction !== 'input' && nets.some((net) => kernel.value(net) >= X),
  );
  return new Map(
    unknown.map(({ name, nets }) => [
      name,
      nets
        .map((net) => '01xz'[kernel.value(net)])
        .reverse()
        .join(''),
    ]),
  );
}

/** A bench looks for unknowns itself. Tokens and levels would show them as 0. */
function warnOfUnknowns(outcome: Outcome): void {
  const { simulation, source } = outcome;
  if (source.topPorts.length === 0) return;
  const [outputs, gates] = [[...unknownOutputs(outcome).keys()], unknownState(simulation)];
  const told = [
    outputs.length > 0 && `the outputs ${listNames(outputs, String)}`,
    gates.length > 0 && `the state of ${listNames(gates, (net) => netName(simulation.netlist, net))}`,
  ].filter(Boolean);
  if (told.length === 0) return;
  printWarning({
    severity: 'warning',
    message: `still unknown at the end: ${told.join('; ')}`,
    remedy: 'see whether the reset clears them',
  });
}

function describeAsJson(outcome: Outcome): object {
  const { simulation, feed, bench, mismatches } = outcome;
  const { netlist, kernel, findings, moreFindings } = simulation;
  const spread = ({ meanPs, sdPs, minPs, maxPs }: Timing) => ({ mean: meanPs, sd: sdPs, min: minPs, max: maxPs });
  const tokens = feed && {
    sent: feed.sent,
    received: feed.received,
    mismatches: mismatches?.length,
    cycleTimePs: spread(feed.cycleTime),
    latencyPs: spread(feed.latency),
    clockPeriodPs: feed.clockPeriodPs,
    energyPj: { total: feed.energy.totalPj, perToken: feed.energy.perTokenPj },
    outputs: feed.outputsByPort,
    ports: portLines(outcome.source),
  };
  return {
    top: netlist.name,
    gates: netlist.gateCount,
    nets: netlist.netCount,
    kernel: feed?.kernel ?? 'event',
    transitions: kernel.transitions,
    timePs: simulation.nowPs,
    totalEnergyPj: simulation.energyPj,
    leakageEnergyPj: simulation.leakagePj,
    end: endingOf(outcome),
    optimization: netlist.optimization,
    benchErrors: bench?.errors,
    sdf: outcome.source.sdf?.map((report) => ({
      ...report,
      notAnnotated: report.notAnnotated.map(({ reason, count, place }) => ({ reason, count, line: place.line })),
    })),
    ...(tokens ?? { levels: Object.fromEntries(finalLevels(outcome)) }),
    unknownOutputs: netlist.powerUp && Object.fromEntries(unknownOutputs(outcome)),
    findings: findings.map(({ kind, timePs, message }) => ({ kind, timePs, message })),
    moreFindings,
  };
}

function headline(outcome: Outcome): string {
  const { netlist, kernel, nowPs } = outcome.simulation;
  const ending = endingOf(outcome);
  const counts = `${formatCount(netlist.gateCount, 'gate')}, ${formatCount(kernel.transitions, 'transition')}`;
  return printable(`${netlist.name}: ${counts}, ${ENDINGS[ending] ?? ending} at ${formatTime(nowPs, 9)}`);
}

async function tokenTable({ simulation, inputs = {}, rowCount }: Outcome, feed: FeedResult): Promise<string[]> {
  const { columnsOf, tokenRows } = await import('../../sim/tokens/vectors.ts');
  const { ports } = simulation.netlist;
  const [sent, received] = [columnsOf(ports?.inputs ?? []), columnsOf(ports?.outputs ?? [])];
  if (sent.length + received.length > SHOWN_COLUMNS) return [];
  const [left, right] = [tokenRows(sent, inputs), tokenRows(received, feed.outputsByPort)];
  const count = rowCount ?? Math.max(left.length, right.length);
  const cells = (row: (bigint | undefined)[] | undefined, columns: unknown[]) =>
    columns.map((_, i) => row?.[i]?.toString());
  const rows = Array.from({ length: Math.min(count, SHOWN_TOKENS) }, (_, i) => [
    ...cells(left[i], sent),
    '->',
    ...cells(right[i], received),
  ]);
  const header = [...sent.map(({ title }) => title), '', ...received.map(({ title }) => title)];
  const table = formatTable(rows, { header, align: 'r'.repeat(header.length), indent: 2 });
  return [
    '',
    table,
    ...(count > rows.length ? [paint('dim', `  and ${count - rows.length} more; --results writes all`)] : []),
  ];
}

function figures({ expectedCount, mismatches }: Outcome, feed: FeedResult): string {
  const time = (label: string, { meanPs, minPs, maxPs, count }: Timing): TableCell[][] => {
    const note = maxPs > minPs ? `from ${formatTime(minPs)} to ${formatTime(maxPs)}` : '';
    return count > 0 ? [[label, formatTime(meanPs), { text: note, colour: 'dim' }]] : [];
  };
  const rows: TableCell[][] = [
    ['tokens', `${feed.sent} in, ${feed.received} out`],
    ...time('cycle time', feed.cycleTime),
    ...time('latency', feed.latency),
    ['energy a token', formatQuantity(feed.energy.perTokenPj, 'pJ')],
  ];
  if (expectedCount && feed.status === 'done' && !mismatches?.length)
    rows.push(['expected outputs', `all ${expectedCount} match`]);
  return formatTable(rows, { align: 'lll', indent: 2 });
}

function printMismatches({ mismatches = [], vectorFile }: Outcome): void {
  for (const { line, field, expected, actual } of mismatches.slice(0, SHOWN_MISMATCHES)) {
    const text = printable(
      `${vectorFile}:${line}: ${field} should be ${expected} but ${actual === undefined ? 'never came' : `is ${actual}`}`,
    );
    console.error(`${paint('red', 'mismatch', process.stderr)} at ${text}`);
  }
  const more = mismatches.length - SHOWN_MISMATCHES;
  if (more > 0) console.error(`and ${formatCount(more, 'more mismatch', 'more mismatches')}`);
}

/** Prints the outcome, and says whether the circuit failed. */
export async function printOutcome(
  outcome: Outcome,
  asJson: boolean | undefined,
  isOutputTaken: boolean,
): Promise<boolean> {
  const { simulation, source, feed, bench, mismatches = [] } = outcome;
  if (asJson) printJson(describeAsJson(outcome));
  else {
    const unknown = unknownOutputs(outcome);
    const levels = finalLevels(outcome).map(([name, value]) => [name, unknown.get(name) ?? String(value)]);
    const lines = feed
      ? [
          ...portLines(source).map((line) => `  ${printable(line)}`),
          ...(await tokenTable(outcome, feed)),
          '',
          figures(outcome, feed),
        ]
      : levels.length > 0
        ? [formatTable(levels, { indent: 2 })]
        : [];
    // Standard output is the bench's own, so that it can be compared with another simulator's.
    const print = isOutputTaken || (source.bench?.hasProcesses && !feed) ? console.error : console.log;
    print([...optimizationLines(simulation.netlist.optimization), headline(outcome), ...lines].join('\n'));
    printFindings(simulation.findings, simulation.moreFindings);
  }
  warnOfUnknowns(outcome);
  printMismatches(outcome);
  return simulation.findings.length + mismatches.length + (bench?.errors ?? 0) > 0 || feed?.status === 'failed';
}
