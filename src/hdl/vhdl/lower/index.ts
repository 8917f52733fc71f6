import type { Machine } from '../../processes/machine/machine.ts';
import { label } from '../../processes/machine/program.ts';
import type { Step } from '../../processes/machine/scheduler.ts';
import { fail, type Position } from '../../sources.ts';
import { Declarer, type Home, variableNode } from '../analyse/declarations.ts';
import { ExpressionBinder } from '../analyse/expressions.ts';
import { signalNode } from '../analyse/names.ts';
import type { Surroundings } from '../model/binder.ts';
import { type Evaluate, Frame } from '../model/frame.ts';
import { type Node, type Routine, Scope } from '../model/scope.ts';
import type { Process, Statement, Subprogram } from '../syntax.ts';
import { Lowering, type Unit } from './statements.ts';
import { checkDepth } from './steps.ts';
import { scalarsIn, signalsIn, Usage } from './usage.ts';

/** A process that has no wait at all spends the limit on loops this much faster. */
const TURNS_WITHOUT_WAIT = 10_000;

export type Lowerer = Surroundings & { machine: Machine };

/** A process, lowered once for all the instances of its architecture. */
export interface LoweredProcess {
  at: Position;
  label?: string;
  steps: readonly Step[];
  /** The step of its first statement. Those before it give variables their values. */
  firstStep: number;
  /** Whether it is written with a sensitivity list, or is a concurrent statement. */
  hasList: boolean;
  usage: Usage;
  /** The scalars of its sensitivity list, if it has one. */
  sensed?: readonly number[];
}

function homeOf(lowering: Lowering, design: Lowerer, { usage, depth }: Unit): Home {
  return {
    local(type, initial, isVariable, at) {
      const { slot, holder } = lowering.allocate();
      lowering.program.perform(at, (frame) => {
        frame.slots[slot] = initial(frame);
      });
      const node = variableNode(type, holder, slot, at);
      usage.locals.push(isVariable ? type : undefined);
      usage.keepsState ||= !isVariable;
      return isVariable ? node : { ...node, variable: undefined };
    },
    use: (node) => usage.read(node),
    define(routine, syntax, scope) {
      usage.locals.push(undefined);
      usage.keepsState = true;
      defineRoutine(routine, syntax, scope, design, usage, depth + 1);
    },
  };
}

function lowerRoutine(
  routine: Routine,
  syntax: Subprogram,
  scope: Scope,
  design: Lowerer,
  unit: Unit,
): readonly Step[] {
  const binder = new ExpressionBinder(new Scope(scope), design);
  const lowering = new Lowering(binder, unit);
  for (const [i, { class: objectClass, mode, type }] of routine.parameters.entries()) {
    const { name, at } = syntax.parameters[i];
    const { slot, holder } = lowering.allocate();
    const whole = variableNode(type, holder, slot, at);
    const node: Node =
      objectClass === 'signal'
        ? signalNode(type, { name, mode, locate: whole.evaluate }, [], at)
        : { ...whole, variable: objectClass === 'constant' ? undefined : whole.variable };
    binder.scope.declare(name, { kind: 'object', node }, at);
  }
  const { at, name, body } = syntax;
  new Declarer(binder, homeOf(lowering, design, unit)).declareAll(body?.declarations ?? []);
  lowering.statements(body?.statements ?? []);
  if (routine.result) lowering.program.perform(at, () => fail(at, `cannot end the function ${name} without a return`));
  else lowering.lowerReturn(at);
  return lowering.program.steps;
}

/**
 * Gives a routine its body. `usage` hears of the signals that it names. Without one, as in a package, the body is lowered
 * at its first call, so that routines which a design never calls cost nothing.
 */
export function defineRoutine(
  routine: Routine,
  syntax: Subprogram,
  scope: Scope,
  design: Lowerer,
  usage?: Usage,
  depth = 1,
): void {
  const { result, name } = routine;
  let steps: readonly Step[] | undefined;
  let isLowering = false;
  const lower = () => {
    if (isLowering) fail(syntax.at, `cannot call ${name} while it is being read`);
    isLowering = true;
    const kind = result ? 'function' : 'procedure';
    try {
      return lowerRoutine(routine, syntax, scope, design, {
        machine: design.machine,
        usage: usage ?? new Usage(),
        depth,
        kind,
        result,
      });
    } finally {
      isLowering = false;
    }
  };
  routine.enter = (args, caller, at) => {
    checkDepth(caller, name, at);
    steps ??= lower();
    const frame = new Frame(
      steps,
      caller.context,
      depth,
      depth > 1 ? caller.at(depth - 1) : undefined,
      caller.calls + 1,
    );
    for (const arg of args) frame.slots.push(arg);
    return frame;
  };
  if (usage) steps = lower();
}

/** A process whose only wait is a last `wait on` is one with that sensitivity list. */
function withSensitivity(process: Process): Process {
  const [last, others] = [process.statements.at(-1), process.statements.slice(0, -1)];
  const mayWait = (statement: Statement): boolean =>
    'arms' in statement
      ? statement.arms.some(({ body }) => body.some(mayWait))
      : statement.kind === 'loop'
        ? statement.body.some(mayWait)
        : statement.kind === 'wait' || statement.kind === 'call';
  const isPlain = !process.sensitivity && last?.kind === 'wait' && last.on && !last.until && !last.timeout;
  return isPlain && !others.some(mayWait) ? { ...process, sensitivity: last.on, statements: others } : process;
}

export function lowerProcess(written: Process, outer: Scope, design: Lowerer): LoweredProcess {
  const process = withSensitivity(written);
  const { at, sensitivity, declarations, statements } = process;
  const usage = new Usage();
  const isCall = sensitivity === 'all' && statements[0]?.kind === 'call';
  const unit: Unit = {
    machine: design.machine,
    usage,
    depth: 1,
    kind: sensitivity && !isCall ? 'sensitive process' : 'process',
  };
  const binder = new ExpressionBinder(declarations.length > 0 ? new Scope(outer) : outer, design);
  const lowering = new Lowering(binder, unit);
  const { program } = lowering;
  const listed = Array.isArray(sensitivity) ? scalarsIn(signalsIn(lowering.sensed(sensitivity))) : undefined;
  new Declarer(binder, homeOf(lowering, design, unit)).declareAll(declarations);
  const top = program.mark(label());
  lowering.statements(statements);
  const sensed = sensitivity === 'all' ? [...usage.reads] : listed;
  if (sensed) {
    const signals: Evaluate<number[]> = () => sensed;
    program.wait(at, signals, true);
    program.jump(at, top);
  } else program.turn(at, top, program.mayWait ? 1 : TURNS_WITHOUT_WAIT);
  return {
    at,
    label: process.label,
    steps: program.steps,
    firstStep: top.step,
    usage,
    sensed,
    hasList: written.sensitivity !== undefined,
  };
}
