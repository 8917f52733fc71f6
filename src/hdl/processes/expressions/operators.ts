import { X } from '../../../netlist/values.ts';
import { onesIn } from '../../../support/bits.ts';
import { LIMITS } from '../../limits.ts';
import { fail } from '../../sources.ts';
import type { Binary, Typed, Unary, Wildcards } from './typed.ts';
import {
  allX,
  differingBits,
  floatingBits,
  highBits,
  isSame,
  isTrue,
  moveBits,
  ONE_BIT,
  ones,
  unknownBits,
  type Value,
  withUnknowns,
} from './unknowns.ts';
import { numberOf, realBits, realOf } from './values.ts';

// The operators of IEEE 1364, 5.1. To all of them but shifts, `===` and `?:`, a z is an x.

export const REAL_FUNCTIONS: Readonly<Record<string, (x: number) => number>> = {
  $sqrt: Math.sqrt,
  $ln: Math.log,
  $log10: Math.log10,
  $exp: Math.exp,
  $floor: Math.floor,
  $ceil: Math.ceil,
  $sin: Math.sin,
  $cos: Math.cos,
  $tan: Math.tan,
  $asin: Math.asin,
  $acos: Math.acos,
  $atan: Math.atan,
  $sinh: Math.sinh,
  $cosh: Math.cosh,
  $tanh: Math.tanh,
  $asinh: Math.asinh,
  $acosh: Math.acosh,
  $atanh: Math.atanh,
};

const UNKNOWN = ONE_BIT[X];
const truth = (holds: boolean): Value => (holds ? 1n : 0n);
const not = (bit: Value): Value => (typeof bit === 'bigint' ? bit ^ 1n : UNKNOWN);
const anyOf = (value: Value): Value => (isTrue(value) ? 1n : value === 0n ? 0n : UNKNOWN);
const parityOf = (value: Value): Value => (typeof value === 'bigint' ? BigInt(onesIn(value) & 1) : UNKNOWN);
const mayBeHigh = (value: Value) => highBits(value) | unknownBits(value);

/** What `?:` gives when its test is unknown. */
export function merge(a: Value, b: Value, { real }: Typed): Value {
  if (real) return isSame(a, b) ? a : 0n;
  return withUnknowns(highBits(a), differingBits(a, b) | unknownBits(a), floatingBits(a) & floatingBits(b));
}

/** Whether the subject of a `case` matches a label. */
export function matches(subject: Value, label: Value, wildcards: Wildcards): boolean {
  if (wildcards === 'none' || (typeof subject === 'bigint' && typeof label === 'bigint')) return isSame(subject, label);
  const wild = wildcards === 'z' ? floatingBits : unknownBits;
  return (differingBits(subject, label) & ~wild(subject) & ~wild(label)) === 0n;
}

export function unaryOperator({ operator, width, real, of }: Unary): (operand: Value) => Value {
  const all = ones(of.width);
  const ifKnown = (apply: (bits: bigint) => bigint) => (value: Value) =>
    typeof value === 'bigint' ? apply(value) : allX(width);
  const allOf = (value: Value) => (value === all ? 1n : mayBeHigh(value) === all ? UNKNOWN : 0n);
  const whole = (value: number) => (Number.isFinite(value) ? BigInt.asUintN(width, BigInt(value)) : allX(width));
  switch (operator) {
    case '-':
      return real ? (value) => realBits(-realOf(value)) : ifKnown((bits) => -bits & all);
    case '~':
      return (value) => (typeof value === 'bigint' ? value ^ all : withUnknowns(value.value ^ all, value.unknown));
    case '!':
    case '~|':
      return (value) => not(anyOf(value));
    case '|':
      return anyOf;
    case '&':
      return allOf;
    case '~&':
      return (value) => not(allOf(value));
    case '^':
      return parityOf;
    case '~^':
      return (value) => not(parityOf(value));
    case '$isunknown':
      return (value) => truth(typeof value !== 'bigint');
    case '$countones':
      return (value) => BigInt(onesIn(highBits(value)));
    case '$clog2':
      return ifKnown((bits) => (bits > 1n ? BigInt((bits - 1n).toString(2).length) : 0n));
    case '$rtoi':
      return (value) => whole(Math.trunc(realOf(value)));
    case 'toReal':
      return (value) => realBits(numberOf(highBits(value), of));
    case 'toInteger':
      return (value) => whole(Math.sign(realOf(value)) * Math.round(Math.abs(realOf(value))));
    case 'toTwoStates':
    case '$bitstoreal':
      return highBits;
    default: {
      const apply = REAL_FUNCTIONS[operator];
      return apply ? (value) => realBits(apply(realOf(value))) : (value) => value;
    }
  }
}

