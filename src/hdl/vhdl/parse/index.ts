import { fail, type Position } from '../../sources.ts';
import { refuse } from '../refuse.ts';
import type {
  Binding,
  Body,
  Choice,
  Concurrent,
  Declaration,
  DesignUnit,
  Expression,
  Instantiation,
  Process,
  Statement,
} from '../syntax.ts';
import {
  parseArchitectureName,
  parseBinding,
  parseContext,
  parseDeclarations,
  parseHeader,
  parsePath,
  parseUnitName,
} from './declaration.ts';
import { parseAssociations, parseChoices, parseExpression, parseName, parseTarget } from './expression.ts';
import { Lexer } from './lexer.ts';
import { parseAssignmentOrCall, parseIteration, parseStatement, parseStatements } from './statement.ts';

/** The design units of a file whose first character is at `origin`. */
export function parseFile(text: string, origin: Position): DesignUnit[] {
  const lexer = new Lexer(text, origin);
  const units: DesignUnit[] = [];
  let context = parseContext(lexer);
  while (lexer.kind !== 'end') {
    const unit = lexer.accept('context') ? parseContextItem(lexer, context) : parseUnit(lexer, context);
    if (unit) units.push(unit);
    context = [...(unit ? [] : context), ...parseContext(lexer)];
  }
  return units;
}

/** The declaration of a context, or else references to some, which join `context`. */
function parseContextItem(lexer: Lexer, context: Declaration[]): DesignUnit | undefined {
  const { at } = lexer;
  if (lexer.peek() !== 'is') {
    for (const path of lexer.list(',', () => parsePath(lexer)))
      context.push({ kind: 'use', at, path: [...path, 'all'] });
    lexer.expect(';');
    return undefined;
  }
  const name = lexer.identifier();
  lexer.expect('is');
  const declarations = parseContext(lexer);
  while (lexer.accept('context')) {
    lexer.nested(() => parseContextItem(lexer, declarations));
    declarations.push(...parseContext(lexer));
  }
  lexer.close('context');
  return { kind: 'context', at, name, context: [], declarations };
}

function parseUnit(lexer: Lexer, context: Declaration[]): DesignUnit {
  if (lexer.accept('entity')) {
    const header = parseHeader(lexer);
    const declarations = parseDeclarations(lexer);
    const statements = lexer.accept('begin') ? parseConcurrents(lexer) : [];
    lexer.close('entity');
    return { kind: 'entity', ...header, context, declarations, statements };
  }
  if (lexer.accept('package')) {
    const kind = lexer.accept('body') ? 'package body' : 'package';
    const [at, name] = [lexer.at, lexer.identifier()];
    lexer.expect('is');
    if (lexer.is('new', 'generic')) refuse(lexer.at, 'a package with generics');
    const declarations = parseDeclarations(lexer);
    lexer.close('package', 'body');
    return { kind, at, name, context, declarations };
  }
  if (!lexer.is('architecture', 'configuration')) lexer.unexpected('an entity, an architecture or a package');
  const [word, at, name] = [lexer.advance(), lexer.at, lexer.identifier()];
  lexer.expect('of');
  const head = { at, name, context, entity: parseUnitName(lexer) };
  lexer.expect('is');
  const unit: DesignUnit =
    word === 'architecture'
      ? { kind: 'architecture', ...head, ...parseBody(lexer) }
      : { kind: 'configuration', ...head, ...parseBlockConfiguration(lexer) };
  lexer.close(word);
  return unit;
}

function parseBlockConfiguration(lexer: Lexer): { architecture: string; bindings: Binding[] } {
  parseContext(lexer);
  lexer.expect('for');
  const architecture = lexer.identifier();
  parseContext(lexer);
  const bindings: Binding[] = [];
  while (lexer.accept('for')) {
    bindings.push(...parseBinding(lexer));
    if (lexer.is('for')) refuse(lexer.at, 'a configuration that reaches into an instance');
    lexer.expect('end', 'for', ';');
  }
  lexer.expect('end', 'for', ';');
  return { architecture, bindings };
}

function parseBody(lexer: Lexer): Body<Concurrent> {
  const declarations = parseDeclarations(lexer);
  lexer.expect('begin');
  return { declarations, statements: parseConcurrents(lexer) };
}

function parseConcurrents(lexer: Lexer): Concurrent[] {
  return lexer.nested(() => {
    const statements: Concurrent[] = [];
    while (!lexer.is('end', 'elsif', 'else', 'when')) statements.push(parseConcurrent(lexer));
    return statements;
  });
}

