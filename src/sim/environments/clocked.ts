import { netName } from '../../netlist/names.ts';
import { type ClockedChannel, cellAt, inputsOf, type Net, type Ports } from '../../netlist/netlist.ts';
import { toPs, toTicks } from '../../support/time.ts';
import type { Entry, Ledger } from '../feed/ledger.ts';
import type { Problem } from '../findings.ts';
import { clockTree } from '../timing/clock-tree.ts';
import type { StaticTiming } from '../timing/static.ts';
import { PLACEHOLDER_FIELD, type Token } from '../tokens/tokens.ts';
import { driveChange, readWord } from '../tokens/words.ts';
import { drawPausePs, type Environment, type Surroundings } from './environment.ts';

interface Source {
  port: number;
  channel: ClockedChannel;
  /** The token on offer. */
  entry?: Entry;
  words: bigint[];
  pauseCycles: number;
}

interface Sink {
  port: number;
  channel: ClockedChannel;
  isReady: boolean;
  pauseCycles: number;
}

/** After this many cycles in which only the clock moved, nothing ever will, and the clock stops. */
const STILL_CYCLES = 3;

/**
 * The clock, and valid/ready sources and sinks. They act as registers at the leaves of the clock tree would: they
 * sample as the edge reaches the first clock pin, and change just after it has reached the last.
 */
export class ClockedEnvironment implements Environment {
  steps = 0;
  private readonly sources: Source[];
  private readonly sinks: Sink[];
  private readonly periodTicks: number;
  private readonly sampleTicks: number;
  private readonly holdTicks: number;
  /** The transitions of a cycle in the part of the clock tree that is never gated, and behind each clock gate. */
  private readonly freeTransitions: number;
  private readonly gatedTransitions = new Map<Net, number>();
  private readonly highestTransitions: number;
  private ledger: Ledger | undefined;
  private onProgress = () => {};
  private ticking = false;
  private stillCycles = 0;
  private lastTransitions = 0;

  constructor(
    private readonly around: Surroundings,
    private readonly ports: Ports & { style: 'sync' },
    timing: StaticTiming,
    private readonly periodPs: number,
  ) {
    const { netlist } = around;
    this.sources = ports.inputs.map((channel, port) => ({ port, channel, words: [], pauseCycles: 0 }));
    this.sinks = ports.outputs.map((channel, port) => ({ port, channel, isReady: false, pauseCycles: 0 }));
    this.periodTicks = toTicks(periodPs, netlist.tickFs);
    this.sampleTicks = toTicks(timing.earliestClockPs, netlist.tickFs);
    this.holdTicks = toTicks(timing.latestClockPs, netlist.tickFs) - this.sampleTicks + 1;
    const { isClock, gateOf } = clockTree(netlist);
    for (const gate of gateOf.values()) this.gatedTransitions.set(gate, (this.gatedTransitions.get(gate) ?? 0) + 2);
    this.highestTransitions = 2 * (isClock.reduce((sum, net) => sum + net, 0) - 1);
    this.freeTransitions = this.highestTransitions - 2 * gateOf.size;
  }

  get isAtRest(): boolean {
    return this.sources.every(({ entry }) => !entry);
  }

  idle(): void {
    const { kernel } = this.around;
    kernel.drive(this.ports.clock, 0);
    for (const source of this.sources) {
      source.entry = undefined;
      source.words = source.channel.signals.map(() => 0n);
      for (const { nets } of source.channel.signals) for (const net of nets) kernel.drive(net, 0);
    }
    this.closePorts(0);
  }

  /** Gives clock edges with the ports idle, for registers whose reset is synchronous. */
  pulse(cycles: number): void {
    for (let cycle = 1; cycle <= cycles; cycle++) this.driveCycle(cycle * this.periodTicks);
  }

  start(ledger: Ledger, onProgress: () => void): void {
    this.ledger = ledger;
    this.onProgress = onProgress;
    for (const sink of this.sinks) {
      sink.pauseCycles = sink.channel.valid === undefined ? (ledger.options.latencyCycles ?? 0) : 0;
    }
    this.wake();
  }

  stop(): void {
    this.ledger = undefined;
    this.onProgress = () => {};
    this.closePorts(this.holdTicks);
  }

  wake(): void {
    this.stillCycles = 0;
    if (this.ticking || !this.ledger) return;
    this.ticking = true;
    this.offer(this.ledger);
    this.around.kernel.after(this.periodTicks + this.holdTicks, () => this.cycle());
  }

  waiting(): string[] {
    const offering = this.ports.outputs.filter(({ valid }) => valid !== undefined && this.isHigh(valid));
    return offering.map(({ name }) => name);
  }

