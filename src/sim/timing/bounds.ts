import { longestDelayTicks, shortestDelayTicks } from '../../kernel/delays.ts';
import type { DelayPlan } from '../../kernel/kernel.ts';
import type { Senses } from '../../netlist/cell.ts';
import type { Net, Netlist } from '../../netlist/netlist.ts';
import type { Calculation, SlewChoice } from '../../technology/calculation/calculate.ts';
import { type Conditions, planDelays } from '../../technology/delays.ts';

/** The arcs of a library's cells, in the order of the calculation's. */
export interface ArcTicks {
  readonly calculation: Calculation;
  readonly ticks: Float64Array;
  /** 1 for a gate that goes by its own delays all the same. */
  readonly keepsDelay: Uint8Array;
}

/** What static timing takes each gate's delay to be. */
export interface EdgeDelays {
  readonly riseTicks: Float64Array;
  readonly fallTicks: Float64Array;
  /** For each cell. Without these, any edge of an input may bring either edge of a gate that has no arcs. */
  readonly senses?: readonly Senses[];
  readonly arcs?: ArcTicks;
}

export interface DelayBounds {
  shortest: EdgeDelays;
  longest: EdgeDelays;
}

/** The delays with some gates' set to zero. */
export function withInstant({ riseTicks, fallTicks, arcs }: EdgeDelays, isInstant: (gate: Net) => boolean): EdgeDelays {
  const [rise, fall] = [riseTicks, fallTicks].map((all) => all.map((ticks, gate) => (isInstant(gate) ? 0 : ticks)));
  const keepsDelay = arcs?.keepsDelay.map((keeps, gate) => keeps | Number(isInstant(gate)));
  return { riseTicks: rise, fallTicks: fall, arcs: arcs && keepsDelay && { ...arcs, keepsDelay } };
}

/** Each arc at the worst or the best slew, or at a run's own where that is beyond it, times the most or least that its gate can draw. */
function arcTicks(netlist: Netlist, conditions: Conditions, plan: DelayPlan, slews: SlewChoice): ArcTicks | undefined {
  const { corner, technology } = conditions;
  if (!corner.library || !plan.arcs) return undefined;
  const calculation = corner.library.calculate(netlist, slews, technology.boundary);
  const { arcPs: ownPs, arcStart } = corner.library.calculate(netlist, 'mean', technology.boundary);
  const [outer, outward, drawn] =
    slews === 'worst' ? [Math.max, 1, longestDelayTicks] : [Math.min, -1, shortestDelayTicks];
  const varied = plan.model === 'fixed' ? undefined : drawn(netlist, plan);
  const nominal = varied && drawn(netlist, planDelays(netlist, { ...conditions, delays: 'fixed' }));
  const ticks = new Float64Array(ownPs.length);
  for (let gate = 0; gate < netlist.netCount; gate++) {
    const varies = varied && nominal && !netlist.steady[gate];
    const factor = ((varies ? varied[gate] / nominal[gate] : 1) * 1000) / netlist.tickFs;
    for (let arc = arcStart[gate]; arc < arcStart[gate + 1]; arc++) {
      // A drawn delay is rounded twice, and so may be a tick further out.
      ticks[arc] = Math.max(1, Math.round(outer(calculation.arcPs[arc], ownPs[arc]) * factor) + (varies ? outward : 0));
    }
  }
  return { calculation, ticks, keepsDelay: plan.arcs.keepsDelay };
}

/** The shortest and the longest that each gate can take under a plan, on whichever edge. */
export function delayBounds(netlist: Netlist, conditions: Conditions, plan: DelayPlan): DelayBounds {
  const longest = longestDelayTicks(netlist, plan);
  const shortest = shortestDelayTicks(netlist, plan);
  for (const { gate, arcs } of netlist.paths ?? []) {
    // Reset has cycles to itself, so its arcs lie on no path from one edge of the clock to the next.
    const working = arcs.flatMap((arc) => (arc.input === netlist.reset?.net ? [] : [arc, arc.floating ?? arc]));
    const ticks = working.flatMap(({ riseTicks, fallTicks }) => [riseTicks, fallTicks]);
    // A gate's own delays are the longest of its paths, so they tell by how much those vary.
    const [rise, fall] = [netlist.riseTicks[gate], netlist.fallTicks[gate]];
    const most = plan.model === 'fixed' ? 1 : longest[gate] / Math.max(rise, fall) || 1;
    const least = plan.model === 'fixed' ? 1 : shortest[gate] / Math.min(rise, fall) || 0;
    longest[gate] = Math.ceil(Math.max(0, ...ticks) * most);
    shortest[gate] = Math.min(longest[gate], Math.floor(Math.min(...ticks) * least));
  }
  return {
    shortest: { riseTicks: shortest, fallTicks: shortest, arcs: arcTicks(netlist, conditions, plan, 'best') },
    longest: { riseTicks: longest, fallTicks: longest, arcs: arcTicks(netlist, conditions, plan, 'worst') },
  };
}

/** The delays from one pin of a gate to one edge of it. */
export function ticksFrom({ riseTicks, fallTicks, arcs }: EdgeDelays, gate: Net, pin: number, level: number): number[] {
  const own = arcs?.keepsDelay[gate] ? [] : (arcs?.calculation.bindings[gate]?.arcs ?? []);
  const found = own.flatMap((arc, index) =>
    arcs && arc.pin === pin && arc.level === level ? [arcs.ticks[arcs.calculation.arcStart[gate] + index]] : [],
  );
  return found.length > 0 ? found : [(level ? riseTicks : fallTicks)[gate]];
}
