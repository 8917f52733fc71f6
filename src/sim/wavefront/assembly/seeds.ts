import { BASE_BITS, FACTOR_BITS, QUANTILE_BITS } from '../../../kernel/assembly/protocol';
import { BASE, DELAY, DRAW } from './protocol';

// Arithmetic on the times of one seed or of four: `T` is u32 or v128. The compiler keeps one side of each `isVector`.

export const FACTORS = memory.data(4 << QUANTILE_BITS, 64);

/** What a net's draw grows by with two transitions. With what follows, this mirrors `drawTicks` in kernel/delays.ts. */
const DRAW_STEP: u32 = 0x85ebca6b << 1;
const SCALE_BITS = BASE_BITS + FACTOR_BITS;

export function every<T>(value: u32): T {
  if (isVector<T>()) return i32x4.splat(value);
  else return value;
}

export function later<T>(a: T, b: T): T {
  if (isVector<T>()) return i32x4.max_u(a, b);
  else return max(a, b);
}

export function earlier<T>(a: T, b: T): T {
  if (isVector<T>()) return i32x4.min_u(a, b);
  else return min(a, b);
}

export function plus<T>(a: T, b: T): T {
  if (isVector<T>()) return i32x4.add(a, b);
  else return a + b;
}

export function either<T>(a: T, b: T): T {
  if (isVector<T>()) return v128.or(a, b);
  else return a | b;
}

/** Whether `a` is after `b` for any seed. */
export function isAfter<T>(a: T, b: T): bool {
  if (isVector<T>()) return v128.any_true(i32x4.gt_u(a, b));
  else return a > b;
}

/** `then` for the seeds for which `a` is after `b`, and `b` for the others. */
export function ifAfter<T>(a: T, b: T, then: T): T {
  if (isVector<T>()) return v128.bitselect(then, b, i32x4.gt_u(a, b));
  else return a > b ? then : b;
}

function drawOne(slot: usize): u32 {
  let word = load<u32>(slot, DRAW * 4);
  store<u32>(slot, word + DRAW_STEP, DRAW * 4);
  word = (word ^ (word >> 16)) * 0x21f0aaad;
  const quantile = ((word ^ (word >> 15)) * 0x735a2d97) >> (32 - QUANTILE_BITS);
  const scaled = u64(load<u32>(slot, BASE * 4)) * u64(load<u32>(quantile << 2, FACTORS));
  return u32((scaled + (1 << (SCALE_BITS - 1))) >> SCALE_BITS);
}

function drawFour(slot: usize): v128 {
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
  const half = i64x2.splat(1 << (SCALE_BITS - 1));
  const low = i64x2.shr_u(i64x2.add(i64x2.extmul_low_i32x4_u(bases, factors), half), SCALE_BITS);
  const high = i64x2.shr_u(i64x2.add(i64x2.extmul_high_i32x4_u(bases, factors), half), SCALE_BITS);
  return v128.shuffle<u32>(low, high, 0, 2, 4, 6);
}

export function delayOf<T>(slot: usize): T {
  return load<T>(slot, DELAY * sizeof<T>());
}

/** The delay of the slot's next change, when transitions vary. */
export function drawDelay<T>(slot: usize): T {
  if (isVector<T>()) return i32x4.max_u(inline.always(drawFour(slot)), delayOf<v128>(slot));
  else return max(inline.always(drawOne(slot)), delayOf<u32>(slot));
}
