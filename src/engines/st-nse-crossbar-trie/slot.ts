import {
  bitsFor,
  cat,
  constant,
  countOnes,
  firstValid,
  select,
  unpack,
  type Word,
  type Words,
  when,
  widthOf,
} from '../../design/index.ts';
import { range } from '../../support/lists.ts';
import type { Place } from '../shared/external.ts';
import { CHILDREN, KINDS, PATH_BITS, PREFIXES, SEGMENT_ENTRIES, SEGMENT_NODES, STRIDE } from './image.ts';

/**
 * The input port's field `command`. Those named after a store write `data` to it `at` an address. `scan`
 * answers 1 if a word of the node `at` points into a segment of next hops; its `data` has the fields of `scanShape`.
 */
export const COMMANDS = { search: 0, child: 1, end: 2, hop: 3, owner: 4, result: 5, scan: 6 } as const;

/** Which of the node's words, the bank that owns it, and the segment. */
export const scanShape = ({ entryBits }: Sizes) => ({
  isEnd: 1,
  bank: 6,
  segment: entryBits - bitsFor(SEGMENT_ENTRIES - 1),
});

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
  readonly kindBits: number;
  readonly childBits: number;
  readonly endBits: number;
  readonly tableBits: number;
  readonly lengthBits: number;
  readonly contextBits: number;
  readonly queueSlots: number;
  readonly hasWritePath: boolean;
  readonly scans: boolean;
  readonly hopPlace: Place;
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

const fieldsOf = (child: Word, { kindBits }: Sizes) => ({
  vector: child.slice(0, CHILDREN),
  kind: child.slice(CHILDREN, CHILDREN + kindBits),
  base: child.slice(CHILDREN + kindBits),
});

/** Whether the key goes on as a path word says. `counts` says whether a match of so many bits is wanted. */
function followsPath(key: Word, vector: Word, isFull: Word, counts: (length: number) => Word): Word {
  const differs = cat(key, constant(0, PATH_BITS)).top(PATH_BITS).xor(vector);
  // A bit belongs to the path if the marker stands below it.
  const isInside = range(PATH_BITS).map((bit) => isFull.or(vector.slice(0, bit).any()));
  const isLast = (bit: number) => isInside[bit].and(bit > 0 ? isInside[bit - 1].not() : 1);
  const faults = isInside.flatMap((inside, bit) => [
    inside.and(differs.bit(bit)),
    isLast(bit).and(counts(PATH_BITS - bit).not()),
  ]);
  return cat(...faults)
    .any()
    .not();
}

/** Whether a slot is a scan of one of this bank's nodes. */
export function scansIn({ cargo }: Slot, bank: number, sizes: Sizes): Word {
  if (!sizes.scans) return constant(0);
  return cargo.command.eq(COMMANDS.scan).and(scanIn(cargo.data, sizes).bank.eq(bank));
}

function scanIn(data: Word, sizes: Sizes) {
  const shape = scanShape(sizes);
  return unpack(shape, data.resize(widthOf(shape)));
}

/** A scan leaves its answer in `best`. */
export function scanStep(slot: Slot, { child, end }: NodeWords, bank: number, sizes: Sizes): Slot {
  if (!sizes.scans) return slot;
  const answer = () => {
    const { isEnd, segment } = scanIn(slot.cargo.data, sizes);
    const { kind, base } = fieldsOf(child, sizes);
    const hasHops = isEnd.choose(end.slice(0, PREFIXES).any(), kind.any());
    const table = isEnd.choose(end.slice(PREFIXES), base).resize(sizes.entryBits);
    return hasHops.and(table.top(segment.width).eq(segment));
  };
  return { ...slot, best: when(scansIn(slot, bank, sizes), answer, slot.best) };
}

/** A bank's logic: the longest prefix that either word holds for the key, and the child that it leads to. */
export function searchStep(slot: Slot, { child, end }: NodeWords, bank: number, sizes: Sizes): Slot {
  const { key, node, matched, best, cargo } = slot;
  const nibble = cat(key, constant(0, STRIDE)).top(STRIDE);
  const step = () => {
    const [{ vector, kind, base }, prefixes] = [fieldsOf(child, sizes), end.slice(0, PREFIXES)];
    const counts = (length: number) =>
      cargo.exact
        .any()
        .not()
        .or(cargo.length.eq(STRIDE * bank + length));
    const candidates = Array.from({ length: STRIDE }, (_, length) => {
      const first = 2 ** length - 1;
      const isThere = select(nibble.top(length), prefixes.slice(first, 2 * first + 1).split());
      return { valid: isThere.and(counts(length)), value: nibble.top(length).resize(STRIDE).add(first) };
    });
    const longest = firstValid(candidates.reverse());
    const entry = () => entryAt(end.slice(PREFIXES).resize(sizes.entryBits), prefixes, longest.value, SEGMENT_ENTRIES);
    const isSet = select(nibble, vector.split());
    const isPath = kind.ge(KINDS.path);
    const onPath = when(isPath, () => followsPath(key, vector, kind.eq(KINDS.fullPath), counts));
    const ends = onPath.or(kind.eq(KINDS.packed).and(isSet).and(counts(STRIDE)));
    // One sum serves a table of nodes and one of next hops, since a segment of the second kind is the larger.
    const below = entryAt(base, vector.onlyIf(isPath.not()), nibble, sizes.kindBits ? SEGMENT_ENTRIES : SEGMENT_NODES);
    return {
      searching: isSet.and(kind.any().not()),
      node: below.resize(sizes.nodeBits),
      matched: matched.or(longest.valid).or(ends),
      best: ends.choose(below.resize(sizes.entryBits), when(longest.valid, entry, best)),
    };
  };
  const stepped = when(slot.searching, step, { searching: constant(0), node, matched, best });
  return { ...slot, ...stepped, key: key.slice(0, Math.max(0, key.width - STRIDE)) };
}

/** In index-only mode, the last bank reads the pair of entries that holds the next hop. */
export function toIndexBank(slot: Slot): Slot {
  return { ...slot, searching: slot.matched, node: slot.matched.choose(slot.best.slice(1), slot.node) };
}
