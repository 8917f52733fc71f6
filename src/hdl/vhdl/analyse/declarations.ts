import { fail, type Position } from '../../sources.ts';
import type { Evaluate, Frame, SharedObject } from '../model/frame.ts';
import { areHomographs, type Entry, type Node, type Parameter, type Routine, Scope } from '../model/scope.ts';
import { FILE_OPEN_KIND, INTEGER, isUniversal, REAL, STRING } from '../model/standard.ts';
import { arrayType, defaultOf, enumeration, newType, type Type } from '../model/types.ts';
import { type Box, copyOf, shapedLike, textOf, type Value } from '../model/values.ts';
import { openFile } from '../packages/files.ts';
import { refuse } from '../refuse.ts';
import type {
  Binding,
  Declaration,
  Expression,
  ObjectDeclaration,
  Subprogram,
  TypeDefinition,
  Use,
} from '../syntax.ts';
import type { ExpressionBinder } from './expressions.ts';
import { namedConstant, viewedAs } from './names.ts';
import { constrained } from './subtypes.ts';

/** The place that declarations stand in: a package, an architecture, or a process or subprogram. */
export interface Home {
  isPackage?: boolean;
  /** Gives an object a place in the frame. Absent outside processes and subprograms. */
  local?(type: Type, initial: Evaluate, isVariable: boolean, at: Position): Node;
  /** Hears of what a declaration reads each time that it is elaborated. */
  use?(node: Node): void;
  signal?(declaration: ObjectDeclaration, type: Type): Node;
  /** Gives a routine its body. */
  define(routine: Routine, syntax: Subprogram, scope: Scope): void;
  bindings?: Binding[];
}

/** The name of a whole variable, which is item `slot` of an array. */
export function variableNode(type: Type, holder: Evaluate<Value[]>, slot: number, at: Position): Node {
  const store = (frame: Frame, value: Value) => {
    const slots = holder(frame);
    slots[slot] = shapedLike(slots[slot], value, at);
  };
  return { type, operands: [], evaluate: (frame) => holder(frame)[slot], variable: { root: store, store } };
}

/** Constants of packages that have yet to get their value from the body. */
const deferred = new WeakSet<Entry>();

/** Enters declarations into a scope. */
export class Declarer {
  private readonly scope: Scope;

  constructor(
    private readonly binder: ExpressionBinder,
    private readonly home: Home,
  ) {
    this.scope = binder.scope;
  }

  declareAll(declarations: readonly Declaration[]): void {
    for (const declaration of declarations) this.declare(declaration);
  }

  private declare(declaration: Declaration): void {
    const { scope, binder } = this;
    const { at } = declaration;
    if (declaration.kind === 'use') this.use(declaration);
    else if (declaration.kind === 'binding') this.home.bindings?.push(declaration);
    else if (declaration.kind === 'object') this.declareObject(declaration);
    else if (declaration.kind === 'subprogram') this.declareRoutine(declaration);
    else if (declaration.kind === 'type') this.declareType(declaration.name, declaration.definition, at);
    else if (declaration.kind === 'alias') this.declareAlias(declaration.name, declaration.of, declaration.type);
    else if (declaration.kind === 'component')
      scope.declare(declaration.name, { kind: 'component', header: declaration, scope: new Scope(scope) }, at);
    else if (declaration.kind === 'subtype') {
      const type = { ...this.settled(binder.subtype(declaration.type), at), name: declaration.name };
      scope.declare(declaration.name, { kind: 'type', type }, at);
    } else if (scope.own(declaration.name).length === 0)
      scope.declare(declaration.name, { kind: 'library', name: declaration.name }, at);
  }

  /** A package that is missing is an error only once a name is, since vendors' are often named and never used. */
  private use({ path, at }: Use): void {
    const { scope, binder } = this;
    const [first] = scope.find(path[0]);
    const isRelative = first?.kind === 'package';
    if (!isRelative && path[1] === 'all') return;
    const found = isRelative ? first.scope : binder.design.findPackage(path[0], path[1] ?? '', at);
    const name = path[isRelative ? 1 : 2];
    if (!found) scope.missing.push(path.slice(0, 2).join('.'));
    else if (name === undefined) {
      if (scope.own(path[1]).length === 0) scope.declare(path[1], { kind: 'package', scope: found }, at);
    } else {
      // Some tools let a function's name stand in quotes, as an operator's does.
      const plain = found.own(name).length > 0 ? name : name.replaceAll('"', '');
      scope.uses.push({ scope: found, name: name === 'all' ? undefined : plain });
      if (found.isContext) scope.uses.push(...found.uses);
    }
  }

  /** Outside a subprogram or a process, bounds are worked out at once. */
  settled(type: Type, at: Position): Type {
    if (this.home.local || !(type.bounds ?? type.element?.bounds ?? type.element?.element?.bounds)) return type;
    const range = type.bounds ? this.binder.design.elaborate(type.bounds, at) : type.range;
    return { ...type, range, bounds: undefined, element: type.element && this.settled(type.element, at) };
  }

  private declareType(name: string, definition: TypeDefinition, at: Position): void {
    const { scope } = this;
    const [earlier] = scope.own(name);
    const type = this.settled(this.defineType(name, definition, at), at);
    if (earlier?.kind === 'type' && earlier.type.name === '') Object.assign(earlier.type, type);
    else scope.declare(name, { kind: 'type', type }, at);
    if (definition.form !== 'enumeration') return;
    for (const [position, literal] of definition.literals.entries())
      scope.declare(literal.name, { kind: 'literal', type, position }, literal.at);
  }

