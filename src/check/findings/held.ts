import { headingOf } from '../../netlist/cell.ts';
import { macroPins } from '../../netlist/macros.ts';
import type { Net, Netlist } from '../../netlist/netlist.ts';
import { portNets } from '../../netlist/outside.ts';
import { structureOf } from '../circuit/structure.ts';
import { play, type Subject } from '../runs/scenario.ts';
import type { CheckFinding } from './finding.ts';
import { levelsOf } from './waits.ts';

/** The nets of a circuit at rest that might change if these inputs did. */
function reachOf(netlist: Netlist, levels: Uint8Array, inputs: readonly Net[]): Set<Net> {
  const structure = structureOf(netlist);
  const loose = new Uint8Array(netlist.netCount);
  const mayMove = (gate: Net) => {
    const cell = netlist.cells[netlist.cellOf[gate]];
    const [word, pins] = [structure.pinsWith(gate, levels), structure.pinsWith(gate, loose)];
    for (let flips = pins; flips > 0; flips = (flips - 1) & pins) {
      if (cell.stateBits > 1 || headingOf(cell, word ^ flips, levels[gate]) !== levels[gate]) return true;
    }
    return false;
  };
  const reached = new Set(inputs);
  for (const net of reached) {
    loose[net] = 1;
    for (const gate of structure.readersOf(net)) if (!reached.has(gate) && mayMove(gate)) reached.add(gate);
    for (const pins of netlist.macros.map(macroPins)) {
      if (pins.inputs.includes(net)) for (const output of pins.outputs) reached.add(output);
    }
  }
  return reached;
}

/** The inputs among `held` that a deadlock may only be waiting for. None means that it is the circuit's own. */
export function awaitedInputs(subject: Subject, { witness, nets }: CheckFinding, held: readonly Net[]): Net[] {
  const { netlist } = subject;
  if (!witness || held.length === 0) return held.filter((net) => nets.includes(net));
  // There is no telling what a process waits for.
  if (subject.startBench) return [...held];
  const { simulation, end } = play(subject, witness);
  const { live } = structureOf(netlist);
  if (end !== 'rest') return [];
  const levels = levelsOf(netlist, simulation.kernel);
  const { outputs } = portNets(netlist);
  const wakes = (inputs: readonly Net[]) => {
    const reached = reachOf(netlist, levels, inputs);
    return netlist.ports ? outputs.some((net) => reached.has(net)) : reached.size > inputs.length;
  };
  if (!wakes(held)) return [];
  const alone = held.filter((net) => wakes([net]));
  return alone.length > 0 ? alone : held.filter((net) => live[net]);
}