  diagnose(): Problem | undefined {
    const refused = this.sources.find(({ entry, channel }) => entry && !this.isHigh(channel.ready))?.channel;
    const silent = this.sinks.find(({ isReady, channel }) => isReady && !this.isHigh(channel.valid))?.channel;
    const [port, net] = refused ? [refused, refused.ready] : [silent, silent?.valid];
    if (!port || net === undefined) return undefined;
    const message = `port ${port.name} waits for ${netName(this.around.netlist, net)}, which stays low`;
    return { kind: 'deadlock', message, nets: [net] };
  }

  private driveCycle(delayTicks: number): void {
    this.around.kernel.drive(this.ports.clock, 1, delayTicks);
    this.around.kernel.drive(this.ports.clock, 0, delayTicks + Math.floor(this.periodTicks / 2));
  }

  private cycle(): void {
    const { kernel } = this.around;
    this.ticking = this.ledger !== undefined && this.stillCycles < STILL_CYCLES;
    if (!this.ticking) return;
    this.steps++;
    this.driveCycle(0);
    kernel.after(this.sampleTicks, () => this.ledger && this.sample(this.ledger));
    kernel.after(this.periodTicks, () => this.cycle());
  }

  private sample(ledger: Ledger): void {
    const { kernel, netlist } = this.around;
    const { sourceDelayPs, sinkDelayPs } = ledger.options;
    this.stillCycles = this.isClockAlone(kernel.transitions - this.lastTransitions) ? this.stillCycles + 1 : 0;
    this.lastTransitions = kernel.transitions;
    for (const source of this.sources) {
      if (!source.entry || !this.isHigh(source.channel.ready)) continue;
      ledger.entered(source.port, source.entry, toPs(kernel.now, netlist.tickFs));
      source.entry = undefined;
      source.pauseCycles = this.pause(source.channel.valid, sourceDelayPs);
    }
    for (const sink of this.sinks) {
      if (!sink.isReady || !this.isHigh(sink.channel.valid)) continue;
      ledger.leave(sink.port, this.read(sink.channel));
      sink.pauseCycles = this.pause(sink.channel.ready, sinkDelayPs);
    }
    this.offer(ledger);
    this.onProgress();
  }

  /** Whether the clock tree accounts for all the transitions of a cycle. */
  private isClockAlone(transitions: number): boolean {
    const { kernel, netlist } = this.around;
    if (transitions <= this.freeTransitions) return true;
    if (transitions > this.highestTransitions) return false;
    let expected = this.freeTransitions;
    for (const [gate, count] of this.gatedTransitions) {
      const pins = inputsOf(netlist, gate);
      const clockPin = cellAt(netlist, gate)?.clockPin;
      if (pins.some((net, pin) => pin !== clockPin && kernel.level(net))) expected += count;
    }
    return transitions === expected;
  }

  /** Follows a transfer. A port that lacks the net to say so cannot pause. */
  private pause(handshake: Net | undefined, longestPs?: number): number {
    this.stillCycles = 0;
    return handshake === undefined ? 0 : Math.ceil(drawPausePs(this.around.random, longestPs) / this.periodPs);
  }

  private isPausing(port: Source | Sink): boolean {
    if (port.pauseCycles === 0) return false;
    port.pauseCycles--;
    this.stillCycles = 0;
    return true;
  }

  /** Sets the inputs for the coming edge. */
  private offer(ledger: Ledger): void {
    for (const source of this.sources) {
      const next = source.entry || this.isPausing(source) ? undefined : ledger.take(source.port);
      if (next) this.present(source, next.token, next.entry);
      this.drive(source.channel.valid, source.entry !== undefined, this.holdTicks);
    }
    for (const sink of this.sinks) {
      sink.isReady = !this.isPausing(sink) && ledger.wants(sink.port);
      this.drive(sink.channel.ready, sink.isReady, this.holdTicks);
    }
  }

  private present(source: Source, token: Token, entry: Entry): void {
    source.entry = entry;
    this.stillCycles = 0;
    for (const [i, { name, nets }] of source.channel.signals.entries()) {
      const word = token[name] ?? 0n;
      driveChange(this.around.kernel, nets, source.words[i], word, this.holdTicks);
      source.words[i] = word;
    }
  }

  private read({ signals }: ClockedChannel): Token {
    const token: Token = {};
    for (const { name, nets } of signals)
      if (name !== PLACEHOLDER_FIELD) token[name] = readWord(this.around.kernel, nets);
    return token;
  }

  private closePorts(delayTicks: number): void {
    for (const { channel } of this.sources) this.drive(channel.valid, false, delayTicks);
    for (const sink of this.sinks) {
      sink.isReady = false;
      this.drive(sink.channel.ready, false, delayTicks);
    }
  }

  private drive(net: Net | undefined, isHigh: boolean, delayTicks: number): void {
    if (net !== undefined) this.around.kernel.drive(net, Number(isHigh), delayTicks);
  }

  private isHigh(net: Net | undefined): boolean {
    return net === undefined || this.around.kernel.level(net) === 1;
  }
}
