import { range, sum } from '../../support/lists.ts';
import { isStateRegister, runsInLockstep } from '../clocked/lockstep.ts';
import { type Design, type Link, nameOf, type Stage } from '../graph.ts';
import { Descent } from './descent.ts';
import { Hazards } from './hazards.ts';
import { ClockedPace } from './model/clocked-pace.ts';
import { StageDepth, type TimedDivision } from './model/depth.ts';
import { type Estimates, levelsOf } from './model/estimates.ts';
import { rewrite, type Variant } from './rewrite/rewrite.ts';
import type { Search } from './search.ts';

/** The step in the period aimed at, from one rung to the next. */
const RUNG = 1.1;
/** How far below the RAMs' cycle time the aim goes, since the estimates may be that far out. */
const UNDERSHOOT = 0.7;
/** No part is made shorter than this many multiplexers. */
const LEAST_DEPTH = 2;

/** A design, with what is known of its stages. */
class Timed {
  readonly hazards: Hazards;
  private readonly depths = new Map<Stage, StageDepth>();

  /** `least` gives the parts that stages must keep, by name, since they were made of so many. */
  constructor(
    readonly variant: Variant,
    private readonly estimates: Estimates,
    private readonly least: ReadonlyMap<string, number> = new Map(),
  ) {
    this.hazards = new Hazards(variant.design);
  }

  depthOf(stage: Stage): StageDepth {
    const isWhole = this.least.has(nameOf(stage)) || undefined;
    const { logic } = this.variant.design;
    const depth = this.depths.get(stage) ?? new StageDepth(stage, logic, this.estimates, this.hazards, isWhole);
    this.depths.set(stage, depth);
    return depth;
  }

  /** The division with the fewest parts in which no path is longer than `depthPs`, or as near as cuts can come. */
  fit(stage: Stage, depthPs: number): TimedDivision {
    const depth = this.depthOf(stage);
    const least = this.least.get(nameOf(stage)) ?? 1;
    const fewest = this.hazards.mayCut(stage) ? Math.max(least, Math.ceil(depth.lengthPs / depthPs)) : 1;
    if (fewest === 1) return depth.divide(1);
    const choices = [fewest, fewest + 1].map((parts) => depth.divide(parts));
    const [first, second] = choices.map((division) => this.longestPs(stage, division));
    return first <= RUNG * Math.max(depthPs, second) ? choices[0] : choices[1];
  }

  longestPs({ inputs }: Stage, { paths }: TimedDivision): number {
    return paths.flat().reduce((most, { from, delayPs }) => {
      const replyPs = from !== 'cut' && from.isRam ? this.estimates.replyPs(inputs[from.index].link) : 0;
      return Math.max(most, replyPs + delayPs);
    }, 0);
  }
}

/** Runs of stages with nothing between them but plain registers, which can move along the logic. */
function chainsOf({ stages }: Design, hazards: Hazards): Stage[][] {
  const next = (stage: Stage) => {
    const [link, ...others] = stage.outputs;
    if (!link || others.length > 0 || link.consumers.length !== 1 || !hazards.isFree(stage)) return undefined;
    const [consumer] = link.consumers;
    const isPlain = link.slots === 0 && link.accesses.length === 0;
    const seesAll = link.source?.kind === 'stage' && !link.source.region.parent;
    return isPlain && seesAll && consumer.inputs.length === 1 && hazards.isFree(consumer) ? consumer : undefined;
  };
  const followers = new Set(stages.map(next));
  return stages
    .filter((stage) => !followers.has(stage) && next(stage))
    .map((first) => {
      const chain = [first];
      for (let stage = next(first); stage; stage = next(stage)) chain.push(stage);
      return chain;
    });
}

/**
 * Retiming is to join a chain into one stage, for `cut` to divide afresh into at least as many. It is done only where
 * it saves registers, since the author's names for them are lost.
 */
function retimed(timed: Timed, estimates: Estimates, depthPs: number): Timed {
  const chains = chainsOf(timed.variant.design, timed.hazards).filter((chain) => {
    const together = Math.ceil(sum(chain.map((stage) => timed.depthOf(stage).lengthPs)) / depthPs);
    return Math.max(chain.length, together) < sum(chain.map((stage) => timed.fit(stage, depthPs).parts));
  });
  if (chains.length === 0) return timed;
  const removed = new Set(chains.flatMap((chain) => chain.slice(1).map(({ inputs }) => inputs[0].link)));
  const joined = rewrite(timed.variant, { removed });
  // A stage that feeds nothing goes by its first input.
  const names = chains.map((chain) => nameOf({ inputs: chain[0].inputs, outputs: chain[chain.length - 1].outputs }));
  return new Timed(joined, estimates, new Map(chains.map((chain, i) => [names[i], chain.length])));
}

function cut(timed: Timed, depthPs: number): Variant {
  const { variant } = timed;
  const divisions = new Map(variant.design.stages.map((stage) => [stage, timed.fit(stage, depthPs)]));
  const changes = [...divisions.values()].some(({ parts }) => parts > 1);
  return changes ? rewrite(variant, { divisionOf: (stage) => divisions.get(stage) }) : variant;
}

