import { LIMITS } from '../../limits.ts';
import { ones } from '../../processes/expressions/unknowns.ts';
import { fail, type Position } from '../../sources.ts';
import type { NumberLiteral } from '../syntax.ts';

const BASES = {
  b: { bits: 1, prefix: '0b', highest: '1', digits: /^[01xz]+$/, name: 'binary' },
  o: { bits: 3, prefix: '0o', highest: '7', digits: /^[0-7xz]+$/, name: 'octal' },
  h: { bits: 4, prefix: '0x', highest: 'f', digits: /^[0-9a-fxz]+$/, name: 'hexadecimal' },
  d: { bits: 1, prefix: '', highest: '1', digits: /^(\d+|x|z)$/, name: 'decimal' },
};

export function integerLiteral(at: Position, value: bigint): NumberLiteral {
  const width = value < 0x80000000n ? 32 : value.toString(2).length + 1;
  return { kind: 'number', at, value, width, signed: true, unknown: 0n, floating: 0n, fills: false };
}

/** `text` runs from the apostrophe on, in lower case. */
export function basedLiteral(at: Position, size: number | undefined, text: string): NumberLiteral {
  if (text.length === 2) return { ...basedLiteral(at, 1, `'b${text[1]}`), fills: true };
  const signed = text[1] === 's';
  const base = BASES[text[signed ? 2 : 1] as keyof typeof BASES];
  const digits = text.slice(signed ? 3 : 2).replaceAll('?', 'z');
  if (!base.digits.test(digits)) fail(at, `cannot read ${digits.slice(0, 40)} as a ${base.name} number`);
  const written = BigInt(base.prefix + digits.replace(/[xz]/g, '0'));
  const width = size ?? Math.max(32, written.toString(2).length);
  if (width < 1 || width > LIMITS.vectorBits) {
    fail(at, `cannot make a number of ${width} bits`, `give a size from 1 to ${LIMITS.vectorBits}`);
  }
  const marked = (letters: string) => {
    if (!/[xz]/.test(digits)) return 0n;
    const mask = BigInt(base.prefix + digits.replace(/./g, (digit) => (letters.includes(digit) ? base.highest : '0')));
    return BigInt.asUintN(width, letters.includes(digits[0]) ? mask | ~ones(digits.length * base.bits) : mask);
  };
  const fills = size === undefined && 'xz'.includes(digits[0]);
  const value = BigInt.asUintN(width, written);
  return { kind: 'number', at, value, width, signed, unknown: marked('xz'), floating: marked('z'), fills };
}

const ESCAPES: Record<string, string> = { n: '\n', t: '\t', '\n': '' };

/** The bytes of a quoted string, one character each. */
export function unquote(quoted: string): string {
  return Buffer.from(quoted.slice(1, -1))
    .toString('latin1')
    .replace(/\\([0-7]{1,3}|[\s\S])/g, (_, code: string) =>
      /^[0-7]/.test(code) ? String.fromCharCode(Number.parseInt(code, 8) & 255) : (ESCAPES[code] ?? code),
    );
}
