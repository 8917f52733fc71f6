import { cat, constant, type Word } from '../design/index.ts';

/** IEEE 802.3's polynomial, reflected: bits enter least significant first, as in zlib. */
const POLYNOMIAL = 0xedb88320;

/** The shift register after one more bit. It starts as the seed's complement, and the CRC is its complement. */
export function crc32StepOf(state: number, bit: number): number {
  return ((state >>> 1) ^ ((state ^ bit) & 1 ? POLYNOMIAL : 0)) >>> 0;
}

/** The shift register after the low `width` bits of `data`, up to 32, least significant first. */
export function crc32AdvanceOf(state: number, data: number, width = 32): number {
  let next = state >>> 0;
  for (let i = 0; i < width; i++) next = crc32StepOf(next, (data >>> i) & 1);
  return next;
}

/** The CRC-32 of a key as four little-endian bytes. The seed is the CRC to go on from, as zlib takes it. */
export function crc32Of(key: number, seed = 0): number {
  return ~crc32AdvanceOf(~seed, key) >>> 0;
}

/** `crc32StepOf` as logic: 14 XOR gates, two deep. */
export function crc32Step(state: Word, bit: Word): Word {
  const register = state.resize(32);
  return register.shr(1).xor(constant(POLYNOMIAL, 32).onlyIf(register.bit(0).xor(bit)));
}

/** `crc32AdvanceOf` as logic, for data of any width. The step is linear, so each bit is one balanced tree of XORs. */
export function crc32Advance(state: Word, data: Word): Word {
  // A state bit meets the feedback together with the data bit of its own index, so the two act as one input.
  const inputs = data.xor(state.resize(32)).split();
  const effects = inputs.map((_, i) => {
    if (i >= data.width) return 2 ** (i - data.width);
    return crc32AdvanceOf(POLYNOMIAL, 0, data.width - 1 - i);
  });
  const bits = Array.from({ length: 32 }, (_, bit) =>
    cat(...inputs.filter((_, i) => (effects[i] >>> bit) & 1)).parity(),
  );
  return cat(...bits.toReversed());
}

/** The CRC-32 of a key of any width, least significant bit first, as logic without registers. */
export function crc32(key: Word, seed = 0): Word {
  return crc32Advance(constant(~seed >>> 0, 32), key).not();
}
