import {
  bitsFor,
  cat,
  constant,
  countOnes,
  firstValid,
  select,
  type Word,
  type Words,
  when,
} from '../../design/index.ts';
import { CHILDREN, PREFIXES, SEGMENT_ENTRIES, SEGMENT_NODES, STRIDE } from './image.ts';

/** The input port's field `command`. Those named after a store write `data` to it `at` an address. */
export const COMMANDS = { search: 0, child: 1, end: 2, hop: 3, owner: 4, result: 5 } as const;

/** The sizes of a circuit. A width of 0 leaves a feature out. */
export interface Sizes {
  /** Those that walk the trie. Index-only mode adds one. */
  readonly banks: number;
  readonly blocks: number;
  readonly blockNodes: number;
  readonly externalEntries: number;
  readonly keyBits: number;
  readonly nodeBits: number;
  /** Of a next hop's address, and of the next hop itself. */
  readonly entryBits: number;
  readonly hopBits: number;
  readonly childBits: number;
  readonly endBits: number;
  readonly tableBits: number;
  readonly lengthBits: number;
  readonly contextBits: number;
  readonly queueSlots: number;
  readonly hasWritePath: boolean;
  /** Registers, and so beats, from one bank to the next. */
  readonly clocks: number;
}

/** What a slot carries to the end unchanged. */
export function cargoShape({ hasWritePath, contextBits, lengthBits, childBits, endBits, hopBits }: Sizes) {
  return {
    command: hasWritePath || contextBits > 0 ? bitsFor(COMMANDS.result) : 0,
    data: hasWritePath ? Math.max(childBits, endBits, hopBits) : 0,
    exact: Number(lengthBits > 0),
    length: lengthBits,
    context: contextBits,
  };
}

/** A place in the pipeline as it reaches a bank. A write keeps its address in `node`, or in `best` for a next hop. */
export function slotShape(sizes: Sizes, bank: number) {
  const key = Math.max(0, sizes.keyBits - STRIDE * bank);
  return {
    valid: 1,
    searching: 1,
    key,
    node: sizes.nodeBits,
    matched: 1,
    best: sizes.entryBits,
    cargo: cargoShape(sizes),
  };
}

export type Slot = Words<ReturnType<typeof slotShape>>;
export type NodeWords = { child: Word; end: Word };

/** The address of a table's entry. No table crosses a segment, so only the bits within one are added. */
function entryAt(base: Word, vector: Word, position: Word, segment: number): Word {
  const before = cat(...vector.split().map((bit, i) => bit.and(position.gt(i))));
  const low = bitsFor(segment - 1);
  return cat(base.slice(low), base.slice(0, low).add(countOnes(before)));
}

/** A bank's logic: the longest of the four prefixes that the nibble can match, and the child that it leads to. */
export function searchStep(slot: Slot, { child, end }: NodeWords, bank: number, sizes: Sizes): Slot {
  const { key, node, matched, best, cargo } = slot;
  const nibble = cat(key, constant(0, STRIDE)).top(STRIDE);
  const step = () => {
    const [children, prefixes] = [child.slice(0, CHILDREN), end.slice(0, PREFIXES)];
    const candidates = Array.from({ length: STRIDE }, (_, length) => {
      const first = 2 ** length - 1;
      const isThere = select(nibble.top(length), prefixes.slice(first, 2 * first + 1).split());
      const counts = cargo.exact
        .any()
        .not()
        .or(cargo.length.eq(STRIDE * bank + length));
      return { valid: isThere.and(counts), value: nibble.top(length).resize(STRIDE).add(first) };
    });
    const longest = firstValid(candidates.reverse());
    const entry = () => entryAt(end.slice(PREFIXES).resize(sizes.entryBits), prefixes, longest.value, SEGMENT_ENTRIES);
    return {
      searching: select(nibble, children.split()),
      node: entryAt(child.slice(CHILDREN).resize(sizes.nodeBits), children, nibble, SEGMENT_NODES),
      matched: matched.or(longest.valid),
      best: when(longest.valid, entry, best),
    };
  };
  const stepped = when(slot.searching, step, { searching: constant(0), node, matched, best });
  return { ...slot, ...stepped, key: key.slice(0, Math.max(0, key.width - STRIDE)) };
}

/** In index-only mode, the last bank reads the pair of entries that holds the next hop. */
export function toIndexBank(slot: Slot): Slot {
  return { ...slot, searching: slot.matched, node: slot.matched.choose(slot.best.slice(1), slot.node) };
}
