import { didYouMean } from '../../../../support/suggest.ts';
import { LIMITS } from '../../../limits.ts';
import { BIT, type Data, NO_BIT, REAL, type Shape, vector } from '../../../processes/expressions/data.ts';
import { type Constant, convert } from '../../../processes/expressions/typed.ts';
import { valueOfText } from '../../../processes/expressions/values.ts';
import { fail, type Position, unsupported } from '../../../sources.ts';
import { LONG_MODULE } from '../../parse/unread.ts';
import type { DataType, Declaration, Expression, Item, Parameter, Range, Routine, Statement } from '../../syntax.ts';
import { Block, hiddenNet, RoutineEntry } from '../model/body.ts';
import { addTraits } from '../model/net-types.ts';
import { BASE_SHAPES } from './base-types.ts';
import { Binder } from './bind.ts';

/** Values given to parameters. A dotted name, from `defparam`, is for an instance further down. */
export type Overrides = ReadonlyMap<string, Override>;
/** A type is given as its shape, on a constant whose value tells it from other types. */
export type Override = Constant & { shape?: Shape };
export const NO_OVERRIDES: Overrides = new Map();

function once<T>(at: Position, name: string, work: () => T): () => T {
  let result: T | undefined;
  let started = false;
  return () => {
    if (result !== undefined) return result;
    if (started) fail(at, `cannot work out ${name} because it depends on itself`);
    started = true;
    result = work();
    return result;
  };
}

export function rangeOf({ left, right }: Range, binder: Binder): [number, number] {
  return right ? [binder.integer(left), binder.integer(right)] : [0, binder.integer(left) - 1];
}

function withDimensions(inner: Shape, ranges: readonly Range[], unpacked: boolean, binder: Binder): Shape {
  return ranges.reduceRight((element: Shape, written) => {
    const range = rangeOf(written, binder);
    const width = element.width * (Math.abs(range[0] - range[1]) + 1);
    const limit = unpacked ? Number.MAX_SAFE_INTEGER : LIMITS.vectorBits;
    if (width > limit) fail(written.left.at, `cannot declare ${width} bits`, `the most is ${limit}`);
    return { width, signed: false, range, element, unpacked, twoState: element.twoState };
  }, inner);
}

function structShape(declarations: Declaration[], binder: Binder): Shape {
  const members: Shape['members'] = new Map();
  let width = 0;
  for (const { at, name, head, dimensions } of declarations.toReversed()) {
    if (dimensions.length > 0) fail(at, `cannot put the array ${name} in a packed struct`);
    const shape = shapeOf(head.type, at, binder);
    members.set(name, { offset: width, shape });
    width += shape.width;
  }
  return { width, signed: false, members, twoState: [...members.values()].every(({ shape }) => shape.twoState) };
}

function shapeOf({ base, members, signed, ranges }: DataType, at: Position, binder: Binder): Shape {
  let shape = members ? structShape(members, binder) : base === undefined ? BIT : BASE_SHAPES.get(base);
  if (!shape) {
    const entry = binder.block.find(base ?? '');
    shape = entry?.kind === 'type' ? entry.shape() : fail(at, `cannot find type ${base}`);
  }
  if (ranges.length > 0) shape = withDimensions(shape, ranges, false, binder);
  return signed === undefined ? shape : { ...shape, signed };
}

const describeShape = (shape: Shape) =>
  JSON.stringify(shape, (_, value) => (value instanceof Map ? [...value] : value));

/** What an instance gives a parameter: a constant, or a type. */
export function overrideOf(given: Expression, binder: Binder): Override {
  const { at } = given;
  const entry = given.kind === 'name' ? binder.block.find(given.name) : undefined;
  const shape =
    given.kind === 'type' ? shapeOf(given.type, at, binder) : entry?.kind === 'type' ? entry.shape() : undefined;
  return shape
    ? { kind: 'constant', at, ...BIT, value: valueOfText(describeShape(shape)), shape }
    : binder.constant(given);
}

function parameterValue({ at, type, value }: Parameter, override: Override | undefined, binder: Binder) {
  if (override?.shape) fail(override.at, 'cannot give a type to a parameter that takes a value');
  if (type.base === undefined && type.ranges.length === 0) {
    const given = override ?? binder.constant(value);
    const constant = { ...given, signed: type.signed ?? given.signed };
    return { constant, shape: given.real ? REAL : vector(given.width, constant.signed) };
  }
  const shape = shapeOf(type, at, binder);
  return { constant: override ? binder.fold(convert(override, shape)) : binder.constant(value, shape), shape };
}

