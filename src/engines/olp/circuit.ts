import { bitsFor, block, cat, constant, type Design, design, mux } from '../../design/index.ts';
import { countDown } from '../shared/skipping.ts';
import { ramFor, type Stored } from '../shared/stored.ts';
import { BubblePort, readOrWrite } from '../shared/write-bubbles.ts';

export type PointerShape = { distance: number; value: number };

/** One RAM a stage. A stage reads, and uses up an address bit, only when the token's distance runs out there. */
export function olpCircuit(
  stages: readonly Stored<PointerShape>[],
  { width, stride, hopBits, writable }: { width: number; stride: number; hopBits: number; writable: boolean },
): Design {
  return design('olp', (d) => {
    const port = new BubblePort(d, { address: width }, writable ? stages : []);
    let search = port.entering.map(({ address, bubble }) => ({
      bubble,
      rest: address.shl(stride),
      pointer: { distance: bubble.not(), value: address.top(stride) },
    }));
    for (const [position, stage] of stages.entries()) {
      const ram = ramFor(d, stage, 'prefixRam');
      const visit = port
        .meet(search, { lane: stage, lag: { registers: position + 1 }, isBubble: ({ bubble }) => bubble })
        .stage(({ bubble, rest, pointer: { value, distance: before }, write }) => {
          const { isDue, distance } = countDown(before);
          return {
            bubble,
            rest: isDue.choose(rest.shl(1), rest),
            passing: {
              distance: distance.resize(Math.min(distance.width, bitsFor(stages.length - 1 - position))),
              value: position === 0 ? constant(0) : value,
            },
            reply: readOrWrite(ram, cat(value, rest.top()), isDue, write),
          };
        }, stage.name);
      search = visit.map(({ bubble, rest, passing, reply }) => ({
        bubble,
        rest,
        pointer: block(stage.name, () => mux(reply.found, reply.word, passing)),
      }));
    }
    d.output(search.map(({ pointer }) => ({ hop: pointer.value.resize(hopBits) })));
  });
}
