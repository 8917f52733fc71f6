import { EventEmitter } from 'eventemitter3';
import type { Design } from '../../design/graph.ts';
import { placeRegisters, type StyleOptions } from '../../design/style.ts';
import type { Netlist, Ports } from '../../netlist/netlist.ts';
import {
  type AsyncFeedOptions,
  checkFeedOptions,
  type FeedOptions,
  type FeedResult,
} from '../../sim/feed/feed-options.ts';
import { type Area, measureArea, totalEnergy, withLeakage } from '../../sim/measure/measure.ts';
import type { SimulationOptions } from '../../sim/options.ts';
import type { SimulationEvents } from '../../sim/simulation.ts';
import { runAtOnce, runInTurns, type Sliced } from '../../sim/slices.ts';
import { queueTokens, type Tokens } from '../../sim/tokens/tokens.ts';
import { InputError } from '../../support/diagnostic.ts';
import { leakageOf } from '../../technology/delays.ts';
import { DATA } from './cone.ts';
import { Exchange } from './exchange.ts';
import { NclNetwork } from './ncl/network.ts';
import { type Characterization, ClockedModel, nclModel, type StyleModel } from './styles.ts';

export type ModuleOptions = StyleOptions & SimulationOptions;

/** One wavefront at one of the netlist's channels. */
export interface Passage {
  channel: string;
  isData: boolean;
  completePs: number;
  /** When the channel's request turned, to ask for the next wavefront. */
  acknowledgedPs: number;
}

/** A design at module level. Make one with `simulateModules`. */
export class ModuleSimulation extends EventEmitter<SimulationEvents> {
  /** The gates that the stages are characterised from. */
  readonly netlist: Netlist;
  readonly clockPeriodPs?: number;
  private readonly model: StyleModel;
  private isFeeding = false;

  constructor(written: Design, given: ModuleOptions = {}) {
    super();
    const placed = (given.optimize ?? 'none') === 'none' ? undefined : placeRegisters(written, given);
    const design = placed?.design ?? written;
    const options = { ...given, optimize: undefined };
    this.model = options.style === 'sync' ? new ClockedModel(design, options) : nclModel(design, options);
    this.netlist = placed?.netlist ?? this.model.netlist;
    this.clockPeriodPs = this.model.clockPeriodPs;
  }

  get nowPs(): number {
    return this.model.network.agenda.nowPs;
  }

  /** As a gate-level simulation's `feed`. A later feed goes on from where this one ends. */
  feed(tokens: Tokens, options: FeedOptions = {}): FeedResult {
    return runAtOnce(this.feeding(tokens, options));
  }

  feedAsync(tokens: Tokens, options: AsyncFeedOptions = {}): Promise<FeedResult> {
    let report = () => {};
    const work = this.feeding(tokens, options, ({ ledger }, total) => {
      report = () => options.onProgress?.({ sent: ledger.sent, received: ledger.received, total, timePs: this.nowPs });
    });
    return runInTurns(work, () => report());
  }

  area(blockDepth = 1): Area {
    return measureArea(this.netlist, this.model.network.conditions.technology, blockDepth);
  }

  /** Keeps the distributions as they are. Only kinds of token that have too few samples still go through gates. */
  freeze(): void {
    this.model.freeze();
  }

  characterization(): Characterization {
    return this.model.characterization();
  }

  /** Reports NCL wavefronts, each channel's in order, until the function that it returns is called. */
  watchPassages(listener: (passage: Passage) => void): () => void {
    const { network } = this.model;
    if (!(network instanceof NclNetwork)) {
      throw new InputError(`cannot watch wavefronts in ${this.netlist.name} because it is clocked`);
    }
    if (network.onPassage) throw new InputError('cannot watch wavefronts because another watch is under way');
    network.onPassage = (channel, phase) =>
      listener({
        channel: channel.nets.name,
        isData: phase === DATA,
        completePs: channel.completePs(phase),
        acknowledgedPs: channel.nextRequestPs,
      });
    return () => {
      network.onPassage = undefined;
    };
  }

  private *feeding(
    tokens: Tokens,
    options: AsyncFeedOptions,
    onStart?: (exchange: Exchange, total?: number) => void,
  ): Sliced<FeedResult> {
    const { netlist, model } = this;
    const { network } = model;
    const ports = netlist.ports as Ports;
    if (this.isFeeding) throw new InputError(`cannot feed ${netlist.name} because another feed is under way`);
    checkFeedOptions(ports, options);
    if (options.current) {
      throw new InputError('cannot measure the supply current because the module level does not time single gates', {
        remedy: 'use the gate level',
      });
    }
    const queues = queueTokens(ports.inputs, tokens);
    const [startPs, ramBefore] = [this.nowPs, network.ramActivity()];
    const meter = model.meter(options);
    const exchange = new Exchange(network, netlist, queues, options, (event) => {
      meter.onToken?.(event);
      this.emit('token', event);
    });
    onStart?.(exchange, queues.reduce((sum, { length }) => sum + (length ?? Number.NaN), 0) || undefined);
    let status: FeedResult['status'];
    this.isFeeding = true;
    try {
      status = yield* exchange.run();
    } finally {
      this.isFeeding = false;
    }

    const { ledger } = exchange;
    const durationPs = this.nowPs - startPs;
    const spent = meter.finish(durationPs);
    const switching = totalEnergy(netlist, spent, [ramBefore, network.ramActivity()], options.blockDepth);
    const energy = withLeakage(
      switching,
      netlist,
      leakageOf(netlist, network.conditions),
      durationPs,
      options.blockDepth,
    );
    // Leakage and clocked gates are priced only now, so each output gets an equal part of them.
    const latePj = (this.clockPeriodPs ? energy.totalPj - energy.ramPj : energy.leakagePj) / ledger.received;
    const samplesPj = ledger.samplesPj.map((samplePj) => samplePj + latePj);
    const findings = [...model.problems.map((problem) => ({ ...problem, timePs: startPs })), ...exchange.findings];
    for (const finding of findings) this.emit('finding', finding);
    const occupied = status === 'done' ? network.occupied() : [];
    return {
      status,
      ...ledger.results(),
      waiting: ports.outputs.map(({ name }) => name).filter((name) => occupied.includes(name)),
      energy: { ...energy, perTokenPj: energy.totalPj / (ledger.tokenCount || Number.NaN), samplesPj },
      clockPeriodPs: this.clockPeriodPs,
      durationPs,
      transitions: Math.round(spent.transitions),
      findings,
      moreFindings: 0,
    };
  }
}

/** Simulates a design stage by stage, with delays and energies that it takes from the design's own gates. */
export function simulateModules(design: Design, options: ModuleOptions = {}): ModuleSimulation {
  return new ModuleSimulation(design, options);
}
