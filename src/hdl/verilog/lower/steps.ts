import type { Block, RoutineEntry } from '../elaborate/model/body.ts';
import { statementsWithin } from '../elaborate/names/declare.ts';
import type { Statement } from '../syntax.ts';

const counted = new WeakMap<RoutineEntry, number>();

/** A lower bound on the steps of a task with its calls written out, so that too many are refused before any is made. */
export function leastSteps(routine: RoutineEntry): number {
  if (!counted.has(routine)) {
    // A task that calls itself finds this entry, and is refused elsewhere.
    counted.set(routine, 0);
    counted.set(routine, stepsOf(routine.syntax.body, routine.scope()));
  }
  return counted.get(routine) ?? 0;
}

function stepsOf(statement: Statement, scope: Block): number {
  if (statement.kind === 'call') {
    const callee = statement.callee.kind === 'name' ? scope.find(statement.callee.name) : undefined;
    return callee?.kind === 'routine' && !callee.syntax.result ? leastSteps(callee) : 0;
  }
  const own = statement.kind === 'block' ? 0 : 1;
  return statementsWithin(statement).reduce((sum, inner) => sum + (inner ? stepsOf(inner, scope) : 0), own);
}
