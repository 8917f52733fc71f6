import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { generateTable, generateTraffic, Oracle } from '../src/routes/index.ts';
import { Random } from '../src/support/random.ts';
import { type Command, measure, nclsim, type Result, seconds, sideBySide, type Topic } from './measure.ts';

const MILLION = 1_000_000;
const LOOKUPS = 2 * MILLION;
const FULL_TABLE = 600_000;

function makeFiles(folder: string): void {
  const run = (...args: string[]) => measure({ argv: nclsim('table', ...args), cwd: folder });
  run('--generate', `${MILLION}`, '-o', 'million');
  run('--generate', `${MILLION}`, '--family', '6', '-o', 'ipv6');
  run('million', '--sample', `${MILLION / 4}`, '-o', 'quarter');
  run('--generate', '1', '-o', 'one');
  const lines = readFileSync(join(folder, 'million'), 'utf8').trimEnd().split('\n');
  writeFileSync(join(folder, 'shuffled'), new Random(1).shuffle(lines).join('\n'));
  // Gzip members may be joined, so this unpacks to 4 GiB.
  writeFileSync(join(folder, 'oversize'), Buffer.concat(Array(4096).fill(gzipSync(Buffer.alloc(2 ** 20, '\n')))));
}

function oracleRate(): Result {
  const table = generateTable({ prefixes: FULL_TABLE });
  const [oracle, addresses] = [new Oracle(table), generateTraffic(table, { count: LOOKUPS })];
  const start = process.cpuUsage();
  for (const address of addresses) oracle.lookup(address);
  return { name: 'oracle on 600,000 prefixes', value: LOOKUPS / process.cpuUsage(start).user, unit: 'M lookups/s' };
}

export const run: Topic = (folder) => {
  makeFiles(folder);
  const describe = (name: string, status = 0): Command => ({ argv: nclsim('table', name), cwd: folder, status });
  const runs = sideBySide({
    one: describe('one'),
    quarter: describe('quarter'),
    million: describe('million'),
    shuffled: describe('shuffled'),
    ipv6: describe('ipv6'),
    oversize: describe('oversize', 2),
  });
  const load = (name: string, key: keyof typeof runs): Result[] => [
    { name: `${name}, time`, value: seconds(runs[key]), unit: 's', atMost: 3 },
    { name: `${name}, memory`, value: runs[key].peakMb, unit: 'MB', atMost: 300 },
  ];
  const afterStart = (key: keyof typeof runs) => seconds(runs[key]) - seconds(runs.one);
  return [
    ...load('a million IPv4 prefixes', 'million'),
    ...load('the same, shuffled', 'shuffled'),
    ...load('a million IPv6 prefixes', 'ipv6'),
    {
      name: 'time for four times the prefixes',
      value: afterStart('million') / afterStart('quarter'),
      unit: 'x',
      atMost: 5,
      note: 'less start-up',
    },
    { name: 'refusing 4 GiB of gzipped text', value: seconds(runs.oversize), unit: 's', atMost: 3 },
    oracleRate(),
  ];
};
