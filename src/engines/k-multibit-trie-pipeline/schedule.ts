import { range } from '../../support/lists.ts';

export const FOLDS = ['none', 'serial', 'loops', 'mirror'] as const;
export type Fold = (typeof FOLDS)[number];

/** Which physical stage runs each level, and when. A lookup that starts in cycle t is at level l in cycle t + l. */
export interface Schedule {
  readonly stages: number;
  /** The physical stage of each level. Its length is also the schedule's period in cycles. */
  readonly stageOf: readonly number[];
  /** The cycles of a period in which a lookup starts. They keep every stage busy, and never make two lookups meet. */
  readonly starts: readonly number[];
}

/** `reuse` levels for each of `stages` physical stages. Mirroring with a reuse of 4 is double mirroring. */
export function scheduleOf(fold: Fold, stages: number, reuse: number): Schedule {
  const levels = range(stages * (fold === 'none' ? 1 : reuse));
  const every = (gap: number) => range(stages).map((i) => i * gap);
  switch (fold) {
    case 'none':
    case 'loops':
      return { stages, stageOf: levels.map((level) => level % stages), starts: every(1) };
    case 'serial':
      return { stages, stageOf: levels.map((level) => Math.floor(level / reuse)), starts: every(reuse) };
    case 'mirror': {
      const thereAndBack = [...range(stages), ...range(stages).reverse()];
      return { stages, stageOf: levels.map((level) => thereAndBack[level % (2 * stages)]), starts: every(2) };
    }
  }
}

/** The levels that a physical stage runs, in order. */
export function levelsOn({ stageOf }: Schedule, stage: number): number[] {
  return range(stageOf.length).filter((level) => stageOf[level] === stage);
}

/** The level that a physical stage runs in a cycle. */
export function levelAt(schedule: Schedule, stage: number, cycle: number): number {
  const period = schedule.stageOf.length;
  const isDue = (level: number) => schedule.starts.includes((cycle - level + period) % period);
  return levelsOn(schedule, stage).filter(isDue)[0];
}
