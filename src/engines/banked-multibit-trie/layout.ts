import { bitsFor, widthOf } from '../../design/index.ts';
import { InputError } from '../../support/diagnostic.ts';
import { sum } from '../../support/lists.ts';
import { type BankedTrie, bankOf, DEFAULT, type Entry, lengthOf, pointerTo, portOf, type Stage } from './trie.ts';

/** One stage as it is built. Bank b is in macro b modulo 2^macroBits, and the rest of b is its place there. */
export interface StageLayout {
  readonly start: number;
  readonly stride: number;
  /** The banks that each group has room for. */
  readonly room: readonly number[];
  readonly bankBits: number;
  readonly macroBits: number;
  /** The numbers of each macro's banks. */
  readonly macros: readonly (readonly number[])[];
  /** `value` is a bank, or a length above a port. */
  readonly entry: { isPointer: number; value: number };
  /** In a free bank it points to the next free one. */
  readonly register: { isPointer: number; value: number };
}

export interface Layout {
  readonly width: number;
  readonly lanes: number;
  readonly portBits: number;
  /** Of the first stride, the last bits that name an address's group of banks. */
  readonly groupBits: number;
  /** Of the first stride, the last bits that two lanes may not have in common. */
  readonly keyBits: number;
  readonly hasWritePath: boolean;
  /** Whether a stage is one banked RAM with a port for each lane, in place of macros and multiplexers. */
  readonly modelsCrossbar: boolean;
  readonly stages: readonly StageLayout[];
}

export interface LayoutOptions extends Pick<Layout, 'lanes' | 'portBits' | 'hasWritePath'> {
  /** Whether each bank is a macro of its own. Otherwise each group is one. */
  readonly isSeparate: boolean;
  readonly crossbar: 'auto' | 'gates' | 'model';
  /** For the stages after the first. Without, each gets what it needs. */
  readonly banks?: readonly number[];
}

/** Pairs of a lane and a macro, beyond which the multiplexers have millions of gates. */
export const MOST_CROSSINGS = 8000;

export const sharedMacros = (stages: readonly StageLayout[]): number =>
  sum(stages.slice(1).map(({ macros }) => macros.length));

function roomIn({ peaks }: Stage, number: number, given?: number): number[] {
  const room = [...peaks];
  const needed = sum(room);
  if (needed > (given ?? needed)) {
    throw new InputError(`cannot fit the trie because stage ${number} needs ${needed} banks and has ${given}`, {
      remedy: 'raise banks, set it to auto, or choose other strides',
    });
  }
  for (let spare = needed; spare < (given ?? 0); spare++) room[room.indexOf(Math.min(...room))]++;
  return room;
}

const banksOfGroup = (room: readonly number[], group: number) =>
  Array.from({ length: room[group] }, (_, place) => place * room.length + group);

/** `grown` has been through every update. Stages that never get a bank are left out. */
export function layoutOf(grown: BankedTrie, options: LayoutOptions): Layout {
  const { lanes, portBits, hasWritePath, isSeparate, banks, crossbar } = options;
  const rooms = grown.stages.map((stage, number) => roomIn(stage, number, number > 0 ? banks?.[number - 1] : 1));
  const built = rooms.slice(0, 1 + rooms.findLastIndex((room) => room.some((count) => count > 0)));
  const bankBits = built.map((room) => bitsFor(Math.max(...room) * room.length - 1));
  const valueBits = (number: number) =>
    Math.max(portBits + bitsFor(grown.stages[number].stride), bankBits[number + 1] ?? 0);
  const stages = built.map((room, number): StageLayout => {
    const { start, stride } = grown.stages[number];
    const isLinked = hasWritePath && number > 0;
    return {
      ...{ start, stride, room, bankBits: bankBits[number] },
      macroBits: isSeparate ? bankBits[number] : bitsFor(room.length - 1),
      macros: isSeparate ? banksOfGroup(room, 0).map((bank) => [bank]) : room.map((_, i) => banksOfGroup(room, i)),
      entry: { isPointer: 1, value: valueBits(number) },
      register: { isPointer: Number(isLinked), value: isLinked ? valueBits(number - 1) : portBits },
    };
  });
  const groupBits = bitsFor((grown.stages[1]?.groups ?? 1) - 1);
  const keyBits = isSeparate || stages.length === 1 ? stages[0].stride : groupBits;
  const isTooLarge = isSeparate && sharedMacros(stages) * lanes > MOST_CROSSINGS;
  const modelsCrossbar = crossbar === 'model' || (crossbar === 'auto' && isTooLarge);
  return { width: grown.width, lanes, portBits, groupBits, keyBits, hasWritePath, modelsCrossbar, stages };
}

/** The root counts once for each lane. */
export function banksBuilt({ stages, lanes }: Layout): number[] {
  return stages.map(({ room }, number) => (number === 0 ? lanes : sum(room)));
}

export function memoryBitsOf(layout: Layout): number {
  return banksBuilt(layout).reduce((sum, banks, number) => {
    const { stride, entry, register } = layout.stages[number];
    return sum + banks * (2 ** stride * widthOf(entry) + widthOf(register));
  }, 0);
}

export function entryValues(entry: Entry, portBits: number): { isPointer: boolean; value: number } {
  if (entry < 0) return { isPointer: true, value: bankOf(entry) };
  return { isPointer: false, value: lengthOf(entry) * 2 ** portBits + portOf(entry) };
}

/** The free banks of a stage, as a list for each group: its head, and what each free bank's register holds. */
export function freeLists(stage: Stage, { room }: StageLayout): { heads: Entry[]; links: Map<number, Entry> } {
  const links = new Map<number, Entry>();
  const heads = room.map((_, group) => {
    let head = DEFAULT;
    for (const bank of banksOfGroup(room, group).reverse()) {
      if (stage.isInUse(bank)) continue;
      links.set(bank, head);
      head = pointerTo(bank);
    }
    return head;
  });
  return { heads, links };
}
