import type { NetlistBuilder } from '../../../../netlist/builder.ts';
import type { Net, ScopeId } from '../../../../netlist/netlist.ts';
import { type Data, NO_BIT, wordShape } from '../../../processes/expressions/data.ts';
import type { Position } from '../../../sources.ts';
import { isBuiltInRam, placeRam } from '../cells/rams.ts';
import { wireCell } from '../logic/wire-cell.ts';
import { type Body, bitRun, type Child, Instance, NO_DELAY } from '../model/body.ts';
import { memberNames } from '../model/member-names.ts';
import { FIRST_BASE, globalBit, Nets } from '../model/nets.ts';
import { portSignals } from '../modules/ports.ts';
import { type Annotate, type Annotation, Annotator } from './annotation.ts';
import { Drivers } from './drivers.ts';
import { reachOut } from './remotes.ts';
import { Retimer } from './retiming.ts';
import { Sharing } from './sharing.ts';
import { SwitchDriver } from './switches.ts';
import { WorkcraftNotes } from './workcraft.ts';

/** Stamps bodies out into one netlist: first it joins bits into nets, then it places the gates. */
export class Flattener {
  readonly nets: Nets;
  readonly drivers: Drivers;
  readonly workcraft = new WorkcraftNotes();

  private gateCount = 0;
  private hasWireDelays = false;
  private readonly retimer: Retimer;
  private readonly sharing: Sharing;
  /** The nets on which the top's inputs are driven from outside, by bit. */
  private readonly outerInputs = new Map<number, Net>();
  private readonly annotations = new Map<number, Annotation>();
  private readonly annotator: Annotator | undefined;
  /** The far ends of the delayed wires to the top's outputs, by bit. */
  private readonly lateOutputs = new Map<number, Net>();

  constructor(
    private readonly top: Body,
    private readonly builder: NetlistBuilder,
    /** Ticks in one step of the design's precision. */
    scale: number,
    annotate?: Annotate,
  ) {
    this.nets = new Nets(builder, top.totalBits);
    this.drivers = new Drivers(builder, this.nets, top.elaboration.sources, wireCell(top.elaboration.fourStates));
    this.sharing = new Sharing(this.nets, top.totalBits);
    this.retimer = new Retimer(this.drivers, scale, top.elaboration.options.keepsArcs);
    this.annotator = annotate && new Annotator(annotate, builder.tickFs, scale);
  }

  flatten(): void {
    const { top, nets, drivers, sharing } = this;
    const { fourStates, text } = top.elaboration;
    this.join(top, FIRST_BASE, [top.module.name]);
    this.builder.reserve(this.gateCount, 2 * this.gateCount);
    const inputs = portSignals(top).filter(({ direction }) => direction === 'input');
    const inputBits = inputs.flatMap(({ drivenBit, shape, at }) =>
      bitRun(drivenBit, shape.width).map((bit) => ({ bit, at })),
    );
    for (const { bit } of inputBits) sharing.drive(FIRST_BASE + bit);
    const usesNetwork = (top.reachesOut && reachOut(new Instance(top, FIRST_BASE), sharing)) || fourStates;
    const { shared, copies } = sharing.finish(usesNetwork, text.showsStrengths);
    drivers.share(shared, usesNetwork);
    for (const { bit, at } of inputBits) this.outerInputs.set(bit, drivers.claim(FIRST_BASE + bit, at));
    for (const net of this.outerInputs.values()) drivers.knownAtStart.push(net);
    for (const [i, delay] of (top.bitCount > 0 && this.annotations.get(FIRST_BASE)?.portDelays) || []) {
      const bit = top.portBits[i];
      this.lateOutputs.set(bit, this.retimer.delayed(nets.net(FIRST_BASE, bit), delay, top.module.at));
    }
    this.place(top, FIRST_BASE, 0, undefined);
    this.builder.scope = 0;
    for (const { target, source, at } of copies) {
      const [to, from] = [nets.net(0, target), nets.net(0, source)];
      if (drivers.isShared(to)) drivers.resolver.addDriver(to, from);
      else drivers.addGate(drivers.wire, [from], target, { ...drivers.optionsOf({}, NO_DELAY, at), steady: true }, at);
    }
    drivers.resolver.build();
    if (this.retimer.paths.length > 0) this.builder.paths = this.retimer.paths;
  }

