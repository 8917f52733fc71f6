import { toNetlist } from '../../design/index.ts';
import type { Engine } from '../../engines/engine.ts';
import { generateTable, generateUpdates, type RoutingTable } from '../../routes/index.ts';
import { InputError } from '../../support/diagnostic.ts';
import { range } from '../../support/lists.ts';
import { type ParameterValues, resolveParameters } from '../../support/parameters.ts';
import { LookupJob } from '../job.ts';
import {
  demandClean,
  demandRight,
  demandRightEverywhere,
  demandRightModel,
  GATED,
  Nonconformance,
  SLOW_ENDS,
} from './demands.ts';
import { awkwardTables, edgeAddresses, randomTable } from './tables.ts';

export interface ConformanceOptions {
  parameters?: Partial<ParameterValues>;
  /** Addresses in each gate-level run; 40 by default. */
  lookups?: number;
  /** Each seed draws more tables and delays; [1] by default. */
  seeds?: readonly number[];
  /** Whether to try the clocked circuit with clock gates too; true by default. */
  clockGating?: boolean;
}

export interface ConformanceCase {
  name: string;
  /** Rejects with an error that says what went wrong. */
  run(): Promise<void>;
}

export interface ConformanceOutcome {
  name: string;
  /** Absent for a case that passed. */
  failure?: string;
}

/**
 * What every engine must pass, as cases for any test runner: awkward and random tables in the model and in both styles,
 * hostile delays, `check`, and IPv6 and updates where the engine takes them. The oracle gives the answers.
 *
 * @example
 * for (const { name, run } of conformanceCases(await loadEngine('my-trie.ts'))) test(name, run);
 */
export function conformanceCases(engine: Engine, options: ConformanceOptions = {}): ConformanceCase[] {
  const { lookups = 40, seeds = [1], clockGating = true } = options;
  const parameters = resolveParameters(engine.name, engine.parameters, options.parameters);
  const cases: ConformanceCase[] = [];
  const add = (name: string, run: () => void | Promise<void>) => cases.push({ name, run: async () => run() });
  const jobOf = (table: RoutingTable, count = lookups) =>
    new LookupJob(table, edgeAddresses(table, count), { engine, parameters });
  const everywhere = (job: LookupJob, drawn: readonly number[]) => demandRightEverywhere(job, drawn, clockGating);

  for (const [kind, table] of Object.entries(awkwardTables())) {
    add(`awkward table: ${kind}`, () => everywhere(jobOf(table), seeds));
  }
  for (const seed of seeds) {
    add(`random table ${seed}`, async () => {
      const job = jobOf(randomTable(seed, 40));
      await everywhere(job, [2 * seed, 2 * seed + 1]);
      await demandRight(job, { style: 'sync', backPressure: true }, SLOW_ENDS);
      if (clockGating) await demandRight(job, { ...GATED, backPressure: true }, SLOW_ENDS);
    });
  }
  const forms = {
    NCL: { style: 'ncl' },
    clocked: { style: 'sync' },
    ...(clockGating && { 'clock-gated': GATED }),
  } as const;
  for (const [form, style] of Object.entries(forms)) {
    add(`nclsim check finds nothing: ${form}`, () => {
      const job = jobOf(randomTable(1, 12));
      demandClean(job, toNetlist(job.design, style));
    });
  }
  add('the model on many random tables', () => {
    for (const i of range(20 * seeds.length)) demandRightModel(jobOf(randomTable(i + 1, 3 * ((i + 1) % 50)), 300));
  });
  if (engine.maxWidth >= 128) {
    add('IPv6', async () => {
      await everywhere(jobOf(randomTable(5, 12, 128), 10), [1]);
      demandRightModel(jobOf(generateTable({ prefixes: 300, width: 128 }), 600));
    });
  }
  if (engine.takesUpdates) {
    const updating = (seed: number, count: number, addressCount: number) => {
      const table = randomTable(seed, 25);
      const updates = generateUpdates(table, { count, seed });
      const touched = edgeAddresses({ ...table, routes: updates }, addressCount);
      return new LookupJob(table, [...touched, ...touched], { engine, parameters, updates });
    };
    for (const seed of seeds)
      add(`updates between lookups, seed ${seed}`, () => everywhere(updating(seed, 12, 20), [seed]));
    add('the model under many updates', () => {
      for (const i of range(5 * seeds.length)) demandRightModel(updating(i + 1, 100, 300));
    });
  }
  return cases;
}

/**
 * Runs all of an engine's `conformanceCases`, and tells how each went.
 *
 * @example
 * const failed = (await checkConformance(engine)).filter(({ failure }) => failure);
 */
export async function checkConformance(
  engine: Engine,
  options: ConformanceOptions = {},
): Promise<ConformanceOutcome[]> {
  const outcomes: ConformanceOutcome[] = [];
  for (const { name, run } of conformanceCases(engine, options)) {
    try {
      await run();
      outcomes.push({ name });
    } catch (error) {
      if (!(error instanceof Nonconformance || error instanceof InputError)) throw error;
      outcomes.push({ name, failure: error.message });
    }
  }
  return outcomes;
}
