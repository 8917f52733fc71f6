import type { Kernel } from '../../kernel/kernel.ts';
import type { Netlist, Ports } from '../../netlist/netlist.ts';
import { toPs } from '../../support/time.ts';
import type { Environment } from '../environments/environment.ts';
import type { Problem } from '../findings.ts';
import type { SupplyCurrent } from '../measure/current.ts';
import type { Activity, Energy } from '../measure/measure.ts';
import { type Sliced, Slicer } from '../slices.ts';
import type { TokenQueue } from '../tokens/tokens.ts';
import type { AsyncFeedOptions, FeedProgress, FeedResult, TokenEvent } from './feed-options.ts';
import { feedChannel } from './kernels-used.ts';
import { Ledger } from './ledger.ts';
import { type Rehearsal, Replay } from './rehearsal.ts';

/** The watchdog's default: transitions for each net, and the least in all. */
const WATCHDOG_PER_NET = 2000;
const LEAST_WATCHDOG = 2_000_000;
/** After the last token, a circuit that never rests runs on for this share of the watchdog. */
export const DRAIN_SHARE = 1 / 10;

export const defaultWatchdog = (netCount: number): number => Math.max(LEAST_WATCHDOG, WATCHDOG_PER_NET * netCount);

/** What a feed needs of the simulation that it feeds. */
interface Fed {
  readonly netlist: Netlist;
  readonly kernel: Kernel;
  readonly clockPeriodPs?: number;
  readonly nowPs: number;
  readonly energyPj: number;
  readonly work: number;
  readonly isHalted: boolean;
  activity(): Activity;
  energyBetween(from: Activity, to: Activity, blockDepth?: number): Energy;
  recordCurrent(maxBins?: number): () => SupplyCurrent;
  report(problem: Problem): void;
  emit(name: 'token', event: TokenEvent): void;
}

interface Mark {
  timePs: number;
  transitions: number;
  activity: Activity;
}

/** One feed, from the first token to the result. */
export class Feed {
  readonly ledger: Ledger;
  private readonly total: number | undefined;
  private readonly slicer: Slicer;
  private readonly watchdog: number;
  private thrown: { error: unknown } | undefined;
  private replay: Replay | undefined;
  /** Energy samples that wait for the end of their tick. */
  private readonly dueSamples: (() => void)[] = [];
  private isDone = false;
  private untaken: string[] = [];
  private tokensSeen = 0;
  private workAtToken: number;

  constructor(
    private readonly simulation: Fed,
    private readonly ports: Ports,
    private readonly environment: Environment,
    private readonly queues: readonly TokenQueue[],
    private readonly options: AsyncFeedOptions,
  ) {
    const { kernel, netlist } = simulation;
    this.slicer = new Slicer(kernel, () => simulation.work + environment.steps);
    this.total = queues.reduce((sum, { length }) => sum + (length ?? Number.NaN), 0) || undefined;
    this.workAtToken = this.slicer.work();
    this.watchdog = options.watchdogTransitions ?? defaultWatchdog(netlist.netCount);
    this.ledger = new Ledger(ports, queues, options, {
      nowPs: () => this.replay?.nowPs ?? simulation.nowPs,
      energyPj: () => this.replay?.rehearsal.energiesPj?.[this.ledger.received] ?? simulation.energyPj,
      whenSpent: (sample) => this.whenSpent(sample),
      onToken: (event) => simulation.emit('token', event),
      guard: (action) => this.guard(action),
    });
  }

  get progress(): FeedProgress {
    const { ledger, total, simulation } = this;
    return { sent: ledger.sent, received: ledger.received, total, timePs: simulation.nowPs };
  }

  /** With a rehearsal, it only enters that in the books and in the simulation. */
  *run(rehearsal?: Rehearsal): Sliced<Omit<FeedResult, 'findings' | 'moreFindings'>> {
    const { simulation, environment, ledger, options } = this;
    const kernel = rehearsal ? 'wavefront' : 'event';
    feedChannel.publish(kernel);
    const start = this.mark();
    const finishCurrent = options.current
      ? simulation.recordCurrent(options.current === true ? undefined : options.current)
      : undefined;
    let [status, end, current]: [FeedResult['status'], Mark, FeedResult['current']] = ['failed', start, undefined];
    try {
      status = rehearsal ? this.enter(rehearsal) : yield* this.exchange();
      end = status === 'done' && !rehearsal ? yield* this.drain() : this.mark();
    } finally {
      this.takeSamples();
      environment.stop();
      current = finishCurrent?.();
    }
    if (this.thrown) throw this.thrown.error;
    const energy = simulation.energyBetween(start.activity, end.activity, options.blockDepth);
    return {
      status,
      kernel,
      ...ledger.results(),
      waiting: status === 'done' ? environment.waiting() : [],
      ...(this.untaken.length > 0 && { untaken: this.untaken }),
      energy: {
        ...energy,
        perTokenPj: energy.totalPj / (ledger.tokenCount || Number.NaN),
        samplesPj: ledger.samplesPj,
      },
      current,
      clockPeriodPs: simulation.clockPeriodPs,
      durationPs: end.timePs - start.timePs,
      transitions: end.transitions - start.transitions,
    };
  }

