import type { Prefix } from '../../routes/table.ts';
import { andSize, type Decoders, equalDecoders } from './terms.ts';

/** How many prefixes there are of each length. */
export type Histogram = readonly number[];

const LUT_INPUTS = 6;

export function histogramOf(prefixes: readonly Prefix[], width: number): Histogram {
  const counts = Array.from({ length: width + 1 }, () => 0);
  for (const { length } of prefixes) counts[length]++;
  return counts;
}

const total = (histogram: Histogram, each: (length: number) => number) =>
  histogram.reduce((sum, count, length) => sum + count * each(length), 0);

export const andInputs = (histogram: Histogram, decoders: Decoders): number =>
  total(histogram, (length) => andSize(length, decoders));

/** One LUT takes six inputs, and each further LUT five more. */
const lutsOfAnd = (inputs: number) => (inputs === 0 ? 0 : Math.max(1, Math.ceil((inputs - 1) / (LUT_INPUTS - 1))));

/** The thesis's estimate for the comparator block, in 6-input LUTs. */
export const andLuts = (histogram: Histogram, decoders: Decoders): number =>
  total(histogram, (length) => lutsOfAnd(andSize(length, decoders)));

/** A LUT a line. In a wide decoder it takes five bits, and a line of a decoder for the rest. */
export function decoderLuts(size: number): number {
  return 2 ** size + (size > LUT_INPUTS ? decoderLuts(size - (LUT_INPUTS - 1)) : 0);
}

/** The k whose ANDs take the fewest LUTs. As in the thesis, the decoders are not counted. */
export function cheapestK(histogram: Histogram): { k: number; luts: number } {
  const width = histogram.length - 1;
  const costs = Array.from({ length: width }, (_, i) => ({
    k: i + 1,
    luts: andLuts(histogram, equalDecoders(width, i + 1)),
  }));
  return costs.reduce((best, cost) => (cost.luts < best.luts ? cost : best));
}
