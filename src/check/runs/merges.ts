import { handshakeOf } from '../../netlist/channels.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { amended } from '../../netlist/signals.ts';
import { fieldsOf } from '../../sim/tokens/tokens.ts';
import type { Warn } from '../../support/diagnostic.ts';
import { play, type Subject } from './scenario.ts';
import type { Sent } from './testbed.ts';

/**
 * The netlist with the inputs of its merges taking turns. A merge is told by trial: each input alone gives a token at
 * the same output and leaves the others unanswered, but together they fail, as they would not at an arbiter.
 * A faulty arbiter looks the same, hence the warning.
 */
export function withMergesFound(netlist: Netlist, startBench?: Subject['startBench'], warn?: Warn): Netlist {
  const { ports, macros } = netlist;
  if (ports?.style !== 'ncl' || macros.some(({ kind }) => kind === 'mutex')) return netlist;
  const run = (tokens: readonly Sent[]) =>
    play({ netlist, conditions: {}, startBench }, { tokens, delays: 'fixed', seed: 1, slow: [] });
  const answersOf = (trial: ReturnType<typeof run>) => {
    const counts = trial.simulation.kernel.transitionCounts();
    return ports.inputs.map((port) => handshakeOf(port).acknowledges.reduce((sum, net) => sum + counts[net], 0));
  };
  const unasked = run([]);
  if (unasked.end !== 'rest' || unasked.testbed.received > 0) return netlist;
  const atRest = answersOf(unasked);
  const byOutput = new Map<string, Sent[]>();
  for (const [i, port] of ports.inputs.entries()) {
    if (handshakeOf(port).acknowledges.length === 0) continue;
    const sent = { port: port.name, token: Object.fromEntries(fieldsOf(port).map(({ name }) => [name, 0n])) };
    const alone = run([sent]);
    if (answersOf(alone).some((count, other) => other !== i && count !== atRest[other])) continue;
    const outputs = alone.testbed.events.flatMap(({ direction, port }) => (direction === 'out' ? port : [])).sort();
    if (outputs.length > 0) byOutput.set(`${outputs}`, [...(byOutput.get(`${outputs}`) ?? []), sent]);
  }
  const failsTogether = (group: readonly Sent[]) => {
    const { testbed, simulation, end } = run([...group, ...group]);
    return end !== 'rest' || simulation.findings.length > 0 || testbed.received < 2 * group.length;
  };
  const merges = [...byOutput.values()].filter((group) => group.length > 1 && failsTogether(group));
  const turns = merges.map((group) => group.map(({ port }) => port));
  for (const names of turns) {
    warn?.({
      severity: 'warning',
      message: `${names.join(' and ')} fail when they send together, so they take turns, as at a merge`,
      remedy: `give --take-turns ${names} if that is meant, or --take-turns none if the circuit should arbitrate`,
    });
  }
  return turns.length > 0 ? amended(netlist, { ports: { ...ports, turns } }) : netlist;
}
