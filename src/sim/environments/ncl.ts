import {
  type Channel,
  codesOf,
  digitsIn,
  type Handshake,
  handshakeOf,
  isPlainDualRail,
  railsIn,
  type SelfTimedPorts,
  wiresOf,
} from '../../netlist/channels.ts';
import { netName } from '../../netlist/names.ts';
import type { Net } from '../../netlist/netlist.ts';
import { toPs, toTicks } from '../../support/time.ts';
import type { Entry, Ledger } from '../feed/ledger.ts';
import { listNames, type Problem } from '../findings.ts';
import { PLACEHOLDER_FIELD, type Token } from '../tokens/tokens.ts';
import { dataBits, forEachBit, pushCodeRails, pushRails, readCode, readWord } from '../tokens/words.ts';
import { diagnoseChannels } from './deadlock.ts';
import { drawPausePs, type Environment, type Surroundings } from './environment.ts';
import { Margins } from './margins.ts';
import { responseTicks } from './response.ts';

interface End {
  port: number;
  channel: Channel;
  handshake: Handshake;
  /** Whether the fall of its request is a token too. */
  isTwoPhase: boolean;
}

interface Source extends End {
  /** Whether its last wavefront was DATA, or raised the request. */
  isHigh: boolean;
  /** The token on the wires. */
  entry?: Entry;
  rails: Net[];
  /** A wavefront is on its way, and the next must not overtake it. */
  busy: boolean;
  /** The sources that it takes turns with. */
  rivals: Source[];
}

interface Sink extends End {
  /** Whether the last whole wavefront on the wires was DATA, and whether the last that it acknowledged was. */
  isData: boolean;
  hasTaken: boolean;
  /** The feed that took the token on the wires. */
  takenBy?: Ledger;
  /** How many it has taken in this feed. */
  count: number;
  /** When the last change of the acknowledge is due. The next must not overtake it. */
  answerAt: number;
}

function endOf(channel: Channel, port: number): End {
  const handshake = handshakeOf(channel);
  return { port, channel, handshake, isTwoPhase: handshake.bundle?.phases === 2 };
}

/** Self-timed sources and sinks. A source with no acknowledge follows the sinks: DATA until all have it, then NULL. */
export class NclEnvironment implements Environment {
  steps = 0;
  /** Present where there is bundled data. */
  readonly margins: Margins | undefined;
  private readonly sources: Source[];
  private readonly sinks: Sink[];
  private readonly turnOrder: Set<Source>;
  private readonly responseTicks: number;
  /** A user's circuit may merge, steer or drop tokens, and nothing says how many are due. */
  private readonly isOpenEnded: boolean;
  private ledger: Ledger | undefined;
  private onProgress = () => {};
  private bareWantsData = true;

  constructor(
    private readonly around: Surroundings,
    private readonly ports: SelfTimedPorts,
  ) {
    const { inputs, outputs } = ports;
    this.sources = inputs.map((channel, port) => ({
      ...endOf(channel, port),
      isHigh: false,
      rails: [],
      busy: false,
      rivals: [],
    }));
    for (const names of ports.turns ?? []) {
      const group = this.sources.filter(({ channel }) => names.includes(channel.name));
      for (const source of group) source.rivals.push(...group.filter((other) => other !== source));
    }
    this.turnOrder = new Set(this.sources.filter(({ rivals }) => rivals.length > 0));
    this.sinks = outputs.map((channel, port) => {
      return { ...endOf(channel, port), isData: false, hasTaken: false, count: 0, answerAt: 0 };
    });
    this.responseTicks = responseTicks(around, ports);
    this.isOpenEnded = !isPlainDualRail(ports);
    const hasBundledData = [...inputs, ...outputs].some(({ handshake }) => handshake?.bundle?.signals.length);
    this.margins = hasBundledData ? new Margins(around, ports) : undefined;
    for (const { handshake } of this.sources) {
      if (handshake.acknowledges.length > 0) around.kernel.watch(handshake.acknowledges, () => this.wake());
    }
    for (const sink of this.sinks) this.watchSink(sink);
  }

  get isAtRest(): boolean {
    return this.sources.every(({ entry, busy }) => !entry && !busy) && this.sinks.every(({ takenBy }) => !takenBy);
  }

  get mayBeFinished(): boolean {
    return this.isOpenEnded && this.isAtRest && this.sinks.some(({ count }) => count > 0) && !this.diagnose();
  }

