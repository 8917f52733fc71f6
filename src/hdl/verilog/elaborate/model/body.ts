import type { Cell } from '../../../../netlist/cell.ts';
import type { Condition } from '../../../../netlist/paths.ts';
import { lengthened } from '../../../../support/lists.ts';
import { LIMITS } from '../../../limits.ts';
import {
  type Bit,
  type Data,
  type Direction,
  NO_BIT,
  type Owner,
  type Shape,
} from '../../../processes/expressions/data.ts';
import type { Callee, Constant } from '../../../processes/expressions/typed.ts';
import type { Strengths, Wired } from '../../../processes/nets/strengths.ts';
import { fail, type Position } from '../../../sources.ts';
import type {
  BlockStatement,
  Expression,
  HoldStatement,
  Module,
  Process,
  Routine,
  SpecifyPath,
  TimingCheck,
} from '../../syntax.ts';
import type { Elaboration } from './elaboration.ts';
import type { Guest } from './guest.ts';
import { NameTable } from './name-table.ts';

/** In the design's finest precision. */
export interface Delay {
  rise: number;
  fall: number;
  /** The third delay, to z, which only switches have a use for. */
  off?: number;
}
export const NO_DELAY: Delay = { rise: 0, fall: 0 };

export const longest = (delays: readonly Delay[]): Delay => ({
  rise: delays.reduce((most, { rise }) => Math.max(most, rise), -1),
  fall: delays.reduce((most, { fall }) => Math.max(most, fall), -1),
});

export const allEqual = (delays: readonly Delay[]): boolean =>
  delays.every(({ rise, fall }) => rise === delays[0].rise && fall === delays[0].fall);

export interface Child {
  kind: 'child';
  name: string;
  at: Position;
  body: Body;
  block: Block;
  /** Its place in the parent's `connections`. */
  firstConnection: number;
  /** Where its bits start, counted from the end of the parent's own. */
  offset: number;
  /** For each of its interface ports, the block of the parent that it stands for. */
  interfaces?: Map<Block, Block>;
}

export class RoutineEntry implements Callee {
  readonly kind = 'routine';

  constructor(
    readonly syntax: Routine,
    readonly scope: () => Block,
  ) {}

  get name(): string {
    return this.syntax.name;
  }
}

export type Entry =
  | Data
  | Block
  | Child
  | RoutineEntry
  | { kind: 'parameter'; value: () => { constant: Constant; shape: Shape } }
  | { kind: 'type'; shape: () => Shape }
  | { kind: 'array'; members: Map<number, Block | Child> };

/** A scope within a module: the module itself, a generate block, a routine or a block of statements. */
export class Block {
  readonly kind = 'block';
  readonly entries = new NameTable<Entry>();
  /** The scopes of the statement blocks directly within. */
  statementScopes: Map<BlockStatement, Block> | undefined;
  /** Its place in `body.blocks`. Only modules and generate blocks stand there. */
  index = -1;
  /** For an instance of an interface, or a port that takes one: the interface and the values of its parameters. */
  bundle: { module: Module; overrides: ReadonlyMap<string, Constant> } | undefined;

  constructor(
    readonly body: Body,
    readonly name: string,
    readonly parent: Block | undefined,
  ) {}

  find(name: string): Entry | undefined {
    return this.entries.get(name) ?? this.parent?.find(name);
  }

  define(name: string, at: Position, entry: Entry): void {
    if (!this.entries.add(name, entry)) fail(at, `cannot declare ${name} twice in one scope`);
  }

  *visibleNames(): Generator<string> {
    yield* this.entries.names;
    if (this.parent) yield* this.parent.visibleNames();
  }

  /** The names of the blocks from the module down to this one. */
  get path(): string[] {
    if (!this.parent || this === this.body.root) return [];
    return this.name ? [...this.parent.path, this.name] : this.parent.path;
  }
}

/** Where something was written. */
export interface Site {
  at: Position;
  block: Block;
  name?: string;
  /** For an instance of a gate, a primitive or a built-in cell: the name that it is written with. */
  type?: string;
  strengths?: Strengths;
}

export interface Gate extends Site, Delay {
  cell: Cell;
  output: Bit;
  inputs: readonly Bit[];
  initial: number;
  /** When its output shows its `initial` state with four states. Without this it starts unknown. */
  starts?: 'at-once' | 'after-delay';
}

/** Drives `data`, or its inverse, while `enable` is at `activeLevel`. */
export interface Switch extends Site, Delay {
  output: Bit;
  data: Bit;
  inverts: boolean;
  enable: Bit;
  activeLevel: number;
  /** A transistor passes strengths on, and an assignment only a floating input. A three-state gate does neither. */
  form: 'transistor' | 'assignment' | 'gate';
  isResistive?: boolean;
  /** The paths to its output, if it is all that drives that. */
  group?: PathGroup;
}

