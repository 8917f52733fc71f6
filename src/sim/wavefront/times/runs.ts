import { RESERVED_SLOTS } from '../assembly/protocol.ts';
import type { Node } from '../circuit/wiring.ts';
import { Refusal } from '../refusal.ts';
import type { Plane } from '../values/operations.ts';

/** The two changes of a node in a wave: off its rest, and back. */
export const [DATA, NULL] = [0, 1];
export type Phase = number;
export const PHASES = [DATA, NULL];

/** A place for a time. */
export type Slot = number;

/** The slot of a node's own change. */
export const slotOf = (node: Node, phase: Phase): Slot => RESERVED_SLOTS + 2 * node + phase;

/** The latest of `reads`, in the waves of both `when` and `also` but not of `unless`. */
export interface Term {
  readonly reads: readonly Slot[];
  readonly when: Plane;
  readonly also: Plane;
  readonly unless: Plane;
  /** Whether `also` and `unless` speak of the wave after. */
  readonly looksAhead?: boolean;
  /** In place of `reads`: a gate with arcs, which goes through its pins' changes. */
  readonly replays?: Node;
}

/** A slot gets the earliest of its terms that hold, plus its delay. */
export interface Step {
  readonly out: Slot;
  readonly terms: readonly Term[];
  /** Greater than that of any step in its run that it reads. */
  readonly depth: number;
}

/** The slots of a RAM port's read, as `Answer` in assembly/records.ts has them. */
export interface Answer {
  readonly taken: Slot;
  readonly read: Slot;
  readonly ready: Slot;
  readonly reply: Slot;
  readonly request: Slot;
  readonly requestNode: Node;
}

/** The steps of one part of a zone in one phase. They are done together, and their first and last times are checked. */
export class Run {
  steps: Step[] = [];
  readonly answers: Answer[] = [];
  /** The nodes whose changes it times or looks at. */
  readonly nodes: Node[] = [];
  /** Runs whose changes must all have happened before the first of this one's. */
  readonly bounds = new Set<Run>();
  /** The runs that it reads or is bound by, each with how many waves back. */
  readonly needs = new Map<Run, number>();
  /** How many waves it is behind, since it needs something of the next. */
  lag = 0;
  isTangled = false;
  /** For a step's slot, another that gets its time plus its own delay; and the slot for the last of those. */
  echoes: { readonly echoOf: ReadonlyMap<Slot, Slot>; readonly last: Slot } | undefined;

  constructor(
    readonly zone: string,
    readonly phase: Phase,
  ) {}

  need(other: Run | undefined, wavesBack = 0): void {
    if (!other || other === this) return;
    this.isTangled ||= (this.needs.get(other) ?? wavesBack) !== wavesBack;
    this.needs.set(other, wavesBack);
  }

  follow(other: Run | undefined, wavesBack = 0): void {
    if (!other) return;
    this.need(other, wavesBack);
    this.bounds.add(other);
  }
}

/** A DATA run and its NULL run. */
export type Part = readonly [Run, Run];

/** For each slot, the one run that reads it, null if several do, or undefined if none does. */
export function soleReaders(runs: readonly Run[], slotCount: number): (Run | null | undefined)[] {
  const readers = new Array<Run | null | undefined>(slotCount).fill(undefined);
  for (const run of runs) {
    const note = (slot: Slot) => {
      readers[slot] = readers[slot] === undefined || readers[slot] === run ? run : null;
    };
    for (const { terms } of run.steps) for (const { reads } of terms) reads.forEach(note);
    for (const { request } of run.answers) readers[request] = null;
  }
  return readers;
}

/** Gives each run the least lag under which nothing is needed before its wave has come. */
function findLags(runs: readonly Run[], refuse: (run: Run) => Refusal): void {
  for (let isSettled = false; !isSettled; ) {
    isSettled = true;
    for (const run of runs) {
      for (const [other, wavesBack] of run.needs) {
        if (run.lag >= other.lag - wavesBack) continue;
        run.lag = other.lag - wavesBack;
        if (run.lag > 1 || run.phase === DATA) throw refuse(run);
        isSettled = false;
      }
    }
  }
}

/** An order in which each run finds, in the one slot that a change has, the time of just the wave that it needs. */
export function schedule(runs: readonly Run[], nameOf: (node: Node) => string): Run[] {
  const refuse = ({ nodes }: Run) => new Refusal(`the handshakes around ${nameOf(nodes[0])} keep no fixed order`);
  findLags(runs, refuse);
  const waits = new Map(runs.map((run) => [run, { count: 0, next: [] as Run[] }]));
  const waitsOf = (run: Run) => waits.get(run) as { count: number; next: Run[] };
  for (const run of runs) {
    for (const [other, wavesBack] of run.needs) {
      const turnsBack = other.lag - run.lag - wavesBack;
      if (run.isTangled || turnsBack < -1) throw refuse(run);
      const [first, second] = turnsBack === 0 ? [other, run] : [run, other];
      waitsOf(first).next.push(second);
      waitsOf(second).count++;
    }
  }
  const order = runs.filter((run) => waitsOf(run).count === 0);
  for (const run of order) for (const next of waitsOf(run).next) if (--waitsOf(next).count === 0) order.push(next);
  const blocked = runs.find((run) => waitsOf(run).count > 0);
  if (blocked) throw refuse(blocked);
  return order;
}
