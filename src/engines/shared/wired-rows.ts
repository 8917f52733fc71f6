import { constant, unshared, type Word } from '../../design/index.ts';
import type { Prefix } from '../../routes/table.ts';
import { maskOf } from './rows.ts';
import { matchLine } from './ternary.ts';

/** The address bits that the prefixes fix, in all. */
export const caredBits = (prefixes: readonly Prefix[]): number => prefixes.reduce((sum, { length }) => sum + length, 0);

/** A comparator for each prefix, with the prefix wired into it. No two share a gate. */
export function wiredMatchLines(key: Word, prefixes: readonly Prefix[]): Word[] {
  const { width } = key;
  return prefixes.map(({ address, length }) => {
    const row = { value: constant(address, width), care: constant(maskOf(length, width), width), inUse: constant(1) };
    return unshared(() => matchLine(key, row));
  });
}
