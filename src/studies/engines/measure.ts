import type { Style } from '../../design/index.ts';
import type { OptimizeGoal } from '../../design/optimize/goal.ts';
import { compileTable, type Engine, LookupJob, type LookupSummary, summarizeLookups } from '../../lookup/index.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { generateTraffic, generateUpdates, type RoutingTable, sampleTable } from '../../routes/index.ts';
import { type SimulationOptions, simulate } from '../../sim/index.ts';
import { InputError } from '../../support/diagnostic.ts';
import { type Costs, tryForms } from '../forms.ts';
import { StudyFailure, sound } from '../soundness.ts';
import { type Built, type Circuits, extrapolate, type Figures, SAMPLE_SIZES } from './extrapolate.ts';

const UPDATES = 50;
/** A run that passes this many transitions is repeated with the lookups that it had answered by then. */
const TRANSITION_BUDGET = 600_000_000;
/** Fewer would say more about which lookups came first than about the engine. */
const FEWEST_LOOKUPS = 20;
/** A design with more nodes of logic would take minutes and gigabytes to build in every form. */
const MOST_LOGIC_NODES = 200_000;
const SAMPLE_LOOKUPS = 100;

/** One engine on one table. A part that the engine refuses is absent, and `notes` says why. */
export interface Measurement {
  engine: Engine;
  model?: LookupSummary;
  writesPerUpdate?: number;
  circuits?: Circuits;
  /** How many lookups went through the NCL gates. Absent if the figures are extrapolated. */
  lookups?: number;
  /** For extrapolated figures: the largest error of the same rule over a step that could be built. */
  errorPercent?: number;
  notes: string[];
}

export interface Trial {
  table: RoutingTable;
  addresses: readonly bigint[];
  conditions: SimulationOptions;
  clockGating?: boolean;
  optimize?: OptimizeGoal;
  signal?: AbortSignal;
}

interface Run extends Costs {
  figures: Figures;
  lookups: number;
  periodPs: number;
  matchedShare: number;
}

/** Measures one netlist after another, with fewer lookups from the first that they are too many for. */
function runner(whole: LookupJob, { conditions, signal }: Trial): (netlist: Netlist) => Promise<Run> {
  let job = whole;
  const run = async (netlist: Netlist, budget: number): Promise<Run> => {
    const simulation = simulate(netlist, conditions);
    const isOver = () => simulation.work > budget;
    const result = await job.run(simulation, { signal, isOver, energySamples: false });
    signal?.throwIfAborted();
    const { status, clockPeriodPs: periodPs = Number.NaN } = sound(
      job.engine.name,
      result.feed,
      result.mismatches.length,
    );
    const area = simulation.area();
    const { lookups, lookupsPerSecond = 0, latencyPs, energyPj: parts } = summarizeLookups(job, result, area);
    if (status === 'aborted' && lookups < job.addresses.length) {
      if (lookups < FEWEST_LOOKUPS) throw new InputError('a lookup takes too many steps to simulate in gates');
      const engine = { ...job.engine, compile: () => whole.compiled };
      job = new LookupJob(job.table, job.addresses.slice(0, lookups), { engine });
      return run(netlist, Infinity);
    }
    const energyPj = parts?.total ?? Number.NaN;
    const [megaLookups, latencyNs] = [lookupsPerSecond / 1e6, (latencyPs?.mean ?? Number.NaN) / 1e3];
    return {
      ...{ cyclePs: 1e12 / lookupsPerSecond, energyPj, lookups, periodPs },
      figures: {
        megaLookups,
        latencyNs,
        energyPj,
        areaMm2: area.areaUm2 / 1e6,
        gates: area.gates,
        ramPj: parts?.ram ?? 0,
        ramMm2: area.ramUm2 / 1e6,
      },
      matchedShare: (simulation.timing?.periodPs ?? Number.NaN) / periodPs,
    };
  };
  return (netlist) => run(netlist, TRANSITION_BUDGET);
}

