import { InputError, printable } from '../../support/diagnostic.ts';
import { Random } from '../../support/random.ts';
import type { Circuit } from '../circuit.ts';
import { GENERATOR_PARAMETERS, type GeneratorParameters, IndexGenerator } from './generator.ts';
import { maskOfBit } from './linear.ts';

type CircuitParameters = GeneratorParameters & { keys: number; seed: number; registered: string };

export function randomKeys(count: number, width: number, seed: number): bigint[] {
  if (count > 2 ** width) {
    throw new InputError(`cannot draw ${count} keys because only ${2 ** width} have ${width} bits`, {
      remedy: 'set fewer keys, or a greater width',
    });
  }
  const random = new Random(seed, 'keys');
  const keys = new Set<bigint>();
  while (keys.size < count) keys.add(random.bits(width));
  return [...keys];
}

function keysOf({ registered, keys, width, seed }: CircuitParameters): bigint[] {
  if (registered === '') return randomKeys(keys, width, seed);
  return registered.split(/\s*,\s*|\s+/).map((text) => {
    // A leading zero is refused, since it most likely starts a binary word that lacks its 0b.
    if (/^(?:0|[1-9]\d*|0x[\da-f]+|0b[01]+)$/i.test(text)) return BigInt(text);
    throw new InputError(`cannot read "${printable(text)}" as a key`, {
      remedy: 'write keys as 12, 0xc or 0b1100, with commas between them',
    });
  });
}

/** Sasao, "Index Generation Functions: Tutorial" and "Index Generation Functions: Theory and Applications". */
export const indexGenerationUnit: Circuit<CircuitParameters> = {
  name: 'index-generation-unit',
  about: 'A binary CAM made of RAM: a registered key gives its index, and any other gives 0',
  parameters: {
    keys: { about: 'random keys to register (k)', default: 100, min: 1, max: 1_000_000 },
    seed: { about: 'seed of those keys', default: 1 },
    registered: { about: 'the keys themselves, with commas between them, in place of random ones', default: '' },
    ...GENERATOR_PARAMETERS,
  },
  design(parameters) {
    const { keys: _count, seed: _seed, registered: _list, ...options } = parameters;
    return new IndexGenerator(keysOf(parameters), options).design();
  },
  *stimulus(parameters, random) {
    const keys = keysOf(parameters);
    const noWrite = parameters.writable && { write: 0n, target: 0n, address: 0n, data: 0n };
    while (true) {
      // A key with one bit wrong often reaches a registered key's word, where only the check stops it.
      const error = random.chance(0.5) ? 0n : maskOfBit(random.int(parameters.width));
      yield { key: random.pick(keys) ^ error, ...noWrite };
    }
  },
};
