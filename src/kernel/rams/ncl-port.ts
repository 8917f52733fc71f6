import type { NclRamPort } from '../../netlist/macros.ts';
import type { Bus, Net } from '../../netlist/netlist.ts';
import type { Kernel } from '../kernel.ts';
import { bitOf, isZero, readChunks } from './chunks.ts';
import type { AccessTicks, RamServer } from './server.ts';

/** `busy` is any wait for a timer. Every other phase waits for levels, so the order of events never matters. */
type Phase = 'idle' | 'busy' | 'answer-ready' | 'finished';

/**
 * The reference kernel's port of the handshaking SRAM, as one buffer stage. As in a register, `ko` rises only once the
 * answer is NULL again, so a sender that sees it high may count on an empty stage. assembly/rams.ts mirrors it.
 *
 * 1. When idle and out of reset, it takes a complete request.
 * 2. `ko` falls after the acknowledge time on a read. On a write it falls after the latency, as the word is written.
 * 3. A read answers after the latency. If `ki` is low then, it answers an acknowledge time after `ki` rises.
 * 4. Once `ki` is low and the request is NULL, the answer returns to NULL.
 * 5. `ko` rises when the answer is NULL and the cycle time has passed.
 *
 * `ki` is a level, and may toggle freely while there is no request.
 */
export class NclPort {
  private phase: Phase = 'idle';
  private hasAddress = false;
  private hasData = false;
  private answer: Net[] = [];
  private ticks: AccessTicks = { latency: 1, acknowledge: 1, cycle: 1, returnToNull: 1 };
  private readyAt = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly port: NclRamPort,
    private readonly server: RamServer,
    resets: readonly Net[],
    private readonly inReset: () => boolean,
  ) {
    this.watch(port.write ? [port.address, port.write] : [port.address], 'hasAddress');
    if (port.dataIn) this.watch([port.dataIn], 'hasData');
    kernel.watch([port.ki, ...resets], () => this.step());
    kernel.drive(port.ko, 1);
  }

  private watch(buses: readonly Bus[], flag: 'hasAddress' | 'hasData'): void {
    const rails = buses.flatMap(({ rail0, rail1 }) => [...rail0, ...rail1]);
    this.kernel.watchWavefront(rails, rails.length / 2, (isData) => {
      this[flag] = isData;
      this.step();
    });
  }

  private step(): void {
    const isAsked = this.kernel.level(this.port.ki) === 1;
    if (this.phase === 'idle') {
      if (this.hasAddress && !this.inReset()) this.take();
    } else if (this.phase === 'answer-ready') {
      if (isAsked) this.giveAnswer(this.ticks.acknowledge);
    } else if (this.phase === 'finished' && !this.hasAddress && !this.hasData) {
      if (this.answer.length === 0 || !isAsked) this.returnToNull();
    }
  }

  private take(): void {
    const { kernel, port, server } = this;
    const isWrite = port.write !== undefined && kernel.level(port.write.rail1[0]) === 1;
    if (isWrite && port.dataIn && !this.hasData) return;
    readChunks(kernel, port.address.rail1, server.address);
    if (isWrite) readChunks(kernel, port.dataIn?.rail1 ?? [], server.word);
    this.ticks = server.access(isWrite, kernel.now);
    const { latency, acknowledge, cycle } = this.ticks;
    this.readyAt = kernel.now + cycle;
    this.phase = 'busy';
    kernel.drive(port.ko, 0, isWrite ? latency : acknowledge);
    kernel.after(latency, () => (isWrite ? this.finishWrite() : this.finishRead()));
  }

  private finishWrite(): void {
    this.server.finishWrite();
    this.enter('finished');
  }

  private finishRead(): void {
    const { dataOut, isNull, ki, memory } = this.port;
    const { word } = this.server;
    const flagOnly = isNull !== undefined && memory.nullColumn && isZero(word);
    if (!flagOnly) this.answer = dataOut.rail1.map((rail, bit) => (bitOf(word, bit) ? rail : dataOut.rail0[bit]));
    if (isNull) this.answer.push(flagOnly ? isNull.rail1[0] : isNull.rail0[0]);
    if (this.kernel.level(ki)) this.giveAnswer(0);
    else this.phase = 'answer-ready';
  }

  private giveAnswer(delayTicks: number): void {
    for (const rail of this.answer) this.kernel.drive(rail, 1, delayTicks);
    this.phase = 'busy';
    this.kernel.after(delayTicks, () => this.enter('finished'));
  }

  private returnToNull(): void {
    const { kernel, ticks } = this;
    const emptyTicks = this.answer.length > 0 ? ticks.returnToNull : ticks.acknowledge;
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
