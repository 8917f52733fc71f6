import { open } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InputError, type Warn } from '../../support/diagnostic.ts';
import { errorCode, fileError } from '../../support/files.ts';
import { createDecoder, type IdKey, keyOf, UNKNOWN } from './decoder.ts';
import { type Header, MAX_VARIABLE_BITS, parseHeader, type Variable } from './header.ts';

const MAX_HEADER_BYTES = 400 * 2 ** 20;
export const MAX_LINE_BYTES = 2 ** 24;

async function* bytesOf(path: string): AsyncGenerator<Buffer> {
  const file = await open(path);
  const source = file.createReadStream();
  try {
    const chunks = source[Symbol.asyncIterator]();
    const first: IteratorResult<Buffer> = await chunks.next();
    if (first.done) return;
    const all = async function* () {
      yield first.value;
      yield* chunks;
    };
    const zipped = first.value[0] === 0x1f && first.value[1] === 0x8b;
    yield* zipped ? pipeline(all, createGunzip({ chunkSize: 2 ** 16 }), () => {}) : all();
  } finally {
    source.destroy();
  }
}

/** The text of a file, plain or gzipped, in pieces. Each ends with a newline, but for what follows the last one. */
async function* piecesOf(path: string): AsyncGenerator<string, void> {
  let rest = '';
  try {
    for await (const bytes of bytesOf(path)) {
      const text = bytes.toString('latin1');
      const end = Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r', text.length - 2)) + 1;
      if (end > 0) yield (rest + text.slice(0, end)).replace(/\r\n?/g, '\n');
      rest = end > 0 ? text.slice(end) : rest + text;
      if (rest.length > MAX_LINE_BYTES) throw notVcd(path, 'it has a line longer than the limit of 16 MiB');
    }
  } catch (error) {
    throw errorCode(error)?.startsWith('Z_')
      ? notVcd(path, 'its gzip data is damaged')
      : fileError('read', path, error);
  }
  if (rest !== '') yield rest.replace('\r', '\n');
}

const notVcd = (path: string, cause: string, remedy?: string) =>
  new InputError(`cannot read ${path} as a VCD trace because ${cause}`, { remedy });

function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** Every line that is not a plain change of a scalar or of a vector of 0s and 1s. */
const UNUSUAL_LINE = new RegExp(`^(?!(?:[01xz]|b[01]{1,${MAX_VARIABLE_BITS}} )[!-~]{1,64}$).+`, 'gm');
const ANY_LINE = /.+/g;
const COMMENT = /(?<!\S)\$comment\s.*?(?:(?<=\s)\$end(?!\S)|$(?![\s\S]))/gs;
/** VHDL's weak levels count as 0 and 1, and its other states as unknown. */
const fourState = (digits: string) => digits.toLowerCase().replace(/[^01xz]/g, (c) => ({ l: '0', h: '1' })[c] ?? 'x');

/** A VCD file, read one moment at a time in bounded memory. */
export class TraceReader {
  /** The level of each bit now: 0, 1, or 2 and 3 for x and z. */
  readonly levels: Uint8Array;
  /** The levels before the last step. */
  readonly before: Uint8Array;
  /** The time of the last step, and the last time that has been read, in the file's units. */
  time = 0;
  endTime = 0;
  /** The bits that the last step changed. One that went there and back within it is listed too. */
  readonly changed: number[] = [];
  /** Changes between 0 and 1 so far. */
  transitions = 0;

  private readonly variables: Map<IdKey, Variable>;
  private decode: (text: string) => void = () => {};
  /** Decoded and not yet stepped through: for each change its time, and `4 * bit + level`. */
  private times: number[] = [];
  private changes: number[] = [];
  private next = 0;
  private finished = false;
  /** The levels at the end of what has been decoded. */
  private readonly decoded: Uint8Array;
  /** vcd-stream counts time in 32 bits, so it is given indexes into this list. */
  private stamps: number[] = [];
  private text = '';
  private inComment = false;
  /** A value whose identifier is still to come, and whether one has ever had to wait for the next line. */
  private value: string | undefined;
  private breaksChanges = false;

