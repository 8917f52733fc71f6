import type { GateOptions, NetlistBuilder } from '../../../netlist/builder.ts';
import type { Cell } from '../../../netlist/cell.ts';
import type { Net, ScopeId } from '../../../netlist/netlist.ts';
import { formatPlace } from '../../../support/diagnostic.ts';
import { doubled } from '../../../support/lists.ts';
import { fail, LazyPlace, type Position } from '../sources.ts';
import { type Annotate, type Annotation, Annotator, type Retiming } from './annotation.ts';
import {
  type Body,
  type Child,
  type Data,
  type Delay,
  type Gate,
  NO_BIT,
  type Path,
  type PathGroup,
  type Site,
} from './body.ts';
import { FIRST_BASE, globalBit, Nets } from './nets.ts';
import { isBuiltInRam, placeRam } from './rams.ts';
import { SharedNet } from './resolution.ts';
import { wordShape } from './typed.ts';

/** An output whose delay depends on which input changed, so that no gate can hold it. Delays are in ticks. */
export interface TimedOutput {
  early: Net;
  late: Net;
  paths: (Path & { net: Net })[];
}

/** The same for a gate whose arcs differ. */
export interface TimedGate extends Pick<Retiming, 'arcs'> {
  early: Net;
  late: Net;
  inputs: readonly Net[];
}

/** The gates that take the delay of their output's paths. */
type PathGates = Map<Gate, Delay & Pick<PathGroup, 'late'>>;

/** Stamps bodies out into one netlist: first it joins bits into nets, then it places the gates. */
export class Flattener {
  readonly nets: Nets;
  /** By the base of their instance. */
  readonly timedOutputs = new Map<number, TimedOutput[]>();
  readonly timedGates: TimedGate[] = [];

  private readonly shared = new Map<number, SharedNet>();
  private readonly sharedBits: { bit: number; idleLevel?: number }[] = [];
  private readonly annotations = new Map<number, Annotation>();
  private readonly annotator: Annotator | undefined;
  /** The far ends of the delayed wires to the top's outputs, by bit. */
  private readonly lateOutputs = new Map<number, Net>();
  /** For each net, where its driver was written, plus one. */
  private drivers = new Float64Array(1024);
  /** What `placePaths` gave for bodies whose paths all went into gates, which is the same for each plain instance. */
  private readonly pathGates = new Map<Body, PathGates>();

  constructor(
    private readonly top: Body,
    private readonly builder: NetlistBuilder,
    /** Ticks in one step of the design's precision. */
    private readonly scale: number,
    annotate?: Annotate,
  ) {
    this.nets = new Nets(builder, top.totalBits);
    this.annotator = annotate && new Annotator(annotate, builder.tickFs, scale);
  }

  flatten(): void {
    const { top, nets } = this;
    this.join(top, FIRST_BASE, [top.module.name]);
    for (const { bit, idleLevel } of this.sharedBits) {
      const root = nets.find(bit);
      if (root < FIRST_BASE) continue;
      const shared = this.shared.get(root) ?? new SharedNet();
      shared.idleLevel = idleLevel ?? shared.idleLevel;
      this.shared.set(root, shared);
    }
    for (const { data } of top.ports) if (data.direction === 'input') this.claimData(FIRST_BASE, data);
    for (const [i, delay] of (top.bitCount > 0 && this.annotations.get(FIRST_BASE)?.portDelays) || []) {
      const bit = top.portBits[i];
      this.lateOutputs.set(bit, this.delayed(nets.net(FIRST_BASE, bit), delay, top.module.at));
    }
    this.place(top, FIRST_BASE, 0, undefined);
    this.builder.scope = 0;
    for (const [bit, shared] of this.shared) shared.build(this.builder, nets.net(0, bit));
  }

  isDriven(net: Net): boolean {
    return this.drivers[net] > 0;
  }

  /** The nets of a signal of the top as they are seen from outside. */
  outerNets({ firstBit, shape }: Data): readonly Net[] {
    const nets = this.nets.run(FIRST_BASE, firstBit, shape.width);
    return this.lateOutputs.size > 0 ? nets.map((net, i) => this.lateOutputs.get(firstBit + i) ?? net) : nets;
  }

