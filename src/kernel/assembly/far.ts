import { gateAt } from './gates';
import { resized } from './memory';

// A binary heap for what the wheel does not hold: long gate delays, and groups of drives and timers.

export const NEVER: u64 = u64.MAX_VALUE;

@unmanaged
class Entry {
  time: u64;
  order: u64;
  /** The address of a gate's record, or of a group plus one. */
  subject: u32;
}

const ENTRY_BYTES: u32 = 24;

let entries: usize = 0;
let size: u32 = 0;
let capacity: u32 = 0;
let added: u64 = 0;
export let firstFarTime: u64 = NEVER;

function entryAt(index: u32): Entry {
  return changetype<Entry>(entries + index * ENTRY_BYTES);
}

function put(index: u32, time: u64, order: u64, subject: u32): void {
  const entry = entryAt(index);
  entry.time = time;
  entry.order = order;
  entry.subject = subject;
  if (!(subject & 1)) gateAt(subject).ticket = (index << 1) | 1;
}

function precedes(entry: Entry, time: u64, order: u64): bool {
  return entry.time < time || (entry.time === time && entry.order < order);
}

/** Moves the hole at `index` up or down to where the given entry belongs, and puts the entry there. */
function settle(index: u32, time: u64, order: u64, subject: u32): void {
  while (index > 0) {
    const parent = entryAt((index - 1) >> 1);
    if (precedes(parent, time, order)) break;
    put(index, parent.time, parent.order, parent.subject);
    index = (index - 1) >> 1;
  }
  for (let next: u32 = 2 * index + 1; next < size; next = 2 * index + 1) {
    if (next + 1 < size && precedes(entryAt(next + 1), entryAt(next).time, entryAt(next).order)) next++;
    const child = entryAt(next);
    if (!precedes(child, time, order)) break;
    put(index, child.time, child.order, child.subject);
    index = next;
  }
  put(index, time, order, subject);
}

export function addFar(time: u64, subject: u32): void {
  if (size === capacity) {
    capacity = max<u32>(64, capacity << 1);
    entries = resized(entries, size * ENTRY_BYTES, capacity * ENTRY_BYTES);
  }
  settle(size++, time, added++, subject);
  firstFarTime = entryAt(0).time;
}

/** Returns the subject of the entry. Index 0 is the earliest. */
export function removeFar(index: u32): u32 {
  const subject = entryAt(index).subject;
  const last = entryAt(--size);
  if (index < size) settle(index, last.time, last.order, last.subject);
  firstFarTime = size ? entryAt(0).time : NEVER;
  return subject;
}

export function farTime(index: u32): u64 {
  return entryAt(index).time;
}
