import { join } from 'node:path';
import { measure, nclsim, needShared, type Result, root, seconds } from './measure.ts';

/** The trie on the peering table under the version 1 technology, with and without `--optimize throughput`. */
export function run(): Result[] {
  const table = needShared('tables/routeviews-jinx-peers-20140530.txt.gz');
  const technology = join(root, 'test/technology/fdsoi28-v1.json');
  const [plain, optimized] = ['none', 'throughput'].map((goal) =>
    measure({ argv: nclsim('lookup', '--table', table, '--tech', technology, '--optimize', goal, '--json') }),
  );
  const [before, after] = [plain, optimized].map(({ stdout }) => JSON.parse(stdout).cycleTimePs.mean / 1000);
  return [
    { name: 'cycle time', value: after, unit: 'ns', atMost: 3.2, note: `${before.toFixed(2)} ns as written` },
    { name: 'time to optimise', value: seconds(optimized) - seconds(plain), unit: 's', atMost: 10 },
  ];
}
