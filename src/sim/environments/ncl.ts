import type { Channel, Net, Ports } from '../../netlist/netlist.ts';
import { toPs, toTicks } from '../../support/time.ts';
import type { Entry, Ledger } from '../feed/ledger.ts';
import type { Problem } from '../findings.ts';
import { PLACEHOLDER_FIELD, type Token } from '../tokens/tokens.ts';
import { bitCount, dataBits, pushRails, railsOf, readWord } from '../tokens/words.ts';
import { diagnoseChannels } from './deadlock.ts';
import { drawPausePs, type Environment, type Surroundings } from './environment.ts';

interface Source {
  port: number;
  channel: Channel;
  /** The token on the wires. */
  entry?: Entry;
  rails: Net[];
  /** A wavefront is on its way, and the next must not overtake it. */
  busy: boolean;
}

interface Sink {
  port: number;
  channel: Channel;
  isData: boolean;
  /** The feed that took the token on the wires. */
  takenBy?: Ledger;
  /** When the last change of the request is due. The next must not overtake it. */
  requestAt: number;
}

/** Four-phase sources and sinks. A source with no request net follows the sinks: DATA until all have it, then NULL. */
export class NclEnvironment implements Environment {
  steps = 0;
  private readonly sources: Source[];
  private readonly sinks: Sink[];
  private ledger: Ledger | undefined;
  private onProgress = () => {};
  private bareWantsData = true;

  constructor(
    private readonly around: Surroundings,
    { inputs, outputs }: Ports & { style: 'ncl' },
  ) {
    this.sources = inputs.map((channel, port) => ({ port, channel, rails: [], busy: false }));
    this.sinks = outputs.map((channel, port) => ({ port, channel, isData: false, requestAt: 0 }));
    for (const { request } of inputs) if (request !== undefined) around.kernel.watch([request], () => this.wake());
    for (const sink of this.sinks) this.watchSink(sink);
  }

  get isAtRest(): boolean {
    return this.sources.every(({ entry, busy }) => !entry && !busy) && this.sinks.every(({ takenBy }) => !takenBy);
  }

  idle(): void {
    const { kernel } = this.around;
    for (const source of this.sources) {
      for (const rail of railsOf(source.channel.buses)) kernel.drive(rail, 0);
      source.entry = undefined;
    }
    for (const sink of this.sinks) {
      sink.takenBy = undefined;
      this.ask(sink, 1, 0);
    }
    this.bareWantsData = true;
  }

  start(ledger: Ledger, onProgress: () => void): void {
    this.ledger = ledger;
    this.onProgress = onProgress;
    this.wake();
  }

  stop(): void {
    this.ledger = undefined;
    this.onProgress = () => {};
  }

  wake(): void {
    const { ledger, sinks } = this;
    if (!ledger) return;
    for (const sink of sinks) this.stepSink(sink, ledger);
    if (sinks.length > 0 && sinks.every(({ takenBy }) => Boolean(takenBy) === this.bareWantsData)) {
      this.bareWantsData = !this.bareWantsData;
    }
    for (const source of this.sources) if (!source.busy) this.stepSource(source, ledger);
    this.onProgress();
  }

  waiting(): string[] {
    return this.sinks.filter(({ isData, takenBy }) => isData && !takenBy).map(({ channel }) => channel.name);
  }

  diagnose(): Problem | undefined {
    return diagnoseChannels(this.around.netlist, this.around.kernel, this.bareWantsData);
  }

  private watchSink(sink: Sink): void {
    const { kernel } = this.around;
    const { buses } = sink.channel;
    const turn = (isData: boolean) => {
      sink.isData = isData;
      this.wake();
    };
    if (!buses.some((bus) => bus.conditional)) {
      kernel.watchWavefront(railsOf(buses), bitCount(buses), turn);
      return;
    }
    kernel.watch(railsOf(buses), () => {
      const counts = buses.map((bus) => dataBits(kernel, bus));
      const isNull = counts.every((count) => count === 0);
      const isWhole = buses.every((bus, i) => counts[i] === bus.rail1.length || (bus.conditional && counts[i] === 0));
      if (sink.isData ? isNull : isWhole && !isNull) turn(!sink.isData);
    });
  }

  private stepSink(sink: Sink, ledger: Ledger): void {
    if (sink.isData === Boolean(sink.takenBy) || (sink.isData && !ledger.wants(sink.port))) return;
    if (sink.isData) ledger.leave(sink.port, this.read(sink.channel));
    else sink.takenBy?.leaveNull(sink.port);
    sink.takenBy = sink.isData ? ledger : undefined;
    this.ask(sink, Number(!sink.isData), this.pauseTicks(ledger.options.sinkDelayPs));
  }

  private ask(sink: Sink, level: number, pauseTicks: number): void {
    const { kernel } = this.around;
    if (sink.channel.request === undefined) return;
    sink.requestAt = Math.max(sink.requestAt, kernel.now + pauseTicks);
    kernel.drive(sink.channel.request, level, sink.requestAt - kernel.now);
  }

  private read({ buses }: Channel): Token {
    const { kernel } = this.around;
    const token: Token = {};
    for (const bus of buses) {
      if (bus.name === PLACEHOLDER_FIELD || (bus.conditional && dataBits(kernel, bus) === 0)) continue;
      token[bus.name] = readWord(kernel, bus.rail1);
    }
    return token;
  }

  private stepSource(source: Source, ledger: Ledger): void {
    const { request, buses } = source.channel;
    const wantsData = request === undefined ? this.bareWantsData : this.around.kernel.level(request) === 1;
    if (source.entry) {
      if (wantsData) return;
      source.entry.nullPs = Math.max(source.entry.nullPs, this.send(source, 0, ledger));
      source.entry = undefined;
      return;
    }
    const next = wantsData ? ledger.take(source.port) : undefined;
    if (!next) return;
    source.entry = next.entry;
    source.rails = [];
    for (const bus of buses) {
      const word = bus.name === PLACEHOLDER_FIELD ? 0n : next.token[bus.name];
      if (word !== undefined) pushRails(source.rails, bus, word);
    }
    ledger.entered(source.port, next.entry, this.send(source, 1, ledger));
  }

  /** Sends a wavefront, and returns when its last bit changes. It lasts a tick at least, even through a bare wire. */
  private send(source: Source, level: number, { options }: Ledger): number {
    const { kernel, netlist, random } = this.around;
    const pauseTicks = this.pauseTicks(options.sourceDelayPs);
    const skewTicks = toTicks(options.skewPs ?? 0, netlist.tickFs);
    let lastTicks = pauseTicks;
    for (const rail of source.rails) {
      const ticks = pauseTicks + (skewTicks > 0 ? random.int(skewTicks + 1) : 0);
      kernel.drive(rail, level, ticks);
      lastTicks = Math.max(lastTicks, ticks);
    }
    this.steps++;
    source.busy = true;
    kernel.after(lastTicks + 1, () => {
      source.busy = false;
      this.wake();
    });
    return toPs(kernel.now + lastTicks, netlist.tickFs);
  }

  private pauseTicks(longestPs?: number): number {
    return toTicks(drawPausePs(this.around.random, longestPs), this.around.netlist.tickFs);
  }
}
