import { drawGateDelays, drawTicks, type GateDelays } from '../../kernel/delays.ts';
import { type Net, type Netlist, NO_CELL } from '../../netlist/netlist.ts';
import { causePinCount, firingTerms } from '../../netlist/terms.ts';
import { type Conditions, countLoads, netEnergiesFj, planDelays, withMeanArcs } from '../../technology/delays.ts';

/** A wavefront, as the level that rails go to. */
export const NULL = 0;
export const DATA = 1;
export type Phase = typeof NULL | typeof DATA;

/** An NCL netlist with the delays and energies that the event kernel would give it. A tick is a picosecond. */
export class Gates {
  readonly energyFj: Float32Array;
  /** For each cell, the sets of pins that fire it. */
  readonly terms: readonly (readonly number[])[];
  private readonly causeCounts: readonly number[];
  private readonly delays: GateDelays;
  private draws = 0;

  constructor(
    readonly netlist: Netlist,
    conditions: Conditions,
  ) {
    const loads = countLoads(netlist);
    this.energyFj = netEnergiesFj(netlist, conditions, loads);
    this.delays = drawGateDelays(netlist, withMeanArcs(netlist, conditions, planDelays(netlist, conditions, loads)));
    this.causeCounts = netlist.cells.map(causePinCount);
    this.terms = netlist.cells.map((cell, i) => firingTerms(cell, 0, cell.table[0] & 1, 2 ** this.causeCounts[i] - 1));
  }

  causesOf(gate: Net): Int32Array {
    const { pins, pinStart, cellOf } = this.netlist;
    return pins.subarray(pinStart[gate], pinStart[gate] + this.causeCounts[cellOf[gate]]);
  }

  /** 1 for a gate whose output moves against its inputs. */
  inverts(gate: Net): number {
    return this.netlist.cells[this.netlist.cellOf[gate]].table[0] & 1;
  }

  delayPs(gate: Net, level: number): number {
    return drawTicks(this.delays, gate, level, this.draws++ & 0xffffff);
  }

  /** The gates that `roots` depend on, each after its inputs, back to but without the nets in `edge`. */
  behind(roots: Iterable<Net>, edge: Iterable<Net>): Net[] {
    const { netlist } = this;
    const seen = new Set(edge);
    const found: Net[] = [];
    // A gate is pushed again, as its complement, to be listed once its inputs are.
    for (const waiting = [...roots]; waiting.length > 0; ) {
      const net = waiting.pop() as Net;
      if (net < 0) found.push(~net);
      if (net < 0 || seen.has(net) || netlist.cellOf[net] === NO_CELL) continue;
      seen.add(net);
      waiting.push(~net);
      for (const cause of this.causesOf(net)) waiting.push(cause);
    }
    return found;
  }

  /** The longest way through a tree from any of `from`, which go to `level`, to its root. */
  treePs(from: readonly Net[], root: Net, leaves: readonly Net[], level: number): number {
    const changes = new Map(from.map((net) => [net, { level, timePs: 0 }]));
    for (const gate of this.behind([root], leaves)) {
      const causes = [...this.causesOf(gate)].flatMap((net) => changes.get(net) ?? []);
      if (causes.length === 0) continue;
      const level = causes[0].level ^ this.inverts(gate);
      changes.set(gate, { level, timePs: Math.max(...causes.map(({ timePs }) => timePs)) + this.delayPs(gate, level) });
    }
    return changes.get(root)?.timePs ?? 0;
  }
}

/** A net switches no sooner than `delayPs` after the time in a slot. */
export type Arc = readonly [slot: number, delayPs: number];

/** The paths of one pass, as lists of arcs that lie end to end. Passes do not overlap, so all cones share one. */
class Paths {
  slots = new Int32Array(1024);
  delaysPs = new Int32Array(1024);
  length = 0;

  /** Adds an arc to the last list, which starts at `first`, unless that has a longer one from the same slot. */
  add(first: number, slot: number, delayPs: number): void {
    if (this.length === this.slots.length) this.grow();
    const { slots, delaysPs, length } = this;
    let arc = first;
    while (arc < length && slots[arc] !== slot) arc++;
    if (arc === length) {
      slots[arc] = slot;
      delaysPs[arc] = delayPs;
      this.length++;
    } else delaysPs[arc] = Math.max(delaysPs[arc], delayPs);
  }

  private grow(): void {
    const [slots, delaysPs] = [new Int32Array(2 * this.length), new Int32Array(2 * this.length)];
    slots.set(this.slots);
    delaysPs.set(this.delaysPs);
    [this.slots, this.delaysPs] = [slots, delaysPs];
  }
}

const paths = new Paths();

/**
 * The gates of one stage, timed for one wavefront at a time. Beside each gate's time it finds the longest path from
 * each input slot through the gates that fired it, so the result holds however the inputs' times shift.
 */
export class Cone {
  private readonly indexOf = new Map<Net, number>();
  readonly nets: Int32Array;
  private readonly pins: Int32Array;
  private readonly pinStart: Int32Array;
  /** 1 for a net that falls for DATA. */
  private readonly inverted: Uint8Array;
  readonly switches: Uint8Array;
  private readonly timePs: Float64Array;
  private readonly pathStart: Int32Array;
  private readonly pathEnd: Int32Array;
  private readonly edgeCount: number;

