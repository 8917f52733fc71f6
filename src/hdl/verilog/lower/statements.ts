import type { Data } from '../../processes/expressions/data.ts';
import { convert, type FunctionCall, type Typed } from '../../processes/expressions/typed.ts';
import { type LoopLabels, type Lower, ProgramBuilder } from '../../processes/machine/builder.ts';
import type { EventSite } from '../../processes/machine/events.ts';
import { Holds } from '../../processes/machine/holds.ts';
import type { Callable, Duration, Machine } from '../../processes/machine/machine.ts';
import { type Label, label } from '../../processes/machine/program.ts';
import { fail, type Position, unsupported } from '../../sources.ts';
import { type Block, Instance, RoutineEntry } from '../elaborate/model/body.ts';
import { Binder, formalsOf, nameOf } from '../elaborate/names/bind.ts';
import type {
  Assignment,
  BlockStatement,
  Call,
  CaseStatement,
  Control,
  Expression,
  HoldStatement,
  LocalItem,
  Loop,
  Process,
  Statement,
} from '../syntax.ts';
import { leastSteps } from './steps.ts';

interface Context {
  binder: Binder;
  /** The enclosing blocks and routines that this thread can leave by a jump. */
  exits: ReadonlyMap<Block, Label>;
  routine?: { entry: RoutineEntry; exit: Label; isAutomatic: boolean };
  loop?: LoopLabels;
  /** The tasks that are being written out. */
  calls: readonly RoutineEntry[];
}

/** Lowers Verilog's statements into one program. Tasks are written out at each call, so a thread needs no stack. */
export class Lowering {
  readonly program: ProgramBuilder;

  constructor(
    private readonly machine: Machine,
    isFunction = false,
  ) {
    this.program = new ProgramBuilder(machine, isFunction);
  }

  /** Returns the event control of an `always` block that waits for any change of its inputs. */
  process({ keyword, body, at }: Process, binder: Binder): EventSite | undefined {
    const context = { binder, exits: new Map(), calls: [] };
    const waitsFirst =
      body.kind === 'timed' && body.control.kind === 'event' && !body.control.terms?.some(({ edge }) => edge);
    const site =
      waitsFirst && keyword !== 'initial'
        ? this.timed(body.control, body.body, context)
        : this.statement(body, context);
    if (keyword === 'initial') this.program.stop(at);
    else this.program.restart(at);
    return site;
  }

  routineBody(entry: RoutineEntry, owner: Instance | undefined, calls: readonly RoutineEntry[]): void {
    const { automatic, items, body } = entry.syntax;
    const scope = entry.scope();
    const routine = { entry, exit: label(), isAutomatic: automatic };
    const context = { binder: new Binder(scope, owner), exits: new Map([[scope, routine.exit]]), routine, calls };
    this.program.enter(scope, owner, routine.exit);
    this.initialise(items, context);
    this.statement(body, context);
    this.program.mark(routine.exit);
  }

  private statement(statement: Statement, context: Context): undefined {
    const { program } = this;
    const { at } = statement;
    const { binder } = context;
    switch (statement.kind) {
      case 'assignment':
        return void this.assignment(statement, context);
      case 'hold':
        return void this.hold(statement, binder);
      case 'block':
        return void this.block(statement, context);
      case 'case':
        return void this.case(statement, context);
      case 'loop':
        return void this.loop(statement, context);
      case 'repeat':
        return void program.repeat(statement.times.at, binder.value(statement.times), (loop) =>
          this.statement(statement.body, { ...context, loop }),
        );
      case 'call':
        return void this.call(statement, context);
      case 'timed':
        return void this.timed(statement.control, statement.body, context);
      case 'if':
        return void this.branch(statement.test, statement.yes, statement.no, context);
      case 'wait':
        program.waitUntil(binder.condition(statement.test));
        return this.statement(statement.body, context);
      case 'system':
        // A function that gives a constant runs without an instance, and passes over system tasks (IEEE 1364, 10.4.5).
        return binder.instance ? void program.systemTask(binder.bind(statement)) : undefined;
      case 'trigger':
        return void this.trigger(statement.target, binder);
      case 'disable':
        return void this.disable(statement.target, context);
      case 'return':
        return void this.return(at, statement.value, context);
      default: {
        const loop = context.loop ?? fail(at, `cannot ${statement.kind} outside a loop`);
        return void program.jump(at, statement.kind === 'break' ? loop.exit : loop.next);
      }
    }
  }

