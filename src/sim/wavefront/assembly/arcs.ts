import { BASE_BITS } from '../../../kernel/assembly/protocol';
import { BASE, BLOCK_WORDS, DELAY, MAY_WAIT, NEVER_TICKS } from './protocol';
import { drawDelay } from './seeds';

// Under a Liberty library, a gate's delay and energy depend on the order in which its pins change. So its step goes
// through those changes in order, as `ArcFollower` in kernel/arcs.ts would. This is for one seed at a time.

/** A change that a pin may have had since its gate last looked. */
@unmanaged
class Edge {
  slot: usize;
  /** With `MAY_WAIT` if the next wave's changes may come before it. */
  pin: u32;
  /** It comes after the first round of its tick if its time is that of `marker`, or with `isInverted` if it is not. */
  marker: usize;
  isInverted: u32;
}

@unmanaged
class Pin {
  /** When it last changed, which may be before the origin. */
  since: i32;
  net: u32;
}

@unmanaged
class Block {
  /** The cell's table, and for each row and pin `arcAt << 16 | edgeAt`. A gate without arcs has no words. */
  table: usize;
  words: usize;
  values: usize;
  keepsDelay: u32;
  pins: usize;
  pinCount: u32;
  net: u32;
  row: u32;
  /** The slots of its fall and of its rise. */
  fall: usize;
  rise: usize;
  /** Twice the time of the last change that it saw, plus one if that was late. */
  lastMoment: u32;
}

/** What a replay returns if the gate did not turn. */
const NO_TURN: usize = 0;

/** The first gate that saw its pins change in a way that its plan does not allow for, or -1. */
let strayed = -1;

let spentFj: usize = 0;
let log: usize = 0;
let logEnd: usize = 0;
let varies = false;
/** Each is `moment << 8 | pin`. A pin has at most two. */
const moments = memory.data(8 * 32, 8);

/** `spent` has an f64 for each net. `firstEntry` is zero, or has room for an f32 energy and its time for each change. */
export function prepareArcs(spent: usize, firstEntry: usize, transitionsVary: bool): void {
  spentFj = spent;
  log = firstEntry;
  logEnd = firstEntry;
  varies = transitionsVary;
}

/** Returns the end of the log, and starts it anew. */
export function takeLog(): usize {
  const end = logEnd;
  logEnd = log;
  return end;
}

export function strayGate(): i32 {
  return strayed;
}

function stray(block: Block): void {
  if (strayed < 0) strayed = block.net;
}

function spend(net: u32, time: u32, energyFj: f32): void {
  store<f64>(spentFj + (net << 3), load<f64>(spentFj + (net << 3)) + energyFj);
  if (!log || energyFj === 0) return;
  store<f32>(logEnd, energyFj);
  store<u32>(logEnd, time, 4);
  logEnd += 8;
}

function pinOf(block: Block, pin: u32): Pin {
  return changetype<Pin>(block.pins + ((pin & ~MAY_WAIT) << 3));
}

/** Lists the fresh changes up to `limit` in order. Returns the end of that list. */
function listMoments(block: Block, firstEdge: usize, endEdge: usize, limit: u32): usize {
  let end = moments;
  for (let address = firstEdge; address < endEdge; address += offsetof<Edge>()) {
    const edge = changetype<Edge>(address);
    const time = load<u32>(edge.slot);
    if (time - 1 >= limit || i32(time) <= pinOf(block, edge.pin).since) continue;
    const isLate = u32(time === load<u32>(edge.marker)) ^ edge.isInverted;
    const entry = (u64((time << 1) | isLate) << 8) | edge.pin;
    let at = end;
    for (; at > moments && load<u64>(at - 8) > entry; at -= 8) store<u64>(at, load<u64>(at - 8));
    store<u64>(at, entry);
    end += 8;
  }
  return end;
}

function isTied(entry: usize): bool {
  return entry > moments && load<u64>(entry - 8) >> 8 === load<u64>(entry) >> 8;
}

