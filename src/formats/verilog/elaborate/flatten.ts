import type { GateOptions, NetlistBuilder } from '../../../netlist/builder.ts';
import type { Cell } from '../../../netlist/cell.ts';
import type { Net, ScopeId } from '../../../netlist/netlist.ts';
import { formatPlace } from '../../../support/diagnostic.ts';
import { toPs, toTicks } from '../../../support/time.ts';
import { fail, LazyPlace, type Position } from '../sources.ts';
import type { Annotate, Annotation } from './annotation.ts';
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
import { bitName } from './paths.ts';
import { isBuiltInRam, placeRam } from './rams.ts';
import { SharedNet } from './resolution.ts';
import { wordShape } from './typed.ts';

/** An output whose delay depends on which input changed, so that no gate can hold it. Delays are in ticks. */
export interface TimedOutput {
  early: Net;
  late: Net;
  paths: (Path & { net: Net })[];
}

/** Stamps bodies out into one netlist: first it joins bits into nets, then it places the gates. */
export class Flattener {
  readonly nets: Nets;
  /** By the base of their instance. */
  readonly timedOutputs = new Map<number, TimedOutput[]>();

  private readonly shared = new Map<number, SharedNet>();
  private readonly sharedBits: { bit: number; idleLevel?: number }[] = [];
  private readonly annotations = new Map<number, Annotation>();
  /** For each net, where its driver was written, plus one. */
  private drivers = new Float64Array(1024);
  private readonly inputs: Net[] = [];

  constructor(
    private readonly top: Body,
    private readonly builder: NetlistBuilder,
    /** Ticks in one step of the design's precision. */
    private readonly scale: number,
    private readonly annotate?: Annotate,
  ) {
    this.nets = new Nets(builder, top.totalBits);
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
    this.place(top, FIRST_BASE, 0, undefined);
    this.builder.scope = 0;
    for (const [bit, shared] of this.shared) shared.build(this.builder, nets.net(0, bit));
  }

  isDriven(net: Net): boolean {
    return this.drivers[net] > 0;
  }

  private join(body: Body, base: number, path: readonly string[]): void {
    const { joins } = body;
    const link = (a: number, b: number, at: Position) =>
      this.nets.join(a, b) || fail(at, 'cannot tie one net to both 0 and 1');
    if (this.annotate) this.annotations.set(base, this.annotateInstance(body, path, this.annotate));
    for (let i = 0; i < joins.length; i += 2)
      link(globalBit(base, joins[i]), globalBit(base, joins[i + 1]), body.module.at);
    for (const { output } of body.switches) this.sharedBits.push({ bit: base + output });
    for (const { bit, level } of body.pulls) this.sharedBits.push({ bit: base + bit, idleLevel: level });
    for (const child of body.children) {
      const { body: inner, connections } = child;
      const innerBase = base + body.bitCount + child.offset;
      if (inner.totalBits === 0) continue;
      this.join(inner, innerBase, this.annotate ? [...path, ...child.block.path, child.name] : path);
      const delayed = this.annotate && this.annotations.get(innerBase)?.inputDelays;
      for (let i = 0; i < connections.length; i++) {
        if (connections[i] === NO_BIT || delayed?.has(i)) continue;
        link(globalBit(base, connections[i]), innerBase + inner.portBits[i], child.at);
      }
    }
  }

