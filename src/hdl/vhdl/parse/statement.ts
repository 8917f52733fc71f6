import type { Position } from '../../sources.ts';
import { refuse } from '../refuse.ts';
import type { Case, Expression, If, Loop, Statement } from '../syntax.ts';
import { parseAfter, parseChoice, parseChoices, parseExpression, parseName, parseTarget } from './expression.ts';
import type { Lexer } from './lexer.ts';

export function parseStatements(lexer: Lexer): Statement[] {
  return lexer.nested(() => {
    const statements: Statement[] = [];
    while (!lexer.is('end', 'elsif', 'else', 'when')) {
      const { at } = lexer;
      const label = lexer.label();
      if (!lexer.accept('null')) statements.push(parseStatement(lexer, at, label));
      lexer.expect(';');
    }
    return statements;
  });
}

/** Stops before the semicolon. */
export function parseStatement(lexer: Lexer, at: Position, label?: string): Statement {
  if (lexer.accept('if')) return parseIf(lexer, at);
  if (lexer.accept('case')) return parseCase(lexer, at);
  if (lexer.accept('with')) return parseSelected(lexer, at);
  if (lexer.is('for', 'while', 'loop')) return parseLoop(lexer, at, label);
  if (lexer.accept('return')) return { kind: 'return', at, value: lexer.is(';') ? undefined : parseExpression(lexer) };
  if (lexer.accept('wait')) {
    const on = lexer.accept('on') ? lexer.list(',', () => parseName(lexer)) : undefined;
    return { kind: 'wait', at, on, until: parseAfter(lexer, 'until'), timeout: parseAfter(lexer, 'for') };
  }
  if (lexer.is('assert', 'report')) {
    const [test, message, severity] = ['assert', 'report', 'severity'].map((word) => parseAfter(lexer, word));
    return { kind: 'assert', at, test, message, severity };
  }
  if (lexer.is('next', 'exit')) {
    const kind = lexer.advance() === 'next' ? 'next' : 'exit';
    return { kind, at, label: lexer.kind === 'name' ? lexer.advance() : undefined, test: parseAfter(lexer, 'when') };
  }
  if (lexer.kind !== 'name' && !lexer.is('(')) lexer.unexpected('a statement');
  return parseAssignmentOrCall(lexer, at, parseTarget(lexer));
}

export function parseAssignmentOrCall(lexer: Lexer, at: Position, target: Expression): Statement {
  if (lexer.is(';')) return { kind: 'call', at, call: target };
  const parseValue = valueParser(lexer, at, target);
  const arms: If['arms'] = [];
  do arms.push({ body: parseValue(), test: parseAfter(lexer, 'when') });
  while (arms[arms.length - 1].test && lexer.accept('else'));
  return arms[0].test || arms[0].body.length === 0 ? { kind: 'if', at, arms } : arms[0].body[0];
}

/** Takes `:=`, or `<=` with its kind of delay, and gives what reads each of the values that follow. */
function valueParser(lexer: Lexer, at: Position, target: Expression): () => Statement[] {
  if (lexer.accept(':=')) return () => [{ kind: 'assign', at, target, value: parseExpression(lexer) }];
  if (!lexer.accept('<=')) lexer.unexpected('<=, := or ;');
  if (lexer.is('guarded')) refuse(lexer.at, 'a guarded assignment');
  if (lexer.is('force') && /^['"\w]/.test(lexer.peek()) && !/^(after|when|n?and|[nx]*or)$/.test(lexer.peek()))
    refuse(lexer.at, 'force');
  const isTransport = lexer.accept('transport');
  const reject = parseAfter(lexer, 'reject');
  lexer.accept('inertial');
  return () => {
    if (lexer.accept('unaffected')) return [];
    const waveform = lexer.list(',', () => ({ value: parseExpression(lexer), after: parseAfter(lexer, 'after') }));
    return [{ kind: 'drive', at, target, isTransport, reject, waveform }];
  };
}

function parseSelected(lexer: Lexer, at: Position): Case {
  const subject = parseExpression(lexer);
  lexer.expect('select');
  const isMatching = lexer.accept('?');
  const parseValue = valueParser(lexer, at, parseTarget(lexer));
  const arms = lexer.list(',', () => {
    const body = parseValue();
    lexer.expect('when');
    return { body, choices: parseChoices(lexer) };
  });
  return { kind: 'case', at, subject, isMatching, arms };
}

function parseEnd(lexer: Lexer, word: string): void {
  lexer.expect('end', word);
  lexer.accept('?');
  if (lexer.kind === 'name') lexer.advance();
}

function parseIf(lexer: Lexer, at: Position): If {
  const arms: If['arms'] = [];
  do {
    const test = parseExpression(lexer);
    lexer.expect('then');
    arms.push({ test, body: parseStatements(lexer) });
  } while (lexer.accept('elsif'));
  if (lexer.accept('else')) arms.push({ body: parseStatements(lexer) });
  parseEnd(lexer, 'if');
  return { kind: 'if', at, arms };
}

function parseCase(lexer: Lexer, at: Position): Case {
  const isMatching = lexer.accept('?');
  const subject = parseExpression(lexer);
  lexer.expect('is', 'when');
  const arms = lexer.list('when', () => {
    const choices = parseChoices(lexer);
    lexer.expect('=>');
    return { choices, body: parseStatements(lexer) };
  });
  parseEnd(lexer, 'case');
  return { kind: 'case', at, subject, isMatching, arms };
}

/** `name in range`, after a `for`. */
export function parseIteration(lexer: Lexer): { name: string; range: Expression } {
  const name = lexer.identifier();
  lexer.expect('in');
  return { name, range: parseChoice(lexer) };
}

function parseLoop(lexer: Lexer, at: Position, label?: string): Loop {
  const over = lexer.accept('for') ? parseIteration(lexer) : undefined;
  const test = parseAfter(lexer, 'while');
  lexer.expect('loop');
  const body = parseStatements(lexer);
  parseEnd(lexer, 'loop');
  return { kind: 'loop', at, label, over, test, body };
}
