import { fail, type Position } from '../../sources.ts';
import { type Binder, type BoundRange, costAs, type Meaning } from '../model/binder.ts';
import type { Evaluate } from '../model/frame.ts';
import type { Node } from '../model/scope.ts';
import { arrayFrom, checkScalarCount, elementOf, indexOf, isVector, rangeIn, type Type } from '../model/types.ts';
import {
  Composite,
  checkLength,
  highOf,
  itemsOf,
  lengthOf,
  lowOf,
  offsetOf,
  type Range,
  type Value,
} from '../model/values.ts';
import { type Aggregate, type Expression, lastName } from '../syntax.ts';

/** A choice of an aggregate or a case, as a range. */
export function choiceRange(binder: Binder, choice: Expression, type: Type): BoundRange {
  if (binder.isRange(choice)) return binder.range(choice, type);
  const node = binder.bind(choice, type);
  const only = (value: Value): Range => ({ left: value as number, right: value as number, step: 1 });
  const range = node.value === undefined ? undefined : only(node.value);
  return { type, range, operands: [node], evaluate: (frame) => only(node.evaluate(frame)) };
}

/** A node that is constant only if the bounds of its type are. */
const sized = (binder: Binder, type: Type, operands: Node[], evaluate: Evaluate, form?: Node['form']): Node =>
  type.bounds || type.element?.bounds
    ? { type, operands, evaluate, form }
    : binder.computed(type, operands, evaluate, form);

function recordAggregate(binder: Binder, { items, at }: Aggregate, type: Type): Node {
  const { fields = [] } = type;
  const given: (Expression | undefined)[] = fields.map(() => undefined);
  for (const [i, { choices, value }] of items.entries()) {
    if (!choices && i >= fields.length) fail(value.at, `cannot give ${type.name} more than ${fields.length} fields`);
    if (!choices) given[i] = value;
    for (const choice of choices ?? []) {
      const place = fields.findIndex(({ name }) => name === lastName(choice));
      if (choice.kind === 'others') for (const field of fields.keys()) given[field] ??= value;
      else if (place < 0) fail(choice.at, `cannot find the field ${lastName(choice)} in ${type.name}`);
      else given[place] = value;
    }
  }
  const nodes = fields.map((field, i) =>
    binder.bindTo(given[i] ?? fail(at, `cannot find a value for the field ${field.name}`), field.type),
  );
  return binder.computed(type, nodes, (frame) => new Composite(nodes.map((node) => node.evaluate(frame))), 'joined');
}

interface Part {
  node: Node;
  /** Whether it gives several elements, as VHDL-2008 allows. */
  isSlice: boolean;
  /** Absent by position, and empty for `others`. */
  choices?: BoundRange[];
}

/** The bounds that the choices span. */
function spanOf(choices: Range[], step: number): Range {
  const low = choices.reduce((least, range) => Math.min(least, lowOf(range)), Number.POSITIVE_INFINITY);
  const high = choices.reduce((most, range) => Math.max(most, highOf(range)), Number.NEGATIVE_INFINITY);
  return step > 0 ? { left: low, right: high, step } : { left: high, right: low, step };
}

function arrayBuilder(type: Type, parts: Part[], at: Position): Evaluate {
  const others = parts.find(({ choices }) => choices?.length === 0)?.node;
  const positional = parts.filter(({ choices }) => !choices);
  const named = parts.filter(({ choices }) => choices?.length);
  return (frame) => {
    const leading = positional.flatMap(({ node, isSlice }) =>
      isSlice ? itemsOf(node.evaluate(frame)) : [node.evaluate(frame)],
    );
    if (!others && named.length === 0) return arrayFrom(type, leading);
    const choices = named.map((part) => part.choices?.map((choice) => choice.evaluate(frame)) ?? []);
    const wanted = rangeIn(type, frame);
    const step = wanted?.step ?? (named[0]?.isSlice ? choices[0][0] : (indexOf(type).range as Range)).step;
    const range = others
      ? (wanted ?? fail(at, 'cannot tell how many elements others stands for'))
      : spanOf(choices.flat(), step);
    const length = checkLength(lengthOf(range), at);
    if (leading.length > length) fail(at, `cannot use ${leading.length} elements where ${length} are needed`);
    if (others) checkScalarCount(type, frame, at);
    const array = new Composite(
      Array.from({ length }, (_, i) => leading[i]),
      range.left,
      range.step,
    );
    for (const [i, { node, isSlice }] of named.entries()) {
      const value = node.evaluate(frame);
      for (const choice of choices[i]) {
        for (let k = 0; k < lengthOf(choice); k++)
          array.items[offsetOf(array, choice.left + k * choice.step, at)] = isSlice ? itemsOf(value)[k] : value;
      }
    }
    const rest = length > 0 ? others?.evaluate(frame) : undefined;
    for (let i = 0; i < length; i++)
      array.items[i] ??= rest ?? fail(at, `cannot find a value for the element ${range.left + i * range.step}`);
    return array;
  };
}

function arrayAggregate(binder: Binder, { items, at }: Aggregate, type: Type): Node {
  const parts = items.map(({ choices, value }): Part => {
    const fits = (wanted: Type) => costAs(binder.meanings(value), wanted) < Number.POSITIVE_INFINITY;
    const isSlice = isVector(type) && !fits(elementOf(type)) && fits(type);
    return {
      isSlice,
      node: isSlice ? binder.bind(value, type.base) : binder.bindTo(value, elementOf(type)),
      choices: choices?.flatMap((choice) =>
        choice.kind === 'others' ? [] : choiceRange(binder, choice, indexOf(type)),
      ),
    };
  });
  const bounds = parts.flatMap(({ choices = [] }) => choices.flatMap(({ range, operands }) => (range ? [] : operands)));
  const form = parts.every(({ choices }) => !choices) ? 'joined' : undefined;
  const hasOthers = parts.some(({ choices }) => choices?.length === 0);
  const result = hasOthers || type.bounds ? type : { ...type, range: undefined };
  return sized(binder, result, [...parts.map(({ node }) => node), ...bounds], arrayBuilder(type, parts, at), form);
}

export function aggregateMeaning(binder: Binder, aggregate: Aggregate): Meaning {
  return {
    cost: 0,
    fits: ({ kind }) => kind === 'array' || kind === 'record',
    make: (type) => (type.fields ? recordAggregate : arrayAggregate)(binder, aggregate, type),
  };
}

export function stringMeaning(binder: Binder, text: string): Meaning {
  const positions = ({ base }: Type) =>
    [...text].map((character) =>
      base.name === 'character' ? character.charCodeAt(0) : (base.literals?.indexOf(`'${character}'`) ?? -1),
    );
  return {
    cost: 0,
    fits: (type) =>
      isVector(type) && elementOf(type).kind === 'enumeration' && !positions(elementOf(type)).includes(-1),
    make(type) {
      const value = arrayFrom(type, positions(elementOf(type)));
      return binder.computed({ ...type, range: value, bounds: undefined }, [], () => value);
    },
  };
}
