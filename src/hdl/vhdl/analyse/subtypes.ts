import { fail } from '../../sources.ts';
import { type Binder, type BoundRange, costAs } from '../model/binder.ts';
import type { Evaluate } from '../model/frame.ts';
import { INTEGER, isUniversal, REAL, resolveLogic } from '../model/standard.ts';
import { arrayFrom, elementOf, indexOf, isScalar, type Type, withRange } from '../model/types.ts';
import type { Range } from '../model/values.ts';
import { refuse } from '../refuse.ts';
import { type Application, type Attribute, type Expression, lastName } from '../syntax.ts';
import { rangeOfPrefix, rangeOfType } from './attributes.ts';
import { callFunction } from './calls.ts';

export function typeMark(binder: Binder, expression: Expression): Type | undefined {
  if (expression.kind === 'attribute') {
    const { name, of } = expression;
    if (!['base', 'subtype', 'element'].includes(name)) return undefined;
    const type = binder.typeMark(of) ?? binder.bind(of).type;
    return name === 'base' ? type.base : name === 'element' ? type.element : type;
  }
  const entries = binder.entries(expression);
  if (entries?.[0].kind !== 'type') return undefined;
  const { type } = entries[0];
  if (entries.some((other) => other.kind === 'type' && other.type.base !== type.base))
    fail(
      expression.at,
      `cannot tell which ${lastName(expression)} is meant, since two packages declare it`,
      'use only one of them',
    );
  return type;
}

function rangeAttribute(expression: Expression): Attribute | undefined {
  const attribute = expression.kind === 'apply' ? expression.of : expression;
  return attribute.kind === 'attribute' && /^(reverse_)?range$/.test(attribute.name) ? attribute : undefined;
}

export function isRange(binder: Binder, expression: Expression): boolean {
  const { kind } = expression;
  return (
    kind === 'range' || kind === 'ranged' || (rangeAttribute(expression) ?? binder.typeMark(expression)) !== undefined
  );
}

function typeOfBounds(binder: Binder, left: Expression, right: Expression): Type {
  const [first, second] = [binder.meanings(left), binder.meanings(right)];
  const types = [...first, ...second].flatMap(({ type }) => type ?? []);
  const fitting = types.filter(
    (type) => isScalar(type) && costAs(first, type) + costAs(second, type) < Number.POSITIVE_INFINITY,
  );
  const type =
    fitting.find((each) => !isUniversal(each)) ?? fitting[0] ?? fail(left.at, 'cannot tell the type of this range');
  return isUniversal(type) ? (type.kind === 'real' ? REAL : INTEGER) : type.base;
}

export function bindRange(binder: Binder, expression: Expression, wanted?: Type): BoundRange {
  const { at } = expression;
  if (expression.kind === 'range') {
    const type = wanted?.base ?? typeOfBounds(binder, expression.left, expression.right);
    const operands = [binder.bind(expression.left, type), binder.bind(expression.right, type)];
    const [[left, right], { step }] = [operands, expression];
    const evaluate: Evaluate<Range> = (frame) => ({
      left: left.evaluate(frame) as number,
      right: right.evaluate(frame) as number,
      step,
    });
    const range = left.value === undefined || right.value === undefined ? undefined : binder.design.fold(evaluate);
    return { type, operands, range, evaluate: range ? () => range : evaluate };
  }
  const attribute = rangeAttribute(expression);
  if (!attribute) return rangeOfType(binder.subtype(expression), at);
  const bound = rangeOfPrefix(binder, attribute, expression.kind === 'apply' ? expression.args[0].value : undefined);
  if (attribute.name === 'range') return bound;
  const reverse = ({ left, right, step }: Range): Range => ({ left: right, right: left, step: -step });
  return { ...bound, range: bound.range && reverse(bound.range), evaluate: (frame) => reverse(bound.evaluate(frame)) };
}

export const constrained = (type: Type, { range, evaluate }: BoundRange): Type =>
  range ? withRange(type, range) : { ...type, range: undefined, bounds: evaluate };

/** Each list in parentheses constrains one level of arrays, as in `memory(0 to 3)(7 downto 0)`. */
function withIndices(binder: Binder, type: Type, lists: Application['args'][]): Type {
  if (lists.length === 0) return type;
  const [[{ value }, ...others], ...inner] = lists;
  if (type.fields) refuse(value.at, 'a constraint on the fields of a record');
  if (type.kind !== 'array' || others.length > 0 !== (elementOf(type).isRow === true))
    fail(value.at, `cannot constrain ${type.name} with these ranges`);
  const element = withIndices(binder, elementOf(type), others.length > 0 ? [others, ...inner] : inner);
  return { ...(value.kind === 'open' ? type : constrained(type, binder.range(value, indexOf(type)))), element };
}

function withResolution(binder: Binder, type: Type, by: Expression): Type {
  if (!isScalar(type)) refuse(by.at, 'a resolution function for a whole record or array');
  for (const routine of binder.entries(by) ?? []) {
    if (routine.kind !== 'routine' || routine.result?.base !== type.base) continue;
    const [list] = routine.parameters;
    if (list?.type.element?.base !== type.base) continue;
    if (routine.native && routine.name === 'resolved') return { ...type, resolve: resolveLogic };
    return {
      ...type,
      resolve: (drivers, frame) => callFunction(routine, [arrayFrom(list.type, drivers)], frame, by.at) as number,
    };
  }
  return fail(by.at, `cannot resolve ${type.name} with ${lastName(by)}`);
}

export function bindSubtype(binder: Binder, expression: Expression): Type {
  if (expression.kind === 'resolved') return withResolution(binder, binder.subtype(expression.of), expression.by);
  if (expression.kind === 'ranged') {
    const type = binder.subtype(expression.mark);
    if (!isScalar(type)) fail(expression.at, `cannot give ${type.name} a range of values`);
    return expression.range ? constrained(type, binder.range(expression.range, type)) : type;
  }
  const lists: Application['args'][] = [];
  let mark: Expression = expression;
  for (; mark.kind === 'apply'; mark = mark.of) lists.unshift(mark.args);
  const type = binder.typeMark(mark) ?? fail(mark.at, `cannot use ${lastName(mark)} as a type`);
  return withIndices(binder, type, lists);
}
