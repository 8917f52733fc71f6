import type { NclRamPort } from '../../../netlist/macros.ts';
import type { Net } from '../../../netlist/netlist.ts';
import { lowestLane } from '../../../sim/lanes.ts';
import { railsOf } from '../../../sim/tokens/words.ts';
import { Random } from '../../../support/random.ts';
import { type AccessCost, ramAcknowledgePs, ramNullLatencyPs } from '../../../technology/ram-cost.ts';
import { macroVariation } from '../../../technology/variation.ts';
import type { Address, CoreCalls } from '../core.ts';
import type { RamValues, StageValues } from '../values.ts';
import type { NclContext } from './context.ts';

/** Variation is drawn once and then reused in turn. The count is prime, so it keeps step with no pattern of traffic. */
const FACTORS = 251;
/** After the costs of a data read and a Null read comes that of a write, for each lane. */
const FIRST_WRITE = 2;

/** A RAM port's costs and requests, as the timing arithmetic wants them. */
export class NclRamTimes {
  /** When the reply changes, and when `ko` does. */
  readonly replySlot: number;
  readonly koSlot: number;
  readonly requestRails: readonly Net[];
  readonly address: Address;
  private readonly calls: CoreCalls;

  constructor(
    { core, conditions, gates }: NclContext,
    readonly values: RamValues,
    readonly port: NclRamPort,
  ) {
    const { technology, corner, delays, seed } = conditions;
    this.calls = core.calls;
    this.replySlot = core.reserveSlots(2);
    this.koSlot = this.replySlot + 1;
    this.requestRails = railsOf([port.address, port.write ?? [], port.dataIn ?? []].flat());
    const random = new Random(seed, `macro ${gates.netlist.macros.indexOf(port)}`);
    const vary = macroVariation(delays, technology.sram.spread, technology.transitionSpread, random);
    const factors = Array.from({ length: delays === 'fixed' ? 1 : FACTORS }, vary);
    const first = core.reserveSlots(factors.length);
    core.times.set(factors, first);
    const acknowledgePs = ramAcknowledgePs(technology, corner);
    this.address = core.calls.newRam(8 * this.replySlot, 8 * this.koSlot, 8 * first, factors.length, acknowledgePs);
    for (const isNull of [false, true]) this.setCost(Number(isNull), values.store.readCost(isNull));
  }

  /** Loads the requests of the given lanes, which have been served. */
  load({ planes }: Pick<StageValues, 'planes'>, lanes: number): void {
    const { values } = this;
    const asking = values.asking(planes) & lanes;
    const writing = values.writing(planes) & asking;
    this.calls.setRequests(this.address, asking, writing, values.nulls(planes));
    for (let left = writing; left !== 0; left &= left - 1) {
      this.setCost(FIRST_WRITE + lowestLane(left), values.nextWriteCost());
    }
  }

  private setCost(index: number, cost: AccessCost): void {
    this.calls.setCost(this.address, index, cost.latencyPs, cost.cyclePs, ramNullLatencyPs(cost), cost.energyPj);
  }
}
