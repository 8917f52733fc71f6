import { longestDelayTicks } from '../../kernel/delays.ts';
import { macroPins } from '../../netlist/macros.ts';
import { netName } from '../../netlist/names.ts';
import { type ClockedChannel, cellAt, inputsOf, type Net, type Netlist, NO_CELL } from '../../netlist/netlist.ts';
import { InputError } from '../../support/diagnostic.ts';
import { formatTime, toPs, toTicks } from '../../support/time.ts';
import { type Conditions, cellCost, planDelays } from '../../technology/delays.ts';
import { ramReadCost } from '../../technology/ram-cost.ts';
import { largestMacroFactor } from '../../technology/variation.ts';
import type { Problem } from '../findings.ts';

/** A net that is sampled at the clock edge, and the period that it needs. */
interface Endpoint {
  net: Net;
  /** The flip-flop or latch that samples it, if one does. */
  register?: Net;
  periodPs: number;
}

/** Times count from the rising edge at the clock's root. */
export interface StaticTiming {
  /** The shortest period that meets every setup time and lets the pulses through the clock tree. */
  periodPs: number;
  /** From a register, RAM or input to the worst endpoint. */
  criticalPath: { net: Net; name: string; cell?: string; arrivalPs: number }[];
  /** Worst first. */
  endpoints: Endpoint[];
  /** When the edge reaches the first and the last clock pin. Their difference is the skew. */
  earliestClockPs: number;
  latestClockPs: number;
}

/** Gates other than registers, each after those that feed it. A loop is cut where the search meets itself. */
function combinationalOrder(netlist: Netlist): Net[] {
  const { pins, pinStart, cellOf, cells } = netlist;
  const isLogic = (net: Net) => cellOf[net] !== NO_CELL && cells[cellOf[net]].clockPin === undefined;
  const nextPin = pinStart.slice();
  const seen = new Uint8Array(netlist.netCount);
  const order: Net[] = [];
  const stack: Net[] = [];
  const visit = (net: Net) => {
    if (!seen[net] && isLogic(net)) stack.push(net);
    seen[net] = 1;
  };
  for (let root = 0; root < netlist.netCount; root++) {
    for (visit(root); stack.length > 0; ) {
      const gate = stack[stack.length - 1];
      if (nextPin[gate] < pinStart[gate + 1]) visit(pins[nextPin[gate]++]);
      else order.push(stack.pop() ?? gate);
    }
  }
  return order;
}

const clockNetworks = new WeakMap<Netlist, Uint8Array>();

/** 1 for the clock, and for each buffer or inverter that it alone drives. */
export function clockNetwork(netlist: Netlist): Uint8Array {
  const known = clockNetworks.get(netlist);
  if (known) return known;
  const { ports, pins, pinStart } = netlist;
  const isClock = new Uint8Array(netlist.netCount);
  if (ports?.style === 'sync') {
    isClock[ports.clock] = 1;
    for (const gate of combinationalOrder(netlist)) {
      if (pinStart[gate + 1] - pinStart[gate] === 1) isClock[gate] ||= isClock[pins[pinStart[gate]]];
    }
  }
  clockNetworks.set(netlist, isClock);
  return isClock;
}

/** A register or RAM port: what it samples, and what it drives how long after its clock. */
interface Sequential {
  clock: Net;
  register?: Net;
  inputs: readonly Net[];
  outputs: readonly Net[];
  setupTicks: number;
  delayTicks: number;
}

function sequentials(netlist: Netlist, conditions: Conditions, longest: Float64Array): Sequential[] {
  const { technology, corner, delays } = conditions;
  // A change in the very tick of the edge is too late, so even no setup time is one tick.
  const ticks = (ps: number) => Math.max(1, toTicks(ps, netlist.tickFs));
  const setups = netlist.cells.map(({ name }) => ticks(cellCost(conditions, name).setupPs));
  const found: Sequential[] = [];
  for (let register = 0; register < netlist.netCount; register++) {
    const clockPin = cellAt(netlist, register)?.clockPin;
    if (clockPin === undefined) continue;
    const pins = [...inputsOf(netlist, register)];
    const [clock] = pins.splice(clockPin, 1);
    const setupTicks = setups[netlist.cellOf[register]];
    found.push({ clock, register, inputs: pins, outputs: [register], setupTicks, delayTicks: longest[register] });
  }
  const factor = largestMacroFactor(delays, technology.sram.spread, technology.transitionSpread);
  for (const port of netlist.macros.filter((macro) => macro.kind === 'clocked-ram')) {
    const { inputs, outputs } = macroPins(port);
    const latencies = [false, true].map((isNull) => ramReadCost(technology, corner, port.memory, isNull).latencyPs);
    found.push({
      clock: port.clock,
      inputs: inputs.filter((net) => net !== port.clock),
      outputs,
      setupTicks: ticks(technology.sram.setupPs * corner.delay),
      delayTicks: ticks(Math.max(...latencies) * factor),
    });
  }
  return found;
}

