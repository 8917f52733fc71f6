import { flowOf, Loop } from '../design/channel.ts';
import { block, type Channel, constant, design, mux, type Word } from '../design/index.ts';
import { InputError } from '../support/diagnostic.ts';
import type { Parameter } from '../support/parameters.ts';
import { unknownName } from '../support/suggest.ts';
import type { Circuit } from './circuit.ts';
import { crc32, crc32Of, crc32Step } from './crc32.ts';
import { jenkinsOf, jenkinsSteps } from './jenkins.ts';
import { type Pipelining, pipelining } from './multiplier.ts';
import { murmur3Of, murmur3Steps } from './murmur3.ts';
import { applySteps, pipelined, type Step } from './steps.ts';

export const HASHES = ['crc32', 'crc32-serial', 'jenkins', 'murmur3'] as const;
export type HashName = (typeof HASHES)[number];

export interface HashOptions {
  /** 0 by default. */
  seed?: number;
  /** Of Murmur3's multipliers; 'none' by default. */
  pipelining?: Pipelining;
}

interface Hash {
  about: string;
  of(key: number, seed: number): number;
  steps(seed: number, pipelining: Pipelining): Step[];
}

const parallelCrc = (seed: number): Step[] => [
  { name: 'key', compute: ({ key }) => ({ key }) },
  { name: 'crc', compute: ({ key }) => ({ hash: crc32(key, seed) }) },
];

const KNOWN: Record<HashName, Hash> = {
  crc32: { about: 'CRC-32 of IEEE 802.3, all bits at once', of: crc32Of, steps: parallelCrc },
  'crc32-serial': { about: 'CRC-32 in a shift register, 32 steps for a key', of: crc32Of, steps: parallelCrc },
  jenkins: { about: "Jenkins's lookup3 in 8 stages", of: jenkinsOf, steps: jenkinsSteps },
  murmur3: { about: 'MurmurHash3 on Booth-Wallace multipliers', of: murmur3Of, steps: murmur3Steps },
};

function findHash(name: HashName, seed: number): Hash {
  if (!HASHES.includes(name)) throw unknownName('hash', name, HASHES);
  if (seed >>> 0 === seed) return KNOWN[name];
  throw new InputError(`cannot seed a hash with ${seed}`, { remedy: 'give a whole number of at most 32 bits' });
}

function asKey(key: Word): Word {
  if (key.width <= 32) return key.resize(32);
  throw new InputError(`cannot hash a key of ${key.width} bits because a key has 32`, {
    remedy: 'fold it with `xor`, or use `crc32`, which takes any width',
  });
}

/** A hash of a 32-bit key, in software. */
export function hashOf(name: HashName, key: number, seed = 0): number {
  return findHash(name, seed).of(key, seed);
}

/** A hash as logic without registers. */
export function hashLogic(name: HashName, key: Word, seed = 0): Word {
  return applySteps(findHash(name, seed).steps(seed, 'none'), { key: asKey(key) }).hash;
}

/** A shift register that takes a key when it is idle, goes round once for each bit, and then gives the CRC. */
function serialCrc(keys: Channel<Word>, seed: number): Channel<Word> {
  const state = new Loop<Record<'count' | 'rest' | 'register', Word>>(
    flowOf(keys).draft,
    { count: 5, rest: 31, register: 32 },
    { initial: {}, name: 'state' },
  );
  const stepped = state.receive(
    keys,
    ({ count }) => count.eq(0),
    ({ count, rest, register }, key) => {
      const [bits, before] = mux(count.eq(0), [key, constant(~seed >>> 0, 32)], [rest, register]);
      return { count: count.add(1), rest: bits.slice(1), register: crc32Step(before, bits.bit(0)), last: count.all() };
    },
  );
  state.close(stepped);
  return stepped.filter(({ last }) => last).map(({ register }) => register.not());
}

/** A hash as pipeline stages. The rest of the token travels beside it. */
export function withHash<T, U>(
  channel: Channel<T>,
  name: HashName,
  key: (token: T) => Word,
  combine: (token: T, hash: Word) => U,
  { seed = 0, pipelining = 'none' }: HashOptions = {},
): Channel<U> {
  const steps = findHash(name, seed).steps(seed, pipelining);
  const keyOf = (token: T) => asKey(key(token));
  if (name !== 'crc32-serial') {
    return pipelined(
      channel,
      steps,
      (token) => ({ key: keyOf(token) }),
      (token, { hash }) => combine(token, hash),
    );
  }
  const hashes = block('serial', () => serialCrc(channel.map(keyOf), seed));
  return channel
    .buffer()
    .join(hashes, combine)
    .stage((token) => token, 'crc') as Channel<U>;
}

export const hashSeed: Parameter<number> = { about: "the hash's seed", default: 0, max: 2 ** 32 - 1 };

export const hashCircuits = HASHES.map(
  (name): Circuit => ({
    name,
    about: `${KNOWN[name].about}: hash of a 32-bit key`,
    parameters: name === 'murmur3' ? { seed: hashSeed, pipelining } : { seed: hashSeed },
    design: (options: HashOptions) =>
      design(name.replace('-', '_'), (d) => {
        d.output(
          withHash(
            d.input({ key: 32 }),
            name,
            ({ key }) => key,
            (_, hash) => ({ hash }),
            options,
          ),
        );
      }),
  }),
);
