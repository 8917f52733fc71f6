import { LIMITS } from '../../limits.ts';
import { fail, type Position } from '../../sources.ts';

/** A decimal literal, or a based one such as `16#ff#`. */
export function numberOf(written: string, at: Position): { value: number; isReal: boolean } {
  const text = written.replaceAll('_', '');
  const isReal = text.includes('.');
  const [radix, digits, exponent] = text.split('#');
  let value = Number(text);
  if (digits !== undefined) {
    const base = Number(radix);
    const [whole, fraction = ''] = digits.split('.');
    const mantissa = [...(whole + fraction)].reduce((sum, digit) => sum * base + Number.parseInt(digit, base), 0);
    value = mantissa * base ** (Number(exponent.slice(1)) - fraction.length);
  }
  if (!Number.isFinite(value) || (!isReal && !Number.isInteger(value))) fail(at, `cannot read the number ${written}`);
  return { value, isReal };
}

const BITS_OF_A_DIGIT: Record<string, number> = { b: 1, o: 3, x: 4 };

/** The characters of a bit string such as `x"f0"` or `6sx"f"`. */
export function bitsOf(written: string, at: Position): string {
  const [, size, sign, base, quoted] = /^(\d*)([us]?)(.)"(.*)"$/is.exec(written) ?? [];
  const digits = quoted.replaceAll('_', '');
  const width = BITS_OF_A_DIGIT[base.toLowerCase()];
  const unreadable = () => fail(at, `cannot read the bit string ${written.slice(0, 40)}`);
  const expand = (digit: string) => {
    if (!/[\da-f]/i.test(digit)) return digit.repeat(width);
    const value = Number.parseInt(digit, 2 ** width);
    return Number.isNaN(value) ? unreadable() : value.toString(2).padStart(width, '0');
  };
  if ((!width && !/^\d+$/.test(digits)) || Number(size) > LIMITS.vectorBits) unreadable();
  const bits = width ? [...digits].map(expand).join('') : BigInt(digits).toString(2);
  if (!size) return bits;
  const isSigned = sign.toLowerCase() === 's';
  const padded = bits.padStart(Number(size), isSigned ? bits[0] : '0');
  const kept = padded.slice(padded.length - Number(size));
  if (kept.padStart(padded.length, isSigned ? kept[0] : '0') !== padded)
    fail(at, `cannot fit this bit string into ${size} bits`);
  return kept;
}
