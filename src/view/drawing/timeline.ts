import type { RunData } from './data.ts';

/** The value of every net at one moment of a run, which can move either way. */
export class Timeline {
  readonly values: Uint8Array;
  timePs = 0;
  /** How many steps have been made. */
  private step = 0;
  /** For each change, the value that it replaced. */
  private readonly replaced: Uint8Array;

  constructor(readonly run: RunData) {
    this.values = Uint8Array.from(run.initial);
    this.replaced = new Uint8Array(run.changes.length);
    this.seek(0);
  }

  get startPs(): number {
    return this.run.startPs;
  }

  get endPs(): number {
    return this.run.endPs;
  }

  /** Goes to just after all that happens at a time. */
  seek(timePs: number): void {
    const { timesPs, starts, changes } = this.run;
    for (; this.step < timesPs.length && timesPs[this.step] <= timePs; this.step++) {
      for (let i = starts[this.step]; i < starts[this.step + 1]; i++) {
        this.replaced[i] = this.values[changes[i] >> 2];
        this.values[changes[i] >> 2] = changes[i] & 3;
      }
    }
    for (; this.step > 0 && timesPs[this.step - 1] > timePs; this.step--) {
      for (let i = starts[this.step] - 1; i >= starts[this.step - 1]; i--)
        this.values[changes[i] >> 2] = this.replaced[i];
    }
    this.timePs = timePs;
  }
}

/** What `read` says of some nets at the start of a run, and then each time that it says something else. */
export function historyOf<T extends { text: string }>(
  { initial, timesPs, starts, changes }: RunData,
  groups: readonly { nets: readonly number[]; read: (values: Uint8Array) => T }[],
): (T & { timePs: number })[][] {
  const values = Uint8Array.from(initial);
  const readers = new Map<number, number[]>();
  for (const [group, { nets }] of groups.entries()) {
    for (const net of nets) readers.set(net, [...(readers.get(net) ?? []), group]);
  }
  const histories = groups.map(({ read }) => [{ ...read(values), timePs: 0 }]);
  for (const [step, timePs] of timesPs.entries()) {
    const touched = new Set<number>();
    for (let i = starts[step]; i < starts[step + 1]; i++) {
      values[changes[i] >> 2] = changes[i] & 3;
      for (const group of readers.get(changes[i] >> 2) ?? []) touched.add(group);
    }
    for (const group of touched) {
      const reading = groups[group].read(values);
      if (reading.text !== histories[group].at(-1)?.text) histories[group].push({ ...reading, timePs });
    }
  }
  return histories;
}
