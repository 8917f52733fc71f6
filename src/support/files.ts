import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  mkdirSync,
  openSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from './diagnostic.ts';
import { dismissJanitors, hireJanitor, PARTIAL_PREFIX } from './janitor.ts';
import { didYouMean } from './suggest.ts';

const NO_PERMISSION = ['permission is denied', 'check the permissions of the file and its folder'] as const;
const NOT_A_FOLDER = ['a part of its path is a file, not a folder', 'check the path'] as const;
const CAUSES: Record<string, readonly [cause: string, remedy: string]> = {
  ENOENT: ['there is no such file or folder', 'check the path'],
  EISDIR: ['it is a folder', 'name a file'],
  ENOTDIR: NOT_A_FOLDER,
  EEXIST: NOT_A_FOLDER,
  EACCES: NO_PERMISSION,
  EPERM: NO_PERMISSION,
  EROFS: ['the file system is read-only', 'choose another place'],
  ENOSPC: ['the disk is full', 'free some space or choose another place'],
  EDQUOT: ['the disk quota is used up', 'free some space or choose another place'],
  EFBIG: ['it would pass the limit on file size', 'write less, or choose another place'],
  ENAMETOOLONG: ['its name is too long', 'use a shorter one'],
  ELOOP: ['its symbolic links form a loop', 'check the path'],
};

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}

function suggestFile(path: string): string | undefined {
  try {
    return didYouMean(
      basename(path),
      readdirSync(dirname(path)).filter((name) => name !== basename(path)),
    );
  } catch {
    return undefined;
  }
}

/** An InputError in plain words for a failure of the file system. Any other error comes back as it is. */
export function fileError(verb: 'read' | 'write', path: string, error: unknown): unknown {
  const code = errorCode(error);
  if (code === undefined) return error;
  const [cause, remedy] = CAUSES[code] ?? [`the system reports ${code}`, undefined];
  const near = verb === 'read' && code === 'ENOENT' ? suggestFile(path) : undefined;
  return new InputError(`cannot ${verb} ${path} because ${cause}`, { remedy: near ?? remedy });
}

/** Sleeps a moment when a non-blocking pipe is not ready, and throws any other error on. */
export function waitForPipe(error: unknown): void {
  if (errorCode(error) !== 'EAGAIN') throw error;
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** The open descriptor that a path stands for. Opening it afresh would truncate a file that the shell appends to. */
function descriptorOf(path: string): number | undefined {
  if (path === '-' || path === '/dev/stdout') return 1;
  if (path === '/dev/stderr') return 2;
  const match = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path);
  return match ? Number(match[1]) : undefined;
}

export function isStandardOutput(path: string | undefined): boolean {
  return path !== undefined && descriptorOf(path) === 1;
}

/** Equal for two names of one regular file, through links too. Devices and pipes have none. */
function identity(path: string): string | undefined {
  if (descriptorOf(path) !== undefined) return undefined;
  // `absent/../file` names no file now, but will once the folder is made.
  const full = statOf(path) ? path : resolve(path);
  if (!statOf(full)) return full;
  const stats = statSync(full, { bigint: true });
  return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
}

/** A file is replaced by renaming, so the nearest folder of its path that exists must be writable too. */
function checkWritable(path: string): void {
  const existing = statOf(path);
  if (descriptorOf(path) !== undefined || (existing && !existing.isFile())) return;
  try {
    if (existing) accessSync(path, constants.W_OK);
    let folder = dirname(existing ? realpathSync(path) : resolve(path));
    while (!statOf(folder) && dirname(folder) !== folder) folder = dirname(folder);
    accessSync(`${folder}/.`, constants.W_OK);
  } catch (error) {
    throw fileError('write', path, error);
  }
}

type Paths = readonly (string | undefined)[];

/** Refuses outputs that cannot be written, would overwrite an input, or name one file twice. Call it before long work. */
export function checkOutputs(outputs: Paths, inputs: Paths = []): void {
  const taken = new Map<string | undefined, string>();
  for (const input of inputs) {
    if (input === '-') taken.set(identity('/dev/stdin'), 'that would overwrite the input');
    else if (input && statOf(input)) taken.set(identity(input), `that would overwrite the input ${input}`);
  }
  for (const output of outputs) {
    if (output === undefined) continue;
    if (output === '') throw new InputError('cannot write a file whose name is empty');
    if (output.endsWith('/') || statOf(output)?.isDirectory()) {
      throw new InputError(`cannot write ${output} because it is a folder`, { remedy: 'name a file' });
    }
    const id = identity(output);
    const cause = id && taken.get(id);
    if (cause) throw new InputError(`cannot write ${output} because ${cause}`, { remedy: 'choose another name' });
    taken.set(id, 'another output goes to the same file');
    checkWritable(output);
  }
}

