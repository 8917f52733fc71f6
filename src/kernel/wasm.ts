import { type Net, type Netlist, NO_CELL } from '../netlist/netlist.ts';
import type { NetValue } from '../netlist/values.ts';
import {
  CANCELLED_PULSE,
  END_QUIET,
  END_TICK,
  END_TIME,
  EVERY_CHANGE,
  NOTICE_BITS,
  TIMER,
  TRACE_BATCH,
  WATCH_DATA,
  WATCH_NULL,
} from './assembly/protocol.ts';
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
import { type Core, type Instance, instantiate } from './instance.ts';
import type { Kernel, KernelSetup, RunEnd, TraceBatch } from './kernel.ts';
import type { OpenAccess, RamPort, RamServer } from './rams/server.ts';
import { WasmPorts } from './rams/wasm-ports.ts';
import { Tracer } from './tracer.ts';

/** For each net, what its arcs and pins cost in a stretch that is skipped, and when it last changed. */
export interface SkippedArcs {
  readonly spentFj: Float64Array;
  readonly changeTicks: Float64Array;
}

/** A stretch of a run that another kernel has worked out. */
export interface Stretch {
  /** How often each net changes. */
  readonly changes: Float64Array;
  readonly arcs?: SkippedArcs;
  readonly open: readonly OpenAccess[];
  readonly endTicks: number;
}

interface Watch {
  order: number;
  callback: (isData: boolean) => void;
  isData: boolean;
  ended: boolean;
}

/** Objects that WebAssembly knows by number. Numbers are used again. */
class Handles<T> {
  private readonly items: T[] = [];
  private readonly free: number[] = [];

  add(item: T): number {
    const id = this.free.pop() ?? this.items.length;
    this.items[id] = item;
    return id;
  }

  get size(): number {
    return this.items.length - this.free.length;
  }

  get(id: number): T {
    return this.items[id];
  }

  remove(id: number): T {
    this.free.push(id);
    return this.items[id];
  }
}

const KIND_MASK = 2 ** NOTICE_BITS - 1;
const byOrder = (a: Watch, b: Watch) => a.order - b.order;
const byKindAndSubject = (a: number, b: number) => (a & KIND_MASK) - (b & KIND_MASK) || a - b;

/** The fast kernel. Rounds run in WebAssembly, which returns here only when there is a callback to make. */
export class WasmKernel implements Kernel {
  /** How many changes and callbacks have been asked for. */
  requests = 0;
  private readonly netlist: Netlist;
  private readonly rails: readonly Net[];
  private readonly instance: Instance;
  private readonly core: Core;
  private readonly loop: LoopGuard;
  private readonly tracer: Tracer;
  private readonly ports: WasmPorts;
  private readonly watches = new Handles<Watch>();
  private readonly timers = new Handles<() => void>();
  private readonly forced = new Set<Net>();
  private settling: (() => void)[] = [];
  private settlingNext: (() => void)[] = [];
  private watchCount = 0;
  private running = false;
  private stopping = false;

  constructor(private readonly setup: KernelSetup) {
    this.netlist = setup.netlist;
    this.rails = railPairs(setup.netlist);
    this.instance = instantiate(setup, this.rails, {
      accessRam: (port, mailbox, isWrite, nowTicks) => {
        this.ports.access(port, mailbox, isWrite !== 0, nowTicks);
        return Number(this.stopping || this.isSettling());
      },
      finishRamWrite: (port) => this.ports.finishWrite(port),
    });
    this.ports = new WasmPorts(this.instance, setup.netlist);
    this.core = this.instance.core;
    this.loop = new LoopGuard(setup);
    this.tracer = new Tracer(this.instance, setup.netlist);
  }

  get now(): number {
    return this.core.nowTicks();
  }

  get transitions(): number {
    return this.core.transitions();
  }

  get energyFj(): number {
    return this.core.totalEnergyFj();
  }

  get nextEventTime(): number {
    return this.isSettling() ? this.now : this.core.nextRoundTicks();
  }

