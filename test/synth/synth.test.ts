import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { checkNetlist } from '../../src/check/index.ts';
import { toNcl } from '../../src/design/index.ts';
import { macroPins } from '../../src/netlist/macros.ts';
import { simulate } from '../../src/sim/index.ts';
import { againstDims, assess, MAX_STAGES, synthesize } from '../../src/synth/index.ts';
import { runYosys } from '../../src/synth/yosys.ts';
import { root, scratchFolder } from '../outside.ts';
import { expectTokens, rtlInIcarus, stimulus } from './icarus.ts';
import { randomRtl } from './random-rtl.ts';

const example = (name) => readFileSync(join(root, `netlists/rtl/${name}.v`), 'utf8');
const fromText = (text, options = {}) => synthesize({ name: 'rtl.v', text }, options);
const quickly = (text, options = {}) => fromText(text, { restructure: false, ...options });
const CLOCKED = { clock: 'clk', reset: 'rst' };

async function expectLikeIcarus(context, text, controls, options = {}, count = 40) {
  const design = await fromText(text, options);
  expect(design.rtl.verification.verdict, design.rtl.verification.reason).toBe('same');
  const tokens = stimulus(design, count);
  const expected = rtlInIcarus(context, controls.plainText ?? text, design, tokens, controls);
  expect(expected.at(-1)).toHaveProperty([design.outputs[0].fields.at(-1).name]);
  expectTokens(design, tokens, expected);
  return { design, tokens, expected };
}

test.for([
  ['counter', CLOCKED, 15],
  ['accumulator', { clock: 'clk', reset: '~rst_n' }, 50],
  ['gcd', CLOCKED, 20],
  ['alu', {}, 100],
  ['fifo', CLOCKED, 50],
  ['processor', CLOCKED, 20],
])(
  'the %s matches its RTL in Icarus, passes check, and is far smaller than DIMS',
  async ([name, controls, variety], context) => {
    const { design, expected } = await expectLikeIcarus(context, example(name), controls, {}, 200);
    expect(new Set(expected.map((token) => Object.values(token).join())).size).toBeGreaterThan(variety);
    const netlist = toNcl(design);
    expect(checkNetlist(netlist, { effort: 'quick' }).findings).toEqual([]);
    expect(netlist.macros.length > 0).toBe(name === 'fifo' || name === 'processor');
    if (name === 'gcd') {
      const asWritten = toNcl(await quickly(example(name)));
      expect(netlist.gateCount).toBeLessThan(0.85 * asWritten.gateCount);
    }
    const { mapped, dims } = againstDims(design);
    expect(mapped.logic / dims.logic).toBeLessThan(0.6);
  },
);

// SOAK=n in the environment multiplies the seeds.
const seeds = Array.from({ length: 4 * Number(process.env.SOAK ?? 1) }, (_, i) => i + 1);
test.for(seeds)('random RTL %i matches Icarus', async (seed, context) => {
  const { text, plainText, reset, ...options } = randomRtl(seed);
  const { design } = await expectLikeIcarus(context, text, { clock: 'clk', reset, plainText }, options);
  expect(checkNetlist(toNcl(design), { effort: 'quick' }).findings).toEqual([]);
});

test('stages are balanced, so that a deep pipeline runs faster', async (context) => {
  const text = 'module t(input [11:0] a, b, c, output [11:0] y); assign y = (a * b ^ c) + (a >> 3); endmodule';
  const { design } = await expectLikeIcarus(context, text, {}, { stages: 4, restructure: false });
  expect(design.links.filter(({ source }) => source.kind === 'stage')).toHaveLength(4);
  const [deep, single] = [design, await quickly(text)].map((each) => assess(each));
  expect(deep.problems).toEqual([]);
  expect(deep.cycleTimePs).toBeLessThan(0.75 * single.cycleTimePs);
});