  /** The nets of a signal of the top as they are seen from outside. */
  outerNets({ firstBit, drivenBit, direction, shape }: Data): readonly Net[] {
    if (direction === 'input') return bitRun(drivenBit, shape.width).map((bit) => this.outerInputs.get(bit) as Net);
    const nets = this.nets.run(FIRST_BASE, firstBit, shape.width);
    return this.lateOutputs.size > 0 ? nets.map((net, i) => this.lateOutputs.get(firstBit + i) ?? net) : nets;
  }

  private join(body: Body, base: number, path: readonly string[]): void {
    const { sharing } = this;
    const annotation = this.annotator?.visit(body, path);
    // A module with no bits of its own shares its base with its first child.
    if (annotation && body.bitCount > 0) this.annotations.set(base, annotation);
    this.hasWireDelays ||= annotation?.portDelays !== undefined;
    sharing.add(body, base);
    this.gateCount += body.gates.length;
    for (const child of body.children) {
      const { body: inner, firstConnection } = child;
      const innerBase = base + body.bitCount + child.offset;
      if (inner.totalBits === 0) continue;
      this.join(inner, innerBase, this.annotator ? path.concat(child.block.path, child.name) : path);
      const delayed =
        this.hasWireDelays && inner.bitCount > 0 ? this.annotations.get(innerBase)?.portDelays : undefined;
      for (let i = 0; i < inner.portBits.length; i++) {
        const outer = body.connections[firstConnection + i];
        if (outer === NO_BIT) continue;
        const delay = delayed?.get(i);
        if (delay) sharing.drive(delay.isInput ? innerBase + inner.portBits[i] : globalBit(base, outer));
        else sharing.connect(globalBit(base, outer), innerBase + inner.portBits[i], child.at);
      }
    }
  }

  private place(body: Body, base: number, scope: ScopeId, site: Child | undefined): void {
    const { builder, nets, drivers, retimer } = this;
    const scopes = this.nameSignals(body, base, scope);
    body.guest?.place({
      base,
      builder,
      scopes,
      netOf: (bit) => nets.net(base, bit),
      claim: (bit, at) => drivers.claim(base + bit, at),
    });
    const annotation = this.annotator && this.annotations.get(base);
    builder.scope = scope;
    const retimed = body.pathGroups.length > 0 ? retimer.placePaths(body, base, annotation?.pathDelays) : undefined;
    // A library cell is best found by the line that uses it.
    const useAt = site && body.children.length === 0 && body.gates.length === 1 ? site.at : undefined;
    for (const gate of body.gates) {
      builder.scope = scopes[gate.block.index];
      const timing = retimed?.get(gate);
      const options = drivers.optionsOf(gate, timing ?? retimer.scaled(gate), useAt ?? gate.at);
      options.initial = gate.initial;
      const inputs = nets.of(base, gate.inputs);
      const final = (annotation && retimer.annotate(gate, inputs, base, annotation, options)) ?? timing;
      const net = drivers.addGate(gate.cell, inputs, base + (timing?.late ?? gate.output), options, useAt ?? gate.at);
      if (final) retimer.record(net, final);
      if (gate.starts) drivers[gate.starts === 'at-once' ? 'knownAtStart' : 'knownAfterDelay'].push(net);
    }
    if (body.needsInterpreter) this.claimInterpreted(body, base);
    if (body.module.workcraft) this.workcraft.add(body, base, nets);
    if (!body.hasOnlyGates) {
      this.placeShared(body, base);
      this.placeMemoriesAndMutexes(body, base, scopes);
    }
    if (site && isBuiltInRam(body.module)) this.placeBuiltInRam(body, base, site);
    for (const child of body.children) {
      const innerBase = base + body.bitCount + child.offset;
      const inner = builder.newScope(child.name, scopes[child.block.index]);
      builder.scope = inner;
      if (this.hasWireDelays && child.body.bitCount > 0) this.placeInterconnect(child, base, innerBase);
      this.place(child.body, innerBase, inner, child);
    }
  }

