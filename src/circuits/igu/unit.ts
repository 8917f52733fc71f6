import { type Access, bitsFor, type Word } from '../../design/index.ts';
import { hashValue, type LinearHash, leftoverBits, ProgrammableHash, wiredHash } from './linear.ts';
import { emptyRam, type Request, type Storage, type Store } from './structure.ts';

export interface UnitShape {
  readonly name: string;
  readonly width: number;
  /** The papers' p and q: what addresses the main memory, and what addresses the AUX memory. */
  readonly addressBits: number;
  readonly slotBits: number;
  /** 0 in the first unit, whose slots are the indices. Later ones have few slots, and keep the index in each. */
  readonly indexBits: number;
  /** Multiplexers for each output of a programmable hash; 0 for a wired one. */
  readonly multiplexers: number;
}

/** One index generation unit: a hash, the main memory, and the AUX memory that checks its answer. */
export class Unit {
  readonly main: Store;
  readonly aux: Store;
  readonly selects: Store;
  /** The slot of each key that it holds. */
  readonly slots = new Map<bigint, number>();
  private readonly programmable: ProgrammableHash;
  private readonly checked: LinearHash;
  private nextSlot = 1;

  constructor(
    readonly shape: UnitShape,
    readonly hash: LinearHash,
  ) {
    const { name, width, addressBits, slotBits, indexBits, multiplexers } = shape;
    // What a programmable hash leaves over changes with its setting, so there the whole key is checked.
    this.checked = leftoverBits(multiplexers > 0 ? [] : hash, width);
    this.programmable = new ProgrammableHash(width, addressBits, multiplexers);
    this.main = emptyRam(`${name}_main`, addressBits, slotBits);
    this.aux = emptyRam(`${name}_aux`, slotBits, this.checked.length + indexBits);
    const words = [this.programmable.settingOf(hash)];
    this.selects = { name: `${name}_selects`, kind: 'registers', width: this.programmable.settingBits, words };
  }

  /** False if the key collides, or no slot is free. */
  take(key: bigint, index: number, wantedSlot?: number): boolean {
    const { indexBits } = this.shape;
    const address = Number(hashValue(this.hash, key));
    if (this.main.words[address] !== 0n) return false;
    const slot = indexBits === 0 ? index : (wantedSlot ?? this.freeSlot());
    if (bitsFor(slot) > this.shape.slotBits) return false;
    this.main.words[address] = BigInt(slot);
    this.aux.words[slot] =
      (hashValue(this.checked, key) << BigInt(indexBits)) | BigInt.asUintN(indexBits, BigInt(index));
    this.slots.set(key, slot);
    return true;
  }

  lookup(key: bigint): number {
    const { indexBits } = this.shape;
    const slot = Number(this.main.words[Number(hashValue(this.hash, key))]);
    const word = this.aux.words[slot];
    if (word >> BigInt(indexBits) !== hashValue(this.checked, key)) return 0;
    return indexBits === 0 ? slot : Number(BigInt.asUintN(indexBits, word));
  }

  /** `setting` is what the selects hold, if there are any. */
  address(key: Word, setting: Word | undefined): Word {
    return setting ? this.programmable.logic(setting, key) : wiredHash(this.hash, key);
  }

  /** A hash as wide as the key leaves the first unit nothing to read. */
  readAux(storage: Storage, request: Request, slot: Word): Access<number> | undefined {
    return this.aux.width > 0 ? storage.access(this.aux, request, slot, slot.any()) : undefined;
  }

  /** The comparator and the AND gates. */
  index(key: Word, slot: Word, aux: Word | undefined): Word {
    if (!aux) return slot;
    const { indexBits } = this.shape;
    const matches = aux.slice(indexBits).eq(wiredHash(this.checked, key));
    return (indexBits === 0 ? slot : aux.slice(0, indexBits)).onlyIf(matches);
  }

  private freeSlot(): number {
    while (this.aux.words[this.nextSlot]) this.nextSlot++;
    return this.nextSlot;
  }
}
