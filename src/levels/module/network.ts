import { contestedMemories, type Design, type RamAccess } from '../../design/graph.ts';
import type { Memory } from '../../netlist/macros.ts';
import type { Ledger } from '../../sim/feed/ledger.ts';
import type { Activity, GateEnergy } from '../../sim/measure/measure.ts';
import { RamStore } from '../../sim/models/ram-store.ts';
import { Random } from '../../support/random.ts';
import type { Conditions } from '../../technology/delays.ts';
import { Agenda } from './agenda.ts';
import { BatchedValues, isStraight } from './batches.ts';
import { type OnCompute, RamValues, SingleValues, type Values } from './values.ts';

/** A source or a sink. */
export interface PortModel {
  /** Looks again at what the ledger allows. */
  step(ledger: Ledger): void;
}

/** What gates have spent so far, as far as the model can tell. */
export interface Spending extends GateEnergy {
  transitions: number;
}

/** A design as handshaking blocks: what the two styles have in common. */
export abstract class Network {
  readonly agenda = new Agenda();
  readonly values: Values;
  readonly contested: ReadonlySet<Memory>;
  readonly portRandom: Random;
  /** The feed under way. */
  ledger: Ledger | undefined;
  /** Roughly the transitions so far, for the watchdog. */
  abstract readonly work: number;
  /** The energy so far that is known as the run goes. */
  abstract readonly energyPj: number;
  /** Sinks first, as a token that leaves may let another in. */
  protected readonly ports: PortModel[] = [];
  private readonly stores = new Map<Memory, RamStore>();
  private readonly rams = new Map<RamAccess, RamValues>();

  constructor(
    readonly design: Design,
    readonly conditions: Conditions,
    onCompute?: OnCompute,
  ) {
    const ports = design.links.flatMap(({ accesses }) => accesses);
    for (const access of ports) {
      const { memory } = access;
      const store = this.stores.get(memory) ?? new RamStore(memory, conditions, ports);
      this.stores.set(memory, store);
      this.rams.set(access, new RamValues(access, store));
    }
    const Evaluator = isStraight(design) ? BatchedValues : SingleValues;
    this.values = new Evaluator(design, (access) => this.ramOf(access), onCompute);
    this.contested = contestedMemories(design);
    this.portRandom = new Random(conditions.seed, 'ports');
  }

  /** The energy that belongs to the tokens that have left. */
  get deliveredPj(): number {
    return this.energyPj;
  }

  /** The latest time at which anything has been found to happen. */
  get latestPs(): number {
    return this.agenda.latestPs;
  }

  start(ledger: Ledger): void {
    this.ledger = ledger;
    this.wakePorts();
  }

  stop(): void {
    this.ledger = undefined;
  }

  ramOf(access: RamAccess): RamValues {
    return this.rams.get(access) as RamValues;
  }

  ramActivity(): Activity['ram'] {
    return new Map([...this.stores.values()].map((store) => [store, { ...store.activity }]));
  }

  wakePorts(): void {
    for (const port of this.ports) if (this.ledger) port.step(this.ledger);
  }

  /** The links in which a token stands that a consumer has not taken, upstream first. */
  abstract occupied(): string[];
}
