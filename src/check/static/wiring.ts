import { macroPins } from '../../netlist/macros.ts';
import { describeGate, netName, pathOf } from '../../netlist/names.ts';
import { type Net, type Netlist, NO_CELL } from '../../netlist/netlist.ts';
import { portNets } from '../../netlist/outside.ts';
import { listNames } from '../../sim/findings.ts';
import { structureOf } from '../circuit/structure.ts';
import type { CheckFinding } from '../findings/finding.ts';

/** Nets that are read and not driven, and nets with two drivers. */
export function wiringFindings(netlist: Netlist, held: readonly Net[] = []): CheckFinding[] {
  const structure = structureOf(netlist);
  const findings: CheckFinding[] = [];
  const drivers = new Map<Net, string>();
  const claim = (net: Net, driver: string) => {
    const other = netlist.cellOf[net] === NO_CELL ? drivers.get(net) : describeGate(netlist, net);
    drivers.set(net, driver);
    if (other === undefined) return;
    findings.push({
      kind: 'doubly-driven',
      message: `${netName(netlist, net)} has two drivers: ${driver} and ${other}`,
      nets: [net],
    });
  };
  for (const net of new Set([...portNets(netlist).inputs, ...held])) claim(net, 'an input port');
  for (const macro of netlist.macros) {
    const name = `${macro.kind} ${pathOf(netlist, macro.scope) || netlist.name}`;
    for (const net of macroPins(macro).outputs) claim(net, name);
  }
  for (let net = 0; net < netlist.netCount; net++) {
    if (netlist.cellOf[net] !== NO_CELL || !structure.live[net] || drivers.has(net)) continue;
    const readers = [...new Set(structure.readersOf(net))];
    const read = listNames(readers, (gate) => describeGate(netlist, gate)) || 'a port or a macro';
    findings.push({
      kind: 'undriven',
      message: `nothing drives ${netName(netlist, net)}, which is read by ${read}`,
      nets: [net, ...readers],
    });
  }
  return findings;
}
