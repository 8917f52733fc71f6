import { bitsFor, type Channel, reduceTree, type Word } from '../../design/index.ts';
import { KeyTable } from './classes.ts';
import { type LinearHash, leftoverBits } from './linear.ts';
import type { Entries, Request, Storage, Store, Structure } from './structure.ts';
import { Unit } from './unit.ts';
import { greedyHash, type SearchOptions, shortestHash } from './variables.ts';

export type SieveMethod = 'single' | 'hybrid' | 'super-hybrid' | 'sieve';

export interface SieveOptions extends SearchOptions {
  method: SieveMethod;
  width: number;
  indexBits: number;
  multiplexers: number;
  /** The standard sieve adds units until no more keys than this are left. */
  plaRows: number;
  /** Rows of the PLA beyond those that the first keys need. */
  spareRows: number;
}

/** How many bits each main memory's address has beyond those of an index. */
const HYBRIDS = { hybrid: [2], 'super-hybrid': [1, -1] };

const tableOf = (entries: Entries, width: number) => new KeyTable([...entries.keys()], width);

/** Bits that the keys do not need still spread those that come later. */
function hashOfWidth(entries: Entries, addressBits: number, options: SieveOptions): LinearHash {
  const table = tableOf(entries, options.width);
  const shortest = options.method === 'single' ? shortestHash(table, options) : undefined;
  const hash =
    shortest && shortest.length <= addressBits ? shortest : greedyHash(table, options, { most: addressBits });
  return [...hash, ...leftoverBits(hash, options.width)].slice(0, addressBits);
}

/** The hash of the unit at `position`, for the keys that are left. Undefined where the method has no more units. */
function nextHash(left: Entries, position: number, options: SieveOptions): LinearHash | undefined {
  const { method, width, indexBits, plaRows } = options;
  if (method === 'single') return position === 0 ? shortestHash(tableOf(left, width), options) : undefined;
  if (method === 'sieve') {
    return position === 0 || left.size > plaRows ? hashOfWidth(left, bitsFor(left.size), options) : undefined;
  }
  const extra = HYBRIDS[method].at(position);
  return extra === undefined ? undefined : hashOfWidth(left, indexBits + extra, options);
}

/** Offers the unit each entry, and returns those that it does not take. */
const sift = (unit: Unit, entries: Entries): Entries =>
  new Map([...entries].filter(([key, index]) => !unit.take(key, index)));

/** Units and a PLA that all see the key at once. Each holds keys that collided in those before it. */
export class Sieve implements Structure {
  readonly stores: Store[];
  readonly held: number[];
  private readonly pla: Store;

  private constructor(
    private readonly options: SieveOptions,
    private readonly units: readonly Unit[],
    /** A row is a key above its index, and an empty row is zero. */
    rows: bigint[],
  ) {
    this.pla = { name: 'pla', kind: 'registers', width: options.width + options.indexBits, words: rows };
    const stores = [...units.flatMap(({ selects, main, aux }) => [selects, main, aux]), this.pla];
    this.stores = stores.filter(({ width, words }) => width * words.length > 0);
    this.held = [...units.map(({ slots }) => slots.size), rows.filter(Boolean).length];
  }

  static of(entries: Entries, options: SieveOptions): Sieve {
    const { width, indexBits, multiplexers, spareRows } = options;
    const units: Unit[] = [];
    let left = entries;
    for (let hash = nextHash(left, 0, options); hash; hash = nextHash(left, units.length, options)) {
      const slots =
        units.length === 0 ? { slotBits: indexBits, indexBits: 0 } : { slotBits: bitsFor(left.size || 1), indexBits };
      const unit = new Unit(
        { name: `unit${units.length + 1}`, width, addressBits: hash.length, multiplexers, ...slots },
        hash,
      );
      left = sift(unit, left);
      units.push(unit);
    }
    const rows = [...left].map((entry) => rowOf(entry, indexBits));
    return new Sieve(options, units, [...rows, ...new Array<bigint>(spareRows).fill(0n)]);
  }

  lookup(key: bigint): number {
    const { indexBits } = this.options;
    const row = this.pla.words.find((word) => word > 0n && word >> BigInt(indexBits) === key) ?? 0n;
    return this.units.reduce((index, unit) => index | unit.lookup(key), Number(BigInt.asUintN(indexBits, row)));
  }

  /** A new key takes a free word of the first unit that has one, or else a row. Failing that, the hashes change. */
  holding(entries: Entries): Sieve | undefined {
    return this.extended(entries) ?? (this.options.multiplexers > 0 ? this.rehashed(entries) : undefined);
  }

  circuit(requests: Channel<Request>, storage: Storage): Channel<Word> {
    const { units, pla, options } = this;
    let hashing = requests.map((request) => ({ request, address: [] as Word[] }));
    for (const unit of units) {
      hashing = storage.registers(unit.selects, hashing).map(({ request, address, words }) => ({
        request,
        address: [...address, unit.address(request.key, words.at(0))],
      }));
    }
    const candidates = hashing
      .stage((token) => token, 'hash')
      .stage(
        ({ request, address }) => ({
          request,
          main: units.map((unit, i) => storage.access(unit.main, request, address[i], request.write.not())),
        }),
        'main',
      );
    const checks = storage.registers(pla, candidates).stage(({ request, main, words }) => {
      const matches = words.map((row) => row.resize(options.indexBits).onlyIf(row.top(options.width).eq(request.key)));
      return {
        key: request.key,
        unit: units.map((unit, i) => ({ slot: main[i].word, aux: unit.readAux(storage, request, main[i].word) })),
        pla: matches.length > 0 ? [anyOf(matches).onlyIf(request.write.not())] : [],
      };
    }, 'aux');
    return checks.map(({ key, unit, pla }) =>
      anyOf([...unit.map(({ slot, aux }, i) => units[i].index(key, slot, aux?.word)), ...pla]),
    );
  }

  /** Every key that stays keeps its place, so that a small change takes few writes. */
  private extended(entries: Entries): Sieve | undefined {
    const left = new Map(entries);
    const units = this.units.map(({ shape, hash, slots }) => {
      const unit = new Unit(shape, hash);
      for (const [key, slot] of slots) {
        const index = left.get(key);
        if (index !== undefined && unit.take(key, index, slot)) left.delete(key);
      }
      return unit;
    });
    const rows = this.pla.words.map((row) => {
      const key = row >> BigInt(this.options.indexBits);
      const index = left.get(key);
      if (row === 0n || index === undefined) return 0n;
      left.delete(key);
      return rowOf([key, index], this.options.indexBits);
    });
    const homeless = units.reduce<Entries>((rest, unit) => sift(unit, rest), left);
    return this.withRows(units, rows, homeless);
  }

  private rehashed(entries: Entries): Sieve | undefined {
    let left = entries;
    const units = this.units.map(({ shape }) => {
      const unit = new Unit(shape, hashOfWidth(left, shape.addressBits, this.options));
      left = sift(unit, left);
      return unit;
    });
    return this.withRows(units, new Array<bigint>(this.pla.words.length).fill(0n), left);
  }

  private withRows(units: readonly Unit[], rows: bigint[], entries: Entries): Sieve | undefined {
    for (const entry of entries) {
      const free = rows.indexOf(0n);
      if (free < 0) return undefined;
      rows[free] = rowOf(entry, this.options.indexBits);
    }
    return new Sieve(this.options, units, rows);
  }
}

const rowOf = ([key, index]: [bigint, number], indexBits: number) => (key << BigInt(indexBits)) | BigInt(index);
const anyOf = (indices: readonly Word[]) => reduceTree(indices, (a, b) => a.or(b));