/** A switch that conducts both ways, always or while `enable` is at `activeLevel`. */
export interface Link extends Site {
  ends: readonly [Bit, Bit];
  enable?: Bit;
  activeLevel: number;
  isResistive: boolean;
}

/** What makes a bit more than a plain wire. */
export type NetTrait = { at: Position; bit: Bit } & (
  | { kind: 'pull'; level: number; strength: number }
  | { kind: 'wired'; wired: Wired }
  | { kind: 'charge'; strength: number }
  /** A driver with strengths of its own, whose value is on another bit. */
  | { kind: 'driver'; source: Bit; strengths: Strengths }
);

/** Bits that stand in for what a hierarchical name reaches, which only an instance can tell. */
export interface Remote {
  name: Expression;
  block: Block;
  bits: readonly Bit[];
}

/** A continuous assignment that the interpreter runs because gates cannot. */
export interface InterpretedAssignment extends Site, Delay {
  /** An expression, or a net of the body that has no name. */
  value: Expression | Data;
  /** They are its own, with no other driver. */
  outputs: readonly Bit[];
  /** Delays that are not constant, which take the place of `rise` and `fall`. */
  delays?: Expression[];
}

/** The delays from z and to z, in which z counts as the level that the other end of the change is not. */
export interface Floating {
  on: Delay;
  off: Delay;
}

export interface PathDelay extends Delay {
  floating: Floating;
}

export interface Path extends PathDelay {
  syntax: SpecifyPath;
  /** Its edge and its condition, over the body's bits. */
  condition: Condition;
  /** The ports' bits as SDF names them, such as `A` or `D[3]`. */
  from: string;
  to: string;
  input: Bit;
}

/** The `specify` paths that end at one output bit. */
export interface PathGroup {
  /** The output before and after its delay. */
  early: Bit;
  late: Bit;
  paths: Path[];
  /** The gate that drives `early` with no delay, if there is one, and so can take the delay itself. */
  gate?: Gate;
  /** Whether a switch takes the paths, and drives `late` itself. */
  isSwitched?: boolean;
  /** Whether every change of the output follows at once from an input with a path that always applies. */
  isPlain?: boolean;
}

export interface Port {
  data: Data;
  /** Its first bit's place in `portBits`. */
  start: number;
  /** For a port that takes an interface: its block, and its signals with the ways in which this module uses them. */
  view?: { block: Block; members: { data: Data; direction: Direction | undefined; isDriven: boolean }[] };
}

const NO_CONNECTIONS = new Int32Array(0);

/** A module with its parameters settled. It is elaborated once and stamped out for each instance. */
export class Body {
  readonly root: Block;
  readonly blocks: Block[] = [];
  readonly ports: Port[] = [];
  readonly portBits: Bit[] = [];
  readonly children: Child[] = [];
  /** For each of each child's `portBits`, the bit of this body that meets it or `NO_BIT`. */
  connections = NO_CONNECTIONS;
  connectionCount = 0;
  readonly gates: Gate[] = [];
  /** Pairs of a bit and the one whose value it takes. They are one net, unless the first has other drivers. */
  readonly joins: Bit[] = [];
  /** Pairs of bits that are one net whatever drives them. */
  readonly aliases: Bit[] = [];
  /** Pairs of a bit and the constant that supplies it. */
  readonly supplies: Bit[] = [];
  readonly remotes: Remote[] = [];
  readonly forces: { statement: HoldStatement; block: Block }[] = [];
  readonly timingChecks: TimingCheck[] = [];
  readonly switches: Switch[] = [];
  readonly links: Link[] = [];
  readonly traits: NetTrait[] = [];
  readonly mutexes: (Site & { requests: Bit[]; grants: Bit[] })[] = [];
  readonly pathGroups: PathGroup[] = [];
  readonly assignments: InterpretedAssignment[] = [];
  processes: { syntax: Process; block: Block }[] = [];
  /** Variables declared with a value. */
  initialisers: { data: Data; value: Expression; block: Block }[] = [];
  /** The first bit of each memory word that structure reads. */
  readonly memoryBits = new Map<Data, Map<number, Bit>>();
  /** Inputs on whose edges a process or a table waits. */
  readonly clocks: Bit[] = [];
  /** The signals of interfaces that something in it drives. */
  readonly drivenMembers = new Set<Data>();
  /** Variables that became gates. */
  readonly tabulated = new Set<Data>();

  /** The variables with bits that processes write. */
  variables: Data[] = [];

  guest: Guest | undefined;

  bitCount = 0;
  /** With everything below it. */
  totalBits = 0;
  size = 0;
  needsInterpreter = false;
  /** Whether it or anything below has a variable with nets, which a process elsewhere may write. */
  hasVariables = false;
  /** Whether it or anything below has `remotes` or `forces`. */
  reachesOut = false;
  /** Whether anything within takes time, apart from its own paths. */
  hasDelays = false;

