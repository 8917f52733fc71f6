import type { GateDelays } from '../../../kernel/delays.ts';
import type { ArcTables } from '../../../netlist/arcs.ts';
import {
  ANSWER_WORDS,
  DELAY,
  DRAW,
  PAST_SLOT,
  RESERVED_SLOTS,
  RUN_WORDS,
  SCRATCH_SLOT,
  TERM_READS,
  TERM_WORDS,
} from '../assembly/protocol.ts';
import { type Address, Core } from '../core.ts';
import { Evaluator } from '../values/evaluator.ts';
import { ArcBlocks } from './arcs.ts';
import type { Plan } from './plan.ts';
import type { Run, Slot } from './runs.ts';

/** A vector holds the times of this many seeds. */
export const MOST_SEEDS = 4;

/** A term's record, and its share of the tasks, their planes and the agenda. */
const BYTES_PER_TERM = 160;
const BYTES_PER_PLANE = 48;

/** A plan in WebAssembly's memory, for one seed or for a vector of them. One feed after another can use it. */
export class Layout {
  readonly core: Core;
  readonly evaluator: Evaluator;
  /** For each slot in memory, its slot in the plan, and the run that writes it. */
  readonly planned: Slot[] = Array.from({ length: RESERVED_SLOTS }, (_, slot) => slot);
  readonly writers: Run[] = [];
  /** For each slot of the plan, its first word in memory. */
  readonly wordOf: Int32Array;
  readonly slotWords: number;
  readonly slots: Address;
  /** The records of the plan's runs, and of their answers, in order. */
  readonly runs: Address;
  readonly answers: Address;
  readonly agenda: Address;
  readonly arcs: ArcBlocks | undefined;

  constructor(
    readonly plan: Plan,
    readonly seedWords: number,
    varies: boolean,
    arcs?: ArcTables,
  ) {
    const { runs, program } = plan;
    const slotCount = plan.slotCount + runs.length;
    const termCount = runs.reduce((sum, { steps }) => steps.reduce((n, { terms }) => n + terms.length, sum), 0);
    this.slotWords = seedWords * (varies ? DRAW + 1 : DELAY + 1);
    const planeBytes = BYTES_PER_PLANE * program.operations.planeCount;
    const core = new Core(4 * this.slotWords * slotCount + BYTES_PER_TERM * termCount + planeBytes);
    this.core = core;
    this.evaluator = new Evaluator(core, program);
    this.slots = core.allocate(this.slotWords * slotCount);
    this.wordOf = new Int32Array(slotCount);
    for (let slot = 0; slot < RESERVED_SLOTS; slot++) this.wordOf[slot] = this.slots / 4 + slot * this.slotWords;
    for (let slot = plan.slotCount; slot < slotCount; slot++) this.addressOf(slot);
    for (const run of runs) {
      for (const { out } of run.steps) this.writers[(this.addressOf(out) - this.slots) / 4 / this.slotWords] = run;
    }
    this.arcs = arcs && new ArcBlocks(this, arcs);
    const answers = runs.flatMap((run) => run.answers);
    const answerSlots = answers.map(({ taken, read, ready, reply, request }) => [taken, read, ready, reply, request]);
    this.answers = core.copyIn(answerSlots.flatMap((slots) => [...slots.map((slot) => this.addressOf(slot)), 0]));
    this.runs = core.allocate(RUN_WORDS * runs.length);
    this.loadRuns(core.allocate(TERM_WORDS * termCount));
    this.agenda = core.calls.prepareAgenda(this.runs, runs.length, termCount, this.addressOf(SCRATCH_SLOT));
    core.renewView();
  }

  /** Slots get their places as they are first named, which keeps those of one run together. */
  addressOf(slot: Slot): Address {
    this.wordOf[slot] ||= this.slots / 4 + this.slotWords * (this.planned.push(slot) - 1);
    return 4 * this.wordOf[slot];
  }

  private loadRuns(firstTerm: Address): void {
    const { core, plan } = this;
    const ends = new Map(plan.runs.map((run, index) => [run, this.addressOf(plan.slotCount + index)]));
    const endOf = (run: Run) => ends.get(run) as Address;
    let [terms, answers] = [firstTerm, this.answers];
    let bounds = core.copyIn(plan.runs.flatMap((run) => [...run.bounds].map(endOf)));
    for (const [index, run] of plan.runs.entries()) {
      const endTerm = this.loadTerms(run, terms);
      const endAnswer = answers + 4 * ANSWER_WORDS * run.answers.length;
      const endBound = bounds + 4 * run.bounds.size;
      const lastEcho = run.echoes ? this.addressOf(run.echoes.last) : 0;
      const record = [terms, endTerm, answers, endAnswer, bounds, endBound, endOf(run), 0, run.lag, lastEcho];
      core.words.set(record, this.runs / 4 + RUN_WORDS * index);
      [terms, answers, bounds] = [endTerm, endAnswer, endBound];
    }
  }

  /** Returns the address after them. */
  private loadTerms({ steps, phase, echoes }: Run, first: Address): Address {
    const { evaluator } = this;
    const { words } = this.core;
    let at = first / 4;
    for (const { out, terms } of steps) {
      for (let index = 0; index < terms.length; index++) {
        const { reads, when, also, unless, replays } = terms[index];
        for (let read = 0; read < TERM_READS; read++) {
          words[at++] = this.addressOf(read < reads.length ? reads[read] : PAST_SLOT);
        }
        if (echoes) words[at - 1] = this.addressOf(echoes.echoOf.get(out) ?? SCRATCH_SLOT);
        if (replays !== undefined && this.arcs) words.set([...this.arcs.replayOf(replays, phase), 0], at - TERM_READS);
        words[at++] = this.addressOf(out);
        words[at++] = evaluator.addressOf(when);
        words[at++] = evaluator.addressOf(also);
        words[at++] = evaluator.addressOf(unless);
        words[at++] = index + 1 < terms.length ? -1 : 0;
      }
    }
    return 4 * at;
  }
}

/** For each plan, the layout that its last feed has done with. */
const spare = new WeakMap<Plan, { layout: Layout; kind: string }>();

/** A layout to oneself, and a function that gives it back. One with arcs serves a single feed. */
export function borrowLayout(plan: Plan, seeds: number, { factors, arcs }: GateDelays): [Layout, () => void] {
  const varies = factors !== undefined;
  if (arcs) return [new Layout(plan, 1, varies, arcs), () => {}];
  const seedWords = seeds > 1 ? MOST_SEEDS : 1;
  const kind = `${seedWords} ${varies}`;
  const last = spare.get(plan);
  spare.delete(plan);
  const layout = last?.kind === kind ? last.layout : new Layout(plan, seedWords, varies);
  return [layout, () => spare.set(plan, { layout, kind })];
}
