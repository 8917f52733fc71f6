import { describeGate, netName } from '../netlist/names.ts';
import type { Net, Netlist } from '../netlist/netlist.ts';
import type { Margin } from '../sim/environments/margins.ts';
import { checkAmount } from '../sim/feed/feed-options.ts';
import { listNames } from '../sim/findings.ts';
import type { SimulationOptions } from '../sim/options.ts';
import type { Tokens } from '../sim/tokens/tokens.ts';
import { InputError } from '../support/diagnostic.ts';
import { Random } from '../support/random.ts';
import { unknownName } from '../support/suggest.ts';
import { structureOf } from './circuit/structure.ts';
import { CHECK_KINDS, type CheckFinding } from './findings/finding.ts';
import { awaitedInputs } from './findings/held.ts';
import { hintsFor } from './findings/hints.ts';
import { obstacleToClosing } from './proof/closed.ts';
import { explore } from './proof/explore.ts';
import { closedAfterReset, isMemoryless, reportCounterexample } from './proof/proof.ts';
import { Campaign, isBareBlock } from './runs/campaign.ts';
import type { Coverage } from './runs/coverage.ts';
import { asWholeGates, type Subject, subjectOf } from './runs/scenario.ts';
import { exhaustiveSupply, givenSupply, inputBits, inputCount, randomSupply, type Supply } from './runs/stimulus.ts';
import { checkClocked } from './static/clocked.ts';
import { resetFindings } from './static/reset.ts';
import { wiringFindings } from './static/wiring.ts';
import { TimedCheck } from './timed.ts';

export const EFFORTS = ['quick', 'normal', 'thorough'] as const;
export type Effort = (typeof EFFORTS)[number];

export interface CheckOptions
  extends Pick<SimulationOptions, 'seed' | 'corner' | 'technology' | 'clockCorner' | 'clockPeriodPs'> {
  /** 'normal' by default. */
  effort?: Effort;
  /** Tokens in place of random ones, for a circuit that not every input suits. As many are taken as the effort allows. */
  tokens?: Tokens;
  /** For a ring that more tokens than this would jam. */
  maxInFlight?: number;
  /** Inputs outside the ports. They keep their initial levels, and do not count as undriven. */
  held?: readonly Net[];
  /** Those of `held` whose levels nobody chose. A circuit that only waits for one is refused, and not deadlocked. */
  unchosen?: readonly Net[];
  /** For a design with processes. Only one that relies on its delays can be checked so. */
  startBench?: Subject['startBench'];
  /** Called between rounds, with the share of the work that is done. */
  onProgress?: (share: number) => void;
}

export interface CheckReport {
  /** `proved`: for all inputs and all gate delays. `passed`: nothing was found in what `coverage` tells of. */
  verdict: 'proved' | 'passed' | 'failed';
  /** What was done, in words. */
  method: string;
  findings: CheckFinding[];
  /** Faults and suspects beyond the first few of each kind. */
  moreFindings: number;
  /** Absent for a clocked circuit, and for one that cannot be simulated. */
  coverage?: Coverage;
  /** For bundled data: how long before its request each bundle is ready, the tightest first. */
  margins?: Margin[];
  notes: string[];
}

/** `events` bounds the changes examined, in rounds of `roundEvents`. `proofWork` counts evaluations of gates. */
const BUDGETS = {
  quick: { rounds: 1, events: 2e5, roundEvents: 2e5, adversarialRuns: 1, proofEvents: 5e4, proofWork: 3e5 },
  normal: { rounds: 16, events: 2e7, roundEvents: 2e6, adversarialRuns: 2, proofEvents: 1e7, proofWork: 4e7 },
  thorough: { rounds: 256, events: 2e8, roundEvents: 4e6, adversarialRuns: 4, proofEvents: 2e8, proofWork: 6e8 },
};
type Budget = (typeof BUDGETS)[Effort];

export const MAX_FINDINGS_PER_KIND = 6;
const TOKENS_PER_ROUND = [4, 64];
/** Exploring larger circuits never ends in a proof. */
const MAX_EXPLORED_NETS = 2000;
const MAX_EXPLORED_BITS = 16;

/** The most tokens that a check takes from `tokens`, for each port. */
export const mostTokens = (effort: Effort): number => BUDGETS[effort].rounds * TOKENS_PER_ROUND[1];

type Outcome = Omit<CheckReport, 'verdict'> & { isProved?: boolean };

function tokensPerRound({ roundEvents }: Budget, eventsPerToken: number): number {
  const [least, most] = TOKENS_PER_ROUND;
  return Math.max(least, Math.min(most, Math.floor(roundEvents / eventsPerToken)));
}

function supplyOf(netlist: Netlist, { tokens, seed = 1 }: CheckOptions): Supply {
  return tokens ? givenSupply(netlist, tokens) : randomSupply(netlist, new Random(seed, 'check'));
}

