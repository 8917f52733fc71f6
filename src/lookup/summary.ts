import type { Optimization } from '../netlist/optimization.ts';
import type { Area, FeedResult, Finding, Timing } from '../sim/index.ts';
import { UNANSWERED } from './driver.ts';
import type { LookupJob, LookupResult } from './job.ts';

export interface Spread {
  mean: number;
  sd: number;
  min: number;
  max: number;
  p99: number;
}

/** A run in figures: the keys of `nclsim lookup --json`. Those after `figures` need a circuit. */
export interface LookupSummary {
  engine: string;
  prefixes: number;
  nodes: number;
  stages: number;
  memoryBits: number;
  /** Those that were answered. */
  lookups: number;
  mismatches: number;
  writeTokens: number;
  figures: Record<string, number>;
  gates?: number;
  transistors?: number;
  areaUm2?: { total: number; logic: number; ram: number };
  transitions?: number;
  /** At gate level, the kernel that ran. */
  kernel?: FeedResult['kernel'];
  clockPeriodPs?: number;
  lookupsPerSecond?: number;
  cycleTimePs?: Spread;
  latencyPs?: Spread;
  /** For each lookup. Beside these there is a key for each group of RAMs; `prefixRam` is always one. */
  energyPj?: Record<'total' | 'logic' | 'registers' | 'clock' | 'ram' | 'prefixRam', number> & Record<string, number>;
  findings?: readonly Finding[];
  optimization?: Optimization;
}

const spreadOf = ({ meanPs, sdPs, minPs, maxPs, p99Ps }: Timing): Spread => ({
  mean: meanPs,
  sd: sdPs,
  min: minPs,
  max: maxPs,
  p99: p99Ps,
});

function measured(feed: FeedResult, lookups: number): Partial<LookupSummary> {
  const { totalPj, logicPj, registersPj, clockPj, ramPj, leakagePj, ramByGroup } = feed.energy;
  const groups = Object.entries(ramByGroup).map(([group, { energyPj }]) => [group, energyPj / lookups]);
  return {
    transitions: feed.transitions,
    kernel: feed.kernel,
    clockPeriodPs: feed.clockPeriodPs,
    // The activity level has no time.
    ...(feed.durationPs >= 0 && {
      lookupsPerSecond: (1e12 / feed.cycleTime.meanPs) * (lookups / feed.received),
      cycleTimePs: spreadOf(feed.cycleTime),
      latencyPs: spreadOf(feed.latency),
    }),
    energyPj: {
      total: totalPj / lookups,
      logic: logicPj / lookups,
      registers: registersPj / lookups,
      clock: clockPj / lookups,
      ram: ramPj / lookups,
      ...(leakagePj > 0 && { leakage: leakagePj / lookups }),
      prefixRam: 0,
      ...Object.fromEntries(groups),
    },
    findings: feed.findings,
  };
}

export const answeredIn = ({ answers }: LookupResult): number =>
  answers.reduce((count, answer) => count + Number(answer !== UNANSWERED), 0);

export function summarizeLookups(job: LookupJob, result: LookupResult, area?: Area): LookupSummary {
  const { mismatches, feed } = result;
  const { nodes, stages, memoryBits } = job.compiled;
  const lookups = answeredIn(result);
  return {
    engine: job.engine.name,
    prefixes: job.table.routes.length,
    nodes,
    stages,
    memoryBits,
    lookups,
    mismatches: mismatches.length,
    writeTokens: job.script.steps.length - job.addresses.length,
    figures: Object.fromEntries(Object.entries(job.compiled.figures()).map(([key, { value }]) => [key, value])),
    ...(area && {
      gates: area.gates,
      transistors: area.transistors,
      areaUm2: { total: area.areaUm2, logic: area.logicUm2, ram: area.ramUm2 },
    }),
    ...(feed && measured(feed, lookups)),
  };
}
