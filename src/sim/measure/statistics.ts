/** All but `count` are NaN when there is no sample. */
export interface Summary {
  count: number;
  mean: number;
  /** Of a sample, with n - 1 below the line. */
  sd: number;
  min: number;
  max: number;
  p50: number;
  p90: number;
  p99: number;
}

/** Sorts by counting, if they are whole numbers with more samples than values between them, as a long run's times are. */
function sortByCounting(samples: Float64Array): boolean {
  let least = Infinity;
  let most = -Infinity;
  for (let i = 0; i < samples.length; i++) {
    const sample = samples[i];
    if (Math.floor(sample) !== sample) return false;
    if (sample < least) least = sample;
    if (sample > most) most = sample;
  }
  if (!(least <= most && most - least < samples.length)) return false;
  const counts = new Uint32Array(most - least + 1);
  for (let i = 0; i < samples.length; i++) counts[samples[i] - least]++;
  for (let step = 0, at = 0; step < counts.length; step++) {
    for (const end = at + counts[step]; at < end; at++) samples[at] = least + step;
  }
  return true;
}

function sortedCopy(samples: ArrayLike<number>): Float64Array {
  const copy = new Float64Array(samples);
  if (sortByCounting(copy)) return copy;
  // Numbers without a sign are in the order of their bits, and integers sort several times as fast.
  const bits = new BigInt64Array(copy.buffer).sort();
  return bits[0] < 0n ? copy.sort() : copy;
}

export function summarize(samples: ArrayLike<number>): Summary {
  const sorted = sortedCopy(samples);
  const count = sorted.length;
  let sum = 0;
  let squares = 0;
  for (let i = 0; i < count; i++) sum += sorted[i];
  const mean = sum / count;
  for (let i = 0; i < count; i++) squares += (sorted[i] - mean) * (sorted[i] - mean);
  const rank = (share: number) => sorted[Math.max(0, Math.ceil(share * count) - 1)] ?? Number.NaN;
  const sd = count === 0 ? Number.NaN : Math.sqrt(squares / Math.max(1, count - 1));
  return { count, mean, sd, min: rank(0), max: rank(1), p50: rank(0.5), p90: rank(0.9), p99: rank(0.99) };
}

/** Times, one for each token, and their summary. */
export interface Timing {
  count: number;
  meanPs: number;
  sdPs: number;
  minPs: number;
  maxPs: number;
  p50Ps: number;
  p90Ps: number;
  p99Ps: number;
  samplesPs: readonly number[];
}

export function timingOf(samplesPs: readonly number[]): Timing {
  const { count, mean, sd, min, max, p50, p90, p99 } = summarize(samplesPs);
  return { count, meanPs: mean, sdPs: sd, minPs: min, maxPs: max, p50Ps: p50, p90Ps: p90, p99Ps: p99, samplesPs };
}
