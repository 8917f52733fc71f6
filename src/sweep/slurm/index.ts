import { readdirSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import type { SimulationOptions } from '../../sim/index.ts';
import { InputError, type Warn } from '../../support/diagnostic.ts';
import { writeOutput } from '../../support/files.ts';
import type { Point } from '../plan.ts';
import type { SweepStore } from '../store.ts';
import { cancel, checkPrograms, type Job, jobName, literalPath, query, submit, type TaskState } from './client.ts';
import { type Ending, endingOf, hasEnded, unseen } from './endings.ts';

export interface SlurmOptions {
  /** Tasks in the job array; one for each 10 runs by default, up to 100. */
  tasks?: number;
  /** More arguments for sbatch, such as `--partition=short`. */
  sbatch?: readonly string[];
  /** How often tasks that leave runs undone are submitted again; 2 by default. */
  retries?: number;
}

type Kernel = Pick<SimulationOptions, 'kernel'>;

interface Watchers {
  signal?: AbortSignal;
  onPoll: (left: number) => void;
  warn?: Warn;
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
/** By default an NFS client trusts what it knows of a folder for up to 60 s (acdirmax). */
const FILE_DELAY_MS = 65_000;
/** Reasons for which a task stays pending until somebody acts. */
const STUCK = /held|NeverSatisfied|^Partition(Time|Node|Config|Down|Inactive)|PerJob|^Invalid|BadConstraints/i;

/** Task numbers as sbatch takes them, with runs of them shortened to ranges. */
function arrayOf(tasks: readonly number[]): string {
  const starts = tasks.filter((task, i) => tasks[i - 1] !== task - 1);
  const ends = tasks.filter((task, i) => tasks[i + 1] !== task + 1);
  return starts.map((start, i) => (start === ends[i] ? start : `${start}-${ends[i]}`)).join();
}

/** Sees a sweep through one job array after another. Task i is shard i. */
class Campaign {
  private left: { point: Point; task: number }[];
  private readonly folder: string;
  private readonly slurmLog: string;
  /** How the tasks of the last array ended, as far as squeue has shown it. */
  private readonly states = new Map<number | undefined, string>();

  constructor(
    private readonly store: SweepStore,
    points: readonly Point[],
    private readonly options: Required<SlurmOptions> & Kernel,
    private readonly watchers: Watchers,
  ) {
    this.left = points.map((point, i) => ({ point, task: (i % options.tasks) + 1 }));
    this.folder = resolve(store.folder);
    this.slurmLog = join(this.folder, 'logs', 'slurm.log');
  }

  async run(): Promise<void> {
    this.look();
    await this.takeOver();
    for (let attempt = 0; this.left.length > 0; attempt++) {
      this.watchers.signal?.throwIfAborted();
      const before = this.left.length;
      await this.see(this.submit());
      await this.waitForFiles();
      if (this.left.length === 0) return;
      const tasks = this.unfinished();
      const { cause, remedy, repeats } = this.endingOf(tasks[0]) ?? unseen(this.logOf(tasks[0]));
      if (attempt >= this.options.retries || (repeats && this.left.length === before)) {
        const undone = `tasks ${arrayOf(tasks)} left ${this.left.length} runs undone`;
        throw new InputError(`cannot finish the sweep because ${undone}, as ${cause}`, { remedy });
      }
      this.warn(`submitting tasks ${arrayOf(tasks)} again, as ${cause}`);
    }
  }

  /** Follows the array of a command that lost its connection, in place of submitting a second. */
  private async takeOver(): Promise<void> {
    const job = this.store.findJob<Job>();
    if (!job) return;
    const tasks = query(job);
    if (Array.isArray(tasks) && tasks.every(hasEnded)) this.store.forgetJob();
    else if (this.left.length === 0) this.cancel(job);
    else {
      this.warn(`following ${jobName(job)}, which an earlier command submitted`);
      await this.see(job);
      await this.waitForFiles();
    }
  }

  private submit(): Job {
    const { tasks, sbatch, kernel } = this.options;
    const script = join(this.folder, 'logs', 'task.sh');
    writeOutput(script, SCRIPT);
    // What an earlier array logged must not be taken for this one's.
    for (const log of [this.slurmLog, ...this.unfinished().map((task) => this.logOf(task))])
      rmSync(log, { force: true });
    this.states.clear();
    const log = literalPath(this.slurmLog);
    const defaults = ['--job-name=nclsim', `--output=${log}`, `--error=${log}`, '--open-mode=append'];
    const command = [process.execPath, fileURLToPath(new URL('../../../dist/cli/main.js', import.meta.url)), 'sweep'];
    if (kernel === 'event' || kernel === 'wavefront') command.push('--kernel', kernel);
    const flags = [...defaults, ...sbatch, `--array=${arrayOf(this.unfinished())}`];
    return submit(flags, script, [this.folder, String(tasks), ...command]);
  }

  /** Keeps the job on record until it ends. Any error cancels it. */
  private async see(job: Job): Promise<void> {
    try {
      this.store.saveJob(job);
      await this.follow(job);
    } catch (error) {
      this.cancel(job);
      throw error;
    }
    this.store.forgetJob();
  }

  private cancel(job: Job): void {
    if (cancel(job)) this.store.forgetJob();
    else this.warn(`cannot cancel ${jobName(job)}`, 'repeat the command to follow it, or end it with scancel');
  }

  private async follow(job: Job): Promise<void> {
    const reasons = new Set<string>();
    for (let pauseMs = FIRST_POLL_MS, failures = 0; ; ) {
      await setTimeout(pauseMs, undefined, { signal: this.watchers.signal });
      this.look();
      const tasks = query(job);
      failures = Array.isArray(tasks) ? 0 : failures + 1;
      pauseMs = Math.min(LONGEST_POLL_MS, pauseMs * (failures > 0 ? 1.6 : 1.2));
      if (Array.isArray(tasks)) {
        for (const { task, state } of tasks.filter(hasEnded)) this.states.set(task, state);
        if (tasks.every(hasEnded)) return;
        this.warnOfStuck(job, tasks, reasons);
      } else if (failures >= MOST_FAILED_POLLS) {
        throw new InputError(`cannot follow ${jobName(job)} because squeue says: ${tasks.complaint}`, {
          remedy: 'the finished runs are kept; repeat the command when Slurm answers again',
        });
      }
    }
  }

  private warnOfStuck(job: Job, tasks: readonly TaskState[], told: Set<string>): void {
    for (const { reason } of tasks.filter((task) => !hasEnded(task))) {
      if (!STUCK.test(reason) || told.has(reason)) continue;
      told.add(reason);
      this.warn(`${jobName(job)} will not start by itself: Slurm gives the reason ${reason}`, 'Ctrl-C cancels it');
    }
  }

  /** A task that ended without a complaint has written its runs, which a shared folder may be slow to show. */
  private async waitForFiles(): Promise<void> {
    for (let waitedMs = 0, pauseMs = FIRST_POLL_MS; ; waitedMs += pauseMs, pauseMs *= 1.2) {
      this.refresh();
      this.look();
      if (waitedMs >= FILE_DELAY_MS || this.unfinished().every((task) => this.endingOf(task))) return;
      await setTimeout(pauseMs, undefined, { signal: this.watchers.signal });
    }
  }

  /** Listing a folder makes an NFS client ask the server, and so forget which files it found missing. */
  private refresh(): void {
    for (const entry of readdirSync(this.folder, { withFileTypes: true })) {
      if (entry.isDirectory() && ['runs', 'logs'].includes(entry.name)) readdirSync(join(this.folder, entry.name));
    }
  }

  private look(): void {
    this.left = this.left.filter(({ point }) => !this.store.find(point));
    this.watchers.onPoll(this.left.length);
  }

  private unfinished(): number[] {
    return [...new Set(this.left.map(({ task }) => task))].sort((a, b) => a - b);
  }

  private logOf(task: number): string {
    return join(this.folder, 'logs', `task-${task}.log`);
  }

  /** Tasks that were cancelled before they started share one state, without a number. */
  private endingOf(task: number): Ending | undefined {
    const state = this.states.get(task) ?? this.states.get(undefined);
    return endingOf(state, { slurm: this.slurmLog, task: this.logOf(task) });
  }

  private warn(message: string, remedy?: string): void {
    this.watchers.warn?.({ severity: 'warning', message, remedy });
  }
}

/** Runs all of a plan's points as a job array. Ctrl-C or an error cancels the job; after a kill, the next call follows it. */
export async function runOnSlurm(
  store: SweepStore,
  points: readonly Point[],
  { tasks = Math.min(100, Math.ceil(points.length / 10)), sbatch = [], retries = 2, kernel }: SlurmOptions & Kernel,
  watchers: Watchers,
): Promise<void> {
  if (points.some((point) => !store.find(point))) checkPrograms();
  await new Campaign(store, points, { tasks, sbatch, retries, kernel }, watchers).run();
}
