import { expect, test } from 'vitest';
import { describeGate, findNets } from '../../../src/netlist/names.ts';
import { simulate } from '../../../src/sim/simulation.ts';
import { PS, refusal, run } from './harness.ts';

const C_ELEMENT = `${PS}module c (input A, B, output reg Q); always @* if (A == B) Q <= #7 A; endmodule`;
const edgesOf = (net) => `always @(${net}) if ($time > 9) $write("%0d:%b ", $time, ${net});`;

test('a small behavioural cell becomes one gate that holds state, and needs no interpreter', async () => {
  const { netlist, bench } = await run(
    `${C_ELEMENT}\nmodule top (input a, b, output z);\n  c g4 (a, b, z);\nendmodule`,
  );
  expect(bench).toBeUndefined();
  expect(netlist.cells).toMatchObject([{ name: 'c', pins: ['A', 'B'], holdsState: true }]);
  const [z] = findNets(netlist, 'z');
  expect([netlist.riseTicks[z], netlist.fallTicks[z]]).toEqual([7, 7]);
  expect(describeGate(netlist, z)).toBe('c driving z (test.v:4:3)');
});

test('a pulse shorter than its delay is a finding in a table, and passes in a process', async () => {
  const text = `${C_ELEMENT} module tb; reg a = 0; c g (a, a, z); ${edgesOf('z')} initial begin #10 a = 1; #2 a = 0; end endmodule`;
  const table = await run(text);
  expect([table.printed, table.simulation.findings[0].kind]).toEqual(['', 'unstable']);
  expect((await run(text, { interpret: 'all' })).printed).toBe('17:1 19:0 ');
});

test('a register becomes a gate a bit, with its clock pin known', async () => {
  const { netlist, bench } = await run(
    `module r (input ck, input [15:0] d, output reg [15:0] q = 3); always @(posedge ck) q <= d; endmodule`,
  );
  expect([bench, netlist.gateCount, netlist.cells[0].pins[netlist.cells[0].clockPin]]).toEqual([undefined, 16, 'ck']);
  expect(findNets(netlist, 'q').filter((net) => netlist.initial[net] & 1)).toHaveLength(2);
});

const thresholdWarnings = async (cell, ports) => {
  const name = /module (\w+)/.exec(cell)[1];
  return (await run(`${cell} module tb; reg a, b, c, r; ${name} g (${ports}); endmodule`)).warnings;
};

test.for([
  ['the output last', 'module th22 (input a, b, output reg z); always @* if (a == b) z <= #1 a; endmodule', 'a, b, z'],
  [
    'the heavy pin last',
    'module TH23W2 (output z, input a, b, c); assign #1 z = c | a & b | z & (a | b); endmodule',
    'z, a, b, c',
  ],
  [
    'a reset that is active low',
    'module th22n (output z, input r, a, b); assign #1 z = r & (a + b + z >= 2); endmodule',
    'z, r, a, b',
  ],
  ['n for inverted', 'module th12n (output z, input a, b); nor (z, a, b); endmodule', 'z, a, b'],
])('a threshold gate may have %s', async ([, cell, ports]) => {
  expect(await thresholdWarnings(cell, ports)).toEqual([]);
});

test.for([
  ['no hysteresis', 'module th22_x1 (output z, input a, b); and (z, a, b); endmodule', 'z, a, b'],
  [
    'a wrong threshold',
    'module TH23 (output z, input a, b, c); assign #1 z = a & b & c | z & (a | b | c); endmodule',
    'z, a, b, c',
  ],
  ['an inverted output', 'module TH12 (output z, input a, b); nor (z, a, b); endmodule', 'z, a, b'],
])('a cell named like a threshold gate gets a warning for %s', async ([, cell, ports]) => {
  expect(await thresholdWarnings(cell, ports)).toEqual([expect.stringContaining('does not behave as one')]);
});

test("the user's definition counts, and an undefined cell is the built-in one", async () => {
  const { printed } = await run(`${PS}module TH22 (output z, input a, b); or (z, a, b); endmodule
    module tb; reg a = 1, b = 0; TH22 own (x, a, b); th12 #5 timed (y, a, b); TH22D named (.Y(z), .a(b), .b(b), .rst(a));
    initial begin #4 $write(x, y, z); #1000 $write(x, y, z); end endmodule`);
  expect(printed).toBe('1xx111');
});

test('a mutex can be mapped to the built-in one, which settles a tie', async () => {
  const text = `${PS}module arb (input r1, r2, output g1, g2); tran (g1, g2); endmodule
    module tb; reg r = 0; arb m (r, r, g1, g2); initial begin #10 r = 1; #9000 $write(g1 ^ g2); end endmodule`;
  const { printed, netlist } = await run(text, {
    cells: { arb: 'MUTEX' },
  });
  expect([printed, netlist.macros[0].kind]).toEqual(['1', 'mutex']);
  expect(await refusal(text, { cells: { arb: 'TH22' } })).toContain('ports do not match');
});

