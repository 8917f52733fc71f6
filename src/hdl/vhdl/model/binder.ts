import type { Position } from '../../sources.ts';
import type { Expression } from '../syntax.ts';
import type { Evaluate } from './frame.ts';
import type { Entry, Node, Scope } from './scope.ts';
import { isUniversal } from './standard.ts';
import type { Type } from './types.ts';
import type { Range, Value } from './values.ts';

/** One way to read an expression. Literals and aggregates have no type of their own, and take the one that is wanted. */
export interface Meaning {
  type?: Type;
  fits(wanted: Type): boolean;
  /** Of several that fit, the cheapest is taken. */
  cost: number;
  make(wanted: Type): Node;
}

export interface BoundRange {
  type: Type;
  evaluate: Evaluate<Range>;
  /** If it is known before the run. */
  range?: Range;
  operands: readonly Node[];
}

/** What the whole design gives to the analysis of an expression. */
export interface Surroundings {
  findPackage(library: string, name: string, at: Position): Scope | undefined;
  /** The value of something that reads nothing, unless working it out fails or prints. */
  fold<T>(evaluate: Evaluate<T>): T | undefined;
  /** Works something out now. Signals read as `initial` gives them, and are refused without it. */
  elaborate<T>(evaluate: Evaluate<T>, at: Position, initial?: (signal: number) => number): T;
  /** A signal without a name that follows an expression, at once or with a transport delay. */
  follower(binder: Binder, value: Expression, type: Type, after?: Expression): Node;
  /** Makes sure that ticks are fine enough for a time, in femtoseconds. */
  needTime(time: number): void;
}

/** Settles the names and types of expressions in one scope. The files of analyse/ call each other through this. */
export interface Binder {
  readonly scope: Scope;
  readonly design: Surroundings;
  /** What a simple or an expanded name is declared as. Nothing for any other expression. */
  entries(expression: Expression): Entry[] | undefined;
  meanings(expression: Expression): Meaning[];
  /** Without `wanted`, the expression must tell its own type. */
  bind(expression: Expression, wanted?: Type): Node;
  /** As `bind`, and checks the value against the subtype. */
  bindTo(expression: Expression, wanted: Type): Node;
  /** The type that a name stands for, if it stands for one. */
  typeMark(expression: Expression): Type | undefined;
  subtype(expression: Expression): Type;
  isRange(expression: Expression): boolean;
  range(expression: Expression, wanted?: Type): BoundRange;
  /** A node that is folded to a constant if its operands are constants. */
  computed(type: Type, operands: readonly Node[], evaluate: Evaluate, form?: Node['form']): Node;
}

export const constant = (type: Type, value: Value): Node => ({ type, value, evaluate: () => value, operands: [] });

export const isOfType = (type: Type, wanted: Type): boolean =>
  type.base === wanted.base || (isUniversal(type) && type.kind === wanted.kind);

export function typed(type: Type, make: Meaning['make'], cost = 0): Meaning {
  return { type, cost, make, fits: (wanted) => isOfType(type, wanted) };
}

export const meaningOf = (node: Node): Meaning => typed(node.type, () => node);

/** The cost of the cheapest meaning that fits, or Infinity. A literal that has to be converted costs a little. */
export function costAs(meanings: readonly Meaning[], wanted: Type): number {
  let least = Number.POSITIVE_INFINITY;
  for (const meaning of meanings) if (meaning.fits(wanted)) least = Math.min(least, costOf(meaning, wanted));
  return least;
}

export const costOf = ({ cost, type }: Meaning, wanted?: Type): number =>
  cost + (type && wanted && type.base !== wanted.base ? 1 / 64 : 0);

/** Every node within one, itself included. */
export function nodesIn(node: Node, into: Node[] = []): Node[] {
  into.push(node);
  for (const operand of node.operands) nodesIn(operand, into);
  return into;
}
