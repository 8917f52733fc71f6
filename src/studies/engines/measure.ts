import { type Style, toNetlist } from '../../design/index.ts';
import { compileTable, type Engine, LookupJob, type LookupSummary, summarizeLookups } from '../../lookup/index.ts';
import { generateUpdates, type RoutingTable } from '../../routes/index.ts';
import { type SimulationOptions, simulate } from '../../sim/index.ts';
import { InputError } from '../../support/diagnostic.ts';

const UPDATES = 50;
/** A run that passes this many transitions is repeated with the lookups that it had answered by then. */
const TRANSITION_BUDGET = 200_000_000;
const FEWEST_LOOKUPS = 3;

/** One engine on one table. A part that the engine refuses is absent, and `notes` says why. */
export interface Measurement {
  engine: Engine;
  model?: LookupSummary;
  writesPerUpdate?: number;
  ncl?: LookupSummary;
  sync?: LookupSummary;
  notes: string[];
}

export interface Trial {
  table: RoutingTable;
  addresses: readonly bigint[];
  conditions: SimulationOptions;
  clockGating?: boolean;
  signal?: AbortSignal;
}

async function runGates(
  job: LookupJob,
  style: Style,
  { conditions, clockGating, signal }: Trial,
): Promise<LookupSummary> {
  const netlist = toNetlist(job.design, { style, clockGating: style === 'sync' && clockGating });
  const attempt = async (tried: LookupJob, budget: number) => {
    const simulation = simulate(netlist, conditions);
    const spent = new AbortController();
    const onProgress = () => {
      if (signal?.aborted || simulation.kernel.transitions > budget) spent.abort();
    };
    const result = await tried.run(simulation, { signal: spent.signal, onProgress, energySamples: false });
    signal?.throwIfAborted();
    return { summary: summarizeLookups(tried, result, simulation.area()), isWhole: result.feed?.status !== 'aborted' };
  };
  const { summary, isWhole } = await attempt(job, TRANSITION_BUDGET);
  if (isWhole) return summary;
  if (summary.lookups < FEWEST_LOOKUPS) throw new InputError('a lookup takes too many steps to simulate in gates');
  const engine = { ...job.engine, compile: () => job.compiled };
  return (await attempt(new LookupJob(job.table, job.addresses.slice(0, summary.lookups), { engine }), Infinity))
    .summary;
}

function writesPerUpdate(engine: Engine, { table, conditions }: Trial): number {
  const updates = generateUpdates(table, { count: UPDATES, seed: conditions.seed });
  const compiled = compileTable(table, { engine, updates });
  return updates.reduce((sum, update) => sum + (compiled.update?.(update).length ?? 0), 0) / UPDATES;
}

/** Runs an engine with its default parameters: the model, its updates, and its gates in both styles. */
export async function measureEngine(engine: Engine, trial: Trial): Promise<Measurement> {
  const notes = new Set<string>();
  const unlessRefused = async <T>(work: () => T | Promise<T>): Promise<T | undefined> => {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      notes.add(error.diagnostic.message);
      return undefined;
    }
  };
  const job = await unlessRefused(() => new LookupJob(trial.table, trial.addresses, { engine }));
  if (!job) return { engine, notes: [...notes] };
  const model = summarizeLookups(job, job.runModel());
  const ncl = await unlessRefused(() => runGates(job, 'ncl', trial));
  const sync = ncl && (await unlessRefused(() => runGates(job, 'sync', trial)));
  const writes = engine.takesUpdates ? await unlessRefused(() => writesPerUpdate(engine, trial)) : undefined;
  return { engine, model, writesPerUpdate: writes, ncl, sync, notes: [...notes] };
}
