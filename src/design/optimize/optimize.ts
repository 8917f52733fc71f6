import type { Netlist } from '../../netlist/netlist.ts';
import type { Optimization, Pace } from '../../netlist/optimization.ts';
import { DEFAULT_CLOCK_CORNER, resolveConditions, type SimulationOptions } from '../../sim/options.ts';
import type { Design, Workload } from '../graph.ts';
import { improveClocked } from './clocked.ts';
import type { OptimizeGoal } from './goal.ts';
import { Hazards } from './hazards.ts';
import { limitOf } from './limit.ts';
import { Estimates } from './model/estimates.ts';
import { improveNcl } from './ncl.ts';
import { Search } from './search.ts';
import { replayable, Trial } from './trial.ts';

/** The technology and the corners are those that registers are placed for. */
export interface OptimizeOptions extends Pick<SimulationOptions, 'technology' | 'corner' | 'clockCorner'> {
  /** 'throughput' adds and moves registers for the shortest cycle time that pays for them. 'none' by default. */
  optimize?: OptimizeGoal;
  /** What the optimiser times the circuit with, laid over the design's own. Random tokens by default. */
  workload?: Workload;
}

/** How the optimiser's caller turns a design into gates. */
export interface BackEnd {
  readonly isClocked: boolean;
  readonly backPressure?: boolean;
  place(design: Design): Netlist;
}

/** A design with its registers placed, and its gates. */
export interface Optimized {
  readonly design: Design;
  readonly netlist: Netlist;
}

const paceOf = ({ cycleTimePs, clockPeriodPs, logicUm2 }: Pace): Pace => ({ cycleTimePs, clockPeriodPs, logicUm2 });

/** Lets the models propose variants of a design, and keeps the one that does best in a trial at gate level. */
export function optimizeThroughput(design: Design, backEnd: BackEnd, options: OptimizeOptions): Optimized {
  const { isClocked, backPressure = false, place } = backEnd;
  const { technology, corner, clockCorner = DEFAULT_CLOCK_CORNER } = options;
  const hazards = new Hazards(design);
  const netlist = place(design);
  const given = replayable(options.workload);
  const start = (limits: Workload) => {
    const workload = (count: number) => ({ ...limits, ...design.workload?.(count), ...given });
    const trial = new Trial(design, workload, { technology, corner, clockCorner });
    return { trial, first: trial.run(netlist), isThrottled: workload(0).maxInFlight !== undefined };
  };
  // A ring that jams when it is flooded is meant to be given few tokens at a time.
  const flooded = start({});
  const isFlooded = flooded.first.isJammed && hazards.rings.size > 0 && !flooded.isThrottled;
  const { trial, first, isThrottled } = isFlooded ? start({ maxInFlight: 1 }) : flooded;
  const { cycleTimePs, sent: trialTokens } = first;
  const before = paceOf(first);
  const told = (gates: Netlist, optimization: Optimization) => Object.assign(gates, { optimization });
  if (cycleTimePs === undefined) {
    const limit = { kind: 'trial', through: [] } as const;
    return { design, netlist: told(netlist, { added: [], before, after: before, limit, trialTokens, trials: 1 }) };
  }

  const estimates = new Estimates(
    isClocked,
    resolveConditions({ technology, corner: isClocked ? clockCorner : corner }),
    design,
  );
  const search = new Search({ design, added: [] }, { ...first, cycleTimePs }, trial, (each) => place(each.design));
  if (isClocked) improveClocked(search, estimates, backPressure);
  else improveNcl(search, estimates, hazards);
  const { best, trials } = search;
  const { added } = best.variant;
  const limit = limitOf(best, estimates, isThrottled);
  return {
    design: best.variant.design,
    netlist: told(best.outcome.netlist, { added, before, after: paceOf(best.outcome), limit, trialTokens, trials }),
  };
}
