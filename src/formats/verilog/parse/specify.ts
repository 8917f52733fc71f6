import { unsupported } from '../sources.ts';
import type { Item, SpecifyPath } from '../syntax.ts';
import type { Cursor } from './cursor.ts';
import { acceptLocalItem } from './declaration.ts';
import { parseExpression, parseMinTypMax, parseParenthesised, parseReference } from './expression.ts';
import { parseEdge } from './statement.ts';

/** `$setuphold` and `$recrem` drive delayed copies of their signals when they have more arguments than this. */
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

function parseTimingCheck(cursor: Cursor): Item {
  const { at } = cursor;
  const name = cursor.advance();
  let count = 1;
  let depth = 0;
  while (!cursor.accept(';')) {
    if (cursor.kind === 'end') cursor.unexpected(';');
    if (count > PLAIN_CHECK_ARGUMENTS && cursor.kind === 'name') unsupported(at, `the delayed signals of ${name}`);
    if (cursor.is('(') || cursor.is('[')) depth++;
    if (cursor.is(')') || cursor.is(']')) depth--;
    if (cursor.advance() === ',' && depth === 1) count++;
  }
  return { kind: 'timing-check', at, name };
}

export function parseSpecify(cursor: Cursor, into: Item[]): void {
  while (!cursor.accept('endspecify')) {
    if (cursor.is('specparam')) acceptLocalItem(cursor, into);
    else if (cursor.kind === 'system') into.push(parseTimingCheck(cursor));
    else if (cursor.kind === 'name') unsupported(cursor.at, `${cursor.text} in a specify block`);
    else into.push(parsePath(cursor));
  }
}