test('a delay model varies even a delay of one unit', async () => {
  const text = `\`timescale 1ns/1ns\nmodule tb; reg a = 0; buf #1 (z, a); always @(z) if ($time) $display("%f", $realtime);
    initial repeat (20) #10 a = ~a; endmodule`;
  const delaysOf = ({ printed }) =>
    printed
      .trim()
      .split('\n')
      .map((time) => Number((Number(time) % 10).toFixed(2)));
  expect(new Set(delaysOf(await run(text)))).toEqual(new Set([1]));
  const varied = delaysOf(await run(text, { delays: 'normal' }));
  expect(new Set(varied).size).toBeGreaterThan(2);
  expect(varied.every((delay) => delay > 0.5 && delay < 1.5)).toBe(true);
});

test('a net delay follows the delay of its driver', async () => {
  const { printed } = await run(`${PS}module tb; reg a = 0; wire #(3, 5) z; buf #10 (z, a); ${edgesOf('z')}
    initial begin #20 a = 1; #20 a = 0; end endmodule`);
  expect(printed).toBe('15:0 33:1 55:0 ');
});

const pathBench = (paths) => `${PS}module x (output z, input a, b); xor (z, a, b); specify ${paths} endspecify endmodule
  module tb; reg a = 0, b = 0; x g (z, a, b); ${edgesOf('z')} initial begin #100 a = 1; #100 b = 1; end endmodule`;

test('paths of one delay fold into the gate, and others are exact unless gates are asked for', async () => {
  const uniform = await run(pathBench('(a, b *> z) = (1:2:3, 4:5:6);'), { delaySelection: 'max' });
  expect([uniform.printed, uniform.netlist.gateCount]).toEqual(['103:1 206:0 ', 1]);
  const unequal = pathBench('(a => z) = 10; if (!a) (b => z) = 30; ifnone (b => z) = 20;');
  expect((await run(unequal, { states: 2 })).printed).toBe('110:1 220:0 ');
  expect((await run(unequal, { gatesOnly: true })).printed).toBe('130:1 230:0 ');
  expect((await run(unequal, { specify: false, states: 2 })).printed).toBe('100:1 200:0 ');
});

test.for([
  ['a path from each input', 'and (z, a, b);', '(a, b *> z) = 3;', 0],
  ['a condition', 'xor (z, a, b);', 'if (b) (a => z) = 3; (b => z) = 3;', 1],
  ['an input without a path', 'and (z, a, b);', '(a => z) = 3;', 1],
])('equal paths with %s need no interpreter, and static timing sees them', async ([, logic, paths, pathed]) => {
  const { bench, netlist } = await run(
    `${PS}module c (output z, input a, b); ${logic} specify ${paths} endspecify endmodule`,
  );
  expect([bench, netlist.gateCount, netlist.paths?.length ?? 0]).toEqual([undefined, 1, pathed]);
  expect(netlist.riseTicks[findNets(netlist, 'z')[0]]).toBe(3);
});

test('vectors wait for the longest path of each cell', async () => {
  const { netlist } = await run(
    `${PS}module half (output s, c, input a, b); and (c, a, b); nor (n, a, b), (s, n, c);
    specify (a *> s, c) = 400; (b *> s, c) = 3000; endspecify endmodule`,
    { ports: { needsChannels: true } },
  );
  const { outputs } = simulate(netlist).feed([
    { a: 1n, b: 0n },
    { a: 1n, b: 1n },
    { a: 0n, b: 1n },
    { a: 0n, b: 0n },
  ]);
  expect(outputs.map(({ s, c }) => 2n * c + s)).toEqual([1n, 2n, 1n, 0n]);
});

test('a threshold gate with unequal paths that loses its inputs is a finding', async () => {
  const { simulation } = await run(`${PS}module c (output z, input a, b); TH22 #0 (z, a, b);
      specify (a => z) = 7; (b => z) = 9; endspecify endmodule
    module tb; reg a = 0; c g (z, a, a); initial begin #10 a = 1; #2 a = 0; end endmodule`);
  expect(simulation.findings.map(({ kind }) => kind)).toEqual(['unstable']);
});

const RESET_FLOP = `${PS}module ff (output reg q, input d, ck, rn); always @(posedge ck or negedge rn) if (!rn) q <= 0; else q <= d;
  specify (posedge ck => (q +: d)) = (300, 400); (negedge rn => (q +: 0)) = 900; endspecify endmodule`;

test('the path from reset is no part of the clock period', async () => {
  const text = `${RESET_FLOP} module top (input clk, rst_n, a, output y); ff f (p, a, clk, rst_n), g (y, p, clk, rst_n); endmodule`;
  const { periodPs } = simulate((await run(text)).netlist).timing;
  expect(periodPs).toBeGreaterThan(400);
  expect(periodPs).toBeLessThan(500);
});

test('a reset may overtake the change that a clock began', async () => {
  const { simulation, printed } = await run(`${RESET_FLOP}
    module tb; reg ck = 0, rn = 1; ff f (q, 1'b1, ck, rn); ${edgesOf('q')} initial begin #1000 ck = 1; #100 rn = 0; end endmodule`);
  expect([printed, simulation.findings]).toEqual(['2000:0 ', []]);
});

