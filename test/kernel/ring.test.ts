import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { nclsim, needProgram, needShared, scratchFolder } from '../outside.ts';

const RESET_PS = 5000;

/** The changes of one-bit gate outputs from the end of reset on, as sorted lines of `time name level`. */
function changesIn(path, untilPs) {
  const [header, body] = readFileSync(path, 'latin1').split('$enddefinitions');
  expect(header).toMatch(/\$timescale\s+1\s*ps/);
  const names = new Map([...header.matchAll(/\$var \w+ 1 (\S+) (\w+) /g)].map(([, code, name]) => [code, name]));
  const changes = [];
  let time = 0;
  for (const line of body.split('\n')) {
    if (line[0] === '#') time = Number(line.slice(1));
    else if (/^[01xz]/.test(line) && time >= RESET_PS && time < untilPs) {
      const name = names.get(line.slice(1));
      if (/^(n\d+|ko\d+|s\d+_[ab]\d+_[01])$/.test(name)) changes.push(`${time} ${name} ${line[0]}`);
    }
  }
  return changes.sort();
}

function writeRing(context, stages, seed) {
  const cwd = scratchFolder();
  execFileSync(process.execPath, [needShared(context, 'bench/ring.mjs'), cwd, stages, seed]);
  return cwd;
}

function runRing(cwd, untilPs, ...flags) {
  const reset = ['--set', 'rst=1', '--set', `rst=0@${RESET_PS}ps`];
  const args = ['run', 'cells.v', 'ring.v', '--top', 'ring', ...reset, '--until', `${untilPs}ps`, '--json', ...flags];
  const { status, stdout, stderr } = nclsim(args, { cwd });
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

test.for([1, 2, 3])('every change of the ring equals that of Icarus Verilog, seed %i', (seed, context) => {
  const untilPs = 30_000;
  const cwd = writeRing(context, 8, seed);
  execFileSync(needProgram(context, 'iverilog'), ['-o', 'sim', 'cells.v', 'ring.v', 'tb.v'], { cwd });
  execFileSync(needProgram(context, 'vvp'), ['sim', `+until=${untilPs}`, '+vcd'], { cwd });
  runRing(cwd, untilPs, '--vcd', 'ours.vcd');

  const [theirs, ours] = ['ring.vcd', 'ours.vcd'].map((file) => changesIn(join(cwd, file), untilPs));
  expect(theirs.length).toBeGreaterThan(50_000);
  const first = theirs.findIndex((change, i) => change !== ours[i]);
  expect([ours[first], ours.length]).toEqual([theirs[first], theirs.length]);
});

test('the ring of 16 stages makes the 1,167,926 transitions that Icarus Verilog counts', (context) => {
  const cwd = writeRing(context, 16, 1);
  const { gates, transitions, findings } = runRing(cwd, 200_000);
  expect([gates, transitions - runRing(cwd, RESET_PS).transitions, findings]).toEqual([8544, 1_167_926, []]);
});
