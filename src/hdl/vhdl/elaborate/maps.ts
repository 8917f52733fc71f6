import { fail } from '../../sources.ts';
import { ExpressionBinder } from '../analyse/expressions.ts';
import { checkDrivable } from '../lower/assignments.ts';
import { signalsIn } from '../lower/usage.ts';
import { type Node, Scope } from '../model/scope.ts';
import { STD_ULOGIC, STD_ULOGIC_VECTOR } from '../model/standard.ts';
import { type Type, typeOfValue } from '../model/types.ts';
import { flatten, type Value } from '../model/values.ts';
import { refuse } from '../refuse.ts';
import type { Association, Expression, Header, Instantiation, Mode } from '../syntax.ts';
import type { Design } from './design.ts';
import { type Actuals, unknownFormal } from './headers.ts';
import { type ForeignChild, type Generic, OPEN, type Variant } from './variant.ts';

/** An entity or a component with its ports declared. */
export interface Formals {
  header: Header;
  variant: Variant;
  scope: Scope;
}

/** The formal that an association names, or part of which it names. */
function formalName({ choices, value }: Association, place: number, what: 'generic' | 'port', header: Header): string {
  const list = header[`${what}s`];
  if (!choices)
    return list[place]?.name ?? fail(value.at, `cannot give ${header.name} more than ${list.length} ${what}s`);
  const rootOf = (part: Expression): string => {
    if (part.kind === 'name') return part.name;
    if (part.kind !== 'apply' && part.kind !== 'select')
      return fail(part.at, `cannot read this as the name of a ${what}`);
    const root = rootOf(part.of);
    const inner = part.kind === 'apply' ? part.args[0].value : undefined;
    const isConversion =
      inner?.kind === 'name' && !list.some(({ name }) => name === root) && list.some(({ name }) => name === inner.name);
    return isConversion ? inner.name : root;
  };
  const name = rootOf(choices[0]);
  return list.some((each) => each.name === name) ? name : unknownFormal(what, name, header, choices[0].at);
}

/** The generic map and the port map of one instance. */
export class Maps {
  constructor(
    private readonly instance: Instantiation,
    private readonly binder: ExpressionBinder,
    private readonly design: Design,
    /** The variant and the block in which the instance stands. */
    private readonly variant: Variant,
    private readonly block: number,
  ) {}

  actualsFor(header: Header): Actuals {
    const { instance, binder, design } = this;
    const generics = new Map<string, Expression>();
    for (const [i, association] of instance.generics.entries()) {
      const { choices, value } = association;
      if (choices && choices[0].kind !== 'name') refuse(value.at, 'a map of part of a generic');
      if (value.kind !== 'open') generics.set(formalName(association, i, 'generic', header), value);
    }
    return {
      at: instance.at,
      generics: new Set(generics.keys()),
      generic: (name, type) => binder.constant(generics.get(name) as Expression, type),
      portType(name, type) {
        const given = instance.ports.find((each, i) => formalName(each, i, 'port', header) === name);
        if (!given || given.value.kind === 'open') return undefined;
        if (given.choices && given.choices[0].kind !== 'name')
          refuse(given.value.at, 'a map of part of a port that has no range');
        const { signal, evaluate } = binder.bind(given.value, type);
        return typeOfValue(type, signal?.layout ?? design.elaborate(evaluate, given.value.at, () => 0));
      },
    };
  }

