import { fail } from '../../sources.ts';
import { refuse } from '../refuse.ts';
import type { Association, Expression } from '../syntax.ts';
import type { Lexer } from './lexer.ts';
import { bitsOf, numberOf } from './literal.ts';

const LOGICAL = ['and', 'or', 'xor', 'nand', 'nor', 'xnor'];
/** From the loosest to the tightest. */
const LEVELS = [
  LOGICAL,
  ['=', '/=', '<', '<=', '>', '>=', '?=', '?/=', '?<', '?<=', '?>', '?>='],
  ['sll', 'srl', 'sla', 'sra', 'rol', 'ror'],
  ['+', '-', '&'],
  ['*', '/', 'mod', 'rem'],
  ['**'],
];
const ADDING = 3;

export function parseExpression(lexer: Lexer): Expression {
  return lexer.nested(() => (lexer.is('??') ? parseUnary(lexer, LEVELS.length) : parseLevel(lexer, 0)));
}

/** The expression after a word, if the word comes next. */
export const parseAfter = (lexer: Lexer, word: string): Expression | undefined =>
  lexer.accept(word) ? parseExpression(lexer) : undefined;

function parseUnary(lexer: Lexer, level: number): Expression {
  const { at } = lexer;
  return { kind: 'operation', at, operator: lexer.advance(), operands: [lexer.nested(() => parseLevel(lexer, level))] };
}

function parseLevel(lexer: Lexer, level: number): Expression {
  if (level === LEVELS.length) return parsePrimary(lexer);
  let left = level === ADDING && lexer.is('+', '-') ? parseUnary(lexer, level + 1) : parseLevel(lexer, level + 1);
  const first = lexer.text;
  while (LEVELS[level].includes(lexer.text)) {
    const { at } = lexer;
    if (level === 0 && lexer.text !== first) fail(at, `cannot mix ${first} with ${lexer.text}`, 'add parentheses');
    left = { kind: 'operation', at, operator: lexer.advance(), operands: [left, parseLevel(lexer, level + 1)] };
  }
  return left;
}

function parsePrimary(lexer: Lexer): Expression {
  const { at, kind, text } = lexer;
  if (kind === 'name') return parseName(lexer);
  if (kind === 'character') return { kind: 'name', at, name: lexer.advance() };
  if (kind === 'bits') return { kind: 'string', at, text: bitsOf(lexer.advance(), at) };
  if (kind === 'number') {
    const number = numberOf(lexer.advance(), at);
    return { kind: 'number', at, ...number, unit: lexer.kind === 'name' ? lexer.advance() : undefined };
  }
  if (kind === 'string') {
    if (lexer.peek() === '(') return parseName(lexer);
    const bytes = Buffer.from(lexer.advance().slice(1, -1).replaceAll('""', '"')).toString('latin1');
    return { kind: 'string', at, text: bytes };
  }
  if (text === '(') return parseParenthesised(lexer);
  if (lexer.is('not', 'abs', ...LOGICAL)) return parseUnary(lexer, LEVELS.length);
  if (lexer.accept('new')) return { kind: 'new', at, of: parseName(lexer) };
  if (lexer.accept('null')) return { kind: 'null', at };
  if (text === '<<') refuse(at, 'an external name');
  return lexer.unexpected('an expression');
}

function parseParenthesised(lexer: Lexer): Expression {
  const { at } = lexer;
  const items = parseAssociations(lexer);
  return items.length === 1 && !items[0].choices ? items[0].value : { kind: 'aggregate', at, items };
}

/** An identifier, a character or an operator in quotes, as a declaration or a selection gives it. */
export function parseDesignator(lexer: Lexer): string {
  if (lexer.kind === 'string') return lexer.advance().toLowerCase();
  return lexer.kind === 'character' ? lexer.advance() : lexer.identifier();
}

export function parseName(lexer: Lexer): Expression {
  const { at } = lexer;
  let of: Expression = { kind: 'name', at, name: parseDesignator(lexer) };
  for (;;) {
    if (lexer.is('(')) of = { kind: 'apply', at, of, args: parseAssociations(lexer) };
    else if (lexer.accept('.'))
      of = { kind: 'select', at, of, name: lexer.is('all') ? lexer.advance() : parseDesignator(lexer) };
    else if (lexer.accept('[')) lexer.skipPast(']');
    else if (lexer.accept("'")) of = parseAfterTick(lexer, of);
    else return of;
  }
}

function parseAfterTick(lexer: Lexer, of: Expression): Expression {
  const { at } = of;
  if (lexer.is('(')) return { kind: 'qualified', at, mark: of, of: parseParenthesised(lexer) };
  return { kind: 'attribute', at, of, name: lexer.is('range', 'subtype') ? lexer.advance() : lexer.identifier() };
}

export const parseTarget = (lexer: Lexer): Expression => (lexer.is('(') ? parseParenthesised(lexer) : parseName(lexer));

function parseRangeConstraint(lexer: Lexer, mark: Expression): Expression {
  if (!lexer.accept('range')) return mark;
  return {
    kind: 'ranged',
    at: mark.at,
    mark,
    range: lexer.accept('<>') ? undefined : lexer.nested(() => parseChoice(lexer)),
  };
}

/** An expression, a range, `open` or `others`. */
export function parseChoice(lexer: Lexer): Expression {
  const { at } = lexer;
  if (lexer.accept('open')) return { kind: 'open', at };
  if (lexer.accept('others')) return { kind: 'others', at };
  const left = parseExpression(lexer);
  if (!lexer.is('to', 'downto')) return parseRangeConstraint(lexer, left);
  const step = lexer.advance() === 'to' ? 1 : -1;
  return { kind: 'range', at, left, step, right: parseExpression(lexer) };
}

export const parseChoices = (lexer: Lexer): Expression[] => lexer.list('|', () => parseChoice(lexer));

export function parseAssociations(lexer: Lexer): Association[] {
  lexer.expect('(');
  const items = lexer.list(',', (): Association => {
    const choices = parseChoices(lexer);
    if (choices.length === 1 && !lexer.is('=>')) return { value: choices[0] };
    lexer.expect('=>');
    return { choices, value: parseChoice(lexer) };
  });
  lexer.expect(')');
  return items;
}

export function parseSubtype(lexer: Lexer): Expression {
  if (lexer.is('(')) refuse(lexer.at, 'a resolution function for the elements of a type');
  const first = parseName(lexer);
  if (lexer.kind !== 'name') return parseRangeConstraint(lexer, first);
  return { kind: 'resolved', at: first.at, by: first, of: parseRangeConstraint(lexer, parseName(lexer)) };
}
