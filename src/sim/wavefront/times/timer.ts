import { BASE_BITS } from '../../../kernel/assembly/protocol.ts';
import { drawWord, type GateDelays } from '../../../kernel/delays.ts';
import { NO_CELL } from '../../../netlist/netlist.ts';
import {
  BASE,
  DELAY,
  DRAW,
  EARLIEST_SLOT,
  LATEST_SLOT,
  NEVER_SLOT,
  NEVER_TICKS,
  PAST_SLOT,
  RESERVED_SLOTS,
  RUN_ALARM,
  RUN_WORDS,
  SCRATCH_SLOT,
  START_SLOT,
  TASK_OUT,
  TERM_READS,
  TERM_WORDS,
  TIME,
} from '../assembly/protocol.ts';
import type { Node } from '../circuit/wiring.ts';
import type { Address, Core } from '../core.ts';
import { Refusal } from '../refusal.ts';
import type { Evaluator } from '../values/evaluator.ts';
import type { Plan } from './plan.ts';
import { PHASES, type Run, type Slot, slotOf } from './runs.ts';

/** One run's delays, and where it stands. Seeds that are timed together have the same netlist and delay model. */
export interface Seed {
  readonly delays: GateDelays;
  readonly transitionCounts: Uint32Array;
  readonly nowTicks: number;
}

/** A vector holds the times of this many seeds. */
export const MOST_SEEDS = 4;
/** No one delay may be longer, and the origin moves once times are later. Together that keeps them under `NEVER_TICKS`. */
const LONGEST_TICKS = NEVER_TICKS / 4;

/** Loads a plan into WebAssembly, and times its waves. Times that pass through here are ticks of the simulation. */
export class Timer {
  /** For each slot in memory, its slot in the plan and its run. */
  private readonly planned: Slot[] = Array.from({ length: RESERVED_SLOTS }, (_, slot) => slot);
  private readonly writers: Run[] = [];
  /** For each slot of the plan, its first word. */
  private readonly wordOf: Int32Array;
  private readonly seedWords: number;
  private readonly slotWords: number;
  private readonly slots: Address;
  private readonly runs: Address;
  private readonly agenda: Address;
  private readonly origins: number[];
  private agendaEnd: Address = 0;

  constructor(
    private readonly core: Core,
    private readonly plan: Plan,
    evaluator: Evaluator,
    private readonly seeds: readonly Seed[],
  ) {
    const { calls } = core;
    const { factors } = seeds[0].delays;
    this.seedWords = seeds.length > 1 ? MOST_SEEDS : 1;
    this.slotWords = this.seedWords * (factors ? DRAW + 1 : DELAY + 1);
    this.slots = core.allocate(this.slotWords * (plan.slotCount + plan.runs.length));
    this.wordOf = new Int32Array(plan.slotCount + plan.runs.length);
    for (let slot = 0; slot < RESERVED_SLOTS; slot++) this.wordOf[slot] = this.slots / 4 + slot * this.slotWords;
    // The first tick of the feed is 1, so that 0 is before it.
    this.origins = seeds.map(({ nowTicks }) => nowTicks - 1);

    const termCount = plan.runs.reduce((sum, { steps }) => steps.reduce((n, { terms }) => n + terms.length, sum), 0);
    this.runs = this.loadRuns(evaluator, core.allocate(TERM_WORDS * termCount));
    this.agenda = calls.prepareAgenda(this.runs, plan.runs.length, termCount, this.addressOf(SCRATCH_SLOT));
    core.allocate(0);
    calls.prepareTimes(this.slots, 4 * this.slotWords, seeds.length > 1, factors !== undefined);
    if (factors) core.words.set(factors, calls.factorsAddress() / 4);
    for (let seed = 0; seed < this.seedWords; seed++) {
      this.set(NEVER_SLOT, TIME, seed, NEVER_TICKS);
      this.set(START_SLOT, TIME, seed, 1);
    }
    for (let seed = 0; seed < seeds.length; seed++) this.loadDelays(seed);
  }

  startBatch(): void {
    this.core.calls.listTasks();
  }

  /** Times a wave of the batch, and returns whether all runs kept within bounds. `wavesOver` counts from the last token. */
  timeWave(wave: number, wavesOver = 0): boolean {
    this.agendaEnd = this.core.calls.listAgenda(wave);
    return this.core.calls.timeWave(wavesOver) !== 0;
  }

  /** Keeps the times small. Call it between waves. */
  catchUp(): void {
    for (let seed = 0; seed < this.seeds.length; seed++) {
      if (this.get(LATEST_SLOT, seed) < LONGEST_TICKS) continue;
      const ticks = Math.max(0, Math.min(this.get(EARLIEST_SLOT, seed), this.get(LATEST_SLOT, seed)) - 1);
      this.core.calls.moveOrigin(seed, ticks, this.planned.length);
      this.origins[seed] += ticks;
    }
  }

  /** The runs that did not keep within bounds, and how. */
  alarms(): { run: Run; alarm: number }[] {
    const alarmOf = (index: number) => this.core.words[this.runs / 4 + RUN_WORDS * index + RUN_ALARM];
    return this.plan.runs.map((run, index) => ({ run, alarm: alarmOf(index) })).filter(({ alarm }) => alarm !== 0);
  }

  /** Infinity for a change that never comes. */
  timeOf(slot: Slot, seed: number): number {
    const time = this.get(slot, seed);
    return time < NEVER_TICKS ? this.origins[seed] + time : Infinity;
  }

  setTime(slot: Slot, seed: number, ticks: number): void {
    this.set(slot, TIME, seed, Math.max(0, ticks - this.origins[seed]));
  }

