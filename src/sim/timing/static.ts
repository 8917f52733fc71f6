import { longestDelayTicks, shortestDelayTicks } from '../../kernel/delays.ts';
import type { DelayPlan } from '../../kernel/kernel.ts';
import { netName } from '../../netlist/names.ts';
import { type ClockedChannel, cellAt, type Net, type Netlist } from '../../netlist/netlist.ts';
import { InputError } from '../../support/diagnostic.ts';
import { toPs } from '../../support/time.ts';
import { type Conditions, planDelays } from '../../technology/delays.ts';
import { clockTree } from './clock-tree.ts';
import { type HoldCheck, holdChecks } from './hold.ts';
import { logicOrder, propagate } from './order.ts';
import { type DelayBounds, ramPortsOf, registersOf } from './sequentials.ts';

/** A net that is sampled at the clock edge, and the period that it needs. */
interface Endpoint {
  net: Net;
  /** The flip-flop or latch that samples it, if one does. */
  register?: Net;
  periodPs: number;
}

/** Times count from the rising edge at the clock's root. */
export interface StaticTiming {
  /** The shortest period that meets every setup time and RAM cycle time, and lets the pulses through the clock tree. */
  periodPs: number;
  /** From a register, RAM or input to the worst endpoint. */
  criticalPath: { net: Net; name: string; cell?: string; arrivalPs: number }[];
  /** Worst first. */
  endpoints: Endpoint[];
  /** The period that each RAM port needs, whatever the logic around it. Worst first. */
  ramCycles: { name: string; clock: Net; periodPs: number }[];
  /** Worst first. */
  holds: HoldCheck[];
  /** When the edge reaches the first and the last register or RAM. Their difference is the skew. */
  earliestClockPs: number;
  latestClockPs: number;
}

function delayBounds(netlist: Netlist, plan: DelayPlan): DelayBounds {
  const longest = longestDelayTicks(netlist, plan);
  const shortest = shortestDelayTicks(netlist, plan);
  for (const { gate, arcs } of plan.paths ?? []) {
    // Reset has cycles to itself, so its arcs lie on no path from one edge of the clock to the next.
    const working = arcs.flatMap((arc) => (arc.input === netlist.reset?.net ? [] : [arc, arc.floating ?? arc]));
    const ticks = working.flatMap(({ riseTicks, fallTicks }) => [riseTicks, fallTicks]);
    longest[gate] = Math.max(0, ...ticks);
    shortest[gate] = Math.min(longest[gate], ...ticks);
  }
  return { shortest, longest };
}

/** Static timing with the shortest and longest delay that each gate and RAM can draw under the conditions. */
export function analyzeTiming(netlist: Netlist, conditions: Conditions): StaticTiming {
  const { ports } = netlist;
  if (ports?.style !== 'sync') throw new InputError(`cannot time ${netlist.name} because it has no clock`);
  const ps = (ticks: number) => toPs(ticks, netlist.tickFs);
  const plan = planDelays(netlist, conditions);
  const bounds = delayBounds(netlist, plan);
  const { shortest, longest } = bounds;
  const order = logicOrder(netlist);
  const clocked = [...registersOf(netlist, conditions, bounds), ...ramPortsOf(netlist, conditions)];

  const fromClock = (delays: Float64Array) => {
    const times = new Float64Array(netlist.netCount).fill(-Infinity);
    times[ports.clock] = 0;
    propagate(netlist, order, times, delays);
    return times.map((time) => (time === -Infinity ? 0 : Math.abs(time)));
  };
  const varies = (net: Net) => plan.model !== 'fixed' && !netlist.steady[net];
  const late = fromClock(longest);
  // The latest path under negated delays is the earliest one.
  const early = fromClock(shortest.map((ticks, net) => (varies(net) ? 0 : -ticks)));
  const leaves = clocked.filter(({ kind }) => kind !== 'clock-gate');
  const latest = leaves.reduce((most, { clock }) => Math.max(most, late[clock]), 0);
  const earliest = leaves.reduce((least, { clock }) => Math.min(least, early[clock]), latest);

  const arrival = new Float64Array(netlist.netCount).fill(-Infinity);
  const given = [...ports.inputs.map(forwardNets), ...ports.outputs.map(({ ready }) => optional(ready))];
  for (const net of given.flat()) arrival[net] = latest + 1;
  for (const { clock, outputs, longestTicks } of clocked)
    for (const net of outputs) arrival[net] = late[clock] + longestTicks;
  const cause = propagate(netlist, order, arrival, longest);

  const taken = [...ports.outputs.map(forwardNets), ...ports.inputs.map(({ ready }) => optional(ready))];
  const endpoints: Endpoint[] = [
    ...clocked.flatMap(({ clock, register, inputs, setupTicks }) =>
      inputs.map((net) => ({ net, register, periodPs: ps(arrival[net] + setupTicks - early[clock]) })),
    ),
    ...taken.flat().map((net) => ({ net, periodPs: ps(arrival[net] + 1 - earliest) })),
  ].filter(({ periodPs }) => periodPs > -Infinity);
  endpoints.sort((a, b) => b.periodPs - a.periodPs);

  const ramCycles = clocked.flatMap(({ clock, ram }) => {
    const jitter = varies(clock) && clock !== ports.clock ? late[clock] - early[clock] : 0;
    return ram ? [{ name: ram.name, clock, periodPs: ps(ram.cycleTicks + jitter) }] : [];
  });
  ramCycles.sort((a, b) => b.periodPs - a.periodPs);

  const path = new Set<Net>();
  for (let net = endpoints[0]?.net ?? -1; net >= 0 && !path.has(net); net = cause[net]) path.add(net);
  const pulse = clockTree(netlist).isClock.reduce((most, isClock, net) => Math.max(most, isClock * longest[net]), 0);
  const treePs = ps(Math.max(2 * (pulse + 1), latest - earliest + 2));
  let holds: HoldCheck[] | undefined;
  return {
    periodPs: Math.max(endpoints[0]?.periodPs ?? 0, ramCycles[0]?.periodPs ?? 0, treePs),
    get criticalPath() {
      const step = (net: Net) => ({ net, name: netName(netlist, net), cell: cellAt(netlist, net)?.name });
      return [...path].reverse().map((net) => ({ ...step(net), arrivalPs: ps(arrival[net]) }));
    },
    endpoints,
    ramCycles,
    get holds() {
      holds ??= holdChecks(netlist, order, plan, { sequentials: clocked, shortest });
      return holds;
    },
    earliestClockPs: ps(earliest),
    latestClockPs: ps(latest),
  };
}

const optional = (net: Net | undefined) => (net === undefined ? [] : [net]);

function forwardNets({ signals, valid }: ClockedChannel): Net[] {
  return [...signals.flatMap(({ nets }) => nets), ...optional(valid)];
}