function checkTimed(subject: Subject, options: CheckOptions, budget: Budget): Outcome {
  const { netlist } = subject;
  const supply = supplyOf(netlist, options);
  const check = new TimedCheck(subject, { trials: 60, work: 5 * budget.roundEvents, mayAlter: !options.tokens });
  for (let round = 0; round < budget.rounds && check.findings.length === 0; round++) {
    const tokens = supply(tokensPerRound(budget, 4 * netlist.netCount));
    if (round > 0 && (tokens.length === 0 || check.transitions >= budget.events)) break;
    check.round(tokens, (options.seed ?? 1) + round, options.maxInFlight);
    options.onProgress?.((round + 1) / budget.rounds);
  }
  return { ...check.result(), moreFindings: 0 };
}

class SelfTimedCheck {
  private readonly campaign: Campaign;
  private readonly notes: string[] = [];

  constructor(
    private readonly subject: Subject,
    private readonly options: CheckOptions,
    private readonly budget: Budget,
  ) {
    const { seed = 1, maxInFlight, tokens } = options;
    const scale = Math.max(1, subject.netlist.netCount / 2000);
    this.campaign = new Campaign(subject, {
      seed,
      maxInFlight,
      roundEvents: 2 * budget.roundEvents,
      suspects: Math.max(4, Math.floor(16 / scale)),
      trials: Math.max(8, Math.floor(120 / scale)),
      work: 5 * budget.roundEvents,
      mayAlter: tokens === undefined,
    });
  }

  run(): Outcome {
    const { campaign, options, subject } = this;
    const { netlist } = subject;
    let proof = this.tryAllInputs();
    if (proof === undefined && campaign.findings.length === 0) {
      const supply = supplyOf(netlist, options);
      this.sample(supply, 1);
      proof = campaign.findings.length === 0 ? this.tryAllStates() : undefined;
      if (proof === undefined && campaign.findings.length === 0) this.sample(supply, this.budget.rounds - 1);
    }
    const doubts = [...campaign.cleared.values()].map(({ net }) => net);
    if (proof === undefined && doubts.length > 0 && campaign.findings.length === 0) {
      const names = listNames([...new Set(doubts)], (net) => describeGate(netlist, net));
      this.notes.push(`the analysis could not tell what waits for ${names}; slowing each did no harm`);
      if (campaign.unexamined > 0) this.notes.push('there were more such changes than could be slowed in turn');
    }
    if (campaign.abandoned > 0 && proof === undefined && campaign.findings.length === 0) {
      this.notes.push('the analysis of some runs took too long and was given up; they do not count as covered');
    }
    return {
      isProved: proof !== undefined,
      method: proof ?? 'each change in the runs, under any gate delays',
      findings: campaign.findings,
      moreFindings: campaign.unexamined,
      coverage: campaign.coverage.result(),
      notes: this.notes,
    };
  }

  private get isFree(): boolean {
    return this.options.tokens === undefined && this.options.maxInFlight === undefined;
  }

  /** A bare block: each input once. */
  private tryAllInputs(): string | undefined {
    const { campaign, budget, subject } = this;
    const { netlist } = subject;
    const vectors = Number(inputCount(netlist));
    const isConditional = netlist.buses.some(({ conditional }) => conditional) && obstacleToClosing(netlist);
    if (!this.isFree || !isBareBlock(subject) || !isMemoryless(netlist) || isConditional) return undefined;
    // The order of changes tells nothing of which rules can hold together.
    if (netlist.fights?.length) return undefined;
    if (vectors * netlist.netCount > budget.proofEvents) return undefined;
    const supply = exhaustiveSupply(netlist);
    const size = Math.max(1, Math.min(1024, Math.floor(budget.roundEvents / netlist.netCount / 2)));
    for (let done = 0; done < vectors && campaign.findings.length === 0; done += size) {
      // The last token is there so that the source takes one more turn.
      const tokens = supply(size);
      campaign.round(
        [...tokens, ...tokens.slice(0, netlist.ports?.inputs.length)],
        done === 0 ? 4 * budget.adversarialRuns : 0,
      );
      this.options.onProgress?.(Math.min(1, (done + size) / vectors));
    }
    const isClean =
      campaign.findings.length + campaign.cleared.size + campaign.unexamined + campaign.abandoned === 0 &&
      campaign.isThorough;
    return isClean ? `all ${vectors.toLocaleString('en-US')} inputs, under any gate delays` : undefined;
  }

  private tryAllStates(): string | undefined {
    const { subject, notes } = this;
    const { netlist } = subject;
    if (!this.isFree || netlist.netCount > MAX_EXPLORED_NETS || inputBits(netlist) > MAX_EXPLORED_BITS)
      return undefined;
    const obstacle = obstacleToClosing(netlist);
    if (obstacle) {
      notes.push(`no proof was tried because ${obstacle}`);
      return undefined;
    }
    const circuit = closedAfterReset(subject);
    const { result, states } = explore(circuit, this.budget.proofWork);
    const count = states.toLocaleString('en-US');
    if (result === 'proved') return `every sequence of inputs, under any gate delays (${count} steps explored)`;
    if (result === 'open') notes.push(`a proof was given up after ${count} steps without a fault`);
    else reportCounterexample(subject, this.campaign, circuit, result);
    return undefined;
  }

