import type { Shape } from './data.ts';

export const ones = (width: number): bigint => (1n << BigInt(width)) - 1n;

const scratch = new DataView(new ArrayBuffer(8));

export function realBits(value: number): bigint {
  scratch.setFloat64(0, value);
  return scratch.getBigUint64(0);
}

export function realOf(bits: bigint): number {
  scratch.setBigUint64(0, bits);
  return scratch.getFloat64(0);
}

export function numberOf(value: bigint, { width, signed, real }: Shape): number {
  if (real) return realOf(value);
  return Number(signed ? BigInt.asIntN(width, value) : value);
}

/** Text of one byte a character, as a vector. */
export const valueOfText = (text: string): bigint => BigInt(`0x0${Buffer.from(text, 'latin1').toString('hex')}`);

/** The bytes of a vector as text, one character each, without the zeros in front. */
export function textOf(value: bigint): string {
  const hex = value === 0n ? '' : value.toString(16);
  return Buffer.from(hex.padStart(hex.length + (hex.length % 2), '0'), 'hex').toString('latin1');
}