  private constructor(
    readonly path: string,
    readonly header: Header,
    private readonly pieces: AsyncGenerator<string, void>,
    private line: number,
    private readonly warn?: Warn,
  ) {
    this.levels = new Uint8Array(header.bitCount).fill(UNKNOWN);
    this.variables = new Map([...header.variables].map(([id, variable]) => [keyOf(Buffer.from(id)), variable]));
    this.before = this.levels.slice();
    this.decoded = this.levels.slice();
  }

  static async open(path: string, warn?: Warn): Promise<TraceReader> {
    const pieces = piecesOf(path);
    try {
      const [head, body] = await readHead(path, pieces);
      const header = parseHeader(Buffer.from(head.replace(/\$enddefinitions\s+\$end$/, ''), 'latin1').toString(), path);
      const reader = new TraceReader(path, header, pieces, countLines(head) + 1, warn);
      reader.decode = await createDecoder((id, stamp, levelOf) => reader.record(id, stamp, levelOf));
      reader.take(body);
      return reader;
    } catch (error) {
      await pieces.return();
      throw error;
    }
  }

  /** The length of the file's unit of time. A file that gives none counts in seconds, as in Verilog. */
  get unitFs(): number {
    return this.header.unitFs ?? 1e15;
  }

  /** Whether `nextTime` and `step` can be used. If not, await `fill` first. */
  get ready(): boolean {
    return this.finished || this.nextTime < this.endTime;
  }

  /** When something changes next; infinite at the end. */
  get nextTime(): number {
    return this.next < this.times.length ? this.times[this.next] : Number.POSITIVE_INFINITY;
  }

  async fill(): Promise<void> {
    this.times = this.times.slice(this.next);
    this.changes = this.changes.slice(this.next);
    this.next = 0;
    while (!this.ready) {
      const piece = await this.pieces.next();
      if (piece.done) this.finished = true;
      else this.take(piece.value);
    }
    if (this.finished && this.value !== undefined) {
      throw new InputError('cannot read the trace because its last value has no identifier after it', {
        place: { file: this.path },
      });
    }
  }

  /** Makes all the changes of the next moment. */
  step(): void {
    const { times, changes, levels, changed } = this;
    this.time = this.nextTime;
    for (const bit of changed) this.before[bit] = levels[bit];
    changed.length = 0;
    for (; this.next < times.length && times[this.next] === this.time; this.next++) {
      const bit = changes[this.next] >>> 2;
      const level = changes[this.next] & 3;
      if (levels[bit] + level === 1) this.transitions++;
      levels[bit] = level;
      changed.push(bit);
    }
  }

  async close(): Promise<void> {
    await this.pieces.return();
  }

  private record(id: IdKey, stamp: number, levelOf: (bit: number) => number): void {
    const variable = this.variables.get(id);
    if (!variable) throw this.undeclared();
    for (let i = 0; i < variable.width; i++) {
      const bit = variable.firstBit + i;
      const level = levelOf(i);
      if (this.decoded[bit] === level) continue;
      this.decoded[bit] = level;
      this.times.push(this.stamps[stamp]);
      this.changes.push(4 * bit + level);
    }
  }

  private take(whole: string): void {
    const piece = whole.endsWith('\n') || /\$end\s*$|^\s*$/.test(whole.slice(-100)) ? whole : this.withoutCutEnd(whole);
    this.text = this.withoutComments(piece);
    const { endTime, breaksChanges } = this;
    let plain = this.plainText(breaksChanges ? ANY_LINE : UNUSUAL_LINE);
    if (this.breaksChanges !== breaksChanges) {
      // An identifier on a line of its own may look like a change, so from now on no line can be taken as it stands.
      [this.endTime, this.value] = [endTime, undefined];
      plain = this.plainText(ANY_LINE);
    }
    this.decode(`#0\n${plain}\n`);
    this.line += countLines(piece);
  }

