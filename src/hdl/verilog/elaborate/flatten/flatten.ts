import type { NetlistBuilder } from '../../../../netlist/builder.ts';
import type { Net, ScopeId } from '../../../../netlist/netlist.ts';
import { type Data, NO_BIT, wordShape } from '../../../processes/expressions/data.ts';
import { fail, type Position } from '../../../sources.ts';
import { isBuiltInRam, placeRam } from '../cells/rams.ts';
import type { Body, Child } from '../model/body.ts';
import { FIRST_BASE, globalBit, Nets } from '../model/nets.ts';
import { type Annotate, type Annotation, Annotator } from './annotation.ts';
import { Drivers } from './drivers.ts';
import { Retimer } from './retiming.ts';
import { SwitchDriver } from './switches.ts';

/** Stamps bodies out into one netlist: first it joins bits into nets, then it places the gates. */
export class Flattener {
  readonly nets: Nets;
  readonly drivers: Drivers;

  private readonly retimer: Retimer;
  private readonly sharedBits: { bit: number; pullLevel?: number }[] = [];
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
    this.drivers = new Drivers(builder, this.nets, top.elaboration.sources);
    this.retimer = new Retimer(this.drivers, scale, top.elaboration.options.keepsArcs);
    this.annotator = annotate && new Annotator(annotate, builder.tickFs, scale);
  }

  flatten(): void {
    const { top, nets } = this;
    this.join(top, FIRST_BASE, [top.module.name]);
    for (const { bit, pullLevel } of this.sharedBits) this.drivers.share(bit, pullLevel);
    for (const { data } of top.ports) if (data.direction === 'input') this.claimData(FIRST_BASE, data);
    for (const [i, delay] of (top.bitCount > 0 && this.annotations.get(FIRST_BASE)?.portDelays) || []) {
      const bit = top.portBits[i];
      this.lateOutputs.set(bit, this.retimer.delayed(nets.net(FIRST_BASE, bit), delay, top.module.at));
    }
    this.place(top, FIRST_BASE, 0, undefined);
    this.builder.scope = 0;
    this.drivers.buildShared();
    if (this.retimer.paths.length > 0) this.builder.paths = this.retimer.paths;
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
    for (const { bit, level } of body.pulls) this.sharedBits.push({ bit: base + bit, pullLevel: level });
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
    const { builder, nets, drivers, retimer } = this;
    const scopes = this.nameSignals(body, base, scope);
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

  private claimData(base: number, { drivenBit, shape, at }: Data): void {
    for (let i = 0; i < shape.width; i++) this.drivers.claim(base + drivenBit + i, at);
  }

  private claimInterpreted({ assignments }: Body, base: number): void {
    for (const { outputs, at } of assignments) for (const bit of outputs) this.drivers.claim(base + bit, at);
  }

  private placeSwitchesAndMutexes(body: Body, base: number, scopes: ScopeId[]): void {
    const { builder, nets } = this;
    for (const [data, words] of body.memoryBits) {
      const { width } = wordShape(data.shape);
      for (const first of words.values()) for (let i = 0; i < width; i++) this.drivers.claim(base + first + i, data.at);
    }
    for (const each of body.switches) {
      const shared = this.drivers.sharedAt(base + each.output);
      if (!shared) fail(each.at, 'cannot drive this net because it is also tied to a constant');
      const annotated = this.annotations.get(base)?.pathDelays;
      shared.drivers.push(new SwitchDriver(each, base, this.drivers, this.retimer, annotated));
    }
    for (const { at, block, name = 'mutex', requests, grants } of body.mutexes) {
      builder.macro({
        kind: 'mutex',
        scope: scopes[block.index],
        name,
        requests: [nets.net(base, requests[0]), nets.net(base, requests[1])],
        grants: [this.drivers.claim(base + grants[0], at), this.drivers.claim(base + grants[1], at)],
      });
    }
  }

  private placeInterconnect({ body, block, firstConnection, at }: Child, base: number, innerBase: number): void {
    for (const [i, delay] of this.annotations.get(innerBase)?.portDelays ?? []) {
      const outer = block.body.connections[firstConnection + i];
      if (outer === NO_BIT) continue;
      const ends = [globalBit(base, outer), innerBase + body.portBits[i]];
      const [from, to] = delay.isInput ? ends : ends.reverse();
      this.drivers.addGate('BUF', [this.nets.net(0, from)], to, this.drivers.optionsOf({}, delay, at), at);
    }
  }
}