  constructor(
    private readonly gates: Gates,
    edge: readonly Net[],
    roots: readonly Net[],
    /** The nets of the edge that fall for DATA. */
    activeLow: readonly Net[],
  ) {
    this.nets = Int32Array.from([...edge, ...gates.behind(roots, edge)]);
    this.edgeCount = edge.length;
    const count = this.nets.length;
    for (const [index, net] of this.nets.entries()) this.indexOf.set(net, index);
    const pins: number[] = [];
    this.pinStart = new Int32Array(count + 1);
    this.inverted = new Uint8Array(count + 1);
    for (const net of activeLow) this.inverted[this.indexOf.get(net) as number] = 1;
    for (let index = edge.length; index < count; index++) {
      // Pins outside the cone read a last entry that never switches.
      for (const net of gates.causesOf(this.nets[index])) pins.push(this.indexOf.get(net) ?? count);
      this.pinStart[index + 1] = pins.length;
      this.inverted[index] = this.inverted[pins[this.pinStart[index]] ?? count] ^ gates.inverts(this.nets[index]);
    }
    this.pins = Int32Array.from(pins);
    this.switches = new Uint8Array(count + 1);
    this.timePs = new Float64Array(count);
    this.pathStart = new Int32Array(count);
    this.pathEnd = new Int32Array(count);
  }

  /** Starts a pass. A NULL pass takes back the DATA pass before it. */
  begin(phase: Phase): void {
    paths.length = 0;
    if (phase === DATA) this.switches.fill(0);
  }

  hasSwitched(net: Net): boolean {
    return this.switches[this.indexOf.get(net) ?? this.nets.length] === 1;
  }

  /** Switches a net of the edge. Without `times`, it is one whose time is found only as the wavefront passes. */
  drive(net: Net, arcs: readonly Arc[], times?: Float64Array): void {
    const index = this.indexOf.get(net) as number;
    this.switches[index] = 1;
    this.timePs[index] = -Infinity;
    this.pathStart[index] = paths.length;
    for (let arc = 0; arc < arcs.length; arc++) {
      const { 0: slot, 1: delayPs } = arcs[arc];
      paths.add(paths.length, slot, delayPs);
      if (times) this.timePs[index] = Math.max(this.timePs[index], times[slot] + delayPs);
    }
    this.pathEnd[index] = paths.length;
  }

  propagate(phase: Phase): void {
    const { nets, pins, pinStart, switches } = this;
    for (let index = this.edgeCount; index < nets.length; index++) {
      if (phase === NULL && !switches[index]) continue;
      let moved = 0;
      for (let pin = pinStart[index + 1] - 1; pin >= pinStart[index]; pin--) moved = (moved << 1) | switches[pins[pin]];
      // A threshold gate falls with the last of its inputs.
      const causes = phase === NULL || moved === 0 ? moved : this.earliestTerm(index, moved);
      if (causes !== 0) this.fire(index, causes, this.gates.delayPs(nets[index], phase ^ this.inverted[index]));
    }
  }

  /** When a net that has switched did so. */
  timeOf(net: Net): number {
    return this.timePs[this.indexOf.get(net) as number];
  }

  /** The longest path from a slot to a net that has switched, or zero if there is none. */
  delayFrom(slot: number, net: Net): number {
    const index = this.indexOf.get(net) as number;
    for (let arc = this.pathStart[index]; arc < this.pathEnd[index]; arc++) {
      if (paths.slots[arc] === slot) return paths.delaysPs[arc];
    }
    return 0;
  }

  /** The longest path from each slot to those of the nets that have switched. */
  arcsTo(nets: readonly Net[]): Arc[] {
    const first = paths.length;
    for (const net of nets) if (this.hasSwitched(net)) this.extend(first, this.indexOf.get(net) as number, 0);
    const arcs: Arc[] = [];
    for (let arc = first; arc < paths.length; arc++) arcs.push([paths.slots[arc], paths.delaysPs[arc]]);
    paths.length = first;
    return arcs;
  }

  private earliestTerm(index: number, moved: number): number {
    const { gates } = this;
    let earliest = 0;
    for (const term of gates.terms[gates.netlist.cellOf[this.nets[index]]]) {
      if ((moved & term) !== term) continue;
      if (earliest === 0 || this.latestPs(index, term) < this.latestPs(index, earliest)) earliest = term;
    }
    return earliest;
  }

  private latestPs(index: number, pinMask: number): number {
    let latestPs = -Infinity;
    for (let pin = this.pinStart[index], left = pinMask; left !== 0; pin++, left >>= 1) {
      if (left & 1) latestPs = Math.max(latestPs, this.timePs[this.pins[pin]]);
    }
    return latestPs;
  }

  private fire(index: number, causes: number, delayPs: number): void {
    const first = paths.length;
    for (let pin = this.pinStart[index], left = causes; left !== 0; pin++, left >>= 1) {
      if (left & 1) this.extend(first, this.pins[pin], delayPs);
    }
    this.switches[index] = 1;
    this.timePs[index] = this.latestPs(index, causes) + delayPs;
    this.pathStart[index] = first;
    this.pathEnd[index] = paths.length;
  }

  private extend(first: number, from: number, delayPs: number): void {
    for (let arc = this.pathStart[from]; arc < this.pathEnd[from]; arc++) {
      paths.add(first, paths.slots[arc], paths.delaysPs[arc] + delayPs);
    }
  }
}
