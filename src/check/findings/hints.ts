import { isPlainDualRail } from '../../netlist/channels.ts';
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

/** Notes on findings that may rest on something that the author of a design never promised to stand. */
export function hintsFor(subject: Subject, findings: readonly CheckFinding[]): string[] {
  const { ports } = subject.netlist;
  if (ports?.style !== 'ncl' || isPlainDualRail(ports) || findings.length === 0) return [];
  const hints: string[] = [];
  if (findings.every(needsOtherDelays)) {
    hints.push(
      'each was shown with other delays than those written; if the circuit may rely on its own, give --port-delay',
    );
  }
  if (findings.some((finding) => needsRivals(subject, finding))) {
    hints.push('the inputs were sent tokens at once, which a merge with no arbiter does not allow');
  }
  return hints;
}
