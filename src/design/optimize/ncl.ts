import type { Stage } from '../graph.ts';
import { Descent, type Step } from './descent.ts';
import type { Hazards } from './hazards.ts';
import type { Estimates } from './model/estimates.ts';
import { NclPace } from './model/ncl-pace.ts';
import type { Variant } from './rewrite/rewrite.ts';
import { type Search, scoreOf } from './search.ts';

/** A register's bit with its share of the completion and the request's buffers, in average gates. */
const GATES_PER_BIT = 3.2;
/** The descent goes on until its score is this much worse than its best, since the model may be that far out. */
const OVERSHOOT = 1.15;
/** The least step in cycle time from one rung to the next. */
const RUNG = 1.04;

/** Tries the plans that the model finds on its way down, starting with the one that it thinks best. */
function descend(search: Search, original: Variant, gates: number, descent: Descent): void {
  const score = ({ ratio, bits }: Step) => scoreOf(ratio, gates + GATES_PER_BIT * bits);
  let least = Infinity;
  const isOver = (step: Step) => {
    least = Math.min(least, score(step));
    // Many cycles may have to be shortened before the pace changes at all.
    return score(step) > OVERSHOOT ** 3 * least;
  };
  const [, ...steps] = descent.steps(isOver);
  const last = steps.findLastIndex((step) => score(step) <= OVERSHOOT * least);
  const rungs: Step[] = [];
  for (const step of steps.slice(0, last + 1).reverse()) {
    if (rungs.length === 0 || step.ratio >= RUNG * rungs[0].ratio || score(step) === least) rungs.unshift(step);
  }
  const scores = rungs.map(score);
  const ladder = rungs.map((step) => () => descent.apply(original, descent.pruned(step).plan));
  search.climb(ladder, scores.indexOf(Math.min(...scores)));
}

/** Cuts stages and matches slack. A ring may lose by what the model, which leaves it open, takes for a gain. */
export function improveNcl(search: Search, estimates: Estimates, hazards: Hazards): void {
  const { variant, outcome } = search.best;
  const outsideRings = (stage: Stage) => !hazards.isInRing(stage);
  for (const mayChange of hazards.rings.size > 0 ? [undefined, outsideRings] : [undefined]) {
    const model = new NclPace(variant.design, estimates, hazards);
    descend(search, variant, outcome.netlist.gateCount, new Descent(model, mayChange));
  }
}
