import { summarize } from '../sim/index.ts';

/** An estimate and the ends of its 95% confidence interval. */
export interface Interval {
  value: number;
  low: number;
  high: number;
}

const Z = 1.959964;
const T_FOR_FEW = [Number.NaN, 12.7062, 4.3027, 3.1824, 2.7764];

/** Student's t at 97.5%: tabulated for few degrees of freedom, and then by the Cornish-Fisher series. */
export function studentT(freedom: number): number {
  const terms = [
    Z,
    (Z ** 3 + Z) / 4,
    (5 * Z ** 5 + 16 * Z ** 3 + 3 * Z) / 96,
    (3 * Z ** 7 + 19 * Z ** 5 + 17 * Z ** 3 - 15 * Z) / 384,
  ];
  return T_FOR_FEW[freedom] ?? terms.reduce((sum, term, power) => sum + term / freedom ** power, 0);
}

export interface Distribution extends Interval {
  sd: number;
  min: number;
  p50: number;
  p99: number;
  max: number;
}

/** The mean with its interval, and the spread of the samples. */
export function distributionOf(samples: readonly number[]): Distribution {
  const { count, mean, sd, min, p50, p99, max } = summarize(samples);
  const margin = (studentT(count - 1) * sd) / Math.sqrt(count);
  return { value: mean, low: mean - margin, high: mean + margin, sd, min, p50, p99, max };
}

/** A share with Wilson's interval, which stays honest at 0 and 1. */
export function shareOf(successes: number, count: number): Interval {
  const value = successes / count;
  const centre = (successes + Z ** 2 / 2) / (count + Z ** 2);
  const margin = (Z * Math.sqrt(count * value * (1 - value) + Z ** 2 / 4)) / (count + Z ** 2);
  return { value, low: Math.max(0, centre - margin), high: Math.min(1, centre + margin) };
}
