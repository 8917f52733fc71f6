import { fail, type Position } from '../../sources.ts';
import type { Evaluate } from '../expressions/evaluate.ts';
import type { Typed } from '../expressions/typed.ts';
import { bitsText, highBits, ones, type Value } from '../expressions/unknowns.ts';
import { numberOf, textOf } from '../expressions/values.ts';
import { type Drive, formatDrive } from '../nets/strengths.ts';

export interface Argument {
  typed: Typed;
  value: Evaluate;
  /** Compiles what gives the strengths of its bits, least significant first. */
  drives(): () => Drive[];
}

/** What `$timeformat` sets. `unit` is a power of ten of a femtosecond. */
export interface TimeFormat {
  unit: number;
  decimals: number;
  suffix: string;
  width: number;
}

export interface FormatContext {
  at: Position;
  /** For `%m`. */
  scope: string;
  /** The module's time unit and precision. */
  unit: number;
  precision: number;
  timeFormat: TimeFormat;
}

type Piece = () => string;

const DIGIT_BITS: Record<string, number> = { b: 1, o: 3, h: 4, x: 4 };
const MOST_COLUMNS = 10_000;

const twoDigitExponent = (text: string) => text.replace(/e([+-])(\d)$/, 'e$10$2');

/** C's `%e`, `%f` and `%g`. */
function formatReal(value: number, letter: string, digits = 6, keepsZeros = false): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf';
  if (letter === 'f') return value.toFixed(Math.min(digits, 100));
  if (letter === 'e') return twoDigitExponent(value.toExponential(Math.min(digits, 100)));
  const significant = Math.min(Math.max(digits, 1), 90);
  const exponent = Number(value.toExponential(significant - 1).split('e')[1]);
  const text =
    exponent < -4 || exponent >= significant
      ? formatReal(value, 'e', significant - 1)
      : value.toFixed(significant - 1 - exponent);
  return keepsZeros || !text.includes('.') ? text : text.replace(/\.?0*(e|$)/, '$1');
}

/** The one character for bits of which some are x or z: a small letter if all are the same. */
function unknownDigit(bits: string): string {
  const letter = bits.includes('x') ? 'x' : 'z';
  return bits === letter.repeat(bits.length) ? letter : letter.toUpperCase();
}

/** Digits of `bits` bits each, without zeros in front. */
export function digitsText(value: Value, width: number, bits: number): string {
  if (typeof value === 'bigint') return BigInt.asUintN(width, value).toString(2 ** bits);
  const text = bitsText(value, width);
  const ends = Array.from({ length: Math.ceil(width / bits) }, (_, digit) => width - digit * bits).reverse();
  const groups = ends.map((end) => text.slice(Math.max(0, end - bits), end));
  const digits = groups.map((group) =>
    /[xz]/.test(group) ? unknownDigit(group) : Number.parseInt(group, 2).toString(16),
  );
  return digits.join('').replace(/^0+/, '');
}

function integerOf({ typed, value }: Argument): Evaluate {
  const withSign = (bits: Value) => (typeof bits === 'bigint' ? BigInt.asIntN(typed.width, bits) : bits);
  if (!typed.real) return typed.signed ? () => withSign(value()) : value;
  return () => {
    const real = numberOf(value(), typed);
    return Number.isFinite(real) ? BigInt(Math.sign(real) * Math.round(Math.abs(real))) : 0n;
  };
}

