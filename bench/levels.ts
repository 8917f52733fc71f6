import { fileURLToPath } from 'node:url';
import { accuracy } from './levels-accuracy.ts';
import type { Speeds } from './levels-speed.ts';
import { measure, needShared, type Result } from './measure.ts';

const rate = (lookups: number) => `${Math.round(lookups).toLocaleString('en-US')} a second`;

/** The levels take turns in one process of their own, which gives its peak memory. */
function speedsOn(table: string): Speeds {
  const script = fileURLToPath(new URL('levels-speed.ts', import.meta.url));
  const clock = process.argv.includes('--cpu') ? ['--cpu'] : [];
  return JSON.parse(measure({ argv: [process.execPath, ...process.execArgv, script, table, ...clock] }).stdout);
}

function ratios(name: string, { lookupsPerSecond: rates, activityDifferences }: Speeds): Result[] {
  const against = (level: keyof typeof rates) => ({
    name: `${name}: ${level} against the event kernel`,
    value: rates[level] / rates.gate,
    unit: 'times',
    note: `${rate(rates[level])} against ${rate(rates.gate)}`,
  });
  const differences = { value: activityDifferences, unit: 'nets', atMost: 0 };
  return [
    against('module'),
    { ...against('activity'), atLeast: 50 },
    { name: `${name}: counts that differ at activity level`, ...differences },
  ];
}

export async function run(): Promise<Result[]> {
  const smallTable = needShared('tables/routeviews-jinx-peers-20140530.txt.gz');
  const [small, full] = [smallTable, needShared('tables/ipasn6_20151101.dat.gz')].map(speedsOn);
  const name = `${full.prefixes.toLocaleString('en-US')} prefixes`;
  return [
    { name: `${name}: compile`, value: full.compileSeconds, unit: 's', atMost: 5, note: 'trie and design' },
    { name: `${name}: module level`, value: full.lookupsPerSecond.module, unit: 'lookups/s', atLeast: 50_000 },
    { name: `${name}: peak memory by then`, value: full.modulePeakMb, unit: 'MB', atMost: 1500 },
    { name: 'mismatches with the oracle', value: small.mismatches + full.mismatches, unit: 'lookups', atMost: 0 },
    ...ratios(name, full),
    ...ratios(`${small.prefixes.toLocaleString('en-US')} prefixes`, small),
    ...(await accuracy(smallTable)),
  ];
}
