import type { Memory } from '../../../netlist/macros.ts';
import type { Channel, Net } from '../../../netlist/netlist.ts';
import { firstLanes, LANES, lowestLane } from '../../lanes.ts';
import type { RamStore } from '../../models/ram-store.ts';
import { PLACEHOLDER_FIELD, type Token } from '../../tokens/tokens.ts';
import { BATCH, PLANE_BYTES, SHIFT_WORDS } from '../assembly/protocol.ts';
import type { Address, Core } from '../core.ts';
import { BrokenPremise } from '../refusal.ts';
import { BusPlanes, PARTS } from './buses.ts';
import { ALWAYS, FIRST_WAVE, LIVE, type Plane } from './operations.ts';
import type { Program, Shift } from './program.ts';
import { RamService } from './ram-service.ts';

type Span = readonly [first: Address, end: Address];

/** Runs a program on 128 waves at a time, and counts the waves in which each net switched. */
export class Evaluator {
  /** In the order of the program's `rams`. */
  rams: RamService[] = [];
  private readonly planeCount: number;
  private readonly planes: Address;
  private readonly operations: Address;
  private readonly counts: Address;
  private readonly state: Span;
  private readonly shifts: Span;
  private readonly inputs: BusPlanes[][];
  private readonly outputs: BusPlanes[][];
  /** Whether a wave can depend on the one before in a way that a RAM must see in order. */
  private readonly servesInTurn: boolean;
  private batches = 0;
  private isPastTokens = false;

  constructor(
    private readonly core: Core,
    private readonly program: Program,
  ) {
    const { operands } = program.operations;
    const { ports, sharedMemories } = program.wiring;
    this.planeCount = operands.length / 4;
    this.planes = core.allocate(PARTS * this.planeCount);
    this.counts = core.allocate(2 * this.planeCount);
    this.operations = core.allocate(operands.length);
    for (let index = 0, { words } = core; index < operands.length; index++) {
      words[this.operations / 4 + index] = this.addressOf(operands[index]);
    }
    this.state = this.allocateShifts(program.state);
    this.shifts = this.allocateShifts(program.shifts);
    this.fill(ALWAYS, BATCH);

    const fieldsOf = ({ buses }: Channel) => buses.map((bus) => new BusPlanes(core, bus, (net) => this.wordOf(net)));
    this.inputs = ports.inputs.map(fieldsOf);
    this.outputs = ports.outputs.map((port) => fieldsOf(port).filter(({ bus }) => bus.name !== PLACEHOLDER_FIELD));
    this.servesInTurn = sharedMemories.size > 0 || (program.state.length > 0 && program.rams.length > 0);
  }

  /** Starts from the first wave, with these memories. */
  start(storeOf: (memory: Memory) => RamStore): void {
    const { core, program } = this;
    const wordOf = (net: Net) => this.wordOf(net);
    this.rams = program.rams.map(({ ram: { port } }) => new RamService(core, port, storeOf(port.memory), wordOf));
    this.batches = 0;
    this.isPastTokens = false;
    core.words.fill(0, this.counts / 4, this.counts / 4 + 2 * this.planeCount);
    this.loadShifts(program.state, this.state);
    this.loadShifts(program.shifts, this.shifts);
  }

  /** Takes the tokens of each input port, and gives those of each output port. A short batch is the last of a loop. */
  run(batch: readonly (readonly Token[])[]): Token[][] {
    const { calls } = this.core;
    const { program, rams } = this;
    const waves = Math.max(...batch.map(({ length }) => length));
    this.fill(LIVE, waves);
    this.fill(FIRST_WAVE, Number(this.batches++ === 0));
    for (const [port, fields] of this.inputs.entries()) for (const field of fields) this.send(field, batch[port]);
    calls.shift(...this.state);
    if (this.servesInTurn) {
      for (const ram of rams) ram.clear();
      // A loop's state may ask a RAM for the next token before that comes, but not for the one after.
      const served = this.isPastTokens ? 0 : Math.min(BATCH, waves + 1);
      for (let wave = 0; wave < served; wave++) this.pass((ram) => ram.serveWave(wave));
    }
    this.isPastTokens = waves < BATCH;
    // Each pass settles at least one more wave of a loop.
    const serve = this.servesInTurn ? () => {} : (ram: RamService) => ram.serveBatch();
    while (this.pass(serve));
    this.evaluate(program.firstDerived, this.planeCount);
    calls.shift(...this.shifts);
    calls.carryOver(...this.state);
    calls.carryOver(...this.shifts);
    calls.count(this.planes, this.addressOf(program.firstDerived), this.addressOf(LIVE), this.counts);
    return this.outputs.map((fields, port) => this.receive(fields, program.planeOf[program.wiring.sinks[port].node]));
  }

