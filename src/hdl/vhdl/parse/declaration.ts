import { refuse } from '../refuse.ts';
import type {
  Binding,
  Declaration,
  Expression,
  Header,
  Mode,
  Name,
  ObjectClass,
  ObjectDeclaration,
  Subprogram,
  TypeDefinition,
} from '../syntax.ts';
import { parseAfter, parseChoice, parseDesignator, parseExpression, parseName, parseSubtype } from './expression.ts';
import type { Lexer } from './lexer.ts';
import { parseStatements } from './statement.ts';

const CLASSES: ObjectClass[] = ['constant', 'signal', 'variable', 'file'];
const MODES: Mode[] = ['in', 'out', 'inout', 'buffer'];

const parseNames = (lexer: Lexer): Name[] =>
  lexer.list(',', () => ({ kind: 'name', at: lexer.at, name: parseDesignator(lexer) }));

export function parsePath(lexer: Lexer): string[] {
  return lexer.list('.', () => (lexer.is('all') ? lexer.advance() : parseDesignator(lexer)));
}

/** The last part of a name such as `work.adder`. */
export const parseUnitName = (lexer: Lexer): string => parsePath(lexer).at(-1) as string;

export function parseArchitectureName(lexer: Lexer): string | undefined {
  if (!lexer.accept('(')) return undefined;
  const name = lexer.identifier();
  lexer.expect(')');
  return name;
}

function parseInterfaces(lexer: Lexer, usual?: ObjectClass): ObjectDeclaration[] {
  lexer.expect('(');
  const lists = lexer.list(';', () => {
    if (lexer.is('type', 'function', 'procedure', 'package', 'impure')) refuse(lexer.at, `a generic ${lexer.text}`);
    const given = CLASSES.find((word) => lexer.accept(word));
    const names = parseNames(lexer);
    lexer.expect(':');
    if (lexer.is('linkage')) refuse(lexer.at, 'a linkage port');
    const mode = MODES.find((word) => lexer.accept(word)) ?? 'in';
    const shared = { mode, type: parseSubtype(lexer), value: parseAfter(lexer, ':=') };
    const objectClass = given ?? usual ?? (mode === 'in' ? 'constant' : 'variable');
    return names.map(
      ({ at, name }): ObjectDeclaration => ({ kind: 'object', at, name, class: objectClass, ...shared }),
    );
  });
  lexer.expect(')');
  return lists.flat();
}

export function parseHeader(lexer: Lexer): Header {
  const { at } = lexer;
  const name = lexer.identifier();
  lexer.accept('is');
  const clause = (word: string, usual: ObjectClass) => {
    if (!lexer.accept(word)) return [];
    const list = parseInterfaces(lexer, usual);
    lexer.expect(';');
    return list;
  };
  return { at, name, generics: clause('generic', 'constant'), ports: clause('port', 'signal') };
}

function parseObjects(lexer: Lexer, objectClass: ObjectClass): ObjectDeclaration[] {
  const names = parseNames(lexer);
  lexer.expect(':');
  const type = parseSubtype(lexer);
  if (lexer.is('bus', 'register')) refuse(lexer.at, 'a guarded signal');
  let openKind = parseAfter(lexer, 'open');
  let value = parseAfter(lexer, ':=');
  if (objectClass === 'file' && lexer.accept('is')) {
    // VHDL-87 gives a mode here.
    if (lexer.is('in', 'out'))
      openKind = { kind: 'name', at: lexer.at, name: lexer.advance() === 'in' ? 'read_mode' : 'write_mode' };
    value = parseExpression(lexer);
  }
  lexer.expect(';');
  return names.map(({ at, name }) => ({ kind: 'object', at, name, class: objectClass, type, value, openKind }));
}

function parseTypeDefinition(lexer: Lexer): TypeDefinition {
  if (!lexer.accept('is')) return { form: 'incomplete' };
  if (lexer.is('protected')) refuse(lexer.at, 'a protected type');
  if (lexer.accept('access')) return { form: 'access', of: parseSubtype(lexer) };
  if (lexer.accept('file')) {
    lexer.expect('of');
    return { form: 'file', of: parseName(lexer) };
  }
  if (lexer.accept('range')) {
    const range = parseChoice(lexer);
    return lexer.is('units') ? refuse(lexer.at, 'a physical type other than time') : { form: 'range', range };
  }
  if (lexer.accept('array')) {
    lexer.expect('(');
    const indices = lexer.list(',', () => parseChoice(lexer));
    lexer.expect(')', 'of');
    return { form: 'array', indices, element: parseSubtype(lexer) };
  }
  if (lexer.accept('record')) {
    const fields: { name: string; type: Expression }[] = [];
    do fields.push(...parseObjects(lexer, 'constant'));
    while (!lexer.accept('end'));
    lexer.expect('record');
    if (lexer.kind === 'name') lexer.advance();
    return { form: 'record', fields };
  }
  lexer.expect('(');
  const literals = parseNames(lexer);
  lexer.expect(')');
  return { form: 'enumeration', literals };
}

