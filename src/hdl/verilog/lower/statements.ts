import { LIMITS } from '../../limits.ts';
import { convert, type Typed } from '../../processes/expressions/typed.ts';
import { EventSite } from '../../processes/machine/events.ts';
import type { Machine } from '../../processes/machine/machine.ts';
import { type Label, label, Program } from '../../processes/machine/program.ts';
import { Thread } from '../../processes/machine/scheduler.ts';
import { fail, type Position, unsupported } from '../../sources.ts';
import type { Block, Data, Instance, RoutineEntry } from '../elaborate/model/body.ts';
import { Binder, formalsOf, nameOf } from '../elaborate/names/bind.ts';
import type {
  Assignment,
  BlockStatement,
  Call,
  CaseStatement,
  Control,
  Expression,
  LocalItem,
  Loop,
  Process,
  Statement,
} from '../syntax.ts';

interface Context {
  binder: Binder;
  /** The enclosing blocks and routines that this thread can leave by a jump. */
  exits: ReadonlyMap<Block, Label>;
  routine?: { entry: RoutineEntry; exit: Label; isAutomatic: boolean };
  loop?: { exit: Label; next: Label };
  /** The tasks that are being written out. */
  calls: readonly RoutineEntry[];
}

/** Turns statements into steps. Tasks are written out at each call, so a thread needs no stack. */
export class ProgramCompiler extends Program {
  /** Returns the event control of an `always` block that waits for any change of its inputs. */
  process({ keyword, body, at }: Process, binder: Binder): EventSite | undefined {
    const context = { binder, exits: new Map(), calls: [] };
    const waitsFirst =
      body.kind === 'timed' && body.control.kind === 'event' && !body.control.terms?.some(({ edge }) => edge);
    const site =
      waitsFirst && keyword !== 'initial'
        ? this.timed(body.control, body.body, context)
        : this.statement(body, context);
    if (keyword === 'initial') this.emit(at, (thread) => this.end(thread));
    else if (this.suspensions === 0)
      fail(at, 'cannot run an always block that never waits', 'add a delay or an event control');
    else this.loopBack(at, { step: 0 });
    return site;
  }

  routineBody(entry: RoutineEntry, owner: Instance | undefined, calls: readonly RoutineEntry[]): void {
    const { automatic, items, body } = entry.syntax;
    const scope = entry.scope();
    const routine = { entry, exit: label(), isAutomatic: automatic };
    const context = { binder: new Binder(scope, owner), exits: new Map([[scope, routine.exit]]), routine, calls };
    this.machine.rangesOf(scope, owner).push({ program: this, start: this.steps.length, end: routine.exit });
    this.initialise(items, context);
    this.statement(body, context);
    this.mark(routine.exit);
  }

  private statement(statement: Statement, context: Context): undefined {
    const { at } = statement;
    const { binder } = context;
    switch (statement.kind) {
      case 'assignment':
        return void this.assignment(statement, context);
      case 'block':
        return void this.block(statement, context);
      case 'case':
        return void this.case(statement, context);
      case 'loop':
        return void this.loop(
          statement,
          statement.test && this.machine.compile(binder.condition(statement.test)),
          context,
        );
      case 'repeat':
        return void this.repeat(statement.times, statement.body, context);
      case 'call':
        return void this.call(statement, context);
      case 'timed':
        return void this.timed(statement.control, statement.body, context);
      case 'if':
        return void this.branch(statement.test, statement.yes, statement.no, context);
      case 'wait':
        this.wait(binder.condition(statement.test));
        return this.statement(statement.body, context);
      case 'system':
        return void this.systemTask(binder.bind(statement));
      case 'trigger':
        return void this.trigger(statement.target, binder);
      case 'disable':
        return void this.disable(statement.target, context);
      case 'return':
        return void this.return(at, statement.value, context);
      default: {
        const loop = context.loop ?? fail(at, `cannot ${statement.kind} outside a loop`);
        return void this.jump(at, statement.kind === 'break' ? loop.exit : loop.next);
      }
    }
  }

