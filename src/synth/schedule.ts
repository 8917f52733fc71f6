import { type Bit, nodeOf, type Operation } from '../design/logic.ts';
import { memoryBits, type Rtl, readersOf, rootsOf } from './rtl.ts';

/** Which pipeline stage computes what. */
export interface Schedule {
  readonly count: number;
  /** By node. Inputs are in stage 0. A register or memory is in the stage of its output nodes. */
  readonly stageOf: Int32Array;
  /** The nodes in use, in order. */
  readonly nodes: readonly number[];
  /** By node, the last stage that reads it. */
  readonly lastUse: Int32Array;
}

/** A register or a memory. One stage reads it and writes it, so that each token meets what the one before it left. */
interface Store {
  readonly outputs: readonly number[];
  readonly inputs: readonly Bit[];
}

/** Rough picoseconds, for balance only. A sum and its carry weigh the same, so that they stay together. */
const DELAYS: Partial<Record<Operation, number>> = { and: 55, xor: 80, mux: 85, majority: 75, sum: 75 };
const RAM_DELAY = 800;
const MOVABLE: readonly Operation[] = ['and', 'xor', 'mux'];

class Scheduler {
  readonly nodes: number[];
  private readonly operands: (readonly number[])[];
  private readonly delays: number[];
  private readonly stores: Store[];

  constructor(
    private readonly rtl: Rtl,
    private readonly count: number,
  ) {
    const { logic, registers, memories } = rtl;
    const readers = readersOf(rtl);
    this.nodes = logic.cone(rootsOf(rtl));
    this.operands = logic.nodes.map(({ operands }, node) =>
      (readers.get(node)?.port.address ?? operands.slice(0, 3)).map(nodeOf),
    );
    this.delays = logic.nodes.map(({ operation }, node) => (readers.has(node) ? RAM_DELAY : (DELAYS[operation] ?? 0)));
    this.stores = [
      ...registers.map(({ q, next }) => ({ outputs: [nodeOf(q)], inputs: [next] })),
      ...memories.map((memory) => ({
        outputs: memory.reads.flatMap(({ data }) => data.map(nodeOf)),
        inputs: memoryBits(memory),
      })),
    ];
  }

  /** The shortest period that the stages suffice for. */
  shortestPeriod(): number {
    let high = this.nodes.reduce((sum, node) => sum + this.delays[node], 0);
    for (let low = this.count > 1 ? 0 : high; low < high; ) {
      const middle = Math.floor((low + high) / 2);
      if (this.pack(middle)) high = middle;
      else low = middle + 1;
    }
    return high;
  }

  /**
   * Puts each node in the first stage that has time for it. A store moves on to the stage of its inputs and takes its
   * readers along, so a loop that is too slow for the period moves on until the stages run out.
   */
  pack(period: number): Int32Array | undefined {
    const stageOf = new Int32Array(this.delays.length);
    const arrival = new Float64Array(this.delays.length);
    for (let hasMoved = true; hasMoved; ) {
      for (const node of this.nodes) {
        let [stage, start] = [stageOf[node], 0];
        for (const operand of this.operands[node]) {
          if (stageOf[operand] > stage) [stage, start] = [stageOf[operand], 0];
          if (stageOf[operand] === stage) start = Math.max(start, arrival[operand]);
        }
        if (start + this.delays[node] > period) [stage, start] = [stage + 1, 0];
        if (this.delays[node] > period || stage >= this.count) return undefined;
        stageOf[node] = stage;
        arrival[node] = start + this.delays[node];
      }
      hasMoved = false;
      for (const { outputs, inputs } of this.stores) {
        const stage = [...outputs, ...inputs.map(nodeOf)].reduce((last, node) => Math.max(last, stageOf[node]), 0);
        hasMoved ||= outputs.some((node) => stageOf[node] < stage);
        for (const node of outputs) stageOf[node] = stage;
      }
    }
    return stageOf;
  }

  /** Moves nodes to the stage that needs them where that takes no more registers. Returns the last use of each. */
  sink(stageOf: Int32Array, period: number): Int32Array {
    const { logic, outputs } = this.rtl;
    const size = stageOf.length;
    const [firstUse, lastUse] = [new Int32Array(size).fill(this.count), new Int32Array(size)];
    /** The longest path from a node's output to the end of the first stage that reads it. */
    const tail = new Float64Array(size);
    const use = (node: number, stage: number, path = 0) => {
      if (stage < firstUse[node]) tail[node] = 0;
      if (stage <= firstUse[node]) [firstUse[node], tail[node]] = [stage, Math.max(tail[node], path)];
      lastUse[node] = Math.max(lastUse[node], stage);
    };
    for (const { bits } of outputs) for (const bit of bits) use(nodeOf(bit), this.count - 1);
    for (const store of this.stores) for (const bit of store.inputs) use(nodeOf(bit), stageOf[store.outputs[0]]);
    // What is read late before any node moves is carried that far in any case.
    const carriedTo = lastUse.slice();
    for (const node of this.nodes) {
      for (const each of this.operands[node]) carriedTo[each] = Math.max(carriedTo[each], stageOf[node]);
    }
    for (const node of this.nodes.toReversed()) {
      const [from, to, operands] = [stageOf[node], firstUse[node], this.operands[node]];
      const added = operands.reduce((sum, each) => sum + Math.max(0, to - Math.max(carriedTo[each], lastUse[each])), 0);
      const isMovable = MOVABLE.includes(logic.nodes[node].operation) && to < this.count;
      if (isMovable && added <= to - from && tail[node] + this.delays[node] <= period) stageOf[node] = to;
      const path = this.delays[node] + (stageOf[node] === to ? tail[node] : 0);
      for (const operand of operands) use(operand, stageOf[node], path);
    }
    return lastUse;
  }
}

/** Cuts logic into `count` stages so that the slowest is as fast as can be. A feedback loop stays in one stage. */
export function schedule(rtl: Rtl, count: number): Schedule {
  const scheduler = new Scheduler(rtl, count);
  const period = scheduler.shortestPeriod();
  const stageOf = scheduler.pack(period) as Int32Array;
  return { count, stageOf, nodes: scheduler.nodes, lastUse: scheduler.sink(stageOf, period) };
}
