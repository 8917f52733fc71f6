import { fail, type Position } from '../../sources.ts';
import { type Binder, costAs, type Meaning, typed } from '../model/binder.ts';
import type { Evaluate } from '../model/frame.ts';
import { plainText } from '../model/image.ts';
import type { Node } from '../model/scope.ts';
import {
  BIT,
  BOOLEAN,
  INTEGER,
  isUniversal,
  REAL,
  STRING,
  TIME,
  UNIVERSAL_INTEGER,
  UNIVERSAL_REAL,
} from '../model/standard.ts';
import { arrayFrom, elementOf, isDiscrete, isNumeric, isScalar, isVector, type Type } from '../model/types.ts';
import {
  areEqual,
  Composite,
  checkLength,
  checkSameLength,
  itemsOf,
  mapScalars,
  scalarsOf,
  stringOf,
  type Value,
} from '../model/values.ts';
import type { Expression } from '../syntax.ts';

type Binary = (a: number, b: number) => number;

export const roundHalfAway = (value: number): number => Math.sign(value) * Math.round(Math.abs(value)) + 0;

export const LOGICAL = new Map<string, Binary>([
  ['and', (a, b) => a & b],
  ['or', (a, b) => a | b],
  ['xor', (a, b) => a ^ b],
  ['nand', (a, b) => 1 ^ (a & b)],
  ['nor', (a, b) => 1 ^ (a | b)],
  ['xnor', (a, b) => 1 ^ a ^ b],
]);

/** Each tests the sign of a comparison. */
export const RELATIONS = new Map<string, (order: number) => boolean>([
  ['=', (order) => order === 0],
  ['/=', (order) => order !== 0],
  ['<', (order) => order < 0],
  ['<=', (order) => order <= 0],
  ['>', (order) => order > 0],
  ['>=', (order) => order >= 0],
]);

const ARITHMETIC = new Map<string, Binary>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['*', (a, b) => a * b],
  ['/', (a, b) => a / b],
  ['rem', (a, b) => a % b],
  ['mod', (a, b) => ((a % b) + b) % b],
  ['**', (a, b) => a ** b],
  ['minimum', Math.min],
  ['maximum', Math.max],
]);

export const SHIFTS = ['sll', 'srl', 'sla', 'sra', 'rol', 'ror'];

/** `zero` is what a logical shift brings in. */
export function shifted(operator: string, array: Value, count: number, zero: number): Composite {
  const { items, left, step } = array as Composite;
  const { length } = items;
  const distance = operator === 'rol' || operator[1] === 'l' ? count : -count;
  const fill = operator[2] === 'a' ? items[distance > 0 ? length - 1 : 0] : zero;
  const source = (i: number) => (operator[0] === 'r' ? ((i % length) + length) % length : i);
  return new Composite(
    items.map((_, i) => items[source(i + distance)] ?? fill),
    left,
    step,
  );
}

/** Applies an operator to arrays element by element. One side may be a scalar. */
export function elementwise(operate: Binary, a: Value, b: Value, at: Position): Value {
  if (typeof a === 'number') return typeof b === 'number' ? operate(a, b) : mapScalars(b, (each) => operate(a, each));
  if (typeof b === 'number') return mapScalars(a, (each) => operate(each, b));
  const [{ left, step }, first, second] = [a as Composite, scalarsOf(a), scalarsOf(b)];
  checkSameLength(first.length, second.length, at);
  return new Composite(
    first.map((each, i) => operate(each, second[i])),
    left,
    step,
  );
}

function compare(a: Value, b: Value): number {
  if (typeof a === 'number') return a - (b as number);
  const [first, second] = [scalarsOf(a), scalarsOf(b)];
  const place = first.findIndex((each, i) => each !== second[i]);
  return place < 0 || place >= second.length ? first.length - second.length : first[place] - second[place];
}

const isBit = ({ base }: Type) => base === BIT || base === BOOLEAN;
const isBits = (type: Type) => isVector(type) && isBit(elementOf(type));
const isText = (type: Type) => isVector(type) && elementOf(type).base.literals?.some((literal) => literal[0] === "'");

