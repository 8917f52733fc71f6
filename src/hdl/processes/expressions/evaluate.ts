import { binaryOperator, merge, unaryOperator } from './operators.ts';
import {
  type FunctionCall,
  locate,
  type Reference,
  type Selector,
  type SystemFunctionCall,
  type Typed,
  valueOfConstant,
  type Window,
} from './typed.ts';
import { allX, isTrue, mixBits, moveBits, ones, type Value, withUnknowns } from './unknowns.ts';
import { numberOf } from './values.ts';

export type Evaluate = () => Value;

/** What an expression needs from outside itself. */
export interface Environment {
  /** Without four states, 0 stands for what is out of range or divided by zero. */
  readonly fourStates: boolean;
  read(reference: Reference): Evaluate;
  call(call: FunctionCall): Evaluate;
  system(call: SystemFunctionCall): Evaluate;
}

/** What stands for a value that does not exist. */
export const missing = ({ fourStates }: Environment, width: number): Value => (fourStates ? allX(width) : 0n);

/** Turns an expression into a closure. */
export function compile(typed: Typed, environment: Environment): Evaluate {
  switch (typed.kind) {
    case 'constant': {
      const value = valueOfConstant(typed);
      return () => value;
    }
    case 'read': {
      const { source, bits } = typed.reference;
      if (source.kind === 'data') return environment.read(typed.reference);
      return selectBits(compile(source, environment), source.width, bits, environment);
    }
    case 'resize':
      return compileResize(compile(typed.of, environment), typed.of.width, typed);
    case 'unary': {
      const [apply, of] = [unaryOperator(typed), compile(typed.of, environment)];
      return () => apply(of());
    }
    case 'binary': {
      const [left, right] = [compile(typed.left, environment), compile(typed.right, environment)];
      return binaryOperator(typed, left, right, missing(environment, typed.width));
    }
    case 'choice': {
      const [test, yes, no] = [typed.test, typed.yes, typed.no].map((part) => compile(part, environment));
      return () => {
        const tested = test();
        if (tested === 0n) return no();
        return isTrue(tested) ? yes() : merge(yes(), no(), typed);
      };
    }
    case 'concatenation':
      return compileConcatenation(typed.parts, typed.times, environment);
    case 'call':
      return environment.call(typed);
    case 'system':
      return environment.system(typed);
  }
}

/** A value with any x or z gives `ifUnknown`. */
export function compileNumber(typed: Typed, environment: Environment, ifUnknown = 0): () => number {
  const value = compile(typed, environment);
  if (typed.kind !== 'constant') return () => numberOf(value(), typed, ifUnknown);
  const fixed = numberOf(value(), typed, ifUnknown);
  return () => fixed;
}

export const compileIndices = (selectors: readonly Selector[], environment: Environment): (() => number)[] =>
  selectors.map(({ index }) => compileNumber(index, environment, Number.NaN));

/** How many bits the last of the selectors picks, those out of range included. */
export function selectedWidth(bits: readonly Selector[], whole: number): number {
  const last = bits.at(-1);
  return last ? last.span * last.stride : whole;
}

/** What takes a window's bits out of a value, as `wanted` bits of which those outside the window are missing. */
export function picker(
  { offset, skip, width }: Window,
  wanted: number,
  { fourStates }: Environment,
): (whole: Value) => Value {
  const [down, mask, up] = [BigInt(offset), ones(width), BigInt(skip)];
  const pick = skip === 0 ? (bits: bigint) => (bits >> down) & mask : (bits: bigint) => ((bits >> down) & mask) << up;
  if (width === wanted || !fourStates) return (whole) => moveBits(whole, pick);
  const outside = withUnknowns(0n, ones(wanted) & ~(width > 0 ? mask << up : 0n));
  return (whole) => mixBits(whole, outside, (bits, around) => pick(bits) | around);
}

export function selectBits(whole: Evaluate, width: number, bits: Selector[], environment: Environment): Evaluate {
  if (bits.length === 0) return whole;
  const [indices, wanted] = [compileIndices(bits, environment), selectedWidth(bits, width)];
  const find = () => picker(locate(bits, width, indices), wanted, environment);
  if (bits.some(({ index }) => index.kind !== 'constant')) return () => find()(whole());
  const pick = find();
  return () => pick(whole());
}

function compileResize(of: Evaluate, from: number, { width, signed }: Typed): Evaluate {
  if (width === from || (width > from && !signed)) return of;
  const resize = (bits: bigint) => BigInt.asUintN(width, width < from ? bits : BigInt.asIntN(from, bits));
  return () => moveBits(of(), resize);
}

function compileConcatenation(parts: Typed[], times: number, environment: Environment): Evaluate {
  const values = parts.map((part) => compile(part, environment));
  const appends = parts
    .map(({ width }) => BigInt(width))
    .map((by) => (high: bigint, low: bigint) => (high << by) | low);
  const width = parts.reduce((sum, part) => sum + part.width, 0);
  const copies = width === 0 ? 0n : ones(width * times) / ones(width);
  const repeat = (bits: bigint) => bits * copies;
  return () => {
    let value: Value = 0n;
    for (let i = 0; i < values.length; i++) value = mixBits(value, values[i](), appends[i]);
    return times === 1 ? value : moveBits(value, repeat);
  };
}
