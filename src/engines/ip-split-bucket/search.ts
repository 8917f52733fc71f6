import { Random } from '../../support/random.ts';
import { andLuts, decoderLuts, type Histogram } from '../ip-split/estimate.ts';
import type { Decoders } from '../ip-split/terms.ts';
import { type BucketField, copiesOf, type FlatPrefixes, keyLength } from './field.ts';

/** The ranges of sections 4.4.3 and 4.4.4. */
const LAST_START = 23;
const FIELD_BITS = { least: 2, most: 11 };
const DECODER_BITS = { least: 2, most: 10 };

/** Section 4.3.3 extrapolates to a million LUTs for an encoder of half a million inputs. */
export const ENCODER_LUTS_PER_INPUT = 2;

/** For each line of the largest bucket: a tree of four-way multiplexers, one LUT each, and its share of the encoder. */
export function selectionLuts(sizes: readonly number[]): number {
  return Math.max(...sizes) * (Math.ceil((sizes.length - 1) / 3) + ENCODER_LUTS_PER_INPUT);
}

/** The field with the least cost, at one LUT a term. `fallback` serves an address too narrow for any. */
export function searchField(prefixes: FlatPrefixes, fallback: BucketField): BucketField {
  let best = { field: fallback, luts: Infinity };
  for (let start = 0; start < LAST_START; start++) {
    for (let bits = FIELD_BITS.least; bits <= Math.min(FIELD_BITS.most, prefixes.width - start); bits++) {
      const sizes = prefixes.bucketSizes({ start, bits });
      const luts = sizes.reduce((sum, size) => sum + size, selectionLuts(sizes));
      if (luts < best.luts) best = { field: { start, bits }, luts };
    }
  }
  return best.field;
}

/** The terms by the length of their key, from the prefixes by their own. */
export function termHistogram(prefixes: Histogram, field: BucketField): Histogram {
  const terms = prefixes.slice(field.bits).fill(0);
  for (const [length, count] of prefixes.entries()) terms[keyLength(length, field)] += count * copiesOf(length, field);
  return terms;
}

export const matchLuts = (terms: Histogram, decoders: Decoders): number =>
  decoders.reduce((sum, size) => sum + decoderLuts(size), andLuts(terms, decoders));

/** Sizes at random until they cover the key, with the last cut to fit. */
export function drawDecoders(keyWidth: number, random: Random): Decoders {
  const { least, most } = DECODER_BITS;
  const sizes: number[] = [];
  for (let left = keyWidth; left > 0; left -= sizes[sizes.length - 1]) {
    sizes.push(Math.min(left, least + random.int(most - least + 1)));
  }
  return sizes;
}

export function searchDecoders(terms: Histogram, draws: number, seed: number): Decoders {
  const random = new Random(seed, 'decoders');
  let best = { decoders: [] as Decoders, luts: Infinity };
  for (let draw = 0; draw < draws; draw++) {
    const decoders = drawDecoders(terms.length - 1, random);
    const luts = matchLuts(terms, decoders);
    if (luts < best.luts) best = { decoders, luts };
  }
  return best.decoders;
}
