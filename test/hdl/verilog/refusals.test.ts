import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { LIMITS } from '../../../src/hdl/limits.ts';
import { scratchFolder } from '../../outside.ts';
import { refusal, run } from './harness.ts';

const inModule = (items) => `module m;\n${items}\nendmodule`;
const inProcess = (statements) => inModule(`reg r; wire w; reg [3:0] v; initial begin ${statements} end`);

test('an unknown cell gets its place and a suggestion', async () => {
  expect(await refusal('module adder (input a, b, c, output z);\n  TH23W g4 (z, a, b, c);\nendmodule')).toBe(
    [
      'test.v:2:3: error: cannot find cell TH23W',
      '    2 |   TH23W g4 (z, a, b, c);',
      '      |   ^^^^^ did you mean TH23W2?',
    ].join('\n'),
  );
});

test.for([
  ['a two-way switch with a delay that changes', inModule('reg d; tranif1 #(d) (a, b, c);'), 'delay of tranif1'],
  ['two strengths for one level', inModule('buf (weak1, strong1) (a, b);'), 'these strengths'],
  ['a charge that decays', inModule('trireg #(1, 2, 3) a;'), 'charge that decays'],
  ['a force of a changing bit', inProcess('force v[r] = 1;'), 'index that changes'],
  ['a range of labels', inModule('typedef enum {A[2]} e;'), 'range of labels'],
  ['an array of interface ports', 'interface i; endinterface\nmodule m (i p [2]); endmodule', 'array of interfaces'],
  [
    'a wrong interface',
    'interface i; endinterface interface j; endinterface module c (i p); endmodule\nmodule m; j q (); c u (q); endmodule',
    'takes a i',
  ],
  [
    'a driven input of a modport',
    'interface i; wire a; modport s (input a); endinterface\nmodule m (i.s p); assign p.a = 1; endmodule',
    'makes it an input',
  ],
  ['an SDF file that the run chooses', inProcess('if (r) $sdf_annotate("a.sdf");'), 'depends on the run'],
  ['a typedef of an array', inModule('typedef logic row [4]; row r;'), 'typedef of an unpacked array'],
  ['a port of two directions', '\nmodule m (.p({a, b})); input a; output b; endmodule', 'different directions'],
  [
    'an open input that a table reads',
    'primitive p (z, a); output z; input a; table 0 : 0; 1 : 1; endtable endprimitive\nmodule m; p (z, ); endmodule',
    'input of p unconnected',
  ],
  ['a class', '\nclass bus; endclass', "SystemVerilog's class"],
  ['an unpacked struct', inModule('struct { logic a; } s;'), 'unpacked struct'],
  ['an unknown system task', inProcess('$dispaly("a");'), 'system task $dispaly'],
  ['one that would never run', inProcess('if (0) $system("ls");'), 'system task $system'],
  ['an unknown format', inProcess('$display("%q", w);'), 'format %q'],
  ['a missing value', inProcess('$display("%d");'), 'value for %d'],
  ['a directive', '\n`delay_mode_zero', '`delay_mode_zero'],
  ['an unknown macro', inModule('wire [`W:0] a;'), 'cannot find macro W'],
  ['an open comment', inModule('/* a'), 'end of this comment'],
  ['an open condition', '\n`ifdef A', '`endif'],
  ['a curly quote', inProcess('r = 1’b0;'), 'U+2019'],
  ['a bad digit', inProcess("v = 4'b102;"), '102 as a binary number'],
  ['a missing semicolon', inModule('wire a wire b;'), 'expected ;'],
  ['an undeclared name', inProcess('r = ww;'), 'did you mean w?'],
  ['no implicit nets', '`default_nettype none\nmodule m; buf (a, 1); endmodule', 'cannot find a'],
  ['a name twice', inModule('wire a; reg a;'), 'declare a twice'],
  ['a module twice', 'module m; endmodule\nmodule m; endmodule', 'also defined at test.v:1:8'],
  ['two drivers', inModule('buf (a, b); not (a, c);'), 'that test.v:2:1 drives too'],
  ['two assignments', inModule('reg a, b; assign c = a; assign c = b;'), 'drives too'],
  ['a driven constant', inModule('supply0 g; buf (g, a);'), 'tied to a constant'],
  ['a process that writes a net', inProcess('w = 1;'), 'because it is a net'],
  ['a wrong port', 'module c (input rst); endmodule\nmodule m; c i (.rts(a)); endmodule', 'did you mean rst?'],
  ['too many ports', 'module c (input a); endmodule\nmodule m; c i (a, b); endmodule', 'connect 2 ports'],
  [
    'a wrong parameter',
    'module c; parameter N = 1; endmodule\nmodule m; c #(.M(2)) i (); endmodule',
    'parameter M of c',
  ],
  ['a defparam of nothing', inModule('defparam nobody.N = 1;'), 'nobody.N'],
  ['a port without a direction', '\nmodule m (a); endmodule', 'direction of port a'],
  [
    'a vector on the pin of an array',
    'module m; wire [2:0] a; wire [1:0] z;\nbuf b [1:0] (z, a); endmodule',
    'connect 3 bits',
  ],
  ['a reversed select', inProcess('r = v[0:3];'), 'reversed range'],
  ['a width that changes', inModule('reg n; wire [n:0] a;'), 'not constant'],
  ['a negative delay', inModule('buf #(-1) (a, b);'), 'negative'],
  [
    'a short table row',
    'primitive p (z, a, b); output z; input a, b;\ntable 1 : 1; endtable endprimitive',
    'write 2 inputs',
  ],
  [
    'a delay in a function',
    inModule('function f (input a); #1 f = a; endfunction initial $display(f(1));'),
    'wait in a function',
  ],
])('refuses %s by name, with its line', async ([, text, cause]) => {
  const message = await refusal(text);
  expect(message).toContain(cause);
  expect(message).toMatch(/^test\.v:2:\d+: error: cannot /);
});

