import { createRequire } from 'node:module';
import type { Heap } from 'heap-js';
import { cellAt, inputsOf, type Net, type Netlist } from '../netlist/netlist.ts';
import { resetsOf } from '../netlist/outside.ts';
import type { GatePaths } from '../netlist/paths.ts';
import { AFTER_DELAY, areKnown, type NetValue, nextValue, type PinValues, packValues, X } from '../netlist/values.ts';
import { ArcFollower } from './arcs.ts';
import { UNKNOWN_SHIFT } from './assembly/protocol.ts';
import { drawFrom, drawGateDelays, drawTicks, type GateDelays } from './delays.ts';
import {
  checkDrivable,
  checkGate,
  checkIdle,
  checkNet,
  initialStates,
  LoopGuard,
  railPairs,
  runExactly,
  wholeTicks,
} from './guards.ts';
import type { Fault, Kernel, KernelSetup, RunEnd, TraceBatch } from './kernel.ts';
import { pathTicks } from './paths.ts';
import { attachClockedPort } from './rams/clocked-port.ts';
import { NclPort } from './rams/ncl-port.ts';
import type { RamPort, RamServer } from './rams/server.ts';

type Action = { net: Net; value: NetValue } | { callback: () => void };
type Event = Action & { time: number; order: number; cancelled?: boolean };

interface Watch {
  order: number;
  callback: () => void;
  ended?: boolean;
}

/** What a gate that has met an unknown keeps in place of its table's state. */
interface Doubt {
  heading: NetValue;
  before: PinValues;
}

interface Trace {
  listener: (batch: TraceBatch) => void;
  nets?: Set<Net>;
  withUnknowns: boolean;
}

/** The kernel that defines the behaviour. It is written to be read, and the WebAssembly kernel is tested against it. */
export class ReferenceKernel implements Kernel {
  now = 0;
  transitions = 0;
  energyFj = 0;

  private readonly netlist: Netlist;
  private readonly delays: GateDelays;
  private readonly loop: LoopGuard;
  private readonly events: Heap<Event>;
  private readonly levels: Uint8Array;
  private readonly values: Uint8Array;
  private readonly doubts = new Map<Net, Doubt>();
  private readonly states: Uint8Array;
  private readonly counts: Uint32Array;
  private readonly changeTimes: Float64Array;
  private readonly pathsOf: Map<Net, GatePaths>;
  private readonly arcs: ArcFollower | undefined;
  private readonly readers: Net[][];
  private readonly bits: { rails: Net[]; bothHigh: boolean }[] = [];
  private readonly bitsOf: number[][];
  private readonly watchesOf: (Set<Watch> | undefined)[];
  private readonly traces = new Set<Trace>();
  private readonly changeOf: (Event | undefined)[];
  private readonly forced = new Set<Net>();
  /** The gates with paths that have turned, and when they last did. */
  private readonly turned = new Map<Net, number>();
  private readonly staleGates = new Set<Net>();
  private readonly staleBits = new Set<number>();
  private readonly staleWatches = new Set<Watch>();
  private settling: (() => void)[] = [];
  private settlingNext: (() => void)[] = [];
  private order = 0;
  private rounds = 0;
  private needsRound = true;
  private running = false;
  private stopping = false;

  constructor(private readonly setup: KernelSetup) {
    const { netlist } = setup;
    // Loaded here so that runs on the other kernel start without it.
    const heaps: typeof import('heap-js') = createRequire(import.meta.url)('heap-js');
    this.events = new heaps.Heap<Event>((a, b) => a.time - b.time || a.order - b.order);
    this.netlist = netlist;
    this.delays = drawGateDelays(netlist, setup.delays);
    this.loop = new LoopGuard(setup);
    this.states = initialStates(netlist).slice();
    this.levels = this.states.map((state) => state & 1);
    this.values = (netlist.powerUp ?? this.levels).map((value) => (value & AFTER_DELAY ? X : value));
    this.counts = new Uint32Array(netlist.netCount);
    this.changeTimes = new Float64Array(netlist.netCount);
    this.pathsOf = new Map(this.delays.paths?.map((paths) => [paths.gate, paths]));
    this.arcs = this.delays.arcs && new ArcFollower(netlist, this.delays.arcs, this.delays.bases, this.changeTimes);
    this.readers = Array.from(this.levels, () => []);
    this.bitsOf = Array.from(this.levels, () => []);
    this.watchesOf = Array.from(this.levels, () => undefined);
    this.changeOf = Array.from(this.levels, () => undefined);
    for (let gate = 0; gate < netlist.netCount; gate++) {
      for (const input of inputsOf(netlist, gate)) this.readers[input].push(gate);
      this.staleGates.add(gate);
      const unknowns = netlist.powerUp && cellAt(netlist, gate)?.pins.map(() => X);
      if (unknowns)
        this.doubts.set(gate, { heading: (netlist.powerUp?.[gate] ?? X) & 3, before: packValues(unknowns) });
    }
    const pairs = railPairs(netlist);
    for (let bit = 0; 2 * bit < pairs.length; bit++) {
      this.bits.push({ rails: pairs.slice(2 * bit, 2 * bit + 2), bothHigh: false });
      for (const rail of this.bits[bit].rails) this.bitsOf[rail].push(bit);
      this.staleBits.add(bit);
    }
  }

