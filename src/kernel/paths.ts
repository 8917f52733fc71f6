import type { Net } from '../netlist/netlist.ts';
import type { Condition, GatePaths } from '../netlist/paths.ts';

/** What a choice among arcs looks at. A net that has never changed did so at time 0. */
interface Present {
  now: number;
  levels: ArrayLike<number>;
  changeTimes: ArrayLike<number>;
}

function holds(condition: Condition, levels: Present['levels']): boolean {
  if (typeof condition === 'boolean') return condition;
  return holds(levels[condition.net] ? condition.high : condition.low, levels);
}

/** The delay of a gate that turns towards `level` now. assembly/paths.ts mirrors it. */
export function pathTicks({ arcs, switched }: GatePaths, level: number, { now, levels, changeTimes }: Present): number {
  const since = (net: Net) => changeTimes[net];
  const active = arcs.filter(({ condition }) => holds(condition, levels));
  if (active.length === 0) return 0;
  const latest = Math.max(...active.map(({ input }) => since(input)));
  const isFloating = switched !== undefined && since(switched[1]) >= since(switched[0]);
  const delays = active
    .filter(({ input }) => since(input) === latest)
    .map((arc) => (isFloating && arc.floating) || arc);
  return Math.max(0, latest + Math.min(...delays.map((delay) => (level ? delay.riseTicks : delay.fallTicks))) - now);
}
