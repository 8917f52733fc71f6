import type { Machine } from '../../processes/machine/machine.ts';
import { type Label, label } from '../../processes/machine/program.ts';
import { fail, type Position } from '../../sources.ts';
import { timedAttributes } from '../analyse/attributes.ts';
import { bindArguments, describeArguments, matches, passed } from '../analyse/calls.ts';
import { ExpressionBinder } from '../analyse/expressions.ts';
import { nodesIn } from '../model/binder.ts';
import { ERROR, type Evaluate, NOTE } from '../model/frame.ts';
import { type Node, Scope } from '../model/scope.ts';
import { SEVERITY_LEVEL, STRING, TIME } from '../model/standard.ts';
import { conformer, type Type } from '../model/types.ts';
import { copyOf, flatten, textOf, type Value } from '../model/values.ts';
import { refuse } from '../refuse.ts';
import {
  type Assertion,
  type Case,
  type Expression,
  type If,
  type Loop,
  lastName,
  type Statement,
  type Wait,
} from '../syntax.ts';
import { checkDrivable, signalAssignment, variableAssignment } from './assignments.ts';
import { armFinder } from './cases.ts';
import { Steps } from './steps.ts';
import { scalarsIn, signalsIn, type Usage } from './usage.ts';

export interface Unit {
  machine: Machine;
  usage: Usage;
  /** How many processes and subprograms stand around the statements. */
  depth: number;
  kind: 'process' | 'sensitive process' | 'procedure' | 'function';
  result?: Type;
}

/** Turns the statements of a process or a subprogram into steps of the process machine. */
export class Lowering {
  readonly program: Steps;
  private slotCount = 0;
  private readonly loops: { label?: string; next: Label; exit: Label }[] = [];
  private guards: Node[] = [];

  constructor(
    private binder: ExpressionBinder,
    private readonly unit: Unit,
  ) {
    this.program = new Steps(unit.machine, unit.kind === 'function');
  }

  /** A new place in the frame, and what finds the frame's slots from here or from a subprogram within. */
  allocate(): { slot: number; holder: Evaluate<Value[]> } {
    const { depth } = this.unit;
    return { slot: this.slotCount++, holder: (frame) => (frame.depth === depth ? frame : frame.at(depth)).slots };
  }

  statements(statements: readonly Statement[]): void {
    for (const statement of statements) this.statement(statement);
  }

  private used(node: Node): Node {
    this.unit.usage.read(node);
    return node;
  }

  private statement(statement: Statement): void {
    const { binder, program } = this;
    const { usage } = this.unit;
    const { at } = statement;
    if (statement.kind === 'drive') program.perform(at, signalAssignment(binder, usage, this.guards, statement));
    else if (statement.kind === 'assign')
      program.perform(at, variableAssignment(binder, usage, statement.target, statement.value));
    else if (statement.kind === 'if') this.lowerIf(statement);
    else if (statement.kind === 'case') this.lowerCase(statement);
    else if (statement.kind === 'loop') this.lowerLoop(statement);
    else if (statement.kind === 'wait') this.lowerWait(statement);
    else if (statement.kind === 'assert') this.lowerAssertion(statement);
    else if (statement.kind === 'call') this.lowerCall(statement.call, at);
    else if (statement.kind === 'return') this.lowerReturn(at, statement.value);
    else {
      const loop = this.loops.findLast((each) => statement.label === undefined || each.label === statement.label);
      const target = loop?.[statement.kind] ?? fail(at, `cannot find the loop of this ${statement.kind}`);
      const test = statement.test && this.used(binder.condition(statement.test)).evaluate;
      program.jumpUnless(at, target, (frame) => Number(test !== undefined && !test(frame)));
    }
  }

