import { setImmediate } from 'node:timers/promises';
import type { Kernel, RunEnd } from '../kernel/kernel.ts';

/** Work that pauses between slices, so that one body serves both the plain and the async form. */
export type Sliced<T> = Generator<void, T, void>;

const LARGEST_SLICE_WORK = 200_000;
const FIRST_SLICE_TICKS = 256;
/** Bounds the slice in which a circuit that was nearly idle starts to spin. */
const LONGEST_SLICE_TICKS = 2 ** 20;
const TURN_MS = 30;

/** Runs a kernel in slices of about equal work. They are cut by work and never by the wall clock, so runs repeat. */
export class Slicer {
  private ticks = FIRST_SLICE_TICKS;

  constructor(
    private readonly kernel: Kernel,
    /** A count that grows with the effort spent. */
    readonly work: () => number,
  ) {}

  run(budget: number, untilTicks = Infinity): RunEnd {
    const before = this.work();
    const target = Math.min(LARGEST_SLICE_WORK, budget / 4);
    // Starting at the next event keeps a long silence from stretching the slice that follows it.
    const next = this.kernel.nextEventTime;
    const end = this.kernel.run(Math.min(untilTicks, (next === Infinity ? this.kernel.now : next) + this.ticks));
    const done = this.work() - before;
    if (done > target) this.ticks = Math.ceil((this.ticks * target) / done / 2);
    else if (done < target / 2 && end === 'time') this.ticks = Math.min(LONGEST_SLICE_TICKS, 2 * this.ticks);
    return end;
  }

  /** Runs until nothing is left to happen, or until `budget` is spent. */
  *settle(budget: number, isOver: () => boolean): Sliced<boolean> {
    this.ticks = FIRST_SLICE_TICKS;
    for (const start = this.work(); this.work() - start <= budget && !isOver(); yield) {
      if (this.run(budget) === 'quiet') return true;
    }
    return false;
  }
}

export function runAtOnce<T>(work: Sliced<T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** Gives the event loop a turn now and then, after calling `onTurn`. */
export async function runInTurns<T>(work: Sliced<T>, onTurn?: () => void): Promise<T> {
  try {
    for (let turnMs = performance.now(); ; ) {
      const step = work.next();
      if (step.done) return step.value;
      if (performance.now() - turnMs < TURN_MS) continue;
      onTurn?.();
      await setImmediate();
      turnMs = performance.now();
    }
  } catch (error) {
    // Lets the work clean up when it is `onTurn` that threw.
    work.throw(error);
    throw error;
  }
}
