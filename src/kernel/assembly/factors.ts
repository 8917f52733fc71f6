import { gateOf, VARIES } from './gates';
import { FACTORS } from './memory';
import { BASE_BITS, FACTOR_BITS, QUANTILE_BITS } from './protocol';

// This file mirrors `drawFrom` in ../delays.ts.

let delayKey: u32 = 0;

export function setDelayKey(key: u32): void {
  delayKey = key;
}

/** The factor on the delay of a gate's transition. */
function drawFactor(net: u32, count: u32): u32 {
  let word = delayKey + net * 0x9e3779b1 + count * 0x85ebca6b;
  word = (word ^ (word >> 16)) * 0x21f0aaad;
  const quantile = ((word ^ (word >> 15)) * 0x735a2d97) >> (32 - QUANTILE_BITS);
  return load<u32>(quantile << 2, FACTORS);
}

/** `drawFrom` for a gate that varies and has changed `count` times, and a base that fits its record. */
export function drawQuickly(net: u32, count: u32, base: u32): u64 {
  const scaled = u64(base) * inline.always(drawFactor(net, count));
  return max((scaled + (1 << (BASE_BITS + FACTOR_BITS - 1))) >> (BASE_BITS + FACTOR_BITS), u64(base !== 0));
}

/** The ticks that a base delay comes to in the gate's next transition. */
export function drawFrom(net: u32, base: f64): u64 {
  const gate = gateOf(net);
  if (!(gate.flags & VARIES) || base === 0) return u64(base / f64(1 << BASE_BITS));
  const factor = f64(drawFactor(net, gate.count));
  return u64(max(1, floor((base * factor) / f64(1 << (BASE_BITS + FACTOR_BITS)) + 0.5)));
}
