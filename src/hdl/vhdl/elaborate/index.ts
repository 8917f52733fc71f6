import { LIMITS } from '../../limits.ts';
import { fail, type Position } from '../../sources.ts';
import { ExpressionBinder } from '../analyse/expressions.ts';
import { armFinder } from '../lower/cases.ts';
import { lowerProcess } from '../lower/index.ts';
import { constant } from '../model/binder.ts';
import { plainText } from '../model/image.ts';
import { Scope } from '../model/scope.ts';
import { TIME } from '../model/standard.ts';
import { flatten, lengthOf } from '../model/values.ts';
import {
  type Architecture,
  type Binding,
  type Body,
  type Choice,
  type Concurrent,
  type Configuration,
  type Entity,
  type Header,
  type Instantiation,
  lastName,
} from '../syntax.ts';
import { areOnlyDelays, rankedTime } from './delays.ts';
import type { Design } from './design.ts';
import { type Actuals, Headers, type Settled, unknownFormal } from './headers.ts';
import { bindingFor } from './library.ts';
import { type Formals, Maps } from './maps.ts';
import { type Child, type Generic, OPEN, Variant } from './variant.ts';

/** Where a concurrent statement stands. */
interface Place {
  variant: Variant;
  block: number;
  binder: ExpressionBinder;
  bindings: Binding[];
}

export interface EntityChoice {
  entity: Entity;
  configuration?: Configuration;
  architecture?: string;
}

type Built = Formals & Pick<Child, 'times'>;

/** Builds the entities of one design, each once for each architecture and set of generics. */
export class Elaborator {
  private readonly headers: Headers;
  private readonly contexts = new Map<Entity, Scope>();
  private readonly variants = new Map<Architecture, Map<string, Formals | undefined>>();
  private readonly components = new Map<Scope, Map<string, Formals>>();
  private depth = 0;

  /** The entities that `replaced` names give way to built-in cells. `isForeign` tells what is defined outside VHDL. */
  constructor(
    private readonly design: Design,
    private readonly replaced: ReadonlySet<string>,
    private readonly isForeign: (name: string) => boolean,
  ) {
    this.headers = new Headers(design);
  }

  build({ entity, configuration, architecture: name }: EntityChoice, actuals: Actuals, isTop = false): Built {
    const { design } = this;
    const { at } = actuals;
    const architecture = design.library.architectureOf(entity, name ?? configuration?.architecture, at);
    const settled = this.headers.settle(entity, this.contextOf(entity), actuals);
    const delays = [...settled.generics].filter(([, { type }]) => type === TIME);
    const times = [...new Set([0, ...delays.map(([, { value }]) => value as number)])].sort((a, b) => a - b);
    const names = delays.map(([generic]) => generic);
    if (isTop || delays.length === 0 || times[0] < 0 || !areOnlyDelays(names, entity, architecture))
      return this.variantOf(entity, architecture, configuration, settled, at);
    for (const time of times) design.needTime(time);
    const generic: Actuals['generic'] = (each) => {
      const { value } = settled.generics.get(each) as Generic;
      return names.includes(each) ? rankedTime(times, value as number) : value;
    };
    const ranked = this.headers.settle(entity, this.contextOf(entity), {
      ...actuals,
      generics: new Set(settled.generics.keys()),
      generic,
    });
    return {
      ...this.variantOf(entity, architecture, configuration, { ...ranked, key: `ranks ${ranked.key}` }, at),
      times,
    };
  }

  private variantOf(
    entity: Entity,
    architecture: Architecture,
    configuration: Configuration | undefined,
    settled: Settled,
    at: Position,
  ): Formals {
    const { design } = this;
    const known = this.variants.get(architecture) ?? new Map<string, Formals | undefined>();
    const key = `${configuration?.name} ${settled.key}`;
    if (known.has(key)) return known.get(key) ?? fail(at, `cannot build ${entity.name} because it contains itself`);
    if (++this.depth > LIMITS.moduleDepth)
      fail(
        at,
        `cannot build ${entity.name} because entities are nested more than ${LIMITS.moduleDepth} deep`,
        'see whether its recursion ends',
      );
    design.countGenerated(1, at);
    this.variants.set(architecture, known.set(key, undefined));
    const formals = this.formalsOf(entity, settled);
    const outer = this.fill(entity, formals.scope, {
      variant: formals.variant,
      block: 0,
      bindings: configuration?.bindings ?? [],
    });
    this.fill(architecture, design.contextScope(architecture.context, outer.binder.scope), outer);
    known.set(key, formals);
    this.depth--;
    return formals;
  }

