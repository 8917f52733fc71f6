import { type Memory, storedWidth } from '../../netlist/macros.ts';
import { onesIn } from '../../support/bits.ts';
import { InputError } from '../../support/diagnostic.ts';
import type { Conditions } from '../../technology/delays.ts';
import { type AccessCost, type RamCosts, ramCosts, shapeWithPorts } from '../../technology/ram-cost.ts';
import { PackedWords } from './packed-words.ts';
import { TernaryRows } from './ternary-rows.ts';

/** The number of a word or row, or as a bigint what a port of a ternary CAM takes: a key, or a value and a mask. */
export type RamAddress = number | bigint;

export interface RamActivity {
  /** Null reads included. */
  reads: number;
  nullReads: number;
  writes: number;
  energyPj: number;
}

export const noActivity = (): RamActivity => ({ reads: 0, nullReads: 0, writes: 0, energyPj: 0 });

/** All that a run has done to a memory. */
export interface RamState {
  readonly activity: RamActivity;
  readonly writesPj: number;
  readonly written: ReadonlyMap<number, bigint>;
  readonly bitsUnderNull: ReadonlyMap<number, bigint>;
}

/** One run's view of a memory, and the bill for its accesses. Writes never reach the `Memory` itself. */
export class RamStore {
  readonly activity = noActivity();
  private written = new Map<number, bigint>();
  /** Writing Null sets the flag only, so the array keeps these bits, and the next write is compared with them. */
  private bitsUnderNull = new Map<number, bigint>();
  private readonly costs: RamCosts;
  private readonly rows: TernaryRows | undefined;
  private packedWords: PackedWords | undefined;
  private writesPj = 0;

  /** `ports` holds this memory's ports, among any others. */
  constructor(
    readonly memory: Memory,
    { technology, corner }: Pick<Conditions, 'technology' | 'corner'>,
    ports: readonly object[],
  ) {
    this.costs = ramCosts(technology, corner, shapeWithPorts(memory, ports));
    this.rows = memory.keyWidth === undefined ? undefined : new TernaryRows(memory);
  }

  get isTernary(): boolean {
    return this.rows !== undefined;
  }

  /** The first words, kept up to date from the first call on. */
  get packed(): PackedWords {
    if (this.packedWords) return this.packedWords;
    const packed = new PackedWords(this.memory);
    for (const [address, word] of this.written) packed.set(address, word);
    this.packedWords = packed;
    return packed;
  }

  save(): RamState {
    const { activity, writesPj, written, bitsUnderNull } = this;
    return { activity: { ...activity }, writesPj, written: new Map(written), bitsUnderNull: new Map(bitsUnderNull) };
  }

  /** Takes on a state that this or another run of the memory has saved. */
  restore({ activity, writesPj, written, bitsUnderNull }: RamState): void {
    for (const address of new Set([...this.written.keys(), ...written.keys()])) {
      this.put(address, written.get(address) ?? this.memory.contents[address] ?? 0n);
    }
    Object.assign(this.activity, activity);
    this.writesPj = writesPj;
    this.written = new Map(written);
    this.bitsUnderNull = new Map(bitsUnderNull);
  }

  peek(address: RamAddress): bigint {
    if (typeof address === 'bigint') return this.rows?.search(address) ?? 0n;
    return address < this.memory.depth ? (this.written.get(address) ?? this.memory.contents[address] ?? 0n) : 0n;
  }

  /** Changes a word at no cost. */
  poke(address: number, word: bigint): void {
    const { name, depth } = this.memory;
    const width = storedWidth(this.memory);
    if (!Number.isInteger(address) || address < 0 || address >= depth) {
      throw new InputError(`cannot write word ${address} of ${name} because it has words 0 to ${depth - 1}`);
    }
    if (BigInt.asUintN(width, word) !== word) {
      throw new InputError(`cannot write ${word} to ${name} because it does not fit in ${width} bits`);
    }
    this.put(address, word);
  }

  isNull(word: bigint): boolean {
    return this.memory.nullColumn && word === 0n;
  }

  readCost(isNull: boolean): AccessCost {
    return isNull ? this.costs.nullRead : this.costs.read;
  }

  /** Bills many reads, of which `zeros` found a zero word. */
  chargeReads(count: number, zeros: number): void {
    this.activity.reads += count;
    if (this.memory.nullColumn) this.activity.nullReads += zeros;
    this.addUp();
  }

  /** Bills a read, which may have found a zero word. */
  chargeRead(isZero: boolean): AccessCost {
    this.chargeReads(1, Number(isZero));
    return this.readCost(isZero && this.memory.nullColumn);
  }

  /** Bills a write, which `write` then carries out. */
  chargeWrite(address: RamAddress, word: bigint): AccessCost {
    if (typeof address === 'bigint') {
      const { row, stored } = (this.rows as TernaryRows).rowFor(address, word);
      return this.chargeWrite(row, stored);
    }
    const old = this.peek(address);
    const wasNull = this.isNull(old);
    const bitsChanged = onesIn(word ^ (wasNull ? (this.bitsUnderNull.get(address) ?? 0n) : old));
    const effect = { bitsChanged, wasNull, becomesNull: this.isNull(word) };
    const cost = this.costs.write(effect);
    this.activity.writes++;
    this.writesPj += cost.energyPj;
    this.addUp();
    return cost;
  }

  /** A write past the last word is lost, as it selects no word line. */
  write(address: RamAddress, word: bigint): void {
    if (typeof address === 'bigint') {
      const { row, stored } = (this.rows as TernaryRows).rowFor(address, word);
      this.write(row, stored);
      return;
    }
    if (address >= this.memory.depth) return;
    const old = this.peek(address);
    if (this.isNull(word) && old !== 0n) this.bitsUnderNull.set(address, old);
    this.put(address, word);
  }

  private put(address: number, word: bigint): void {
    this.rows?.replace(address, this.peek(address), word);
    this.packedWords?.set(address, word);
    this.written.set(address, word);
  }

  /** From the counts, so that the sum is the same to the last digit however the reads were grouped. */
  private addUp(): void {
    const { reads, nullReads } = this.activity;
    const readsPj = nullReads * this.costs.nullRead.energyPj + (reads - nullReads) * this.costs.read.energyPj;
    this.activity.energyPj = readsPj + this.writesPj;
  }
}
