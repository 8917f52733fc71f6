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
  prepareTimes(firstSlot: Address, slotBytes: number, hasFourSeeds: boolean, draws: number, hasArcs: boolean): void;
  listTasks(): void;
  listAgenda(wave: number): Address;
  timeWave(liveLag: number): number;
  moveOrigin(seed: number, ticks: number, slotCount: number): void;

  prepareArcs(spent: Address, log: Address, varies: boolean): void;
  replayStep(block: Address, firstEdge: Address, endEdge: Address, expected: Address): void;
  catchUpPins(first: Address, end: Address, limit: number, isPatient: boolean): void;
  movePinOrigin(first: Address, end: Address, ticks: number): void;
  takeLog(): Address;
  strayGate(): number;
}

/** An instance of the wavefront kernel's WebAssembly. */
export class Core {
  readonly calls: Calls;
  /** All of its memory. The view is replaced whenever that grows. */
  words: Int32Array;
  private readonly memory: WebAssembly.Memory;

  /** It grows past `bytes` as needed, but each time that costs a garbage collection. */
  constructor(bytes = 0) {
    this.memory = new WebAssembly.Memory({ initial: 1 + Math.ceil(bytes / 2 ** 16) });
    this.calls = instantiateWasm<Calls>('wavefront', this.memory);
    this.words = new Int32Array(this.memory.buffer);
  }

  /** Zeroed words. */
  allocate(count: number): Address {
    const address = this.calls.allocate(4 * count);
    this.renewView();
    return address;
  }

  /** Follows any call that allocates. */
  renewView(): void {
    this.words = new Int32Array(this.memory.buffer);
  }

  copyIn(words: ArrayLike<number>): Address {
    const address = this.allocate(words.length);
    this.words.set(words, address / 4);
    return address;
  }
}
