import { describeGate } from '../../netlist/names.ts';
import { type Net, NO_CELL } from '../../netlist/netlist.ts';
import { portNets } from '../../netlist/outside.ts';
import { toPs } from '../../support/time.ts';
import { structureOf } from '../circuit/structure.ts';
import type { Suspect } from '../hazards/hazards.ts';
import {
  firstDifference,
  type PlayOptions,
  play,
  type Run,
  type Scenario,
  type Subject,
  takenBy,
} from '../runs/scenario.ts';
import { type ShrinkOptions, type Sighting, shrink } from '../runs/shrink.ts';
import { explainDeadlock } from './deadlock.ts';
import { type CheckFinding, type CheckKind, verbOf } from './finding.ts';
import { judgeWithdrawal } from './judge.ts';
import { levelsOf } from './waits.ts';

/** A fault seen in one run. Putting it in words is slow, and waits until the run has been shrunk. */
interface Symptom extends Sighting {
  describe(): CheckFinding;
}

export type RunKind = Extract<CheckKind, 'interference' | 'bundling' | 'illegal-code' | 'deadlock' | 'unstable'>;
export const RUN_KINDS: readonly RunKind[] = ['interference', 'bundling', 'illegal-code', 'unstable', 'deadlock'];

/** Events kept of a run that looks for one gate's withdrawal. */
const RECORDED_EVENTS = 6_000_000;

/** The fault of this kind that a run has shown by itself, if any. */
export function symptomOf(subject: Subject, scenario: Scenario, run: Run, kind: RunKind): Symptom | undefined {
  const { simulation, testbed, end } = run;
  const { netlist } = subject;
  const seen = (timePs: number, describe: () => CheckFinding) => ({
    timePs,
    tokens: takenBy(run, scenario.tokens, timePs),
    describe,
  });
  if (kind !== 'deadlock') {
    const { live } = structureOf(netlist);
    const found = simulation.findings.find(
      (finding) =>
        (finding.kind === 'zero-delay-loop' ? 'unstable' : finding.kind) === kind &&
        finding.nets.some((net) => live[net]),
    );
    if (!found) return undefined;
    const { message, nets, timePs } = found;
    const gates = kind === 'illegal-code' ? nets.filter((net) => netlist.cellOf[net] !== NO_CELL) : [];
    return seen(timePs, () => ({
      kind,
      message,
      nets,
      details: gates.map((net) => `from ${describeGate(netlist, net)}`),
    }));
  }
  if (end === 'spin') {
    return seen(simulation.nowPs, () => ({
      kind,
      message: 'gates keep switching, but no token moves at any port',
      nets: [],
    }));
  }
  if (end !== 'rest' || !testbed.isStuck()) return undefined;
  const isProcess = (net: Net) => netlist.cellOf[net] === NO_CELL && !portNets(netlist).inputs.includes(net);
  const excuse = (net: Net) =>
    subject.startBench && isProcess(net) ? 'comes from a process that is at rest' : undefined;
  return seen(simulation.nowPs, () => explainDeadlock(netlist, levelsOf(netlist, simulation.kernel), excuse));
}

/** Turns what a run hints at into findings, each with the smallest run that shows it. */
export class Evidence {
  /** Transitions simulated so far. */
  spent = 0;

  constructor(
    private readonly subject: Subject,
    private readonly shrinking: ShrinkOptions,
  ) {}

  ofRun(scenario: Scenario, run: Run, kind: RunKind): CheckFinding | undefined {
    const look = (tried: Scenario) => symptomOf(this.subject, tried, this.play(tried), kind);
    const first = symptomOf(this.subject, scenario, run, kind);
    return first && this.witnessed(scenario, first, look);
  }

  /** Outputs that differ from those under fixed delays. */
  ofRace(scenario: Scenario, run: Run, reference: Run): CheckFinding | undefined {
    const compare = (tried: Scenario, one: Run, other: Run): Symptom | undefined => {
      const difference = firstDifference(one, other);
      if (!difference) return undefined;
      const message = `the outputs depend on ${tried.pauses ? 'the pace of the ports' : 'the delays'}: ${difference.text}`;
      const { timePs } = difference;
      return {
        timePs,
        tokens: takenBy(one, tried.tokens, timePs),
        describe: () => ({ kind: 'race', message, nets: [] }),
      };
    };
    const look = (tried: Scenario) =>
      compare(tried, this.play(tried), this.play({ ...tried, delays: 'fixed', slow: [], pauses: undefined }));
    const first = compare(scenario, run, reference);
    return first && this.witnessed(scenario, first, look);
  }

