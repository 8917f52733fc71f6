import {
  GATE_BITS,
  GATE_BYTES,
  gateAt,
  HEADING,
  isHuge,
  nodeCount,
  OBSERVED,
  planAt,
  plans,
  ROW_SHIFT,
  records,
  UNPLANNED,
} from './gates';
import { allocate, OCCUPIED, ROWS } from './memory';
import { observe } from './observers';
import { CHUNK_BYTES } from './protocol';
import { addChanges, energyFj, listFanOut, toggle } from './round';
import { now, setNow } from './schedule';
import { addToWheel, chunkOf, HEADER_BYTES, slotMask, tailOf, vacate } from './wheel';
import { work, workBytes } from './work';

// Where few gates change in a tick, a round's time goes on the ends of its loops, which the processor cannot foresee. But
// no gate can answer within the next few ticks, so their rounds can go through each loop together, as a window. That is
// exact if each gate that they reach turns at most once, and has no change pending. Nothing but the pins is touched until
// this is known. If it is not so, the pins are flipped back and the ticks take ordinary rounds.

const MOST_TICKS: u32 = 16;
const LEAST_TICKS: u32 = 4;
/** A listed gate has its tick of the window in the low bits of its address, and a fan-out entry has it up here. */
const TICK_SHIFT: u32 = 26;
const ENTRY_MASK: u32 = (1 << TICK_SHIFT) - 1;
const RECORD_MASK: u32 = ENTRY_MASK & ~(GATE_BYTES - 1);

/** What a window saves and costs, in units of what it adds to a transition. These decide only the speed. */
const SAVED_BY_TICK = 24;
const WINDOW_COST = 50;
const FAILURE_COST = 400;
const MOST_CREDIT = 2000;
const RESTING_ROUNDS: u32 = 4096;

/** The gates that are due, tick by tick, and where each tick's end. */
let due: usize = 0;
let tickEnds: usize = 0;
/** The fan-out entries after which a gate wants a new state. */
let turns: usize = 0;
/** How many ticks a window may span. It shrinks to the shortest delay that a gate has turned with. */
let widest: u32 = MOST_TICKS;
let credit = FAILURE_COST;
/** How many ordinary rounds are to come before the next window. */
let resting: u32 = u32.MAX_VALUE;

/** For a netlist whose gates have one delay for each edge, one bit of state, and no unknowns. */
export function allowWindows(): void {
  if (isHuge || nodeCount > ENTRY_MASK >> GATE_BITS) return;
  due = allocate((MOST_TICKS + 1) * CHUNK_BYTES);
  tickEnds = allocate(MOST_TICKS << 2);
  turns = allocate(workBytes);
  resting = 0;
}

/** Call it for each round that could start a window. */
export function wantsWindow(): bool {
  if (!resting) return true;
  if (due) resting--;
  return false;
}

function charge(cost: i32): void {
  credit = min(MOST_CREDIT, credit - cost);
  if (credit >= 0) return;
  credit = WINDOW_COST;
  resting = RESTING_ROUNDS;
}

/** Lists the gates of the slots in `ticks`, a mask, up to one that is crowded. Returns the ticks that it has left out. */
function listDue(firstSlot: u32, ticks: u32): u32 {
  let end = due;
  for (; ticks; ticks &= ticks - 1) {
    const tick = ctz(ticks);
    const tail = tailOf(firstSlot + tick);
    const chunk = chunkOf(tail - 1);
    if (chunk.below) break;
    const first = changetype<usize>(chunk) + HEADER_BYTES;
    const mark = i32x4.splat(tick);
    let done: usize = 0;
    do {
      v128.store(end + done, v128.or(mark, v128.load(first + done)));
      v128.store(end + done, v128.or(mark, v128.load(first + done, 16)), 16);
      v128.store(end + done, v128.or(mark, v128.load(first + done, 32)), 32);
      v128.store(end + done, v128.or(mark, v128.load(first + done, 48)), 48);
      done += 64;
    } while (done < tail - first);
    end += tail - first;
    store<usize>(tickEnds + (tick << 2), end);
  }
  return ticks;
}

/** The window's last tick, and whether a net that changes in it is observed. */
let lastTick: u32 = 0;
let isObserved = false;

function dueEnd(): usize {
  return load<usize>(tickEnds + (lastTick << 2));
}

/** Lists the fan-out of the gates that are due. An observed one ends the window with its tick. */
function listEntries(): usize {
  let end = work;
  isObserved = false;
  for (let at = due, last = dueEnd(); at < last; at += 4) {
    const marked = load<u32>(at);
    const address = marked & ~(GATE_BYTES - 1);
    if (gateAt(address).flags & OBSERVED) {
      lastTick = marked - address;
      isObserved = true;
      last = inline.always(dueEnd());
    }
    end = inline.always(listFanOut<u32, f32>(address, end, i32x4.shl(v128.load32_splat(at), TICK_SHIFT)));
  }
  return end;
}

