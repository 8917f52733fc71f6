import { doubled } from '../../../../support/lists.ts';
import { toPs, toTicks } from '../../../../support/time.ts';
import type { Bit } from '../../../processes/expressions/data.ts';
import { type Body, type Delay, type Gate, longest, type Path, type PathDelay } from '../model/body.ts';
import { bitName } from '../modules/paths.ts';
import { loosely } from '../modules/pin-order.ts';

export interface DelayPs {
  risePs: number;
  fallPs: number;
}

/** A `specify` path of one instance. Its delays may be changed. */
export interface PathTiming extends DelayPs {
  /** Bits of ports, such as `A` or `D[3]`. */
  readonly from: string;
  readonly to: string;
  /** The path as written, with its edge and condition. */
  readonly syntax: Path['syntax'];
  /** For a three-state output: z to 1 and z to 0, and then 0 to z and 1 to z. */
  readonly floating?: { readonly on: DelayPs; readonly off: DelayPs };
}

/** The delay of an output after a change of one input. Inputs go by their place in `InstanceTiming.inputs`. */
export interface Arc extends DelayPs {
  readonly input: number;
  /** An arc without this counts when no other of the same input does. */
  readonly holds?: (levelOf: (input: number) => number) => boolean;
}

/** The gate behind an output that has no `specify` path. Its own delays are NaN where the technology gives them. */
export interface DriverTiming extends Readonly<DelayPs> {
  /** Any that are added take the place of its own delay. */
  readonly arcs: Arc[];
}

/** What can be changed about the timing of one instance of a module or gate before it joins the netlist. */
export interface InstanceTiming {
  /** Names from the top down, with the top's own. An unnamed gate ends in ''. */
  readonly path: readonly string[];
  readonly moduleName: string;
  /** Whether it is a gate or a library cell, as opposed to a block of those. */
  readonly isCell: boolean;
  /** The bits of its ports. */
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly paths: readonly PathTiming[];
  /** A port's name as this instance spells it: built-in cells have several names for a pin. */
  spell(port: string): string;
  /** Delays the wire into an input or out of an output. False if there is no such wire. */
  delayPort(bit: string, risePs: number, fallPs: number): boolean;
  driverOf(output: string): DriverTiming | undefined;
}

/** Called once for each instance, and then for those within it. */
export type Annotate = (instance: InstanceTiming) => void;

/** Arcs in ticks, one at least for each input. A negative delay is the technology's. */
export interface Retiming {
  /** The module's input bits, or nothing when the inputs are the gate's own. */
  inputs?: readonly Bit[];
  arcs: (Delay & Pick<Arc, 'input' | 'holds'>)[];
}

/** The outcome for one module instance and its gates, in ticks. */
export interface Annotation {
  pathDelays?: PathDelays;
  /** By place in `portBits`. */
  portDelays?: Map<number, Delay & { isInput: boolean }>;
  retimed?: Map<Gate, Retiming>;
  pinDelays?: Map<Gate, Map<number, Delay>>;
}

interface Pinout {
  inputs: string[];
  outputs: string[];
  inputBits: Bit[];
  paths: { own: Path; isSwitched?: boolean }[];
  /** The place of each among an instance's delays. A switch's is followed by those for turning on and off. */
  pathPlaces: Map<Path, { place: number; isSwitched?: boolean }>;
  places: Map<string, { place: number; isInput: boolean }>;
}

/** For the path of an output that is no switch. */
const NEVER_FLOATS = { on: { rise: 0, fall: 0 }, off: { rise: 0, fall: 0 } };

/** The rises and falls of all instances' paths. */
class TickList {
  ticks = new Float64Array(256);
  length = 0;

  push({ rise, fall }: Delay): void {
    if (this.length === this.ticks.length) this.ticks = doubled(this.ticks);
    this.ticks[this.length++] = rise;
    this.ticks[this.length++] = fall;
  }

