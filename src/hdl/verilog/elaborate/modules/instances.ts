import type { Cell } from '../../../../netlist/cell.ts';
import { cellNames } from '../../../../netlist/library.ts';
import { TECHNOLOGY_DELAY } from '../../../../netlist/netlist.ts';
import { didYouMean } from '../../../../support/suggest.ts';
import { BIT, type Bit, type Data, LOW, NO_BIT } from '../../../processes/expressions/data.ts';
import type { Constant } from '../../../processes/expressions/typed.ts';
import { PULL } from '../../../processes/nets/strengths.ts';
import { fail, NotConstant, type Position, unsupported } from '../../../sources.ts';
import { integerLiteral } from '../../parse/literal.ts';
import type { Arguments, Expression, Instantiation, Module, Primitive } from '../../syntax.ts';
import { outputCount, placeGate } from '../cells/gates.ts';
import type { Wiring } from '../logic/wiring.ts';
import { type Block, type Body, type Child, type Delay, hiddenNet, NO_DELAY, type Site } from '../model/body.ts';
import type { BuiltIn } from '../model/cells.ts';
import { checkOverrides, NO_OVERRIDES, type Overrides, rangeOf } from '../names/declare.ts';
import { bundleAt, bundleBits, bundleOverrides, declareBundle } from './interfaces.ts';

type Place = (outputs: Bit[], inputs: Bit[], site: Site) => void;
type Connections = readonly (Expression | undefined)[];

const FROM_TECHNOLOGY: Delay = { rise: TECHNOLOGY_DELAY, fall: TECHNOLOGY_DELAY };
type Bundles = ReadonlyMap<string, Block>;
const NO_BUNDLES: Bundles = new Map();
const MOST_KEPT_DELAYS = 10_000;
const PIN_SYNONYMS = new Map(Object.entries({ y: 'z', q: 'z', clk: 'ck', reset: 'rst' }));

export function placeBuiltIn(
  body: Body,
  { cell, initial }: BuiltIn,
  outputs: Bit[],
  inputs: Bit[],
  site: Site,
  delay?: Delay,
) {
  if (cell) body.addGate(cell, outputs[0], inputs, delay ?? FROM_TECHNOLOGY, site);
  else body.mutexes.push({ ...site, grants: outputs, requests: inputs });
  // That is its state with two states. With four it starts at x, as any other gate does.
  if (initial) body.gates[body.gates.length - 1].initial = initial;
  if (!cell || !delay) body.elaboration.usesTechnology = true;
}

/** What the names of instances stand for, each built once. */
export interface Definitions {
  bodyOf(module: Module, overrides: Overrides, at: Position): Body;
  primitive(primitive: Primitive): { cell: Cell; pins: string[] };
}

/** For each pin, its place in a list of names or -1. Instances share such lists, so each is matched once. */
const matched = new WeakMap<readonly string[], number[]>();

function matchNames(
  { values, type, at }: Instantiation,
  names: readonly string[],
  pins: readonly string[],
  spell: Spell,
) {
  const spelled = new Map(pins.map((pin, index) => [spell(pin), index]));
  const places = pins.map(() => -1);
  for (const [i, name] of names.entries()) {
    const pin = spelled.get(spell(name));
    const where = values[i]?.at ?? at;
    if (pin === undefined) fail(where, `cannot find port ${name} of ${type}`, didYouMean(name, pins) ?? listPins(pins));
    if (places[pin] >= 0) fail(where, `cannot connect port ${name} twice`);
    places[pin] = i;
  }
  matched.set(names, places);
  return places;
}

type Spell = (name: string) => string;
const exactly: Spell = (name) => name;
export const loosely: Spell = (name) => PIN_SYNONYMS.get(name.toLowerCase()) ?? name.toLowerCase();

