import { fail, type Position } from '../../sources.ts';
import { type Data, type Owner, REAL, type Shape } from './data.ts';
import { floatingBits, highBits, ones, unknownBits, type Value, withUnknowns } from './unknowns.ts';
import { numberOf } from './values.ts';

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
export interface Reference<O extends Owner = Owner> {
  kind: 'reference';
  at: Position;
  source: Data | Constant;
  /** Absent while a body is elaborated, when every reference is to that body. */
  owner: O | undefined;
  words: Selector[];
  bits: Selector[];
  shape: Shape;
}

/** The left side of an assignment: a reference with its name for messages, or several, least significant first. */
export type Destination = { reference: Reference; name: string } | Destination[];

/** A function as its language knows it. The machine has the language lower it when a call is first compiled. */
export interface Callee {
  readonly name: string;
}

/** Powers of ten of a femtosecond. */
export interface Timescale {
  unit: number;
  precision: number;
  /** Whether it stands only because the source gives none. */
  isDefault?: boolean;
  /** Every delay counts as zero, as in the model of a cell that a library times. */
  isInstant?: boolean;
}

/** The scope in which a system task is called. */
export interface Caller {
  /** The names from the top down. */
  readonly path: readonly string[];
  readonly timescale: Timescale;
  /** Works out an expression that must be constant. */
  fold(typed: Typed): Constant;
}

/** An argument of a system task. Only the task knows whether it is read, written or traced, so it is bound on demand. */
export interface CallArgument {
  at: Position;
  /** What messages call it. */
  name: string;
  /** Whether it is written as a plain number. */
  isNumber: boolean;
  /** Not yet sized for its context. */
  bind(): Typed;
  /** It may name a type or a whole array too. */
  width(): number;
  constant(): Constant;
  reference(): Reference;
  destination(): Destination;
  /** The path of the scope or signal that it names, unless that is one that a trace cannot hold. */
  tracePath(): string | undefined;
}

/** The bits of a value stay below 2^width. A real is its 64 IEEE bits. */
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
export type FunctionCall = Sized & { kind: 'call'; routine: Callee; owner?: Owner; args: Typed[] };
export type SystemFunctionCall = Sized & {
  kind: 'system';
  name: string;
  args: readonly (CallArgument | undefined)[];
  caller: Caller;
};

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

/** The bits, in the subject or in a label of a `case`, that match anything. */
export type Wildcards = 'none' | 'z' | 'xz';

export const valueOfConstant = ({ value, unknown, floating }: Constant): Value =>
  withUnknowns(value, unknown, floating);

export function constantOf({ at, width, signed, real }: Typed, value: Value): Constant {
  return {
    kind: 'constant',
    at,
    width,
    signed,
    real,
    value: highBits(value),
    unknown: unknownBits(value),
    floating: floatingBits(value),
  };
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

/** Where selectors lead within `whole` units. The width is 0 when an index is out of range or NaN. */
export function locate(selectors: readonly Selector[], whole: number, indices?: readonly (() => number)[]): Window {
  const window = { offset: 0, skip: 0, width: whole };
  for (let i = 0; i < selectors.length && window.width > 0; i++) {
    const { index, sign, bias, count, span, stride } = selectors[i];
    const position =
      sign * (indices ? indices[i]() : numberOf(valueOfConstant(index as Constant), index, Number.NaN)) + bias;
    if (Number.isNaN(position)) return { offset: 0, skip: 0, width: 0 };
    const first = Math.max(0, position);
    window.offset += first * stride;
    window.skip = (first - position) * stride;
    window.width = Math.max(0, Math.min(count, position + span) - first) * stride;
  }
  return window;
}
