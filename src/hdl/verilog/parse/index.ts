import { formatPlace } from '../../../support/diagnostic.ts';
import { fail, type Position, type Sources, Unsupported, unsupported } from '../../sources.ts';
import type { Expression, GenerateBlock, Item, Module, ModulePort, SourceText, Statement } from '../syntax.ts';
import { Cursor, type ParseOptions } from './cursor.ts';
import { acceptLocalItem, parseParameters, portDeclarationReader, startsDeclaration } from './declaration.ts';
import { parseExpression, parseOptionalDelays, parseParenthesised, parseReference, parseTarget } from './expression.ts';
import { parseInstances } from './instance.ts';
import { parseInterfacePort, parseModport, startsInterfacePort } from './interface.ts';
import { findInLibraries, type LibraryOptions } from './libraries.ts';
import { UNIT_EXPONENTS } from './preprocessor.ts';
import { parsePrimitive } from './primitive.ts';
import { parseSpecify } from './specify.ts';
import { parseArms, parseAssignment, parseRoutine, parseStatement } from './statement.ts';
import { acceptStrengths } from './strength.ts';
import { checkUnread, passOverInstances } from './unread.ts';
import { workcraftNotesOf } from './workcraft.ts';

export interface SourceInput {
  name: string;
  text: string;
}

const GATES = new Set(
  `and nand or nor xor xnor buf not bufif0 bufif1 notif0 notif1 nmos pmos rnmos rpmos cmos rcmos pullup pulldown
  tran rtran tranif0 tranif1 rtranif0 rtranif1`.split(/\s+/),
);
const REFUSED_WORDS = new Set(
  'class program config bind assert assume cover property sequence covergroup clocking final alias'.split(' '),
);

export function parseFiles(
  files: readonly SourceInput[],
  sources: Sources,
  options: ParseOptions & LibraryOptions,
): SourceText {
  const cursor = new Cursor(sources, options);
  try {
    for (const { name, text } of files) {
      cursor.open(name, text);
      while (cursor.kind !== 'end') parseDescription(cursor);
    }
    const { definitions, instantiated } = cursor.parsed;
    for (const { name, text } of findInLibraries(cursor.parsed, options)) {
      const known = definitions.size;
      cursor.open(name, text);
      while (cursor.kind !== 'end') parseDescription(cursor);
      // Nothing in a library is a top module.
      for (const defined of [...definitions.keys()].slice(known)) instantiated.add(defined);
    }
  } catch (error) {
    checkUnread(cursor.parsed);
    throw error;
  }
  return cursor.parsed;
}

function parseDescription(cursor: Cursor): void {
  const { definitions, interfaces } = cursor.parsed;
  const isInterface = cursor.kind === 'name' && cursor.text === 'interface';
  if (isInterface || cursor.is('module') || cursor.is('macromodule') || cursor.is('primitive')) {
    const closer = isInterface ? 'endinterface' : 'endmodule';
    const definition = cursor.advance() === 'primitive' ? parsePrimitive(cursor) : parseModule(cursor, closer);
    const earlier = definitions.get(definition.name) ?? interfaces.get(definition.name);
    if (earlier) {
      const where = formatPlace(cursor.sources.place(earlier.at));
      fail(definition.at, `cannot define ${definition.name} twice`, `it is also defined at ${where}`);
    }
    if (isInterface && definition.kind === 'module') interfaces.set(definition.name, definition);
    else definitions.set(definition.name, definition);
    cursor.label();
  } else if (cursor.acceptWord('package')) {
    // A type may be named with its package, which is then passed over.
    cursor.typeNames.add(`${cursor.identifier()}::`);
    cursor.expect(';');
    while (!cursor.accept('endpackage')) parseGlobalItem(cursor);
    cursor.label();
  } else parseGlobalItem(cursor);
}

function parseGlobalItem(cursor: Cursor): void {
  const { globals } = cursor.parsed;
  if (cursor.accept(';') || acceptSystemVerilogItem(cursor)) return;
  if (cursor.is('function') || cursor.is('task')) globals.push(parseRoutine(cursor));
  else if (startsDeclaration(cursor) || !acceptLocalItem(cursor, globals)) cursor.unexpected('module or primitive');
}

