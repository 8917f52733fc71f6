import { LIMITS } from '../../limits.ts';
import { Machine } from '../../processes/machine/machine.ts';
import { runaway } from '../../processes/machine/scheduler.ts';
import { Files } from '../../processes/system/files.ts';
import { fail, type Position, SourceError, type Sources, Unsupported } from '../../sources.ts';
import { Declarer, type Home } from '../analyse/declarations.ts';
import { ExpressionBinder } from '../analyse/expressions.ts';
import { signalNode } from '../analyse/names.ts';
import { defineRoutine, type Lowerer, lowerProcess } from '../lower/index.ts';
import { signalsIn } from '../lower/usage.ts';
import type { Binder } from '../model/binder.ts';
import { type Context, type Evaluate, FAILURE, Frame } from '../model/frame.ts';
import { IdleContext, NEEDS_RUN } from '../model/idle-context.ts';
import { type Node, Scope } from '../model/scope.ts';
import { defaultOf, isConstrained, type Type, typeOfValue } from '../model/types.ts';
import type { Value } from '../model/values.ts';
import { builtInPackage, rootScope } from '../packages/index.ts';
import { refuse } from '../refuse.ts';
import type { Declaration, Expression, ObjectDeclaration, Statement } from '../syntax.ts';
import type { Library } from './library.ts';
import { Variant } from './variant.ts';

/** Thrown when some time is no whole number of ticks. The design is then read again with this precision. */
export class NeedsFinerTicks {
  constructor(readonly precision: number) {}
}

/** The context in which constants are worked out. It may read files, and its reports wait for the run. */
class Elaborating extends IdleContext {
  readonly reports: Parameters<Context['report']>[] = [];
  initial: ((signal: number) => number) | undefined;
  private openFiles: Files | undefined;

  constructor(private readonly sources: Sources) {
    super();
  }

  override countTurn(at: Position, turns = 1): void {
    this.turns += turns;
    if (this.turns > LIMITS.constantTurns) runaway(at, LIMITS.constantTurns, 'see whether this loop or recursion ends');
  }

  override now = () => 0;
  override files = () => (this.openFiles ??= new Files(this.sources, {}));
  override read = (signal: number, at: Position) =>
    this.initial?.(signal) ?? fail(at, 'cannot use a signal here because it is not constant');
  override report: Context['report'] = (at, kind, severity, message) => {
    if (severity === FAILURE) fail(at, `cannot build the design because of this failure: ${message}`);
    this.reports.push([at, kind, severity, message]);
  };
}

/** What all the units of one design share: its packages, and the working out of constants. */
export class Design implements Lowerer {
  readonly machine = new Machine(() => fail(0, 'cannot call Verilog from VHDL'), true);
  /** Holds the signals of packages. */
  readonly globals = new Variant('packages', true);
  readonly elaborating: Elaborating;
  /** Where the statement that is being read stands. */
  place: { variant: Variant; block: number } | undefined;
  private readonly root = rootScope();
  private readonly packages = new Map<string, Scope | undefined>();
  private generated = 0;

  constructor(
    readonly library: Library,
    readonly sources: Sources,
    /** As a power of ten of a femtosecond. */
    private readonly precision: number,
  ) {
    this.elaborating = new Elaborating(sources);
  }

  needTime(time: number): void {
    let { precision } = this;
    while (Number.isSafeInteger(time) && time % 10 ** precision !== 0) precision--;
    if (precision < this.precision) throw new NeedsFinerTicks(precision);
  }

  fold<T>(evaluate: Evaluate<T>): T | undefined {
    try {
      return evaluate(new Frame([], new IdleContext()));
    } catch (error) {
      if (error === NEEDS_RUN || (error instanceof SourceError && !(error instanceof Unsupported))) return undefined;
      throw error;
    }
  }

  elaborate<T>(evaluate: Evaluate<T>, at: Position, initial?: (signal: number) => number): T {
    this.elaborating.initial = initial;
    try {
      return evaluate(new Frame([], this.elaborating)) ?? fail(at, 'cannot use this here because it is not constant');
    } catch (error) {
      throw error === NEEDS_RUN ? new SourceError(at, 'cannot use this here because it is not constant') : error;
    }
  }

