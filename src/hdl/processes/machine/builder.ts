import { LIMITS } from '../../limits.ts';
import { fail, type Position } from '../../sources.ts';
import type { Data, Owner } from '../expressions/data.ts';
import { matches } from '../expressions/operators.ts';
import type { Reference, Typed, Wildcards } from '../expressions/typed.ts';
import { highBits, type Value } from '../expressions/unknowns.ts';
import { type Edge, EventSite } from './events.ts';
import type { Callable, Duration, Target } from './machine.ts';
import { type Label, label, Program } from './program.ts';
import { Thread } from './scheduler.ts';

/** Adds the steps of an inner statement, by calling the same builder. */
export type Lower = () => void;

export interface LoopLabels {
  exit: Label;
  next: Label;
}

export interface LoopForm {
  /** Absent in a loop without an end. */
  test?: Typed;
  testsLast?: boolean;
  body(labels: LoopLabels): void;
  step?: Lower;
}

/** What a call needs to know of a function. */
export interface Signature {
  name: string;
  /** Whether each call has variables of its own. */
  automatic: boolean;
  /** The result first. The arguments are those that have a direction. */
  locals: readonly Data[];
  owner: Owner | undefined;
}

/**
 * The statements of the machine. A language lowers a process or a function by calling these in the order of its text,
 * with expressions that are bound and sized. Labels and `jump` serve for `break`, `return` and their kind.
 */
export class ProgramBuilder extends Program {
  assign(at: Position, { locate }: Target, typed: Typed): void {
    const value = this.machine.compile(typed);
    this.emit(at, () => {
      const result = value();
      locate()(result);
      return true;
    });
  }

  /** Works the value out, waits as `wait` says, and then stores it. */
  assignAfter(at: Position, { locate }: Target, typed: Typed, wait: Lower): void {
    const value = this.machine.compile(typed);
    this.act(at, (thread) => {
      thread.carried = value();
    });
    wait();
    this.act(at, (thread) => locate()(thread.carried));
  }

  /** Goes on at once, and a thread of its own waits as `wait` says. As in Icarus, it stores at the event itself. */
  assignLaterAfter(at: Position, { locate }: Target, typed: Typed, wait: Lower): void {
    const [value, scheduler] = [this.machine.compile(typed), this.scheduler(at)];
    const updates = new WeakMap<Thread, () => void>();
    const end = label();
    this.act(at, (thread) => {
      const [result, store, waiter] = [value(), locate(), new Thread(this.steps, thread.next)];
      updates.set(waiter, () => store(result));
      waiter.run();
      waiter.isUrgent = true;
      thread.next = end.step;
    });
    wait();
    this.emit(at, (waiter) => {
      const update = () => updates.get(waiter)?.();
      // A count of 0 leaves no event to wait for.
      if (waiter.isUrgent) update();
      else scheduler.whenNonBlocking(update);
      return false;
    });
    this.mark(end);
  }

  /** Goes on at once. The value is stored after the delay, once the threads of that time have run. */
  assignLater(at: Position, { locate }: Target, typed: Typed, after?: Duration): void {
    const value = this.machine.compile(typed);
    const scheduler = this.scheduler(at);
    const delay = after && this.machine.ticks(after, at);
    this.act(at, () => {
      const [result, store, ticks] = [value(), locate(), delay?.() ?? 0];
      const update = () => store(result);
      if (ticks > 0) scheduler.after(ticks, () => scheduler.whenNonBlocking(update), at);
      else scheduler.whenNonBlocking(update);
    });
  }

  /** Passes an argument into or out of a task. Unlike `assign`, it finds the place before it works the value out. */
  pass(at: Position, { locate }: Target, typed: Typed): void {
    const value = this.machine.compile(typed);
    this.act(at, () => locate()(value()));
  }

  /** Does something that was compiled elsewhere, such as the start or the end of a hold. */
  perform(at: Position, action: () => void): void {
    this.act(at, action);
  }

  /** Works an expression out for its effects. */
  evaluate(at: Position, typed: Typed): void {
    this.act(at, this.machine.compile(typed));
  }

  /** As in Icarus, a thread gets no further than its next system task once the run is finishing. */
  systemTask(typed: Typed): void {
    const [call, scheduler] = [this.machine.compile(typed), this.scheduler(typed.at)];
    // `always $finish` ends as surely as a block that waits.
    if (typed.kind === 'system' && ['$finish', '$stop', '$fatal'].includes(typed.name)) this.suspensions++;
    this.emit(typed.at, () => {
      call();
      return !scheduler.finishing;
    });
  }

  trigger(at: Position, reference: Reference, name: string): void {
    const { variable, data } = this.machine.writable(reference, name);
    const word = this.machine.wordIndex(reference, data);
    this.act(at, () => word() >= 0 && variable.write(word(), highBits(variable.read(word())) ^ 1n));
  }

  waitFor(at: Position, delay: Duration): void {
    const [scheduler, ticks] = [this.scheduler(at), this.machine.ticks(delay, at)];
    this.suspend(at, (thread) => {
      scheduler.sleep(thread, ticks(), at);
      return false;
    });
  }

  /** Waits for an edge or a change of any of the terms. */
  waitOn(at: Position, terms: readonly { edge?: Edge; of: Typed }[]): EventSite {
    const [site, probes] = [new EventSite(this.scheduler(at)), this.machine.probes(at)];
    this.suspend(at, (thread) => site.wait(thread));
    for (const { edge, of } of terms) site.listen(probes.of(of), edge);
    return site;
  }

