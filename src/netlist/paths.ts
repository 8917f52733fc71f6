import type { Net } from './nets.ts';

/** A test of the levels of nets, as a tree of decisions. */
export type Condition = boolean | { readonly net: Net; readonly low: Condition; readonly high: Condition };

export interface EdgeTicks {
  readonly riseTicks: number;
  readonly fallTicks: number;
}

/** How long after a change of `input` a gate's output follows, if `condition` holds when the gate turns. */
export interface GateArc extends EdgeTicks {
  readonly input: Net;
  readonly condition: Condition;
  /** For a switch: the delays of a change that its enable makes. */
  readonly floating?: EdgeTicks;
}

/**
 * A gate whose delay depends on what made it turn (IEEE 1364, 14.3.3). The arcs whose input changed last count, and of
 * those the shortest. With no such arc, or one whose time has passed, the output follows at once. An input need not be
 * one of the gate's own. Until the change happens, the choice is made anew in each later round of that tick.
 */
export interface GatePaths {
  readonly gate: Net;
  readonly arcs: readonly GateArc[];
  /** A change is the enable's doing unless the data changed later than it. */
  readonly switched?: readonly [data: Net, enable: Net];
}

/** The paths with every delay times `factor`, in whole ticks. Only zero becomes zero. */
export function scaledPaths(paths: GatePaths, factor: number): GatePaths {
  const scale = (ticks: number) => ticks && Math.max(1, Math.round(ticks * factor));
  const scaled = ({ riseTicks, fallTicks }: EdgeTicks) => ({
    riseTicks: scale(riseTicks),
    fallTicks: scale(fallTicks),
  });
  const arcs = paths.arcs.map((arc) => ({ ...arc, ...scaled(arc), floating: arc.floating && scaled(arc.floating) }));
  return { ...paths, arcs };
}