  /** How many watches, traces and forces are in place. */
  get hooks(): number {
    return this.watches.size + this.tracer.count + this.forced.size;
  }

  level(net: Net): number {
    checkNet(this.netlist, net);
    return this.core.levelOf(net);
  }

  value(net: Net): NetValue {
    checkNet(this.netlist, net);
    return this.core.valueOfNet(net);
  }

  transitionCounts(): Uint32Array {
    return new Uint32Array(this.instance.memory.buffer, this.core.gatherCounts() >>> 0, this.netlist.netCount).slice();
  }

  arcEnergiesFj(): Float64Array | undefined {
    if (!this.setup.delays.arcs) return undefined;
    return new Float64Array(this.instance.memory.buffer, this.core.gatherSpent() >>> 0, this.netlist.netCount).slice();
  }

  /** Under arcs, when each net that a gate reads last changed. */
  changeTicks(): Float64Array | undefined {
    if (!this.setup.delays.arcs) return undefined;
    return new Float64Array(this.netlist.netCount).map((_, net) => this.core.changeTicks(net));
  }

  pending(gate: Net): number | undefined {
    checkNet(this.netlist, gate);
    const time = this.core.dueTicks(gate);
    return time === Infinity ? undefined : time;
  }

  drive(net: Net, level: number, delayTicks = 0): void {
    this.driveValue(net, level ? 1 : 0, delayTicks);
  }

  driveValue(net: Net, value: NetValue, delayTicks = 0): void {
    checkDrivable(this.netlist, net);
    this.requests++;
    this.core.drive(net, value & 3, wholeTicks(delayTicks));
  }

  after(delayTicks: number, callback: () => void): void {
    const ticks = wholeTicks(delayTicks);
    this.requests++;
    this.core.startTimer(this.timers.add(callback), ticks);
  }

  whenSettled(callback: () => void): void {
    this.requests++;
    this.settlingNext.push(callback);
  }

  renewRounds(): void {
    this.core.countRounds(-this.core.countRounds(0));
  }

  force(gate: Net, level: number): void {
    checkGate(this.netlist, gate, 'force');
    this.forced.add(gate);
    this.core.force(gate, level ? 1 : 0);
  }

  release(gate: Net): void {
    checkGate(this.netlist, gate, 'release');
    this.requests++;
    this.forced.delete(gate);
    this.core.release(gate);
  }

  upset(gate: Net): void {
    checkGate(this.netlist, gate, 'upset');
    this.requests++;
    this.core.upset(gate);
  }

  watch(nets: readonly Net[], callback: () => void): () => void {
    return this.addWatch(nets, EVERY_CHANGE, () => callback());
  }

  watchWavefront(nets: readonly Net[], count: number, callback: (isData: boolean) => void): () => void {
    return this.addWatch(nets, Math.max(0, Math.min(Math.ceil(count), nets.length + 1)), callback);
  }

  trace(listener: (batch: TraceBatch) => void, nets?: readonly Net[], withUnknowns = false): () => void {
    return this.tracer.add(listener, nets, withUnknowns);
  }

  attachRam(port: RamPort, server: RamServer): void {
    this.ports.attach(port, server);
  }

  run(untilTicks = Infinity): RunEnd {
    checkIdle(this.running);
    this.running = true;
    this.stopping = false;
    try {
      return runExactly(untilTicks, (until) => this.runUntil(until));
    } finally {
      this.running = false;
      this.tracer.flush();
    }
  }

  stop(): void {
    this.stopping = true;
  }

  /**
   * Goes to the end of a stretch as if it had run it. That must leave no gate excited, and any
   * drive that is still due must then change nothing. Watchers are told only of the levels at the end.
   */
  skip({ changes, arcs, open, endTicks }: Stretch): void {
    const { core, netlist } = this;
    for (let net = 0; net < changes.length; net++) {
      if (arcs) core.skipArcs(net, arcs.spentFj[net], arcs.changeTicks[net]);
      if (changes[net] > 0) core.skipChanges(net, changes[net], netlist.cellOf[net] !== NO_CELL);
    }
    for (const access of open) this.ports.leaveOpen(access);
    core.askForRound();
    this.after(endTicks - this.now, () => {});
    this.run();
  }