  get nextEventTime(): number {
    return this.settling.length + this.settlingNext.length ? this.now : this.nextRoundTime();
  }

  level(net: Net): number {
    checkNet(this.netlist, net);
    return this.levels[net];
  }

  value(net: Net): NetValue {
    checkNet(this.netlist, net);
    return this.values[net];
  }

  transitionCounts(): Uint32Array {
    return this.counts.slice();
  }

  arcEnergiesFj(): Float64Array | undefined {
    return this.arcs?.spentFj.slice();
  }

  pending(gate: Net): number | undefined {
    checkNet(this.netlist, gate);
    return this.changeOf[gate]?.time;
  }

  drive(net: Net, level: number, delayTicks = 0): void {
    this.driveValue(net, level ? 1 : 0, delayTicks);
  }

  driveValue(net: Net, value: NetValue, delayTicks = 0): void {
    checkDrivable(this.netlist, net);
    this.enqueue(wholeTicks(delayTicks), { net, value: this.netlist.powerUp ? value : Number(value === 1) });
  }

  after(delayTicks: number, callback: () => void): void {
    this.enqueue(wholeTicks(delayTicks), { callback });
  }

  whenSettled(callback: () => void): void {
    this.settlingNext.push(callback);
  }

  renewRounds(): void {
    this.rounds = 0;
  }

  force(gate: Net, level: number): void {
    checkGate(this.netlist, gate, 'force');
    this.forced.add(gate);
    this.headFor(gate, level ? 1 : 0, 0);
  }

  release(gate: Net): void {
    checkGate(this.netlist, gate, 'release');
    if (this.forced.delete(gate)) this.headFor(gate, this.headingOf(gate));
  }

  upset(gate: Net): void {
    checkGate(this.netlist, gate, 'upset');
    const heading = Number((this.forced.has(gate) ? this.headingOf(gate) : this.levels[gate]) !== 1);
    const doubt = this.doubts.get(gate);
    if (doubt) doubt.heading = heading;
    else this.states[gate] = (this.states[gate] & ~1) | heading;
    if (!this.forced.has(gate)) this.headFor(gate, heading, 0);
    this.staleGates.add(gate);
    this.needsRound = true;
  }

  watch(nets: readonly Net[], callback: () => void): () => void {
    return this.addWatch([...nets], { order: this.order++, callback });
  }

  watchWavefront(given: readonly Net[], count: number, callback: (isData: boolean) => void): () => void {
    const nets = [...given];
    let isData = false;
    const hasTurned = () => {
      const high = nets.reduce((sum, net) => sum + this.level(net), 0);
      return isData ? high === 0 : high >= count;
    };
    const check = () => {
      if (!hasTurned()) return;
      isData = !isData;
      callback(isData);
    };
    const watch = { order: this.order++, callback: check };
    if (hasTurned()) {
      this.staleWatches.add(watch);
      this.needsRound = true;
    }
    return this.addWatch(nets, watch);
  }

  trace(listener: (batch: TraceBatch) => void, nets?: readonly Net[], withUnknowns = false): () => void {
    for (const net of nets ?? []) checkNet(this.netlist, net);
    const trace = { listener, nets: nets && new Set(nets), withUnknowns };
    this.traces.add(trace);
    return () => void this.traces.delete(trace);
  }

  attachRam(port: RamPort, server: RamServer): void {
    const resets = resetsOf(this.netlist);
    const nets = resets.map(({ net }) => net);
    const inReset = () => resets.some(({ net, activeLevel }) => this.level(net) === activeLevel);
    if (port.kind === 'ncl-ram') new NclPort(this, port, server, nets, inReset);
    else attachClockedPort(this, port, server, inReset);
  }

  run(untilTicks = Infinity): RunEnd {
    checkIdle(this.running);
    this.running = true;
    this.stopping = false;
    try {
      return runExactly(untilTicks, (until) => this.runUntil(until));
    } finally {
      this.running = false;
    }
  }

  stop(): void {
    this.stopping = true;
  }

