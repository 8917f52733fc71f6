import { bitsFor, block, type Channel, constant, type DesignBuilder, type Word } from '../../design/index.ts';

/** Registers that dealing and gathering add to the way. */
export const TURN_REGISTERS = 2;

/**
 * Deals lookups in turn to copies of a unit, and gathers the answers in order. A bubble goes to every copy, and the
 * first answers for it. `latency` is the registers that a token passes in the unit.
 */
export function inTurns<T extends { bubble: Word }, U>(
  d: DesignBuilder,
  tokens: Channel<T>,
  { name, copies, latency }: { name: string; copies: number; latency: number },
  unit: (tokens: Channel<T>) => Channel<U>,
): Channel<U> {
  if (copies === 1) return unit(tokens);
  const counter = d.loop({ next: bitsFor(copies - 1) }, { initial: {}, name: `${name}_turn` });
  const dealt = tokens.scan(counter, ({ next }, token) => ({
    state: { next: next.eq(copies - 1).choose(0, next.add(1)) },
    output: { token, turn: token.bubble.choose(0, next) },
  }));
  const answers = Array.from({ length: copies }, (_, copy) =>
    block(`${name}${copy}`, () => {
      const mine = dealt.filter(({ token, turn }) => turn.eq(copy).or(token.bubble)).buffer();
      const results = unit(mine.map(({ token }) => token));
      const isAnswer = mine.map(({ token }) => (copy === 0 ? constant(1) : token.bubble.not())).buffer(latency);
      return results
        .join(isAnswer, (result, answers) => ({ result, answers }))
        .filter(({ answers }) => answers)
        .map(({ result }) => result);
    }),
  );
  return dealt
    .map(({ turn }) => turn)
    .buffer(latency + TURN_REGISTERS)
    .merge(
      answers,
      (turn) => turn,
      (_, answer) => answer,
    );
}
