import { headingOf } from '../../netlist/cell.ts';
import type { Channel, SelfTimedPorts } from '../../netlist/channels.ts';
import { clockingAt } from '../../netlist/clocking.ts';
import { netName } from '../../netlist/names.ts';
import { cellAt, inputsOf, type Net, type Netlist } from '../../netlist/netlist.ts';
import { Groups } from '../../support/lists.ts';
import { formatTime, toPs } from '../../support/time.ts';
import type { Surroundings } from './environment.ts';

/** How long before its request a bundle of data is ready. */
export interface Margin {
  /** An output port, or a register inside. */
  bundle: string;
  /** The port's request, or the net that clocks the register. */
  request: string;
  /** The least in any transfer, going by the longest path from each net that had changed. Negative is late. */
  marginPs: number;
  transfers: number;
}

/** Nets that are read together at an edge of a request or clock. */
interface Capture {
  name: string;
  request: Net;
  data: readonly Net[];
  /** The logic before `data`, inputs first, and the registers and ports before that. */
  logic: Net[];
  launchers: Net[];
  leastTicks: number;
  transfers: number;
  /** At an output: when the sink last read it, and when it acknowledges that. */
  held?: { from: number; until: number };
}

/** The nets that data reaches a gate by: all for logic, and none for a C-element. */
function dataInputs(netlist: Netlist, gate: Net): Net[] {
  const inputs = inputsOf(netlist, gate);
  if (!cellAt(netlist, gate)?.holdsState && !inputs.includes(gate)) return [...inputs];
  return clockingAt(netlist, gate)?.dataPins.flatMap((pin) => (inputs[pin] === gate ? [] : inputs[pin])) ?? [];
}

const dataOf = (channels: readonly Channel[]) =>
  channels.flatMap(({ handshake }) => handshake?.bundle?.signals.flatMap(({ nets }) => nets) ?? []);

/** The latches and flip-flops that input data leads to, or that lead to output data. */
export function dataRegisters(netlist: Netlist, { inputs, outputs }: SelfTimedPorts): Net[] {
  const edges = [...netlist.cellOf.keys()].flatMap((gate) => dataInputs(netlist, gate).map((net) => [net, gate]));
  const leaving = new Groups(netlist.netCount, edges.length, (edge) => edges[edge][0]);
  const [after, before] = [new Set(dataOf(inputs)), new Set(dataOf(outputs))];
  for (const net of after) for (const edge of leaving.of(net)) after.add(edges[edge][1]);
  for (const gate of before) for (const net of dataInputs(netlist, gate)) before.add(net);
  // A flip-flop that only toggles is part of a controller.
  const takesData = (gate: Net) => coneOf(netlist, dataInputs(netlist, gate)).launchers.some((net) => net !== gate);
  return [...new Set([...after, ...before])].filter((gate) => clockingAt(netlist, gate) && takesData(gate));
}

function coneOf(netlist: Netlist, data: readonly Net[]): Pick<Capture, 'logic' | 'launchers'> {
  const cone = { logic: [] as Net[], launchers: [] as Net[] };
  const seen = new Set<Net>();
  // A negative entry is a gate whose inputs are done.
  const stack = [...data];
  for (let net = stack.pop(); net !== undefined; net = stack.pop()) {
    if (net < 0) cone.logic.push(~net);
    if (net < 0 || seen.has(net)) continue;
    seen.add(net);
    const inputs = inputsOf(netlist, net);
    if (cellAt(netlist, net)?.holdsState !== false || inputs.includes(net)) cone.launchers.push(net);
    else stack.push(~net, ...inputs);
  }
  return cone;
}

/** Times bundled data against its request, at each output port and each register, and reports data that is late. */
export class Margins {
  /** The registers of data. What passes through an open latch may glitch. */
  readonly registers: ReadonlySet<Net>;
  private readonly captures: Capture[] = [];
  private readonly ofPorts = new Map<Channel, Capture>();
  /** For a launcher, when it last changed. For logic, when it can last change, as last worked out. */
  private readonly arrivals: Float64Array;
  private readonly settled: Uint8Array;