  untaken(hasRunOut: (port: number) => boolean): string[] {
    const { sources, sinks } = this;
    const isDrained =
      sinks.some(({ count }) => count > 0) &&
      sinks.every(({ isData, hasTaken, takenBy }) => isData === hasTaken && !takenBy);
    const isStarved = sources.some(
      (source) => source.rivals.length === 0 && hasRunOut(source.port) && this.isIdle(source),
    );
    if (!this.isOpenEnded || !isDrained || !isStarved) return [];
    return sources.filter(({ entry }) => entry).map(({ channel }) => channel.name);
  }

  /** Data may glitch on its way through an open latch, and sleep may overtake a gate that was about to rise. */
  mayGlitch(gate: Net): boolean {
    return this.ports.timed?.because === 'sleep' || this.margins?.registers.has(gate) === true;
  }

  idle(): void {
    const { kernel } = this.around;
    for (const source of this.sources) {
      for (const net of wiresOf(source.channel).forward) kernel.drive(net, 0);
      for (const { net, activeLevel } of source.handshake.sleeps) kernel.drive(net, activeLevel);
      source.entry = undefined;
      source.isHigh = false;
    }
    for (const sink of this.sinks) {
      sink.takenBy = undefined;
      sink.hasTaken = false;
      this.answer(sink, 0);
    }
    this.bareWantsData = true;
  }

  start(ledger: Ledger, onProgress: () => void): void {
    this.ledger = ledger;
    this.onProgress = onProgress;
    for (const sink of this.sinks) sink.count = 0;
    this.wake();
  }

  stop(): void {
    this.ledger = undefined;
    this.onProgress = () => {};
  }

  wake(): void {
    const { ledger, sinks } = this;
    if (!ledger) return;
    for (const sink of sinks) if (sink.isData !== sink.hasTaken) this.stepSink(sink, ledger);
    if (sinks.length > 0 && sinks.every(({ hasTaken }) => hasTaken === this.bareWantsData)) {
      this.bareWantsData = !this.bareWantsData;
    }
    for (const source of this.sources) if (!source.busy && this.isAnswered(source)) this.stepSource(source, ledger);
    if (this.ports.turns) this.passTurn(ledger);
    this.onProgress();
  }

  waiting(): string[] {
    const offering = this.sinks.filter(
      ({ isData, hasTaken, isTwoPhase }) => isData !== hasTaken && (isData || isTwoPhase),
    );
    return offering.map(({ channel }) => channel.name);
  }

  diagnose(): Problem | undefined {
    return diagnoseChannels(this.around.netlist, this.around.kernel, this.bareWantsData);
  }

  private watchSink(sink: Sink): void {
    const { kernel } = this.around;
    const { buses } = sink.channel;
    const codes = codesOf(sink.channel);
    const turn = (isData: boolean) => {
      sink.isData = isData;
      this.wake();
    };
    for (const rails of digitsIn(sink.handshake.codes)) kernel.watch(rails, () => this.checkDigit(rails));
    if (sink.handshake.bundle) {
      // Data that changes in the same tick as its request is in time.
      const { request } = sink.handshake.bundle;
      const look = () => kernel.whenSettled(() => turn(kernel.level(request) === 1));
      kernel.watch([request], look);
      kernel.after(0, look);
    } else if (!buses.some((bus) => bus.conditional)) {
      kernel.watchWavefront(railsIn(codes), digitsIn(codes).length, turn);
    } else {
      kernel.watch(railsIn(codes), () => {
        const counts = buses.map((bus) => dataBits(kernel, bus));
        const isNull = counts.every((count) => count === 0);
        const isWhole = buses.every((bus, i) => counts[i] === bus.rail1.length || (bus.conditional && counts[i] === 0));
        if (sink.isData ? isNull : isWhole && !isNull) turn(!sink.isData);
      });
    }
  }

  /** The kernel itself watches only pairs of rails. */
  private checkDigit(rails: readonly Net[]): void {
    const { kernel, netlist, report } = this.around;
    const nets = rails.filter((rail) => kernel.level(rail) === 1);
    if (nets.length < 2) return;
    const names = listNames(nets, (net) => netName(netlist, net));
    report({
      kind: 'illegal-code',
      message: `several rails of a one-of-${rails.length} code are high: ${names}`,
      nets,
    });
  }

  private stepSink(sink: Sink, ledger: Ledger): void {
    const isToken = sink.isData || sink.isTwoPhase;
    const mayMerge = this.isOpenEnded && this.sources.length > 1 && ledger.options.expect === undefined;
    if (isToken && !ledger.wants(sink.port) && !(mayMerge && sink.count < ledger.sent)) return;
    if (isToken) ledger.leave(sink.port, this.read(sink));
    else sink.takenBy?.leaveNull(sink.port);
    sink.count += Number(isToken);
    sink.hasTaken = sink.isData;
    sink.takenBy = sink.isData && !sink.isTwoPhase ? ledger : undefined;
    this.answer(sink, this.pauseTicks(ledger.options.sinkDelayPs));
    if (isToken) this.margins?.taken(sink.channel, sink.answerAt);
  }

