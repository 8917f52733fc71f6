import type { OptimizeGoal } from '../design/optimize/goal.ts';
import type { Engine } from '../engines/engine.ts';
import type { Report } from '../report/model.ts';
import type { RoutingTable } from '../routes/index.ts';
import type { SimulationOptions } from '../sim/index.ts';

export interface NamedTable {
  /** What the report calls it: its file's name, or a label that says it is synthetic. */
  name: string;
  table: RoutingTable;
}

/** Everything is optional: a study has defaults of its own, and generates tables when given none. */
export interface StudyOptions extends SimulationOptions {
  tables?: readonly NamedTable[];
  /** What the study `engines` compares; all the built-in ones by default. */
  engines?: readonly Engine[];
  /** Gate the clock of the clocked circuits. */
  clockGating?: boolean;
  /** Whether the studies `engines` and `styles` also try each circuit with its registers placed for throughput. */
  optimize?: OptimizeGoal;
  /** The papers that the study `papers` runs, by the name of their engine. All by default. */
  only?: readonly string[];
  /** Tokens or lookups in each run. */
  tokens?: number;
  /** `done` of `total` steps are over, and `step` names the one that starts. */
  onProgress?: (step: string, done: number, total: number) => void;
  /** Ends the study early, by rejecting with the signal's reason. */
  signal?: AbortSignal;
}

export interface Study {
  readonly name: string;
  readonly about: string;
  readonly takesTables: boolean;
  readonly takesOptimize?: boolean;
  readonly takesOnly?: boolean;
  /** A study is loaded only when it runs. */
  load(): Promise<(options: StudyOptions) => Promise<Report>>;
}
