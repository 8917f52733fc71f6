import { fail, unsupported } from '../../sources.ts';
import type { Expression, Item, SpecifyPath } from '../syntax.ts';
import type { Cursor } from './cursor.ts';
import { acceptLocalItem } from './declaration.ts';
import { parseExpression, parseMinTypMax, parseParenthesised, parseReference } from './expression.ts';
import { parseEdge } from './statement.ts';

/** After this many arguments, `$setuphold` and `$recrem` name delayed copies of their first two. */
const PLAIN_CHECK_ARGUMENTS = 7;

function parsePath(cursor: Cursor): SpecifyPath {
  const { at } = cursor;
  const ifnone = cursor.accept('ifnone');
  const condition = cursor.accept('if') ? parseParenthesised(cursor) : undefined;
  cursor.expect('(');
  const edge = parseEdge(cursor);
  const inputs = cursor.commaList(parseReference);
  // Polarity and the data source matter only to timing analysers. `+=>` comes out of the lexer as `+=` and `>`.
  let arrow = '';
  while (/^[-+*=>]+$/.test(cursor.symbol)) arrow += cursor.advance();
  if (!/^[-+]?[=*]>$/.test(arrow)) cursor.unexpected('=> or *>');
  const hasSource = cursor.accept('(');
  const outputs = cursor.commaList(parseReference);
  if (hasSource) {
    while (/^[-+]?:?$/.test(cursor.text) && cursor.kind === 'symbol' && !cursor.advance().endsWith(':'));
    parseExpression(cursor);
    cursor.expect(')');
  }
  cursor.expect(')');
  cursor.expect('=');
  const bracketed = cursor.accept('(');
  const delays = cursor.commaList(parseMinTypMax);
  if (bracketed) cursor.expect(')');
  cursor.expect(';');
  return { kind: 'path', at, inputs, outputs, full: arrow.includes('*'), edge, condition, ifnone, delays };
}

/** Reads one argument of a timing check, and returns the signal with which it starts. */
function parseCheckArgument(cursor: Cursor): Expression | undefined {
  parseEdge(cursor);
  if (cursor.accept('edge') && cursor.accept('[')) while (cursor.kind !== 'end' && cursor.advance() !== ']');
  const signal = cursor.kind === 'name' ? parseReference(cursor) : undefined;
  for (let depth = 0; depth > 0 || !(cursor.is(',') || cursor.is(')')); cursor.next()) {
    if (cursor.kind === 'end' || cursor.is(';')) cursor.unexpected(')');
    if (cursor.is('(') || cursor.is('{')) depth++;
    if (cursor.is(')') || cursor.is('}')) depth--;
  }
  return signal;
}

/** A copy is delayed only to make room for a negative limit. No limit is checked, so it simply follows its signal. */
function parseTimingCheck(cursor: Cursor, into: Item[]): void {
  into.push({ kind: 'timing-check', at: cursor.at, name: cursor.advance() });
  cursor.expect('(');
  const signals = cursor.commaList(parseCheckArgument);
  cursor.expect(')');
  cursor.expect(';');
  for (const [i, target] of signals.slice(PLAIN_CHECK_ARGUMENTS, PLAIN_CHECK_ARGUMENTS + 2).entries()) {
    if (!target) continue;
    const value = signals[i] ?? fail(target.at, 'cannot find the signal that this is a delayed copy of');
    into.push({ kind: 'delayed-signal', at: target.at, target, value });
  }
}

export function parseSpecify(cursor: Cursor, into: Item[]): void {
  while (!cursor.accept('endspecify')) {
    if (cursor.is('specparam')) acceptLocalItem(cursor, into);
    else if (cursor.kind === 'system') parseTimingCheck(cursor, into);
    else if (cursor.kind === 'name') unsupported(cursor.at, `${cursor.text} in a specify block`);
    else into.push(parsePath(cursor));
  }
}