/** The text without padding, and the width that it has by default. */
function convert(
  letter: string,
  argument: Argument,
  digits: number | undefined,
  context: FormatContext,
): [Piece, () => number] {
  const { typed, value } = argument;
  const { width, signed, real } = typed;
  const integer = integerOf(argument);
  const ifKnown = (bits: Value, text: (bits: bigint) => string) =>
    typeof bits === 'bigint' ? text(bits) : unknownDigit(bitsText(bits, width));
  switch (letter) {
    case 'v': {
      const drives = argument.drives();
      return [() => drives().map(formatDrive).reverse().join('_'), () => 0];
    }
    case 'd': {
      const columns = real ? 0 : String(signed && width > 1 ? -(1n << BigInt(width - 1)) : ones(width)).length;
      return [() => ifKnown(integer(), String), () => columns];
    }
    case 'c':
      return [() => String.fromCharCode(Number(highBits(value()) & 255n)), () => 0];
    case 'u': {
      const shifts = Array.from({ length: 4 * Math.ceil(width / 32) }, (_, byte) => BigInt(8 * byte));
      const bytesOf = (bits: bigint) => shifts.map((shift) => String.fromCharCode(Number((bits >> shift) & 255n)));
      return [() => bytesOf(highBits(value())).join(''), () => 0];
    }
    case 's':
      return [
        () => textOf(value()).replaceAll('\0', ' '),
        () => (typed.kind === 'constant' ? 0 : Math.ceil(width / 8)),
      ];
    case 't': {
      const format = context.timeFormat;
      const text = (bits: bigint) => {
        const time = numberOf(bits, typed) * 10 ** (context.unit - format.unit);
        const shown = real ? time : Math.trunc(time * 10 ** format.decimals + 1e-6) / 10 ** format.decimals;
        return formatReal(shown, 'f', format.decimals) + format.suffix;
      };
      return [() => ifKnown(value(), text), () => format.width];
    }
    case 'e':
    case 'f':
    case 'g':
      return [() => formatReal(numberOf(highBits(value()), typed), letter, digits), () => 0];
    default: {
      const bits =
        DIGIT_BITS[letter] ??
        fail(context.at, `cannot print the format %${letter}`, 'use one of b, o, d, h, c, s, t, e, f, g, u, v and m');
      return [() => digitsText(integer(), width, bits), () => (real ? 0 : Math.ceil(width / bits))];
    }
  }
}

/** The parts of a specifier such as `%-8.3f`. */
interface Specifier {
  letter: string;
  flags?: string;
  columns?: string;
  decimals?: string;
}

function field(
  { letter, flags, columns = '', decimals }: Specifier,
  argument: Argument,
  context: FormatContext,
): Piece {
  const [text, usual] = convert(letter, argument, decimals === undefined ? undefined : Number(decimals), context);
  const width = Number(columns);
  if (width > MOST_COLUMNS) fail(context.at, `cannot print a field of more than ${MOST_COLUMNS} columns`);
  const hasZeros = letter in DIGIT_BITS;
  if (columns === '') return () => (flags ? text().padEnd(usual()) : text().padStart(usual(), hasZeros ? '0' : ' '));
  if (width === 0) return text;
  const full = hasZeros && columns[0] !== '0' ? () => text().padStart(usual(), '0') : text;
  if (flags) return () => full().padEnd(width);
  if (columns[0] !== '0' || letter === 's') return () => full().padStart(width);
  return () => full().replace(/^(-?)(.*)$/s, (_, sign, rest) => sign + rest.padStart(width - sign.length, '0'));
}

function unformatted(argument: Argument, radix: string, context: FormatContext): Piece {
  const { typed, value } = argument;
  if (!typed.real) return field({ letter: radix }, argument, context);
  if (typed.kind === 'system') return () => formatReal(numberOf(value(), typed), 'f', context.unit - context.precision);
  return () => formatReal(numberOf(value(), typed), 'g', 6, true);
}

/** What `$display` prints for a list of arguments, in which each string is a format for those after it. */
export function compileFormat(args: readonly (Argument | undefined)[], radix: string, context: FormatContext): Piece {
  const pieces: Piece[] = [];
  const rest = [...args];
  while (rest.length > 0) {
    const argument = rest.shift();
    const format = argument?.typed.kind === 'constant' ? argument.typed.text : undefined;
    if (format === undefined) pieces.push(argument ? unformatted(argument, radix, context) : () => ' ');
    for (const found of format?.matchAll(/%(-?)(\d*)(?:\.(\d+))?(.?)|[^%]+/gs) ?? []) {
      const letter = found[4]?.toLowerCase();
      if (letter === undefined || letter === '%' || letter === '') pieces.push(() => (letter ? '%' : found[0]));
      else if (letter === 'm') pieces.push(() => context.scope);
      else {
        const given = rest.shift() ?? fail(context.at, `cannot find a value for ${found[0]}`);
        pieces.push(field({ letter, flags: found[1], columns: found[2], decimals: found[3] }, given, context));
      }
    }
  }
  return () => pieces.reduce((text, piece) => text + piece(), '');
}
