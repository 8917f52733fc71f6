import { BASE_BITS } from '../../../kernel/assembly/protocol.ts';
import { drawTicks, drawWord, type GateDelays } from '../../../kernel/delays.ts';
import type { SkippedArcs } from '../../../kernel/wasm.ts';
import { type Net, NO_CELL } from '../../../netlist/netlist.ts';
import {
  ANSWER_WORDS,
  ANY_DRAWS,
  BASE,
  DELAY,
  DRAW,
  EARLIEST_SLOT,
  LATEST_SLOT,
  NEVER_SLOT,
  NEVER_TICKS,
  NO_DRAWS,
  PAST_SLOT,
  RESERVED_SLOTS,
  RUN_ALARM,
  RUN_IS_LATE,
  RUN_WORDS,
  SMALL_DRAWS,
  START_SLOT,
  TASK_OUT,
  TIME,
} from '../assembly/protocol.ts';
import type { Node } from '../circuit/wiring.ts';
import type { Address, Core } from '../core.ts';
import { BrokenPremise, Refusal } from '../refusal.ts';
import type { Layout } from './layout.ts';
import { DATA, NULL, PHASES, type Run, type Slot, slotOf } from './runs.ts';

/** One run's delays, and where it stands. Seeds that are timed together have the same netlist and delay model. */
export interface Seed {
  readonly delays: GateDelays;
  readonly transitionCounts: Uint32Array;
  readonly nowTicks: number;
  /** Under arcs, when each net last changed. */
  readonly changeTicks?: Float64Array;
}

/** No one delay may be longer, and the origin moves once times are later. Together that keeps them under `NEVER_TICKS`. */
const LONGEST_TICKS = NEVER_TICKS / 4;

const BASE_UNIT = 2 ** BASE_BITS;

export function checkDelay(ticks: number): void {
  if (ticks >= LONGEST_TICKS) throw new Refusal(`it has a delay of ${ticks} ticks`);
}

/** Times the waves of one feed. Times that pass through here are ticks of the simulation. */
export class Timer {
  private readonly core: Core;
  private readonly origins: number[];
  private agendaEnd: Address = 0;

  constructor(
    private readonly layout: Layout,
    private readonly seeds: readonly Seed[],
    isMetered: boolean,
  ) {
    const { core, slots, slotWords, seedWords, planned } = layout;
    const { factors } = seeds[0].delays;
    this.core = core;
    // The first tick of the feed is 1, so that 0 is before it.
    this.origins = seeds.map(({ nowTicks }) => nowTicks - 1);
    core.words.fill(0, slots / 4, slots / 4 + slotWords * planned.length);
    for (let seed = 0; seed < seedWords; seed++) {
      this.set(NEVER_SLOT, TIME, seed, NEVER_TICKS);
      this.set(START_SLOT, TIME, seed, 1);
    }
    this.loadLateness();
    const areSmall = seeds.map((_, seed) => this.loadDelays(seed));
    const draws = !factors ? NO_DRAWS : areSmall.includes(false) ? ANY_DRAWS : SMALL_DRAWS;
    if (factors) core.words.set(factors, core.calls.factorsAddress() / 4);
    core.calls.prepareTimes(slots, 4 * slotWords, seedWords > 1, draws, layout.arcs !== undefined);
    const { changeTicks } = seeds[0];
    if (!layout.arcs || !changeTicks) return;
    const instant = layout.plan.program.wiring.order.find((node) => this.isInstant(node));
    if (instant !== undefined) throw new Refusal('it has both arcs and gates with no delay');
    layout.arcs.start(
      changeTicks.map((ticks) => ticks - this.origins[0]),
      isMetered,
      factors !== undefined,
    );
  }

  startBatch(): void {
    this.core.calls.listTasks();
  }

  /** Times a wave of the batch, and returns whether all runs kept within bounds. `wavesOver` counts from the last token. */
  timeWave(wave: number, wavesOver = 0): boolean {
    this.agendaEnd = this.core.calls.listAgenda(wave);
    const isSound = this.core.calls.timeWave(wavesOver) !== 0;
    this.layout.arcs?.catchUpIdle();
    return isSound;
  }

