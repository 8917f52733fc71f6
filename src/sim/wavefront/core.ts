import { instantiateWasm } from '../../support/wasm.ts';

/** A place in WebAssembly's memory, in bytes. */
export type Address = number;

/** The exports of assembly/index.ts, whose files describe them. */
interface Calls {
  allocate(bytes: number): Address;
  evaluate(first: Address, end: Address, result: Address): void;
  count(first: Address, end: Address, mask: Address, counts: Address): void;
  shift(first: Address, end: Address): number;
  carryOver(first: Address, end: Address): void;

  factorsAddress(): Address;
  prepareAgenda(runs: Address, runCount: number, termCount: number, scratchSlot: Address): Address;
  prepareTimes(firstSlot: Address, slotBytes: number, hasFourSeeds: boolean, varies: boolean): void;
  listTasks(): void;
  listAgenda(wave: number): Address;
  timeWave(liveLag: number): number;
  moveOrigin(seed: number, ticks: number, slotCount: number): void;
}

/** An instance of the wavefront kernel's WebAssembly. */
export class Core {
  readonly calls: Calls;
  /** All of its memory. The view is replaced whenever that grows. */
  words: Int32Array;
  private readonly memory = new WebAssembly.Memory({ initial: 1 });

  constructor() {
    this.calls = instantiateWasm<Calls>('wavefront', this.memory);
    this.words = new Int32Array(this.memory.buffer);
  }

  /** Zeroed words. */
  allocate(count: number): Address {
    const address = this.calls.allocate(4 * count);
    this.words = new Int32Array(this.memory.buffer);
    return address;
  }

  copyIn(words: ArrayLike<number>): Address {
    const address = this.allocate(words.length);
    this.words.set(words, address / 4);
    return address;
  }
}
