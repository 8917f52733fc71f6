import { drawFrom, setDelayKey } from './factors';
import { gateOf, HAS_PATHS, SLOW_PATH } from './gates';
import { allocate } from './memory';
import { pathTicks } from './paths';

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

/** Copies a gate's delays into its record. */
export function loadBases(net: u32): void {
  const gate = gateOf(net);
  if (gate.flags & HAS_PATHS) return;
  gate.fallBase = u32(min(baseOf(net, 0), f64(SLOW_PATH)));
  gate.riseBase = u32(min(baseOf(net, 1), f64(SLOW_PATH)));
}

export function drawTicks(net: u32, level: u32): u64 {
  return gateOf(net).flags & HAS_PATHS ? pathTicks(net, level) : drawFrom(net, baseOf(net, level));
}
