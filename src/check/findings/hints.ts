import { isPlainDualRail } from '../../netlist/channels.ts';
import { netName } from '../../netlist/names.ts';
import type { Net } from '../../netlist/netlist.ts';
import { resetsOf } from '../../netlist/outside.ts';
import { listNames } from '../../sim/findings.ts';
import { play, type Subject } from '../runs/scenario.ts';
import type { CheckFinding } from './finding.ts';

const needsOtherDelays = ({ witness }: CheckFinding) =>
  witness !== undefined && (witness.slow.length > 0 || witness.delays !== 'fixed');

/** Whether the finding takes tokens on several ports, of which each alone gives an output. */
function needsRivals(subject: Subject, { witness }: CheckFinding): boolean {
  const ports = [...new Set(witness?.tokens.map(({ port }) => port))];
  if (!witness || ports.length < 2) return false;
  return ports.every((port) => {
    const tokens = witness.tokens.filter((sent) => sent.port === port);
    const { testbed, end } = play(subject, { ...witness, tokens, slow: [] });
    return end === 'rest' && testbed.received > 0;
  });
}

/** The inputs that are held high, if the deadlock goes once they rise only as reset ends. */
function earlyInputs(subject: Subject, { kind, witness }: CheckFinding, held: readonly Net[]): Net[] {
  const { netlist } = subject;
  const high = held.filter((net) => netlist.initial[net]);
  if (kind !== 'deadlock' || !witness || !netlist.reset || high.length === 0) return [];
  const others = [...resetsOf(netlist).slice(1), ...high.map((net) => ({ net, activeLevel: 0 as const }))];
  const initial = netlist.initial.map((level, net) => (high.includes(net) ? 0 : level));
  const late = { ...netlist, initial, reset: { ...netlist.reset, others } };
  const { testbed, end } = play({ ...subject, netlist: late }, witness);
  return end === 'cut' || (end === 'rest' && !testbed.isStuck()) ? high : [];
}

/** Notes on findings that may rest on something that the author of a design never promised to stand. */
export function hintsFor(subject: Subject, findings: readonly CheckFinding[], held: readonly Net[] = []): string[] {
  const { netlist } = subject;
  const { ports } = netlist;
  if (ports?.style !== 'ncl' || findings.length === 0) return [];
  const hints: string[] = [];
  const early = findings.flatMap((finding) => earlyInputs(subject, finding, held));
  if (early.length > 0) {
    const name = (net: Net) => netName(netlist, net);
    const flags = [
      ...resetsOf(netlist).map(({ net, activeLevel }) => `--reset ${activeLevel ? name(net) : `'~${name(net)}'`}`),
      ...early.map((net) => `--reset '~${name(net)}'`),
    ];
    hints.push(
      `it goes on if ${listNames(early, name)} rises only as reset ends: give ${flags.join(' ')}, and no --set`,
    );
  }
  if (isPlainDualRail(ports)) return hints;
  if (findings.every(needsOtherDelays)) {
    hints.push(
      'each was shown with other delays than those written; if the circuit may rely on its own, give --port-delay',
    );
  }
  const hasArbiter = netlist.macros.some(({ kind }) => kind === 'mutex');
  if (!ports.turns && !hasArbiter && findings.some((finding) => needsRivals(subject, finding))) {
    hints.push('the inputs were sent tokens at once, which a merge with no arbiter does not allow: see --take-turns');
  }
  return hints;
}
