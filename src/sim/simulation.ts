import { EventEmitter } from 'eventemitter3';
import { createKernel, type DelayPlan, type Fault, type Kernel, type RunEnd } from '../kernel/index.ts';
import type { Memory } from '../netlist/macros.ts';
import { describeGate, findNets } from '../netlist/names.ts';
import { type Net, type Netlist, NO_CELL, type Ports } from '../netlist/netlist.ts';
import { resetsOf } from '../netlist/outside.ts';
import { InputError } from '../support/diagnostic.ts';
import { Random } from '../support/random.ts';
import { unknownName } from '../support/suggest.ts';
import { toPs, toTicks } from '../support/time.ts';
import {
  type Conditions,
  countLoads,
  energiesBesideArcsFj,
  type Leakage,
  leakageOf,
  leakedPj,
  netEnergiesFj,
  planDelays,
} from '../technology/delays.ts';
import type { AccessCost } from '../technology/ram-cost.ts';
import { ClockedEnvironment } from './environments/clocked.ts';
import { diagnoseChannels } from './environments/deadlock.ts';
import type { Environment } from './environments/environment.ts';
import { NclEnvironment } from './environments/ncl.ts';
import { defaultWatchdog, Feed } from './feed/feed.ts';
import {
  type AsyncFeedOptions,
  checkAmount,
  checkFeedOptions,
  type FeedOptions,
  type FeedResult,
  type TokenEvent,
} from './feed/feed-options.ts';
import { Feeder } from './feeder.ts';
import { watchFights } from './fights.ts';
import { describeFault, describeFight, FAULT_KINDS, type Finding, FindingLog, type Problem } from './findings.ts';
import { CurrentMeter, type SupplyCurrent } from './measure/current.ts';
import { type Activity, type Area, type Energy, measureArea, measureEnergy, withLeakage } from './measure/measure.ts';
import { Macros } from './models/macros.ts';
import { KERNELS, resolveConditions, type SimulationOptions, staticTiming } from './options.ts';
import { runAtOnce, runInTurns, type Sliced, Slicer } from './slices.ts';
import { timingProblems } from './timing/problems.ts';
import { analyzeTiming, type StaticTiming } from './timing/static.ts';
import { queueTokens, type Tokens, toWord } from './tokens/tokens.ts';
import { forEachBit, readWord } from './tokens/words.ts';
import { type Player, Refusal } from './wavefront/index.ts';
import { Standby } from './wavefront/standby.ts';

export interface SimulationEvents {
  finding: [finding: Finding];
  token: [event: TokenEvent];
}

export interface AsyncRunOptions {
  onProgress?: (timePs: number) => void;
  /** Ends the run early, as 'stopped'. */
  signal?: AbortSignal;
}

/** One simulation's part in `feedTogether`. */
export interface FeedOrder {
  simulation: Simulation;
  tokens: Tokens;
  options: AsyncFeedOptions;
}

const RESET_CYCLES = 2;
const CURRENT_BINS = 4096;

/** A netlist under way. Make one with `simulate`. */
export class Simulation extends EventEmitter<SimulationEvents> {
  readonly kernel: Kernel;
  readonly conditions: Conditions;
  /** Each gate's delay, before the part that is drawn for each transition. */
  readonly delayPlan: DelayPlan;
  /** For a clocked netlist: its static timing with this run's delays, and its period. */
  readonly timing?: StaticTiming;
  readonly clockPeriodPs?: number;

  private readonly log = new FindingLog();
  private readonly energyFj: Float32Array;
  private readonly leakage: Leakage;
  private readonly macros: Macros;
  private readonly feeder: Feeder;
  private readonly standby: Standby;
  private environment: Environment | undefined;
  private halted = false;
  private settling = false;
  private wasReset = false;
  private deadlockAt = -1;

