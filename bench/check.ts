import { checkNetlist } from '../src/check/index.ts';
import { toNcl } from '../src/design/index.ts';
import { lookupScript } from '../src/lookup/bench-script.ts';
import { LookupJob } from '../src/lookup/index.ts';
import { generateTraffic, readTable } from '../src/routes/index.ts';
import { needShared, type Result } from './measure.ts';

const TABLE = 'tables/routeviews-jinx-peers-20140530.txt.gz';
const LOOKUPS = 1024;

/** The E-Ctrie on a real table, checked as `nclsim check` does by default. */
export async function run(): Promise<Result[]> {
  const table = await readTable(needShared(TABLE));
  const job = new LookupJob(table, generateTraffic(table, { count: LOOKUPS }), { parameters: { 'null-column': true } });
  const { tokens, maxInFlight } = lookupScript(job);
  const [startMs, startCpu] = [performance.now(), process.cpuUsage()];
  const netlist = toNcl(job.design);
  const { findings, coverage } = checkNetlist(netlist, { tokens, maxInFlight });
  const { user, system } = process.cpuUsage(startCpu);
  const seconds = process.argv.includes('--cpu') ? (user + system) / 1e6 : (performance.now() - startMs) / 1000;
  const { gates = 1, switched = 0, transitions = 0, tokens: sent = 0 } = coverage ?? {};
  return [
    {
      name: `check the ${job.compiled.stages}-stage E-Ctrie`,
      value: seconds,
      unit: 's',
      atMost: 60,
      note: `${netlist.gateCount} gates, ${sent} lookups, ${transitions} transitions`,
    },
    { name: 'findings', value: findings.length, unit: '', atMost: 0 },
    { name: 'gates that rose and fell', value: (100 * switched) / gates, unit: '%' },
  ];
}
