import { context } from '../design/context.ts';
import type { Field } from '../design/graph.ts';
import {
  type Access,
  block,
  type Channel,
  type Design,
  type DesignBuilder,
  design,
  type Ram,
  when,
} from '../design/index.ts';
import { type Bit, FALSE, isConstant, nodeOf, TRUE } from '../design/logic.ts';
import { Word } from '../design/word.ts';
import { Namespace } from '../export/text.ts';
import { type Register, type Rtl, type RtlMemory, rebuildNode, rootsOf } from './rtl.ts';
import { type Schedule, schedule } from './schedule.ts';

type Fields = Record<string, Word>;
type Vector = (Register | undefined)[];
type Rams = readonly (RtlMemory & { ram: Ram<number> })[];

const fieldName = (name: string) => name.replace(/\W+/g, '_');

const portName = ({ memory }: Ram<number>, port: number) => `${memory.name}_port${port}`;

/** A register that is always 1, for a `when` that a constant would pass straight through. No node of RTL is negative. */
const ALIVE: Register = { name: '_alive', width: 1, position: 0, q: -2, next: TRUE, initial: true };

/** The registers by the RTL's vectors. The bits of a vector that are not among them go unused, and get no gates. */
function vectorsOf(registers: readonly Register[]): Map<string, Vector> {
  const names = new Namespace();
  const vectors = new Map<string, [string, Vector]>();
  for (const register of registers) {
    const { name, width, position } = register;
    const vector = vectors.get(name) ?? [names.take(fieldName(name)), new Array(width).fill(undefined)];
    vectors.set(name, vector);
    vector[1][position] = register;
  }
  return new Map(vectors.values());
}

const initialWord = (vector: Vector) => vector.reduceRight((word, bit) => 2n * word + (bit?.initial ? 1n : 0n), 0n);

/** Describes RTL as a design in which one token stands for one clock cycle. */
class Builder {
  /** What each node of the RTL is in the stage that is being described. */
  private readonly copies = new Map<number, Bit>([[0, FALSE]]);
  private readonly ramNames = new Namespace();
  /** Where only its own sum reads a carry, two XORs are cheaper than a full adder. */
  private readonly isUsed: Set<number>;

  constructor(
    private readonly d: DesignBuilder,
    private readonly rtl: Rtl,
    private readonly plan: Schedule,
  ) {
    const operands = plan.nodes.flatMap((node) => rtl.logic.nodes[node].operands.slice(0, 3));
    this.isUsed = new Set([...rootsOf(rtl), ...operands].map(nodeOf));
  }

  describe(): void {
    const { d, rtl, plan } = this;
    const shape = Object.fromEntries(rtl.inputs.map(({ name, bits }) => [name, bits.length]));
    let tokens: Channel<unknown> = d.input(shape).map((words) => this.enterStage(rtl.inputs, words));
    for (let stage = 0; stage < plan.count; stage++) {
      const name = plan.count > 1 ? `stage${stage + 1}` : 'logic';
      tokens = this.stores(tokens, stage, name);
      if (stage < plan.count - 1) tokens = this.register(tokens, stage, name);
      else {
        const outputs = () => Object.fromEntries(rtl.outputs.map(({ name, bits }) => [name, this.word(bits)]));
        d.output(block(name, () => tokens.map(outputs)));
      }
    }
  }

  /** A stage knows only what its token brings. */
  private enterStage(fields: readonly Field[], words: Fields): void {
    this.copies.clear();
    for (const { name, bits } of fields) this.bind(bits, words[name]);
    this.copies.set(0, FALSE);
  }

  private bind(bits: readonly Bit[], word: Word): void {
    for (const [i, bit] of bits.entries()) this.copies.set(nodeOf(bit), word.bits[i]);
  }

  private word(bits: readonly Bit[]): Word {
    return new Word(bits.map((bit) => this.bit(bit)));
  }

  /** Builds as much logic as the bit needs beyond what this stage has already. */
  private bit(root: Bit): Bit {
    const { copies } = this;
    const { logic } = context();
    const copyOf = (bit: Bit) => (copies.get(nodeOf(bit)) as Bit) ^ (bit & 1);
    for (const stack = [nodeOf(root)]; !copies.has(nodeOf(root)); ) {
      const node = this.rtl.logic.nodes[stack[stack.length - 1]];
      const operands = node.operands.slice(0, 3);
      const missing = operands.find((operand) => !copies.has(nodeOf(operand)));
      if (missing !== undefined) stack.push(nodeOf(missing));
      else {
        const [a, b, c] = operands.map(copyOf);
        const isLastSum = node.operation === 'sum' && !this.isUsed.has(nodeOf(node.operands[3]));
        copies.set(
          stack.pop() as number,
          isLastSum ? logic.xor(logic.xor(a, b), c) : rebuildNode(logic, node, [a, b, c]),
        );
      }
    }
    return copyOf(root);
  }

