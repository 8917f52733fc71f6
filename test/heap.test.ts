import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { nclsim, SOAK, scratchFolder } from './outside.ts';

/* The stated limits, met by the command itself with a heap of 2 GB. Those of routes and traces are in routes/heap.test.ts. */

const MIB = 2 ** 20;
const lines = (count, line) => Array.from({ length: count }, (_, i) => line(i, i + 1)).join('\n');
const inModule = (text) => ({ 'in.v': `module m; ${text} endmodule` });
const RUN = ['run', 'in.v'];
const BUFFER = '`timescale 1ps/1ps\nmodule m(input a, output y); buf b (y, a); endmodule';
const MODELS = ['characterize', '--models', 'in.sp', '--only', 'TH22', '--supply', '1', '-o', 'out.lib'];

/** A file's content may be a length, for zeros that take no room. */
function run(args, files, heapMib = 2048) {
  const cwd = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(join(cwd, name), typeof content === 'number' ? '' : content);
    if (typeof content === 'number') truncateSync(join(cwd, name), content);
  }
  const env = { ...process.env, NODE_OPTIONS: `--max-old-space-size=${heapMib}` };
  return { cwd, ...nclsim(args, { cwd, env, timeout: 170_000 }) };
}

function refuses([, args, files, limit]) {
  const { status, stderr } = run(args, files);
  expect([status, stderr.slice(0, 2000)]).toEqual([2, expect.stringMatching(limit)]);
}

test.for([
  ['the size of text', RUN, { 'in.v': 501 * MIB }, /500 MiB/],
  ['the runs of a sweep', ['sweep', 'mix', '--seeds', '1..999999999', '--out', 'o'], {}, /1,?000,?000/],
  ['stages', ['synth', 'in.v', '--stages', '257'], { 'in.v': BUFFER }, /256/],
])('the limit on %s', refuses);

test.skipIf(SOAK === 1).for([
  ['tokens', ['run', 'mix', '--tokens', '1000001'], {}, /1,?000,?000/],
  ['the bits of a filter', ['run', 'bloom', '--param', 'bits=131072'], {}, /65,?536/],
  ['the size of JSON', ['run', 'mix', '--tech', 'in.json'], { 'in.json': 17 * MIB }, /16 MiB/],
  ['the depth of JSON', ['run', 'mix', '--tech', 'in.json'], { 'in.json': '['.repeat(1e6) }, /1:21: .* too deeply/],
  ['groups in Liberty', ['run', 'mix', '--tech', 'in.lib'], { 'in.lib': 'library (a) {'.repeat(1e5) }, /32 deep/],
  ['the depth of a guard', ['run', 'in.prs'], { 'in.prs': `${'('.repeat(1e5)}a -> b+` }, /200 deep/],
  ['the delay of a rule', ['run', 'in.prs'], { 'in.prs': 'after 2000000000000 a -> b+' }, /second/],
  ['the size of models', MODELS, { 'in.sp': 65 * MIB }, /64 MiB/],
  ['a statement of SPICE', MODELS, { 'in.sp': `* title\n.model n nmos ${'a=1 '.repeat(MIB)}` }, /characters/],
  ['macros within one another', RUN, { 'in.v': '`define A `A\n`A' }, /64 deep/],
  [
    'what macros expand to',
    RUN,
    { 'in.v': `\`define M0\n${lines(40, (m, n) => `\`define M${n} \`M${m} \`M${m}`)}\n\`M40` },
    /67108864 characters/,
  ],
  ['nested expressions', RUN, inModule(`wire a = ${'('.repeat(1e5)}1;`), /400 deep/],
  ['nested modules', RUN, { 'in.v': 'module m #(parameter N = 0); m #(N + 1) u (); endmodule' }, /200 deep/],
  ['generate blocks', RUN, inModule('for (i = 0; 1; i = i + 1) wire a;'), /1048576 blocks/],
  ['instance arrays', RUN, inModule('buf b [2000000000:0] (a, c);'), /1048576 blocks/],
  ['the bits of a vector', RUN, inModule('wire [2000000:0] a;'), /1048576/],
  [
    'the size of a design',
    RUN,
    {
      'in.v': `module m0; wire [99:0] w; endmodule\n${lines(40, (m, n) => `module m${n}; m${m} a (), b (); endmodule`)}`,
    },
    /33554432 bits/,
  ],
  [
    'the steps of processes',
    RUN,
    inModule(
      `reg r; task t0; r = ~r; endtask ${lines(40, (m, n) => `task t${n}; begin t${m}; t${m}; end endtask`)} initial t40;`,
    ),
    /2000000 steps/,
  ],
  ['forked branches', RUN, inModule('event e; initial forever fork @e; join_none'), /1000000 branches/],
  ['turns of loops', RUN, inModule('reg r = 0; initial forever r = ~r;'), /20,?000,?000/],
  ['time', RUN, inModule("initial forever #(64'd1 << 52);"), /2\^53|too long|longest/],
])('the limit on %s', { timeout: 180_000 }, refuses);

test.skipIf(SOAK === 1)('three million rows of vectors fit in a quarter of that heap', { timeout: 180_000 }, () => {
  const files = { 'in.v': BUFFER, 'in.csv': `a,y\n${'0,0\n1,1\n'.repeat(1.5e6)}1,0\n` };
  const { cwd, status, stderr } = run([...RUN, '--vectors', 'in.csv', '--results', 'out.csv'], files, 512);
  expect([status, stderr]).toEqual([1, expect.stringContaining('in.csv:3000002: y should be 0 but is 1')]);
  expect(readFileSync(join(cwd, 'out.csv'), 'utf8') === `y\n${'0\n1\n'.repeat(1.5e6)}1\n`).toBe(true);
});