/** A routine that a package or the user declares is preferred to an operator that comes with a type. */
const IMPLICIT_COST = 1;

/** The operators and functions that every type of some kind has without a declaration. */
class Predefined {
  readonly found: Meaning[] = [];
  private readonly options: Meaning[][];

  constructor(
    private readonly binder: Binder,
    private readonly operator: string,
    private readonly operands: readonly Expression[],
    private readonly at: Position,
  ) {
    this.options = operands.map((operand) => binder.meanings(operand));
  }

  /** The types that the operands may have of their own. */
  types(): Set<Type> {
    return new Set(this.options.flat().flatMap(({ type }) => type?.base ?? []));
  }

  private offer(types: Type[], result: Type, make: (a: Evaluate, b: Evaluate) => Evaluate, form?: Node['form']): void {
    const { binder, operands, options } = this;
    const cost = types.reduce((sum, type, i) => sum + costAs(options[i], type), IMPLICIT_COST);
    if (cost === Number.POSITIVE_INFINITY) return;
    const build = () => {
      const nodes = operands.map((operand, i) => binder.bind(operand, types[i]));
      const node = binder.computed(result, nodes, make(nodes[0].evaluate, nodes[1]?.evaluate), form);
      const mayBeFraction = this.operator === '/' || types.includes(REAL);
      if (result === TIME && mayBeFraction && node.value === undefined) binder.design.needTime(1);
      return node;
    };
    this.found.push(typed(result, build, cost));
  }

  private arithmetic(types: Type[], result: Type, operate: Binary): void {
    const { at, operator } = this;
    const round = result.kind === 'real' ? Number : types.includes(REAL) ? roundHalfAway : Math.trunc;
    const { left: least, right: most } = result.range as { left: number; right: number };
    this.offer(types, result, (a, b) => (frame) => {
      const second = b ? (b(frame) as number) : 1;
      const value = round(operate(a(frame) as number, second)) + 0;
      if (value >= least && value <= most) return value;
      return fail(
        at,
        second === 0 ? 'cannot divide by zero' : `cannot hold the result of ${operator} in ${result.name}`,
      );
    });
  }

  unary(type: Type): void {
    const { operator } = this;
    const reduce = LOGICAL.get(operator.replace(/^n(?=and|or)|(?<=x)n/, ''));
    if (operator === 'not' && (isBit(type) || isBits(type))) {
      const invert = (bit: number) => bit ^ 1;
      this.offer([type], type, (a) => (frame) => mapScalars(a(frame), invert), 'elementwise');
    } else if (reduce && isBits(type)) {
      const [start, flip] = [Number(operator.endsWith('and')), Number(/^x?n/.test(operator))];
      this.offer([type], elementOf(type), (a) => (frame) => scalarsOf(a(frame)).reduce(reduce, start) ^ flip);
    } else if (operator === '??' && type === BIT) this.offer([type], BOOLEAN, (a) => a);
    else if (operator === 'to_string' && (isScalar(type) || isText(type)))
      this.offer([type], STRING, (a) => (frame) => stringOf(plainText(type, a(frame))));
    else if (['+', '-', 'abs'].includes(operator) && isNumeric(type))
      this.arithmetic([type], type, operator === 'abs' ? Math.abs : (a) => (operator === '-' ? -a : a));
  }

  binary(type: Type): void {
    const { operator } = this;
    const [logical, relation, operate] = [LOGICAL.get(operator), RELATIONS.get(operator), ARITHMETIC.get(operator)];
    if (logical) this.logical(type, logical);
    else if (operator === '=')
      this.offer([type, type], BOOLEAN, (a, b) => (frame) => Number(areEqual(a(frame), b(frame))));
    else if (operator === '/=')
      this.offer([type, type], BOOLEAN, (a, b) => (frame) => Number(!areEqual(a(frame), b(frame))));
    else if (relation && (isScalar(type) || (isVector(type) && isDiscrete(elementOf(type)))))
      this.offer([type, type], BOOLEAN, (a, b) => (frame) => Number(relation(compare(a(frame), b(frame)))));
    else if (SHIFTS.includes(operator) && isBits(type))
      this.offer([type, INTEGER], type, (a, b) => (frame) => shifted(operator, a(frame), b(frame) as number, 0));
    else if (operate && isNumeric(type)) this.numeric(type, operate);
  }

