import { type Bit, type Logic, nodeOf } from '../design/logic.ts';
import type { Token } from '../sim/tokens/tokens.ts';
import { type Rtl, readersOf } from './rtl.ts';

/** 0, 1 or this. */
export const UNKNOWN = 2;

/** Three-valued levels of all nodes of some logic. */
export class Levels {
  private readonly levels: Uint8Array;

  constructor(private readonly logic: Logic) {
    this.levels = new Uint8Array(logic.nodes.length).fill(UNKNOWN, 1);
  }

  at(bit: Bit): number {
    const level = this.levels[nodeOf(bit)];
    return level === UNKNOWN ? level : level ^ (bit & 1);
  }

  /** Undefined if a bit is unknown. */
  word(bits: readonly Bit[]): bigint | undefined {
    const levels = bits.map((bit) => this.at(bit));
    return levels.includes(UNKNOWN) ? undefined : BigInt(`0b0${levels.reverse().join('')}`);
  }

  /** Sets an input node. */
  set(bit: Bit, level: number): void {
    this.levels[nodeOf(bit)] = level;
  }

  setWord(bits: readonly Bit[], word: bigint): void {
    for (const [i, bit] of bits.entries()) this.set(bit, Number((word >> BigInt(i)) & 1n));
  }

  /** Works out every node. `onInput` may set an input node from the nodes before it. */
  settle(onInput?: (node: number) => void): void {
    const { nodes } = this.logic;
    for (let index = 1; index < nodes.length; index++) {
      const { operation, operands } = nodes[index];
      if (operation === 'input') onInput?.(index);
      else
        this.levels[index] = compute(operation, this.at(operands[0]), this.at(operands[1]), this.at(operands[2] ?? 0));
    }
  }
}

function compute(operation: string, a: number, b: number, c: number): number {
  const agreed = (x: number, y: number) => (x === y ? x : UNKNOWN);
  if (operation === 'and') return a === 0 || b === 0 ? 0 : agreed(a, b);
  if (operation === 'mux') return a === UNKNOWN ? agreed(b, c) : a ? b : c;
  if (operation === 'majority') return a === b || a === c ? a : agreed(b, c);
  return (a | b | c) & UNKNOWN || a ^ b ^ c;
}

/** What RTL shows in each cycle, before the edge. */
export function runCycles(rtl: Rtl, tokens: readonly Token[]): Token[] {
  const levels = new Levels(rtl.logic);
  const word = (bits: readonly Bit[]) => levels.word(bits) ?? 0n;
  const readers = readersOf(rtl);
  const stores = new Map(rtl.memories.map((memory) => [memory, new Map(memory.contents.entries())]));
  let state = rtl.registers.map(({ initial }) => Number(initial ?? false));
  return tokens.map((token) => {
    for (const { name, bits } of rtl.inputs) levels.setWord(bits, token[name]);
    for (const [i, { q }] of rtl.registers.entries()) levels.set(q, state[i]);
    levels.settle((node) => {
      const { memory, port } = readers.get(node) ?? {};
      if (!memory || !port || node !== nodeOf(port.data[0])) return;
      levels.setWord(port.data, stores.get(memory)?.get(Number(word(port.address))) ?? 0n);
    });
    state = rtl.registers.map(({ next }) => levels.at(next));
    for (const [{ writes, depth }, store] of stores) {
      for (const { enable, address, data } of writes) {
        if (levels.at(enable) === 1 && word(address) < depth) store.set(Number(word(address)), word(data));
      }
    }
    return Object.fromEntries(rtl.outputs.map(({ name, bits }) => [name, word(bits)]));
  });
}
