// The generator that IEEE 1364 lays down in 17.9.3, so that a bench draws the same numbers as in other simulators.

export interface Seed {
  value: number;
}

const [LEAST, MOST] = [-(2 ** 31), 2 ** 31 - 1];
const SEED_FOR_ZERO = 259341593;

function uniformReal(seed: Seed, from: number, to: number): number {
  seed.value = (Math.imul(69069, seed.value || SEED_FOR_ZERO) + 1) | 0;
  const oneToTwo = 1 + (seed.value >>> 9) / 2 ** 23;
  return (to - from) * (oneToTwo + oneToTwo / 2 ** 23 - 1) + from;
}

const roundDown = (value: number) => Math.trunc(value >= 0 ? value : value - 1);

/** `$dist_uniform`, and with no bounds `$random`. */
export function uniformInteger(seed: Seed, from = LEAST, to = MOST): number {
  if (from >= to) return from;
  const within = (value: number) => Math.min(to, Math.max(from, roundDown(value)));
  if (to !== MOST) return within(uniformReal(seed, from, to + 1));
  if (from !== LEAST) return within(uniformReal(seed, from - 1, to) + 1);
  return roundDown(((uniformReal(seed, from, to) - LEAST) / (2 ** 32 - 1)) * 2 ** 32 + LEAST) | 0;
}

export function uniformUnsigned(seed: Seed, from = 0, to = 2 ** 32 - 1): number {
  return uniformInteger(seed, from + LEAST, to + LEAST) - LEAST;
}
