import { fail, type Position, unsupported } from '../../sources.ts';
import type {
  Assignment,
  BlockStatement,
  CaseArm,
  Control,
  EventTerm,
  Expression,
  LocalItem,
  Routine,
  Statement,
} from '../syntax.ts';
import type { Cursor } from './cursor.ts';
import { acceptLocalItem, parsePortDeclarations, parseType, startsDeclaration } from './declaration.ts';
import {
  parseArguments,
  parseExpression,
  parseOptionalDelays,
  parseParenthesised,
  parseReference,
  parseSystemCall,
  parseTarget,
} from './expression.ts';
import { integerLiteral } from './literal.ts';

const sequence = (at: Position, body: Statement[], items: LocalItem[] = []): BlockStatement => ({
  kind: 'block',
  at,
  items,
  body,
});

export function parseStatement(cursor: Cursor): Statement {
  return cursor.nested(parseAnyStatement);
}

function parseAnyStatement(cursor: Cursor): Statement {
  const { at } = cursor;
  if (cursor.accept(';')) return sequence(at, []);
  if (cursor.is('#') || cursor.is('@')) {
    return { kind: 'timed', at, control: parseControl(cursor), body: parseStatement(cursor) };
  }
  const compound = COMPOUND.get(cursor.symbol);
  if (compound) return compound(cursor, at, cursor.advance());
  if (/[\w#@$]/.test(cursor.peekCharacter())) {
    if (cursor.acceptWord('unique') || cursor.acceptWord('priority')) return parseStatement(cursor);
    if (cursor.acceptWord('do')) return parseDoLoop(cursor, at);
  }
  const statement = parseSimpleStatement(cursor);
  cursor.expect(';');
  return statement;
}

function parseSimpleStatement(cursor: Cursor): Statement {
  const { at, symbol, text } = cursor;
  if (cursor.kind === 'system') return parseSystemCall(cursor);
  if (cursor.accept('->')) return { kind: 'trigger', at, target: parseReference(cursor) };
  if (cursor.accept('disable')) {
    if (cursor.is('fork')) unsupported(at, 'disable fork', 'name the fork and disable it by that name');
    return { kind: 'disable', at, target: parseReference(cursor) };
  }
  if (cursor.acceptWord('return')) {
    return { kind: 'return', at, value: cursor.is(';') ? undefined : parseExpression(cursor) };
  }
  if (cursor.acceptWord('break')) return { kind: 'break', at };
  if (cursor.acceptWord('continue')) return { kind: 'continue', at };
  if (['force', 'release', 'assign', 'deassign'].includes(symbol)) return parseHold(cursor);
  if (['assert', 'foreach'].includes(text) && cursor.peekCharacter() === '(') unsupported(at, `the statement ${text}`);
  if (cursor.kind !== 'name' && !['{', '++', '--'].includes(symbol)) cursor.unexpected('a statement');
  if (cursor.kind !== 'name') return parseAssignment(cursor);
  const target = parseReference(cursor);
  if (!cursor.is(';') && !cursor.is('(')) return finishAssignment(cursor, target);
  return { kind: 'call', at, callee: target, args: cursor.is('(') ? parseArguments(cursor) : [] };
}

/** Notes the names in a target, so that what has them stays a variable and does not become gates. */
function noteReached(cursor: Cursor, target: Expression): void {
  if (target.kind === 'concatenation') for (const part of target.parts) noteReached(cursor, part);
  else if (target.kind === 'select') noteReached(cursor, target.of);
  else if ('name' in target) cursor.parsed.reachedNames.add(target.name);
}

function parseHold(cursor: Cursor): Statement {
  const { at } = cursor;
  const keyword = cursor.advance();
  const hold = keyword.endsWith('assign') ? 'assign' : 'force';
  const target = parseTarget(cursor);
  noteReached(cursor, target);
  if (keyword !== hold) return { kind: 'hold', at, hold, target };
  cursor.expect('=');
  return { kind: 'hold', at, hold, target, value: parseExpression(cursor) };
}

export function parseAssignment(cursor: Cursor): Assignment {
  if (!cursor.is('++') && !cursor.is('--')) return finishAssignment(cursor, parseTarget(cursor));
  const operator = cursor.advance()[0];
  return update(parseTarget(cursor), operator);
}

function update(target: Expression, operator: string, right: Expression = integerLiteral(target.at, 1n)): Assignment {
  const { at } = target;
  const value: Expression = { kind: 'binary', at, operator, left: target, right };
  return { kind: 'assignment', at, target, value, blocking: true };
}

function finishAssignment(cursor: Cursor, target: Expression): Assignment {
  if (cursor.is('++') || cursor.is('--')) return update(target, cursor.advance()[0]);
  if (/^([-+*/%&|^]|<<<?|>>>?)=$/.test(cursor.symbol)) {
    return update(target, cursor.advance().slice(0, -1), parseExpression(cursor));
  }
  const blocking = !cursor.accept('<=');
  if (blocking) cursor.expect('=');
  if ((target.kind === 'select' ? target.of : target).kind === 'member') noteReached(cursor, target);
  const times = cursor.accept('repeat') ? parseParenthesised(cursor) : undefined;
  if (times && !cursor.is('@')) cursor.unexpected('@');
  const control = cursor.is('#') || cursor.is('@') ? parseControl(cursor) : undefined;
  if (control?.kind === 'event') control.times = times;
  return { kind: 'assignment', at: target.at, target, value: parseExpression(cursor), blocking, control };
}

export function parseEdge(cursor: Cursor): EventTerm['edge'] {
  if (cursor.accept('posedge')) return 'posedge';
  return cursor.accept('negedge') ? 'negedge' : undefined;
}

function parseControl(cursor: Cursor): Control {
  const { at } = cursor;
  const delays = parseOptionalDelays(cursor);
  if (delays && delays.length > 1) fail(at, 'cannot give a statement more than one delay');
  if (delays) return { kind: 'delay', at, amount: delays[0] };
  cursor.expect('@');
  if (cursor.accept('*')) return { kind: 'event', at };
  if (!cursor.accept('(')) return { kind: 'event', at, terms: [{ of: parseReference(cursor) }] };
  let terms: EventTerm[] | undefined;
  if (!cursor.accept('*')) {
    terms = [];
    do terms.push({ edge: parseEdge(cursor), of: parseExpression(cursor) });
    while (cursor.accept('or') || cursor.accept(','));
  }
  cursor.expect(')');
  return { kind: 'event', at, terms };
}

/** Declarations, then statements up to one of the closing keywords, which is left standing. */
function parseBody(cursor: Cursor, at: Position, closers: string[]): BlockStatement {
  const block = sequence(at, []);
  while (acceptLocalItem(cursor, block.items));
  while (!closers.includes(cursor.symbol)) {
    if (cursor.kind === 'end' || cursor.is('endmodule')) cursor.unexpected(closers[0]);
    block.body.push(parseStatement(cursor));
  }
  return block;
}

function parseBlock(cursor: Cursor, at: Position, opener: string): Statement {
  const name = cursor.label();
  const block = parseBody(cursor, at, opener === 'fork' ? ['join', 'join_any', 'join_none'] : ['end']);
  const closer = cursor.advance();
  cursor.label();
  return { ...block, name, join: opener === 'fork' ? closer : undefined };
}

/** The arms of a `case`, in a process or in a generate block, with the closing keyword. */
export function parseArms<Body>(cursor: Cursor, parse: (cursor: Cursor) => Body): CaseArm<Body>[] {
  const arms: CaseArm<Body>[] = [];
  while (!cursor.accept('endcase')) {
    const labels = cursor.accept('default') ? [] : cursor.commaList(parseExpression);
    if (labels.length > 0 || cursor.is(':')) cursor.expect(':');
    arms.push({ labels, body: parse(cursor) });
  }
  return arms;
}

function parseCase(cursor: Cursor, at: Position, keyword: string): Statement {
  return { kind: 'case', at, keyword, subject: parseParenthesised(cursor), arms: parseArms(cursor, parseStatement) };
}

function parseIf(cursor: Cursor, at: Position): Statement {
  const [test, yes] = [parseParenthesised(cursor), parseStatement(cursor)];
  return { kind: 'if', at, test, yes, no: cursor.accept('else') ? parseStatement(cursor) : undefined };
}

function parseFor(cursor: Cursor, at: Position): Statement {
  const items: LocalItem[] = [];
  cursor.expect('(');
  if (startsDeclaration(cursor)) {
    const head = { type: parseType(cursor) };
    items.push({ kind: 'declaration', at: cursor.at, name: cursor.text, head, dimensions: [] });
  }
  const start = cursor.commaList(parseAssignment);
  cursor.expect(';');
  const test = parseExpression(cursor);
  cursor.expect(';');
  const step = sequence(at, cursor.commaList(parseAssignment));
  cursor.expect(')');
  return sequence(at, [...start, { kind: 'loop', at, test, step, body: parseStatement(cursor) }], items);
}

function parseDoLoop(cursor: Cursor, at: Position): Statement {
  const body = parseStatement(cursor);
  cursor.expect('while');
  const test = parseParenthesised(cursor);
  cursor.expect(';');
  return { kind: 'loop', at, test, body, testsLast: true };
}

const COMPOUND = new Map<string, (cursor: Cursor, at: Position, keyword: string) => Statement>([
  ['begin', parseBlock],
  ['fork', parseBlock],
  ['if', parseIf],
  ['case', parseCase],
  ['casez', parseCase],
  ['casex', parseCase],
  ['for', parseFor],
  ['forever', (cursor, at) => ({ kind: 'loop', at, body: parseStatement(cursor) })],
  ['while', (cursor, at) => ({ kind: 'loop', at, test: parseParenthesised(cursor), body: parseStatement(cursor) })],
  ['repeat', (cursor, at) => ({ kind: 'repeat', at, times: parseParenthesised(cursor), body: parseStatement(cursor) })],
  ['wait', (cursor, at) => ({ kind: 'wait', at, test: parseParenthesised(cursor), body: parseStatement(cursor) })],
]);

export function parseRoutine(cursor: Cursor): Routine {
  const keyword = cursor.advance();
  const automatic = cursor.accept('automatic');
  const result = keyword === 'function' && !cursor.acceptWord('void') ? parseType(cursor) : undefined;
  const { at, name } = cursor.name();
  let ports: LocalItem[] = [];
  if (cursor.accept('(')) {
    if (!cursor.is(')')) ports = parsePortDeclarations(cursor);
    cursor.expect(')');
  }
  cursor.expect(';');
  const { items, body } = parseBody(cursor, at, [`end${keyword}`]);
  cursor.next();
  cursor.label();
  cursor.parsed.hasBehaviour = true;
  return { kind: 'routine', at, name, automatic, result, items: [...ports, ...items], body: sequence(at, body) };
}
