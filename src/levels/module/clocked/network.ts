import { isStateRegister } from '../../../design/clocked/lockstep.ts';
import { type Design, type Link, regionOf, type Stage } from '../../../design/graph.ts';
import { type Bit, conditionsOf } from '../../../design/logic.ts';
import { drawPausePs } from '../../../sim/environments/environment.ts';
import type { Entry, Ledger } from '../../../sim/feed/ledger.ts';
import type { Conditions } from '../../../technology/delays.ts';
import { Task } from '../agenda.ts';
import { Network, type PortModel } from '../network.ts';
import { nodesOf } from '../program.ts';
import { holds, type LinkValues, type OnCompute, type RamValues, type StageValues } from '../values.ts';

export interface Clocking {
  readonly periodPs: number;
  readonly backPressure: boolean;
}

/** What must wait for its time happens in this order within one clock edge. */
const ORDER = { enter: 0, leave: 1, choose: 2, read: 3, write: 4, offer: 5 };
/** Ports go in their own order, which decides who gets a token from a list that they share. */
const rankOf = (order: number, port: number) => order + port / (port + 1);

interface Reader {
  readonly queue: Queue;
  readonly task: Task;
  isPending: boolean;
}

/** A link's flip-flops. Times are numbers of clock edges. */
class Queue {
  readonly readers: Reader[] = [];
  /** For each free slot, the first edge at which it can be filled. */
  readonly room: number[];
  producer: Task | undefined;
  /** The first edge at which the oldest token can be taken. */
  validAt = 0;
  leftAt = 0;
  private readonly arrivals: number[] = [];
  private readonly values: LinkValues;
  /** A plain register can take a token at the edge at which the last one leaves. A queue decides from flip-flops. */
  private readonly turnaround: number;
  private unanswered = 0;

  constructor(
    private readonly network: ClockedNetwork,
    readonly link: Link,
  ) {
    this.values = network.values.link(link);
    this.turnaround = link.slots > 0 && !isStateRegister(link) ? 1 : 0;
    this.room = Array.from({ length: link.slots > 0 ? Math.max(2, link.slots) : 1 }, () => 0);
  }

  get isOccupied(): boolean {
    return this.unanswered > 0;
  }

  addReader(task: Task): Reader {
    this.readers.push({ queue: this, task, isPending: false });
    return this.readers[this.readers.length - 1];
  }

  add(validAt: number): void {
    this.room.shift();
    if (this.isOccupied) this.arrivals.push(validAt);
    else this.show(validAt);
  }

  take(reader: Reader, edge: number): void {
    reader.isPending = false;
    this.leftAt = Math.max(this.leftAt, edge);
    if (--this.unanswered > 0) return;
    this.room.push(this.leftAt + this.turnaround);
    if (this.producer) this.network.agenda.wake(this.producer);
    if (this.arrivals.length > 0) this.show(this.arrivals.shift() as number);
  }

  private show(validAt: number): void {
    this.validAt = Math.max(validAt, this.leftAt + 1);
    this.unanswered = this.readers.length;
    this.values.show();
    for (const reader of this.readers) {
      reader.isPending = true;
      this.network.agenda.wake(reader.task);
    }
  }
}

class ClockedStage extends Task {
  private readonly values: StageValues;
  private readonly inputs: { reader: Reader; conditions: readonly Bit[]; isTaken: boolean }[];
  private readonly outputs: { queue: Queue; conditions: readonly Bit[]; values: LinkValues; rams: RamValues[] }[];
  private readonly contested: readonly RamValues[];
  private readonly size: number;
  private state: 'idle' | 'computed' | 'booked' = 'idle';
  private firedAt = 0;
  private secondHasTurn = false;

