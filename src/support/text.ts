import { isAscii, isUtf8 } from 'node:buffer';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { InputError, type Warn } from './diagnostic.ts';
import { errorCode, fileError, waitForPipe } from './files.ts';

/** Just under the longest string that V8 can hold. */
export const MAX_TEXT_BYTES = 500 * 2 ** 20;

export interface ReadOptions {
  maxBytes?: number;
  /** What to advise when the file is larger than that. */
  remedy?: string;
  warn?: Warn;
}

/** What messages call the input at `path`. */
export function inputName(path: string): string {
  return path === '-' ? 'standard input' : path;
}

export function tooLarge(file: string, maxBytes: number, remedy?: string, when = ''): InputError {
  const limit = maxBytes >= 2 ** 20 ? `${Math.round(maxBytes / 2 ** 20)} MiB` : `${maxBytes} bytes`;
  return new InputError(`cannot read ${file} because it is larger than the limit of ${limit}${when}`, {
    remedy: remedy ?? 'split it, or cut it down to the part you need',
  });
}

function readSome(descriptor: number, into: Buffer, offset: number): number {
  for (;;) {
    try {
      return readSync(descriptor, into, offset, into.length - offset, null);
    } catch (error) {
      // Windows reports the end of a pipe as an error.
      if (errorCode(error) === 'EOF') return 0;
      waitForPipe(error);
    }
  }
}

/** Undefined when there is more than `maxBytes`. Pipes have no size to ask for, so the buffer grows. */
function readAll(descriptor: number, maxBytes: number): Buffer | undefined {
  const { size } = fstatSync(descriptor);
  if (size > maxBytes) return undefined;
  let buffer = Buffer.allocUnsafe(Math.max(size + 1, 2 ** 16));
  for (let filled = 0; filled <= maxBytes; ) {
    if (filled === buffer.length) buffer = Buffer.concat([buffer], Math.min(4 * filled, maxBytes + 1));
    const count = readSome(descriptor, buffer, filled);
    if (count === 0) return buffer.subarray(0, filled);
    filled += count;
  }
  return undefined;
}

/** The whole of a file or pipe, or of standard input when `path` is `-`. */
export function readBytes(path: string, { maxBytes = MAX_TEXT_BYTES, remedy }: ReadOptions = {}): Buffer {
  if (path === '') throw new InputError('cannot read a file whose name is empty');
  const standard = path === '-' || path === '/dev/stdin';
  let descriptor: number | undefined;
  try {
    descriptor = standard ? 0 : openSync(path, 'r');
    const bytes = readAll(descriptor, maxBytes);
    if (!bytes) throw tooLarge(inputName(path), maxBytes, remedy);
    return bytes;
  } catch (error) {
    throw fileError('read', inputName(path), error);
  } finally {
    if (descriptor !== undefined && !standard) closeSync(descriptor);
  }
}

const SIGNATURES: readonly [start: string, what: string, remedy: string][] = [
  ['\x1f\x8b', 'compressed with gzip', 'unpack it with gunzip'],
  ['BZh91AY', 'compressed with bzip2', 'unpack it with bunzip2'],
  ['\xfd7zXZ', 'compressed with xz', 'unpack it with unxz'],
  ['\x28\xb5\x2f\xfd', 'compressed with Zstandard', 'unpack it with unzstd'],
  ['PK\x03\x04', 'a zip archive or a workbook', 'unpack it, or save the sheet as CSV'],
  ['\xd0\xcf\x11\xe0', 'an Office document', 'save it as CSV or plain text'],
  ['%PDF-', 'a PDF document', 'give a plain text file'],
];

function refuseKnownBinary(bytes: Buffer, file: string): void {
  const head = bytes.toString('latin1', 0, 8);
  const known = SIGNATURES.find(([start]) => head.startsWith(start));
  if (known) throw new InputError(`cannot read ${file} as text because it is ${known[1]}`, { remedy: known[2] });
}

/** Without a byte-order mark, UTF-16 shows in the zero high byte of each ASCII character. */
function utf16Order(bytes: Buffer): 'le' | 'be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'be';
  const pairs = Math.min(bytes.length >> 1, 512);
  const zeros = [0, 0];
  for (let i = 0; i < 2 * pairs; i++) if (bytes[i] === 0) zeros[i & 1]++;
  if (zeros[1] > pairs / 2 && zeros[0] <= pairs / 50) return 'le';
  return zeros[0] > pairs / 2 && zeros[1] <= pairs / 50 ? 'be' : undefined;
}

function decodeCharacters(bytes: Buffer, file: string, warn?: Warn): string {
  const order = utf16Order(bytes);
  if (order) {
    if (bytes.length % 2 === 1) {
      throw new InputError(`cannot read ${file} because its UTF-16 text stops in the middle of a character`, {
        remedy: 'save or copy it again',
      });
    }
    return (order === 'le' ? bytes : Buffer.from(bytes).swap16()).toString('utf16le');
  }
  if (isAscii(bytes)) return bytes.toString('latin1');
  if (isUtf8(bytes) || bytes.includes(0)) return bytes.toString('utf8');
  warn?.({
    severity: 'warning',
    message: 'reading this file as Windows-1252 because it is not UTF-8',
    place: { file },
    remedy: 'save it as UTF-8 if accented letters come out wrong',
  });
  // In streaming mode, since some versions of Node.js otherwise take a short cut through Latin-1.
  return new TextDecoder('windows-1252').decode(bytes, { stream: true }).replace(/^\xef\xbb\xbf/, '');
}

/** Text in UTF-8, UTF-16 or Windows-1252, without byte-order marks, and with every line ending as `\n`. */
export function decodeText(data: Uint8Array, file: string, warn?: Warn): string {
  const bytes = Buffer.from(data.buffer, data.byteOffset, data.length);
  refuseKnownBinary(bytes, file);
  let text = decodeCharacters(bytes, file, warn);
  if (text.includes('\0')) {
    throw new InputError(`cannot read ${file} as text because it holds binary data`, {
      remedy: 'check that it is the right file, and that it is saved as UTF-8 or UTF-16',
    });
  }
  // Files joined with `cat` have marks in the middle too, and DOS ends a file with Ctrl-Z.
  if (text.includes('\ufeff')) text = text.replaceAll('\ufeff', '');
  if (text.endsWith('\x1a')) text = text.slice(0, -1);
  return text.includes('\r') ? text.replace(/\r(?:\r?\n)?/g, '\n') : text;
}

/** A user's text file, or standard input when `path` is `-`, decoded as by `decodeText`. */
export function readText(path: string, options: ReadOptions = {}): string {
  return decodeText(readBytes(path, options), inputName(path), options.warn);
}

/** Visits the lines of decoded text, numbered from 1, without making an array of them. */
export function forEachLine(text: string, visit: (line: string, number: number) => void): void {
  for (let start = 0, number = 1; start < text.length; number++) {
    const found = text.indexOf('\n', start);
    const end = found < 0 ? text.length : found;
    visit(text.slice(start, end), number);
    start = end + 1;
  }
}
