import { formatPlace } from '../../../support/diagnostic.ts';
import { didYouMean } from '../../../support/suggest.ts';
import { fail, type Position, type Sources } from '../../sources.ts';
import { parseFile } from '../parse/index.ts';
import {
  type Architecture,
  type Binding,
  type Body,
  type Concurrent,
  type Configuration,
  type DesignUnit,
  type Entity,
  lastName,
  type Package,
} from '../syntax.ts';

/** The design units of all the files, whatever their order and whatever their libraries are called. */
export class Library {
  readonly entities = new Map<string, Entity>();
  readonly packages = new Map<string, Package>();
  readonly packageBodies = new Map<string, Package>();
  readonly configurations = new Map<string, Configuration>();
  /** The names of all that is instantiated, and the entities that have instances in them. */
  readonly instantiated = new Set<string>();
  readonly structures = new Set<string>();
  private readonly architectures = new Map<string, Map<string, Architecture>>();

  constructor(
    files: readonly { name: string; text: string }[],
    private readonly sources: Sources,
  ) {
    for (const [name, text] of new Map(files.map(({ name, text }) => [name, text]))) {
      sources.givenNames.push(name);
      for (const unit of parseFile(text, sources.add(name, text))) this.add(unit);
    }
  }

  /** As in any VHDL library, a unit replaces an earlier one of its name. */
  private keep<Unit extends DesignUnit>(units: Map<string, Unit>, unit: Unit): void {
    const earlier = units.get(unit.name);
    if (earlier)
      this.sources.warn(
        unit.at,
        `this ${unit.kind} replaces the ${unit.name} at ${formatPlace(this.sources.place(earlier.at))}`,
      );
    units.delete(unit.name);
    units.set(unit.name, unit);
  }

  private add(unit: DesignUnit): void {
    if (unit.kind === 'entity') {
      if (this.entities.has(unit.name)) this.architectures.delete(unit.name);
      this.keep(this.entities, unit);
    } else if (unit.kind === 'architecture') {
      if (!this.architectures.has(unit.entity)) this.architectures.set(unit.entity, new Map());
      this.keep(this.architectures.get(unit.entity) as Map<string, Architecture>, unit);
      this.noteInstances(unit, unit.entity);
    } else if (unit.kind === 'configuration') {
      this.keep(this.configurations, unit);
      for (const { entity } of unit.bindings) this.instantiated.add(entity);
    } else this.keep(unit.kind === 'package body' ? this.packageBodies : this.packages, unit);
  }

  private noteInstances({ declarations, statements }: Body<Concurrent>, entity: string): void {
    for (const declaration of declarations)
      if (declaration.kind === 'binding') this.instantiated.add(declaration.entity);
    for (const statement of statements) {
      if (statement.kind === 'generate') this.noteInstances(statement.body, entity);
      else if (statement.kind === 'choice') for (const { body } of statement.arms) this.noteInstances(body, entity);
      else if (statement.kind === 'instance') {
        if (lastName(statement.unit) !== entity) this.instantiated.add(lastName(statement.unit));
        this.structures.add(entity);
      }
    }
  }

  /** The entity of that name, or the one that a configuration of that name is for. */
  find(name: string): { entity: Entity; configuration?: Configuration } | undefined {
    const configuration = this.entities.has(name) ? undefined : this.configurations.get(name);
    const entity = this.entities.get(configuration?.entity ?? name);
    return entity && { entity, configuration };
  }

  /** Without a name, the last one. */
  architectureOf({ name: entity }: Entity, name: string | undefined, at: Position): Architecture {
    const known =
      this.architectures.get(entity) ??
      fail(at, `cannot find an architecture of ${entity}`, 'add the file that has it');
    if (name === undefined) return [...known.values()][known.size - 1];
    return (
      known.get(name) ??
      fail(at, `cannot find the architecture ${name} of ${entity}`, didYouMean(name, [...known.keys()]))
    );
  }
}

export const bindingFor = (bindings: readonly Binding[], label: string, component: string): Binding | undefined =>
  bindings.find(({ labels }) => labels.includes(label)) ??
  bindings.find((each) => each.labels.length === 0 && each.component === component);
