import type { Stage } from '../graph.ts';
import { Descent, type Step } from './descent.ts';
import { Hazards } from './hazards.ts';
import type { Estimates } from './model/estimates.ts';
import { NclPace } from './model/ncl-pace.ts';
import { asWritten, type Plan } from './model/pace.ts';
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

/** The registers before one input of a stage. */
interface Chain {
  readonly stage: Stage;
  readonly input: number;
}

/** The chains that a plan has, all together and then, if they are few, one by one. */
function chainsIn(plan: Plan): Chain[][] {
  const chains = [...plan].flatMap(([stage, { buffers }]) =>
    buffers.flatMap((n, input) => (n ? { stage, input } : [])),
  );
  const singly = chains.length > 1 && chains.length <= MOST_CHAINS_NUDGED_SINGLY ? chains.map((chain) => [chain]) : [];
  return [chains, ...singly];
}

/** Where rings start. Only a trial can tell whether they have room enough for the tokens that go round. */
function chainsAfterRings(hazards: Hazards): Chain[] {
  return [...hazards.rings].flatMap((ring) =>
    ring.consumers.flatMap((stage) => {
      const input = stage.inputs.findIndex(({ link }) => link === ring);
      return hazards.mayBuffer(stage, stage.inputs[input]) ? { stage, input } : [];
    }),
  );
}

/** Lengthens or shortens each group of chains for as long as trials say that it pays. */
function nudgeSlack(search: Search, start: Plan, groups: readonly Chain[][], build: (plan: Plan) => Variant): void {
  let plan = start;
  const improves = (chains: readonly Chain[], direction: number) => {
    const next = new Map(plan);
    for (const { stage, input } of chains) {
      const { parts, buffers } = next.get(stage) ?? asWritten(stage);
      const count = buffers[input] + direction * Math.max(1, Math.round(NUDGE * buffers[input]));
      if (count < 0) return false;
      next.set(stage, { parts, buffers: buffers.with(input, count) });
    }
    const { best } = search;
    if (search.hasTime) search.try(build(next), { rate: SLACK_PAYING_RATE });
    if (search.best !== best) plan = next;
    return search.best !== best;
  };
  for (const chains of groups.filter(({ length }) => length > 0)) {
    const direction = [1, -1].find((each) => improves(chains, each));
    while (direction && improves(chains, direction));
  }
}

/** Cuts stages and matches slack. */
function addRegisters(search: Search, estimates: Estimates, hazards: Hazards): void {
  const { variant: original, outcome } = search.best;
  const model = new NclPace(original.design, estimates, hazards);
  const whole = new Descent(model);
  const plans = new Map<Variant, Plan>();
  const build = (plan: Plan) => {
    const variant = whole.apply(original, plan);
    plans.set(variant, plan);
    return variant;
  };
  // A ring may lose by what the model, which leaves it open, takes for a gain. So it is also tried as it stands.
  const outsideRings = hazards.rings.size > 0 ? [new Descent(model, (stage) => !hazards.isInRing(stage))] : [];
  for (const descent of [whole, ...outsideRings]) {
    const { rungs, likeliest } = rungsOf(descent, outcome.netlist.gateCount);
    const ladder = rungs.map((step) => () => build(descent.pruned(step).plan));
    search.climb(ladder, likeliest);
  }
  const plan = plans.get(search.best.variant) ?? new Map();
  nudgeSlack(search, plan, [chainsAfterRings(hazards), ...chainsIn(plan)], build);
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

/** Tries NCL variants of the search's design. */
export function improveNcl(search: Search, estimates: Estimates, hazards: Hazards): void {
  addRegisters(search, estimates, hazards);
  splitTrees(search, estimates);
}
