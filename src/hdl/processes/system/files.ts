import { existsSync, lstatSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { InputError } from '../../../support/diagnostic.ts';
import { checkOutputs, OutputFile } from '../../../support/files.ts';
import { decodeText, readBytes } from '../../../support/text.ts';
import { fail, type Position, type Sources } from '../../sources.ts';
import type { BenchOptions } from '../host.ts';
import type { Reader } from './scan.ts';

export interface OpenFile {
  reader?: Reader & { isAtEnd?: boolean };
  write?: (text: string) => void;
  output?: OutputFile;
}

const DESCRIPTOR = 2 ** 31;
const STANDARD_OUTPUT = 1;
const MOST_CHANNELS = 31;
const MOST_FILES = 1024;
const FLUSH_CHARACTERS = 8192;
const DEVICES = new Set(['/dev/null', '/dev/stdout', '/dev/stderr']);

/** The path with every symbolic link followed, as far as it exists. A link that leads nowhere has none. */
function realPath(path: string): string | undefined {
  if (existsSync(path)) return realpathSync(path);
  try {
    if (lstatSync(path).isSymbolicLink()) return undefined;
  } catch {
    // It is not there, so its folder decides.
  }
  const folder = realPath(dirname(path));
  return folder === undefined ? undefined : join(folder, basename(path));
}

/** The files of a bench, kept within the folders that it may use. */
export class Files {
  private readonly folder: string;
  private readonly allowed: string[];
  private readonly inputs: (string | undefined)[];
  /** By descriptor. One with the top bit clear is a set of channels, of which bit 0 is standard output. */
  private readonly open = new Map<number, OpenFile>();
  private printed = '';
  private flushTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly sources: Sources,
    private readonly options: BenchOptions,
  ) {
    this.folder = resolve(options.folder ?? '.');
    const folders = [
      this.folder,
      ...sources.givenNames.map((name) => dirname(name)),
      ...(options.allowedFolders ?? []),
    ];
    this.allowed = folders.flatMap((folder) => realPath(resolve(folder)) ?? []);
    this.inputs = [...sources.fileNames, ...(options.inputs ?? [])];
    const standard = { write: (text: string) => this.print(text) };
    this.open.set(STANDARD_OUTPUT, standard).set(DESCRIPTOR + 1, standard);
    this.open.set(DESCRIPTOR + 2, { write: (text) => process.stderr.write(Buffer.from(text, 'latin1')) });
  }

  print(text: string): void {
    this.printed += text;
    if (this.printed.length > FLUSH_CHARACTERS) this.flush();
    else this.flushTimer ??= setTimeout(() => this.flush()).unref();
  }

  flush(): void {
    const { print = printSafely } = this.options;
    if (this.printed) print(Buffer.from(this.printed, 'latin1'));
    this.printed = '';
    clearTimeout(this.flushTimer);
    this.flushTimer = undefined;
  }

  warn(at: Position, message: string, remedy?: string): void {
    this.flush();
    this.sources.warn(at, message, remedy, this.options.warn);
  }

  /** Refuses a file outside the allowed folders, and an output that is one of the inputs. */
  locate(bytes: string, verb: 'read' | 'write', at: Position): string {
    const name = Buffer.from(bytes, 'latin1').toString();
    if (name === '' || name.includes('\0'))
      fail(at, `cannot ${verb} a file whose name is empty or has a zero byte in it`);
    const path = resolve(this.folder, name);
    if (DEVICES.has(path)) return path;
    const real = realPath(path);
    const isWithin = (folder: string) => {
      const way = real === undefined ? '..' : relative(folder, real);
      return way.split(sep)[0] !== '..' && !isAbsolute(way);
    };
    if (!this.allowed.some(isWithin)) {
      const message = `cannot ${verb} ${name} because it is outside the working directory and the sources' folders`;
      fail(at, message, `allow it with --allow ${dirname(real ?? path)}`);
    }
    const shown = this.options.folder === undefined && name !== '-' ? name : path;
    if (verb === 'write') this.atPlace(at, () => checkOutputs([shown], this.inputs));
    return shown;
  }

  /** The text of a data file, or nothing after a warning. */
  read(name: string, at: Position, isBinary = false): string | undefined {
    const path = this.locate(name, 'read', at);
    return this.orWarn(at, () => {
      const bytes = readBytes(path);
      const hasMark = !isBinary && [0xef, 0xff, 0xfe].includes(bytes[0]) && [0xbb, 0xfe, 0xff].includes(bytes[1]);
      return (hasMark ? Buffer.from(decodeText(bytes, path)) : bytes).toString('latin1');
    });
  }

  /** `$fopen`. Without a mode it opens a channel. It gives 0, after a warning, if the file cannot be opened. `isQuiet` spares that of a missing file. */
  openFile(name: string, mode: string | undefined, at: Position, isQuiet = false): number {
    if (isQuiet && mode === 'r' && !existsSync(this.locate(name, 'read', at))) return 0;
    if (mode !== undefined && !/^[rwa](b?\+?|\+b)$/.test(mode))
      fail(at, `cannot open a file in the mode "${mode}"`, 'give "r", "w" or "a"');
    const candidates = Array.from({ length: mode ? MOST_FILES : MOST_CHANNELS - 1 }, (_, i) =>
      mode ? DESCRIPTOR + 3 + i : 2 << i,
    );
    const descriptor = candidates.find((candidate) => !this.open.has(candidate));
    if (descriptor === undefined)
      fail(at, `cannot keep more than ${candidates.length} files open`, 'close some with $fclose');
    const file = mode?.[0] === 'r' ? this.openToRead(name, mode, at) : this.openToWrite(name, mode?.[0] === 'a', at);
    if (file) this.open.set(descriptor, file);
    return file ? descriptor : 0;
  }

  private openToRead(name: string, mode: string, at: Position): OpenFile | undefined {
    const text = this.read(name, at, mode.includes('b'));
    return text === undefined ? undefined : { reader: { text, offset: 0 } };
  }

  private openToWrite(name: string, appends: boolean, at: Position): OpenFile | undefined {
    const path = this.locate(name, 'write', at);
    if (path === '/dev/stdout') return this.open.get(STANDARD_OUTPUT);
    return this.orWarn(at, () => {
      const earlier = appends && existsSync(path) && !DEVICES.has(path) ? readBytes(path) : undefined;
      const output = new OutputFile(path);
      if (earlier) output.write(earlier);
      return {
        output,
        write: (text: string) => output.write(/[\x80-\xff]/.test(text) ? Buffer.from(text, 'latin1') : text),
      };
    });
  }

  reader(descriptor: number, at: Position): OpenFile['reader'] {
    const file = this.open.get(descriptor);
    if (file && !file.reader)
      fail(at, 'cannot read a file that was opened for writing', 'close it and open it with "r"');
    if (!file) this.warn(at, 'this reads a file that is not open, so its variables keep their values');
    return file?.reader;
  }

  write(descriptor: number, text: string, at: Position): void {
    const files = this.filesOf(descriptor);
    if (files.length === 0) this.warn(at, 'this writes to a file that is not open, so the text is lost');
    for (const [, { write }] of files) {
      if (!write) fail(at, 'cannot write to a file that was opened for reading', 'open it with "w" or "a"');
      write(text);
    }
  }

  close(descriptor: number): void {
    for (const [each, { output }] of this.filesOf(descriptor)) {
      output?.commit();
      if (each !== STANDARD_OUTPUT) this.open.delete(each);
    }
  }

  /** After a failure, the files that are still open keep what they held before the run. */
  closeAll(hasFailed: boolean): void {
    this.flush();
    for (const { output } of this.open.values()) {
      if (hasFailed) output?.discard();
      else output?.commit();
    }
    this.open.clear();
  }

  private filesOf(descriptor: number): [number, OpenFile][] {
    const matches = (each: number) =>
      descriptor >= DESCRIPTOR ? each === descriptor : each < DESCRIPTOR && each & descriptor;
    return [...this.open].filter(([each]) => matches(each));
  }

  private atPlace(at: Position, work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      fail(at, error.diagnostic.message, error.diagnostic.remedy);
    }
  }

  private orWarn<T>(at: Position, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.warn(at, error.diagnostic.message, 'THE BENCH RUNS ON WITHOUT THIS FILE, so do not trust its verdict');
      return undefined;
    }
  }
}

/** A terminal gets text and colours, but no other control sequence. Anything else gets the bytes as they are. */
function printSafely(bytes: Buffer): void {
  const safe = () =>
    bytes.toString().replace(/\p{Cc}(?:\[[\d;]*m)?/gu, (found) => (/^([\t\n\r]|.\[)/.test(found) ? found : '\ufffd'));
  process.stdout.write(process.stdout.isTTY ? safe() : bytes);
}
