import { didYouMean } from '../../../../support/suggest.ts';
import { LIMITS } from '../../../limits.ts';
import { BIT, type Data, NO_BIT, REAL, type Shape, vector, wordShape } from '../../../processes/expressions/data.ts';
import { compile } from '../../../processes/expressions/evaluate.ts';
import {
  type CallArgument,
  type Caller,
  type Constant,
  constant,
  constantOf,
  convert,
  type Destination,
  fit,
  integral,
  isConstant,
  type Reference,
  resize,
  type Selector,
  type Timescale,
  type Typed,
  toReal,
  type Wildcards,
} from '../../../processes/expressions/typed.ts';
import { numberOf, realBits, valueOfText } from '../../../processes/expressions/values.ts';
import { fail, NotConstant, type Position, unsupported } from '../../../sources.ts';
import type { Call, CaseStatement, Expression, Select } from '../../syntax.ts';
import type { Block, Entry, Instance, RoutineEntry } from '../model/body.ts';
import { BASE_SHAPES } from './base-types.ts';
import { binary, choice, systemFunction, truth, unary } from './operators.ts';

/** Thrown when an expression can be worked out only at run time, for an instance. */
export class NeedsInterpreter extends Error {}
export const NEEDS_INTERPRETER = new NeedsInterpreter();

/** Something named that is not data. */
export interface Found {
  kind: 'found';
  entry: Exclude<Entry, Data>;
  owner: Instance | undefined;
}

/** Resolves the names and sizes of expressions that stand in one block. */
export class Binder implements Caller {
  constructor(
    readonly block: Block,
    readonly instance?: Instance,
  ) {}

  get path(): string[] {
    return [...(this.instance?.path ?? []), ...this.block.path];
  }

  get timescale(): Timescale {
    return this.block.body.module.timescale;
  }

  /** The result is not yet sized for its context: pass it to `fit` or `convert`. */
  bind(expression: Expression): Typed {
    const { at } = expression;
    switch (expression.kind) {
      case 'number':
        return { ...expression, kind: 'constant' };
      case 'real':
        return { kind: 'constant', at, ...REAL, value: realBits(expression.value) };
      case 'string': {
        const { text } = expression;
        const value = valueOfText(text);
        return { kind: 'constant', at, width: 8 * Math.max(1, text.length), signed: false, value, text };
      }
      case 'unary':
        return unary(at, expression.operator, this.bind(expression.of));
      case 'binary':
        return binary(at, expression.operator, this.bind(expression.left), this.bind(expression.right));
      case 'choice':
        return choice(at, this.bind(expression.test), this.bind(expression.yes), this.bind(expression.no));
      case 'concatenation':
        return this.concatenation(at, expression.parts, expression.times ? this.integer(expression.times) : 1);
      case 'system':
        return systemFunction(
          at,
          expression.name,
          expression.args.map((arg) => arg && this.argument(arg)),
          this,
        );
      case 'call':
        return this.call(expression);
      case 'type':
        return fail(at, 'cannot use a type as a value');
      case 'cast':
        return this.cast(expression.to, this.bind(expression.of));
      default:
        return this.read(this.reference(expression));
    }
  }

  value(expression: Expression): Typed {
    return fit(this.bind(expression));
  }

  condition(expression: Expression): Typed {
    return truth(this.bind(expression));
  }

  fold(typed: Typed): Constant {
    if (typed.kind === 'constant') return typed;
    return constantOf(typed, compile(typed, this.block.body.elaboration.constants)());
  }

  constant(expression: Expression, shape?: Shape): Constant {
    try {
      return this.fold(shape ? convert(this.bind(expression), shape) : this.value(expression));
    } catch (error) {
      if (error !== NEEDS_INTERPRETER) throw error;
      throw new NotConstant(expression.at, 'cannot use a hierarchical name in a constant');
    }
  }

  number(expression: Expression): number {
    const folded = this.constant(expression);
    return numberOf(folded.value, folded);
  }

