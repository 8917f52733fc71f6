import { unsupported } from '../../sources.ts';
import type { CheckEvent, Expression, Item, SpecifyPath } from '../syntax.ts';
import type { Cursor } from './cursor.ts';
import { acceptLocalItem } from './declaration.ts';
import { parseExpression, parseMinTypMax, parseParenthesised, parsePrimary, parseReference } from './expression.ts';
import { parseEdge } from './statement.ts';

/** How many events and then limits each timing check has. Its notifier comes after those. */
const CHECK_FORMS: Record<string, [events: number, limits: number]> = {
  $width: [1, 2],
  $period: [1, 1],
  $setuphold: [2, 2],
  $recrem: [2, 2],
  $fullskew: [2, 2],
  $nochange: [2, 2],
};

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

function parseCheckEvent(cursor: Cursor): CheckEvent {
  let edge = parseEdge(cursor);
  if (cursor.accept('edge') && cursor.accept('[')) {
    let written = '';
    while (cursor.kind !== 'end' && !cursor.accept(']')) written += cursor.advance();
    const [rises, falls] = ['01', '10'].map((change) => written.split(',').includes(change));
    if (rises !== falls) edge = rises ? 'posedge' : 'negedge';
  }
  const of = parsePrimary(cursor);
  return { edge, of, condition: cursor.accept('&&&') ? parseExpression(cursor) : undefined };
}

/** A copy is delayed only to make room for a negative limit. Here it simply follows its signal. */
function parseTimingCheck(cursor: Cursor, into: Item[]): void {
  const { at } = cursor;
  const name = cursor.advance();
  const [eventCount, limitCount] = CHECK_FORMS[name] ?? [2, 1];
  cursor.expect('(');
  const events = [parseCheckEvent(cursor)];
  if (eventCount > 1) {
    cursor.expect(',');
    events.push(parseCheckEvent(cursor));
  }
  const rest: (Expression | undefined)[] = [];
  while (cursor.accept(',')) rest.push(cursor.is(',') || cursor.is(')') ? undefined : parseMinTypMax(cursor));
  cursor.expect(')');
  cursor.expect(';');
  // Older libraries leave the threshold of `$width` out, and go straight on to the notifier.
  if (name === '$width' && rest.length === 2 && rest[1]?.kind === 'name' && /notif/i.test(rest[1].name))
    rest.splice(1, 0, undefined);
  const [notifier, ...later] = rest.slice(limitCount);
  // `$setuphold` and `$recrem` go on with a condition for each side, and then name delayed copies of their signals.
  const copies = name === '$setuphold' || name === '$recrem' ? later.slice(2, 4) : [];
  into.push({ kind: 'timing-check', at, name, events, limits: rest.slice(0, limitCount), notifier });
  for (const [i, target] of copies.entries()) {
    if (target) into.push({ kind: 'delayed-signal', at: target.at, target, value: events[i].of });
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