const REAL_OPERATORS: Record<string, (a: number, b: number) => number | boolean> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => (a === 1 ? 1 : a ** b),
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  $atan2: Math.atan2,
  $hypot: Math.hypot,
};

/** `undefinedResult` is that of a division by zero. */
export function binaryOperator(
  typed: Binary,
  left: () => Value,
  right: () => Value,
  undefinedResult: Value,
): () => Value {
  const { operator, at } = typed;
  if (typed.left.real) {
    const apply = REAL_OPERATORS[operator] ?? fail(at, `cannot apply ${operator} to a real number`);
    return () => {
      const result = apply(realOf(left()), realOf(right()));
      return typeof result === 'number' ? realBits(result) : truth(result);
    };
  }
  if (operator === '&&' || operator === '||') {
    const deciding = truth(operator === '||');
    return () => {
      const first = anyOf(left());
      if (first === deciding) return first;
      const second = anyOf(right());
      return second === deciding || first === second ? second : UNKNOWN;
    };
  }
  const known = onKnownBits(typed);
  const unknown = onUnknowns(typed, known);
  return () => {
    const a = left();
    const b = right();
    return typeof a === 'bigint' && typeof b === 'bigint' ? (known(a, b) ?? undefinedResult) : unknown(a, b);
  };
}

type OnKnownBits = (a: bigint, b: bigint) => Value | undefined;

function onKnownBits(typed: Binary): OnKnownBits {
  const all = ones(typed.width);
  const [left, right] = [typed.left, typed.right].map(
    ({ width, signed }) =>
      (bits: bigint) =>
        signed ? BigInt.asIntN(width, bits) : bits,
  );
  const widest = BigInt(typed.width);
  const distance = (amount: bigint) => (amount < widest ? amount : widest);
  switch (typed.operator) {
    case '+':
      return (a, b) => (a + b) & all;
    case '-':
      return (a, b) => (a - b) & all;
    case '*':
      return (a, b) => (a * b) & all;
    case '/':
      return (a, b) => (b === 0n ? undefined : (left(a) / right(b)) & all);
    case '%':
      return (a, b) => (b === 0n ? undefined : (left(a) % right(b)) & all);
    case '**':
      return (a, b) => (a === 0n && right(b) < 0n ? undefined : power(left(a), right(b), typed) & all);
    case '&':
      return (a, b) => a & b;
    case '|':
      return (a, b) => a | b;
    case '^':
      return (a, b) => a ^ b;
    case '~^':
      return (a, b) => a ^ b ^ all;
    case '<<':
    case '<<<':
      return (a, b) => (a << distance(b)) & all;
    case '>>':
      return (a, b) => a >> distance(b);
    case '>>>':
      return (a, b) => (left(a) >> distance(b)) & all;
    case '==':
    case '===':
      return (a, b) => truth(a === b);
    case '!=':
    case '!==':
      return (a, b) => truth(a !== b);
    case '<':
      return (a, b) => truth(left(a) < right(b));
    case '<=':
      return (a, b) => truth(left(a) <= right(b));
    case '>':
      return (a, b) => truth(left(a) > right(b));
    default:
      return (a, b) => truth(left(a) >= right(b));
  }
}

/** For operands of which at least one has an x or a z. */
function onUnknowns({ operator, width }: Binary, known: OnKnownBits): (a: Value, b: Value) => Value {
  const either = (a: Value, b: Value) => unknownBits(a) | unknownBits(b);
  const apply = (a: bigint, b: bigint) => highBits(known(a, b) ?? 0n);
  switch (operator) {
    case '&':
      return (a, b) => withUnknowns(highBits(a) & highBits(b), either(a, b) & mayBeHigh(a) & mayBeHigh(b));
    case '|':
      return (a, b) => withUnknowns(highBits(a) | highBits(b), either(a, b) & ~highBits(a) & ~highBits(b));
    case '^':
    case '~^':
      return (a, b) => withUnknowns(apply(highBits(a), highBits(b)), either(a, b));
    case '<<':
    case '<<<':
    case '>>':
    case '>>>':
      return (a, b) => (typeof b === 'bigint' ? moveBits(a, (bits) => apply(bits, b)) : allX(width));
    case '===':
    case '!==':
      return (a, b) => truth(isSame(a, b) === (operator === '==='));
    case '==':
    case '!=':
      return (a, b) => ((highBits(a) ^ highBits(b)) & ~either(a, b) ? truth(operator === '!=') : UNKNOWN);
    default:
      return () => allX(width);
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