  integer(expression: Expression): number {
    const value = Math.round(this.number(expression));
    return Math.abs(value) < 2 ** 32 ? value : fail(expression.at, `cannot use ${value} here because it is too large`);
  }

  widthOf(expression: Expression): number {
    const entry = expression.kind === 'name' ? this.block.find(expression.name) : undefined;
    if (entry?.kind === 'type') return entry.shape().width;
    return entry?.kind === 'data' ? entry.shape.width : this.bind(expression).width;
  }

  /** The subject and labels of a `case` at their common width. */
  caseLabels({ keyword, subject, arms }: CaseStatement): { subject: Typed; labels: Typed[][]; wildcards: Wildcards } {
    const bound = this.bind(subject);
    const labels = arms.map((arm) => arm.labels.map((label) => this.bind(label)));
    const all = [bound, ...labels.flat()];
    const width = all.reduce((widest, each) => Math.max(widest, each.width), 0);
    const [signed, isReal] = [all.every((each) => each.signed), all.some((each) => each.real)];
    const sized = (each: Typed) => (isReal ? toReal(each) : fit(each, width, signed));
    const wildcards = keyword === 'case' ? 'none' : keyword === 'casez' ? 'z' : 'xz';
    return { subject: sized(bound), labels: labels.map((arm) => arm.map(sized)), wildcards };
  }

  reference(expression: Expression): Reference {
    const found = this.resolve(expression);
    if (found.kind === 'reference') return found;
    return fail(expression.at, `cannot use ${nameOf(expression)} as a value because it is not a net or a variable`);
  }

  destination(expression: Expression): Destination {
    if (expression.kind === 'concatenation' && !expression.times) {
      return expression.parts.toReversed().map((part) => this.destination(part));
    }
    return { reference: this.reference(expression), name: nameOf(expression) };
  }

  routine(callee: Expression): { routine: RoutineEntry; owner: Instance | undefined } {
    // Within a function, its own name is also the variable that holds its result.
    for (let block: Block | undefined = this.block; block && callee.kind === 'name'; block = block.parent) {
      const entry = block.entries.get(callee.name);
      if (entry?.kind === 'routine') return { routine: entry, owner: this.instance };
    }
    const found = this.resolve(callee, true);
    if (found.kind === 'found' && found.entry.kind === 'routine') return { routine: found.entry, owner: found.owner };
    return fail(callee.at, `cannot call ${nameOf(callee)} because it is not a task or a function`);
  }

  /** With `upwards`, a name that is not in this module is looked for in the instances around it. */
  resolve(expression: Expression, upwards = false): Reference<Instance> | Found {
    const { at } = expression;
    if (expression.kind === 'name') {
      const entry = this.block.find(expression.name);
      if (entry) return this.found(at, entry, this.instance);
      return (upwards ? this.findUpwards(at, expression.name) : undefined) ?? notFound(at, expression.name, this.block);
    }
    if (expression.kind === 'member') return this.member(at, this.resolve(expression.of, true), expression.name);
    if (expression.kind !== 'select') return fail(at, 'cannot use an expression here', 'name a net or a variable');
    const of = this.resolve(expression.of, upwards);
    if (of.kind === 'reference') return this.select(of, expression);
    const index = this.integer(expression.left);
    const member = of.entry.kind === 'array' ? of.entry.members.get(index) : undefined;
    return member ? this.found(at, member, of.owner) : fail(at, `cannot find ${nameOf(expression.of)}[${index}]`);
  }