  /** Slows the suspect, and reports it only if the harm then happens. */
  ofSuspect(scenario: Scenario, run: Run, suspect: Suspect): CheckFinding | undefined {
    const { netlist } = this.subject;
    // Long enough for all the rest to finish; but a circuit that never rests must not use up its run in waiting.
    const spanPs =
      run.end === 'rest' ? run.simulation.nowPs : toPs(suspect.tick, netlist.tickFs) + run.simulation.nowPs / 1000;
    const delayPs = 10 ** Math.max(3, Math.ceil(Math.log10(spanPs)));
    const slow = [suspect, ...suspect.accomplices].map(({ net, level }) => ({ net, level, delayPs }));
    const look = (tried: Scenario) =>
      suspect.harm === 'withdrawn' ? this.withdrawal(tried, suspect) : this.staleness(tried, suspect);
    // A fall that nothing waits for is called off only by a token like the one before it.
    const repeated = suspect.level === 0 && scenario.tokens.length > 0 ? [doubled(scenario.tokens)] : [];
    // In plain logic the token that had just gone in is enough, and far quicker to shrink.
    const ports = netlist.ports?.inputs.length ?? 0;
    const latest = takenBy(run, scenario.tokens, toPs(suspect.tick, netlist.tickFs)).slice(-ports);
    const attempts = [...(latest.length > 0 ? [doubled(latest)] : []), scenario.tokens, ...repeated];
    for (const tokens of attempts) {
      const tried = { ...scenario, tokens, slow };
      const first = look(tried);
      if (first) return this.witnessed(tried, first, look);
    }
    // What happened in the run itself may not happen once the timing is changed.
    const unslowed = suspect.harm === 'withdrawn' ? this.withdrawal(scenario, suspect) : undefined;
    return unslowed && this.witnessed(scenario, unslowed, look);
  }

  private play(scenario: Scenario, options?: PlayOptions): Run {
    const run = play(this.subject, scenario, options);
    this.spent += run.simulation.work;
    return run;
  }

  private withdrawal(scenario: Scenario, { net, level }: Pick<Suspect, 'net' | 'level'>): Symptom | undefined {
    const { netlist } = this.subject;
    const find = ({ history }: Run) => history?.withdrawals.find((one) => one.gate === net && one.level === level);
    const run = this.play(scenario, {
      record: RECORDED_EVENTS,
      isOver: (sofar) => !sofar.isWhole || find(sofar) !== undefined,
    });
    const found = find(run);
    if (!found || !run.history) return undefined;
    const [timePs, by] = [toPs(run.history.ticks[found.by], netlist.tickFs), run.history.netOf(found.by)];
    return {
      timePs,
      tokens: takenBy(run, scenario.tokens, timePs),
      describe: () => judgeWithdrawal(netlist, net, level, by),
    };
  }

  private staleness(scenario: Scenario, { net, level }: Suspect): Symptom | undefined {
    const { netlist } = this.subject;
    const { live } = structureOf(netlist);
    const run = this.play(scenario, { record: RECORDED_EVENTS });
    const late = `if ${describeGate(netlist, net)} is slow to ${verbOf(level)}`;
    const blame = (symptom: Symptom): Symptom => ({
      ...symptom,
      describe() {
        const finding = symptom.describe();
        return { ...finding, message: `${finding.message}, ${late}`, nets: [...new Set([...finding.nets, net])] };
      },
    });
    const glitch = run.history?.withdrawals.find(({ gate }) => live[gate]);
    const symptom =
      symptomOf(this.subject, scenario, run, 'illegal-code') ??
      (glitch && this.withdrawal(scenario, { net: glitch.gate, level: glitch.level })) ??
      symptomOf(this.subject, scenario, run, 'deadlock');
    return symptom && blame(symptom);
  }

  private witnessed(start: Scenario, first: Symptom, look: (scenario: Scenario) => Symptom | undefined): CheckFinding {
    const limit = this.spent + this.shrinking.work;
    const { scenario, sighting } = shrink(start, first, look, this.shrinking, () => this.spent > limit);
    return { ...sighting.describe(), witness: { ...scenario, timePs: sighting.timePs } };
  }
}

/** Each row of tokens twice over. */
function doubled(tokens: Scenario['tokens']): Scenario['tokens'] {
  return tokens.flatMap((sent) => [sent, sent]);
}
