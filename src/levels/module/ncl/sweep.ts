import { firstLanes } from '../../../sim/lanes.ts';
import type { BatchedValues } from '../batches.ts';
import { DATA, type Phase } from '../cone.ts';
import type { Address } from '../core.ts';
import type { ChannelContext, NclChannel } from './channel.ts';
import type { StageTiming } from './timing.ts';

/** Where a sweep ends. */
export interface SweptSink {
  /** Acknowledges a swept wavefront now, and reports it when its time comes. */
  takeAhead(phase: Phase): void;
}

/**
 * In a straight design whose sinks take every token, a wavefront waits only for the one before it. So it can be timed
 * from source to sinks in one go, in a fixed order, with the same result as the handshakes give.
 */
export class Sweep {
  private readonly stages: readonly StageTiming[];
  private readonly byAddress: ReadonlyMap<Address, StageTiming>;
  private readonly channels: readonly NclChannel[];

  constructor(
    private readonly network: ChannelContext,
    private readonly values: BatchedValues,
    stages: readonly StageTiming[],
    private readonly sinks: readonly SweptSink[],
  ) {
    // Channels took their slots upstream first.
    const lastInput = ({ plan }: StageTiming) => Math.max(...plan.inputs.map(({ channel }) => channel.firstSlot));
    this.stages = stages.toSorted((a, b) => lastInput(a) - lastInput(b));
    this.byAddress = new Map(this.stages.map((stage) => [stage.address, stage]));
    const ends = this.stages.flatMap(({ plan }) => [...plan.inputs, ...plan.outputs]);
    this.channels = [...new Set(ends.map(({ channel }) => channel))];
    for (const [i, stage] of this.stages.slice(1).entries())
      network.core.calls.chain(this.stages[i].address, stage.address);
  }

  /** Times the wavefront that the source has just put in its slots. */
  run(phase: Phase): void {
    const { network } = this;
    const { calls } = network.core;
    const token = this.values.newest;
    if (phase === DATA && token.lane === 0) this.load();
    let address = calls.sweep(this.stages[0].address, phase, token.lane, false);
    for (; address !== 0; address = calls.sweep(address, phase, token.lane, true)) {
      const stage = this.byAddress.get(address) as StageTiming;
      if (phase === DATA) stage.prepareData(token);
      else stage.prepareNull();
    }
    for (const sink of this.sinks) sink.takeAhead(phase);
    if (network.onPassage) for (const channel of this.channels) network.onPassage(channel, phase);
  }

  /** Every stage has finished with the last batch, and is given the next. */
  private load(): void {
    const { newest, newestCount } = this.values;
    this.values.catchUp();
    for (const stage of this.stages) {
      stage.loadConditions(newest.planes);
      for (const { rams } of stage.plan.outputs) for (const ram of rams) ram.load(newest, firstLanes(newestCount));
    }
  }

  /** Leaves the stages and the agenda as handshakes would have. */
  finish(): void {
    const { agenda, core } = this.network;
    this.values.catchUp();
    for (const channel of this.channels)
      agenda.latestPs = Math.max(agenda.latestPs, core.times[channel.nextRequestSlot]);
  }
}
