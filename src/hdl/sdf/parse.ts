import { didYouMean } from '../../support/suggest.ts';
import { Scanner } from '../scanner.ts';
import { fail, type Position } from '../sources.ts';
import { DELAY_SELECTIONS, type ParseOptions } from '../verilog/parse/cursor.ts';
import { type Condition, readCondition, unescaped } from './condition.ts';
import { Entries, type PortName, type Subject } from './entries.ts';

export interface Cell {
  type: string;
  /** The names on the way to it, joined by `DIVIDER`. Absent for `*`. */
  instance?: string;
  /** Its entries are those from `first` up to but not including `end`. */
  first: number;
  end: number;
}

/** No name holds this, even an escaped one. */
export const DIVIDER = ' ';

export interface DelayFile {
  design?: string;
  cells: Cell[];
  entries: Entries;
  /** What is valid SDF but has no effect here. */
  leftOut: { at: Position; reason: string }[];
}

const GAP = /\s+|\/\/.*|\/\*[\s\S]*?\*\//y;
const WORD = /[()]|"(?:[^"\\]|\\.)*"|(?:[^\s()"\\/]|\\.|\/(?![/*]))+/y;
const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const LONGEST_PS = 1e12;
const PS_PER_UNIT: Record<string, number> = { s: 1e12, ms: 1e9, us: 1e6, ns: 1e3, ps: 1, fs: 1e-3 };
const HEADER = 'SDFVERSION DESIGN DATE VENDOR PROGRAM VERSION DIVIDER VOLTAGE PROCESS TEMPERATURE TIMESCALE'.split(' ');
const DEFINITIONS = ['IOPATH', 'COND', 'CONDELSE', 'PORT', 'INTERCONNECT', 'DEVICE', 'NETDELAY'];
const PULSE_LIMITS = ['PATHPULSE', 'PATHPULSEPERCENT', 'GLOBALPATHPULSE'];
const EDGES = new Map<string, Subject['edge']>([
  ['POSEDGE', 'posedge'],
  ['01', 'posedge'],
  ['NEGEDGE', 'negedge'],
  ['10', 'negedge'],
]);
const NO_INSTANCE: string[] = [];
const SECTIONS = ['DELAY', 'TIMINGCHECK', 'TIMINGENV', 'LABEL'];
const DELAY_KINDS = ['ABSOLUTE', 'INCREMENT', ...PULSE_LIMITS];
const [SPACE, NEWLINE, OPEN, CLOSE, COLON, POINT, ZERO] = [...' \n():.0'].map((each) => each.charCodeAt(0));
/** 1 for the characters that are always part of a word. */
const IS_PLAIN = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/[!#-'*-.0-[\]-~]/.test(String.fromCharCode(code))),
);
const MOST_EXACT_DIGITS = 8;

class Parser extends Scanner {
  private readonly file: DelayFile = { cells: [], entries: new Entries(), leftOut: [] };
  /** A large file names few types and pins, and each of them many times. */
  private readonly types = new Map<string, string>();
  private readonly ports = new Map<string, PortName>();
  private readonly conditions = new Map<string, Condition | undefined>();
  private unitPs = 1000;
  /** Without a DIVIDER, files are seen with either. */
  private dividers = './';
  private lacksSelection = false;

  constructor(
    text: string,
    origin: Position,
    private readonly selection: (typeof DELAY_SELECTIONS)[number],
  ) {
    super(text, origin, GAP, WORD);
  }

  parse(): DelayFile {
    this.open(['DELAYFILE']);
    for (let allowed = ['CELL', ...HEADER]; !this.accept(')'); ) {
      const keyword = this.open(allowed);
      if (keyword === 'CELL') {
        this.cell();
        allowed = ['CELL'];
      } else this.header(keyword);
    }
    if (this.token) this.unexpected('the end of the file');
    return this.file;
  }

  /** The usual tokens are found here without a pattern, which takes a third of the time. */
  override advance(): string {
    const { text, token } = this;
    let start = this.end;
    let code = text.charCodeAt(start);
    while (code === SPACE || code === NEWLINE) code = text.charCodeAt(++start);
    let end = start + 1;
    if (code === OPEN || code === CLOSE) this.token = code === OPEN ? '(' : ')';
    else {
      for (end = start; code < 128 && IS_PLAIN[code]; ) code = text.charCodeAt(++end);
      if (end === start || (code !== SPACE && code !== NEWLINE && code !== CLOSE)) return super.advance();
      this.token = text.slice(start, end);
    }
    this.start = start;
    this.end = end;
    return token;
  }

  /** Takes a bracket and one of the keywords, which have no letter case. */
  private open(keywords: readonly string[]): string {
    if (!this.accept('(')) this.unexpected(`(${keywords[0]}`);
    const usual = keywords.indexOf(this.token);
    const keyword = usual >= 0 ? keywords[usual] : this.token.toUpperCase();
    if (usual < 0 && !keywords.includes(keyword)) {
      const remedy = didYouMean(keyword, keywords) ?? `expected ${keywords.join(' or ')}`;
      fail(this.at, `cannot read ${this.token.slice(0, 40) || 'the end of the file'} here`, remedy);
    }
    this.advance();
    return keyword;
  }

  /** The tokens up to the closing bracket, which it takes too. */
  private rest(): string[] {
    const tokens: string[] = [];
    for (let depth = 0; depth > 0 || !this.accept(')'); tokens.push(this.advance())) {
      if (!this.token) this.unexpected(')');
      depth += Number(this.token === '(') - Number(this.token === ')');
    }
    return tokens;
  }

  private leaveOut(at: Position, reason: string): void {
    this.file.leftOut.push({ at, reason });
  }

  private header(keyword: string): void {
    const { at } = this;
    const text = this.rest().join('');
    if (keyword === 'DESIGN') this.file.design = unquoted(text);
    if (keyword === 'DIVIDER') {
      if (text !== '.' && text !== '/') fail(at, `cannot divide names with ${text}`, 'give . or /');
      this.dividers = text;
    }
    if (keyword === 'TIMESCALE') {
      const [, count, unit] = /^(10{0,2})(?:\.0*)?([munpf]?s)$/.exec(text.toLowerCase()) ?? [];
      if (!unit) fail(at, `cannot read ${text} as a timescale`, 'give 1, 10 or 100 and a unit, such as 1ns');
      this.unitPs = Number(count) * PS_PER_UNIT[unit];
    }
  }

  private cell(): void {
    this.open(['CELLTYPE']);
    const { entries, cells } = this.file;
    const written = this.name('the type of the cell');
    const type = this.types.get(written) ?? unquoted(written);
    this.types.set(written, type);
    const cell: Cell = { type, instance: undefined, first: entries.length, end: 0 };
    this.expect(')');
    this.open(['INSTANCE']);
    if (!this.accept('*')) cell.instance = this.token === ')' ? '' : this.instance(this.name('an instance'));
    this.expect(')');
    while (!this.accept(')')) {
      const section = this.open(SECTIONS);
      while (!this.accept(')')) {
        const { at } = this;
        if (section === 'DELAY') this.delays();
        else {
          this.expect('(');
          this.rest();
          this.leaveOut(
            at,
            section === 'TIMINGCHECK' ? 'timing checks are not checked' : `${section} is not supported`,
          );
        }
      }
    }
    cell.end = entries.length;
    cells.push(cell);
  }

  private instance(path: string): string {
    return /[./\\]/.test(path) ? this.divided(path).join(DIVIDER) : path;
  }

  private delays(): void {
    const { at } = this;
    const kind = this.open(DELAY_KINDS);
    if (PULSE_LIMITS.includes(kind)) {
      this.rest();
      this.leaveOut(at, 'pulse limits are not supported');
    } else while (!this.accept(')')) this.definition(kind === 'INCREMENT');
  }

  private definition(isIncrement: boolean): void {
    const { at } = this;
    const keyword = this.open(DEFINITIONS);
    const isConditional = keyword.startsWith('COND');
    const entry: Subject = {
      kind: keyword === 'PORT' || keyword === 'INTERCONNECT' ? 'wire' : 'path',
      isIncrement,
      from: undefined,
      to: undefined,
      edge: undefined,
      condition: undefined,
    };
    let obstacle = keyword === 'NETDELAY' ? 'NETDELAY is not supported' : undefined;
    if (isConditional) {
      entry.condition = keyword === 'COND' ? this.condition() : 'else';
      if (keyword === 'CONDELSE') this.open(['IOPATH']);
    }
    if (isConditional || keyword === 'IOPATH') {
      const hasEdge = this.accept('(');
      if (hasEdge) {
        if (!/^(posedge|negedge|01|10|[01]z|z[01])$/i.test(this.token)) this.unexpected('posedge or negedge');
        entry.edge = EDGES.get(this.advance().toUpperCase());
        if (!entry.edge) obstacle = 'there are no edges to or from z';
      }
      entry.from = this.port();
      if (hasEdge) this.expect(')');
    } else if (keyword === 'INTERCONNECT') this.name('a port');
    if (keyword !== 'DEVICE' || this.token !== '(') entry.to = this.port();
    this.lacksSelection = false;
    const values = this.values();
    if (isConditional) this.expect(')');
    if (this.lacksSelection) obstacle ??= `there is no ${this.selection} value; choose another with --min-typ-max`;
    if (obstacle) this.leaveOut(at, obstacle);
    else this.file.entries.add(entry, at, values);
  }

  /** Takes everything up to and with `(IOPATH`. */
  private condition(): Condition {
    if (this.token.startsWith('"')) this.advance();
    const { at } = this;
    const tokens: string[] = [];
    for (let depth = 0; this.token.toUpperCase() !== 'IOPATH' || tokens.at(-1) !== '('; tokens.push(this.advance())) {
      depth += Number(this.token === '(') - Number(this.token === ')');
      if (!this.token || depth < 0) this.unexpected('(IOPATH');
    }
    this.advance();
    const text = tokens.slice(0, -1).join(' ');
    if (!this.conditions.has(text)) this.conditions.set(text, readCondition(text));
    return this.conditions.get(text) ?? fail(at, 'cannot read this condition');
  }

  /** The rise and the fall. The values after those are for z and x. */
  private values(): (number | undefined)[] {
    const { at } = this;
    const values: (number | undefined)[] = [];
    while (!this.accept(')')) {
      const plain = this.plainValue();
      if (plain !== undefined) {
        values.push(plain);
        continue;
      }
      const start = this.at;
      this.expect('(');
      if (this.token.toUpperCase() === 'RETAIN') {
        this.rest();
        this.leaveOut(start, 'RETAIN is not supported, since there is no x');
        continue;
      }
      const hasLimits = this.accept('(');
      values.push(this.value(values.length < 2 || (values.length < 6 && (values[0] ?? values[1]) === undefined)));
      if (hasLimits && this.rest().length > 0) this.leaveOut(start, 'pulse limits are not supported');
    }
    if (values.length < 1 || values.length > 12) fail(at, `cannot use ${values.length} delays`, 'give 1 to 12');
    // A list of four or five leaves out the last changes from and to z, which then are as slow as any other fall.
    while (values.length === 4 || values.length === 5) values.push(values[1]);
    return values.length === 1 ? [values[0], values[0]] : values;
  }

  /** Takes a value such as `(0.012:0.015:0.020)` straight from the text. Anything less usual is left for `value`. */
  private plainValue(): number | undefined {
    const { text, unitPs } = this;
    if (this.token !== '(' || unitPs < 1 || unitPs > 1000) return undefined;
    const wanted = DELAY_SELECTIONS.indexOf(this.selection);
    let chosen: number | undefined;
    for (let at = this.end, part = 0; part < 3; part++) {
      let whole = 0;
      let digits = 0;
      let divisor = 0;
      let code = text.charCodeAt(at++);
      for (; (code >= ZERO && code <= ZERO + 9) || (code === POINT && divisor === 0); code = text.charCodeAt(at++)) {
        if (code !== POINT) whole = 10 * whole + code - ZERO;
        digits += Number(code !== POINT);
        divisor = code === POINT ? 1 : 10 * divisor;
      }
      if (digits > MOST_EXACT_DIGITS || (digits === 0 && divisor > 0)) return undefined;
      if (part === wanted || (part === 0 && code === CLOSE))
        chosen = digits > 0 ? (whole * unitPs) / (divisor || 1) : undefined;
      if (code === COLON) continue;
      if (code !== CLOSE || part === 1 || chosen === undefined) return undefined;
      this.end = at;
      this.advance();
      return chosen;
    }
    return undefined;
  }

  private value(isUsed: boolean): number | undefined {
    const { at } = this;
    const text = this.rest().join(' ');
    const parts = text.split(':').map((part) => part.trim());
    if ((parts.length !== 1 && parts.length !== 3) || parts.some((part) => part && !NUMBER.test(part))) {
      fail(at, `cannot read ${text.slice(0, 40)} as a delay`, 'give a number, or min:typ:max');
    }
    const chosen = parts[parts.length === 1 ? 0 : DELAY_SELECTIONS.indexOf(this.selection)];
    this.lacksSelection ||= isUsed && !chosen && parts.some(Boolean);
    if (!chosen) return undefined;
    // Fifteen digits drop the binary residue of products such as 0.0145 * 1000, which would round the wrong way.
    const ps = Number((Number(chosen) * this.unitPs).toPrecision(15));
    return Math.abs(ps) <= LONGEST_PS ? ps : fail(at, `cannot use the delay ${chosen} because it is over a second`);
  }

  private name(wanted: string): string {
    if (this.token === '(' || this.token === ')' || !this.token) this.unexpected(wanted);
    return this.advance();
  }

  private divided(path: string): string[] {
    const names: string[] = [];
    let start = 0;
    for (let i = 0; i <= path.length; i++) {
      if (path[i] === '\\') i++;
      else if (i === path.length || this.dividers.includes(path[i])) {
        names.push(unescaped(path.slice(start, i)));
        start = i + 1;
      }
    }
    return names;
  }

  private port(): PortName {
    const written = this.name('a port');
    const known = this.ports.get(written);
    if (known) return known;
    const port = this.portNamed(written);
    if (port.instance.length === 0) this.ports.set(written, port);
    return port;
  }

  private portNamed(written: string): PortName {
    const names = this.divided(written);
    const last = names.pop() ?? '';
    const instance = names.length > 0 ? names : NO_INSTANCE;
    const [, name, ...ends] = /^(.+)\[(\d+):(\d+)\]$/.exec(last) ?? [];
    if (name === undefined) return { instance, name: last };
    return { instance, name, range: [Math.min(...ends.map(Number)), Math.max(...ends.map(Number))] };
  }
}

const unquoted = (text: string) => unescaped(text.replace(/^"(.*)"$/s, '$1').trim());

/** Reads the Standard Delay Format (IEEE 1497). `origin` is the position of the text among its `Sources`. */
export function parseSdf(text: string, origin: Position, { delaySelection = 'typ' }: ParseOptions): DelayFile {
  return new Parser(text, origin, delaySelection).parse();
}