  private defineType(name: string, definition: TypeDefinition, at: Position): Type {
    const { binder } = this;
    const subtype = (expression: Expression) => this.settled(binder.subtype(expression), at);
    switch (definition.form) {
      case 'incomplete':
        return newType({ kind: 'record', name: '', fields: [] });
      case 'enumeration':
        return enumeration(
          name,
          definition.literals.map((literal) => literal.name),
        );
      case 'record':
        return newType({
          kind: 'record',
          name,
          fields: definition.fields.map((field) => ({ name: field.name, type: subtype(field.type) })),
        });
      case 'access':
        return newType({ kind: 'access', name, element: subtype(definition.of) });
      case 'file':
        return refuse(at, 'a type of file other than text');
      case 'range': {
        const bound = binder.range(definition.range);
        const { kind, range } = bound.type.kind === 'real' ? REAL : INTEGER;
        return constrained(newType({ kind, name, range }), bound);
      }
      case 'array':
        return definition.indices.reduceRight((element, index, dimension) => {
          const isOpen = index.kind === 'ranged' && !index.range;
          const bound = isOpen ? undefined : binder.range(index);
          const indexType = bound ? constrained(isUniversal(bound.type) ? INTEGER : bound.type, bound) : subtype(index);
          const array = Object.assign(arrayType(name, this.settled(indexType, at), element), { isRow: dimension > 0 });
          if (indexType.bounds && this.home.local) array.index = indexType.base;
          return bound ? this.settled(constrained(array, bound), at) : array;
        }, subtype(definition.element));
    }
  }

  private declareAlias(name: string, of: Expression, subtype?: Expression): void {
    const { binder, scope } = this;
    const entries = binder.entries(of);
    if (entries && entries[0].kind !== 'object') {
      for (const entry of entries) scope.declare(name, entry, of.at);
      return;
    }
    const type = subtype && this.settled(binder.subtype(subtype), of.at);
    const node = binder.bind(of, type);
    scope.declare(name, { kind: 'object', node: type ? viewedAs(binder, node, type, of.at) : node }, of.at);
  }

  private declareObject(declaration: ObjectDeclaration): void {
    const { binder, home, scope } = this;
    const { name, at } = declaration;
    const type = this.settled(binder.subtype(declaration.type), at);
    const declare = (node: Node) => scope.declare(name, { kind: 'object', node }, at);
    if (declaration.class === 'constant') this.declareConstant(declaration, type);
    else if (declaration.class === 'signal')
      declare(home.signal?.(declaration, type) ?? fail(at, 'cannot declare a signal in a process or a subprogram'));
    else {
      const create =
        declaration.class === 'file' ? this.fileOpener(declaration, type) : this.initialValue(declaration, type);
      const object: SharedObject = { isGlobal: home.isPackage === true, create };
      declare(
        home.local?.(type, create, true, at) ?? variableNode(type, (frame) => frame.context.shared(object), 0, at),
      );
    }
  }

  private initialValue({ value, at }: ObjectDeclaration, type: Type): Evaluate {
    if (!value) return (frame) => defaultOf(type, frame, at);
    const node = this.binder.bindTo(value, type);
    this.home.use?.(node);
    return (frame) => copyOf(node.evaluate(frame));
  }

  private fileOpener({ value, openKind, at }: ObjectDeclaration, type: Type): Evaluate {
    const [name, kind] = [
      value && this.binder.bind(value, STRING),
      openKind && this.binder.bind(openKind, FILE_OPEN_KIND),
    ];
    return (frame) => {
      const file = defaultOf(type, frame, at) as Box;
      if (name) openFile(file, textOf(name.evaluate(frame)), (kind?.evaluate(frame) ?? 0) as number, frame, at, true);
      return file;
    };
  }

  private declareConstant(declaration: ObjectDeclaration, type: Type): void {
    const { binder, home, scope } = this;
    const { name, at, value } = declaration;
    if (!value) {
      const evaluate: Evaluate = (frame) =>
        deferred.has(entry)
          ? fail(at, `cannot find the value of ${name}`, 'add the body of its package')
          : entry.node.evaluate(frame);
      const entry: Entry & { node: Node } = { kind: 'object', node: { type, evaluate, operands: [] } };
      deferred.add(entry);
      scope.declare(name, entry, at);
      return;
    }
    const known = home.local ? binder.bindTo(value, type).value : binder.constant(value, type);
    const node =
      known === undefined
        ? (home.local?.(type, this.initialValue(declaration, type), false, at) as Node)
        : namedConstant(type, known);
    const [earlier] = home.isPackage ? (scope.parent?.own(name) ?? []) : [];
    if (earlier?.kind === 'object' && deferred.delete(earlier)) earlier.node = node;
    else scope.declare(name, { kind: 'object', node }, at);
  }

  private declareRoutine(syntax: Subprogram): void {
    const { binder, home, scope } = this;
    const { name, at, result, isImpure, body } = syntax;
    const parameters = syntax.parameters.map((parameter): Parameter => {
      const { value, mode = 'in' } = parameter;
      const type = this.settled(binder.subtype(parameter.type), at);
      return {
        name: parameter.name,
        class: parameter.class,
        mode,
        type,
        fallback: value && (() => binder.bindTo(value, type)),
      };
    });
    const isPure = result !== undefined && !isImpure && !home.local;
    const fresh: Routine = { kind: 'routine', name, parameters, isPure, result: result && binder.subtype(result) };
    const declared = [...scope.own(name), ...(scope.parent?.own(name) ?? [])];
    const earlier = declared.find(
      (entry) => entry.kind === 'routine' && !entry.enter && !entry.native && areHomographs(entry, fresh),
    );
    if (!body || !earlier) scope.declare(name, fresh, at);
    if (body) home.define((earlier as Routine | undefined) ?? fresh, syntax, new Scope(scope));
  }
}