  constructor(
    private readonly around: Surroundings,
    ports: SelfTimedPorts,
  ) {
    const { netlist, kernel } = around;
    this.arrivals = new Float64Array(netlist.netCount).fill(-Infinity);
    this.settled = new Uint8Array(netlist.netCount);
    this.registers = new Set(dataRegisters(netlist, ports));
    const byEdge = new Map<number, Net[]>();
    for (const gate of this.registers) {
      const { pin = 0, level = 1 } = clockingAt(netlist, gate) ?? {};
      const edge = 2 * inputsOf(netlist, gate)[pin] + level;
      if (!byEdge.get(edge)?.push(gate)) byEdge.set(edge, [gate]);
    }
    const names = (gates: Net[]) => [...new Set(gates.map((gate) => netName(netlist, gate).replace(/\[\d+\]$/, '')))];
    const inside = [...byEdge].map(([edge, gates]) => {
      const data = gates.flatMap((gate) => dataInputs(netlist, gate));
      return { level: edge & 1, capture: this.add(names(gates).slice(0, 3).join('+'), edge >> 1, data) };
    });
    for (const channel of ports.outputs) {
      const data = dataOf([channel]);
      const request = channel.handshake?.bundle?.request;
      if (request !== undefined && data.length > 0)
        this.ofPorts.set(channel, this.add(`port ${channel.name}`, request, data));
    }
    for (const net of new Set(this.captures.flatMap(({ launchers }) => launchers))) {
      kernel.watch([net], () => {
        if (!around.inReset()) this.arrivals[net] = kernel.now;
      });
    }
    for (const { level, capture } of inside) {
      kernel.watch([capture.request], () => kernel.level(capture.request) === level && this.sample(capture));
    }
    for (const capture of this.ofPorts.values()) kernel.watch(capture.data, () => this.checkHeld(capture));
  }

  /** Of the bundles whose data has changed. */
  results(): Margin[] {
    const { netlist } = this.around;
    return this.captures
      .filter(({ leastTicks }) => leastTicks < Infinity)
      .map(({ name, request, leastTicks, transfers }) => ({
        bundle: name,
        request: netName(netlist, request),
        marginPs: toPs(leastTicks, netlist.tickFs),
        transfers,
      }));
  }

  /** A sink has read its port, and acknowledges at this tick. */
  taken(channel: Channel, until: number): void {
    const capture = this.ofPorts.get(channel);
    if (capture && this.sample(capture)) capture.held = { from: this.around.kernel.now, until };
  }

  private add(name: string, request: Net, data: readonly Net[]): Capture {
    const capture = { name, request, data, ...coneOf(this.around.netlist, data), leastTicks: Infinity, transfers: 0 };
    this.captures.push(capture);
    return capture;
  }

  /** Works out when the data can arrive, and what it will settle to. Says whether it has. */
  private sample(capture: Capture): boolean {
    const { netlist, kernel, delays, inReset } = this.around;
    const { arrivals, settled } = this;
    if (inReset()) return true;
    for (const net of [...capture.launchers, ...capture.logic]) settled[net] = kernel.level(net) & 1;
    for (const gate of capture.logic) arrivals[gate] = -Infinity;
    for (const gate of capture.logic) {
      const inputs = inputsOf(netlist, gate);
      const word = inputs.reduce((bits, net, pin) => bits | (settled[net] << pin), 0);
      settled[gate] = headingOf(netlist.cells[netlist.cellOf[gate]], word, settled[gate]);
      const latest = inputs.reduce((last, net) => Math.max(last, arrivals[net]), -Infinity);
      arrivals[gate] = latest + Math.max(delays.riseTicks[gate], delays.fallTicks[gate]);
    }
    const ticks = kernel.now - capture.data.reduce((last, net) => Math.max(last, arrivals[net]), -Infinity);
    capture.transfers++;
    capture.leastTicks = Math.min(capture.leastTicks, ticks);
    const late = capture.data.find((net) => settled[net] !== (kernel.level(net) & 1));
    if (late === undefined) return true;
    const lag = ticks < 0 ? `, and can take ${this.timeOf(-ticks)} more` : '';
    this.report(capture, `${netName(netlist, late)} has not settled when ${this.edgeOf(capture)}${lag}`, [late]);
    return false;
  }

  private checkHeld(capture: Capture): void {
    const { now } = this.around.kernel;
    if (!capture.held || now >= capture.held.until) return;
    const lagTicks = now - capture.held.from;
    capture.held = undefined;
    capture.leastTicks = Math.min(capture.leastTicks, -lagTicks);
    this.report(capture, `it changes ${this.timeOf(lagTicks)} after ${this.edgeOf(capture)}, unacknowledged`, []);
  }

  private edgeOf({ request }: Capture): string {
    return `${netName(this.around.netlist, request)} ${this.around.kernel.level(request) ? 'rises' : 'falls'}`;
  }

  private timeOf(ticks: number): string {
    return formatTime(toPs(ticks, this.around.netlist.tickFs));
  }

  private report({ name, request }: Capture, how: string, nets: Net[]): void {
    this.around.report({ kind: 'bundling', message: `the data of ${name} is late: ${how}`, nets: [request, ...nets] });
  }
}
