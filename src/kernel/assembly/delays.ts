import { gateOf, HAS_PATHS, SLOW_PATH, VARIES } from './gates';
import { allocate, FACTORS } from './memory';
import { pathTicks } from './paths';
import { BASE_BITS, FACTOR_BITS, QUANTILE_BITS } from './protocol';

// This file mirrors `drawTicks` in ../delays.ts.

/** The fall and rise base of each net as 64-bit floats, for delays that do not fit a record. */
export let bases: usize = 0;
export let transitionsVary = false;
export let delayKey: u32 = 0;

export function allocateDelays(nets: u32, varies: bool, key: u32): void {
  bases = allocate(nets << 4);
  transitionsVary = varies;
  delayKey = key;
}

/** The factor on the delay of a gate's transition. */
export function drawFactor(key: u32, net: u32, count: u32): u32 {
  let word = key + net * 0x9e3779b1 + count * 0x85ebca6b;
  word = (word ^ (word >> 16)) * 0x21f0aaad;
  const quantile = ((word ^ (word >> 15)) * 0x735a2d97) >> (32 - QUANTILE_BITS);
  return load<u32>(quantile << 2, FACTORS);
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
  const gate = gateOf(net);
  if (gate.flags & HAS_PATHS) return pathTicks(net, level);
  const base = baseOf(net, level);
  if (!(gate.flags & VARIES) || base === 0) return u64(base / f64(1 << BASE_BITS));
  const factor = f64(drawFactor(delayKey, net, gate.count));
  return u64(max(1, floor((base * factor) / f64(1 << (BASE_BITS + FACTOR_BITS)) + 0.5)));
}
