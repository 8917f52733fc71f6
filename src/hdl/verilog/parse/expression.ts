import { type Position, unsupported } from '../../sources.ts';
import type { Expression, Range, Select, SystemCall } from '../syntax.ts';
import type { Cursor } from './cursor.ts';
import { basedLiteral, integerLiteral, unquote } from './literal.ts';
import { UNIT_EXPONENTS } from './preprocessor.ts';

const PRECEDENCE = new Map(
  ['||', '&&', '|', '^ ~^ ^~', '&', '== != === !==', '< <= > >=', '<< >> <<< >>>', '+ -', '* / %', '**'].flatMap(
    (operators, level) => operators.split(' ').map((operator) => [operator, level + 1] as const),
  ),
);
const UNARY = new Set(['+', '-', '!', '~', '&', '~&', '|', '~|', '^', '~^', '^~']);

export function parseExpression(cursor: Cursor): Expression {
  return cursor.nested(parseChoice);
}

function parseChoice(cursor: Cursor): Expression {
  const first = parseUnary(cursor);
  if (cursor.is(',') || cursor.is(')')) return first;
  const test = parseBinary(cursor, first, 1);
  if (!cursor.accept('?')) return test;
  const yes = parseExpression(cursor);
  cursor.expect(':');
  return { kind: 'choice', at: test.at, test, yes, no: parseExpression(cursor) };
}

function parseBinary(cursor: Cursor, first: Expression, lowest: number): Expression {
  let left = first;
  for (;;) {
    const level = PRECEDENCE.get(cursor.symbol) ?? 0;
    if (level < lowest) return left;
    const { at } = cursor;
    const operator = cursor.advance().replace('^~', '~^');
    const operands = [left, parseBinary(cursor, parseUnary(cursor), level + 1)];
    while (ASSOCIATIVE.has(operator) && cursor.accept(operator))
      operands.push(parseBinary(cursor, parseUnary(cursor), level + 1));
    left = chained(at, operator, operands);
  }
}

const ASSOCIATIVE = new Set(['&', '|', '^', '&&', '||', '+']);
const LONGEST_CHAIN = 64;

/** Operands are joined from the left, but those of a long chain by halves, so that the tree stays shallow. */
function chained(at: Position, operator: string, operands: Expression[]): Expression {
  const half = operands.length >> 1;
  const parts =
    operands.length <= LONGEST_CHAIN
      ? operands
      : [operands.slice(0, half), operands.slice(half)].map((part) => chained(at, operator, part));
  return parts.reduce((left, right) => ({ kind: 'binary', at, operator, left, right }));
}

function parseUnary(cursor: Cursor): Expression {
  if (cursor.kind !== 'symbol' || !UNARY.has(cursor.symbol)) return parsePrimary(cursor);
  const { at } = cursor;
  return { kind: 'unary', at, operator: cursor.advance().replace('^~', '~^'), of: cursor.nested(parseUnary) };
}

export function parsePrimary(cursor: Cursor): Expression {
  const { at, kind } = cursor;
  if (kind === 'name') {
    const callee = parseReference(cursor);
    return cursor.is('(') ? { kind: 'call', at, callee, args: parseArguments(cursor) } : withCast(cursor, callee);
  }
  if (kind === 'decimal' || kind === 'real') return withCast(cursor, parseNumber(cursor));
  if (cursor.is('signed') || cursor.is('unsigned') || cursor.is('integer') || cursor.is('real')) {
    const name = cursor.advance();
    return cursor.is("'") ? withCast(cursor, { kind: 'name', at, name }) : cursor.unexpected("'");
  }
  if (kind === 'based') return basedLiteral(at, undefined, cursor.advance());
  if (kind === 'string') {
    cursor.parsed.showsStrengths ||= /%v/i.test(cursor.text);
    return { kind: 'string', at, text: unquote(cursor.advance()) };
  }
  if (kind === 'system') return parseSystemCall(cursor);
  if (cursor.is('{')) return parseConcatenation(cursor);
  if (cursor.is("'")) unsupported(at, 'an assignment pattern', 'write a concatenation');
  if (!cursor.accept('(')) cursor.unexpected('an expression');
  const inner = parseMinTypMax(cursor);
  cursor.expect(')');
  return inner;
}

function withCast(cursor: Cursor, to: Expression): Expression {
  if (!cursor.accept("'")) return to;
  if (cursor.is('{')) unsupported(to.at, 'an assignment pattern', 'write a concatenation');
  return { kind: 'cast', at: to.at, to, of: parseParenthesised(cursor) };
}

/** After a delay and a blank, a number with a base stands for itself, and does not take the delay for its size. */
function parseNumber(cursor: Cursor, isDelay = false): Expression {
  const { at, kind } = cursor;
  const written = cursor.advance();
  const digits = written.replaceAll('_', '');
  const unit = cursor.kind === 'name' && cursor.at <= at + digits.length ? UNIT_EXPONENTS.get(cursor.text) : undefined;
  if (unit !== undefined) {
    cursor.next();
    return { kind: 'real', at, value: Number(digits) * 10 ** (unit - cursor.timescale.unit) };
  }
  if (kind === 'real') return { kind: 'real', at, value: Number(digits) };
  if (cursor.kind === 'based' && !(isDelay && cursor.at > at + written.length))
    return basedLiteral(at, Number(digits), cursor.advance());
  return integerLiteral(at, BigInt(digits));
}

