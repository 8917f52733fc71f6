import { X, Z } from '../../../../netlist/values.ts';
import {
  type Binary,
  type Constant,
  isConstant,
  type Reference,
  type Typed,
  type Unary,
  valueOfConstant,
} from '../../../processes/expressions/typed.ts';
import { bitsText, type Value } from '../../../processes/expressions/unknowns.ts';
import { NEEDS_INTERPRETER } from '../names/bind.ts';
import { FALSE, type Logic, type Term, TRUE } from './logic.ts';

export interface BlastContext {
  logic: Logic;
  read(reference: Reference): Term[];
  fold(typed: Typed): Constant;
}

const termsOf = (value: Value, width: number, logic: Logic): Term[] =>
  [...bitsText(value, width)]
    .reverse()
    .slice(0, width)
    .map((digit) => logic.constant('01xz'.indexOf(digit)));

const folded = (typed: Typed, { fold, logic }: BlastContext) =>
  termsOf(valueOfConstant(fold(typed)), typed.width, logic);

function resized(terms: Term[], width: number, fill: Term): Term[] {
  return Array.from({ length: width }, (_, i) => terms[i] ?? fill);
}

/** An expression as a term for each bit, least significant first. What has no such form needs the interpreter. */
export function blast(typed: Typed, context: BlastContext): Term[] {
  if (typed.kind !== 'binary' && isConstant(typed)) return folded(typed, context);
  if (typed.real) throw NEEDS_INTERPRETER;
  const { logic } = context;
  switch (typed.kind) {
    case 'read':
      return context.read(typed.reference);
    case 'resize': {
      const of = blast(typed.of, context);
      return resized(of, typed.width, typed.signed ? of[of.length - 1] : FALSE);
    }
    case 'concatenation': {
      const once = typed.parts.toReversed().flatMap((part) => blast(part, context));
      return Array.from({ length: typed.width }, (_, i) => once[i % once.length]);
    }
    case 'choice': {
      const test = logic.reduce(blast(typed.test, context), logic.or);
      const no = blast(typed.no, context);
      return blast(typed.yes, context).map((yes, i) => logic.choose(test, yes, no[i]));
    }
    case 'unary':
      return blastUnary(typed, blast(typed.of, context), logic);
    case 'binary':
      if (isConstant(typed.right) && isConstant(typed.left)) return folded(typed, context);
      if (typed.left.real) throw NEEDS_INTERPRETER;
      return blastBinary(typed, blast(typed.left, context), blast(typed.right, context), logic);
    default:
      throw NEEDS_INTERPRETER;
  }
}

/** For each bit, whether the expression drives it rather than being z. Nothing when no z is written in it. */
export function drivenBits(typed: Typed, context: BlastContext): Term[] | undefined {
  const orAlways = (part: Typed, driven: Term[] | undefined) => driven ?? resized([], part.width, TRUE);
  if (typed.kind === 'constant') {
    return typed.floating ? termsOf(typed.floating, typed.width, context.logic).map(context.logic.not) : undefined;
  }
  if (typed.kind === 'resize') {
    const driven = drivenBits(typed.of, context);
    return driven && resized(driven, typed.width, TRUE);
  }
  const parts = typed.kind === 'choice' ? [typed.yes, typed.no] : typed.kind === 'concatenation' ? typed.parts : [];
  const found = parts.map((part) => drivenBits(part, context));
  if (found.every((driven) => !driven)) return undefined;
  const each = parts.map((part, i) => orAlways(part, found[i]));
  if (typed.kind !== 'choice') {
    const once = each.reverse().flat();
    return Array.from({ length: typed.width }, (_, i) => once[i % once.length]);
  }
  const test = context.logic.reduce(blast(typed.test, context), context.logic.or);
  return each[0].map((yes, i) => context.logic.choose(test, yes, each[1][i]));
}

function blastUnary({ operator }: Unary, of: Term[], logic: Logic): Term[] {
  if (operator === '+' || operator === 'cast') return of;
  if (operator === '~') return of.map(logic.not);
  if (operator === '-') return logic.spoiled(add(of.map(logic.not), [], TRUE, logic).slice(0, -1), of);
  if (operator === '$isunknown')
    return [
      logic.reduce(
        of.map((bit) => logic.isAmong(bit, X, Z)),
        logic.or,
      ),
    ];
  if (operator === 'toTwoStates') return of.map((bit) => logic.isAmong(bit, 1));
  const combine = { '!': logic.or, '|': logic.or, '&': logic.and, '^': logic.xor }[operator.replace('~', '')];
  if (!combine) throw NEEDS_INTERPRETER;
  const reduced = logic.reduce(of, combine);
  return ['!~'.includes(operator[0]) ? logic.not(reduced) : logic.driven(reduced)];
}

