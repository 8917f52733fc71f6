import type { Field } from '../design/graph.ts';
import { type Bit, FALSE, Logic, type LogicNode, nodeOf } from '../design/logic.ts';
import type { Place } from '../support/diagnostic.ts';

/** One flip-flop. `q` is an input node. */
export interface Register {
  /** The RTL's vector that holds it, that vector's width, and its position there. */
  readonly name: string;
  readonly width: number;
  readonly position: number;
  readonly placeOf?: () => Place | undefined;
  readonly q: Bit;
  readonly next: Bit;
  readonly initial?: boolean;
}

/** It answers within the cycle, with the word from before the edge. `data` are input nodes. */
export interface ReadPort {
  readonly address: readonly Bit[];
  readonly data: readonly Bit[];
}

/** No two ports write one word in one cycle. */
export interface WritePort {
  readonly enable: Bit;
  readonly address: readonly Bit[];
  readonly data: readonly Bit[];
}

export interface RtlMemory {
  readonly name: string;
  readonly width: number;
  readonly depth: number;
  readonly contents: readonly bigint[];
  readonly reads: readonly ReadPort[];
  readonly writes: readonly WritePort[];
}

/** Single-clock RTL as logic without regions. A read port's data nodes come after the nodes of its address. */
export interface Rtl {
  readonly name: string;
  readonly logic: Logic;
  readonly inputs: readonly Field[];
  readonly outputs: readonly Field[];
  readonly registers: readonly Register[];
  readonly memories: readonly RtlMemory[];
}

const writeBits = ({ enable, address, data }: WritePort): Bit[] => [enable, ...address, ...data];

/** All that a memory takes. */
export const memoryBits = ({ reads, writes }: RtlMemory): Bit[] => [
  ...reads.flatMap(({ address }) => address),
  ...writes.flatMap(writeBits),
];

export const rootsOf = ({ outputs, registers, memories }: Rtl): Bit[] => [
  ...outputs.flatMap(({ bits }) => bits),
  ...registers.map(({ next }) => next),
  ...memories.flatMap(memoryBits),
];

/** The read port behind each of its data nodes. */
export function readersOf({ memories }: Rtl): Map<number, { memory: RtlMemory; port: ReadPort }> {
  const entries = memories.flatMap((memory) =>
    memory.reads.flatMap((port) => port.data.map((bit) => [nodeOf(bit), { memory, port }] as const)),
  );
  return new Map(entries);
}

/** A node's operation, on other operands in other logic. */
export function rebuildNode(logic: Logic, { operation }: LogicNode, [a, b, c]: readonly Bit[]): Bit {
  if (operation === 'and' || operation === 'xor') return logic[operation](a, b);
  if (operation === 'mux' || operation === 'majority' || operation === 'sum') return logic[operation](a, b, c);
  throw new Error(`RTL has no operation ${operation}`);
}

/** The same RTL in other logic, given what each bit has become. */
export function translated(rtl: Rtl, logic: Logic, bit: (old: Bit) => Bit): Rtl {
  const fields = (list: readonly Field[]) => list.map(({ name, bits }) => ({ name, bits: bits.map(bit) }));
  const word = ({ address, data }: ReadPort) => ({ address: address.map(bit), data: data.map(bit) });
  return {
    name: rtl.name,
    logic,
    inputs: fields(rtl.inputs),
    outputs: fields(rtl.outputs),
    registers: rtl.registers.map((register) => ({ ...register, q: bit(register.q), next: bit(register.next) })),
    memories: rtl.memories.map((memory) => ({
      ...memory,
      reads: memory.reads.map(word),
      writes: memory.writes.map((port) => ({ ...word(port), enable: bit(port.enable) })),
    })),
  };
}

/** Without the registers, ports and memories that no output depends on. */
function withoutDead(rtl: Rtl): Rtl {
  const nextOf = new Map(rtl.registers.map(({ q, next }) => [nodeOf(q), next]));
  const readers = readersOf(rtl);
  const live = new Set<number>();
  const ports = new Set<ReadPort>();
  const writesOf = ({ writes }: RtlMemory) => writes.filter(({ enable }) => enable !== FALSE);
  const needs = (node: number): Bit[] => {
    const reader = readers.get(node);
    if (!reader || ports.has(reader.port)) return [nextOf.get(node) ?? FALSE];
    ports.add(reader.port);
    return [...reader.port.address, ...writesOf(reader.memory).flatMap(writeBits)];
  };
  for (let wanted = rtl.outputs.flatMap(({ bits }) => bits); wanted.length > 0; ) {
    wanted = rtl.logic.reach(wanted, live).flatMap(needs);
  }
  const memories = rtl.memories
    .map((memory) => ({ ...memory, reads: memory.reads.filter((port) => ports.has(port)), writes: writesOf(memory) }))
    .filter(({ reads }) => reads.length > 0);
  return { ...rtl, registers: rtl.registers.filter(({ q }) => live.has(nodeOf(q))), memories };
}

/** With some input nodes tied to constants, those folded, and all that is then dead gone. */
export function tied(rtl: Rtl, constants: ReadonlyMap<number, Bit>): Rtl {
  const logic = new Logic();
  const copies: Bit[] = [FALSE];
  const copyOf = (bit: Bit) => copies[nodeOf(bit)] ^ (bit & 1);
  for (const [index, node] of rtl.logic.nodes.entries()) {
    if (node.operation === 'input') copies.push(constants.get(index) ?? logic.input());
    else if (index > 0) copies.push(rebuildNode(logic, node, node.operands.map(copyOf)));
  }
  const inputs = rtl.inputs.filter(({ bits }) => !bits.some((bit) => constants.has(nodeOf(bit))));
  const registers = rtl.registers.filter(({ q }) => !constants.has(nodeOf(q)));
  return withoutDead(translated({ ...rtl, inputs, registers }, logic, copyOf));
}
