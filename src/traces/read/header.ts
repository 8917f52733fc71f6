import { InputError } from '../../support/diagnostic.ts';
import { TIME_UNITS } from '../write/layout.ts';

export const MAX_VARIABLE_BITS = 2 ** 16;
export const MAX_ID_LENGTH = 64;
export const MAX_TRACE_BITS = 2 ** 24;

/** What one identifier stands for: a run of the trace's bits. */
export interface Variable {
  firstBit: number;
  width: number;
}

export interface TraceSignal {
  /** The dotted path of its scope. */
  scope: string;
  name: string;
  /** The trace's bit at each declared index. A vector that is declared bit by bit is one signal. */
  bits: Map<number, number>;
  isVector: boolean;
  /** Declared with its most significant bit at the lowest index, as in `[0:7]`. */
  ascending: boolean;
}

export interface Header {
  /** Absent when the file does not say. */
  unitFs?: number;
  bitCount: number;
  variables: Map<string, Variable>;
  signals: TraceSignal[];
  comments: string[];
  /** The paths of the variables that hold numbers, text or events in place of bits. */
  notLogic: string[];
}

/** A signal's bits, least significant first. */
export function bitsOf({ bits, ascending }: TraceSignal): number[] {
  return [...bits].sort(([a], [b]) => (ascending ? b - a : a - b)).map(([, bit]) => bit);
}

const NOT_LOGIC = /^(real|realtime|shortreal|real_parameter|string|event|parameter)$/;

class Declarations {
  readonly header: Header = { bitCount: 0, variables: new Map(), signals: [], comments: [], notLogic: [] };
  private readonly scopes: string[] = [];
  /** For each path, the last signal that was declared with it, and how many were. */
  private readonly signals = new Map<string, { signal: TraceSignal; count: number }>();

  /** Returns what is wrong with the command, if anything. */
  take(keyword: string, body: string): string | undefined {
    const words = body.split(/\s+/);
    // GHDL gives neither type nor width to a variable that VCD cannot hold.
    if (keyword === 'var') return this.variable(words.length === 2 ? ['string', '0', ...words] : words);
    if (keyword === 'timescale') return this.timescale(words.join(''));
    if (keyword === 'comment') this.header.comments.push(body);
    if (keyword === 'upscope') this.scopes.pop();
    if (keyword === 'scope') this.scopes.push([...this.scopes.slice(-1), plainName(words.at(-1) ?? '')].join('.'));
    return undefined;
  }

  private timescale(text: string): string | undefined {
    const [, count, unit] = /^(\d+(?:\.\d*)?)([a-z]+)$/.exec(text.toLowerCase()) ?? [];
    const unitFs = Math.round(Number(count) * 1000 ** TIME_UNITS.indexOf(unit));
    if (!TIME_UNITS.includes(unit) || unitFs < 1) return 'its timescale is not a number and a unit from fs to s';
    this.header.unitFs = unitFs;
    return undefined;
  }

  private variable([type, size, id, ...reference]: string[]): string | undefined {
    const { header } = this;
    const width = Number(size);
    if (type === 'port' && id?.startsWith('<'))
      return 'it is extended VCD, from $dumpports, and only that of $dumpvars is read';
    if (reference.length === 0 || !/^\d+$/.test(size)) return 'a $var needs a type, a width, an identifier and a name';
    if (width > MAX_VARIABLE_BITS) return `a variable is wider than the limit of ${MAX_VARIABLE_BITS} bits`;
    if (id.length > MAX_ID_LENGTH) return `an identifier is longer than the limit of ${MAX_ID_LENGTH} characters`;
    const known = header.variables.get(id);
    const variable = known ?? { firstBit: header.bitCount, width: NOT_LOGIC.test(type) ? 0 : width };
    header.variables.set(id, variable);
    if (!known) header.bitCount += variable.width;
    if (NOT_LOGIC.test(type) && !type.includes('parameter')) {
      header.notLogic.push([...this.scopes.slice(-1), plainName(reference.join(''))].join('.'));
    }
    if (variable.width === 0 || NOT_LOGIC.test(type)) return undefined;
    if (variable.width !== width) return `the identifier ${id} is declared with two widths`;

    const text = plainName(reference.join(''));
    const [, stem, left, right = left] = /^(.+)\[(-?\d+)(?::(-?\d+))?\]$/.exec(text) ?? [];
    const ranged = Math.abs(Number(left) - Number(right)) + 1 === width;
    const ascending = ranged && Number(left) < Number(right);
    const indexOf = (bit: number) => (ranged ? Number(right) : 0) + (ascending ? -bit : bit);
    const signal = this.signal(ranged ? stem : text, ({ bits }) => {
      for (let bit = 0; bit < width; bit++) {
        if (bits.has(indexOf(bit)) && bits.get(indexOf(bit)) !== variable.firstBit + bit) return false;
      }
      return true;
    });
    signal.isVector ||= ranged || width > 1;
    signal.ascending ||= ascending;
    for (let bit = 0; bit < width; bit++) signal.bits.set(indexOf(bit), variable.firstBit + bit);
    return undefined;
  }

  /** The signal of this name if it has room for a variable, and else a new one, numbered if it is not the first. */
  private signal(name: string, hasRoom: (signal: TraceSignal) => boolean): TraceSignal {
    const scope = this.scopes.at(-1) ?? '';
    const last = this.signals.get(`${scope} ${name}`);
    if (last && hasRoom(last.signal)) return last.signal;
    const count = (last?.count ?? 0) + 1;
    const signal = { scope, name: numbered(name, count), bits: new Map(), isVector: false, ascending: false };
    this.signals.set(`${scope} ${name}`, { signal, count });
    this.header.signals.push(signal);
    return signal;
  }
}

/** What the nth variable of one name is called: `z`, `z#2`, `z#3`. */
export const numbered = (name: string, nth: number): string => (nth === 1 ? name : `${name}#${nth}`);

/** Simulators differ on whether an escaped Verilog name keeps its backslash. */
const plainName = (name: string) => name.replace(/^\\/, '');

/** Adds up the widths before anything is built for each bit, which would fill the memory first. */
function checkSize(text: string, file: string): void {
  let bits = 0;
  for (const [, width] of text.matchAll(/\$var\s+\w+\s+(\d+)\s/g)) {
    bits += Math.min(Number(width), MAX_VARIABLE_BITS);
    if (bits <= MAX_TRACE_BITS) continue;
    throw new InputError(
      `cannot read the trace because its variables pass the limit of ${MAX_TRACE_BITS} bits in all`,
      {
        place: { file },
        remedy: 'dump fewer scopes, or leave the memories out',
      },
    );
  }
}

/** Reads the declarations: the text before `$enddefinitions`. */
export function parseHeader(text: string, file: string): Header {
  checkSize(text, file);
  const declarations = new Declarations();
  const command = /\$(\w+)\s(.*?)(?<=\s)\$end(?!\S)\s*/sy;
  for (let at = text.length - text.trimStart().length; at < text.length; at = command.lastIndex) {
    command.lastIndex = at;
    const match = command.exec(text);
    const fault = match ? declarations.take(match[1], match[2].trim()) : 'this is not a declaration that ends in $end';
    if (fault === undefined) continue;
    const line = text.slice(0, at).split('\n').length;
    throw new InputError(`cannot read the trace because ${fault}`, {
      place: { file, line, text: text.slice(at, at + 200).split('\n')[0] },
    });
  }
  return declarations.header;
}