  private logical(type: Type, operate: Binary): void {
    if (isBit(type)) {
      // The right side is not looked at once the left decides.
      const decided = [0, 1].map((a) => (operate(a, 0) === operate(a, 1) ? operate(a, 0) : undefined));
      this.offer([type, type], type, (a, b) => (frame) => {
        const first = a(frame) as number;
        return decided[first] ?? operate(first, b(frame) as number);
      });
    } else if (isBits(type)) {
      const element = elementOf(type);
      for (const types of [
        [type, type],
        [type, element],
        [element, type],
      ])
        this.offer(types, type, (a, b) => (frame) => elementwise(operate, a(frame), b(frame), this.at), 'elementwise');
    }
  }

  private numeric(type: Type, operate: Binary): void {
    const { operator } = this;
    const isScaling = operator === '*' || operator === '/';
    if (operator === '**') {
      if (type !== TIME) this.arithmetic([type, INTEGER], type, operate);
    } else if (type === TIME && isScaling) {
      for (const factor of [INTEGER, REAL]) {
        this.arithmetic([TIME, factor], TIME, operate);
        if (operator === '*') this.arithmetic([factor, TIME], TIME, operate);
      }
      if (operator === '/') this.arithmetic([TIME, TIME], UNIVERSAL_INTEGER, operate);
    } else this.arithmetic([type, type], type, operate);
    if (type === UNIVERSAL_REAL && isScaling) {
      this.arithmetic([type, UNIVERSAL_INTEGER], type, operate);
      if (operator === '*') this.arithmetic([UNIVERSAL_INTEGER, type], type, operate);
    }
  }

  /** Two elements or two literals may make any array, so one meaning waits for the type that is wanted. */
  concatenation(): void {
    const { binder, operands, options, at } = this;
    const isWhole = (type: Type, i: number) => costAs(options[i], type) < Number.POSITIVE_INFINITY;
    const fits = (type: Type) =>
      isVector(type) && options.every((_, i) => isWhole(type, i) || isWhole(elementOf(type), i));
    const make = ({ base }: Type): Node => {
      const areWhole = operands.map((_, i) => isWhole(base, i));
      const nodes = operands.map((operand, i) =>
        areWhole[i] ? binder.bind(operand, base) : binder.bindTo(operand, elementOf(base)),
      );
      const [first, second] = nodes.map(
        ({ evaluate }, i): Evaluate<Value[]> =>
          areWhole[i] ? (frame) => itemsOf(evaluate(frame)) : (frame) => [evaluate(frame)],
      );
      const join: Evaluate = (frame) => {
        const items = first(frame).concat(second(frame));
        checkLength(items.length, at);
        return arrayFrom(base, items);
      };
      return binder.computed(base, nodes, join, 'joined');
    };
    for (const type of this.types()) if (fits(type)) this.found.push(typed(type, () => make(type), IMPLICIT_COST));
    this.found.push({ fits, make, cost: 2 * IMPLICIT_COST });
  }
}

export const PREDEFINED_FUNCTIONS = ['to_string', 'minimum', 'maximum'];

export function predefinedMeanings(
  binder: Binder,
  operator: string,
  operands: readonly Expression[],
  at: Position,
): Meaning[] {
  const predefined = new Predefined(binder, operator, operands, at);
  if (operator === '&' && operands.length === 2) predefined.concatenation();
  else if (operands.length <= 2) {
    for (const type of predefined.types()) {
      // In `2 ** n`, the exponent's type says nothing of the result's.
      const isExponent =
        operator === '**' &&
        !isUniversal(type) &&
        !binder.meanings(operands[0]).some((each) => each.type?.base === type);
      if (operands.length === 1) predefined.unary(type);
      else if (!isExponent) predefined.binary(type);
    }
  }
  return predefined.found;
}
