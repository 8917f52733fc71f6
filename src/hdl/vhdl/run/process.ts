import { type Step, Thread } from '../../processes/machine/scheduler.ts';
import type { Deltas } from '../../processes/signals/deltas.ts';
import type { Driver, Sensitivity, Signal, Sleeper } from '../../processes/signals/signal.ts';
import type { World } from '../../processes/system/call-site.ts';
import { fail, type Position } from '../../sources.ts';
import { realTime } from '../elaborate/delays.ts';
import { type Context, ERROR, FAILURE, Frame, SEVERITIES, type SharedObject } from '../model/frame.ts';
import { reportTime } from '../model/image.ts';
import type { Value } from '../model/values.ts';

/** Unwinds the process that ends the run. */
const ENDED = Symbol('the run has ended');
const TAB = 8;

/** What the VHDL processes of one run share. */
export interface Run {
  world: World;
  deltas: Deltas;
  globals: Map<SharedObject, Value[]>;
  waitCount: number;
}

/** What the processes of one instance share. */
export interface InstanceState {
  signalOf(local: number): Signal;
  objects: Map<SharedObject, Value[]>;
  times: readonly number[] | undefined;
}

/** A line as GHDL prints it, which counts columns with tabs expanded. */
export function printReport(
  { sources, files, scheduler, tick, outcome }: World,
  ...[at, kind, severity, message]: Parameters<Context['report']>
): void {
  const { file, line, column, text } = sources.place(at);
  const expanded = [...text.slice(0, column - 1)].reduce(
    (width, character) => width + (character === '\t' ? TAB - (width % TAB) : 1),
    0,
  );
  const place = Buffer.from(`${file}:${line}:${expanded + 1}`).toString('latin1');
  files.print(
    `${place}:@${reportTime(scheduler.kernel.now, 10 ** tick)}:(${kind} ${SEVERITIES[severity]}): ${message}\n`,
  );
  if (severity >= ERROR) outcome.errors++;
}

/** One process of one instance, on the process machine. */
export class RunningProcess implements Context, Sleeper {
  waitingAt: Sensitivity | undefined;
  readonly drivers = new Map<number, Driver>();
  readonly frame: Frame;
  private readonly thread = new Thread([() => this.runFrame()]);
  private readonly waits = new Map<readonly number[] | string, Sensitivity>();
  private readonly tickFs: number;
  private timeouts = 0;
  private timedOut = false;
  private isReady = false;

  constructor(
    steps: readonly Step[],
    private readonly hasSensitivityList: boolean,
    private readonly instance: InstanceState,
    private readonly run: Run,
  ) {
    this.frame = new Frame(steps, this, 1);
    this.tickFs = 10 ** run.world.tick;
  }

  private runFrame(): false {
    this.thread.next = 0;
    this.isReady = false;
    try {
      this.frame.run();
    } catch (error) {
      if (error !== ENDED) throw error;
    }
    return false;
  }

  resume(): void {
    this.waitingAt = undefined;
    if (!this.isReady) this.run.world.scheduler.wake(this.thread);
    this.isReady = true;
  }

  private ticks(time: number, at: Position): number {
    if (time < 0) fail(at, 'cannot wait for a negative time');
    if (time % this.tickFs !== 0 && Number.isSafeInteger(time))
      fail(
        at,
        `cannot wait for ${time} fs because the design counts in steps of ${this.tickFs} fs`,
        'write some time in the design as finely',
      );
    return Math.round(time / this.tickFs);
  }

  now(): number {
    return this.run.world.scheduler.kernel.now * this.tickFs;
  }

  read(signal: number): number {
    return this.instance.signalOf(signal).value;
  }

  hasEvent(signal: number): boolean {
    return this.instance.signalOf(signal).eventCycle === this.run.deltas.cycle;
  }

  lastValue(signal: number): number {
    return this.instance.signalOf(signal).lastValue;
  }

  lastEventTime(signal: number): number {
    return this.instance.signalOf(signal).eventTick * this.tickFs;
  }

  drive(signal: number, value: number, delay: number, reject: number, at: Position): void {
    const driver =
      this.drivers.get(signal) ??
      fail(at, 'cannot drive a signal from a subprogram outside a process', 'pass it as a parameter');
    const { times } = this.instance;
    this.run.deltas.drive(
      driver,
      value,
      this.ticks(realTime(times, delay), at),
      realTime(times, reject) / this.tickFs,
      at,
    );
  }

  setTimeout(delay: number | undefined, at: Position): void {
    const timeout = ++this.timeouts;
    this.timedOut = false;
    if (delay === undefined || delay >= 2 ** 62) return;
    const expire = () => {
      if (timeout !== this.timeouts) return;
      this.timedOut = true;
      this.resume();
    };
    this.run.deltas.after(this.ticks(delay, at), expire, at);
  }

  hasTimedOut(): boolean {
    return this.timedOut;
  }

  waitOn(signals: readonly number[], isFixed: boolean): void {
    const key = isFixed ? signals : signals.join();
    let wait = this.waits.get(key);
    if (!wait) {
      wait = { sleeper: this, order: this.run.waitCount++ };
      this.waits.set(key, wait);
      for (const signal of new Set(signals)) this.instance.signalOf(signal).sensitivities.push(wait);
    } else if (!this.hasSensitivityList) wait.order = this.run.waitCount++;
    this.waitingAt = wait;
  }

  report(at: Position, kind: 'report' | 'assertion', severity: number, message: string): void {
    printReport(this.run.world, at, kind, severity, message);
    if (severity === FAILURE) this.end('$fatal');
  }

  finish(how: 'finished' | 'stopped', status?: number): void {
    const { files, scheduler, outcome } = this.run.world;
    files.print(
      `simulation ${how} @${reportTime(scheduler.kernel.now, this.tickFs)}${status === undefined ? '' : ` with status ${status}`}\n`,
    );
    if (status) outcome.errors++;
    this.end(how === 'finished' ? '$finish' : '$stop');
  }

  private end(endedBy: World['outcome']['endedBy']): never {
    const { outcome, scheduler } = this.run.world;
    outcome.endedBy ??= endedBy;
    scheduler.finish(true);
    throw ENDED;
  }

  countTurn(at: Position, turns?: number): void {
    this.run.world.scheduler.countTurn(at, turns);
  }

  shared(object: SharedObject): Value[] {
    const objects = object.isGlobal ? this.run.globals : this.instance.objects;
    if (!objects.has(object)) objects.set(object, [object.create(new Frame([], this))]);
    return objects.get(object) as Value[];
  }

  files(): World['files'] {
    return this.run.world.files;
  }
}
