import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { InputError, type Warn } from '../support/diagnostic.ts';
import { errorCode, writeOutput } from '../support/files.ts';
import { Waveforms } from './waveforms.ts';

export interface NgspiceOptions {
  /** How many runs go at once. All cores by default. */
  jobs?: number;
  /** How long one run may take. */
  timeoutS?: number;
  /** The program to start. */
  ngspice?: string;
  signal?: AbortSignal;
  warn?: Warn;
}

/** One transient analysis, and how to get its result from the waveforms. The result must survive JSON. */
export interface Transient<Result> {
  /** What it is for, to follow "cannot" in a message. */
  readonly purpose: string;
  readonly deck: string;
  /** Where the analysis must get to. A deck without it runs itself, and prints what it finds instead of waveforms. */
  readonly stopPs?: number;
  read(waveforms: Waveforms, log: string): Result;
}

export const DEFAULT_TIMEOUT_S = 600;

/** Tight enough that steps follow charges of a tenth of a femtocoulomb, and may grow long between edges. */
export const SOLVER_OPTIONS = '.option method=gear chgtol=3e-17 abstol=1e-9 vntol=1e-4 num_threads=1';

export const digest = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 20);

const NO_CONVERGENCE = /timestep too small|no convergence|simulation\(s\) aborted/i;

/** The lines in which ngspice says what went wrong. */
function complaintIn(log: string): string {
  const lines = log.split(/[\r\n]+/).map((line) => line.trim().slice(0, 160));
  const first = lines.findIndex((line) => /error|fatal/i.test(line) || NO_CONVERGENCE.test(line));
  return first < 0
    ? ''
    : ` (${lines
        .slice(first, first + 3)
        .join(' ')
        .trim()})`;
}

const RESULT_VERSION = 1;

/** Undefined for a result that is absent, damaged or of another version, which is then measured again. */
function readKept<Result>(path: string): { result: Result } | undefined {
  try {
    const kept = JSON.parse(readFileSync(path, 'utf8')) as { version: number; result: Result };
    return kept.version === RESULT_VERSION ? kept : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Runs decks, a few at a time, in a folder. Each result stays there under a digest of its deck, so that work which
 * was interrupted resumes. A deck that fails stays too.
 */
export class Ngspice {
  runs = 0;
  reused = 0;
  private idle: number;
  private readonly waiting: (() => void)[] = [];
  private readonly running = new Map<string, Promise<unknown>>();
  private readonly ignored = new Set<string>();
  private readonly stopper = new AbortController();
  private readonly signal: AbortSignal;

  constructor(
    readonly folder: string,
    private readonly options: NgspiceOptions = {},
  ) {
    this.idle = options.jobs ?? availableParallelism();
    this.signal = AbortSignal.any([this.stopper.signal, ...(options.signal ? [options.signal] : [])]);
    setMaxListeners(0, this.signal);
  }

  /** Puts text where decks can include it, and returns the line that does so. */
  share(text: string): string {
    const name = `models-${digest(text)}.sp`;
    writeOutput(join(this.folder, name), text);
    return `.include ${name}`;
  }

  async run<Result>(transient: Transient<Result>): Promise<Result> {
    const name = digest(transient.deck);
    const kept = join(this.folder, `${name}.json`);
    const earlier = readKept<Result>(kept);
    if (earlier) {
      this.reused++;
      return earlier.result;
    }
    if (!this.running.has(name)) {
      const work = this.inTurn(async () => {
        const result = transient.read(...(await this.simulate(transient, name)));
        writeOutput(kept, JSON.stringify({ version: RESULT_VERSION, result }));
        rmSync(this.pathOf(transient));
        return result;
      });
      this.running.set(
        name,
        work.finally(() => this.running.delete(name)),
      );
    }
    return (await this.running.get(name)) as Result;
  }

  /** Writes a deck for the user to look into, and returns its path. */
  keep(transient: Transient<unknown>): string {
    writeOutput(this.pathOf(transient), transient.deck);
    return this.pathOf(transient);
  }

  /** Ends the runs that are under way, and starts no more. */
  async stop(): Promise<void> {
    this.stopper.abort();
    await Promise.allSettled(this.running.values());
  }

  private pathOf({ deck }: Transient<unknown>): string {
    return join(this.folder, `${digest(deck)}.sp`);
  }

  private async inTurn<T>(work: () => Promise<T>): Promise<T> {
    if (this.idle > 0) this.idle--;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      this.signal.throwIfAborted();
      return await work();
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.idle++;
    }
  }

  /** ngspice goes on without a model's parameter that it does not know, which may be a misspelt one. */
  private warnOfIgnored(log: string): void {
    for (const [, name] of log.matchAll(/unrecognized parameter \(([^)]*)\)/g)) {
      if (this.ignored.has(name)) continue;
      this.ignored.add(name);
      this.options.warn?.({
        severity: 'warning',
        message: `ngspice does not know the models' parameter ${name}, and ignores it`,
      });
    }
  }

  private async simulate(transient: Transient<unknown>, name: string): Promise<[Waveforms, string]> {
    const { ngspice = 'ngspice', timeoutS = DEFAULT_TIMEOUT_S } = this.options;
    const deck = this.keep(transient);
    const raw = join(this.folder, `${name}.raw`);
    const words = ['-b', ...(transient.stopPs === undefined ? [] : ['-r', `${name}.raw`]), `${name}.sp`];
    const settings = {
      cwd: this.folder,
      env: { ...process.env, OMP_NUM_THREADS: '1', SPICE_ASCIIRAWFILE: '0' },
      timeout: timeoutS * 1000,
      killSignal: 'SIGKILL',
      maxBuffer: 2 ** 26,
      signal: this.signal,
    } as const;
    const { error, log } = await new Promise<{ error: (Error & { killed?: boolean }) | null; log: string }>(
      (resolve) => {
        const child = execFile(ngspice, words, settings, (error, out, err) =>
          resolve({ error, log: `${err}\n${out}` }),
        );
        child.stdin?.end();
      },
    );
    const waveforms = new Waveforms(existsSync(raw) ? readFileSync(raw) : Buffer.alloc(0));
    rmSync(raw, { force: true });
    this.signal.throwIfAborted();
    this.runs++;
    this.warnOfIgnored(log);
    const { stopPs } = transient;
    const isWhole = stopPs === undefined ? !NO_CONVERGENCE.test(log) : waveforms.endPs >= stopPs * (1 - 1e-6);
    if (!error && isWhole) return [waveforms, log];
    const failure = (cause: string, remedy: string) =>
      new InputError(`cannot ${transient.purpose} because ${cause}`, { remedy });
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'EACCES') {
      const remedy =
        'install it with `sudo apt install ngspice` on Debian or Ubuntu, or `brew install ngspice` on macOS';
      throw failure(`${ngspice} is not installed`, remedy);
    }
    const see = `the deck is ${deck}`;
    if (error?.killed) throw failure(`ngspice did not finish in ${timeoutS} s`, `raise --timeout; ${see}`);
    if (NO_CONVERGENCE.test(log)) {
      const remedy = `look for floating nodes and shorted supplies, and check that the supply suits the models; ${see}`;
      throw failure(`ngspice did not converge${complaintIn(log)}`, remedy);
    }
    throw failure(`ngspice failed${complaintIn(log)}`, `${see}; run ngspice on it in that folder to see all it says`);
  }
}