  private contextOf(entity: Entity): Scope {
    if (!this.contexts.has(entity)) this.contexts.set(entity, this.design.contextScope(entity.context));
    return this.contexts.get(entity) as Scope;
  }

  /** An entity that gives way to a built-in cell still tells the order and the modes of the ports. */
  private replacedHeader(name: string): { header: Header; scope: Scope } | undefined {
    const header = this.replaced.has(name) ? this.design.library.entities.get(name) : undefined;
    return header && { header, scope: this.contextOf(header) };
  }

  private formalsOf(header: Header, settled: Settled): Formals {
    const variant = new Variant(header.name);
    return { header, variant, scope: this.headers.declarePorts(header, settled, variant) };
  }

  private fill({ declarations, statements }: Body<Concurrent>, outer: Scope, around: Omit<Place, 'binder'>): Place {
    const { design } = this;
    const scope = new Scope(outer);
    const place = { ...around, binder: new ExpressionBinder(scope, design), bindings: [...around.bindings] };
    if (declarations.length > 0)
      design.declarer(scope, place.variant, place.block, { bindings: place.bindings }).declareAll(declarations);
    for (const statement of statements) this.place(statement, place);
    return place;
  }

  private place(statement: Concurrent, place: Place): void {
    const { variant, block, binder } = place;
    const { at } = statement;
    this.design.place = place;
    if (statement.kind === 'instance') this.instantiate(statement, place);
    else if (statement.kind === 'choice') this.choose(statement, place);
    else if (statement.kind === 'generate') {
      const { type, evaluate } = binder.range(statement.range);
      const range = this.design.elaborate(evaluate, statement.range.at);
      this.design.countGenerated(lengthOf(range), at);
      for (let i = 0; i < lengthOf(range); i++) {
        const [index, scope] = [range.left + i * range.step, new Scope(binder.scope)];
        scope.declare(statement.name, { kind: 'object', node: constant(type, index) });
        this.expand(`${statement.label}(${plainText(type, index)})`, statement.body, scope, place);
      }
    } else {
      const [only] = statement.statements;
      const isInstance =
        statement.label !== undefined &&
        only?.kind === 'call' &&
        only.call.kind === 'name' &&
        binder.entries(only.call)?.[0].kind === 'component';
      if (isInstance)
        this.instantiate(
          {
            kind: 'instance',
            at,
            label: statement.label as string,
            unit: only.call,
            isEntity: false,
            generics: [],
            ports: [],
          },
          place,
        );
      else variant.add({ kind: 'process', process: lowerProcess(statement, binder.scope, this.design), block }, at);
    }
  }

  private expand(name: string, body: Body<Concurrent>, scope: Scope, place: Place): void {
    this.fill(body, scope, { ...place, block: place.variant.blocks.push({ name, parent: place.block }) - 1 });
  }

  private choose({ label, subject, arms }: Choice, place: Place): void {
    const { binder } = place;
    const node = subject && binder.bind(subject);
    const chosen = node
      ? arms[armFinder(binder, node.type, arms)(this.design.elaborate(node.evaluate, subject.at))]
      : arms.find(
          ({ choices }) => !choices || this.design.elaborate(binder.condition(choices[0]).evaluate, choices[0].at),
        );
    if (chosen) this.expand(label, chosen.body, binder.scope, place);
  }

  private findEntity(name: string): EntityChoice | undefined {
    return this.replaced.has(name) ? undefined : this.design.library.find(name);
  }