  private enter(rehearsal: Rehearsal): FeedResult['status'] {
    const { simulation } = this;
    rehearsal.enter();
    this.replay = new Replay(rehearsal, (ticks) => toPs(ticks, simulation.netlist.tickFs));
    this.replay.play(this.ledger, () => this.thrown !== undefined);
    return rehearsal.isWhole ? 'done' : 'aborted';
  }

  /** In NCL the sample takes in the whole tick, so that it does not depend on the order of changes within that. */
  private whenSpent(sample: () => void): void {
    if (this.replay || this.ports.style === 'sync') sample();
    else if (this.dueSamples.push(sample) === 1) this.simulation.kernel.whenSettled(() => this.takeSamples());
  }

  private takeSamples(): void {
    for (const sample of this.dueSamples.splice(0)) sample();
  }

  private *exchange(): Sliced<FeedResult['status']> {
    const { ledger, simulation } = this;
    this.environment.start(ledger, () => this.onProgress());
    for (this.onProgress(); !this.isDone; yield) {
      if (this.isCalledOff()) return 'aborted';
      if (this.thrown || simulation.isHalted) return 'failed';
      if (this.slicer.work() - this.workAtToken > this.watchdog) return this.fail(this.describeSpin(), []);
      if (this.slicer.run(this.watchdog) !== 'quiet' || this.isDone) continue;
      if (!ledger.unsettled) return this.endAtRest();
      ledger.unsettled = false;
      this.environment.wake();
    }
    return 'done';
  }

  /** Lets the last wavefronts and writes finish. What a circuit that never rests spends meanwhile is not counted. */
  private *drain(): Sliced<Mark> {
    const { ledger, simulation } = this;
    const atLastToken = this.mark();
    // Further clock edges could change the state, so there are none unless a token may still be inside.
    if (this.ports.style === 'sync' && !ledger.unsettled && !ledger.lastWasInput) this.environment.stop();
    const isOver = () => simulation.isHalted || this.isCalledOff();
    const rested = yield* this.slicer.settle(this.watchdog * DRAIN_SHARE, isOver);
    return rested ? this.mark() : atLastToken;
  }

  private isCalledOff(): boolean {
    const { signal, isOver } = this.options;
    return signal?.aborted === true || isOver?.() === true;
  }

  private onProgress(): void {
    const { ledger } = this;
    if (ledger.sent + ledger.received > this.tokensSeen) this.workAtToken = this.slicer.work();
    this.tokensSeen = ledger.sent + ledger.received;
    if (this.isDone || !ledger.isComplete || !this.environment.isAtRest) return;
    this.isDone = true;
    this.simulation.kernel.stop();
  }

  private isAllSent(): boolean {
    return this.options.expect === undefined && this.queues.every(({ head }) => !head);
  }

  private endAtRest(): 'done' | 'failed' {
    const { environment, options, queues } = this;
    if (options.expect === undefined) this.untaken = environment.untaken?.((port) => !queues[port].head) ?? [];
    if (this.untaken.length > 0 || (environment.mayBeFinished && this.isAllSent())) return 'done';
    const problem = environment.diagnose();
    return this.fail(problem?.message ?? 'the circuit is empty and at rest', problem?.nets ?? []);
  }

  private describeSpin(): string {
    return `the circuit keeps switching, but no token has moved at a port in ${this.watchdog} transitions`;
  }

  private fail(cause: string, nets: readonly number[]): 'failed' {
    this.simulation.report({ kind: 'deadlock', message: `${cause} (${this.ledger.describe()})`, nets });
    return 'failed';
  }

  private mark(): Mark {
    const { simulation } = this;
    return { timePs: simulation.nowPs, transitions: simulation.kernel.transitions, activity: simulation.activity() };
  }

  /** An exception must not unwind through the kernel, so it waits until the round is over. */
  private guard(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.thrown ??= { error };
      this.simulation.kernel.stop();
    }
  }
}
