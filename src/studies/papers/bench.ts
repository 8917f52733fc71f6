import type { Style } from '../../design/index.ts';
import { LookupJob, type LookupResult, type LookupSummary, rigFor, summarizeLookups } from '../../lookup/index.ts';
import type { CompileOptions } from '../../lookup/job.ts';
import { generateTraffic, type RoutingTable, type TrafficKind } from '../../routes/index.ts';
import { type Area, type AsyncFeedOptions, findCorner, ramReadCost } from '../../sim/index.ts';
import { Rig } from '../blocks/rig.ts';
import { StudyFailure } from '../soundness.ts';
import type { NamedTable, StudyOptions } from '../study.ts';
import { type TableWanted, tableLike } from './tables.ts';

const MODEL_LOOKUPS = 5000;

export interface JobOptions extends CompileOptions {
  /** Lookups of the software model. */
  lookups?: number;
  traffic?: TrafficKind;
}

export interface CircuitOptions {
  /** Clocked by default, as the papers' own circuits are. */
  style?: Style;
  level?: 'gate' | 'module' | 'activity';
  /** The study's `tokens` by default. */
  lookups?: number;
  feed?: AsyncFeedOptions;
}

function checked(job: LookupJob, result: LookupResult, area?: Area): LookupSummary {
  const summary = summarizeLookups(job, result, area);
  const fault = summary.findings?.[0]?.message ?? (summary.mismatches > 0 && `${summary.mismatches} answers are wrong`);
  if (fault) throw new StudyFailure(`cannot measure ${summary.engine} because ${fault}`);
  return summary;
}

/** What the papers' sections share: tables, conditions, progress, and runs that throw on a wrong answer or a finding. */
export class Bench {
  /** Conditions, and runs of circuits that are no engines. */
  readonly rig: Rig;

  constructor(
    private readonly options: StudyOptions,
    steps: number,
  ) {
    this.rig = new Rig(options, steps, 'fixed');
  }

  get seed(): number {
    return this.rig.conditions.seed;
  }

  /** Reports progress, and lets an interrupt through. */
  step(name: string): Promise<void> {
    return this.rig.begin(name);
  }

  /** A table of about the paper's size and family. Its `name` fits after "on". */
  table(wanted: TableWanted): NamedTable {
    return tableLike(wanted, this.options.tables ?? [], this.seed);
  }

  /** Compiles the table, and puts lookups and any updates through the software model. */
  job(table: RoutingTable, { lookups = MODEL_LOOKUPS, traffic, ...compile }: JobOptions): LookupJob {
    return new LookupJob(table, generateTraffic(table, { count: lookups, seed: this.seed, kind: traffic }), compile);
  }

  /** What the software model says. */
  model(job: LookupJob): LookupSummary {
    return checked(job, job.runModel());
  }

  /** Runs the first of the job's lookups through its circuit, without compiling again. The job must have no updates. */
  circuit(job: LookupJob, { lookups = this.rig.tokens, ...options }: CircuitOptions = {}): Promise<LookupSummary> {
    const engine = { ...job.engine, compile: () => job.compiled };
    return this.run(new LookupJob(job.table, job.addresses.slice(0, lookups), { engine }), options);
  }

  /** Runs all of the job's lookups and updates through its circuit. */
  async run(job: LookupJob, options: Omit<CircuitOptions, 'lookups'> = {}): Promise<LookupSummary> {
    const { style = 'sync', level, feed } = options;
    const { signal } = this.options;
    const { simulator, area } = await rigFor(job, { ...this.rig.conditions, ...this.rig.styled(style), level });
    if (!simulator) return this.model(job);
    const result = await job.run(simulator, { energySamples: false, ...feed, signal });
    signal?.throwIfAborted();
    return checked(job, result, area);
  }

  /** The energy of one search of a TCAM, without its next-hop RAM. */
  tcamSearchPj(depth: number, keyWidth: number): number {
    const { technology, corner } = this.rig.conditions;
    const shape = { width: 1, depth, keyWidth, nullColumn: true };
    return ramReadCost(technology, findCorner(technology, corner), shape).energyPj;
  }
}

export const millionsPerSecond = ({ lookupsPerSecond = NaN }: LookupSummary): number => lookupsPerSecond / 1e6;

/** The longest latency of a clocked circuit. */
export const latencyCycles = ({ latencyPs, clockPeriodPs = NaN }: LookupSummary): number =>
  (latencyPs?.max ?? NaN) / clockPeriodPs;

/** The lookups that a clocked circuit answers in a cycle. */
export const lookupsPerCycle = ({ lookupsPerSecond = NaN, clockPeriodPs = NaN }: LookupSummary): number =>
  (lookupsPerSecond * clockPeriodPs) / 1e12;