/** The sum, and then the carry out. */
function add(a: Term[], b: Term[], carryIn: Term, logic: Logic): Term[] {
  let carry = carryIn;
  const sum = a.map((bit, i) => {
    const differ = logic.xor(bit, b[i] ?? FALSE);
    const digit = logic.xor(differ, carry);
    carry = logic.choose(differ, carry, bit);
    return digit;
  });
  return [...sum, carry];
}

function atLeast(a: Term[], b: Term[], signed: boolean, logic: Logic): Term {
  return a.reduce((sofar, bit, i) => {
    const wins = signed && i === a.length - 1 ? b[i] : bit;
    return logic.choose(logic.xor(bit, b[i]), wins, sofar);
  }, TRUE);
}

function shift(of: Term[], amount: Term[], direction: number, fill: Term, logic: Logic): Term[] {
  const shifted = amount.reduce(
    (bits, test, power) => bits.map((bit, i) => logic.choose(test, bits[i + direction * 2 ** power] ?? fill, bit)),
    of,
  );
  const doubt = logic.spoiled([FALSE], amount)[0];
  return shifted.map((bit) => logic.pick(doubt, [bit, bit, doubt, doubt]));
}

function multiply(a: Term[], b: Term[], logic: Logic): Term[] {
  return b.reduce(
    (sum, digit, place) => {
      if (digit === FALSE) return sum;
      const row = a.map((_, i) => logic.and(digit, a[i - place] ?? FALSE));
      return add(sum, row, FALSE, logic).slice(0, -1);
    },
    termsOf(0n, a.length, logic),
  );
}

function blastBinary({ operator, left, right }: Binary, a: Term[], b: Term[], logic: Logic): Term[] {
  if (
    !logic.fourStates &&
    /^[=!]=/.test(operator) &&
    [left, right].some((side) => side.kind === 'constant' && side.unknown)
  )
    return [operator === '!==' ? TRUE : FALSE];
  const { and, or, xor, not } = logic;
  const pairwise = (combine: (x: Term, y: Term) => Term) => a.map((bit, i) => combine(bit, b[i]));
  switch (operator) {
    case '&':
      return pairwise(and);
    case '|':
      return pairwise(or);
    case '^':
      return pairwise(xor);
    case '~^':
      return pairwise(xor).map(not);
    case '&&':
    case '||':
      return [(operator === '&&' ? and : or)(logic.reduce(a, or), logic.reduce(b, or))];
    case '!=':
      return [logic.reduce(pairwise(xor), or)];
    case '==':
      return [not(logic.reduce(pairwise(xor), or))];
    case '===':
    case '!==': {
      const same = logic.reduce(
        pairwise((x, y) => logic.matches(x, y)),
        and,
      );
      return [operator === '===' ? same : not(same)];
    }
    case '<<':
    case '<<<':
      return shift(a, b, -1, FALSE, logic);
    case '>>':
    case '>>>':
      return shift(a, b, 1, operator === '>>>' && left.signed ? a[a.length - 1] : FALSE, logic);
    default:
      return logic.spoiled(blastArithmetic(operator, left.signed, a, b, logic), [...a, ...b]);
  }
}

/** A bench has the interpreter at hand, which multiplies wider words faster than gates do. */
const WIDEST_PRODUCT = 16;

function blastArithmetic(operator: string, signed: boolean, a: Term[], b: Term[], logic: Logic): Term[] {
  const { not } = logic;
  switch (operator) {
    case '>=':
      return [atLeast(a, b, signed, logic)];
    case '<=':
      return [atLeast(b, a, signed, logic)];
    case '<':
      return [not(atLeast(a, b, signed, logic))];
    case '>':
      return [not(atLeast(b, a, signed, logic))];
    case '+':
      return add(a, b, FALSE, logic).slice(0, -1);
    case '-':
      return add(a, b.map(not), TRUE, logic).slice(0, -1);
    case '*':
      if (logic.fourStates && a.length > WIDEST_PRODUCT) throw NEEDS_INTERPRETER;
      return multiply(a, b, logic);
    default:
      throw NEEDS_INTERPRETER;
  }
}