/** Carries the latest times through the logic. -Infinity is "never". Returns each gate's latest input. */
function propagate(netlist: Netlist, order: readonly Net[], times: Float64Array, delays: Float64Array): Int32Array {
  const { pins, pinStart } = netlist;
  const cause = new Int32Array(netlist.netCount).fill(-1);
  for (const gate of order) {
    for (let pin = pinStart[gate]; pin < pinStart[gate + 1]; pin++) {
      if (times[pins[pin]] + delays[gate] <= times[gate]) continue;
      times[gate] = times[pins[pin]] + delays[gate];
      cause[gate] = pins[pin];
    }
  }
  return cause;
}

/** Static timing with the longest delay that each gate and RAM can draw under the conditions. */
export function analyzeTiming(netlist: Netlist, conditions: Conditions): StaticTiming {
  const { ports } = netlist;
  if (ports?.style !== 'sync') throw new InputError(`cannot time ${netlist.name} because it has no clock`);
  const ps = (ticks: number) => toPs(ticks, netlist.tickFs);
  const plan = planDelays(netlist, conditions);
  const longest = longestDelayTicks(netlist, plan);
  const shortest = plan.riseTicks.map((rise, net) => Math.min(rise, plan.fallTicks[net]));
  for (const { gate, arcs } of plan.paths ?? []) {
    // Reset has cycles to itself, so its arcs lie on no path from one edge of the clock to the next.
    const working = arcs.flatMap((arc) => (arc.input === netlist.reset?.net ? [] : [arc, arc.floating ?? arc]));
    const ticks = working.flatMap(({ riseTicks, fallTicks }) => [riseTicks, fallTicks]);
    longest[gate] = Math.max(0, ...ticks);
    shortest[gate] = Math.min(longest[gate], ...ticks);
  }
  const order = combinationalOrder(netlist);
  const clocked = sequentials(netlist, conditions, longest);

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
  const latest = clocked.reduce((most, { clock }) => Math.max(most, late[clock]), 0);
  const earliest = clocked.reduce((least, { clock }) => Math.min(least, early[clock]), latest);

  const arrival = new Float64Array(netlist.netCount).fill(-Infinity);
  const given = [...ports.inputs.map(forwardNets), ...ports.outputs.map(({ ready }) => optional(ready))];
  for (const net of given.flat()) arrival[net] = latest + 1;
  for (const { clock, outputs, delayTicks } of clocked)
    for (const net of outputs) arrival[net] = late[clock] + delayTicks;
  const cause = propagate(netlist, order, arrival, longest);

  const taken = [...ports.outputs.map(forwardNets), ...ports.inputs.map(({ ready }) => optional(ready))];
  const endpoints: Endpoint[] = [
    ...clocked.flatMap(({ clock, register, inputs, setupTicks }) =>
      inputs.map((net) => ({ net, register, periodPs: ps(arrival[net] + setupTicks - early[clock]) })),
    ),
    ...taken.flat().map((net) => ({ net, periodPs: ps(arrival[net] + 1 - earliest) })),
  ].filter(({ periodPs }) => periodPs > -Infinity);
  endpoints.sort((a, b) => b.periodPs - a.periodPs);

  const path = new Set<Net>();
  for (let net = endpoints[0]?.net ?? -1; net >= 0 && !path.has(net); net = cause[net]) path.add(net);
  const pulse = clockNetwork(netlist).reduce((most, isClock, net) => Math.max(most, isClock * longest[net]), 0);
  return {
    periodPs: Math.max(endpoints[0]?.periodPs ?? 0, ps(2 * (pulse + 1)), ps(latest - earliest + 2)),
    get criticalPath() {
      const step = (net: Net) => ({ net, name: netName(netlist, net), cell: cellAt(netlist, net)?.name });
      return [...path].reverse().map((net) => ({ ...step(net), arrivalPs: ps(arrival[net]) }));
    },
    endpoints,
    earliestClockPs: ps(earliest),
    latestClockPs: ps(latest),
  };
}

const optional = (net: Net | undefined) => (net === undefined ? [] : [net]);

function forwardNets({ signals, valid }: ClockedChannel): Net[] {
  return [...signals.flatMap(({ nets }) => nets), ...optional(valid)];
}

/** One problem for each endpoint that a period is too short for, worst first. */
export function* setupProblems(netlist: Netlist, timing: StaticTiming, periodPs: number): Generator<Problem> {
  const against = (neededPs: number) =>
    `needs a period of ${formatTime(neededPs, 7)}, and the clock's is ${formatTime(periodPs, 7)}`;
  const failing = timing.endpoints.filter((endpoint) => endpoint.periodPs > periodPs);
  for (const { net, register, periodPs: neededPs } of failing) {
    const into = register === undefined ? '' : ` into register ${netName(netlist, register)}`;
    yield { kind: 'setup', message: `the path to ${netName(netlist, net)}${into} ${against(neededPs)}`, nets: [net] };
  }
  if (failing.length === 0 && timing.periodPs > periodPs) {
    yield { kind: 'setup', message: `the clock tree ${against(timing.periodPs)}`, nets: [] };
  }
}
