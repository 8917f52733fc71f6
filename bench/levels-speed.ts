// levels-speed.ts TABLE [--cpu]: prints the speed of each level on one table, as JSON.

import { simulateActivity } from '../src/index.ts';
import { LookupJob, rigFor } from '../src/lookup/index.ts';
import { generateTraffic, readTable } from '../src/routes/index.ts';

export interface Speeds {
  prefixes: number;
  compileSeconds: number;
  /** The feed alone, characterisation included. */
  lookupsPerSecond: Record<'gate' | 'module' | 'activity', number>;
  modulePeakMb: number;
  mismatches: number;
  activityDifferences: number;
}

const [GATE_LOOKUPS, FAST_LOOKUPS] = [3000, 1_000_000];

function seconds(): number {
  const { user, system } = process.cpuUsage();
  return process.argv.includes('--cpu') ? (user + system) / 1e6 : performance.now() / 1000;
}

let mismatches = 0;

async function rateOf(job: LookupJob, simulator: Parameters<LookupJob['run']>[0] | undefined): Promise<number> {
  if (!simulator) throw new Error('The level has no circuit');
  const start = seconds();
  mismatches += (await job.run(simulator)).mismatches.length;
  return job.addresses.length / (seconds() - start);
}

const table = await readTable(process.argv[2], { family: 4 });
const addresses = generateTraffic(table, { count: FAST_LOOKUPS });

async function slowLevel(): Promise<{ compileSeconds: number; gate: number; activityDifferences: number }> {
  const start = seconds();
  const job = new LookupJob(table, addresses.slice(0, GATE_LOOKUPS));
  void job.design;
  const compileSeconds = seconds() - start;
  const gates = job.simulate({ kernel: 'event' });
  const gate = await rateOf(job, gates);
  const activity = simulateActivity(gates.netlist);
  await job.run(activity);
  const counts = gates.kernel.transitionCounts();
  const activityDifferences = activity.transitionCounts().filter((count, net) => count !== counts[net]).length;
  return { compileSeconds, gate, activityDifferences };
}

async function fastLevels(): Promise<{ module: number; activity: number; modulePeakMb: number }> {
  const job = new LookupJob(table, addresses);
  const module = await rateOf(job, (await rigFor(job, { level: 'module' })).simulator);
  const modulePeakMb = process.resourceUsage().maxRSS / 1024;
  return { module, modulePeakMb, activity: await rateOf(job, (await rigFor(job, { level: 'activity' })).simulator) };
}

const { module, activity, modulePeakMb } = await fastLevels();
const { compileSeconds, gate, activityDifferences } = await slowLevel();
const speeds: Speeds = {
  prefixes: table.routes.length,
  compileSeconds,
  lookupsPerSecond: { gate, module, activity },
  modulePeakMb,
  mismatches,
  activityDifferences,
};
console.log(JSON.stringify(speeds));
