import { availableParallelism } from 'node:os';
import { type KernelsUsed, kernelsUsed } from '../sim/feed/kernels-used.ts';
import type { FeedResult, SimulationOptions } from '../sim/index.ts';
import { InputError, type Warn } from '../support/diagnostic.ts';
import { type Group, summarizeRuns } from './groups.ts';
import { runLocally } from './local.ts';
import { type Plan, planSweep, pointsOf, type SweepOptions } from './plan.ts';
import type { RunResult } from './runner.ts';
import { runOnSlurm, type SlurmOptions } from './slurm/index.ts';
import { checkSource } from './source.ts';
import { SweepStore } from './store.ts';

export type { SweepOptions };

/** How the runs are carried out. None of this changes a result. */
export interface Execution {
  /** Threads on this machine; one for each core by default. */
  workers?: number;
  /** As for `simulate`. */
  kernel?: SimulationOptions['kernel'];
  /** Run only share `index` of `count`, counting from 1. */
  shard?: { index: number; count: number };
  /** Submit the runs to Slurm. */
  slurm?: SlurmOptions;
  /** Ends the sweep early. What is stored stays. */
  signal?: AbortSignal;
  onProgress?: (done: number, total: number) => void;
  warn?: Warn;
}

export interface SweepResult {
  plan: Plan;
  /** The runs that are stored, in the plan's order. Fewer than `planned` after a shard or an interruption. */
  runs: RunResult[];
  planned: number;
  /** How many were stored already when this call began. */
  reused: number;
  groups: Group[];
  /** Of the gate-level runs that this call made on this machine. */
  kernel?: KernelsUsed;
}

/** One design has one signed-off period, unless some of its runs were stored by a release that timed it otherwise. */
function warnOfMixedClocks(runs: readonly RunResult[], warn: Execution['warn']): void {
  const clocked = runs.filter(({ signedOffPs }) => signedOffPs !== undefined);
  const periods = new Map(clocked.map(({ parameters, signedOffPs }) => [JSON.stringify(parameters), signedOffPs]));
  if (clocked.every(({ parameters, signedOffPs }) => periods.get(JSON.stringify(parameters)) === signedOffPs)) return;
  const message = 'some of the stored clocked runs come from a release that gave the circuit another period';
  warn?.({ severity: 'warning', message, remedy: 'sweep again into a new folder' });
}

async function carryOut(store: SweepStore, execution: Execution): Promise<SweepResult> {
  const {
    workers = availableParallelism(),
    shard = { index: 1, count: 1 },
    slurm,
    signal,
    onProgress,
    warn,
  } = execution;
  const { plan } = store;
  const points = pointsOf(plan.axes);
  const isStored = points.map((point) => store.find(point) !== undefined);
  const mine = points.filter((_, i) => !isStored[i] && i % shard.count === shard.index - 1);
  if (plan.setup.source) checkSource(plan.setup.source, isStored.includes(false) ? undefined : (warn ?? (() => {})));
  const kernels: FeedResult['kernel'][] = [];
  const onRun = (kernel: FeedResult['kernel']) => {
    kernels.push(kernel);
    onProgress?.(kernels.length, mine.length);
  };
  try {
    if (slurm)
      await runOnSlurm(
        store,
        points,
        { ...slurm, kernel: execution.kernel },
        {
          signal,
          warn,
          onPoll: (left) => onProgress?.(mine.length - left, mine.length),
        },
      );
    else await runLocally(store, mine, { workers, signal, onRun, kernel: execution.kernel });
  } catch (error) {
    if (!signal?.aborted) throw error;
  }
  const runs = points.flatMap((point) => store.find(point) ?? []);
  warnOfMixedClocks(runs, warn);
  const reused = isStored.filter(Boolean).length;
  return {
    plan,
    runs,
    planned: points.length,
    reused,
    groups: summarizeRuns(runs, plan.axes.periodPs),
    kernel: kernelsUsed(kernels),
  };
}

function checkExecution({ workers = 1, shard, slurm }: Execution): void {
  if (!(Number.isInteger(workers) && workers >= 1)) throw new InputError(`cannot sweep on ${workers} workers`);
  if (shard && slurm) throw new InputError('cannot run one shard on Slurm because its job array is made of shards');
  if (shard && !(Number.isInteger(shard.index) && shard.index >= 1 && shard.index <= shard.count)) {
    throw new InputError(`cannot run shard ${shard.index} of ${shard.count}`, { remedy: 'shards count from 1' });
  }
}

/** Runs a circuit, an engine, a module or HDL files over seeds, corners, styles and parameters. Runs that `folder` holds are not repeated. */
export async function sweep(options: SweepOptions, folder: string, execution: Execution = {}): Promise<SweepResult> {
  checkExecution(execution);
  return carryOut(SweepStore.create(folder, await planSweep(options)), execution);
}

/** Goes on with the sweep in a folder, which holds all that it needs but a user's own files. */
export async function resumeSweep(folder: string, execution: Execution = {}): Promise<SweepResult> {
  checkExecution(execution);
  return carryOut(SweepStore.open(folder), execution);
}
