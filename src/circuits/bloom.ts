import { bitsFor, type Channel, cat, constant, design, type Word } from '../design/index.ts';
import { Ram } from '../design/ram.ts';
import { InputError } from '../support/diagnostic.ts';
import { koggeStoneAdd } from './adders.ts';
import type { Circuit } from './circuit.ts';
import { HASHES, type HashName, hashOf, hashSeed, withHash } from './hashes.ts';
import { multiply } from './multiplier.ts';

export type BloomOptions = {
  hash: HashName;
  /** m, a power of two. */
  bits: number;
  /** k, the bits that a key sets. */
  indices: number;
  seed: number;
};

const MAX_BITS = 2 ** 16;

/** The chance that a stranger passes a filter of ideal hashes that holds `keys` keys: (1 - e^(-kn/m))^k. */
export function bloomFalsePositiveRate(
  { bits, indices }: Pick<BloomOptions, 'bits' | 'indices'>,
  keys: number,
): number {
  return (1 - Math.exp((-indices * keys) / bits)) ** indices;
}

function indexWidthOf({ bits, indices }: BloomOptions): number {
  const width = bitsFor(bits - 1);
  if (2 ** width !== bits || bits < 2 || bits > MAX_BITS) {
    throw new InputError(`cannot make a Bloom filter of ${bits} bits`, {
      remedy: `give a power of two from 2 to ${MAX_BITS}`,
    });
  }
  if (!Number.isInteger(indices) || indices < 1) throw new InputError(`cannot set ${indices} bits for each key`);
  return width;
}

/*
 * All indices come from one hash. Seeds would not do: two CRCs of a key differ by a constant, so keys that collide
 * under one seed collide under all. They are slices of the hash while those last, and else the top bits of
 * low + i * high, over its two halves (Kirsch and Mitzenmacher).
 */

/** The bits of the filter that a key sets, in software. */
export function bloomIndicesOf(key: number, options: BloomOptions): number[] {
  const width = indexWidthOf(options);
  const hash = hashOf(options.hash, key, options.seed);
  return Array.from({ length: options.indices }, (_, i) => {
    if (options.indices * width <= 32) return (hash >>> (i * width)) % options.bits;
    return (((hash & 0xffff) + i * (hash >>> 16)) & 0xffff) >>> (16 - width);
  });
}

function indexLogic(hash: Word, options: BloomOptions): Word[] {
  const width = indexWidthOf(options);
  return Array.from({ length: options.indices }, (_, i) => {
    if (options.indices * width <= 32) return hash.slice(i * width, (i + 1) * width);
    return koggeStoneAdd(hash.slice(0, 16), multiply(hash.top(16), i)).top(width);
  });
}

/** Adds a key to the filter when `insert` is 1, and else looks for it. `member` is 1 for a key that is being added. */
export function bloomFilter(
  requests: Channel<{ key: Word; insert: Word }>,
  options: BloomOptions,
): Channel<{ member: Word }> {
  indexWidthOf(options);
  const ram = new Ram('filter', { shape: 1, depth: options.bits, group: 'bloomRam' });
  const hashed = withHash(
    requests,
    options.hash,
    ({ key }) => key,
    ({ insert }, hash) => ({ insert, hash }),
    options,
  );
  return hashed
    .stage(({ insert, hash }) => {
      const bits = indexLogic(hash, options).map((index) => ram.access(index, { write: insert, data: constant(1) }));
      return { insert, bits };
    }, 'probe')
    .stage(({ insert, bits }) => ({ member: insert.or(cat(...bits.map(({ word }) => word)).all()) }), 'decide');
}

export const bloom: Circuit<BloomOptions> = {
  name: 'bloom',
  about: 'A Bloom filter: adds key when insert is 1, and says whether it may be a member',
  parameters: {
    hash: { about: 'where the indices come from', default: 'crc32', choices: HASHES },
    bits: { about: 'size of the filter, a power of two', default: 1024, min: 2, max: MAX_BITS },
    indices: { about: 'bits that a key sets', default: 3, min: 1, max: 16 },
    seed: hashSeed,
  },
  design: (options) => design('bloom', (d) => d.output(bloomFilter(d.input({ key: 32, insert: 1 }), options))),
  *stimulus(_, random) {
    // Random keys alone would never ask for a member.
    for (;;) {
      const [member, stranger] = [random.bits(32), random.bits(32)];
      yield* [
        { key: member, insert: 1n },
        { key: member, insert: 0n },
        { key: stranger, insert: 0n },
      ];
    }
  },
};
