import type { Prefix } from '../../routes/table.ts';

/** Every address. */
export const WHOLE_SPACE: Prefix = { address: 0n, length: 0 };

/** `count` bits of an address, after its first `start`. Bits past its end are zero. */
export function bitsAt(address: bigint, width: number, start: number, count: number): number {
  return Number(BigInt.asUintN(count, address >> BigInt(width - start - count)));
}

/**
 * Prefix expansion: the values that `stride` address bits, after the first `start`, can have inside a prefix. There is
 * one if the prefix runs through them all, and every value if it ends before them.
 */
export function expand({ address, length }: Prefix, width: number, start: number, stride: number): number[] {
  const free = Math.min(stride, Math.max(0, start + stride - length));
  const values = [free === stride ? 0 : bitsAt(address, width, start, stride)];
  while (values.length < 2 ** free) values.push(values[0] + values.length);
  return values;
}
