import type { Direction } from '../../processes/expressions/data.ts';
import type { Constant } from '../../processes/expressions/typed.ts';
import { numberOf, textOf as verilogText } from '../../processes/expressions/values.ts';
import { fail, type Position } from '../../sources.ts';
import type { Elaboration } from '../../verilog/elaborate/model/elaboration.ts';
import { loosely } from '../../verilog/elaborate/modules/pin-order.ts';
import { basedLiteral, integerLiteral } from '../../verilog/parse/literal.ts';
import type { Expression, Module, Primitive } from '../../verilog/syntax.ts';
import type { ForeignChild, Generic } from '../elaborate/variant.ts';
import { parseScalar } from '../model/image.ts';
import { CHARACTER, isWire, Logic, STD_ULOGIC } from '../model/standard.ts';
import { arrayFrom, elementOf, isScalar, isVector, type Type } from '../model/types.ts';
import { flatten, lengthOf, stringOf, textOf, type Value } from '../model/values.ts';
import { refuse } from '../refuse.ts';
import { netValueOf } from './encoding.ts';

/** The one of some Verilog names that a VHDL name means, since VHDL knows no case. */
export function spelledIn(names: Iterable<string>, name: string): string | undefined {
  for (const each of names) if (each.toLowerCase() === name) return each;
  return undefined;
}

interface Port {
  name: string;
  direction: Direction;
}

function directionIn(definition: Module | Primitive, name: string, place: number): Direction {
  if (definition.kind === 'primitive') return place === 0 ? 'output' : 'input';
  const declarations = definition.items.filter((item) => item.kind === 'declaration');
  return declarations.find((item) => item.name === name && item.head.direction)?.head.direction ?? 'inout';
}

/** For each port of an instance, that of the Verilog module, primitive or built-in cell which it meets. */
export function foreignPorts(elaboration: Elaboration, type: string, { ports: given, at }: ForeignChild): Port[] {
  const definition = elaboration.text.definitions.get(type);
  const builtIn = definition ? undefined : elaboration.builtIn(type);
  const ports: Port[] =
    definition?.ports.map(({ name }, i) => ({ name, direction: directionIn(definition, name, i) })) ??
    builtIn?.pins.map((name, i) => ({ name, direction: i < builtIn.outputs ? 'output' : 'input' })) ??
    fail(
      at,
      `cannot find an entity, a module or a cell named ${type}`,
      'add the file that defines it, or map it with --cell',
    );
  const spell = builtIn ? loosely : (name: string) => name.toLowerCase();
  const byName = given.map(({ name }, i) =>
    name === undefined ? ports[i] : ports.find((port) => spell(port.name) === spell(name)),
  );
  // A built-in cell whose pins have other names takes the inputs in their order, and the outputs in theirs.
  const isByOrder =
    builtIn &&
    given.every(({ mode }) => mode) &&
    (byName.includes(undefined) || Object.hasOwn(elaboration.options.cells ?? {}, type));
  const left = ['output', 'input'].map((direction) => ports.filter((port) => port.direction === direction));
  return given.map(
    ({ name, mode }, i) =>
      (isByOrder ? left[Number(mode === 'in')].shift() : byName[i]) ??
      fail(
        at,
        `cannot find the port ${name ?? i + 1} of ${type}`,
        `it has ${ports.map((port) => port.name).join(', ')}`,
      ),
  );
}

/** A generic as the value of a Verilog parameter. A time counts in the module's unit. */
export function parameterOf({ type, value }: Generic, unit: number, at: Position): Expression {
  const element = type.element ?? type;
  if (type.kind === 'real' || type.kind === 'time')
    return { kind: 'real', at, value: (value as number) / (type.kind === 'time' ? 10 ** unit : 1) };
  if (isVector(type) && element.base === CHARACTER) return { kind: 'string', at, text: textOf(value) };
  if (isWire(element)) {
    const digits = flatten(value).map((scalar) => '01xz'[netValueOf(element, scalar, 0, false)]);
    return basedLiteral(at, digits.length, `'b${digits.join('')}`);
  }
  if (typeof value !== 'number') return refuse(at, `a generic of ${type.name} on a Verilog module`);
  const size = integerLiteral(at, BigInt(Math.abs(value)));
  return value < 0 ? { kind: 'unary', at, operator: '-', of: size } : size;
}

/** The value of a generic as `--param` gives it. */
export function genericOfText(type: Type, text: string): Value | undefined {
  const bare = text.replace(/^"(.*)"$/, '$1');
  if (isScalar(type)) return parseScalar(type, text) ?? parseScalar(type, `'${text}'`);
  if (!isVector(type)) return undefined;
  if (elementOf(type).base === CHARACTER) return stringOf(bare);
  const items = [...bare].map((character) => parseScalar(elementOf(type), `'${character}'`));
  return items.every((item) => item !== undefined) ? arrayFrom(type, items) : undefined;
}

/** The value of a generic as a Verilog instance gives it. A time is a string such as "2 ns". */
export function genericOfConstant(type: Type, given: Constant): Value | undefined {
  const element = type.element ?? type;
  if (given.text !== undefined || element.base === CHARACTER) return genericOfText(type, verilogText(given.value));
  const offset = element.base === STD_ULOGIC ? Logic.ZERO : 0;
  if (isScalar(type)) return type.kind === 'time' ? undefined : numberOf(given.value, given) + offset;
  if (!isVector(type) || !isWire(element)) return undefined;
  const length = type.range ? lengthOf(type.range) : given.width;
  return arrayFrom(
    type,
    Array.from({ length }, (_, i) => Number((given.value >> BigInt(length - 1 - i)) & 1n) + offset),
  );
}
