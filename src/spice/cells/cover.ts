// Sums of products, and their factored forms. A transistor network and a Liberty function are both written from these.
import { range, sum } from '../../support/lists.ts';

/** A variable at a level: `2 * variable + level`. */
export type Literal = number;
/** A product of literals, in rising order. The empty one is always true. */
export type Cube = readonly Literal[];
/** A series of nothing is always true, and a parallel of nothing never. */
export type Formula = Literal | { readonly series: readonly Formula[] } | { readonly parallel: readonly Formula[] };

export const variableOf = (literal: Literal): number => literal >> 1;
export const levelOf = (literal: Literal): number => literal & 1;

type Test = (row: number) => boolean;

const covers = (cube: Cube, row: number) => cube.every((each) => ((row >> variableOf(each)) & 1) === levelOf(each));
const within = (part: Cube, whole: Cube) => part.every((literal) => whole.includes(literal));
const without = (cube: Cube, part: Cube) => cube.filter((literal) => !part.includes(literal));
const size = (cubes: readonly Cube[]) => sum(cubes.map(({ length }) => length));

/** The largest cubes whose rows are all allowed, shortest first. */
function primes(variables: number, allowed: Test): Cube[] {
  if (variables === 0) return allowed(0) ? [[]] : [];
  const last = variables - 1;
  const rows = range(2 ** last);
  const [low, high] = [0, 1].map((level) => rows.map((row) => allowed(row | (level << last))));
  const either = primes(last, (row) => low[row] && high[row]);
  const needing = (half: boolean[], other: boolean[], level: number) =>
    rows.every((row) => !half[row] || other[row])
      ? []
      : primes(last, (row) => half[row])
          .filter((cube) => !either.some((shorter) => within(shorter, cube)))
          .map((cube) => [...cube, 2 * last + level]);
  return [...either, ...needing(low, high, 0), ...needing(high, low, 1)].sort((a, b) => a.length - b.length);
}

/** Few cubes that take in every `wanted` row, and only `allowed` ones. Bit i of a row is variable i. */
export function cover(variables: number, wanted: Test, allowed: Test = wanted): Cube[] {
  const rows = range(2 ** variables).filter(wanted);
  const kept = primes(variables, allowed);
  for (const cube of kept.toReversed()) {
    const others = kept.filter((other) => other !== cube);
    const isSpare = rows.every((row) => !covers(cube, row) || others.some((other) => covers(other, row)));
    if (isSpare) kept.splice(kept.indexOf(cube), 1);
  }
  return kept;
}

/** The literals that every cube has. */
export const commonLiterals = (cubes: readonly Cube[]): Cube =>
  cubes[0]?.filter((literal) => cubes.every((cube) => cube.includes(literal))) ?? [];

/** The cubes with these literals taken out. */
export const dividedBy = (cubes: readonly Cube[], literals: Cube): Cube[] =>
  cubes.map((cube) => without(cube, literals));

/** Writes the cubes as `divisor * quotient + rest`, where the divisor has `literal` among its cubes. */
function divide(cubes: readonly Cube[], literal: Literal) {
  const having = cubes.filter((cube) => cube.includes(literal));
  const quotient = dividedBy(having, commonLiterals(having));
  const find = (a: Cube, b: Cube) =>
    cubes.find((cube) => cube.length === a.length + b.length && within(a, cube) && within(b, without(cube, a)));
  const candidates = dividedBy(
    cubes.filter((cube) => within(quotient[0], cube)),
    quotient[0],
  );
  const divisor =
    having.length === 1 ? having : candidates.filter((cube) => quotient.every((factor) => find(cube, factor)));
  const used = divisor.flatMap((cube) => quotient.map((factor) => find(cube, factor)));
  const rest = cubes.filter((cube) => !used.includes(cube));
  return { divisor, quotient, rest, literals: size(divisor) + size(quotient) + size(rest) };
}

/** A formula for the cubes with few literals: AC + AD + BC + BD becomes (A + B)(C + D). */
export function factor(cubes: readonly Cube[]): Formula {
  const literals = [...new Set(cubes.flat())].sort((a, b) => a - b);
  if (literals.length === size(cubes)) return { parallel: cubes.map((cube) => ({ series: cube })) };
  const { divisor, quotient, rest } = literals
    .map((literal) => divide(cubes, literal))
    .reduce((best, other) => (other.literals < best.literals ? other : best));
  const product = { series: [factor(divisor), factor(quotient)] };
  return rest.length === 0 ? product : { parallel: [product, factor(rest)] };
}
