import { type NetValue, X, Z } from '../../../netlist/values.ts';

/** A vector with some bits that are x or z. Those are set in `unknown` and clear in `value`, and each z is set in `floating` too. */
export interface Unknowns {
  readonly value: bigint;
  readonly unknown: bigint;
  readonly floating: bigint;
}

/** What an expression gives. It is a plain bigint whenever every bit is known, which keeps that case fast. */
export type Value = bigint | Unknowns;

export const ones = (width: number): bigint => (1n << BigInt(width)) - 1n;

export const withUnknowns = (value: bigint, unknown = 0n, floating = 0n): Value =>
  unknown === 0n ? value : { value: value & ~unknown, unknown, floating };

export const allX = (width: number): Value => withUnknowns(0n, ones(width));

/** The bits that are 1, so that x and z count as 0. */
export const highBits = (value: Value): bigint => (typeof value === 'bigint' ? value : value.value);
export const unknownBits = (value: Value): bigint => (typeof value === 'bigint' ? 0n : value.unknown);
export const floatingBits = (value: Value): bigint => (typeof value === 'bigint' ? 0n : value.floating);

export const isTrue = (value: Value): boolean => highBits(value) !== 0n;

/** Whether all bits match, x with x and z with z. */
export function isSame(a: Value | undefined, b: Value): boolean {
  if (typeof a !== 'object' || typeof b === 'bigint') return a === b;
  return a.value === b.value && a.unknown === b.unknown && a.floating === b.floating;
}

/** Applies a function that only moves, copies or clears bits. */
export function moveBits(value: Value, move: (bits: bigint) => bigint): Value {
  return typeof value === 'bigint'
    ? move(value)
    : withUnknowns(move(value.value), move(value.unknown), move(value.floating));
}

/** As `moveBits`, for a function that takes its bits from two values. */
export function mixBits(a: Value, b: Value, mix: (a: bigint, b: bigint) => bigint): Value {
  if (typeof a === 'bigint' && typeof b === 'bigint') return mix(a, b);
  return withUnknowns(
    mix(highBits(a), highBits(b)),
    mix(unknownBits(a), unknownBits(b)),
    mix(floatingBits(a), floatingBits(b)),
  );
}

/** The bits that are not the same in two values. */
export const differingBits = (a: Value, b: Value): bigint =>
  (highBits(a) ^ highBits(b)) | (unknownBits(a) ^ unknownBits(b)) | (floatingBits(a) ^ floatingBits(b));

export function bitOf(value: Value, bit: number): NetValue {
  if (bit === 0 && (value === 0n || value === 1n)) return value ? 1 : 0;
  const has = (bits: bigint) => ((bits >> BigInt(bit)) & 1n) === 1n;
  if (!has(unknownBits(value))) return Number(has(highBits(value)));
  return has(floatingBits(value)) ? Z : X;
}

/** Values of one bit, by their `NetValue`. */
export const ONE_BIT: readonly Value[] = [0n, 1n, withUnknowns(0n, 1n), withUnknowns(0n, 1n, 1n)];

/** Reads the characters 0, 1, x and z, most significant first. */
export function valueOfBits(text: string): Value {
  const bitsOf = (wanted: RegExp) => BigInt(`0b0${text.replace(/./g, (bit) => (wanted.test(bit) ? '1' : '0'))}`);
  return withUnknowns(bitsOf(/1/), bitsOf(/[xz]/), bitsOf(/z/));
}

/** The reverse of `valueOfBits`. */
export function bitsText(value: Value, width: number): string {
  const [high, unknown, floating] = [highBits, unknownBits, floatingBits].map((bits) =>
    bits(value).toString(2).padStart(width, '0'),
  );
  return typeof value === 'bigint'
    ? high
    : high.replace(/./g, (bit, i) => (unknown[i] === '0' ? bit : 'xz'[Number(floating[i])]));
}