  /** As in Icarus, a thread gets no further than its next system task once the run is finishing. */
  private systemTask(typed: Typed): void {
    const [call, scheduler] = [this.machine.compile(typed), this.scheduler(typed.at)];
    // `always $finish` ends as surely as a block that waits.
    if (typed.kind === 'system' && ['$finish', '$stop', '$fatal'].includes(typed.call.name)) this.suspensions++;
    this.emit(typed.at, () => {
      call();
      return !scheduler.finishing;
    });
  }

  private assignment({ at, target: left, value: right, blocking, control }: Assignment, context: Context): void {
    const { machine } = this;
    const { locate, shape } = machine.target(left, context.binder);
    const value = machine.compile(convert(context.binder.bind(right), shape));
    if (blocking && !control) {
      this.emit(at, () => {
        const result = value();
        locate()(result);
        return true;
      });
    } else if (blocking && control) {
      let held = 0n;
      this.act(at, () => {
        held = value();
      });
      this.timed(control, undefined, context);
      this.act(at, () => locate()(held));
    } else {
      if (control?.kind === 'event') unsupported(control.at, 'an event control inside a non-blocking assignment');
      const scheduler = this.scheduler(at);
      const delay = control && this.delay(control.amount, context.binder);
      this.act(at, () => {
        const [result, store, ticks] = [value(), locate(), delay?.() ?? 0];
        const update = () => store(result);
        if (ticks > 0) scheduler.after(ticks, () => scheduler.whenNonBlocking(update), at);
        else scheduler.whenNonBlocking(update);
      });
    }
  }

  private delay(amount: Expression, binder: Binder): () => number {
    const { elaboration, module } = binder.block.body;
    const { scale } = this.machine.running(amount.at);
    const units = this.machine.number(binder.value(amount));
    return () => elaboration.ticks(units(), module.timescale, amount.at) * scale;
  }

  private timed(control: Control, body: Statement | undefined, context: Context): EventSite | undefined {
    const { at } = control;
    const { machine } = this;
    const scheduler = this.scheduler(at);
    const rest = () => body && this.statement(body, context);
    if (control.kind === 'delay') {
      const ticks = this.delay(control.amount, context.binder);
      this.suspend(at, (thread) => {
        scheduler.sleep(thread, ticks(), at);
        return false;
      });
      return rest();
    }
    const [site, probes] = [new EventSite(scheduler), machine.probes(at)];
    this.suspend(at, (thread) => site.wait(thread));
    for (const { edge, of } of control.terms ?? []) site.listen(probes.of(context.binder.value(of)), edge);
    if (control.terms) rest();
    else {
      const read = machine.record(rest, true).dependencies.map((dependency) => probes.onChangeOf(dependency));
      for (const probe of new Set(read)) site.listen(probe);
    }
    return site;
  }

  private wait(test: Typed): void {
    const { at } = test;
    const holds = this.machine.compile(test);
    const site = new EventSite(this.scheduler(at));
    site.listen(this.machine.probes(at).of(test));
    const [top, done] = [this.mark(label()), label()];
    this.jump(at, done, () => !holds());
    this.suspend(at, (thread) => site.wait(thread));
    this.jump(at, top);
    this.mark(done);
  }

  private trigger(target: Expression, binder: Binder): void {
    const reference = binder.reference(target);
    if (!reference.shape.event) fail(target.at, `cannot trigger ${nameOf(target)} because it is not an event`);
    const { variable, data } = this.machine.writable(reference, nameOf(target));
    const word = this.machine.wordIndex(reference, data);
    this.act(target.at, () => word() >= 0 && variable.write(word(), (variable.words[word()] ?? 0n) ^ 1n));
  }

  private branch(test: Expression, yes: Statement, no: Statement | undefined, context: Context): void {
    const [otherwise, done] = [label(), label()];
    this.jump(test.at, otherwise, this.machine.compile(context.binder.condition(test)));
    this.statement(yes, context);
    if (no) this.jump(test.at, done);
    this.mark(otherwise);
    if (no) this.statement(no, context);
    this.mark(done);
  }

