import { hasShortList, takeArc, takeShortArc, takesArcs } from './arcs';
import { drawTicks, plannedTicks, replan } from './delays';
import {
  FORCED,
  GATE_BITS,
  GATE_BYTES,
  gateAt,
  gateOf,
  HAS_PATHS,
  HEADING,
  HOLDS_STATE,
  headingOf,
  IN_DOUBT,
  levelOf,
  NEAR_BYTES,
  netCount,
  notify,
  OBSERVED,
  planAt,
  plans,
  ROW_SHIFT,
  records,
  setPlanned,
  UNPLANNED,
} from './gates';
import { ROWS } from './memory';
import { observe } from './observers';
import { ACCOUNT_BITS, accounts, noteTurn } from './paths';
import { BOTH_RAILS, CANCELLED_PULSE } from './protocol';
import { headFor, now } from './schedule';
import { listDoubtful } from './values';
import { addToWheel, chunkOf, HEADER_BYTES, retire, slotMask, tailOf, vacate } from './wheel';
import { arcWork, payers, work } from './work';

// The three passes of a round: fire the gates that are due, flip the pins that they drive, and evaluate the gates that
// must then change. Gates stay in netlist order, which keeps a stage's gates together in memory.
// Their inner loops make no calls, and have almost no branch that depends on the circuit.
// The types make the compiler write a copy for each case: `Delay` is a float if each transition draws its delay,
// `Arcs` is one if gates have arcs, and `Size` is one if the netlist `isHuge`.

/** Wasm has no prefetch, and a load is only kept if its result is stored. */
const SINK = memory.data(4);

export let changes: u64 = 0;
export let energyFj: f64 = 0;

/** Counts changes of level that did not go through the wheel. */
export function countChanges(net: u32, count: u64, hasGate: bool): void {
  const gate = gateOf(net);
  gate.count += u32(count);
  energyFj += f64(count) * gate.energyFj;
  if (hasGate) changes += count;
  setPlanned(net, UNPLANNED);
}

/** Loads the word at `base + ((entry & mask) >> shift)` for each entry of a list. */
function readAhead(first: usize, end: usize, base: usize, mask: u32, shift: u32): void {
  let sum: u32 = 0;
  for (let at = first; at < end; at += 4) sum |= load<u32>(base + ((load<u32>(at) & mask) >> shift));
  store<u32>(SINK, sum);
}

/** `totalFj` is the energy with that of these changes. */
export function addChanges(count: u32, totalFj: f64): void {
  changes += count;
  energyFj = totalFj;
}

/** Makes a gate's pending change, and plans its next. */
export function toggle<Delay, Size>(firstPlan: usize, address: usize): void {
  const gate = gateAt(address);
  gate.ticket = 0;
  const count = ++gate.count;
  const flags = isFloat<Delay>() ? gate.flags : 0;
  const ticks = inline.always(plannedTicks<Delay>(u32(address), count, flags));
  store<u16>(inline.always(planAt<Size>(firstPlan, address)), ticks);
}

/**
 * Appends a net's fan-out entries to a list, and returns its new end. If `Marked` is a float they get the bits of `mark`,
 * and under arcs that is their payer.
 */
export function listFanOut<Arcs, Marked>(address: usize, end: usize, mark: v128): usize {
  // Eight entries are copied whether the gate has them or not, which is cheaper than to ask.
  inline.always(listFour<Arcs, Marked>(address + NEAR_BYTES, end, mark));
  inline.always(listFour<Arcs, Marked>(address + NEAR_BYTES + 16, end + 16, mark));
  const bytes = gateAt(address).fanOutBytes;
  if (bytes > NEAR_BYTES) {
    const more = gateAt(address).farFanOut;
    for (let done = NEAR_BYTES; done < bytes; done += 16)
      inline.always(listFour<Arcs, Marked>(more + done, end + done, mark));
  }
  return end + bytes;
}

function listFour<Arcs, Marked>(from: usize, to: usize, mark: v128): void {
  v128.store(to, isFloat<Marked>() ? v128.or(v128.load(from), mark) : v128.load(from));
  if (isFloat<Arcs>()) v128.store(to + (payers - arcWork), mark);
}

