import type { OpenAccess } from '../../../kernel/rams/server.ts';
import type { AccessCost } from '../../../technology/ram-cost.ts';
import { countLanes } from '../../lanes.ts';
import { summablePj } from '../../models/macro-context.ts';
import type { PortServer } from '../../models/ram-server.ts';
import { BATCH } from '../assembly/protocol.ts';
import { BrokenPremise } from '../refusal.ts';
import type { RamSlots } from '../times/plan.ts';
import { checkDelay, type Timer } from '../times/timer.ts';
import type { RamService } from '../values/ram-service.ts';

/** For each word of a memory with several ports, when it was last read and when its last write ended. */
export type WordTimes = Map<number, { readTicks: number; writtenTicks: number }>;

const TIMED = ['acknowledged', 'read', 'ready', 'reply', 'emptied'] as const;

/** Gives the timer the delays of one RAM port's accesses, wave by wave. `servers` has the port's server for each seed. */
export class Accesses {
  /** Of all batches so far. */
  count = 0;
  energyPj = 0;
  /** For each seed, an access that came after the last token. */
  lastAccesses: OpenAccess[] = [];
  /** The read whose delays the timer has. */
  private timed: AccessCost | undefined;
  /** For each wave of the batch, the cost of its write, and whether the timer must be given new delays for that. */
  private readonly writeCostAt = new Array<AccessCost | undefined>(BATCH).fill(undefined);
  private readonly isNew = new Uint8Array(BATCH);
  /** Those delays: by wave, then as in `TIMED`, then by seed. */
  private readonly ticks: Int32Array;
  /** For each of one wave's, where the timer has it. */
  private readonly delayWords: Int32Array;
  /** Where the return to NULL lags: for each seed its delay in the last access, until its run has it. */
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
    this.delayWords = Int32Array.from(
      TIMED.flatMap((name) => servers.map((_, seed) => timer.delayWordOf(slots[name]) + seed)),
    );
    this.ticks = new Int32Array(BATCH * this.delayWords.length);
    this.dataRead = service.store.readCost(false);
    this.nullRead = service.store.readCost(true);
  }

  /** Counts the batch's accesses. Returns whether their times differ, so that they need `draw` and `prepare`. */
  startBatch(): boolean {
    const { reads, nullReads, writes, writeCosts } = this.service;
    const readCount = reads.reduce(addLanes, 0);
    const nullCount = nullReads.reduce(addLanes, 0);
    for (let wave = 0, written = 0; written < writeCosts.length && wave < BATCH; wave++) {
      if (isSet(writes, wave)) this.writeCostAt[wave] = writeCosts[written++];
    }
    this.count += readCount + writeCosts.length;
    this.energyPj += (readCount - nullCount) * summablePj(this.dataRead) + nullCount * summablePj(this.nullRead);
    for (const cost of writeCosts) this.energyPj += summablePj(cost);
    const isSteady = !this.varies && this.timed === this.dataRead && nullCount + writeCosts.length === 0;
    return !isSteady || this.slots.emptying.lag > 0;
  }

  /** Of the access in a wave of the batch, if it has one. */
  costIn(wave: number): AccessCost | undefined {
    const { service } = this;
    if (isSet(service.reads, wave)) return isSet(service.nullReads, wave) ? this.nullRead : this.dataRead;
    return isSet(service.writes, wave) ? this.writeCostAt[wave] : undefined;
  }

  /** Draws the delays of some waves. One port at a time is far quicker, since timing a wave empties the cache. */
  draw(first: number, end: number): void {
    const { servers, ticks } = this;
    const seeds = servers.length;
    for (let wave = first; wave < end; wave++) {
      const cost = this.costIn(wave);
      this.isNew[wave] = 0;
      if (!cost || (cost === this.timed && !this.varies)) continue;
      const isWrite = isSet(this.service.writes, wave);
      this.isNew[wave] = 1;
      this.timed = isWrite ? undefined : cost;
      for (let seed = 0, at = wave * TIMED.length * seeds; seed < seeds; seed++, at++) {
        const { latency, acknowledge, cycle, returnToNull } = servers[seed].drawTicks(cost);
        checkDelay(Math.max(latency, cycle, returnToNull));
        ticks[at] = isWrite ? latency : acknowledge;
        ticks[at + seeds] = latency;
        ticks[at + 2 * seeds] = cycle;
        ticks[at + 3 * seeds] = acknowledge;
        ticks[at + 4 * seeds] = isWrite ? acknowledge : returnToNull;
      }
    }
  }

  /** Call it before the wave is timed. */
  prepare(wave: number): void {
    const { delayWords, ticks, emptyTicks } = this;
    const { words } = this.timer;
    const { length } = delayWords;
    const onTime = this.slots.emptying.lag > 0 ? length - this.servers.length : length;
    for (let seed = 0; seed < emptyTicks.length; seed++) words[delayWords[onTime + seed]] = emptyTicks[seed];
    if (!this.isNew[wave]) return;
    for (let index = 0; index < onTime; index++) words[delayWords[index]] = ticks[wave * length + index];
    for (let index = onTime; index < length; index++) emptyTicks[index - onTime] = ticks[wave * length + index];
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

const addLanes = (sum: number, part: number) => sum + countLanes(part);
const isSet = (parts: Int32Array, wave: number) => ((parts[wave >> 5] >>> wave) & 1) === 1;