  private sample(supply: Supply, rounds: number): void {
    const { campaign, budget, subject } = this;
    const { coverage } = campaign;
    const hasInputs = (subject.netlist.ports?.inputs.length ?? 0) > 0;
    for (let round = 0; round < rounds && campaign.findings.length === 0; round++) {
      if (coverage.transitions >= budget.events) break;
      const eventsPerToken = Math.max(subject.netlist.netCount, coverage.transitions / (coverage.tokens || Infinity));
      const tokens = supply(tokensPerRound(budget, eventsPerToken));
      // A closed circuit runs the same way each time, but for its arbiters.
      if (tokens.length === 0 && coverage.transitions > 0 && (hasInputs || round > 0)) break;
      campaign.round(tokens, budget.adversarialRuns);
      this.options.onProgress?.(
        Math.min(1, Math.max(coverage.transitions / budget.events, (round + 1) / budget.rounds)),
      );
    }
  }
}

function capped(findings: readonly CheckFinding[]): CheckFinding[] {
  const counts = new Map<string, number>();
  return findings.filter(({ kind }) => {
    counts.set(kind, (counts.get(kind) ?? 0) + 1);
    return (counts.get(kind) ?? 0) <= MAX_FINDINGS_PER_KIND;
  });
}

function examine(netlist: Netlist, options: CheckOptions, budget: Budget): Outcome {
  // Wiring and reset are judged from the gates, which tell nothing where processes drive nets.
  const isAllGates = !options.startBench;
  const wiring = isAllGates ? wiringFindings(netlist, options.held) : [];
  if (wiring.some(({ kind }) => kind === 'doubly-driven')) {
    return {
      method: 'wiring alone, since a net with two drivers cannot be simulated',
      findings: wiring,
      moreFindings: 0,
      notes: [],
    };
  }
  const subject = subjectOf(netlist, options);
  const { ports } = netlist;
  const outcome =
    ports?.style === 'sync'
      ? checkClocked(netlist, options)
      : ports?.timed
        ? checkTimed(subject, options, budget)
        : new SelfTimedCheck(subject, options, budget).run();
  const deadlock = outcome.findings.find(({ kind }) => kind === 'deadlock');
  const awaited = deadlock ? awaitedInputs(subject, deadlock, options.unchosen ?? []) : [];
  if (awaited.length > 0) {
    const names = listNames(awaited, (net) => netName(netlist, net));
    throw new InputError(`cannot check ${netlist.name} because it waits for the input ${names}, which nothing drives`, {
      remedy:
        'give it a level with --set, or its part in a handshake with --req, --ack, --ki, --sleep, --rails or --reset',
    });
  }
  const unreset = isAllGates
    ? resetFindings(ports?.style === 'ncl' && ports.timed ? asWholeGates(netlist) : subject.netlist)
    : [];
  const notes = [...outcome.notes, ...hintsFor(subject, outcome.findings, options.held)];
  return { ...outcome, notes, findings: [...wiring, ...unreset, ...outcome.findings] };
}

/** Looks for faults that depend on delays. It needs no test bench, and the same options give the same report. */
export function checkNetlist(netlist: Netlist, options: CheckOptions = {}): CheckReport {
  const { effort = 'normal' } = options;
  if (!EFFORTS.includes(effort)) throw unknownName('effort', effort, EFFORTS);
  checkAmount('maxInFlight', options.maxInFlight, { min: 1 });
  checkAmount('clockPeriodPs', options.clockPeriodPs, { whole: false });
  if (options.startBench && !(netlist.ports?.style === 'ncl' && netlist.ports.timed)) {
    throw new InputError(`cannot check ${netlist.name} under any delays because it has processes`, {
      remedy: 'give its ports a responsePs, to check it under its own',
    });
  }
  if (!netlist.ports && !structureOf(netlist).live.includes(1)) {
    throw new InputError(
      `cannot check ${netlist.name} because it has neither dual-rail ports, nor a clock, nor a loop`,
      {
        remedy: 'name its rails as in x_0 and x_1, or pick another module with --top',
      },
    );
  }
  const { isProved, findings: all, ...outcome } = examine(netlist, options, BUDGETS[effort]);
  const findings = capped(all).sort((a, b) => CHECK_KINDS.indexOf(a.kind) - CHECK_KINDS.indexOf(b.kind));
  const verdict = all.length > 0 ? 'failed' : isProved ? 'proved' : 'passed';
  return {
    verdict,
    ...outcome,
    findings,
    moreFindings: all.length > 0 ? outcome.moreFindings + all.length - findings.length : 0,
  };
}