  private runUntil(until: number): RunEnd {
    while (!this.stopping && !this.loop.tripped) {
      const time = this.nextEventTime;
      if (time === Infinity) {
        this.rounds = 0;
        return 'quiet';
      }
      if (Math.min(time, until) > this.now) {
        this.now = Math.min(time, until);
        this.rounds = 0;
      }
      if (time >= until) return 'time';
      if (this.nextRoundTime() === time) {
        this.round();
        this.loop.afterRound(this, ++this.rounds);
      } else if (this.settling.length) this.settling.pop()?.();
      else {
        // Each generation of these callbacks counts as a round, so that a loop through them is found too.
        [this.settling, this.settlingNext] = [this.settlingNext.reverse(), []];
        this.loop.afterRound(this, ++this.rounds);
      }
    }
    return 'stopped';
  }

  private nextRoundTime(): number {
    while (this.events.peek()?.cancelled) this.events.pop();
    return this.needsRound ? this.now : (this.events.peek()?.time ?? Infinity);
  }

  private round(): void {
    this.needsRound = false;
    const due = new Map<Net, number>();
    const timers: (() => void)[] = [];
    for (let event = this.events.peek(); event?.time === this.now; event = this.events.peek()) {
      this.events.pop();
      if ('callback' in event) timers.push(event.callback);
      else if (!event.cancelled) due.set(event.net, event.value);
    }
    const changed = [...due].filter(([net, value]) => value !== this.values[net]);
    const flipped = changed.filter(([net, value]) => Number(value === 1) !== this.levels[net]);
    for (const [net, value] of changed) if (value >= X) for (const gate of this.readers[net]) this.enterDoubt(gate);
    for (const [net] of flipped) this.flip(net);
    for (const [net, value] of changed) this.change(net, value);

    if (this.arcs) this.followArcs(this.arcs, new Set(flipped.map(([net]) => net)));
    this.chooseArcsAgain();
    const cancelled = drain(this.staleGates).filter((gate) => this.evaluate(gate));
    const clashing = drain(this.staleBits).filter((bit) => this.startsClash(bit));
    const watches = drain(this.staleWatches).sort((a, b) => a.order - b.order);

    this.report(changed, flipped);
    for (const gate of cancelled.sort((a, b) => a - b)) this.fault('cancelled-pulse', [gate]);
    for (const bit of clashing.sort((a, b) => a - b)) this.fault('both-rails', this.bits[bit].rails);
    for (const watch of watches) if (!watch.ended) watch.callback();
    for (const timer of timers) timer();
  }

  private flip(net: Net): void {
    this.levels[net] ^= 1;
    this.counts[net]++;
    if (cellAt(this.netlist, net)) this.transitions++;
    this.energyFj += this.setup.energyFj?.[net] ?? 0;
  }

  private change(net: Net, value: NetValue): void {
    if (this.values[net] >= X && value < X) this.staleGates.add(net);
    this.values[net] = value;
    this.changeTimes[net] = this.now;
    this.changeOf[net] = undefined;
    for (const gate of this.readers[net]) this.staleGates.add(gate);
    for (const bit of this.bitsOf[net]) this.staleBits.add(bit);
    for (const watch of this.watchesOf[net] ?? []) this.staleWatches.add(watch);
  }

  /** Returns whether a gate that holds state cancelled a pulse. */
  private evaluate(gate: Net): boolean {
    const cell = cellAt(this.netlist, gate);
    if (!cell) return false;
    const earlier = this.headingOf(gate);
    const doubt = this.doubts.get(gate);
    const inputs = doubt ? this.pinValuesOf(gate) : 0;
    const wasKnown = !doubt || areKnown(doubt.before | earlier);
    const row =
      inputsOf(this.netlist, gate).reduce((word, net, pin) => word | (this.levels[net] << pin), 0) << cell.stateBits;
    if (doubt) [doubt.heading, doubt.before] = [nextValue(cell, inputs, doubt.before, earlier), inputs];
    else this.states[gate] = cell.table[row | this.states[gate]];
    const heading = this.headingOf(gate);
    const isKnown = areKnown(inputs | heading | this.values[gate]);
    if (doubt && isKnown && !cell.fourStates?.makesUnknowns)
      this.leaveDoubt(gate, cell.table.subarray(row, row + 2 ** cell.stateBits));
    const mustStart = doubt !== undefined && !this.changeOf[gate] && heading !== this.values[gate];
    if ((heading === earlier && !mustStart) || this.forced.has(gate)) return false;
    this.headFor(gate, heading);
    if (this.pathsOf.has(gate) && heading !== this.values[gate]) this.turned.set(gate, this.now);
    return cell.holdsState && heading === this.values[gate] && wasKnown && isKnown;
  }