  constructor(
    readonly module: Module,
    readonly elaboration: Elaboration,
    globals: Block | undefined,
  ) {
    this.root = this.addBlock(module.name, globals);
  }

  addBlock(name: string, parent: Block | undefined): Block {
    const block = new Block(this, name, parent);
    block.index = this.blocks.push(block) - 1;
    return block;
  }

  /** Returns the first of `count` new bits. */
  allocate(count: number, at: Position): Bit {
    this.bitCount += count;
    this.checkSize(this.bitCount + this.gates.length, at);
    return this.bitCount - count;
  }

  /** Returns the place of the first of `count` new connections, which are open. */
  addConnections(count: number): number {
    const first = this.connectionCount;
    this.connectionCount += count;
    if (this.connectionCount > this.connections.length)
      this.connections = lengthened(this.connections, 2 * this.connectionCount);
    for (let i = first; i < this.connectionCount; i++) this.connections[i] = NO_BIT;
    return first;
  }

  checkSize(size: number, at: Position): void {
    if (size > LIMITS.designSize) {
      fail(
        at,
        `cannot build ${this.module.name} because it has more than ${LIMITS.designSize} bits, gates and instances`,
      );
    }
  }

  addGate(cell: Cell, output: Bit, inputs: readonly Bit[], delay: Delay, site: Site, initial?: number): void {
    const { at, block, name, type } = site;
    const { rise, fall } = delay;
    const gate: Gate = {
      cell,
      output: this.withStrengths(output, site),
      inputs,
      rise,
      fall,
      initial: initial ?? 0,
      at,
      block,
      name,
      type,
    };
    // As in Icarus, the initial value of a primitive comes through its delay.
    if (initial !== undefined) gate.starts = 'after-delay';
    this.gates.push(gate);
  }

  /** The bit that a driver of `bit` is to drive: one of its own if it has strengths. */
  withStrengths(bit: Bit, { at, strengths }: Site): Bit {
    if (!strengths) return bit;
    const source = this.allocate(1, at);
    this.traits.push({ kind: 'driver', at, bit, source, strengths });
    return source;
  }

  /** Leaves an assignment to the interpreter. */
  interpret(assignment: InterpretedAssignment): void {
    const { at, outputs: targets } = assignment;
    const outputs = bitRun(this.allocate(targets.length, at), targets.length);
    for (const [i, bit] of targets.entries()) this.joins.push(this.withStrengths(bit, assignment), outputs[i]);
    this.assignments.push({ ...assignment, outputs });
  }

  /** Whether nothing but gates, ports and paths acts on its nets, as in most library cells. */
  get hasOnlyGates(): boolean {
    const { joins, aliases, supplies, switches, links, traits, mutexes, variables, memoryBits } = this;
    const joining = joins.length + aliases.length + supplies.length;
    return (
      joining + switches.length + links.length + traits.length + mutexes.length + variables.length + memoryBits.size ===
      0
    );
  }

  /** The first bit of a word as readers see it. */
  wordBit(data: Data, word: number, width: number): Bit {
    if (data.firstBit !== NO_BIT) return data.firstBit + word * width;
    const words = this.memoryBits.get(data) ?? new Map<number, Bit>();
    const bit = words.get(word) ?? this.allocate(width, data.at);
    this.memoryBits.set(data, words.set(word, bit));
    return bit;
  }
}

/** A net without a name in the source. */
export function hiddenNet(firstBit: Bit, shape: Shape, at: Position, name = ''): Data {
  return { kind: 'data', name, at, shape, netType: 'wire', direction: undefined, firstBit, drivenBit: firstBit };
}

export function bitRun(first: Bit, count: number): Bit[] {
  if (count === 1) return [first];
  const bits: Bit[] = [];
  for (let i = 0; i < count; i++) bits.push(first + i);
  return bits;
}

/** A body at one place in the hierarchy. Only processes need these, so they are made on demand. */
export class Instance implements Owner {
  private readonly made = new Map<Child, Instance>();

  constructor(
    readonly body: Body,
    /** Where its bits start among those of the whole design. */
    readonly base: number,
    readonly parent?: Instance,
    readonly site?: Child,
  ) {}

  isTabulated(data: Data): boolean {
    return this.body.tabulated.has(data);
  }

  child(site: Child): Instance {
    const child =
      this.made.get(site) ?? new Instance(site.body, this.base + this.body.bitCount + site.offset, this, site);
    this.made.set(site, child);
    return child;
  }

  /** From the top down, with the top's name. */
  get path(): string[] {
    const { parent, site } = this;
    return parent && site ? [...parent.path, ...site.block.path, site.name] : [this.body.module.name];
  }
}
