import type { Netlist } from '../../netlist/netlist.ts';
import type { Variant } from './rewrite/rewrite.ts';
import type { Outcome, Trial } from './trial.ts';

/** Registers pay while each 1% more area of gates takes this many percent off the cycle time. */
const PAYING_RATE = 0.4;
/** Slack is matched further, since it lengthens no path and so adds no latency. */
export const SLACK_PAYING_RATE = 0.2;
/** A smaller gain may be an accident of the trial's tokens. */
const LEAST_GAIN = 0.02;
/** Trials end once they have cost about this many transitions, but not before each ladder has had a few. */
const MOST_WORK = 5e7;
const LEAST_TRIALS_A_LADDER = 2;

/** Lower is better. */
export const scoreOf = (cycleTime: number, area: number, rate = PAYING_RATE): number => cycleTime * area ** rate;

/** Variants of a design, each with more registers than the one before. Each is made only if it is tried. */
export type Ladder = readonly (() => Variant)[];

export interface Tried {
  readonly variant: Variant;
  readonly outcome: Outcome;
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
    this.best = { variant: original, outcome: first };
    this.work = first.work;
  }

  get hasTime(): boolean {
    return this.work < MOST_WORK;
  }

  /** Tries a variant, and returns its score. To be kept, it must be clearly faster than `rival`. */
  try(variant: Variant, { rate = PAYING_RATE, rival = this.first as Outcome } = {}): number {
    const { first } = this;
    const scoreIn = ({ cycleTimePs = Infinity, logicUm2 }: Outcome) => scoreOf(cycleTimePs, logicUm2, rate);
    if (variant.added.length === 0) return scoreIn(first);
    const outcome = this.trial.run(this.place(variant));
    this.trials++;
    this.work += outcome.work;
    const { cycleTimePs = Infinity, outputs, isFaulty } = outcome;
    if (outputs !== first.outputs || (isFaulty && !first.isFaulty)) return Infinity;
    const score = scoreIn(outcome);
    const isFaster = cycleTimePs < (1 - LEAST_GAIN) * (rival.cycleTimePs ?? 0);
    if (isFaster && score < scoreIn(this.best.outcome)) this.best = { variant, outcome };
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
