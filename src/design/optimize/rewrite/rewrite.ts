import type { Addition } from '../../../netlist/optimization.ts';
import { range, sum } from '../../../support/lists.ts';
import {
  type Design,
  type Field,
  type Link,
  nameOf,
  offeredBits,
  type RamAccess,
  regionOf,
  type Stage,
  stageRoots,
} from '../../graph.ts';
import { type Bit, FALSE, isConstant, Logic, nodeOf } from '../../logic.ts';
import { type Logics, Register, Scope } from './scope.ts';

/** A stage as a chain of parts, numbered from 0, with a register between each two. */
export interface Division {
  readonly parts: number;
  /** The part that takes each input, and the part that feeds each output. */
  readonly inputParts: readonly number[];
  readonly outputParts: readonly number[];
  /** The part that computes a node. Undefined for one that costs nothing to make again wherever it is needed. */
  partOf(node: number): number | undefined;
}

/** Changes that keep every stream of tokens as it is. */
export interface Changes {
  divisionOf?(stage: Stage): Division | undefined;
  /** How many registers to put before each input of a stage. */
  buffersOf?(stage: Stage): readonly number[] | undefined;
  /**
   * Whether all that hangs on one link alone is one stage, as in a design that is written so. In NCL that saves each
   * from waiting for every bit. When clocked it would make each wait for the others' room, which could deadlock.
   */
  sharesStages?: boolean;
  /** Links whose `ready` is to come from flip-flops. One with RAM ports gets a queue after it. */
  queues?: ReadonlySet<Link>;
  /** Plain registers to take out. Each is its producer's only output, and its only consumer's only input. */
  removed?: ReadonlySet<Link>;
}

/** A design, and how it differs from the one that its author wrote. */
export interface Variant {
  readonly design: Design;
  readonly added: readonly Addition[];
}

const QUEUE_SLOTS = 2;

/** A register that is on its way into the design, and the link that it will be. */
interface Added {
  readonly register: Register;
  readonly link: Link & { fields: Field[] };
}

/** Copies a design stage by stage, upstream first, so that the copy's nodes, links and stages keep that order. */
class Rewriter {
  readonly added: Addition[] = [];
  private readonly logic = new Logic();
  private readonly logics: Logics;
  private readonly links: Link[] = [];
  private readonly stages: Stage[] = [];
  private readonly copies = new Map<Link, Link>();
  /** What the old links' input nodes became. */
  private readonly offered = new Map<number, Bit>();
  /** What the other nodes became, for their labels. */
  private readonly computed = new Map<number, Bit>();
  /** The stage that goes on where a register was removed. */
  private readonly resumes = new Map<Link, Stage>();
  private readonly shared = new Map<Link, Stage>();
  private readonly names: Set<string>;

  constructor(
    private readonly old: Design,
    private readonly changes: Changes,
  ) {
    this.logics = { from: old.logic, to: this.logic };
    this.names = new Set(old.links.map(({ name }) => name));
  }

  rewrite(): Design {
    const { old, logic, links, stages } = this;
    for (const link of old.links) if (link.source?.kind === 'port' || link.closesLoop) this.declare(link);
    for (const stage of old.stages) this.copyStage(stage);
    for (const stage of stages) for (const { link } of stage.inputs) link.consumers.push(stage);
    const labels = old.labels.map((label) => ({
      ...label,
      bits: this.renamed(label.bits, (bit) => this.find(this.computed, bit) ?? this.find(this.offered, bit)),
    }));
    const [inputs, outputs] = [old.inputs, old.outputs].map((ports) => ports.map((link) => this.copyOf(link)));
    return { ...old, logic, links, stages, inputs, outputs, labels };
  }

  private copyOf(link: Link): Link {
    return this.copies.get(link) as Link;
  }

  private find(nodes: ReadonlyMap<number, Bit>, old: Bit): Bit | undefined {
    const bit = nodes.get(nodeOf(old));
    return bit === undefined ? undefined : bit ^ (old & 1);
  }

  /** The bits of a named word. One that the copy lacks becomes an input that nothing carries. */
  private renamed(bits: readonly Bit[], find: (old: Bit) => Bit | undefined): Bit[] {
    return bits.map((bit) => (isConstant(bit) ? bit : (find(bit) ?? this.logic.input())));
  }

