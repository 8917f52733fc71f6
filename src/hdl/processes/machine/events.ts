import type { Net } from '../../../netlist/netlist.ts';
import { isEdge, X } from '../../../netlist/values.ts';
import type { Evaluate } from '../expressions/evaluate.ts';
import { isStatic, type Reference, type Typed } from '../expressions/typed.ts';
import { allX, bitOf, isSame, ones, unknownBits, type Value } from '../expressions/unknowns.ts';
import type { Scheduler, Thread } from './scheduler.ts';
import type { Listener, Variable } from './storage.ts';

/** What the value of a reference depends on. */
export interface Dependency {
  reference: Reference;
  variable?: Variable;
  nets?: readonly Net[];
}

/** Compiles expressions, and tells what they read. */
export interface RecordingCompiler {
  readonly fourStates: boolean;
  compile(typed: Typed): Evaluate;
  record<T>(work: () => T): { result: T; dependencies: Dependency[] };
}

export type Edge = 'posedge' | 'negedge';

export interface Waiter {
  fire(): void;
}

/** Follows one expression, for every event control that names it. */
export class Probe implements Listener {
  readonly waiters: Record<'change' | Edge, Waiter[]> = { change: [], posedge: [], negedge: [] };
  /** Absent stands for x in what has no such value, since going from x to a level is an edge too. */
  last: Value | undefined;
  /** An expression with operators starts to follow its operands only after every process has started. */
  isHeld = false;
  wasTold = false;

  constructor(
    readonly evaluate: Evaluate,
    readonly nets: readonly Net[],
  ) {}

  update(): void {
    this.wasTold = true;
    if (this.isHeld) return;
    const { last, waiters } = this;
    const value = this.evaluate();
    if (isSame(last, value)) return;
    this.last = value;
    for (const waiter of waiters.change) waiter.fire();
    const from = last === undefined ? X : bitOf(last, 0);
    const to = bitOf(value, 0);
    if (isEdge(from, to, 1)) for (const waiter of waiters.posedge) waiter.fire();
    if (isEdge(from, to, 0)) for (const waiter of waiters.negedge) waiter.fire();
  }
}

/** An event control in a process. */
export class EventSite implements Waiter {
  readonly probes: Probe[] = [];
  hasFired = false;
  private readonly threads: Thread[] = [];
  private readonly tickets: number[] = [];
  private count = 0;

  constructor(private readonly scheduler: Scheduler) {}

  listen(probe: Probe, edge?: Edge): void {
    this.probes.push(probe);
    probe.waiters[edge ?? 'change'].push(this);
  }

  /** Suspends the thread. */
  wait(thread: Thread): false {
    // Nets that changed together with the one that woke the thread must not wake it again.
    if (this.probes.length > 1)
      for (const probe of this.probes) if (probe.nets.length > 0 && probe.last !== undefined) probe.update();
    if (this.count > 0 && this.threads[this.count - 1].ticket !== this.tickets[this.count - 1]) this.count--;
    this.threads[this.count] = thread;
    this.tickets[this.count++] = thread.ticket;
    return false;
  }

  fire(): void {
    this.hasFired = true;
    let urgent: Thread[] | undefined;
    for (let i = 0; i < this.count; i++) {
      const thread = this.threads[i];
      if (thread.ticket !== this.tickets[i]) continue;
      if (!thread.isUrgent) this.scheduler.wake(thread);
      else if (urgent) urgent.push(thread);
      else urgent = [thread];
    }
    this.count = 0;
    // They may wait here again.
    if (urgent) for (const thread of urgent) thread.run();
  }
}

/** Makes the probes of a run, one for each distinct expression. */
export class Probes {
  private readonly made = new Map<string, Probe>();
  private unique = 0;

  constructor(
    private readonly compiler: RecordingCompiler,
    private readonly scheduler: Scheduler,
  ) {}

  of(typed: Typed): Probe {
    const { result: evaluate, dependencies } = this.compiler.record(() => this.compiler.compile(typed));
    const sources = dependencies.map(({ variable, nets }) => variable?.id ?? `n${nets}`);
    const key = `${this.describe(typed)} ${sources.join(' ')}`;
    const known = this.made.get(key);
    if (known) return known;
    const probe = this.make(key, evaluate, dependencies, typed.kind !== 'read');
    if (this.compiler.fourStates) probe.last = this.firstValue(typed, probe);
    return probe;
  }

  /** A probe that fires when what a reference reads changes: all of a memory, if the index is not constant. */
  onChangeOf(dependency: Dependency): Probe {
    const { reference } = dependency;
    const { at, shape, words, bits } = reference;
    if (isStatic(words) && isStatic(bits) && !shape.unpacked) {
      return this.of({ kind: 'read', at, width: shape.width, signed: false, reference });
    }
    let changes = 0n;
    const probe = this.make(`#${this.unique++}`, () => changes, [], false);
    const count = {
      update: () => {
        changes++;
        probe.update();
      },
    };
    this.attach(count, [dependency]);
    return probe;
  }

  /** Call once time 0 has settled. A net that is known by then has come out of x, which is an edge. */
  powerUp(isKnown: (net: Net) => boolean): void {
    for (const probe of this.made.values()) {
      probe.isHeld = false;
      if (probe.wasTold || probe.nets.some(isKnown)) probe.update();
      else if (probe.nets.length > 0) probe.last = probe.evaluate();
    }
  }

  /** What an expression has before anything happens. A net that powers up at a level is taken to have come from x. */
  private firstValue({ kind, width, real }: Typed, { evaluate, nets }: Probe): Value | undefined {
    if (kind !== 'read') return real ? 0n : allX(width);
    const value = evaluate();
    return nets.length === 0 || unknownBits(value) === ones(width) ? value : undefined;
  }

  private make(key: string, evaluate: Evaluate, dependencies: Dependency[], isHeld: boolean): Probe {
    const probe = new Probe(
      evaluate,
      dependencies.flatMap(({ nets }) => nets ?? []),
    );
    probe.isHeld = isHeld;
    this.attach(probe, dependencies);
    this.made.set(key, probe);
    return probe;
  }

  private attach(listener: Listener, dependencies: Dependency[]): void {
    const { scheduler } = this;
    for (const variable of new Set(dependencies.map(({ variable }) => variable))) variable?.listeners.push(listener);
    const nets = [...new Set(dependencies.flatMap(({ nets }) => nets ?? []))];
    const update = () => listener.update();
    if (nets.length > 0) scheduler.kernel.watch(nets, () => scheduler.enter(update));
  }

  /** The same text for expressions that compute the same from the same sources. */
  private describe(typed: Typed): string {
    const size = `${typed.signed ? 's' : 'u'}${typed.width}`;
    switch (typed.kind) {
      case 'constant':
        return `${size}'${typed.value} ${typed.unknown} ${typed.floating}`;
      case 'unary':
        return `${size}(${typed.operator} ${this.describe(typed.of)})`;
      case 'resize':
        return `${size}(${this.describe(typed.of)})`;
      case 'binary':
        return `${size}(${this.describe(typed.left)} ${typed.operator} ${this.describe(typed.right)})`;
      case 'read': {
        const { source, owner, words, bits } = typed.reference;
        if (source.kind !== 'data') break;
        const selects = [...words, ...bits].map(({ index, bias, span }) => `${this.describe(index)},${bias},${span}`);
        return `${owner?.base}.${source.firstBit}[${selects.join(';')}]`;
      }
    }
    return `#${this.unique++}`;
  }
}