/** Levels the branches of forks, until a token can go in every cycle or a loop forbids it. */
function matched(variant: Variant, estimates: Estimates): Variant {
  const descent = new Descent(new ClockedPace(variant.design, estimates, new Hazards(variant.design)));
  const last = [...descent.steps()].at(-1);
  return last ? descent.apply(variant, descent.pruned(last).plan) : variant;
}

/** The links at which to cut `ready`, so that it reaches no register's enables later than `depthPs` after the edge. */
function lateReadies(timed: Timed, estimates: Estimates, depthPs: number, backPressure: boolean): Set<Link> {
  const { hazards, variant } = timed;
  const late = new Set<Link>();
  if (!backPressure && runsInLockstep(variant.design)) return late;
  const gatePs = estimates.gatePs('NOR2');
  const isSelective = ({ inputs, outputs }: Stage) =>
    inputs.some(({ region }) => region.parent) ||
    outputs.some(({ source }) => source?.kind === 'stage' && source.region.parent);
  // When a stage knows whether it fires. One that never has to wait knows it at -Infinity.
  const fires = new Map<Stage, number>();
  const readyPs = ({ consumers }: Link) => {
    if (consumers.length === 0) return backPressure ? 0 : -Infinity;
    const latest = Math.max(...consumers.map((stage) => fires.get(stage) ?? 0));
    return latest + (consumers.length > 1 ? (1 + levelsOf(consumers.length, 2)) * gatePs : 0);
  };
  for (const stage of variant.design.stages.toReversed()) {
    const inputs = stage.inputs.filter(({ link }) => !isStateRegister(link));
    const outputs = stage.outputs.filter((link) => !isStateRegister(link));
    const joinPs = (1 + levelsOf(inputs.length + outputs.length, 2)) * gatePs;
    const widest = Math.max(0, ...[...outputs, ...inputs.map(({ link }) => link)].map(({ carried }) => carried.length));
    const enablesPs = estimates.fanOutPs(widest) + estimates.gatePs('MUX2');
    const roomPs = outputs.map((link) => {
      if (link.slots > 0) return 0;
      const isLate = readyPs(link) > 0 && readyPs(link) + joinPs + enablesPs > depthPs && hazards.mayQueue(link);
      if (isLate) late.add(link);
      return isLate ? 0 : readyPs(link);
    });
    const ownPs = isSelective(stage) ? timed.depthOf(stage).conditionsPs + gatePs : inputs.length > 1 ? 0 : -Infinity;
    fires.set(stage, Math.max(ownPs, ...roomPs) + joinPs);
  }
  return late;
}

/** The design with no path deeper than `depthPs`, as far as its state and its hazards allow. */
function fitted(original: Timed, estimates: Estimates, depthPs: number, backPressure: boolean): Variant {
  const level = matched(cut(retimed(original, estimates, depthPs), depthPs), estimates);
  const timed = level === original.variant ? original : new Timed(level, estimates);
  const queues = lateReadies(timed, estimates, depthPs, backPressure);
  return queues.size > 0 ? matched(rewrite(level, { queues }), estimates) : level;
}

/** Aims at ever shorter periods, from the present one down to what the RAMs and the state allow. */
export function improveClocked(search: Search, estimates: Estimates, backPressure: boolean): void {
  const { variant, outcome } = search.best;
  const { links, stages } = variant.design;
  const original = new Timed(variant, estimates);
  const overheadPs = estimates.gatePs('DFF') + estimates.gatePs('MUX2');
  const ramsPs = Math.max(0, ...links.map((link) => (link.accesses.length ? estimates.ramCost(link).cyclePs : 0)));
  const shortestPs = LEAST_DEPTH * estimates.gatePs('MUX2');
  const stuckPs = stages
    .filter((stage) => stage.outputs.some(isStateRegister) || !original.hazards.mayCut(stage))
    .map((stage) => original.longestPs(stage, original.fit(stage, shortestPs)));
  const floorPs = Math.max(shortestPs, UNDERSHOOT * Math.max(ramsPs - overheadPs, ...stuckPs));
  const periodPs = outcome.clockPeriodPs ?? 0;
  const isAtFloor = periodPs <= ramsPs + 1;
  const count = isAtFloor ? 0 : Math.max(0, Math.ceil(Math.log(periodPs / floorPs) / Math.log(RUNG)));
  const depths = [Infinity, ...range(count).map((rung) => periodPs / RUNG ** (rung + 1))];

  // Depths that ask for the same of the design as it is written are one rung.
  const demandOf = (depthPs: number) => {
    const parts = stages.map((stage) => Math.max(1, Math.ceil(original.depthOf(stage).lengthPs / depthPs)));
    return `${sum(parts)} ${lateReadies(original, estimates, depthPs, backPressure).size}`;
  };
  const distinct = [...new Map(depths.toReversed().map((depthPs) => [demandOf(depthPs), depthPs])).values()].reverse();
  const ladder = distinct.map((depthPs) => () => fitted(original, estimates, depthPs, backPressure));
  const aimPs = Math.max(ramsPs - overheadPs, ...stuckPs, 4 * shortestPs);
  const start = distinct.findIndex((depthPs) => depthPs <= aimPs);
  search.climb(ladder, start < 0 ? ladder.length - 1 : start);
}
