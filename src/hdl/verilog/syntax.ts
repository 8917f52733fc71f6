import type { Direction } from '../processes/expressions/data.ts';
import type { Timescale } from '../processes/expressions/typed.ts';
import type { Strengths } from '../processes/nets/strengths.ts';
import type { Position } from '../sources.ts';

type Node<Kind extends string, Fields = unknown> = { kind: Kind; at: Position } & Fields;

/**
 * Bits written x or z are 0 in `value` and set in `unknown`; those written z are set in `floating` too.
 * A literal that `fills` repeats its top bit to any width, as '1 and 'bz do.
 */
export type NumberLiteral = Node<
  'number',
  { value: bigint; width: number; signed: boolean; unknown: bigint; floating: bigint; fills: boolean }
>;
export type Name = Node<'name', { name: string }>;
export type Call = Node<'call', { callee: Expression; args: Expression[] }>;
export type SystemCall = Node<'system', { name: string; args: (Expression | undefined)[] }>;
/** `index` is the value of `left` where that is a short decimal number and stands alone. */
export type Select = Node<
  'select',
  { of: Expression; left: Expression; mode?: string; right?: Expression; index?: number }
>;

export type Expression =
  | NumberLiteral
  | Name
  | Call
  | SystemCall
  | Select
  | Node<'real', { value: number }>
  | Node<'string', { text: string }>
  | Node<'member', { of: Expression; name: string }>
  /** `to` names a type, gives a width, or is `signed` or `unsigned`. */
  | Node<'cast', { to: Expression; of: Expression }>
  /** The value of a type parameter, if it starts with a keyword. Any other is a name. */
  | Node<'type', { type: DataType }>
  | Node<'unary', { operator: string; of: Expression }>
  | Node<'binary', { operator: string; left: Expression; right: Expression }>
  | Node<'choice', { test: Expression; yes: Expression; no: Expression }>
  | Node<'concatenation', { parts: Expression[]; times?: Expression }>;

export interface Range {
  left: Expression;
  /** Absent in `[size]`. */
  right?: Expression;
}

export interface DataType {
  /** A keyword such as `reg` or `integer`, the name of a typedef, or nothing for a plain vector. */
  base?: string;
  /** The members of a packed struct, most significant first. */
  members?: Declaration[];
  signed?: boolean;
  ranges: readonly Range[];
}

/** What the names of one declaration share. */
export interface DeclarationHead {
  direction?: Direction;
  /** `wire`, `supply0` and the like. */
  netType?: string;
  type: DataType;
  delays?: Expression[];
  /** Of the assignments in it. For a `trireg`, both are the strength of its charge. */
  strengths?: Strengths;
}

export type Declaration = Node<
  'declaration',
  { name: string; head: DeclarationHead; dimensions: readonly Range[]; value?: Expression }
>;
export type Parameter = Node<'parameter', { name: string; type: DataType; value: Expression; local: boolean }>;
/** One of an unpacked array has no type. Packages hold types that a design never uses, so its refusal waits for a use. */
export type Typedef = Node<'typedef', { name: string; type?: DataType; isParameter?: boolean }>;
export type LocalItem = Declaration | Parameter | Typedef;

export interface EventTerm {
  edge?: 'posedge' | 'negedge';
  of: Expression;
}

/** An event control without terms is `@*`. Within an assignment it may be repeated `times`. */
export type Control =
  Node<'delay', { amount: Expression }> | Node<'event', { terms?: EventTerm[]; times?: Expression }>;

export type Assignment = Node<
  'assignment',
  { target: Expression; value: Expression; blocking: boolean; control?: Control }
>;
/** With `join`, the statements run side by side. */
export type BlockStatement = Node<'block', { name?: string; items: LocalItem[]; body: Statement[]; join?: string }>;
/** An arm without labels is the default. */
export type CaseArm<Body> = { labels: Expression[]; body: Body };
export type CaseStatement = Node<'case', { keyword: string; subject: Expression; arms: CaseArm<Statement>[] }>;
/** `for`, `while`, `do` and `forever`. */
export type Loop = Node<'loop', { test?: Expression; step?: Statement; body: Statement; testsLast?: boolean }>;

/** `force` or a procedural `assign`, and without a value `release` or `deassign`. */
export type HoldStatement = Node<'hold', { hold: 'assign' | 'force'; target: Expression; value?: Expression }>;

export type Statement =
  | HoldStatement
  | Assignment
  | BlockStatement
  | CaseStatement
  | Loop
  | Call
  | SystemCall
  | Node<'if', { test: Expression; yes: Statement; no?: Statement }>
  | Node<'repeat', { times: Expression; body: Statement }>
  | Node<'timed', { control: Control; body: Statement }>
  | Node<'wait', { test: Expression; body: Statement }>
  | Node<'disable' | 'trigger', { target: Expression }>
  | Node<'return', { value?: Expression }>
  | Node<'break' | 'continue'>;

/** A task, or a function if it has a result. Its arguments are the items that have a direction. */
export type Routine = Node<
  'routine',
  { name: string; automatic: boolean; result?: DataType; items: LocalItem[]; body: Statement }
