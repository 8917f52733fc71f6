import { fail } from '../../sources.ts';
import { choiceRange } from '../analyse/aggregates.ts';
import type { ExpressionBinder } from '../analyse/expressions.ts';
import { BIT, LEVELS, Logic } from '../model/standard.ts';
import { isScalar, type Type } from '../model/types.ts';
import { areEqual, contains, flatten, type Value } from '../model/values.ts';
import type { Expression } from '../syntax.ts';

/** As `std_match`: '-' matches anything, and weak levels match strong ones. */
export function matchesLogic(a: Value, b: Value): boolean {
  const [first, second] = [flatten(a), flatten(b)];
  const matches = (x: number, y: number) =>
    x === Logic.ANY || y === Logic.ANY || (LEVELS[x] >= 0 && LEVELS[x] === LEVELS[y]);
  return first.length === second.length && first.every((x, i) => matches(x, second[i]));
}

/** Gives what finds the arm that a value of the subject takes, or -1. */
export function armFinder(
  binder: ExpressionBinder,
  type: Type,
  arms: readonly { choices?: Expression[] }[],
  isMatching = false,
): (subject: Value) => number {
  const isLogic = isMatching && (type.element ?? type).base !== BIT;
  const testOf = (choice: Expression): ((subject: Value) => boolean) => {
    if (choice.kind === 'others') return () => true;
    if (isScalar(type) && !isLogic) {
      const bound = choiceRange(binder, choice, type);
      const range = bound.range ?? fail(choice.at, 'cannot use a choice that is not constant');
      return (subject) => contains(range, subject as number);
    }
    const value = binder.constant(choice, type.range ? type : type.base);
    return (subject) => (isLogic ? matchesLogic : areEqual)(subject, value);
  };
  const tests = arms.flatMap(({ choices = [] }, arm) => choices.map((choice) => ({ arm, test: testOf(choice) })));
  return (subject) => tests.find(({ test }) => test(subject))?.arm ?? -1;
}