test('a condition adds nothing to a netlist whose gates have one delay each', async () => {
  const text = `module c (output z, input a, input [15:0] s); buf (z, a);
    specify if (s % 3) (a => z) = 5; ifnone (a => z) = 2; endspecify endmodule`;
  const { bench, netlist } = await run(text, { gatesOnly: true });
  expect([bench, netlist.gateCount]).toEqual([undefined, 1]);
});

test('a condition may be wide or call a function, but not have too many cases', async () => {
  const text = (condition) => `${PS}module c (output z, input a, input [15:0] s); buf (z, a);
      function big (input [15:0] v); big = v > 9; endfunction
      specify if (${condition}) (a => z) = 5; ifnone (a => z) = 2; endspecify endmodule
    module tb; reg a = 0; reg [15:0] s = 1; c g (z, a, s); ${edgesOf('z')}
      initial begin #10 a = 1; #10 s = 500; #10 a = 0; end endmodule`;
  for (const condition of ['s == 500', 'big(s)', '!(^s)'])
    expect((await run(text(condition))).printed).toBe('12:1 35:0 ');
  expect(await refusal(text('^s[7:0]) (a => z) = 1; if (^s[15:8]'))).toContain('over 4096 cases');
});

test("a timing check's delayed signals follow their sources", async () => {
  const { printed } = await run(`${PS}module copy (output z, input a); assign z = a; endmodule
    module ff (output reg q, input ck, input [1:0] d); reg n; wire [1:0] dd;
      always @(posedge dck) q <= ^dd;
      assign dd[1] = d[1];
      copy c (dck, ck);
      specify
        $setuphold(posedge ck &&& (d[0] == 1), negedge d[0], 0:0:0, -1, n, , , dck, dd[0]);
        $setuphold(edge [01, x1] ck, d[1], 0, 0, n, , , dck, dd[1]);
      endspecify
    endmodule
    module tb; reg ck = 0; reg [1:0] d = 0; ff u (q, ck, d);
      initial repeat (4) begin #1 d = d + 1; #1 ck = 1; #1 ck = 0; $write(q); end
    endmodule`);
  expect(printed).toBe('1100');
});

test('a delay model varies a cell whose reset has a delay of its own, and warns of one that it cannot vary', async () => {
  const cell = (process) => `${PS}module c (output reg z, input a, b, r);\n${process} endmodule`;
  const held = cell('always @* if (r) z <= #10 0; else if (a & b) z <= #30 1; else if (!a & !b) z <= #20 0;');
  expect((await run(held)).netlist.gateCount).toBe(0);
  const { netlist, warnings } = await run(held, { delays: 'normal' });
  const [z] = findNets(netlist, 'z');
  expect([netlist.riseTicks[z], netlist.fallTicks[z], warnings]).toEqual([30, 20, []]);
  const deaf = await run(cell('always @* begin wait (r); #30 z = a & b; end'), { delays: 'normal' });
  expect(deaf.warnings).toEqual(['3: this part of c runs in the interpreter, so any delay in it stays as written']);
});

test('a tie in a latch with no delay is a finding once delays vary', async () => {
  const text = 'module tb; reg s = 0; nor (q, s, qn), (qn, s, q); endmodule';
  const kinds = async (options) => (await run(text, options)).simulation.findings.map(({ kind }) => kind);
  expect([await kinds(), await kinds({ delays: 'normal' })]).toEqual([[], ['zero-delay-loop']]);
});

test("annotation changes an instance's paths and the wires into it", async () => {
  const seen = [];
  const annotate = ({ path, moduleName, paths, delayPort }) => {
    seen.push([
      path.join('.'),
      moduleName,
      paths.map(({ from, to, risePs }) => `${from}>${to} ${risePs}`),
      path.length < 3 && delayPort('b', 7, 7),
    ]);
    for (const each of paths) if (each.from === 'a') each.risePs = 42;
  };
  const { printed } = await run(pathBench('(a, b *> z) = 1;'), { annotate });
  expect(printed).toBe('142:1 208:0 ');
  expect(seen.slice(0, 2)).toEqual([
    ['tb', 'tb', [], false],
    ['tb.g', 'x', ['a>z 1', 'b>z 1'], true],
  ]);
});

test('the top is the bench, every bench, or the design that nothing uses', async () => {
  const library = 'module unused (output z, input a); buf (z, a); endmodule';
  const design = 'module design (output z, input a); buf (y, a); buf (z, y); endmodule';
  expect((await run(`${design} ${library}`)).netlist.name).toBe('design');
  const benches = `${library} module a; reg r = 1; endmodule module b; initial #1 $write("%m %b", a.r); endmodule`;
  expect((await run(benches)).printed).toBe('b 1');
  expect(await refusal(`${design} ${design.replace('design', 'other')}`)).toContain('among design, other');
  expect(await refusal(design, { top: 'desing' })).toContain('did you mean design?');
});
