import type { StyleOptions } from '../design/index.ts';
import { type LookupJob, type LookupResult, rigFor } from '../lookup/index.ts';
import { answeredIn } from '../lookup/summary.ts';
import type { Netlist } from '../netlist/netlist.ts';
import type { RoutingTable } from '../routes/index.ts';
import { type FeedResult, Simulation, type SimulationOptions, simulate, staticTiming } from '../sim/index.ts';
import type { BuiltTarget } from '../target/target.ts';
import { tokensFor } from '../target/tokens.ts';
import { restoreTechnology } from '../technology/technology.ts';
import { type Point, type Setup, targetOf } from './plan.ts';

/** One run. Times are means over its tokens, and null when it failed before giving any. */
export interface RunResult extends Point {
  /** Answers that differ from the oracle's, or for a circuit from those under fixed delays. */
  mismatches: number;
  /** The first finding, if there was one. */
  finding?: string;
  cycleTimePs: number | null;
  latencyPs: number | null;
  energyPj: number | null;
  /** The shortest period this chip keeps up: its static timing if clocked, and else its mean cycle time. */
  periodPs: number | null;
  /** A clocked design's period from static timing at the clock's corner, with no variation. */
  signedOffPs?: number;
}

interface Outcome {
  feed: FeedResult;
  mismatches: number;
  energyPj: number;
  simulation?: Simulation;
}

/** Runs that were made together, each with the kernel that made it. */
export type Runs = { result: RunResult; kernel: FeedResult['kernel'] }[];

/** One netlist with its tokens, to run under many delays. The conditions of one call differ only in their seeds. */
interface Bench {
  netlist: Netlist;
  run(conditions: readonly SimulationOptions[], signal?: AbortSignal): Promise<Outcome[]>;
}

function engineBench({ netlist, design }: BuiltTarget, job: LookupJob, { level }: Setup, style: StyleOptions): Bench {
  const outcomeOf = (result: LookupResult | undefined, simulation?: Simulation): Outcome => {
    if (!result?.feed) throw new Error(`The ${level} level measured nothing`);
    const energyPj = result.feed.energy.totalPj / answeredIn(result);
    return { feed: result.feed, mismatches: result.mismatches.length, energyPj, simulation };
  };
  const run: Bench['run'] = async (conditions, signal) => {
    if (level === 'gate') {
      const simulations = conditions.map((options) => simulate(netlist, options));
      const results = await job.runTogether(simulations, { signal, energySamples: false });
      return results.map((result, index) => outcomeOf(result, simulations[index]));
    }
    const outcomes: Outcome[] = [];
    for (const options of conditions) {
      const { simulator } = await rigFor(job, { ...options, ...style, level }, design);
      outcomes.push(outcomeOf(simulator && (await job.run(simulator, { signal }))));
    }
    return outcomes;
  };
  return { netlist, run };
}

const asText = (token: object | undefined) => Object.values(token ?? {}).join();

function circuitBench(built: BuiltTarget, setup: Setup): Bench {
  const { netlist } = built;
  const tokens = tokensFor(built, { count: setup.tokens, seed: setup.tokenSeed });
  const expected = simulate(netlist, { technology: setup.technology }).feed(tokens, {
    energySamples: false,
  }).outputsByPort;
  const run: Bench['run'] = async (conditions, signal) => {
    const options = { signal, energySamples: false };
    const orders = conditions.map((each) => ({ simulation: simulate(netlist, each), tokens, options }));
    return (await Simulation.feedTogether(orders)).map((feed, index) => {
      const wrong = Object.entries(expected).flatMap(([port, outputs]) =>
        outputs.filter((token, i) => asText(token) !== asText(feed.outputsByPort[port][i])),
      );
      return { feed, mismatches: wrong.length, energyPj: feed.energy.perTokenPj, simulation: orders[index].simulation };
    });
  };
  return { netlist, run };
}

export const finite = (value: number) => (Number.isFinite(value) ? value : null);

/** Runs points, keeping the last netlist. A result depends on the setup and the point alone. */
export class Runner {
  private last: { key: string; bench: Bench; signedOffPs?: number } | undefined;

  constructor(
    private setup: Setup,
    private readonly table?: RoutingTable,
    private readonly kernel?: SimulationOptions['kernel'],
  ) {}

  /** The points must differ only in their seeds. */
  async run(points: readonly Point[], signal?: AbortSignal): Promise<Runs> {
    this.setup = { ...this.setup, technology: await restoreTechnology(this.setup.technology) };
    const { setup, table, kernel } = this;
    const [point] = points;
    const { technology, clockCorner } = setup;
    const key = JSON.stringify([point.parameters, point.style]);
    if (this.last?.key !== key) {
      const style = { style: point.style, clockGating: point.style === 'sync' && setup.clockGating };
      const placing = { optimize: setup.optimize, technology, clockCorner };
      const built = await (await targetOf(setup, table)).build({ parameters: point.parameters, ...style, ...placing });
      const bench = built.job ? engineBench(built, built.job, setup, style) : circuitBench(built, setup);
      const timing = point.style === 'sync' ? staticTiming(bench.netlist, { technology, clockCorner }) : undefined;
      this.last = { key, bench, signedOffPs: timing?.periodPs };
    }
    const { bench, signedOffPs } = this.last;
    const conditions = points.map(({ corner, seed }) => ({
      delays: setup.delays,
      technology,
      clockCorner,
      corner,
      seed,
      kernel,
    }));
    const outcomes = await bench.run(conditions, signal);
    signal?.throwIfAborted();
    return outcomes.map((outcome, index) => ({
      result: { ...points[index], ...figuresOf(outcome), signedOffPs },
      kernel: outcome.feed.kernel,
    }));
  }
}

function figuresOf({ feed, mismatches, energyPj, simulation }: Outcome): Omit<RunResult, keyof Point> {
  const { findings, cycleTime, latency, clockPeriodPs } = feed;
  return {
    mismatches,
    finding: findings[0] && `${findings[0].kind}: ${findings[0].message}`,
    cycleTimePs: finite(cycleTime.meanPs),
    latencyPs: finite(latency.meanPs),
    energyPj: finite(energyPj),
    periodPs: finite(simulation?.timing?.periodPs ?? clockPeriodPs ?? cycleTime.meanPs),
  };
}
