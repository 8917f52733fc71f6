import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { nclsim, scratchFolder } from '../outside.ts';

function attempt(line) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'routes.txt'), '10.0.0.0/8 core\n');
  return nclsim(line.split(' '), { cwd });
}

test.for([
  ['lokup', 'did you mean lookup?'],
  ['help lokup', 'did you mean lookup?'],
  ['list engine', 'did you mean engines?'],
  ['lookup --level gates', 'did you mean gate?'],
  ['lookup --bloom pipelind', 'did you mean pipelined?'],
  ['lookup --table rotues.txt', 'did you mean routes.txt?'],
  ['lookup --engine sgs-scheduler', 'use nclsim run sgs-scheduler'],
  ['lookup routes.txt', 'name a table with --table'],
  ['lookup --bloom pipelined --param bloom=none', 'both --bloom and --param bloom'],
  ['lookup --level model --style sync --completion cd-cg', 'a clocked circuit detects none'],
  ['lookup --vcd a.vcd --results a.gtkw', 'another output goes to the same file'],
  ['lookup --results routes.txt/in/out.csv', 'a part of its path is a file'],
  ['run ectrie', 'use nclsim lookup --engine ectrie'],
  ['run mix --interpret', 'it is for Verilog files'],
  ['export --library --style sync', 'cannot use --style with --library'],
  ['table routes.txt --sort', 'not written'],
  ['study thesis --sample 10', '--sample without a table'],
  ['sweep ectrie --peer AS1 --out runs', '--peer without a table'],
  ['sweep adder.v --out runs', 'cannot read adder.v'],
])('%s is refused before any work', ([line, message]) => {
  const { status, stdout, stderr } = attempt(line);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(/^nclsim: error: /);
  expect(stderr).toContain(message);
});

test('a report does not replace the results of its own run', () => {
  const { status, stderr } = attempt('lookup --table routes.txt --lookups 3 --report page --results page/latency.csv');
  expect([status, stderr]).toEqual([2, expect.stringContaining('would overwrite')]);
});

test('a level warns of the flags that it has no use for', () => {
  const { status, stderr } = attempt('lookup --table routes.txt --level model --style sync --corner slow');
  expect([status, stderr]).toEqual([0, expect.stringContaining('model level has no use for --style, --corner')]);
});
