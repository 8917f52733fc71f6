import { bitsFor, type Channel, constant, type DesignBuilder, type Word, zeroed } from '../../design/index.ts';

/** Ticks on their way round at once. With fewer, a clocked ring would idle while it empties. */
const TICKS = 3;

/**
 * The tokens, with empty ones between them, so that a pipeline which moves in lockstep empties when no more come:
 * each token is followed by at least `depth` beats. After that the circuit rests.
 *
 * An arbiter sets the tokens against ticks that go round a small ring. A mutex would serve the two in turn, and halve
 * the rate, so a tick makes a beat only if the one before it was a tick too.
 */
export function inBeats<T extends { valid: Word }>(d: DesignBuilder, tokens: Channel<T>, depth: number): Channel<T> {
  const ticks = d.loop({ tick: 1 }, { slots: TICKS, name: 'ticks' });
  let blank: T | undefined;
  const waiting = tokens.fifo(1, 'waiting').map((token) => {
    blank = zeroed(token);
    return token;
  });
  const events = d.arbitrate([waiting, ticks.map(() => blank as T)], { priority: true });
  const state = d.loop({ owed: bitsFor(depth), out: bitsFor(TICKS), wasToken: 1 }, { initial: {}, name: 'state' });
  const decided = events.scan(state, ({ owed, out, wasToken }, token) => {
    const isTick = token.valid.not();
    const isEmptyBeat = isTick.and(wasToken.not()).and(owed.any());
    const stillOwed = token.valid.choose(depth, owed.sub(isEmptyBeat));
    const stillOut = out.sub(isTick);
    const sendsTick = stillOwed.any().and(stillOut.lt(TICKS));
    return {
      state: { owed: stillOwed, out: stillOut.add(sendsTick), wasToken: token.valid },
      output: { token, sendsTick, isBeat: token.valid.or(isEmptyBeat) },
    };
  });
  ticks.close(decided.filter(({ sendsTick }) => sendsTick).map(() => ({ tick: constant(0) })));
  return decided.filter(({ isBeat }) => isBeat).map(({ token }) => token);
}
