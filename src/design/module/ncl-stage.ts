import type { Net } from '../../netlist/netlist.ts';
import type { Bit } from '../logic.ts';
import { Task } from './agenda.ts';
import { DATA, NULL, type Phase } from './cone.ts';
import type { NclChannel, Reader } from './ncl-channel.ts';
import { StageGates } from './ncl-gates.ts';
import type { NclNetwork } from './ncl-network.ts';
import type { NclRamTimes } from './ncl-ram.ts';
import { type Delays, type Sample, Samples, timeOfRow } from './samples.ts';
import { holds, type LinkValues, type StageValues } from './values.ts';

export interface InputPlan {
  readonly channel: NclChannel;
  readonly conditions: readonly Bit[];
  readonly acknowledgement: Net;
  /** The RAM ports beside the channel. */
  readonly rams: readonly NclRamTimes[];
}

export interface OutputPlan {
  readonly channel: NclChannel;
  readonly conditions: readonly Bit[];
  readonly rams: readonly NclRamTimes[];
  readonly values?: LinkValues;
}

export interface Input extends InputPlan {
  readonly reader: Reader;
  isTaken: boolean;
}

/** Its rows in a sample are one for each group of bits, and then one for each RAM request. */
export interface Output extends OutputPlan {
  readonly firstRow: number;
  /** The channel's own slot may hold the next request before this stage has acknowledged. */
  readonly requestSlot: number;
  readonly isContested: boolean;
  isOpen: boolean;
  isDue: boolean;
  /** For a contested memory: how far it is with waiting for its turn. */
  turn: 'none' | 'booked' | 'come';
}

/** A stage, or the step between two registers of a queue, as a four-phase block with drawn delays. */
export class NclStage extends Task {
  readonly inputs: readonly Input[];
  readonly outputs: readonly Output[];
  readonly samples: Samples;
  /** The rows after the outputs' are the acknowledgements, one for each input. */
  private readonly acknowledgementRow: number;
  private readonly gates: StageGates;
  private phase: Phase = DATA;
  private sample: Sample | undefined;
  /** Set while a wavefront is passing. */
  private delays: Delays | undefined;

  constructor(
    private readonly network: NclNetwork,
    readonly name: string,
    private readonly values: StageValues,
    conditionNodes: readonly number[],
    plan: { inputs: readonly InputPlan[]; outputs: readonly OutputPlan[] },
  ) {
    super();
    this.inputs = plan.inputs.map(({ channel, conditions, acknowledgement, rams }) => {
      const reader = channel.addReader(this, acknowledgement);
      return { channel, conditions, acknowledgement, rams, reader, isTaken: false };
    });
    let rows = 0;
    this.outputs = plan.outputs.map(({ channel, conditions, rams, values }) => {
      const [firstRow, requestSlot] = [rows, network.reserveSlots(1)];
      const isContested = rams.some(({ port }) => network.contested.has(port.memory));
      rows += channel.groups.length + rams.length;
      channel.producer = this;
      const state = { isOpen: false, isDue: false, turn: 'none' } as const;
      return { channel, conditions, rams, values, firstRow, requestSlot, isContested, ...state };
    });
    this.acknowledgementRow = rows;
    this.gates = new StageGates(network, this.inputs, this.outputs);
    this.samples = new Samples(conditionNodes, network.drawSeed(), (sample) => network.settle(sample));
  }

  advance(): void {
    this.delays ??= this.phase === DATA ? this.beginData() : this.beginNull();
    const { delays, inputs, outputs } = this;
    if (!delays) return;
    let isBlocked = false;
    for (let i = 0; i < outputs.length; i++) {
      const output = outputs[i];
      if (!output.isDue) continue;
      if (output.channel.isAsking && (!output.isContested || this.hasTurn(output, delays))) this.pass(output, delays);
      else isBlocked = true;
    }
    if (isBlocked) return;
    this.delays = undefined;
    this.phase = this.phase === DATA ? NULL : DATA;
    for (let i = 0; i < inputs.length; i++) {
      const { channel, reader, isTaken } = inputs[i];
      if (isTaken) channel.acknowledge(reader, timeOfRow(delays, this.acknowledgementRow + i, this.network.times));
    }
  }

  private beginData(): Delays | undefined {
    const { inputs, outputs, values, network } = this;
    let isProbed = false;
    for (let i = 0; i < inputs.length; i++) {
      const input = inputs[i];
      if (input.conditions.length > 0 && !isProbed) {
        values.probe();
        isProbed = true;
      }
      input.isTaken = input.conditions.length === 0 || holds(values, input.conditions);
      if (input.isTaken && !input.reader.isPending) return undefined;
    }
    values.fire();
    for (let i = 0; i < outputs.length; i++) {
      const output = outputs[i];
      output.isOpen = output.isDue = holds(values, output.conditions);
      for (const ram of output.rams) ram.isAsked = holds(values, ram.values.conditions);
    }
    const drawn = this.samples.draw(values, network.isFrozen);
    const sample = drawn ?? this.gates.measureData(values);
    sample.uses++;
    if (!drawn) this.samples.add(sample);
    network.energyPj += sample.energyPj;
    network.work += sample.transitions;
    this.sample = sample;
    return sample.delays[DATA];
  }

  private beginNull(): Delays | undefined {
    const { inputs, outputs } = this;
    for (let i = 0; i < inputs.length; i++) if (inputs[i].isTaken && !inputs[i].reader.isPending) return undefined;
    for (let i = 0; i < outputs.length; i++) outputs[i].isDue = outputs[i].isOpen;
    const { delays } = this.sample as Sample;
    delays[NULL] ??= this.gates.measureNull();
    return delays[NULL];
  }

  /** Requests to a contested memory are served in order of time. */
  private hasTurn(output: Output, delays: Delays): boolean {
    if (this.phase === NULL || output.turn === 'come') return true;
    if (output.turn === 'booked') return false;
    const { agenda, times } = this.network;
    const firstRow = output.firstRow + output.channel.groups.length;
    output.turn = 'booked';
    agenda.at(Math.max(...output.rams.map((_, i) => timeOfRow(delays, firstRow + i, times))), () => {
      output.turn = 'come';
      agenda.wake(this);
    });
    return false;
  }

  private pass(output: Output, delays: Delays): void {
    const { times } = this.network;
    const { channel, rams } = output;
    const requestPs = times[channel.requestSlot];
    times[output.requestSlot] = requestPs;
    let row = output.firstRow;
    for (let slot = channel.firstSlot; slot < channel.requestSlot; slot++)
      times[slot] = timeOfRow(delays, row++, times);
    if (this.phase === DATA) output.values?.push();
    for (let i = 0; i < rams.length; i++) {
      if (!rams[i].isAsked) continue;
      const askedPs = timeOfRow(delays, row + i, times);
      if (this.phase === DATA) rams[i].take(this.values, askedPs, requestPs);
      else rams[i].release(askedPs, requestPs);
    }
    output.isDue = false;
    output.turn = 'none';
    channel.show();
  }
}
