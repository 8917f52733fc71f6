import { didYouMean } from '../../../support/suggest.ts';
import { fail, type Position } from '../../sources.ts';
import { type Binder, type BoundRange, constant } from '../model/binder.ts';
import type { Evaluate } from '../model/frame.ts';
import type { Node, SignalPart, VariablePart } from '../model/scope.ts';
import { conformer, elementOf, indexOf, type Type, typeOfValue, withRange } from '../model/types.ts';
import { Box, Composite, itemsOf, mapScalars, offsetOf, shapedLike, sliceOf, type Value } from '../model/values.ts';
import type { Association } from '../syntax.ts';

export function signalNode(type: Type, signal: SignalPart, operands: readonly Node[], at: Position): Node {
  const { layout, locate } = signal;
  const evaluate: Evaluate =
    typeof layout === 'number'
      ? (frame) => frame.context.read(layout, at)
      : (frame) => mapScalars(locate(frame), (scalar) => frame.context.read(scalar, at));
  return { type, evaluate, operands, signal };
}

/** Something with the bounds of a name's value, which for a signal is got without reading it. */
export const shapeOf = (node: Node): Evaluate => node.signal?.locate ?? node.evaluate;

/** The subtype that a value must have to be assigned to a name. */
export function targetType(target: Node): Type {
  const { type } = target;
  if (type.kind !== 'array' || type.range) return type;
  return { ...type, bounds: shapeOf(target) as Evaluate<Composite> };
}

interface Selection {
  type: Type;
  indices: readonly Node[];
  /** Takes the part out of a value or a layout. */
  from(whole: Evaluate): Evaluate;
  store(parent: Node, variable: VariablePart): Omit<VariablePart, 'root'>;
}

function select(binder: Binder, parent: Node, { type, indices, from, store }: Selection, at: Position): Node {
  const { signal, variable } = parent;
  if (signal) {
    const locate = from(signal.locate);
    const isFixed = indices.every(({ value }) => value !== undefined);
    const layout = isFixed && signal.layout !== undefined ? binder.design.fold(locate) : undefined;
    const prefix =
      signal.prefix ?? (isFixed && (layout !== undefined || signal.layout === undefined) ? undefined : signal);
    const part = { ...signal, locate: layout === undefined ? locate : () => layout, layout, prefix };
    return signalNode(type, part, [...parent.operands, ...indices], at);
  }
  const node = binder.computed(type, [parent, ...indices], from(parent.evaluate));
  return variable ? { ...node, variable: { root: variable.root, ...store(parent, variable) } } : node;
}

/** An element or a field. */
function item(
  type: Type,
  indices: Node[],
  offset: (array: Composite, frame: Parameters<Evaluate>[0]) => number,
  at: Position,
): Selection {
  return {
    type,
    indices,
    from: (whole) => (frame) => {
      const array = whole(frame) as Composite;
      return array.items[offset(array, frame)];
    },
    store: (parent, variable) => ({
      store(frame, value) {
        const array = parent.evaluate(frame) as Composite;
        const place = offset(array, frame);
        array.items[place] = shapedLike(array.items[place], value, at);
        if (variable.isCopy) variable.store(frame, array);
      },
    }),
  };
}

function slice(type: Type, { range, evaluate, operands }: BoundRange, at: Position): Selection {
  return {
    type: range ? withRange(type, range) : { ...type, range: undefined, bounds: undefined },
    indices: range ? [] : operands,
    from: (whole) => (frame) => sliceOf(whole(frame) as Composite, evaluate(frame), at),
    store: (parent, variable) => ({
      isCopy: true,
      store(frame, value) {
        const array = parent.evaluate(frame) as Composite;
        const old = sliceOf(array, evaluate(frame), at);
        const first = (old.left - array.left) * array.step;
        for (const [i, each] of itemsOf(shapedLike(old, value, at)).entries()) array.items[first + i] = each;
        if (variable.isCopy) variable.store(frame, array);
      },
    }),
  };
}

/** `pointer.all`. */
export function designated(pointer: Node, at: Position): Node {
  const boxOf: Evaluate<Box> = (frame) => {
    const box = pointer.evaluate(frame);
    return box instanceof Box ? box : fail(at, 'cannot follow an access value that is null');
  };
  const store: VariablePart['store'] = (frame, value) => {
    const box = boxOf(frame);
    box.content = shapedLike(box.content, value, at);
  };
  const evaluate: Evaluate = (frame) => boxOf(frame).content;
  return { type: elementOf(pointer.type), evaluate, operands: [pointer], variable: { root: pointer, store } };
}

export const followed = (node: Node, at: Position): Node => (node.type.kind === 'access' ? designated(node, at) : node);
export const followedType = (type: Type): Type => (type.kind === 'access' ? elementOf(type) : type);

export function field(binder: Binder, record: Node, name: string, at: Position): Node {
  const { fields = [] } = record.type;
  const place = fields.findIndex((each) => each.name === name);
  if (place < 0) {
    const names = fields.map((each) => each.name);
    fail(at, `cannot find the field ${name} in ${record.type.name}`, didYouMean(name, names));
  }
  return select(
    binder,
    record,
    item(fields[place].type, [], () => place, at),
    at,
  );
}

/** The type of `array(args)`, if that can be an element or a slice. */
export function indexedType(binder: Binder, array: Type, args: readonly Association[]): Type | undefined {
  if (array.kind !== 'array' || args.some(({ choices }) => choices)) return undefined;
  if (args.length === 1 && binder.isRange(args[0].value)) return array;
  let type = elementOf(array);
  for (let i = 1; i < args.length; i++) {
    if (!type.isRow) return undefined;
    type = elementOf(type);
  }
  return type.isRow ? undefined : type;
}

export function indexed(binder: Binder, array: Node, args: readonly Association[], at: Position): Node {
  if (binder.isRange(args[0].value))
    return select(binder, array, slice(array.type, binder.range(args[0].value, indexOf(array.type)), at), at);
  return args.reduce((parent, { value }) => {
    const index = binder.bind(value, indexOf(parent.type));
    const { evaluate } = index;
    const selection = item(
      elementOf(parent.type),
      [index],
      (whole, frame) => offsetOf(whole, evaluate(frame) as number, at),
      at,
    );
    return select(binder, parent, selection, at);
  }, array);
}

/** The same object under another subtype, as an alias or a port's conversion sees it. */
export function viewedAs(binder: Binder, node: Node, wanted: Type, at: Position): Node {
  const isReshaped = wanted.kind === 'array' && (wanted.range ?? wanted.bounds) !== undefined;
  const type = isReshaped || wanted.kind !== 'array' ? wanted : { ...wanted, range: node.type.range };
  const conform = isReshaped ? conformer(wanted, at) : undefined;
  const from = (whole: Evaluate): Evaluate => (conform ? (frame) => conform(whole(frame), frame) : whole);
  const store = (_: Node, variable: VariablePart) => ({ store: variable.store, isCopy: true });
  const view = select(binder, node, { type, indices: [], from, store }, at);
  return wanted.bounds && node.value !== undefined ? { type, evaluate: from(node.evaluate), operands: [] } : view;
}

/** A constant, with the bounds that its value has. */
export const namedConstant = (type: Type, value: Value): Node =>
  constant(value instanceof Composite ? typeOfValue(type, value) : type, value);
