import type { Limit } from '../../netlist/optimization.ts';
import { analyzeTiming } from '../../sim/timing/static.ts';
import { type Link, nameOf } from '../graph.ts';
import { Hazards } from './hazards.ts';
import { ClockedPace } from './model/clocked-pace.ts';
import type { Estimates } from './model/estimates.ts';
import { NclPace } from './model/ncl-pace.ts';
import { isStage } from './model/pace.ts';
import type { Tried } from './search.ts';

/** A circuit that is this much slower than its model is held back by what the model leaves out. */
const UNEXPLAINED = { ncl: 1.3, clocked: 1.05 };

const ramNames = (links: readonly Link[]) => [
  ...new Set(links.flatMap(({ accesses }) => accesses.map(({ memory }) => memory.name))),
];

/** What sets the clock's period. */
function periodLimit({ variant, outcome }: Tried, estimates: Estimates, hazards: Hazards): Limit {
  const { links, stages } = variant.design;
  const { netlist, clockPeriodPs = 0 } = outcome;
  const slowest = links.filter((link) => link.accesses.length && estimates.ramCost(link).cyclePs + 1 >= clockPeriodPs);
  if (slowest.length > 0) return { kind: 'ram', through: ramNames(slowest) };
  const path = analyzeTiming(netlist, estimates.conditions).criticalPath.map(({ name }) => name);
  const through = [...new Set([...path.slice(0, 1), ...path.slice(-1)])];
  const [start, end] = [path[0], path.at(-1)].map((net) => links.findLast(({ name }) => net?.startsWith(`${name}.`)));
  const stage = stages.find(({ inputs }) => inputs.some(({ link }) => link === start));
  if (stage && !hazards.mayCut(stage)) return { kind: 'order', through };
  return { kind: start && hazards.shareLoop(start, end ?? start) ? 'loop' : 'stage', through };
}

/** What sets the pace of a variant. `isThrottled` says that its trial admitted only so many tokens. */
export function limitOf(tried: Tried, estimates: Estimates, isThrottled: boolean): Limit {
  const { design } = tried.variant;
  const { cycleTimePs = 0, clockPeriodPs = 1 } = tried.outcome;
  const { isClocked } = estimates;
  const hazards = new Hazards(design);
  const { ratio, arcs } = new (isClocked ? ClockedPace : NclPace)(design, estimates, hazards).slowest(new Map());
  const isUnexplained = cycleTimePs / clockPeriodPs > UNEXPLAINED[isClocked ? 'clocked' : 'ncl'] * ratio;
  if (isUnexplained && (isThrottled || hazards.rings.size > 0)) {
    return { kind: 'loop', through: [...hazards.rings].map(({ name }) => name) };
  }
  if (isClocked && ratio <= 1) return periodLimit(tried, estimates, hazards);
  const owners = [...new Set(arcs.map(({ owner }) => owner))];
  const stages = owners.filter(isStage);
  const links = owners.filter((owner): owner is Link => !isStage(owner));
  const through = [...new Set([...links.map(({ name }) => name), ...stages.map(nameOf)])];
  if (stages.some((stage) => !hazards.isFree(stage))) return { kind: 'order', through };
  // Only the arc that passes a token present at reset stands for a whole one, in the direction of the flow.
  const goesRound = arcs.some(({ owner, tokens }) => !isStage(owner) && owner.startsFull && tokens === 1);
  if (goesRound) return { kind: 'loop', through };
  const rams = isClocked ? [] : ramNames(links);
  return rams.length > 0 ? { kind: 'ram', through: rams } : { kind: 'stage', through };
}
