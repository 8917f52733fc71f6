import { netName } from '../../netlist/names.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import type { PathStep } from '../../sim/timing/arrivals.ts';
import type { TimingReport } from '../../sim/timing/report.ts';
import type { StaticTiming } from '../../sim/timing/static.ts';
import { printable } from '../../support/diagnostic.ts';
import { formatTime } from '../../support/time.ts';
import { formatCount, formatNumber, formatTable } from './terminal.ts';

/** What was timed, and under what. */
export interface TimingSubject {
  netlist: Netlist;
  technology: string;
  corner: string;
}

export function timingAsJson({ netlist, technology, corner }: TimingSubject, report: TimingReport): object {
  const { criticalPathPs, criticalPath, clocked, stages } = report;
  const steps = (path: readonly PathStep[]) => path.map(({ net: _, ...step }) => step);
  return {
    top: netlist.name,
    gates: netlist.gateCount,
    technology,
    corner,
    criticalPathPs,
    criticalPath: steps(criticalPath),
    clockPeriodPs: clocked?.periodPs,
    clockSkewPs: clocked && clocked.latestClockPs - clocked.earliestClockPs,
    holdSlackPs: clocked?.holds[0]?.slackPs,
    stages: stages?.map((stage) => ({ ...stage, dataPath: steps(stage.dataPath), nullPath: steps(stage.nullPath) })),
  };
}

function pathTable(path: readonly PathStep[]): string {
  const hasLoads = path.some(({ loadFf }) => loadFf !== undefined);
  // The insides of models take no time, and would bury the cells.
  const shown = path.filter((step, i) => i === 0 || i === path.length - 1 || step.arrivalPs > path[i - 1].arrivalPs);
  const rows = shown.map(({ name, cell = 'input', edge, arrivalPs, loadFf, slewPs }, i) => [
    formatNumber(arrivalPs),
    i > 0 ? formatNumber(arrivalPs - shown[i - 1].arrivalPs) : '',
    ...(hasLoads
      ? [loadFf === undefined ? '' : formatNumber(loadFf, 1), slewPs === undefined ? '' : formatNumber(slewPs)]
      : []),
    edge,
    cell,
    name,
  ]);
  const header = ['time ps', 'delay ps', ...(hasLoads ? ['load fF', 'slew ps'] : []), 'edge', 'cell', 'net'];
  return formatTable(rows, { header, align: `${'r'.repeat(header.length - 3)}lll`, indent: 2 });
}

function clockTable(
  netlist: Netlist,
  { periodPs, endpoints, ramCycles, holds, earliestClockPs, latestClockPs }: StaticTiming,
): string {
  const [[worst], [ram], [hold]] = [endpoints, ramCycles, holds];
  const end = worst?.register === undefined ? 'its end' : netName(netlist, worst.register);
  const reason =
    worst?.periodPs === periodPs
      ? `this path, with the setup time and clock of ${end}`
      : ram?.periodPs === periodPs
        ? `the cycle of RAM ${ram.name}`
        : 'the clock tree';
  const rows = [
    ['shortest period', formatTime(periodPs), `set by ${reason}`],
    ['clock skew', formatTime(latestClockPs - earliestClockPs)],
    ...(hold
      ? [
          [
            'hold slack',
            `${formatNumber(hold.slackPs)} ps`,
            `from ${netName(netlist, hold.from)} to ${netName(netlist, hold.net)}`,
          ],
        ]
      : []),
  ];
  return formatTable(rows, { align: 'lrl', indent: 2 });
}

export function formatTiming({ netlist, technology, corner }: TimingSubject, report: TimingReport): string {
  const { criticalPathPs, criticalPath, clocked, stages } = report;
  const parts = [
    printable(`${netlist.name}: ${formatCount(netlist.gateCount, 'gate')} in ${technology}, ${corner} corner`),
  ];
  if (stages) {
    const rows = stages.map(({ name, dataPs, nullPs }) => [name, formatNumber(dataPs), formatNumber(nullPs)]);
    parts.push(formatTable(rows, { header: ['stage', 'DATA ps', 'NULL ps'], align: 'lrr', indent: 2 }));
    const slowest = stages.find(({ dataPs, nullPs }) => Math.max(dataPs, nullPs) === criticalPathPs) ?? stages[0];
    parts.push(
      printable(`Longest DATA path of ${slowest.name}: ${formatTime(slowest.dataPs)}`),
      pathTable(slowest.dataPath),
    );
    parts.push(
      printable(`Longest NULL path of ${slowest.name}: ${formatTime(slowest.nullPs)}`),
      pathTable(slowest.nullPath),
    );
  } else
    parts.push(
      `Critical path: ${formatTime(criticalPathPs)}`,
      ...(criticalPath.length > 0 ? [pathTable(criticalPath)] : []),
    );
  if (clocked) parts.push(clockTable(netlist, clocked));
  return parts.join('\n\n');
}
