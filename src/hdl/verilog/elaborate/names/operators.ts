import { BIT, REAL, type Shape } from '../../../processes/expressions/data.ts';
import { REAL_FUNCTIONS } from '../../../processes/expressions/operators.ts';
import {
  ARITHMETIC,
  type CallArgument,
  type Caller,
  constant,
  fit,
  integral,
  SHIFTS,
  SIZED_UNARY,
  type Typed,
  toReal,
} from '../../../processes/expressions/typed.ts';
import { fail, type Position } from '../../../sources.ts';

const INTEGER = { width: 32, signed: true };
const sizeOf = ({ width, signed, real }: Shape) => ({ width, signed, real });
const sizeOfBoth = (a: Typed, b: Typed) => ({ width: Math.max(a.width, b.width), signed: a.signed && b.signed });

/** An operand that counts only as true or false. */
export function truth(of: Typed): Typed {
  return of.real ? binary(of.at, '!=', of, constant(of.at, 0)) : fit(of);
}

export function unary(at: Position, operator: string, of: Typed): Typed {
  if (operator === '!') return { kind: 'unary', at, ...BIT, operator, of: truth(of) };
  if (operator !== '+' && operator !== '-') integral(of);
  if (SIZED_UNARY.has(operator)) return { kind: 'unary', at, ...sizeOf(of), operator, of };
  return { kind: 'unary', at, ...BIT, operator, of: fit(of) };
}

export function binary(at: Position, operator: string, left: Typed, right: Typed): Typed {
  const node = { kind: 'binary', at, operator } as const;
  if (operator === '&&' || operator === '||') return { ...node, ...BIT, left: truth(left), right: truth(right) };
  const compares = !ARITHMETIC.has(operator) && !SHIFTS.has(operator);
  if (left.real || right.real) return { ...node, ...(compares ? BIT : REAL), left: toReal(left), right: toReal(right) };
  if (SHIFTS.has(operator)) return { ...node, ...sizeOf(left), left, right: fit(right) };
  const { width, signed } = sizeOfBoth(left, right);
  if (!compares) return { kind: 'binary', at, operator, width, signed, left, right };
  const sides = { left: fit(left, width, signed), right: fit(right, width, signed) };
  return { ...node, ...BIT, ...sides };
}

export function choice(at: Position, test: Typed, yes: Typed, no: Typed): Typed {
  const node = { kind: 'choice', at, test: truth(test) } as const;
  if (yes.real || no.real) return { ...node, ...REAL, yes: toReal(yes), no: toReal(no) };
  return { ...node, ...sizeOfBoth(yes, no), yes, no };
}

const RESULTS = new Map<string, Shape>([
  ['$time', { width: 64, signed: false }],
  ['$realtime', REAL],
  ...['$stime', '$urandom', '$urandom_range'].map((name) => [name, { width: 32, signed: false }] as const),
]);

/** Functions of their arguments alone become operators. The interpreter supplies the others. */
export function systemFunction(
  at: Position,
  name: string,
  args: readonly (CallArgument | undefined)[],
  caller: Caller,
): Typed {
  const argument = (index = 0, count = 1) => {
    const given = args.length === count ? args[index] : undefined;
    return given ? given.bind() : fail(at, `cannot call ${name} with ${args.length} arguments`);
  };
  const apply = (size: Shape, of: Typed): Typed => ({ kind: 'unary', at, ...size, operator: name, of });
  switch (name) {
    case '$signed':
    case '$unsigned': {
      const of = fit(integral(argument()));
      return { kind: 'resize', at, width: of.width, signed: name === '$signed', of };
    }
    case '$bits':
      return constant(at, args[0] && args.length === 1 ? args[0].width() : argument().width);
    case '$isunknown':
      return apply(BIT, fit(integral(argument())));
    case '$clog2':
    case '$countones':
      return apply(INTEGER, fit(integral(argument())));
    case '$rtoi':
      return apply(INTEGER, toReal(argument()));
    case '$itor':
      return toReal(argument());
    case '$realtobits':
      return apply({ width: 64, signed: false }, toReal(argument()));
    case '$bitstoreal':
      return apply(REAL, fit(integral(argument())));
    case '$pow':
      return binary(at, '**', toReal(argument(0, 2)), argument(1, 2));
    case '$atan2':
    case '$hypot':
      return {
        kind: 'binary',
        at,
        ...REAL,
        operator: name,
        left: toReal(argument(0, 2)),
        right: toReal(argument(1, 2)),
      };
    default:
      if (name in REAL_FUNCTIONS) return apply(REAL, toReal(argument()));
      return { kind: 'system', at, ...(RESULTS.get(name) ?? INTEGER), name, args, caller };
  }
}