/** Makes a folder and its parents one by one, since Node's recursive mkdir never returns under /proc. */
function makeFolder(path: string): void {
  if (statOf(path)?.isDirectory()) return;
  if (dirname(path) !== path) makeFolder(dirname(path));
  try {
    mkdirSync(path);
  } catch (error) {
    if (!statOf(path)?.isDirectory()) throw error;
  }
}

export interface OutputOptions {
  /** Files that the output must not overwrite. */
  inputs?: Paths;
  /** Permission bits, such as 0o755 for a script. By default a replaced file keeps its own. */
  mode?: number;
}

const BUFFERED_CHARACTERS = 2 ** 16;
const BRIEF_BYTES = 2 ** 20;
const unfinished = new Set<OutputFile>();
const discardUnfinished = () => {
  for (const file of unfinished) file.discard();
};

/**
 * A file written piece by piece under a temporary name, which takes its real name only at `commit`, so that a failed
 * run leaves the previous result alone. Devices, pipes and `-` (standard output) are written directly.
 */
export class OutputFile {
  readonly path: string;
  private descriptor: number | undefined;
  private readonly borrowed: boolean;
  private rename?: { from: string; to: string };
  private pending = '';

  /** `isBrief` says that it is committed at once, so that a signal can hardly find it unfinished. */
  constructor(path: string, { inputs, mode }: OutputOptions = {}, isBrief = false) {
    checkOutputs([path], inputs);
    this.path = path;
    this.descriptor = descriptorOf(path);
    this.borrowed = this.descriptor !== undefined;
    if (this.borrowed) return;
    this.attempt(() => this.open(mode, isBrief));
    if (unfinished.size === 0) process.once('exit', discardUnfinished);
    unfinished.add(this);
  }

  /** Bytes are written before this returns, so the caller may reuse its array. */
  write(data: string | Uint8Array): void {
    if (typeof data === 'string') {
      this.pending += data;
      if (this.pending.length >= BUFFERED_CHARACTERS) this.flush();
    } else {
      this.flush();
      this.attempt(() => this.send(data));
    }
  }

  commit(): void {
    this.flush();
    this.attempt(() => {
      this.close();
      if (this.rename) renameSync(this.rename.from, this.rename.to);
      this.forget();
    });
  }

  /** Drops what was written. It does nothing after `commit`, so it can stand in a `finally`. */
  discard(): void {
    this.close();
    if (this.rename) rmSync(this.rename.from, { force: true });
    this.forget();
  }

  private forget(): void {
    this.rename = undefined;
    unfinished.delete(this);
    if (unfinished.size > 0) return;
    process.off('exit', discardUnfinished);
    dismissJanitors();
  }

  private open(mode: number | undefined, isBrief: boolean): void {
    const existing = statOf(this.path);
    if (existing && !existing.isFile()) {
      this.descriptor = openSync(this.path, 'w');
      return;
    }
    const to = existing ? realpathSync(this.path) : resolve(this.path);
    makeFolder(dirname(to));
    if (!isBrief) hireJanitor(dirname(to));
    const from = join(dirname(to), `${PARTIAL_PREFIX}${Math.random().toString(36).slice(2, 8)}.partial`);
    this.descriptor = openSync(from, 'wx', mode);
    this.rename = { from, to };
    if (existing && mode === undefined) fchmodSync(this.descriptor, existing.mode & 0o777);
  }

  private flush(): void {
    const text = this.pending;
    this.pending = '';
    if (text !== '') this.attempt(() => this.send(Buffer.from(text)));
  }

  private send(bytes: Uint8Array): void {
    for (let sent = 0; this.descriptor !== undefined && sent < bytes.length; ) {
      try {
        sent += writeSync(this.descriptor, bytes, sent);
      } catch (error) {
        // A reader such as `head` has seen all that it wants.
        if (errorCode(error) === 'EPIPE') this.close();
        else waitForPipe(error);
      }
    }
  }

  private close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined && !this.borrowed) closeSync(descriptor);
  }

  private attempt(step: () => void): void {
    try {
      step();
    } catch (error) {
      this.discard();
      throw fileError('write', this.path, error);
    }
  }
}

/** Writes a whole output, given at once or as pieces, with the guarantees of `OutputFile`. */
export function writeOutput(
  path: string,
  content: string | Uint8Array | Iterable<string | Uint8Array>,
  options: OutputOptions = {},
): void {
  const isWhole = typeof content === 'string' || content instanceof Uint8Array;
  const file = new OutputFile(path, options, isWhole && content.length < BRIEF_BYTES);
  try {
    if (isWhole) file.write(content);
    else for (const piece of content) file.write(piece);
    file.commit();
  } finally {
    file.discard();
  }
}

/** False also for a path that cannot be looked at. */
export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
