import type { Position } from '../../sources.ts';
import { constant } from '../model/binder.ts';
import type { Frame } from '../model/frame.ts';
import { type Parameter, type Routine, Scope } from '../model/scope.ts';
import type { Type } from '../model/types.ts';
import type { Value } from '../model/values.ts';

export type Native = (args: Value[], frame: Frame, at: Position) => Value | undefined;

type Formal = Omit<Parameter, 'name'>;
/** Parameters by name. A bare type is a constant of mode `in`. */
export type Formals = Record<string, Type | Formal>;

export const signal = (type: Type): Formal => ({ class: 'signal', mode: 'in', type });
export const changed = (type: Type): Formal => ({ class: 'variable', mode: 'inout', type });
export const optional = (type: Type, value: Value): Formal => ({
  class: 'constant',
  mode: 'in',
  type,
  fallback: () => constant(type, value),
});

/** A standard package, written in TypeScript. */
export class NativePackage {
  readonly scope = new Scope();

  type(type: Type, name = type.name): void {
    this.scope.declare(name, { kind: 'type', type });
    if (type.base !== type || name !== type.name) return;
    for (const [position, literal] of type.literals?.entries() ?? [])
      this.scope.declare(literal, { kind: 'literal', type, position });
  }

  constant(name: string, type: Type, value: Value): void {
    this.scope.declare(name, { kind: 'object', node: constant(type, value) });
  }

  /** `names` has the routine's names with spaces between. It is a procedure if it has no result. */
  routine(
    names: string,
    formals: Formals,
    result: Type | undefined,
    native: Native,
    traits: Partial<Pick<Routine, 'isPure' | 'isElementwise' | 'isLastResort'>> = {},
  ): void {
    const parameters = Object.entries(formals).map(
      ([name, formal]): Parameter =>
        'kind' in formal ? { name, class: 'constant', mode: 'in', type: formal } : { name, ...formal },
    );
    for (const name of names.split(' '))
      this.scope.declare(name, {
        kind: 'routine',
        name,
        parameters,
        result,
        native,
        isPure: result !== undefined,
        ...traits,
      });
  }

  operator(symbol: string, operands: Type[], result: Type, native: Native, isElementwise = false): void {
    const [l, r] = operands;
    this.routine(`"${symbol}"`, r ? { l, r } : { l }, result, native, { isElementwise });
  }
}
