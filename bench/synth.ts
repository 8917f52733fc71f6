import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { measure, nclsim, type Result, root, seconds, type Topic } from './measure.ts';

/** Rounds of a cipher-like mix: tables, shifts, comparisons, adders and enabled registers. */
const LARGE = `
module round #(parameter K = 0) (input clk, rst, enable, input [31:0] x, output reg [31:0] y);
  localparam [63:0] TABLE = 64'h3e8d_7091_c6b2_f45a;
  reg [31:0] mixed;
  integer i;
  always @* for (i = 0; i < 32; i = i + 4) mixed[i +: 4] = TABLE >> 4 * (x[i +: 4] ^ K[3:0]);
  wire [31:0] turned = {mixed, mixed} >> y[4:0];
  always @(posedge clk) if (rst) y <= K; else if (enable) y <= turned < y ? turned + y : turned & ~x ^ y;
endmodule
module rounds #(parameter ROUNDS = 16) (input clk, rst, enable, input [31:0] x, output [31:0] y);
  wire [31:0] between [0:ROUNDS];
  assign between[0] = x, y = between[ROUNDS];
  for (genvar i = 0; i < ROUNDS; i++) round #(i) r (clk, rst, enable, between[i], between[i + 1]);
endmodule`;

export const run: Topic = (folder) => {
  const synth = (path: string) => {
    const run = measure({ argv: nclsim('synth', path, '-o', join(folder, 'out.v'), '--json') });
    return { run, ...JSON.parse(run.stdout) };
  };
  const saving = ({ top, comparison: { mapped, dims } }: ReturnType<typeof synth>): Result => ({
    name: `${top}: fewer transistors in the logic than DIMS`,
    value: 100 * (1 - mapped.logic / dims.logic),
    unit: '%',
    atLeast: 40,
    note: `${mapped.logic} and ${dims.logic}; ${(100 * (1 - mapped.total / dims.total)).toFixed(0)}% with registers`,
  });
  const examples = join(root, 'netlists/rtl');
  writeFileSync(join(folder, 'rounds.v'), LARGE);
  const large = synth(join(folder, 'rounds.v'));
  return [
    ...readdirSync(examples).map((name) => saving(synth(join(examples, name)))),
    saving(large),
    { name: 'rounds: cells of Yosys', value: large.rtl.cells, unit: '', atLeast: 10_000, note: `${large.gates} gates` },
    {
      name: 'rounds: time to synthesise and check',
      value: seconds(large.run),
      unit: 's',
      atMost: 60,
      note: `${large.run.peakMb.toFixed(0)} MB`,
    },
  ];
};