  private join(body: Body, base: number, path: readonly string[]): void {
    const { joins } = body;
    const annotation = this.annotator?.visit(body, path);
    // A module with no bits of its own shares its base with its first child.
    if (annotation && body.bitCount > 0) this.annotations.set(base, annotation);
    for (let i = 0; i < joins.length; i += 2)
      this.link(globalBit(base, joins[i]), globalBit(base, joins[i + 1]), body.module.at);
    for (const { output } of body.switches) this.sharedBits.push({ bit: base + output });
    for (const { bit, level } of body.pulls) this.sharedBits.push({ bit: base + bit, idleLevel: level });
    for (const child of body.children) {
      const { body: inner, firstConnection } = child;
      const innerBase = base + body.bitCount + child.offset;
      if (inner.totalBits === 0) continue;
      this.join(inner, innerBase, this.annotator ? [...path, ...child.block.path, child.name] : path);
      const delayed = this.annotator && inner.bitCount > 0 ? this.annotations.get(innerBase)?.portDelays : undefined;
      for (let i = 0; i < inner.portBits.length; i++) {
        const outer = body.connections[firstConnection + i];
        if (outer !== NO_BIT && !delayed?.has(i))
          this.link(globalBit(base, outer), innerBase + inner.portBits[i], child.at);
      }
    }
  }

  private link(a: number, b: number, at: Position): void {
    if (!this.nets.join(a, b)) fail(at, 'cannot tie one net to both 0 and 1');
  }

  private place(body: Body, base: number, scope: ScopeId, site: Child | undefined): void {
    const { builder, nets } = this;
    const scopes = this.nameSignals(body, base, scope);
    const annotation = this.annotator && this.annotations.get(base);
    const known = annotation?.pathDelays ? undefined : this.pathGates.get(body);
    const retimed = body.pathGroups.length > 0 ? (known ?? this.placePaths(body, base, scope)) : undefined;
    // A library cell is best found by the line that uses it.
    const useAt = site && body.children.length === 0 && body.gates.length === 1 ? site.at : undefined;
    for (const gate of body.gates) {
      builder.scope = scopes[gate.block.index];
      const timing = retimed?.get(gate);
      const options = this.optionsOf(gate, timing ?? this.scaled(gate), useAt ?? gate.at);
      options.initial = gate.initial;
      const inputs = nets.of(base, gate.inputs);
      if (annotation && this.placeAnnotated(body, gate, inputs, base, annotation, options)) continue;
      this.addGate(gate.cell, inputs, base + (timing?.late ?? gate.output), options, useAt ?? gate.at);
    }
    if (body.needsInterpreter) this.claimInterpreted(body, base);
    this.placeSwitchesAndMutexes(body, base, scopes);
    if (site && isBuiltInRam(body.module)) this.placeBuiltInRam(body, base, site);
    for (const child of body.children) {
      const innerBase = base + body.bitCount + child.offset;
      const inner = builder.newScope(child.name, scopes[child.block.index]);
      builder.scope = inner;
      if (this.annotator && child.body.bitCount > 0) this.placeInterconnect(child, base, innerBase);
      this.place(child.body, innerBase, inner, child);
    }
  }

  private placeBuiltInRam(body: Body, base: number, site: Child): void {
    placeRam(this.builder, body, site, (pin) => {
      if (pin.direction === 'output') this.claimData(base, { ...pin, at: site.at });
      return this.nets.run(base, pin.firstBit, pin.shape.width);
    });
  }

  private nameSignals(body: Body, base: number, scope: ScopeId): ScopeId[] {
    const { builder, nets } = this;
    const scopes = [scope];
    for (const block of body.blocks) {
      if (block.parent && block.index > 0) scopes.push(builder.newScope(block.name, scopes[block.parent.index]));
      builder.scope = scopes[block.index];
      for (const data of block.entries.values) {
        if (data.kind !== 'data' || data.firstBit === NO_BIT) continue;
        const { name, shape, firstBit } = data;
        const isLate = body === this.top && this.lateOutputs.size > 0;
        if (shape.width === 1 && !shape.range && !isLate) builder.nameNet(name, nets.net(base, firstBit));
        else this.nameWords(name, shape, isLate ? this.outerNets(data) : nets.run(base, firstBit, shape.width));
        if (!data.netType && !body.tabulated.has(data)) this.claimData(base, data);
      }
    }
    return scopes;
  }

