import { range } from '../../support/lists.ts';
import { Random } from '../../support/random.ts';
import { Classes, type KeyTable } from './classes.ts';
import { type LinearHash, maskOfBit } from './linear.ts';

export interface SearchOptions {
  /** The most key bits in one XOR. */
  degree: number;
  /** Bits in a digit. Above 1, whole digits are chosen and there are no XORs. */
  digitBits?: number;
}

/** Visits to a key that the choice of one XOR may spend on each further input. */
const STEP_VISITS = 1e6;
/** What trying an XOR costs besides, in such visits. */
const TRIAL_VISITS = 256;
/** Visits to a pair of keys, after which the exact search settles for the best that it has. */
const EXACT_VISITS = 3e7;
const MOST_EXACT_KEYS = 1024;
/** A set of digits is one 32-bit number. */
const MOST_EXACT_DIGITS = 32;
const MOST_TRIES = 24;

const bitsOfDigit = (digit: number, digitBits: number) =>
  range(digitBits).map((bit) => maskOfBit((digit + 1) * digitBits - 1 - bit));

/** A beam search: the best XORs of each degree are given one more input. Ties go to the lower degree, then to `order`. */
function bestCompound(table: KeyTable, classes: Classes, degree: number, order: readonly number[]): bigint {
  const beamWidth = Math.min(table.width, Math.ceil(STEP_VISITS / (table.width * (table.count + TRIAL_VISITS))));
  let best = { mask: 0n, imbalance: Infinity };
  let beam = [best];
  for (let inputs = 1; inputs <= degree && beam.length > 0; inputs++) {
    const tried = new Map<bigint, number>();
    for (const { mask } of beam) {
      const column = table.column(mask);
      for (const position of order) {
        const wider = mask | maskOfBit(position);
        if (wider === mask || tried.has(wider)) continue;
        tried.set(wider, classes.imbalanceAfter(column, table.columns[position]));
      }
    }
    const ranked = [...tried].sort((a, b) => a[1] - b[1]);
    beam = ranked.slice(0, beamWidth).map(([mask, imbalance]) => ({ mask, imbalance }));
    if (beam.length > 0 && beam[0].imbalance < best.imbalance) best = beam[0];
  }
  return best.mask;
}

function bestDigit(table: KeyTable, classes: Classes, digitBits: number): LinearHash {
  const digits = range(table.width / digitBits).map((digit) => bitsOfDigit(digit, digitBits));
  const imbalances = digits.map((digit) => classes.splitBy(digit).imbalance);
  return digits[imbalances.indexOf(Math.min(...imbalances))];
}

/** Adds to `start` the variable of least imbalance, until all keys differ or the hash has `most` outputs. */
export function greedyHash(
  table: KeyTable,
  { degree, digitBits = 1 }: SearchOptions,
  { start = [] as LinearHash, most = Infinity, order = range(table.width) } = {},
): LinearHash {
  const hash = [...start];
  for (let classes = Classes.under(table, start); classes.colliding > 0 && hash.length + digitBits <= most; ) {
    const added = digitBits > 1 ? bestDigit(table, classes, digitBits) : [bestCompound(table, classes, degree, order)];
    hash.push(...added);
    classes = classes.splitBy(added);
  }
  return hash;
}

function countOnes(set: number): number {
  let count = 0;
  for (let rest = set; rest !== 0; rest &= rest - 1) count++;
  return count;
}

/** For each pair of keys, the set of digits in which they differ. */
function differences({ keys, width }: KeyTable, digitBits: number): number[] {
  const digitsOf = (key: bigint) =>
    range(width / digitBits).map((digit) => Number(BigInt.asUintN(digitBits, key >> BigInt(digit * digitBits))));
  const rows = keys.map(digitsOf);
  const sets = new Set<number>();
  for (const [i, row] of rows.entries()) {
    for (let j = 0; j < i; j++)
      sets.add(row.reduce((set, value, at) => set | (Number(value !== rows[j][at]) << at), 0));
  }
  return [...sets];
}

/**
 * Sasao's Algorithm 1 by branch and bound: the smallest set, of fewer than `bound` digits, that meets every clause. It
 * branches on the shortest clause, so essential digits come first.
 */
function minimumCover(all: number[], bound: number): number | undefined {
  let best: number | undefined;
  let fewest = bound;
  let visits = 0;
  const search = (clauses: number[], chosen: number, allowed: number) => {
    if (clauses.length === 0) [best, fewest] = [chosen, countOnes(chosen)];
    visits += clauses.length;
    let [shortest, length] = [0, Infinity];
    for (const clause of clauses) {
      const ones = countOnes(clause & allowed);
      if (ones < length) [shortest, length] = [clause & allowed, ones];
    }
    for (let rest = shortest; rest !== 0 && countOnes(chosen) + 1 < fewest && visits < EXACT_VISITS; rest &= rest - 1) {
      const digit = rest & -rest;
      const unmet = clauses.filter((clause) => (clause & digit) === 0);
      // Covers with a digit of an earlier branch have been seen.
      search(unmet, chosen | digit, allowed & ~(shortest ^ rest));
    }
  };
  search(all, 0, -1);
  return best;
}

/** The fewest whole digits that tell the keys apart: exact for a small table, and greedy for a large one. */
function fewestDigits(table: KeyTable, digitBits: number): LinearHash {
  const greedy = greedyHash(table, { degree: 1, digitBits });
  const digits = table.width / digitBits;
  if (table.count > MOST_EXACT_KEYS || digits > MOST_EXACT_DIGITS) return greedy;
  const cover = minimumCover(differences(table, digitBits), greedy.length / digitBits);
  if (cover === undefined) return greedy;
  return range(digits).flatMap((digit) => ((cover >>> digit) & 1 ? bitsOfDigit(digit, digitBits) : []));
}

/** As short a hash as can be found under which no two keys collide. */
export function shortestHash(table: KeyTable, options: SearchOptions): LinearHash {
  const { degree, digitBits = 1 } = options;
  let best = fewestDigits(table, digitBits);
  if (degree === 1 || digitBits > 1) return best;
  const random = new Random(1, 'ties');
  const tries = Math.min(MOST_TRIES, Math.ceil(STEP_VISITS / (table.count * table.width ** 2)));
  for (let i = 0; i < tries && 2 ** (best.length - 1) >= table.count && best.length > 0; i++) {
    const hash = greedyHash(table, options, { order: random.shuffle(range(table.width)) });
    if (hash.length < best.length) best = hash;
  }
  return best;
}