/** The connections in the order of `pins`. */
function inPinOrder(instance: Instantiation, pins: readonly string[], spell = exactly): Connections {
  const { names, values, at, wildcard } = instance;
  if (!names) return values.length > pins.length ? failCount(instance, pins) : values;
  const places = matched.get(names) ?? matchNames(instance, names, pins, spell);
  const connections = new Array<Expression | undefined>(places.length).fill(undefined);
  for (let pin = 0; pin < places.length; pin++) {
    if (places[pin] >= 0) connections[pin] = values[places[pin]];
    else if (wildcard) connections[pin] = { kind: 'name', at, name: pins[pin] };
  }
  return connections;
}

const listPins = (pins: readonly string[]) => `it has ${pins.length}: ${pins.slice(0, 20).join(', ')}`;

function failCount({ at, type, values }: Instantiation, pins: readonly string[]): never {
  return fail(at, `cannot connect ${values.length} ports to ${type}`, listPins(pins));
}

/** Places the instances of one block. */
export class Instantiator {
  private readonly body: Body;
  private readonly block: Block;
  private readonly delays = new Map<Arguments, Delay>();
  private readonly varying = new Set<Arguments>();
  private unnamed = 0;

  constructor(
    private readonly wiring: Wiring,
    private readonly definitions: Definitions,
    /** Takes the `defparam` values that are meant for the instance of that name. */
    private readonly overridesFor: (name: string) => Overrides,
  ) {
    this.body = wiring.body;
    this.block = wiring.block;
  }

  place(written: Instantiation): void {
    const { elaboration } = this.body;
    const instance = elaboration.library ? elaboration.library.prepare(written) : written;
    if (!instance) return;
    const { type, at, parameters } = instance;
    const definition = instance.isGate ? undefined : elaboration.text.definitions.get(type);
    if (!definition && !instance.isGate && elaboration.text.interfaces.has(type)) return;
    if (definition?.kind === 'module') {
      this.placeModule(instance, definition);
      return;
    }
    if (parameters?.names) fail(at, `cannot give ${type} parameters by name`, 'it takes only delays, as in #(2, 3)');
    const delay = this.delayOf(instance);
    if (definition) {
      const { cell, pins } = this.definitions.primitive(definition);
      const connections = inPinOrder(instance, pins);
      if (connections.length < pins.length) failCount(instance, pins);
      this.eachMember(
        instance,
        elaboration.fourStates ? connections : this.withOpenPinsLow(instance, connections, cell),
        1,
        (outputs, inputs, site) => this.body.addGate(cell, outputs[0], inputs, delay, site, definition.initial),
      );
    } else if (instance.isGate) {
      if (instance.names) fail(at, `cannot connect the terminals of ${type} by name`);
      const count = outputCount(type, instance.values.length);
      this.eachMember(instance, instance.values, count, (outputs, inputs, site) =>
        placeGate(this.wiring, type, outputs, inputs, delay, site),
      );
    } else this.placeUndefined(instance, parameters && delay);
  }

  /** One that is not constant gives no delay here: `eachMember` then has the interpreter delay the outputs. */
  private delayOf({ parameters, at }: Instantiation): Delay {
    let delay = parameters && this.delays.get(parameters);
    try {
      delay ??= this.wiring.delay(parameters?.values, at);
    } catch (error) {
      if (!(error instanceof NotConstant) || !parameters) throw error;
      this.varying.add(parameters);
      return NO_DELAY;
    }
    if (parameters && this.delays.size < MOST_KEPT_DELAYS) this.delays.set(parameters, delay);
    return delay;
  }

  private withVaryingDelays({ parameters, type }: Instantiation, place: Place): Place {
    const delays = parameters?.values.filter((value) => value !== undefined);
    return (outputs, inputs, site) => {
      if (type.includes('tran')) unsupported(site.at, `a delay of ${type} that is not constant`);
      const early = outputs.map(() => this.wiring.spare(site.at));
      place(early, inputs, { ...site, strengths: undefined });
      for (const [i, bit] of outputs.entries()) {
        this.body.interpret({ ...site, ...NO_DELAY, delays, value: hiddenNet(early[i], BIT, site.at), outputs: [bit] });
      }
    };
  }