  private answer(sink: Sink, pauseTicks: number): void {
    const { kernel } = this.around;
    const { acknowledges, idleLevel } = sink.handshake;
    // Nothing can hold back a sender that has no acknowledge.
    sink.answerAt = acknowledges.length > 0 ? Math.max(sink.answerAt, kernel.now + pauseTicks) : kernel.now;
    for (const net of acknowledges) kernel.drive(net, idleLevel ^ Number(sink.hasTaken), sink.answerAt - kernel.now);
  }

  private read({ channel, handshake }: Sink): Token {
    const { kernel } = this.around;
    const token: Token = {};
    for (const bus of channel.buses) {
      if (bus.name === PLACEHOLDER_FIELD || (bus.conditional && dataBits(kernel, bus) === 0)) continue;
      token[bus.name] = readWord(kernel, bus.rail1);
    }
    for (const code of handshake.codes) token[code.name] = readCode(kernel, code);
    for (const { name, nets } of handshake.bundle?.signals ?? []) token[name] = readWord(kernel, nets);
    return token;
  }

  /** Whether the source's last wavefront has been acknowledged. */
  private isAnswered({ handshake: { acknowledges, idleLevel }, isHigh }: Source): boolean {
    if (acknowledges.length === 0) return this.bareWantsData !== isHigh;
    for (const net of acknowledges) if (this.around.kernel.level(net) !== (idleLevel ^ Number(isHigh))) return false;
    return true;
  }

  private stepSource(source: Source, ledger: Ledger): void {
    const { entry } = source;
    source.entry = undefined;
    if (entry && !source.isTwoPhase) {
      entry.nullPs = Math.max(entry.nullPs, this.send(source, ledger));
    } else if (source.rivals.length === 0) this.startToken(source, ledger);
  }

  private isIdle(source: Source): boolean {
    return !source.entry && !source.busy && this.isAnswered(source);
  }

  /** Of the sources that take turns, the one that has waited longest goes first. */
  private passTurn(ledger: Ledger): void {
    for (const source of [...this.turnOrder]) {
      if (![source, ...source.rivals].every((each) => this.isIdle(each))) continue;
      this.startToken(source, ledger);
      if (source.entry && this.turnOrder.delete(source)) this.turnOrder.add(source);
    }
  }

  private startToken(source: Source, ledger: Ledger): void {
    const { channel, handshake } = source;
    const next = ledger.take(source.port);
    if (!next) return;
    source.entry = next.entry;
    source.rails = [];
    for (const bus of channel.buses) {
      const word = bus.name === PLACEHOLDER_FIELD ? 0n : next.token[bus.name];
      if (word !== undefined) pushRails(source.rails, bus, word);
    }
    for (const code of handshake.codes) pushCodeRails(source.rails, code, next.token[code.name]);
    ledger.entered(source.port, next.entry, this.send(source, ledger, next.token));
  }

  /** Sends a wavefront, and returns when its last bit changes. It lasts a tick at least, even through a bare wire. */
  private send(source: Source, { options }: Ledger, token?: Token): number {
    const { kernel, netlist, random } = this.around;
    const { bundle, sleeps } = source.handshake;
    source.isHigh = !source.isHigh;
    const level = Number(source.isHigh);
    const pauseTicks = this.pauseTicks(options.sourceDelayPs);
    const skewTicks = toTicks(options.skewPs ?? 0, netlist.tickFs);
    let lastTicks = pauseTicks;
    for (const rail of source.rails) {
      const ticks = pauseTicks + (skewTicks > 0 ? random.int(skewTicks + 1) : 0);
      kernel.drive(rail, level, ticks);
      lastTicks = Math.max(lastTicks, ticks);
    }
    for (const { net, activeLevel } of sleeps) kernel.drive(net, activeLevel ^ level, pauseTicks);
    if (bundle) {
      // The data stands until the next token, which suits every scheme. The request follows it within the tick.
      for (const { name, nets } of token ? bundle.signals : []) {
        forEachBit(token?.[name] ?? 0n, nets.length, (bit, high) => kernel.drive(nets[bit], high, pauseTicks));
      }
      kernel.after(pauseTicks, () => kernel.whenSettled(() => kernel.drive(bundle.request, level)));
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
    return this.responseTicks + toTicks(drawPausePs(this.around.random, longestPs), this.around.netlist.tickFs);
  }
}