function bestOf(forms: readonly Figures[]): Figures {
  const all = (key: keyof Figures) => forms.map((figures) => figures[key]);
  return {
    megaLookups: Math.max(...all('megaLookups')),
    latencyNs: Math.min(...all('latencyNs')),
    energyPj: Math.min(...all('energyPj')),
    areaMm2: Math.min(...all('areaMm2')),
    gates: Math.min(...all('gates')),
    ramPj: Math.min(...all('ramPj')),
    ramMm2: Math.min(...all('ramMm2')),
  };
}

const withoutMargin = ({ figures, matchedShare }: Run): Figures => ({
  ...figures,
  megaLookups: figures.megaLookups / matchedShare,
  latencyNs: figures.latencyNs * matchedShare,
});

async function build(job: LookupJob, trial: Trial): Promise<{ circuits: Circuits; lookups: number }> {
  const { conditions, clockGating, optimize } = trial;
  const { design } = job;
  const candidate = { label: job.engine.name, design, measure: runner(job, trial) };
  const runsIn = async (style: Style) => {
    const options = { ...conditions, style, optimize, clockGating: style === 'sync' && clockGating };
    return (await tryForms<Run, typeof candidate>([candidate], options)).map(({ figures }) => figures);
  };
  const [ncl, sync] = [await runsIn('ncl'), await runsIn('sync')];
  const circuits = {
    ncl: ncl[0].figures,
    sync: sync[0].figures,
    bestNcl: bestOf(ncl.map(({ figures }) => figures)),
    bestSync: bestOf(sync.map(({ figures }) => figures)),
    bestMatched: bestOf(sync.map(withoutMargin)),
    lookupsPerCycle: sync[0].periodPs / sync[0].cyclePs,
  };
  return { circuits, lookups: ncl[0].lookups };
}

/** Builds the engine for samples of the table, and follows each figure on to the whole. */
async function buildSamples(engine: Engine, trial: Trial) {
  const { seed } = trial.conditions;
  const built: Built[] = [];
  for (const prefixes of SAMPLE_SIZES) {
    const table = sampleTable(trial.table, prefixes, seed);
    const addresses = generateTraffic(table, { count: Math.min(SAMPLE_LOOKUPS, trial.addresses.length), seed });
    built.push({ prefixes, circuits: (await build(new LookupJob(table, addresses, { engine }), trial)).circuits });
  }
  return extrapolate(built, trial.table.routes.length);
}

/** Whether an engine's logic grows so with the table that even to describe it would take long. Two samples tell. */
function isTooLarge(engine: Engine, { table, conditions }: Trial): boolean {
  const sample = sampleTable(table, SAMPLE_SIZES[2], conditions.seed);
  const [fewer, more] = [sampleTable(sample, SAMPLE_SIZES[1]), sample].map(
    (each) => compileTable(each, { engine }).design().logic.nodes.length,
  );
  const exponent = Math.log(more / fewer) / Math.log(SAMPLE_SIZES[2] / SAMPLE_SIZES[1]);
  return more * (table.routes.length / SAMPLE_SIZES[2]) ** exponent > MOST_LOGIC_NODES;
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
  if (model.mismatches > 0)
    throw new StudyFailure(`cannot measure ${engine.name} because its model gives wrong answers`);
  const canSample = trial.table.routes.length > Math.max(...SAMPLE_SIZES);
  const whole = () => (canSample && isTooLarge(engine, trial) ? undefined : build(job, trial));
  const gates =
    (await unlessRefused(whole)) ?? (canSample ? await unlessRefused(() => buildSamples(engine, trial)) : undefined);
  const writes = engine.takesUpdates ? await unlessRefused(() => writesPerUpdate(engine, trial)) : undefined;
  return { engine, model, writesPerUpdate: writes, ...gates, notes: [...notes] };
}
