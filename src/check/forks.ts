import { macroPins } from '../netlist/macros.ts';
import type { Net, Netlist } from '../netlist/netlist.ts';
import { portNets } from '../netlist/outside.ts';
import { Random } from '../support/random.ts';
import type { CheckOptions } from './check.ts';
import { structureOf } from './circuit/structure.ts';
import { RUN_KINDS, symptomOf } from './findings/evidence.ts';
import type { CheckKind, Witness } from './findings/finding.ts';
import { firstDifference, play, type Run, type Scenario, type Subject, subjectOf, takenBy } from './runs/scenario.ts';
import { givenSupply, randomSupply } from './runs/stimulus.ts';

/** A branch of a fork that may not lag far behind the others. */
interface IsochronicBranch {
  net: Net;
  reader: Net;
  /** The edge that must not be late. */
  level: number;
  /** A lag that breaks the circuit, where half of it did not. */
  skewPs: number;
  harm: CheckKind;
  witness: Witness;
}

export interface ForkReport {
  branches: number;
  /** All of them, or a seeded sample in a large circuit. */
  tried: number;
  /** The tightest first. */
  isochronic: IsochronicBranch[];
}

/** A lag does harm only between two tokens that suit it, so a small circuit gets many. */
const tokensFor = ({ netCount }: Netlist) => (netCount < 500 ? 128 : 32);
/** Transitions to spend, and what a run costs before its first. */
const BUDGETS = { quick: 1e7, normal: 2e8, thorough: 2e9 };
const RUN_COST = 30_000;
const RUN_COST_PER_NET = 20;

function branchesOf(netlist: Netlist): { net: Net; reader: Net }[] {
  const structure = structureOf(netlist);
  const leaving = new Set([
    ...portNets(netlist).outputs,
    ...netlist.macros.flatMap((macro) => macroPins(macro).inputs),
  ]);
  return [...structure.still.keys()].flatMap((net) => {
    const readers = [...new Set(structure.readersOf(net))].filter((gate) => structure.live[gate]);
    const isFork = readers.length + Number(leaving.has(net)) > 1 && !structure.still[net];
    return isFork ? readers.map((reader) => ({ net, reader })) : [];
  });
}

function harmOf(
  subject: Subject,
  scenario: Scenario,
  reference: Run,
): Pick<IsochronicBranch, 'harm' | 'witness'> | undefined {
  const run = play(subject, scenario);
  const hasMutex = subject.netlist.macros.some(({ kind }) => kind === 'mutex');
  const sightings: [CheckKind, { timePs: number } | undefined][] = [
    ...RUN_KINDS.map((kind): [CheckKind, { timePs: number } | undefined] => [
      kind,
      symptomOf(subject, scenario, run, kind),
    ]),
    ['race', hasMutex ? undefined : firstDifference(run, reference)],
  ];
  const seen = sightings.flatMap(([harm, sighting]) => (sighting ? [{ harm, timePs: sighting.timePs }] : []));
  const [first] = seen.sort((a, b) => a.timePs - b.timePs);
  if (!first) return undefined;
  const { harm, timePs } = first;
  return { harm, witness: { ...scenario, tokens: takenBy(run, scenario.tokens, timePs), timePs } };
}

/**
 * Delays each branch of each fork in turn, one edge at a time, to find those that must be isochronic. Nothing is
 * tried in a circuit that fails with no skew at all.
 */
export function skewForks(netlist: Netlist, options: CheckOptions = {}): ForkReport {
  const { seed = 1, effort = 'normal', maxInFlight, onProgress } = options;
  const subject = subjectOf(netlist, options);
  const random = new Random(seed, 'forks');
  const branches = netlist.ports?.style === 'sync' ? [] : branchesOf(subject.netlist);
  const report: ForkReport = { branches: branches.length, tried: 0, isochronic: [] };
  if (branches.length === 0) return report;
  const tokens = (options.tokens ? givenSupply(netlist, options.tokens) : randomSupply(netlist, random))(
    tokensFor(netlist),
  );
  const base: Scenario = { tokens, maxInFlight, delays: 'fixed', seed, slow: [] };
  const reference = play(subject, base);
  if (harmOf(subject, base, reference)) return report;

  const spanPs = reference.simulation.nowPs / (reference.end === 'rest' ? 1 : 100);
  const widest = Math.max(1, Math.ceil(Math.log2(spanPs)));
  const runCost = reference.simulation.work + RUN_COST + RUN_COST_PER_NET * netlist.netCount;
  let spent = 0;
  for (const branch of random.shuffle(branches)) {
    if (spent > BUDGETS[effort]) break;
    const edges = [0, 1].flatMap((level) => {
      const skewed = (power: number) => {
        spent += runCost;
        return harmOf(subject, { ...base, slow: [{ ...branch, level, delayPs: 2 ** power }] }, reference);
      };
      let [safe, unsafe, worst] = [-1, widest, skewed(widest)];
      while (worst && unsafe - safe > 1) {
        const middle = (safe + unsafe) >> 1;
        const harm = skewed(middle);
        if (harm) [unsafe, worst] = [middle, harm];
        else safe = middle;
      }
      return worst ? [{ ...branch, level, skewPs: 2 ** unsafe, ...worst }] : [];
    });
    report.isochronic.push(...edges.sort((a, b) => a.skewPs - b.skewPs).slice(0, 1));
    report.tried++;
    onProgress?.(Math.max(spent / BUDGETS[effort], report.tried / report.branches));
  }
  report.isochronic.sort((a, b) => a.skewPs - b.skewPs || a.net - b.net || a.reader - b.reader);
  return report;
}
