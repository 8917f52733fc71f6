import { fail, type Position } from '../../sources.ts';
import type { Shape } from '../expressions/data.ts';
import type { Caller } from '../expressions/typed.ts';
import { highBits, moveBits, type Value, valueOfBits } from '../expressions/unknowns.ts';
import { realBits, valueOfText } from '../expressions/values.ts';
import type { Target } from '../machine/machine.ts';
import type { TimeFormat } from './format.ts';

/** Bytes to read, one character each. */
export interface Reader {
  text: string;
  offset: number;
}

/** What a scan needs to know of its call. */
interface ScanSite {
  at: Position;
  caller: Caller;
  world: { timeFormat: TimeFormat };
}

const PATTERNS: Record<string, RegExp> = {
  b: /[01xz?_]+/iy,
  o: /[0-7xz?_]+/iy,
  h: /[0-9a-fxz?_]+/iy,
  d: /[-+]?\d[\d_]*|[xz?]/iy,
  f: /[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?/iy,
  t: /[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?/iy,
  s: /\S+/y,
  c: /./sy,
};
const SAME_AS: Record<string, string> = { x: 'h', e: 'f', g: 'f' };
const PREFIXES: Record<string, string> = { b: '0b0', o: '0o0', h: '0x0', d: '' };

const DIGIT_BITS: Record<string, number> = { b: 1, o: 3, h: 4, d: 1 };

/** Digits in the radix that a format letter names. With `extendsTo`, an x or z in front fills that many bits. */
export function digitsValue(given: string, letter: string, extendsTo = 0): Value {
  const code = given.charCodeAt(0);
  if (given.length === 1 && code >= 48 && code <= 57) return BigInt(code - 48);
  const written = given.replace(/[_+]/g, '').toLowerCase().replaceAll('?', 'z');
  if (!/[xz]/.test(written)) return BigInt(PREFIXES[letter] + written);
  const bits = DIGIT_BITS[letter];
  const digits = [...(/^[xz]/.test(written) ? written.padStart(Math.ceil(extendsTo / bits), written[0]) : written)];
  return valueOfBits(
    digits
      .map((digit) =>
        /[xz]/.test(digit) ? digit.repeat(bits) : Number.parseInt(digit, 16).toString(2).padStart(bits, '0'),
      )
      .join(''),
  );
}

function valueFor(text: string, letter: string, { real, width }: Shape): Value {
  if (letter === 'f') {
    const number = Number(text);
    return real ? realBits(number) : BigInt.asUintN(width, BigInt(Number.isFinite(number) ? Math.round(number) : 0));
  }
  const value = letter in PREFIXES ? digitsValue(text, letter, width) : valueOfText(text);
  return real ? realBits(Number(highBits(value))) : moveBits(value, (bits) => BigInt.asUintN(width, bits));
}

function skipBlanks(reader: Reader): void {
  while (reader.text.charCodeAt(reader.offset) <= 32) reader.offset++;
}

/** Returns how many values it stored, or -1 when it could not go on. */
type ScanStep = (reader: Reader) => number;

function conversion(
  letter: string,
  columns: number,
  target: Target | undefined,
  inUnits: (time: number) => number,
): ScanStep {
  const pattern = PATTERNS[letter];
  return (reader) => {
    if (letter !== 'c') skipBlanks(reader);
    pattern.lastIndex = reader.offset;
    if (!pattern.test(reader.text)) return -1;
    const text = reader.text.slice(reader.offset, Math.min(pattern.lastIndex, reader.offset + columns));
    if (letter === 'd' && (text === '-' || text === '+')) return -1;
    reader.offset += text.length;
    target?.locate()(
      letter === 't'
        ? valueFor(String(inUnits(Number(text))), 'f', target.shape)
        : valueFor(text, letter, target.shape),
    );
    return target ? 1 : 0;
  };
}

function literal(character: string): ScanStep {
  return (reader) => {
    if (character <= ' ') skipBlanks(reader);
    else if (reader.text[reader.offset] === character) reader.offset++;
    else return -1;
    return 0;
  };
}

/** `$fscanf`: the count of values read, or -1 at the end of the input. */
export function compileScan(format: string, targets: readonly Target[], site: ScanSite): (reader: Reader) => number {
  const { at, world, caller } = site;
  const inUnits = (time: number) => {
    const { unit, decimals } = world.timeFormat;
    return Math.round(time * 10 ** decimals) * 10 ** (unit - decimals - caller.timescale.unit);
  };
  const rest = [...targets];
  const steps = [...format.matchAll(/%(\*?)(\d*)(.?)|./gs)].map(([whole, skipped, columns, given]) => {
    if (given === undefined || given === '%') return literal(whole[0]);
    const letter = SAME_AS[given.toLowerCase()] ?? given.toLowerCase();
    if (!Object.hasOwn(PATTERNS, letter))
      fail(at, `cannot read the format ${whole}`, 'use one of b, o, d, h, f, t, s and c');
    const target = skipped ? undefined : (rest.shift() ?? fail(at, `cannot find a variable for ${whole}`));
    return conversion(letter, Number(columns) || Number.POSITIVE_INFINITY, target, inUnits);
  });
  return (reader) => {
    let count = 0;
    if (reader.offset >= reader.text.length) return -1;
    for (const step of steps) {
      const stored = step(reader);
      if (stored < 0) break;
      count += stored;
    }
    return count;
  };
}