  /** Times the release of a gate in the reset tree, whose pin changed at `causeTicks`. */
  release(gate: Net, seed: number, causeTicks: number): number {
    const { arcs, plan } = this.layout;
    const { delays, transitionCounts } = this.seeds[seed];
    const slot = slotOf(gate, NULL);
    const level = plan.program.wiring.rest.levels[gate];
    if (arcs) this.core.calls.replayStep(...arcs.replayOf(gate, NULL), this.layout.addressOf(slot));
    else this.setTime(slot, seed, causeTicks + drawTicks(delays, gate, level, transitionCounts[gate]));
    return this.timeOf(slot, seed);
  }

  /** Goes through what arcs and pins have cost since the last call. */
  takeArcEnergies(visit: (ticks: number, energyFj: number) => void): void {
    this.layout.arcs?.takeLog((ticks, energyFj) => visit(this.origins[0] + ticks, energyFj));
  }

  /** Ends a feed under arcs. */
  finishArcs(): SkippedArcs | undefined {
    const { spentFj, changeTicks } = this.layout.arcs?.finish() ?? {};
    if (!spentFj || !changeTicks) return undefined;
    const stray = this.core.calls.strayGate();
    const { wiring } = this.layout.plan.program;
    if (stray >= 0)
      throw new BrokenPremise(`the pins of ${wiring.nameOf(stray)} change out of the order of their waves`);
    return { spentFj, changeTicks: changeTicks.map((ticks) => this.origins[0] + ticks) };
  }

  /** Keeps the times small. Call it between waves. */
  catchUp(): void {
    for (let seed = 0; seed < this.seeds.length; seed++) {
      if (this.get(LATEST_SLOT, seed) < LONGEST_TICKS) continue;
      const ticks = Math.max(0, Math.min(this.get(EARLIEST_SLOT, seed), this.get(LATEST_SLOT, seed)) - 1);
      this.layout.arcs?.moveOrigin(ticks);
      this.core.calls.moveOrigin(seed, ticks, this.layout.planned.length);
      this.origins[seed] += ticks;
    }
  }

  /** The runs that did not keep within bounds, and how. */
  alarms(): { run: Run; alarm: number }[] {
    const alarmOf = (index: number) => this.core.words[this.layout.runs / 4 + RUN_WORDS * index + RUN_ALARM];
    return this.layout.plan.runs
      .map((run, index) => ({ run, alarm: alarmOf(index) }))
      .filter(({ alarm }) => alarm !== 0);
  }

  /** Infinity for a change that never comes. */
  timeOf(slot: Slot, seed: number): number {
    const time = this.get(slot, seed);
    return time < NEVER_TICKS ? this.origins[seed] + time : Infinity;
  }

  setTime(slot: Slot, seed: number, ticks: number): void {
    this.set(slot, TIME, seed, Math.max(0, ticks - this.origins[seed]));
  }

  /** All of WebAssembly's memory, until something is allocated. */
  get words(): Int32Array {
    return this.core.words;
  }

  /** Where among `words` the first seed's delay is. A slot that nothing writes gets one that nothing reads. */
  delayWordOf(slot: Slot): number {
    const { wordOf, seedWords } = this.layout;
    return (wordOf[slot] || wordOf[PAST_SLOT]) + DELAY * seedWords;
  }

  /** Goes through the changes of the last wave that come at all. A slot that is no net's has a node past the nets. */
  forEachChange(seed: number, visit: (node: Node, ticks: number, run: Run) => void): void {
    const { words } = this.core;
    const { planned, writers, slots, slotWords, agenda } = this.layout;
    const [origin, shift] = [this.origins[seed], 33 - Math.clz32(slotWords)];
    for (let at = agenda >> 2, end = this.agendaEnd >> 2; at < end; at++) {
      const out = words[(words[at] >> 2) + TASK_OUT];
      const index = (out - slots) >> shift;
      const time = words[(out >> 2) + seed] >>> 0;
      if (index < RESERVED_SLOTS || time >= NEVER_TICKS) continue;
      visit((planned[index] - RESERVED_SLOTS) >> 1, origin + time, writers[index]);
    }
  }