  at(place: number): Delay {
    return { rise: this.ticks[2 * place], fall: this.ticks[2 * place + 1] };
  }
}

/** One instance's delays by path. Objects of their own would take several times the memory. */
class PathDelays {
  constructor(
    private readonly places: Pinout['pathPlaces'],
    private readonly list: TickList,
    private readonly first: number,
  ) {}

  get(path: Path): PathDelay | undefined {
    const own = this.places.get(path);
    if (!own) return undefined;
    const { list } = this;
    const place = this.first + own.place;
    const { rise, fall } = list.at(place);
    return {
      rise,
      fall,
      floating: own.isSwitched ? { on: list.at(place + 1), off: list.at(place + 2) } : NEVER_FLOATS,
    };
  }
}

function pinoutOf({ ports, portBits, pathGroups }: Body): Pinout {
  const paths = pathGroups.flatMap(({ paths, isSwitched }) => paths.map((own) => ({ own, isSwitched })));
  const pathPlaces: Pinout['pathPlaces'] = new Map();
  let place = 0;
  for (const { own, isSwitched } of paths) {
    pathPlaces.set(own, { place, isSwitched });
    place += isSwitched ? 3 : 1;
  }
  const pinout: Pinout = { inputs: [], outputs: [], inputBits: [], paths, pathPlaces, places: new Map() };
  for (const { data, start } of ports) {
    const isInput = data.direction === 'input';
    for (let i = 0; i < data.shape.width && data.direction !== 'inout'; i++) {
      const name = bitName(data, data.firstBit + i);
      pinout[isInput ? 'inputs' : 'outputs'].push(name);
      if (isInput) pinout.inputBits.push(portBits[start + i]);
      pinout.places.set(name, { place: start + i, isInput });
    }
  }
  return pinout;
}

/** The gate of the body itself that drives a bit, directly or through plain assignments. */
function gateDriving({ gates, joins }: Body, output: Bit): Gate | undefined {
  const bits = new Set([output]);
  for (const bit of bits) {
    for (let i = joins.indexOf(bit); i >= 0; i = joins.indexOf(bit, i + 1)) bits.add(joins[i ^ 1]);
  }
  return gates.find((gate) => bits.has(gate.output));
}

/** Shows instances to an `Annotate`, and gathers what it changes. */
export class Annotator {
  private readonly pinouts = new Map<Body, Pinout>();
  private readonly pathTicks = new TickList();

  constructor(
    private readonly annotate: Annotate,
    private readonly tickFs: number,
    /** Ticks in one step of the design's precision. */
    private readonly scale: number,
  ) {}

  /** Annotates a module instance, and then its gates. */
  visit(body: Body, path: readonly string[]): Annotation {
    const annotation: Annotation = {};
    this.visitModule(body, path, annotation);
    for (const gate of body.gates) {
      if (gate.type === undefined) continue;
      this.visitGate(body, gate, gate.type, path.concat(gate.block.path, gate.name ?? ''), annotation);
    }
    return annotation;
  }

