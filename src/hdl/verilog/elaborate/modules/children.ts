import type { Cell } from '../../../../netlist/cell.ts';
import { type Bit, type Data, LOW, NO_BIT } from '../../../processes/expressions/data.ts';
import type { Constant } from '../../../processes/expressions/typed.ts';
import { PULL } from '../../../processes/nets/strengths.ts';
import { fail, type Position, unsupported } from '../../../sources.ts';
import type { Expression, Instantiation, Module, Primitive } from '../../syntax.ts';
import type { Wiring } from '../logic/wiring.ts';
import type { Block, Body, Child } from '../model/body.ts';
import { checkOverrides, NO_OVERRIDES, type Overrides, overrideOf } from '../names/declare.ts';
import { bundleAt, bundleBits, bundleOverrides, declareBundle } from './interfaces.ts';
import { inAnyCase, indicesOf, inPinOrder, listPins } from './pin-order.ts';

type Bundles = ReadonlyMap<string, Block>;
const NO_BUNDLES: Bundles = new Map();

const viewsOf = ({ root }: Body, actuals: Bundles) =>
  new Map([...actuals].map(([port, actual]) => [root.entries.get(port) as Block, actual]));

function withBundles(overrides: Overrides, actuals: Bundles, at: Position): Overrides {
  return new Map([...overrides, ...[...actuals].flatMap(([port, actual]) => bundleOverrides(port, actual, at))]);
}

/** What the names of instances stand for, each built once. */
export interface Definitions {
  bodyOf(module: Module, overrides: Overrides, at: Position): Body;
  primitive(primitive: Primitive): { cell: Cell; pins: string[] };
}

/** Places the instances of modules and interfaces in one block. */
export class ChildPlacer {
  private readonly body: Body;
  private readonly block: Block;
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

  /** Declares the blocks for an instance of an interface, or for an array of them. */
  declareInterface(instance: Instantiation, module: Module): Block[] {
    const { at, name = fail(instance.at, `cannot use ${module.name} without a name`) } = instance;
    const overrides = this.parameterValues(instance, module);
    checkOverrides(overrides, this.body.elaboration.parameterNames(module), module.name, at);
    const indices = indicesOf(instance, this.wiring);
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
      if (value) values.set(name, overrideOf(value, this.wiring.binder));
    }
    return values;
  }

  placeModule(instance: Instantiation, module: Module): void {
    const { at } = instance;
    const { body, block } = this;
    const name = instance.name ?? `${module.name}$${this.unnamed++}`;
    const given = this.parameterValues(instance, module);
    const actuals = this.body.elaboration.text.interfaces.size > 0 ? this.bundlesFor(instance, module) : NO_BUNDLES;
    const deferred = actuals.size > 0 ? withBundles(this.overridesFor(name), actuals, at) : this.overridesFor(name);
    const inner = this.definitions.bodyOf(module, deferred.size > 0 ? new Map([...given, ...deferred]) : given, at);
    const indices = indicesOf(instance, this.wiring);
    const first = body.connectionCount;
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
    if (actuals.size > 0) child.interfaces = viewsOf(body, actuals);
    this.body.children.push(child);
    return child;
  }

  /** Adds the connections of an instance, or of each member of an array of them. */
  private connect(instance: Instantiation, inner: Body, count: number, actuals: Bundles): void {
    const pins = this.body.elaboration.portNames(inner.module);
    const connections = inPinOrder(instance, pins, inner.module.guest ? inAnyCase : undefined);
    if (connections.length < pins.length && connections.length > 0) {
      const message = `only ${connections.length} of the ${pins.length} ports of ${instance.type} are connected`;
      this.body.elaboration.sources.warn(instance.at, message);
    }
    const stride = inner.portBits.length;
    this.body.checkSize(count * stride, instance.at);
    const first = this.body.addConnections(count * stride);
    const met = this.body.connections;
    for (let port = 0; port < pins.length; port++) {
      const given = connections[port];
      const { data, start, view } = inner.ports[port];
      const { width } = data.shape;
      let bits: Bit[] | undefined;
      if (view) bits = bundleBits(actuals.get(data.name) as Block, view, this.wiring);
      else if (given) bits = this.portBits(given, data, count, instance.type);
      else bits = this.openBits(data, inner.module, instance.at);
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
    const bits = isInput ? wiring.wires(given) : wiring.targets(given, width * count);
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
