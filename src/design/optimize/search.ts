import type { Netlist } from '../../netlist/netlist.ts';
import type { Variant } from './rewrite/rewrite.ts';
import type { Outcome, Trial } from './trial.ts';

/** Registers pay while each 1% more area of gates takes this many percent off the cycle time. */
const PAYING_RATE = 0.4;
/** A smaller gain may be an accident of the trial's tokens. */
const LEAST_GAIN = 0.02;
/** Trials end once they have cost about this many transitions, but not before each ladder has had a few. */
const MOST_WORK = 8e7;
const LEAST_TRIALS_A_LADDER = 2;

/** Lower is better. */
export const scoreOf = (cycleTime: number, area: number): number => cycleTime * area ** PAYING_RATE;

/** Variants of a design, each with more registers than the one before. Each is made only if it is tried. */
export type Ladder = readonly (() => Variant)[];

export interface Tried {
  readonly variant: Variant;
  readonly outcome: Outcome;
  readonly score: number;
}

/** Keeps the variant that does best in the trial, among those that give the same tokens as the original, faster. */
export class Search {
  best: Tried;
  trials = 1;
  private work: number;

  constructor(
    original: Variant,
    private readonly first: Outcome & { cycleTimePs: number },
    private readonly trial: Trial,
    private readonly place: (variant: Variant) => Netlist,
  ) {
    this.best = { variant: original, outcome: first, score: scoreOf(first.cycleTimePs, first.logicUm2) };
    this.work = first.work;
  }

  get hasTime(): boolean {
    return this.work < MOST_WORK;
  }

  /** Tries a variant, and returns its score. */
  try(variant: Variant): number {
    const { first } = this;
    if (variant.added.length === 0) return scoreOf(first.cycleTimePs, first.logicUm2);
    const outcome = this.trial.run(this.place(variant));
    this.trials++;
    this.work += outcome.work;
    const { cycleTimePs = Infinity, logicUm2, outputs, isFaulty } = outcome;
    if (outputs !== first.outputs || (isFaulty && !first.isFaulty)) return Infinity;
    const score = scoreOf(cycleTimePs, logicUm2);
    const isFaster = cycleTimePs < (1 - LEAST_GAIN) * first.cycleTimePs;
    if (isFaster && score < this.best.score) this.best = { variant, outcome, score };
    return score;
  }

  /** Starts at a rung, and then halves the wider of the gaps beside the best one so far, the original being below all. */
  climb(ladder: Ladder, start = ladder.length - 1): void {
    const scores = new Map([[-1, scoreOf(this.first.cycleTimePs, this.first.logicUm2)]]);
    for (let rung = start; !scores.has(rung) && (this.hasTime || scores.size <= LEAST_TRIALS_A_LADDER); ) {
      scores.set(rung, this.try(ladder[rung]()));
      const [[best]] = [...scores].sort((a, b) => a[1] - b[1]);
      const below = Math.max(-2, ...[...scores.keys()].filter((tried) => tried < best));
      const above = Math.min(ladder.length, ...[...scores.keys()].filter((tried) => tried > best));
      rung = best + Math.trunc((above - best > best - below ? above - best : below - best) / 2);
    }
  }
}