  constructor(
    readonly netlist: Netlist,
    options: SimulationOptions = {},
  ) {
    super();
    const { kernel: choice = 'auto' } = options;
    if (![...KERNELS, 'wasm', 'reference'].includes(choice)) throw unknownName('kernel', choice, KERNELS);
    this.conditions = resolveConditions(options);
    const loads = countLoads(netlist);
    this.delayPlan = planDelays(netlist, this.conditions, loads);
    this.energyFj = energiesBesideArcsFj(netlist, this.conditions, loads);
    this.leakage = leakageOf(netlist, this.conditions);
    const onFault = (fault: Fault) => this.onFault(fault);
    const kind = choice === 'reference' ? choice : 'wasm';
    this.kernel = createKernel({ netlist, delays: this.delayPlan, energyFj: this.energyFj, onFault }, kind);
    this.standby = new Standby(this.kernel);
    this.macros = this.standby.own(() => {
      const macros = new Macros(netlist, this.kernel, this.conditions, (problem) => this.report(problem));
      for (const { net } of resetsOf(netlist)) this.kernel.watch([net], () => this.reportStandingClashes());
      return macros;
    });
    this.feeder = new Feeder(this, choice, this.startFeed.bind(this), this.player.bind(this));
    const onFight = (gate: Net) =>
      this.report({ kind: 'interference', message: describeFight(netlist, gate), nets: [gate] });
    watchFights(netlist, this.kernel, () => this.isResetActive(), onFight);
    if (netlist.ports?.style === 'sync') {
      checkAmount('clockPeriodPs', options.clockPeriodPs, { min: this.ps(2), whole: false });
      this.timing = analyzeTiming(netlist, this.conditions);
      const { technology, clockCorner } = options;
      const signedOffPs = () => staticTiming(netlist, { technology, clockCorner }).periodPs;
      this.clockPeriodPs = this.ps(this.ticks(options.clockPeriodPs ?? Math.max(signedOffPs(), this.timing.periodPs)));
    }
  }

  get nowPs(): number {
    return this.ps(this.kernel.now);
  }

  /** The first few of each kind. */
  get findings(): readonly Finding[] {
    return this.log.kept;
  }

  /** How many findings there were beyond those kept. */
  get moreFindings(): number {
    return this.log.dropped;
  }

  /** True after a zero-delay loop, past which time cannot go. */
  get isHalted(): boolean {
    return this.halted;
  }

  /** All energy so far, RAM and leakage included. */
  get energyPj(): number {
    return this.kernel.energyFj / 1000 + this.macros.ramPj + this.leakagePj;
  }

  /** What a library's cells have drawn at rest so far. */
  get leakagePj(): number {
    return leakedPj(this.leakage.totalNw, this.nowPs);
  }

  /** Transitions and RAM accesses so far: the measure of effort for slices and the watchdog. */
  get work(): number {
    return this.kernel.transitions + this.macros.ramAccesses;
  }

  /** The value of a net or vector, by its dotted name. */
  get(path: string): bigint {
    return readWord(this.kernel, findNets(this.netlist, path));
  }

  /** Drives a net or vector that has no gate, now or at a later time. It changes once the simulation runs. */
  set(path: string, value: bigint | number | boolean, atPs = this.nowPs): void {
    const nets = findNets(this.netlist, path);
    const word = toWord(value, nets.length, () => `set ${path}`);
    const driven = nets.find((net) => this.netlist.cellOf[net] !== NO_CELL);
    if (driven !== undefined) {
      throw new InputError(`cannot set ${path} because it is the output of ${describeGate(this.netlist, driven)}`);
    }
    checkAmount(`the time of ${path}`, atPs, { min: this.nowPs, whole: false });
    forEachBit(word, nets.length, (bit, level) =>
      this.kernel.drive(nets[bit], level, this.ticks(atPs) - this.kernel.now),
    );
  }

  /** A word of a memory, as this run has it. */
  peek(memory: Memory | string, address: number): bigint {
    return this.macros.storeOf(memory).peek(address);
  }

  /** Changes a word of a memory, for this run only. */
  poke(memory: Memory | string, address: number, word: bigint): void {
    this.macros.storeOf(memory).poke(address, word);
  }

  /** Simulates up to a time, or until nothing is left to happen. It drives nothing: see `set` and `reset`. */
  run(untilPs = Infinity): RunEnd {
    return runAtOnce(this.running(untilPs));
  }

  /** As `run`, but it lets the event loop run, reports progress and can be aborted. */
  runAsync(untilPs = Infinity, { onProgress, signal }: AsyncRunOptions = {}): Promise<RunEnd> {
    return runInTurns(this.running(untilPs, signal), () => onProgress?.(this.nowPs));
  }

  /** Idles the ports, holds reset until the circuit settles, and releases it. The first `feed` does this itself. */
  reset(): void {
    runAtOnce(this.resetting());
  }

  /** Sends tokens through the circuit's ports, and measures it. A later feed goes on from where this one ends. */
  feed(tokens: Tokens, options: FeedOptions = {}): FeedResult {
    return runAtOnce(Feeder.feeding([{ feeder: this.feeder, tokens, options }]))[0];
  }

  /** As `feed`, but it lets the event loop run, reports progress and can be aborted. */
  async feedAsync(tokens: Tokens, options: AsyncFeedOptions = {}): Promise<FeedResult> {
    return (await Simulation.feedTogether([{ simulation: this, tokens, options }]))[0];
  }