test('two instances that drive one net are told by its name', async () => {
  const text = 'module c (output z); not (z, 0); endmodule module m; c one (bus), two (bus); endmodule';
  expect(await refusal(text)).toContain('remove one driver of bus');
});

test('a cell that cannot be simulated is refused only if it is used', async () => {
  const library = 'module pad (inout a, b); string s; endmodule';
  expect(await refusal(`${library} module tb; reg r; endmodule`)).toBe('accepted');
  expect(await refusal(`${library} module tb; pad p (a, b); endmodule`)).toContain('type string');
});

const doubling = (count, line) => Array.from({ length: count }, (_, i) => line(i + 1, i)).join('\n');

test.for([
  ['a module within itself', 'module m; m again (); endmodule', 'contains itself'],
  [
    'modules within each other',
    'module a; b i (); endmodule module b; a i (); endmodule module t; a i (); endmodule',
    'contains itself',
  ],
  [
    'endless recursion',
    'module r #(parameter N = 0); r #(N + 1) i (); endmodule module t; r i (); endmodule',
    `${LIMITS.moduleDepth} deep`,
  ],
  ['a macro within itself', '`define A `A\n`A', `${LIMITS.expansionDepth} deep`],
  [
    'macros that double',
    `\`define M0 /**/"${'x'.repeat(9000)}",\n${doubling(40, (n, m) => `\`define M${n} \`M${m} \`M${m}`)}\nmodule m; initial $display(\`M40 1); endmodule`,
    `${LIMITS.expandedCharacters} characters`,
  ],
  [
    'modules that double',
    `module m0; wire a; endmodule ${doubling(60, (n, m) => `module m${n}; m${m} a (), b (); endmodule`)}`,
    `${LIMITS.designSize} bits`,
  ],
  [
    'tasks that double',
    inModule(
      `task t0; begin ${'#1;'.repeat(5000)} end endtask ${doubling(30, (n, m) => `task t${n}; begin t${m}; t${m}; end endtask`)} initial t30;`,
    ),
    `${LIMITS.processSteps} steps`,
  ],
  ['a generate loop without an end', inModule('for (i = 0; 1; i = i + 1) wire a;'), `${LIMITS.generatedBlocks} blocks`],
  ['a generate loop that stands still', inModule('for (i = 0; i < 2; i = i) wire a;'), 'comes back to 0'],
  ['a huge array of instances', inModule('buf b [2000000000:0] (a, c);'), `${LIMITS.generatedBlocks} blocks`],
  ['a huge vector', inModule('wire [2000000:0] a;'), `${LIMITS.vectorBits}`],
  ['a huge replication', inProcess("v = {2000000{1'b1}};"), `${LIMITS.vectorBits}`],
  ['deep brackets', inProcess(`r = ${'('.repeat(5000)}1${')'.repeat(5000)};`), `${LIMITS.nesting} deep`],
  ['a very long chain', inProcess(`r = w${' - w'.repeat(50_000)};`), 'nested too deeply'],
  ['a parameter that is its own value', inModule('parameter A = B, B = A; wire [A:0] w;'), 'depends on itself'],
  [
    'a function within itself',
    inModule('function f (input a); f = f(a); endfunction initial $display(f(1));'),
    `${LIMITS.nesting} deep`,
  ],
  ['a task within itself', inModule('task t; #1 t; endtask initial t;'), 'calls itself'],
  [
    'forks without an end',
    inProcess('repeat (2000) begin #1 repeat (1000) fork #9000; join_none end'),
    `${LIMITS.liveBranches} branches`,
  ],
  ['always without a wait', inModule('reg a; always a = ~a;'), 'never waits'],
  ['a loop without a wait', inProcess('forever r = ~r;'), 'turned 5000 times'],
  ['a loop later in the run', inProcess('#9 while (1) v = v + 1;'), 'turned 5000 times'],
  [
    'processes that wake each other',
    inModule('reg a = 0, b; always @(a) b = ~a; always @(b) a = b;'),
    'turned 5000 times',
  ],
  ['time without an end', `\`timescale 1s/1fs\n${inProcess('forever #1;')}`, '2^53'],
])('stops at %s', async ([, text, cause]) => {
  expect(await refusal(text, { loopTurns: 5000 })).toContain(cause);
});