  private cast(to: Expression, of: Typed): Typed {
    const name = to.kind === 'name' ? to.name : '';
    const entry = this.block.find(name);
    const type = entry?.kind === 'type' ? entry.shape() : entry ? undefined : BASE_SHAPES.get(name);
    const isSigning = name === 'signed' || name === 'unsigned';
    const shape =
      type ?? (isSigning ? { width: of.width, signed: name === 'signed' } : vector(this.integer(to), of.signed));
    if (shape.width < 1 || shape.width > LIMITS.vectorBits) fail(to.at, `cannot cast to ${shape.width} bits`);
    const { width, signed, real } = shape;
    // The operator closes the operand off, so that its context no longer sizes it.
    return {
      kind: 'unary',
      at: to.at,
      width,
      signed,
      real,
      operator: shape.twoState ? 'toTwoStates' : 'cast',
      of: convert(of, shape),
    };
  }

  private argument(expression: Expression): CallArgument {
    return {
      at: expression.at,
      name: nameOf(expression),
      isNumber: expression.kind === 'number',
      bind: () => this.bind(expression),
      width: () => this.widthOf(expression),
      constant: () => this.constant(expression),
      reference: () => this.reference(expression),
      destination: () => this.destination(expression),
      tracePath: () => tracePath(this.resolve(expression, true)),
    };
  }

  private found(at: Position, entry: Entry, owner: Instance | undefined): Reference<Instance> | Found {
    // Processes use the very variables and tasks of the interface that a port stands for.
    const actual = entry.kind === 'block' ? owner?.site?.interfaces?.get(entry) : undefined;
    if (actual) return this.found(at, actual, owner?.parent);
    if (entry.kind !== 'data' && entry.kind !== 'parameter') return { kind: 'found', entry, owner };
    const { constant: source, shape } = entry.kind === 'data' ? { constant: entry, shape: entry.shape } : entry.value();
    return { kind: 'reference', at, source, owner, words: [], bits: [], shape };
  }

  private findUpwards(at: Position, name: string): Reference<Instance> | Found | undefined {
    if (!this.instance) throw NEEDS_INTERPRETER;
    for (let owner: Instance | undefined = this.instance; owner; owner = owner.parent) {
      if (owner.body.module.name === name) return { kind: 'found', entry: owner.body.root, owner };
      const entry = owner.site?.block.find(name);
      if (entry && entry.kind !== 'data') return this.found(at, entry, owner.parent);
    }
    return undefined;
  }

  private member(at: Position, of: Reference<Instance> | Found, name: string): Reference<Instance> | Found {
    if (of.kind === 'reference') {
      const { members, width: count } = of.shape;
      const { offset, shape } =
        members?.get(name) ?? fail(at, `cannot find member ${name}`, didYouMean(name, members?.keys() ?? []));
      const selector = { index: constant(at, offset), sign: 1, bias: 0, count, span: shape.width, stride: 1 };
      return { ...of, bits: [...of.bits, selector], shape };
    }
    const { entry, owner } = of;
    if (!owner && entry.kind !== 'block') throw NEEDS_INTERPRETER;
    const block = entry.kind === 'child' ? entry.body.root : entry.kind === 'routine' ? entry.scope() : entry;
    if (block.kind !== 'block') return fail(at, `cannot find ${name} because what stands before it is not a scope`);
    const inner = block.entries.get(name) ?? notFound(at, name, block);
    return this.found(at, inner, entry.kind === 'child' ? owner?.child(entry) : owner);
  }

  private select(of: Reference<Instance>, { at, left, mode, right }: Select): Reference<Instance> {
    if (of.shape.real || (!of.shape.range && !of.shape.members)) {
      fail(at, `cannot select from ${of.source.kind === 'data' ? of.source.name : 'this'} because it is not a vector`);
    }
    const { range = [of.shape.width - 1, 0], element = BIT, unpacked } = of.shape;
    const sign = range[0] >= range[1] ? 1 : -1;
    let index = convertIndex(this.bind(right && mode === ':' ? right : left));
    if (mode === ':' || isConstant(index)) index = this.fold(index);
    let span = 1;
    if (right) span = mode === ':' ? sign * (this.integer(left) - this.integer(right)) + 1 : this.integer(right);
    if (span < 1) fail(at, 'cannot select an empty or reversed range', `the declared range is [${range.join(':')}]`);
    if (span * element.width > LIMITS.vectorBits && right)
      fail(at, `cannot select more than ${LIMITS.vectorBits} bits`);
    if (right && unpacked) unsupported(at, 'a slice of an array');
    const startsAtTop = mode === (sign > 0 ? '-:' : '+:');
    const selector: Selector = {
      index,
      sign,
      bias: -sign * range[1] - (startsAtTop ? span - 1 : 0),
      count: Math.abs(range[0] - range[1]) + 1,
      span,
      stride: unpacked ? element.width / wordShape(element).width : element.width,
    };
    const shape = right ? { width: span * element.width, signed: false } : element;
    return unpacked ? { ...of, words: [...of.words, selector], shape } : { ...of, bits: [...of.bits, selector], shape };
  }