  /**
   * As `feedAsync`, for several simulations that differ only in their seeds.
   *
   * There may be up to `MOST_SEEDS`, with equal tokens and options. The wavefront kernel times them side by side.
   * Progress is that of the first.
   */
  static feedTogether(orders: readonly FeedOrder[]): Promise<FeedResult[]> {
    const [
      {
        simulation: { feeder },
        options,
      },
    ] = orders;
    const work = Feeder.feeding(orders.map(({ simulation, ...order }) => ({ ...order, feeder: simulation.feeder })));
    return runInTurns(work, () => feeder.progress && options.onProgress?.(feeder.progress()));
  }

  /** Adds a finding at the present time. */
  report(problem: Problem): void {
    if (!this.log.admits(problem.kind)) return;
    const finding = { ...problem, timePs: this.nowPs };
    this.log.kept.push(finding);
    this.emit('finding', finding);
  }

  /** Energy since time 0. */
  energy(blockDepth = 1): Energy {
    return this.energyBetween(undefined, this.activity(), blockDepth);
  }

  /** The counters as they stand, for `energyBetween`. */
  activity(): Activity {
    const ram = new Map([...this.macros.stores.values()].map((store) => [store, { ...store.activity }]));
    const { kernel, nowPs: timePs } = this;
    return { transitionCounts: kernel.transitionCounts(), arcEnergiesFj: kernel.arcEnergiesFj?.(), timePs, ram };
  }

  /** The energy spent between two readings of `activity`. */
  energyBetween(from: Activity | undefined, to: Activity, blockDepth = 1): Energy {
    const switching = measureEnergy(this.netlist, this.energyFj, [from, to], blockDepth);
    return withLeakage(switching, this.netlist, this.leakage, (to.timePs ?? 0) - (from?.timePs ?? 0), blockDepth);
  }

  /** The circuit's area and transistors, in all and by block. */
  area(blockDepth = 1): Area {
    return measureArea(this.netlist, this.conditions.technology, blockDepth);
  }

  /** Starts to measure the supply current. The function returned ends that, and gives the result. */
  recordCurrent(maxBins = CURRENT_BINS): () => SupplyCurrent {
    checkAmount('maxBins', maxBins, { min: 2 });
    const { technology, corner } = this.conditions;
    const meter = new CurrentMeter(
      this.nowPs,
      corner.library?.supplyV ?? technology.supplyV,
      maxBins,
      this.leakage.totalNw,
    );
    const energyFj = corner.library ? netEnergiesFj(this.netlist, this.conditions) : this.energyFj;
    const widthPs = technology.currentPulsePs * corner.delay;
    const endTrace = this.kernel.trace((batch) => meter.addTrace(batch, energyFj, this.ps(1), widthPs));
    const onAccess = (cost: AccessCost) => meter.addPulse(this.nowPs, cost.latencyPs, cost.energyPj * 1000);
    this.macros.listeners.add(onAccess);
    return () => {
      endTrace();
      this.macros.listeners.delete(onAccess);
      return meter.finish(this.nowPs);
    };
  }

  private *running(untilPs: number, signal?: AbortSignal): Sliced<RunEnd> {
    if (untilPs !== Infinity) checkAmount('the end of the run', untilPs, { whole: false });
    const { kernel } = this;
    const untilTicks = this.ticks(untilPs);
    const slicer = new Slicer(kernel, () => this.work);
    let end: RunEnd = 'time';
    for (; end === 'time' && kernel.now < untilTicks; yield) {
      end = signal?.aborted ? 'stopped' : slicer.run(Infinity, untilTicks);
    }
    if (end !== 'quiet') return end;
    this.checkAtRest();
    if (untilTicks < Infinity) {
      kernel.after(untilTicks - kernel.now, () => {});
      kernel.run(untilTicks);
    }
    return end;
  }

  /** A circuit with ports may be waiting for its user. One without can only be stuck. */
  private checkAtRest(): void {
    if (this.netlist.ports || this.inReset() || this.deadlockAt === this.work) return;
    this.deadlockAt = this.work;
    const problem = diagnoseChannels(this.netlist, this.kernel);
    if (problem) this.report(problem);
  }

