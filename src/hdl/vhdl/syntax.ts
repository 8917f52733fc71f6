import type { Position } from '../sources.ts';

type Syntax<Kind extends string, Fields = unknown> = { kind: Kind; at: Position } & Fields;

/** `choices => value`, in a call, a map or an aggregate. One by position has no choices. */
export interface Association {
  choices?: Expression[];
  value: Expression;
}

/** An identifier in lower case, a character literal with its quotes, or an operator in double quotes. */
export type Name = Syntax<'name', { name: string }>;
/** A call, an index, a slice, a conversion or a constraint. Only the meaning of `of` tells which. */
export type Application = Syntax<'apply', { of: Expression; args: Association[] }>;
export type Attribute = Syntax<'attribute', { of: Expression; name: string }>;
export type Aggregate = Syntax<'aggregate', { items: Association[] }>;
export type Operation = Syntax<'operation', { operator: string; operands: Expression[] }>;

/** Names, ranges and subtypes are all expressions, since VHDL writes them alike. */
export type Expression =
  | Name
  | Application
  | Attribute
  | Aggregate
  | Operation
  | Syntax<'number', { value: number; isReal: boolean; unit?: string }>
  | Syntax<'string', { text: string }>
  | Syntax<'select', { of: Expression; name: string }>
  | Syntax<'qualified', { mark: Expression; of: Expression }>
  | Syntax<'new', { of: Expression }>
  | Syntax<'range', { left: Expression; right: Expression; step: 1 | -1 }>
  /** `mark range ...`. It has no range in `natural range <>`. */
  | Syntax<'ranged', { mark: Expression; range?: Expression }>
  | Syntax<'resolved', { by: Expression; of: Expression }>
  | Syntax<'null' | 'open' | 'others'>;

export type ObjectClass = 'constant' | 'signal' | 'variable' | 'file';
export type Mode = 'in' | 'out' | 'inout' | 'buffer';

/** An object, a generic, a port or a parameter. The value of a file is its name. */
export type ObjectDeclaration = Syntax<
  'object',
  { name: string; class: ObjectClass; mode?: Mode; type: Expression; value?: Expression; openKind?: Expression }
>;

export type TypeDefinition =
  | { form: 'enumeration'; literals: Name[] }
  | { form: 'range'; range: Expression }
  | { form: 'array'; indices: Expression[]; element: Expression }
  | { form: 'record'; fields: { name: string; type: Expression }[] }
  | { form: 'access' | 'file'; of: Expression }
  | { form: 'incomplete' };

export type Subprogram = Syntax<
  'subprogram',
  { name: string; parameters: ObjectDeclaration[]; result?: Expression; isImpure: boolean; body?: Body<Statement> }
>;

/** What entities and components share. */
export interface Header {
  at: Position;
  name: string;
  generics: ObjectDeclaration[];
  ports: ObjectDeclaration[];
}

/** `for labels : component use entity work.name(architecture)`. No labels stand for `all` and `others`. */
export type Binding = Syntax<'binding', { labels: string[]; component: string; entity: string; architecture?: string }>;
export type Use = Syntax<'use', { path: string[] }>;

export type Declaration =
  | ObjectDeclaration
  | Subprogram
  | Binding
  | Use
  | Syntax<'library', { name: string }>
  | Syntax<'type', { name: string; definition: TypeDefinition }>
  | Syntax<'subtype', { name: string; type: Expression }>
  | Syntax<'alias', { name: string; type?: Expression; of: Expression }>
  | Syntax<'component', Header>;

export interface Body<Item> {
  declarations: Declaration[];
  statements: Item[];
}

export type SignalAssignment = Syntax<
  'drive',
  {
    target: Expression;
    isTransport: boolean;
    reject?: Expression;
    waveform: { value: Expression; after?: Expression }[];
  }
>;
export type Wait = Syntax<'wait', { on?: Expression[]; until?: Expression; timeout?: Expression }>;
/** A report statement is an assertion without a test. */
export type Assertion = Syntax<'assert', { test?: Expression; message?: Expression; severity?: Expression }>;
export type Case = Syntax<
  'case',
  { subject: Expression; isMatching: boolean; arms: { choices: Expression[]; body: Statement[] }[] }
>;
export type If = Syntax<'if', { arms: { test?: Expression; body: Statement[] }[] }>;
export type Loop = Syntax<
  'loop',
  { label?: string; test?: Expression; over?: { name: string; range: Expression }; body: Statement[] }
>;

/** Conditional and selected assignments are written out as `if` and `case`. */
export type Statement =
  | SignalAssignment
  | Wait
  | Assertion
  | Case
  | If
  | Loop
  | Syntax<'assign', { target: Expression; value: Expression }>
  | Syntax<'call', { call: Expression }>
  | Syntax<'next' | 'exit', { label?: string; test?: Expression }>
  | Syntax<'return', { value?: Expression }>;

/** Concurrent assignments, assertions and calls are processes that are sensitive to `all`. */
export type Process = Syntax<'process', Body<Statement> & { label?: string; sensitivity?: Expression[] | 'all' }>;
export type Instantiation = Syntax<
  'instance',
  {
    label: string;
    unit: Expression;
    isEntity: boolean;
    architecture?: string;
    generics: Association[];
    ports: Association[];
  }
>;
/** An if-generate, a case-generate, which has a subject, or a block, which has one arm without choices. */
export type Choice = Syntax<
  'choice',
  { label: string; subject?: Expression; arms: { choices?: Expression[]; body: Body<Concurrent> }[] }
>;

export type Concurrent =
  | Process
  | Instantiation
  | Choice
  | Syntax<'generate', { label: string; name: string; range: Expression; body: Body<Concurrent> }>;

/** `context` holds the library and use clauses before a unit. */
type Unit<Kind extends string, Fields> = Syntax<Kind, { name: string; context: Declaration[] } & Fields>;

export type Entity = Unit<'entity', Header & Body<Concurrent>>;
export type Architecture = Unit<'architecture', Body<Concurrent> & { entity: string }>;
export type Package = Unit<'package' | 'package body' | 'context', { declarations: Declaration[] }>;
export type Configuration = Unit<'configuration', { entity: string; architecture: string; bindings: Binding[] }>;
export type DesignUnit = Entity | Architecture | Package | Configuration;

/** The last identifier of `a`, `work.a` or `a(1)`. */
export function lastName(expression: Expression): string {
  if (expression.kind === 'name' || expression.kind === 'select') return expression.name;
  return 'of' in expression ? lastName(expression.of) : 'this';
}
