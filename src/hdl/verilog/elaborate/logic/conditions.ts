import type { Condition } from '../../../../netlist/paths.ts';
import { LOW } from '../../../processes/expressions/data.ts';
import { type Position, unsupported } from '../../../sources.ts';
import type { Expression } from '../../syntax.ts';
import { NEEDS_INTERPRETER } from '../names/bind.ts';
import { blast } from './blast.ts';
import { Logic, type Term } from './logic.ts';
import type { Wiring } from './wiring.ts';

/** A test that asks for the levels that it needs, by whatever numbers its maker uses. */
export type Test = (levelOf: (net: number) => number) => boolean;

const MOST_DECISIONS = 4096;

/** Runs a test with each answer to each of its questions. */
export function decisionsOf(test: Test, at: Position): Condition {
  const given = new Map<number, number>();
  let count = 0;
  const decide = (): Condition => {
    let open: number | undefined;
    const result = test((net) => {
      if (!given.has(net)) open ??= net;
      return given.get(net) ?? 0;
    });
    if (open === undefined) return result;
    if (++count > MOST_DECISIONS)
      unsupported(at, `a path whose condition has over ${MOST_DECISIONS} cases`, 'assign it to a net');
    const net = open;
    const [low, high] = [0, 1].map((level) => {
      given.set(net, level);
      return decide();
    });
    given.delete(net);
    return low === high ? low : { net, low, high };
  };
  return decide();
}

export function renumbered(condition: Condition, netOf: (number: number) => number): Condition {
  if (typeof condition === 'boolean') return condition;
  return { net: netOf(condition.net), low: renumbered(condition.low, netOf), high: renumbered(condition.high, netOf) };
}

function holds({ parts, bit = LOW }: Term, levelOf: (bit: number) => number): boolean {
  if (parts) return holds(parts[holds(parts[0], levelOf) ? 1 : 2], levelOf);
  return bit < 0 ? bit !== LOW : levelOf(bit) === 1;
}

/** An expression as a test of a body's bits. One that is too wide for a table gets a net of its own. */
export function testOf(expression: Expression, wiring: Wiring): Test {
  const logic = new Logic(false, false);
  let term: Term;
  try {
    term = logic.reduce(blast(wiring.binder.condition(expression), wiring.blastContext(logic)), logic.or);
  } catch (error) {
    if (error !== NEEDS_INTERPRETER) throw error;
    const truth: Expression = { kind: 'unary', at: expression.at, operator: '!', of: expression };
    term = logic.not(logic.wire(wiring.sources(truth, 1)[0]));
  }
  return (levelOf) => holds(term, levelOf);
}
