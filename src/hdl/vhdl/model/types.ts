import { fail, type Position } from '../../sources.ts';
import type { Evaluate, Frame } from './frame.ts';
import {
  Box,
  Composite,
  checkLength,
  checkSameLength,
  contains,
  copyOf,
  lengthOf,
  type Range,
  rangeText,
  type Value,
} from './values.ts';

/** A type or a subtype. Subtypes of one type have the same `base`. */
export interface Type {
  kind: 'enumeration' | 'integer' | 'real' | 'time' | 'array' | 'record' | 'access' | 'file';
  name: string;
  base: Type;
  /** The values of a scalar, or the indices of an array. */
  range?: Range;
  /** In place of `range`, where only a running subprogram knows it. */
  bounds?: Evaluate<Range>;
  literals?: readonly string[];
  index?: Type;
  /** What an array or a file holds, or an access type points to. */
  element?: Type;
  /** Whether it is an inner dimension of an array. */
  isRow?: boolean;
  fields?: readonly { name: string; type: Type }[];
  /** Gives a signal's value from those of its drivers. */
  resolve?: (drivers: number[], frame: Frame) => number;
}

export function newType(fields: Omit<Type, 'base'>): Type {
  const type = fields as Type;
  type.base = type;
  return type;
}

export const ascending = (left: number, right: number): Range => ({ left, right, step: 1 });

export const enumeration = (name: string, literals: readonly string[]): Type =>
  newType({ kind: 'enumeration', name, literals, range: ascending(0, literals.length - 1) });

export const arrayType = (name: string, index: Type, element: Type): Type =>
  newType({ kind: 'array', name, index, element });

export const withRange = (type: Type, range: Range): Type => ({ ...type, range, bounds: undefined });

export const elementOf = (type: Type): Type => type.element as Type;
export const indexOf = (type: Type): Type => type.index as Type;
export const isDiscrete = ({ kind }: Type): boolean => kind === 'enumeration' || kind === 'integer';
export const isNumeric = ({ kind }: Type): boolean => kind === 'integer' || kind === 'real' || kind === 'time';
export const isScalar = (type: Type): boolean => isDiscrete(type) || isNumeric(type);
export const isVector = ({ kind, element }: Type): boolean => kind === 'array' && !element?.isRow;

/** Whether the type alone gives the size of its values. */
export function isConstrained(type: Type): boolean {
  if (type.kind === 'array') return (type.range ?? type.bounds) !== undefined && isConstrained(elementOf(type));
  return type.fields?.every((field) => isConstrained(field.type)) ?? true;
}

export const rangeIn = (type: Type, frame: Frame): Range | undefined => type.bounds?.(frame) ?? type.range;

/** An array of that type with the bounds that its index type starts from. */
export function arrayFrom(type: Type, items: Value[]): Composite {
  const { left, step } = indexOf(type).range as Range;
  return new Composite(items, left, step);
}

/** The type with the bounds that a value has. */
export function typeOfValue(type: Type, value: Value): Type {
  if (!(value instanceof Composite)) return type;
  const { items, left, right, step } = value;
  if (type.fields)
    return { ...type, fields: type.fields.map(({ name, type }, i) => ({ name, type: typeOfValue(type, items[i]) })) };
  const element = items.length > 0 ? typeOfValue(elementOf(type), items[0]) : elementOf(type);
  return { ...withRange(type, { left, right, step }), element };
}

const MOST_SCALARS = 2 ** 24;

function scalarCount(type: Type, frame: Frame): number {
  if (type.fields) return type.fields.reduce((sum, field) => sum + scalarCount(field.type, frame), 0);
  const range = type.kind === 'array' && rangeIn(type, frame);
  return range ? lengthOf(range) * scalarCount(elementOf(type), frame) : 1;
}

export function checkScalarCount(type: Type, frame: Frame, at: Position): void {
  if (scalarCount(type, frame) > MOST_SCALARS) fail(at, `cannot make an object of more than ${MOST_SCALARS} scalars`);
}

/** What an object holds before anything is assigned. */
export function defaultOf(type: Type, frame: Frame, at: Position): Value {
  if (type.kind === 'access') return 0;
  if (type.kind === 'file') return new Box(0);
  if (type.fields) return new Composite(type.fields.map((field) => defaultOf(field.type, frame, at)));
  const range = rangeIn(type, frame) ?? fail(at, `cannot tell the size of this ${type.name}`, 'give it a range');
  if (type.kind !== 'array') return range.left;
  checkScalarCount(type, frame, at);
  const item = defaultOf(elementOf(type), frame, at);
  const items = Array.from({ length: checkLength(lengthOf(range), at) }, () => copyOf(item));
  return new Composite(items, range.left, range.step);
}

/** The type of each scalar of a value, from left to right. */
export function scalarTypes(type: Type, value: Value, into: Type[] = []): Type[] {
  if (!(value instanceof Composite)) into.push(type);
  else for (const [i, item] of value.items.entries()) scalarTypes(type.fields?.[i].type ?? elementOf(type), item, into);
  return into;
}

/** What checks a value against a subtype and gives it the subtype's bounds. Nothing if every value will do as it is. */
export function conformer(type: Type, at: Position): ((value: Value, frame: Frame) => Value) | undefined {
  if (isScalar(type)) {
    if (!type.bounds && type.kind !== 'integer' && type.range === type.base.range) return undefined;
    return (value, frame) => {
      const range = rangeIn(type, frame) as Range;
      if (!contains(range, value as number))
        fail(at, `cannot use the value ${value} because it is outside ${rangeText(range)}`);
      return value;
    };
  }
  if (type.kind !== 'array') return undefined;
  const inner =
    elementOf(type).kind === 'array' || elementOf(type).kind === 'integer' ? conformer(elementOf(type), at) : undefined;
  if (!inner && !type.range && !type.bounds) return undefined;
  return (value, frame) => {
    const array = value as Composite;
    const range = rangeIn(type, frame) ?? array;
    checkSameLength(lengthOf(range), array.items.length, at);
    if (!inner && range.left === array.left && range.step === array.step) return array;
    return new Composite(inner ? array.items.map((item) => inner(item, frame)) : array.items, range.left, range.step);
  };
}
