import { type Distribution, distributionOf, type Interval, shareOf } from './intervals.ts';
import type { Point } from './plan.ts';
import type { RunResult } from './runner.ts';

/** The runs that differ only in their seed. Distributions are over those that passed. */
export interface Group extends Omit<Point, 'seed'> {
  runs: number;
  failed: number;
  cycleTimePs: Distribution;
  latencyPs: Distribution;
  energyPj: Distribution;
  periodPs: Distribution;
  /** The share of runs that passed and keep up with `targetPs`. Absent with no period given and no clocked twin. */
  timingYield?: Interval & { targetPs: number };
}

export const passed = ({ mismatches, finding }: RunResult): boolean => mismatches === 0 && finding === undefined;

export function groupRuns(runs: readonly RunResult[]): RunResult[][] {
  const groups = new Map<string, RunResult[]>();
  for (const run of runs) {
    const key = JSON.stringify([run.parameters, run.style, run.corner]);
    if (!groups.get(key)?.push(run)) groups.set(key, [run]);
  }
  return [...groups.values()];
}

export function samplesOf(
  runs: readonly RunResult[],
  figure: 'cycleTimePs' | 'latencyPs' | 'energyPj' | 'periodPs',
): number[] {
  return runs.filter(passed).flatMap((run) => run[figure] ?? []);
}

export function summarizeRuns(runs: readonly RunResult[], periodPs?: number): Group[] {
  const clocked = runs.filter(({ style }) => style === 'sync');
  const signedOff = new Map(clocked.map((run) => [JSON.stringify(run.parameters), run.signedOffPs]));
  return groupRuns(runs).map((members) => {
    const { parameters, style, corner } = members[0];
    const periods = samplesOf(members, 'periodPs');
    const targetPs = periodPs ?? signedOff.get(JSON.stringify(parameters));
    const yieldAt = (limit: number) => shareOf(periods.filter((period) => period <= limit).length, members.length);
    return {
      parameters,
      style,
      corner,
      runs: members.length,
      failed: members.filter((run) => !passed(run)).length,
      cycleTimePs: distributionOf(samplesOf(members, 'cycleTimePs')),
      latencyPs: distributionOf(samplesOf(members, 'latencyPs')),
      energyPj: distributionOf(samplesOf(members, 'energyPj')),
      periodPs: distributionOf(periods),
      timingYield: targetPs === undefined ? undefined : { targetPs, ...yieldAt(targetPs) },
    };
  });
}
