import { bitsFor } from '../../design/index.ts';
import { InputError } from '../../support/diagnostic.ts';
import { range } from '../../support/lists.ts';
import { type Stored, stored } from '../shared/stored.ts';
import { levelsOn, type Schedule } from './schedule.ts';
import { blockOf, isPointer, type MultibitTrie } from './trie.ts';

export type EntryShape = { value: number; isPointer: 1 };

/** A way to run the physical stages. */
export interface Form {
  readonly stride: number;
  readonly schedule: Schedule;
}

export interface StageSize {
  readonly depth: number;
  /** The paper's m. */
  readonly valueBits: number;
}

/** The RAM of a physical stage, and the part of it that each of its levels has. All use its addresses. */
export interface StageRam extends Stored<EntryShape> {
  readonly parts: readonly Stored<EntryShape>[];
}

const depthOf = (trie: MultibitTrie, level: number) => trie.levels[level]?.depth ?? 0;
const entriesIn = (trie: MultibitTrie, levels: number[]) => levels.reduce((sum, at) => sum + depthOf(trie, at), 0);

/** The entries that each physical stage must hold. */
export function entriesByStage(trie: MultibitTrie, schedule: Schedule): number[] {
  return range(schedule.stages).map((stage) => entriesIn(trie, levelsOn(schedule, stage)));
}

/** The least m for which 2^(m + stride) entries are enough. */
export const pointerBitsFor = (entries: number, stride: number): number =>
  bitsFor(Math.ceil(entries / 2 ** stride) - 1);

export function minimalSizes(entries: number[], { stride, schedule }: Form, hopBits: number): StageSize[] {
  return entries.map((depth, stage) => {
    const targets = levelsOn(schedule, stage).map((level) => entries[schedule.stageOf[level + 1]] ?? 0);
    return { depth, valueBits: Math.max(hopBits, pointerBitsFor(Math.max(...targets), stride)) };
  });
}

/** `given` is m, or 0 for the least that will do. */
export function identicalSizes(entries: number[], stride: number, hopBits: number, given: number): StageSize[] {
  const needed = pointerBitsFor(Math.max(...entries), stride);
  if (given > 0 && given < Math.max(needed, hopBits)) {
    const cause = needed > given ? `the fullest stage has ${Math.max(...entries)} entries` : 'a next hop needs more';
    throw new InputError(`cannot fit the table into entries of ${given} bits because ${cause}`, {
      remedy: `set pointer-bits to ${Math.max(needed, hopBits)} or more`,
    });
  }
  const pointerBits = given || needed;
  return entries.map(() => ({ depth: 2 ** (pointerBits + stride), valueBits: Math.max(pointerBits, hopBits) }));
}

/**
 * Lays the levels of each physical stage end to end, each as large as it is in `grown`. A stored pointer has the
 * offset of its level added already, so the circuit needs no adder.
 */
export function stageRams(trie: MultibitTrie, grown: MultibitTrie, schedule: Schedule, sizes: StageSize[]): StageRam[] {
  const offsets = schedule.stageOf.map((stage, level) =>
    entriesIn(
      grown,
      levelsOn(schedule, stage).filter((earlier) => earlier < level),
    ),
  );
  return sizes.map(({ depth, valueBits }, stage) => {
    const shape = { value: valueBits, isPointer: 1 } as const;
    const levels = levelsOn(schedule, stage).filter((level) => level < trie.levels.length);
    const parts = levels.map((level): Stored<EntryShape> => {
      const firstBlock = (offsets[level + 1] ?? 0) / 2 ** trie.stride;
      const own = stored({ name: `level${level}`, shape, depth: depthOf(grown, level) }, trie.levels[level], (entry) =>
        isPointer(entry) ? { isPointer: true, value: firstBlock + blockOf(entry) } : { value: entry },
      );
      return {
        ...own,
        depth,
        contents() {
          const words = own.contents();
          return Array.from({ length: own.depth }, (_, address) => words[address] ?? 0n);
        },
        takeWrites: () => own.takeWrites().map(({ address, data }) => ({ address: offsets[level] + address, data })),
      };
    });
    return {
      name: `stage${stage}`,
      shape,
      depth,
      parts,
      contents: () => ([] as bigint[]).concat(...parts.map((part) => part.contents())),
      takeWrites: () => parts.flatMap((part) => part.takeWrites()),
    };
  });
}
