import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { nclsim, scratchFolder } from '../outside.ts';
import { sampleDump } from '../routes/wire.ts';

const TABLE = '11.0.0.0/8 b\n10.0.0.0/8 a\n2001:db8::/32 c\n';

function inFolder(files = {}) {
  const cwd = scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  return {
    cwd,
    run: (line, input) => nclsim(['table', ...line.split(' ')], { cwd, input }),
    file: (name) => readFileSync(join(cwd, name), 'utf8'),
  };
}

test('describes compressed MRT from standard input', () => {
  const { run } = inFolder();
  expect(JSON.parse(run('- --json', gzipSync(sampleDump)).stdout)).toMatchObject({
    format: 'mrt',
    ipv4: 4,
    ipv6: 1,
    paths: 8,
  });
  expect(run('- --peer AS64500', sampleDump).stdout).toMatch(
    /IPv4: 3 prefixes, 1 next hop\n.*\/17 +1 +33\.3%.*left out/s,
  );
});

test('converts to standard output with nothing else on it', () => {
  const { stdout } = inFolder().run('- --to csv --sort', TABLE);
  expect(stdout).toBe('prefix,next_hop\n10.0.0.0/8,a\n11.0.0.0/8,b\n2001:db8::/32,c\n');
});

test('generates a table, traffic and updates, and says that it is synthetic', () => {
  const { run, file } = inFolder();
  const { stdout } = run(
    '--generate 90 --sample 40 --family 6 --skew 0.8 --lookups 7 --write-addresses out/a --updates 5 --write-updates out/u',
  );
  expect(stdout).toContain('Synthetic table');
  expect(file('out/a')).toMatch(/^([\da-f:]+\n){7}$/);
  expect(file('out/u')).toMatch(/^((announce|withdraw) .*\n){5}$/);
});

test('applies updates that bring a new label', () => {
  const { run } = inFolder({ t: TABLE, u: 'withdraw 10.0.0.0/8\nannounce 12.0.0.0/8 new\n' });
  expect(run('t --family 4 --updates u -o /dev/stdout').stdout).toBe('11.0.0.0/8 b\n12.0.0.0/8 new\n');
});

test.each([
  ['bad -o out', /^bad:2: error: cannot read 10.0.0.0\/99 as a prefix because its length.*\n +2 \| 10.0.0.0\/99 b\n/],
  ['t -o t', /overwrite the input/],
  ['t --to pyasn -o out', /not AS numbers/],
  ['t --to csv --json', /two things to standard output/],
  ['--json', /without a table/],
  ['large', /limit of 256 MiB\n.*--max-size/],
])('%s is refused, and no file changes', (line, message) => {
  const { cwd, run, file } = inFolder({ t: TABLE, bad: '11.0.0.0/8 a\n10.0.0.0/99 b\n', out: 'old', large: '' });
  truncateSync(join(cwd, 'large'), 2 ** 28 + 1);
  expect(run(line)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
  expect([file('t'), file('out')]).toEqual([TABLE, 'old']);
});
