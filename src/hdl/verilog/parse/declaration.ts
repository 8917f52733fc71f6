import type { Direction } from '../../processes/expressions/data.ts';
import { unsupported } from '../../sources.ts';
import type {
  DataType,
  Declaration,
  DeclarationHead,
  Expression,
  Item,
  LocalItem,
  Parameter,
  Typedef,
} from '../syntax.ts';
import type { Cursor } from './cursor.ts';
import { parseExpression, parseMinTypMax, parseOptionalDelays, parseRanges } from './expression.ts';
import { integerLiteral } from './literal.ts';
import { acceptStrengths } from './strength.ts';

const NET_TYPES = new Set('wire uwire tri tri0 tri1 triand trior trireg wand wor supply0 supply1'.split(' '));
const TYPE_KEYWORDS = new Set(['reg', 'integer', 'time', 'real', 'realtime', 'event']);
const REFUSED_TYPES = new Set(['union', 'string', 'shortreal', 'chandle']);
const BUILT_IN_TYPE = /^(logic|bit|byte|(short|long)?int|struct)$/;
const PLAIN_TYPE: DataType = { ranges: [] };
const PLAIN_WIRE: DeclarationHead = {
  direction: undefined,
  netType: 'wire',
  type: PLAIN_TYPE,
  delays: undefined,
  strengths: undefined,
};

const isSoftKeyword = (name: string) => name === 'bit' || name === 'byte' || name === 'logic' || name === 'int';

export const isDirection = ({ symbol }: Cursor): boolean =>
  symbol === 'input' || symbol === 'output' || symbol === 'inout';