>;

/** By position, or by name when `names` is there. Instances of one type share equal lists of names. */
export interface Arguments {
  values: (Expression | undefined)[];
  names?: readonly string[];
}

/** An instance of a gate, a primitive or a module. `parameters` holds the delays of the first two. */
export type Instantiation = Node<
  'instance',
  Arguments & {
    type: string;
    isGate: boolean;
    name?: string;
    range?: Range;
    parameters?: Arguments;
    wildcard?: boolean;
    strengths?: Strengths;
  }
>;

/** Goes back to a statement of instances and parses it. */
export interface InstanceReader {
  instancesAt(at: Position): Instantiation[];
}

/** Statements of instances that are parsed when they are needed, as parse/unread.ts explains. */
export type UnreadInstances = Node<'unread', { starts: Position[]; reader: InstanceReader; wasRead: boolean }>;

export type ContinuousAssignment = Node<
  'assign',
  { target: Expression; value: Expression; delays?: Expression[]; strengths?: Strengths }
>;
/** The copy of a signal that a timing check drives. */
export type DelayedSignal = Node<'delayed-signal', { target: Expression; value: Expression }>;
/** An `always_comb` block runs once at the start, whatever changes. */
export type Process = Node<'process', { keyword: string; body: Statement }>;

export interface GenerateBlock {
  at: Position;
  name?: string;
  items: Item[];
  /** Written as an `else if`, which makes no scope of its own. */
  transparent?: boolean;
}

export type GenerateLoop = Node<
  'generate-loop',
  { genvar: string; start: Expression; test: Expression; step: Expression; block: GenerateBlock }
>;
/** A generate `case`. An `if` is one without a subject, whose first label is its condition. */
export type GenerateChoice = Node<'generate-choice', { subject?: Expression; arms: CaseArm<GenerateBlock>[] }>;

export type SpecifyPath = Node<
  'path',
  {
    inputs: Expression[];
    outputs: Expression[];
    /** `*>`, from every input bit to every output bit. */
    full: boolean;
    edge?: EventTerm['edge'];
    condition?: Expression;
    ifnone: boolean;
    delays: Expression[];
  }
>;

/** One of the two events of a timing check. Without an edge, any change is one. */
export interface CheckEvent extends EventTerm {
  condition?: Expression;
}

export type TimingCheck = Node<
  'timing-check',
  { name: string; events: CheckEvent[]; limits: (Expression | undefined)[]; notifier?: Expression }
>;

/** A port that takes an instance of an interface. Without a `type` it takes any. */
export type InterfacePort = Node<'interface-port', { name: string; type?: string; modport?: string }>;
export type Modport = Node<'modport', { name: string; directions: Map<string, Direction> }>;

export type Item =
  | InterfacePort
  | Modport
  | LocalItem
  | Routine
  | Instantiation
  | UnreadInstances
  | ContinuousAssignment
  | DelayedSignal
  | Process
  | GenerateLoop
  | GenerateChoice
  | SpecifyPath
  | TimingCheck
  | Node<'defparam', { target: Expression; value: Expression }>;

/** `of` is what stands inside for a port such as `.a({a1, a0})`. */
export type ModulePort = Name & { of?: Expression };

export type Module = Node<
  'module',
  {
    name: string;
    ports: ModulePort[];
    items: Item[];
    timescale: Timescale;
    /** The type of its implicit nets, if it may have any. */
    implicitNets: string | undefined;
    /** The level to which `unconnected_drive pulls its open inputs. */
    openInputs?: number;
    /** From Workcraft's comments: the levels at which nets start, and the nets of the inverters that must be quick. */
    workcraft?: { startLevels: [name: string, level: number][]; bubbles: string[] };
    /** Why it cannot be simulated. Libraries hold many cells that a design never uses, so this waits for a use. */
    refusal?: Error;
    /** Set if it stands for an entity of another language, whose names know no case. */
    guest?: { isStructure: boolean };
  }
>;

/** Each input is a level symbol, an edge symbol, or two level symbols for an edge written in brackets. */
export interface TableRow {
  at: Position;
  inputs: string[];
  state?: string;
  next: string;
}

/** A user-defined primitive. The first port is the output. */
export type Primitive = Node<
  'primitive',
  { name: string; ports: Name[]; sequential: boolean; initial?: number; rows: TableRow[] }
>;

export interface SourceText {
  definitions: Map<string, Module | Primitive>;
  interfaces: Map<string, Module>;
  /** Parameters, types and routines that stand outside any module, or in packages. */
  globals: Item[];
  /** Every type of which some module has an instance. */
  instantiated: Set<string>;
  /** The statements whose syntax may not have been checked yet. */
  unread: UnreadInstances[];
  /** Whether there is any process or routine. */
  hasBehaviour: boolean;
  /** The last parts of the names that processes force, hold with `assign`, or write after a dot. */
  reachedNames: Set<string>;
  /** Whether some string may print a strength. */
  showsStrengths: boolean;
  /** The system tasks and functions that are called. */
  systemCalls: Set<string>;
}