  read(reference: Reference): Typed {
    const { at, source, shape, bits } = reference;
    if (source.kind === 'constant' && bits.length === 0) return source;
    if (shape.unpacked) fail(at, 'cannot use a whole array as a value', 'select one of its words');
    return { kind: 'read', at, width: shape.width, signed: shape.signed, real: shape.real, reference };
  }

  private concatenation(at: Position, given: Expression[], times: number): Typed {
    const parts = given.map((part) => integral(this.value(part)));
    const width = times * parts.reduce((sum, part) => sum + part.width, 0);
    if (times < 0 || width > LIMITS.vectorBits) {
      fail(at, `cannot concatenate ${width} bits`, `a vector holds at most ${LIMITS.vectorBits}`);
    }
    return { kind: 'concatenation', at, width, signed: false, parts, times };
  }

  private call({ at, callee, args }: Call): Typed {
    const { routine, owner } = this.routine(callee);
    const { name, result } = routine.syntax;
    const variable = routine.scope().entries.get(name);
    if (!result || variable?.kind !== 'data') return fail(at, `cannot use task ${name} as a value`);
    const formals = formalsOf(routine, at, args.length);
    if (formals.some(({ direction }) => direction !== 'input')) unsupported(at, 'a function with an output');
    const given = args.map((arg, i) => convert(this.bind(arg), formals[i].shape));
    const { width, signed, real } = variable.shape;
    return { kind: 'call', at, width, signed, real, routine, owner, args: given };
  }
}

/** As in Icarus, an index counts with its lowest 64 bits. */
const convertIndex = (index: Typed) => resize(fit(integral(index)), Math.min(64, index.width), index.signed);

function tracePath(found: Reference<Instance> | Found): string | undefined {
  const above = found.owner?.path ?? [];
  if (found.kind === 'found') {
    const { entry } = found;
    if (entry.kind === 'child') return [...above, ...entry.block.path, entry.name].join('.');
    return entry.kind === 'block' && entry.index >= 0 ? [...above, ...entry.path].join('.') : undefined;
  }
  const { source, owner } = found;
  if (source.kind !== 'data' || source.firstBit === NO_BIT) return undefined;
  const block = owner?.body.blocks.find(({ entries }) => entries.get(source.name) === source);
  return [...above, ...(block?.path ?? []), source.shape.unpacked ? `${source.name}[*]` : source.name].join('.');
}

export function formalsOf(routine: RoutineEntry, at: Position, given: number): Data[] {
  const formals = routine
    .scope()
    .entries.values.filter((entry): entry is Data => entry.kind === 'data' && entry.direction !== undefined);
  if (formals.length !== given) {
    fail(at, `cannot call ${routine.syntax.name} with ${given} arguments`, `it takes ${formals.length}`);
  }
  return formals;
}

export function nameOf(expression: Expression): string {
  if (expression.kind === 'select') return nameOf(expression.of);
  return 'name' in expression ? expression.name : 'this expression';
}

function notFound(at: Position, name: string, block: Block): never {
  return fail(at, `cannot find ${name}`, didYouMean(name, block.visibleNames()) ?? 'declare it');
}