function parseConcurrent(lexer: Lexer): Concurrent {
  const { at } = lexer;
  const label = lexer.label();
  const labelled = () => label ?? fail(at, 'cannot read this statement without a label', 'put "name :" before it');
  const asProcess = (statement: Statement): Process => {
    lexer.expect(';');
    return { kind: 'process', at, label, sensitivity: 'all', declarations: [], statements: [statement] };
  };
  if (lexer.is('postponed')) refuse(lexer.at, 'a postponed process');
  if (lexer.accept('process')) return parseProcess(lexer, at, label);
  if (lexer.is('assert', 'with')) return asProcess(parseStatement(lexer, at));
  if (lexer.is('for', 'if', 'case')) return parseGenerate(lexer, at, labelled());
  if (lexer.accept('block')) {
    lexer.accept('is');
    if (lexer.is('(', 'generic', 'port')) refuse(lexer.at, 'a block with a guard, generics or ports');
    const body = parseBody(lexer);
    lexer.close('block');
    return { kind: 'choice', at, label: labelled(), arms: [{ body }] };
  }
  if (lexer.accept('component')) return parseInstance(lexer, at, labelled(), parseName(lexer), false);
  if (lexer.accept('entity') || lexer.accept('configuration')) {
    const unit: Expression = { kind: 'name', at: lexer.at, name: parseUnitName(lexer) };
    return parseInstance(lexer, at, labelled(), unit, true);
  }
  if (lexer.kind !== 'name' && !lexer.is('(')) lexer.unexpected('a process, an instance or an assignment');
  const target = parseTarget(lexer);
  if (lexer.is('generic', 'port')) return parseInstance(lexer, at, labelled(), target, false);
  if (lexer.is(':=')) lexer.unexpected('<=');
  return asProcess(parseAssignmentOrCall(lexer, at, target));
}

function parseInstance(lexer: Lexer, at: Position, label: string, unit: Expression, isEntity: boolean): Instantiation {
  const architecture = parseArchitectureName(lexer);
  const [generics, ports] = ['generic', 'port'].map((word) => {
    if (!lexer.accept(word)) return [];
    lexer.expect('map');
    return parseAssociations(lexer);
  });
  lexer.expect(';');
  return { kind: 'instance', at, label, unit, isEntity, architecture, generics, ports };
}

function parseProcess(lexer: Lexer, at: Position, label?: string): Process {
  let sensitivity: Process['sensitivity'];
  if (lexer.accept('(')) {
    sensitivity = lexer.accept('all') ? 'all' : lexer.list(',', () => parseName(lexer));
    lexer.expect(')');
  }
  lexer.accept('is');
  const declarations = parseDeclarations(lexer);
  lexer.expect('begin');
  const statements = parseStatements(lexer);
  lexer.close('process');
  return { kind: 'process', at, label, sensitivity, declarations, statements };
}

function parseGenerateBody(lexer: Lexer, opener: string): Body<Concurrent> {
  lexer.expect(opener);
  const declarations = parseDeclarations(lexer);
  lexer.accept('begin');
  const statements = parseConcurrents(lexer);
  if (lexer.is('end') && lexer.peek() !== 'generate') lexer.close();
  return { declarations, statements };
}

function parseGenerate(lexer: Lexer, at: Position, label: string): Concurrent {
  const word = lexer.advance();
  const statement: Concurrent =
    word === 'for'
      ? { kind: 'generate', at, label, ...parseIteration(lexer), body: parseGenerateBody(lexer, 'generate') }
      : { kind: 'choice', at, label, ...(word === 'if' ? parseIfArms(lexer) : parseCaseArms(lexer)) };
  lexer.close('generate');
  return statement;
}

function parseIfArms(lexer: Lexer): Pick<Choice, 'arms'> {
  const arms: Choice['arms'] = lexer.list('elsif', () => {
    lexer.label();
    return { choices: [parseExpression(lexer)], body: parseGenerateBody(lexer, 'generate') };
  });
  if (lexer.accept('else')) {
    lexer.label();
    arms.push({ body: parseGenerateBody(lexer, 'generate') });
  }
  return { arms };
}

function parseCaseArms(lexer: Lexer): Pick<Choice, 'subject' | 'arms'> {
  const subject = parseExpression(lexer);
  lexer.expect('generate', 'when');
  const arms = lexer.list('when', () => {
    lexer.label();
    return { choices: parseChoices(lexer), body: parseGenerateBody(lexer, '=>') };
  });
  return { subject, arms };
}
