import { block, type Channel, cat, type Design, design, mux, type Ram, type Word } from '../../design/index.ts';
import { countDown } from '../shared/skipping.ts';
import { ramFor, type Stored } from '../shared/stored.ts';
import { BubblePort, type LaneWrite, readOrWrite } from '../shared/write-bubbles.ts';

export type PointerShape = { distance: number; value: number };

export interface Sizes {
  width: number;
  stride: number;
  hopBits: number;
}

export interface Search {
  /** What the stages only pass on. */
  carried: Word;
  /** The address bits not yet used, the next one on top. */
  rest: Word;
  pointer: { distance: Word; value: Word };
}

/** One stage. It reads, and uses up an address bit, only when the token's distance runs out there. */
export function visit(
  tokens: Channel<Search & { write: LaneWrite }>,
  ram: Ram<PointerShape>,
  name: string,
): Channel<Search> {
  const read = tokens.stage(({ carried, rest, pointer: { value, distance: before }, write }) => {
    const { isDue, distance } = countDown(before);
    return {
      carried,
      rest: isDue.choose(rest.shl(1), rest),
      passing: { distance, value },
      reply: readOrWrite(ram, cat(value, rest.top()), isDue, write),
    };
  }, name);
  return read.map(({ carried, rest, passing, reply }) => ({
    carried,
    rest,
    pointer: block(name, () => mux(reply.found, reply.word, passing)),
  }));
}

/** The stages in a line. Each has a RAM, and the first is addressed by the top of the address. */
export function linearCircuit(stages: readonly Stored<PointerShape>[], sizes: Sizes, writable: boolean): Design {
  const { width, stride, hopBits } = sizes;
  return design('olp', (d) => {
    const port = new BubblePort(d, { address: width }, writable ? stages : []);
    let search = port.entering.map(
      ({ address, bubble }): Search => ({
        carried: bubble,
        rest: address.shl(stride),
        pointer: { distance: bubble.not(), value: address.top(stride) },
      }),
    );
    for (const [position, lane] of stages.entries()) {
      const met = port.meet(search, { lane, lag: { registers: position + 1 }, isBubble: ({ carried }) => carried });
      // No token has further to go, or a wider value, than a word of this stage can give it.
      search = visit(met, ramFor(d, lane, 'prefixRam'), lane.name).map(({ pointer, ...token }) => ({
        ...token,
        pointer: {
          distance: pointer.distance.resize(lane.shape.distance),
          value: pointer.value.resize(lane.shape.value),
        },
      }));
    }
    d.output(search.map(({ pointer }) => ({ hop: pointer.value.resize(hopBits) })));
  });
}
