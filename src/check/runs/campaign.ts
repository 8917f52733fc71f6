import { handshakeOf } from '../../netlist/channels.ts';
import { type Net, NO_CELL } from '../../netlist/netlist.ts';
import { twinRails } from '../circuit/rails.ts';
import { structureOf } from '../circuit/structure.ts';
import { Evidence, RUN_KINDS } from '../findings/evidence.ts';
import type { CheckFinding } from '../findings/finding.ts';
import { findSuspects, type Suspect } from '../hazards/hazards.ts';
import { CoverageMeter } from './coverage.ts';
import { play, type Run, type Scenario, type Subject } from './scenario.ts';
import type { ShrinkOptions } from './shrink.ts';
import type { Sent } from './testbed.ts';

export interface CampaignOptions extends ShrinkOptions {
  seed: number;
  maxInFlight?: number;
  /** Events whose order is examined in one round. */
  roundEvents: number;
  /** Suspects that are followed up in one round. */
  suspects: number;
}

/** Whether the circuit is logic between ports that have no handshake. */
export function isBareBlock({ netlist }: Subject): boolean {
  const { ports } = netlist;
  if (ports?.style !== 'ncl' || ports.inputs.length === 0 || ports.outputs.length === 0) return false;
  const { afterLoop, live } = structureOf(netlist);
  const hasRequest = [...ports.inputs, ...ports.outputs].some((port) => handshakeOf(port).acknowledges.length > 0);
  return !hasRequest && !afterLoop.some((isAfter, net) => isAfter && live[net]);
}

/** Rounds of tokens through one circuit, and what they have found. */
export class Campaign {
  readonly findings: CheckFinding[] = [];
  readonly coverage: CoverageMeter;
  /** Suspects in which slowing showed no harm, by change. */
  readonly cleared = new Map<number, Suspect>();
  /** Suspects beyond those followed up. */
  unexamined = 0;
  /** Runs whose analysis was given up. They do not count as covered. */
  abandoned = 0;
  /** Whether every run so far was examined to its end. */
  isThorough = true;
  private readonly evidence: Evidence;
  private readonly isBlock: boolean;
  private readonly hasMutex: boolean;
  private rounds = 0;
  private hasSoughtWrongLogic = false;

  constructor(
    private readonly subject: Subject,
    private readonly options: CampaignOptions,
  ) {
    this.coverage = new CoverageMeter(subject.netlist);
    this.evidence = new Evidence(subject, options);
    this.isBlock = isBareBlock(subject);
    this.hasMutex = subject.netlist.macros.some(({ kind }) => kind === 'mutex');
  }

  /** Examines the order of changes in one run, then repeats the run under adversarial delays. */
  round(tokens: readonly Sent[], adversarialRuns: number): void {
    const { subject, options, coverage } = this;
    const { maxInFlight, seed } = options;
    // Only an arbiter makes the changes themselves, and not just their times, depend on the delays.
    const delays = this.hasMutex && this.rounds % 2 === 1 ? 'adversarial' : 'fixed';
    const scenario: Scenario = { tokens, maxInFlight, delays, seed: seed + this.rounds++, slow: [] };
    // A run in which nothing has come out goes on, unrecorded, until that is known to be a deadlock or not.
    const isOver = ({ isWhole, testbed }: Run) => !isWhole && testbed.received > 0;
    const run = play(subject, scenario, { record: options.roundEvents, isOver });
    coverage.tokens += run.testbed.sent;
    this.isThorough &&= run.isWhole;
    this.takeSymptoms(scenario, run, ['interference', 'illegal-code', 'deadlock']);
    this.examine(scenario, run);
    if (run.simulation.isHalted || this.findings.length === 0) this.takeSymptoms(scenario, run, ['unstable']);
    if (this.findings.length === 0) this.overfill(scenario, run);
    for (let i = 0; i < adversarialRuns && !this.has('race') && !run.simulation.isHalted; i++) {
      const hostile: Scenario = { ...scenario, delays: 'adversarial', seed: seed + coverage.adversarialRuns++ };
      const other = play(subject, hostile, {
        isOver: ({ simulation }) => run.end === 'cut' && simulation.work > run.simulation.work,
      });
      this.takeWrongLogic(hostile, other);
      if (this.hasWrongLogic) break;
      if (!this.hasMutex && !this.has('deadlock')) this.add(this.evidence.ofRace(hostile, other, run));
      // Once a cause is known, its effects would only be noise.
      if (this.findings.every(({ kind }) => kind === 'race')) this.takeSymptoms(hostile, other, RUN_KINDS);
    }
  }

