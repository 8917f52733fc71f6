import type { Margin } from '../sim/environments/margins.ts';
import { NclEnvironment } from '../sim/environments/ncl.ts';
import { listNames } from '../sim/findings.ts';
import { Evidence, RUN_KINDS } from './findings/evidence.ts';
import type { CheckFinding } from './findings/finding.ts';
import { type Coverage, CoverageMeter } from './runs/coverage.ts';
import { play, type Run, type Scenario, type Subject } from './runs/scenario.ts';
import type { ShrinkOptions } from './runs/shrink.ts';
import type { Sent } from './runs/testbed.ts';

/** Slow ports pause for up to this many times what a token takes between eager ones. */
const PAUSE_FACTORS = [
  [4, 0],
  [0, 4],
  [1, 1],
];
const RECORDED_EVENTS = 2_000_000;

/**
 * Checks a circuit that relies on its delays, as bundled data and sleep gates do. Under any delays it would fail by
 * design, so it keeps its own, and what varies is the data and the pace of the ports.
 */
export class TimedCheck {
  readonly findings: CheckFinding[] = [];
  private readonly least = new Map<string, Margin>();
  private readonly meter: CoverageMeter;
  private readonly evidence: Evidence;

  constructor(
    private readonly subject: Subject,
    shrinking: ShrinkOptions,
  ) {
    this.meter = new CoverageMeter(subject.netlist);
    this.evidence = new Evidence(subject, shrinking);
  }

  get transitions(): number {
    return this.meter.transitions;
  }

  result(): { method: string; findings: CheckFinding[]; coverage: Coverage; margins?: Margin[]; notes: string[] } {
    const { findings } = this;
    const margins = [...this.least.values()].sort((a, b) => a.marginPs - b.marginPs);
    const tight = margins.filter(({ marginPs }) => marginPs < 0);
    const notes = this.subject.startBench ? ['wiring and reset were not checked, and a process has no margin'] : [];
    if (tight.length > 0 && findings.length === 0) {
      const names = listNames(tight, ({ bundle }) => bundle);
      notes.push(`the longest path to ${names} is too slow, though no token in the runs took it`);
    }
    const method = 'runs with its own delays, which it relies on, between eager and slow ports';
    return { method, findings, coverage: this.meter.result(), ...(margins.length > 0 && { margins }), notes };
  }

  /** Sends the tokens between eager ports, and then with slow sources, slow sinks and both. */
  round(tokens: readonly Sent[], seed: number, maxInFlight?: number): void {
    const scenario: Scenario = { tokens, maxInFlight, delays: 'fixed', seed, slow: [] };
    const eager = this.examine(scenario);
    const { sent, received } = eager.testbed;
    const tokenPs = Math.ceil(eager.simulation.nowPs / Math.max(1, sent, received));
    for (const [source, sink] of PAUSE_FACTORS) {
      if (this.findings.length > 0) return;
      const paused = { ...scenario, pauses: { sourceDelayPs: source * tokenPs, sinkDelayPs: sink * tokenPs } };
      const run = this.examine(paused);
      const race = this.findings.length === 0 && this.isDeterminate(eager) && this.evidence.ofRace(paused, run, eager);
      if (race) this.findings.push(race);
    }
  }

  /** What comes out of an arbiter or a merge rightly depends on who came first. */
  private isDeterminate({ testbed }: Run): boolean {
    const { ports, macros } = this.subject.netlist;
    const inputs = ports?.inputs.length ?? 0;
    const isJoin = ports?.outputs.every(({ name }) => testbed.outputsOf(name).length * inputs <= testbed.sent);
    return !macros.some(({ kind }) => kind === 'mutex') && (inputs <= 1 || isJoin === true);
  }

  private examine(scenario: Scenario): Run {
    const run = play(this.subject, scenario, { record: RECORDED_EVENTS });
    const { simulation, history, testbed } = run;
    const { ports } = simulation.netlist;
    const environment = ports && simulation.environmentOf(ports);
    for (const margin of (environment instanceof NclEnvironment && environment.margins?.results()) || []) {
      const key = `${margin.bundle} ${margin.request}`;
      const { marginPs = Infinity, transfers = 0 } = this.least.get(key) ?? {};
      this.least.set(key, {
        ...margin,
        marginPs: Math.min(marginPs, margin.marginPs),
        transfers: transfers + margin.transfers,
      });
    }
    this.meter.tokens += testbed.sent;
    if (history) this.meter.add(history);
    for (const kind of RUN_KINDS) {
      // Once a cause is known, its effects would only be noise.
      const finding = this.findings.length === 0 && this.evidence.ofRun(scenario, run, kind);
      if (finding) this.findings.push(finding);
    }
    return run;
  }
}
