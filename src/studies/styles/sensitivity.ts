// How far one estimated input must move, with all others as they are, to turn a verdict round.
import type { Rig } from '../blocks/rig.ts';
import { type Entry, type Figures, type MemoryBill, measure, type Process, spentIn } from './contest.ts';
import type { Estimate } from './estimates.ts';

/** Inputs are multiplied and divided by up to this much. */
export const FARTHEST = 8;
const PROBE_TOKENS = 48;
const MOST_STEPS = 6;

/** Two sides, of which the one with less of some quantity wins. Each lists its forms, from its best. */
export interface Duel {
  sides: readonly [Entry[], Entry[]];
  affects: Estimate['affects'];
  of(figures: Figures): number;
}

const rounded = (factor: number) => Number(factor.toPrecision(2));

/**
 * The factor, to two figures, at which `gap` loses the sign that it has at 1. Undefined if it still has that sign at
 * both ends of the range. Gaps are straight lines or nearly so, so each step goes to where a line through the bracket is zero.
 */
export async function flipFactor(gap: (factor: number) => Promise<number>): Promise<number | undefined> {
  const start = { factor: 1, gap: await gap(1) };
  const found: number[] = [];
  for (const end of [1 / FARTHEST, FARTHEST]) {
    let [same, flipped] = [start, { factor: end, gap: await gap(end) }];
    if (flipped.gap > 0 === start.gap > 0) continue;
    const crossing = () =>
      rounded(same.factor + ((flipped.factor - same.factor) * same.gap) / (same.gap - flipped.gap));
    for (let step = 0; step < MOST_STEPS; step++) {
      if (crossing() === same.factor || crossing() === flipped.factor) break;
      // A gap with a knee would be crept up on from one side, so later steps halve the bracket in turn.
      const factor = step >= 2 && step % 2 === 0 ? rounded(Math.sqrt(same.factor * flipped.factor)) : crossing();
      const probe = { factor, gap: await gap(factor) };
      if (probe.gap > 0 === start.gap > 0) same = probe;
      else flipped = probe;
    }
    found.push(crossing());
  }
  return found.sort((a, b) => distanceOf(a) - distanceOf(b))[0];
}

/** How many times larger or smaller a factor makes something. */
export const distanceOf = (factor: number): number => Math.max(factor, 1 / factor);

function repriced(figures: Figures, partOf: (memory: MemoryBill) => number, factor: number): Figures {
  const memories = figures.memories.map((bill) => ({ ...bill, energyPj: bill.energyPj + (factor - 1) * partOf(bill) }));
  return { ...figures, memories, energyPj: figures.energyPj + spentIn(memories) - spentIn(figures.memories) };
}

/** Runs circuits under changed estimates. A short run gives the change, which is then laid on the full run's figure. */
export class Prober {
  private readonly runs = new Map<Entry, Map<string, Figures>>();

  constructor(
    private readonly rig: Rig,
    private readonly process: Process,
  ) {}

  /** The two sides' quantities, with one input multiplied by a factor. If that needs no run, a side may change its form. */
  async quantities({ sides, of }: Duel, estimate: Estimate, factor: number): Promise<number[]> {
    const quantities: number[] = [];
    for (const forms of sides) {
      const [best] = forms;
      const { onlyIn = best.style, partOf } = estimate;
      if (onlyIn !== best.style || factor === 1) quantities.push(of(best.figures));
      else if (partOf) quantities.push(Math.min(...forms.map(({ figures }) => of(repriced(figures, partOf, factor)))));
      else {
        const [varied, usual] = [await this.probe(best, estimate, factor), await this.probe(best, estimate, 1)];
        quantities.push((of(best.figures) * of(varied)) / of(usual));
      }
    }
    return quantities;
  }

  flip(duel: Duel, estimate: Estimate): Promise<number | undefined> {
    return flipFactor(async (factor) => {
      const [first, second] = await this.quantities(duel, estimate, factor);
      return first - second;
    });
  }

  private async probe(entry: Entry, { label, vary }: Estimate, factor: number): Promise<Figures> {
    const runs = this.runs.get(entry) ?? new Map<string, Figures>();
    this.runs.set(entry, runs);
    const key = factor === 1 ? '' : `${label} ${factor}`;
    const { rig, process } = this;
    const technology = vary?.(process.technology, factor) ?? process.technology;
    // So few tokens would not repay the wavefront kernel's start.
    const conditions = { ...process, technology, kernel: 'event' } as const;
    const figures =
      runs.get(key) ??
      (await measure(rig, entry.candidate, entry.netlist, conditions, Math.min(PROBE_TOKENS, rig.tokens)));
    runs.set(key, figures);
    return figures;
  }
}
