/** Figures from P. Dabholkar's thesis (RMIT, 2018), for its six tables from Packet Clearing House. */

export const P_TRIES = [1, 2, 3, 4, 5, 10];

type Accesses = readonly [mean: number, most: number, falsePositives?: number, sameKeyMisses?: number];
type Pair = readonly [binary: number, compact: number];

export interface Exchange {
  readonly name: string;
  readonly prefixes: number;
  /** Table 3.7, for each of P_TRIES. */
  readonly kiloNodes: readonly (number | undefined)[];
  readonly megabits: readonly (number | undefined)[];
  /** Table 3.8. */
  readonly beside: Readonly<Record<'kiloNodes' | 'megabits' | 'densityPercent' | 'medianStages', Pair>>;
  /** Table 3.9. */
  readonly accesses: Readonly<Record<'none' | 'monolithic' | 'pipelined', Accesses>>;
  /** Table 3.10. */
  readonly filterKilobits: readonly [monolithic: number, largest: number, pipelined: number];
}

// biome-ignore format: a table reads best packed
export const EXCHANGES: readonly Exchange[] = [
  { name: 'CAI', prefixes: 3180,
    kiloNodes: [6, 5.82, 5.78, 5.77, 5.77, 5.77], megabits: [0.23, 0.33, 0.39, 0.41, 0.43, 0.41],
    beside: { kiloNodes: [16.2, 5.8], megabits: [0.6, 0.3], densityPercent: [19.6, 51.5], medianStages: [25, 24] },
    accesses: { none: [22.3, 32], monolithic: [5.1, 14, 0.3, 2.7], pipelined: [4.94, 14, 0.2, 2.6] },
    filterKilobits: [32.7, 8.1, 35] },
  { name: 'MAN', prefixes: 6304,
    kiloNodes: [21, 20.8, 20.8, 20.8, 20.8, 20.8], megabits: [1, 1.4, 1.7, 2.1, 2.5, 3.6],
    beside: { kiloNodes: [41.3, 20.8], megabits: [1.7, 1.2], densityPercent: [15.2, 29.5], medianStages: [25, 23] },
    accesses: { none: [20.9, 24], monolithic: [2.4, 9, 0.4, 1.2], pipelined: [2.3, 9, 0.3, 1.1] },
    filterKilobits: [65.5, 16.3, 67.6] },
  { name: 'LYS', prefixes: 44_426,
    kiloNodes: [90.27, 88.25, 88.07, 88.04, 88.04, 88.04], megabits: [4.31, 5.84, 7.18, 7.79, 8.24, 8.25],
    beside: { kiloNodes: [198.8, 88.3], megabits: [8.7, 5.8], densityPercent: [22.3, 48.1], medianStages: [25, 23] },
    accesses: { none: [21.8, 31], monolithic: [3.6, 14, 0.3, 2.2], pipelined: [3.56, 14, 0.4, 2.2] },
    filterKilobits: [524.3, 131.1, 493.9] },
  { name: 'MGM', prefixes: 96_232,
    kiloNodes: [188.4, 183.7, 183.3, 183.3, 183.2, 183.2], megabits: [10.2, 13.2, 16.5, 19.8, 23.1, 33],
    beside: { kiloNodes: [460.7, 183.7], megabits: [21.2, 12.2], densityPercent: [20.8, 49.8], medianStages: [25, 23] },
    accesses: { none: [21.5, 30], monolithic: [4.2, 14, 0.4, 2.8], pipelined: [3.99, 13, 0.4, 2.6] },
    filterKilobits: [1048.6, 262.1, 1013] },
  { name: 'IAD', prefixes: 388_773,
    kiloNodes: [undefined, 540.45, 536.79, 536.06, 535.89, 535.83], megabits: [undefined, 38.19, 47.99, 57.65, 67.04, 61.86],
    beside: { kiloNodes: [1517.7, 540.5], megabits: [75.9, 38.2], densityPercent: [25.6, 66.5], medianStages: [25, 25] },
    accesses: { none: [25.6, 52], monolithic: [8.4, 36, 0.4, 6.8], pipelined: [6.62, 24, 0.4, 5] },
    filterKilobits: [4194.3, 524.3, 4595] },
  { name: 'PAO', prefixes: 629_539,
    kiloNodes: [864.2, 808.2, 800.2, 798.5, 798, 797.9], megabits: [50.1, 61.4, 75.2, 89.4, 103.7, 146.8],
    beside: { kiloNodes: [2453.4, 808.2], megabits: [127.6, 56.4], densityPercent: [25.6, 70.9], medianStages: [25, 25] },
    accesses: { none: [32.4, 64], monolithic: [15.1, 46, 0.1, 13.2], pipelined: [9.31, 27, 0.6, 7.6] },
    filterKilobits: [8388.6, 524.3, 7246.1] },
];

/** The two tables that the thesis built circuits for. Table 3.11 gives mW and MHz, without and with filters. */
// biome-ignore format: a table reads best packed
export const CIRCUITS = [
  { name: 'LYS', prefixes: 44_426, energyPj: { plain: 38.35, filters: 29.8, column: 22.69, both: 29.23 },
    prefixRamMw: [607, 140], filterRamMw: 155, totalMw: [1723, 1531], megahertz: [318, 311] },
  { name: 'MGM', prefixes: 96_232, energyPj: { plain: 37.48, filters: 30.05, column: 22.61, both: 29.3 },
    prefixRamMw: [1068, 324], filterRamMw: 178, totalMw: [2774, 2487], megahertz: [307, 304] },
] as const;

export type PublishedCircuit = (typeof CIRCUITS)[number];

/** How many times the larger of two sizes is the smaller. */
const sizeRatio = (a: number, b: number): number => Math.max(a / b, b / a);

export function nearestInSize<T>(items: readonly T[], prefixes: number, sizeOf: (item: T) => number): T {
  return items.toSorted((a, b) => sizeRatio(sizeOf(a), prefixes) - sizeRatio(sizeOf(b), prefixes))[0];
}

export const TWIN_RATIO = 1.5;

/** The thesis's table of about this size, if it has one. */
export function twinOf(prefixes: number): Exchange | undefined {
  const nearest = nearestInSize(EXCHANGES, prefixes, (exchange) => exchange.prefixes);
  return sizeRatio(nearest.prefixes, prefixes) <= TWIN_RATIO ? nearest : undefined;
}
