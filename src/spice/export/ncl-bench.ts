// Four-phase sources and sinks as behavioural sources. Like ours they answer at once, so the circuit sets the pace.
import type { Bus, Channel, Net, Ports } from '../../netlist/netlist.ts';
import type { Simulation } from '../../sim/simulation.ts';
import { PLACEHOLDER_FIELD, type Token } from '../../sim/tokens/tokens.ts';
import { railsOf } from '../../sim/tokens/words.ts';
import { InputError } from '../../support/diagnostic.ts';
import { range } from '../../support/lists.ts';
import { short } from '../cells/subcircuit.ts';
import { type Bench, edgeSource, leadPs, picoseconds, reading, riseTime, type Setting, wordChecks } from './bench.ts';
import { plainName } from './circuit.ts';
import { record, type Traffic } from './recording.ts';

/** How much steeper the bench's edges are than those that they answer. */
const GAIN = 20;
/** The nodes that remember have this capacitance, which is too small to shorten ngspice's steps. */
const MEMORY_F = 1e-18;
/** The run is given up when it has taken this many times as long as ours. */
const PATIENCE = 20;

/** Logic on voltages: `min` is AND and `max` is OR, and both keep the time at which half the supply is passed. */
class Elements {
  readonly lines: string[] = [];
  readonly driven = new Set<Net>();
  private readonly supplyV: number;
  private readonly siemens: string;
  private count = 0;

  constructor(private readonly setting: Setting) {
    this.supplyV = setting.supplyV;
    this.siemens = short(MEMORY_F / ((setting.gatePs / 6) * 1e-12));
  }

  volts(net: Net): string {
    return `v(${this.setting.circuit.node(net)})`;
  }

  /** A node with this value. It returns the node's voltage. */
  node(value: string, name = `logic${++this.count}`): string {
    this.lines.push(`b${name} ${name} 0 v=${value}`);
    return `v(${name})`;
  }

  drive(net: Net, value: string): void {
    this.driven.add(net);
    this.node(value, this.setting.circuit.node(net));
  }

  not(value: string): string {
    return `(${this.supplyV} - ${value})`;
  }

  sharp(value: string): string {
    return `${this.supplyV / 2} * (1 + tanh(${GAIN} * (${value} / ${this.supplyV} - 0.5)))`;
  }

  /** A tree of nodes, since ngspice's derivative of one deep expression is very large. */
  reduce(operator: 'min' | 'max', values: readonly string[]): string {
    if (values.length === 1) return values[0];
    const halves = [values.slice(0, values.length >> 1), values.slice(values.length >> 1)];
    const value = `${operator}(${halves.map((half) => this.reduce(operator, half)).join(', ')})`;
    return values.length > 2 ? this.node(value) : value;
  }

  /** A node that starts at 0 V and follows `target` as fast as `rate`, from 0 to 1, allows. */
  follower(name: string, target: string, rate = '1'): string {
    this.lines.push(
      `b${name} 0 ${name} i=${this.siemens} * ${rate} * (${target} - v(${name}))`,
      `c${name} ${name} 0 ${MEMORY_F}`,
      `.ic v(${name})=0`,
    );
    return `v(${name})`;
  }

  /** A node that rises with `all` and falls with `any`. */
  hysteresis(name: string, all: string, any: string): string {
    const held = this.follower(`${name}_held`, `v(${name})`);
    return this.node(this.sharp(`max(${all}, min(${any}, ${held}))`), name);
  }

  /** A node whose voltage is the count of the pulses that have ended on another. */
  counter(name: string, pulses: string): string {
    const level = `${pulses} / ${this.supplyV}`;
    const next = this.follower(`${name}_next`, `floor(v(${name}) + 1.5)`, `10 * uramp(${level} - 0.9)`);
    return this.follower(name, `floor(${next} + 0.5)`, `50 * uramp(0.02 - ${level})`);
  }
}

/** Takes so many tokens. `takenN` is high from each complete DATA until the NULL after it. */
function addSink(
  elements: Elements,
  { buses, request }: Channel,
  port: number,
  count: number,
  supplyV: number,
): string {
  const anyOf = (own: readonly Bus[]) =>
    elements.reduce(
      'max',
      railsOf(own).map((net) => elements.volts(net)),
    );
  const wholeBuses = buses.map((bus) => {
    const bits = bus.rail0.map((net, bit) => `max(${elements.volts(net)}, ${elements.volts(bus.rail1[bit])})`);
    const whole = elements.reduce('min', bits);
    return bus.conditional ? `max(${whole}, ${elements.not(anyOf([bus]))})` : whole;
  });
  const any = anyOf(buses);
  const wanting = `${supplyV} * (${count} - ${elements.counter(`received${port}`, `v(taken${port})`)})`;
  const taken = elements.hysteresis(`taken${port}`, elements.reduce('min', [...wholeBuses, any, wanting]), any);
  if (request !== undefined) elements.drive(request, elements.not(taken));
  return taken;
}