  /** Waits for a change of anything that `body` reads, and then runs it. */
  waitOnInputs(at: Position, body: Lower): EventSite {
    const [site, probes] = [this.waitOn(at, []), this.machine.probes(at)];
    const read = this.machine.record(body, true).dependencies.map((dependency) => probes.onChangeOf(dependency));
    for (const probe of new Set(read)) site.listen(probe);
    return site;
  }

  /** Goes on at once if the test already holds. */
  waitUntil(test: Typed): void {
    const { at } = test;
    const holds = this.machine.test(test);
    const site = new EventSite(this.scheduler(at));
    site.listen(this.machine.probes(at).of(test));
    const [top, done] = [this.mark(label()), label()];
    this.jump(at, done, () => !holds());
    this.suspend(at, (thread) => site.wait(thread));
    this.jump(at, top);
    this.mark(done);
  }

  branch(at: Position, test: Typed, yes: Lower, no?: Lower): void {
    const [otherwise, done] = [label(), label()];
    this.jump(at, otherwise, this.machine.test(test));
    yes();
    if (no) this.jump(at, done);
    this.mark(otherwise);
    no?.();
    this.mark(done);
  }

  /** Runs the first arm with a label that matches, or else the one without labels. */
  case(
    at: Position,
    subject: Typed,
    arms: readonly { labels: Typed[]; body: Lower }[],
    wildcards: Wildcards = 'none',
  ): void {
    const value = this.machine.compile(subject);
    const [starts, done] = [arms.map(label), label()];
    const tests = arms.flatMap(({ labels }, arm) =>
      labels.map((each) => ({ value: this.machine.compile(each), start: starts[arm] })),
    );
    const otherwise = starts[arms.findIndex(({ labels }) => labels.length === 0)] ?? done;
    this.emit(at, (thread) => {
      const actual = value();
      thread.next = (tests.find(({ value }) => matches(actual, value(), wildcards))?.start ?? otherwise).step;
      return true;
    });
    for (const [arm, { body }] of arms.entries()) {
      this.mark(starts[arm]);
      body();
      this.jump(at, done);
    }
    this.mark(done);
  }

  loop(at: Position, { test, testsLast, body, step }: LoopForm): void {
    const goesOn = test && this.machine.test(test);
    const [top, loop] = [this.mark(label()), { exit: label(), next: label() }];
    if (goesOn && !testsLast) this.jump(at, loop.exit, goesOn);
    body(loop);
    this.mark(loop.next);
    step?.();
    if (goesOn && testsLast) this.jump(at, loop.exit, goesOn);
    this.loopBack(at, top);
    this.mark(loop.exit);
  }

  repeat(at: Position, times: Typed, body: LoopForm['body']): void {
    const count = this.machine.number(times);
    // By thread, since branches of a fork and recursive calls can be in one loop at once.
    const left = new WeakMap<Thread, number>();
    this.emit(at, (thread) => left.set(thread, Math.round(count())) && true);
    const [top, loop] = [this.mark(label()), { exit: label(), next: label() }];
    this.emit(at, (thread) => {
      const turns = left.get(thread) ?? 0;
      if (turns > 0) left.set(thread, turns - 1);
      else thread.next = loop.exit.step;
      return true;
    });
    body(loop);
    this.mark(loop.next);
    this.loopBack(at, top);
    this.mark(loop.exit);
  }

  /** Runs `body` only the first time that a thread comes here. */
  once(at: Position, body: Lower): void {
    const done = label();
    let entries = 0;
    this.jump(at, done, () => entries++ === 0);
    body();
    this.mark(done);
  }

  /** Starts a thread for each branch, and goes on when `awaited` of them have ended. */
  fork(at: Position, branches: readonly Lower[], awaited: number): void {
    const scheduler = this.scheduler(at);
    const [starts, here, end] = [branches.map(label), this.steps.length, label()];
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
    for (const [i, branch] of branches.entries()) {
      this.mark(starts[i]);
      branch();
      this.stop(at);
    }
    this.mark(end);
  }

  /** Makes the steps from here to `end` part of a block that `disable` can name. */
  enter(block: object, owner: Owner | undefined, end: Label): void {
    const start = this.steps.length;
    this.machine.rangesOf(block, owner).push((running, scheduler) => this.abandon(start, end, running, scheduler));
  }

  /** Makes every thread of every process leave the block. */
  disable(at: Position, block: object, owner: Owner | undefined): void {
    const [ranges, scheduler] = [this.machine.rangesOf(block, owner), this.scheduler(at)];
    this.emit(at, (running) => {
      for (const abandon of ranges) abandon(running, scheduler);
      return running.alive;
    });
  }

  /** Ends the thread, as the last statement of a process that runs once. */
  stop(at: Position): void {
    this.emit(at, (thread) => this.end(thread));
  }

  /** The last statement of a process that runs for ever. */
  restart(at: Position): void {
    if (this.suspensions === 0)
      fail(at, 'cannot run an always block that never waits', 'add a delay or an event control');
    this.loopBack(at, { step: 0 });
  }

  /** Ends a function, and gives what calls it. */
  callable(at: Position, { name, automatic, locals, owner }: Signature): Callable {
    const { machine, steps } = this;
    this.emit(at, () => false);
    const variables = locals.map((data) => machine.variable(data, owner));
    const formals = variables.filter((_, i) => locals[i].direction);
    const [result] = variables;
    return (args: Value[]): Value => {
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
      new Thread(steps).run();
      const value = result.read(0);
      for (let i = 0; i < outer.length; i++) variables[i].words = outer[i];
      machine.callDepth--;
      return value;
    };
  }
}
