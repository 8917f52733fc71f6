import type { Shape } from './data.ts';
import { highBits, type Value } from './unknowns.ts';

const scratch = new DataView(new ArrayBuffer(8));

export function realBits(value: number): bigint {
  scratch.setFloat64(0, value);
  return scratch.getBigUint64(0);
}

export function realOf(bits: Value): number {
  scratch.setBigUint64(0, highBits(bits));
  return scratch.getFloat64(0);
}

/** A value with any x or z gives `ifUnknown`. */
export function numberOf(value: Value, { width, signed, real }: Shape, ifUnknown = 0): number {
  if (typeof value !== 'bigint') return ifUnknown;
  if (real) return realOf(value);
  return Number(signed ? BigInt.asIntN(width, value) : value);
}

/** Text of one byte a character, as a vector. */
export const valueOfText = (text: string): bigint => BigInt(`0x0${Buffer.from(text, 'latin1').toString('hex')}`);

/** The bytes of a vector as text, one character each, without the zeros in front. */
export function textOf(value: Value): string {
  const hex = highBits(value) === 0n ? '' : highBits(value).toString(16);
  return Buffer.from(hex.padStart(hex.length + (hex.length % 2), '0'), 'hex').toString('latin1');
}
