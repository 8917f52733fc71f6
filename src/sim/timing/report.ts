import type { Netlist } from '../../netlist/netlist.ts';
import { resolveConditions, type SimulationOptions } from '../options.ts';
import type { PathStep } from './arrivals.ts';
import { analyzeStages, longestPath, type StageTiming } from './stages.ts';
import { analyzeTiming, type StaticTiming } from './static.ts';

/** The longest paths of any netlist. */
export interface TimingReport {
  /** When the critical path reaches its end, counted from the clock's edge or else from its start. */
  criticalPathPs: number;
  criticalPath: PathStep[];
  /** For a clocked netlist. */
  clocked?: StaticTiming;
  /** For an NCL netlist. */
  stages?: StageTiming[];
}

/**
 * Static timing of a clocked netlist, of each stage of an NCL one, or else of the longest path. `options` gives the
 * technology and the corner, which is the typical one by default.
 *
 * @example
 * const { criticalPathPs, stages } = reportTiming(buildCircuit('mix'), { corner: 'slow' });
 */
export function reportTiming(netlist: Netlist, options: SimulationOptions = {}): TimingReport {
  const conditions = resolveConditions(options);
  const ending = (criticalPath: PathStep[]) => ({ criticalPathPs: criticalPath.at(-1)?.arrivalPs ?? 0, criticalPath });
  if (netlist.ports?.style === 'sync') {
    const clocked = analyzeTiming(netlist, conditions);
    return { ...ending(clocked.criticalPath), clocked };
  }
  const stages = analyzeStages(netlist, conditions);
  if (stages.length === 0) return ending(longestPath(netlist, conditions));
  const paths = stages.flatMap(({ dataPath, nullPath }) => [ending(dataPath), ending(nullPath)]);
  return {
    ...paths.reduce((longest, path) => (path.criticalPathPs > longest.criticalPathPs ? path : longest)),
    stages,
  };
}
