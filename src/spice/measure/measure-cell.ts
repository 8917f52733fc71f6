import { type CellTables, measureTables, type Plan } from './arcs.ts';
import type { Behaviour } from './behaviour.ts';
import { type Constraints, measureConstraints } from './constraints.ts';
import type { Lab, Specimen } from './experiment.ts';
import type { Scale } from './grid.ts';
import { type Kind, kindOf } from './kind.ts';
import { type MonteCarlo, measureSpread } from './spread.ts';

/** A cell that is to be measured. */
export interface Subject extends Specimen {
  readonly plan: Plan;
  readonly transistors: number;
  readonly areaUm2: number;
}

/** All that a library says of a cell. */
export interface MeasuredCell extends CellTables, Pick<Subject, 'transistors' | 'areaUm2'> {
  readonly behaviour: Behaviour;
  readonly kind: Kind;
  readonly checks?: Constraints;
  readonly spread?: number;
}

export async function measureCell(
  lab: Lab,
  subject: Subject,
  scale: Scale,
  monteCarlo?: MonteCarlo,
): Promise<MeasuredCell> {
  const { behaviour, plan, transistors, areaUm2 } = subject;
  const kind = kindOf(behaviour);
  const tables = await measureTables(lab, subject, scale, plan);
  const [checks, spread] = await Promise.all([
    'clock' in kind ? measureConstraints(lab, subject, scale, kind) : undefined,
    monteCarlo && measureSpread(lab, subject, scale, monteCarlo),
  ]);
  return { ...tables, behaviour, kind, checks, spread, transistors, areaUm2 };
}
