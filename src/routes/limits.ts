import { InputError } from '../support/diagnostic.ts';

/** The default limit on a file's size, before and after decompression. */
export const DEFAULT_MAX_BYTES = 256 * 2 ** 20;
export const HIGHEST_MAX_BYTES = 2047 * 2 ** 20;
export const MAX_LINE_CHARACTERS = 65_536;
export const MAX_PREFIXES = 5_000_000;
export const MAX_ADDRESSES = 20_000_000;
export const MAX_UPDATES = 5_000_000;

/** Refuses a count that is not a whole number within the limit. `what` is a plural noun. */
export function checkCount(what: string, count: number, limit: number, least = 0): void {
  if (Number.isInteger(count) && count >= least && count <= limit) return;
  throw new InputError(`cannot make ${count} ${what}`, {
    remedy: `give a whole number from ${least} to ${limit.toLocaleString('en-US')}`,
  });
}

/** The error for a file with too much in it. It has a place, so `skipBadLines` does not pass over it. */
export function tooMany(what: string, file: string, limit: number): InputError {
  const message = `cannot read this file because it holds more than the limit of ${limit.toLocaleString('en-US')} ${what}`;
  return new InputError(message, { place: { file }, remedy: 'split it, or cut it down to the part you need' });
}