  private case({ at, keyword, subject, arms }: CaseStatement, context: Context): void {
    const bound = context.binder.caseLabels(keyword, subject, arms);
    const value = this.machine.compile(bound.subject);
    const [starts, done] = [arms.map(label), label()];
    const tests = bound.labels.flatMap((labels, arm) =>
      labels.map(({ value, care }) => ({ value: this.machine.compile(value), care, start: starts[arm] })),
    );
    const otherwise = starts[arms.findIndex(({ labels }) => labels.length === 0)] ?? done;
    this.emit(at, (thread) => {
      const actual = value();
      thread.next = (tests.find(({ value, care }) => ((value() ^ actual) & care) === 0n)?.start ?? otherwise).step;
      return true;
    });
    for (const [arm, { body }] of arms.entries()) {
      this.mark(starts[arm]);
      this.statement(body, context);
      this.jump(at, done);
    }
    this.mark(done);
  }

  private loop({ at, step, body, testsLast }: Loop, goesOn: (() => unknown) | undefined, context: Context): void {
    const [top, loop] = [this.mark(label()), { exit: label(), next: label() }];
    if (goesOn && !testsLast) this.jump(at, loop.exit, goesOn);
    this.statement(body, { ...context, loop });
    this.mark(loop.next);
    if (step) this.statement(step, context);
    if (goesOn && testsLast) this.jump(at, loop.exit, goesOn);
    this.loopBack(at, top);
    this.mark(loop.exit);
  }

  private repeat(times: Expression, body: Statement, context: Context): void {
    const count = this.machine.number(context.binder.value(times));
    // By thread, since branches of a fork and recursive calls can be in one loop at once.
    const left = new WeakMap<Thread, number>();
    this.emit(times.at, (thread) => left.set(thread, Math.round(count())) && true);
    const [top, loop] = [this.mark(label()), { exit: label(), next: label() }];
    this.emit(times.at, (thread) => {
      const turns = left.get(thread) ?? 0;
      if (turns > 0) left.set(thread, turns - 1);
      else thread.next = loop.exit.step;
      return true;
    });
    this.statement(body, { ...context, loop });
    this.mark(loop.next);
    this.loopBack(times.at, top);
    this.mark(loop.exit);
  }

  /** A static variable takes its declared value once, and an automatic one at each entry. */
  private initialise(items: readonly LocalItem[], context: Context): void {
    for (const item of items) {
      if (item.kind !== 'declaration' || !item.value) continue;
      const { at, name, value } = item;
      if (item.head.direction) unsupported(at, 'a default value of an argument');
      const done = label();
      let entries = 0;
      if (!context.routine?.isAutomatic) this.jump(at, done, () => entries++ === 0);
      this.assignment({ kind: 'assignment', at, target: { kind: 'name', at, name }, value, blocking: true }, context);
      this.mark(done);
    }
  }

  private block(statement: BlockStatement, outer: Context): void {
    const { block, instance } = outer.binder;
    const scope = block.statementScopes?.get(statement);
    const end = label();
    let context = outer;
    if (scope) {
      context = { ...outer, binder: new Binder(scope, instance), exits: new Map([...outer.exits, [scope, end]]) };
      this.machine.rangesOf(scope, instance).push({ program: this, start: this.steps.length, end });
      this.initialise(statement.items, context);
    }
    if (statement.join) this.fork(statement, end, context);
    else for (const inner of statement.body) this.statement(inner, context);
    this.mark(end);
  }

  private fork({ at, body, join }: BlockStatement, end: Label, context: Context): void {
    const scheduler = this.scheduler(at);
    const [starts, here] = [body.map(label), this.steps.length];
    const awaited = Math.min(body.length, join === 'join' ? body.length : Number(join === 'join_any'));
    this.suspend(at, (thread) => {
      if (this.threads.size > LIMITS.liveBranches) {
        fail(
          at,
          `cannot fork because ${LIMITS.liveBranches} branches have not ended`,
          'wait for them, or add a delay to the loop',
        );
      }
      thread.branches = starts.map(({ step }) => this.start(step, thread, here));
      thread.awaited = awaited;
      for (const branch of thread.branches) scheduler.wake(branch);
      return awaited === 0;
    });
    this.jump(at, end);
    for (const [i, branch] of body.entries()) {
      this.mark(starts[i]);
      this.statement(branch, { ...context, exits: new Map(), loop: undefined });
      this.emit(at, (thread) => this.end(thread));
    }
  }

