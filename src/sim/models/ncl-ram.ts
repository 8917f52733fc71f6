import type { NclRamPort } from '../../netlist/macros.ts';
import type { Bus, Net } from '../../netlist/netlist.ts';
import type { Random } from '../../support/random.ts';
import { type AccessCost, ramAcknowledgePs, ramNullLatencyPs } from '../../technology/ram-cost.ts';
import { macroVariation } from '../../technology/variation.ts';
import { bitCount, pushRails, railsOf, readWord } from '../tokens/words.ts';
import type { MacroContext } from './macro-context.ts';
import type { RamAddress, RamStore } from './ram-store.ts';

/** `busy` is any wait for a timer. Every other phase waits for levels, so the order of events never matters. */
type Phase = 'idle' | 'busy' | 'answer-ready' | 'finished';

/** The delays of one access. */
export interface AccessTicks {
  latency: number;
  acknowledge: number;
  cycle: number;
  returnToNull: number;
}

/**
 * A port of the handshaking SRAM, as one buffer stage. As in a register, `ko` rises only once the answer is NULL
 * again, so a sender that sees it high may count on an empty stage.
 */
export class NclRamModel {
  private phase: Phase = 'idle';
  private hasAddress = false;
  private hasData = false;
  private answer: Net[] = [];
  private acknowledgeTicks = 1;
  private nullTicks = 1;
  private readyAt = 0;
  private readonly vary: () => number;

  constructor(
    private readonly port: NclRamPort,
    private readonly store: RamStore,
    private readonly context: MacroContext,
  ) {
    const { kernel, conditions, random, resetNet } = context;
    const { sram, transitionSpread } = conditions.technology;
    this.vary = macroVariation(conditions.delays, sram.spread, transitionSpread, random);
    this.watch(port.write ? [port.address, port.write] : [port.address], 'hasAddress');
    if (port.dataIn) this.watch([port.dataIn], 'hasData');
    kernel.watch(resetNet === undefined ? [port.ki] : [port.ki, resetNet], () => this.step());
    kernel.drive(port.ko, 1);
  }

  get random(): Random {
    return this.context.random;
  }

  /** Draws the delays of the port's next access. */
  drawTicks(cost: AccessCost): AccessTicks {
    const { context } = this;
    const { technology, corner } = context.conditions;
    const factor = this.vary();
    const latency = context.ticks(cost.latencyPs * factor);
    return {
      latency,
      acknowledge: Math.min(latency, context.ticks(ramAcknowledgePs(technology, corner) * this.vary())),
      cycle: context.ticks(cost.cyclePs * factor),
      returnToNull: context.ticks(ramNullLatencyPs(cost) * factor),
    };
  }

  private watch(buses: readonly Bus[], flag: 'hasAddress' | 'hasData'): void {
    this.context.kernel.watchWavefront(railsOf(buses), bitCount(buses), (isData) => {
      this[flag] = isData;
      this.step();
    });
  }

  private step(): void {
    const { kernel } = this.context;
    if (this.phase === 'idle') {
      if (this.hasAddress && !this.context.inReset()) this.take();
    } else if (this.phase === 'answer-ready') {
      if (kernel.level(this.port.ki)) this.giveAnswer(this.acknowledgeTicks);
    } else if (this.phase === 'finished' && !this.hasAddress && !this.hasData) {
      if (this.answer.length === 0 || !kernel.level(this.port.ki)) this.returnToNull();
    }
  }

  private take(): void {
    const { port, store, context } = this;
    const { kernel } = context;
    const isWrite = port.write !== undefined && kernel.level(port.write.rail1[0]) === 1;
    if (isWrite && port.dataIn && !this.hasData) return;
    const address = store.addressOn(kernel, port.address.rail1);
    const word = isWrite ? readWord(kernel, port.dataIn?.rail1 ?? []) : store.peek(address);
    const cost = isWrite ? store.chargeWrite(address, word) : store.chargeRead(word);
    context.onAccess(cost);

    const { latency: latencyTicks, acknowledge, cycle, returnToNull } = this.drawTicks(cost);
    this.acknowledgeTicks = acknowledge;
    this.readyAt = kernel.now + cycle;
    this.nullTicks = returnToNull;
    this.phase = 'busy';
    kernel.drive(port.ko, 0, isWrite ? latencyTicks : this.acknowledgeTicks);
    kernel.after(latencyTicks, () => (isWrite ? this.finishWrite(address, word) : this.finishRead(word)));
  }

  private finishWrite(address: RamAddress, word: bigint): void {
    this.store.write(address, word);
    this.enter('finished');
  }

  private finishRead(word: bigint): void {
    const { dataOut, isNull, ki } = this.port;
    const flagOnly = isNull !== undefined && this.store.isNull(word);
    if (isNull) pushRails(this.answer, isNull, flagOnly ? 1n : 0n);
    if (!flagOnly) pushRails(this.answer, dataOut, word);
    if (this.context.kernel.level(ki)) this.giveAnswer(0);
    else this.phase = 'answer-ready';
  }

  private giveAnswer(delayTicks: number): void {
    const { kernel } = this.context;
    for (const rail of this.answer) kernel.drive(rail, 1, delayTicks);
    this.phase = 'busy';
    kernel.after(delayTicks, () => this.enter('finished'));
  }

  private returnToNull(): void {
    const { kernel } = this.context;
    const emptyTicks = this.answer.length > 0 ? this.nullTicks : this.acknowledgeTicks;
    for (const rail of this.answer) kernel.drive(rail, 0, emptyTicks);
    this.answer = [];
    this.phase = 'busy';
    const idleTicks = Math.max(emptyTicks, this.readyAt - kernel.now);
    kernel.drive(this.port.ko, 1, idleTicks);
    kernel.after(idleTicks, () => this.enter('idle'));
  }

  private enter(phase: Phase): void {
    this.phase = phase;
    this.step();
  }
}
