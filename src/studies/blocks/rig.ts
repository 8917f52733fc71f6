import { setImmediate } from 'node:timers/promises';
import type { Style, StyleOptions } from '../../design/index.ts';
import type { DelayModel } from '../../kernel/index.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import type { Measured, Report } from '../../report/model.ts';
import {
  defaultTechnology,
  type FeedOptions,
  type FeedResult,
  type Simulation,
  type SimulationOptions,
  simulate,
  summarize,
  type Technology,
  type TokenInput,
} from '../../sim/index.ts';
import { DEFAULT_CLOCK_CORNER, staticTiming } from '../../sim/options.ts';
import { Random } from '../../support/random.ts';
import { sound } from '../soundness.ts';
import type { StudyOptions } from '../study.ts';

const DEFAULT_TOKENS = 200;
/** Tokens that go through one at a time, for the latency of an idle circuit. */
export const LONE_TOKENS = 16;

/** What the studies share: conditions, progress, and runs that must not fail. */
export class Rig {
  readonly tokens: number;
  readonly random: Random;
  readonly conditions: SimulationOptions & { delays: DelayModel; seed: number; corner: string; technology: Technology };
  readonly signal: AbortSignal | undefined;
  private done = 0;

  constructor(
    private readonly options: StudyOptions,
    private readonly steps: number,
    usualDelays: DelayModel,
  ) {
    const { delays = usualDelays, seed = 1, corner = 'typical', technology = defaultTechnology(), kernel } = options;
    this.conditions = { delays, seed, corner, technology, kernel, clockCorner: options.clockCorner };
    this.signal = options.signal;
    this.tokens = options.tokens ?? DEFAULT_TOKENS;
    this.random = new Random(seed, 'study');
  }

  /** How the study builds a circuit in a style. */
  styled(style: Style): StyleOptions {
    return { style, clockGating: style === 'sync' && this.options.clockGating };
  }

  step(name: string): void {
    this.signal?.throwIfAborted();
    this.options.onProgress?.(name, this.done++, this.steps);
  }

  /** As `step`, after a turn of the event loop: compiling blocks it, and an interrupt must get through. */
  async begin(name: string): Promise<void> {
    await setImmediate();
    this.step(name);
  }

  simulate(netlist: Netlist, overrides: SimulationOptions = {}): Simulation {
    return simulate(netlist, { ...this.conditions, ...overrides });
  }

  /** Random 32-bit words under each of the names. */
  words(...names: string[]): Record<string, bigint>[] {
    return Array.from({ length: this.tokens }, () =>
      Object.fromEntries(names.map((name) => [name, this.random.bits(32)])),
    );
  }

  async feed(simulation: Simulation, tokens: readonly TokenInput[], options: FeedOptions = {}): Promise<FeedResult> {
    const { signal } = this;
    const result = await simulation.feedAsync(tokens, { ...options, signal });
    signal?.throwIfAborted();
    return sound(simulation.netlist.name, result);
  }

  /** What a clocked run's times shrink to, as a share, when its period is set at the run's own corner, with no margin. */
  matchedShare(netlist: Netlist, { clockPeriodPs }: FeedResult, overrides: SimulationOptions = {}): number {
    if (clockPeriodPs === undefined) return 1;
    return staticTiming(netlist, { ...this.conditions, ...overrides }).periodPs / clockPeriodPs;
  }

  /** The mean latency of tokens that each find the circuit at rest. */
  async idleLatencyPs(simulation: Simulation, tokens: readonly TokenInput[]): Promise<number> {
    const samples: number[] = [];
    for (const token of tokens.slice(0, LONE_TOKENS))
      samples.push((await this.feed(simulation, [token])).latency.meanPs);
    return summarize(samples).mean;
  }

  report(parts: Pick<Report, 'title' | 'summary' | 'sections'>): Report {
    const { delays, seed, corner, technology, clockCorner = DEFAULT_CLOCK_CORNER } = this.conditions;
    const { clockGating = false, optimize = 'none' } = this.options;
    const settings = {
      technology: technology.name,
      corner,
      delays,
      seed,
      tokens: this.tokens,
      clockCorner,
      clockGating,
      optimize,
    };
    return { ...parts, paperName: 'thesis', settings };
  }
}

export const MARGINS_TEXT =
  'A clock "with margin" has the period that static timing gives at the clock corner, slow by default. A "matched" one ' +
  'has that of the corner that both styles run at, which no real clock could keep. Neither outruns a RAM.';

export const predicted = (value: number, paper?: number): Measured => ({ value, paper, basis: 'predicted' });
export const ns = (timePs: number): number => timePs / 1000;
