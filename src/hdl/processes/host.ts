import type { Warn } from '../../support/diagnostic.ts';
import type { Traced } from '../../traces/write/writer.ts';

export interface BenchOptions {
  /** Without the leading `+`. */
  plusargs?: readonly string[];
  /** Takes what the bench prints. Standard output by default. */
  print?: (bytes: Buffer) => void;
  /** Where relative names of data files start. The working directory by default. */
  folder?: string;
  /** Folders that the bench may use besides `folder` and those of the sources. */
  allowedFolders?: readonly string[];
  /** Files that the bench must not overwrite, besides the sources. */
  inputs?: readonly (string | undefined)[];
  /** False makes `$dumpvars` do nothing. */
  dump?: boolean;
  /** Variables start at 0, and may still be given x and z. */
  startAtZero?: boolean;
  /** Turns of loops while time stands still, after which the run is refused. */
  loopTurns?: number;
  warn?: Warn;
}

export interface BenchOutcome {
  /** The system task that ended the run, if one did. */
  endedBy?: '$finish' | '$stop' | '$fatal';
  /** Calls of `$error` and `$fatal`. */
  errors: number;
  /** The trace that `$dumpvars` wrote. */
  tracePath?: string;
}

export interface RunningBench {
  /** Whether it has ended the run, by a system task or by an error. */
  readonly hasEnded: boolean;
  /** Grows with the effort spent on it. */
  readonly work: number;
  /** Hands over what it has printed so far. */
  flush(): void;
  /** Closes its files. Throws the InputError that ended the run, if there was one. */
  finish(): BenchOutcome;
}

/** The part of a design that is interpreted. */
export interface TestBench {
  /** Whether it has `initial` or `always` blocks, and not only logic that gates could not hold. */
  readonly hasProcesses: boolean;
  /** Call it at time 0, before the simulation runs. The bench stops the kernel when it ends the run. */
  start(simulation: Traced, options?: BenchOptions): RunningBench;
}
