import type { Kernel } from '../../../kernel/kernel.ts';
import { fail, type Position } from '../../sources.ts';
import type { Value } from '../expressions/unknowns.ts';

/** One step of a process. It returns false to suspend the thread. */
export type Step = (thread: Thread) => boolean;

export class Thread {
  /** Grows whenever the thread resumes or is disabled, which voids the wake-ups that were promised before. */
  ticket = 0;
  alive = true;
  /** False until it has taken a step from where it was started, or from where `disable` sent it. */
  hasRun = false;
  /** The branches of the fork that this thread waits for, and how many of them must still end. */
  branches: Thread[] = [];
  awaited = 0;
  /** The value of an assignment that waits before it stores. */
  carried: Value = 0n;
  /** Whether it runs within the event that it waits for, before the threads that the event wakes. */
  isUrgent = false;

  constructor(
    readonly steps: readonly Step[],
    public next = 0,
    readonly parent?: Thread,
    /** The step of the fork that made it. */
    readonly forkedAt = -1,
  ) {}

  run(): void {
    const { steps } = this;
    this.hasRun = true;
    while (steps[this.next++](this));
  }
}

const TURNS_OF_A_ROUND = 10;

type Action = () => void;

/** Verilog's regions of a time step, laid over the kernel's rounds (IEEE 1364, 11.3). */
export class Scheduler {
  /** Nothing more runs once there is one. It is kept here because it must not unwind through the kernel. */
  failure: { error: unknown } | undefined;
  /** The run ends with this time step. */
  finishing = false;
  entries = 0;
  /** Runs whenever the active region is empty, to pass changes of variables on to the kernel. */
  onIdle: Action = () => {};

  private readonly ready: Thread[] = [];
  private inactive: Action[] = [];
  private nonBlocking: Action[] = [];
  private postponed: Action[] = [];
  private readonly future = new Map<number, Action[]>();
  private isSettling = false;
  private turns = 0;
  private turnsAt = 0;

  constructor(
    readonly kernel: Kernel,
    private readonly mostTurns: number,
  ) {}

  wake(thread: Thread): void {
    thread.ticket++;
    this.ready.push(thread);
  }

  /** Takes a thread out of the active region. */
  withdraw(thread: Thread): void {
    thread.ticket++;
    const index = this.ready.lastIndexOf(thread);
    if (index >= 0) this.ready[index] = new Thread([() => false]);
  }

  sleep(thread: Thread, ticks: number, at: Position): void {
    const { ticket } = thread;
    const resume = () => thread.ticket === ticket && this.wake(thread);
    if (ticks > 0) this.after(ticks, resume, at);
    else {
      // A loop of `#0` may be long and still end, so it counts as turns, and not as the rounds of a circuit's loop.
      this.countTurn(at, TURNS_OF_A_ROUND);
      this.kernel.renewRounds?.();
      this.whenInactive(resume);
    }
  }

  /** Everything that is due together is active before any thread runs. */
  after(ticks: number, action: Action, at: Position): void {
    const time = this.kernel.now + ticks;
    if (time > Number.MAX_SAFE_INTEGER) {
      fail(at, 'cannot wait this long because time would pass 2^53 ticks', 'without a `timescale, #1 is a second');
    }
    const due = this.future.get(time);
    if (due) {
      due.push(action);
      return;
    }
    const actions = [action];
    this.future.set(time, actions);
    this.kernel.after(ticks, () => {
      this.future.delete(time);
      this.enterAll(actions);
    });
  }

  whenInactive(action: Action): void {
    this.inactive.push(action);
    this.settleLater();
  }

  whenNonBlocking(action: Action): void {
    this.nonBlocking.push(action);
    this.settleLater();
  }

  atEndOfStep(action: Action): void {
    this.postponed.push(action);
    this.settleLater();
  }

  /** With `atOnce`, not even the threads that are ready run. */
  finish(atOnce: boolean): void {
    if (atOnce) this.ready.length = 0;
    this.finishing = true;
    this.settleLater();
  }

  /** The way in from the kernel: runs `action`, and then every thread that becomes ready. */
  enter(action: Action): void {
    if (this.failure) return;
    this.entries++;
    try {
      action();
      const { ready } = this;
      if (ready.length > 0) {
        for (let i = 0; i < ready.length; i++) ready[i].run();
        while (ready.length > 0) ready.pop();
      }
      this.onIdle();
    } catch (error) {
      this.failure = { error };
      this.kernel.stop();
    }
  }

  countTurn(at: Position, turns = 1): void {
    const { now } = this.kernel;
    if (now !== this.turnsAt) {
      this.turnsAt = now;
      this.turns = 0;
    }
    this.turns += turns;
    if (this.turns > this.mostTurns) runaway(at, this.mostTurns);
  }

  private enterAll(actions: readonly Action[]): void {
    this.enter(() => {
      for (const action of actions) action();
    });
  }

  private settleLater(): void {
    if (this.isSettling) return;
    this.isSettling = true;
    this.kernel.whenSettled(() => this.settle());
  }

  private settle(): void {
    this.isSettling = false;
    let actions: Action[];
    if (this.inactive.length > 0) [actions, this.inactive] = [this.inactive, []];
    else if (this.nonBlocking.length > 0) [actions, this.nonBlocking] = [this.nonBlocking, []];
    else if (this.postponed.length > 0) [actions, this.postponed] = [this.postponed, []];
    else {
      if (this.finishing) this.kernel.stop();
      return;
    }
    this.enterAll(actions);
    if (this.finishing || this.nonBlocking.length + this.postponed.length > 0) this.settleLater();
  }
}

export function runaway(
  at: Position,
  turns: number,
  remedy = 'add a delay or an event control, or raise --loop-limit',
): never {
  const message = `cannot go on because loops have turned ${turns} times while time stood still`;
  return fail(at, message, remedy);
}