  private isSettling(): boolean {
    return this.settling.length + this.settlingNext.length > 0;
  }

  private runUntil(until: number): RunEnd {
    const { core, loop } = this;
    if (!loop.tripped && !(until > this.now) && this.nextEventTime !== Infinity) return 'time';
    while (!this.stopping && !loop.tripped) {
      const end = core.advance(until, this.isSettling() ? 1 : 0, loop.roundLimit);
      if (end === END_QUIET) return 'quiet';
      if (end === END_TIME) return 'time';
      if (end !== END_TICK) {
        if (core.traceCount() >= TRACE_BATCH) this.tracer.flush();
        this.deliverNotices();
        loop.afterRound(this, core.countRounds(0));
      } else if (this.settling.length) this.settling.pop()?.();
      else {
        [this.settling, this.settlingNext] = [this.settlingNext.reverse(), this.settling];
        loop.afterRound(this, core.countRounds(1));
      }
    }
    return 'stopped';
  }

  private deliverNotices(): void {
    const count = this.core.noticeCount();
    if (count === 0 || (count === 1 && this.deliverAlone(this.core.noticeAt(0)))) return;
    // All handles are looked up before the first callback, which may end a watch and so free its number.
    const faults: number[] = [];
    const watches: Watch[] = [];
    const timers: (() => void)[] = [];
    for (let index = 0; index < count; index++) {
      const notice = this.core.noticeAt(index);
      const kind = notice & KIND_MASK;
      if (kind === TIMER) timers.push(this.timers.remove(notice >>> NOTICE_BITS));
      else if (kind === WATCH_DATA || kind === WATCH_NULL) {
        const watch = this.watches.get(notice >>> NOTICE_BITS);
        watch.isData = kind === WATCH_DATA;
        watches.push(watch);
      } else faults.push(notice);
    }
    if (faults.length) this.reportFaults(faults);
    if (watches.length > 1) watches.sort(byOrder);
    for (const watch of watches) if (!watch.ended) watch.callback(watch.isData);
    for (const timer of timers) timer();
  }

  /** The usual case of one callback in a round, which needs no lists. Returns false for a fault. */
  private deliverAlone(notice: number): boolean {
    const kind = notice & KIND_MASK;
    if (kind === TIMER) this.timers.remove(notice >>> NOTICE_BITS)();
    else if (kind === WATCH_DATA || kind === WATCH_NULL)
      this.watches.get(notice >>> NOTICE_BITS).callback(kind === WATCH_DATA);
    else return false;
    return true;
  }

  private reportFaults(notices: number[]): void {
    const { onFault } = this.setup;
    if (!onFault) return;
    const time = this.now;
    for (const notice of notices.sort(byKindAndSubject)) {
      const subject = notice >>> NOTICE_BITS;
      if ((notice & KIND_MASK) === CANCELLED_PULSE) onFault({ kind: 'cancelled-pulse', time, nets: [subject] });
      else onFault({ kind: 'both-rails', time, nets: this.rails.slice(2 * subject, 2 * subject + 2) });
    }
  }

  private addWatch(nets: readonly Net[], needed: number, callback: Watch['callback']): () => void {
    for (const net of nets) checkNet(this.netlist, net);
    const watch = { order: this.watchCount++, callback, isData: false, ended: false };
    const id = this.watches.add(watch);
    const address = this.core.addWatch(id, nets.length, needed);
    for (const net of nets) this.core.watchNet(address, net);
    this.core.startWatch(address);
    return () => {
      if (watch.ended) return;
      watch.ended = true;
      this.watches.remove(id);
      this.core.removeWatch(address);
    };
  }
}
