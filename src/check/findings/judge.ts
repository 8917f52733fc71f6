import { isPlainDualRail } from '../../netlist/channels.ts';
import { describeGate, netName } from '../../netlist/names.ts';
import { cellAt, inputsOf, type Net, type Netlist, NO_CELL } from '../../netlist/netlist.ts';
import { actorsOf, driversOf } from '../circuit/actors.ts';
import { twinRails } from '../circuit/rails.ts';
import { structureOf } from '../circuit/structure.ts';
import { NONE } from '../runs/history.ts';
import { type CheckFinding, verbOf } from './finding.ts';

/** Whether a gate is plain NCL logic or completion: nothing inverts between it and the registers or ports before it. */
function isPlainLogic(netlist: Netlist, gate: Net): boolean {
  const structure = structureOf(netlist);
  const cone = new Set([gate]);
  for (const net of cone) {
    if (net !== gate && (structure.requestPins[net] || structure.isRequest[net] || structure.still[net])) continue;
    if (!structure.isMonotone(net) && !structure.isRequest[net]) return false;
    for (const input of inputsOf(netlist, net)) cone.add(input);
  }
  return true;
}

/** The first few gates that read a net, which is where a user looks for the fault. */
function readersOf(netlist: Netlist, net: Net): Net[] {
  const structure = structureOf(netlist);
  return [...new Set(structure.readersOf(net))].filter((gate) => structure.live[gate]).slice(0, 4);
}

/** Names the fault in a change that was called off before it happened. `by` is the input that turned back. */
export function judgeWithdrawal(netlist: Netlist, net: Net, level: number, by?: Net): CheckFinding {
  const structure = structureOf(netlist);
  const name = netName(netlist, net);
  const readers = readersOf(netlist, net);
  const nets = [net, ...readers];
  const details = readers.map((gate) => `read by ${describeGate(netlist, gate)}`);
  if (!structure.live[net]) details.push('nothing reads it');
  const toward = level ? 'DATA' : 'NULL';
  const incomplete = (what: string, input: string): CheckFinding => {
    const message = `${what} ${toward} before ${input} has ${level ? 'risen' : 'fallen'}`;
    return { kind: 'input-incomplete', message, toward, nets, details };
  };
  if (netlist.cellOf[net] === NO_CELL) {
    const actors = actorsOf(netlist);
    const actor = actors[driversOf(netlist, actors)[net]];
    if (actor?.takes.length && actor.kind === 'source') return incomplete('the outputs can all be', `input ${name}`);
    if (actor?.gives.some(({ rails }) => rails.length > 1))
      return incomplete('the circuit can acknowledge', `${name}, from ${actor.name},`);
    const message = `the circuit goes on without waiting for ${name}, from ${actor?.name ?? 'outside'}, to ${verbOf(level)}`;
    return { kind: 'orphan', message, nets, details };
  }
  const gate = describeGate(netlist, net);
  // Under other handshakes, a gate of a controller may look like a register's.
  const isRail = isPlainDualRail(netlist.ports) || !netlist.ports || twinRails(netlist)[net] !== NONE;
  if (isRail && structure.requestPins[net] && by !== undefined && structure.isRequest[by]) {
    return incomplete('the next stage can acknowledge', gate);
  }
  const turn = by === undefined ? 'its inputs turn back' : `${netName(netlist, by)} changes again`;
  if (isPlainLogic(netlist, net) && cellAt(netlist, net)?.stateBits === 1) {
    return { kind: 'orphan', message: `nothing waits for ${gate} to ${verbOf(level)} before ${turn}`, nets, details };
  }
  const cause = by === undefined ? 'its inputs' : netName(netlist, by);
  return {
    kind: 'unstable',
    message: `${gate} can be about to ${verbOf(level)} when ${cause} calls that off`,
    nets,
    details,
  };
}
