import { elementBehind, neighbour, resolverOf } from './trie.ts';

export interface MachineOptions {
  readonly size: number;
  readonly selectors: number;
  readonly width: number;
  readonly partitionBits: number;
  /** Frames in an element's FIFO. A resolver's hold twice as many. */
  readonly fifoDepth: number;
  /** The share of an element's FIFO beyond which it is congested. */
  readonly threshold: number;
  readonly hasResolverFifos: boolean;
}

/** The address settles a lookup's way, and the table only how many elements it visits. */
export interface Journey {
  readonly address: number;
  readonly visits: number;
}

export interface MachineResult {
  /** Those that were answered. */
  readonly lookupsPerCycle: number;
  readonly meanLatencyCycles: number;
  readonly droppedShare: number;
}

interface Frame extends Journey {
  visited: number;
  readonly enteredCycle: number;
}

const ELEMENT_CYCLES = 2;

/** The congestion control unit: how many selectors are enabled in the next cycle. */
export const nextEnabled = (enabled: number, isCongested: boolean, selectors: number): number =>
  isCongested ? enabled >> 1 : Math.min(selectors, enabled + 1);

/** Serves its queues in turn. */
class RoundRobin<T> {
  readonly queues: T[][];
  private last: number;

  constructor(count: number) {
    this.queues = Array.from({ length: count }, () => []);
    this.last = count - 1;
  }

  take(): T | undefined {
    const { queues } = this;
    for (let step = 1; step <= queues.length; step++) {
      const turn = (this.last + step) % queues.length;
      if (queues[turn].length === 0) continue;
      this.last = turn;
      return queues[turn].shift();
    }
    return undefined;
  }
}

/** A contention resolver: wrapped frames first, and then the others in turn. */
export class Resolver<T> extends RoundRobin<T> {
  readonly wrapped: T[] = [];

  override take(): T | undefined {
    return this.wrapped.shift() ?? super.take();
  }
}

/** Queue 0 is from the north and queue 1 from the west, so the address bit that a frame came by picks it. */
class Element extends RoundRobin<Frame> {
  working: Frame | undefined;
  doneCycle = 0;
}

/** The thesis's machine, cycle by cycle. Nothing pushes back in it: a full FIFO drops the frame. */
class Machine {
  cycle = 0;
  answered = 0;
  dropped = 0;
  latencyCycles = 0;
  private admitted = 0;
  private enabled: number;
  private readonly elements: Element[];
  private readonly resolvers: Resolver<Frame>[];
  /** The queue that each selector filled last. Without resolver FIFOs that is the selector's own register. */
  private readonly offered: Frame[][];

  constructor(
    private readonly options: MachineOptions,
    private readonly journeys: readonly Journey[],
  ) {
    const { size, selectors } = options;
    this.enabled = selectors;
    this.elements = Array.from({ length: size ** 2 }, () => new Element(2));
    this.resolvers = Array.from({ length: 2 * size }, () => new Resolver(selectors));
    this.offered = Array.from({ length: selectors }, () => []);
  }

  tick(): void {
    const { elements, resolvers, options } = this;
    const { size, fifoDepth, threshold, selectors } = options;
    this.cycle++;
    for (const [number, element] of elements.entries()) {
      if (element.working && element.doneCycle === this.cycle) this.finish(number, element.working);
    }
    let isCongested = false;
    for (const element of elements) {
      isCongested ||= Math.max(element.queues[0].length, element.queues[1].length) > threshold * fifoDepth;
      if (element.working) continue;
      element.working = element.take();
      element.doneCycle = this.cycle + ELEMENT_CYCLES;
    }
    for (const [number, resolver] of resolvers.entries()) {
      const frame = resolver.take();
      if (frame) this.push(elements[elementBehind(number, size)].queues[Number(number >= size)], frame, fifoDepth);
    }
    for (let selector = 0; selector < this.enabled; selector++) this.select(selector);
    this.enabled = nextEnabled(this.enabled, isCongested, selectors);
  }

  private select(selector: number): void {
    const { width, partitionBits, size, fifoDepth, hasResolverFifos } = this.options;
    const journey = this.journeys.at(this.admitted);
    if (!journey || (!hasResolverFifos && this.offered[selector].length > 0)) return;
    this.admitted++;
    const { address, visits } = journey;
    const partition = Math.floor(address / 2 ** (width - partitionBits));
    this.offered[selector] = this.resolvers[resolverOf(partition, size)].queues[selector];
    this.push(this.offered[selector], { address, visits, visited: 0, enteredCycle: this.cycle }, 2 * fifoDepth);
  }

  private finish(number: number, frame: Frame): void {
    const { size, width, partitionBits, fifoDepth } = this.options;
    this.elements[number].working = undefined;
    if (++frame.visited === frame.visits) {
      this.answered++;
      this.latencyCycles += this.cycle - frame.enteredCycle;
      return;
    }
    const bit = (frame.address >>> (width - partitionBits - frame.visited)) & 1;
    const next = neighbour(number, bit, size);
    if (next > number) this.push(this.elements[next].queues[bit], frame, fifoDepth);
    else this.push(this.resolvers[bit ? size + next / size : next].wrapped, frame, 2 * fifoDepth);
  }

  private push(queue: Frame[], frame: Frame, depth: number): void {
    if (queue.length < depth) queue.push(frame);
    else this.dropped++;
  }
}

/** Offers the lookups as fast as the enabled selectors take them. */
export function runMachine(options: MachineOptions, journeys: readonly Journey[]): MachineResult {
  const machine = new Machine(options, journeys);
  while (machine.answered + machine.dropped < journeys.length) machine.tick();
  return {
    lookupsPerCycle: machine.answered / machine.cycle,
    meanLatencyCycles: machine.latencyCycles / machine.answered,
    droppedShare: machine.dropped / journeys.length,
  };
}
