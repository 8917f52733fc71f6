import { type Access, type Channel, type DesignBuilder, mux, type Word } from '../../design/index.ts';
import { InputError } from '../../support/diagnostic.ts';

/** The registered keys, each with its index. No index is 0. */
export type Entries = ReadonlyMap<bigint, number>;

/** A RAM or a bank of registers, with what it holds. */
export interface Store {
  readonly name: string;
  readonly kind: 'ram' | 'registers';
  readonly width: number;
  readonly words: bigint[];
}

/** A lookup of `key`, or with `write` set a word for the store numbered `target`. */
export interface Request {
  key: Word;
  write: Word;
  target: Word;
  address: Word;
  data: Word;
}

/** One way to hold an index generation function. */
export interface Structure {
  readonly stores: readonly Store[];
  /** How many keys each unit holds, and last the PLA. Empty for a network of cells. */
  readonly held: readonly number[];
  /** The software model. It walks the stores. */
  lookup(key: bigint): number;
  /** The same circuit holding other entries, if they fit. */
  holding(entries: Entries): Structure | undefined;
  /** Gives the index for each request, and 0 for a write. */
  circuit(requests: Channel<Request>, storage: Storage): Channel<Word>;
}

const MOST_ADDRESS_BITS = 22;
const MOST_REGISTER_BITS = 100_000;

export function emptyRam(name: string, addressBits: number, width: number): Store {
  if (addressBits > MOST_ADDRESS_BITS) {
    throw new InputError(
      `cannot build the memory ${name} because it needs ${addressBits} address bits, and the limit is ${MOST_ADDRESS_BITS}`,
      { remedy: 'use method sieve, which needs the fewest, or fewer keys' },
    );
  }
  return { name, kind: 'ram', width, words: new Array<bigint>(2 ** addressBits).fill(0n) };
}

export const bitsIn = (stores: readonly Store[], kind: Store['kind']): number =>
  stores.reduce((sum, store) => sum + (store.kind === kind ? store.width * store.words.length : 0), 0);

/** Places stores in a design. A write keeps its place among the lookups at every store, so they see all of it or none. */
export class Storage {
  constructor(
    private readonly d: DesignBuilder,
    private readonly stores: readonly Store[],
  ) {
    const bits = bitsIn(stores, 'registers');
    if (bits <= MOST_REGISTER_BITS) return;
    throw new InputError(
      `cannot build the circuit because it has ${bits} bits in registers, and the limit is ${MOST_REGISTER_BITS}`,
      { remedy: 'use method sieve with few pla-rows, or fewer keys' },
    );
  }

  /** The RAM's one port: it takes a write that is meant for it, and reads for a lookup that wants it. */
  access(store: Store, request: Request, address: Word, wanted: Word): Access<number> {
    const ram = this.d.ram(store.name, { shape: store.width, contents: store.words });
    const write = this.isFor(store, request);
    const options = { when: wanted.or(write), write, data: request.data.resize(store.width) };
    return ram.access(write.choose(request.address, address), options);
  }

  /** Shows each token the registers, as the tokens before it left them. */
  registers<T extends { request: Request }>(store: Store, tokens: Channel<T>): Channel<T & { words: Word[] }> {
    const { name, width, words: initial } = store;
    if (width * initial.length === 0) return tokens.map((token) => ({ ...token, words: [] }));
    const shape: readonly number[] = initial.map(() => width);
    return tokens.scan(this.d.loop(shape, { initial, name }), (words, token) => {
      const { address, data } = token.request;
      const write = this.isFor(store, token.request);
      const state = words.map((old, row) => mux(write.and(address.eq(row)), data.resize(width), old));
      return { state, output: { ...token, words } };
    });
  }

  private isFor(store: Store, { write, target }: Request): Word {
    return write.and(target.eq(this.stores.indexOf(store)));
  }
}