function startsType(cursor: Cursor): boolean {
  if (cursor.kind !== 'name') return TYPE_KEYWORDS.has(cursor.symbol);
  const following = cursor.peekCharacter();
  if (following === ',' || following === ';' || following === '#' || following === '(') return false;
  if (cursor.text === 'enum' || (following === ':' && cursor.typeNames.has(`${cursor.text}::`))) return true;
  if (REFUSED_TYPES.has(cursor.text) && /[\w{]/.test(following)) unsupported(cursor.at, `the type ${cursor.text}`);
  return cursor.typeNames.has(cursor.text) && /[\w[\\{`]/.test(following);
}

export function startsDeclaration(cursor: Cursor): boolean {
  return NET_TYPES.has(cursor.symbol) || isDirection(cursor) || startsType(cursor);
}

function parseSigning(cursor: Cursor): boolean | undefined {
  return cursor.is('signed') || cursor.is('unsigned') ? cursor.advance() === 'signed' : undefined;
}

/** With `isCertain`, a type stands here even if no name follows it. */
export function parseType(cursor: Cursor, isCertain = false): DataType {
  const { at } = cursor;
  const first = startsType(cursor) || (isCertain && cursor.kind === 'name') ? cursor.advance() : undefined;
  const base = first !== undefined && cursor.accept('::') ? cursor.identifier() : first;
  if (base === 'enum') return parseEnumeration(cursor);
  if (base === 'struct' && !cursor.acceptWord('packed')) unsupported(at, 'an unpacked struct', 'write struct packed');
  const signed = parseSigning(cursor);
  const members = base === 'struct' ? cursor.nested(parseMembers) : undefined;
  const ranges = parseRanges(cursor);
  return base === undefined && signed === undefined && ranges.length === 0
    ? PLAIN_TYPE
    : { base, signed, members, ranges };
}

/** The value that an instance gives a parameter, if that starts with the keyword of a type. */
export function acceptTypeValue(cursor: Cursor): Expression | undefined {
  const { at, kind, text } = cursor;
  const isType =
    kind === 'name' ? BUILT_IN_TYPE.test(text) && cursor.typeNames.has(text) : TYPE_KEYWORDS.has(cursor.symbol);
  return isType && cursor.peekCharacter() !== "'" ? { kind: 'type', at, type: parseType(cursor, true) } : undefined;
}

/** An enumeration is its base type, and a constant for each label. */
function parseEnumeration(cursor: Cursor): DataType {
  const type = cursor.is('{') ? { base: 'int', ranges: [] } : cursor.nested(parseType);
  let next: Expression = integerLiteral(cursor.at, 0n);
  cursor.expect('{');
  do {
    const label = cursor.name();
    const { at, name } = label;
    if (cursor.is('[')) unsupported(at, 'a range of labels', 'write each label out');
    cursor.labels.push({
      kind: 'parameter',
      at,
      name,
      type,
      value: cursor.accept('=') ? parseExpression(cursor) : next,
      local: true,
    });
    next = { kind: 'binary', at, operator: '+', left: label, right: integerLiteral(at, 1n) };
  } while (cursor.accept(','));
  cursor.expect('}');
  return type;
}

function parseMembers(cursor: Cursor): Declaration[] {
  const members: Declaration[] = [];
  cursor.expect('{');
  do parseDeclarations(cursor, members);
  while (!cursor.accept('}'));
  return members;
}

function parseHead(cursor: Cursor): DeclarationHead {
  const direction = isDirection(cursor) ? (cursor.advance() as Direction) : undefined;
  const netType = NET_TYPES.has(cursor.symbol) ? cursor.advance() : undefined;
  const strengths = netType ? acceptStrengths(cursor) : undefined;
  if (cursor.is('scalared') || cursor.is('vectored')) cursor.next();
  const type = parseType(cursor);
  const delays = parseOptionalDelays(cursor);
  const isPlain = !direction && netType === 'wire' && type === PLAIN_TYPE && !delays && !strengths;
  return isPlain ? PLAIN_WIRE : { direction, netType, type, delays, strengths };
}

function parseDeclarator(cursor: Cursor, head: DeclarationHead): Declaration {
  const { at } = cursor;
  const name = cursor.identifier();
  if (isSoftKeyword(name)) cursor.typeNames.delete(name);
  const dimensions = parseRanges(cursor);
  const value = cursor.accept('=') ? parseExpression(cursor) : undefined;
  return { kind: 'declaration', at, name, head, dimensions, value };
}

export function parseDeclarations(cursor: Cursor, into: Item[]): void {
  const head = parseHead(cursor);
  do into.push(parseDeclarator(cursor, head));
  while (cursor.accept(','));
  cursor.expect(';');
}

/** Makes what reads the declarations between the brackets of a module, task or function. A bare name repeats the type before it. */
export function portDeclarationReader(): (cursor: Cursor) => Declaration {
  let head: DeclarationHead = { direction: 'input', type: PLAIN_TYPE };
  return (cursor) => {
    if (startsDeclaration(cursor) || cursor.is('[')) {
      const next = parseHead(cursor);
      head = { ...next, direction: next.direction ?? head.direction };
    }
    return parseDeclarator(cursor, head);
  };
}

export const parsePortDeclarations = (cursor: Cursor): Declaration[] => cursor.commaList(portDeclarationReader());

const startsParameter = ({ symbol }: Cursor) =>
  symbol === 'parameter' || symbol === 'localparam' || symbol === 'specparam';

export function parseParameters(cursor: Cursor): (Parameter | Typedef)[] {
  let local = false;
  /** Absent while the parameters are types. */
  let type: DataType | undefined = PLAIN_TYPE;
  return cursor.commaList(() => {
    const hasKeyword = startsParameter(cursor);
    if (hasKeyword) local = cursor.advance() !== 'parameter';
    if (cursor.text === 'type' && /\w/.test(cursor.peekCharacter()) && cursor.acceptWord('type')) type = undefined;
    else if (hasKeyword || startsType(cursor)) type = parseType(cursor);
    const { at, name } = cursor.name();
    if (name.startsWith('PATHPULSE$')) unsupported(at, 'a PATHPULSE$ limit');
    if (cursor.is('[')) unsupported(at, 'an array of parameters');
    cursor.expect('=');
    if (type) return { kind: 'parameter', at, name, type, value: parseMinTypMax(cursor), local };
    cursor.typeNames.add(name);
    return { kind: 'typedef', at, name, type: parseType(cursor, true), isParameter: !local };
  });
}

/** Reads a declaration of data, parameters or a type, if one stands here. */
export function acceptLocalItem(cursor: Cursor, into: Item[] | LocalItem[]): boolean {
  if (startsDeclaration(cursor)) {
    parseDeclarations(cursor, into);
    if (cursor.labels.length > 0) into.push(...cursor.labels.splice(0));
    return true;
  }
  if (startsParameter(cursor)) {
    for (const parameter of parseParameters(cursor)) into.push(parameter);
  } else if (cursor.accept('typedef')) {
    const type = parseType(cursor);
    const { at, name } = cursor.name();
    const isUnpacked = cursor.is('[');
    while (isUnpacked && !cursor.is(';') && cursor.kind !== 'end') cursor.next();
    cursor.typeNames.add(name);
    into.push({ kind: 'typedef', at, name, type: isUnpacked ? undefined : type });
  } else return false;
  into.push(...cursor.labels.splice(0));
  cursor.expect(';');
  return true;
}