  /** For each scalar of the formals, the one that it meets, or `OPEN`. */
  connect({ header, variant: formals, scope }: Formals): Int32Array {
    const { instance } = this;
    const connections = new Int32Array(formals.portScalars).fill(OPEN);
    for (const [i, association] of instance.ports.entries()) {
      const { choices, value } = association;
      const name = formalName(association, i, 'port', header);
      if (value.kind === 'open') continue;
      const port = formals.ports.find((each) => each.name === name) as Variant['ports'][number];
      const { type, layout } = !choices || choices[0].kind === 'name' ? port : this.partOfFormal(choices[0], scope);
      const [inner, outer] = [flatten(layout), flatten(this.actual(value, type, port.mode))];
      if (inner.length !== outer.length)
        fail(value.at, `cannot connect ${outer.length} elements to ${inner.length} of the port ${name}`);
      for (const [k, scalar] of inner.entries()) {
        if (connections[scalar] !== OPEN) fail(value.at, `cannot connect the port ${name} twice`);
        connections[scalar] = outer[k];
      }
    }
    for (const [i, { name, mode, layout }] of formals.ports.entries()) {
      const open = mode === 'in' ? flatten(layout).filter((scalar) => connections[scalar] === OPEN) : [];
      if (open.length > 0 && !header.ports[i].value)
        fail(instance.at, `cannot leave the input ${name} of ${header.name} open`, 'connect it, or give it a default');
      for (const scalar of open)
        connections[scalar] = this.variant.allocate(
          formals.types[scalar],
          formals.defaults[scalar],
          instance.at,
        ) as number;
    }
    return connections;
  }

  private partOfFormal(formal: Expression, scope: Scope): { type: Type; layout: Value } {
    // The indices are the instance's own, and only the port's name is the formal's.
    const ports = new Scope(this.binder.scope);
    const names = (part: Expression): string[] =>
      part.kind === 'name'
        ? [part.name]
        : part.kind === 'select'
          ? names(part.of)
          : part.kind === 'apply'
            ? [...names(part.of), ...names(part.args[0].value)]
            : [];
    const name = names(formal).find((each) => scope.own(each).length > 0) as string;
    ports.declare(name, scope.own(name)[0]);
    const { type, signal } = new ExpressionBinder(ports, this.design).bind(formal);
    if (!signal) refuse(formal.at, 'a function on the formal side of a port map');
    return { type, layout: signal.layout ?? this.design.elaborate(signal.locate, formal.at) };
  }

  /** The layout of an actual. A value or an expression gets scalars of its own. */
  private actual(expression: Expression, type: Type | undefined, mode: Mode | undefined): Value {
    const { binder, design, variant } = this;
    const { at } = expression;
    const node = binder.bind(expression, type);
    if (mode && mode !== 'in') checkDrivable(node, expression);
    if (node.signal && signalsIn(node.operands).length === 0)
      return node.signal.layout ?? design.elaborate(node.signal.locate, at);
    if (signalsIn([node]).length === 0)
      return variant.allocate(type ?? node.type, design.elaborate(node.evaluate, at), at);
    design.place = { variant, block: this.block };
    return design.follower(binder, expression, type ?? node.type).signal?.layout as Value;
  }

  /** Without a component, each actual has to tell its own type. */
  untyped(): Pick<ForeignChild, 'generics' | 'ports'> {
    const { instance, binder, design } = this;
    const nameOf = ({ choices }: Association) =>
      choices &&
      (choices[0].kind === 'name'
        ? choices[0].name
        : refuse(choices[0].at, 'part of a Verilog port without a component'));
    const literalType = (value: Expression) =>
      [STD_ULOGIC, STD_ULOGIC_VECTOR].find((type) => binder.meanings(value).some((meaning) => meaning.fits(type)));
    const generics = instance.generics.map((association): [string, Generic] => {
      const { value } = association;
      const node: Node = binder.bind(value, literalType(value));
      return [
        nameOf(association) ?? refuse(value.at, 'a Verilog parameter by position without a component'),
        { type: node.type, value: design.elaborate(node.evaluate, value.at) },
      ];
    });
    const ports = instance.ports.map((association) => {
      const { value } = association;
      return {
        name: nameOf(association),
        scalars: value.kind === 'open' ? [] : flatten(this.actual(value, literalType(value), undefined)),
      };
    });
    return { generics: new Map(generics), ports };
  }
}
