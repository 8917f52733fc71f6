import { createRequire } from 'node:module';
import type { Heap } from 'heap-js';
import { cellAt, inputsOf, type Net, type Netlist } from '../netlist/netlist.ts';
import type { GatePaths } from '../netlist/paths.ts';
import { drawGateDelays, drawTicks, type GateDelays } from './delays.ts';
import {
  checkDrivable,
  checkGate,
  checkIdle,
  checkNet,
  LoopGuard,
  railPairs,
  runExactly,
  wholeTicks,
} from './guards.ts';
import type { Fault, Kernel, KernelSetup, RunEnd, TraceBatch } from './kernel.ts';
import { pathTicks } from './paths.ts';

type Action = { net: Net; level: number } | { callback: () => void };
type Event = Action & { time: number; order: number; cancelled?: boolean };

interface Watch {
  order: number;
  callback: () => void;
  ended?: boolean;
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
  private readonly states: Uint8Array;
  private readonly counts: Uint32Array;
  private readonly changeTimes: Float64Array;
  private readonly pathsOf: Map<Net, GatePaths>;
  private readonly readers: Net[][];
  private readonly bits: { rails: Net[]; bothHigh: boolean }[] = [];
  private readonly bitsOf: number[][];
  private readonly watchesOf: (Set<Watch> | undefined)[];
  private readonly traces = new Set<{ listener: (batch: TraceBatch) => void; nets?: Set<Net> }>();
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
    this.states = netlist.initial.slice();
    this.levels = netlist.initial.map((state) => state & 1);
    this.counts = new Uint32Array(netlist.netCount);
    this.changeTimes = new Float64Array(netlist.netCount);
    this.pathsOf = new Map(setup.delays.paths?.map((paths) => [paths.gate, paths]));
    this.readers = Array.from(this.levels, () => []);
    this.bitsOf = Array.from(this.levels, () => []);
    this.watchesOf = Array.from(this.levels, () => undefined);
    this.changeOf = Array.from(this.levels, () => undefined);
    for (let gate = 0; gate < netlist.netCount; gate++) {
      for (const input of inputsOf(netlist, gate)) this.readers[input].push(gate);
      this.staleGates.add(gate);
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

  transitionCounts(): Uint32Array {
    return this.counts.slice();
  }

  pending(gate: Net): number | undefined {
    checkNet(this.netlist, gate);
    return this.changeOf[gate]?.time;
  }

  drive(net: Net, level: number, delayTicks = 0): void {
    checkDrivable(this.netlist, net);
    this.enqueue(wholeTicks(delayTicks), { net, level: level ? 1 : 0 });
  }

  after(delayTicks: number, callback: () => void): void {
    this.enqueue(wholeTicks(delayTicks), { callback });
  }

  whenSettled(callback: () => void): void {
    this.settlingNext.push(callback);
  }

  force(gate: Net, level: number): void {
    checkGate(this.netlist, gate, 'force');
    this.forced.add(gate);
    this.headFor(gate, level ? 1 : 0, 0);
  }

  release(gate: Net): void {
    checkGate(this.netlist, gate, 'release');
    if (this.forced.delete(gate)) this.headFor(gate, this.states[gate] & 1);
  }

  upset(gate: Net): void {
    checkGate(this.netlist, gate, 'upset');
    if (this.forced.has(gate)) this.states[gate] ^= 1;
    else {
      this.states[gate] = (this.states[gate] & ~1) | (this.levels[gate] ^ 1);
      this.headFor(gate, this.states[gate] & 1, 0);
    }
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

  trace(listener: (batch: TraceBatch) => void, nets?: readonly Net[]): () => void {
    for (const net of nets ?? []) checkNet(this.netlist, net);
    const trace = { listener, nets: nets && new Set(nets) };
    this.traces.add(trace);
    return () => void this.traces.delete(trace);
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
      else if (!event.cancelled) due.set(event.net, event.level);
    }
    const changed = [...due.keys()].filter((net) => due.get(net) !== this.levels[net]);
    for (const net of changed) this.change(net);

    this.chooseArcsAgain();
    const cancelled = drain(this.staleGates).filter((gate) => this.evaluate(gate));
    const clashing = drain(this.staleBits).filter((bit) => this.startsClash(bit));
    const watches = drain(this.staleWatches).sort((a, b) => a.order - b.order);

    this.report(changed);
    for (const gate of cancelled.sort((a, b) => a - b)) this.fault('cancelled-pulse', [gate]);
    for (const bit of clashing.sort((a, b) => a - b)) this.fault('both-rails', this.bits[bit].rails);
    for (const watch of watches) if (!watch.ended) watch.callback();
    for (const timer of timers) timer();
  }

  private change(net: Net): void {
    this.levels[net] ^= 1;
    this.counts[net]++;
    this.changeTimes[net] = this.now;
    this.changeOf[net] = undefined;
    if (cellAt(this.netlist, net)) this.transitions++;
    this.energyFj += this.setup.energyFj?.[net] ?? 0;
    for (const gate of this.readers[net]) this.staleGates.add(gate);
    for (const bit of this.bitsOf[net]) this.staleBits.add(bit);
    for (const watch of this.watchesOf[net] ?? []) this.staleWatches.add(watch);
  }

  /** Returns whether a gate that holds state cancelled a pulse. */
  private evaluate(gate: Net): boolean {
    const cell = cellAt(this.netlist, gate);
    if (!cell) return false;
    const inputs = inputsOf(this.netlist, gate).reduce((word, net, pin) => word | (this.levels[net] << pin), 0);
    const before = this.states[gate];
    this.states[gate] = cell.table[(inputs << cell.stateBits) | before];
    const heading = this.states[gate] & 1;
    if (heading === (before & 1) || this.forced.has(gate)) return false;
    this.headFor(gate, heading);
    if (this.pathsOf.has(gate) && heading !== this.levels[gate]) this.turned.set(gate, this.now);
    return cell.holdsState && heading === this.levels[gate];
  }

  private chooseArcsAgain(): void {
    for (const [gate, time] of this.turned) {
      if (time === this.now && this.changeOf[gate]) this.headFor(gate, this.levels[gate] ^ 1);
      else this.turned.delete(gate);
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
    return pathTicks(paths, level, { now: this.now, levels: this.levels, changeTimes: this.changeTimes });
  }

  /** Drops the gate's pending change, and schedules one if its output is not at `level`. */
  private headFor(gate: Net, level: number, delayTicks = this.ticksOf(gate, level)): void {
    const dropped = this.changeOf[gate];
    if (dropped) dropped.cancelled = true;
    this.changeOf[gate] = level === this.levels[gate] ? undefined : this.enqueue(delayTicks, { net: gate, level });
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

  private report(changed: Net[]): void {
    for (const { listener, nets } of [...this.traces]) {
      const changes = changed.filter((net) => nets?.has(net) ?? true).map((net) => (net << 1) | this.levels[net]);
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
