import type { DelayPlan } from '../../kernel/kernel.ts';
import type { Net, Netlist } from '../../netlist/netlist.ts';
import { toPs } from '../../support/time.ts';
import { Arrivals, edgeOf } from './arrivals.ts';
import type { ArcTicks, DelayBounds } from './bounds.ts';
import { clockTicks, clockTree } from './clock-tree.ts';
import type { LogicOrder } from './order.ts';
import type { Sequential } from './sequentials.ts';

/** A sampled net, and how long it stays after its hold time is over. No period mends a slack below zero. */
export interface HoldCheck {
  net: Net;
  /** The flip-flop or clock gate that samples it, if one does. */
  register?: Net;
  /** The output of the register or RAM at which the quickest path starts. */
  from: Net;
  slackPs: number;
}

/** When the clock's rise reaches each net of its tree. One time serves launch and capture, so shared buffers cancel. */
function risingEdgeTicks(netlist: Netlist, order: LogicOrder, plan: DelayPlan, arcs?: ArcTicks): Float64Array {
  const { isClock, isInverted } = clockTree(netlist);
  const delays = plan.riseTicks.map((rise, net) => (isInverted[net] ? plan.fallTicks[net] : rise));
  for (const { gate, arcs: paths } of plan.paths ?? []) {
    if (isClock[gate])
      delays[gate] = Math.max(0, ...paths.map((arc) => (isInverted[gate] ? arc.fallTicks : arc.riseTicks)));
  }
  return clockTicks(netlist, order, { riseTicks: delays, fallTicks: delays, arcs }, 'latest');
}

/**
 * The quickest path into each flip-flop, clock gate and RAM port from another on the same edge, worst first. Latches
 * and registers on an inverted or derived clock are left out. So are inputs, which change after the last clock pin.
 */
export function holdChecks(
  netlist: Netlist,
  order: LogicOrder,
  plan: DelayPlan,
  { sequentials, shortest, longest }: DelayBounds & { sequentials: readonly Sequential[] },
): HoldCheck[] {
  const { isClock, isInverted } = clockTree(netlist);
  const edge = risingEdgeTicks(netlist, order, plan, longest.arcs);
  const onEdge = sequentials.filter(({ kind, clock }) => kind !== 'latch' && isClock[clock] && !isInverted[clock]);
  const arrivals = new Arrivals(netlist, shortest, 'earliest');
  for (const { clock, outputs, shortestTicks } of onEdge) {
    for (const net of outputs)
      for (const level of [0, 1]) arrivals.start(edgeOf(net, level), edge[clock] + shortestTicks[level]);
  }
  arrivals.propagate(order);
  const start = Int32Array.from({ length: 2 * netlist.netCount }, (_, each) => each >> 1);
  for (const gate of order.gates) {
    for (const each of [edgeOf(gate, 0), edgeOf(gate, 1)])
      if (arrivals.causeOf(each) >= 0) start[each] = start[arrivals.causeOf(each)];
  }

  const checks = onEdge.flatMap(({ clock, register, inputs }) =>
    inputs.map(({ net, holdTicks }) => {
      const [fall, rise] = holdTicks.map((ticks, level) => arrivals.at(edgeOf(net, level)) - edge[clock] - ticks);
      const from = start[edgeOf(net, Number(rise <= fall))];
      return { net, register, from, slackPs: toPs(Math.min(rise, fall), netlist.tickFs) };
    }),
  );
  return checks.filter(({ slackPs }) => slackPs < Infinity).sort((a, b) => a.slackPs - b.slackPs);
}
