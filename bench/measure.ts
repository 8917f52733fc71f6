import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** What a topic file exports as `run`. It gets a folder that is removed afterwards. */
export type Topic = (folder: string) => Result[] | Promise<Result[]>;

/** One row of the table. Without a bound it is only reported. */
export interface Result {
  name: string;
  value: number;
  unit: string;
  atLeast?: number;
  atMost?: number;
  /** The figures behind the value. */
  note?: string;
}

/** Thrown by a topic that lacks a program or a file. */
export class Unavailable extends Error {}

export interface Command {
  argv: readonly string[];
  cwd?: string;
  input?: string;
  /** The exit status to expect. */
  status?: number;
}

export interface Measurement {
  wallSeconds: number;
  /** User and system time of all threads. Unlike wall time, it changes little when the machine is shared. */
  cpuSeconds: number;
  peakMb: number;
  stdout: string;
}

export function hasProgram(name: string): boolean {
  return (process.env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, name)));
}

export function needProgram(name: string): string {
  if (!hasProgram(name)) throw new Unavailable(`${name} is not on PATH`);
  return name;
}

export function needShared(path: string): string {
  const full = join(root, '../shared', path);
  if (!existsSync(full)) throw new Unavailable(`../shared/${path} is absent`);
  return full;
}

/** The built command, or the build in the folder that NCLSIM_DIST names. */
export function nclsim(...args: string[]): string[] {
  return [process.execPath, join(process.env.NCLSIM_DIST ?? join(root, 'dist'), 'cli/main.js'), ...args];
}

export function scratchFolder(): string {
  return mkdtempSync(join(tmpdir(), 'nclsim-bench-'));
}

/** Runs a whole process under GNU time, which reports its CPU time and peak memory. */
export function measure({ argv, cwd, input, status = 0 }: Command): Measurement {
  const folder = scratchFolder();
  try {
    const usage = join(folder, 'usage');
    const timed = ['-o', usage, '-f', '%U %S %M', ...argv];
    const start = performance.now();
    const run = spawnSync(needProgram('time'), timed, { cwd, input, encoding: 'utf8', maxBuffer: 2 ** 30 });
    const wallSeconds = (performance.now() - start) / 1000;
    if (run.status !== status) throw new Error(`${argv.join(' ')} ended with status ${run.status}\n${run.stderr}`);
    const [user, system, peakKb] = readFileSync(usage, 'utf8').trim().split(/\s+/).slice(-3).map(Number);
    return { wallSeconds, cpuSeconds: user + system, peakMb: peakKb / 1024, stdout: run.stdout };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Runs the commands in turn, `repeats` times over, so that all meet the same machine. Keeps each one's best run. */
export function sideBySide<Name extends string>(
  commands: Record<Name, Command>,
  repeats = 3,
): Record<Name, Measurement> {
  const best = {} as Record<Name, Measurement>;
  for (let repeat = 0; repeat < repeats; repeat++) {
    for (const name of Object.keys(commands) as Name[]) {
      const run = measure(commands[name]);
      if (repeat === 0 || seconds(run) < seconds(best[name])) best[name] = run;
    }
  }
  return best;
}

/** The time that ratios use: wall time, or CPU time after `--cpu`. */
export function seconds(run: Measurement): number {
  return process.argv.includes('--cpu') ? run.cpuSeconds : run.wallSeconds;
}
