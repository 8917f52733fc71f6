import { range, sum } from '../../../support/lists.ts';
import type { Design, Link, Stage } from '../../graph.ts';
import type { Hazards } from '../hazards.ts';
import { StageDepth, type TimedDivision } from './depth.ts';
import type { Estimates } from './estimates.ts';
import { type Arc, type Cycle, slowestCycle } from './ratio.ts';

/** The registers that one stage gets: into how many parts it is cut, and how many stand before each input. */
export interface Placement {
  readonly parts: number;
  readonly buffers: readonly number[];
}

/** A stage that is left out stays as it is. */
export type Plan = ReadonlyMap<Stage, Placement>;

export type Owner = Stage | Link;
export const isStage = (owner: Owner): owner is Stage => 'inputs' in owner;

export interface OwnedArc extends Arc {
  readonly owner: Owner;
  /** Set on an arc that runs from a stage back to one of its inputs: the index of that. */
  readonly backTo?: number;
}

/** Whether a stage takes an input whenever an arbiter says so. Nothing ties the pace of such an input to the others. */
export function isContender({ inputs }: Stage, link: Link): boolean {
  return inputs.some(({ link: { source } }) => source?.kind === 'arbiter' && source.between.includes(link));
}

/**
 * A design's handshakes as a timed marked graph, in which every token takes every branch. Its slowest cycle is the
 * design's pace. Rings and arbiters are left open, since their data decides how many tokens they hold.
 */
export abstract class PaceModel {
  private readonly depths = new Map<Stage, StageDepth>();
  private readonly pieces = new Map<Owner, Map<string, OwnedArc[]>>();
  private readonly arcsByPlacement = new WeakMap<object, OwnedArc[]>();
  private events = 0;
  /** The arcs that have been searched so far, as a measure of effort. */
  work = 0;

  constructor(
    readonly design: Design,
    readonly estimates: Estimates,
    readonly hazards: Hazards,
  ) {}

  depthOf(stage: Stage): StageDepth {
    const depth = this.depths.get(stage) ?? new StageDepth(stage, this.design.logic, this.estimates, this.hazards);
    this.depths.set(stage, depth);
    return depth;
  }

  /** The slowest cycle under a plan, through all of the design or only through some of its stages and links. */
  slowest(plan: Plan, owners: readonly Owner[] = [...this.design.stages, ...this.design.links]): Cycle<OwnedArc> {
    const arcs: OwnedArc[] = [];
    for (const owner of owners) {
      for (const arc of this.arcsOf(owner, isStage(owner) ? plan.get(owner) : undefined)) arcs.push(arc);
    }
    this.work += arcs.length;
    return slowestCycle(arcs);
  }

  /** The bits of the registers that a placement adds, with a few more for the control of each. */
  bitsOf(stage: Stage, { parts, buffers }: Placement): number {
    const control = 2;
    const depth = this.depthOf(stage);
    const cuts = parts > 1 ? depth.divide(parts).widths.map((width) => width + control) : [];
    return sum([...cuts, ...buffers.map((count, input) => count * (depth.inputWidths[input] + control))]);
  }

  /** The first of `count` new events. */
  protected newEvents(count: number): number {
    this.events += count;
    return this.events - count;
  }

  protected abstract linkArcs(link: Link): Omit<OwnedArc, 'owner'>[];
  protected abstract stageArcs(stage: Stage, placement: Placement): Omit<OwnedArc, 'owner'>[];

  protected divisionOf(stage: Stage, { parts }: Placement): TimedDivision {
    return this.depthOf(stage).divide(parts);
  }

  private arcsOf(owner: Owner, placement?: Placement): OwnedArc[] {
    const seen = this.arcsByPlacement.get(placement ?? owner);
    if (seen) return seen;
    const known = this.pieces.get(owner) ?? new Map<string, OwnedArc[]>();
    const key = placement ? `${placement.parts} ${placement.buffers}` : '';
    const make = () => (isStage(owner) ? this.stageArcs(owner, placement ?? asWritten(owner)) : this.linkArcs(owner));
    const arcs =
      known.get(key) ??
      make().map(({ from, to, delay, tokens, backTo }) => ({ from, to, delay, tokens, backTo, owner }));
    this.pieces.set(owner, known.set(key, arcs));
    this.arcsByPlacement.set(placement ?? owner, arcs);
    return arcs;
  }
}

export const asWritten = ({ inputs }: Stage): Placement => ({ parts: 1, buffers: range(inputs.length).fill(0) });
