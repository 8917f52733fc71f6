import type { AccessCost } from '../../../technology/ram-cost.ts';
import type { NclRamModel } from '../../models/ncl-ram.ts';
import { BrokenPremise } from '../refusal.ts';
import type { RamSlots } from '../times/plan.ts';
import type { Timer } from '../times/timer.ts';
import type { RamService } from '../values/ram-service.ts';

/** For each word of a memory with several ports, when it was last read and when its last write ended. */
export type WordTimes = Map<number, { readTicks: number; writtenTicks: number }>;

/** Gives the timer the delays of one RAM port's accesses, wave by wave. `models` has the port's model for each seed. */
export class Accesses {
  /** Of this wave's access, if it has one. */
  cost: AccessCost | undefined;
  private timed: AccessCost | undefined;
  private writes = 0;
  /** For each seed, the delay of the last access's return to NULL, until its run has it. */
  private readonly emptyTicks: number[] = [];
  private readonly dataRead: AccessCost;
  private readonly nullRead: AccessCost;

  constructor(
    private readonly service: RamService,
    readonly slots: RamSlots,
    private readonly timer: Timer,
    private readonly models: readonly NclRamModel[],
    private readonly varies: boolean,
  ) {
    this.dataRead = service.store.readCost(false);
    this.nullRead = service.store.readCost(true);
  }

  /** Call it before the wave is timed. */
  prepare(wave: number): void {
    const { service, slots, timer, models, emptyTicks } = this;
    const isLagging = slots.emptying.lag > 0;
    if (isLagging) for (const [seed, ticks] of emptyTicks.entries()) timer.setDelay(slots.emptied, seed, ticks);
    if (wave === 0) this.writes = 0;
    const isWrite = isSet(service.writes, wave);
    if (isWrite) this.cost = service.writeCosts[this.writes++];
    else if (!isSet(service.reads, wave)) this.cost = undefined;
    else this.cost = isSet(service.nullReads, wave) ? this.nullRead : this.dataRead;
    if (!this.cost || (this.cost === this.timed && !this.varies)) return;
    this.timed = isWrite ? undefined : this.cost;
    for (let seed = 0; seed < models.length; seed++) {
      const { latency, acknowledge, cycle, returnToNull } = models[seed].drawTicks(this.cost);
      timer.setDelay(slots.acknowledged, seed, isWrite ? latency : acknowledge);
      timer.setDelay(slots.read, seed, latency);
      timer.setDelay(slots.ready, seed, cycle);
      timer.setDelay(slots.reply, seed, acknowledge);
      if (isLagging) emptyTicks[seed] = isWrite ? acknowledge : returnToNull;
      else timer.setDelay(slots.emptied, seed, isWrite ? acknowledge : returnToNull);
    }
  }

  /** Throws unless the wave's access came, in time too, after those to its word that were served before it. */
  checkOrder(wave: number, seed: number, words: WordTimes): void {
    const { service, slots, timer } = this;
    if (!this.cost) return;
    const { name, keyWidth } = service.store.memory;
    const address = keyWidth === undefined ? service.addresses[wave] : 0;
    const word = words.get(address) ?? { readTicks: -1, writtenTicks: -1 };
    words.set(address, word);
    const [taken, ended] = [timer.timeOf(slots.taken, seed), timer.timeOf(slots.read, seed)];
    const isWrite = isSet(service.writes, wave);
    if (taken <= word.writtenTicks || (isWrite && ended <= word.readTicks)) {
      throw new BrokenPremise(`the ports of RAM ${name} race for a word`);
    }
    if (isWrite) word.writtenTicks = ended;
    else word.readTicks = Math.max(word.readTicks, taken);
  }
}

const isSet = (parts: Int32Array, wave: number) => ((parts[wave >> 5] >>> wave) & 1) === 1;