test('stops at a file that includes itself, and finds one beside the source', async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'self.vh'), '`include "self.vh"');
  writeFileSync(join(folder, 'bad.vh'), '\n\nwire;');
  expect(await refusal('`include "self.vh"', { folder })).toContain('refers to itself');
  expect(await refusal(inModule('`include "bad.vh"'), { folder })).toContain('bad.vh:3:5');
  expect(await refusal('`include "none.vh"', { folder })).toContain('-I');
});

test('a loop of non-blocking assignments is a finding', async () => {
  const { simulation } = await run(inModule('reg a = 0; always @(a) a <= ~a;'));
  expect(simulation.findings.map(({ kind }) => kind)).toEqual(['zero-delay-loop']);
});

test.for([
  ['a net that nothing drives', inModule('buf (a, floating);'), 'nothing drives floating'],
  [
    'a port of another width',
    'module c (input a); endmodule\nmodule m; reg [1:0] v; c i (v); endmodule',
    '1 bits but is connected to 2',
  ],
  [
    'an expression narrower than its port',
    'module c (input [1:0] a); endmodule\nmodule m; reg v; c i (~v); endmodule',
    '2 bits but is connected to 1',
  ],
  ['a select out of range', inModule('reg [1:0] v; buf (a, v[2]);'), 'outside v'],
  ['a delay on a module', 'module c; endmodule\nmodule m; c #5 i (); endmodule', 'no effect'],
  [
    'a timing check',
    'module m (input c, d);\nspecify $setup(d, posedge c, 1); endspecify endmodule',
    '$setup are read but not checked',
  ],
  [
    'a table with gaps',
    '\nprimitive p (z, a); output z; input a; table 1 : 1; endtable endprimitive module m; p (z, 1); endmodule',
    'x for a=0',
  ],
])('warns of %s', async ([, text, cause]) => {
  const { warnings } = await run(text);
  expect(warnings).toEqual([expect.stringContaining(cause)]);
  expect(warnings[0]).toMatch(/^2: /);
});
