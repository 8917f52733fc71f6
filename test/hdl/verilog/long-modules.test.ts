import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Sources } from '../../../src/hdl/sources.ts';
import { parseFiles } from '../../../src/hdl/verilog/parse/index.ts';
import { LONG_MODULE } from '../../../src/hdl/verilog/parse/unread.ts';
import { describeGate } from '../../../src/netlist/names.ts';
import { scratchFolder } from '../../outside.ts';
import { circuitBench } from './generate.ts';
import { PS, refusal, run } from './harness.ts';

const PADDING = `localparam ${Array.from({ length: LONG_MODULE }, (_, i) => `padding${i} = 0`)};`;

/** The text with each PAD as nothing, and as enough to make its module long. Both have the same lines. */
const bothWays = (text) => ['', PADDING].map((padding) => text.replaceAll('PAD', padding));

function gatesOf({ netlist }) {
  const { pins, riseTicks, fallTicks, signals, scopes } = netlist;
  const described = [...netlist.cellOf.keys()].map((net) => describeGate(netlist, net));
  return { described, pins, riseTicks, fallTicks, signals, scopes };
}

test('only a long module puts off reading its instances', () => {
  const parse = (text) => parseFiles([{ name: 'test.v', text }], new Sources(), {}).unread;
  const [short, long] = bothWays('module m; PAD\nbuf (a, b); not (c, a); endmodule').map(parse);
  expect(short).toEqual([]);
  expect(long.map(({ starts }) => starts.length)).toEqual([2]);
});

test.for([1, 2, 3])('a random circuit is the same netlist when its modules are long (seed %i)', async (seed) => {
  const [short, long] = bothWays(circuitBench(seed).replaceAll('genvar k;', 'genvar k; PAD'));
  const folder = scratchFolder();
  expect(gatesOf(await run(long, { folder }))).toEqual(gatesOf(await run(short, { folder })));
});

test('macros, includes, timescales and comments among the instances have their effect once, and in order', async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'more.v'), 'buf #`D (e, d); not #6 (f, e);');
  const [short, long] = bothWays(`${PS}module m (input a); PAD
    buf #1 (b, a);\`define D 2
    buf #\`D (c, b);\`ifdef D
    buf #3 (\\d;x , c), /* ; */ (d, c);\`else
    nonsense here;\`endif
    \`undef D
    \`define D 5
    \`define GATE not #7 (g, f);
    \`include "more.v"
    \`GATE
    (* note = "a;b" *) buf #2ns (h, g);
    \`timescale 1ns/1ps
    buf #8ns (i, h);
  endmodule`);
  const gates = gatesOf(await run(long, { folder }));
  expect([...gates.riseTicks].slice(1, -1)).toEqual([1, 2, 3, 3, 5, 6, 7, 2000]);
  expect(gates).toEqual(gatesOf(await run(short, { folder })));
});

test.for([
  ['a missing bracket', 'buf (a, b;\nendmodule'],
  ['a keyword for a net', 'buf (a, begin);\nendmodule'],
  ['a missing semicolon before a process', 'buf (a, b)\ninitial begin x = 1; end endmodule'],
  ['a missing semicolon before the next module', 'buf (a, b)\nendmodule module top; endmodule'],
  ['a missing semicolon at the end', 'buf (a, b)\nendmodule'],
  ['an unknown type', 'rail_t a;\nendmodule'],
  ['an unknown cell', 'TH23W g (z, a, b, c);\nendmodule'],
  ['a name twice', 'c g (); c g ();\nendmodule module c; endmodule'],
  ['a strength', 'buf (weak1, strong1) (a, b);\nendmodule'],
  ['bad syntax after an unknown cell', 'TH23W g (z, a, b, c);\nbuf (a b); endmodule'],
])('%s gets the same message in a long module', async ([, rest]) => {
  const [short, long] = bothWays(`module m; PAD\n${rest}`);
  const wanted = await refusal(short, { top: 'm' });
  expect(wanted).toMatch(/^test\.v:[23]:\d+: error: /);
  expect(await refusal(long, { top: 'm' })).toBe(wanted);
});

test('an unused long module must be Verilog, but need not be supported', async () => {
  const beside = (gate) => refusal(`module m; ${PADDING}\n${gate} endmodule module tb; endmodule`, { top: 'tb' });
  expect(await beside('tran (a, b);')).toBe('accepted');
  expect(await beside('buf (a b);')).toMatch(/^test\.v:2:8: error: cannot read b here/);
});

test('a module that is used only late in a long one is no top', async () => {
  const text = `module c (output z, input a); not (y, a); not (z, y); endmodule
    module m (output z, input a); ${PADDING} c g (z, a); endmodule`;
  expect((await run(text)).netlist.name).toBe('m');
});