  private plainText(lines: RegExp): string {
    this.stamps = [this.endTime];
    const isOutdated = () => lines === UNUSUAL_LINE && this.breaksChanges;
    return this.text.replace(lines, (line, at) => (isOutdated() ? '' : this.rewrite(line, at)));
  }

  /** A last line with no newline, less its last change if that may be cut short. */
  private withoutCutEnd(line: string): string {
    const lastChange =
      /(?<!\S)(?:(?:b[01xz]+|[01xz]) +)?\S+\s*$/i.exec(line.slice(-2 * MAX_VARIABLE_BITS))?.[0] ?? line;
    if (this.value !== undefined || !this.dropsLastLine(lastChange)) return line;
    const rest = line.slice(0, -lastChange.length);
    return /^\s*[rs]\S*\s*$/i.test(rest) ? '' : rest;
  }

  /** Says whether a last line with no newline is to be left out: a simulator that was killed may have cut it short. */
  private dropsLastLine(line: string): boolean {
    const id = /^(?:[01xz] *|b[01xz]+ +)(\S+)$/i.exec(line.trim())?.[1];
    const ids = [...this.header.variables.keys()];
    const whole = id
      ? this.header.variables.has(id) && !ids.some((other) => other !== id && other.startsWith(id))
      : /^#\d+$/.test(line) && Number(line.slice(1)) >= this.endTime;
    if (!whole) {
      const place = { file: this.path, line: this.line, text: line };
      this.warn?.({ severity: 'warning', message: 'leaving out the last line because it may be cut short', place });
    }
    return !whole;
  }

  private withoutComments(piece: string): string {
    const text = this.inComment ? `$comment ${piece}` : piece;
    if (!text.includes('$comment')) return text;
    return text.replace(COMMENT, (comment) => {
      this.inComment = !comment.endsWith('$end');
      return comment.replace(/[^\n]/g, '');
    });
  }

