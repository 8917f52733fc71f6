import { type Design, type Link, regionOf, type Stage } from '../graph.ts';
import { type Bit, FALSE, invert, TRUE } from '../logic.ts';
import { carriedFields } from '../placing.ts';
import { reduceTree } from '../word.ts';
import { Datapath } from './datapath.ts';
import { isStateRegister, runsInLockstep } from './lockstep.ts';
import { type FlipFlop, Machine } from './machine.ts';
import { type Storage, storageFor } from './storage.ts';

/** Turns a design into a machine with valid/ready handshakes. Control that can never matter folds away. */
export class Control {
  readonly machine: Machine;
  private readonly datapath: Datapath;
  private readonly neverStalls: boolean;
  private readonly storage = new Map<Link, Storage>();
  private readonly valid = new Map<Link, Bit>();
  private readonly ready = new Map<Link, Bit>();
  /** For a link with several consumers, whether each has already taken the present token. */
  private readonly taken = new Map<Link, Map<Stage, FlipFlop>>();
  private readonly turns = new Map<Link, FlipFlop>();

  constructor(
    private readonly design: Design,
    backPressure: boolean,
    gatesClocks = false,
  ) {
    this.machine = new Machine(gatesClocks);
    const { logic } = this.machine;
    this.datapath = new Datapath(design.logic, logic);
    this.neverStalls = !backPressure && runsInLockstep(design);
    for (const link of design.outputs) this.ready.set(link, backPressure ? logic.input() : TRUE);
    for (const link of design.links) this.at(link, () => this.declare(link));
    for (const link of design.links) this.at(link, () => this.connect(link));
    for (const link of design.links) this.name(link);
    for (const label of design.labels) {
      const bits = label.bits.map((bit) => (this.datapath.has(bit) ? this.datapath.bit(bit) : FALSE));
      if (label.bits.every((bit) => this.datapath.has(bit))) this.machine.labels.push({ ...label, bits });
    }
  }

  private at(link: Link, build: () => void): void {
    this.machine.logic.block = link.name;
    build();
  }

  private all(bits: readonly Bit[]): Bit {
    return reduceTree([TRUE, ...bits], (a, b) => this.machine.logic.and(a, b));
  }

  /** Makes what a link offers its consumers. */
  private declare(link: Link): void {
    const { machine, datapath } = this;
    const { logic } = machine;
    const { source, carried, consumers } = link;
    if (consumers.length > 1 && !this.neverStalls) {
      this.taken.set(link, new Map(consumers.map((stage) => [stage, machine.flipFlop(`${link.name}.fork`, false)])));
    }
    if (source?.kind === 'arbiter') {
      const [first, second] = source.between.map((contender) => this.validFor(contender, consumers[0]));
      if (!source.favoursFirst) this.turns.set(link, machine.flipFlop(link.name, false));
      datapath.bind(carried[0].bit, logic.or(invert(first), logic.and(second, this.turns.get(link)?.q ?? FALSE)));
      this.valid.set(link, logic.or(first, second));
      return;
    }
    const storage = source?.kind === 'stage' ? storageFor(machine, link) : undefined;
    if (storage) this.storage.set(link, storage);
    this.valid.set(link, storage?.valid ?? logic.input());
    for (const [i, { bit }] of carried.entries()) datapath.bind(bit, storage?.data[i] ?? logic.input());
    for (const { data, isNull } of link.accesses) {
      for (const bit of isNull === undefined ? data : [isNull, ...data]) datapath.bind(bit, logic.input());
    }
  }

  private validFor(link: Link, stage: Stage): Bit {
    const taken = this.taken.get(link)?.get(stage)?.q ?? FALSE;
    return this.machine.logic.and(this.valid.get(link) as Bit, invert(taken));
  }

  /** Whether nothing holds a stage back, leaving one input out of the question. */
  private canFire(stage: Stage, except?: Link): Bit {
    const { logic } = this.machine;
    const { datapath, design } = this;
    const inputs = stage.inputs
      .filter(({ link }) => link !== except)
      .map(({ link, region }) => logic.or(invert(datapath.isOpen(region)), this.validFor(link, stage)));
    const outputs = stage.outputs.map((link) => {
      const room = (this.storage.get(link) as Storage).hasRoom(() => this.readyOf(link));
      return logic.or(invert(datapath.isOpen(regionOf(link, design.logic))), room);
    });
    return this.all([...inputs, ...outputs]);
  }

  /** Whether a consumer has taken a link's token, or would in this cycle. */
  private isDone(link: Link, stage: Stage): Bit {
    const { logic } = this.machine;
    const { region } = stage.inputs.find((input) => input.link === link) as Stage['inputs'][number];
    const takes = logic.and(this.datapath.isOpen(region), this.canFire(stage, link));
    return logic.or(this.taken.get(link)?.get(stage)?.q ?? FALSE, takes);
  }

  private readyOf(link: Link): Bit {
    if (this.neverStalls || isStateRegister(link)) return TRUE;
    const ready = this.ready.get(link) ?? this.all(link.consumers.map((stage) => this.isDone(link, stage)));
    this.ready.set(link, ready);
    return ready;
  }

  /** Gives a link's flip-flops and RAMs their inputs. */
  private connect(link: Link): void {
    const { datapath, machine } = this;
    const { logic } = machine;
    const { source } = link;
    const ready = this.readyOf(link);
    const stays = logic.and(this.valid.get(link) as Bit, invert(ready));
    for (const [stage, taken] of this.taken.get(link) ?? []) taken.d = logic.and(stays, this.isDone(link, stage));
    const turn = this.turns.get(link);
    if (turn) turn.d = logic.mux(this.canFire(link.consumers[0]), invert(datapath.bit(link.carried[0].bit)), turn.q);
    if (source?.kind !== 'stage') return;

    const fires = this.canFire(source.stage);
    const plain = (bits: readonly Bit[]) => bits.map((bit) => datapath.plain(bit));
    const push = logic.and(fires, datapath.isOpen(source.region));
    const next = plain(link.carried.map((carried) => carried.next));
    logic.block = `${link.name}.register`;
    this.storage.get(link)?.connect(push, next, ready);
    logic.block = link.name;
    for (const { name, memory, region, address, write, data, isNull } of link.accesses) {
      machine.rams.push({
        block: name,
        memory,
        enable: logic.and(fires, datapath.isOpen(region)),
        address: plain(address),
        write: write && { enable: datapath.plain(write.enable), data: plain(write.data) },
        data: plain(data),
        isNull: isNull === undefined ? undefined : datapath.bit(isNull),
      });
    }
  }

  private name(link: Link): void {
    const { design, machine, datapath } = this;
    const fields = carriedFields(link)
      .filter(({ name }) => name !== '_token')
      .map(({ name, bits }) => ({ name, bits: bits.map((bit) => datapath.bit(bit)) }));
    const port = { name: link.name, fields, valid: this.valid.get(link) as Bit, ready: this.readyOf(link) };
    if (design.inputs.includes(link)) machine.inputs[design.inputs.indexOf(link)] = port;
    else if (design.outputs.includes(link)) machine.outputs[design.outputs.indexOf(link)] = port;
    else
      for (const field of [...fields, { name: 'valid', bits: [port.valid] }])
        machine.labels.push({ ...field, block: link.name });
  }
}
