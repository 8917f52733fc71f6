import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readFileList } from '../../../src/hdl/file-list.ts';
import { loadDesign } from '../../../src/hdl/load.ts';
import { findNets, netName } from '../../../src/netlist/names.ts';
import { simulate } from '../../../src/sim/simulation.ts';
import { nclsim, scratchFolder } from '../../outside.ts';
import { refusal, run } from './harness.ts';

const folder = join(import.meta.dirname, 'cases');
const textOf = (name) => readFileSync(join(folder, name), 'utf8');

test.for([
  ['bleeder-on-supply.v', '1'],
  ['drive-strength.v', '10'],
  ['empty-param.v', '1          7'],
  ['enum-type.sv', '2'],
  ['force-release.v', '10'],
  ['global-supply-inout.v', '1'],
  ['library-without-timescale.v', 'xx', '1: this delay is 1 s'],
  ['macro-undefined.v', '1', '1: macro UNIT_DELAY is not defined'],
  ['powerup-unstable.v', 'y=1\ny=0'],
  ['powerup-wakes-block.v', '32 done=0'],
  ['procedural-assign.v', '1'],
  ['rails-interface.sv', '10'],
  ['real-case.v', 'PASSED'],
  ['repeat-in-assignment.v', '15'],
  ['sdf-annotate.v', 'y rose at 10.250'],
  ['tran-switch.v', '1'],
  ['variable-gate-delay.v', '13'],
  ['wake-at-time-zero.v', 'z=0 at 13\nz=1 at 22'],
  ['x-check-silent.v', 'PASSED'],
])('%s prints what it should, with no finding', async ([name, wanted, ...warned]) => {
  const { printed, warnings, simulation } = await run(textOf(name), { folder });
  expect([printed.trim(), simulation.findings]).toEqual([wanted, []]);
  expect(warnings).toEqual(warned.map((start) => expect.stringContaining(start)));
});

test('an SDF list may have four delays', async () => {
  const { printed } = await run(textOf('sdf.v'), { sdf: [{ name: 'four.sdf', text: textOf('four.sdf') }] });
  expect(printed).toBe('11200 1\n21300 0\n');
});

test('tasks that would make too many steps are refused before any is made', async () => {
  expect(await refusal(textOf('steps.v'))).toContain('2000000 steps');
});

test('a flat XOR of thousands of terms runs', async () => {
  const chain = (terms) => Array(terms).fill('a').join('^');
  const text = `module t; reg a = 1; wire y = ${chain(3000)}, z = ${chain(3001)}; initial #1 $write(y, z); endmodule`;
  expect((await run(text)).printed).toBe('01');
});

test('a cell that waits before it assigns becomes a gate for a check', async () => {
  const { netlist, bench } = await run(textOf('check-blocking-delay.v'), { gatesOnly: true });
  const [z] = findNets(netlist, 'r_1');
  expect([bench, netlist.cells[netlist.cellOf[z]].holdsState]).toEqual([undefined, true]);
  expect(netlist.riseTicks[z] * netlist.tickFs).toBe(2e15);
});

test('so does one with a delay in each of several branches', async () => {
  const text =
    'module c (input s, r, output reg z); always @(s or r) begin if (r) #10 z <= 0; if (s) #10 z <= 1; end endmodule';
  const { netlist } = await run(text, { gatesOnly: true });
  const [z] = findNets(netlist, 'z');
  expect([netlist.gateCount, netlist.riseTicks[z], netlist.fallTicks[z]]).toEqual([1, 10, 10]);
});

test("the bits of a struct go by their members' names", async () => {
  const { netlist } = await run(textOf('struct-names.sv'));
  const names = findNets(netlist, 'p').map((net) => netName(netlist, net));
  expect(names).toEqual(['p[0].lo', 'p[0].hi', 'p[1].lo', 'p[1].hi']);
  expect(findNets(netlist, 'p[1].hi')).toEqual(findNets(netlist, 'p').slice(3));
});

test("Workcraft's comment gives the state at power-up", async () => {
  const simulation = simulate((await loadDesign([join(folder, 'workcraft-initial-state.v')])).netlist);
  simulation.set('a', 1);
  simulation.set('b', 0);
  simulation.run();
  expect(simulation.get('q')).toBe(1n);
});

test('a list names files, macros and libraries, and a library folder is searched for what is missing', () => {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, 'lib'));
  const files = {
    'all.f': '// the bench\n-f more.f +define+WORD=7 /* and */ tb.v\n+libext+.vl',
    'more.f': '# cells\n-v cells.v',
    'tb.v': 'module tb; outer u (z); initial #1 $display("%0d %b", `WORD, z); endmodule',
    'cells.v': 'module tie (output z); assign z = 1; endmodule module spare; initial $display("top"); endmodule',
    'lib/outer.vl': 'module outer (output z); inner u (z); endmodule',
    'lib/inner.vl': 'module inner (output z); tie u (z); endmodule',
    'loop.f': '-f loop.f',
    'odd.f': 'tb.v\n-Wall',
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  const { status, stdout, stderr } = nclsim(['run', '-f', 'all.f', '-y', 'lib'], { cwd });
  expect([status, stdout], stderr).toEqual([0, '7 1\n']);
  expect(() => readFileList(join(cwd, 'loop.f'))).toThrow('nested more than');
  expect(() => readFileList(join(cwd, 'odd.f'))).toThrow('cannot use -Wall');
});
