import { drawFrom, drawQuickly, setDelayKey } from './factors';
import {
  addressOf,
  GATE_BITS,
  gateAt,
  gateOf,
  HAS_PATHS,
  records,
  SLOW_PATH,
  STARTS_HIGH,
  setPlanned,
  UNPLANNED,
  VARIES,
} from './gates';
import { allocate } from './memory';
import { pathTicks } from './paths';
import { BASE_BITS } from './protocol';

// This file mirrors `drawTicks` in ../delays.ts.

/** The fall and rise base of each net as 64-bit floats, for delays that do not fit a record. */
export let bases: usize = 0;
export let transitionsVary = false;

export function allocateDelays(nets: u32, varies: bool, key: u32): void {
  bases = allocate(nets << 4);
  transitionsVary = varies;
  setDelayKey(key);
}

function baseOf(net: u32, level: u32): f64 {
  return load<f64>(bases + (net << 4) + (level << 3));
}

function recordDelay(base: f64): u32 {
  return transitionsVary ? u32(min(base, f64(SLOW_PATH))) : u32(min(base / f64(1 << BASE_BITS), f64(UNPLANNED)));
}

/** Copies a gate's delays into its record. */
export function loadBases(net: u32): void {
  const gate = gateOf(net);
  if (gate.flags & HAS_PATHS) return;
  const start = gate.flags & STARTS_HIGH;
  gate.evenDelay = recordDelay(baseOf(net, start ^ 1));
  gate.oddDelay = recordDelay(baseOf(net, start));
  replan(net);
}

/**
 * The plan of the gate at this address while it has no pending change.
 * `Delay` makes the compiler write two copies: a float type for the one in which each transition draws its delay.
 */
export function plannedTicks<Delay>(address: u32, count: u32, flags: u32): u32 {
  const delay = load<u32>(address + ((count & 1) << 2));
  if (!isFloat<Delay>()) return delay;
  if (!(flags & VARIES)) return min(delay >> BASE_BITS, UNPLANNED);
  const ticks = inline.always(drawQuickly((address - u32(records)) >> GATE_BITS, count, delay));
  return u32(min<u64>(ticks, UNPLANNED));
}

export function replan(net: u32): void {
  const address = addressOf(net);
  const gate = gateAt(address);
  if (gate.ticket) setPlanned(net, UNPLANNED);
  else if (transitionsVary) setPlanned(net, plannedTicks<f64>(address, gate.count, gate.flags));
  else setPlanned(net, plannedTicks<u32>(address, gate.count, gate.flags));
}

export function drawTicks(net: u32, level: u32): u64 {
  return gateOf(net).flags & HAS_PATHS ? pathTicks(net, level) : drawFrom(net, baseOf(net, level));
}