/** Whatever a package declares is seen everywhere, so an import has nothing to do. */
function acceptSystemVerilogItem(cursor: Cursor): boolean {
  const { at, text } = cursor;
  if (cursor.kind !== 'name' || text.charCodeAt(0) < 97) return false;
  if (REFUSED_WORDS.has(text) && !cursor.parsed.definitions.has(text)) unsupported(at, `SystemVerilog's ${text}`);
  if (cursor.acceptWord('import')) {
    cursor.commaList(() => {
      cursor.identifier();
      cursor.expect('::');
      cursor.next();
    });
  } else if (cursor.acceptWord('timeunit')) {
    const unit = parseTimeUnit(cursor);
    const precision = cursor.accept('/') ? parseTimeUnit(cursor) : Math.min(unit, cursor.timescale.precision);
    cursor.timescale = { unit, precision: Math.min(unit, precision) };
  } else if (cursor.acceptWord('timeprecision')) {
    cursor.timescale = { ...cursor.timescale, precision: Math.min(cursor.timescale.unit, parseTimeUnit(cursor)) };
  } else return false;
  cursor.expect(';');
  return true;
}

function parseTimeUnit(cursor: Cursor): number {
  const zeros = /^10{0,2}$/.test(cursor.text) ? cursor.advance().length - 1 : cursor.unexpected('1, 10 or 100');
  const unit = UNIT_EXPONENTS.get(cursor.text) ?? cursor.unexpected('a unit such as ps');
  cursor.next();
  return zeros + unit;
}

function parseModule(cursor: Cursor, closer: string): Module {
  const { timescale, implicitNets, openInputs } = cursor;
  const { at, name } = cursor.name();
  const items: Item[] = [];
  while (acceptSystemVerilogItem(cursor));
  if (cursor.accept('#')) {
    cursor.expect('(');
    if (!cursor.is(')')) items.push(...parseParameters(cursor));
    cursor.expect(')');
  }
  const ports = cursor.accept('(') ? parsePorts(cursor, items) : [];
  cursor.expect(';');
  const before = cursor.timescale;
  while (cursor.text === 'timeunit' || cursor.text === 'timeprecision') acceptSystemVerilogItem(cursor);
  const own = cursor.timescale;
  const refusal = parseModuleItems(cursor, items, closer);
  const workcraft = workcraftNotesOf(cursor.textSince(at));
  if (own !== before) cursor.timescale = before;
  cursor.next();
  return {
    kind: 'module',
    at,
    name,
    ports,
    items,
    timescale: own === before ? timescale : own,
    implicitNets,
    openInputs,
    workcraft,
    refusal,
  };
}

function parseModuleItems(cursor: Cursor, items: Item[], closer: string): Unsupported | undefined {
  try {
    while (!cursor.is(closer)) parseItem(cursor, items);
    return undefined;
  } catch (error) {
    if (!(error instanceof Unsupported) || cursor.kind === 'directive') throw error;
    // Any name in the rest may be an instance's type, which must not then be taken for a top module.
    for (; !cursor.is(closer); cursor.next()) {
      if (cursor.kind === 'end') throw error;
      if (cursor.parsed.definitions.has(cursor.text)) cursor.parsed.instantiated.add(cursor.text);
    }
    return error;
  }
}

function parsePort(cursor: Cursor): ModulePort {
  const { at } = cursor;
  const name = cursor.accept('.') ? cursor.identifier() : undefined;
  if (name !== undefined) cursor.expect('(');
  const of: Expression =
    cursor.is(')') || cursor.is(',') ? { kind: 'concatenation', at, parts: [] } : parseTarget(cursor);
  if (name !== undefined) cursor.expect(')');
  if (of.kind === 'name' && (name ?? of.name) === of.name) return of;
  return { kind: 'name', at, name: name ?? `$port${at}`, of };
}

function parsePorts(cursor: Cursor, items: Item[]): ModulePort[] {
  let ports: ModulePort[] = [];
  if (startsDeclaration(cursor) || startsInterfacePort(cursor)) {
    const parseDeclaration = portDeclarationReader();
    do {
      const repeatsInterface =
        ports.length > 0 && items.at(-1)?.kind === 'interface-port' && !startsDeclaration(cursor);
      const port =
        startsInterfacePort(cursor) || repeatsInterface
          ? parseInterfacePort(cursor, items.at(-1))
          : parseDeclaration(cursor);
      items.push(...cursor.labels.splice(0), port);
      ports.push({ kind: 'name', at: port.at, name: port.name });
    } while (cursor.accept(','));
  } else if (!cursor.is(')')) {
    ports = cursor.commaList(parsePort);
  }
  cursor.expect(')');
  return ports;
}