/** Sends tokens. `offeredN` is high while one is on the wires. */
function addSource(
  elements: Elements,
  { buses }: Channel,
  port: number,
  tokens: readonly Token[],
  asking: string,
): void {
  const offered = elements.node(elements.sharp(`min(${asking}, v(started))`), `offered${port}`);
  const sent = elements.counter(`sent${port}`, offered);
  for (const { name, rail0, rail1 } of buses) {
    const words = tokens.map((token) => (name === PLACEHOLDER_FIELD ? 0n : token[name]));
    for (const [level, rail] of [rail0, rail1].entries()) {
      for (const [bit, net] of rail.entries()) {
        const highs = words.map((word) => Number(word !== undefined && Number((word >> BigInt(bit)) & 1n) === level));
        const table = [...highs, 0, 0].map((high, index) => `${index},${high}`);
        elements.drive(net, `${offered} * pwl(${sent}, ${table.join(', ')})`);
      }
    }
  }
}

export function nclBench(
  setting: Setting,
  simulation: Simulation,
  { inputs, outputs }: Ports & { style: 'ncl' },
  traffic: Traffic,
): Bench {
  const { circuit, supplyV, gatePs } = setting;
  const { name, reset } = circuit.netlist;
  const recording = record(simulation, traffic);
  const { levels, durationPs, ours } = recording;
  const received = outputs.map((port) => recording.tokensAt(port.name, 'out'));
  const sent = inputs.map((port) => recording.tokensAt(port.name, 'in').map(({ token }) => token));
  const last = received[0]?.at(-1);
  if (!last)
    throw new InputError(`cannot write a bench for ${name} because no token comes out`, { remedy: 'add --no-bench' });

  const elements = new Elements(setting);
  const startPs = leadPs(setting);
  elements.lines.push(
    `vstarted started 0 pwl(${picoseconds(startPs - gatePs)} 0 ${picoseconds(startPs + gatePs)} ${supplyV})`,
  );
  if (reset && circuit.pins.has(reset.net)) {
    elements.driven.add(reset.net);
    elements.lines.push(edgeSource(setting, reset.net, reset.activeLevel, [startPs]));
  }
  const taken = outputs.map((channel, port) => addSink(elements, channel, port, received[port].length, supplyV));
  const allTaken =
    inputs.some(({ request }) => request === undefined) &&
    elements.hysteresis('all_taken', elements.reduce('min', taken), elements.reduce('max', taken));
  for (const [port, channel] of inputs.entries()) {
    const asking = channel.request === undefined ? elements.not(String(allTaken)) : elements.volts(channel.request);
    addSource(elements, channel, port, sent[port], asking);
  }
  // The run ends when the circuit has had time to come to rest after its last token.
  const tailPs = 1.25 * (durationPs - last.timePs) + 2 * gatePs;
  const isOver = elements.reduce(
    'min',
    received.map(({ length }, port) => `(v(received${port}) - ${length - 0.5})`),
  );
  elements.lines.push(
    `bfinished 0 finished i=${short(MEMORY_F / (tailPs * 1e-12))} * u(${isOver})`,
    `cfinished finished 0 ${MEMORY_F}`,
    '.ic v(finished)=0',
  );

  const checks = outputs.flatMap(({ name: portName, buses }, port) => [
    ...received[port].flatMap((_, k) => [
      ...riseTime(`out${port}_${k}`, `taken${port}`, supplyV / 2, k + 1),
      `let wrong = wrong + (out${port}_${k} lt 0)`,
    ]),
    ...buses.flatMap((bus) =>
      wordChecks(
        plainName(`${portName}.${bus.name}`),
        bus.rail1.map((net, bit) => `(${elements.volts(net)} gt ${elements.volts(bus.rail0[bit])})`),
        received[port].map(({ token }, k) => ({ at: `$&out${port}_${k}`, word: token[bus.name] })),
      ),
    ),
  ]);
  const cycles = received.flatMap(({ length }, port) => (length > 1 ? `out${port}_${length - 1} - out${port}_0` : []));
  const isPaired = sent.length > 0 && [...sent, ...received].every(({ length }) => length === sent[0].length);
  const latencies = range(isPaired ? sent[0].length : 0).flatMap((k) => [
    'let entered = 0',
    ...inputs.flatMap((_, port) => [
      ...riseTime('offer', `offered${port}`, supplyV / 2, k + 1),
      'let entered = max(entered, offer)',
    ]),
    ...outputs.map(
      (_, port) => `let latency = latency + (out${port}_${k} - entered) / ${sent[0].length * outputs.length}`,
    ),
  ]);
  return {
    levels,
    elements: elements.lines,
    driven: elements.driven,
    saved: ['finished', ...outputs.map((_, port) => `taken${port}`), ...inputs.map((_, port) => `offered${port}`)],
    stopPs: startPs + PATIENCE * durationPs,
    finished: 'finished',
    commands: [
      ...checks,
      `let cycle = (${cycles.join(' + ') || 0}) / ${Math.max(1, received.flat().length - outputs.length)}`,
      'let latency = 0',
      ...latencies,
      `let ending = out0_${received[0].length - 1} + ${picoseconds(tailPs)}`,
      ...reading('first', picoseconds(startPs - gatePs)),
      ...reading('final', '$&ending'),
      `let charge = (final - first) / ${recording.count}`,
    ],
    ours: { ...ours, latencyPs: isPaired ? ours.latencyPs : undefined },
  };
}
