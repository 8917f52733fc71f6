import { type Data, NO_BIT } from '../../../processes/expressions/data.ts';
import type { Constant } from '../../../processes/expressions/typed.ts';
import { fail, unsupported } from '../../../sources.ts';
import { readInstances } from '../../parse/unread.ts';
import type {
  Declaration,
  Expression,
  GenerateBlock,
  GenerateChoice,
  GenerateLoop,
  Item,
  Module,
  TimingCheck,
} from '../../syntax.ts';
import { Assignments } from '../logic/assignments.ts';
import { Wiring } from '../logic/wiring.ts';
import { type Block, type Body, bitRun, type Delay } from '../model/body.ts';
import type { BuiltIn } from '../model/cells.ts';
import { addTraits, isWired } from '../model/net-types.ts';
import { Binder } from '../names/bind.ts';
import { declareItems, declareStatementScopes, NO_OVERRIDES, type Overrides } from '../names/declare.ts';
import { Genvar, loopIndices } from '../names/genvar.ts';
import type { Definitions } from './children.ts';
import { Instantiator, placeBuiltIn } from './instances.ts';
import { declareView, finishView } from './interfaces.ts';
import { bindConditions, declarePaths, findPathDrivers, markPlainPaths } from './paths.ts';
import { listPorts } from './ports.ts';

const CHECKED = /^\$(setup|hold|setuphold|recovery|removal|recrem|skew|width|period)$/;

/** Fills in a body from its module's items. */
export class BodyBuilder {
  private readonly assignments: Assignments;
  /** `defparam` values by their dotted path from the module, until their instance takes them. */
  private readonly deferred = new Map<string, Constant>();
  private readonly variables: Data[] = [];
  /** Those that are being filled in. */
  private readonly interfaces: Module[] = [];

  constructor(
    private readonly body: Body,
    private readonly definitions: Definitions,
    private readonly tabulate?: (body: Body) => void,
  ) {
    this.assignments = new Assignments(body);
  }

  build(overrides: Overrides, replacement: BuiltIn | undefined): void {
    const { body } = this;
    const { items } = body.module;
    for (const [name, value] of overrides) if (name.includes('.')) this.deferred.set(name, value);
    declareItems(body.root, items, overrides);
    const views = items
      .filter((item) => item.kind === 'interface-port')
      .map((port) => ({ port, block: declareView(body, port, this.takeOverrides(body.root, port.name)) }));
    if (!replacement) this.fill(body.root, items);
    this.assignments.connect();
    for (const [path, { at }] of this.deferred) {
      fail(at, `cannot find the parameter ${path}`, 'a defparam must name an instance below its own module');
    }
    this.tabulate?.(body);
    listPorts(body, new Map(views.map(({ port, block }) => [port.name, finishView(block, port)])));
    if (replacement) this.replace(replacement);
    this.warnOfHiddenDelays();
    if (body.elaboration.options.keepsArcs) bindConditions(body);
    findPathDrivers(body);
    this.finish();
    markPlainPaths(body);
  }

  private warnOfHiddenDelays(): void {
    const { elaboration, module, ports, processes, assignments } = this.body;
    if (!elaboration.options.gatesOnly || ports.length === 0) return;
    const at = processes.find(({ syntax }) => syntax.keyword !== 'initial')?.syntax.at ?? assignments.at(0)?.at;
    if (at === undefined) return;
    const message = `this part of ${module.name} runs in the interpreter, so any delay in it stays as written`;
    elaboration.sources.warn(
      at,
      message,
      'docs/reference/verilog.md says which cells become gates; --cell puts in a built-in one',
    );
  }

  private replace(builtIn: BuiltIn): void {
    const { body } = this;
    const { at, name } = body.module;
    const bitsOf = (isInput: boolean) =>
      body.ports
        .filter(({ data }) => (data.direction === 'input') === isInput)
        .flatMap(({ data }) => bitRun(data.firstBit, data.shape.width));
    const [outputs, inputs] = [bitsOf(false), bitsOf(true)];
    if (outputs.length !== builtIn.outputs || outputs.length + inputs.length !== builtIn.pins.length) {
      fail(at, `cannot map ${name} because its ports do not match`, `the built-in cell has ${builtIn.pins.join(', ')}`);
    }
    for (const { data } of body.ports) data.netType ??= 'wire';
    placeBuiltIn(body, builtIn, outputs, inputs, { at, block: body.root });
  }