  /** Declares the blocks for an instance of an interface, or for an array of them. */
  declareInterface(instance: Instantiation, module: Module): Block[] {
    const { at, name = fail(instance.at, `cannot use ${module.name} without a name`) } = instance;
    const overrides = this.parameterValues(instance, module);
    checkOverrides(overrides, this.body.elaboration.parameterNames(module), module.name, at);
    const indices = this.indicesOf(instance);
    const blocks = (indices?.map((index) => `${name}[${index}]`) ?? [name]).map((each) =>
      declareBundle(this.block, each, module, overrides),
    );
    this.block.define(
      name,
      at,
      indices ? { kind: 'array', members: new Map(indices.map((index, i) => [index, blocks[i]])) } : blocks[0],
    );
    return blocks;
  }

  /** Connects the ports of an interface itself, such as its clock. Members of an array share each connection. */
  connectInterface(instance: Instantiation, module: Module, inner: Block): void {
    const { body } = this;
    for (const [i, given] of inPinOrder(instance, body.elaboration.portNames(module)).entries()) {
      const port = inner.entries.get(module.ports[i].name);
      if (port?.kind !== 'data') unsupported(module.ports[i].at, 'this port of an interface');
      if (!given) continue;
      for (const [bit, outer] of this.portBits(given, port, 1, module.name).entries()) {
        if (outer === NO_BIT) continue;
        if (port.direction === 'input') body.joins.push(port.drivenBit + bit, outer);
        else body[port.direction === 'inout' ? 'aliases' : 'joins'].push(outer, port.firstBit + bit);
      }
    }
  }

  /** Libraries leave the notifier of a primitive open. It only ever makes an x, so the table does not read it. */
  private withOpenPinsLow({ at }: Instantiation, connections: Connections, cell: Cell): Connections {
    if (!connections.includes(undefined)) return connections;
    const isRead = (pin: number) =>
      cell.table.some((next, row) => next !== cell.table[row ^ (1 << (cell.stateBits + pin))]);
    return Array.from(
      connections,
      (given, i) => given ?? (i > 0 && !isRead(i - 1) ? integerLiteral(at, 0n) : undefined),
    );
  }

  private placeUndefined(instance: Instantiation, delay: Delay | undefined): void {
    const { type, at } = instance;
    const { elaboration } = this.body;
    const builtIn = elaboration.builtIn(type);
    if (!builtIn) {
      const near = didYouMean(type, [...elaboration.text.definitions.keys(), ...cellNames()]);
      fail(at, `cannot find cell ${type}`, near ?? 'add the file that defines it, or map it with --cell');
    }
    const connections = inPinOrder(instance, builtIn.pins, loosely);
    if (connections.length < builtIn.pins.length) failCount(instance, builtIn.pins);
    this.eachMember(instance, connections, builtIn.outputs, (outputs, inputs, site) =>
      placeBuiltIn(this.body, builtIn, outputs, inputs, site, delay),
    );
  }

  /** The indices of an array of instances, starting with the one that takes the least significant bits. */
  private indicesOf({ range, at }: Instantiation): number[] | undefined {
    if (!range) return undefined;
    const [left, right] = rangeOf(range, this.wiring.binder);
    const length = Math.abs(left - right) + 1;
    this.body.elaboration.countGenerated(length, at);
    return Array.from({ length }, (_, i) => (left >= right ? right + i : right - i));
  }

