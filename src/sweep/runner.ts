import type { StyleOptions } from '../design/index.ts';
import { type LookupJob, rigFor, summarizeLookups } from '../lookup/index.ts';
import type { Netlist } from '../netlist/netlist.ts';
import type { RoutingTable } from '../routes/index.ts';
import { type FeedResult, type Simulation, type SimulationOptions, simulate, staticTiming } from '../sim/index.ts';
import type { BuiltTarget } from '../target/target.ts';
import { tokensFor } from '../target/tokens.ts';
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

/** One netlist with its tokens, to run under many delays. */
interface Bench {
  netlist: Netlist;
  run(options: SimulationOptions, signal?: AbortSignal): Promise<Outcome>;
}

function engineBench({ netlist, design }: BuiltTarget, job: LookupJob, { level }: Setup, style: StyleOptions): Bench {
  const run: Bench['run'] = async (options, signal) => {
    const simulation = level === 'gate' ? simulate(netlist, options) : undefined;
    const simulator = simulation ?? (await rigFor(job, { ...options, ...style, level }, design)).simulator;
    const result = simulator && (await job.run(simulator, { signal }));
    if (!result?.feed) throw new Error(`The ${level} level measured nothing`);
    const energyPj = summarizeLookups(job, result).energyPj?.total ?? Number.NaN;
    return { feed: result.feed, mismatches: result.mismatches.length, energyPj, simulation };
  };
  return { netlist, run };
}

const asText = (token: object | undefined) => Object.values(token ?? {}).join();

function circuitBench(built: BuiltTarget, setup: Setup): Bench {
  const { netlist } = built;
  const tokens = tokensFor(built, { count: setup.tokens, seed: setup.tokenSeed });
  const expected = simulate(netlist, { technology: setup.technology }).feed(tokens).outputsByPort;
  const run: Bench['run'] = async (options, signal) => {
    const simulation = simulate(netlist, options);
    const feed = await simulation.feedAsync(tokens, { signal });
    const wrong = Object.entries(expected).flatMap(([port, outputs]) =>
      outputs.filter((token, i) => asText(token) !== asText(feed.outputsByPort[port][i])),
    );
    return { feed, mismatches: wrong.length, energyPj: feed.energy.perTokenPj, simulation };
  };
  return { netlist, run };
}

export const finite = (value: number) => (Number.isFinite(value) ? value : null);

/** Runs points, keeping the last netlist. A result depends on the setup and the point alone. */
export class Runner {
  private last: { key: string; bench: Bench; signedOffPs?: number } | undefined;

  constructor(
    private readonly setup: Setup,
    private readonly table?: RoutingTable,
  ) {}

  async run(point: Point, signal?: AbortSignal): Promise<RunResult> {
    const { setup, table } = this;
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
    const options = { delays: setup.delays, technology, clockCorner, corner: point.corner, seed: point.seed };
    const { feed, mismatches, energyPj, simulation } = await bench.run(options, signal);
    signal?.throwIfAborted();
    const { findings, cycleTime, latency, clockPeriodPs } = feed;
    return {
      ...point,
      mismatches,
      finding: findings[0] && `${findings[0].kind}: ${findings[0].message}`,
      cycleTimePs: finite(cycleTime.meanPs),
      latencyPs: finite(latency.meanPs),
      energyPj: finite(energyPj),
      periodPs: finite(simulation?.timing?.periodPs ?? clockPeriodPs ?? cycleTime.meanPs),
      signedOffPs,
    };
  }
}
