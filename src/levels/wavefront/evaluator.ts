import type { Memory } from '../../netlist/macros.ts';
import type { Bus, Net, Netlist } from '../../netlist/netlist.ts';
import type { RamStore } from '../../sim/models/ram-store.ts';
import { PLACEHOLDER_FIELD, type Token } from '../../sim/tokens/tokens.ts';
import { instantiateWasm } from '../../support/wasm.ts';
import { firstLanes, LANES, LaneWords, lowestLane, RamLanes } from '../lanes.ts';
import type { Plane } from './operations.ts';
import type { Program } from './program.ts';
import { type NclPorts, refusal } from './rules.ts';

/** A plane is four 32-bit parts. */
const PARTS = 4;
export const BATCH = PARTS * LANES;
const PLANE_BYTES = 16;

/** The exports of assembly/index.ts, which describes them. */
interface Core {
  allocate(bytes: number): number;
  evaluate(first: number, end: number, result: number): void;
  count(first: number, end: number, counts: number): void;
}

/** For each bit, where its rails' planes start among the 32-bit words of memory. */
interface BusPlanes {
  readonly rail0: Int32Array;
  readonly rail1: Int32Array;
}

interface Field extends BusPlanes {
  readonly name: string;
  readonly words: LaneWords;
}

interface RamPlanes {
  readonly lanes: RamLanes;
  readonly firstReply: Plane;
  readonly asked: number;
  readonly address: BusPlanes;
  readonly dataOut: BusPlanes;
  readonly write?: BusPlanes;
  readonly dataIn?: BusPlanes;
  readonly isNull?: BusPlanes;
}

/** Runs a program on 128 tokens at a time, and counts the tokens for which each net switched. */
export class Evaluator {
  private readonly core: Core;
  private readonly words: Int32Array;
  private readonly counts: BigUint64Array;
  private readonly planeCount: number;
  private readonly operations: number;
  private readonly planes: number;
  private readonly inputs: Field[][];
  private readonly outputs: Field[][];
  private readonly rams: RamPlanes[];

  constructor(
    private readonly netlist: Netlist,
    ports: NclPorts,
    private readonly program: Program,
    storeOf: (memory: Memory) => RamStore,
  ) {
    const { operands } = program;
    const memory = new WebAssembly.Memory({ initial: 1 });
    this.core = instantiateWasm<Core>('wavefront', memory);
    this.planeCount = operands.length / 4;
    this.operations = this.core.allocate(4 * operands.length);
    this.planes = this.core.allocate(PLANE_BYTES * this.planeCount);
    const counts = this.core.allocate(8 * this.planeCount);
    this.counts = new BigUint64Array(memory.buffer, counts, this.planeCount);
    this.words = new Int32Array(memory.buffer);
    this.words.set(
      operands.map((plane) => this.planes + PLANE_BYTES * plane),
      this.operations / 4,
    );

    const fieldsOf = ({ buses }: { buses: readonly Bus[] }) =>
      buses.map((bus) => ({ ...this.planesOf(bus), name: bus.name, words: new LaneWords(bus.rail1.length) }));
    this.inputs = ports.inputs.map(fieldsOf);
    this.outputs = ports.outputs.map((port) => fieldsOf(port).filter(({ name }) => name !== PLACEHOLDER_FIELD));
    this.rams = program.rams.map(({ port, firstReply }) => ({
      lanes: new RamLanes(storeOf(port.memory), port.address.rail1.length),
      firstReply,
      asked: this.wordOf(program.planeOf[port.ko]),
      address: this.planesOf(port.address),
      dataOut: this.planesOf(port.dataOut),
      write: port.write && this.planesOf(port.write),
      dataIn: port.dataIn && this.planesOf(port.dataIn),
      isNull: port.isNull && this.planesOf(port.isNull),
    }));
  }

  /** Takes the tokens of each input port, and gives those of each output port. */
  run(batch: readonly (readonly Token[])[]): Token[][] {
    for (const [port, fields] of this.inputs.entries()) for (const field of fields) this.send(field, batch[port]);
    let done = 0;
    for (const ram of this.rams) {
      this.evaluate(done, ram.firstReply);
      for (let part = 0; part < PARTS; part++) this.serve(ram, part);
      done = ram.firstReply;
    }
    this.evaluate(done, this.planeCount);
    this.check();
    this.core.count(this.planes, this.planes + PLANE_BYTES * this.planeCount, this.counts.byteOffset);
    return this.outputs.map((fields, port) => this.receive(fields, this.wordOf(this.program.outputs[port])));
  }