  /** Connects something whose pins have one bit each, once or for each member of an array. */
  private eachMember(instance: Instantiation, connections: Connections, outputs: number, placeGates: Place): void {
    const { at, name, type, parameters, strengths } = instance;
    const place =
      parameters && this.varying.has(parameters) ? this.withVaryingDelays(instance, placeGates) : placeGates;
    const indices = this.indicesOf(instance);
    if (!indices) {
      const bits = connections.map((connection, pin) => this.pinBits(instance, connection, pin < outputs, 1)[0]);
      place(bits.slice(0, outputs), bits.slice(outputs), { at, block: this.block, name, type, strengths });
      return;
    }
    const count = indices.length;
    const pins = connections.map((connection, pin) => this.pinBits(instance, connection, pin < outputs, count));
    for (let member = 0; member < count; member++) {
      const bits = pins.map((pin) => pin[member % pin.length]);
      const site = { at, block: this.block, name: `${name}[${indices[member]}]`, type, strengths };
      place(bits.slice(0, outputs), bits.slice(outputs), site);
    }
  }

  private pinBits({ at, type }: Instantiation, given: Expression | undefined, isOutput: boolean, count: number): Bit[] {
    const { wiring } = this;
    if (!given) {
      if (!isOutput && !this.body.elaboration.fourStates) fail(at, `cannot leave an input of ${type} unconnected`);
      return Array.from({ length: count }, () => wiring.spare(at));
    }
    const bits = isOutput
      ? wiring.targets(given, () => count)
      : (wiring.wires(given) ?? wiring.sources(given, wiring.widthOf(given) === count ? count : 1));
    if (bits.length !== 1 && bits.length !== count) {
      fail(
        given.at,
        `cannot connect ${bits.length} bits to a pin of ${type}`,
        `give ${count > 1 ? `1 or ${count}` : 1}`,
      );
    }
    return bits;
  }

  private parameterValues({ parameters, at, type }: Instantiation, module: Module): Overrides {
    if (!parameters) return NO_OVERRIDES;
    const known = this.body.elaboration.parameterNames(module);
    const values = new Map<string, Constant>();
    if (known.length === 0 && !parameters.names) {
      const message = `the value after # has no effect because module ${type} has no parameter`;
      this.body.elaboration.sources.warn(at, message, 'only gates and primitives take delays there');
      return NO_OVERRIDES;
    }
    for (const [i, value] of parameters.values.entries()) {
      const name = parameters.names?.[i] ?? known[i];
      if (name === undefined) fail(at, `cannot give ${type} ${i + 1} parameters`, listPins(known));
      if (value) values.set(name, this.wiring.binder.constant(value));
    }
    return values;
  }

  private placeModule(instance: Instantiation, module: Module): void {
    const { at } = instance;
    const { body, block } = this;
    const name = instance.name ?? `${module.name}$${this.unnamed++}`;
    const given = this.parameterValues(instance, module);
    const actuals = this.body.elaboration.text.interfaces.size > 0 ? this.bundlesFor(instance, module) : NO_BUNDLES;
    const deferred =
      actuals.size > 0
        ? new Map([
            ...this.overridesFor(name),
            ...[...actuals].flatMap(([port, actual]) => bundleOverrides(port, actual, at)),
          ])
        : this.overridesFor(name);
    const inner = this.definitions.bodyOf(module, deferred.size > 0 ? new Map([...given, ...deferred]) : given, at);
    const indices = this.indicesOf(instance);
    const first = body.connections.length;
    this.connect(instance, inner, indices?.length ?? 1, actuals);
    if (!indices) {
      block.define(name, at, this.addChild(name, at, inner, first, actuals));
      return;
    }
    const members = new Map<number, Child>();
    for (const [member, index] of indices.entries()) {
      members.set(
        index,
        this.addChild(`${name}[${index}]`, at, inner, first + member * inner.portBits.length, actuals),
      );
    }
    block.define(name, at, { kind: 'array', members });
  }

  /** The interface that each of the module's interface ports is connected to. */
  private bundlesFor(instance: Instantiation, module: Module): Bundles {
    const pins = this.body.elaboration.portNames(module);
    const connections = inPinOrder(instance, pins);
    const ports = module.items.filter((item) => item.kind === 'interface-port');
    return new Map(
      ports.map(({ name }) => [name, bundleAt(connections[pins.indexOf(name)], this.wiring, name, instance.at)]),
    );
  }

