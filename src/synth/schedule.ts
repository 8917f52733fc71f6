import { type Bit, nodeOf, type Operation } from '../design/logic.ts';
import { type Rtl, readersOf, rootsOf, stateRoots } from './rtl.ts';

/** Which pipeline stage computes what. */
export interface Schedule {
  readonly count: number;
  /** By node. An input of the RTL is in stage 0. */
  readonly stageOf: Int32Array;
  /** The stage that holds the registers and memories, and all logic that feeds back. */
  readonly core: number;
  /** The nodes in use, in order. */
  readonly nodes: readonly number[];
  /** By node, the last stage that reads it. */
  readonly lastUse: Int32Array;
}

/** Rough picoseconds, for balance only. A sum and its carry weigh the same, so that they stay together. */
const DELAYS: Partial<Record<Operation, number>> = { and: 55, xor: 80, mux: 85, majority: 75, sum: 75 };
const RAM_DELAY = 800;

class Scheduler {
  readonly nodes: number[];
  private readonly operands: (readonly number[])[];
  private readonly delays: number[];
  /** Whether a node depends on state, and whether state depends on it. */
  private readonly isAfter: Uint8Array;
  private readonly isBefore: Set<number>;

  constructor(
    private readonly rtl: Rtl,
    private readonly count: number,
  ) {
    const { logic, registers } = rtl;
    const readers = readersOf(rtl);
    this.nodes = logic.cone(rootsOf(rtl));
    this.isBefore = new Set([
      ...logic.cone(stateRoots(rtl)),
      ...readers.keys(),
      ...registers.map(({ q }) => nodeOf(q)),
    ]);
    this.operands = logic.nodes.map(({ operands }, node) =>
      (readers.get(node)?.port.address ?? operands.slice(0, 3)).map(nodeOf),
    );
    this.delays = logic.nodes.map(({ operation }, node) => (readers.has(node) ? RAM_DELAY : (DELAYS[operation] ?? 0)));
    this.isAfter = new Uint8Array(logic.nodes.length);
    for (const node of [...readers.keys(), ...registers.map(({ q }) => nodeOf(q))]) this.isAfter[node] = 1;
    for (const node of this.nodes)
      this.isAfter[node] ||= Number(this.operands[node].some((each) => this.isAfter[each]));
  }

  get longest(): number {
    return this.nodes.reduce((sum, node) => sum + this.delays[node], 0);
  }

  /** Puts each node in the first stage that has time for it. Undefined when the stages do not suffice. */
  pack(period: number, core: number): Int32Array | undefined {
    const stageOf = new Int32Array(this.delays.length);
    const arrival = new Float64Array(this.delays.length);
    for (const node of this.nodes) {
      let [stage, start] = [this.isAfter[node] ? core : 0, 0];
      for (const operand of this.operands[node]) {
        if (stageOf[operand] > stage) [stage, start] = [stageOf[operand], 0];
        if (stageOf[operand] === stage) start = Math.max(start, arrival[operand]);
      }
      if (start + this.delays[node] > period) [stage, start] = [stage + 1, 0];
      if (this.delays[node] > period || stage > (this.isBefore.has(node) ? core : this.count - 1)) return undefined;
      stageOf[node] = stage;
      arrival[node] = start + this.delays[node];
    }
    return stageOf;
  }

  /** The shortest period with the core in a given stage, if that is below `limit`. */
  shortestPeriod(core: number, limit: number): number | undefined {
    if (!this.pack(limit, core)) return undefined;
    let high = limit;
    for (let low = 0; low < high; ) {
      const middle = Math.floor((low + high) / 2);
      if (this.pack(middle, core)) high = middle;
      else low = middle + 1;
    }
    return high;
  }

  /** Moves nodes to the stage that needs them where that saves registers. Returns the last use of each. */
  sink(stageOf: Int32Array, period: number, core: number): Int32Array {
    const size = stageOf.length;
    const [firstUse, lastUse] = [new Int32Array(size).fill(this.count), new Int32Array(size)];
    /** The longest path from a node's output to the end of the first stage that reads it. */
    const tail = new Float64Array(size);
    const use = (node: number, stage: number, path: number) => {
      if (stage < firstUse[node]) tail[node] = 0;
      if (stage <= firstUse[node]) [firstUse[node], tail[node]] = [stage, Math.max(tail[node], path)];
      lastUse[node] = Math.max(lastUse[node], stage);
    };
    const useAll = (bits: readonly Bit[], stage: number) => {
      for (const bit of bits) use(nodeOf(bit), stage, 0);
    };
    useAll(
      this.rtl.outputs.flatMap(({ bits }) => bits),
      this.count - 1,
    );
    useAll(stateRoots(this.rtl), core);
    // What is read late before any node moves is carried there in any case.
    const carriedTo = lastUse.slice();
    for (const node of this.nodes)
      for (const each of this.operands[node]) carriedTo[each] = Math.max(carriedTo[each], stageOf[node]);
    for (const node of this.nodes.toReversed()) {
      const [from, to, operands] = [stageOf[node], firstUse[node], this.operands[node]];
      const added = operands.reduce((sum, each) => sum + Math.max(0, to - Math.max(carriedTo[each], lastUse[each])), 0);
      const isMovable = ['and', 'xor', 'mux'].includes(this.rtl.logic.nodes[node].operation) && to < this.count;
      if (isMovable && added <= to - from && tail[node] + this.delays[node] <= period) stageOf[node] = to;
      const path = this.delays[node] + (stageOf[node] === to ? tail[node] : 0);
      for (const operand of operands) use(operand, stageOf[node], path);
    }
    return lastUse;
  }
}

/** Cuts logic into `count` stages so that the slowest is as fast as can be. Feedback cannot be cut. */
export function schedule(rtl: Rtl, count: number): Schedule {
  const scheduler = new Scheduler(rtl, count);
  const hasState = rtl.registers.length + rtl.memories.length > 0;
  let [core, period] = [0, scheduler.longest + 1];
  for (let tried = 0; tried < (hasState ? count : 1); tried++) {
    const shorter = scheduler.shortestPeriod(tried, period - 1);
    if (shorter !== undefined) [core, period] = [tried, shorter];
  }
  const stageOf = scheduler.pack(period, core) as Int32Array;
  return { count, stageOf, core, nodes: scheduler.nodes, lastUse: scheduler.sink(stageOf, period, core) };
}
