// What a job must do. Each demand throws a Nonconformance that says how it was missed.
import { checkNetlist } from '../../check/index.ts';
import { type StyleOptions, toNetlist } from '../../design/index.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { formatAddress, NO_ROUTE } from '../../routes/index.ts';
import { type AsyncFeedOptions, type SimulationOptions, simulate } from '../../sim/index.ts';
import { lookupScript } from '../bench-script.ts';
import { UNANSWERED } from '../driver.ts';
import type { LookupJob, LookupResult, TokenSimulator } from '../job.ts';

export class Nonconformance extends Error {}

export const SLOW_ENDS = { sourceDelayPs: 5000, sinkDelayPs: 8000, skewPs: 2000 };
export const GATED = { style: 'sync', clockGating: true } as const;

function demandAnswers({ table, addresses, script }: LookupJob, result: LookupResult, who: string): LookupResult {
  const finding = result.feed?.findings[0];
  if (finding) throw new Nonconformance(`${who} has a finding, ${finding.kind}: ${finding.message}`);
  const wrong = script.expected.findIndex((hop, i) => hop !== result.answers[i]);
  if (wrong < 0) return result;
  const told = (hop: number) =>
    hop === UNANSWERED ? 'no answer' : hop === NO_ROUTE ? 'no route' : (table.hops[hop] ?? `hop number ${hop}`);
  const [given, wanted] = [result.answers[wrong], script.expected[wrong]].map(told);
  const address = formatAddress(addresses[wrong], table.width);
  throw new Nonconformance(`${who} gives ${given} for ${address}, and the oracle ${wanted}`);
}

export function demandRightModel(job: LookupJob): void {
  demandAnswers(job, job.runModel(), 'the model');
}

/** The oracle's answers, and no finding. */
export async function demandRightOn(
  job: LookupJob,
  simulator: TokenSimulator,
  pace: AsyncFeedOptions = {},
  who = 'the circuit',
): Promise<LookupResult> {
  return demandAnswers(job, await job.run(simulator, pace), who);
}

export function demandRight(
  job: LookupJob,
  options: StyleOptions & SimulationOptions = {},
  pace: AsyncFeedOptions = {},
): Promise<LookupResult> {
  return demandRightOn(job, job.simulate(options), pace, describe(options));
}

function describe({ style, clockGating, delays = 'fixed' }: StyleOptions & SimulationOptions): string {
  return `the ${style !== 'sync' ? 'NCL' : clockGating ? 'clock-gated' : 'clocked'} circuit under ${delays} delays`;
}

/** The model, both styles, and NCL under adversarial delays between slow ends. */
export async function demandRightEverywhere(job: LookupJob, seeds: readonly number[], gated: boolean): Promise<void> {
  demandRightModel(job);
  await demandRight(job, { style: 'sync', delays: 'normal' });
  if (gated) await demandRight(job, { ...GATED, delays: 'normal' });
  const netlist = toNetlist(job.design);
  for (const seed of seeds) {
    const options = { delays: 'adversarial', seed } as const;
    await demandRightOn(job, simulate(netlist, options), seed % 2 ? SLOW_ENDS : {}, describe(options));
  }
}

export function demandClean(job: LookupJob, netlist: Netlist): void {
  const { tokens, maxInFlight } = lookupScript(job);
  const [finding] = checkNetlist(netlist, { effort: 'quick', tokens, maxInFlight }).findings;
  if (finding) throw new Nonconformance(`check finds ${finding.kind}: ${finding.message}`);
}
