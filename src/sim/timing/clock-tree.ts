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