  private assignment({ at, target: left, value: right, blocking, control }: Assignment, context: Context): void {
    const { program } = this;
    const { binder } = context;
    const target = this.machine.target(binder.destination(left));
    const value = convert(binder.bind(right), target.shape);
    if (blocking && !control) program.assign(at, target, value);
    else if (blocking && control) program.assignAfter(at, target, value, () => this.wait(control, context));
    else if (control?.kind === 'event') program.assignLaterAfter(at, target, value, () => this.wait(control, context));
    else program.assignLater(at, target, value, control && durationOf(control.amount, binder));
  }

  /** The control within an assignment. */
  private wait(control: Control, context: Context): void {
    const once = () => void this.timed(control, undefined, context);
    if (control.kind === 'event' && control.times)
      this.program.repeat(control.at, context.binder.value(control.times), once);
    else once();
  }

  private hold({ at, hold, target, value }: HoldStatement, binder: Binder): void {
    const holds = Holds.of(this.machine);
    const destination = binder.destination(target);
    const typed =
      value &&
      convert(binder.bind(value), Array.isArray(destination) ? binder.bind(target) : destination.reference.shape);
    this.program.perform(at, typed ? holds.take(at, hold, destination, typed) : holds.release(hold, destination));
  }

  private timed(control: Control, body: Statement | undefined, context: Context): EventSite | undefined {
    const { at } = control;
    const { binder } = context;
    const rest = () => body && this.statement(body, context);
    if (control.kind === 'delay') {
      this.program.waitFor(at, durationOf(control.amount, binder));
      return rest();
    }
    if (!control.terms) return this.program.waitOnInputs(at, rest);
    const terms = control.terms.map(({ edge, of }) => ({ edge, of: binder.value(of) }));
    const site = this.program.waitOn(at, terms);
    rest();
    return site;
  }

  private trigger(target: Expression, binder: Binder): void {
    const reference = binder.reference(target);
    if (!reference.shape.event) fail(target.at, `cannot trigger ${nameOf(target)} because it is not an event`);
    this.program.trigger(target.at, reference, nameOf(target));
  }

  private branch(test: Expression, yes: Statement, no: Statement | undefined, context: Context): void {
    this.program.branch(
      test.at,
      context.binder.condition(test),
      this.inner(yes, context),
      no && this.inner(no, context),
    );
  }

  private case(statement: CaseStatement, context: Context): void {
    const { subject, labels, wildcards } = context.binder.caseLabels(statement);
    const arms = statement.arms.map(({ body }, arm) => ({ labels: labels[arm], body: this.inner(body, context) }));
    this.program.case(statement.at, subject, arms, wildcards);
  }

  private loop({ at, test, step, body, testsLast }: Loop, context: Context): void {
    this.program.loop(at, {
      test: test && context.binder.condition(test),
      testsLast,
      body: (loop) => this.statement(body, { ...context, loop }),
      step: step && this.inner(step, context),
    });
    // As in Icarus, `@*` does not wait for the index of a loop: two blocks that shared one would wake each other for ever.
    for (const each of step?.kind === 'block' ? step.body : []) {
      if (each.kind !== 'assignment' || each.target.kind !== 'name') continue;
      this.machine.forget(this.machine.writable(context.binder.reference(each.target), each.target.name).variable);
    }
  }

  private inner(statement: Statement, context: Context): Lower {
    return () => this.statement(statement, context);
  }

  /** A static variable takes its declared value once, and an automatic one at each entry. */
  private initialise(items: readonly LocalItem[], context: Context): void {
    for (const item of items) {
      if (item.kind !== 'declaration' || !item.value) continue;
      const { at, name, value } = item;
      if (item.head.direction) unsupported(at, 'a default value of an argument');
      const assign = this.inner(
        { kind: 'assignment', at, target: { kind: 'name', at, name }, value, blocking: true },
        context,
      );
      if (context.routine?.isAutomatic) assign();
      else this.program.once(at, assign);
    }
  }