  private nameWords(name: string, { unpacked, range, element, width }: Data['shape'], nets: readonly Net[]): void {
    if (unpacked && range && element) {
      const step = range[0] >= range[1] ? 1 : -1;
      for (let bit = 0, index = range[1]; bit < width; bit += element.width, index += step) {
        this.nameWords(`${name}[${index}]`, element, nets.slice(bit, bit + element.width));
      }
    } else {
      const isUsual = !range || element?.width !== 1 || (range[1] === 0 && range[0] > 0);
      this.builder.signal(name, nets, isUsual ? undefined : range);
    }
  }

  private scaled(delay: Delay): Delay {
    return this.scale === 1 || delay.rise < 0
      ? delay
      : { rise: delay.rise * this.scale, fall: delay.fall * this.scale };
  }

  private optionsOf({ name }: Partial<Site>, { rise, fall }: Delay, at: Position): GateOptions {
    const place = new LazyPlace(this.top.elaboration.sources, at);
    return { output: undefined, instance: name, place, riseTicks: rise, fallTicks: fall, initial: 0 };
  }

  private addGate(cell: Cell | string, inputs: Net[], bit: number, options: GateOptions, at: Position): void {
    const shared = this.shared.size > 0 ? this.shared.get(this.nets.find(bit)) : undefined;
    options.output = shared ? undefined : this.claim(bit, at);
    const net = this.builder.gate(cell, inputs, options);
    shared?.addDriver(net);
  }

  /** Records the one driver of a net. */
  private claim(bit: number, at: Position): Net {
    const root = this.nets.find(bit);
    if (root < FIRST_BASE) fail(at, 'cannot drive this net because it is also tied to a constant');
    if (this.shared.has(root)) fail(at, 'cannot drive this net from a process because switches or pulls drive it too');
    const net = this.nets.net(0, root);
    while (net >= this.drivers.length) this.drivers = doubled(this.drivers);
    if (this.drivers[net] > 0) {
      const other = formatPlace(this.top.elaboration.sources.place(this.drivers[net] - 1));
      fail(at, `cannot drive a net that ${other} drives too`, 'remove one driver, or declare the net wor or wand');
    }
    this.drivers[net] = at + 1;
    return net;
  }

  private claimData(base: number, { drivenBit, shape, at }: Data): void {
    for (let i = 0; i < shape.width; i++) this.claim(base + drivenBit + i, at);
  }

  private claimInterpreted({ assignments }: Body, base: number): void {
    for (const { outputs, at } of assignments) for (const bit of outputs) this.claim(base + bit, at);
  }

  private placeSwitchesAndMutexes(body: Body, base: number, scopes: ScopeId[]): void {
    const { builder, nets } = this;
    for (const [data, words] of body.memoryBits) {
      const { width } = wordShape(data.shape);
      for (const first of words.values()) for (let i = 0; i < width; i++) this.claim(base + first + i, data.at);
    }
    for (const each of body.switches) {
      const shared = this.shared.get(nets.find(base + each.output));
      if (!shared) fail(each.at, 'cannot drive this net because it is also tied to a constant');
      const data = nets.find(globalBit(base, each.data));
      const inputs = [nets.net(base, each.data), nets.net(base, each.enable)];
      shared.addSwitch(
        each,
        inputs,
        this.optionsOf(each, this.scaled(each), each.at),
        data < FIRST_BASE ? data : undefined,
      );
    }
    for (const { at, block, name = 'mutex', requests, grants } of body.mutexes) {
      builder.macro({
        kind: 'mutex',
        scope: scopes[block.index],
        name,
        requests: [nets.net(base, requests[0]), nets.net(base, requests[1])],
        grants: [this.claim(base + grants[0], at), this.claim(base + grants[1], at)],
      });
    }
  }

