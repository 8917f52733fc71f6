const PRIME_1 = 0x9e3779b185ebca87n;
const PRIME_2 = 0xc2b2ae3d27d4eb4fn;
const PRIME_3 = 0x165667b19e3779f9n;
const PRIME_4 = 0x85ebca77c2b2ae63n;
const PRIME_5 = 0x27d4eb2f165667c5n;
const STRIPE_BYTES = 32;

const wrap = (value: bigint) => BigInt.asUintN(64, value);
const rotate = (value: bigint, bits: bigint) => wrap(value << bits) | (wrap(value) >> (64n - bits));
const round = (sum: bigint, word: bigint) => wrap(rotate(wrap(sum + wrap(word * PRIME_2)), 31n) * PRIME_1);

/** The XXH64 hash with a seed of zero, which is Zstandard's checksum. */
export function xxh64(bytes: Buffer): bigint {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let [hash, at] = [PRIME_5, 0];
  if (bytes.length >= STRIPE_BYTES) {
    const lanes = BigUint64Array.of(PRIME_1 + PRIME_2, PRIME_2, 0n, -PRIME_1);
    for (const end = bytes.length - (bytes.length % STRIPE_BYTES); at < end; at += 8) {
      const lane = (at >> 3) & 3;
      lanes[lane] = round(lanes[lane], view.getBigUint64(at, true));
    }
    hash = rotate(lanes[0], 1n) + rotate(lanes[1], 7n) + rotate(lanes[2], 12n) + rotate(lanes[3], 18n);
    for (const lane of lanes) hash = wrap((hash ^ round(0n, lane)) * PRIME_1 + PRIME_4);
  }
  hash += BigInt(bytes.length);
  for (; at + 8 <= bytes.length; at += 8) {
    hash = rotate(hash ^ round(0n, view.getBigUint64(at, true)), 27n) * PRIME_1 + PRIME_4;
  }
  for (; at + 4 <= bytes.length; at += 4) {
    hash = rotate(hash ^ (BigInt(view.getUint32(at, true)) * PRIME_1), 23n) * PRIME_2 + PRIME_3;
  }
  for (; at < bytes.length; at++) hash = rotate(hash ^ (BigInt(bytes[at]) * PRIME_5), 11n) * PRIME_1;
  hash = wrap(hash);
  hash = wrap((hash ^ (hash >> 33n)) * PRIME_2);
  hash = wrap((hash ^ (hash >> 29n)) * PRIME_3);
  return hash ^ (hash >> 32n);
}
