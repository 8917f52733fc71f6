import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { InputError, type Warn } from '../support/diagnostic.ts';
import { errorCode, writeOutput } from '../support/files.ts';
import type { Point } from './plan.ts';
import type { SweepStore } from './store.ts';

export interface SlurmOptions {
  /** Tasks in the job array; one for each 10 runs by default, up to 100. */
  tasks?: number;
  /** More arguments for sbatch, such as `--partition=short`. */
  sbatch?: readonly string[];
  /** How often tasks that leave runs undone are submitted again; 2 by default. */
  retries?: number;
}

/** The script never changes: paths and names reach it as arguments, so no shell ever parses them. */
const SCRIPT = `#!/bin/sh
folder=$1 tasks=$2
shift 2
exec "$@" --resume "$folder" --workers "\${SLURM_CPUS_PER_TASK:-1}" --shard "$SLURM_ARRAY_TASK_ID/$tasks" \\
  >"$folder/logs/task-$SLURM_ARRAY_TASK_ID.log" 2>&1
`;

const FIRST_POLL_MS = 250;
const LONGEST_POLL_MS = 30_000;
/** A controller may be away for a while, as during a restart. */
const MOST_FAILED_POLLS = 10;

function slurm(program: string, args: readonly string[]) {
  const run = spawnSync(program, args, { encoding: 'utf8' });
  if (errorCode(run.error) === 'ENOENT') {
    throw new InputError(`cannot use Slurm because ${program} is not on PATH`, {
      remedy: 'run this on a login node, or use --shard with another scheduler',
    });
  }
  return run;
}

/** Task numbers as sbatch takes them, with runs of them shortened to ranges. */
function arrayOf(tasks: readonly number[]): string {
  const starts = tasks.filter((task, i) => tasks[i - 1] !== task - 1);
  const ends = tasks.filter((task, i) => tasks[i + 1] !== task + 1);
  return starts.map((start, i) => (start === ends[i] ? start : `${start}-${ends[i]}`)).join();
}

function submit(folder: string, tasks: readonly number[], total: number, more: readonly string[]): string {
  const command = [process.execPath, fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url)), 'sweep'];
  const flags = ['--job-name=nclsim', '--output=/dev/null', ...more, '--parsable', `--array=${arrayOf(tasks)}`];
  const script = join(folder, 'logs', 'task.sh');
  writeOutput(script, SCRIPT);
  const { status, stdout, stderr } = slurm('sbatch', [...flags, script, folder, String(total), ...command]);
  const job = /^\d+/m.exec(stdout)?.[0];
  if (status === 0 && job) return job;
  throw new InputError(`cannot submit the sweep because sbatch says: ${stderr.trim()}`, {
    remedy: 'pass what your cluster needs with --sbatch',
  });
}

async function follow(job: string, onPoll: () => void, signal?: AbortSignal): Promise<void> {
  for (let pauseMs = FIRST_POLL_MS, failures = 0; ; pauseMs = Math.min(LONGEST_POLL_MS, pauseMs * 1.2)) {
    await setTimeout(pauseMs, undefined, { signal });
    onPoll();
    const { status, stdout, stderr } = slurm('squeue', ['--noheader', '--format=%i', `--jobs=${job}`]);
    // Slurm forgets a job some time after its end.
    if (status === 0 ? stdout.trim() === '' : /invalid job id/i.test(stderr)) return;
    failures = status === 0 ? 0 : failures + 1;
    if (failures >= MOST_FAILED_POLLS) {
      throw new InputError(`cannot follow job ${job} because squeue says: ${stderr.trim()}`, {
        remedy: 'the job goes on; repeat the command later to collect its runs',
      });
    }
  }
}

function complaintIn(log: string): string {
  const line = existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n')[0] : '';
  return line ? `${log} says: ${line}` : `nothing is in ${log}; the nodes must see this folder, Node.js and nclsim`;
}

/** Runs all of a plan's points as a job array, in which task i is shard i. Ctrl-C cancels the job. */
export async function runOnSlurm(
  store: SweepStore,
  points: readonly Point[],
  { tasks = Math.min(100, Math.ceil(points.length / 10)), sbatch = [], retries = 2 }: SlurmOptions,
  { signal, onPoll, warn }: { signal?: AbortSignal; onPoll: (left: number) => void; warn?: Warn },
): Promise<void> {
  const folder = resolve(store.folder);
  let left = points.map((point, i) => ({ point, task: (i % tasks) + 1 }));
  const look = () => {
    left = left.filter(({ point }) => !store.find(point));
    onPoll(left.length);
  };
  look();
  for (let attempt = 0; left.length > 0; attempt++) {
    const unfinished = [...new Set(left.map(({ task }) => task))].sort((a, b) => a - b);
    if (attempt > retries) {
      throw new InputError(
        `cannot finish the sweep because tasks ${arrayOf(unfinished)} left ${left.length} runs undone`,
        {
          remedy: complaintIn(join(folder, 'logs', `task-${unfinished[0]}.log`)),
        },
      );
    }
    if (attempt > 0)
      warn?.({ severity: 'warning', message: `submitting tasks ${arrayOf(unfinished)} again, as they ended early` });
    const job = submit(folder, unfinished, tasks, sbatch);
    await follow(job, look, signal).catch((error: unknown) => {
      if (signal?.aborted) slurm('scancel', [job]);
      throw error;
    });
    look();
  }
}