  private visitModule(body: Body, path: readonly string[], annotation: Annotation): void {
    const pinout = this.pinouts.get(body) ?? pinoutOf(body);
    this.pinouts.set(body, pinout);
    const { inputs, outputs, inputBits, places } = pinout;
    const paths = pinout.paths.map(({ own, isSwitched }): PathTiming => {
      const { from, to, syntax, rise, fall } = own;
      const floating = isSwitched ? { on: this.inPs(own.floating.on), off: this.inPs(own.floating.off) } : undefined;
      return { from, to, syntax, risePs: this.ps(rise), fallPs: this.ps(fall), floating };
    });
    let drivers: Map<Gate, DriverTiming> | undefined;
    this.annotate({
      path,
      moduleName: body.module.name,
      isCell: paths.length > 0 || (body.children.length === 0 && body.gates.length === 1 && outputs.length > 0),
      inputs,
      outputs,
      paths,
      spell: (port) => port,
      delayPort: (bit, risePs, fallPs) => {
        const port = places.get(bit);
        // The top's inputs are driven from outside, so there is no wire before them.
        if (!port || (port.isInput && path.length === 1)) return false;
        annotation.portDelays ??= new Map();
        annotation.portDelays.set(port.place, { ...this.inTicks({ risePs, fallPs }), isInput: port.isInput });
        return true;
      },
      driverOf: (output) => {
        const port = places.get(output);
        const gate = port && gateDriving(body, body.portBits[port.place]);
        drivers ??= new Map();
        if (gate && !drivers.has(gate)) drivers.set(gate, { ...this.inPs(gate), arcs: [] });
        return gate && drivers.get(gate);
      },
    });
    const { pathTicks } = this;
    if (paths.length > 0) annotation.pathDelays = new PathDelays(pinout.pathPlaces, pathTicks, pathTicks.length / 2);
    for (const timing of paths) {
      pathTicks.push(this.inTicks(timing));
      if (!timing.floating) continue;
      pathTicks.push(this.inTicks(timing.floating.on));
      pathTicks.push(this.inTicks(timing.floating.off));
    }
    for (const [gate, driver] of drivers ?? []) this.retime(annotation, gate, driver, inputBits);
  }

  private visitGate(body: Body, gate: Gate, type: string, path: readonly string[], annotation: Annotation): void {
    const definition = body.elaboration.text.definitions.get(type);
    const inputs = definition ? definition.ports.slice(1).map(({ name }) => name) : gate.cell.pins;
    const outputs = [definition?.ports[0].name ?? 'Z'];
    const driver = { risePs: this.ps(gate.rise), fallPs: this.ps(gate.fall), arcs: [] };
    this.annotate({
      path,
      moduleName: type,
      isCell: true,
      inputs,
      outputs,
      paths: [],
      spell: (port) => (definition ? port : ([...inputs, 'Z'].find((pin) => loosely(pin) === loosely(port)) ?? port)),
      delayPort: (bit, risePs, fallPs) => {
        if (!inputs.includes(bit)) return false;
        annotation.pinDelays ??= new Map();
        const pins = annotation.pinDelays.get(gate) ?? new Map<number, Delay>();
        annotation.pinDelays.set(gate, pins.set(inputs.indexOf(bit), this.inTicks({ risePs, fallPs })));
        return true;
      },
      driverOf: () => (body.pathGroups.length === 0 ? driver : undefined),
    });
    this.retime(annotation, gate, driver);
  }

  /** An input with no arc of its own takes the longest, so that arcs which all agree make one gate delay. */
  private retime(annotation: Annotation, gate: Gate, { arcs }: DriverTiming, inputs?: readonly Bit[]): void {
    if (arcs.length === 0) return;
    const known = arcs.map((arc) => ({ input: arc.input, holds: arc.holds, ...this.inTicks(arc) }));
    const { rise, fall } = longest(known);
    const all = known.map((arc) => ({
      ...arc,
      rise: arc.rise < 0 ? rise : arc.rise,
      fall: arc.fall < 0 ? fall : arc.fall,
    }));
    for (const input of (inputs ?? gate.inputs).keys()) {
      if (!known.some((arc) => arc.input === input && !arc.holds)) all.push({ input, holds: undefined, rise, fall });
    }
    annotation.retimed ??= new Map();
    annotation.retimed.set(gate, { inputs, arcs: all });
  }

  private ps(steps: number): number {
    return steps < 0 ? Number.NaN : toPs(steps * this.scale, this.tickFs);
  }

  private inPs({ rise, fall }: Delay): DelayPs {
    return { risePs: this.ps(rise), fallPs: this.ps(fall) };
  }

  private ticks(ps: number): number {
    return Number.isNaN(ps) ? -1 : Math.max(0, toTicks(ps, this.tickFs));
  }

  private inTicks({ risePs, fallPs }: DelayPs): Delay {
    return { rise: this.ticks(risePs), fall: this.ticks(fallPs) };
  }
}
