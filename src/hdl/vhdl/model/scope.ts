import { fail, type Position } from '../../sources.ts';
import type { Header, Mode, ObjectClass } from '../syntax.ts';
import type { Evaluate, Frame } from './frame.ts';
import type { Type } from './types.ts';
import type { Value } from './values.ts';

/** The part of a signal that a name stands for. */
export interface SignalPart {
  name: string;
  mode?: Mode;
  /** Gives its layout. */
  locate: Evaluate;
  /** The layout, if it is known before the run. */
  layout?: Value;
  /** The longest prefix of the name whose indices are constant, if that is not the name itself. */
  prefix?: SignalPart;
}

/** The part of a variable that a name stands for. */
export interface VariablePart {
  /** The same for every part of one variable. */
  root: object;
  store(frame: Frame, value: Value): void;
  /** Whether evaluating the name gives a copy, as a slice does, so that a change has to be stored back. */
  isCopy?: boolean;
}

/** An expression whose names and types are settled. */
export interface Node {
  type: Type;
  evaluate: Evaluate;
  /** Its value, if that is known before the run. */
  value?: Value;
  /** What it reads. Those of a signal's name are its indices. */
  operands: readonly Node[];
  /** How the scalars of the result come from the operands: each from those in its place, or all laid end to end. */
  form?: 'elementwise' | 'joined';
  signal?: SignalPart;
  variable?: VariablePart;
}

export interface Parameter {
  name: string;
  class: ObjectClass;
  mode: Mode;
  type: Type;
  fallback?: () => Node;
}

/** A function or a procedure. An argument for a signal is its layout, and results are left in `args`. */
export interface Routine {
  kind: 'routine';
  name: string;
  parameters: readonly Parameter[];
  result?: Type;
  /** Whether a call with constant arguments is a constant. */
  isPure: boolean;
  isElementwise?: boolean;
  /** Added by VHDL-2008, where it makes some older calls ambiguous. Any other routine that fits comes first. */
  isLastResort?: boolean;
  /** Given in TypeScript. */
  native?: (args: Value[], frame: Frame, at: Position) => Value | undefined;
  /** Given in VHDL: makes the frame of a call, ready to run. */
  enter?: (args: Value[], caller: Frame, at: Position) => Frame;
}

export type Entry =
  | Routine
  | { kind: 'object'; node: Node }
  | { kind: 'literal'; type: Type; position: number }
  | { kind: 'type'; type: Type }
  | { kind: 'component'; header: Header; scope: Scope }
  | { kind: 'package'; scope: Scope }
  | { kind: 'library'; name: string };

const isOverloadable = (entry: Entry) => entry.kind === 'routine' || entry.kind === 'literal';

/** Whether two routines cannot be told apart by their types. */
export function areHomographs(a: Entry, b: Entry): boolean {
  if (a.kind !== 'routine' || b.kind !== 'routine') return a === b;
  const isSame = ({ type }: Parameter, i: number) => type.base === b.parameters[i].type.base;
  return a.result?.base === b.result?.base && a.parameters.length === b.parameters.length && a.parameters.every(isSame);
}

let declarationCount = 0;

/** A declarative region. */
export class Scope {
  private readonly entries = new Map<string, { entry: Entry; order: number }[]>();
  /** What use clauses make visible: all of a package, or one name. */
  readonly uses: { scope: Scope; name?: string }[] = [];
  /** Whether it is a context, which passes its own use clauses on. */
  isContext = false;
  /** Packages that use clauses name and no file has. */
  readonly missing: string[] = [];
  /** What the regions around declare after this one was opened is not visible in it. */
  private readonly horizon = declarationCount;

  constructor(readonly parent?: Scope) {}

  declare(name: string, entry: Entry, at: Position = 0): void {
    const known = this.entries.get(name) ?? [];
    if (known.length > 0 && !(isOverloadable(entry) && isOverloadable(known[0].entry)))
      fail(at, `cannot declare ${name} twice in one region`);
    known.unshift({ entry, order: ++declarationCount });
    this.entries.set(name, known);
  }

  own(name: string, horizon = Number.POSITIVE_INFINITY): Entry[] {
    return this.entries.get(name)?.flatMap(({ entry, order }) => (order <= horizon ? entry : [])) ?? [];
  }

  /** All that a name can mean, nearest first. A declaration hides those further out, and those of use clauses. */
  find(name: string): Entry[] {
    const found: Entry[] = [];
    let horizon = Number.POSITIVE_INFINITY;
    for (let scope: Scope | undefined = this; scope; scope = scope.parent) {
      const own = scope.entries.has(name) ? scope.own(name, horizon) : [];
      if (own.length > 0 && !isOverloadable(own[0])) return found.length > 0 ? found : own;
      found.push(...own);
      horizon = scope.horizon;
    }
    const used: Entry[] = [];
    for (const { uses, parent } of this.outwards()) {
      // The outermost scope uses the package standard, which has gained names that older designs declare themselves.
      if (!parent && used.length > 0 && !isOverloadable(used[0])) break;
      for (const use of uses) {
        if ((use.name ?? name) === name && use.scope.entries.has(name)) used.push(...use.scope.own(name));
      }
    }
    // A user's package may declare again what a later standard added, so its names come first.
    const isStandard = (entry: Entry) => Number(entry.kind === 'routine' && entry.native !== undefined);
    used.sort((a, b) => isStandard(a) - isStandard(b));
    return [...new Set([...found, ...(found.length > 0 ? used.filter(isOverloadable) : used)])];
  }

  *outwards(): Generator<Scope> {
    for (let scope: Scope | undefined = this; scope; scope = scope.parent) yield scope;
  }

  visibleNames(): string[] {
    const scopes = [...this.outwards()].flatMap((scope) => [scope, ...scope.uses.map((use) => use.scope)]);
    return scopes.flatMap(({ entries }) => [...entries.keys()]);
  }
}
