import type { NclRamPort } from '../../netlist/macros.ts';
import type { Net } from '../../netlist/netlist.ts';
import { ramAcknowledgePs, ramNullLatencyPs } from '../../sim/ram-cost.ts';
import { macroVariation } from '../../sim/variation.ts';
import { railsOf } from '../../sim/words.ts';
import { Random } from '../../support/random.ts';
import type { NclNetwork } from './ncl-network.ts';
import type { RamValues, StageValues } from './values.ts';

/** Variation is drawn once and then reused in turn. The count is prime, so it keeps step with no pattern of traffic. */
const FACTORS = 509;

const wholePs = (delayPs: number) => Math.max(1, Math.round(delayPs));

/** The times of a RAM port, by the rules and costs of the gate level's model of it. */
export class NclRamTimes {
  /** When the reply changes, and when `ko` does. */
  readonly replySlot: number;
  readonly koSlot: number;
  readonly requestRails: readonly Net[];
  isAsked = false;
  private readonly factors: Float64Array;
  private readonly nominalAcknowledgePs: number;
  private drawn = 0;
  private idleAtPs = 0;
  private finishedAtPs = 0;
  private readyAtPs = 0;
  private emptyPs = 0;

  constructor(
    private readonly network: NclNetwork,
    readonly values: RamValues,
    readonly port: NclRamPort,
  ) {
    const { technology, corner, delays, seed } = network.conditions;
    this.replySlot = network.reserveSlots(2);
    this.koSlot = this.replySlot + 1;
    this.requestRails = railsOf([port.address, port.write ?? [], port.dataIn ?? []].flat());
    const random = new Random(seed, `macro ${network.gates.netlist.macros.indexOf(port)}`);
    const vary = macroVariation(delays, technology.sram.spread, technology.transitionSpread, random);
    this.factors = Float64Array.from({ length: delays === 'fixed' ? 1 : FACTORS }, vary);
    this.nominalAcknowledgePs = ramAcknowledgePs(technology, corner);
  }

  /** The request is whole at `askedPs`, and the reply is wanted from `wantedPs` on. */
  take(stage: StageValues, askedPs: number, wantedPs: number): void {
    const { network, values } = this;
    const cost = values.bill(stage);
    network.energyPj += cost.energyPj;
    const takenPs = Math.max(askedPs, this.idleAtPs);
    const factor = this.vary();
    const latencyPs = wholePs(cost.latencyPs * factor);
    const acknowledgePs = Math.min(latencyPs, wholePs(this.nominalAcknowledgePs * this.vary()));
    const isHeld = !values.wrote && wantedPs > takenPs + latencyPs;
    this.finishedAtPs = isHeld ? wantedPs + acknowledgePs : takenPs + latencyPs;
    this.readyAtPs = takenPs + wholePs(cost.cyclePs * factor);
    this.emptyPs = values.wrote ? acknowledgePs : wholePs(ramNullLatencyPs(cost) * factor);
    network.times[this.replySlot] = this.finishedAtPs;
    network.times[this.koSlot] = takenPs + (values.wrote ? latencyPs : acknowledgePs);
  }

  /** The request is NULL at `askedPs`, and NULL is wanted from `wantedPs` on. */
  release(askedPs: number, wantedPs: number): void {
    const { times } = this.network;
    const emptyAtPs = Math.max(askedPs, this.finishedAtPs, this.values.wrote ? 0 : wantedPs) + this.emptyPs;
    this.idleAtPs = Math.max(emptyAtPs, this.readyAtPs);
    times[this.replySlot] = emptyAtPs;
    times[this.koSlot] = this.idleAtPs;
  }

  private vary(): number {
    if (++this.drawn === this.factors.length) this.drawn = 0;
    return this.factors[this.drawn];
  }
}