  constructor(
    private readonly network: ClockedNetwork,
    private readonly stage: Stage,
  ) {
    super();
    const { logic } = network.design;
    this.values = network.values.stage(stage);
    this.size = nodesOf(stage, logic).length;
    this.inputs = stage.inputs.map(({ link, region }) => ({
      reader: network.queueOf(link).addReader(this),
      conditions: conditionsOf(region),
      isTaken: false,
    }));
    this.outputs = stage.outputs.map((link) => ({
      queue: network.queueOf(link),
      conditions: conditionsOf(regionOf(link, logic)),
      values: network.values.link(link),
      rams: link.accesses.map((access) => network.ramOf(access)),
    }));
    for (const { queue } of this.outputs) queue.producer = this;
    this.contested = this.outputs.flatMap(({ rams }) => rams).filter((ram) => network.contested.has(ram.access.memory));
  }

  advance(): void {
    if (this.state === 'booked' || (this.state === 'idle' && !this.begin())) return;
    const { values } = this;
    let edge = this.firedAt + 1;
    for (const { reader, isTaken } of this.inputs) if (isTaken) edge = Math.max(edge, reader.queue.validAt);
    for (const { queue, conditions } of this.outputs) {
      if (!holds(values, conditions)) continue;
      if (queue.room.length === 0) return;
      edge = Math.max(edge, queue.room[0]);
    }
    if (this.contested.length === 0) {
      this.fire(edge);
      return;
    }
    // A read at the edge of another port's write gives the old word.
    const writes = this.contested.some(({ access }) => access.write && holds(values, [access.write.enable]));
    this.state = 'booked';
    this.network.atEdge(edge, writes ? ORDER.write : ORDER.read, () => this.fire(edge));
  }

  private begin(): boolean {
    const { inputs, values } = this;
    if (!inputs[0].reader.isPending) {
      if (this.stage.inputs[0].link.source?.kind === 'arbiter') this.bookChoice();
      return false;
    }
    values.probe();
    for (const input of inputs) {
      input.isTaken = holds(values, input.conditions);
      if (input.isTaken && !input.reader.isPending) return false;
    }
    values.fire();
    this.state = 'computed';
    return true;
  }

  /** An arbiter chooses at the edge at which its stage fires, among the tokens that are there by then. */
  private bookChoice(): void {
    const { network, firedAt, inputs } = this;
    const choice = inputs[0].reader.queue;
    const { source } = choice.link;
    if (source?.kind !== 'arbiter' || this.outputs.some(({ queue }) => queue.room.length === 0)) return;
    const validAt = () =>
      source.between.map((link) => {
        const reader = inputs.find((input) => input.reader.queue.link === link)?.reader;
        return reader?.isPending ? reader.queue.validAt : Infinity;
      });
    const edge = Math.max(firedAt + 1, Math.min(...validAt()), ...this.outputs.map(({ queue }) => queue.room[0]));
    if (edge === Infinity) return;
    network.atEdge(edge, ORDER.choose, () => {
      if (this.firedAt !== firedAt || choice.isOccupied) return;
      const [first, second] = validAt().map((at) => at <= edge);
      const takesSecond = !first || (second && this.secondHasTurn);
      this.secondHasTurn = !source.favoursFirst && !takesSecond;
      network.values.enter(choice.link, { second: BigInt(takesSecond) });
      choice.add(edge);
    });
  }

  private fire(edge: number): void {
    const { network, values } = this;
    for (const { queue, conditions, values: link, rams } of this.outputs) {
      if (!holds(values, conditions)) continue;
      link.push();
      for (const ram of rams) if (holds(values, ram.conditions)) network.energyPj += ram.costOf(values).energyPj;
      queue.add(edge + 1);
    }
    for (const { reader, isTaken } of this.inputs) if (isTaken) reader.queue.take(reader, edge);
    this.state = 'idle';
    this.firedAt = edge;
    network.work += this.size;
    network.agenda.latestPs = Math.max(network.agenda.latestPs, edge * network.clocking.periodPs);
    if (this.stage.inputs[0].link.source?.kind === 'arbiter') network.agenda.wake(this);
  }
}