  private lowerIf({ arms, at }: If): void {
    const { program, guards } = this;
    const done = label();
    const lowerArm = ({ test, body }: If['arms'][number]) => {
      const otherwise = label();
      if (test) {
        const node = this.used(this.binder.condition(test));
        this.guards = [...this.guards, node];
        program.jumpUnless(at, otherwise, node.evaluate);
      }
      this.statements(body);
      if (test) program.jump(at, done);
      program.mark(otherwise);
    };
    this.unit.usage.branch(
      arms.map((arm) => () => lowerArm(arm)),
      arms.at(-1)?.test !== undefined,
    );
    program.mark(done);
    this.guards = guards;
  }

  private lowerCase({ subject, arms, isMatching, at }: Case): void {
    const { program, guards } = this;
    const node = this.used(this.binder.bind(subject));
    const find = armFinder(this.binder, node.type, arms, isMatching);
    const [starts, done] = [arms.map(label), label()];
    program.perform(at, (frame) => {
      frame.next = (
        starts[find(node.evaluate(frame))] ?? fail(at, 'cannot find a choice for the value of this case')
      ).step;
    });
    this.guards = [...guards, node];
    const lowerArm = (arm: number) => {
      program.mark(starts[arm]);
      this.statements(arms[arm].body);
      program.jump(at, done);
    };
    this.unit.usage.branch(
      arms.map((_, arm) => () => lowerArm(arm)),
      false,
    );
    program.mark(done);
    this.guards = guards;
  }

  private lowerLoop(loop: Loop): void {
    const { program, binder } = this;
    const { at, over, test } = loop;
    const labels = { label: loop.label, next: label(), exit: label() };
    const top = label();
    this.unit.usage.isTransparent = false;
    const advance = over && this.iterate(over.name, over.range, top, labels.exit);
    if (!over) program.mark(top);
    if (test) program.jumpUnless(at, labels.exit, this.used(binder.condition(test)).evaluate);
    this.loops.push(labels);
    this.unit.usage.branch([() => this.statements(loop.body)], true);
    this.loops.pop();
    program.mark(labels.next);
    if (advance) program.perform(at, advance);
    program.turn(at, top);
    program.mark(labels.exit);
    this.binder = binder;
  }

  /** Starts a for loop in a scope of its own, and gives what moves it on. */
  private iterate(name: string, range: Expression, top: Label, exit: Label): Evaluate<void> {
    const { program, binder } = this;
    const { at } = range;
    const { type, evaluate, operands } = binder.range(range);
    for (const operand of operands) this.used(operand);
    const [{ slot, holder }, { slot: last }, { slot: step }] = [this.allocate(), this.allocate(), this.allocate()];
    program.perform(at, (frame) => {
      const bounds = evaluate(frame);
      frame.slots[slot] = bounds.left;
      frame.slots[last] = bounds.right;
      frame.slots[step] = bounds.step;
    });
    program.mark(top);
    program.jumpUnless(at, exit, ({ slots }) =>
      Number(((slots[last] as number) - (slots[slot] as number)) * (slots[step] as number) >= 0),
    );
    this.binder = new ExpressionBinder(new Scope(binder.scope), binder.design);
    this.binder.scope.declare(name, {
      kind: 'object',
      node: { type, operands: [], evaluate: (frame) => holder(frame)[slot] },
    });
    return ({ slots }) => {
      slots[slot] = (slots[slot] as number) + (slots[step] as number);
    };
  }

  /** The names of a sensitivity list. */
  sensed(names: readonly Expression[]): Node[] {
    return names.map((name) => {
      const node = this.used(this.binder.bind(name));
      return node.signal ? node : fail(name.at, `cannot wait on ${lastName(name)} because it is no signal`);
    });
  }

