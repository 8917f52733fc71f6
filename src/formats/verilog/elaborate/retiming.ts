import type { GateOptions } from '../../../netlist/builder.ts';
import type { Net } from '../../../netlist/netlist.ts';
import type { Position } from '../sources.ts';
import type { Annotation, Retiming } from './annotation.ts';
import { allEqual, type Body, type Delay, type Gate, longest, type Path, type PathGroup } from './body.ts';
import type { Drivers } from './drivers.ts';
import { pathsCover } from './path-cover.ts';

/** The ends of a delay that depends on which input changed, so that no gate can hold it. */
export interface TimedEnds {
  early: Net;
  late: Net;
  /** For a switch: a change that its enable makes, and not its data, takes the `floating` delay. */
  switched?: readonly [data: Net, enable: Net];
}

/** In ticks. */
export interface TimedDelay extends Delay {
  floating?: Delay;
}

/** An output with `specify` paths. */
export interface TimedOutput extends TimedEnds {
  paths: (TimedDelay & Pick<Path, 'syntax'> & { net: Net })[];
}

/** A gate whose arcs differ. */
export interface TimedGate extends TimedEnds {
  inputs: readonly Net[];
  arcs: (TimedDelay & Retiming['arcs'][number])[];
}

/** The gates that take the delay of their output's paths. */
type PathGates = Map<Gate, Delay & Pick<PathGroup, 'late'>>;

/** Gives the delays of paths and annotations to gates where that is exact, and otherwise lists them for the interpreter. */
export class Retimer {
  /** By the base of their instance. */
  readonly timedOutputs = new Map<number, TimedOutput[]>();
  readonly timedGates: TimedGate[] = [];
  /** For bodies whose paths all went into gates, which is then so for every instance without an annotation. */
  private readonly pathGates = new Map<Body, PathGates>();

  constructor(
    private readonly drivers: Drivers,
    /** Ticks in one step of the design's precision. */
    private readonly scale: number,
  ) {}

  scaled(delay: Delay): Delay {
    return this.scale === 1 || delay.rise < 0
      ? delay
      : { rise: delay.rise * this.scale, fall: delay.fall * this.scale };
  }

  delayed(net: Net, delay: Delay, at: Position): Net {
    return this.drivers.builder.gate('BUF', [net], this.drivers.optionsOf({}, delay, at));
  }

  /** Whether one gate can stand for paths with these delays. */
  fitsOneGate(body: Body, group: PathGroup, delays: readonly Delay[]): boolean {
    if (body.elaboration.options.gatesOnly) return true;
    if (!allEqual(delays)) return false;
    group.isCovered ??= pathsCover(body, group);
    return group.isCovered;
  }

  addOutput(base: number, output: TimedOutput): void {
    const outputs = this.timedOutputs.get(base);
    if (outputs) outputs.push(output);
    else this.timedOutputs.set(base, [output]);
  }

  placePaths(body: Body, base: number, annotated: Annotation['pathDelays']): PathGates {
    const known = annotated ? undefined : this.pathGates.get(body);
    if (known) return known;
    const { drivers } = this;
    const { nets } = drivers;
    const retimed: PathGates = new Map();
    for (const group of body.pathGroups) {
      const { early, late, paths, gate, isSwitched } = group;
      if (isSwitched) continue;
      const { at } = paths[0].syntax;
      const delays = paths.map((path) => annotated?.get(path) ?? this.scaled(path));
      if (!this.fitsOneGate(body, group, delays)) {
        const timed = paths.map(({ syntax, input }, i) => {
          return { syntax, rise: delays[i].rise, fall: delays[i].fall, net: nets.net(base, input) };
        });
        this.addOutput(base, { early: nets.net(base, early), late: drivers.outlet(base + late, at), paths: timed });
      } else if (gate) retimed.set(gate, { ...longest(delays), late });
      else drivers.addGate('BUF', [nets.net(base, early)], base + late, drivers.optionsOf({}, longest(delays), at), at);
    }
    if (!annotated && retimed.size === body.pathGroups.length) this.pathGates.set(body, retimed);
    return retimed;
  }

  /** Delays the wires in `inputs` and changes `options`. Returns true if it had to place the gate itself. */
  placeAnnotated(gate: Gate, inputs: Net[], base: number, annotation: Annotation, options: GateOptions): boolean {
    const { drivers } = this;
    const { body } = gate.block;
    const { pinDelays, retimed } = annotation;
    for (const [pin, delay] of pinDelays?.get(gate) ?? []) inputs[pin] = this.delayed(inputs[pin], delay, gate.at);
    const retiming = retimed?.get(gate);
    if (!retiming) return false;
    const { arcs } = retiming;
    const { rise, fall } = longest(arcs);
    // A module's arcs cover the delays of its other gates, as its paths would.
    const isTimed = (other: Gate) => other !== gate && (other.rise !== 0 || other.fall !== 0 || retimed?.has(other));
    const covers = retiming.inputs && (body.gates.some(isTimed) || body.children.some((child) => child.body.hasDelays));
    const needsGate = body.elaboration.options.gatesOnly || drivers.sharedAt(base + gate.output);
    if ((!covers && allEqual(arcs)) || needsGate || Math.min(rise, fall) < 0) {
      Object.assign(options, { riseTicks: rise, fallTicks: fall });
      return false;
    }
    this.timedGates.push({
      early: drivers.builder.gate(gate.cell, inputs, { ...options, riseTicks: 0, fallTicks: 0 }),
      late: drivers.claim(base + gate.output, gate.at),
      inputs: retiming.inputs ? drivers.nets.of(base, retiming.inputs) : inputs,
      arcs,
    });
    return true;
  }
}