/** Enters the block's names. Constants are worked out on first use, so anything may be used before it is declared. */
export function declareItems(block: Block, items: readonly Item[], overrides = NO_OVERRIDES): void {
  const binder = new Binder(block);
  if (items.length > LONG_MODULE)
    block.entries.reserve(items.reduce((count, item) => count + (item.kind === 'unread' ? item.starts.length : 1), 0));
  for (const item of items) {
    if (item.kind === 'parameter') {
      const value = once(item.at, item.name, () => parameterValue(item, overrides.get(item.name), binder));
      block.define(item.name, item.at, { kind: 'parameter', value });
    } else if (item.kind === 'typedef') {
      const type = () =>
        item.type ?? unsupported(item.at, 'a typedef of an unpacked array', 'put the range before the name');
      const given = overrides.get(item.name);
      if (given && !given.shape) fail(given.at, `cannot give a value to ${item.name}, which takes a type`);
      const shape = once(item.at, item.name, () => given?.shape ?? shapeOf(type(), item.at, binder));
      block.define(item.name, item.at, { kind: 'type', shape });
    } else if (item.kind === 'routine') {
      const scope = once(item.at, item.name, () => routineScope(item, block));
      block.define(item.name, item.at, new RoutineEntry(item, scope));
    }
  }
  /** Ports declared without a type, or types declared before their port: the second declaration completes them. */
  const incomplete = new Set<Data>();
  for (const item of items) if (item.kind === 'declaration') declareData(item, binder, incomplete);
  if (block.index >= 0) for (const entry of block.entries.values) if (entry.kind === 'data') allocateBits(entry, block);
}

function declareData({ at, name, head, dimensions }: Declaration, binder: Binder, incomplete: Set<Data>): void {
  const { block } = binder;
  const { direction, type } = head;
  const packed = shapeOf(type, at, binder);
  const shape = dimensions.length > 0 ? withDimensions(packed, dimensions, true, binder) : packed;
  const hasType = type.base !== undefined || head.netType !== undefined;
  const isNet = block.index >= 0 && (type.base === undefined || direction === 'input' || direction === 'inout');
  const netType = head.netType ?? (isNet ? 'wire' : undefined);
  if (packed.real && (netType || (direction && block.index >= 0))) unsupported(at, 'a net or port of type real');
  const earlier = direction || incomplete.size > 0 ? block.entries.get(name) : undefined;
  if (earlier?.kind === 'data' && (direction ? !hasType && !earlier.direction : incomplete.delete(earlier))) {
    if (earlier.shape.range && shape.range && earlier.shape.width !== shape.width) {
      fail(at, `cannot declare ${name} with ${shape.width} bits because it was declared with ${earlier.shape.width}`);
    }
    earlier.shape = {
      ...(earlier.shape === BIT ? shape : earlier.shape),
      signed: shape.signed || earlier.shape.signed,
    };
    earlier.direction ??= direction;
    if (hasType) earlier.netType = netType;
    if (earlier.direction === 'input' && block.index >= 0) earlier.netType ??= 'wire';
    return;
  }
  const data: Data = { kind: 'data', name, at, shape, netType, direction, firstBit: NO_BIT, drivenBit: NO_BIT };
  block.define(name, at, data);
  if (direction && !hasType) incomplete.add(data);
}

function allocateBits(data: Data, block: Block): void {
  const { shape } = data;
  if (shape.real || shape.event || (shape.unpacked && !data.netType && !data.direction)) return;
  data.firstBit = block.body.allocate(shape.width, data.at);
  data.drivenBit = data.firstBit;
}

export function declareImplicitNet(block: Block, name: string, at: Position): Data {
  const { body } = block;
  const data = hiddenNet(body.allocate(1, at), BIT, at, name);
  addTraits(body, data.firstBit, body.module.implicitNets, at);
  block.define(name, at, data);
  return data;
}

function routineScope({ at, name, result, items, body }: Routine, home: Block): Block {
  const scope = new Block(home.body, name, home);
  const variable: Item[] = result ? [{ kind: 'declaration', at, name, head: { type: result }, dimensions: [] }] : [];
  declareItems(scope, [...variable, ...items]);
  declareStatementScopes(body, scope);
  return scope;
}

export function statementsWithin(statement: Statement): (Statement | undefined)[] {
  if (statement.kind === 'block') return statement.body;
  if (statement.kind === 'if') return [statement.yes, statement.no];
  if (statement.kind === 'case') return statement.arms.map(({ body }) => body);
  return 'body' in statement ? [statement.body] : [];
}

/** Makes the scopes of the blocks within a statement that have a name or declarations. */
export function declareStatementScopes(statement: Statement, outer: Block): void {
  let scope = outer;
  if (statement.kind === 'hold' && statement.hold === 'force') outer.body.forces.push({ statement, block: outer });
  if (statement.kind === 'block' && (statement.name !== undefined || statement.items.length > 0)) {
    scope = new Block(outer.body, statement.name ?? '', outer);
    if (statement.name !== undefined) outer.define(statement.name, statement.at, scope);
    outer.statementScopes = (outer.statementScopes ?? new Map()).set(statement, scope);
    declareItems(scope, statement.items);
  }
  for (const inner of statementsWithin(statement)) if (inner) declareStatementScopes(inner, scope);
}

export function checkOverrides(overrides: Overrides, known: readonly string[], module: string, at: Position): void {
  for (const name of overrides.keys()) {
    if (name.includes('.') || known.includes(name)) continue;
    fail(at, `cannot find parameter ${name} of ${module}`, didYouMean(name, known));
  }
}
