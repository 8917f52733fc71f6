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
import { Random } from '../../support/random.ts';
import type { StudyOptions } from '../study.ts';

const DEFAULT_TOKENS = 200;
/** Tokens that go through one at a time, for the latency of an idle circuit. */
export const LONE_TOKENS = 16;

/** What the studies of the building blocks share: conditions, progress, and runs that must not fail. */
export class Rig {
  readonly tokens: number;
  readonly random: Random;
  readonly conditions: SimulationOptions & { delays: DelayModel; seed: number; corner: string; technology: Technology };
  private done = 0;

  constructor(
    private readonly options: StudyOptions,
    private readonly steps: number,
    usualDelays: DelayModel,
  ) {
    const { delays = usualDelays, seed = 1, corner = 'typical', technology = defaultTechnology(), kernel } = options;
    this.conditions = { delays, seed, corner, technology, kernel, clockCorner: options.clockCorner };
    this.tokens = options.tokens ?? DEFAULT_TOKENS;
    this.random = new Random(seed, 'study');
  }

  /** How the study builds a circuit in a style. */
  styled(style: Style): StyleOptions {
    return { style, clockGating: style === 'sync' && this.options.clockGating };
  }

  step(name: string): void {
    this.options.signal?.throwIfAborted();
    this.options.onProgress?.(name, this.done++, this.steps);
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
    const { signal } = this.options;
    const result = await simulation.feedAsync(tokens, { ...options, signal });
    signal?.throwIfAborted();
    const [finding] = result.findings;
    if (finding) throw new Error(`Cannot measure ${simulation.netlist.name} because ${finding.message}`);
    return result;
  }

  /** The mean latency of tokens that each find the circuit at rest. */
  async idleLatencyPs(simulation: Simulation, tokens: readonly TokenInput[]): Promise<number> {
    const samples: number[] = [];
    for (const token of tokens.slice(0, LONE_TOKENS))
      samples.push((await this.feed(simulation, [token])).latency.meanPs);
    return summarize(samples).mean;
  }

  report(parts: Pick<Report, 'title' | 'summary' | 'sections'>): Report {
    const { delays, seed, corner, technology } = this.conditions;
    const settings = { technology: technology.name, corner, delays, seed, tokens: this.tokens };
    return { ...parts, paperName: 'thesis', settings };
  }
}

export const predicted = (value: number, paper?: number): Measured => ({ value, paper, basis: 'predicted' });
export const ns = (timePs: number): number => timePs / 1000;
