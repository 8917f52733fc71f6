import type { DelayPlan } from '../../kernel/kernel.ts';
import type { Net, Netlist } from '../../netlist/netlist.ts';
import { toPs } from '../../support/time.ts';
import { clockTree } from './clock-tree.ts';
import { type LogicOrder, propagate } from './order.ts';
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
function risingEdgeTicks(netlist: Netlist, order: LogicOrder, plan: DelayPlan): Float64Array {
  const { isClock, isInverted } = clockTree(netlist);
  const delays = plan.riseTicks.map((rise, net) => (isInverted[net] ? plan.fallTicks[net] : rise));
  for (const { gate, arcs } of plan.paths ?? []) {
    if (isClock[gate])
      delays[gate] = Math.max(0, ...arcs.map((arc) => (isInverted[gate] ? arc.fallTicks : arc.riseTicks)));
  }
  const times = new Float64Array(netlist.netCount).fill(-Infinity);
  if (netlist.ports?.style === 'sync') times[netlist.ports.clock] = 0;
  propagate(netlist, order, times, delays);
  return times;
}

/**
 * The quickest path into each flip-flop, clock gate and RAM port from another on the same edge, worst first. Latches
 * and registers on an inverted or derived clock are left out. So are inputs, which change after the last clock pin.
 */
export function holdChecks(
  netlist: Netlist,
  order: LogicOrder,
  plan: DelayPlan,
  { sequentials, shortest }: { sequentials: readonly Sequential[]; shortest: Float64Array },
): HoldCheck[] {
  const { isClock, isInverted } = clockTree(netlist);
  const edge = risingEdgeTicks(netlist, order, plan);
  const onEdge = sequentials.filter(({ kind, clock }) => kind !== 'latch' && isClock[clock] && !isInverted[clock]);
  const negated = new Float64Array(netlist.netCount).fill(-Infinity);
  for (const { clock, outputs, shortestTicks } of onEdge) {
    for (const net of outputs) negated[net] = -(edge[clock] + shortestTicks);
  }
  const cause = propagate(
    netlist,
    order,
    negated,
    shortest.map((ticks) => -ticks),
  );
  const start = Int32Array.from(cause.keys());
  for (const gate of order.gates) if (cause[gate] >= 0) start[gate] = start[cause[gate]];

  const checks = onEdge.flatMap(({ clock, register, inputs, holdTicks }) =>
    inputs.map((net) => {
      const slackPs = toPs(-negated[net] - edge[clock] - holdTicks, netlist.tickFs);
      return { net, register, from: start[net], slackPs };
    }),
  );
  return checks.filter(({ slackPs }) => slackPs < Infinity).sort((a, b) => a.slackPs - b.slackPs);
}
