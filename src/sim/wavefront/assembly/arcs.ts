import { BASE_BITS } from '../../../kernel/assembly/protocol';
import { BASE, DELAY, MAY_WAIT, NEVER_TICKS } from './protocol';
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

/** A gate. Its pins follow it in memory, and then its edges and its values, with ticks as integers. */
@unmanaged
class Block {
  /** The cell's table, and for each row and pin `arcAt << 16 | edgeAt`. */
  table: usize;
  words: usize;
  values: usize;
  keepsDelay: u32;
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
  return changetype<Pin>(changetype<usize>(block) + offsetof<Block>() + ((pin & ~MAY_WAIT) << 3));
}

/** Lists the fresh changes up to `limit` in order. Returns the end of that list. */
function listMoments(block: Block, firstEdge: usize, endEdge: usize, limit: u32): usize {
  let end = moments;
  for (let address = firstEdge; address < endEdge; address += offsetof<Edge>()) {
    const edge = changetype<Edge>(address);
    const time = load<u32>(edge.slot);
    const isLate = u32(time === load<u32>(edge.marker)) ^ edge.isInverted;
    store<u64>(end, (u64((time << 1) | isLate) << 8) | edge.pin);
    end += (u32(time - 1 < limit) & u32(i32(time) > pinOf(block, edge.pin).since)) << 3;
  }
  // This sort has no branch that depends on the times.
  for (let next = moments + 8; next < end; next += 8) {
    let greatest = load<u64>(next);
    for (let at = moments; at < next; at += 8) {
      const other = load<u64>(at);
      store<u64>(at, min(other, greatest));
      greatest = max(other, greatest);
    }
    store<u64>(next, greatest);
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
    const value = block.values + ((arc >> 1) << 2);
    const since = pinOf(block, pin).since;
    const due = since + load<i32>(value);
    const isLast = u32(arc !== 0) & (u32(since > latest) | (u32(since === latest) & u32(due < lastDue)));
    latest = select(since, latest, isLast);
    lastDue = select(due, lastDue, isLast);
    lastValue = select(value, lastValue, isLast);
    const isSlowest = arc & u32(due > neededDue);
    neededDue = select(due, neededDue, isSlowest);
    neededValue = select(value, neededValue, isSlowest);
  }
  if (!lastValue) {
    stray(block);
    return;
  }
  const net = block.net;
  inline.always(spend(net, now, load<f32>(select(neededValue, lastValue, neededDue >= lastDue), 4)));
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
  let row = block.row;
  let lastMoment = block.lastMoment;
  for (let first = moments, at = moments; at < end; ) {
    const entry = load<u64>(at);
    const moment = u32(entry >> 8);
    const now = moment >> 1;
    row ^= u32(2) << (u32(entry) & 15);
    pinOf(block, u32(entry) & 15).since = now;
    at += 8;
    if (at < end && u32(load<u64>(at) >> 8) === moment) continue;

    if (moment <= lastMoment) stray(block);
    lastMoment = moment;
    const words = block.words + ((row * block.pinCount) << 2);
    for (; first < at; first += 8) {
      const pin = load<u32>(first) & 15;
      const net = pinOf(block, pin).net;
      const energyFj = load<f32>(block.values + (u32(load<u16>(words + (pin << 2))) << 2));
      inline.always(spend(net, now, energyFj));
    }
    if (u32(load<u8>(block.table + row)) === (row & 1)) continue;
    row ^= 1;
    if (turned) stray(block);
    turned = select(block.rise, block.fall, row & 1);
    inline.always(takeArc(block, words, now, turned));
    const delay = varies ? i32x4.extract_lane(drawDelay<u32, f64>(turned), 0) : load<i32>(turned, DELAY * 4);
    store<u32>(turned, now + delay);
  }
  block.row = row;
  block.lastMoment = lastMoment;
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

/** As `moveOrigin`, for the gates of such a list. */
export function movePinOrigin(first: usize, end: usize, ticks: u32): void {
  for (let at = first; at < end; at += 12) {
    const block = changetype<Block>(load<usize>(at));
    block.lastMoment -= min(block.lastMoment, ticks << 1);
    for (let pin: u32 = 0; pin < block.pinCount; pin++) {
      pinOf(block, pin).since = max(pinOf(block, pin).since - i32(ticks), -NEVER_TICKS);
    }
  }
}
