import { type AccessTicks, chunksFor, type RamPort, type RamServer } from '../../kernel/rams/server.ts';
import type { Random } from '../../support/random.ts';
import { formatTime, toPs } from '../../support/time.ts';
import { type AccessCost, ramAcknowledgePs, ramNullLatencyPs } from '../../technology/ram-cost.ts';
import { macroVariation } from '../../technology/variation.ts';
import type { MacroContext } from './macro-context.ts';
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
  private readonly vary: () => number;
  private readonly acknowledgePs: number;
  private commit = () => {};
  private readyAt = 0;
  /** Under fixed delays, the last access's. */
  private last: { cost: AccessCost; ticks: AccessTicks } | undefined;

  constructor(
    private readonly port: RamPort,
    private readonly store: RamStore,
    private readonly context: MacroContext,
  ) {
    const { delays, technology, corner } = context.conditions;
    this.address = chunksFor((port.kind === 'ncl-ram' ? port.address.rail1 : port.address).length);
    this.word = chunksFor(port.memory.width);
    this.vary = macroVariation(delays, technology.sram.spread, technology.transitionSpread, context.random);
    this.acknowledgePs = ramAcknowledgePs(technology, corner);
  }

  get random(): Random {
    return this.context.random;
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

  /** Draws the delays of the port's next access. */
  drawTicks(cost: AccessCost): AccessTicks {
    if (this.last?.cost === cost) return this.last.ticks;
    const { context } = this;
    const factor = this.vary();
    const latency = context.ticks(cost.latencyPs * factor);
    const acknowledge = this.port.kind === 'ncl-ram' ? context.ticks(this.acknowledgePs * this.vary()) : latency;
    const ticks = {
      latency,
      acknowledge: Math.min(latency, acknowledge),
      cycle: context.ticks(cost.cyclePs * factor),
      returnToNull: context.ticks(ramNullLatencyPs(cost) * factor),
    };
    if (context.conditions.delays === 'fixed') this.last = { cost, ticks };
    return ticks;
  }

  private asked(): RamAddress {
    const { address } = this;
    if (this.store.isTernary) return joinChunks(address);
    return address.length === 1 ? address[0] >>> 0 : Number(joinChunks(address));
  }

  private read(): AccessCost {
    const word = this.store.peek(this.asked());
    splitWord(word, this.word, 0, this.word.length);
    return this.store.chargeRead(word);
  }

  private startWrite(): AccessCost {
    const [address, word] = [this.asked(), joinChunks(this.word)];
    this.commit = () => this.store.write(address, word);
    return this.store.chargeWrite(address, word);
  }
}
