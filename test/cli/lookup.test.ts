import { closeSync, existsSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { nclsim, needShared, scratchFolder } from '../outside.ts';

function folderWith(files) {
  const cwd = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  return cwd;
}

const TABLE = '10.0.0.0/8 core\n10.1.0.0/16 edge\n';

test.for(['ncl', 'sync'])('the main job on the real table, %s', (style, context) => {
  const table = needShared(context, 'tables/routeviews-jinx-peers-20140530.txt.gz');
  const { status, stdout } = nclsim(['lookup', '--table', table, '--lookups', '1000', '--style', style, '--json']);
  const summary = JSON.parse(stdout);
  expect([status, summary]).toMatchObject([
    0,
    { prefixes: 2883, nodes: 5914, stages: 24, lookups: 1000, mismatches: 0 },
  ]);
  expect(summary.latencyPs.mean).toBeGreaterThan(summary.cycleTimePs.mean);
  expect(summary.energyPj.total).toBeGreaterThan(summary.energyPj.prefixRam);
});

test('with no table it says that its own is synthetic', () => {
  const { stdout } = nclsim(['lookup', '--lookups', '20']);
  expect(stdout).toMatch(/synthetic.*throughput.*latency.*Energy a lookup.*area.*20 lookups, no mismatch/s);
});

test("results have the table's labels, and nothing on a miss", () => {
  const cwd = folderWith({ 't.txt': TABLE, 'a.txt': '10.1.2.3\n10.2.0.0\n11.0.0.0\n' });
  expect(nclsim(['lookup', '--table', 't.txt', '--addresses', 'a.txt', '--results', 'out.csv'], { cwd }).status).toBe(
    0,
  );
  expect(readFileSync(join(cwd, 'out.csv'), 'utf8')).toBe(
    'address,next_hop\n10.1.2.3,edge\n10.2.0.0,core\n11.0.0.0,\n',
  );
});

test('a clock that is too fast fails the run, and leaves the previous results', () => {
  const cwd = folderWith({ 't.txt': TABLE, 'out.csv': 'before' });
  const args = [
    'lookup',
    '--table',
    't.txt',
    '--lookups',
    '20',
    '--style',
    'sync',
    '--clock',
    '400ps',
    '--results',
    'out.csv',
  ];
  const { status, stderr } = nclsim(args, { cwd });
  expect([status, stderr]).toEqual([1, expect.stringContaining('setup')]);
  expect(readFileSync(join(cwd, 'out.csv'), 'utf8')).toBe('before');
});

test.for([
  [['--table', 'bad.txt'], /^bad.txt:2:.*error: .*33/],
  [['--engine', 'ectree'], /did you mean ectrie\?/],
  [['--param', 'entires=2'], /did you mean entries\?/],
  [['--table', 't.txt', '--results', 't.txt'], /would overwrite the input/],
  [['--level', 'model', '--vcd', 'x.vcd'], /has no waves/],
])('mistake %#', ([args, message]) => {
  const cwd = folderWith({ 't.txt': TABLE, 'bad.txt': '10.0.0.0/8 a\n10.0.0.0/33 b\n' });
  const { status, stderr } = nclsim(['lookup', ...args], { cwd });
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(stderr).not.toContain('    at ');
});

test('a full disk under standard output is reported', (context) => {
  if (!existsSync('/dev/full')) context.skip('this system has no /dev/full');
  const full = openSync('/dev/full', 'w');
  const { status, stderr } = nclsim(['list'], { stdio: ['ignore', full, 'pipe'] });
  closeSync(full);
  expect([status, stderr]).toEqual([2, expect.stringContaining('the disk is full')]);
});

test('check and debug take an engine with its table', () => {
  const cwd = folderWith({ 't.txt': TABLE });
  const checked = nclsim(['check', 'ectrie', '--table', 't.txt', '--effort', 'quick', '--json'], { cwd });
  expect([checked.status, JSON.parse(checked.stdout)]).toMatchObject([0, { name: 'ectrie', findings: [] }]);
  const script = `send address=${0x0a010203}; break out.hop DATA; run; get out.hop`;
  expect(nclsim(['debug', 'ectrie', '--table', 't.txt', '-e', script], { cwd }).stdout).toMatch(/out\.hop.*\b2\b/);
  expect(nclsim(['check', 'mix', '--table', 't.txt'], { cwd }).stderr).toContain('anything but an engine');
});

test('--kernel: the JSON names the one that ran, and wavefront refuses with the reason', () => {
  const cwd = folderWith({ 'routes.txt': TABLE });
  const lookUp = (...flags) =>
    nclsim(['lookup', '--table', 'routes.txt', '--lookups', '5', '--json', ...flags], { cwd });
  expect(JSON.parse(lookUp().stdout).kernel).toBe('wavefront');
  const { status, stderr } = lookUp('--kernel', 'wavefront', '--style', 'sync');
  expect([status, stderr]).toEqual([2, expect.stringContaining('on the wavefront kernel because it is clocked')]);
});
