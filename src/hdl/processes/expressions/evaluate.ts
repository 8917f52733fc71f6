import { onesIn } from '../../../support/bits.ts';
import { LIMITS } from '../../limits.ts';
import { fail } from '../../sources.ts';
import {
  type Binary,
  type FunctionCall,
  locate,
  type Reference,
  type Selector,
  type SystemFunctionCall,
  type Typed,
  type Unary,
} from './typed.ts';
import { numberOf, ones, realBits, realOf } from './values.ts';

export type Evaluate = () => bigint;

/** What an expression needs from outside itself. */
export interface Environment {
  read(reference: Reference): Evaluate;
  call(call: FunctionCall): Evaluate;
  system(call: SystemFunctionCall): Evaluate;
}

export const REAL_FUNCTIONS: Readonly<Record<string, (x: number) => number>> = {
  $sqrt: Math.sqrt,
  $ln: Math.log,
  $log10: Math.log10,
  $exp: Math.exp,
  $floor: Math.floor,
  $ceil: Math.ceil,
  $sin: Math.sin,
  $cos: Math.cos,
};

/** Turns an expression into a closure. */
export function compile(typed: Typed, environment: Environment): Evaluate {
  switch (typed.kind) {
    case 'constant': {
      const { value } = typed;
      return () => value;
    }
    case 'read': {
      const { source, bits } = typed.reference;
      if (source.kind === 'data') return environment.read(typed.reference);
      return selectBits(() => source.value, source.width, bits, environment);
    }
    case 'resize':
      return compileResize(compile(typed.of, environment), typed.of.width, typed);
    case 'unary':
      return compileUnary(typed, compile(typed.of, environment));
    case 'binary': {
      const [left, right] = [compile(typed.left, environment), compile(typed.right, environment)];
      return typed.left.real ? compileRealBinary(typed, left, right) : compileBinary(typed, left, right);
    }
    case 'choice': {
      const [test, yes, no] = [typed.test, typed.yes, typed.no].map((part) => compile(part, environment));
      return () => (test() ? yes() : no());
    }
    case 'concatenation':
      return compileConcatenation(typed.parts, typed.times, environment);
    case 'call':
      return environment.call(typed);
    case 'system':
      return environment.system(typed);
  }
}

export function compileNumber(typed: Typed, environment: Environment): () => number {
  const value = compile(typed, environment);
  if (typed.kind !== 'constant') return () => numberOf(value(), typed);
  const fixed = numberOf(typed.value, typed);
  return () => fixed;
}

export function selectBits(whole: Evaluate, width: number, bits: Selector[], environment: Environment): Evaluate {
  if (bits.length === 0) return whole;
  const indices = bits.map(({ index }) => compileNumber(index, environment));
  return () => {
    const window = locate(bits, width, indices);
    if (window.width === 0) return 0n;
    const picked = BigInt.asUintN(window.width, whole() >> BigInt(window.offset));
    return window.skip ? picked << BigInt(window.skip) : picked;
  };
}

function compileResize(of: Evaluate, from: number, { width, signed }: Typed): Evaluate {
  if (width < from) return () => BigInt.asUintN(width, of());
  return width > from && signed ? () => BigInt.asUintN(width, BigInt.asIntN(from, of())) : of;
}

function compileConcatenation(parts: Typed[], times: number, environment: Environment): Evaluate {
  const values = parts.map((part) => compile(part, environment));
  const widths = parts.map(({ width }) => BigInt(width));
  const width = parts.reduce((sum, part) => sum + part.width, 0);
  const copies = width === 0 ? 0n : ones(width * times) / ones(width);
  return () => {
    let value = 0n;
    for (let i = 0; i < values.length; i++) value = (value << widths[i]) | values[i]();
    return times === 1 ? value : value * copies;
  };
}

const countOnes = (value: bigint) => BigInt(onesIn(value));
const whole = (value: number) => (Number.isFinite(value) ? BigInt(value) : 0n);

