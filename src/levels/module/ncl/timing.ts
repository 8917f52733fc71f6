import { type Arc, DATA, NULL, type Phase } from '../cone.ts';
import type { Address } from '../core.ts';
import type { Planes } from '../program.ts';
import { MAX_KINDS, Samples } from '../samples.ts';
import type { StageValues } from '../values.ts';
import type { Reader } from './channel.ts';
import type { NclContext } from './context.ts';
import { StageGates } from './gates.ts';
import type { OutputPlan, StagePlan } from './plan.ts';

/** With more conditions than this, a kind's key is a serial number. */
export const KEY_BITS = 32;

const rowsOf = ({ channel, rams }: OutputPlan) => channel.groups.length + rams.length;

/** A stage's samples: it measures them in the gates when they are due, and lays them out for the arithmetic. */
export class StageTiming {
  readonly address: Address;
  readonly outputs: Address[] = [];
  readonly samples: Samples;
  private readonly gates: StageGates;
  private readonly columnOf: ReadonlyMap<number, number>;
  private readonly firstRows = new Map<OutputPlan, number>();
  private readonly conditionPlanes: Address;
  private readonly serials = new Map<string, number>();
  private isNew = false;

  constructor(
    private readonly network: NclContext,
    readonly plan: StagePlan,
    readers: readonly Reader[],
  ) {
    const { core } = network;
    const { calls } = core;
    const { inputs, outputs, conditionNodes } = plan;
    const early = inputs.flatMap(({ channel, rams }) => [
      channel.requestSlot,
      ...channel.groups.map((_, group) => channel.firstSlot + group),
      ...rams.map(({ replySlot }) => replySlot),
    ]);
    const late = outputs.flatMap(({ channel, rams }) => [channel.requestSlot, ...rams.map(({ koSlot }) => koSlot)]);
    this.columnOf = new Map([...early, ...late].map((slot, column) => [slot, column]));
    const columns = calls.allocate(4 * this.columnOf.size);
    for (const [slot, column] of this.columnOf) core.words[columns / 4 + column] = 8 * slot;

    let rows = outputs.reduce((sum, output) => sum + rowsOf(output), 0);
    this.address = calls.newStage(columns, early.length, late.length, rows, inputs.length);
    for (const { channel, requestPs } of readers.toReversed()) {
      calls.addInput(this.address, 8 * channel.nextRequestSlot, requestPs[NULL], requestPs[DATA]);
    }
    for (const output of outputs.toReversed()) {
      rows -= rowsOf(output);
      this.firstRows.set(output, rows);
      this.outputs.unshift(
        calls.addOutput(this.address, 8 * output.channel.firstSlot, output.channel.groups.length, rows),
      );
      for (const ram of output.rams.toReversed()) calls.addRam(this.outputs[0], ram.address);
    }
    this.conditionPlanes = calls.allocate(4 * conditionNodes.length);
    calls.setDraws(this.address, this.conditionPlanes, conditionNodes.length, network.drawSeed);
    this.gates = new StageGates(network, plan, readers);
    const size = { gates: network.gates.netlist.gateCount, stages: network.design.stages.length };
    this.samples = new Samples(calls, this.address, size, (spent, uses) => network.settle(spent, uses));
  }

  /** Finds a sample for the token: a drawn one, or else its own. */
  prepareData(values: StageValues): void {
    const { network, address, samples } = this;
    const { calls } = network.core;
    const key = this.keyOf(values);
    this.isNew = !calls.draw(address, key) && !(network.isFrozen && samples.freeze(key) && calls.draw(address, key));
    if (!this.isNew) return;
    const rows = this.gates.measureData(values);
    const longestPs = Math.max(0, ...rows[rows.length - this.plan.inputs.length].map(([, delayPs]) => delayPs));
    samples.add(key, this.gates.spending(), longestPs);
    this.setDelays(DATA, rows);
  }

  prepareNull(): void {
    if (this.isNew) this.setDelays(NULL, this.gates.measureNull());
    this.isNew = false;
  }

  /** Gives a sweep the conditions of a batch of tokens. */
  loadConditions(planes: Planes): void {
    const { words } = this.network.core;
    const nodes = this.plan.conditionNodes;
    for (let i = 0, at = this.conditionPlanes / 4; i < nodes.length; i++) words[at + i] = planes[nodes[i]];
  }

  /** When the last of an output's RAM requests is whole. */
  lastRequestPs(output: OutputPlan): number {
    const firstRow = (this.firstRows.get(output) as number) + output.channel.groups.length;
    return Math.max(0, ...output.rams.map((_, i) => this.network.core.calls.timeOfRow(this.address, firstRow + i)));
  }

  private setDelays(phase: Phase, rows: readonly (readonly Arc[])[]): void {
    const { calls } = this.network.core;
    for (const [row, arcs] of rows.entries()) {
      for (const [slot, delayPs] of arcs)
        calls.setDelay(this.address, phase, row, this.columnOf.get(slot) as number, delayPs);
    }
  }

  private keyOf({ planes, lane }: StageValues): number {
    const { serials } = this;
    const nodes = this.plan.conditionNodes;
    if (nodes.length <= KEY_BITS) {
      let key = 0;
      for (let i = 0; i < nodes.length; i++) key = (key << 1) | ((planes[nodes[i]] >>> lane) & 1);
      return key;
    }
    const levels = nodes.map((node) => (planes[node] >>> lane) & 1).join('');
    if (!serials.has(levels) && serials.size < MAX_KINDS) serials.set(levels, serials.size);
    return serials.get(levels) ?? MAX_KINDS;
  }
}
