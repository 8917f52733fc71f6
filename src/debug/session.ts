import { structureOf } from '../check/circuit/structure.ts';
import { explainDeadlock } from '../check/findings/deadlock.ts';
import { type CheckFinding, verbOf } from '../check/findings/finding.ts';
import { judgeWithdrawal } from '../check/findings/judge.ts';
import { levelsOf } from '../check/findings/waits.ts';
import { History } from '../check/runs/history.ts';
import { type Slowdown, slowed } from '../check/runs/slow.ts';
import { type Pauses, type Sent, Testbed } from '../check/runs/testbed.ts';
import type { RunningBench } from '../hdl/load.ts';
import { describeGate, netName } from '../netlist/names.ts';
import type { Net, Netlist } from '../netlist/netlist.ts';
import { resetsOf } from '../netlist/outside.ts';
import type { TokenEvent } from '../sim/feed/feed-options.ts';
import { MAX_FINDINGS_PER_KIND } from '../sim/findings.ts';
import type { SimulationOptions } from '../sim/options.ts';
import { type Simulation, simulate } from '../sim/simulation.ts';
import { Slicer } from '../sim/slices.ts';
import { toPs } from '../support/time.ts';
import type { Value } from './probe.ts';

export type Notice = { timePs: number } & (
  | { type: 'token'; token: TokenEvent }
  | { type: 'change'; name: string; value: Value }
  | { type: 'finding'; finding: CheckFinding }
);

export interface Setup extends SimulationOptions {
  slow: readonly Slowdown[];
  /** Inputs outside the ports that are the user's to set. To wait for one is no deadlock. */
  unchosen?: readonly Net[];
  /** Starts a test bench on a new simulation. Where there are no ports, it is the bench that drives the reset. */
  startBench?: (simulation: Simulation) => RunningBench;
}

/** `limit`: the transitions allowed for one run are used up. `ended`: time cannot go on. */
export type StopReason = 'time' | 'quiet' | 'break' | 'limit' | 'ended';

/** Causes older than this many changes are forgotten. */
const MAX_HISTORY = 4_000_000;

/** One simulation under a debugger. It always stops at the end of a tick, so a time names a state. */
export class Session {
  readonly simulation: Simulation;
  readonly testbed: Testbed;
  readonly forced = new Map<Net, number>();
  history: History;
  notices: Notice[] = [];
  /** Set by a watcher, to stop once the tick is over. */
  isInterrupted = false;
  maxInFlight: number | undefined;
  pauses: Pauses | undefined;
  private readonly bench: RunningBench | undefined;
  private readonly isSelfTimed: boolean;
  private queued: Sent[] | undefined;
  private isServed = false;
  private withdrawalsSeen = 0;
  private withdrawalsTold = 0;
  private deadlockAt = -1;

  constructor(
    readonly netlist: Netlist,
    private readonly setup: Setup,
    prepare?: (simulation: Simulation) => void,
  ) {
    const simulation = simulate(slowed(netlist, setup.slow), setup);
    this.simulation = simulation;
    this.isSelfTimed = netlist.ports
      ? netlist.ports.style === 'ncl' && !netlist.ports.timed
      : structureOf(netlist).registers.length > 0 || setup.slow.length > 0;
    simulation.on('finding', ({ kind, message, nets, timePs }) => {
      // The history tells of these more exactly.
      if (kind === 'unstable' && this.isSelfTimed) return;
      this.tell({ kind: kind === 'zero-delay-loop' ? 'unstable' : kind, message, nets }, timePs);
    });
    prepare?.(simulation);
    this.bench = setup.startBench?.(simulation);
    this.testbed = new Testbed(simulation, !this.bench || netlist.ports !== undefined);
    this.testbed.onToken = (token) => this.notices.push({ type: 'token', token, timePs: token.timePs });
    this.history = new History(simulation.netlist, simulation.kernel);
  }

  get hasEnded(): boolean {
    return this.simulation.isHalted || this.bench?.hasEnded === true;
  }

  /** The ports are served from the next run on, so that tokens sent one by one start as they would together. */
  send(tokens: readonly Sent[]): void {
    this.queued ??= [];
    this.queued.push(...tokens);
  }

