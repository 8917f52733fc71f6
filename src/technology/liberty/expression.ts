import { excerpt, type SourceFile } from '../source-file.ts';
import { attributeOf, type Group } from './parse.ts';

/** A Boolean function of pins and state nodes. A string is a name. */
export type Expression =
  | 0
  | 1
  | string
  | { readonly operator: '!'; readonly of: Expression }
  | { readonly operator: '&' | '|' | '^'; readonly left: Expression; readonly right: Expression };

export const MAX_EXPRESSION_TOKENS = 2000;

const TOKEN = /[A-Za-z_][\w.$]*(?:\[\d+(?::\d+)?\])?|\d\w*|[^\s\\"]/g;

/** The attribute as an expression, if the group has it. Inversion binds tightest, then xor, then and, then or. */
export function expressionOf(file: SourceFile, group: Group, name: string): Expression | undefined {
  const attribute = attributeOf(group, name);
  if (!attribute) return undefined;
  const text = attribute.values.join(' ');
  const tokens: string[] = text.match(TOKEN) ?? [];
  const fail = (cause: string): never => {
    throw file.error(attribute.at, `cannot read the ${name} "${excerpt(text)}" because ${cause}`);
  };
  if (tokens.length === 0) return undefined;
  if (tokens.length > MAX_EXPRESSION_TOKENS) fail(`it has over ${MAX_EXPRESSION_TOKENS} names and operators`);
  let next = 0;
  const accept = (...wanted: string[]) => wanted.includes(tokens[next]) && ++next > 0;

  const operand = (): Expression => {
    if (accept('!')) return { operator: '!', of: operand() };
    const token = tokens[next++] ?? fail('it ends where an operand should follow');
    let value: Expression = token === '0' ? 0 : token === '1' ? 1 : token;
    if (token === '(') {
      value = either();
      if (!accept(')')) fail('a ( is not closed');
    } else if (!/^\w/.test(token)) fail(`${token} stands where an operand should`);
    while (accept("'")) value = { operator: '!', of: value };
    return value;
  };
  const chain = (operator: '&' | '|' | '^', part: () => Expression, goesOn: () => boolean) => () => {
    let left = part();
    while (goesOn()) left = { operator, left, right: part() };
    return left;
  };
  const differing = chain('^', operand, () => accept('^'));
  // Two operands side by side are an AND.
  const both = chain('&', differing, () => accept('&', '*') || /^[\w(!]/.test(tokens[next] ?? ''));
  const either = chain('|', both, () => accept('|', '+'));

  const whole = either();
  return next === tokens.length ? whole : fail(`${tokens[next]} stands where an operator should`);
}

/** The level of a name, or undefined where it is not known. */
export type Levels = (name: string) => number | undefined;

/** 0 or 1, or undefined if that depends on a level which is not known. */
export function evaluate(expression: Expression, levels: Levels): number | undefined {
  if (typeof expression === 'number') return expression;
  if (typeof expression === 'string') return levels(expression);
  if (expression.operator === '!') {
    const level = evaluate(expression.of, levels);
    return level === undefined ? undefined : level ^ 1;
  }
  const deciding = expression.operator === '^' ? -1 : Number(expression.operator === '|');
  const left = evaluate(expression.left, levels);
  if (left === deciding) return left;
  const right = evaluate(expression.right, levels);
  if (right === deciding) return right;
  if (left === undefined || right === undefined) return undefined;
  return expression.operator === '^' ? left ^ right : left;
}

/** Every name in the expressions, once. */
export function namesIn(...expressions: (Expression | undefined)[]): string[] {
  const names = new Set<string>();
  for (const expression of expressions) {
    if (typeof expression === 'string') names.add(expression);
    else if (typeof expression === 'object') {
      expressions.push(...(expression.operator === '!' ? [expression.of] : [expression.left, expression.right]));
    }
  }
  return [...names];
}
