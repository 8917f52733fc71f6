import { gateAt } from './gates';
import { allocate, OCCUPIED, TAILS } from './memory';
import { CHUNK_BYTES, KEPT_SLOTS } from './protocol';

// The timing wheel has a slot for each of the next ticks. A slot is a stack of record addresses, kept in aligned chunks.
// They come from a free list, so that memory in use stays in the cache. A slot with no chunk has a tail of zero. The slots
// of a small wheel are soon used again, and keep their first.

export const CHUNK_MASK: u32 = CHUNK_BYTES - 1;
export const HEADER_BYTES: u32 = 8;

@unmanaged
export class Chunk {
  /** The full chunk below this one, or the next free chunk. Zero for a slot's first. */
  below: usize;
  slot: u32;
}

export let slotMask: u32 = 0;
let freeChunks: usize = 0;
let freshChunks: usize = 0;

export function allocateWheel(slots: u32, nets: u32): void {
  slotMask = slots - 1;
  // A net is in the wheel at most once, so the chunks cannot run out.
  const spare = nets / ((CHUNK_BYTES - HEADER_BYTES) >> 2) + 1;
  freshChunks = allocate((min(slots, max<u32>(KEPT_SLOTS, nets)) + spare) * CHUNK_BYTES, CHUNK_BYTES);
}

/** The address after the slot's last entry. */
export function tailOf(slot: u32): usize {
  return load<usize>(slot << 2, TAILS);
}

function setTail(slot: u32, tail: usize): void {
  store<usize>(slot << 2, tail, TAILS);
}

function setOccupied(slot: u32, occupied: bool): void {
  store<i8>(slot, occupied ? -1 : 0, OCCUPIED);
}

export function chunkOf(address: usize): Chunk {
  return changetype<Chunk>(address & ~CHUNK_MASK);
}

/** Puts a new chunk on a slot whose top chunk ends at `tail`, and returns the address of its first entry. */
function extend(slot: u32, tail: usize): usize {
  let address = freeChunks;
  if (address) freeChunks = changetype<Chunk>(address).below;
  else {
    address = freshChunks;
    freshChunks += CHUNK_BYTES;
  }
  const chunk = changetype<Chunk>(address);
  chunk.below = tail ? tail - CHUNK_BYTES : 0;
  chunk.slot = slot;
  return address + HEADER_BYTES;
}

/** Frees a chunk, and returns the end of the one below if there is one. */
export function retire(chunk: Chunk): usize {
  const tail = chunk.below + CHUNK_BYTES;
  chunk.below = freeChunks;
  freeChunks = changetype<usize>(chunk);
  return tail;
}

/** Empties a slot that has only this chunk left. */
export function vacate(slot: u32, chunk: Chunk): void {
  setOccupied(slot, false);
  if (slotMask < u32(KEPT_SLOTS)) setTail(slot, changetype<usize>(chunk) + HEADER_BYTES);
  else {
    retire(chunk);
    setTail(slot, 0);
  }
}

export function addToWheel(gate: u32, slot: u32): void {
  let tail = tailOf(slot);
  if (!(tail & CHUNK_MASK)) tail = inline.always(extend(slot, tail));
  store<u32>(tail, gate);
  gateAt(gate).ticket = u32(tail);
  setTail(slot, tail + 4);
  setOccupied(slot, true);
}

/** Fills the entry's place with the last of its slot, so that the wheel never holds a cancelled change. */
export function removeFromWheel(ticket: u32): void {
  const slot = chunkOf(ticket).slot;
  const tail = tailOf(slot) - 4;
  const last = load<u32>(tail);
  store<u32>(ticket, last);
  gateAt(last).ticket = ticket;
  const chunk = chunkOf(tail);
  if ((tail & CHUNK_MASK) !== HEADER_BYTES) setTail(slot, tail);
  else if (chunk.below) setTail(slot, retire(chunk));
  else vacate(slot, chunk);
}

/** How many ticks after slot `from` the first occupied slot is. May give -1 if that is more than `most`. */
export function ticksToOccupied(from: u32, most: u32): i32 {
  let slot = from;
  for (let passed: u32 = 0; passed <= most; ) {
    const found = i8x16.bitmask(v128.load(slot, OCCUPIED));
    if (found) return passed + ctz(found);
    const step = min<u32>(16, slotMask + 1 - slot);
    passed += step;
    slot = (slot + step) & slotMask;
  }
  return -1;
}