  private placeInterconnect({ body, block, firstConnection, at }: Child, base: number, innerBase: number): void {
    for (const [i, delay] of this.annotations.get(innerBase)?.portDelays ?? []) {
      const outer = block.body.connections[firstConnection + i];
      if (outer === NO_BIT) continue;
      const ends = [globalBit(base, outer), innerBase + body.portBits[i]];
      const [from, to] = delay.isInput ? ends : ends.reverse();
      this.addGate('BUF', [this.nets.net(0, from)], to, this.optionsOf({}, delay, at), at);
    }
  }

  private delayed(net: Net, delay: Delay, at: Position): Net {
    return this.builder.gate('BUF', [net], this.optionsOf({}, delay, at));
  }

  /** Delays the wires in `inputs` and changes `options`. Returns true if it had to place the gate itself. */
  private placeAnnotated(
    body: Body,
    gate: Gate,
    inputs: Net[],
    base: number,
    annotation: Annotation,
    options: GateOptions,
  ): boolean {
    const { nets } = this;
    const { pinDelays, retimed } = annotation;
    for (const [pin, delay] of pinDelays?.get(gate) ?? []) inputs[pin] = this.delayed(inputs[pin], delay, gate.at);
    const retiming = retimed?.get(gate);
    if (!retiming) return false;
    const { arcs } = retiming;
    const longest = (edge: keyof Delay) => arcs.reduce((most, arc) => Math.max(most, arc[edge]), -1);
    const [rise, fall] = [longest('rise'), longest('fall')];
    // A module's arcs cover the delays of its other gates, as its paths would.
    const isTimed = (other: Gate) => other !== gate && (other.rise !== 0 || other.fall !== 0 || retimed?.has(other));
    const covers = retiming.inputs && (body.gates.some(isTimed) || body.children.some((child) => child.body.hasDelays));
    const isUniform = !covers && arcs.every((arc) => arc.rise === rise && arc.fall === fall);
    const needsGate = body.elaboration.options.gatesOnly || this.shared.has(nets.find(base + gate.output));
    if (isUniform || needsGate || Math.min(rise, fall) < 0) {
      Object.assign(options, { riseTicks: rise, fallTicks: fall });
      return false;
    }
    this.timedGates.push({
      early: this.builder.gate(gate.cell, inputs, { ...options, riseTicks: 0, fallTicks: 0 }),
      late: this.claim(base + gate.output, gate.at),
      inputs: retiming.inputs?.map((bit) => nets.net(base, bit)) ?? inputs,
      arcs,
    });
    return true;
  }

  private placePaths(body: Body, base: number, scope: ScopeId): PathGates {
    const { nets } = this;
    const retimed: PathGates = new Map();
    const annotated = this.annotations.get(base)?.pathDelays;
    this.builder.scope = scope;
    for (const { early, late, paths, gate } of body.pathGroups) {
      const delays = paths.map((path) => annotated?.get(path) ?? this.scaled(path));
      const longest = (edge: keyof Delay) => delays.reduce((most, delay) => Math.max(most, delay[edge]), 0);
      const [rise, fall, { at }] = [longest('rise'), longest('fall'), paths[0].syntax];
      // A path's delay covers the delays of the gates along it, and so cannot simply follow them.
      const isUniform = !body.hasDelays && delays.every((delay) => delay.rise === rise && delay.fall === fall);
      if (isUniform || body.elaboration.options.gatesOnly) {
        if (gate) retimed.set(gate, { rise, fall, late });
        else this.addGate('BUF', [nets.net(base, early)], base + late, this.optionsOf({}, { rise, fall }, at), at);
        continue;
      }
      const timed = paths.map((path, i) => ({ ...path, ...delays[i], net: nets.net(base, path.input) }));
      const outputs = this.timedOutputs.get(base) ?? [];
      outputs.push({ early: nets.net(base, early), late: this.claim(base + late, at), paths: timed });
      this.timedOutputs.set(base, outputs);
    }
    if (!annotated && retimed.size === body.pathGroups.length) this.pathGates.set(body, retimed);
    return retimed;
  }
}
