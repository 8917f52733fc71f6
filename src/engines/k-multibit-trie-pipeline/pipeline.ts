import { block, type Channel, cat, constant, mux, type Ram, type Reply, type Word } from '../../design/index.ts';
import { readOrWrite } from '../shared/write-bubbles.ts';
import type { EntryShape, StageRam } from './layout.ts';
import type { Ports } from './ports.ts';

export interface Entry {
  isPointer: Word;
  value: Word;
}

/** The pointer, and then the next address bits. */
export function entryAddress({ value }: Entry, rest: Word, stride: number): Word {
  return cat(value, cat(rest, constant(0, stride)).top(stride));
}

/** The word that a pointer led to, or else the result that came in. */
export function nextEntry(reply: Reply<EntryShape>, result: Word): Entry {
  return mux(reply.found, reply.word, { value: result, isPointer: constant(0) });
}

/** One physical stage for each level: a RAM and two multiplexers. Gives the code of each token's hop. */
export function unfolded(
  ports: Ports,
  stages: readonly StageRam[],
  rams: readonly Ram<EntryShape>[],
  { stride, hopBits }: { stride: number; hopBits: number },
): Channel<Word> {
  let search = ports.entering.map(({ address, bubble }) => ({
    bubble,
    rest: address,
    entry: { isPointer: bubble.not(), value: constant(0) },
  }));
  for (const [level, { name, parts }] of stages.entries()) {
    const visit = ports
      .meet(search, { lane: parts[0], lag: { registers: level + 1 }, isBubble: ({ bubble }) => bubble })
      .stage(
        ({ bubble, rest, entry, write }) => ({
          bubble,
          rest: rest.shl(stride),
          result: entry.value.resize(hopBits),
          reply: readOrWrite(rams[level], entryAddress(entry, rest, stride), entry.isPointer, write),
        }),
        name,
      );
    search = visit.map(({ bubble, rest, result, reply }) => ({
      bubble,
      rest,
      entry: block(name, () => nextEntry(reply, result)),
    }));
  }
  return search.map(({ entry }) => entry.value.resize(hopBits));
}
