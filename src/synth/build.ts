import { context } from '../design/context.ts';
import type { Field } from '../design/graph.ts';
import { block, type Channel, type Design, type DesignBuilder, design, type Ram, when } from '../design/index.ts';
import { type Bit, FALSE, isConstant, nodeOf, TRUE } from '../design/logic.ts';
import { Word } from '../design/word.ts';
import { Namespace } from '../formats/export/text.ts';
import { type ReadPort, type Register, type Rtl, type RtlMemory, readersOf, rebuildNode, rootsOf } from './rtl.ts';
import { type Schedule, schedule } from './schedule.ts';

type Fields = Record<string, Word>;

const fieldName = (name: string) => name.replace(/\W+/g, '_');

/** The registers by the RTL's vectors. Bits of a vector that are not registers are left out of the loop as unused. */
function vectorsOf(registers: readonly Register[]): Map<string, (Register | undefined)[]> {
  const names = new Namespace(['_alive']);
  const vectors = new Map<string, [string, (Register | undefined)[]]>();
  for (const register of registers) {
    const { name, width, position } = register;
    const vector = vectors.get(name) ?? [names.take(fieldName(name)), new Array(width).fill(undefined)];
    vectors.set(name, vector);
    vector[1][position] = register;
  }
  return new Map(vectors.values());
}

/** Describes RTL as a design in which one token stands for one clock cycle. */
class Builder {
  /** What each node of the RTL is in the stage that is being described. */
  private readonly copies = new Map<number, Bit>([[0, FALSE]]);
  private readonly readers: ReturnType<typeof readersOf>;
  /** Where only its own sum reads a carry, two XORs are cheaper than a full adder. */
  private readonly isUsed: Set<number>;

  constructor(
    private readonly d: DesignBuilder,
    private readonly rtl: Rtl,
    private readonly plan: Schedule,
  ) {
    this.readers = readersOf(rtl);
    const operands = plan.nodes.flatMap((node) => rtl.logic.nodes[node].operands.slice(0, 3));
    this.isUsed = new Set([...rootsOf(rtl), ...operands].map(nodeOf));
  }

  describe(): void {
    const { d, rtl, plan } = this;
    const shape = Object.fromEntries(rtl.inputs.map(({ name, bits }) => [name, bits.length]));
    let tokens: Channel<unknown> = d.input(shape).map((words) => this.enterStage(rtl.inputs, words));
    for (let stage = 0; stage < plan.count; stage++) {
      const name = plan.count > 1 ? `stage${stage + 1}` : 'logic';
      if (stage === plan.core) tokens = this.core(tokens, name);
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
   * Joins the state and the memories' answers to the tokens, and closes their loops. The tokens' source is not
   * acknowledged until this cycle's writes are done, so the next cycle's reads come after them.
   */
  private core(source: Channel<unknown>, name: string): Channel<unknown> {
    const { d, rtl } = this;
    const vectors = [...vectorsOf(rtl.registers)];
    const needsAlive = rtl.memories.some(({ writes }) => writes.some(({ enable }) => isConstant(enable)));
    const byVector = <T>(make: (registers: (Register | undefined)[]) => T, alive: T): Record<string, T> =>
      Object.fromEntries([
        ...vectors.map(([name, registers]) => [name, make(registers)]),
        ...(needsAlive ? [['_alive', alive]] : []),
      ]);
    const initial = byVector(
      (registers) =>
        BigInt(
          `0b${registers
            .map((each) => Number(!!each?.initial))
            .reverse()
            .join('')}`,
        ),
      1n,
    );
    const shape = byVector((registers) => registers.length, 1);
    const state = vectors.length > 0 || needsAlive ? d.loop(shape, { initial, name: 'state' }) : undefined;

    let alive = new Word([TRUE]);
    const joined = !state
      ? source
      : source.join(state, (_, fields) => {
          for (const [name, registers] of vectors) {
            for (const [i, register] of registers.entries()) if (register) this.bind([register.q], fields[name].bit(i));
          }
          alive = fields._alive;
        });
    const names = new Namespace(['state', 'in', 'out', name]);
    const rams = new Map(
      rtl.memories.map((memory) => {
        const { width, depth, contents } = memory;
        return [memory, d.ram(names.take(fieldName(memory.name)), { shape: width, depth, contents })];
      }),
    );
    const tokens = this.read(joined, rams);
    const next = () =>
      byVector((registers) => this.word(registers.map((each) => each?.next ?? FALSE)), new Word([TRUE]));
    state?.close(block(name, () => tokens.map(next)));
    this.write(tokens, rams, alive, name);
    return tokens;
  }

  /** One round of reads for each time that an address depends on an answer. */
  private read(source: Channel<unknown>, rams: Rams): Channel<unknown> {
    let tokens = source;
    let waiting = [...rams].flatMap(([memory, ram]) =>
      memory.reads.map((port, i) => ({ port, ram, name: `${ram.memory.name}_${i}` })),
    );
    for (let round = 1; waiting.length > 0; round++) {
      const isReady = ({ address }: ReadPort) =>
        this.rtl.logic.cone(address).every((node) => !this.readers.has(node) || this.copies.has(node));
      const ready = waiting.filter(({ port }) => isReady(port));
      waiting = waiting.filter((each) => !ready.includes(each));
      const requests = () =>
        Object.fromEntries(ready.map(({ port, ram, name }) => [name, ram.read(this.word(port.address))]));
      tokens = tokens.join(tokens.stage(requests, `read${round}`), (_, replies) => {
        for (const { port, name } of ready) this.bind(port.data, replies[name].word);
      });
    }
    return tokens;
  }

  private write(tokens: Channel<unknown>, rams: Rams, alive: Word, name: string): void {
    const requests = [...rams].flatMap(([{ reads, writes }, ram]) =>
      writes.map((port, i) =>
        block(name, () => {
          // A join does not hold NCL logic back, but a `when` does: the write starts only once each read has answered.
          const enable = reads.reduce(
            (held, { data }) =>
              when(
                this.word(data.slice(0, 1)),
                () => held,
                () => held,
              ),
            isConstant(port.enable) ? (port.enable === TRUE ? alive : alive.not()) : this.word([port.enable]),
          );
          return [
            `${ram.memory.name}_${i}`,
            ram.write(this.word(port.address), this.word(port.data), { when: enable }),
          ];
        }),
      ),
    );
    if (requests.length > 0) tokens.stage(() => Object.fromEntries(requests), 'write');
  }
}

type Rams = ReadonlyMap<RtlMemory, Ram<number>>;

export function toDesign(rtl: Rtl, stages: number): Design {
  const plan = schedule(rtl, stages);
  return design(rtl.name, (d) => new Builder(d, rtl, plan).describe());
}