  /** The tick of the next change. */
  nextTick(): number {
    if (this.queued) this.testbed.serve(this.queued, this.maxInFlight, this.pauses);
    this.isServed ||= this.queued !== undefined;
    this.queued = undefined;
    return this.simulation.kernel.nextEventTime;
  }

  /** Simulates up to and including a tick. `onSlice` may take the notices so far. */
  advance(untilTick: number, transitions = Infinity, onSlice = () => {}): StopReason {
    const { simulation } = this;
    const { kernel } = simulation;
    const slicer = new Slicer(kernel, () => simulation.work + (this.bench?.work ?? 0));
    const limit = slicer.work() + transitions;
    const mustStop = () => this.isInterrupted || this.hasEnded || slicer.work() > limit;
    this.isInterrupted = false;
    while (this.nextTick() < untilTick && !mustStop()) {
      slicer.run(transitions, untilTick);
      this.review();
      onSlice();
    }
    const isEarly = mustStop() || untilTick === Infinity;
    if (!this.hasEnded) this.finishTick(isEarly ? kernel.now : untilTick);
    this.review();
    const isQuiet = kernel.nextEventTime === Infinity;
    if (isQuiet) this.reviewRest();
    return this.hasEnded ? 'ended' : this.isInterrupted ? 'break' : isQuiet ? 'quiet' : isEarly ? 'limit' : 'time';
  }

  private finishTick(tick: number): void {
    const { kernel } = this.simulation;
    let isOver = false;
    kernel.after(tick - kernel.now, () =>
      kernel.whenSettled(() => {
        isOver = true;
        kernel.stop();
      }),
    );
    while (!isOver && !this.hasEnded) kernel.run();
  }

  private tell(finding: CheckFinding, timePs: number): void {
    this.notices.push({ type: 'finding', finding, timePs });
  }

  private review(): void {
    this.bench?.flush();
    const { history, netlist } = this;
    const matters = (net: Net) => history.structure.live[net] || this.setup.slow.some((slow) => slow.net === net);
    const inReset = resetsOf(netlist).some(({ net, activeLevel }) => this.simulation.kernel.level(net) === activeLevel);
    for (const { gate, level, by } of this.isSelfTimed && !inReset
      ? history.withdrawals.slice(this.withdrawalsSeen)
      : []) {
      if (
        gate >= netlist.netCount ||
        !matters(gate) ||
        this.forced.has(gate) ||
        this.withdrawalsTold++ >= MAX_FINDINGS_PER_KIND
      )
        continue;
      const cause = history.netOf(by);
      const isOwn = cause < netlist.netCount;
      const { kind, nets } = judgeWithdrawal(netlist, gate, level, isOwn ? cause : undefined);
      const turn = isOwn
        ? `${netName(netlist, cause)} ${history.levelOf(by) ? 'rose' : 'fell'}`
        : 'its driver turned back';
      const message = `${describeGate(netlist, gate)} was still to ${verbOf(level)} when ${turn}`;
      this.tell({ kind, message, nets }, toPs(history.ticks[by], netlist.tickFs));
    }
    this.withdrawalsSeen = history.withdrawals.length;
    if (history.count <= MAX_HISTORY) return;
    history.close();
    this.history = new History(this.simulation.netlist, this.simulation.kernel);
    this.withdrawalsSeen = 0;
  }

  /** A circuit that is driven by hand or by a bench may just be waiting for its user. */
  private reviewRest(): void {
    const { simulation, netlist } = this;
    const isOnItsOwn = netlist.ports ? this.isServed : !this.bench && structureOf(netlist).afterLoop.includes(1);
    if (!isOnItsOwn || this.deadlockAt === simulation.work || !this.testbed.isStuck()) return;
    this.deadlockAt = simulation.work;
    const levels = levelsOf(netlist, simulation.kernel);
    const finding = explainDeadlock(netlist, levels, (net) => this.excuse(net));
    if (!this.setup.unchosen?.some((net) => finding.nets.includes(net))) this.tell(finding, simulation.nowPs);
  }

  excuse(net: Net): string | undefined {
    return this.forced.has(net) ? `is stuck at ${this.forced.get(net)}` : undefined;
  }
}