  /** Throws if the batch did what it must not in one of its first waves. */
  check(waves: number): void {
    const { words } = this.core;
    for (let part = 0; part * LANES < waves; part++) {
      const lanes = firstLanes(waves - part * LANES);
      const broken = this.program.violations.find(({ plane }) => words[this.addressOf(plane) / 4 + part] & lanes);
      if (broken) throw new BrokenPremise(broken.describe());
    }
  }

  addressOf(plane: Plane): Address {
    return this.planes + PLANE_BYTES * plane;
  }

  holds(plane: Plane, wave: number): boolean {
    return ((this.core.words[this.addressOf(plane) / 4 + (wave >> 5)] >>> wave) & 1) === 1;
  }

  /** A net that switched for a token also switched back. The count wraps round, as the event kernel's does. */
  transitionsOf(net: Net): number {
    return 2 * (this.core.words[this.counts / 4 + 2 * this.program.planeOf[net]] >>> 0);
  }

  private wordOf(net: Net): number {
    return this.addressOf(this.program.planeOf[net]) / 4;
  }

  private allocateShifts({ length }: readonly Shift[]): Span {
    const first = this.core.allocate(SHIFT_WORDS * length);
    return [first, first + 4 * SHIFT_WORDS * length];
  }

  private loadShifts(shifts: readonly Shift[], [first]: Span): void {
    const words = shifts.flatMap(({ from, to, startsSet }) => [this.addressOf(from), this.addressOf(to), +startsSet]);
    this.core.words.set(words, first / 4);
  }

  private fill(plane: Plane, waves: number): void {
    for (let part = 0; part < PARTS; part++) {
      this.core.words[this.addressOf(plane) / 4 + part] = firstLanes(waves - LANES * part);
    }
  }

  /** Returns whether the state of a loop changed. */
  private pass(serve: (ram: RamService) => void): boolean {
    const { program, rams } = this;
    let done = 0;
    for (let index = 0; index < rams.length; index++) {
      this.evaluate(done, program.rams[index].firstReply);
      serve(rams[index]);
      done = program.rams[index].firstReply;
    }
    this.evaluate(done, program.firstDerived);
    return this.core.calls.shift(this.state[0], this.state[1]) !== 0;
  }

  private evaluate(first: Plane, end: Plane): void {
    const { operations } = this;
    this.core.calls.evaluate(operations + 16 * first, operations + 16 * end, this.addressOf(first));
  }

  private send(field: BusPlanes, tokens: readonly Token[]): void {
    const { bus, lanes } = field;
    for (let part = 0; part < PARTS; part++) {
      const count = Math.min(LANES, tokens.length - LANES * part);
      let present = firstLanes(count);
      for (let lane = 0; lane < count; lane++) {
        const word = bus.name === PLACEHOLDER_FIELD ? 0n : tokens[LANES * part + lane][bus.name];
        if (word === undefined) present &= ~(1 << lane);
        else lanes.set(lane, word);
      }
      lanes.toPlanes();
      field.drive(part, present);
    }
  }

  private receive(fields: readonly BusPlanes[], whole: Plane): Token[] {
    const tokens: Token[] = [];
    for (let part = 0; part < PARTS; part++) {
      for (const field of fields) {
        field.read(part);
        field.lanes.toWords();
      }
      for (let left = this.core.words[this.addressOf(whole) / 4 + part]; left !== 0; left &= left - 1) {
        const lane = lowestLane(left);
        const token: Token = {};
        for (const field of fields)
          if ((field.presentIn(part) >>> lane) & 1) token[field.bus.name] = field.lanes.get(lane);
        tokens.push(token);
      }
    }
    return tokens;
  }
}
