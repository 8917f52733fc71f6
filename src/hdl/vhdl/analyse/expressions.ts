import { didYouMean } from '../../../support/suggest.ts';
import { fail, type Position } from '../../sources.ts';
import {
  type Binder,
  type BoundRange,
  constant,
  costOf,
  type Meaning,
  meaningOf,
  type Surroundings,
  typed,
} from '../model/binder.ts';
import type { Evaluate } from '../model/frame.ts';
import type { Entry, Node, Scope } from '../model/scope.ts';
import { BOOLEAN, TIME, TIME_UNITS, UNIVERSAL_INTEGER, UNIVERSAL_REAL } from '../model/standard.ts';
import { conformer, defaultOf, elementOf, isNumeric, type Type } from '../model/types.ts';
import { Box, copyOf, type Value } from '../model/values.ts';
import { type Application, type Association, type Expression, lastName } from '../syntax.ts';
import { aggregateMeaning, stringMeaning } from './aggregates.ts';
import { bindAttribute } from './attributes.ts';
import { callMeanings, describeArguments } from './calls.ts';
import { designated, field, followed, followedType, indexed, indexedType, viewedAs } from './names.ts';
import { PREDEFINED_FUNCTIONS, predefinedMeanings, roundHalfAway } from './operators.ts';
import { bindRange, bindSubtype, isRange, typeMark } from './subtypes.ts';

const OVERLOAD_REMEDY = 'see whether a use clause or a conversion is missing';

/** Finds every meaning of an expression from its parts, and then takes the one that fits the type that is wanted. */
export class ExpressionBinder implements Binder {
  private readonly known = new Map<Expression, Meaning[]>();

  constructor(
    readonly scope: Scope,
    readonly design: Surroundings,
  ) {}

  entries(expression: Expression): Entry[] | undefined {
    const { at } = expression;
    if (expression.kind === 'name') {
      const found = this.scope.find(expression.name);
      return found.length > 0 ? found : this.unknown(expression.name, at);
    }
    if (expression.kind !== 'select') return undefined;
    const { name } = expression;
    const [prefix] = this.entries(expression.of) ?? [];
    if (prefix?.kind === 'library') {
      const scope = this.design.findPackage(prefix.name, name, at);
      return [
        { kind: 'package', scope: scope ?? fail(at, `cannot find the package ${name}`, 'add the file that has it') },
      ];
    }
    if (prefix?.kind !== 'package') return undefined;
    const found = prefix.scope.own(name);
    return found.length > 0 ? found : fail(at, `cannot find ${name} in the package ${lastName(expression.of)}`);
  }

  private unknown(name: string, at: Position): never {
    const missing = [...this.scope.outwards()].flatMap((scope) => scope.missing);
    const remedy =
      missing.length > 0
        ? `it may be in ${missing.join(' or ')}, which is neither built in nor in these files`
        : didYouMean(name, this.scope.visibleNames());
    return fail(at, `cannot find ${name}`, remedy ?? 'declare it, or add the use clause of its package');
  }

  meanings(expression: Expression): Meaning[] {
    const found = this.known.get(expression) ?? this.findMeanings(expression);
    this.known.set(expression, found);
    return found;
  }

  bind(expression: Expression, wanted?: Type): Node {
    const { at } = expression;
    const all = this.meanings(expression);
    const fitting = all.filter((meaning) => (wanted ? meaning.fits(wanted) : meaning.type));
    const [best, second] = fitting.sort((a, b) => costOf(a, wanted) - costOf(b, wanted));
    if (!best && wanted)
      fail(at, `cannot use ${describeArguments(this, [{ value: expression }])} where ${wanted.name} is needed`);
    if (!best || (second && costOf(best, wanted) === costOf(second, wanted)))
      fail(at, 'cannot tell which of its meanings this expression has', "name a type, as in unsigned'(...)");
    return best.make(wanted ?? (best.type as Type));
  }

  bindTo(expression: Expression, wanted: Type): Node {
    return this.conformed(this.bind(expression, wanted), wanted, expression.at);
  }

  /** As VHDL-2008 has it, a bit or a `std_logic` will do too. */
  condition(expression: Expression): Node {
    const isBoolean = this.meanings(expression).some((meaning) => meaning.fits(BOOLEAN));
    const converted: Expression = { kind: 'operation', at: expression.at, operator: '??', operands: [expression] };
    return this.bind(isBoolean ? expression : converted, BOOLEAN);
  }

  /** The value of an expression that has to be known before the run. */
  constant(expression: Expression, wanted: Type): Value {
    const node = this.bindTo(expression, wanted);
    return node.value ?? this.design.elaborate(node.evaluate, expression.at);
  }

  typeMark(expression: Expression): Type | undefined {
    return typeMark(this, expression);
  }

  subtype(expression: Expression): Type {
    return bindSubtype(this, expression);
  }

  isRange(expression: Expression): boolean {
    return isRange(this, expression);
  }

  range(expression: Expression, wanted?: Type): BoundRange {
    return bindRange(this, expression, wanted);
  }

  computed(type: Type, operands: readonly Node[], evaluate: Evaluate, form?: Node['form']): Node {
    const value = operands.every((operand) => operand.value !== undefined) ? this.design.fold(evaluate) : undefined;
    if (value === undefined) return { type, operands, evaluate, form };
    if (type.kind === 'time') this.design.needTime(value as number);
    return constant(type, value);
  }

  private conformed(node: Node, type: Type, at: Position): Node {
    const conform = node.type === type && type.kind !== 'integer' ? undefined : conformer(type, at);
    if (!conform) return node;
    const evaluate: Evaluate = (frame) => conform(node.evaluate(frame), frame);
    const isVarying = type.bounds ?? type.element?.bounds;
    return isVarying
      ? { type, operands: [node], evaluate, form: 'joined' }
      : this.computed(type, [node], evaluate, 'joined');
  }

