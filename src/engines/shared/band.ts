import { bitsFor, cat, constant, type Word, type Words } from '../../design/index.ts';
import type { Route } from '../../routes/table.ts';
import { hopCode } from '../engine.ts';
import { decodeMask } from './rows.ts';
import { matchLine } from './ternary.ts';

/** The prefix lengths from `low` to `high`, both included. */
export interface Band {
  readonly low: number;
  readonly high: number;
}

/** A prefix padded to the band's longest length, by how much it exceeds the shortest, and the code of its hop. */
export const entryShape = ({ low, high }: Band, hopBits: number) => ({
  key: high,
  length: bitsFor(high - low),
  hop: hopBits,
});

export const encodeEntry = ({ address, length, hop }: Route, { low, high }: Band, width: number) => ({
  key: address >> BigInt(width - high),
  length: length - low,
  hop: hopCode(hop),
});

/** The entry's hop if it covers the address, and whether the address lies above it otherwise. */
export function compareEntry(address: Word, entry: Words<ReturnType<typeof entryShape>>, { low, high }: Band) {
  const key = address.top(high);
  const care = cat(constant(1).repeat(low), decodeMask(entry.length, high - low));
  const matches = matchLine(key, { value: entry.key, care, inUse: constant(1) });
  return { hop: entry.hop.onlyIf(matches), isAbove: key.gt(entry.key) };
}
