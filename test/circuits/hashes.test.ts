import { crc32 } from 'node:zlib';
import murmurhash from 'murmurhash';
import { describe, expect, test } from 'vitest';
import { HASHES, hashLogic, hashOf, withHash } from '../../src/circuits/hashes.ts';
import { design, toNcl } from '../../src/design/index.ts';
import { Random } from '../../src/support/random.ts';
import { hostileOutputs, outputsOf, STYLES } from './run.ts';

/** lookup3's `hashlittle` for bytes of any length. The published vectors are longer than a key, so they check this. */
function hashlittle(bytes, seed) {
  const v = new Uint32Array(3).fill(0xdeadbeef + bytes.length + seed);
  const turned = (i, by) => (v[i % 3] << by) | (v[i % 3] >>> (32 - by));
  for (let start = 0; start < bytes.length; start += 12) {
    for (const [i, byte] of bytes.subarray(start, start + 12).entries()) v[i >> 2] += byte << (8 * (i & 3));
    const isLast = start + 12 >= bytes.length;
    for (const [i, by] of (isLast ? [14, 11, 25, 16, 4, 14, 24] : [4, 6, 8, 16, 19, 4]).entries()) {
      const [x, y, z] = [i % 3, (i + 1) % 3, (i + 2) % 3];
      if (isLast) v[z] = (v[z] ^ v[y]) - turned(y, by);
      else [v[x], v[z]] = [(v[x] - v[z]) ^ turned(z, by), v[z] + v[y]];
    }
  }
  return v[2];
}

const INDEPENDENT = { crc32, 'crc32-serial': crc32, jenkins: hashlittle, murmur3: murmurhash.v3 };
const independent = (name, key, seed) => INDEPENDENT[name](new Uint8Array(Uint32Array.of(key).buffer), seed);

/** Key, seed and hash. */
const CRC_VECTORS = [
  [0, 0, 0x2144df1c],
  [0xffffffff, 0, 0xffffffff],
];
const PUBLISHED = {
  crc32: CRC_VECTORS,
  'crc32-serial': CRC_VECTORS,
  jenkins: [],
  murmur3: [
    [0, 0, 0x2362f9de],
    [0x87654321, 0, 0xf55b516b],
    [0xffffffff, 0, 0x76293b50],
  ],
};

const random = new Random(1, 'hashes');
const randomKeys = (count) => Array.from({ length: count }, () => random.int(2 ** 32));

test("the independent lookup3 gives Jenkins's own vectors", () => {
  const text = Buffer.from('Four score and seven years ago');
  expect([hashlittle(text, 0), hashlittle(text, 1)]).toEqual([0x17770551, 0xcd628161]);
  expect(hashlittle(Buffer.alloc(0), 0xdeadbeef)).toBe(0xbd5b7dde);
});

describe.each(HASHES)('%s', (name) => {
  test('in software agrees with an independent implementation', () => {
    for (const key of randomKeys(500)) {
      const seed = random.int(2 ** 32);
      expect(hashOf(name, key, seed)).toBe(independent(name, key, seed));
    }
  });

  test.each(STYLES)('in %s gates gives the published and independent hashes under adversarial delays', (style) => {
    for (const seed of [0, 0xfeedc0de]) {
      const vectors = [
        ...PUBLISHED[name].filter((vector) => vector[1] === seed),
        ...randomKeys(name === 'crc32-serial' ? 4 : 25).map((key) => [key, seed, independent(name, key, seed)]),
      ];
      const outputs = outputsOf(
        name,
        { seed },
        style,
        vectors.map(([key]) => ({ key })),
      );
      expect(outputs.map(({ hash }) => Number(hash))).toEqual(vectors.map((vector) => vector[2]));
    }
  });

  test("goes into a user's design as logic and as stages", () => {
    const circuit = design('user', (d) => {
      const hashed = withHash(
        d.input({ id: 12 }),
        name,
        ({ id }) => id,
        ({ id }, hash) => ({ id, hash }),
        { seed: 7 },
      );
      d.output(hashed.stage((token) => ({ ...token, again: hashLogic(name, token.id, 7) })));
    });
    const ids = [0, 4095, 1234];
    const expected = ids
      .map((id) => BigInt(independent(name, id, 7)))
      .map((hash, i) => ({ id: BigInt(ids[i]), hash, again: hash }));
    expect(
      hostileOutputs(
        toNcl(circuit),
        ids.map((id) => ({ id })),
        2,
      ),
    ).toEqual(expected);
  });
});

test.each(['coarse', 'fine'])('Murmur3 with %s multipliers is the same hash', (pipelining) => {
  const outputs = outputsOf('murmur3', { pipelining, seed: 0x5082edee }, 'ncl', [{ key: 0x87654321 }]);
  expect(outputs).toEqual([{ hash: 0x2362f9den }]);
});

test('a wrong name, seed or key is refused', () => {
  expect(() => hashOf('murmur', 0)).toThrow('hash');
  expect(() => hashOf('crc32', 0, -1)).toThrow('cannot seed a hash with -1');
  const wide = (d) => d.output(d.input({ key: 33 }).stage(({ key }) => hashLogic('jenkins', key)));
  expect(() => design('wide', wide)).toThrow('cannot hash a key of 33 bits');
});
