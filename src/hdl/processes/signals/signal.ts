/** A process, as signals see it. */
export interface Sleeper {
  /** The wait at which it stands, if it is waiting for signals. */
  waitingAt: Sensitivity | undefined;
  resume(): void;
}

/** One wait of one process. */
export interface Sensitivity {
  sleeper: Sleeper;
  /** Grows with the time at which it was set up. The latest is resumed first. */
  order: number;
}

/** Carries a value to nets, after so many ticks. */
export type SignalOutlet = (value: number, ticks: number) => void;

/** A scalar signal. Unlike a variable, it changes only between delta cycles. */
export class Signal {
  lastValue: number;
  /** The delta cycle and the tick of its last change. */
  eventCycle = -1;
  eventTick = Number.NEGATIVE_INFINITY;
  /** The last delta cycle in which a driver had a transaction, or a net changed. */
  activeCycle = -1;
  readonly drivers: Driver[] = [];
  readonly sensitivities: Sensitivity[] = [];
  /** Absent if the value is that of the one driver. */
  resolve: ((values: number[]) => number) | undefined;
  /** Reads the nets that give it its value, if some do. Its own drivers then act only through `outlet`. */
  inlet: (() => number) | undefined;
  outlet: SignalOutlet | undefined;
  /** Whether gates read the nets, which must then change in the very round in which the signal does. */
  isPrompt = false;

  constructor(public value: number) {
    this.lastValue = value;
  }

  get drivingValue(): number {
    return this.resolve ? this.resolve(this.drivers.map(({ value }) => value)) : this.drivers[0].value;
  }
}

interface Transaction {
  tick: number;
  value: number;
}

/** What one process gives to one signal, now and in future. */
export class Driver {
  private readonly waveform: Transaction[] = [];
  /** What the kernel has been told to put on the nets of a prompt signal. */
  private promised: Transaction[] = [];

  constructor(
    readonly signal: Signal,
    public value: number,
  ) {
    signal.drivers.push(this);
  }

  /**
   * Adds a transaction and drops those that come no sooner. Those within `reject` ticks before it go too, except a run
   * of the same value that leads up to it (IEEE 1076, 10.5.2.2).
   */
  project(value: number, tick: number, reject: number, now: number): void {
    const { waveform } = this;
    while (waveform.length > 0 && waveform[waveform.length - 1].tick >= tick) waveform.pop();
    let end = waveform.length;
    while (end > 0 && waveform[end - 1].value === value) end--;
    let start = end;
    while (start > 0 && waveform[start - 1].tick >= tick - reject) start--;
    if (start < end) waveform.splice(start, end - start);
    waveform.push({ tick, value });
    if (this.signal.isPrompt) this.promise(tick, now);
  }

  /** Takes the transaction of this tick, if it is still there. */
  advance(now: number): boolean {
    if (this.waveform[0]?.tick !== now) return false;
    this.value = (this.waveform.shift() as Transaction).value;
    while (this.promised.length > 0 && this.promised[0].tick <= now) this.promised.shift();
    return true;
  }

  /** The kernel cannot take a change back, but of those that are due together the last one wins. */
  private promise(tick: number, now: number): void {
    const { waveform } = this;
    const promised = this.promised.filter((each) => each.tick >= now);
    const place = promised.findLastIndex((each) => each.tick <= tick);
    if (promised[place]?.tick !== tick) promised.splice(place + 1, 0, { tick, value: Number.NaN });
    let [next, value] = [0, this.value];
    for (const each of promised) {
      while (waveform[next]?.tick <= each.tick) value = waveform[next++].value;
      if (each.value !== value) this.signal.outlet?.(value, each.tick - now);
      each.value = value;
    }
    this.promised = promised;
  }
}
