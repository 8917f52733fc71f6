import { bitsFor, type Channel, cat, constant, select, type Word } from '../../design/index.ts';
import { andTerm, decodeKey } from '../ip-split/terms.ts';
import { firstLine } from '../shared/ternary.ts';
import type { Buckets } from './buckets.ts';
import { idOf, splitAddress } from './field.ts';

/** The registers in `findSlots`. */
export const MATCH_STAGES = 4;

export interface Found {
  /** Whether a term matched. */
  valid: Word;
  /** The first such term's, or else the default route's. */
  slot: Word;
  riders: Word;
}

/**
 * Decode, AND, select the bucket, encode. The adder is left for the stage that addresses the RAM. `riders` are bits that
 * only travel along.
 */
export function findSlots(queries: Channel<{ address: Word; riders: Word }>, buckets: Buckets): Channel<Found> {
  const { field, decoders } = buckets.plan;
  const keys = buckets.sizes.map((_, bucket) => buckets.keysOf(bucket));
  const distinct = buckets.distinctKeys();
  const slotBits = Math.max(1, bitsFor(buckets.terms));
  const bases = keys.map((_, bucket) => constant(buckets.bases[bucket], slotBits));
  return queries
    .stage(({ address, riders }) => {
      const { bucket, key } = splitAddress(address, field);
      return { bucket, riders, decoded: decodeKey(key, decoders, distinct) };
    }, 'decode')
    .stage(({ decoded, ...rest }) => {
      const ands = new Map(distinct.map((key) => [idOf(key), andTerm(decoded, decoders, key)]));
      const linesOf = (terms: typeof distinct) => cat(...terms.map((key) => ands.get(idOf(key)) as Word)).reverse();
      return { ...rest, lines: keys.map(linesOf) };
    }, 'match')
    .stage(({ bucket, riders, lines }) => ({ bucket, riders, lines: select(bucket, lines) }), 'select')
    .stage(
      ({ bucket, riders, lines }) => ({ riders, base: select(bucket, bases), ...firstLine(lines.split()) }),
      'encode',
    )
    .map(({ riders, base, hit, index }) => ({ riders, valid: hit, slot: hit.choose(base.add(index), buckets.terms) }));
}
