import { fail, type Position } from '../../sources.ts';
import { RELATIONS, shifted } from '../analyse/operators.ts';
import { type Frame, WARNING } from '../model/frame.ts';
import {
  BOOLEAN,
  INTEGER,
  LEVELS,
  Logic,
  NATURAL,
  STD_LOGIC,
  STD_LOGIC_VECTOR,
  STD_ULOGIC,
} from '../model/standard.ts';
import { arrayType, ascending, type Type, withRange } from '../model/types.ts';
import { descending, flatten, itemsOf, type Value } from '../model/values.ts';
import { NativePackage } from './native.ts';
import { fits, numberIn, order, vectorOf } from './numbers.ts';

/** A type as an operand. An integer, and a single bit, take their size from the other one. */
interface Operand {
  type: Type;
  isSigned: boolean;
}

const UNSIGNED: Operand = { type: arrayType('unsigned', NATURAL, STD_LOGIC), isSigned: false };
const SIGNED: Operand = { type: arrayType('signed', NATURAL, STD_LOGIC), isSigned: true };
const WHOLE: Operand = { type: INTEGER, isSigned: true };
const ONE_BIT: Operand = { type: STD_ULOGIC, isSigned: false };

const UNKNOWN = "There is an 'U'|'X'|'W'|'Z'|'-' in an arithmetic operand";
const isArray = ({ type }: Operand) => type.kind === 'array';

function numberOf(value: Value, operand: Operand, { context }: Frame, at: Position, warnings = 1): bigint | undefined {
  if (operand === WHOLE) return BigInt(value as number);
  const number = numberIn(descending(flatten(value)), operand.isSigned);
  for (let i = 0; i < warnings && number === undefined; i++)
    context.report(at, 'assertion', WARNING, `${UNKNOWN}, the result will be 'X'(es).`);
  return number;
}

/** The length of each vector. One without a sign gains a bit beside one with a sign. */
function lengthsOf(args: Value[], operands: Operand[]): number[] {
  const isSigned = operands.some((operand) => isArray(operand) && operand.isSigned);
  return operands.flatMap((operand, i) =>
    isArray(operand) ? itemsOf(args[i]).length + Number(isSigned && !operand.isSigned) : [],
  );
}

function declareOperators(made: NativePackage, operands: Operand[], results: Type[]): void {
  const types = operands.map(({ type }) => type);
  const hasWhole = operands.includes(WHOLE);
  const isWidened = hasWhole && operands.some((operand) => !operand.isSigned);
  const arithmetic = (
    name: string,
    size: (...lengths: number[]) => number,
    operate: (a: bigint, b: bigint) => bigint,
  ) => {
    for (const result of results) {
      made.operator(name, types, result, (args, frame, at) => {
        const [a, b] = args.map((arg, i) => numberOf(arg, operands[i], frame, at, isWidened ? 2 : 1));
        return vectorOf(
          a === undefined || b === undefined ? undefined : operate(a, b),
          size(...lengthsOf(args, operands)),
          at,
        );
      });
    }
  };
  arithmetic('+', Math.max, (a, b) => a + b);
  arithmetic('-', Math.max, (a, b) => a - b);
  if (operands.every(isArray))
    arithmetic(
      '*',
      (a, b) => a + b,
      (a, b) => a * b,
    );
  for (const [name, holds] of operands.includes(ONE_BIT) ? [] : RELATIONS) {
    made.operator(name, types, BOOLEAN, (args, frame, at) => {
      const length = Math.max(...lengthsOf(args, operands)) + Number(isWidened);
      const [a, b] = args.map((arg, i) =>
        operands[i] === WHOLE ? BigInt.asIntN(length, BigInt(arg as number)) : numberOf(arg, operands[i], frame, at),
      );
      if (a !== undefined && b !== undefined) return Number(holds(order(a, b)));
      return name === '=' ? Number(a === b) : Number(name === '/=' && a !== b);
    });
  }
}

