import { type Diagnostic, formatDiagnostic, InputError, type Place, type Warn } from '../../support/diagnostic.ts';
import { decodeText, forEachLine, inputName, MAX_TEXT_BYTES, readBytes, tooLarge } from '../../support/text.ts';
import { DEFAULT_MAX_BYTES, HIGHEST_MAX_BYTES, MAX_LINE_CHARACTERS } from '../limits.ts';
import { unpack } from './compression/unpack.ts';

export interface InputOptions {
  /** Use the whole records of a file that stops short, with a warning, instead of refusing it. */
  allowTruncated?: boolean;
  /** Warn of lines and records that cannot be read and go on, instead of refusing the file. */
  skipBadLines?: boolean;
  /** The limit on size, before and after decompression: 256 MiB by default. */
  maxBytes?: number;
  /** Receives warnings. By default they go to standard error, so that nothing is dropped in silence. */
  warn?: Warn;
}

/** Where warnings go. */
export function warnerOf({ warn }: InputOptions): Warn {
  return warn ?? ((warning) => console.error(formatDiagnostic(warning)));
}

/** The most bytes that a file may have, and what to do about one that has more. */
export function sizeLimit(options: InputOptions): { maxBytes: number; remedy?: string } {
  const maxBytes = Math.min(options.maxBytes ?? DEFAULT_MAX_BYTES, HIGHEST_MAX_BYTES);
  const remedy = maxBytes < HIGHEST_MAX_BYTES ? 'raise the limit with --max-size, or cut the file down' : undefined;
  return { maxBytes, remedy };
}

/** A fault of one line or record. The input adds the place, and may skip it; an error with a place ends the reading. */
function isLocal(error: unknown): error is InputError {
  return error instanceof InputError && error.diagnostic.place === undefined;
}

/** A file once it is unpacked: its bytes or lines, the place that reading has reached, and the warnings so far. */
export class Input {
  readonly file: string;
  /** Emptied once `text` has been asked for, so that a large file is not held twice. */
  bytes: Buffer;
  private readonly options: InputOptions;
  private readonly isHead: boolean;
  private readonly notes = new Map<string, { first: Diagnostic; count: number }>();
  private truncated: boolean;
  private decoded?: string;
  private line?: string;
  private lineNumber = 0;

  /** From a path, from standard input for `-`, or from `content` when it is given, which may be only the file's head. */
  constructor(path: string, options: InputOptions, content?: string | Uint8Array, isHead = false) {
    const { maxBytes, remedy } = sizeLimit(options);
    this.truncated = isHead;
    this.file = inputName(path);
    this.options = options;
    this.isHead = isHead;
    this.bytes = content === undefined ? readBytes(path, { maxBytes, remedy }) : Buffer.from(content);
    // Twice, because a web server may compress a compressed file again.
    for (let layer = 0; layer < 2; layer++) {
      const unpacked = unpack(this.bytes, this.file, maxBytes);
      if (!unpacked) break;
      if (!unpacked.bytes) throw tooLarge(this.file, maxBytes, remedy, ' after decompression');
      if (unpacked.truncated) this.cutShort('its compressed data stops short');
      if (unpacked.hasTail) this.noteOnce('tail', 'ignored what follows the end of the compressed data');
      this.bytes = unpacked.bytes;
    }
  }

  get text(): string {
    if (this.decoded === undefined) {
      if (this.bytes.length > MAX_TEXT_BYTES) throw tooLarge(this.file, MAX_TEXT_BYTES, undefined, ' for text');
      const text = decodeText(this.truncated ? wholeLines(this.bytes) : this.bytes, this.file, this.warn);
      this.decoded = this.truncated ? text.slice(0, text.lastIndexOf('\n') + 1) : text;
      this.bytes = Buffer.alloc(0);
    }
    return this.decoded;
  }

  get place(): Place {
    const { file, line, lineNumber } = this;
    return line === undefined ? { file } : { file, line: lineNumber, text: line };
  }

  readonly warn: Warn = (warning) => warnerOf(this.options)(warning);

  /** An error that ends the reading whatever the options say. */
  refuse(cause: string, remedy?: string): InputError {
    return new InputError(`cannot read this file because ${cause}`, { place: { file: this.file }, remedy });
  }

  /** Refuses a file that stops short, or warns once and returns when that is allowed. */
  cutShort(how: string): void {
    if (!this.options.allowTruncated && !this.isHead) {
      throw this.refuse(`it is truncated: ${how}`, 'download it again, or use its whole part with --allow-truncated');
    }
    const message = `using only the whole part of this file, which is truncated: ${how}`;
    if (!this.truncated) this.warn({ severity: 'warning', message, place: { file: this.file } });
    this.truncated = true;
  }

  /** Warns at the end of reading, once for each `kind`, with the first place and a count of the others. */
  note(kind: string, describe: () => string, remedy?: string): void {
    const known = this.notes.get(kind);
    if (known) known.count++;
    else
      this.notes.set(kind, {
        first: { severity: 'warning', message: describe(), place: this.place, remedy },
        count: 1,
      });
  }

  /** As `note`, for what holds of many lines at once. */
  noteOnce(kind: string, message: string): void {
    if (!this.notes.has(kind)) this.note(kind, () => message);
  }

  sendNotes(): void {
    for (const { first, count } of this.notes.values()) {
      const others = count > 1 ? ` (and ${(count - 1).toLocaleString('en-US')} more like it)` : '';
      this.warn({ ...first, message: first.message + others });
    }
    this.forgetNotes();
  }

  /** Before reading the file over again. */
  forgetNotes(): void {
    this.notes.clear();
  }

  /** Deals with what the reader of one line or record threw. */
  fault(error: unknown, place = this.place): void {
    if (!isLocal(error)) throw error;
    const { message, remedy } = error.diagnostic;
    if (!this.options.skipBadLines) throw new InputError(message, { place, remedy });
    this.note('bad', () => `skipped: ${message}`);
  }

  /** Visits each line that is not blank, and comments apart. Errors that the visitors throw get the line's place. */
  eachLine(visit: (line: string) => void, visitComment?: (line: string) => void): void {
    const { text } = this;
    let consumed = 0;
    forEachLine(text, (line, number) => {
      consumed += line.length + 1;
      this.line = line;
      this.lineNumber = number;
      try {
        if (/^\s*(?:$|"?#|\/\/|[!%](?:\s|$))/.test(line)) return visitComment?.(line.slice(0, MAX_LINE_CHARACTERS));
        if (line.length > MAX_LINE_CHARACTERS) {
          throw new InputError(`cannot read this line because it is longer than ${MAX_LINE_CHARACTERS} characters`);
        }
        visit(line);
      } catch (error) {
        if (consumed > text.length && number > 1) this.faultInLastLine(error);
        else this.fault(error);
      }
    });
    this.line = undefined;
  }

  /** A bad last line with no line ending is what a truncated text file looks like. */
  private faultInLastLine(error: unknown): void {
    if (!isLocal(error)) throw error;
    if (this.options.allowTruncated) this.cutShort('its last line is unfinished');
    else {
      const { message, remedy = 'correct it' } = error.diagnostic;
      this.fault(new InputError(message, { remedy: `${remedy}; if the file is truncated, see --allow-truncated` }));
    }
  }
}

/** Cut after the last line feed, and to an even length if it may be UTF-16, so that no character is split. */
function wholeLines(bytes: Buffer): Buffer {
  if (bytes.includes(0)) return bytes.subarray(0, bytes.length - (bytes.length % 2));
  return bytes.subarray(0, Math.max(bytes.lastIndexOf(10), bytes.lastIndexOf(13)) + 1);
}
