import { hasEvent } from '../analyse/attributes.ts';
import { elementwise, LOGICAL, RELATIONS, shifted } from '../analyse/operators.ts';
import {
  BIT,
  BIT_VECTOR,
  BOOLEAN,
  INTEGER,
  LEVELS,
  LOGIC_CHARACTERS,
  Logic,
  resolveLogic,
  STD_LOGIC,
  STD_LOGIC_VECTOR,
  STD_ULOGIC,
  STD_ULOGIC_VECTOR,
  STRING,
} from '../model/standard.ts';
import { ascending, type Type, withRange } from '../model/types.ts';
import {
  Composite,
  checkSameLength,
  descending,
  flatten,
  mapScalars,
  scalarsOf,
  stringOf,
  type Value,
} from '../model/values.ts';
import { NativePackage, optional, signal } from './native.ts';

const { U, X, ZERO, ONE, Z, ANY } = Logic;

export const toX01 = (value: number): number => (LEVELS[value] < 0 ? X : ZERO + LEVELS[value]);
const toUx01 = (value: number) => (value === U ? U : toX01(value));
const toX01z = (value: number) => (value === Z ? Z : toX01(value));
const not = (value: number) => (LEVELS[value] < 0 ? toUx01(value) : ONE - LEVELS[value]);

/** The result is known where every level that the unknowns could stand for gives the same. Else 'U' outranks 'X'. */
function inNineValues(operate: (a: number, b: number) => number): (a: number, b: number) => number {
  const levelsOf = (value: number) => (LEVELS[value] < 0 ? [0, 1] : [LEVELS[value]]);
  const table = Array.from({ length: 81 }, (_, row) => {
    const [a, b] = [Math.floor(row / 9), row % 9];
    const results = new Set(levelsOf(a).flatMap((first) => levelsOf(b).map((second) => operate(first, second))));
    return results.size === 1 ? ZERO + [...results][0] : a === U || b === U ? U : X;
  });
  return (a, b) => table[9 * a + b];
}

const OPERATORS = new Map([...LOGICAL].map(([name, operate]) => [name, inNineValues(operate)]));

export function reduced(operator: string, value: Value): number {
  const plain = operator.replace(/^n|(?<=x)n/, '');
  const result = scalarsOf(value).reduce(
    OPERATORS.get(plain) as (a: number, b: number) => number,
    plain === 'and' ? ONE : ZERO,
  );
  return plain === operator ? result : not(result);
}

/** `?=`. */
export function matchingEquality(a: Value, b: Value): number {
  const [first, second] = [flatten(a), flatten(b)];
  if (first.length !== second.length) return X;
  const xnor = OPERATORS.get('xnor') as (a: number, b: number) => number;
  const each = first.map((value, i) => (value === ANY || second[i] === ANY ? ONE : xnor(value, second[i])));
  return each.includes(U) ? U : each.includes(X) ? X : each.includes(ZERO) ? ZERO : ONE;
}

/** Binary, octal or hexadecimal digits. `pad` fills the first digit up. */
export function digitsText(values: number[], bits: number, pad: number = values[0] === Z ? Z : ZERO): string {
  if (bits === 1) return values.map((value) => LOGIC_CHARACTERS[value]).join('');
  const padded = [...Array((bits - (values.length % bits)) % bits).fill(pad), ...values];
  return Array.from({ length: padded.length / bits }, (_, i) => {
    const digit = padded.slice(i * bits, (i + 1) * bits);
    if (digit.some((value) => LEVELS[value] < 0)) return digit.every((value) => value === Z) ? 'Z' : 'X';
    return digit
      .reduce((sum, value) => 2 * sum + LEVELS[value], 0)
      .toString(16)
      .toUpperCase();
  }).join('');
}

export const RADIXES = [
  ['b', 1],
  ['o', 3],
  ['h', 4],
] as const;

/** What vectors of `std_logic` have whether or not they are numbers. `indexed` gives a result its bounds. */
export function declareVectorLogic(
  made: NativePackage,
  type: Type,
  indexed: (items: Value[]) => Composite,
  isSigned = false,
): void {
  const rebound = (value: Value) => indexed(scalarsOf(value));
  for (const [name, operate] of OPERATORS) {
    for (const operands of [
      [type, type],
      [type, STD_ULOGIC],
      [STD_ULOGIC, type],
    ])
      made.operator(name, operands, type, ([a, b], _, at) => rebound(elementwise(operate, a, b, at)), true);
    made.operator(name, [type], STD_ULOGIC, ([a]) => reduced(name, a));
  }
  made.operator('not', [type], type, ([a]) => indexed(scalarsOf(a).map(not)), true);
  for (const name of ['sll', 'srl', 'rol', 'ror'])
    made.operator(name, [type, INTEGER], type, ([a, count]) => rebound(shifted(name, a, count as number, ZERO)));
  for (const [name, change] of Object.entries({ to_x01: toX01, to_x01z: toX01z, to_ux01: toUx01 }))
    made.routine(name, { s: type }, type, ([s]) => indexed(scalarsOf(s).map(change)), { isElementwise: true });
  made.routine('is_x', { s: type }, BOOLEAN, ([s]) => Number(scalarsOf(s).some((value) => LEVELS[value] < 0)));
  made.routine('to_01', { s: type, xmap: optional(STD_ULOGIC, ZERO) }, type, ([s, xmap]) => {
    const values = scalarsOf(s).map(toX01);
    return descending(values.includes(X) ? values.map(() => xmap) : values);
  });
  for (const [letter, bits] of RADIXES) {
    const names = `to_${letter}string to_${{ b: 'binary', o: 'octal', h: 'hex' }[letter]}_string`;
    made.routine(names, { value: type }, STRING, ([value]) =>
      stringOf(digitsText(scalarsOf(value), bits, isSigned ? scalarsOf(value)[0] : undefined)),
    );
  }
}

