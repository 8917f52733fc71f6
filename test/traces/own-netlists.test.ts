import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readVerilog, simulate, writeVcd } from '../../src/index.ts';
import { innerBuses } from '../../src/traces/write/inner-buses.ts';
import { nclsim, needProgram, root, scratchFolder } from '../outside.ts';

// The registers stand against the flow, and k0 and k1 are no rails. `p` has its rails in one vector.
const PIPE = `\`timescale 1ps/1ps
module stage (input rst, ki, input [1:0] d0, d1, output [1:0] q0, q1, output ko);
  wire [1:0] done;
  TH22N a (q0[0], d0[0], ki, rst), b (q1[0], d1[0], ki, rst), c (q0[1], d0[1], ki, rst), d (q1[1], d1[1], ki, rst);
  TH12 e (done[0], q0[0], q1[0]), f (done[1], q0[1], q1[1]);
  TH22B all (ko, done[0], done[1]);
endmodule
module pipe (input rst, ki, input [1:0] a_0, a_1, output [1:0] z_0, z_1, output ko);
  wire [1:0] m_f, m_t, y0, y1; wire [3:0] p; wire k0, k1, k2;
  stage last (rst, ki, m_f, m_t, z_0, z_1, k0);
  stage third (rst, k0, {p[2], p[0]}, {p[3], p[1]}, m_f, m_t, k1);
  stage first (rst, k2, a_0, a_1, y0, y1, ko);
  stage second (rst, k1, y1, y0, {p[2], p[0]}, {p[3], p[1]}, k2);
endmodule`;

/** Each variable of a trace by its path, with its type, width and range, and the values that it takes. */
function variablesOf(path) {
  const [variables, byId, scopes] = [{}, {}, []];
  for (const line of readFileSync(path, 'utf8').split('\n')) {
    const [first, second, third, id, name, range] = line.split(' ');
    if (first === '$scope') scopes.push(third);
    else if (first === '$upscope') scopes.pop();
    else if (first === '$var') {
      byId[id] ??= [];
      variables[[...scopes, name].join('.')] = { form: `${second === 'integer'} ${third} ${range}`, values: byId[id] };
    } else if (/^b[01]+$/.test(first)) byId[second].push(Number.parseInt(first.slice(1), 2));
  }
  return variables;
}

test("a hand-written netlist's inner buses are decoded, and its registers shown in pipeline order", async () => {
  const { netlist } = await readVerilog([{ name: 'pipe.v', text: PIPE }], { ports: { needsChannels: true } });
  const outermost = innerBuses(netlist).buses.filter(({ scope }) => scope === 0);
  expect(outermost.map(({ name }) => name).sort()).toEqual(['m', 'p', 'y']);
  const simulation = simulate(netlist);
  const trace = writeVcd(simulation, join(scratchFolder(), 'pipe.vcd'));
  simulation.feed([1, 3, 2].map((a) => ({ a })));
  trace.close();
  const variables = variablesOf(trace.path);
  const tokens = ['y', 'p_value', 'm', 'third.q'].map((name) => variables[`pipe.${name}`].values);
  expect(tokens).toEqual([
    [1, 3, 2],
    [2, 0, 1],
    [2, 0, 1],
    [2, 0, 1],
  ]);
  const rows = readFileSync(trace.saveFilePath, 'utf8').match(/pipe\.\w+(?=\[)/g);
  expect(rows).toEqual(['pipe.a', 'pipe.y', 'pipe.p_value', 'pipe.m', 'pipe.z']);
});

// GTKWave finds a row of a save file, such as `(0)tb.count[7:0]` or `tb.n`, by the variable's type, width and range.
test("a bench's variables are declared as Icarus declares them, and take the same values", (context) => {
  const cwd = scratchFolder();
  const bench = `module tb;
  reg rst = 1; reg [1:0] a_0 = 0, a_1 = 0; wire [1:0] z_0, z_1; wire ko; wire ki = ~&(z_0 | z_1);
  integer n; reg signed [31:0] count = 0; reg [0:3] up = 1;
  pipe dut (rst, ki, a_0, a_1, z_0, z_1, ko);
  initial begin
    $dumpfile("t.vcd"); $dumpvars(0, tb); #1000 rst = 0;
    for (n = 0; n < 3; n = n + 1) begin wait (ko) #9 a_1 = n; a_0 = ~n; wait (!ko) #9 a_0 = 0; a_1 = 0; count = count + 5; up = up << 1; end
  end
endmodule`;
  writeFileSync(join(cwd, 'tb.v'), `${PIPE}\n${bench}`);
  execFileSync(needProgram(context, 'iverilog'), ['-o', 'sim', '-s', 'tb', join(root, 'gates/cells.v'), 'tb.v'], {
    cwd,
  });
  execFileSync('vvp', ['sim'], { cwd });
  const theirs = variablesOf(join(cwd, 't.vcd'));
  expect(nclsim(['run', 'tb.v'], { cwd }).status).toBe(0);
  const ours = variablesOf(join(cwd, 't.vcd'));
  const names = Object.keys(theirs).filter((name) => name.split('.').length <= 3);
  expect(names.length).toBeGreaterThan(20);
  for (const name of names) expect(ours[name]?.form, name).toBe(theirs[name].form);
  for (const name of ['tb.n', 'tb.count', 'tb.up', 'tb.a_1']) expect(ours[name].values).toEqual(theirs[name].values);
});