  /** Follows up a suspect that comes from elsewhere. */
  pursue(tokens: readonly Sent[], suspect: Suspect): void {
    const scenario: Scenario = { tokens, delays: 'fixed', seed: this.options.seed, slow: [] };
    this.add(this.evidence.ofSuspect(scenario, play(this.subject, scenario), suspect));
  }

  /** An illegal code on the very first token comes from the logic, and not from anything left behind. */
  private isWrongLogic({ kind, witness }: CheckFinding): boolean {
    const ports = witness?.tokens.map(({ port }) => port) ?? [];
    return kind === 'illegal-code' && witness?.slow.length === 0 && new Set(ports).size === ports.length;
  }

  private get hasWrongLogic(): boolean {
    return this.findings.some((finding) => this.isWrongLogic(finding));
  }

  /** Eager ports can call the second rail off before it rises, and it then looks like an orphan. Uneven ones show it. */
  private takeWrongLogic(scenario: Scenario, run: Run): void {
    if (this.hasSoughtWrongLogic || this.has('illegal-code')) return;
    const finding = this.evidence.ofRun(scenario, run, 'illegal-code');
    this.hasSoughtWrongLogic = finding !== undefined;
    if (!finding || !this.isWrongLogic(finding)) return;
    const others = this.findings
      .splice(0)
      .filter(({ kind, nets }) => kind !== 'orphan' || !finding.nets.includes(nets[0]));
    this.findings.push(finding, ...others);
  }

  private has(kind: CheckFinding['kind']): boolean {
    return this.findings.some((finding) => finding.kind === kind);
  }

  private add(finding: CheckFinding | undefined): void {
    if (finding) this.findings.push(finding);
  }

  private takeSymptoms(scenario: Scenario, run: Run, kinds: typeof RUN_KINDS): void {
    for (const kind of kinds) if (!this.has(kind)) this.add(this.evidence.ofRun(scenario, run, kind));
  }

  /** Tokens that stay inside may have been dropped on purpose. If they are stuck, enough more will block the inputs. */
  private overfill(scenario: Scenario, { testbed, end }: Run): void {
    const { netlist } = this.subject;
    const { inputs = [], outputs = [] } = netlist.ports ?? {};
    const rows = scenario.tokens.length / inputs.length;
    if (end !== 'rest' || !(rows > 0) || outputs.every(({ name }) => testbed.outputsOf(name).length >= rows)) return;
    const copies = 1 + Math.ceil((structureOf(netlist).registers.length + 2) / rows);
    const longer = { ...scenario, tokens: Array.from({ length: copies }, () => scenario.tokens).flat() };
    this.takeSymptoms(longer, play(this.subject, longer), ['deadlock']);
  }

  private examine(scenario: Scenario, run: Run): void {
    const { history, simulation, isWhole, end } = run;
    if (!history || simulation.isHalted) return;
    const cameToRest = isWhole && end === 'rest' && !run.testbed.isStuck();
    const { suspects, isWhole: isFinished } = findSuspects(history, { isBlock: this.isBlock, cameToRest });
    if (isFinished) this.coverage.add(history);
    else this.abandoned++;
    const twins = suspects.length > 0 ? twinRails(this.subject.netlist) : [];
    let left = this.options.suspects;
    const limit = this.evidence.spent + 4 * this.options.work;
    for (const suspect of suspects) {
      const key = (suspect.net << 1) | suspect.level;
      if (this.cleared.has(key) || this.isKnown(suspect, twins[suspect.net])) continue;
      if (left-- <= 0 || this.evidence.spent > limit) this.unexamined++;
      else {
        const finding = this.evidence.ofSuspect(scenario, run, suspect);
        if (!finding) this.cleared.set(key, suspect);
        this.add(finding);
      }
    }
  }

  /** A gate is reported once, an input once for each direction, and an effect not at all where a cause is known. */
  private isKnown({ net, level, harm }: Suspect, twin: Net): boolean {
    if (harm === 'stale') return this.findings.length > 0;
    if (this.hasWrongLogic && this.subject.netlist.cellOf[net] !== NO_CELL) return true;
    return this.findings.some(({ kind, nets: [culprit], toward }) =>
      kind === 'input-incomplete'
        ? (culprit === net || culprit === twin) && (toward === 'DATA') === (level === 1)
        : (kind === 'orphan' || kind === 'unstable') && culprit === net,
    );
  }
}
