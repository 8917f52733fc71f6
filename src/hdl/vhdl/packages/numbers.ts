import type { Position } from '../../sources.ts';
import { LEVELS, Logic } from '../model/standard.ts';
import { type Composite, checkLength, descending, scalarsOf, type Value } from '../model/values.ts';

/** The number in a vector of `std_logic`, unless some element is no level. */
export function numberIn(vector: Value, isSigned: boolean): bigint | undefined {
  const values = scalarsOf(vector);
  let digits = '0b0';
  for (const value of values) {
    if (LEVELS[value] < 0) return undefined;
    digits += LEVELS[value];
  }
  return isSigned ? BigInt.asIntN(values.length, BigInt(digits)) : BigInt(digits);
}

/** The low bits of a number, or all 'X' for none. */
export function vectorOf(number: bigint | undefined, length: number, at: Position): Composite {
  checkLength(length, at);
  const digits = number === undefined ? '' : BigInt.asUintN(length, number).toString(2).padStart(length, '0');
  return descending(Array.from({ length }, (_, i) => (digits ? Logic.ZERO + Number(digits[i]) : Logic.X)));
}

export const fits = (number: bigint, length: number, isSigned: boolean): boolean =>
  (isSigned ? BigInt.asIntN : BigInt.asUintN)(length, number) === number;

export const order = (a: bigint, b: bigint): number => Number(a > b) - Number(a < b);

/** Drops elements from the left, or adds copies of `fill` there. */
export function extended(values: number[], length: number, fill: number, at: Position): Composite {
  const added = checkLength(length, at) - values.length;
  return descending(added < 0 ? values.slice(-added) : [...Array(added).fill(fill), ...values]);
}
