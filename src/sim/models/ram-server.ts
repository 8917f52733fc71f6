import { type AccessTicks, chunksFor, type RamPort, type RamServer } from '../../kernel/rams/server.ts';
import { formatTime, toPs } from '../../support/time.ts';
import { type AccessCost, ramAcknowledgePs, ramNullLatencyPs } from '../../technology/ram-cost.ts';
import { DrawnAhead } from '../../technology/variation.ts';
import { delayTicks, type MacroContext } from './macro-context.ts';
import { joinChunks, splitWord } from './packed-words.ts';
import type { RamAddress, RamStore } from './ram-store.ts';

/**
 * What stands behind one RAM port: it finds the words, bills each access and draws its delays. On a clocked port, a read
 * at the same edge as another port's write gives the old word, and an access within the cycle time of the last is
 * served and reported.
 */
export class PortServer implements RamServer {
  readonly address: Int32Array;
  readonly word: Int32Array;
  readonly factors: DrawnAhead;
  private readonly acknowledgePs: number;
  private commit = () => {};
  private readyAt = 0;
  /** The last access's delays, and under fixed delays its cost. */
  readonly ticks = { latency: 1, acknowledge: 1, cycle: 1, returnToNull: 1 };
  private fixedCost: AccessCost | undefined;

  constructor(
    private readonly port: RamPort,
    private readonly store: RamStore,
    private readonly context: MacroContext,
  ) {
    const { delays, technology, corner } = context.conditions;
    this.address = chunksFor((port.kind === 'ncl-ram' ? port.address.rail1 : port.address).length);
    this.word = chunksFor(port.memory.width);
    this.factors = new DrawnAhead(delays, technology.sram.spread, technology.transitionSpread, context.random);
    this.acknowledgePs = ramAcknowledgePs(technology, corner);
  }

  access(isWrite: boolean, nowTicks: number): AccessTicks {
    const { port, context } = this;
    const cost = isWrite ? this.startWrite() : this.read();
    const ticks = this.drawTicks(cost);
    if (port.kind === 'clocked-ram') {
      if (nowTicks < this.readyAt) {
        const early = formatTime(toPs(this.readyAt - nowTicks, context.tickFs));
        const message = `RAM ${port.memory.name} is accessed ${early} before its last cycle has ended`;
        context.report({ kind: 'ram-cycle', message, nets: [port.clock] });
      }
      this.readyAt = nowTicks + ticks.cycle;
      if (isWrite) context.kernel.whenSettled(this.commit);
    }
    context.onAccess(cost);
    return ticks;
  }

  finishWrite(): void {
    this.commit();
  }

  /** Draws the delays of the port's next access. The result is overwritten by the next call. */
  drawTicks(cost: AccessCost): AccessTicks {
    const { ticks } = this;
    if (cost === this.fixedCost) return ticks;
    const { tickFs, conditions } = this.context;
    const factor = this.factors.next();
    ticks.latency = delayTicks(cost.latencyPs * factor, tickFs);
    ticks.cycle = delayTicks(cost.cyclePs * factor, tickFs);
    if (this.port.kind === 'ncl-ram') {
      ticks.acknowledge = Math.min(ticks.latency, delayTicks(this.acknowledgePs * this.factors.next(), tickFs));
      ticks.returnToNull = delayTicks(ramNullLatencyPs(cost) * factor, tickFs);
    }
    if (conditions.delays === 'fixed') this.fixedCost = cost;
    return ticks;
  }

  private asked(): RamAddress {
    const { address } = this;
    if (this.store.isTernary) return joinChunks(address);
    return address.length === 1 ? address[0] >>> 0 : Number(joinChunks(address));
  }

  private read(): AccessCost {
    const { store, word } = this;
    const address = this.asked();
    if (typeof address === 'bigint' || address >= store.packed.depth) {
      const found = store.peek(address);
      splitWord(found, word, 0, word.length);
      return store.chargeRead(found === 0n);
    }
    const { chunks } = store.packed;
    let ones = 0;
    for (let chunk = 0; chunk < word.length; chunk++) {
      word[chunk] = chunks[address * word.length + chunk];
      ones |= word[chunk];
    }
    return store.chargeRead(ones === 0);
  }

  private startWrite(): AccessCost {
    const [address, word] = [this.asked(), joinChunks(this.word)];
    this.commit = () => this.store.write(address, word);
    return this.store.chargeWrite(address, word);
  }
}
