import { sum } from '../../support/lists.ts';
import type { Stage } from '../graph.ts';
import {
  asWritten,
  isStage,
  type OwnedArc,
  type Owner,
  type PaceModel,
  type Placement,
  type Plan,
} from './model/pace.ts';
import type { Cycle } from './model/ratio.ts';
import { rewrite, type Variant } from './rewrite/rewrite.ts';

/** A plan, the time that the model gives it for a token, and the bits of the registers that it adds. */
export interface Step {
  readonly plan: Plan;
  readonly ratio: number;
  readonly bits: number;
}

interface Move {
  readonly plan: Plan;
  /** Time saved on the cycle, for each bit added. */
  readonly worth: number;
}

/** Arcs that one descent may search. It bounds the time for very large designs, the same on every machine. */
const MOST_WORK = 3e7;
/** Ratios closer than this count as equal. */
const TOLERANCE = 1.001;
/** A stage's next cut may only pay with the one after it. */
const MORE_PARTS = [1, 2];

const withPlacement = (plan: Plan, stage: Stage, placement: Placement): Plan => new Map(plan).set(stage, placement);
const ownersOf = ({ arcs }: Cycle<OwnedArc>): Owner[] => [...new Set(arcs.map(({ owner }) => owner))];

/** Adds registers one at a time, each where it most cheaply shortens the cycle that sets the pace. */
export class Descent {
  /** `mayChange` says which stages can get registers, beyond what the hazards forbid. */
  constructor(
    private readonly model: PaceModel,
    private readonly mayChange: (stage: Stage) => boolean = () => true,
  ) {}

  /** Ever faster plans, from none until the slowest cycle is one that no register shortens, or `isOver` says so. */
  *steps(isOver: (step: Step) => boolean = () => false): Generator<Step> {
    const { model } = this;
    let plan: Plan = new Map();
    let cycle = model.slowest(plan);
    let best = Infinity;
    for (const lastWork = model.work + MOST_WORK; model.work < lastWork; ) {
      const step = this.stepOf(plan, cycle.ratio);
      if (isOver(step)) return;
      if (cycle.ratio * TOLERANCE < best) {
        best = cycle.ratio;
        yield step;
      }
      const next = this.shorten(plan, cycle);
      if (!next) return;
      ({ plan, cycle } = next);
    }
  }

  /** The step without the registers that later ones made needless. */
  pruned({ plan: full, ratio }: Step): Step {
    const { model } = this;
    const lastWork = model.work + MOST_WORK / 4;
    let plan = full;
    const tries = (stage: Stage, placement: Placement) => {
      const lighter = withPlacement(plan, stage, placement);
      const keepsPace = model.work < lastWork && model.slowest(lighter).ratio <= ratio * TOLERANCE;
      if (keepsPace) plan = lighter;
      return keepsPace;
    };
    for (const stage of full.keys()) {
      const now = () => plan.get(stage) as Placement;
      for (const input of stage.inputs.keys()) {
        const fewer = () => ({ ...now(), buffers: now().buffers.with(input, now().buffers[input] - 1) });
        while (now().buffers[input] > 0 && tries(stage, fewer()));
      }
      while (now().parts > 1 && tries(stage, { ...now(), parts: now().parts - 1 }));
    }
    return this.stepOf(plan, ratio);
  }

  /** The model's design with a plan carried out. */
  apply(variant: Variant, plan: Plan): Variant {
    if (plan.size === 0) return variant;
    const divisionOf = (stage: Stage) => {
      const parts = plan.get(stage)?.parts ?? 1;
      return parts > 1 ? this.model.depthOf(stage).divide(parts) : undefined;
    };
    const sharesStages = !this.model.estimates.isClocked;
    return rewrite(variant, { divisionOf, sharesStages, buffersOf: (stage) => plan.get(stage)?.buffers });
  }

  private stepOf(plan: Plan, ratio: number): Step {
    return { plan, ratio, bits: sum([...plan].map(([stage, placement]) => this.model.bitsOf(stage, placement))) };
  }

  /** The best move that slows no other cycle beyond this one. A register on a loop does lengthen the way round. */
  private shorten(plan: Plan, cycle: Cycle<OwnedArc>): { plan: Plan; cycle: Cycle<OwnedArc> } | undefined {
    for (const move of this.movesOn(plan, cycle)) {
      const next = this.model.slowest(move.plan);
      if (next.ratio <= cycle.ratio * TOLERANCE) return { plan: move.plan, cycle: next };
    }
    // No one move helps where the cycle ties with shorter ones among the same stages. Those come first, then.
    const owners = ownersOf(cycle);
    for (const left of owners) {
      const inner = this.model.slowest(
        plan,
        owners.filter((owner) => owner !== left),
      );
      if (inner.ratio * TOLERANCE ** 10 >= cycle.ratio) return this.shorten(plan, { ...inner, ratio: cycle.ratio });
    }
    return undefined;
  }

  /** Best first. Each is judged among the cycle's own stages and links, since others may be just as slow. */
  private movesOn(plan: Plan, cycle: Cycle<OwnedArc>): Move[] {
    const { model } = this;
    const { hazards, estimates } = model;
    const owners = ownersOf(cycle);
    const { ratio } = model.slowest(plan, owners);
    const moves: Move[] = [];
    for (const stage of owners.filter(isStage).filter(this.mayChange)) {
      const now = plan.get(stage) ?? asWritten(stage);
      const own = cycle.arcs.filter(({ owner }) => owner === stage);
      const choices: Placement[] = [];
      for (const [input, taken] of stage.inputs.entries()) {
        if (!own.some(({ backTo }) => backTo === input) || !hazards.mayBuffer(stage, taken)) continue;
        choices.push({ ...now, buffers: now.buffers.with(input, now.buffers[input] + 1) });
      }
      // Only a cycle that runs against the tokens somewhere in the stage gains from more room in it.
      if (!estimates.isClocked && hazards.mayCut(stage) && own.some(({ tokens }) => tokens > 0)) {
        choices.push(...MORE_PARTS.map((more) => ({ ...now, parts: now.parts + more })));
      }
      for (const placement of choices) {
        const moved = withPlacement(plan, stage, placement);
        const after = model.slowest(moved, owners).ratio;
        const bits = Math.max(1, model.bitsOf(stage, placement) - model.bitsOf(stage, now));
        if (after * TOLERANCE < ratio) moves.push({ plan: moved, worth: (ratio - after) / bits });
      }
    }
    return moves.sort((a, b) => b.worth - a.worth);
  }
}