function declareScalarLogic(made: NativePackage): void {
  const pair = [STD_ULOGIC, STD_ULOGIC];
  for (const [name, operate] of OPERATORS)
    made.operator(name, pair, STD_ULOGIC, ([a, b]) => operate(a as number, b as number));
  for (const [name, change] of Object.entries({ '"not"': not, to_x01: toX01, to_x01z: toX01z, to_ux01: toUx01 }))
    made.routine(name, { s: STD_ULOGIC }, STD_ULOGIC, ([s]) => change(s as number));
  made.operator('??', [STD_ULOGIC], BOOLEAN, ([a]) => Number(LEVELS[a as number] === 1));
  made.routine('is_x', { s: STD_ULOGIC }, BOOLEAN, ([s]) => Number(LEVELS[s as number] < 0));
  made.routine('to_01', { s: STD_ULOGIC, xmap: optional(STD_ULOGIC, ZERO) }, STD_ULOGIC, ([s, xmap]) =>
    LEVELS[s as number] < 0 ? xmap : toX01(s as number),
  );
  for (const [name, holds] of [...RELATIONS].slice(2)) {
    const compare = (a: number, b: number) =>
      a === U || b === U ? U : Math.min(LEVELS[a], LEVELS[b]) < 0 ? X : ZERO + Number(holds(LEVELS[a] - LEVELS[b]));
    made.operator(`?${name}`, pair, STD_ULOGIC, ([a, b]) => compare(a as number, b as number));
  }
  for (const [level, name] of ['falling_edge', 'rising_edge'].entries()) {
    made.routine(name, { s: signal(STD_ULOGIC) }, BOOLEAN, ([s], frame, at) => {
      const { context } = frame;
      return Number(
        hasEvent(s, frame) &&
          LEVELS[context.read(s as number, at)] === level &&
          LEVELS[context.lastValue(s as number)] === 1 - level,
      );
    });
  }
}

/** `std_logic_1164`, without its procedures for text. */
export function logicPackage(): NativePackage {
  const made = new NativePackage();
  const vector = STD_ULOGIC_VECTOR;
  for (const type of [STD_ULOGIC, STD_LOGIC, vector, STD_LOGIC_VECTOR]) made.type(type);
  for (const [name, range] of Object.entries({ x01: [X, ONE], x01z: [X, Z], ux01: [U, ONE], ux01z: [U, Z] }))
    made.type(withRange(STD_LOGIC, ascending(range[0], range[1])), name);
  made.routine('resolved', { s: vector }, STD_ULOGIC, ([s]) => resolveLogic(scalarsOf(s)));
  declareScalarLogic(made);
  declareVectorLogic(made, vector, (items) => new Composite(items, 1));
  for (const type of [STD_ULOGIC, vector]) {
    const equal = (a: Value, b: Value, at: number) => {
      checkSameLength(flatten(a).length, flatten(b).length, at);
      return matchingEquality(a, b);
    };
    made.operator('?=', [type, type], STD_ULOGIC, ([a, b], _, at) => equal(a, b, at));
    made.operator('?/=', [type, type], STD_ULOGIC, ([a, b], _, at) => not(equal(a, b, at)));
  }
  const toBits = (value: Value, xmap: Value) =>
    mapScalars(value, (each) => (LEVELS[each] < 0 ? (xmap as number) : LEVELS[each]));
  const fromBits = (value: Value) => mapScalars(value, (bit) => ZERO + bit);
  const wide = { isElementwise: true };
  const toVector = 'to_stdlogicvector to_stdulogicvector to_std_logic_vector to_std_ulogic_vector to_slv to_sulv';
  made.routine('to_bit', { s: STD_ULOGIC, xmap: optional(BIT, 0) }, BIT, ([s, xmap]) => toBits(s, xmap));
  made.routine(
    'to_bitvector to_bit_vector to_bv',
    { s: vector, xmap: optional(BIT, 0) },
    BIT_VECTOR,
    ([s, xmap]) => descending(scalarsOf(toBits(s, xmap))),
    wide,
  );
  made.routine('to_stdulogic to_x01 to_x01z to_ux01', { b: BIT }, STD_ULOGIC, ([b]) => fromBits(b));
  made.routine(toVector, { b: BIT_VECTOR }, vector, ([b]) => descending(scalarsOf(fromBits(b))), wide);
  made.routine(toVector, { s: vector }, vector, ([s]) => descending(scalarsOf(s)), { ...wide, isLastResort: true });
  return made;
}

/** Synopsys's `std_logic_misc`. */
export function miscPackage(): NativePackage {
  const made = new NativePackage();
  for (const name of OPERATORS.keys())
    made.routine(`${name}_reduce`, { arg: STD_ULOGIC_VECTOR }, STD_ULOGIC, ([arg]) => reduced(name, arg));
  return made;
}