  private annotateInstance(body: Body, path: readonly string[], annotate: Annotate): Annotation {
    const { tickFs } = this.builder;
    const delay = (risePs: number, fallPs: number) => ({
      rise: Math.max(0, toTicks(risePs, tickFs)),
      fall: Math.max(0, toTicks(fallPs, tickFs)),
    });
    const written = body.pathGroups.flatMap((group) => group.paths);
    const paths = written.map(({ from, to, syntax, rise, fall }) => {
      return { from, to, syntax, risePs: toPs(rise * this.scale, tickFs), fallPs: toPs(fall * this.scale, tickFs) };
    });
    const inputDelays = new Map<number, Delay>();
    const delayInput = (name: string, risePs: number, fallPs: number) => {
      for (const { data, start } of body.ports) {
        if (data.direction !== 'input' || !name.startsWith(data.name)) continue;
        for (let i = 0; i < data.shape.width; i++) {
          if (bitName(data, data.firstBit + i) !== name) continue;
          inputDelays.set(start + i, delay(risePs, fallPs));
          return true;
        }
      }
      return false;
    };
    annotate({ path, moduleName: body.module.name, paths, delayInput });
    return {
      pathDelays: new Map(written.map((own, i) => [own, delay(paths[i].risePs, paths[i].fallPs)])),
      inputDelays,
    };
  }

  private place(body: Body, base: number, scope: ScopeId, site: Child | undefined): void {
    const { builder, nets } = this;
    const scopes = this.nameSignals(body, base, scope);
    const retimed = body.pathGroups.length > 0 ? this.placePaths(body, base, scope) : undefined;
    // A library cell is best found by the line that uses it.
    const useAt = site && body.children.length === 0 && body.gates.length === 1 ? site.at : undefined;
    for (const gate of body.gates) {
      builder.scope = scopes[gate.block.index];
      const timing = retimed?.get(gate);
      const options = this.optionsOf(gate, timing ?? this.scaled(gate), useAt ?? gate.at);
      options.initial = gate.initial;
      this.inputs.length = 0;
      for (const bit of gate.inputs) this.inputs.push(nets.net(base, bit));
      this.addGate(gate.cell, this.inputs, base + (timing?.late ?? gate.output), options, useAt ?? gate.at);
    }
    if (body.needsInterpreter) this.claimInterpreted(body, base);
    this.placeSwitchesAndMutexes(body, base, scopes);
    if (site && isBuiltInRam(body.module)) {
      placeRam(builder, body, site, (pin) => {
        if (pin.direction === 'output') this.claimData(base, { ...pin, at: site.at });
        return [...nets.run(base, pin.firstBit, pin.shape.width)];
      });
    }
    for (const child of body.children) {
      const innerBase = base + body.bitCount + child.offset;
      const inner = builder.newScope(child.name, scopes[child.block.index]);
      builder.scope = inner;
      if (this.annotate && child.body.totalBits > 0) this.placeInterconnect(child, base, innerBase);
      this.place(child.body, innerBase, inner, child);
    }
  }

  private nameSignals(body: Body, base: number, scope: ScopeId): ScopeId[] {
    const { builder, nets } = this;
    const scopes: ScopeId[] = [];
    for (const block of body.blocks) {
      builder.scope =
        block.parent && block.index > 0 ? builder.newScope(block.name, scopes[block.parent.index]) : scope;
      scopes.push(builder.scope);
      for (const data of block.entries.values()) {
        if (data.kind !== 'data' || data.firstBit === NO_BIT) continue;
        this.nameWords(data.name, data.shape, nets.run(base, data.firstBit, data.shape.width));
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
    if (net >= this.drivers.length) {
      const grown = new Float64Array(2 * net);
      grown.set(this.drivers);
      this.drivers = grown;
    }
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

  private placeInterconnect({ body, connections, at }: Child, base: number, innerBase: number): void {
    for (const [i, delay] of this.annotations.get(innerBase)?.inputDelays ?? []) {
      if (connections[i] === NO_BIT) continue;
      const inputs = [this.nets.net(base, connections[i])];
      this.addGate('BUF', inputs, innerBase + body.portBits[i], this.optionsOf({}, delay, at), at);
    }
  }

  /** Returns the gates that take the delay of their output's paths. */
  private placePaths(body: Body, base: number, scope: ScopeId): Map<Gate, Delay & Pick<PathGroup, 'late'>> {
    const { nets } = this;
    const retimed = new Map<Gate, Delay & Pick<PathGroup, 'late'>>();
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
    return retimed;
  }
}
