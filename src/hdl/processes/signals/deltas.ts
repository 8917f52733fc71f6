import type { Net } from '../../../netlist/netlist.ts';
import { fail, type Position } from '../../sources.ts';
import type { Scheduler } from '../machine/scheduler.ts';
import type { Driver, Signal } from './signal.ts';

/** What is due in one delta cycle. */
interface Cycle {
  drivers: Driver[];
  timeouts: (() => void)[];
  isDone: boolean;
}

/**
 * VHDL's simulation cycle, laid over the kernel's rounds: one round is one delta cycle, for gates and processes alike.
 * In each, every signal takes its new value before any process runs.
 */
export class Deltas {
  /** Counts the cycles. */
  cycle = 0;
  private next: Cycle | undefined;
  private readonly future = new Map<number, Cycle>();
  private active: Signal[] = [];
  private readonly watched: Net[] = [];
  private readonly starters: (() => void)[] = [];

  constructor(private readonly scheduler: Scheduler) {
    const { kernel } = scheduler;
    kernel.after(0, () => {
      // Watchers run in the order of their adding, so this one comes when every signal knows of its nets.
      if (this.watched.length > 0) kernel.watch(this.watched, () => this.run());
      scheduler.enter(() => {
        this.update();
        for (const start of this.starters) start();
      });
    });
  }

  /** Calls back in the first round, in which gates too are first evaluated. */
  atStart(start: () => void): void {
    this.starters.push(start);
  }

  /** Makes a signal follow nets. */
  follow(signal: Signal, nets: readonly Net[], read: () => number): void {
    signal.inlet = read;
    this.watched.push(...nets);
    this.scheduler.kernel.watch(nets, () => this.activate(signal));
  }

  drive(driver: Driver, value: number, ticks: number, reject: number, at: Position): void {
    const { now } = this.scheduler.kernel;
    this.cycleAfter(ticks, at).drivers.push(driver);
    driver.project(value, now + ticks, reject, now);
  }

  /** Calls back once the signals of that cycle have their values. No ticks mean the next cycle. */
  after(ticks: number, timeout: () => void, at: Position): void {
    this.cycleAfter(ticks, at).timeouts.push(timeout);
  }

  private cycleAfter(ticks: number, at: Position): Cycle {
    const { kernel } = this.scheduler;
    const tick = kernel.now + ticks;
    const known = ticks === 0 ? this.next : this.future.get(tick);
    if (known) return known;
    if (tick > Number.MAX_SAFE_INTEGER) fail(at, 'cannot wait this long because time would pass 2^53 ticks');
    const cycle: Cycle = { drivers: [], timeouts: [], isDone: false };
    if (ticks === 0) this.next = cycle;
    else this.future.set(tick, cycle);
    kernel.after(ticks, () => cycle.isDone || this.run());
    return cycle;
  }

  private activate(signal: Signal): void {
    if (signal.activeCycle !== this.cycle) this.active.push(signal);
    signal.activeCycle = this.cycle;
  }

  private readonly step = () => {
    const { now } = this.scheduler.kernel;
    const due = this.next ?? this.future.get(now);
    this.next = undefined;
    this.future.delete(now);
    if (due) due.isDone = true;
    for (const driver of due?.drivers ?? []) if (driver.advance(now)) this.activate(driver.signal);
    this.update();
    for (const timeout of due?.timeouts.reverse() ?? []) timeout();
  };

  private run(): void {
    if (!this.scheduler.finishing) this.scheduler.enter(this.step);
  }

  /** The latest comes first here and among timeouts, which gives the reports of one cycle GHDL's order. */
  private update(): void {
    const { active } = this;
    this.active = [];
    this.cycle++;
    for (const signal of active.reverse()) {
      const driven = signal.drivers.length > 0 ? signal.drivingValue : signal.value;
      if (!signal.isPrompt && (signal.inlet || driven !== signal.value)) signal.outlet?.(driven, 0);
      const value = signal.inlet ? signal.inlet() : driven;
      if (value === signal.value) continue;
      signal.lastValue = signal.value;
      signal.value = value;
      signal.eventCycle = this.cycle;
      signal.eventTick = this.scheduler.kernel.now;
      const waiting = signal.sensitivities.filter((each) => each.sleeper.waitingAt === each);
      if (waiting.length > 1) waiting.sort((a, b) => b.order - a.order);
      for (const { sleeper } of waiting) sleeper.resume();
    }
  }
}