  finish(): void {
    const { body } = this;
    const { gates, children, module } = body;
    body.size = 1 + body.bitCount + gates.length + body.blocks.length;
    body.needsInterpreter =
      body.processes.length + body.initialisers.length + body.assignments.length + body.timingChecks.length > 0;
    body.needsInterpreter ||= body.guest?.hasProcesses === true;
    // A task's forces are found only when its scope is made.
    if (body.elaboration.text.reachedNames.size > 0) {
      for (const entry of body.blocks.flatMap(({ entries }) => entries.values))
        if (entry.kind === 'routine') entry.scope();
    }
    body.reachesOut = body.remotes.length + body.forces.length > 0;
    const isDelayed = ({ rise, fall, off = 0 }: Delay) => rise !== 0 || fall !== 0 || off !== 0;
    body.hasDelays =
      body.processes.length + body.initialisers.length + body.assignments.length > 0 ||
      gates.some(isDelayed) ||
      body.switches.some(isDelayed);
    const variables = [...new Set(this.variables)].filter((data) => !data.netType && !body.tabulated.has(data));
    body.variables = variables.filter(({ firstBit }) => firstBit !== NO_BIT);
    body.hasDelays ||= body.guest?.hasProcesses === true;
    body.hasVariables = body.memoryBits.size > 0 || variables.length > 0;
    for (const child of children) {
      body.reachesOut ||= child.body.reachesOut;
      body.hasVariables ||= child.body.hasVariables;
      body.hasDelays ||= child.body.hasDelays || child.body.pathGroups.length > 0;
      child.offset = body.totalBits;
      body.totalBits += child.body.totalBits;
      body.size += child.body.size;
      body.needsInterpreter ||= child.body.needsInterpreter;
      body.checkSize(body.size, child.at);
    }
    body.totalBits += body.bitCount;
    // Messages and the technology know a cell by the name under which it is used, not by what is wrapped in it.
    const isCell = gates.length === 1 && children.length === 0 && body.ports.length > 0;
    if (isCell && gates[0].rise >= 0) gates[0].cell = { ...gates[0].cell, name: module.name };
  }

  private fill(block: Block, items: readonly Item[]): void {
    const { body } = this;
    const { options, text } = body.elaboration;
    const wiring = new Wiring(block);
    const paths = [];
    for (const item of items) {
      if (item.kind === 'declaration') this.applyNetType(item, wiring);
      else if (item.kind === 'defparam') this.defer(item.target, item.value, wiring);
      else if (item.kind === 'path' && options.specify !== false) paths.push(item);
    }
    if (paths.length > 0) declarePaths(wiring, paths);
    const instantiator = new Instantiator(wiring, this.definitions, (name) => this.takeOverrides(block, name));
    for (const item of text.interfaces.size > 0 ? items : []) {
      const module = item.kind === 'instance' ? text.interfaces.get(item.type) : undefined;
      if (!module || item.kind !== 'instance') continue;
      if (this.interfaces.includes(module)) fail(item.at, `cannot build ${module.name} because it contains itself`);
      this.interfaces.push(module);
      for (const inner of instantiator.children.declareInterface(item, module)) {
        this.fill(inner, module.items);
        instantiator.children.connectInterface(item, module, inner);
      }
      this.interfaces.pop();
    }
    let generates = 0;
    for (const item of items) {
      if (item.kind === 'instance') instantiator.place(item);
      else if (item.kind === 'unread') readInstances(item, (instance) => instantiator.place(instance));
      else if (item.kind === 'declaration') this.assignDeclared(item, wiring);
      else if (item.kind === 'assign') this.assignments.add(item, item.delays, wiring);
      else if (item.kind === 'delayed-signal') this.assignments.addDelayedSignal(item, wiring);
      else if (item.kind === 'generate-loop') this.loop(item, block, `genblk${++generates}`);
      else if (item.kind === 'generate-choice') this.choose(item, block, `genblk${++generates}`);
      else if (item.kind === 'process') {
        declareStatementScopes(item.body, block);
        body.processes.push({ syntax: item, block });
      } else if (item.kind === 'timing-check') this.addTimingCheck(item, wiring);
    }
  }

  /** A check whose limits are all 0, as they are in many libraries, can never fail and costs nothing. */
  private addTimingCheck(check: TimingCheck, { binder, body }: Wiring): void {
    const { elaboration } = body;
    const { options, fourStates, hasSdf, sources } = elaboration;
    if (options.specify === false || options.timingChecks === false) return;
    const obstacle = !fourStates
      ? 'with two states'
      : hasSdf
        ? 'beside SDF, whose limits are not read'
        : CHECKED.test(check.name)
          ? undefined
          : 'in this form';
    if (obstacle === undefined) {
      if (check.limits.some((limit) => limit && binder.number(limit) > 0)) body.timingChecks.push(check);
    } else if (!elaboration.sawTimingCheck) {
      elaboration.sawTimingCheck = true;
      sources.warn(check.at, `timing checks such as this ${check.name} are read but not checked ${obstacle}`);
    }
  }