/** As `flipPins`. Returns zero if a gate that wanted a new state has ceased to. */
function flipEntries(end: usize): usize {
  let kept = turns;
  let lapses = 0;
  for (let at = work; at < end; at += 4) {
    const entry = load<u32>(at);
    store<u32>(kept, entry);
    const word = (entry & ENTRY_MASK) >> ROW_SHIFT;
    const before = load<u32>(word, ROWS);
    const row = before ^ (1 << entry);
    store<u32>(word, row, ROWS);
    const wants: i32 = load<u8>(row);
    kept += wants << 2;
    lapses |= wants - load<u8>(before);
  }
  return lapses < 0 ? 0 : kept;
}

/** Whether each gate that turns has a plan, which puts its change in the wheel and past the window. */
function areTurnsPlain(end: usize): bool {
  const firstPlan = inline.always(planAt<u32>(plans, records));
  let shortest = UNPLANNED;
  let all: u32 = 0;
  for (let at = turns; at < end; at += 4) {
    const offset = load<u32>(at) & RECORD_MASK;
    const ticks: u32 = load<u16>(inline.always(planAt<u32>(firstPlan, offset)));
    shortest = min(shortest, ticks);
    all |= ticks;
  }
  if (shortest < widest) widest = max(shortest, LEAST_TICKS);
  return shortest > lastTick && all <= slotMask;
}

function fireDue<Delay>(): void {
  const end = dueEnd();
  const firstPlan = plans;
  let energy = energyFj;
  for (let at = due; at < end; at += 4) {
    const address = load<u32>(at) & ~(GATE_BYTES - 1);
    energy += gateAt(address).energyFj;
    inline.always(toggle<Delay, u32>(firstPlan, address));
  }
  addChanges(u32(end - due) >> 2, energy);
}

function scheduleTurns(firstSlot: u32, end: usize): void {
  const firstRecord = u32(records);
  const firstPlan = plans;
  const mask = slotMask;
  for (let at = turns; at < end; at += 4) {
    const marked = load<u32>(at);
    const entry = marked & ENTRY_MASK;
    const row = load<u32>(entry >> ROW_SHIFT, ROWS);
    if (!load<u8>(row)) continue;
    store<u32>(entry >> ROW_SHIFT, row ^ HEADING, ROWS);
    const address = firstRecord + (entry & ~(GATE_BYTES - 1));
    const plan = inline.always(planAt<u32>(firstPlan, address));
    const slot = (firstSlot + (marked >> TICK_SHIFT) + load<u16>(plan)) & mask;
    store<u16>(plan, UNPLANNED);
    inline.always(addToWheel(address, slot));
  }
}

/**
 * Does this round and those of the next ticks, `room` ticks at most, in which nothing is due but what the wheel holds.
 * `now` is then the last of them. Returns false if it has done nothing.
 */
export function runWindow<Delay>(room: u64): bool {
  const firstSlot = u32(now) & slotMask;
  let ticks = i8x16.bitmask(v128.load(firstSlot, OCCUPIED)) & ((1 << u32(min<u64>(room, widest))) - 1);
  if (ticks & (ticks - 1)) ticks ^= listDue(firstSlot, ticks);
  if (!(ticks & (ticks - 1))) {
    charge(SAVED_BY_TICK / 4);
    return false;
  }
  lastTick = 31 - clz(ticks);
  const end = listEntries();
  const endTurn = flipEntries(end);
  if (!endTurn || !areTurnsPlain(endTurn)) {
    for (let at = work; at < end; at += 4) {
      const word = (load<u32>(at) & ENTRY_MASK) >> ROW_SHIFT;
      store<u32>(word, load<u32>(word, ROWS) ^ (1 << load<u32>(at)), ROWS);
    }
    charge(FAILURE_COST);
    return false;
  }

  ticks &= (2 << lastTick) - 1;
  charge(WINDOW_COST + i32((dueEnd() - due) >> 2) - SAVED_BY_TICK * popcnt(ticks));
  fireDue<Delay>();
  setNow(now + lastTick);
  const tail = tailOf(firstSlot + lastTick);
  if (isObserved) observe(changetype<usize>(chunkOf(tail - 1)) + HEADER_BYTES, tail);
  for (; ticks; ticks &= ticks - 1) {
    const slot = firstSlot + ctz(ticks);
    const last = tailOf(slot) - 1;
    inline.always(vacate(slot, chunkOf(last)));
  }
  scheduleTurns(firstSlot, endTurn);
  return true;
}
