import { bitsFor, type Channel, constant, type DesignBuilder, type Word } from '../../design/index.ts';

/** A place in the fixed schedule, which holds a token or is empty. */
export interface TimeSlot {
  taken: Word;
  bubble: Word;
  address: Word;
}

/**
 * The tokens as they come, with empty slots where none is waiting, until `flush` of them have followed the last token.
 * Then nothing moves.
 *
 * One probe competes with the input at an arbiter. A mutex lets the two take turns even when the input is saturated, so
 * only a probe that wins twice running shows that no token is waiting.
 *
 * The crossbar trie's `inBeats` keeps several ticks in flight, to empty its ring at full rate. A folded schedule takes a
 * slot only every few cycles, and that larger filler would lengthen its clock period and latency.
 */
export function timeSlots(
  d: DesignBuilder,
  tokens: Channel<Omit<TimeSlot, 'taken'>>,
  width: number,
  flush: number,
): Channel<TimeSlot> {
  const probe = d.loop({ probe: 1 }, { name: 'probe' });
  const state = d.loop({ owed: bitsFor(flush), afterToken: 1 }, { initial: {}, name: 'filler' });
  const winners = d.arbitrate(
    [
      tokens.map(({ address, bubble }): TimeSlot => ({ taken: constant(1), bubble, address })),
      probe.map((): TimeSlot => ({ taken: constant(0), bubble: constant(0), address: constant(0, width) })),
    ],
    { priority: true },
  );
  const decided = winners.scan(state, ({ owed, afterToken }, slot) => {
    const left = slot.taken.choose(flush, afterToken.choose(owed, owed.sub(1)));
    // The probe is out exactly while slots are owed. No state may send it whoever wins: NCL logic would then send it
    // before there was a winner, and it would be its own cause.
    const sendsProbe = slot.taken.choose(owed.any().not(), owed.any().and(left.any()));
    return {
      state: { owed: left, afterToken: slot.taken },
      output: { slot, sendsProbe, counts: slot.taken.or(afterToken.not()) },
    };
  });
  probe.close(decided.filter(({ sendsProbe }) => sendsProbe).map(() => ({ probe: constant(1) })));
  return decided.filter(({ counts }) => counts).map(({ slot }) => slot);
}