  private block(statement: BlockStatement, outer: Context): void {
    const { block, instance } = outer.binder;
    const scope = block.statementScopes?.get(statement);
    const end = label();
    let context = outer;
    if (scope) {
      context = { ...outer, binder: new Binder(scope, instance), exits: new Map([...outer.exits, [scope, end]]) };
      this.program.enter(scope, instance, end);
      this.initialise(statement.items, context);
    }
    if (statement.join) this.fork(statement, context);
    else for (const inner of statement.body) this.statement(inner, context);
    this.program.mark(end);
  }

  private fork({ at, body, join }: BlockStatement, context: Context): void {
    const branches = body.map((branch) => this.inner(branch, { ...context, exits: new Map(), loop: undefined }));
    this.program.fork(at, branches, Math.min(body.length, join === 'join' ? body.length : Number(join === 'join_any')));
  }

  private disable(target: Expression, { binder, exits }: Context): void {
    const { at } = target;
    const found = binder.resolve(target, true);
    const entry = found.kind === 'found' ? found.entry : undefined;
    const own =
      target.kind === 'name' && this.program.isFunction
        ? [...exits.keys()].find(({ name }) => name === target.name)
        : undefined;
    const scope = own ?? (entry?.kind === 'routine' ? entry.scope() : entry);
    if (scope?.kind !== 'block') fail(at, `cannot disable ${nameOf(target)} because it is not a block or a task`);
    const exit = exits.get(scope);
    if (exit && this.program.isFunction) this.program.jump(at, exit);
    else this.program.disable(at, scope, found.owner);
  }

  private return(at: Position, value: Expression | undefined, context: Context): void {
    const { entry, exit } = context.routine ?? fail(at, 'cannot return outside a task or a function');
    if (!context.exits.has(entry.scope())) fail(at, 'cannot return from within a fork');
    const target: Expression = { kind: 'name', at, name: entry.syntax.name };
    if (value) this.assignment({ kind: 'assignment', at, target, value, blocking: true }, context);
    this.program.jump(at, exit);
  }

  private call(call: Call, { binder, calls }: Context): void {
    const { machine } = this;
    const { at, callee, args } = call;
    const { routine, owner } = binder.routine(callee);
    if (routine.syntax.result) {
      this.program.evaluate(at, binder.value(call));
      return;
    }
    if (calls.includes(routine)) unsupported(at, `the task ${routine.syntax.name}, which calls itself`);
    this.program.checkRoom(at, leastSteps(routine));
    if (routine.syntax.automatic) for (const data of localsOf(routine.scope())) machine.renew(data, owner);
    const inner = new Binder(routine.scope(), owner);
    const formals = formalsOf(routine, at, args.length);
    const copies = (skipped: string, copy: (formal: Expression, actual: Expression) => void) => {
      for (const [i, { name, direction }] of formals.entries())
        if (direction !== skipped) copy({ kind: 'name', at, name }, args[i]);
    };
    const copy = (to: Expression, toBinder: Binder, from: Typed) => {
      const target = machine.target(toBinder.destination(to));
      this.program.pass(at, target, convert(from, target.shape));
    };
    copies('output', (formal, actual) => copy(formal, inner, binder.bind(actual)));
    machine.record(() => {
      this.routineBody(routine, owner, [...calls, routine]);
      copies('input', (formal, actual) => copy(actual, binder, inner.bind(formal)));
    });
  }
}

function localsOf(scope: Block): Data[] {
  const own = scope.entries.values.filter((entry) => entry.kind === 'data');
  return [...own, ...[...(scope.statementScopes?.values() ?? [])].flatMap(localsOf)];
}

/** A delay in the unit of the binder's module. One that cannot be used is reported at `at`. */
export function durationOf(amount: Expression, binder: Binder, at = amount.at): Duration {
  const { elaboration, module } = binder.block.body;
  return { amount: binder.value(amount), steps: (units) => elaboration.ticks(units, module.timescale, at) };
}

export function lowerFunction({ at, routine, owner }: FunctionCall, machine: Machine): Callable {
  if (!(routine instanceof RoutineEntry) || !(owner === undefined || owner instanceof Instance)) {
    return fail(at, `cannot call ${routine.name} because it is not a Verilog function`);
  }
  const lowering = new Lowering(machine, true);
  lowering.routineBody(routine, owner, []);
  const { name, automatic } = routine.syntax;
  return lowering.program.callable(at, { name, automatic, locals: localsOf(routine.scope()), owner });
}
