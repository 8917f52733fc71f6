import { didYouMean } from '../../../support/suggest.ts';
import { fail, type Position } from '../../sources.ts';
import { ExpressionBinder } from '../analyse/expressions.ts';
import { namedConstant } from '../analyse/names.ts';
import { Scope } from '../model/scope.ts';
import { conformer, isConstrained, type Type } from '../model/types.ts';
import { Composite, type Value } from '../model/values.ts';
import type { Header } from '../syntax.ts';
import type { Design } from './design.ts';
import type { Generic, Variant } from './variant.ts';

/** What an instance gives to an entity or a component. */
export interface Actuals {
  at: Position;
  generics: ReadonlySet<string>;
  generic(name: string, type: Type): Value;
  /** The subtype for a port that has no range of its own. Nothing if the port is left open. */
  portType(name: string, type: Type): Type | undefined;
}

/** A header with its generics settled and the types of its ports known. */
export interface Settled {
  scope: Scope;
  generics: Map<string, Generic>;
  portTypes: Type[];
  /** The same for instances that can share a variant. */
  key: string;
}

const valueKey = (value: Value): string =>
  value instanceof Composite ? `(${value.left} ${value.step} ${value.items.map(valueKey)})` : `${value}`;

const typeKey = ({ range, element, fields }: Type): string =>
  `(${range?.left} ${range?.right} ${range?.step} ${element ? typeKey(element) : (fields?.map(({ type }) => typeKey(type)) ?? '')})`;

export function unknownFormal(what: 'generic' | 'port', name: string, header: Header, at: Position): never {
  const names = header[`${what}s`].map((each) => each.name);
  return fail(
    at,
    `cannot find the ${what} ${name} of ${header.name}`,
    didYouMean(name, names) ?? `it has ${names.slice(0, 20).join(', ') || 'none'}`,
  );
}

/** Settles headers, and remembers those that no instance can change. */
export class Headers {
  private readonly fixed = new Map<Header, Map<Scope, Settled>>();

  constructor(private readonly design: Design) {}

  settle(header: Header, outer: Scope, actuals: Actuals): Settled {
    const { design } = this;
    for (const name of actuals.generics)
      if (!header.generics.some((each) => each.name === name)) unknownFormal('generic', name, header, actuals.at);
    const known = actuals.generics.size === 0 ? this.fixed.get(header)?.get(outer) : undefined;
    if (known) return known;
    const scope = new Scope(outer);
    const binder = new ExpressionBinder(scope, design);
    const declarer = design.declarer(scope, design.globals);
    const generics = new Map<string, Generic>();
    for (const { name, at, value: fallback, type: written } of header.generics) {
      const type = declarer.settled(binder.subtype(written), at);
      const given = actuals.generics.has(name)
        ? actuals.generic(name, type)
        : binder.constant(
            fallback ??
              fail(
                actuals.at,
                `cannot find a value for the generic ${name} of ${header.name}`,
                'give it in a generic map, or with --param',
              ),
            type,
          );
      const value = design.elaborate((frame) => conformer(type, actuals.at)?.(given, frame) ?? given, at);
      generics.set(name, { type, value });
      scope.declare(name, { kind: 'object', node: namedConstant(type, value) }, at);
    }
    const declared = header.ports.map(({ type, at }) => declarer.settled(binder.subtype(type), at));
    const portTypes = declared.map((type, i) =>
      isConstrained(type) ? type : (actuals.portType(header.ports[i].name, type) ?? type),
    );
    const open = portTypes.filter((type, i) => type !== declared[i]);
    const key = `${[...generics.values()].map(({ value }) => valueKey(value))} ${open.map(typeKey)}`;
    const settled = { scope, generics, portTypes, key };
    if (actuals.generics.size === 0 && declared.every(isConstrained))
      this.fixed.set(header, (this.fixed.get(header) ?? new Map()).set(outer, settled));
    return settled;
  }

  /** Gives a variant its ports, in a new scope. */
  declarePorts(header: Header, { scope: outer, portTypes }: Settled, variant: Variant): Scope {
    const scope = new Scope(outer);
    const binder = new ExpressionBinder(scope, this.design);
    for (const [i, port] of header.ports.entries())
      scope.declare(
        port.name,
        { kind: 'object', node: this.design.addSignal(variant, 0, port, portTypes[i], binder) },
        port.at,
      );
    return scope;
  }
}