/** A netlist picks the same few bits of its vectors very many times, so each such number is made once. */
function parseBitSelect(cursor: Cursor, at: Position, of: Expression): Select {
  let known = cursor.indices.get(cursor.text);
  if (!known) {
    const index = Number(cursor.text.replaceAll('_', ''));
    known = { index, literal: integerLiteral(cursor.at, BigInt(index)) };
    cursor.indices.set(cursor.text, known);
  }
  cursor.next();
  cursor.expect(']');
  return { kind: 'select', at, of, left: known.literal, mode: undefined, right: undefined, index: known.index };
}

/** After the opening bracket. */
function parseSelect(cursor: Cursor, at: Position, of: Expression): Select {
  const isPlain = cursor.kind === 'decimal' && cursor.text.length < 7 && cursor.peekCharacter() === ']';
  if (isPlain) return parseBitSelect(cursor, at, of);
  const left = parseExpression(cursor);
  const mode = cursor.is(':') || cursor.is('+:') || cursor.is('-:') ? cursor.advance() : undefined;
  const right = mode === undefined ? undefined : parseExpression(cursor);
  cursor.expect(']');
  return { kind: 'select', at, of, left, mode, right, index: undefined };
}

/** A name with its selects and members. */
export function parseReference(cursor: Cursor): Expression {
  const { at } = cursor;
  let of: Expression = cursor.name();
  while (cursor.kind === 'symbol') {
    if (cursor.accept('[')) of = parseSelect(cursor, at, of);
    else if (cursor.accept('.')) of = { kind: 'member', at: cursor.at, of, name: cursor.identifier() };
    else if (cursor.accept('::')) of = cursor.name();
    else break;
  }
  return of;
}

/** What may stand on the left of an assignment. */
export function parseTarget(cursor: Cursor): Expression {
  return cursor.is('{') ? parseConcatenation(cursor) : parseReference(cursor);
}

function parseConcatenation(cursor: Cursor): Expression {
  const { at } = cursor;
  cursor.expect('{');
  const parts = cursor.commaList(parseExpression);
  const repeated = parts.length === 1 && cursor.is('{') ? cursor.nested(parseConcatenation) : undefined;
  cursor.expect('}');
  return repeated
    ? { kind: 'concatenation', at, parts: [repeated], times: parts[0] }
    : { kind: 'concatenation', at, parts };
}

export function parseArguments(cursor: Cursor): Expression[] {
  cursor.expect('(');
  const args = cursor.is(')') ? [] : cursor.commaList(parseExpression);
  cursor.expect(')');
  return args;
}

export function parseOptionalExpression(cursor: Cursor): Expression | undefined {
  return cursor.is(',') || cursor.is(')') ? undefined : parseExpression(cursor);
}

export function parseSystemCall(cursor: Cursor): SystemCall {
  const call: SystemCall = { kind: 'system', at: cursor.at, name: cursor.advance(), args: [] };
  cursor.parsed.systemCalls.add(call.name);
  if (cursor.accept('(')) {
    if (!cursor.is(')')) call.args = cursor.commaList(parseOptionalExpression);
    cursor.expect(')');
  }
  return call;
}

export function parseMinTypMax(cursor: Cursor): Expression {
  const least = parseExpression(cursor);
  if (!cursor.accept(':')) return least;
  const typical = parseExpression(cursor);
  cursor.expect(':');
  return [least, typical, parseExpression(cursor)][cursor.selection];
}

export function parseParenthesised(cursor: Cursor): Expression {
  cursor.expect('(');
  const inner = parseExpression(cursor);
  cursor.expect(')');
  return inner;
}

/** What follows `#` without brackets. */
export function parseDelayValue(cursor: Cursor): Expression {
  if (cursor.kind === 'name') return cursor.name();
  return cursor.kind === 'decimal' || cursor.kind === 'real' ? parseNumber(cursor, true) : cursor.unexpected('a delay');
}

export function parseOptionalDelays(cursor: Cursor): Expression[] | undefined {
  if (!cursor.accept('#')) return undefined;
  if (!cursor.accept('(')) return [parseDelayValue(cursor)];
  const delays = cursor.commaList(parseMinTypMax);
  cursor.expect(')');
  return delays;
}

const NO_RANGES: readonly Range[] = [];

export function parseRanges(cursor: Cursor): readonly Range[] {
  if (!cursor.is('[')) return NO_RANGES;
  const ranges: Range[] = [];
  while (cursor.accept('[')) {
    if (cursor.is(']') || cursor.is('$')) unsupported(cursor.at, 'a dynamic array or a queue');
    ranges.push({ left: parseExpression(cursor), right: cursor.accept(':') ? parseExpression(cursor) : undefined });
    cursor.expect(']');
  }
  return ranges;
}