  private applyNetType(
    { at, name, head: { netType, delays, type, strengths }, value }: Declaration,
    wiring: Wiring,
  ): void {
    if (type.base !== undefined) this.variables.push(wiring.block.entries.get(name) as Data);
    if ((netType === undefined || netType === 'wire') && !delays) return;
    const { body, block } = wiring;
    const data = block.entries.get(name) as Data;
    if (delays && !data.netType) fail(at, `cannot give the variable ${name} a delay`);
    if (netType === 'trireg' && delays?.length === 3)
      unsupported(at, 'a charge that decays', 'leave the third delay out');
    if (delays && !value) {
      const delay = wiring.delay(delays, at);
      data.drivenBit = body.allocate(data.shape.width, at);
      for (let i = 0; i < data.shape.width; i++)
        wiring.buffer(data.firstBit + i, data.drivenBit + i, delay, { at, block });
    }
    for (const bit of bitRun(data.drivenBit, data.shape.width)) {
      addTraits(body, bit, netType, at, value ? undefined : strengths?.[0]);
      if (isWired(netType)) this.assignments.wiredBits.push(bit);
    }
  }

  private assignDeclared({ at, name, head, value }: Declaration, wiring: Wiring): void {
    if (!value) return;
    const { block } = wiring;
    const data = block.entries.get(name) as Data;
    if (data.direction === 'input') unsupported(at, 'a default value of a port');
    if (data.netType)
      this.assignments.add(
        { target: { kind: 'name', at, name }, value, strengths: head.strengths },
        head.delays,
        wiring,
      );
    else this.body.initialisers.push({ data, value, block });
  }

  private defer(target: Expression, value: Expression, { binder, block }: Wiring): void {
    const pathOf = (part: Expression): string => {
      if (part.kind === 'member') return `${pathOf(part.of)}.${part.name}`;
      if (part.kind === 'select') return `${pathOf(part.of)}[${binder.integer(part.left)}]`;
      return part.kind === 'name' ? part.name : fail(part.at, 'cannot read this as the name of a parameter');
    };
    const own = `${this.body.module.name}.`;
    const written = pathOf(target);
    // The path starts in this block, or with the name of a block around it.
    let home = block;
    const [first] = written.split(/[.[]/);
    for (let outer: Block | undefined = block; outer?.parent && home === block; outer = outer.parent) {
      if (outer.name.split('[')[0] === first && outer !== this.body.root) home = outer.parent;
    }
    const path = written.startsWith(own) ? written.slice(own.length) : [...home.path, written].join('.');
    if (!this.deferred.has(path)) this.deferred.set(path, { ...binder.constant(value), at: target.at });
  }

  private takeOverrides(block: Block, name: string): Overrides {
    if (this.deferred.size === 0) return NO_OVERRIDES;
    const prefix = `${[...block.path, name].join('.')}.`;
    const taken = [...this.deferred].filter(([path]) => path.startsWith(prefix));
    for (const [path] of taken) this.deferred.delete(path);
    return new Map(taken.map(([path, value]) => [path.slice(prefix.length), value]));
  }

  private expand(block: Block, { items, at }: GenerateBlock): void {
    this.body.elaboration.countGenerated(1, at);
    declareItems(block, items);
    this.fill(block, items);
  }

  private loop(loop: GenerateLoop, outer: Block, unnamed: string): void {
    const { at, genvar, block: written } = loop;
    const name = written.name ?? unnamed;
    const members = new Map<number, Block>();
    outer.define(name, written.at, { kind: 'array', members });
    const indices = loopIndices(loop, outer);
    for (const index of indices) {
      const block = this.body.addBlock(`${name}[${index}]`, outer);
      block.define(genvar, at, new Genvar(index, at));
      members.set(index, block);
      this.expand(block, written);
    }
  }

  private choose({ subject, arms }: GenerateChoice, outer: Block, unnamed: string): void {
    const binder = new Binder(outer);
    const wanted = subject && binder.number(subject);
    const matches = (label: Expression) => (subject ? binder.number(label) === wanted : binder.number(label) !== 0);
    const chosen = (arms.find(({ labels }) => labels.some(matches)) ?? arms.find(({ labels }) => labels.length === 0))
      ?.body;
    if (!chosen) return;
    const [first] = chosen.items;
    if (chosen.transparent && first.kind === 'generate-choice') {
      this.choose(first, outer, unnamed);
      return;
    }
    const block = this.body.addBlock(chosen.name ?? unnamed, outer);
    outer.define(block.name, chosen.at, block);
    this.expand(block, chosen);
  }
}
