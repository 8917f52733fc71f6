// Slurm's three programs. What they print, and the variables that they obey, are as in Slurm's src/sbatch, src/squeue
// and src/scancel.
import { spawnSync } from 'node:child_process';
import { delimiter, join } from 'node:path';
import { InputError } from '../../support/diagnostic.ts';
import { isFile } from '../../support/files.ts';

/** A job array. Its number means something only on its own cluster. */
export interface Job {
  id: string;
  cluster?: string;
  /** The script that it runs, which tells it from a later job that was given the same number. */
  script: string;
}

/** One task of an array, or several that are still pending. */
export interface TaskState {
  task?: number;
  state: string;
  reason: string;
}

/** A user's defaults that would hide our job from squeue and scancel, or make sbatch wait for its end. */
const FILTERS = /^(SQUEUE_|SCANCEL_|SLURM_CLUSTERS$)/;
const WAITING = /^SBATCH_WAIT$/;
/** With these, sbatch would not tell the job's number, or not until the end. */
const SILENCING_FLAGS = /^(-Q|-W|--quiet|--wait)$/;
const LISTING = ['--noheader', '--format=%i|%T|%r|%o'];

function run(program: string, args: readonly string[], leftOut: RegExp) {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !leftOut.test(name)));
  const { status, stdout, stderr, error } = spawnSync(program, args, { encoding: 'utf8', env, maxBuffer: 2 ** 28 });
  return { worked: status === 0, output: stdout ?? '', complaint: stderr?.trim() || (error?.message ?? 'nothing') };
}

const onCluster = ({ cluster }: Job) => (cluster ? [`--clusters=${cluster}`] : []);

export const jobName = ({ id, cluster }: Job): string => `job ${id}${cluster ? ` on ${cluster}` : ''}`;

/** A job is submitted only if it can be followed and cancelled too. */
export function checkPrograms(): void {
  const folders = (process.env.PATH ?? '').split(delimiter);
  for (const program of ['sbatch', 'squeue', 'scancel']) {
    if (folders.some((folder) => isFile(join(folder, program)))) continue;
    throw new InputError(`cannot use Slurm because ${program} is not on PATH`, {
      remedy: 'run this on a login node, or use --shard with another scheduler',
    });
  }
}

/** A path as `--output` takes it. A backslash anywhere turns the `%` patterns off. */
export function literalPath(path: string): string {
  return path.includes('\\') ? path.replaceAll('\\', '\\\\') : path.replaceAll('%', '%%');
}

/** The controller may have taken a job although its answer never came. */
function findByScript(script: string): Job | undefined {
  const { output } = run('squeue', [...LISTING, '--me'], FILTERS);
  const id = /^\d+/.exec(output.split('\n').find((line) => line.includes(`|${script}`)) ?? '')?.[0];
  return id === undefined ? undefined : { id, script };
}

export function submit(flags: readonly string[], script: string, args: readonly string[]): Job {
  const kept = flags.filter((flag) => !SILENCING_FLAGS.test(flag));
  const { output, complaint } = run('sbatch', [...kept, '--parsable', script, ...args], WAITING);
  // A site's wrapper may print lines of its own.
  const [, id, cluster] = [...output.matchAll(/^(?:Submitted batch job )?(\d+)(?:;(\S+))?\s*$/gm)].at(-1) ?? [];
  const job = id === undefined ? findByScript(script) : { id, cluster, script };
  if (job) return job;
  throw new InputError(`cannot submit the sweep because sbatch says: ${complaint}`, {
    remedy: 'pass what your cluster needs with --sbatch',
  });
}

/** The tasks that Slurm still knows, which it does for some minutes after their end; or why it cannot tell. */
export function query(job: Job): TaskState[] | { complaint: string } {
  const flags = [...LISTING, '--states=all', ...onCluster(job), `--jobs=${job.id}`];
  const { worked, output, complaint } = run('squeue', flags, FILTERS);
  if (!worked) return /invalid job id/i.test(complaint) ? [] : { complaint };
  return output.split('\n').flatMap((line) => {
    const [name, state = '', reason = '', ...rest] = line.trim().split('|');
    const [id, task] = name.split('_');
    const command = rest.join('|');
    const isAnother = command.startsWith('/') && !command.startsWith(job.script.split('\n')[0]);
    return id !== job.id || isAnother ? [] : [{ task: Number(task) || undefined, state, reason }];
  });
}

/** Whether Slurm took the request. */
export function cancel(job: Job): boolean {
  return run('scancel', [...onCluster(job), job.id], FILTERS).worked;
}