  follower({ scope: outer }: Binder, value: Expression, type: Type, after?: Expression): Node {
    const { at } = value;
    const scope = new Scope(outer);
    const source = new ExpressionBinder(scope, this).bind(value, type);
    if (!this.place || signalsIn([source]).some(({ layout }) => layout === undefined))
      refuse(at, "'delayed in a subprogram");
    const { variant, block } = this.place;
    const start: Evaluate =
      source.signal?.layout === undefined ? (frame) => defaultOf(type, frame, at) : source.evaluate;
    const layout = variant.allocate(type, this.initialValue(start, variant, at), at);
    const name = 'the follower';
    const node = signalNode(type, { name, layout, locate: () => layout }, [], at);
    scope.declare(name, { kind: 'object', node });
    const drive: Statement = {
      kind: 'drive',
      at,
      target: { kind: 'name', at, name },
      isTransport: true,
      waveform: [{ value, after }],
    };
    const process = lowerProcess(
      { kind: 'process', at, sensitivity: 'all', declarations: [], statements: [drive] },
      scope,
      this,
    );
    variant.add({ kind: 'process', process, block }, at);
    return node;
  }

  /** Signals read as their own initial values. */
  private initialValue(evaluate: Evaluate, { defaults }: Variant, at: Position): Value {
    return this.elaborate(evaluate, at, (signal) => (signal < 0 ? this.globals.defaults[~signal] : defaults[signal]));
  }

  countGenerated(count: number, at: Position): void {
    this.generated += count;
    if (this.generated > LIMITS.generatedBlocks)
      fail(
        at,
        `cannot generate more than ${LIMITS.generatedBlocks} blocks and variants of entities`,
        'see whether this loop or recursion ends',
      );
  }

  /** A scope in which the clauses before a unit hold. */
  contextScope(clauses: readonly Declaration[], parent = this.root): Scope {
    const scope = new Scope(parent);
    this.declarer(scope, this.globals).declareAll(clauses);
    return scope;
  }

  declarer(scope: Scope, variant: Variant, block = 0, more: Partial<Home> = {}): Declarer {
    const binder = new ExpressionBinder(scope, this);
    const isPackage = variant === this.globals;
    if (!isPackage) this.place = { variant, block };
    return new Declarer(binder, {
      isPackage,
      signal: (declaration, type) => this.addSignal(variant, block, declaration, type, binder),
      define: (routine, syntax, inner) =>
        defineRoutine(routine, syntax, inner, this, isPackage ? undefined : variant.usage),
      ...more,
    });
  }

  /** Declares a signal or a port, and gives its name. */
  addSignal(
    variant: Variant,
    block: number,
    declaration: ObjectDeclaration,
    declared: Type,
    binder: ExpressionBinder,
  ): Node {
    const { name, at, mode, value } = declaration;
    if (!isConstrained(declared) && !(mode && value)) fail(at, `cannot tell the size of ${name}`, 'give it a range');
    const evaluate: Evaluate = value
      ? binder.bindTo(value, declared).evaluate
      : (frame) => defaultOf(declared, frame, at);
    const initial = this.initialValue(evaluate, variant, at);
    const type = isConstrained(declared) ? declared : typeOfValue(declared, initial);
    const layout = variant.allocate(type, initial, at);
    const signal = { name, at, mode, type, layout, block };
    variant.signals.push(signal);
    if (mode) {
      variant.ports.push(signal);
      variant.portScalars = variant.types.length;
    }
    return signalNode(type, { name, mode, layout, locate: () => layout }, [], at);
  }

  findPackage(library: string, name: string, at: Position): Scope | undefined {
    const builtIn = library === 'ieee' || library === 'std' ? builtInPackage(name) : undefined;
    const unit = this.library.packages.get(name);
    if (builtIn || !unit) return builtIn ?? (this.library.entities.has(name) ? new Scope() : builtInPackage(name));
    if (this.packages.has(name))
      return this.packages.get(name) ?? fail(at, `cannot use the package ${name} because it uses itself`);
    this.packages.set(name, undefined);
    const scope = new Scope(this.contextScope(unit.context));
    scope.isContext = unit.kind === 'context';
    this.declarer(scope, this.globals).declareAll(unit.declarations);
    this.packages.set(name, scope);
    const body = this.library.packageBodies.get(name);
    if (body) this.declarer(new Scope(scope), this.globals).declareAll([...body.context, ...body.declarations]);
    return scope;
  }
}
