import { bitsFor, type Channel, constant, type Design, design } from '../../design/index.ts';
import type { Token } from '../../sim/index.ts';
import { InputError } from '../../support/diagnostic.ts';
import { type Parameters, resolveParameters } from '../../support/parameters.ts';
import { CellNetwork } from './cells.ts';
import { Sieve, type SieveMethod } from './sieve.ts';
import { bitsIn, type Entries, type Request, Storage, type Structure } from './structure.ts';

const MULTIPLEXERS = { wired: 0, 'single-input': 1, 'double-input': 2 };

export type GeneratorParameters = {
  width: number;
  method: SieveMethod | 'cascade' | 'tree';
  hash: keyof typeof MULTIPLEXERS;
  degree: number;
  'digit-bits': number;
  'pla-rows': number;
  'cell-inputs': number;
  writable: boolean;
  spare: number;
};

export const GENERATOR_PARAMETERS: Parameters<GeneratorParameters> = {
  width: { about: 'bits in a key (n)', default: 32, min: 1, max: 128 },
  method: {
    about: 'one unit; one, two or many with a PLA for the keys that collide; or RAM cells alone',
    default: 'single',
    choices: ['single', 'hybrid', 'super-hybrid', 'sieve', 'cascade', 'tree'],
  },
  hash: {
    about: 'XORs wired for the keys, or one or two programmable multiplexers for each output',
    default: 'wired',
    choices: ['wired', 'single-input', 'double-input'],
  },
  degree: { about: 'the most key bits in one XOR of a wired hash (t)', default: 2, min: 1, max: 16 },
  'digit-bits': { about: 'above 1, the hash picks whole digits of so many bits', default: 1, min: 1, max: 8 },
  'pla-rows': { about: 'keys that the sieve may leave to its PLA', default: 8, max: 1024 },
  'cell-inputs': {
    about: 'inputs of a cell in a cascade or tree (p); 0 for two more than its outputs',
    default: 0,
    max: 22,
  },
  writable: { about: 'give the circuit a write port', default: false },
  spare: { about: 'further keys to leave indices and PLA rows for', default: 0, max: 1024 },
};

function structureOf(entries: Entries, indexBits: number, parameters: GeneratorParameters): Structure {
  const { width, method, 'digit-bits': digitBits, 'pla-rows': plaRows, spare } = parameters;
  if (method === 'cascade' || method === 'tree') {
    const inputs = parameters['cell-inputs'] || indexBits + 2;
    return new CellNetwork({ width, inputs, rails: indexBits, isTree: method === 'tree' }, entries);
  }
  if (width % digitBits !== 0) {
    throw new InputError(`cannot cut a key of ${width} bits into digits of ${digitBits}`, {
      remedy: 'set digit-bits to a divisor of the width',
    });
  }
  const multiplexers = MULTIPLEXERS[parameters.hash];
  const search = { degree: multiplexers || parameters.degree, digitBits };
  const spareRows = method === 'single' ? 0 : spare;
  return Sieve.of(entries, { ...search, method, width, indexBits, multiplexers, plaRows, spareRows });
}

function entriesOf(keys: readonly (bigint | undefined)[], width: number): Entries {
  const entries = new Map<bigint, number>();
  for (const [i, key] of keys.entries()) {
    if (key === undefined) continue;
    if (BigInt.asUintN(width, key) !== key) {
      throw new InputError(`cannot register ${key} because a key has ${width} bits`, { remedy: 'set width to fit it' });
    }
    if (entries.has(key)) {
      throw new InputError(`cannot register key ${i + 1} because it equals key ${entries.get(key)}`, {
        remedy: 'give each key once',
      });
    }
    entries.set(key, i + 1);
  }
  return entries;
}

/** Maps each registered key to its position from 1, and every other key to 0. */
export class IndexGenerator {
  private readonly parameters: GeneratorParameters;
  private readonly indexBits: number;
  private structure: Structure;

  constructor(keys: readonly bigint[], parameters: Partial<GeneratorParameters> = {}) {
    this.parameters = resolveParameters('index-generation-unit', GENERATOR_PARAMETERS, parameters);
    const { width, spare } = this.parameters;
    this.indexBits = bitsFor(keys.length + spare || 1);
    this.structure = structureOf(entriesOf(keys, width), this.indexBits, this.parameters);
  }

  /** Bits in RAMs and in registers; each store's shape, by its `target`; and the keys in each unit, then in the PLA. */
  figures() {
    const { stores, held } = this.structure;
    return {
      memoryBits: bitsIn(stores, 'ram'),
      registerBits: bitsIn(stores, 'registers'),
      stores: stores.map(({ name, width, words }) => ({ name, width, depth: words.length })),
      held,
    };
  }

  lookup(key: bigint): number {
    return this.structure.lookup(key);
  }

  /** Changes to other keys, and returns the tokens that change the circuit. A gap in the list leaves its index unused. */
  load(keys: readonly (bigint | undefined)[]): Token[] {
    const { width, writable } = this.parameters;
    if (!writable) {
      throw new InputError('cannot load keys because the circuit has no write port', {
        remedy: 'set writable to true',
      });
    }
    const before = this.structure;
    const after = bitsFor(keys.length) <= this.indexBits && before.holding(entriesOf(keys, width));
    if (!after) {
      throw new InputError(`cannot load these ${keys.length} keys because the circuit has no room for them`, {
        remedy: 'build it with more spare, by a method that has a PLA',
      });
    }
    this.structure = after;
    return after.stores.flatMap(({ words }, target) =>
      words.flatMap((data, address) => {
        if (data === before.stores[target].words[address]) return [];
        return [{ key: 0n, write: 1n, target: BigInt(target), address: BigInt(address), data }];
      }),
    );
  }

  /** The circuit, holding the keys as they stand. */
  design(): Design {
    const { structure } = this;
    const { width: key, writable } = this.parameters;
    const { stores } = this.figures();
    const port = {
      write: 1,
      target: bitsFor(stores.length - 1) || 1,
      address: Math.max(1, ...stores.map(({ depth }) => bitsFor(depth - 1))),
      data: Math.max(...stores.map(({ width }) => width)),
    };
    return design('index_generation_unit', (d) => {
      const none = constant(0);
      const requests: Channel<Request> = writable
        ? d.input({ key, ...port })
        : d.input({ key }).map((token) => ({ ...token, write: none, target: none, address: none, data: none }));
      const indices = structure.circuit(requests.buffer(), new Storage(d, structure.stores));
      d.output(indices.map((index) => ({ index })));
    });
  }
}
