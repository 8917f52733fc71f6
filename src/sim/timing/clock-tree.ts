import { headingOf } from '../../netlist/cell.ts';
import type { Net, Netlist } from '../../netlist/netlist.ts';
import { Arrivals, edgeOf } from './arrivals.ts';
import type { EdgeDelays } from './bounds.ts';
import { type LogicOrder, logicOrder } from './order.ts';

/** The clock, and the buffers, inverters and clock gates that it drives. */
export interface ClockTree {
  /** 1 for each of its nets. */
  readonly isClock: Uint8Array;
  /** 1 for those that fall when the clock rises. */
  readonly isInverted: Uint8Array;
  /** For each net that pulses only when enabled, the last clock gate on the way to it. */
  readonly gateOf: ReadonlyMap<Net, Net>;
}

const known = new WeakMap<Netlist, ClockTree>();

function findClockTree(netlist: Netlist): ClockTree {
  const { ports, pins, cells, cellOf, netCount } = netlist;
  const [isClock, isInverted] = [new Uint8Array(netCount), new Uint8Array(netCount)];
  const gateOf = new Map<Net, Net>();
  if (ports?.style !== 'sync') return { isClock, isInverted, gateOf };
  isClock[ports.clock] = 1;
  const { gates, firstPin, endPin } = logicOrder(netlist);
  for (const net of gates) {
    const source = pins[firstPin[net]];
    if (endPin[net] - firstPin[net] !== 1 || !isClock[source]) continue;
    const cell = cells[cellOf[net]];
    const isGate = cell.clockPin !== undefined;
    isClock[net] = 1;
    isInverted[net] = isInverted[source] ^ (isGate ? 0 : headingOf(cell, 0, 0));
    const gate = isGate ? net : gateOf.get(source);
    if (gate !== undefined) gateOf.set(net, gate);
  }
  return { isClock, isInverted, gateOf };
}

/** A netlist without a clock has an empty tree. */
export function clockTree(netlist: Netlist): ClockTree {
  const tree = known.get(netlist) ?? findClockTree(netlist);
  known.set(netlist, tree);
  return tree;
}

/** For each net, when the rise of the clock reaches it at the latest or the earliest. Zero where it never does. */
export function clockTicks(
  netlist: Netlist,
  order: LogicOrder,
  delays: EdgeDelays,
  which: 'latest' | 'earliest',
): Float64Array {
  const arrivals = new Arrivals(netlist, delays, which);
  if (netlist.ports?.style === 'sync') arrivals.start(edgeOf(netlist.ports.clock, 1), 0);
  arrivals.propagate(order);
  return new Float64Array(netlist.netCount).map((_, net) => {
    const ticks = arrivals.at(arrivals.outerEdge(net));
    return Number.isFinite(ticks) ? ticks : 0;
  });
}

/**
 * How long each half of the clock must last to get through every gate of its tree. Under a library's arcs, a pulse
 * reaches a gate shortened by as much as one of its edges has gained on the other.
 */
export function shortestPulseTicks(netlist: Netlist, order: LogicOrder, longest: EdgeDelays): number {
  const { isClock } = clockTree(netlist);
  const arrivals = longest.arcs && new Arrivals(netlist, longest);
  if (netlist.ports?.style === 'sync')
    for (const level of [0, 1]) arrivals?.start(edgeOf(netlist.ports.clock, level), 0);
  arrivals?.propagate(order);
  let ticks = 0;
  for (const gate of order.gates.filter((net) => isClock[net])) {
    const source = netlist.pins[order.firstPin[gate]];
    const lost = arrivals ? Math.abs(arrivals.at(edgeOf(source, 1)) - arrivals.at(edgeOf(source, 0))) : 0;
    ticks = Math.max(ticks, longest.riseTicks[gate] + (Number.isFinite(lost) ? lost : 0));
  }
  return ticks;
}
