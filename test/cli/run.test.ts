import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { nclsim, needShared, scratchFolder } from '../outside.ts';

/** A registered dual-rail AND whose handshake has the sense of completion, which the flags must invert. */
const DESIGN = `module gate (input a_0, a_1, b_0, b_1, taken, rst, output z_0, z_1, done);
  THAND0 (low, a_0, b_0, a_1, b_1); TH22 (high, a_1, b_1); INV (ki, taken);
  TH22N (z_0, low, ki, rst), (z_1, high, ki, rst); TH12 (done, z_0, z_1);
endmodule`;

function inFolder(files) {
  const cwd = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  return {
    run: (line) => nclsim(['run', ...line.split(' ')], { cwd }),
    read: (name) => readFileSync(join(cwd, name), 'utf8'),
    cwd,
  };
}

test('the reference ring makes as many transitions as in Icarus', (context) => {
  const { run, cwd } = inFolder({});
  execFileSync(process.execPath, [needShared(context, 'bench/ring.mjs'), cwd, '16', '1']);
  const inReset = 1128;
  const { stdout, status } = run('cells.v ring.v --top ring --set rst=1 --set rst=0@5ns --until 200ns --json');
  expect(JSON.parse(stdout)).toMatchObject({
    gates: 8544,
    transitions: inReset + 1_167_926,
    findings: [],
    end: 'time',
  });
  expect(status).toBe(0);
});

test('vectors go in and results come out, and a wrong expectation fails the run', () => {
  const { run, read } = inFolder({ 'gate.v': DESIGN, 'in.csv': 'a,b,z\n0,0,0\n0,1,0\n1,1,1\n1,0,1\n' });
  const { stdout, stderr, status } = run(
    'gate.v --vectors in.csv --results out.csv --ki ~taken --ko ~done --delays normal',
  );
  expect(read('out.csv')).toBe('z\n0\n0\n1\n0\n');
  expect([stderr, status]).toEqual(['mismatch at in.csv:5: z should be 1 but is 0\n', 1]);
  expect(stdout).not.toContain('match');
});

test('a run says how many expected outputs it matched', () => {
  const { run } = inFolder({ 'gate.v': DESIGN, 'in.csv': 'a,b,z\n0,0,0\n0,1,\n1,1,1\n' });
  expect(run('gate.v --vectors in.csv --ki ~taken --ko ~done').stdout).toMatch(/expected outputs +all 2 match/);
});

test('--sdf sets the delays and says what it did, and --report writes the page', () => {
  const delays = '(CELL (CELLTYPE "TH22N") (INSTANCE *) (DELAY (ABSOLUTE (IOPATH A Z (7)) (IOPATH X Z (1)))))';
  const { run, read } = inFolder({ 'gate.v': DESIGN, 'gate.sdf': `(DELAYFILE ${delays})` });
  const { stdout, stderr, status } = run('gate.v --ki ~taken --ko ~done --tokens 8 --sdf gate.sdf --report out --json');
  const { sdf, latencyPs } = JSON.parse(stdout);
  expect(sdf).toMatchObject([{ paths: 1, notAnnotated: [{ reason: 'TH22N has no input X', count: 1, line: 1 }] }]);
  expect([Math.floor(latencyPs.min / 1000), status]).toEqual([7, 0]);
  expect(stderr).toContain('gate.sdf: annotated 1 path and 0 wires, and left out 1 entry');
  expect(read('out/index.html')).toMatch(/Mean latency.*Supply current.*The first tokens/s);
});

test('a built-in circuit gets seeded random tokens', () => {
  const { run } = inFolder({});
  const [ncl, sync] = ['ncl', 'sync'].map((style) => JSON.parse(run(`mix --tokens 5 --style ${style} --json`).stdout));
  expect(ncl).toMatchObject({ sent: 5, received: 5, findings: [], outputs: sync.outputs });
});

test("standard output is the bench's own, and $error fails the run", () => {
  const bench =
    'module tb; parameter N = 1; initial begin $display("%0d %0d %0d", N, `M, $test$plusargs("v")); $error; end endmodule';
  const { stdout, stderr, status } = inFolder({ 'tb.v': bench }).run('tb.v +v -D M=7 --param N=3');
  expect([stdout.split('\n')[0], status]).toEqual(['3 7 1', 1]);
  expect(stderr).toContain('tb: 0 gates');
});

test('a netlist that never rests ends by itself, and says how to go further', () => {
  const { stderr, status } = inFolder({ 'o.v': '`timescale 1ps/1ps\nmodule o; not #9 (a, a); endmodule' }).run('o.v');
  expect([stderr.includes('--until'), status]).toEqual([true, 0]);
});

test.for([
  ['gate.v --vectors in.csv', 'what the input taken is for'],
  ['gate.v --vectors in.csv --results in.csv', 'in.csv'],
  ['gate.v --set rts=1', 'did you mean rst?'],
  ['slow.v --until 5ns', 'steps of 1 s'],
  ['slow.v --report out', 'a report is about tokens'],
  ['mxi', 'did you mean mix?'],
])('run %s is refused', ([line, cause]) => {
  const files = { 'gate.v': DESIGN, 'in.csv': 'a,b\n0,0\n', 'slow.v': 'module s; buf #1 (a, 1); endmodule' };
  const { stderr, status } = inFolder(files).run(line);
  expect(stderr).toContain(cause);
  expect(status).toBe(2);
});
