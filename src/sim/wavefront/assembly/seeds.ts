import { BASE_BITS, FACTOR_BITS, QUANTILE_BITS } from '../../../kernel/assembly/protocol';
import { BASE, DELAY, DRAW } from './protocol';

// A vector holds the times of four seeds, or of one in its first lane, which still takes fewer instructions than a word
// would. `Seeds` is what a slot's field is in memory: v128 or u32. The compiler keeps one side of each `isVector`.

export const FACTORS = memory.data(4 << QUANTILE_BITS, 64);

/** What a net's draw grows by with two transitions. With what follows, this mirrors `drawTicks` in kernel/delays.ts. */
const DRAW_STEP: u32 = 0x85ebca6b << 1;
const SCALE_BITS = BASE_BITS + FACTOR_BITS;

export function timeAt<Seeds>(slot: usize): v128 {
  return isVector<Seeds>() ? v128.load(slot) : v128.load32_zero(slot);
}

export function setTime<Seeds>(slot: usize, time: v128): void {
  if (isVector<Seeds>()) v128.store(slot, time);
  else v128.store32_lane(slot, time, 0);
}

export function delayAt<Seeds>(slot: usize): v128 {
  return isVector<Seeds>() ? v128.load(slot, DELAY * 16) : v128.load32_zero(slot, DELAY * 4);
}

function drawOne(slot: usize): u32 {
  let word = load<u32>(slot, DRAW * 4);
  store<u32>(slot, word + DRAW_STEP, DRAW * 4);
  word = (word ^ (word >> 16)) * 0x21f0aaad;
  const quantile = ((word ^ (word >> 15)) * 0x735a2d97) >> (32 - QUANTILE_BITS);
  const scaled = u64(load<u32>(slot, BASE * 4)) * u64(load<u32>(quantile << 2, FACTORS));
  return u32((scaled + (1 << (SCALE_BITS - 1))) >> SCALE_BITS);
}

function drawFour<Delay>(slot: usize): v128 {
  let words = v128.load(slot, DRAW * 16);
  v128.store(slot, i32x4.add(words, i32x4.splat(DRAW_STEP)), DRAW * 16);
  words = i32x4.mul(v128.xor(words, i32x4.shr_u(words, 16)), i32x4.splat(0x21f0aaad));
  words = i32x4.mul(v128.xor(words, i32x4.shr_u(words, 15)), i32x4.splat(0x735a2d97));
  const offsets = i32x4.shl(i32x4.shr_u(words, 32 - QUANTILE_BITS), 2);
  let factors = v128.load32_zero(i32x4.extract_lane(offsets, 0), FACTORS);
  factors = v128.load32_lane(i32x4.extract_lane(offsets, 1), factors, 1, FACTORS);
  factors = v128.load32_lane(i32x4.extract_lane(offsets, 2), factors, 2, FACTORS);
  factors = v128.load32_lane(i32x4.extract_lane(offsets, 3), factors, 3, FACTORS);
  const bases = v128.load(slot, BASE * 16);
  if (sizeof<Delay>() === 4) {
    const scaled = i32x4.mul(i32x4.shr_u(bases, BASE_BITS), factors);
    return i32x4.shr_u(i32x4.add(scaled, i32x4.splat(1 << (FACTOR_BITS - 1))), FACTOR_BITS);
  }
  const half = i64x2.splat(1 << (SCALE_BITS - 1));
  const low = i64x2.shr_u(i64x2.add(i64x2.extmul_low_i32x4_u(bases, factors), half), SCALE_BITS);
  const high = i64x2.shr_u(i64x2.add(i64x2.extmul_high_i32x4_u(bases, factors), half), SCALE_BITS);
  return v128.shuffle<u32>(low, high, 0, 2, 4, 6);
}

/** The delay of the slot's next change, when transitions vary. `Delay` is f32 for `SMALL_DRAWS`, and else f64. */
export function drawDelay<Seeds, Delay>(slot: usize): v128 {
  const drawn = isVector<Seeds>() ? inline.always(drawFour<Delay>(slot)) : i32x4.splat(inline.always(drawOne(slot)));
  return i32x4.max_u(drawn, delayAt<Seeds>(slot));
}
