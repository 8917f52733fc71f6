import { gateAt } from './gates';
import { allocate, setWordAt, wordAt } from './memory';

// The timing wheel has a slot for each of the next ticks. A slot is a stack of gates, kept in aligned chunks.
// Its first chunk is its own, and the rest come from a free list, so that memory in use stays in the cache.

const CHUNK_BYTES: u32 = 256;
export const CHUNK_MASK: u32 = CHUNK_BYTES - 1;
export const HEADER_BYTES: u32 = 8;

@unmanaged
export class Chunk {
  /** The full chunk below this one, or the next free chunk. Zero for a slot's own. */
  below: usize;
  slot: u32;
}

export let slotMask: u32 = 0;
/** For each slot, the address after its last entry. */
export let tails: usize = 0;
/** For each slot, a byte that is all ones unless the slot is empty. */
export let occupied: usize = 0;
let freeChunks: usize = 0;
let freshChunks: usize = 0;

export function allocateWheel(slots: u32, nets: u32): void {
  slotMask = slots - 1;
  tails = allocate(slots << 2);
  occupied = allocate(slots + 16);
  // A net is in the wheel at most once, so the chunks cannot run out.
  const spare = nets / ((CHUNK_BYTES - HEADER_BYTES) >> 2) + 1;
  freshChunks = allocate((slots + spare) * CHUNK_BYTES, CHUNK_BYTES);
  for (let slot: u32 = 0; slot < slots; slot++) {
    changetype<Chunk>(freshChunks).slot = slot;
    setWordAt(tails, slot, u32(freshChunks) + HEADER_BYTES);
    freshChunks += CHUNK_BYTES;
  }
}

export function chunkOf(address: usize): Chunk {
  return changetype<Chunk>(address & ~CHUNK_MASK);
}

/** Puts a new chunk on a slot whose top chunk ends at `tail`, and returns the address of its first entry. */
export function extend(slot: u32, tail: usize): usize {
  let address = freeChunks;
  if (address) freeChunks = changetype<Chunk>(address).below;
  else {
    address = freshChunks;
    freshChunks += CHUNK_BYTES;
  }
  const chunk = changetype<Chunk>(address);
  chunk.below = tail - CHUNK_BYTES;
  chunk.slot = slot;
  return address + HEADER_BYTES;
}

/** Frees a chunk that is not a slot's own, and returns the end of the one below. */
export function retire(chunk: Chunk): usize {
  const tail = chunk.below + CHUNK_BYTES;
  chunk.below = freeChunks;
  freeChunks = changetype<usize>(chunk);
  return tail;
}

export function addToWheel(offset: u32, slot: u32): void {
  let tail: usize = wordAt(tails, slot);
  if (!(tail & CHUNK_MASK)) tail = extend(slot, tail);
  store<u32>(tail, offset);
  gateAt(offset).ticket = u32(tail);
  setWordAt(tails, slot, u32(tail) + 4);
  store<i8>(occupied + slot, -1);
}

/** Fills the entry's place with the last of its slot, so that the wheel never holds a cancelled change. */
export function removeFromWheel(ticket: u32): void {
  const slot = chunkOf(ticket).slot;
  let tail: usize = wordAt(tails, slot) - 4;
  const last = load<u32>(tail);
  store<u32>(ticket, last);
  gateAt(last).ticket = ticket;
  if ((tail & CHUNK_MASK) === HEADER_BYTES) {
    if (chunkOf(tail).below) tail = retire(chunkOf(tail));
    else store<i8>(occupied + slot, 0);
  }
  setWordAt(tails, slot, u32(tail));
}

/** How many ticks after slot `from` the first occupied slot is, or -1. */
export function ticksToOccupied(from: u32): i32 {
  let slot = from;
  for (let passed: u32 = 0; passed <= slotMask; ) {
    const found = i8x16.bitmask(v128.load(occupied + slot));
    if (found) return passed + ctz(found);
    const step = min<u32>(16, slotMask + 1 - slot);
    passed += step;
    slot = (slot + step) & slotMask;
  }
  return -1;
}