  private instantiate(instance: Instantiation, { variant, block, binder, bindings }: Place): void {
    const { label, at, unit, isEntity } = instance;
    const maps = new Maps(instance, binder, this.design, variant, block);
    const site = { label, at, block };
    const isDeclared = !isEntity && (unit.kind !== 'name' || binder.scope.find(unit.name).length > 0);
    const component = isDeclared
      ? binder.entries(unit)?.find((entry) => entry.kind === 'component')
      : this.replacedHeader(lastName(unit));
    if (isDeclared && !component)
      fail(unit.at, `cannot make an instance of ${lastName(unit)} because it is no component`);
    const binding = component && bindingFor(bindings, label, component.header.name);
    const name = binding?.entity ?? lastName(unit);
    const found = this.findEntity(name);
    const choice = found && { ...found, architecture: binding?.architecture ?? instance.architecture };
    if (!component) {
      const formals = choice && this.build(choice, maps.actualsFor(choice.entity));
      variant.add(
        formals
          ? {
              kind: 'child',
              ...site,
              variant: formals.variant,
              times: formals.times,
              connections: maps.connect(formals),
            }
          : { kind: 'foreign', ...site, name, ...maps.untyped() },
        at,
      );
      return;
    }
    const settled = this.headers.settle(component.header, component.scope, maps.actualsFor(component.header));
    const known = this.components.get(component.scope) ?? new Map<string, Formals>();
    const declared = known.get(settled.key) ?? this.formalsOf(component.header, settled);
    this.components.set(component.scope, known.set(settled.key, declared));
    const connections = maps.connect(declared);
    if (choice) {
      const formals = this.build(choice, actualsOfComponent(settled, declared, at));
      variant.add(
        {
          kind: 'child',
          ...site,
          variant: formals.variant,
          times: formals.times,
          isComponent: true,
          connections: throughComponent(connections, declared, formals, at),
        },
        at,
      );
      return;
    }
    if (!binding && !this.replaced.has(name) && !this.isForeign(name)) {
      const remedy = 'add the file that defines it, or map it with --cell';
      this.design.sources.warn(at, `no entity, module or cell is named ${name}, so its outputs never change`, remedy);
      variant.add({ kind: 'child', ...site, variant: declared.variant, connections }, at);
      return;
    }
    const ports = declared.variant.ports.map((port) => ({
      name: port.name,
      mode: port.mode,
      scalars: flatten(port.layout).map((scalar) => connections[scalar]),
    }));
    variant.add({ kind: 'foreign', ...site, name, generics: settled.generics, ports }, at);
  }
}

function actualsOfComponent({ generics }: Settled, { variant }: Formals, at: Position): Actuals {
  return {
    at,
    generics: new Set(generics.keys()),
    generic(name, type) {
      const given = generics.get(name);
      return given?.type.base === type.base
        ? given.value
        : fail(at, `cannot bind the generic ${name}, whose type differs between component and entity`);
    },
    portType: (name) => variant.ports.find((port) => port.name === name)?.type,
  };
}

/** Turns the connections of a component into those of its entity, whose ports have the same names. */
function throughComponent(connections: Int32Array, component: Formals, entity: Formals, at: Position): Int32Array {
  const result = new Int32Array(entity.variant.portScalars).fill(OPEN);
  const { ports } = entity.variant;
  for (const { name, layout, type, mode } of component.variant.ports) {
    const port = ports.find((each) => each.name === name) ?? unknownFormal('port', name, entity.header, at);
    const [outer, inner] = [flatten(layout), flatten(port.layout)];
    if (outer.length !== inner.length || type.base !== port.type.base || (mode === 'in' && port.mode !== 'in'))
      fail(
        at,
        `cannot bind the port ${name} of ${entity.header.name}, whose type, size or mode differs between component and entity`,
      );
    for (const [i, scalar] of inner.entries()) result[scalar] = connections[outer[i]];
  }
  const isMissing = ({ name, mode, value }: Header['ports'][number]) =>
    mode === 'in' && !value && !component.header.ports.some((each) => each.name === name);
  const missing = entity.header.ports.find(isMissing);
  if (missing)
    fail(at, `cannot leave the input ${missing.name} of ${entity.header.name} open`, 'add it to the component');
  return result;
}
