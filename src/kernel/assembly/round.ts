import { delayKey, drawTicks, factors, quantileIndex } from './delays';
import {
  FORCED,
  GATE_BITS,
  GATE_BYTES,
  gateAt,
  gateOf,
  HOLDS_STATE,
  levelOf,
  netCount,
  notify,
  rows,
  TRACED,
  VARIES,
  WATCHED,
} from './gates';
import { allocate, wordAt } from './memory';
import { observe } from './observers';
import { BASE_BITS, BOTH_RAILS, CANCELLED_PULSE, FACTOR_BITS } from './protocol';
import { headFor, now } from './schedule';
import { CHUNK_MASK, chunkOf, extend, HEADER_BYTES, occupied, retire, slotMask, tails } from './wheel';

// The three passes of a round. Their loops make no calls and almost no branches that depend on the circuit:
// a list is filtered by always storing the entry and advancing the end only if it is wanted.

/** The list that each pass hands to the next. It can hold every fan-out entry and every gate. */
export let work: usize = 0;
let observed: usize = 0;

export let changes: u64 = 0;
export let energyFj: f64 = 0;

export function allocateWork(nodes: u32, pins: u32): void {
  work = allocate(((nodes + pins) << 2) + 32, 64);
  observed = allocate((nodes << 2) + 4, 64);
}

/** Changes the nets of a slot, and lists their fan-out in `work`. Returns the end of that list. */
export function fire(slot: u32): usize {
  const tailAt = tails + (slot << 2);
  let tail = load<usize>(tailAt);
  let end = work;
  let observedEnd = observed;
  let energy = energyFj;
  while (true) {
    const chunk = chunkOf(tail - 1);
    const first = changetype<usize>(chunk) + HEADER_BYTES;
    changes += (tail - first) >> 2;
    for (let at = first; at < tail; at += 4) {
      const offset = load<u32>(at);
      const gate = gateAt(offset);
      const fanOut = gate.fanOut;
      const bytes = gate.fanOutBytes;
      gate.ticket = 0;
      gate.count++;
      energy += gate.energyFj;
      store<u32>(observedEnd, offset);
      observedEnd += u32((gate.flags & (WATCHED | TRACED)) !== 0) << 2;
      // Eight entries are copied whether the gate has them or not, so that few gates enter the loop.
      v128.store(end, v128.load(fanOut));
      v128.store(end, v128.load(fanOut, 16), 16);
      for (let done: u32 = 32; done < bytes; done += 16) v128.store(end + done, v128.load(fanOut + done));
      end += bytes;
    }
    if (!chunk.below) {
      store<usize>(tailAt, first);
      break;
    }
    tail = retire(chunk);
  }
  store<u8>(occupied + slot, 0);
  energyFj = energy;
  if (observedEnd !== observed) observe(observed, observedEnd);
  return end;
}

/**
 * Flips the listed pins, and keeps the entries whose gate then wants a new state. A gate's last entry sees all of
 * its new inputs, so no gate is missed; `evaluate` looks again, so an entry kept too early does no harm.
 */
export function flipPins(end: usize): usize {
  const allRows = rows;
  let kept = work;
  for (let at = work; at < end; at += 4) {
    const entry = load<u32>(at);
    const rowAt = allRows + ((entry >> GATE_BITS) << 2);
    const row = load<u32>(rowAt) ^ (1 << entry);
    store<u32>(rowAt, row);
    store<u32>(kept, entry);
    kept += ((load<u8>(row) + 255) >> 8) << 2;
  }
  return kept;
}

/** Gives the listed gates their next state, and schedules those that turn. `varies` is a constant at each call. */
export function evaluate(end: usize, varies: bool): void {
  const allRows = rows;
  const allTails = tails;
  const allOccupied = occupied;
  const mask = slotMask;
  const time = u32(now);
  let slowEnd = work;
  for (let at = work; at < end; at += 4) {
    const offset = load<u32>(at) & ~(GATE_BYTES - 1);
    const rowAt = allRows + (offset >> (GATE_BITS - 2));
    const flips = load<u8>(load<u32>(rowAt));
    const row = load<u32>(rowAt) ^ flips;
    store<u32>(rowAt, row);
    if (!(flips & 1)) continue;

    const gate = gateAt(offset);
    const base = gateAt(offset + ((row & 1) << 2)).fallBase;
    let ticks = base >> BASE_BITS;
    if (varies && gate.flags & VARIES) {
      const factor = wordAt(factors, quantileIndex(delayKey, offset >> GATE_BITS, gate.count));
      const half = u64(1) << (BASE_BITS + FACTOR_BITS - 1);
      ticks = u32(min<u64>((u64(base) * factor + half) >> (BASE_BITS + FACTOR_BITS), u32.MAX_VALUE));
      if (!ticks) ticks = u32(base !== 0);
    }
    if (gate.ticket | (ticks & ~mask)) {
      store<u32>(slowEnd, offset);
      slowEnd += 4;
      continue;
    }

    // As `addToWheel`, with its globals in registers.
    const slot = (time + ticks) & mask;
    let tail = load<usize>(allTails + (slot << 2));
    if (!(tail & CHUNK_MASK)) tail = inline.always(extend(slot, tail));
    store<u32>(tail, offset);
    gate.ticket = u32(tail);
    store<usize>(allTails + (slot << 2), tail + 4);
    store<i8>(allOccupied + slot, -1);
  }
  for (let at = work; at < slowEnd; at += 4) turnSlowly(load<u32>(at) >> GATE_BITS);
}

/** For a gate whose state has turned and that is a rail check, is forced, turns back or has a long delay. */
function turnSlowly(net: u32): void {
  const heading = wordAt(rows, net) & 1;
  const flags = gateOf(net).flags;
  if (net >= netCount) {
    if (heading) notify(BOTH_RAILS, net - netCount);
  } else if (flags & FORCED) return;
  else if (heading !== levelOf(net)) headFor(net, heading, drawTicks(net, heading));
  else {
    headFor(net, heading, 0);
    if (flags & HOLDS_STATE) notify(CANCELLED_PULSE, net);
  }
}