class ClockedSource extends Task implements PortModel {
  private entry: Entry | undefined;
  private mayOffer = true;

  constructor(
    private readonly network: ClockedNetwork,
    private readonly port: number,
    private readonly queue: Queue,
  ) {
    super();
    queue.producer = this;
  }

  advance(): void {
    const { network, entry, queue } = this;
    if (!entry || queue.isOccupied) return;
    const edge = queue.leftAt;
    this.entry = undefined;
    network.atEdge(edge, rankOf(ORDER.enter, this.port), () => {
      network.ledger?.entered(this.port, entry, edge * network.clocking.periodPs);
      network.atEdge(
        edge + network.pauseEdges(network.ledger?.options.sourceDelayPs),
        rankOf(ORDER.offer, this.port),
        () => {
          this.mayOffer = true;
          network.wakePorts();
        },
      );
    });
  }

  step(ledger: Ledger): void {
    const { network, queue } = this;
    const next = this.mayOffer ? ledger.take(this.port) : undefined;
    if (!next) return;
    this.mayOffer = false;
    this.entry = next.entry;
    network.values.enter(queue.link, next.token);
    queue.add(network.edge + 1);
  }
}

class ClockedSink extends Task implements PortModel {
  private readonly reader: Reader;
  private state: 'idle' | 'booked' | 'due' = 'idle';
  private readyAt = 0;

  constructor(
    private readonly network: ClockedNetwork,
    private readonly port: number,
    queue: Queue,
  ) {
    super();
    this.reader = queue.addReader(this);
  }

  advance(): void {
    if (this.state !== 'idle' || !this.reader.isPending) return;
    this.state = 'booked';
    this.network.atEdge(Math.max(this.reader.queue.validAt, this.readyAt), rankOf(ORDER.leave, this.port), () => {
      this.state = 'due';
      this.network.wakePorts();
    });
  }

  step(ledger: Ledger): void {
    if (this.state !== 'due' || !ledger.wants(this.port)) return;
    const { network, reader } = this;
    ledger.leave(this.port, network.values.leave(reader.queue.link));
    const pause = network.clocking.backPressure ? network.pauseEdges(ledger.options.sinkDelayPs) : 0;
    this.readyAt = network.edge + 1 + pause;
    this.state = 'idle';
    reader.queue.take(reader, network.edge);
  }
}

/** A design as valid/ready blocks. Each token moves at the same clock edge as in the gates. */
export class ClockedNetwork extends Network {
  work = 0;
  energyPj = 0;
  private readonly queues: ReadonlyMap<Link, Queue>;

  constructor(
    design: Design,
    conditions: Conditions,
    readonly clocking: Clocking,
    onCompute: OnCompute,
  ) {
    super(design, conditions, onCompute);
    this.queues = new Map(design.links.map((link) => [link, new Queue(this, link)]));
    for (const stage of design.stages) new ClockedStage(this, stage);
    this.ports.push(
      ...design.outputs.map((link, port) => new ClockedSink(this, port, this.queueOf(link))),
      ...design.inputs.map((link, port) => new ClockedSource(this, port, this.queueOf(link))),
    );
    for (const [{ startsFull }, queue] of this.queues) if (startsFull) queue.add(1);
  }

  /** The last clock edge. */
  get edge(): number {
    return Math.round(this.agenda.nowPs / this.clocking.periodPs);
  }

  queueOf(link: Link): Queue {
    return this.queues.get(link) as Queue;
  }

  atEdge(edge: number, rank: number, action: () => void): void {
    this.agenda.at(edge * this.clocking.periodPs, action, rank);
  }

  pauseEdges(longestPs: number | undefined): number {
    return Math.ceil(drawPausePs(this.portRandom, longestPs) / this.clocking.periodPs);
  }

  occupied(): string[] {
    const waiting = [...this.queues.values()].filter(({ isOccupied, link }) => isOccupied && !isStateRegister(link));
    return waiting.map(({ link }) => link.name);
  }
}