function declareToInteger(made: NativePackage, { type, isSigned }: Operand): void {
  made.routine('conv_integer', { arg: type }, INTEGER, ([arg], { context }, at) => {
    if (type === INTEGER) return arg;
    const levels = flatten(arg).map((value) => {
      if (LEVELS[value] < 0)
        context.report(at, 'assertion', WARNING, `CONV_INTEGER: ${UNKNOWN}, and it has been converted to 0.`);
      return LEVELS[value] < 0 ? Logic.ZERO : value;
    });
    const number = numberIn(descending(levels), isSigned) as bigint;
    return fits(number, 32, true) ? Number(number) : fail(at, `cannot hold ${number} in an integer`);
  });
}

/** All that one type of vector has without another. */
function declareVector(made: NativePackage, vector: Operand, count: Operand, results: Type[]): void {
  const { type, isSigned } = vector;
  declareOperators(made, [vector, vector], results);
  for (const other of [WHOLE, ONE_BIT]) {
    declareOperators(made, [vector, other], results);
    declareOperators(made, [other, vector], results);
  }
  declareToInteger(made, vector);
  const signs = { '-': (n: bigint) => -n, abs: (n: bigint) => (n < 0n ? -n : n) };
  for (const result of results) {
    made.operator('+', [type], result, ([arg]) => arg);
    for (const [name, change] of isSigned ? Object.entries(signs) : []) {
      made.operator(name, [type], result, ([arg], frame, at) => {
        const number = numberOf(arg, vector, frame, at);
        return vectorOf(number === undefined ? undefined : change(number), itemsOf(arg).length, at);
      });
    }
  }
  for (const [name, operator] of [
    ['shl', 'sll'],
    ['shr', isSigned ? 'sra' : 'srl'],
  ]) {
    made.routine(name, { arg: type, count: count.type }, type, ([arg, places], frame, at) => {
      const distance = numberOf(places, count, frame, at);
      return distance === undefined
        ? vectorOf(undefined, itemsOf(arg).length, at)
        : descending(shifted(operator, arg, Number(distance), Logic.ZERO).items);
    });
  }
}

/** `std_logic_arith`. */
export function arithPackage(): NativePackage {
  const made = new NativePackage();
  made.type(withRange(INTEGER, ascending(0, 1)), 'small_int');
  for (const vector of [UNSIGNED, SIGNED]) {
    made.type(vector.type);
    declareVector(made, vector, UNSIGNED, [vector.type, STD_LOGIC_VECTOR]);
    declareOperators(made, [vector, vector === SIGNED ? UNSIGNED : SIGNED], [SIGNED.type, STD_LOGIC_VECTOR]);
  }
  for (const operand of [WHOLE, ONE_BIT]) declareToInteger(made, operand);
  const conversion = (name: string, from: Operand, to: Type) =>
    made.routine(name, { arg: from.type, size: INTEGER }, to, ([arg, size], frame, at) =>
      vectorOf(numberOf(arg, from, frame, at), Math.max(0, size as number), at),
    );
  for (const to of [UNSIGNED.type, SIGNED.type, STD_LOGIC_VECTOR])
    for (const from of [WHOLE, UNSIGNED, SIGNED, ONE_BIT]) conversion(`conv_${to.name}`, from, to);
  for (const isSigned of [false, true])
    conversion(isSigned ? 'sxt' : 'ext', { type: STD_LOGIC_VECTOR, isSigned }, STD_LOGIC_VECTOR);
  return made;
}

/** `std_logic_unsigned` or `std_logic_signed`. */
export function vectorArithmeticPackage(isSigned: boolean): NativePackage {
  const made = new NativePackage();
  declareVector(made, { type: STD_LOGIC_VECTOR, isSigned }, { type: STD_LOGIC_VECTOR, isSigned: false }, [
    STD_LOGIC_VECTOR,
  ]);
  return made;
}