  /** A net that switched for a token also switched back. */
  transitionsOf(net: Net): number {
    return 2 * Number(this.counts[this.program.planeOf[net]]);
  }

  private evaluate(first: Plane, end: Plane): void {
    const { operations, planes } = this;
    this.core.evaluate(operations + 16 * first, operations + 16 * end, planes + PLANE_BYTES * first);
  }

  private wordOf(plane: Plane): number {
    return this.planes / 4 + PARTS * plane;
  }

  private planesOf({ rail0, rail1 }: Bus): BusPlanes {
    const at = (net: Net) => this.wordOf(this.program.planeOf[net]);
    return { rail0: Int32Array.from(rail0, at), rail1: Int32Array.from(rail1, at) };
  }

  private drive({ rail0, rail1 }: BusPlanes, part: number, { rows }: LaneWords, lanes: number): void {
    const { words } = this;
    for (let bit = 0; bit < rail0.length; bit++) {
      words[rail0[bit] + part] = ~rows[bit] & lanes;
      words[rail1[bit] + part] = rows[bit] & lanes;
    }
  }

  private read({ rail1 }: BusPlanes, part: number, { rows }: LaneWords): void {
    const { words } = this;
    for (let bit = 0; bit < rail1.length; bit++) rows[bit] = words[rail1[bit] + part];
  }

  private send(field: Field, tokens: readonly Token[]): void {
    const { name, words } = field;
    for (let part = 0; part < PARTS; part++) {
      const count = Math.min(LANES, tokens.length - LANES * part);
      let lanes = firstLanes(count);
      for (let lane = 0; lane < count; lane++) {
        const word = name === PLACEHOLDER_FIELD ? 0n : tokens[LANES * part + lane][name];
        if (word === undefined) lanes &= ~(1 << lane);
        else words.set(lane, word);
      }
      words.toPlanes();
      this.drive(field, part, words, lanes);
    }
  }

  private serve({ lanes, asked, address, dataOut, write, dataIn, isNull }: RamPlanes, part: number): void {
    const { words } = this;
    const asking = words[asked + part];
    const writing = write ? words[write.rail1[0] + part] : 0;
    const reading = asking & ~writing;
    if (asking !== 0) this.read(address, part, lanes.address);
    if (dataIn && writing !== 0) this.read(dataIn, part, lanes.dataIn);
    const found = lanes.serve(reading, asking & writing);
    const nulls = isNull && lanes.store.memory.nullColumn ? reading & ~found : 0;
    this.drive(dataOut, part, lanes.dataOut, reading & ~nulls);
    if (!isNull) return;
    words[isNull.rail0[0] + part] = reading & ~nulls;
    words[isNull.rail1[0] + part] = nulls;
  }

  private receive(fields: readonly Field[], whole: number): Token[] {
    const tokens: Token[] = [];
    for (let part = 0; part < PARTS; part++) {
      for (const field of fields) {
        this.read(field, part, field.words);
        field.words.toWords();
      }
      for (let left = this.words[whole + part]; left !== 0; left &= left - 1) {
        const lane = lowestLane(left);
        const token: Token = {};
        for (const { name, words, rail0, rail1 } of fields) {
          if (((this.words[rail0[0] + part] | this.words[rail1[0] + part]) >>> lane) & 1) token[name] = words.get(lane);
        }
        tokens.push(token);
      }
    }
    return tokens;
  }

  /** Lanes are independent only if each token goes right through, so that the next one finds the circuit at rest. */
  private check(): void {
    const { words, netlist, program } = this;
    for (let part = 0; part < PARTS; part++) {
      for (const { name, plane } of program.clashes) {
        if (words[this.wordOf(plane) + part] !== 0) throw refusal(netlist, `both rails of a bit of ${name} rise`);
      }
      const stuck = program.handshakes.findLast(
        ({ offered, taken }) => words[this.wordOf(offered) + part] !== words[this.wordOf(taken) + part],
      );
      if (stuck) throw refusal(netlist, `a token stays in ${stuck.name} to wait for a later one`);
    }
  }
}