  private get(slot: Slot, seed: number): number {
    return this.core.words[this.layout.wordOf[slot] + seed] >>> 0;
  }

  private set(slot: Slot, field: number, seed: number, value: number): void {
    const { layout } = this;
    this.core.words[layout.addressOf(slot) / 4 + field * layout.seedWords + seed] = value;
  }

  /** Whether a node changes only after the first round of a tick. */
  private isLate(node: Node): boolean {
    const { netlist, drivers } = this.layout.plan.program.wiring;
    const driver = drivers[node];
    if (node >= netlist.netCount) return false;
    return driver?.kind === 'gate' ? this.isInstant(node) : !(driver?.kind === 'ram' && node === driver.port.ko);
  }

  private isInstant(node: Node): boolean {
    const { cellOf } = this.layout.plan.program.wiring.netlist;
    const { bases } = this.seeds[0].delays;
    return cellOf[node] !== NO_CELL && (bases[2 * node] === 0 || bases[2 * node + 1] === 0);
  }

  private loadLateness(): void {
    const { plan, runs, answers } = this.layout;
    const { words } = this.core;
    let answerEnd = answers / 4;
    for (const [index, run] of plan.runs.entries()) {
      words[runs / 4 + RUN_WORDS * index + RUN_IS_LATE] = Number(run.nodes.some((node) => this.isLate(node)));
      words[runs / 4 + RUN_WORDS * index + RUN_ALARM] = 0;
      for (const { requestNode } of run.answers) {
        answerEnd += ANSWER_WORDS;
        words[answerEnd - 1] = Number(this.isLate(requestNode));
      }
    }
  }

  /** Adds to each folded gate's delays the longest of those that it waits for. */
  private foldedBases(own: Float64Array): Float64Array {
    const { folded, program } = this.layout.plan;
    const { levels } = program.wiring.rest;
    const bases = folded.size > 0 ? own.slice() : own;
    for (const [gate, causes] of folded) {
      for (const phase of PHASES) {
        const indexOf = (net: Net) => 2 * net + (levels[net] ^ phase ^ 1);
        bases[indexOf(gate)] += Math.max(0, ...causes.map((cause) => bases[indexOf(cause)]));
      }
    }
    return bases;
  }

  /** Returns whether every base is whole ticks, and its product with any factor fits 31 bits. */
  private loadDelays(seed: number): boolean {
    const { plan, wordOf, seedWords } = this.layout;
    const { netlist, rest, levels } = plan.program.wiring;
    const { words } = this.core;
    const { delays, transitionCounts } = this.seeds[seed];
    const { factors, steady, key } = delays;
    const bases = this.foldedBases(delays.bases);
    let [longest, fractions] = [0, 0];
    for (let net = 0; net < netlist.netCount; net++) {
      if (netlist.cellOf[net] === NO_CELL) continue;
      for (let phase = DATA; phase <= NULL; phase++) {
        const word = wordOf[slotOf(net, phase)] + seed;
        if (word === seed) continue;
        const base = bases[2 * net + (rest.levels[net] ^ phase ^ 1)];
        if (!factors || steady[net] || base === 0) {
          checkDelay(base / BASE_UNIT);
          words[word + DELAY * seedWords] = base / BASE_UNIT;
          continue;
        }
        longest = Math.max(longest, base);
        fractions |= base & (BASE_UNIT - 1);
        const count = transitionCounts[net] + (phase ^ levels[net] ^ rest.levels[net]);
        words[word + DELAY * seedWords] = 1;
        words[word + BASE * seedWords] = base;
        words[word + DRAW * seedWords] = drawWord(key, net, count);
      }
    }
    const longestTicks = longest / BASE_UNIT;
    if (longest >= LONGEST_TICKS) throw new Refusal(`it has a delay of ${Math.round(longestTicks)} ticks`);
    return fractions === 0 && longestTicks * (factors?.at(-1) ?? 0) < 2 ** 31;
  }
}
