import { Task } from '../agenda.ts';
import { DATA, NULL, type Phase } from '../cone.ts';
import type { Address } from '../core.ts';
import { holds, type StageValues } from '../values.ts';
import type { Reader } from './channel.ts';
import type { NclContext } from './context.ts';
import type { InputPlan, OutputPlan, StagePlan } from './plan.ts';
import { StageTiming } from './timing.ts';

interface Input {
  readonly plan: InputPlan;
  readonly reader: Reader;
  isTaken: boolean;
}

interface Output {
  readonly plan: OutputPlan;
  readonly address: Address;
  readonly isContested: boolean;
  isOpen: boolean;
  isDue: boolean;
  /** For a contested memory: how far it is with waiting for its turn. */
  turn: 'none' | 'booked' | 'come';
}

/** The four-phase handshakes of a stage, or of the step between two registers of a queue. */
export class NclStage extends Task {
  readonly timing: StageTiming;
  private readonly inputs: readonly Input[];
  private readonly outputs: readonly Output[];
  private phase: Phase = DATA;
  private isPassing = false;

  constructor(
    private readonly network: NclContext,
    readonly plan: StagePlan,
    private readonly values: StageValues,
  ) {
    super();
    this.inputs = plan.inputs.map((input) => ({
      plan: input,
      reader: input.channel.addReader(this, input.acknowledgement),
      isTaken: false,
    }));
    const readers = this.inputs.map(({ reader }) => reader);
    this.timing = new StageTiming(network, plan, readers);
    this.outputs = plan.outputs.map((output, i) => ({
      plan: output,
      address: this.timing.outputs[i],
      isContested: output.rams.some(({ port }) => network.contested.has(port.memory)),
      isOpen: false,
      isDue: false,
      turn: 'none',
    }));
    for (const { channel } of plan.outputs) channel.producer = this;
  }

  advance(): void {
    const { inputs, outputs, timing } = this;
    const { calls } = this.network.core;
    if (!this.isPassing) {
      if (!(this.phase === DATA ? this.beginData() : this.beginNull())) return;
      calls.evaluate(timing.address, this.phase);
      this.isPassing = true;
    }
    let isBlocked = false;
    for (const output of outputs) {
      if (!output.isDue) continue;
      if (output.plan.channel.isAsking && (!output.isContested || this.hasTurn(output))) this.pass(output);
      else isBlocked = true;
    }
    if (isBlocked) return;
    calls.acknowledge(timing.address, this.phase);
    this.isPassing = false;
    this.phase = this.phase === DATA ? NULL : DATA;
    for (const { reader, isTaken } of inputs) if (isTaken) reader.channel.release(reader);
  }

  private beginData(): boolean {
    const { values } = this;
    let isProbed = false;
    for (const input of this.inputs) {
      const { conditions } = input.plan;
      if (conditions.length > 0 && !isProbed) {
        values.probe();
        isProbed = true;
      }
      input.isTaken = holds(values, conditions);
      if (input.isTaken && !input.reader.isPending) return false;
    }
    values.fire();
    for (const output of this.outputs) output.isOpen = output.isDue = holds(values, output.plan.conditions);
    this.timing.prepareData(values);
    return true;
  }

  private beginNull(): boolean {
    for (const { isTaken, reader } of this.inputs) if (isTaken && !reader.isPending) return false;
    for (const output of this.outputs) output.isDue = output.isOpen;
    this.timing.prepareNull();
    return true;
  }

  /** Requests to a contested memory are served in order of time. */
  private hasTurn(output: Output): boolean {
    if (this.phase === NULL || output.turn === 'come') return true;
    if (output.turn === 'booked') return false;
    const { agenda } = this.network;
    output.turn = 'booked';
    agenda.at(this.timing.lastRequestPs(output.plan), () => {
      output.turn = 'come';
      agenda.wake(this);
    });
    return false;
  }

  private pass(output: Output): void {
    const { channel, rams, values } = output.plan;
    const { lane } = this.values;
    if (this.phase === DATA) {
      values?.push();
      for (const ram of rams) ram.load(this.values, 1 << lane);
    }
    this.network.core.calls.pass(this.timing.address, output.address, this.phase, lane);
    output.isDue = false;
    output.turn = 'none';
    channel.show();
  }
}