test("logic between the RTL's own registers is cut too, and only a feedback loop is not", async (context) => {
  const text = `module t(input clk, rst, input [11:0] a, b, output reg [11:0] y, output reg [3:0] n);
    reg [11:0] p, q;
    always @(posedge clk) if (rst) {p, q, y, n} <= 0; else {p, q, y, n} <= {a, b, p * q + p, n + y[3:0]};
  endmodule`;
  const { design } = await expectLikeIcarus(context, text, CLOCKED, { stages: 4, restructure: false });
  expect(assess(design).cycleTimePs).toBeLessThan(0.8 * assess(await quickly(text)).cycleTimePs);
});

test('a write waits for the reads of its cycle, and the next reads for it, whichever gate is slow', async (context) => {
  const text = `module t(input clk, input [1:0] d, input a, output [1:0] y);
    reg [1:0] m [0:1];
    initial begin m[0] = 1; m[1] = 0; end
    wire [1:0] first = m[a];
    assign y = m[first[0] ^ d[0]];
    always @(posedge clk) m[d[1]] <= d;
  endmodule`;
  const { design, tokens, expected } = await expectLikeIcarus(
    context,
    text,
    { clock: 'clk' },
    { restructure: false },
    16,
  );
  const netlist = toNcl(design);
  expect(netlist.macros).toHaveLength(3);
  for (const gate of netlist.macros.flatMap((port) => macroPins(port).inputs)) {
    const slow = (ticks) => ticks.with(gate, 50_000);
    const slowed = { ...netlist, riseTicks: slow(netlist.riseTicks), fallTicks: slow(netlist.fallTicks) };
    expect(simulate(slowed).feed(tokens).outputs).toEqual(expected);
  }
});

describe('reset', () => {
  test('defines registers behind other registers, and clears memories; a falling edge will do', async (context) => {
    const text = `module t(input clk, reset, input [2:0] a, input [3:0] d, output reg [3:0] late, output [3:0] y);
      reg [3:0] early, m [2:7];
      integer i;
      assign y = m[a < 2 ? 2 : a];
      always @(negedge clk) begin
        early <= reset ? d : 9;
        late <= early + 1;
        if (!reset) for (i = 2; i < 8; i = i + 1) m[i] <= i; else m[d] <= early;
      end
    endmodule`;
    const controls = { clock: 'clk', reset: '~reset', negedge: true };
    const { design, expected } = await expectLikeIcarus(context, text, controls, { restructure: false });
    expect(design.rtl.reset).toEqual({ name: 'reset', activeLevel: 0 });
    expect(expected[0].late).toBe(10n);
  });

  test('is one port, and another asynchronous control is data', async (context) => {
    const text = `module t(input clk, rst, wipe, input [3:0] d, output reg [3:0] p, q);
      initial q = 5;
      always @(posedge clk or posedge rst) if (rst) p <= 3; else p <= p + q;
      always @(posedge clk or posedge wipe) if (wipe) q <= 5; else if (!rst) q <= d;
    endmodule`;
    await expectLikeIcarus(context, text, CLOCKED, { restructure: false });
  });

  test('can be named, and what it leaves undefined gets a warning', async () => {
    const text = `module t(input clk, go, output reg [1:0] n, output reg q);
      always @(posedge clk) n <= go ? n + 1 : 2;
      always @(posedge clk) q <= q ^ n[0];
    endmodule`;
    const warnings = [];
    const design = await quickly(text, { reset: '~go', warn: (warning) => warnings.push(warning) });
    expect(warnings).toMatchObject([{ message: 'no reset or initial value defines q', place: { line: 3 } }]);
    const expected = [
      { n: 2n, q: 0n },
      { n: 3n, q: 0n },
      { n: 0n, q: 1n },
    ];
    expectTokens(design, [{}, {}, {}], expected);
  });
});

test('a write to part of a memory word is widened, which Yosys would not do', async (context) => {
  const text = `module t(input clk, input [1:0] a, b, output [5:0] y);
    reg [5:0] m [0:3];
    initial begin m[0] = 0; m[1] = 0; m[2] = 0; m[3] = 0; end
    assign y = m[b];
    always @(posedge clk) m[a][5:2] <= a - b;
    always @(posedge clk) m[b][1:0] <= a[1 -: 2];
  endmodule`;
  await expectLikeIcarus(context, text, { clock: 'clk' }, { restructure: false });
});