  /** Ends a stage with a register for all that later ones read. Inputs keep their names on the way. */
  private register(tokens: Channel<unknown>, stage: number, name: string): Channel<unknown> {
    const { nodes, stageOf, lastUse } = this.plan;
    const live = new Set(
      nodes.filter((node) => stageOf[node] <= stage && lastUse[node] > stage).map((node) => 2 * node),
    );
    const names = new Namespace();
    const named = this.rtl.inputs.map(({ name, bits }) => ({
      name: names.take(fieldName(name)),
      bits: bits.map((bit) => (live.delete(bit) ? bit : FALSE)),
    }));
    const fields = [...named, { name: names.take('partial'), bits: [...live] }];
    const compute = (): Fields => Object.fromEntries(fields.map(({ name, bits }) => [name, this.word(bits)]));
    return tokens.stage(compute, name).map((held) => this.enterStage(fields, held));
  }

  /**
   * Joins a stage's state and its memories' answers to the tokens, and closes their loops. The tokens' source is not
   * acknowledged until this cycle's writes are done, so the next cycle's reads come after them.
   */
  private stores(source: Channel<unknown>, stage: number, name: string): Channel<unknown> {
    const { d, rtl, plan } = this;
    const isHere = (bit: Bit) => plan.stageOf[nodeOf(bit)] === stage;
    const named = (kind: string) => (plan.count > 1 ? `${name}_${kind}` : kind);
    const rams: Rams = rtl.memories
      .filter(({ reads }) => isHere(reads[0].data[0]))
      .map((memory) => {
        const { width, depth, contents } = memory;
        return { ...memory, ram: d.ram(this.ramNames.take(fieldName(memory.name)), { shape: width, depth, contents }) };
      });
    const registers = rtl.registers.filter(({ q }) => isHere(q));
    if (rams.some(({ writes }) => writes.some(({ enable }) => isConstant(enable)))) registers.push(ALIVE);
    const vectors = [...vectorsOf(registers)];
    const byVector = <T>(make: (vector: Vector) => T) =>
      Object.fromEntries(vectors.map(([key, each]) => [key, make(each)]));

    const shape = byVector((vector) => vector.length);
    const state =
      vectors.length > 0 ? d.loop(shape, { initial: byVector(initialWord), name: named('state') }) : undefined;
    const bindState = (_: unknown, words: Fields) => {
      for (const [key, vector] of vectors) {
        for (const [i, register] of vector.entries()) if (register) this.bind([register.q], words[key].bit(i));
      }
    };
    const tokens = this.read(state ? source.join(state, bindState) : source, rams, named('read'));
    const next = () => byVector((vector) => this.word(vector.map((register) => register?.next ?? FALSE)));
    state?.close(block(name, () => tokens.map(next)));
    const writes = block(name, () => this.writes(rams));
    if (writes.length > 0) tokens.stage(() => Object.fromEntries(writes), named('write'));
    return tokens;
  }

  /** One round of reads for each time that an address depends on an answer. */
  private read(source: Channel<unknown>, rams: Rams, name: string): Channel<unknown> {
    let tokens = source;
    let waiting = rams.flatMap(({ reads, ram }) => reads.map((port, i) => ({ ...port, ram, key: portName(ram, i) })));
    for (let round = 1; waiting.length > 0; round++) {
      const unanswered = new Set(waiting.flatMap(({ data }) => data.map(nodeOf)));
      const ready = waiting.filter(({ address }) => !this.rtl.logic.cone(address).some((node) => unanswered.has(node)));
      waiting = waiting.filter((port) => !ready.includes(port));
      const requests = () =>
        Object.fromEntries(ready.map(({ address, ram, key }) => [key, ram.read(this.word(address))]));
      tokens = tokens.join(tokens.stage(requests, `${name}${round}`), (_, replies) => {
        for (const { data, key } of ready) this.bind(data, replies[key].word);
      });
    }
    return tokens;
  }

  private writes(rams: Rams): [string, Access<number>][] {
    return rams.flatMap(({ reads, writes, ram }) =>
      writes.map(({ enable, address, data }, i): [string, Access<number>] => {
        // A join does not hold NCL logic back, but a `when` does: the write starts only once each read has answered.
        let allowed = this.word([isConstant(enable) ? ALIVE.q ^ enable ^ TRUE : enable]);
        for (const read of reads) {
          const same = () => allowed;
          allowed = when(this.word([read.data[0]]), same, same);
        }
        return [portName(ram, i), ram.write(this.word(address), this.word(data), { when: allowed })];
      }),
    );
  }
}

export function toDesign(rtl: Rtl, stages: number): Design {
  const plan = schedule(rtl, stages);
  return design(rtl.name, (d) => new Builder(d, rtl, plan).describe());
}
