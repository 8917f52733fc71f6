import type { Channel, Word } from '../design/index.ts';

/** The words that pass from one step to the next, under the names that waves show. */
export type State = Readonly<Record<string, Word>>;

/** A piece of logic after which a register may stand. A block is written once as steps, and cut up as its user likes. */
export interface Step {
  readonly name: string;
  compute(state: State): State;
}

/** The steps as logic without registers. */
export function applySteps(steps: readonly Step[], state: State): State {
  return steps.reduce((current, step) => step.compute(current), state);
}

/** Several steps as one, with no register between them. */
export function fused(name: string, steps: readonly Step[]): Step {
  return { name, compute: (state) => applySteps(steps, state) };
}

/** The steps under a common prefix, after `enter` has made their first state from the one before. */
export function nested(prefix: string, enter: Step['compute'], steps: readonly Step[]): Step[] {
  return steps.map(({ name, compute }, i) => ({
    name: steps.length > 1 ? `${prefix}_${name}` : prefix,
    compute: i === 0 ? (state) => compute(enter(state)) : compute,
  }));
}

/** One pipeline stage for each step. Of the token, only the bits that `combine` reads are carried along. */
export function pipelined<T, U>(
  channel: Channel<T>,
  steps: readonly Step[],
  start: (token: T) => State,
  combine: (token: T, state: State) => U,
): Channel<U> {
  type Passing = { state: State; token: T };
  // A field of `state` keeps its own name in waves, and the token's fields stand under `with`.
  const flatten = ({ state, token }: Passing) => ({ ...state, with: token });
  const restore = (fields: unknown): Passing => {
    const { with: token, ...state } = fields as State & { with: T };
    return { state, token };
  };
  let passing: Channel<unknown> = channel.map((token) => flatten({ state: start(token), token }));
  for (const [i, { name, compute }] of steps.entries()) {
    passing = passing.stage((fields) => {
      const { state, token } = restore(fields);
      return i === steps.length - 1 ? combine(token, compute(state)) : flatten({ state: compute(state), token });
    }, name);
  }
  return passing as Channel<U>;
}
