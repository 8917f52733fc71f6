import { macroPins } from '../../netlist/macros.ts';
import { describeGate, netName, pathOf } from '../../netlist/names.ts';
import { cellAt, inputsOf, type Net, type Netlist, NO_CELL } from '../../netlist/netlist.ts';
import { listNames } from '../../sim/findings.ts';
import { portNets, structureOf } from '../circuit/structure.ts';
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

/** Loops of a clocked circuit that pass through no register. */
export function loopFindings(netlist: Netlist): CheckFinding[] {
  const structure = structureOf(netlist);
  const isLogic = (net: Net) => netlist.cellOf[net] !== NO_CELL && cellAt(netlist, net)?.clockPin === undefined;
  const waiting = new Uint8Array(netlist.netCount).map((_, net) => (isLogic(net) ? inputsOf(netlist, net).length : 0));
  const ready = [...waiting.keys()].filter((net) => waiting[net] === 0);
  for (const net of ready)
    for (const gate of structure.readersOf(net)) if (waiting[gate] && --waiting[gate] === 0) ready.push(gate);

  const findings: CheckFinding[] = [];
  const seen = new Set<Net>();
  for (let start = 0; start < netlist.netCount; start++) {
    const path: Net[] = [];
    let net = start;
    for (; waiting[net] && !seen.has(net); net = inputsOf(netlist, net).find((input) => waiting[input] > 0) ?? net) {
      seen.add(net);
      path.push(net);
    }
    if (!path.includes(net)) continue;
    const nets = path.slice(path.indexOf(net)).reverse();
    const message = `a loop passes through no register: ${listNames(nets, (gate) => describeGate(netlist, gate))}`;
    findings.push({ kind: 'combinational-loop', message, nets });
  }
  return findings;
}
