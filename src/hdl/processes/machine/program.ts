import { LIMITS } from '../../limits.ts';
import { fail, type Position } from '../../sources.ts';
import type { Machine } from './machine.ts';
import { type Scheduler, type Step, Thread } from './scheduler.ts';

/** A step's number, which may be filled in after the jumps to it are compiled. */
export interface Label {
  step: number;
}

export const label = (): Label => ({ step: -1 });

/** A process or a function as a list of steps. Its threads share them. */
export class Program {
  readonly steps: Step[] = [];
  readonly threads = new Set<Thread>();
  /** How many steps so far can suspend a thread. */
  protected suspensions = 0;

  constructor(
    protected readonly machine: Machine,
    readonly isFunction = false,
  ) {}

  start(next = 0, parent?: Thread, forkedAt?: number): Thread {
    const thread = new Thread(this.steps, next, parent, forkedAt);
    this.threads.add(thread);
    return thread;
  }

  protected emit(at: Position, step: Step): void {
    this.checkRoom(at, 1);
    this.machine.stepCount++;
    this.steps.push(step);
  }

  /** Refuses the design if it has no room for so many more steps. */
  checkRoom(at: Position, steps: number): void {
    if (this.machine.stepCount + steps > LIMITS.processSteps) {
      fail(at, `cannot compile processes of more than ${LIMITS.processSteps} steps, counting each call of a task`);
    }
  }

  protected act(at: Position, action: (thread: Thread) => unknown): void {
    this.emit(at, (thread) => {
      action(thread);
      return true;
    });
  }

  protected suspend(at: Position, step: Step): void {
    if (this.isFunction) fail(at, 'cannot wait in a function', 'make it a task');
    this.suspensions++;
    this.emit(at, step);
  }

  mark(target: Label): Label {
    target.step = this.steps.length;
    return target;
  }

  jump(at: Position, target: Label, unless?: () => unknown): void {
    this.emit(at, (thread) => {
      if (!unless?.()) thread.next = target.step;
      return true;
    });
  }

  protected loopBack(at: Position, target: Label): void {
    const { machine } = this;
    this.emit(at, (thread) => {
      machine.countTurn(at);
      thread.next = target.step;
      return true;
    });
  }

  protected scheduler(at: Position): Scheduler {
    return this.machine.running(at).scheduler;
  }

  protected end(thread: Thread): false {
    const { parent } = thread;
    this.threads.delete(thread);
    if (parent?.branches.includes(thread) && --parent.awaited === 0) this.scheduler(0).wake(parent);
    return false;
  }

  /** Ends the branches that were forked within a range, and sends the other threads in it to its end. */
  protected abandon(start: number, end: Label, running: Thread, scheduler: Scheduler): void {
    const inside = (step: number) => step >= start && step < end.step;
    for (const thread of this.threads) {
      // A thread stands at the step before its next one, unless it has yet to start.
      if (!inside(thread.forkedAt) && !(thread.hasRun && inside(thread.next - 1))) continue;
      if (thread !== running) scheduler.withdraw(thread);
      thread.branches = [];
      if (inside(thread.forkedAt)) {
        thread.alive = false;
        this.threads.delete(thread);
      } else {
        thread.next = end.step;
        thread.hasRun = thread === running;
        if (thread !== running) scheduler.wake(thread);
      }
    }
  }
}
