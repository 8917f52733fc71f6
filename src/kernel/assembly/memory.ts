import { MOST_SLOTS, QUANTILE_BITS } from './protocol';

// The arrays that the hot loops index have constant addresses, which saves registers. Static data lies below them.
export const FACTORS: usize = 2048;
export const TAILS: usize = FACTORS + (4 << QUANTILE_BITS);
export const OCCUPIED: usize = TAILS + (MOST_SLOTS << 2);
export const ROWS: usize = OCCUPIED + MOST_SLOTS + 64;

let top: usize = ROWS;

/** Memory that is never handed back, except by `rewind`. Pages cost nothing until they are touched. */
export function allocate(bytes: usize, alignment: usize = 16): usize {
  const start = (top + alignment - 1) & ~(alignment - 1);
  const end = u64(start) + u64(bytes);
  const lackingPages = i32(end >> 16) + 1 - memory.size();
  if (lackingPages > 0 && memory.grow(max(lackingPages, memory.size() >> 3)) < 0) unreachable();
  top = usize(end);
  return start;
}

export function allocateZeroed(bytes: usize, alignment: usize = 8): usize {
  const address = allocate(bytes, alignment);
  memory.fill(address, 0, bytes);
  return address;
}

/** Frees everything from `address` on. What is allocated after this is not zeroed. */
export function rewind(address: usize): void {
  top = address;
}

export function resized(address: usize, usedBytes: usize, bytes: usize): usize {
  const moved = allocate(bytes);
  memory.copy(moved, address, usedBytes);
  return moved;
}

export function wordAt(array: usize, index: u32): u32 {
  return load<u32>(array + (index << 2));
}

export function setWordAt(array: usize, index: u32, word: u32): void {
  store<u32>(array + (index << 2), word);
}

/** Whether a list may hold something. One look at this spares a round a look at each. */
export let isListed = false;

export function setListed(is: bool): void {
  isListed = is;
}

/** A growing list of words. */
@unmanaged
export class List {
  data: usize;
  size: u32;
  capacity: u32;

  static placedAt(address: usize): List {
    return changetype<List>(address);
  }

  push(word: u32): void {
    if (this.size === this.capacity) {
      this.capacity = max<u32>(64, this.capacity << 1);
      this.data = resized(this.data, this.size << 2, this.capacity << 2);
    }
    setWordAt(this.data, this.size++, word);
    isListed = true;
  }

  at(index: u32): u32 {
    return wordAt(this.data, index);
  }
}
