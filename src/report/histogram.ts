import type { HistogramPlot } from './model.ts';

export interface Bins {
  /** One more than there are bins. A bin holds its lower edge and not its upper one. */
  edges: number[];
  /** For each series, the count in each bin. */
  counts: number[][];
}

const MAX_BINS = 40;

/** The least of 1, 2 or 5 times a power of ten that is no less than `size`. */
function roundUp(size: number): number {
  const power = 10 ** Math.floor(Math.log10(size));
  return ([1, 2, 5].find((factor) => factor * power >= size) ?? 10) * power;
}

/** Bins with round edges, shared by all the series. On a logarithmic axis they are even in the logarithm. */
export function binsOf({ series, bins, x }: HistogramPlot): Bins {
  const all = series.map(({ samples }) => (x.log ? samples.map(Math.log10) : samples).filter(Number.isFinite));
  const values = all.flat();
  if (values.length === 0) return { edges: [], counts: all.map(() => []) };
  const min = values.reduce((a, b) => Math.min(a, b));
  const max = values.reduce((a, b) => Math.max(a, b));
  const wanted = Math.max(1, bins ?? Math.min(MAX_BINS, Math.ceil(2 * Math.sqrt(values.length))));
  const least = !x.log && values.every(Number.isInteger) ? 1 : Math.abs(max) * 1e-9;
  const width = roundUp(Math.max(least, (max - min) / wanted || Math.abs(max) / 100 || 1));
  // The nudge keeps 0.3 / 0.1 in the bin that starts at 0.3.
  const binOf = (value: number) => Math.floor(value / width + 1e-9);
  const first = binOf(min);
  const edges = Array.from({ length: binOf(max) - first + 2 }, (_, i) => Number(((first + i) * width).toPrecision(12)));
  const counts = all.map((samples) => {
    const count = edges.slice(1).map(() => 0);
    for (const sample of samples) count[binOf(sample) - first]++;
    return count;
  });
  return { edges: x.log ? edges.map((edge) => 10 ** edge) : edges, counts };
}