/** Pays for the arc that `chooseArc` gives, and makes its delay the slot's. */
function takeArc(block: Block, words: usize, now: i32, slot: usize): void {
  let latest = i32.MIN_VALUE;
  let lastDue = 0;
  let neededDue = i32.MIN_VALUE;
  let lastValue: usize = 0;
  let neededValue: usize = 0;
  for (let pin: u32 = 0; pin < block.pinCount; pin++) {
    const arc: u32 = load<u16>(words + (pin << 2), 2);
    if (!arc) continue;
    const value = block.values + ((arc >> 1) << 2);
    const since = pinOf(block, pin).since;
    const due = since + i32(load<f32>(value));
    if (since > latest || (since === latest && due < lastDue)) {
      latest = since;
      lastDue = due;
      lastValue = value;
    }
    if (arc & 1 && due > neededDue) {
      neededDue = due;
      neededValue = value;
    }
  }
  if (!lastValue) {
    stray(block);
    return;
  }
  spend(block.net, now, load<f32>(neededDue >= lastDue ? neededValue : lastValue, 4));
  if (block.keepsDelay) return;
  const ticks = max(1, max(neededDue, lastDue) - now);
  if (varies && load<u32>(slot, BASE * 4)) store<u32>(slot, ticks << BASE_BITS, BASE * 4);
  else store<u32>(slot, ticks, DELAY * 4);
}

/**
 * Takes a gate through its pins' fresh changes up to `limit`, less any at the end that may wait if it `isPatient`.
 * If it turns, returns the slot that has got the time.
 */
function replay(address: usize, firstEdge: usize, endEdge: usize, limit: u32, isPatient: bool): usize {
  const block = changetype<Block>(address);
  let end = inline.always(listMoments(block, firstEdge, endEdge, limit));
  while (isPatient && end > moments && load<u8>(end - 8) & MAY_WAIT && !isTied(end - 8)) end -= 8;
  let turned = NO_TURN;
  for (let first = moments; first < end; ) {
    const moment = u32(load<u64>(first) >> 8);
    const now = moment >> 1;
    if (moment <= block.lastMoment) stray(block);
    block.lastMoment = moment;
    let row = block.row;
    let next = first;
    for (; next < end && u32(load<u64>(next) >> 8) === moment; next += 8) {
      row ^= u32(2) << (u32(load<u8>(next)) & ~MAY_WAIT);
      pinOf(block, load<u8>(next)).since = now;
    }
    const words = block.words + ((row * block.pinCount) << 2);
    for (; block.words && first < next; first += 8) {
      const pin: u32 = u32(load<u8>(first)) & ~MAY_WAIT;
      spend(pinOf(block, pin).net, now, load<f32>(block.values + (u32(load<u16>(words + (pin << 2))) << 2)));
    }
    first = next;
    const heading: u32 = load<u8>(block.table + row);
    block.row = (row & ~1) | heading;
    if (block.row === row) continue;
    if (turned) stray(block);
    turned = heading ? block.rise : block.fall;
    if (block.words) takeArc(block, words, now, turned);
    const delay = varies ? i32x4.extract_lane(drawDelay<u32, f64>(turned), 0) : load<i32>(turned, DELAY * 4);
    store<u32>(turned, now + delay);
  }
  return turned;
}

/** A gate's step. `expected` is the slot of the change that it must make unless it is stuck, or zero if it must make none. */
export function replayStep(block: usize, firstEdge: usize, endEdge: usize, expected: usize): void {
  const turned = replay(block, firstEdge, endEdge, NEVER_TICKS - 1, !expected);
  if (turned === expected) return;
  if (turned) stray(changetype<Block>(block));
  if (expected) store<u32>(expected, NEVER_TICKS);
}

/** Has the gates of a list of block, first edge and end of edges see all up to `limit`. None may turn. */
export function catchUpPins(first: usize, end: usize, limit: u32, isPatient: bool): void {
  for (let at = first; at < end; at += 12) {
    if (replay(load<usize>(at), load<usize>(at, 4), load<usize>(at, 8), limit, isPatient))
      stray(changetype<Block>(load<usize>(at)));
  }
}

/** As `moveOrigin`, for `count` blocks. */
export function movePinOrigin(first: usize, count: u32, ticks: u32): void {
  for (let index: u32 = 0; index < count; index++) {
    const block = changetype<Block>(first + index * BLOCK_WORDS * 4);
    block.lastMoment -= min(block.lastMoment, ticks << 1);
    for (let pin: u32 = 0; pin < block.pinCount; pin++) {
      pinOf(block, pin).since = max(pinOf(block, pin).since - i32(ticks), -NEVER_TICKS);
    }
  }
}
