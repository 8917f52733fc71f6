import { handshakeOf } from '../../netlist/channels.ts';
import { describeGate, netName } from '../../netlist/names.ts';
import { cellAt, inputsOf, type Net, type Netlist, type Ports } from '../../netlist/netlist.ts';
import { portNets, resetsOf } from '../../netlist/outside.ts';
import { dataRegisters } from '../../sim/environments/margins.ts';
import { listNames } from '../../sim/findings.ts';
import { structureOf } from '../circuit/structure.ts';
import type { CheckFinding } from '../findings/finding.ts';
import { Ternary, X } from './ternary.ts';

const RESET_CYCLES = 2;
/** Cycles after reset in which a clocked circuit's outputs are watched for unknown levels. */
const WATCHED_CYCLES = 8;

/** The circuit with unknown state, idle ports and reset held. */
function powerUp(netlist: Netlist): Ternary {
  const { ports, macros } = netlist;
  // A design with no reset may say how it starts instead.
  const ternary = new Ternary(netlist, netlist.reset ? [] : netlist.declaredStarts);
  for (const net of portNets(netlist).inputs) ternary.set(net, 0);
  const [sources, sinks] = ports?.style === 'ncl' ? [ports.inputs, ports.outputs] : [[], []];
  for (const { acknowledges, idleLevel } of sinks.map(handshakeOf)) {
    for (const net of acknowledges) ternary.set(net, idleLevel);
  }
  for (const macro of macros) if (macro.kind === 'ncl-ram') ternary.set(macro.ko, 1);
  const sleeps = sources.flatMap((port) => handshakeOf(port).sleeps);
  for (const { net, activeLevel } of [...resetsOf(netlist), ...sleeps]) ternary.set(net, activeLevel);
  ternary.settle();
  return ternary;
}

/** The gate that an unknown level comes from: one with no unknown input, or else one that holds state in a loop. */
function originOf(netlist: Netlist, levels: Uint8Array, start: Net, seen: Set<Net>): Net | undefined {
  const path: Net[] = [];
  let net = start;
  while (!seen.has(net)) {
    seen.add(net);
    path.push(net);
    const unknown = inputsOf(netlist, net).find((input) => levels[input] === X);
    if (unknown === undefined) return net;
    net = unknown;
  }
  if (!path.includes(net)) return undefined;
  const loop = path.slice(path.indexOf(net));
  const { requestPins } = structureOf(netlist);
  return loop.find((gate) => requestPins[gate]) ?? loop.find((gate) => cellAt(netlist, gate)?.holdsState) ?? net;
}

function originsOf(netlist: Netlist, levels: Uint8Array, nets: readonly Net[]): Net[] {
  const seen = new Set<Net>();
  return nets.map((net) => originOf(netlist, levels, net, seen)).filter((net) => net !== undefined);
}

function selfTimedFindings(netlist: Netlist): CheckFinding[] {
  const { levels } = powerUp(netlist);
  const structure = structureOf(netlist);
  // A memory cell keeps its level with all inputs low. It may start with any, as long as that does not show.
  const isIdleStorage = (net: Net) =>
    cellAt(netlist, net)?.table[0] === 0 &&
    cellAt(netlist, net)?.table[1] === 1 &&
    structure.readersOf(net).every((gate) => levels[gate] !== X);
  const unknown = [...levels.keys()].filter((net) => levels[net] === X && structure.live[net] && !isIdleStorage(net));
  const when = netlist.reset ? 'while reset is held' : 'at power-up, and there is no reset';
  // Bundled data counts only once its request has come, so its registers need no reset.
  const data = new Set(
    netlist.ports?.style === 'ncl' && netlist.ports.timed ? dataRegisters(netlist, netlist.ports) : [],
  );
  const origins = originsOf(netlist, levels, unknown).filter((gate) => !data.has(gate));
  return origins.map((gate) => {
    const inputs = listNames([...inputsOf(netlist, gate)], (net) => `${netName(netlist, net)}=${'01X'[levels[net]]}`);
    return {
      kind: 'not-reset',
      message: `${describeGate(netlist, gate)} may be 0 or 1 ${when}: its inputs are ${inputs}`,
      nets: [gate],
    };
  });
}

/** A clocked circuit need not reset its data, so an unknown level counts only where it comes out as if it were good. */
function clockedFindings(netlist: Netlist, ports: Ports & { style: 'sync' }): CheckFinding[] {
  const ternary = powerUp(netlist);
  const { levels } = ternary;
  const set = (net: Net | undefined, level: number) => net !== undefined && ternary.set(net, level);
  const cycle = () => {
    for (const level of [1, 0]) {
      set(ports.clock, level);
      ternary.settle();
    }
  };
  for (let i = 0; i < RESET_CYCLES; i++) cycle();
  for (const { net, activeLevel } of resetsOf(netlist)) set(net, activeLevel ^ 1);
  for (const net of [...ports.inputs.map(({ valid }) => valid), ...ports.outputs.map(({ ready }) => ready)])
    set(net, 1);
  ternary.settle();
  const dataOf = ({ signals }: (typeof ports.outputs)[number]) => signals.flatMap(({ nets }) => nets);
  const registers = [...levels.keys()].filter((net) => cellAt(netlist, net)?.clockPin !== undefined);
  const countUnknown = () => registers.reduce((count, net) => count + Number(levels[net] === X), 0);
  for (let i = 0, unknown = Infinity; unknown > 0; i++, cycle()) {
    // Outputs with no `valid` are judged once the pipeline has flushed all that it can.
    const before = unknown;
    unknown = countUnknown();
    const isFlushed = i >= WATCHED_CYCLES && unknown >= before;
    const shown = ports.outputs.filter(({ valid }) => (valid === undefined ? isFlushed : levels[valid] === 1));
    const controls = [...ports.inputs.map(({ ready }) => ready), ...ports.outputs.map(({ valid }) => valid)];
    const net = [...controls, ...shown.flatMap(dataOf)].find((output) => output !== undefined && levels[output] === X);
    if (net !== undefined) {
      const [origin = net] = originsOf(netlist, levels, [net]);
      const message = `${netName(netlist, net)} may be 0 or 1 in cycle ${i} after reset, because of ${describeGate(netlist, origin)}`;
      return [{ kind: 'not-reset', message, nets: [origin, net] }];
    }
    if (isFlushed) break;
  }
  return [];
}

/** State that reset leaves unknown, by three-valued simulation from power-up. */
export function resetFindings(netlist: Netlist): CheckFinding[] {
  return netlist.ports?.style === 'sync' ? clockedFindings(netlist, netlist.ports) : selfTimedFindings(netlist);
}