  private findMeanings(expression: Expression): Meaning[] {
    const { at } = expression;
    switch (expression.kind) {
      case 'name':
      case 'select':
        return this.ofName(expression);
      case 'apply':
        return this.ofApplication(expression);
      case 'operation': {
        const args = expression.operands.map((value) => ({ value }));
        return this.ofCall(`"${expression.operator}"`, this.scope.find(`"${expression.operator}"`), args, at);
      }
      case 'number': {
        const { value, isReal, unit } = expression;
        if (unit === undefined) return [meaningOf(constant(isReal ? UNIVERSAL_REAL : UNIVERSAL_INTEGER, value))];
        const size = TIME_UNITS.get(unit) ?? fail(at, `cannot read ${unit} as a unit of time`);
        return [meaningOf(this.computed(TIME, [], () => Math.round(value * size)))];
      }
      case 'string':
        return [stringMeaning(this, expression.text)];
      case 'aggregate':
        return [aggregateMeaning(this, expression)];
      case 'attribute':
        return [meaningOf(bindAttribute(this, expression))];
      case 'qualified': {
        const type = this.subtype(expression.mark);
        return [typed(type, () => this.bindTo(expression.of, type))];
      }
      case 'null':
        return [{ cost: 0, fits: ({ kind }) => kind === 'access', make: (type) => constant(type, 0) }];
      case 'new':
        return [this.ofAllocator(expression.of)];
      default:
        return fail(at, 'cannot use this as a value');
    }
  }

  private ofAllocator(of: Expression): Meaning {
    const node = of.kind === 'qualified' ? this.bind(of) : undefined;
    const type = node?.type ?? this.subtype(of);
    const evaluate: Evaluate = (frame) => new Box(node ? copyOf(node.evaluate(frame)) : defaultOf(type, frame, of.at));
    return {
      cost: 0,
      fits: (wanted) => wanted.kind === 'access' && elementOf(wanted).base === type.base,
      make: (wanted) => ({ type: wanted, evaluate, operands: node ? [node] : [] }),
    };
  }

  private ofName(expression: Expression): Meaning[] {
    const { at } = expression;
    const entries = this.entries(expression);
    if (!entries && expression.kind === 'select') {
      const [prefix, { name }] = [this.bind(expression.of), expression];
      const isPointer = name === 'all' && prefix.type.kind === 'access';
      return [meaningOf(isPointer ? designated(prefix, at) : field(this, followed(prefix, at), name, at))];
    }
    const found = (entries ?? []).flatMap((entry) => {
      if (entry.kind === 'literal') return meaningOf(constant(entry.type, entry.position));
      if (entry.kind !== 'object') return [];
      if (entry.node.type.kind === 'time' && entry.node.value) this.design.needTime(entry.node.value as number);
      return meaningOf(entry.node);
    });
    found.push(...callMeanings(this, entries ?? [], [], at));
    return found.length > 0 ? found : fail(at, `cannot use ${lastName(expression)} as a value`);
  }

  private ofCall(name: string, entries: Entry[], args: Association[], at: Position, more: Meaning[] = []): Meaning[] {
    const found = [...callMeanings(this, entries, args, at), ...more];
    if (name[0] === '"' || PREDEFINED_FUNCTIONS.includes(name))
      found.push(
        ...predefinedMeanings(
          this,
          name.replaceAll('"', ''),
          args.map(({ value }) => value),
          at,
        ),
      );
    if (found.length === 0)
      fail(at, `cannot find a function ${name} that takes ${describeArguments(this, args)}`, OVERLOAD_REMEDY);
    return found;
  }

  private ofApplication({ of, args, at }: Application): Meaning[] {
    if (of.kind === 'attribute' && !this.typeMark(of)) return [meaningOf(bindAttribute(this, of, args[0].value))];
    const isImplicit = of.kind === 'name' && (of.name[0] === '"' || PREDEFINED_FUNCTIONS.includes(of.name));
    const entries = isImplicit ? this.scope.find(of.name) : this.entries(of);
    const elementsOf = (arrays: Meaning[]) =>
      arrays.flatMap(({ type, make, cost }) => {
        const result = type && indexedType(this, followedType(type), args);
        return type && result ? typed(result, () => indexed(this, followed(make(type), at), args, at), cost) : [];
      });
    if (entries?.every(({ kind }) => kind === 'routine' || kind === 'literal'))
      return this.ofCall(lastName(of), entries, args, at, elementsOf(callMeanings(this, entries, [], at)));
    const mark = this.typeMark(of);
    if (mark && args.length === 1) return [typed(mark, () => this.conversion(mark, args[0].value))];
    const found = elementsOf(this.meanings(of));
    return found.length > 0 ? found : fail(at, `cannot index ${lastName(of)} in this way`);
  }

  private conversion(type: Type, operand: Expression): Node {
    const { at } = operand;
    const node = this.bind(operand);
    const from = node.type;
    if (isNumeric(type) && isNumeric(from) && (type === TIME) === (from.base === TIME)) {
      const round = type.kind === 'integer' ? roundHalfAway : Number;
      return this.conformed(
        this.computed(type.base, [node], (frame) => round(node.evaluate(frame) as number)),
        type,
        at,
      );
    }
    const areRelated = (a: Type, b: Type): boolean =>
      a.base === b.base || (a.kind === 'array' && b.kind === 'array' && areRelated(elementOf(a), elementOf(b)));
    if (!areRelated(type, from)) fail(at, `cannot convert ${from.name} to ${type.name}`);
    const view = viewedAs(this, node, type, at);
    return view.signal || view.value !== undefined ? view : { ...view, form: 'joined' };
  }
}
