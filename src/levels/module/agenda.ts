import { Heap } from 'heap-js';

/** Something that may be able to go on, now that a neighbour has. */
export abstract class Task {
  isQueued = false;
  nextInQueue: Task | undefined;
  abstract advance(): void;
}

interface Appointment {
  timePs: number;
  rank: number;
  order: number;
  action: () => void;
}

/**
 * A stage works out its times from those of its neighbours, so it can run as soon as they have, in any order. Only
 * what depends on order waits for its time: ports, arbiters and contested memories.
 */
export class Agenda {
  nowPs = 0;
  /** The latest time that any task has worked out. */
  latestPs = 0;
  private first: Task | undefined;
  private last: Task | undefined;
  private made = 0;
  private readonly appointments = new Heap<Appointment>(
    (a, b) => a.timePs - b.timePs || a.rank - b.rank || a.order - b.order,
  );

  wake(task: Task): void {
    if (task.isQueued) return;
    task.isQueued = true;
    task.nextInQueue = undefined;
    if (this.last) this.last.nextInQueue = task;
    else this.first = task;
    this.last = task;
  }

  /** Of two at one time, the lower rank goes first, and then the one that was made first. */
  at(timePs: number, action: () => void, rank = 0): void {
    this.appointments.push({ timePs, rank, order: this.made++, action });
  }

  /** Does about `budget` things. Returns whether nothing is left. */
  run(budget: number): boolean {
    let wasBusy = true;
    for (let left = budget; left > 0; left--) {
      const task = this.first;
      if (task) {
        this.first = task.nextInQueue;
        if (!this.first) this.last = undefined;
        task.isQueued = false;
        task.advance();
      } else if (this.keepAppointment(Infinity)) wasBusy = false;
      else return true;
    }
    // A loop that runs by itself must not keep the ports waiting.
    if (wasBusy) this.keepAppointment(this.latestPs);
    return false;
  }

  private keepAppointment(untilPs: number): boolean {
    const next = this.appointments.peek();
    if (!next || next.timePs > untilPs) return false;
    this.appointments.pop();
    this.nowPs = Math.max(this.nowPs, next.timePs);
    next.action();
    return true;
  }
}
