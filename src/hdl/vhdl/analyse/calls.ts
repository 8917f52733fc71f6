import { fail, type Position } from '../../sources.ts';
import { type Binder, costAs, type Meaning, typed } from '../model/binder.ts';
import type { Evaluate, Frame } from '../model/frame.ts';
import { areHomographs, type Entry, type Node, type Parameter, type Routine } from '../model/scope.ts';
import { conformer } from '../model/types.ts';
import { copyOf, type Value } from '../model/values.ts';
import { type Association, type Expression, lastName } from '../syntax.ts';

/** A routine that the arguments fit. `actuals` has a place for each parameter. */
export interface Match {
  routine: Routine;
  actuals: (Expression | undefined)[];
  cost: number;
}

function match(binder: Binder, routine: Routine, args: readonly Association[]): Match | undefined {
  const { parameters } = routine;
  if (args.length > parameters.length) return undefined;
  const actuals: Match['actuals'] = parameters.map(() => undefined);
  let cost = routine.isLastResort ? 1 / 2 : 0;
  for (const [i, { choices, value }] of args.entries()) {
    const place = choices
      ? parameters.findIndex(({ name }) => choices[0].kind === 'name' && name === choices[0].name)
      : i;
    if (place < 0 || actuals[place] || binder.isRange(value)) return undefined;
    if (value.kind === 'open') continue;
    actuals[place] = value;
    cost += costAs(binder.meanings(value), parameters[place].type);
    if (cost === Number.POSITIVE_INFINITY) return undefined;
  }
  return parameters.every(({ fallback }, i) => actuals[i] ?? fallback) ? { routine, actuals, cost } : undefined;
}

/** The routines among the entries that take these arguments, without those that a nearer one hides. */
export function matches(binder: Binder, entries: readonly Entry[], args: readonly Association[]): Match[] {
  const found: Match[] = [];
  for (const entry of entries) {
    const fitting = entry.kind === 'routine' ? match(binder, entry, args) : undefined;
    if (fitting && !found.some(({ routine }) => areHomographs(routine, entry))) found.push(fitting);
  }
  return found;
}

export function bindArguments(binder: Binder, { routine, actuals }: Match): Node[] {
  return routine.parameters.map(({ name, class: objectClass, mode, type, fallback }, i) => {
    const actual = actuals[i];
    if (!actual) return (fallback as () => Node)();
    if (objectClass !== 'signal' && mode === 'in') return binder.bindTo(actual, type);
    const node = binder.bind(actual, type);
    if (objectClass === 'signal' ? !node.signal : !node.variable)
      fail(actual.at, `cannot give ${lastName(actual)} for ${name} of ${routine.name}, which needs a ${objectClass}`);
    return node;
  });
}

/** What a parameter starts with. */
export function passed({ class: objectClass, mode, type }: Parameter, node: Node, at: Position): Evaluate {
  if (objectClass !== 'signal' && mode === 'in') return node.evaluate;
  const given: Evaluate =
    objectClass === 'signal' && node.signal ? node.signal.locate : (frame) => copyOf(node.evaluate(frame));
  const conform = type.kind === 'array' && type.element?.kind !== 'integer' ? conformer(type, at) : undefined;
  return conform ? (frame) => conform(given(frame), frame) : given;
}

export function enter(routine: Routine, args: Value[], caller: Frame, at: Position): Frame {
  return (
    routine.enter?.(args, caller, at) ?? fail(at, `cannot find the body of ${routine.name}`, 'add the file that has it')
  );
}

export function callFunction(routine: Routine, args: Value[], caller: Frame, at: Position): Value {
  if (routine.native) return routine.native(args, caller, at) as Value;
  const frame = enter(routine, args, caller, at);
  frame.run();
  if (!frame.hasReturned) fail(at, `cannot wait within the function ${routine.name}`);
  return frame.result;
}

function functionCall(binder: Binder, found: Match, at: Position): Node {
  const { routine } = found;
  const type = routine.result as Node['type'];
  const operands = bindArguments(binder, found);
  const args = operands.map((node, i) => passed(routine.parameters[i], node, at));
  const evaluate: Evaluate = (frame) => {
    const values: Value[] = [];
    for (const arg of args) values.push(arg(frame));
    return callFunction(routine, values, frame, at);
  };
  if (!routine.isPure) return { type, evaluate, operands };
  return binder.computed(type, operands, evaluate, routine.isElementwise ? 'elementwise' : undefined);
}

export function callMeanings(
  binder: Binder,
  entries: readonly Entry[],
  args: readonly Association[],
  at: Position,
): Meaning[] {
  return matches(binder, entries, args).flatMap((found) => {
    const { result } = found.routine;
    return result ? typed(result, () => functionCall(binder, found, at), found.cost) : [];
  });
}

/** The types of arguments, for a message. */
export function describeArguments(binder: Binder, args: readonly Association[]): string {
  const describe = ({ value }: Association) => {
    if (value.kind === 'open' || binder.isRange(value)) return value.kind === 'open' ? 'open' : 'a range';
    const names = new Set(binder.meanings(value).flatMap(({ type }) => type?.name ?? []));
    return names.size === 1 ? [...names][0] : value.kind === 'aggregate' ? 'an aggregate' : 'a literal';
  };
  return args.map(describe).join(', ') || 'no arguments';
}