function parseItem(cursor: Cursor, into: Item[]): void {
  if (acceptLocalItem(cursor, into) || acceptSystemVerilogItem(cursor)) return;
  const { at, symbol } = cursor;
  if (cursor.kind === 'name' || GATES.has(symbol)) {
    if (!passOverInstances(cursor, into)) for (const instance of parseInstances(cursor)) into.push(instance);
  } else if (symbol === 'function' || symbol === 'task') into.push(parseRoutine(cursor));
  else if (symbol === 'begin')
    into.push({ kind: 'generate-choice', at, arms: [{ labels: [], body: parseBlock(cursor) }] });
  else {
    const parse = ITEMS.get(symbol) ?? cursor.unexpected('a declaration, an instance, a process or endmodule');
    cursor.next();
    parse(cursor, into, at, symbol);
  }
}

type ParseItem = (cursor: Cursor, into: Item[], at: Position, keyword: string) => void;

const parseProcess: ParseItem = (cursor, into, at, keyword) => {
  let body: Statement = parseStatement(cursor);
  if (keyword === 'always_comb' || keyword === 'always_latch') {
    body = { kind: 'timed', at, control: { kind: 'event', at }, body };
  }
  cursor.parsed.hasBehaviour = true;
  into.push({ kind: 'process', at, keyword, body });
};

const parseContinuous: ParseItem = (cursor, into) => {
  const strengths = acceptStrengths(cursor);
  const delays = parseOptionalDelays(cursor);
  do {
    const target = parseTarget(cursor);
    cursor.expect('=');
    into.push({ kind: 'assign', at: target.at, target, value: parseExpression(cursor), delays, strengths });
  } while (cursor.accept(','));
  cursor.expect(';');
};

const parseDefparam: ParseItem = (cursor, into) => {
  do {
    const target = parseReference(cursor);
    cursor.expect('=');
    into.push({ kind: 'defparam', at: target.at, target, value: parseExpression(cursor) });
  } while (cursor.accept(','));
  cursor.expect(';');
};

function parseBlock(cursor: Cursor): GenerateBlock {
  return cursor.nested(() => {
    const block: GenerateBlock = { at: cursor.at, items: [] };
    if (cursor.accept('begin')) {
      block.name = cursor.label();
      while (!cursor.accept('end')) parseItem(cursor, block.items);
      cursor.label();
    } else {
      block.transparent = cursor.is('if') || cursor.is('case');
      parseItem(cursor, block.items);
    }
    return block;
  });
}

const parseGenerateLoop: ParseItem = (cursor, into, at) => {
  cursor.expect('(');
  cursor.accept('genvar');
  const genvar = cursor.identifier();
  cursor.expect('=');
  const start = parseExpression(cursor);
  cursor.expect(';');
  const test = parseExpression(cursor);
  cursor.expect(';');
  const { target, value: step } = parseAssignment(cursor);
  if (target.kind !== 'name' || target.name !== genvar) fail(target.at, `cannot step anything but ${genvar} here`);
  cursor.expect(')');
  into.push({ kind: 'generate-loop', at, genvar, start, test, step, block: parseBlock(cursor) });
};

const parseGenerateIf: ParseItem = (cursor, into, at) => {
  const arms = [{ labels: [parseParenthesised(cursor)], body: parseBlock(cursor) }];
  if (cursor.accept('else')) arms.push({ labels: [], body: parseBlock(cursor) });
  into.push({ kind: 'generate-choice', at, arms });
};

const parseGenerateCase: ParseItem = (cursor, into, at) => {
  into.push({ kind: 'generate-choice', at, subject: parseParenthesised(cursor), arms: parseArms(cursor, parseBlock) });
};

const parseModports: ParseItem = (cursor, into) => {
  into.push(...cursor.commaList(parseModport));
  cursor.expect(';');
};

const parseGenvars: ParseItem = (cursor) => {
  cursor.commaList(() => cursor.identifier());
  cursor.expect(';');
};

const ITEMS = new Map<string, ParseItem>([
  ...[';', 'generate', 'endgenerate'].map((keyword): [string, ParseItem] => [keyword, () => {}]),
  ...['initial', 'always', 'always_comb', 'always_ff', 'always_latch'].map((keyword): [string, ParseItem] => [
    keyword,
    parseProcess,
  ]),
  ['assign', parseContinuous],
  ['defparam', parseDefparam],
  ['modport', parseModports],
  ['genvar', parseGenvars],
  ['for', parseGenerateLoop],
  ['if', parseGenerateIf],
  ['case', parseGenerateCase],
  ['specify', parseSpecify],
]);