function parseSubprogram(lexer: Lexer): Subprogram {
  const isImpure = lexer.accept('impure');
  lexer.accept('pure');
  const isFunction = !lexer.accept('procedure');
  if (isFunction) lexer.expect('function');
  const { at } = lexer;
  const name = parseDesignator(lexer);
  if (lexer.is('generic')) refuse(lexer.at, 'a subprogram with generics');
  lexer.accept('parameter');
  const parameters = lexer.is('(') ? parseInterfaces(lexer) : [];
  if (isFunction) lexer.expect('return');
  const head = {
    kind: 'subprogram',
    at,
    name,
    parameters,
    isImpure,
    result: isFunction ? parseName(lexer) : undefined,
  } as const;
  if (lexer.accept(';')) return head;
  lexer.expect('is');
  if (lexer.is('new')) refuse(lexer.at, 'an instance of a subprogram');
  const declarations = parseDeclarations(lexer);
  lexer.expect('begin');
  const statements = parseStatements(lexer);
  lexer.close('function', 'procedure');
  return { ...head, body: { declarations, statements } };
}

/** After `for`. It gives nothing where no entity is named. */
export function parseBinding(lexer: Lexer): Binding[] {
  const { at } = lexer;
  const labels = lexer.accept('all') || lexer.accept('others') ? [] : lexer.list(',', () => lexer.identifier());
  if (!lexer.accept(':')) refuse(at, 'a configuration of a block or a generate statement');
  const component = parseUnitName(lexer);
  if (!lexer.accept('use')) return [];
  if (!lexer.accept('entity') && !lexer.accept('configuration')) refuse(lexer.at, 'a component that is left unbound');
  const [entity, architecture] = [parseUnitName(lexer), parseArchitectureName(lexer)];
  if (lexer.is('generic', 'port')) refuse(lexer.at, `a ${lexer.text} map in a configuration`);
  lexer.expect(';');
  return [{ kind: 'binding', at, labels, component, entity, architecture }];
}

function parseUses(lexer: Lexer): Declaration[] {
  const uses = lexer.list(',', (): Declaration => ({ kind: 'use', at: lexer.at, path: parsePath(lexer) }));
  lexer.expect(';');
  return uses;
}

/** Library clauses, use clauses and references to contexts, which are used as packages are. */
export function parseContext(lexer: Lexer): Declaration[] {
  const clauses: Declaration[] = [];
  for (;;) {
    if (lexer.accept('library')) {
      for (const { at, name } of parseNames(lexer)) clauses.push({ kind: 'library', at, name });
      lexer.expect(';');
    } else if (lexer.accept('use')) clauses.push(...parseUses(lexer));
    else return clauses;
  }
}

function parseNamed(lexer: Lexer, word: string): Declaration {
  const { at } = lexer;
  const name = parseDesignator(lexer);
  if (word === 'type') return { kind: 'type', at, name, definition: parseTypeDefinition(lexer) };
  const type = word === 'alias' && lexer.accept(':') ? parseSubtype(lexer) : undefined;
  lexer.expect('is');
  if (word === 'alias' && lexer.is('<<')) refuse(lexer.at, 'an external name');
  return word === 'alias'
    ? { kind: 'alias', at, name, type, of: parseName(lexer) }
    : { kind: 'subtype', at, name, type: parseSubtype(lexer) };
}

/** Nothing if no declaration starts here. */
function parseDeclaration(lexer: Lexer): Declaration[] | undefined {
  lexer.accept('shared');
  const objectClass = CLASSES.find((word) => lexer.accept(word));
  if (objectClass) return parseObjects(lexer, objectClass);
  if (lexer.is('function', 'procedure', 'pure', 'impure')) return [parseSubprogram(lexer)];
  if (lexer.accept('use')) return parseUses(lexer);
  if (lexer.accept('for')) return parseBinding(lexer);
  if (lexer.is('type', 'subtype', 'alias')) {
    const declaration = parseNamed(lexer, lexer.advance());
    lexer.expect(';');
    return [declaration];
  }
  if (lexer.accept('component')) {
    const header = parseHeader(lexer);
    lexer.close('component');
    return [{ kind: 'component', ...header }];
  }
  if (lexer.is('disconnect')) refuse(lexer.at, 'a disconnection');
  if (lexer.is('package')) refuse(lexer.at, 'a package within another unit');
  if (!lexer.is('attribute', 'group')) return undefined;
  // These speak to synthesis tools.
  lexer.skipPast(';');
  return [];
}

export function parseDeclarations(lexer: Lexer): Declaration[] {
  return lexer.nested(() => {
    const all: Declaration[] = [];
    for (let more = parseDeclaration(lexer); more; more = parseDeclaration(lexer)) all.push(...more);
    return all;
  });
}
