import type { ClockedChannel, Net, Netlist } from '../../netlist/netlist.ts';
import { InputError } from '../../support/diagnostic.ts';
import { toPs } from '../../support/time.ts';
import { type Conditions, planDelays } from '../../technology/delays.ts';
import type { ByEdge } from '../../technology/liberty/model.ts';
import { Arrivals, edgeOf, type PathStep } from './arrivals.ts';
import { delayBounds, withInstant } from './bounds.ts';
import { clockTicks, shortestPulseTicks } from './clock-tree.ts';
import { type HoldCheck, holdChecks } from './hold.ts';
import { logicOrder } from './order.ts';
import { ramPortsOf, registersOf } from './sequentials.ts';

/** A net that is sampled at the clock edge, and the period that it needs. */
interface Endpoint {
  net: Net;
  /** The flip-flop or latch that samples it, if one does. */
  register?: Net;
  /** The level that the net goes to on the edge that needs most. */
  level: number;
  periodPs: number;
}

/** Times count from the rising edge at the clock's root. */
export interface StaticTiming {
  /** The shortest period that meets every setup time and RAM cycle time, and lets the pulses through the clock tree. */
  periodPs: number;
  /** From a register, RAM or input to the worst endpoint. */
  criticalPath: PathStep[];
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

/** Static timing with the shortest and longest delay that each gate and RAM can draw under the conditions. */
export function analyzeTiming(netlist: Netlist, conditions: Conditions): StaticTiming {
  const { ports } = netlist;
  if (ports?.style !== 'sync') throw new InputError(`cannot time ${netlist.name} because it has no clock`);
  const ps = (ticks: number) => toPs(ticks, netlist.tickFs);
  const plan = planDelays(netlist, conditions);
  const bounds = delayBounds(netlist, conditions, plan);
  const { shortest, longest } = bounds;
  const order = logicOrder(netlist);
  const clocked = [...registersOf(netlist, conditions, bounds), ...ramPortsOf(netlist, conditions)];

  const varies = (net: Net) => plan.model !== 'fixed' && !netlist.steady[net];
  const late = clockTicks(netlist, order, longest, 'latest');
  const early = clockTicks(
    netlist,
    order,
    plan.model === 'fixed' ? shortest : withInstant(shortest, varies),
    'earliest',
  );
  const leaves = clocked.filter(({ kind }) => kind !== 'clock-gate');
  const latest = leaves.reduce((most, { clock }) => Math.max(most, late[clock]), 0);
  const earliest = leaves.reduce((least, { clock }) => Math.min(least, early[clock]), latest);

  const arrivals = new Arrivals(netlist, longest);
  const given = [...ports.inputs.map(forwardNets), ...ports.outputs.map(({ ready }) => optional(ready))];
  for (const level of [0, 1]) {
    for (const net of given.flat()) arrivals.start(edgeOf(net, level), latest + 1);
    for (const { clock, outputs, longestTicks } of clocked) {
      for (const net of outputs) arrivals.start(edgeOf(net, level), late[clock] + longestTicks[level]);
    }
  }
  arrivals.propagate(order);

  const endpoint = (net: Net, setupTicks: ByEdge<number>, edgeTicks: number, register?: Net): Endpoint => {
    const [fall, rise] = setupTicks.map((ticks, level) => arrivals.at(edgeOf(net, level)) + ticks);
    return { net, register, level: Number(rise >= fall), periodPs: ps(Math.max(rise, fall) - edgeTicks) };
  };
  const taken = [...ports.outputs.map(forwardNets), ...ports.inputs.map(({ ready }) => optional(ready))];
  const endpoints: Endpoint[] = [
    ...clocked.flatMap(({ clock, register, inputs }) =>
      inputs.map(({ net, setupTicks }) => endpoint(net, setupTicks, early[clock], register)),
    ),
    ...taken.flat().map((net) => endpoint(net, [1, 1], earliest)),
  ].filter(({ periodPs }) => periodPs > -Infinity);
  endpoints.sort((a, b) => b.periodPs - a.periodPs);

  const ramCycles = clocked.flatMap(({ clock, ram }) => {
    const jitter = varies(clock) && clock !== ports.clock ? late[clock] - early[clock] : 0;
    return ram ? [{ name: ram.name, clock, periodPs: ps(ram.cycleTicks + jitter) }] : [];
  });
  ramCycles.sort((a, b) => b.periodPs - a.periodPs);

  const pulse = shortestPulseTicks(netlist, order, longest);
  const treePs = ps(Math.max(2 * (pulse + 1), latest - earliest + 2));
  let holds: HoldCheck[] | undefined;
  return {
    periodPs: Math.max(endpoints[0]?.periodPs ?? 0, ramCycles[0]?.periodPs ?? 0, treePs),
    get criticalPath() {
      return endpoints.length > 0 ? arrivals.pathTo(edgeOf(endpoints[0].net, endpoints[0].level)) : [];
    },
    endpoints,
    ramCycles,
    get holds() {
      holds ??= holdChecks(netlist, order, plan, { sequentials: clocked, ...bounds });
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
