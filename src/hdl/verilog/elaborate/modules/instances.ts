import type { Cell } from '../../../../netlist/cell.ts';
import { cellNames } from '../../../../netlist/library.ts';
import { TECHNOLOGY_DELAY } from '../../../../netlist/netlist.ts';
import { didYouMean } from '../../../../support/suggest.ts';
import { BIT, type Bit } from '../../../processes/expressions/data.ts';
import { fail, NotConstant, unsupported } from '../../../sources.ts';
import { integerLiteral } from '../../parse/literal.ts';
import type { Arguments, Expression, Instantiation } from '../../syntax.ts';
import { outputCount, placeGate } from '../cells/gates.ts';
import { workcraftCell } from '../cells/workcraft.ts';
import type { Wiring } from '../logic/wiring.ts';
import { type Block, type Body, type Delay, hiddenNet, NO_DELAY, type Site } from '../model/body.ts';
import type { BuiltIn } from '../model/cells.ts';
import type { Overrides } from '../names/declare.ts';
import { ChildPlacer, type Definitions } from './children.ts';
import { type Connections, failCount, indicesOf, inPinOrder, loosely } from './pin-order.ts';

type Place = (outputs: Bit[], inputs: Bit[], site: Site) => void;

const FROM_TECHNOLOGY: Delay = { rise: TECHNOLOGY_DELAY, fall: TECHNOLOGY_DELAY };
const MOST_KEPT_DELAYS = 10_000;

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

/** Places the instances of one block. */
export class Instantiator {
  private readonly body: Body;
  private readonly block: Block;
  private readonly delays = new Map<Arguments, Delay>();
  private readonly varying = new Set<Arguments>();
  readonly children: ChildPlacer;

  constructor(
    private readonly wiring: Wiring,
    private readonly definitions: Definitions,
    /** Takes the `defparam` values that are meant for the instance of that name. */
    overridesFor: (name: string) => Overrides,
  ) {
    this.body = wiring.body;
    this.block = wiring.block;
    this.children = new ChildPlacer(wiring, definitions, overridesFor);
  }

  place(written: Instantiation): void {
    const { elaboration } = this.body;
    const instance = elaboration.library ? elaboration.library.prepare(written) : written;
    if (!instance) return;
    const { type, at, parameters } = instance;
    const definition = instance.isGate ? undefined : elaboration.text.definitions.get(type);
    if (!definition && !instance.isGate && elaboration.text.interfaces.has(type)) return;
    if (definition?.kind === 'module') {
      this.children.placeModule(instance, definition);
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
    const isWorkcraft = this.body.module.workcraft && !Object.hasOwn(elaboration.options.cells ?? {}, type);
    const builtIn = (isWorkcraft && workcraftCell(instance)) || elaboration.builtIn(type);
    if (!builtIn) {
      const near = didYouMean(type, [
        ...elaboration.text.definitions.keys(),
        ...cellNames(elaboration.options.technology),
      ]);
      fail(at, `cannot find cell ${type}`, near ?? 'add the file that defines it, or map it with --cell');
    }
    const connections = inPinOrder(instance, builtIn.pins, loosely);
    if (connections.length < builtIn.pins.length) failCount(instance, builtIn.pins);
    this.eachMember(instance, connections, builtIn.outputs, (outputs, inputs, site) =>
      placeBuiltIn(this.body, builtIn, outputs, inputs, site, delay),
    );
  }

  /** Connects something whose pins have one bit each, once or for each member of an array. */
  private eachMember(instance: Instantiation, connections: Connections, outputs: number, placeGates: Place): void {
    const { at, name, type, parameters, strengths } = instance;
    const place =
      parameters && this.varying.has(parameters) ? this.withVaryingDelays(instance, placeGates) : placeGates;
    const indices = indicesOf(instance, this.wiring);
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
      ? wiring.targets(given, count)
      : (wiring.wires(given) ?? wiring.sources(given, wiring.widthOf(given) === count ? count : 1));
    if (!isOutput && count === 1 && bits.length > 1) {
      this.body.elaboration.sources.warn(
        given.at,
        `a pin of ${type} takes only the lowest of these ${bits.length} bits`,
      );
      return [bits[0]];
    }
    if (bits.length !== 1 && bits.length !== count) {
      fail(
        given.at,
        `cannot connect ${bits.length} bits to a pin of ${type}`,
        `give ${count > 1 ? `1 or ${count}` : 1}`,
      );
    }
    return bits;
  }
}
