import { nodesIn } from '../model/binder.ts';
import type { Node, SignalPart } from '../model/scope.ts';
import { Logic, STD_ULOGIC } from '../model/standard.ts';
import { scalarTypes, type Type } from '../model/types.ts';
import { flatten } from '../model/values.ts';

/** The longest constant prefixes of the signals that some nodes read. */
export const signalsIn = (nodes: readonly Node[]): SignalPart[] =>
  nodes.flatMap((node) => nodesIn(node)).flatMap(({ signal }) => signal?.prefix ?? signal ?? []);

/** The scalars of those that are not parameters. */
export const scalarsIn = (parts: readonly SignalPart[]): number[] =>
  parts.flatMap(({ layout }) => (layout === undefined ? [] : flatten(layout)));

/** Whether a value is written with 'Z', 'W', 'L', 'H' or '-' in it. */
function hasWeakLiteral({ type, value, form, operands }: Node): boolean {
  if (value === undefined) return form !== undefined && operands.some(hasWeakLiteral);
  const types = scalarTypes(type, value);
  return flatten(value).some((scalar, i) => scalar >= Logic.Z && types[i].base === STD_ULOGIC);
}

export interface Assignment {
  target: Node;
  value: Node;
  /** The conditions on the way to it, and its delay. */
  guards: readonly Node[];
}

/** What a process does to signals and variables, as far as its text tells. */
export class Usage {
  readonly reads = new Set<number>();
  /** What only the messages of assertions read. */
  readonly shown = new Set<number>();
  readonly drives = new Set<number>();
  readonly assignments: Assignment[] = [];
  /** Whether `assignments` shows all that each signal depends on. Variables, calls and loops hide some. */
  isTransparent = true;
  /** Whether a variable may carry a value from one run to the next. */
  keepsState = false;
  /** What it declares: the type of each variable, and nothing for anything else. */
  readonly locals: (Type | undefined)[] = [];
  assignsWeakValues = false;
  /** The variables that every way to the present statement has assigned whole. */
  assigned = new Set<object>();

  read(node: Node): void {
    for (const scalar of scalarsIn(signalsIn([node]))) this.reads.add(scalar);
    for (const { variable } of nodesIn(node)) if (variable && !this.assigned.has(variable.root)) this.keepsState = true;
  }

  drive({ signal, operands }: Node): void {
    for (const scalar of scalarsIn(signal ? [signal.prefix ?? signal] : [])) this.drives.add(scalar);
    for (const index of operands) this.read(index);
  }

  /** Hears of a value that is assigned to a signal or a variable. */
  assign(value: Node): void {
    this.read(value);
    this.assignsWeakValues ||= hasWeakLiteral(value);
  }

  /** Follows branches of which one is taken, or with `mayTakeNone` at most one. */
  branch(arms: readonly (() => void)[], mayTakeNone: boolean): void {
    const before = this.assigned;
    const after = arms.map((arm) => {
      this.assigned = new Set(before);
      arm();
      return this.assigned;
    });
    this.assigned = mayTakeNone
      ? before
      : new Set([...after[0]].filter((root) => after.every((each) => each.has(root))));
  }
}