test('Yosys JSON is taken, even in gates', async () => {
  const script = ['read_verilog gcd.v', 'synth -noabc', 'write_json'];
  const { written } = await runYosys(script, { 'gcd.v': example('gcd') });
  const [json, rtl] = [await quickly(written[0]), await quickly(example('gcd'))];
  expect(json.rtl.verification.verdict).toBe('unchecked');
  const tokens = stimulus(rtl, 60);
  expectTokens(json, tokens, rtl.rtl.run(tokens));
});

test('includes, macros, parameters and memory files are found', async () => {
  const folder = join(scratchFolder(), 'a folder; stat');
  mkdirSync(join(folder, 'headers'), { recursive: true });
  writeFileSync(join(folder, 'headers/step.vh'), '`define STEP (`BASE + 1)\n');
  writeFileSync(join(folder, 'words.hex'), '10 20\n30 40\n');
  const text = `\`include "step.vh"
    module t #(parameter K = 0, FILE = "words.hex") (input [1:0] a, output [7:0] y);
      reg [7:0] m [0:3];
      initial $readmemh(FILE, m);
      assign y = m[a] + \`STEP * K;
    endmodule`;
  writeFileSync(join(folder, 't.v'), text);
  const options = { includeFolders: [join(folder, 'headers')], defines: { BASE: '2' }, parameters: { K: 2 } };
  const design = await synthesize(join(folder, 't.v'), { ...options, restructure: false });
  expect(design.rtl.files).toHaveLength(3);
  expect(design.rtl.verification.verdict).toBe('same');
  expectTokens(design, [{ a: 0 }, { a: 3 }], [{ y: 0x16n }, { y: 0x46n }]);
});

test.for([
  ['always @* if (a) q = b;', /^rtl.v:2:\d+: cannot synthesise q because it is a latch/],
  ["wire t = a ? b : 1'bz; always @* q = t;", /^rtl.v:2:\d+: cannot synthesise \w because it is tristate/],
  [
    'reg p; always @(posedge a) p <= b; always @(posedge c) q <= p;',
    /:2:\d+: .* clocked on posedge [ac], and \w on posedge [ac]/,
  ],
  ['wire g = a & b; always @(posedge g) q <= c;', /:2:\d+: cannot synthesise q because its clock, g, is not/],
  ['always @(posedge a) q <= a ^ b;', /:2:\d+: .* uses its clock, a, as data/],
  [
    'wire u, v; assign u = v & a, v = u | b; always @* q = v ^ c;',
    /:2:\d+: .* combinational loop: (u -> v -> u|v -> u -> v)/,
  ],
  ['wire t = a & c; assign t = a | b; always @* q = t;', /cannot synthesise t\.[qt] because it has several drivers/],
  ['always @* q = ;', /^rtl.v:2: cannot read the RTL: syntax error/],
  ['missing m (a, b);', /missing .* not part of the design; add the file/],
  ['endmodule module u(input a, output y); assign y = a;', /cannot tell which module is the top .* --top/],
])('%s is refused', async ([body, message]) => {
  await expect(quickly(`module t(input a, b, c, output reg q);\n${body}\nendmodule`)).rejects.toThrow(message);
});

test('bad options and files are refused', async () => {
  const text = example('counter');
  await expect(fromText(text, { top: 'counter; stat' })).rejects.toThrow(/not a simple identifier/);
  await expect(fromText(text, { parameters: { WIDTH: '4; stat' } })).rejects.toThrow(/give a number/);
  await expect(fromText(text, { stages: MAX_STAGES + 1 })).rejects.toThrow(/at most 256/);
  await expect(fromText(text, { parameters: { WIDHT: 4 } })).rejects.toThrow(/did you mean WIDTH/);
  const path = join(scratchFolder(), 'self.v');
  writeFileSync(path, '`include "self.v"');
  await expect(synthesize(path)).rejects.toThrow(/includes itself/);
  await expect(fromText('{"cells": 1}')).rejects.toThrow(/has no modules/);
});
