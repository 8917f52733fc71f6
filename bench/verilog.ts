// How quickly Verilog loads, and how a bench full of processes compares with Icarus.

import { closeSync, openSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { measure, nclsim, needProgram, type Result, seconds, sideBySide, type Topic } from './measure.ts';
import { againstRelease } from './release.ts';

const GATES = 1_000_000;
const ROW = 1000;

const TH22_TABLE = `primitive th22_table (z, a, b);
  output z; reg z; input a, b; initial z = 0;
  table 1 1 : ? : 1; 0 0 : ? : 0; 1 0 : ? : -; 0 1 : ? : -; endtable
endprimitive`;

const CELLS = `\`timescale 1ps/1ps
${TH22_TABLE}
module TH22 (output reg Z, input A, B); initial Z = 0; always @* if (A == B) Z <= #30 A; endmodule
module TH12 (output Z, input A, B); assign #20 Z = A | B; endmodule
module NOR2 (output Z, input A, B); nor #10 (Z, A, B); endmodule
`;

/** The same three cells as a foundry writes them, with a delay for each pin and edge. */
const PIN_TO_PIN_CELLS = `\`timescale 1ps/1ps
${TH22_TABLE}
module TH22 (output Z, input A, B); th22_table (Z, A, B); specify (A => Z) = (30, 28); (B => Z) = (33, 25); endspecify endmodule
module TH12 (output Z, input A, B); or (Z, A, B); specify (A => Z) = (20, 18); (B => Z) = (23, 15); endspecify endmodule
module NOR2 (output Z, input A, B); nor (Z, A, B); specify (A => Z) = (10, 8); (B => Z) = (13, 5); endspecify endmodule
`;

/** One of the ways in which tools write a flat netlist. */
interface Style {
  net(index: number): string;
  declaration?(index: number): string;
  gate(index: number, z: string, a: string, b: string): string;
  cells?: string;
  /** The gate on each line, if they are not in the order of their nets. */
  order?(line: number): number;
}

const byName = (type: string, i: number, z: string, a: string, b: string) =>
  `${type} g${i} (.A(${a}), .B(${b}), .Z(${z}))`;
const scalar = (i: number) => `n${i}`;
const escaped = (i: number) => `\\core/u${Math.floor(i / ROW)}/n[${i % ROW}] `;
const cell: Style['gate'] = (i, ...nets) => byName(`TH${1 + (i % 2)}2`, i, ...nets);

const STYLES: Record<string, Style> = {
  primitives: { net: scalar, gate: (i, z, a, b) => `th22_table #(${15 + (i % 46)}, 20) g${i} (${z}, ${a}, ${b})` },
  'library cells': { net: scalar, gate: cell },
  'cells on bits of vectors': {
    net: (i) => `r${Math.floor(i / ROW)}[${i % ROW}]`,
    declaration: (i) => (i % ROW === 0 ? `  wire [${ROW - 1}:0] r${i / ROW};\n` : ''),
    gate: cell,
  },
  assignments: { net: scalar, gate: (i, z, a, b) => `assign #20 ${z} = ${a} ${'&|'[i % 2]} ${b}` },
  'cells with pin-to-pin delays': { net: scalar, gate: cell, cells: PIN_TO_PIN_CELLS },
  'cells on escaped names': { net: escaped, gate: cell },
  'such cells in scattered order': { net: escaped, gate: cell, order: (line) => (line * 618_041) % GATES },
};

/** Rows of gates, each of which reads the row before. */
function writeFlat(path: string, style: Style): void {
  const { net, gate, cells = CELLS, declaration = (i) => `  wire ${net(i)};\n`, order = (i) => i } = style;
  const file = openSync(path, 'w');
  const rows = (line: (index: number) => string) => {
    for (let first = 0; first < GATES; first += ROW) {
      writeSync(file, Array.from({ length: ROW }, (_, i) => line(first + i)).join(''));
    }
  };
  const input = (index: number) => (index < 0 ? 'go' : net(index));
  const statement = (index: number) => `  ${gate(index, net(index), input(index - ROW), input(index - ROW - 1))};\n`;
  writeSync(file, `${cells}module flat (input go);\n`);
  rows(declaration);
  rows((line) => statement(order(line)));
  writeSync(file, 'endmodule\n');
  closeSync(file);
}

const LOOP = `${CELLS}module flat (input go);
  wire [${GATES + ROW}:0] n;
  genvar i;
  assign n[${ROW}:0] = {${ROW + 1}{go}};
  for (i = 0; i < ${GATES}; i = i + 1) begin : stage TH22 g (n[i + ${ROW + 1}], n[i], n[i + 1]); end
endmodule
`;

function loadMillion(folder: string, name: string, write: (path: string) => void): Result[] {
  write(join(folder, 'flat.v'));
  const run = measure({ argv: nclsim('run', 'flat.v', '--top', 'flat', '--set', 'go=1', '--json'), cwd: folder });
  const { gates, transitions } = JSON.parse(run.stdout);
  if (gates !== GATES || transitions !== GATES) throw new Error(`the wavefront did not cross ${name}: ${run.stdout}`);
  return [
    { name: `a million ${name}`, value: seconds(run), unit: 's', atMost: 10, note: 'with one wavefront through all' },
    { name: '  peak memory', value: run.peakMb, unit: 'MB', atMost: 2000 },
  ];
}

/** 32 dual-rail pipelines of 24 stages. Processes feed each one random bits and check what comes out. */
const BENCH = `
module stage (output [1:0] z, output done, input [1:0] a, input taken, rst);
  NOR2 enable (go, taken, rst);
  TH22 rails [1:0] (z, a, go);
  TH12 completion (done, z[0], z[1]);
endmodule
module lane #(parameter SEED = 1, N = 24) (input rst);
  reg [1:0] in = 0;
  wire [1:0] data [0:N];
  wire [N:0] done;
  integer sending = SEED, checking = SEED, right = 0;
  genvar i;
  assign data[0] = in;
  assign done[N] = done[N - 1];
  for (i = 0; i < N; i = i + 1) stage s (data[i + 1], done[i], data[i], done[i + 1], rst);
  always @(done[0] or rst) #5 in = done[0] || rst ? 0 : $random(sending) & 256 ? 2 : 1;
  always @(posedge done[N]) if (data[N] == ($random(checking) & 256 ? 2 : 1)) right = right + 1;
endmodule
module tb;
  reg rst = 1;
  genvar i;
  for (i = 0; i < 32; i = i + 1) begin : lanes lane #(i + 1) l (rst); end
  initial begin #5000 rst = 0; #1500001 $display(lanes[0].l.right, lanes[31].l.right); $finish; end
endmodule
`;

function benchBesideIcarus(folder: string, name: string, cells: string): Result {
  writeFileSync(join(folder, 'bench.v'), cells + BENCH);
  measure({ argv: [needProgram('iverilog'), '-gspecify', '-s', 'tb', '-o', 'sim', 'bench.v'], cwd: folder });
  const { icarus, ours } = sideBySide(
    { icarus: { argv: ['vvp', '-n', 'sim'], cwd: folder }, ours: { argv: nclsim('run', 'bench.v'), cwd: folder } },
    1,
  );
  if (ours.stdout !== icarus.stdout) throw new Error(`Icarus printed ${icarus.stdout} and nclsim ${ours.stdout}`);
  const note = `${seconds(icarus).toFixed(1)} s and ${seconds(ours).toFixed(2)} s`;
  return {
    name: `a bench with ${name}`,
    value: seconds(icarus) / seconds(ours),
    unit: 'x Icarus',
    atLeast: 10,
    note,
  };
}

function startUp(folder: string): Result {
  writeFileSync(join(folder, 'tiny.v'), `${CELLS}module tiny (output z, input a); nor #1 (z, a, a); endmodule`);
  const tiny = { argv: nclsim('run', 'tiny.v', '--top', 'tiny', '--set', 'a=0'), cwd: folder };
  const { ours, node } = sideBySide({ ours: tiny, node: { argv: [process.execPath, '-e', '0'] } }, 7);
  const note = `Node.js alone takes ${Math.round(1000 * seconds(node))} ms`;
  return { name: 'one gate, whole process', value: 1000 * seconds(ours), unit: 'ms', atMost: 150, note };
}

/** Within a tenth of the release, with two states, and with a bench that has every gate power up unknown. */
export function loadsBesideRelease(folder: string): Result[] {
  writeFlat(join(folder, 'flat.v'), STYLES['library cells']);
  writeFileSync(join(folder, 'tb.v'), 'module tb; reg go = 0; flat dut (go); initial #100000 go = 1; endmodule');
  const runs = { 'from 0': ['--top', 'flat', '--set', 'go=1'], 'under a bench': ['tb.v'] };
  return Object.entries(runs).map(([name, args]) =>
    againstRelease(`a million cells ${name}`, { argv: nclsim('run', 'flat.v', ...args), cwd: folder }, { atMost: 1.1 }),
  );
}

export const run: Topic = (folder) => [
  startUp(folder),
  ...Object.entries(STYLES).flatMap(([name, style]) => loadMillion(folder, name, (path) => writeFlat(path, style))),
  ...loadMillion(folder, 'cells from a loop', (path) => writeFileSync(path, LOOP)),
  benchBesideIcarus(folder, 'behavioural cells', CELLS),
  benchBesideIcarus(folder, 'pin-to-pin delays', PIN_TO_PIN_CELLS),
];