  /** Puts a line into the plain forms that vcd-stream reads rightly. It would skip the values under `$dumpon`, for one. */
  private rewrite(line: string, at: number): string {
    if (this.value === undefined && /^#\d+$/.test(line)) return this.stamp(line, at);
    // GHDL writes the bare identifier of a variable that has no width.
    if (this.value === undefined && this.header.variables.get(line.trim())?.width === 0) return '';
    const words = line.split(/\s+/).filter((word) => word !== '');
    const rewritten = words.map((word) => this.rewriteWord(word, at)).join('\n');
    this.breaksChanges ||= this.value !== undefined;
    return rewritten;
  }

  private rewriteWord(word: string, at: number): string {
    const { value } = this;
    if (value !== undefined) {
      this.value = undefined;
      return this.change(value, word, at);
    }
    if (/^#\d+(\.\d*)?(e\+?\d+)?$/.test(word)) return this.stamp(word, at);
    if (/^\$(dump(vars|all|on|off)|end)$/.test(word)) return '';
    if (/^[01xzuwlh-]./i.test(word)) return this.change(`b${word[0]}`, word.slice(1), at);
    // PyMTL3 writes vectors as Python does, after 0b. Migen and others put a blank after a scalar.
    this.value = word.replace(/^b0b|^(?=[01xzuwlh-]$)/i, 'b');
    if (!/^(b[01xzuwlh-]*$|[rs])/i.test(this.value))
      throw this.fault('this is neither a time nor a change of value', at);
    return '';
  }

  private change(value: string, id: string, at: number): string {
    const variable = this.header.variables.get(id);
    if (!variable) throw this.fault(`no $var declares the identifier ${id}`, at);
    if (variable.width === 0 || /^[rs]/i.test(value)) return '';
    if (value.length === 1) throw this.fault('a vector has no value', at);
    const digits = fourState(value.slice(1).slice(-variable.width));
    return `b${digits.padStart(variable.width, digits[0] === '1' ? '0' : digits[0])} ${id}`;
  }

  private stamp(word: string, at: number): string {
    const time = Number(word.slice(1));
    if (time < this.endTime) throw this.fault(`time goes back from ${this.endTime}`, at);
    if (time > Number.MAX_SAFE_INTEGER) throw this.fault('this time is past the limit of 2^53 units', at);
    this.endTime = time;
    return `#${this.stamps.push(time) - 1}`;
  }

  private undeclared(): InputError {
    const changes = [...this.text.matchAll(/^(?:b[01]+ |[01xz])(\S+)$/gm)];
    const change = changes.find(([, id]) => !this.header.variables.has(id));
    return this.fault(`no $var declares the identifier ${change?.[1]}`, change?.index ?? 0);
  }

  private fault(cause: string, at: number): InputError {
    const line = this.line + countLines(this.text.slice(0, at));
    const text = Buffer.from(this.text.slice(at, at + 200).split('\n')[0], 'latin1').toString();
    return new InputError(`cannot read the trace because ${cause}`, { place: { file: this.path, line, text } });
  }
}

/** How other kinds of file start, what they are, and the remedy. */
const OTHER_FORMATS: readonly (readonly [string, string, string])[] = [
  ['\xff\xfe', 'UTF-16', 'save it as UTF-8'],
  ['\xfe\xff', 'UTF-16', 'save it as UTF-8'],
  ['\0\0\0\0\0\0\0\x01I', 'FST', "convert it with GTKWave's fst2vcd"],
  ['\xfe\0\0\0', 'FST', "convert it with GTKWave's fst2vcd"],
  ['GHDLwave', "GHDL's GHW", 'run GHDL with --vcd=FILE'],
  ['\x01\x38', 'LXT', 'have the simulator write VCD'],
  ['\x13\x80', 'LXT2', "convert it with GTKWave's lxt2vcd"],
  ['VZ\0', 'VZT', "convert it with GTKWave's vzt2vcd"],
  ['BZh', 'compressed with bzip2', 'unpack it with bunzip2'],
  ['\xfd7zXZ', 'compressed with xz', 'unpack it with unxz'],
  ['\x28\xb5\x2f\xfd', 'compressed with Zstandard', 'unpack it with unzstd'],
  ['PK\x03\x04', 'a zip archive', 'unpack it'],
];

function checkStart(path: string, text: string): void {
  const [, what, remedy] = OTHER_FORMATS.find(([start]) => text.startsWith(start)) ?? [];
  if (what) throw notVcd(path, `it is ${what}`, remedy);
  if (/^(\xef\xbb\xbf)?\s*(\$|$)/.test(text)) return;
  throw notVcd(path, 'it does not start with a declaration', 'give plain or gzipped VCD');
}

/** The declarations, and what has been read beyond them. Migen ends them with no `$enddefinitions`. */
async function readHead(path: string, pieces: AsyncGenerator<string, void>): Promise<[string, string]> {
  const end = /\$enddefinitions\s+\$end|\$end(?=\s+(?:\$dumpvars\s|#\d))/;
  let [head, last] = ['', ''];
  for (let piece = await pieces.next(); !piece.done; piece = await pieces.next()) {
    if (last === '') checkStart(path, piece.value);
    const text = last + piece.value;
    const found = end.exec(text);
    if (found) return [head + text.slice(0, found.index + found[0].length), text.slice(found.index + found[0].length)];
    [head, last] = [head + last, piece.value];
    if (head.length > MAX_HEADER_BYTES) throw notVcd(path, 'its declarations pass the limit of 400 MiB');
  }
  throw notVcd(path, last === '' ? 'it is empty' : 'it ends before $enddefinitions');
}