  /** Copies what a link's consumers see of its register. */
  private declare(old: Link, nexts: readonly Bit[] = [], accesses: readonly RamAccess[] = []): Link {
    const carried = old.carried.map((carrier, i) => ({ ...carrier, bit: this.logic.input(), next: nexts[i] ?? FALSE }));
    for (const [i, { bit }] of old.carried.entries()) this.offered.set(nodeOf(bit), carried[i].bit);
    const fields = old.fields.map(({ name, bits }) => ({
      name,
      bits: this.renamed(bits, (bit) => this.find(this.offered, bit)),
    }));
    const becomesQueue = this.changes.queues?.has(old) && old.accesses.length === 0;
    if (becomesQueue) this.added.push({ kind: 'queue', at: old.name, registers: 1, bits: carried.length });
    const link = { ...old, carried, fields, accesses, slots: becomesQueue ? QUEUE_SLOTS : old.slots, consumers: [] };
    this.copies.set(old, link);
    this.links.push(link);
    return link;
  }

  /** A scope that reads the old links' bits straight from their copies. */
  private direct(): Scope {
    return new Scope(this.logics, (node) => this.offered.get(node));
  }

  /** A scope that reads the old links' bits from a register. */
  private behind(register: Register): Scope {
    const isInput = (node: number) => this.old.logic.nodes[node].operation === 'input';
    return new Scope(this.logics, (node, scope) => (isInput(node) ? register.take(node, scope) : undefined));
  }

  private stageOn(inputs: Stage['inputs']): Stage {
    const sole = this.changes.sharesStages && inputs.length === 1 ? inputs[0].link : undefined;
    const known = sole && this.shared.get(sole);
    if (known) return known;
    const stage = { inputs, outputs: [] };
    this.stages.push(stage);
    if (sole) this.shared.set(sole, stage);
    return stage;
  }

  private addRegister(stage: Stage, before: Scope, stem: string, slots = 0): Added {
    let number = 1;
    while (this.names.has(`${stem}${number}`)) number++;
    const name = `${stem}${number}`;
    this.names.add(name);
    const register = new Register(before);
    const source = { kind: 'stage', stage, region: this.logic.root } as const;
    const kind = { accesses: [], slots, closesLoop: false, startsFull: false };
    const link = { name, source, carried: register.carried, fields: [], consumers: [], ...kind };
    stage.outputs.push(link);
    this.links.push(link);
    return { register, link };
  }

  /** Once all is taken from new registers, names what they hold of a link's fields, and notes them. */
  private finish(registers: readonly Added[], { fields }: Link, kind: Addition['kind'], at: string): void {
    for (const { register, link } of registers) {
      if (link.carried.length === 0) link.carried = [{ bit: this.logic.input(), next: FALSE, initial: false }];
      for (const { name, bits } of fields)
        link.fields.push({ name, bits: this.renamed(bits, (b) => register.find(b)) });
    }
    const bits = sum(registers.map(({ link }) => link.carried.length));
    if (registers.length > 0) this.added.push({ kind, at, registers: registers.length, bits });
  }

  /** A chain of registers after a link, for one of its consumers. */
  private buffer(old: Link, count: number, isQueue: boolean): Added[] {
    const chain: Added[] = [];
    while (chain.length < count) {
      const last = chain.at(-1);
      const stage = this.stageOn([{ link: last?.link ?? this.copyOf(old), region: this.logic.root }]);
      const before = last ? this.behind(last.register) : this.direct();
      chain.push(this.addRegister(stage, before, `${old.name}_slack`, isQueue ? QUEUE_SLOTS : 0));
    }
    return chain;
  }

