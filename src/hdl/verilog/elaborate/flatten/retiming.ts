import type { GateOptions } from '../../../../netlist/builder.ts';
import type { Net } from '../../../../netlist/netlist.ts';
import type { GateArc, GatePaths } from '../../../../netlist/paths.ts';
import type { Position } from '../../../sources.ts';
import { decisionsOf, renumbered } from '../logic/conditions.ts';
import { allEqual, type Body, type Delay, type Gate, longest, type Path, type PathGroup } from '../model/body.ts';
import type { Annotation } from './annotation.ts';
import type { Drivers } from './drivers.ts';

/** In ticks. For a switch, `byEnable` is for a change that its enable makes. */
export interface ArcDelay extends Delay {
  byEnable?: Delay;
}

/** A gate's own delay is the longest that it can take, which is what static timing and delay models go by. */
export interface Timing extends Delay {
  /** Absent when it always takes that one. */
  arcs?: GateArc[];
}

/** The gates that take the delay of their output's paths. */
type PathGates = Map<Gate, Timing & Pick<PathGroup, 'late'>>;

export function arcOf(input: Net, { rise, fall, byEnable }: ArcDelay, condition: GateArc['condition'] = true): GateArc {
  const floating = byEnable && { riseTicks: byEnable.rise, fallTicks: byEnable.fall };
  return { input, condition, riseTicks: rise, fallTicks: fall, floating };
}

/** Gives gates the delays of paths and annotations. */
export class Retimer {
  readonly paths: GatePaths[] = [];
  /** For bodies whose paths all became plain delays of gates, which is then so for every instance without an annotation. */
  private readonly pathGates = new Map<Body, PathGates>();

  constructor(
    private readonly drivers: Drivers,
    /** Ticks in one step of the design's precision. */
    private readonly scale: number,
    /** False when each gate is to have one delay. */
    private readonly keepsArcs: boolean,
  ) {}

  scaled(delay: Delay): Delay {
    return this.scale === 1 || delay.rise < 0
      ? delay
      : { rise: delay.rise * this.scale, fall: delay.fall * this.scale };
  }

  delayed(net: Net, delay: Delay, at: Position): Net {
    return this.drivers.builder.gate(this.drivers.wire, [net], this.drivers.optionsOf({}, delay, at));
  }

  /** `isPlain` says that one of the delays applies, in full, to every change. */
  timing(delays: readonly Delay[], isPlain: boolean, arcs: () => GateArc[]): Timing {
    const { rise, fall } = longest(delays);
    const isOneDelay = rise + fall === 0 || (isPlain && allEqual(delays));
    return { rise, fall, arcs: this.keepsArcs && !isOneDelay ? arcs() : undefined };
  }

  /** The timing of an output, given the delay of each of its paths. */
  pathTiming({ paths, isPlain }: PathGroup, base: number, delays: readonly ArcDelay[]): Timing {
    const netOf = (bit: number) => this.drivers.nets.net(base, bit);
    const arc = ({ input, condition }: Path, i: number) => arcOf(netOf(input), delays[i], renumbered(condition, netOf));
    const all = delays[0].byEnable ? delays.flatMap((delay) => [delay, delay.byEnable ?? delay]) : delays;
    return this.timing(all, isPlain === true, () => paths.map(arc));
  }

  /** Call it with each gate that was placed with a timing. */
  record(gate: Net, { arcs }: Timing, switched?: GatePaths['switched']): Net {
    if (arcs) this.paths.push({ gate, arcs, switched });
    return gate;
  }

  placePaths(body: Body, base: number, annotated: Annotation['pathDelays']): PathGates {
    const known = annotated ? undefined : this.pathGates.get(body);
    if (known) return known;
    const { drivers } = this;
    const retimed: PathGates = new Map();
    let isShared = !annotated;
    for (const group of body.pathGroups) {
      const { early, late, paths, gate, isSwitched } = group;
      if (isSwitched) continue;
      const { at } = paths[0].syntax;
      const timing = this.pathTiming(
        group,
        base,
        paths.map((path) => annotated?.get(path) ?? this.scaled(path)),
      );
      isShared &&= gate !== undefined && !timing.arcs;
      if (gate) retimed.set(gate, { rise: timing.rise, fall: timing.fall, arcs: timing.arcs, late });
      else {
        const options = drivers.optionsOf({}, timing, at);
        this.record(drivers.addGate(drivers.wire, [drivers.nets.net(base, early)], base + late, options, at), timing);
      }
    }
    if (isShared) this.pathGates.set(body, retimed);
    return retimed;
  }

  /** Delays the wires in `inputs`. If the annotation has arcs for the gate, returns its timing and puts that in `options`. */
  annotate(gate: Gate, inputs: Net[], base: number, annotation: Annotation, options: GateOptions): Timing | undefined {
    const { body } = gate.block;
    const { pinDelays, retimed } = annotation;
    for (const [pin, delay] of pinDelays?.get(gate) ?? []) inputs[pin] = this.delayed(inputs[pin], delay, gate.at);
    const retiming = retimed?.get(gate);
    if (!retiming) return undefined;
    const { arcs } = retiming;
    // A module's arcs cover the delays of its other gates, as its paths would.
    const isTimed = (other: Gate) => other !== gate && (other.rise !== 0 || other.fall !== 0 || retimed?.has(other));
    const covers = retiming.inputs && (body.gates.some(isTimed) || body.children.some((child) => child.body.hasDelays));
    const placeArcs = () => {
      const nets = retiming.inputs ? this.drivers.nets.of(base, retiming.inputs) : inputs;
      return arcs.map((arc) => {
        const rivals = arcs.filter(({ input }) => input === arc.input);
        const holds = arc.holds ?? ((levelOf) => !rivals.some((rival) => rival.holds?.(levelOf)));
        return arcOf(
          nets[arc.input],
          arc,
          renumbered(decisionsOf(holds, gate.at), (input) => nets[input]),
        );
      });
    };
    const own = longest(arcs);
    // The technology's delay is known only to a run, and so cannot stand in an arc.
    const timing = Math.min(own.rise, own.fall) < 0 ? own : this.timing(arcs, !covers, placeArcs);
    Object.assign(options, { riseTicks: timing.rise, fallTicks: timing.fall });
    return timing;
  }
}
