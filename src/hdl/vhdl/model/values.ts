import { LIMITS } from '../../limits.ts';
import { fail, type Position } from '../../sources.ts';

export interface Range {
  left: number;
  right: number;
  /** 1 for `to`, -1 for `downto`. */
  step: number;
}

/** An array or a record, from left to right. An array of several dimensions is an array of rows. */
export class Composite {
  constructor(
    readonly items: Value[],
    readonly left = 0,
    readonly step = 1,
  ) {}

  get right(): number {
    return this.left + (this.items.length - 1) * this.step;
  }
}

/** What an access value points to, or the state of a file. */
export class Box {
  constructor(public content: Value) {}
}

/**
 * A scalar is a number: an enumeration's position, or a time in femtoseconds. The null access value is 0.
 * The *layout* of a signal has the form of its value, with the index of each scalar signal in place of the scalar.
 */
export type Value = number | Composite | Box;

export const lengthOf = ({ left, right, step }: Range): number => Math.max(0, (right - left) * step + 1);
export const lowOf = ({ left, right, step }: Range): number => (step > 0 ? left : right);
export const highOf = ({ left, right, step }: Range): number => (step > 0 ? right : left);
export const contains = (range: Range, value: number): boolean => value >= lowOf(range) && value <= highOf(range);
export const rangeText = ({ left, right, step }: Range): string => `${left} ${step > 0 ? 'to' : 'downto'} ${right}`;

export const itemsOf = (value: Value): Value[] => (value as Composite).items;
/** The items of an array of scalars. */
export const scalarsOf = (value: Value): number[] => (value as Composite).items as number[];
/** An array indexed `length - 1 downto 0`. */
export const descending = (items: Value[]): Composite => new Composite(items, items.length - 1, -1);

export const stringOf = (text: string): Composite => new Composite([...Buffer.from(text, 'latin1')], 1);
export const textOf = (value: Value): string => Buffer.from(scalarsOf(value)).toString('latin1');

export function checkLength(length: number, at: Position): number {
  if (length > LIMITS.vectorBits) fail(at, `cannot make an array of more than ${LIMITS.vectorBits} elements`);
  return length;
}

export function mapScalars(value: Value, change: (scalar: number) => number): Value {
  if (typeof value === 'number') return change(value);
  if (value instanceof Box) return value;
  return new Composite(
    value.items.map((item) => mapScalars(item, change)),
    value.left,
    value.step,
  );
}

export const copyOf = (value: Value): Value => mapScalars(value, (scalar) => scalar);

/** Every scalar, from left to right. */
export function flatten(value: Value, into: number[] = []): number[] {
  if (typeof value === 'number') into.push(value);
  else if (value instanceof Composite) for (const item of value.items) flatten(item, into);
  return into;
}

export function areEqual(a: Value, b: Value): boolean {
  if (!(a instanceof Composite && b instanceof Composite)) return a === b;
  return a.items.length === b.items.length && a.items.every((item, i) => areEqual(item, b.items[i]));
}

export function checkSameLength(wanted: number, given: number, at: Position): void {
  if (wanted !== given) fail(at, `cannot use ${given} elements where ${wanted} are needed`);
}

/** A copy of `value` with the bounds of `old`. */
export function shapedLike(old: Value, value: Value, at: Position): Value {
  if (!(old instanceof Composite)) return value;
  const items = itemsOf(value);
  checkSameLength(old.items.length, items.length, at);
  return new Composite(
    items.map((item, i) => shapedLike(old.items[i], item, at)),
    old.left,
    old.step,
  );
}

/** Where an index stands in `items`. */
export function offsetOf(array: Composite, index: number, at: Position): number {
  const offset = (index - array.left) * array.step;
  if (offset < 0 || offset >= array.items.length)
    fail(at, `cannot use the index ${index} because it is outside ${rangeText(array)}`);
  return offset;
}

export function sliceOf(array: Composite, range: Range, at: Position): Composite {
  if (lengthOf(range) === 0) return new Composite([], range.left, range.step);
  if (range.step !== array.step) fail(at, `cannot take the slice ${rangeText(range)} of ${rangeText(array)}`);
  const items = array.items.slice(offsetOf(array, range.left, at), offsetOf(array, range.right, at) + 1);
  return new Composite(items, range.left, range.step);
}
