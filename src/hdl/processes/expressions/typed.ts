import { fail, type Position } from '../../sources.ts';
import type { Data, Instance, RoutineEntry } from '../../verilog/elaborate/model/body.ts';
import type { Binder } from '../../verilog/elaborate/names/bind.ts';
import { ones } from '../../verilog/parse/literal.ts';
import type { SystemCall } from '../../verilog/syntax.ts';

/** A type with its sizes worked out. `width` counts every bit, those of an array's words included. */
export interface Shape {
  width: number;
  signed: boolean;
  real?: boolean;
  event?: boolean;
  /** The outermost dimension and what it holds. */
  range?: readonly [left: number, right: number];
  element?: Shape;
  /** Whether that dimension counts the words of an array. */
  unpacked?: boolean;
  members?: Map<string, { offset: number; shape: Shape }>;
}

export const BIT: Shape = { width: 1, signed: false };
export const REAL: Shape = { width: 64, signed: true, real: true };
export const vector = (width: number, signed = false): Shape => ({
  width,
  signed,
  range: [width - 1, 0],
  element: BIT,
});
export const wordShape = (shape: Shape): Shape => (shape.unpacked && shape.element ? wordShape(shape.element) : shape);

/** Picks `span` of `count` elements of `stride` units each, from position `sign * index + bias` up. */
export interface Selector {
  index: Typed;
  sign: number;
  bias: number;
  count: number;
  span: number;
  stride: number;
}

/** Part of a net, a variable or a parameter. */
export interface Reference {
  kind: 'reference';
  at: Position;
  source: Data | Constant;
  /** Absent while a body is elaborated, when every reference is to that body. */
  owner: Instance | undefined;
  words: Selector[];
  bits: Selector[];
  shape: Shape;
}

/** Every value is a bigint from 0 up to 2^width. A real is its 64 IEEE bits. */
type Sized = { at: Position; width: number; signed: boolean; real?: boolean };

export type Constant = Sized & {
  kind: 'constant';
  value: bigint;
  unknown?: bigint;
  floating?: bigint;
  fills?: boolean;
  /** Written as a string. */
  text?: string;
};
export type Unary = Sized & { kind: 'unary'; operator: string; of: Typed };
export type Binary = Sized & { kind: 'binary'; operator: string; left: Typed; right: Typed };
export type FunctionCall = Sized & { kind: 'call'; routine: RoutineEntry; owner?: Instance; args: Typed[] };
export type SystemFunctionCall = Sized & { kind: 'system'; call: SystemCall; binder: Binder };

/** An expression with its names resolved. After `fit`, operands have the width at which their operator works. */
export type Typed =
  | Constant
  | Unary
  | Binary
  | FunctionCall
  | SystemFunctionCall
  | (Sized & { kind: 'read'; reference: Reference })
  | (Sized & { kind: 'resize'; of: Typed })
  | (Sized & { kind: 'choice'; test: Typed; yes: Typed; no: Typed })
  | (Sized & { kind: 'concatenation'; parts: Typed[]; times: number });

const scratch = new DataView(new ArrayBuffer(8));

export function realBits(value: number): bigint {
  scratch.setFloat64(0, value);
  return scratch.getBigUint64(0);
}

export function realOf(bits: bigint): number {
  scratch.setBigUint64(0, bits);
  return scratch.getFloat64(0);
}

export function numberOf(value: bigint, { width, signed, real }: Shape): number {
  if (real) return realOf(value);
  return Number(signed ? BigInt.asIntN(width, value) : value);
}

export function constant(at: Position, value: number | bigint, width = 32, signed = true): Constant {
  return { kind: 'constant', at, width, signed, value: BigInt.asUintN(width, BigInt(value)) };
}

export const ARITHMETIC = new Set(['+', '-', '*', '/', '%', '&', '|', '^', '~^']);
export const SHIFTS = new Set(['<<', '>>', '<<<', '>>>', '**']);
export const SIZED_UNARY = new Set(['+', '-', '~']);

/** Passes the width and signedness of the context down to the operands that take them (IEEE 1364, 5.4 and 5.5). */
export function fit(typed: Typed, width = typed.width, signed = typed.signed): Typed {
  if (typed.real) return typed;
  const inner = (operand: Typed) => fit(operand, width, signed);
  if (typed.kind === 'unary' && SIZED_UNARY.has(typed.operator))
    return { ...typed, width, signed, of: inner(typed.of) };
  if (typed.kind === 'choice') return { ...typed, width, signed, yes: inner(typed.yes), no: inner(typed.no) };
  if (typed.kind === 'binary' && (ARITHMETIC.has(typed.operator) || SHIFTS.has(typed.operator))) {
    const right = SHIFTS.has(typed.operator) ? typed.right : inner(typed.right);
    return { ...typed, width, signed, left: inner(typed.left), right };
  }
  return resize(typed, width, signed);
}

/** Truncates, or extends with the sign bit if `signed`. */
export function resize(of: Typed, width: number, signed: boolean): Typed {
  if (of.width === width && of.signed === signed) return of;
  if (of.kind !== 'constant') return { kind: 'resize', at: of.at, width, signed, of };
  const extend = (bits = 0n) => (signed || of.fills ? BigInt.asIntN(of.width, bits) : bits) & ones(width);
  return { ...of, width, signed, value: extend(of.value), unknown: extend(of.unknown), floating: extend(of.floating) };
}

export function toReal(of: Typed): Typed {
  return of.real ? of : { kind: 'unary', at: of.at, ...REAL, operator: 'toReal', of: fit(of) };
}

/** The value as assigned to something of that shape. */
export function convert(of: Typed, { width, signed, real }: Shape): Typed {
  if (real) return toReal(of);
  if (of.real) return { kind: 'unary', at: of.at, width, signed, operator: 'toInteger', of };
  return resize(fit(of, Math.max(width, of.width)), width, signed);
}

export function integral(of: Typed): Typed {
  return of.real ? fail(of.at, 'cannot use a real number here', 'convert it with $rtoi') : of;
}

export function isConstant(typed: Typed): boolean {
  switch (typed.kind) {
    case 'constant':
      return true;
    case 'unary':
    case 'resize':
      return isConstant(typed.of);
    case 'binary':
      return isConstant(typed.left) && isConstant(typed.right);
    case 'choice':
      return [typed.test, typed.yes, typed.no].every(isConstant);
    case 'concatenation':
      return typed.parts.every(isConstant);
    case 'read':
      return typed.reference.source.kind === 'constant' && isStatic(typed.reference.bits);
    default:
      return false;
  }
}

export const isStatic = (selectors: readonly Selector[]): boolean =>
  selectors.every(({ index }) => index.kind === 'constant');

/** `width` units from `offset` are the selected ones, after the first `skip`, which are out of range. */
export interface Window {
  offset: number;
  skip: number;
  width: number;
}

/** Where selectors lead within `whole` units. The width is 0 when an index is out of range. */
export function locate(selectors: readonly Selector[], whole: number, indices?: readonly (() => number)[]): Window {
  const window = { offset: 0, skip: 0, width: whole };
  for (let i = 0; i < selectors.length && window.width > 0; i++) {
    const { index, sign, bias, count, span, stride } = selectors[i];
    const position = sign * (indices ? indices[i]() : numberOf((index as Constant).value, index)) + bias;
    const first = Math.max(0, position);
    window.offset += first * stride;
    window.skip = (first - position) * stride;
    window.width = Math.max(0, Math.min(count, position + span) - first) * stride;
  }
  return window;
}