  private copyStage(old: Stage): void {
    const { changes, logic } = this;
    const { parts = 1, inputParts = [], outputParts = [], partOf = () => 0 } = changes.divisionOf?.(old) ?? {};
    const needsQueue = old.inputs.map(({ link }) => link.accesses.length > 0 && Boolean(changes.queues?.has(link)));
    const counts = changes.buffersOf?.(old) ?? needsQueue.map(Number);
    const chains = old.inputs.map(({ link }, i) => this.buffer(link, counts[i], needsQueue[i]));
    const arriving = (i: number) => chains[i].at(-1)?.link ?? this.copyOf(old.inputs[i].link);
    for (const { link } of old.inputs) {
      if (link.source?.kind !== 'arbiter') continue;
      const [first, second] = link.source.between.map((side) => old.inputs.findIndex((input) => input.link === side));
      this.declare(link).source = { ...link.source, between: [arriving(first), arriving(second)] };
    }

    const inputOf = new Map(old.inputs.flatMap(({ link }, i) => offeredBits(link).map((bit) => [nodeOf(bit), i])));
    const cuts: Added[] = [];
    const scopes = range(parts).map(
      (part) =>
        new Scope(this.logics, (node, scope) => {
          const input = inputOf.get(node);
          const home = input === undefined ? partOf(node) : (inputParts[input] ?? 0);
          if (home !== undefined && home < part) return cuts[part - 1].register.take(node, scope);
          if (input === undefined) return undefined;
          return chains[input].at(-1)?.register.take(node, scope) ?? this.offered.get(node);
        }),
    );
    const stages: Stage[] = [];
    for (const [part, scope] of scopes.entries()) {
      const own = old.inputs.flatMap(({ region }, i) =>
        (inputParts[i] ?? 0) === part ? { link: arriving(i), region: scope.region(region) } : [],
      );
      const inputs = part > 0 ? [{ link: cuts[part - 1].link, region: logic.root }, ...own] : own;
      stages.push(this.resumes.get(old.inputs[0].link) ?? this.stageOn(inputs));
      if (part < parts - 1) cuts.push(this.addRegister(stages[part], scope, `${nameOf(old)}_cut`));
    }
    // In order, so that no node has to recurse through all that it needs.
    for (const node of this.old.logic.cone(stageRoots(old, this.old.logic))) {
      const part = inputOf.has(node) ? undefined : partOf(node);
      if (part !== undefined) this.computed.set(node, scopes[part].bit(2 * node));
    }
    for (const [i, link] of old.outputs.entries()) {
      this.copyOutput(link, stages[outputParts[i] ?? 0], scopes[outputParts[i] ?? 0]);
    }
    for (const [i, { link }] of old.inputs.entries()) {
      this.finish(chains[i], link, needsQueue[i] ? 'queue' : 'slack', link.name);
    }
    this.finish(cuts, old.inputs[0].link, 'cut', nameOf(old));
  }

  private copyOutput(old: Link, stage: Stage, scope: Scope): void {
    const region = regionOf(old, this.old.logic);
    const nexts = old.carried.map(({ next }) => scope.bitIn(next, region));
    if (this.changes.removed?.has(old)) {
      for (const [i, { bit }] of old.carried.entries()) this.offered.set(nodeOf(bit), nexts[i]);
      this.resumes.set(old, stage);
      this.added.push({ kind: 'retimed', at: old.name, registers: -1, bits: -nexts.length });
      return;
    }
    const accesses: RamAccess[] = [];
    const link = this.copies.get(old) ?? this.declare(old, nexts, accesses);
    link.carried = link.carried.map((carrier, i) => ({ ...carrier, next: nexts[i] }));
    link.source = { kind: 'stage', stage, region: scope.region(region) };
    stage.outputs.push(link);
    for (const access of old.accesses) accesses.push(this.copyAccess(access, scope));
  }

  private copyAccess({ name, memory, region, address, write, data, isNull }: RamAccess, scope: Scope): RamAccess {
    const after = this.direct();
    const reply = (old: Bit) => {
      const bit = this.logic.input(after.region(this.old.logic.nodes[nodeOf(old)].region));
      this.offered.set(nodeOf(old), bit);
      return bit;
    };
    return {
      name,
      memory,
      region: scope.region(region),
      address: address.map((bit) => scope.bitIn(bit, region)),
      write: write && {
        enable: scope.bitIn(write.enable, region),
        region: scope.region(write.region),
        data: write.data.map((bit) => scope.bitIn(bit, write.region)),
      },
      // The flag comes first, since the data's region depends on it.
      isNull: isNull === undefined ? undefined : reply(isNull),
      data: data.map(reply),
    };
  }
}

/** A copy of a design with registers added, moved or made into queues. */
export function rewrite({ design, added }: Variant, changes: Changes): Variant {
  const rewriter = new Rewriter(design, changes);
  return { design: rewriter.rewrite(), added: [...added, ...rewriter.added] };
}
