import type { Block } from '../../report/model.ts';
import type { Bench } from './bench.ts';

/** One paper's section of the study. */
export interface Paper {
  /** What `--only` calls it: the name of its engine or circuit. */
  readonly name: string;
  /** The heading of its section: the authors, and what they built. */
  readonly title: string;
  /** How many times `measure` calls `bench.step`. */
  readonly steps: number;
  /** Its claims, which have the paper's `name` as their id, and the tables behind them. */
  measure(bench: Bench): Promise<Block[]>;
}
