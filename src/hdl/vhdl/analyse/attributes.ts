import { fail, type Position } from '../../sources.ts';
import { type Binder, type BoundRange, constant } from '../model/binder.ts';
import type { Evaluate, Frame } from '../model/frame.ts';
import { imageOf, parseScalar } from '../model/image.ts';
import type { Node } from '../model/scope.ts';
import { BOOLEAN, INTEGER, STRING, TIME, UNIVERSAL_INTEGER } from '../model/standard.ts';
import { conformer, elementOf, indexOf, isScalar, type Type } from '../model/types.ts';
import {
  type Composite,
  flatten,
  highOf,
  itemsOf,
  lengthOf,
  lowOf,
  mapScalars,
  type Range,
  stringOf,
  textOf,
  type Value,
} from '../model/values.ts';
import { refuse } from '../refuse.ts';
import { type Attribute, type Expression, lastName } from '../syntax.ts';
import { followed, shapeOf } from './names.ts';

/** Stands among the operands of what is not constant although it reads nothing. */
const VARYING: Node = { type: INTEGER, evaluate: () => 0, operands: [] };

/** The values of a scalar type, or the indices of an array type. */
export function rangeOfType(type: Type, at: Position): BoundRange {
  const { range, bounds } = type;
  const evaluate = bounds ?? (range ? () => range : fail(at, `cannot tell the range of ${type.name}`));
  return { type: type.index ?? type, range: bounds ? undefined : range, evaluate, operands: bounds ? [VARYING] : [] };
}

/** The range of a type or an array, in the dimension that `argument` gives. */
export function rangeOfPrefix(binder: Binder, { of, at, name }: Attribute, argument?: Expression): BoundRange {
  const mark = binder.typeMark(of);
  const node = mark ? undefined : followed(binder.bind(of), at);
  let type = mark ?? (node as Node).type;
  let shape = node && shapeOf(node);
  const dimension = argument ? binder.design.elaborate(binder.bind(argument, INTEGER).evaluate, at) : 1;
  for (let i = 1; i < (dimension as number); i++) {
    if (!type.element?.isRow) fail(at, `cannot find dimension ${dimension} of ${lastName(of)}`);
    const outer = shape;
    type = elementOf(type);
    shape = outer && ((frame) => itemsOf(outer(frame))[0]);
  }
  if (type.kind !== 'array' && !isScalar(type)) fail(at, `cannot take '${name} of ${type.name}`);
  if (!shape || type.range || isScalar(type)) return rangeOfType(type, at);
  const evaluate = shape as Evaluate<Composite>;
  const range = node?.value === undefined ? undefined : binder.design.fold(evaluate);
  return { type: indexOf(type), evaluate, range, operands: range ? [] : [VARYING] };
}

const OF_RANGES = new Map<string, (range: Range) => number>([
  ['left', ({ left }) => left],
  ['right', ({ right }) => right],
  ['low', lowOf],
  ['high', highOf],
  ['length', lengthOf],
  ['ascending', ({ step }) => Number(step > 0)],
]);

function functionOfType(binder: Binder, type: Type, { name, at }: Attribute, argument: Expression): Node | undefined {
  const apply = (from: Type | undefined, to: Type, change: (value: Value, frame: Frame) => Value) => {
    const node = binder.bind(argument, from);
    return binder.computed(to, [node], (frame) => change(node.evaluate(frame), frame));
  };
  const check = conformer({ ...type, range: { ...(type.base.range as Range) } }, at) ?? ((value: Value) => value);
  const step = type.range?.step ?? 1;
  const distance = new Map(Object.entries({ succ: 1, pred: -1, rightof: step, leftof: -step })).get(name);
  if (distance) return apply(type, type, (value, frame) => check((value as number) + distance, frame));
  if (name === 'image') return apply(type, STRING, (value) => stringOf(imageOf(type, value as number)));
  if (name === 'pos') return apply(type, UNIVERSAL_INTEGER, (value) => value);
  if (name === 'val') return apply(undefined, type, check);
  if (name !== 'value') return undefined;
  const parse = (text: string) => parseScalar(type, text) ?? fail(at, `cannot read "${text}" as ${type.name}`);
  return apply(STRING, type, (value) => parse(textOf(value)));
}

export const hasEvent = (layout: Value, { context }: Frame): boolean =>
  typeof layout === 'number' ? context.hasEvent(layout) : flatten(layout).some((signal) => context.hasEvent(signal));

const timeSinceEvent = (layout: Value, { context }: Frame): number =>
  flatten(layout).reduce((least, signal) => Math.min(least, context.now() - context.lastEventTime(signal)), 2 ** 63);

/** The nodes of `'stable` with a time, which change when no signal does and so cannot be waited for. */
export const timedAttributes = new WeakSet<Node>();

function attributeOfSignal(binder: Binder, { of, name, at }: Attribute, argument?: Expression): Node {
  const node = binder.bind(of);
  const { locate } = node.signal ?? fail(at, `cannot take '${name} of ${lastName(of)}, which is no signal`);
  if (name === 'delayed') return binder.design.follower(binder, of, node.type, argument);
  const operands = [node];
  if (name === 'event') return { type: BOOLEAN, operands, evaluate: (frame) => Number(hasEvent(locate(frame), frame)) };
  if (name === 'last_event') return { type: TIME, operands, evaluate: (frame) => timeSinceEvent(locate(frame), frame) };
  if (name === 'last_value')
    return {
      type: node.type,
      operands,
      evaluate: (frame) => mapScalars(locate(frame), (signal) => frame.context.lastValue(signal)),
    };
  const time = argument && binder.bind(argument, TIME).evaluate;
  const evaluate: Evaluate = (frame) =>
    Number(
      !hasEvent(locate(frame), frame) && (!time || timeSinceEvent(locate(frame), frame) >= (time(frame) as number)),
    );
  const stable = { type: BOOLEAN, operands, evaluate };
  if (time) timedAttributes.add(stable);
  return stable;
}

export function bindAttribute(binder: Binder, attribute: Attribute, argument?: Expression): Node {
  const { name, of, at } = attribute;
  const pick = OF_RANGES.get(name);
  if (pick) {
    const { type, range, evaluate, operands } = rangeOfPrefix(binder, attribute, argument);
    const result = name === 'length' ? UNIVERSAL_INTEGER : name === 'ascending' ? BOOLEAN : type.base;
    return range
      ? constant(result, pick(range))
      : { type: result, operands, evaluate: (frame) => pick(evaluate(frame)) };
  }
  if (['delayed', 'event', 'last_event', 'last_value', 'stable'].includes(name))
    return attributeOfSignal(binder, attribute, argument);
  if (name === 'simple_name') return constant(STRING, stringOf(lastName(of)));
  const type = argument && binder.typeMark(of);
  return (
    (type && isScalar(type) ? functionOfType(binder, type, attribute, argument) : undefined) ??
    refuse(at, `the attribute '${name} here`)
  );
}