  private headingOf(gate: Net): NetValue {
    return this.doubts.get(gate)?.heading ?? this.states[gate] & 1;
  }

  private pinValuesOf(gate: Net): PinValues {
    return packValues(Array.from(inputsOf(this.netlist, gate), (net) => this.values[net]));
  }

  private enterDoubt(gate: Net): void {
    if (!this.doubts.has(gate))
      this.doubts.set(gate, { heading: this.headingOf(gate), before: this.pinValuesOf(gate) });
  }

  /** `nextStates` is the part of the table for the gate's inputs. It takes the first state that rests and fits. */
  private leaveDoubt(gate: Net, nextStates: Uint8Array): void {
    const resting = nextStates.findIndex((next, state) => next === state && (state & 1) === this.headingOf(gate));
    if (resting < 0) return;
    this.states[gate] = resting;
    this.doubts.delete(gate);
  }

  private followArcs(arcs: ArcFollower, flipped: ReadonlySet<Net>): void {
    for (const gate of new Set([...flipped].flatMap((net) => this.readers[net]))) {
      if (!this.doubts.has(gate)) this.energyFj += arcs.follow(gate, this.states[gate], flipped, this.levels, this.now);
    }
  }

  private chooseArcsAgain(): void {
    for (const [gate, time] of this.turned) {
      const doubt = this.doubts.get(gate);
      if (time !== this.now || !this.changeOf[gate]) this.turned.delete(gate);
      else if (!doubt || !this.forced.has(gate)) this.headFor(gate, doubt?.heading ?? this.levels[gate] ^ 1);
    }
  }

  private startsClash(index: number): boolean {
    const bit = this.bits[index];
    const before = bit.bothHigh;
    bit.bothHigh = bit.rails.every((rail) => this.levels[rail]);
    return bit.bothHigh && !before;
  }

  private ticksOf(gate: Net, level: number): number {
    const paths = this.pathsOf.get(gate);
    if (!paths) return drawTicks(this.delays, gate, level, this.counts[gate]);
    const ticks = pathTicks(paths, level, { now: this.now, levels: this.levels, changeTimes: this.changeTimes });
    return drawFrom(this.delays, gate, ticks, this.counts[gate]);
  }

  private ticksTo(gate: Net, value: NetValue): number {
    if (value < X) return this.ticksOf(gate, value);
    if (cellAt(this.netlist, gate)?.fourStates?.isUnknownAtOnce) return 0;
    if (this.values[gate] < X && this.pathsOf.has(gate)) return this.ticksOf(gate, this.levels[gate] ^ 1);
    return Math.min(this.ticksOf(gate, 0), this.ticksOf(gate, 1));
  }

  /** Drops the gate's pending change, and schedules one if its output is not at `value`. */
  private headFor(gate: Net, value: NetValue, delayTicks = this.ticksTo(gate, value)): void {
    const dropped = this.changeOf[gate];
    if (dropped) dropped.cancelled = true;
    this.changeOf[gate] = value === this.values[gate] ? undefined : this.enqueue(delayTicks, { net: gate, value });
  }

  private enqueue(delayTicks: number, action: Action): Event {
    const event = { time: this.now + delayTicks, order: this.order++, ...action };
    this.events.push(event);
    return event;
  }

  private addWatch(nets: readonly Net[], watch: Watch): () => void {
    for (const net of nets) checkNet(this.netlist, net);
    for (const net of nets) this.watchesOf[net] = (this.watchesOf[net] ?? new Set<Watch>()).add(watch);
    return () => {
      watch.ended = true;
      for (const net of nets) this.watchesOf[net]?.delete(watch);
    };
  }

  private report(changed: [Net, NetValue][], flipped: [Net, NetValue][]): void {
    for (const { listener, nets, withUnknowns } of [...this.traces]) {
      const marks = (value: NetValue) => (withUnknowns && value >= X ? value << UNKNOWN_SHIFT : 0);
      const changes = (withUnknowns ? changed : flipped)
        .filter(([net]) => nets?.has(net) ?? true)
        .map(([net, value]) => (net << 1) | this.levels[net] | marks(value));
      const count = changes.length;
      if (count) listener({ count, times: new Float64Array(count).fill(this.now), changes: new Uint32Array(changes) });
    }
  }

  private fault(kind: Fault['kind'], nets: readonly Net[]): void {
    this.setup.onFault?.({ kind, time: this.now, nets });
  }
}

function drain<T>(set: Set<T>): T[] {
  const items = [...set];
  if (items.length) set.clear();
  return items;
}
