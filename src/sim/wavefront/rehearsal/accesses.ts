import type { OpenAccess } from '../../../kernel/rams/server.ts';
import type { AccessCost } from '../../../technology/ram-cost.ts';
import { countLanes } from '../../lanes.ts';
import { summablePj } from '../../models/macro-context.ts';
import type { PortServer } from '../../models/ram-server.ts';
import { BrokenPremise } from '../refusal.ts';
import type { RamSlots } from '../times/plan.ts';
import type { Timer } from '../times/timer.ts';
import type { RamService } from '../values/ram-service.ts';

/** For each word of a memory with several ports, when it was last read and when its last write ended. */
export type WordTimes = Map<number, { readTicks: number; writtenTicks: number }>;

/** Gives the timer the delays of one RAM port's accesses, wave by wave. `servers` has the port's server for each seed. */
export class Accesses {
  /** Of all batches so far. */
  count = 0;
  energyPj = 0;
  /** For each seed, an access that came after the last token. */
  lastAccesses: OpenAccess[] = [];
  /** The read whose delays the timer has. */
  private timed: AccessCost | undefined;
  private writeCost: AccessCost | undefined;
  private writes = 0;
  /** For each seed, the delay of the last access's return to NULL, until its run has it. */
  private readonly emptyTicks: number[] = [];
  private readonly dataRead: AccessCost;
  private readonly nullRead: AccessCost;

  constructor(
    readonly service: RamService,
    readonly slots: RamSlots,
    private readonly timer: Timer,
    private readonly servers: readonly PortServer[],
    private readonly varies: boolean,
  ) {
    this.dataRead = service.store.readCost(false);
    this.nullRead = service.store.readCost(true);
  }

  /** Counts the batch's accesses. Returns whether its waves need `prepare`, which they do not if all take the same time. */
  startBatch(): boolean {
    const { reads, nullReads, writeCosts } = this.service;
    const [readCount, nullCount] = [reads, nullReads].map((parts) =>
      parts.reduce((sum, part) => sum + countLanes(part), 0),
    );
    this.writes = 0;
    this.count += readCount + writeCosts.length;
    this.energyPj += (readCount - nullCount) * summablePj(this.dataRead) + nullCount * summablePj(this.nullRead);
    for (const cost of writeCosts) this.energyPj += summablePj(cost);
    const isSteady = !this.varies && this.timed === this.dataRead && nullCount + writeCosts.length === 0;
    return !isSteady || this.slots.emptying.lag > 0;
  }

  /** Of the access in the wave that is being timed, if it has one. */
  costIn(wave: number): AccessCost | undefined {
    const { service } = this;
    if (isSet(service.reads, wave)) return isSet(service.nullReads, wave) ? this.nullRead : this.dataRead;
    return isSet(service.writes, wave) ? this.writeCost : undefined;
  }

  /** Call it before the wave is timed. */
  prepare(wave: number): void {
    const { service, slots, timer, servers, emptyTicks } = this;
    const isLagging = slots.emptying.lag > 0;
    if (isLagging) for (const [seed, ticks] of emptyTicks.entries()) timer.setDelay(slots.emptied, seed, ticks);
    const isWrite = isSet(service.writes, wave);
    if (isWrite) this.writeCost = service.writeCosts[this.writes++];
    const cost = this.costIn(wave);
    if (!cost || (cost === this.timed && !this.varies)) return;
    this.timed = isWrite ? undefined : cost;
    for (let seed = 0; seed < servers.length; seed++) {
      const { latency, acknowledge, cycle, returnToNull } = servers[seed].drawTicks(cost);
      timer.setDelay(slots.acknowledged, seed, isWrite ? latency : acknowledge);
      timer.setDelay(slots.read, seed, latency);
      timer.setDelay(slots.ready, seed, cycle);
      timer.setDelay(slots.reply, seed, acknowledge);
      if (isLagging) emptyTicks[seed] = isWrite ? acknowledge : returnToNull;
      else timer.setDelay(slots.emptied, seed, isWrite ? acknowledge : returnToNull);
    }
  }

  /** For a wave with no token: throws unless the port takes just the request that was served. */
  checkTaken(wave: number, isAsked: boolean): void {
    const isTaken = isAsked && this.timer.timeOf(this.slots.taken, 0) < Infinity;
    const cost = this.costIn(wave);
    if (isTaken !== (cost !== undefined))
      throw new BrokenPremise(`RAM ${this.service.store.memory.name} runs ahead of the tokens`);
    if (!cost) return;
    const hasAnswer = isSet(this.service.reads, wave);
    if (hasAnswer && this.timer.timeOf(this.slots.reply, 0) === Infinity) {
      throw new BrokenPremise(`RAM ${this.service.store.memory.name} is left with an answer that nothing asks for`);
    }
    this.lastAccesses = this.servers.map((server, seed) => {
      return { server, hasAnswer, readyTicks: this.timer.timeOf(this.slots.ready, seed), ticks: { ...server.ticks } };
    });
  }

  /** Throws unless the wave's access came, in time too, after those to its word that were served before it. */
  checkOrder(wave: number, seed: number, words: WordTimes): void {
    const { service, slots, timer } = this;
    if (!this.costIn(wave)) return;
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
