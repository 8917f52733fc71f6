import type { Design } from '../../design/graph.ts';
import { type StyleOptions, toNetlist } from '../../design/style.ts';
import type { Netlist, Ports } from '../../netlist/netlist.ts';
import type { FeedOptions, TokenEvent } from '../../sim/feed/feed-options.ts';
import type { Problem } from '../../sim/findings.ts';
import { resolveConditions, type SimulationOptions } from '../../sim/options.ts';
import { simulate } from '../../sim/simulation.ts';
import { runAtOnce } from '../../sim/slices.ts';
import { timingProblems } from '../../sim/timing/problems.ts';
import { queueTokens, type Token } from '../../sim/tokens/tokens.ts';
import { InputError } from '../../support/diagnostic.ts';
import { type Calibration, Changes, ClockedEnergy } from './clocked/energy.ts';
import { ClockedNetwork } from './clocked/network.ts';
import { Exchange } from './exchange.ts';
import { NclNetwork } from './ncl/network.ts';
import type { Network, Spending } from './network.ts';

/** How much of the model's figures came from gates. */
export interface Characterization {
  /** NCL: for each stage, its tokens, their kinds, and how many of them went through its gates. */
  stages: { name: string; tokens: number; kinds: number; measured: number }[];
  /** Clocked: the input tokens of the gate-level run. */
  gateLevelTokens: number;
  /** Clocked: the share of the last feed's gate energy in blocks which that run hardly reached. */
  borrowedShare: number;
}

/** What differs between the styles, beyond the network itself. */
export interface StyleModel {
  readonly network: Network;
  readonly netlist: Netlist;
  readonly clockPeriodPs?: number;
  /** What is wrong before any token moves. */
  readonly problems: readonly Problem[];
  /** Starts to meter a feed. */
  meter(options: FeedOptions): { onToken?(event: TokenEvent): void; finish(durationPs: number): Spending };
  freeze(): void;
  characterization(): Characterization;
}

export function nclModel(design: Design, options: SimulationOptions & StyleOptions): StyleModel {
  if (options.delays === 'adversarial') {
    throw new InputError(
      'cannot use adversarial delays at module level because a few samples do not capture their tails',
      {
        remedy: 'use the gate level, or normal or uniform delays',
      },
    );
  }
  const network = new NclNetwork(design, resolveConditions(options), options);
  return {
    network,
    netlist: network.gates.netlist,
    problems: [],
    meter() {
      const from = network.spending();
      const finish = () => {
        const to = network.spending();
        const scopePj = to.scopePj.map((energyPj, scope) => energyPj - from.scopePj[scope]);
        return { ...to, scopePj, logicPj: to.logicPj - from.logicPj, transitions: to.transitions - from.transitions };
      };
      return { finish };
    },
    freeze() {
      network.isFrozen = true;
    },
    characterization() {
      const stages = network.stages.map(({ plan, timing: { samples } }) => {
        return { name: plan.name, tokens: samples.tokens, kinds: samples.kindCount, measured: samples.measured };
      });
      return { stages, gateLevelTokens: 0, borrowedShare: 0 };
    },
  };
}

/** How many of a feed's first tokens go through the clocked gates as well: more where they cost little. */
export const calibrationTokens = ({ gateCount }: Netlist): number =>
  Math.min(4096, Math.max(256, Math.floor(2 ** 20 / gateCount)));

export class ClockedModel implements StyleModel {
  readonly network: ClockedNetwork;
  readonly netlist: Netlist;
  readonly clockPeriodPs: number;
  readonly problems: readonly Problem[];
  private readonly changes: Changes;
  private readonly energy: ClockedEnergy;
  private calibration: Calibration | undefined;
  private gateLevelTokens = 0;
  private borrowedShare = 0;
  private isFrozen = false;

  constructor(
    private readonly design: Design,
    private readonly options: SimulationOptions & StyleOptions,
  ) {
    this.netlist = toNetlist(design, options);
    const { conditions, timing, clockPeriodPs } = simulate(this.netlist, options);
    if (!timing || !clockPeriodPs) throw new Error('A clocked netlist was given no period');
    this.clockPeriodPs = clockPeriodPs;
    this.problems = [...timingProblems(this.netlist, timing, clockPeriodPs)];
    this.changes = new Changes(design);
    const clocking = { periodPs: clockPeriodPs, backPressure: options.backPressure ?? false };
    this.network = new ClockedNetwork(design, conditions, clocking, this.changes.onCompute);
    this.energy = new ClockedEnergy(this.netlist, conditions, this.changes);
  }

  meter(options: FeedOptions): ReturnType<StyleModel['meter']> {
    const from = this.changes.counts.slice();
    const first = new Map(this.design.inputs.map(({ name }): [string, Token[]] => [name, []]));
    const most = calibrationTokens(this.netlist);
    let count = 0;
    return {
      onToken({ direction, port, token }) {
        if (direction === 'in' && count++ < most) first.get(port)?.push(token);
      },
      finish: (durationPs) => {
        const kept = Math.min(count, most);
        if (!this.calibration || (kept > this.gateLevelTokens && !this.isFrozen)) {
          this.calibration = this.calibrate(Object.fromEntries(first), options);
          this.gateLevelTokens = kept;
        }
        const changes = this.changes.counts.map((total, block) => total - from[block]);
        const spent = this.energy.spending(durationPs / this.clockPeriodPs, changes, this.calibration);
        this.borrowedShare = spent.borrowedPj / (spent.logicPj + spent.registersPj + spent.clockPj || 1);
        return spent;
      },
    };
  }

  freeze(): void {
    this.isFrozen = true;
  }

  characterization(): Characterization {
    return { stages: [], gateLevelTokens: this.gateLevelTokens, borrowedShare: this.borrowedShare };
  }

  /** Runs the tokens from reset at both levels. If they are only part of a feed, both may end waiting for more. */
  private calibrate(tokens: Record<string, Token[]>, given: FeedOptions): Calibration {
    const { design, netlist, network } = this;
    const { sourceDelayPs, sinkDelayPs, answered, tag, maxInFlight, barrier, after, watchdogTransitions } = given;
    const cut = (count: number) => Math.min(count, calibrationTokens(netlist));
    const expect =
      typeof given.expect === 'object'
        ? Object.fromEntries(Object.entries(given.expect).map(([port, count]) => [port, cut(count)]))
        : given.expect && cut(given.expect);
    const options = {
      sourceDelayPs,
      sinkDelayPs,
      answered,
      tag,
      maxInFlight,
      barrier,
      after,
      watchdogTransitions,
      expect,
    };

    const gates = simulate(netlist, { ...this.options, clockPeriodPs: this.clockPeriodPs });
    gates.reset();
    const before = gates.kernel.transitionCounts().slice();
    gates.feed(tokens, options);
    const transitionCounts = gates.kernel.transitionCounts().map((count, net) => count - before[net]);

    const changes = new Changes(design);
    const twin = new ClockedNetwork(design, network.conditions, network.clocking, changes.onCompute);
    runAtOnce(new Exchange(twin, netlist, queueTokens((netlist.ports as Ports).inputs, tokens), options).run());
    return { transitionCounts, changes: changes.counts };
  }
}
