// Why a task ended before its runs were done.
import { readFileSync } from 'node:fs';
import { isFile } from '../../support/files.ts';
import type { TaskState } from './client.ts';

export interface Ending {
  /** Follows "as", after the tasks are named. */
  cause: string;
  remedy: string;
  /** Whether the same would happen again to a task that has finished no run. */
  repeats?: boolean;
}

/** By the state that squeue gives, or by what slurmstepd writes to the job's output. */
const ENDINGS: (Ending & { state: string; logged: RegExp })[] = [
  {
    state: 'TIMEOUT',
    logged: /DUE TO TIME LIMIT/,
    cause: 'they reached the time limit',
    remedy: 'raise it, as with --sbatch=--time=4:00:00, or give more --tasks',
    repeats: true,
  },
  {
    state: 'OUT_OF_MEMORY',
    logged: /oom[-_]kill|exceeded.* memory limit/i,
    cause: 'they reached the memory limit',
    remedy: 'raise it, as with --sbatch=--mem=8G',
    repeats: true,
  },
  { state: 'PREEMPTED', logged: /DUE TO PREEMPTION/, cause: 'they were preempted', remedy: 'give more --retries' },
  { state: 'NODE_FAIL', logged: /DUE TO NODE FAILURE/, cause: 'their node failed', remedy: 'give more --retries' },
  { state: 'CANCELLED', logged: /CANCELLED AT/, cause: 'they were cancelled', remedy: 'repeat the command' },
];

const ENDED = new Set([...ENDINGS.map(({ state }) => state), 'COMPLETED', 'FAILED', 'BOOT_FAIL', 'DEADLINE']);

export const hasEnded = ({ state }: TaskState): boolean => ENDED.has(state);

const linesOf = (log: string) => (isFile(log) ? readFileSync(log, 'utf8').split('\n').filter(Boolean) : []);

/** What Slurm or the task's own log says went wrong. Nothing, if the task may have finished its runs. */
export function endingOf(state: string | undefined, logs: { slurm: string; task: string }): Ending | undefined {
  if (state === 'COMPLETED') return undefined;
  const byState = ENDINGS.find((ending) => ending.state === state);
  if (byState) return byState;
  const lines = linesOf(logs.task);
  // A task whose circuit fails has the status 1, and has stored its runs all the same.
  if (lines.some((line) => / are stored\./.test(line))) return undefined;
  const said = linesOf(logs.slurm);
  const byLog = ENDINGS.find(({ logged }) => said.some((line) => logged.test(line)));
  if (byLog) return byLog;
  const error = lines.find((line) => /error|not found|denied/i.test(line));
  if (error) return { cause: 'they failed', remedy: `${logs.task} says: ${error}` };
  if (said.length > 0) return { cause: 'they failed', remedy: `${logs.slurm} says: ${said[0]}` };
  return state === undefined ? undefined : unseen(logs.task);
}

/** For a task that left neither its runs nor a complaint. */
export function unseen(log: string): Ending {
  const remedy = isFile(log)
    ? `see ${log}; the shared folder may be slow to show new files, so repeat the command`
    : `there is no ${log}; the nodes must see this folder, Node.js and nclsim`;
  return { cause: 'they ended early', remedy };
}
