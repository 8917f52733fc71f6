import type { Stage } from '../graph.ts';
import { Descent, type Step } from './descent.ts';
import { Hazards } from './hazards.ts';
import type { Estimates } from './model/estimates.ts';
import { NclPace } from './model/ncl-pace.ts';
import type { Plan } from './model/pace.ts';
import type { Variant } from './rewrite/rewrite.ts';
import { splitCompletion } from './rewrite/split.ts';
import { type Search, SLACK_PAYING_RATE, scoreOf } from './search.ts';

/** A register's bit with its share of the completion and the request's buffers, in average gates. */
const GATES_PER_BIT = 3.2;
/** Plans are tried until their score is this much worse than the best, since the model may be that far out. */
const OVERSHOOT = 1.15;
/** The descent goes further still, as many cycles may have to be shortened before the pace changes at all. */
const GIVING_UP = 1.5;
/** The least step in cycle time from one rung to the next. */
const RUNG = 1.04;
/** The share by which a chain of slack grows or shrinks in one trial. */
const NUDGE = 1 / 8;
const MOST_CHAINS_NUDGED_SINGLY = 4;
/** Slices whose completion has two levels of C-elements, and one. */
const SLICE_BITS = [16, 4];

/** The plans that the model finds on its way down, from light to heavy, and the one that it thinks best. */
function rungsOf(descent: Descent, gates: number): { rungs: Step[]; likeliest: number } {
  const score = ({ ratio, bits }: Step) => scoreOf(ratio, gates + GATES_PER_BIT * bits);
  let least = Infinity;
  const [, ...steps] = descent.steps((step) => {
    least = Math.min(least, score(step));
    return score(step) > GIVING_UP * least;
  });
  const last = steps.findLastIndex((step) => score(step) <= OVERSHOOT * least);
  const rungs: Step[] = [];
  for (const step of steps.slice(0, last + 1).reverse()) {
    if (rungs.length === 0 || step.ratio >= RUNG * rungs[0].ratio || score(step) === least) rungs.unshift(step);
  }
  const scores = rungs.map(score);
  return { rungs, likeliest: scores.indexOf(Math.min(...scores)) };
}

/** How much slack a branch needs depends on delays that the model only estimates, so trials have the last word. */
function nudgeSlack(search: Search, start: Plan, build: (plan: Plan) => Variant): void {
  const chains = [...start].flatMap(([stage, { buffers }]) =>
    buffers.flatMap((n, input) => (n ? { stage, input } : [])),
  );
  const singly = chains.length > 1 && chains.length <= MOST_CHAINS_NUDGED_SINGLY ? chains.map((chain) => [chain]) : [];
  let plan = start;
  const improves = (nudged: typeof chains, direction: number) => {
    const next = new Map(plan);
    for (const { stage, input } of nudged) {
      const { parts = 1, buffers = [] } = next.get(stage) ?? {};
      const count = buffers[input] + direction * Math.ceil(NUDGE * buffers[input]);
      next.set(stage, { parts, buffers: buffers.with(input, count) });
    }
    const { best } = search;
    if (search.hasTime) search.try(build(next), { rate: SLACK_PAYING_RATE });
    if (search.best !== best) plan = next;
    return search.best !== best;
  };
  for (const nudged of chains.length > 0 ? [chains, ...singly] : []) {
    const direction = [1, -1].find((each) => improves(nudged, each));
    while (direction && improves(nudged, direction));
  }
}

/** Cuts stages and matches slack. */
function addRegisters(search: Search, original: Variant, gates: number, descent: Descent): void {
  const plans = new Map<Variant, Plan>();
  const build = (plan: Plan) => {
    const variant = descent.apply(original, plan);
    plans.set(variant, plan);
    return variant;
  };
  const { rungs, likeliest } = rungsOf(descent, gates);
  search.climb(
    rungs.map((step) => () => build(descent.pruned(step).plan)),
    likeliest,
  );
  const plan = plans.get(search.best.variant);
  if (plan) nudgeSlack(search, plan, build);
}

/** Splits the completion of the best variant so far, if the model says that its trees are what limits. */
function splitTrees(search: Search, estimates: Estimates): void {
  const { variant } = search.best;
  const hazards = new Hazards(variant.design);
  const ratioOf = ({ design }: Variant) => new NclPace(design, estimates, new Hazards(design)).slowest(new Map()).ratio;
  let ratio: number | undefined;
  for (const sliceBits of SLICE_BITS) {
    const split = splitCompletion(variant, hazards, sliceBits);
    if (split.added.length === variant.added.length) continue;
    ratio ??= ratioOf(variant);
    const splitRatio = ratioOf(split);
    if (RUNG * splitRatio < ratio) search.try(split, { rival: search.best.outcome });
    ratio = Math.min(ratio, splitRatio);
  }
}

/** A ring may lose by what the model, which leaves it open, takes for a gain. So it is also tried as it stands. */
export function improveNcl(search: Search, estimates: Estimates, hazards: Hazards): void {
  const { variant, outcome } = search.best;
  const outsideRings = (stage: Stage) => !hazards.isInRing(stage);
  for (const mayChange of hazards.rings.size > 0 ? [undefined, outsideRings] : [undefined]) {
    const model = new NclPace(variant.design, estimates, hazards);
    addRegisters(search, variant, outcome.netlist.gateCount, new Descent(model, mayChange));
  }
  splitTrees(search, estimates);
}