  private placeBuiltInRam(body: Body, base: number, site: Child): void {
    placeRam(this.builder, body, site, (pin) => {
      const bits = bitRun(pin.firstBit, pin.shape.width);
      return pin.direction === 'output'
        ? bits.map((bit) => this.claimForModel(base + bit, site.at))
        : this.nets.of(base, bits);
    });
  }

  /** The models of RAMs and mutexes know two states, and start with their outputs low. */
  private claimForModel(bit: number, at: Position): Net {
    const net = this.drivers.claim(bit, at);
    this.drivers.knownAtStart.push(net);
    return net;
  }

  private placeShared({ traits, switches, links }: Body, base: number): void {
    const { nets, drivers } = this;
    const { resolver } = drivers;
    for (const trait of traits) {
      if (trait.kind === 'driver')
        resolver.addDriver(nets.net(base, trait.bit), nets.net(base, trait.source), trait.strengths);
      else resolver.addTrait(nets.net(base, trait.bit), trait);
    }
    for (const each of switches) {
      const annotated = this.annotations.get(base)?.pathDelays;
      resolver.addSwitch(nets.net(base, each.output), new SwitchDriver(each, base, drivers, this.retimer, annotated));
    }
    for (const link of links) {
      resolver.addLink(
        nets.of(base, link.ends),
        link.enable === undefined ? undefined : nets.net(base, link.enable),
        link,
      );
    }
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
        else
          this.nameWords(
            name,
            shape,
            isLate && data.direction !== 'input' ? this.outerNets(data) : nets.run(base, firstBit, shape.width),
          );
        if (!data.netType && !body.tabulated.has(data)) this.claimData(base, data);
      }
    }
    return scopes;
  }

  private nameWords(name: string, shape: Data['shape'], nets: readonly Net[]): void {
    const { unpacked, range, element, width } = shape;
    if (unpacked && range && element) {
      const step = range[0] >= range[1] ? 1 : -1;
      for (let bit = 0, index = range[1]; bit < width; bit += element.width, index += step) {
        this.nameWords(`${name}[${index}]`, element, nets.slice(bit, bit + element.width));
      }
    } else {
      const isUsual = !range || element?.width !== 1 || (range[1] === 0 && range[0] > 0);
      this.builder.signal(name, nets, isUsual ? undefined : range, memberNames(shape), shape.integer);
    }
  }

  private claimData(base: number, { drivenBit, shape, at }: Data): void {
    for (let i = 0; i < shape.width; i++) this.drivers.claim(base + drivenBit + i, at);
  }

  private claimInterpreted({ assignments }: Body, base: number): void {
    for (const { outputs, at } of assignments) for (const bit of outputs) this.drivers.claim(base + bit, at);
  }

  private placeMemoriesAndMutexes(body: Body, base: number, scopes: ScopeId[]): void {
    const { builder, nets } = this;
    for (const [data, words] of body.memoryBits) {
      const { width } = wordShape(data.shape);
      for (const first of words.values()) for (let i = 0; i < width; i++) this.drivers.claim(base + first + i, data.at);
    }
    for (const { at, block, name = 'mutex', requests, grants } of body.mutexes) {
      builder.macro({
        kind: 'mutex',
        scope: scopes[block.index],
        name,
        requests: [nets.net(base, requests[0]), nets.net(base, requests[1])],
        grants: [this.claimForModel(base + grants[0], at), this.claimForModel(base + grants[1], at)],
      });
    }
  }

  private placeInterconnect({ body, block, firstConnection, at }: Child, base: number, innerBase: number): void {
    for (const [i, delay] of this.annotations.get(innerBase)?.portDelays ?? []) {
      const outer = block.body.connections[firstConnection + i];
      if (outer === NO_BIT) continue;
      const ends = [globalBit(base, outer), innerBase + body.portBits[i]];
      const [from, to] = delay.isInput ? ends : ends.reverse();
      this.drivers.addGate(this.drivers.wire, [this.nets.net(0, from)], to, this.drivers.optionsOf({}, delay, at), at);
    }
  }
}
