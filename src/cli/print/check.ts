import type { CheckReport } from '../../check/check.ts';
import { type CheckFinding, verbOf } from '../../check/findings/finding.ts';
import type { ForkReport } from '../../check/forks.ts';
import type { Coverage } from '../../check/runs/coverage.ts';
import { formatSent } from '../../check/runs/replay.ts';
import { describeGate, netName } from '../../netlist/names.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { printable } from '../../support/diagnostic.ts';
import { formatTime } from '../../support/time.ts';
import { formatCount, formatNumber, formatPercent, formatTable, paint } from './terminal.ts';

/** A finding with the command that replays it, and the trace that was written of it. */
export interface ShownFinding extends CheckFinding {
  replay?: string;
  vcd?: string;
}

const SHOWN_TOKENS = 6;
const SHOWN_STAGES = 5;
const SHOWN_BRANCHES = 20;

function inputOf(netlist: Netlist, { witness }: CheckFinding): string | undefined {
  if (!witness || !netlist.ports?.inputs.length) return undefined;
  const tokens = witness.tokens.map((sent) => formatSent(netlist, sent));
  const rest = tokens.length > SHOWN_TOKENS ? `, and ${tokens.length - SHOWN_TOKENS} more` : '';
  return tokens.slice(0, SHOWN_TOKENS).join(', then ') + rest || 'none is needed';
}

function formatFinding(netlist: Netlist, finding: ShownFinding): string {
  const { kind, toward, message, details = [], replay, vcd } = finding;
  const labelled = Object.entries({ input: inputOf(netlist, finding), replay, waves: vcd });
  return [
    `${paint('red', toward ? `${kind} toward ${toward}` : kind)}: ${printable(message)}`,
    ...details.map((line) => `    ${printable(line)}`),
    ...labelled.flatMap(([label, text]) => (text ? [`  ${paint('dim', label.padEnd(6))}  ${printable(text)}`] : [])),
  ].join('\n');
}

function formatCoverage({ tokens, transitions, adversarialRuns, gates, switched, stages }: Coverage): string {
  const shareOf = (part: { gates: number; switched: number }) => (part.gates === 0 ? 1 : part.switched / part.gates);
  const gaps = stages.filter((stage) => shareOf(stage) < 1).sort((a, b) => shareOf(a) - shareOf(b));
  const least = gaps.slice(0, SHOWN_STAGES).map((stage) => `${stage.name} ${formatPercent(shareOf(stage), 0)}`);
  const hostile = adversarialRuns > 0 ? `; ${formatNumber(adversarialRuns)} more under adversarial delays` : '';
  const rows = [
    ['runs', `${formatCount(tokens, 'token')} and ${formatCount(transitions, 'transition')}${hostile}`],
    [
      'gates',
      `${formatNumber(switched)} of ${formatNumber(gates)} rose and fell (${formatPercent(shareOf({ gates, switched }))})`,
    ],
    ...(stages.length > 0
      ? [
          [
            'stages',
            `${stages.length - gaps.length} of ${stages.length} fully covered${least.length ? `; lowest: ${least.join(', ')}` : ''}`,
          ],
        ]
      : []),
  ];
  return formatTable(rows, { indent: 2, align: 'll' });
}

function formatMargins(margins: NonNullable<CheckReport['margins']>): string {
  const rows = margins
    .slice(0, SHOWN_BRANCHES)
    .map(({ bundle, request, marginPs }) => [
      `${marginPs < 0 ? '-' : ''}${formatTime(Math.abs(marginPs))}`,
      bundle,
      request,
    ]);
  const rest = margins.length > rows.length ? `\n  --json lists the other ${margins.length - rows.length}` : '';
  return formatTable(rows, { header: ['margin', 'of the data at', 'against'], indent: 2, align: 'rll' }) + rest;
}

export function formatReport(netlist: Netlist, report: CheckReport, findings: readonly ShownFinding[]): string {
  const { verdict, method, moreFindings, coverage, margins, notes } = report;
  const title = `${printable(netlist.name)}, ${formatCount(netlist.gateCount, 'gate')}`;
  const more = moreFindings > 0 ? `, and up to ${formatNumber(moreFindings)} more` : '';
  const summary = {
    proved: `${paint('green', 'proved')} for ${method}`,
    passed: `${paint('green', 'passed')}, having checked ${method}`,
    failed: `${paint('red', 'failed')} with ${formatCount(findings.length, 'finding')}${more}`,
  };
  return [
    ...findings.map((finding) => `${formatFinding(netlist, finding)}\n`),
    `${title}: ${summary[verdict]}`,
    ...(verdict === 'passed' && coverage ? [formatCoverage(coverage)] : []),
    ...(margins ? ['', formatMargins(margins)] : []),
    ...notes.map((note) => `  note: ${printable(note)}`),
  ].join('\n');
}

export function formatForks(netlist: Netlist, { branches, tried, isochronic }: ForkReport): string {
  if (tried === 0)
    return `Forks: ${branches > 0 ? 'none was skewed, since the circuit fails without' : 'there are none to skew'}.`;
  const title = `Forks: ${formatNumber(tried)} of ${formatCount(branches, 'branch', 'branches')} skewed, and ${formatNumber(isochronic.length)} must be isochronic.`;
  const rows = isochronic
    .slice(0, SHOWN_BRANCHES)
    .map(({ net, reader, level, skewPs, harm }) => [
      formatTime(skewPs),
      verbOf(level),
      netName(netlist, net),
      describeGate(netlist, reader),
      harm,
    ]);
  const rest =
    isochronic.length > SHOWN_BRANCHES ? [`  --json lists the other ${isochronic.length - SHOWN_BRANCHES}`] : [];
  const header = ['a lag of', 'in the', 'of', 'on its way to', 'gives'];
  return [title, ...(rows.length > 0 ? [formatTable(rows, { header, indent: 2, align: 'rllll' })] : []), ...rest].join(
    '\n',
  );
}
