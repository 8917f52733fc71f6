import { fail, type Position, unsupported } from '../../sources.ts';
import type { Arguments, Expression, Instantiation } from '../syntax.ts';
import type { Cursor } from './cursor.ts';
import { acceptTypeValue } from './declaration.ts';
import { parseDelayValue, parseMinTypMax, parseOptionalExpression, parseRanges } from './expression.ts';
import { acceptStrengths } from './strength.ts';

type ParseValue = (cursor: Cursor) => Expression | undefined;

function parseNamed(cursor: Cursor, into: Arguments & { wildcard?: boolean }, parseValue: ParseValue): void {
  const names: string[] = [];
  const values: Arguments['values'] = [];
  do {
    cursor.expect('.');
    if (cursor.accept('*')) {
      into.wildcard = true;
      continue;
    }
    const { at } = cursor;
    const name = cursor.identifier();
    names.push(name);
    if (cursor.accept('(')) {
      values.push(cursor.is(')') ? undefined : parseValue(cursor));
      cursor.expect(')');
    } else values.push({ kind: 'name', at, name });
  } while (cursor.accept(','));
  into.names = names;
  into.values = values;
}

/** The list after its opening bracket. */
function parseList(cursor: Cursor, into: Arguments, parseValue: ParseValue): void {
  if (cursor.is('.')) parseNamed(cursor, into, parseValue);
  else if (!cursor.is(')')) into.values = cursor.commaList(parseValue);
  cursor.expect(')');
}

function sameNames(a: readonly string[], b: readonly string[]): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return a.length === b.length;
}

const KEPT_LISTS = 8;

/** Lets the instance share the names of its ports with earlier ones of that type. */
function share(cursor: Cursor, instance: Instantiation): void {
  const { type, names } = instance;
  let lists = cursor.portLists.get(type);
  if (!lists) {
    lists = [];
    cursor.portLists.set(type, lists);
    cursor.parsed.instantiated.add(type);
  }
  if (!names) return;
  const same = lists.find((list) => sameNames(list, names));
  if (same) instance.names = same;
  else if (lists.unshift(names) > KEPT_LISTS) lists.pop();
}

const NO_VALUES: Arguments['values'] = [];

const parseParameterValue: ParseValue = (cursor) =>
  cursor.is(',') || cursor.is(')') ? undefined : (acceptTypeValue(cursor) ?? parseMinTypMax(cursor));

function parseParameterValues(cursor: Cursor): Arguments | undefined {
  if (!cursor.accept('#')) return undefined;
  const numbers = cursor.is('(') ? cursor.peekNumberList() : undefined;
  const known = numbers === undefined ? undefined : cursor.numberLists.get(numbers);
  if (numbers !== undefined && known) {
    cursor.skip(numbers);
    return known;
  }
  const parameters: Arguments = { values: NO_VALUES, names: undefined };
  if (cursor.accept('(')) parseList(cursor, parameters, parseParameterValue);
  else parameters.values = [parseDelayValue(cursor)];
  if (numbers !== undefined) cursor.numberLists.set(numbers, parameters);
  return parameters;
}

/** A plain name is by far the commonest connection, and needs none of the expression parser. */
function parseConnection(cursor: Cursor): Expression | undefined {
  if (cursor.kind === 'name') {
    const following = cursor.peekCharacter();
    if (following === ',' || following === ')') return cursor.name();
  }
  return parseOptionalExpression(cursor);
}

function parseInstance(
  cursor: Cursor,
  at: Position,
  type: string,
  isGate: boolean,
  parameters: Arguments | undefined,
): Instantiation {
  const name = cursor.kind === 'name' ? cursor.advance() : undefined;
  const ranges = parseRanges(cursor);
  if (ranges.length > 1) unsupported(at, 'an array of instances with several dimensions');
  if (!cursor.accept('(')) {
    if (name === undefined || !/^[;,=]$/.test(cursor.symbol)) cursor.unexpected(`the connections of ${type}`);
    // Verilog does not reserve these names, so a module may have one.
    if (type === 'semaphore' || type === 'mailbox') unsupported(at, `SystemVerilog's ${type}`);
    fail(at, `cannot find type ${type}`, `if ${name} is an instance, add its connections in brackets`);
  }
  const instance: Instantiation = {
    kind: 'instance',
    at,
    type,
    isGate,
    name,
    range: ranges.at(0),
    parameters,
    values: NO_VALUES,
    names: undefined,
  };
  parseList(cursor, instance, parseConnection);
  share(cursor, instance);
  return instance;
}

/** One statement, which may hold several instances of a type. */
export function parseInstances(cursor: Cursor): Instantiation[] {
  const isGate = cursor.kind === 'symbol';
  const { at } = cursor;
  const type = cursor.advance();
  const strengths = acceptStrengths(cursor);
  const parameters = parseParameterValues(cursor);
  const instances = [parseInstance(cursor, at, type, isGate, parameters)];
  while (cursor.accept(',')) instances.push(parseInstance(cursor, cursor.at, type, isGate, parameters));
  cursor.expect(';');
  return strengths ? instances.map((instance) => ({ ...instance, strengths })) : instances;
}