/** Changes the nets of a slot, and lists their fan-out. Returns the end of that list. */
export function fire<Delay, Arcs, Size>(slot: u32): usize {
  const firstPlan = plans;
  const firstAccount = accounts - (records >> (GATE_BITS - ACCOUNT_BITS));
  let tail = tailOf(slot);
  let end = isFloat<Arcs>() ? arcWork : work;
  if (!tail) return end;
  while (true) {
    const chunk = chunkOf(tail - 1);
    const first = changetype<usize>(chunk) + HEADER_BYTES;
    if (isFloat<Size>()) inline.always(readAhead(first, tail, 0, ~0, 0));
    let flags: u32 = 0;
    let energy = energyFj;
    for (let at = first; at < tail; at += 4) {
      const address = load<usize>(at);
      const gate = gateAt(address);
      energy += gate.energyFj;
      flags |= gate.flags;
      inline.always(toggle<Delay, Size>(firstPlan, address));
      const account = u32(firstAccount + (address >> (GATE_BITS - ACCOUNT_BITS)));
      if (isFloat<Arcs>()) store<u64>(account, now);
      end = inline.always(listFanOut<Arcs, u32>(address, end, i32x4.splat(account)));
    }
    inline.always(addChanges(u32(tail - first) >> 2, energy));
    if (flags & OBSERVED) observe(first, tail);
    if (!chunk.below) {
      inline.always(vacate(slot, chunk));
      return end;
    }
    tail = retire(chunk);
  }
}

/**
 * Flips the listed pins, and keeps in `work` those whose gate then wants a new state. A gate's last entry sees all of
 * its new inputs, so no gate is missed; `evaluate` looks again, so an entry kept too early does no harm.
 */
export function flipPins<Size>(first: usize, end: usize): usize {
  if (isFloat<Size>()) inline.always(readAhead(first, end, ROWS, ~0, ROW_SHIFT));
  let kept = work;
  for (let at = first; at < end; at += 4) {
    const entry = load<u32>(at);
    const row = load<u32>(entry >> ROW_SHIFT, ROWS) ^ (1 << entry);
    store<u32>(entry >> ROW_SHIFT, row, ROWS);
    store<u32>(kept, entry);
    kept += u32(load<u8>(row)) << 2;
  }
  return kept;
}

/** Gives the listed gates their next state, and schedules those that turn. */
export function evaluate<Delay, Arcs, Size>(end: usize): void {
  if (isFloat<Size>()) inline.always(readAhead(work, end, records, ~(GATE_BYTES - 1), 0));
  const firstRecord = u32(records);
  const firstPlan = plans;
  const mask = slotMask;
  const time = u32(now);
  // For each gate that `turnSlowly` is to turn: its entry, and the row that it had if its arc is yet to be chosen.
  const slowTurns = isFloat<Arcs>() ? arcWork : work;
  const slowBytes = isFloat<Arcs>() ? 8 : 4;
  let slowEnd = slowTurns;
  for (let at = work; at < end; at += 4) {
    const entry = load<u32>(at);
    const before = load<u32>(entry >> ROW_SHIFT, ROWS);
    const flips: u32 = load<u8>(before, 1);
    store<u32>(entry >> ROW_SHIFT, before ^ flips, ROWS);
    if (!(flips & HEADING)) continue;

    const address = firstRecord + (entry & ~(GATE_BYTES - 1));
    const plan = inline.always(planAt<Size>(firstPlan, address));
    let ticks: u32 = load<u16>(plan);
    let arcRow = before;
    if (isFloat<Arcs>() && ticks <= mask) {
      if (inline.always(hasShortList(entry, before))) {
        ticks = inline.always(takeShortArc<Delay>(entry, before, ticks));
        arcRow = 0;
      } else if (inline.always(takesArcs(entry))) ticks = UNPLANNED;
    }
    if (ticks > mask) {
      store<u32>(slowEnd, entry);
      if (isFloat<Arcs>()) store<u32>(slowEnd, arcRow, 4);
      slowEnd += slowBytes;
      continue;
    }
    store<u16>(plan, UNPLANNED);
    // This writes the record without waiting for it, and so brings it into the cache before the gate fires.
    inline.always(addToWheel(address, (time + ticks) & mask));
  }
  for (let at = slowTurns; at < slowEnd; at += slowBytes) {
    if (isFloat<Arcs>() && load<u32>(at, 4)) takeArc(load<u32>(at), load<u32>(at, 4));
    turnSlowly(load<u32>(at) >> GATE_BITS);
  }
}

/** For a gate whose state has turned and that is a rail check, in doubt or forced, turns back, or has paths or a long delay. */
function turnSlowly(net: u32): void {
  const heading = headingOf(net);
  const flags = gateOf(net).flags;
  if (net >= netCount) {
    if (heading) notify(BOTH_RAILS, net - netCount);
  } else if (flags & IN_DOUBT) listDoubtful(net);
  else if (flags & FORCED) return;
  else if (heading !== levelOf(net)) {
    headFor(net, heading, drawTicks(net, heading));
    if (flags & HAS_PATHS) noteTurn(net);
  } else {
    headFor(net, heading, 0);
    replan(net);
    if (flags & HOLDS_STATE) notify(CANCELLED_PULSE, net);
  }
}
