import { netName } from '../../netlist/names.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { describeFight } from '../../sim/findings.ts';
import { simulate } from '../../sim/simulation.ts';
import { fieldsOf, PLACEHOLDER_FIELD } from '../../sim/tokens/tokens.ts';
import { structureOf } from '../circuit/structure.ts';
import { explainDeadlock } from '../findings/deadlock.ts';
import type { CheckFinding } from '../findings/finding.ts';
import { judgeWithdrawal } from '../findings/judge.ts';
import { levelsOf } from '../findings/waits.ts';
import type { Campaign } from '../runs/campaign.ts';
import type { Subject } from '../runs/scenario.ts';
import { type Sent, Testbed } from '../runs/testbed.ts';
import { type ClosedCircuit, closeCircuit } from './closed.ts';
import type { Counterexample } from './explore.ts';

const SHOWN_CHANGES = 40;

/**
 * Whether a bare block forgets each token, so that what holds for every input alone holds for every sequence. That is
 * so if its gates only rise on rising inputs, and fall once all of those have fallen.
 */
export function isMemoryless(netlist: Netlist): boolean {
  const structure = structureOf(netlist);
  return netlist.cellOf.every((index, gate) => {
    if (index < 0 || !structure.live[gate]) return true;
    const { table } = netlist.cells[index];
    return structure.isMonotone(gate) && (table[0] | table[1]) === 0;
  });
}

export function closedAfterReset({ netlist, conditions }: Subject): ClosedCircuit {
  const { simulation } = new Testbed(simulate(netlist, conditions));
  return closeCircuit(netlist, levelsOf(netlist, simulation.kernel));
}

/** The tokens that the sources give along a counterexample. A last one that is cut short is filled with zeros. */
function tokensOf(netlist: Netlist, { elements, levels: start }: ClosedCircuit, { firings }: Counterexample): Sent[] {
  const levels = start.slice();
  const rises = new Uint32Array(levels.length);
  const inputs = netlist.ports?.style === 'ncl' ? netlist.ports.inputs : [];
  const byPort = new Map(inputs.map((port) => [port.name, { port, sent: [] as Sent[] }]));
  for (const net of firings) {
    levels[net] ^= 1;
    const element = elements[net];
    const source = element?.sends && byPort.get(element.sends.port);
    if (!element?.sends || !source || (!levels[net] && source.port.handshake?.bundle?.phases !== 2)) continue;
    const fields = fieldsOf(source.port);
    const index = (element.rivals ?? []).reduce((sum, rival) => sum + rises[rival], rises[net]++);
    source.sent[index] ??= { port: source.port.name, token: Object.fromEntries(fields.map(({ name }) => [name, 0n])) };
    if (element.sends.field !== PLACEHOLDER_FIELD) source.sent[index].token[element.sends.field] += element.sends.value;
  }
  return [...byPort.values()].flatMap(({ sent }) => sent);
}

function describe(
  netlist: Netlist,
  circuit: ClosedCircuit,
  { kind, nets, firings, levels }: Counterexample,
): CheckFinding {
  const running = circuit.levels.slice();
  const changes = firings
    .filter((net) => net < netlist.netCount)
    .map((net) => {
      running[net] ^= 1;
      return `${netName(netlist, net)}${running[net] ? '+' : '-'}`;
    });
  const order = `after these changes: ${changes.length > SHOWN_CHANGES ? '... ' : ''}${changes.slice(-SHOWN_CHANGES).join(' ')}`;
  const [net] = nets;
  const last = firings[firings.length - 1];
  let finding: CheckFinding;
  if (kind === 'deadlock') finding = explainDeadlock(netlist, levels.slice(0, netlist.netCount));
  else if (kind === 'interference') finding = { kind, message: describeFight(netlist, net), nets };
  else if (kind === 'illegal-code') {
    finding = {
      kind,
      message: `both rails can be high: ${nets.map((rail) => netName(netlist, rail)).join(', ')}`,
      nets,
    };
  } else if (net < netlist.netCount) {
    finding = judgeWithdrawal(netlist, net, levels[net] ^ 1, last < netlist.netCount ? last : undefined);
  } else {
    const message = `output ${netName(netlist, last)} can change again before the sink has seen it`;
    finding = { kind: 'unstable', message, nets: [last] };
  }
  return { ...finding, details: [...(finding.details ?? []), order] };
}

/** Reports a counterexample: as a run that can be replayed if one shows the fault, and else as an order of changes. */
export function reportCounterexample(
  { netlist }: Subject,
  campaign: Campaign,
  circuit: ClosedCircuit,
  found: Counterexample,
): void {
  const tokens = tokensOf(netlist, circuit, found);
  campaign.round(tokens, 8);
  const [net] = found.nets;
  if (campaign.findings.length === 0 && found.kind === 'withdrawn' && net < netlist.netCount) {
    campaign.pursue(tokens, { net, level: found.levels[net] ^ 1, tick: 0, harm: 'withdrawn', accomplices: [] });
  }
  if (campaign.findings.length === 0) campaign.findings.push(describe(netlist, circuit, found));
}
