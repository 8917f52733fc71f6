import { doubled } from '../../../support/lists.ts';

/** Sums energy from one output to the next, though the changes come out of order and before the outputs around them. */
export class Meter {
  /** One for each output up to the horizon, and one for what follows the last of those. */
  private sums = new Float64Array(64);
  private closed = 0;
  private horizon = -Infinity;
  /** Times and energies, in turn, of what is past the horizon. */
  private waiting: number[] = [];
  private bin = 0;

  /** `outputTicks` is kept in order by its owner. */
  constructor(private readonly outputTicks: readonly number[]) {}

  /** Says that all outputs up to this time are known. */
  advance(horizon: number): void {
    const { outputTicks, waiting } = this;
    this.horizon = Math.max(this.horizon, horizon);
    while (this.closed < outputTicks.length && outputTicks[this.closed] <= this.horizon) this.closed++;
    while (this.sums.length <= this.closed) this.sums = doubled(this.sums);
    this.waiting = [];
    for (let at = 0; at < waiting.length; at += 2) this.add(waiting[at], waiting[at + 1]);
  }

  add(ticks: number, energy: number): void {
    if (ticks > this.horizon) {
      this.waiting.push(ticks, energy);
      return;
    }
    const { outputTicks, closed } = this;
    let { bin } = this;
    while (bin < closed && ticks > outputTicks[bin]) bin++;
    while (bin > 0 && ticks <= outputTicks[bin - 1]) bin--;
    this.sums[bin] += energy;
    this.bin = bin;
  }

  /** For each output, `before` plus all that was added up to the end of its tick. */
  totals(before: number): Float64Array {
    this.advance(Infinity);
    const totals = this.sums.slice(0, this.closed);
    for (let bin = 0; bin < totals.length; bin++) totals[bin] += bin > 0 ? totals[bin - 1] : before;
    return totals;
  }
}
