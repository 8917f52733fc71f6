import { instantiateWasm } from '../../support/wasm.ts';

/** A place in the WebAssembly memory. A slot is the address of a time, divided by eight. */
export type Address = number;

/** The exports of ../assembly, which describes them. */
export interface CoreCalls {
  allocate(bytes: number): Address;
  newRam(reply: Address, ko: Address, factors: Address, factorCount: number, acknowledgePs: number): Address;
  setCost(ram: Address, index: number, latencyPs: number, cyclePs: number, nullPs: number, energyPj: number): void;
  setRequests(ram: Address, asking: number, writing: number, nulls: number): void;
  newStage(columns: Address, columnCount: number, lateCount: number, outputRows: number, inputs: number): Address;
  setDraws(stage: Address, conditions: Address, conditionCount: number, seed: number): void;
  addInput(stage: Address, nextRequest: Address, nullRequestPs: number, dataRequestPs: number): void;
  addOutput(stage: Address, times: Address, groups: number, firstRow: number): Address;
  addRam(output: Address, ram: Address): void;
  chain(stage: Address, next: Address): void;

  newKind(stage: Address, key: number): Address;
  newSample(stage: Address, kind: Address): Address;
  allowDraws(kind: Address, count: number): void;
  takeUses(sample: Address): number;
  renew(stage: Address, sample: Address, energyPj: number, transitions: number): void;
  setDelay(stage: Address, phase: number, row: number, column: number, delayPs: number): void;

  draw(stage: Address, key: number): number;
  evaluate(stage: Address, phase: number): void;
  timeOfRow(stage: Address, row: number): number;
  pass(stage: Address, output: Address, phase: number, lane: number): void;
  acknowledge(stage: Address, phase: number): void;
  sweep(first: Address, phase: number, lane: number, isPrepared: boolean): Address;
  energyPj(): number;
  work(): number;
}

/** One instance of the timing arithmetic. */
export class Core {
  readonly calls: CoreCalls;
  private readonly memory = new WebAssembly.Memory({ initial: 16 });
  private doubles = new Float64Array(0);
  private integers = new Int32Array(0);

  constructor() {
    this.calls = instantiateWasm<CoreCalls>('module', this.memory);
  }

  /** Times by slot. A view is emptied when the memory grows, so it must not be kept past an allocation. */
  get times(): Float64Array {
    if (this.doubles.length === 0) this.doubles = new Float64Array(this.memory.buffer);
    return this.doubles;
  }

  get words(): Int32Array {
    if (this.integers.length === 0) this.integers = new Int32Array(this.memory.buffer);
    return this.integers;
  }

  /** Returns the first. */
  reserveSlots(count: number): number {
    return this.calls.allocate(8 * count) / 8;
  }
}