  private lowerWait({ on, until, timeout, at }: Wait): void {
    const { binder } = this;
    if (this.unit.kind === 'sensitive process') fail(at, 'cannot wait in a process that has a sensitivity list');
    const test = until && this.used(binder.condition(until));
    if (test && !on && nodesIn(test).some((node) => timedAttributes.has(node)))
      refuse(at, "a wait for 'stable with a time");
    const parts = signalsIn(on ? this.sensed(on) : test ? [test] : []);
    const fixed = parts.every(({ layout }) => layout !== undefined) ? scalarsIn(parts) : undefined;
    const signals: Evaluate<number[]> = (frame) => fixed ?? parts.flatMap(({ locate }) => flatten(locate(frame)));
    this.program.wait(
      at,
      signals,
      fixed !== undefined,
      test?.evaluate,
      timeout && this.used(binder.bind(timeout, TIME)).evaluate,
    );
  }

  private lowerAssertion({ test, message, severity, at }: Assertion): void {
    const { binder } = this;
    const holds = test && this.used(binder.condition(test)).evaluate;
    // Only the condition makes a concurrent assertion run again.
    const bind = (expression: Expression, type: Type) => this.quietly(binder.bind(expression, type)).evaluate;
    const [text, level] = [message && bind(message, STRING), severity && bind(severity, SEVERITY_LEVEL)];
    this.program.perform(at, (frame) => {
      if (holds?.(frame)) return;
      const words = text ? textOf(text(frame)) : 'Assertion violation';
      frame.context.report(
        at,
        test ? 'assertion' : 'report',
        (level?.(frame) ?? (test ? ERROR : NOTE)) as number,
        words,
      );
    });
  }

  private quietly(node: Node): Node {
    for (const scalar of scalarsIn(signalsIn([node]))) this.unit.usage.shown.add(scalar);
    return node;
  }

  private lowerCall(call: Expression, at: Position): void {
    const { binder } = this;
    const { usage } = this.unit;
    const [callee, args] = call.kind === 'apply' ? [call.of, call.args] : [call, []];
    if (lastName(callee) === 'deallocate' && args.length === 1) {
      this.program.perform(at, variableAssignment(binder, usage, args[0].value, { kind: 'null', at }));
      return;
    }
    const procedures = (binder.entries(callee) ?? []).filter((entry) => entry.kind === 'routine' && !entry.result);
    const [found, second] = matches(binder, procedures, args).sort((a, b) => a.cost - b.cost);
    if (!found) fail(at, `cannot find a procedure ${lastName(callee)} that takes ${describeArguments(binder, args)}`);
    if (second?.cost === found.cost)
      fail(at, `cannot tell which procedure ${lastName(callee)} is meant`, `name a type, as in string'("...")`);
    const { parameters } = found.routine;
    const nodes = bindArguments(binder, found);
    usage.isTransparent = false;
    const results = nodes.flatMap((node, i) => {
      const { mode, class: objectClass } = parameters[i];
      if (mode !== 'out' || objectClass !== 'signal') usage.read(node);
      if (mode === 'in') return [];
      if (node.variable) return { i, store: node.variable.store, check: conformer(node.type, at) };
      checkDrivable(node, found.actuals[i] as Expression);
      usage.drive(node);
      return [];
    });
    const values = nodes.map((node, i) => passed(parameters[i], node, at));
    this.program.call(
      at,
      found.routine,
      (frame) => values.map((value) => value(frame)),
      (frame, slots) => {
        for (const { i, store, check } of results) store(frame, check?.(slots[i], frame) ?? slots[i]);
      },
    );
  }

  lowerReturn(at: Position, value?: Expression): void {
    const { kind, result } = this.unit;
    if (kind.endsWith('process')) fail(at, 'cannot return from a process');
    if (!result !== !value)
      fail(at, result ? 'cannot return from a function without a value' : 'cannot return a value from a procedure');
    const node = value && result && this.used(this.binder.bindTo(value, result));
    // A variable of the process around an impure function lives on.
    const evaluate: Evaluate | undefined = node?.variable ? (frame) => copyOf(node.evaluate(frame)) : node?.evaluate;
    this.program.step(at, (frame) => {
      if (evaluate) frame.result = evaluate(frame);
      frame.hasReturned = true;
      return false;
    });
  }
}
