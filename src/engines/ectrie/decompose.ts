import type { Prefix } from '../../routes/table.ts';

/** A prefix cut into its leading run x, the trailing run z of what is left, and the active part y between them. */
export interface Decomposed {
  readonly msb: number;
  /** M, the length of x. At least 1. */
  readonly leading: number;
  /** y, as binary digits. It alone steers the trie. */
  readonly active: string;
  readonly lsb: number;
  /** L, the length of z. 0 only for a prefix that is one run. */
  readonly trailing: number;
}

export function digitsOf(address: bigint, width: number): string {
  return address.toString(2).padStart(width, '0');
}

/** A binary digit as a number. Past the end it is 0, as a shifter gives it. */
export const digitAt = (digits: string, position: number): number =>
  position < digits.length ? digits.charCodeAt(position) & 1 : 0;

/** The length of the run of equal digits that starts at `start`. */
export function runAt(digits: string, start: number): number {
  let end = start;
  while (end < digits.length && digits[end] === digits[start]) end++;
  return end - start;
}

/** The prefix must not be /0, which has no run. */
export function decompose({ address, length }: Prefix, width: number): Decomposed {
  const digits = digitsOf(address, width);
  const leading = Math.min(length, runAt(digits, 0));
  let end = length;
  while (end > leading && digits[end - 1] === digits[length - 1]) end--;
  return {
    msb: digitAt(digits, 0),
    leading,
    active: digits.slice(leading, end),
    lsb: digitAt(digits, length - 1),
    trailing: length - end,
  };
}