  private *resetting(signal?: AbortSignal): Sliced<void> {
    const { kernel, netlist } = this;
    const environment = netlist.ports && this.environmentOf(netlist.ports);
    const slicer = new Slicer(kernel, () => this.work);
    const settle = () => slicer.settle(defaultWatchdog(netlist.netCount) / 10, () => this.halted || !!signal?.aborted);
    const driveReset = (isActive: boolean, delayTicks: number) => {
      for (const { net, activeLevel } of resetsOf(netlist))
        kernel.drive(net, activeLevel ^ Number(!isActive), delayTicks);
    };
    this.settling = true;
    driveReset(true, 0);
    // Changes that an unfinished feed left on their way must land before the ports are idled.
    if (kernel.now > 0) yield* settle();
    environment?.idle();
    const hasSettled = yield* settle();
    if (environment instanceof ClockedEnvironment && netlist.reset) {
      environment.pulse(RESET_CYCLES);
      yield* settle();
    }
    if (signal?.aborted) return;
    driveReset(false, 1);
    // An NCL circuit may start to work as soon as it is let go, and that is no longer start-up.
    if (environment instanceof ClockedEnvironment) yield* settle();
    else kernel.run(kernel.now + 1);
    if (hasSettled) this.standby.noteRelease();
    this.settling = false;
    this.wasReset = true;
    this.reportStandingClashes();
  }

  /** The kernel tells of two high rails once, as they rise, and that may have been during reset. */
  private reportStandingClashes(): void {
    if (this.inReset()) return;
    const { kernel } = this;
    for (const { rail0, rail1 } of this.netlist.buses) {
      for (const [bit, net] of rail0.entries()) {
        if (!kernel.level(net) || !kernel.level(rail1[bit])) continue;
        this.onFault({ kind: 'both-rails', time: kernel.now, nets: [net, rail1[bit]] });
      }
    }
  }

  private *startFeed(tokens: Tokens, options: AsyncFeedOptions): Sliced<Feed> {
    const { netlist, timing, clockPeriodPs } = this;
    const { ports } = netlist;
    if (!ports)
      throw new InputError(`cannot feed ${netlist.name} because it has no ports`, { remedy: 'use set and run' });
    checkFeedOptions(ports, options);
    const queues = queueTokens(ports.inputs, tokens);
    if (!this.wasReset) yield* this.resetting(options.signal);
    if (timing && clockPeriodPs)
      for (const problem of timingProblems(netlist, timing, clockPeriodPs)) this.report(problem);
    return new Feed(this, ports, this.environmentOf(ports), queues, options);
  }

  private player(): Player {
    const { netlist, delayPlan, energyFj, macros } = this;
    if (this.halted || !this.environment?.isAtRest) throw new Refusal('it is not at rest');
    const kernel = this.standby.idleKernel(this.isResetActive());
    const leaked = (ticks: number) => leakedPj(this.leakage.totalNw, this.ps(ticks));
    return { netlist, kernel, delayPlan, energyFj, macros, leakedPj: leaked };
  }

  /** The sources and sinks at the ports, for a caller that steps the kernel itself. */
  environmentOf(ports: Ports): Environment {
    const { netlist, kernel, conditions } = this;
    const around = {
      netlist,
      kernel,
      random: new Random(conditions.seed, 'ports'),
      delays: this.delayPlan,
      inReset: () => this.inReset(),
      report: (problem: Problem) => this.report(problem),
    };
    if (ports.style === 'ncl') this.environment ??= this.standby.own(() => new NclEnvironment(around, ports));
    else {
      const timing = this.timing ?? analyzeTiming(netlist, conditions);
      this.environment ??= new ClockedEnvironment(around, ports, timing, this.clockPeriodPs ?? timing.periodPs);
    }
    return this.environment;
  }

  private isResetActive(): boolean {
    return resetsOf(this.netlist).some(({ net, activeLevel }) => this.kernel.level(net) === activeLevel);
  }

  private inReset(): boolean {
    return this.settling || this.isResetActive();
  }

  private mayGlitch(gate: Net): boolean {
    return this.netlist.mayGlitch?.has(gate) || this.environment?.mayGlitch?.(gate) === true;
  }

  private onFault(fault: Fault): void {
    const kind = FAULT_KINDS[fault.kind];
    if (kind === 'zero-delay-loop') this.halted = true;
    else if (this.inReset() || (kind === 'unstable' && this.mayGlitch(fault.nets[0]))) return;
    // Naming nets is slow, so a finding that is only counted gets no message.
    const message = this.log.isFull(kind) ? '' : describeFault(this.netlist, fault);
    const nets: Net[] = [...fault.nets];
    this.report({ kind, message, nets });
  }

  private ticks(timePs: number): number {
    return toTicks(timePs, this.netlist.tickFs);
  }

  private ps(ticks: number): number {
    return toPs(ticks, this.netlist.tickFs);
  }
}

/**
 * A `Simulation` of a netlist's gates. `options` sets the technology, corner, delay model and seed.
 *
 * @example
 * const { outputs, latency } = simulate(buildCircuit('mix'), { delays: 'normal' }).feed([{ a: 1, b: 2 }]);
 */
export function simulate(netlist: Netlist, options: SimulationOptions = {}): Simulation {
  return new Simulation(netlist, options);
}
