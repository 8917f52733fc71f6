import type { Memory } from '../../netlist/macros.ts';
import { onesIn } from '../../support/bits.ts';
import { InputError } from '../../support/diagnostic.ts';
import { type AccessCost, ramReadCost, ramWriteCost } from '../../technology/ram-cost.ts';
import type { Corner, Technology } from '../../technology/technology.ts';

export interface RamActivity {
  /** Null reads included. */
  reads: number;
  nullReads: number;
  writes: number;
  energyPj: number;
}

export const noActivity = (): RamActivity => ({ reads: 0, nullReads: 0, writes: 0, energyPj: 0 });

/** One run's view of a memory, and the bill for its accesses. Writes never reach the `Memory` itself. */
export class RamStore {
  readonly activity = noActivity();
  private readonly written = new Map<number, bigint>();
  /** Writing Null sets the flag only, so the array keeps these bits, and the next write is compared with them. */
  private readonly bitsUnderNull = new Map<number, bigint>();
  private readonly dataRead: AccessCost;
  private readonly nullRead: AccessCost;
  private writesPj = 0;

  constructor(
    readonly memory: Memory,
    private readonly technology: Technology,
    private readonly corner: Corner,
  ) {
    this.dataRead = ramReadCost(technology, corner, memory);
    this.nullRead = ramReadCost(technology, corner, memory, true);
  }

  peek(address: number): bigint {
    return address < this.memory.depth ? (this.written.get(address) ?? this.memory.contents[address] ?? 0n) : 0n;
  }

  /** Changes a word at no cost. */
  poke(address: number, word: bigint): void {
    const { name, depth, width } = this.memory;
    if (!Number.isInteger(address) || address < 0 || address >= depth) {
      throw new InputError(`cannot write word ${address} of ${name} because it has words 0 to ${depth - 1}`);
    }
    if (BigInt.asUintN(width, word) !== word) {
      throw new InputError(`cannot write ${word} to ${name} because it does not fit in ${width} bits`);
    }
    this.written.set(address, word);
  }

  isNull(word: bigint): boolean {
    return this.memory.nullColumn && word === 0n;
  }

  readCost(isNull: boolean): AccessCost {
    return isNull ? this.nullRead : this.dataRead;
  }

  /** Bills many reads, of which `zeros` found a zero word. */
  chargeReads(count: number, zeros: number): void {
    this.activity.reads += count;
    if (this.memory.nullColumn) this.activity.nullReads += zeros;
    this.addUp();
  }

  /** Bills a read that found `word`. */
  chargeRead(word: bigint): AccessCost {
    this.chargeReads(1, Number(word === 0n));
    return this.readCost(this.isNull(word));
  }

  /** Bills a write, which `write` then carries out. */
  chargeWrite(address: number, word: bigint): AccessCost {
    const old = this.peek(address);
    const wasNull = this.isNull(old);
    const bitsChanged = onesIn(word ^ (wasNull ? (this.bitsUnderNull.get(address) ?? 0n) : old));
    const effect = { bitsChanged, wasNull, becomesNull: this.isNull(word) };
    const cost = ramWriteCost(this.technology, this.corner, this.memory, effect);
    this.activity.writes++;
    this.writesPj += cost.energyPj;
    this.addUp();
    return cost;
  }

  /** A write past the last word is lost, as it selects no word line. */
  write(address: number, word: bigint): void {
    if (address >= this.memory.depth) return;
    const old = this.peek(address);
    if (this.isNull(word) && old !== 0n) this.bitsUnderNull.set(address, old);
    this.written.set(address, word);
  }

  /** From the counts, so that the sum is the same to the last digit however the reads were grouped. */
  private addUp(): void {
    const { reads, nullReads } = this.activity;
    const readsPj = nullReads * this.nullRead.energyPj + (reads - nullReads) * this.dataRead.energyPj;
    this.activity.energyPj = readsPj + this.writesPj;
  }
}
