import { InputError, type Place, type Warn } from '../support/diagnostic.ts';

/** A position in the concatenation of all source files. Syntax carries these, since a number costs no allocation. */
export type Position = number;

/** Bad input at a position. `Sources.guard` turns it into an InputError with a file and a line. */
export class SourceError extends Error {
  constructor(
    readonly at: Position,
    message: string,
    readonly remedy?: string,
  ) {
    super(message);
  }
}

export function fail(at: Position, message: string, remedy?: string): never {
  throw new SourceError(at, message, remedy);
}

/** Something that changes where a constant is needed. */
export class NotConstant extends SourceError {}

/** Valid Verilog that nclsim does not simulate. */
export class Unsupported extends SourceError {}

export function unsupported(
  at: Position,
  what: string,
  remedy = 'docs/reference/verilog.md lists what is supported',
): never {
  throw new Unsupported(at, `cannot simulate ${what}`, remedy);
}

interface SourceFile {
  name: string;
  text: string;
  start: Position;
  lineStarts?: number[];
}

/** The files of one design. */
export class Sources {
  private readonly files: SourceFile[] = [];
  private readonly warned = new Set<string>();
  private end = 0;
  /** The files that the user named, without those that they include. */
  readonly givenNames: string[] = [];

  constructor(private readonly onWarning: Warn = () => {}) {}

  /** Returns the position of the file's first character. */
  add(name: string, text: string): Position {
    const start = this.end;
    this.files.push({ name, text, start });
    this.end += text.length + 1;
    return start;
  }

  get fileNames(): string[] {
    return [...new Set(this.files.map(({ name }) => name))];
  }

  fileAt(at: Position): SourceFile {
    return this.files.findLast(({ start }) => start <= at) ?? this.files[0];
  }

  place(at: Position): Required<Place> {
    const file = this.fileAt(at);
    const offset = at - file.start;
    file.lineStarts ??= lineStartsOf(file.text);
    const index = lastAtOrBelow(file.lineStarts, offset);
    const start = file.lineStarts[index];
    const text = file.text.slice(start, (file.lineStarts[index + 1] ?? file.text.length + 1) - 1);
    const length = /^[`$\\]?[\w$]+/.exec(text.slice(offset - start))?.[0].length ?? 1;
    return { file: file.name, line: index + 1, column: offset - start + 1, length, text };
  }

  /** Warns once for each position and message, however many instances there are. */
  warn(at: Position, message: string, remedy?: string, warn = this.onWarning): void {
    const key = `${at} ${message}`;
    if (this.warned.has(key)) return;
    this.warned.add(key);
    warn({ severity: 'warning', message, place: this.place(at), remedy });
  }

  guard<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (error instanceof SourceError) {
        throw new InputError(error.message, { place: this.place(error.at), remedy: error.remedy });
      }
      if (error instanceof RangeError && error.message.includes('call stack')) {
        throw new InputError('cannot simulate the design because its expressions and calls are nested too deeply');
      }
      throw error;
    }
  }
}

/** A gate's place, worked out only if a message asks for it. */
export class LazyPlace implements Place {
  constructor(
    private readonly sources: Sources,
    private readonly at: Position,
  ) {}

  get file(): string {
    return this.sources.fileAt(this.at).name;
  }
  get line(): number {
    return this.toJSON().line;
  }
  get column(): number {
    return this.toJSON().column;
  }
  get length(): number {
    return this.toJSON().length;
  }
  get text(): string {
    return this.toJSON().text;
  }

  toJSON(): Required<Place> {
    return this.sources.place(this.at);
  }
}

function lineStartsOf(text: string): number[] {
  const starts = [0];
  for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1)) starts.push(end + 1);
  return starts;
}

function lastAtOrBelow(sorted: readonly number[], value: number): number {
  let [low, high] = [0, sorted.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (sorted[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}
