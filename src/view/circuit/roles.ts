import { structureOf } from '../../check/circuit/structure.ts';
import { wiresOf } from '../../netlist/channels.ts';
import { macroPins } from '../../netlist/macros.ts';
import { inputsOf, type Net, type Netlist, NO_CELL } from '../../netlist/netlist.ts';
import { resetsOf } from '../../netlist/outside.ts';
import { clockTree } from '../../sim/timing/clock-tree.ts';
import type { Role } from '../drawing/data.ts';

/** The reset and clock trees. */
function controlNets(netlist: Netlist): Set<Net> {
  const structure = structureOf(netlist);
  const nets = new Set(resetsOf(netlist).map(({ net }) => net));
  for (const net of nets) for (const gate of structure.readersOf(net)) if (structure.still[gate]) nets.add(gate);
  for (const [net, isClock] of clockTree(netlist).isClock.entries()) if (isClock) nets.add(net);
  return nets;
}

/** Requests and readies, and the gates that serve only those. */
function acknowledgeNets(netlist: Netlist): Set<Net> {
  const { ports, macros, cellOf } = netlist;
  const structure = structureOf(netlist);
  const wires = [...(ports?.inputs ?? []), ...(ports?.outputs ?? [])].map(wiresOf);
  const nets = new Set(wires.flatMap(({ backward }) => backward));
  if (ports?.style === 'sync') return nets;
  for (const [net, isRequest] of structure.isRequest.entries()) if (isRequest) nets.add(net);
  const data = new Set([
    ...wires.flatMap(({ forward }) => forward),
    ...structure.registers.flatMap(({ gates }) => gates),
    ...macros.flatMap((macro) => macroPins(macro).inputs),
  ]);
  for (const net of nets) {
    for (const input of inputsOf(netlist, net)) {
      const servesOnlyThese = structure.readersOf(input).every((reader) => nets.has(reader));
      if (servesOnlyThese && cellOf[input] !== NO_CELL && !data.has(input)) nets.add(input);
    }
  }
  return nets;
}

export function rolesOf(netlist: Netlist): Role[] {
  const [control, acknowledges] = [controlNets(netlist), acknowledgeNets(netlist)];
  return Array.from({ length: netlist.netCount }, (_, net) =>
    control.has(net) ? 'control' : acknowledges.has(net) ? 'ack' : 'data',
  );
}