  private disable(target: Expression, { binder, exits }: Context): void {
    const { at } = target;
    const found = binder.resolve(target, true);
    const entry = found.kind === 'found' ? found.entry : undefined;
    const own =
      target.kind === 'name' && this.isFunction
        ? [...exits.keys()].find(({ name }) => name === target.name)
        : undefined;
    const scope = own ?? (entry?.kind === 'routine' ? entry.scope() : entry);
    if (scope?.kind !== 'block') fail(at, `cannot disable ${nameOf(target)} because it is not a block or a task`);
    const exit = exits.get(scope);
    if (exit && this.isFunction) {
      this.jump(at, exit);
      return;
    }
    const [ranges, scheduler] = [this.machine.rangesOf(scope, found.owner), this.scheduler(at)];
    this.emit(at, (running) => {
      for (const range of ranges) range.program.abandon(range, running, scheduler);
      return running.alive;
    });
  }

  private return(at: Position, value: Expression | undefined, context: Context): void {
    const { entry, exit } = context.routine ?? fail(at, 'cannot return outside a task or a function');
    if (!context.exits.has(entry.scope())) fail(at, 'cannot return from within a fork');
    const target: Expression = { kind: 'name', at, name: entry.syntax.name };
    if (value) this.assignment({ kind: 'assignment', at, target, value, blocking: true }, context);
    this.jump(at, exit);
  }

  private call(call: Call, { binder, calls }: Context): void {
    const { machine } = this;
    const { at, callee, args } = call;
    const { routine, owner } = binder.routine(callee);
    if (routine.syntax.result) {
      this.act(at, machine.compile(binder.value(call)));
      return;
    }
    if (calls.includes(routine)) unsupported(at, `the task ${routine.syntax.name}, which calls itself`);
    if (routine.syntax.automatic) for (const data of localsOf(routine.scope())) machine.renew(data, owner);
    const inner = new Binder(routine.scope(), owner);
    const formals = formalsOf(routine, at, args.length);
    const copies = (skipped: string, copy: (formal: Expression, actual: Expression) => void) => {
      for (const [i, { name, direction }] of formals.entries())
        if (direction !== skipped) copy({ kind: 'name', at, name }, args[i]);
    };
    const copy = (to: Expression, toBinder: Binder, from: Typed) => {
      const { locate, shape } = machine.target(to, toBinder);
      const value = machine.compile(convert(from, shape));
      this.act(at, () => locate()(value()));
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

export function compileFunction(routine: RoutineEntry, owner: Instance | undefined, machine: Machine, at: Position) {
  const { name, automatic } = routine.syntax;
  const program = new ProgramCompiler(machine, true);
  program.routineBody(routine, owner, []);
  program.emit(at, () => false);
  const locals = localsOf(routine.scope());
  const variables = locals.map((data) => machine.variable(data, owner));
  const formals = variables.filter((_, i) => locals[i].direction);
  const [result] = variables;
  return (args: bigint[]): bigint => {
    if (++machine.callDepth > LIMITS.nesting) {
      fail(
        at,
        `cannot call ${name} because calls are nested more than ${LIMITS.nesting} deep`,
        'see whether its recursion ends',
      );
    }
    machine.countTurn(at);
    const outer = automatic ? variables.map(({ words }) => words) : [];
    if (automatic) for (const variable of variables) variable.words = [];
    for (let i = 0; i < args.length; i++) formals[i].write(0, args[i]);
    new Thread(program.steps).run();
    const value = result.words[0] ?? 0n;
    for (let i = 0; i < outer.length; i++) variables[i].words = outer[i];
    machine.callDepth--;
    return value;
  };
}
