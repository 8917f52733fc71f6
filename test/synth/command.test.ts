import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { toNetlist } from '../../src/design/index.ts';
import { netlistToVerilog } from '../../src/export/index.ts';
import { readVerilog } from '../../src/hdl/verilog/index.ts';
import { simulate } from '../../src/sim/index.ts';
import { readVectors } from '../../src/sim/tokens/vectors.ts';
import { synthesize } from '../../src/synth/index.ts';
import { nclsim, root, scratchFolder } from '../outside.ts';
import { icarus, rtlInIcarus, stimulus } from './icarus.ts';

const processor = join(root, 'netlists/rtl/processor.v');

test('the output runs, checks and exports with no more flags, and runs in Icarus with the models in gates/', async (context) => {
  const cwd = scratchFolder();
  const run = (...args) => {
    const { status, stdout, stderr } = nclsim(args, { cwd });
    expect([status, stderr]).toEqual([0, '']);
    return stdout;
  };
  expect(JSON.parse(run('synth', processor, '-o', 'out.v', '--json')).gates).toBeGreaterThan(300);

  const design = await synthesize(processor, { restructure: false });
  const tokens = stimulus(design, 150);
  const expected = rtlInIcarus(context, readFileSync(processor, 'utf8'), design, tokens, {
    clock: 'clk',
    reset: 'rst',
  });
  const rows = tokens.map(({ port_in }, i) => `${port_in},${expected[i].port_out},${expected[i].pc}\n`);
  writeFileSync(join(cwd, 'in.csv'), `port_in,port_out,pc\n${rows.join('')}`);
  run('run', 'out.v', '--vectors', 'in.csv', '--delays', 'adversarial');
  run('check', 'out.v', '--effort', 'quick');
  run('export', 'out.v', '--vectors', 'in.csv', '-o', '.');
  const models = readdirSync(join(root, 'gates')).filter((name) => name.endsWith('.v'));
  const sources = [...models.map((name) => join(root, 'gates', name)), 'out.v', 'processor_bench.v'];
  expect(icarus(context, cwd, ['-s', 'processor_bench', ...sources]).stdout).toMatch(/^PASS: 150 tokens/m);

  for (const [style, flat] of [
    ['sync', false],
    ['ncl', true],
  ]) {
    const text = [...netlistToVerilog(toNetlist(design, { style }), { flat })].join('');
    const { netlist } = await readVerilog([{ name: 'out.v', text }]);
    expect(simulate(netlist).feed(tokens).outputs).toEqual(expected);
  }
});

test('a module with no inputs takes an empty token for each row of vectors, in either style', async () => {
  const text =
    'module t(input clk, output reg [1:0] n = 1, output n_valid); always @(posedge clk) n <= n + 1; assign n_valid = n[0]; endmodule';
  const design = await synthesize({ name: 't.v', text }, { restructure: false });
  const path = join(scratchFolder(), 'n.csv');
  writeFileSync(path, 'n\n1\n2\n3\n');
  for (const style of ['ncl', 'sync']) {
    const { netlist } = await readVerilog([
      { name: 'out.v', text: [...netlistToVerilog(toNetlist(design, { style }))].join('') },
    ]);
    const { outputs } = simulate(netlist).feed(readVectors(path, netlist.ports).inputs);
    expect(outputs.map(Object.values)).toEqual([
      [1n, 1n],
      [2n, 0n],
      [3n, 1n],
    ]);
  }
});

test('the RTL is never overwritten', () => {
  const cwd = scratchFolder();
  copyFileSync(processor, join(cwd, 'p.v'));
  const { status, stderr } = nclsim(['synth', 'p.v', '-o', './p.v'], { cwd });
  expect([status, stderr]).toEqual([2, expect.stringContaining('would overwrite the input')]);
});