function compileUnary({ operator, width, real, of: operand }: Unary, of: Evaluate): Evaluate {
  const all = ones(operand.width);
  switch (operator) {
    case '-':
      return real ? () => realBits(-realOf(of())) : () => -of() & all;
    case '~':
      return () => of() ^ all;
    case '!':
    case '~|':
      return () => (of() ? 0n : 1n);
    case '|':
      return () => (of() ? 1n : 0n);
    case '&':
      return () => (of() === all ? 1n : 0n);
    case '~&':
      return () => (of() === all ? 0n : 1n);
    case '^':
      return () => countOnes(of()) & 1n;
    case '~^':
      return () => ~countOnes(of()) & 1n;
    case '$countones':
      return () => countOnes(of());
    case '$clog2':
      return () => {
        const value = of();
        return value > 1n ? BigInt((value - 1n).toString(2).length) : 0n;
      };
    case '$rtoi':
      return () => BigInt.asUintN(width, whole(Math.trunc(realOf(of()))));
    case 'toReal':
      return () => realBits(numberOf(of(), operand));
    case 'toInteger':
      return () => {
        const value = realOf(of());
        return BigInt.asUintN(width, whole(Math.sign(value) * Math.round(Math.abs(value))));
      };
    default: {
      const apply = REAL_FUNCTIONS[operator];
      return apply ? () => realBits(apply(realOf(of()))) : of;
    }
  }
}

const REAL_OPERATORS: Record<string, (a: number, b: number) => number | boolean> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => a ** b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

function compileRealBinary({ operator, at }: Binary, left: Evaluate, right: Evaluate): Evaluate {
  const apply = REAL_OPERATORS[operator] ?? fail(at, `cannot apply ${operator} to a real number`);
  return () => {
    const result = apply(realOf(left()), realOf(right()));
    return typeof result === 'number' ? realBits(result) : BigInt(result);
  };
}

function withSign(value: Evaluate, { width, signed }: Typed): Evaluate {
  return signed ? () => BigInt.asIntN(width, value()) : value;
}

function compileBinary(typed: Binary, left: Evaluate, right: Evaluate): Evaluate {
  const all = ones(typed.width);
  const [a, b] = [withSign(left, typed.left), withSign(right, typed.right)];
  const widest = BigInt(typed.width);
  const distance = () => {
    const amount = right();
    return amount < widest ? amount : widest;
  };
  switch (typed.operator) {
    case '+':
      return () => (left() + right()) & all;
    case '-':
      return () => (left() - right()) & all;
    case '*':
      return () => (left() * right()) & all;
    case '/':
    case '%': {
      const divides = typed.operator === '/';
      return () => {
        const [dividend, divisor] = [a(), b()];
        return divisor === 0n ? 0n : (divides ? dividend / divisor : dividend % divisor) & all;
      };
    }
    case '**':
      return () => power(a(), b(), typed) & all;
    case '&':
      return () => left() & right();
    case '|':
      return () => left() | right();
    case '^':
      return () => left() ^ right();
    case '~^':
      return () => left() ^ right() ^ all;
    case '<<':
    case '<<<':
      return () => (left() << distance()) & all;
    case '>>':
      return () => left() >> distance();
    case '>>>':
      return () => (a() >> distance()) & all;
    case '&&':
      return () => (left() && right() ? 1n : 0n);
    case '||':
      return () => (left() || right() ? 1n : 0n);
    case '==':
      return () => (left() === right() ? 1n : 0n);
    case '!=':
      return () => (left() === right() ? 0n : 1n);
    case '<':
      return () => (a() < b() ? 1n : 0n);
    case '<=':
      return () => (a() <= b() ? 1n : 0n);
    case '>':
      return () => (a() > b() ? 1n : 0n);
    default:
      return () => (a() >= b() ? 1n : 0n);
  }
}

function power(base: bigint, exponent: bigint, { width, at }: Binary): bigint {
  if (exponent < 0n) return base === 1n || base === -1n ? base ** (exponent & 1n) : 0n;
  if (width * exponent.toString(2).length > 16 * LIMITS.vectorBits) fail(at, 'cannot work out a power this large');
  let result = 1n;
  for (let square = base, left = exponent; left > 0n; left >>= 1n, square = BigInt.asUintN(width, square * square)) {
    if (left & 1n) result = BigInt.asUintN(width, result * square);
  }
  return result;
}