  setDelay(slot: Slot, seed: number, ticks: number): void {
    if (ticks >= LONGEST_TICKS) throw new Refusal(`it has a delay of ${ticks} ticks`);
    this.set(slot, DELAY, seed, ticks);
  }

  /** Whether a node changes only after the first round of a tick. */
  isLate(node: Node): boolean {
    const { netlist, drivers } = this.plan.program.wiring;
    const driver = drivers[node];
    if (node >= netlist.netCount) return false;
    if (driver?.kind !== 'gate') return !(driver?.kind === 'ram' && node === driver.port.ko);
    const { bases } = this.seeds[0].delays;
    return bases[2 * node] === 0 || bases[2 * node + 1] === 0;
  }

  /** Goes through the changes of the last wave that come at all. A slot that is no net's has a node past the nets. */
  forEachChange(seed: number, visit: (node: Node, ticks: number, run: Run) => void): void {
    const { words } = this.core;
    const { planned, writers, slots } = this;
    const [origin, shift] = [this.origins[seed], 33 - Math.clz32(this.slotWords)];
    for (let at = this.agenda >> 2, end = this.agendaEnd >> 2; at < end; at++) {
      const out = words[(words[at] >> 2) + TASK_OUT];
      const index = (out - slots) >> shift;
      const time = words[(out >> 2) + seed] >>> 0;
      if (index < RESERVED_SLOTS || time >= NEVER_TICKS) continue;
      visit((planned[index] - RESERVED_SLOTS) >> 1, origin + time, writers[index]);
    }
  }

  private get(slot: Slot, seed: number): number {
    return this.core.words[this.wordOf[slot] + seed] >>> 0;
  }

  private set(slot: Slot, field: number, seed: number, value: number): void {
    this.core.words[this.addressOf(slot) / 4 + field * this.seedWords + seed] = value;
  }

  /** Slots get their places as they are first named, which keeps those of one run together. */
  private addressOf(slot: Slot): Address {
    this.wordOf[slot] ||= this.slots / 4 + this.slotWords * (this.planned.push(slot) - 1);
    return 4 * this.wordOf[slot];
  }

  private loadRuns(evaluator: Evaluator, firstTerm: Address): Address {
    const { core, plan } = this;
    const endSlots = new Map(plan.runs.map((run, index) => [run, plan.slotCount + index]));
    const endOf = (run: Run) => this.addressOf(endSlots.get(run) as Slot);
    for (const run of plan.runs) endOf(run);
    for (const run of plan.runs) {
      for (const { out } of run.steps) this.writers[(this.addressOf(out) - this.slots) / 4 / this.slotWords] = run;
    }
    const lists: number[] = [];
    const records: number[][] = [];
    let at = firstTerm;
    for (const run of plan.runs) {
      const [first, firstAnswer] = [at, lists.length];
      at = this.loadTerms(run, evaluator, at);
      for (const { taken, read, ready, reply, request, requestNode } of run.answers) {
        const slots = [taken, read, ready, reply, request];
        lists.push(...slots.map((slot) => this.addressOf(slot)), Number(this.isLate(requestNode)));
      }
      const firstBound = lists.length;
      for (const bound of run.bounds) lists.push(endOf(bound));
      const isLate = Number(run.nodes.some((node) => this.isLate(node)));
      records.push([
        first,
        at,
        firstAnswer,
        firstBound,
        firstBound,
        lists.length,
        endOf(run),
        isLate,
        run.lag,
        0,
        0,
        0,
      ]);
    }
    const firstList = core.copyIn(lists);
    const isInList = (word: number) => word >= 2 && word < 6;
    return core.copyIn(records.flatMap((words) => words.map((n, word) => (isInList(word) ? firstList + 4 * n : n))));
  }

  /** Returns the address after them. */
  private loadTerms({ steps }: Run, evaluator: Evaluator, first: Address): Address {
    const { words } = this.core;
    let at = first / 4;
    for (const { out, terms } of steps) {
      for (let index = 0; index < terms.length; index++) {
        const { reads, when, also, unless } = terms[index];
        for (let read = 0; read < TERM_READS; read++) words[at++] = this.addressOf(reads[read] ?? PAST_SLOT);
        words[at++] = this.addressOf(out);
        words[at++] = evaluator.addressOf(when);
        words[at++] = evaluator.addressOf(also);
        words[at++] = evaluator.addressOf(unless);
        words[at++] = index + 1 < terms.length ? -1 : 0;
      }
    }
    return 4 * at;
  }

  private loadDelays(seed: number): void {
    const { wiring } = this.plan.program;
    const { netlist, rest } = wiring;
    const { delays, transitionCounts } = this.seeds[seed];
    for (const net of wiring.order) {
      if (net >= netlist.netCount || netlist.cellOf[net] === NO_CELL) continue;
      for (const phase of PHASES) {
        const slot = slotOf(net, phase);
        const base = delays.bases[2 * net + (rest.levels[net] ^ phase ^ 1)];
        if (!delays.factors || delays.steady[net] || base === 0) {
          this.setDelay(slot, seed, base / 2 ** BASE_BITS);
          continue;
        }
        if (base >= LONGEST_TICKS) throw new Refusal(`it has a delay of ${Math.round(base / 2 ** BASE_BITS)} ticks`);
        const count = transitionCounts[net] + (phase ^ Number(wiring.startsAway(net)));
        this.set(slot, DELAY, seed, 1);
        this.set(slot, BASE, seed, base);
        this.set(slot, DRAW, seed, drawWord(delays.key, net, count));
      }
    }
  }
}