  private addChild(name: string, at: Position, body: Body, firstConnection: number, actuals: Bundles): Child {
    const child: Child = { kind: 'child', name, at, body, block: this.block, firstConnection, offset: 0 };
    if (actuals.size > 0)
      child.interfaces = new Map([...actuals].map(([port, actual]) => [body.root.entries.get(port) as Block, actual]));
    this.body.children.push(child);
    return child;
  }

  /** Adds the connections of an instance, or of each member of an array of them. */
  private connect(instance: Instantiation, inner: Body, count: number, actuals: Bundles): void {
    const pins = this.body.elaboration.portNames(inner.module);
    const connections = inPinOrder(instance, pins, inner.module.guest ? (name) => name.toLowerCase() : exactly);
    if (connections.length < pins.length && connections.length > 0) {
      const message = `only ${connections.length} of the ${pins.length} ports of ${instance.type} are connected`;
      this.body.elaboration.sources.warn(instance.at, message);
    }
    const met = this.body.connections;
    const first = met.length;
    const stride = inner.portBits.length;
    this.body.checkSize(count * stride, instance.at);
    for (let i = 0; i < count * stride; i++) met.push(NO_BIT);
    for (let port = 0; port < pins.length; port++) {
      const given = connections[port];
      const { data, start, view } = inner.ports[port];
      const { width } = data.shape;
      const actual = view && actuals.get(data.name);
      const bits =
        view && actual
          ? bundleBits(actual, view, this.wiring)
          : given
            ? this.portBits(given, data, count, instance.type)
            : this.openBits(data, inner.module, instance.at);
      if (!bits) continue;
      for (let member = 0; member < count; member++) {
        const from = bits.length > width ? member * width : 0;
        for (let i = 0; i < width; i++) met[first + member * stride + start + i] = bits[from + i];
      }
    }
  }

  /** What an input that is not connected gets under `unconnected_drive. */
  private openBits({ direction, shape }: Data, { openInputs: level }: Module, at: Position): Bit[] | undefined {
    if (level === undefined || direction !== 'input') return undefined;
    const bits = Array.from({ length: shape.width }, () => this.wiring.spare(at));
    for (const bit of bits) this.body.traits.push({ kind: 'pull', at, bit, level, strength: PULL });
    return bits;
  }

  /** `width` bits that every member shares, or `count` times as many. */
  private portBits(given: Expression, port: Data, count: number, type: string): Bit[] {
    const { wiring } = this;
    const { width } = port.shape;
    const isInput = port.direction === 'input';
    const bits = isInput ? wiring.wires(given) : wiring.targets(given, () => width * count);
    const givenWidth = bits?.length ?? wiring.widthOf(given) ?? width;
    if (givenWidth === width || givenWidth === width * count) return bits ?? wiring.sources(given, givenWidth);
    // An unsized number is 32 bits wide, and is meant to fit any port.
    if (bits || given.kind === 'concatenation' || (given.kind !== 'number' && givenWidth < width))
      this.reportWidth(given.at, givenWidth, width, count, `${port.name} of ${type}`);
    if (!bits || isInput) return wiring.sources(given, width);
    for (const bit of bits.slice(width)) this.body.joins.push(bit, port.shape.signed ? bits[width - 1] : LOW);
    return Array.from({ length: width }, (_, i) => bits[i] ?? NO_BIT);
  }

  private reportWidth(at: Position, given: number, width: number, count: number, port: string): void {
    if (count > 1) fail(at, `cannot connect ${given} bits to port ${port}`, `give ${width} or ${width * count}`);
    const message = `port ${port} has ${width} bits but is connected to ${given}`;
    this.body.elaboration.sources.warn(at, message, 'the upper bits are dropped or filled');
  }
}
