import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkNetlist } from '../../../src/check/index.ts';
import { loadDesign } from '../../../src/hdl/load.ts';
import { readVhdl } from '../../../src/hdl/vhdl/index.ts';
import { simulate } from '../../../src/sim/simulation.ts';
import { writeVcd } from '../../../src/traces/write/writer.ts';
import { scratchFolder } from '../../outside.ts';
import { bench, design, IEEE, messages, refusal, run } from './harness.ts';

const PIPELINE = design('pipeline');
const read = (text, options) => readVhdl([{ name: 'pipeline.vhd', text }], [], options);
const check = async (text) => checkNetlist((await read(text, { variedDelays: true })).netlist, { effort: 'quick' });

test('records of rails are dual-rail ports, and the whole pipeline is gates', async () => {
  const { netlist, bench } = await read(PIPELINE, { parameters: { WIDTH: 3 } });
  expect(bench).toBeUndefined();
  expect(netlist.cells.map(({ name }) => name)).toEqual(expect.arrayContaining(['th22', 'th22n']));
  const { outputs } = simulate(netlist).feed([
    { a: 6, b: 3 },
    { a: 7, b: 5 },
  ]);
  expect(outputs.map(({ z }) => Number(z))).toEqual([2, 5]);
});

test('check passes the pipeline', async () => {
  expect((await check(PIPELINE)).findings).toEqual([]);
});

test.for([
  [
    'an AND that does not wait for both inputs',
    'm(0) or m(1) or m(2)',
    'x.rail0 or y.rail0',
    'input-incomplete|orphan',
    '2[1-5]',
  ],
  [
    'a minterm on the wrong rails',
    '(x.rail1, y.rail0, m(2))',
    '(x.rail1, y.rail1, m(2))',
    'both-rails|illegal|deadlock',
    '2[345]',
  ],
  [
    'a completion that leaves a bit out',
    '(chain(i - 1), full(i), chain(i))',
    '(full(i), full(i), chain(i))',
    '.',
    '(39|4[0-2])',
  ],
])('check finds %s, and names its line', async ([, right, wrong, kinds, line]) => {
  const { verdict, findings } = await check(PIPELINE.replace(right, wrong));
  expect(verdict).toBe('failed');
  expect(findings.map(({ kind }) => kind).join()).toMatch(new RegExp(kinds));
  expect(JSON.stringify(findings.map(({ message, details }) => [message, details]))).toMatch(
    new RegExp(`pipeline.vhd:${line}:`),
  );
});

test('a cell that keeps its state in a variable, and ends with a wait, is a gate too', async () => {
  const text = PIPELINE.replace(
    /process \(a, b\).*?end process/s,
    `process variable state : std_logic := '0'; begin
       assert a /= 'X';
       if a = b then state := a; end if;
       z <= state after 40 ps;
       wait on a, b;
     end process`,
  );
  const { netlist, bench } = await read(text, { variedDelays: true });
  const tableOf = ({ cells }) => cells.find(({ name }) => name === 'th22').table;
  expect(bench).toBeUndefined();
  expect(tableOf(netlist)).toEqual(tableOf((await read(PIPELINE)).netlist));
});

test('two gates on one signal are refused for a check, with both lines', async () => {
  const text = PIPELINE.replace('y.rail1, m(1)', 'y.rail1, m(0)');
  expect(await refusal(text, { variedDelays: true })).toMatch(/test.vhd:22:.*test.vhd:21:\d+ drives too/);
});

test('a record of rails is a bus in findings and traces, and another record is not', async () => {
  const text = bench(
    `type dual is record t, f : std_logic; end record; type link is record req, ack : std_logic; end record;
     signal d : dual := ('0', '0'); signal l : link; signal x : std_logic;`,
    `d <= ('1', '0') after 1 ns, ('1', '1') after 2 ns; l <= ('1', '1'); x <= 'X' when d.t = '1' else '0';`,
  );
  const { netlist, bench: processes } = await read(text);
  const simulation = simulate(netlist);
  const trace = writeVcd(simulation, join(scratchFolder(), 'a.vcd'));
  const running = processes.start(simulation);
  simulation.run();
  running.finish();
  trace.close();
  expect(netlist.buses.map(({ name }) => name)).toEqual(['d']);
  expect(simulation.findings.map(({ timePs }) => timePs)).toEqual([2000]);
  const vcd = readFileSync(trace.path, 'utf8');
  const changesOf = (name) => {
    const id = vcd
      .split('\n')
      .find((line) => line.endsWith(` ${name} $end`))
      .split(' ')[3];
    return vcd
      .split('\n')
      .flatMap((line) => (line.replace(/^b?. ?/, '') === id ? line.replace(/^b/, '')[0] : []))
      .join('');
  };
  expect([changesOf('d'), changesOf('d.f'), changesOf('x')]).toEqual([expect.stringMatching(/z1u$/), '01', '0x']);
});

test('files are read in any order, beside Verilog', async () => {
  const folder = scratchFolder();
  const texts = {
    'tb.vhdl': bench(
      'signal z : std_logic;',
      `u : entity lib.one port map (z); process (z) begin report to_string(z); end process;`,
    ),
    'one.v': "`timescale 1ns/1ps\nmodule One (output Z); assign #2 Z = 1'b1; endmodule",
  };
  for (const [name, text] of Object.entries(texts)) writeFileSync(join(folder, name), text);
  const { netlist, files } = await loadDesign(Object.keys(texts).map((name) => join(folder, name)));
  expect([netlist.name, files.length]).toEqual(['tb', 2]);
});

test('VHDL uses Verilog modules, primitives and built-in cells', async () => {
  const verilog = `\`timescale 1ns/1ps
    module Adder #(parameter W = 2, D = 1, K = 0) (input [W-1:0] A, output reg [W-1:0] S, inout IO);
      always @* S <= #D A + K;
      assign IO = A[0] ? 1'b1 : 1'bz;
    endmodule
    primitive flip (output q, input d); table 0 : 1; 1 : 0; endtable endprimitive`;
  const text = bench(
    `component adder generic (w : natural; d : time; k : integer);
       port (a : in std_logic_vector(w - 1 downto 0); s : out std_logic_vector(w - 1 downto 0); io : inout std_logic); end component;
     component TH22 port (i1, i2 : in std_logic; o : out std_logic); end component;
     signal a, s : std_logic_vector(3 downto 0); signal io, n, c : std_logic;`,
    `u : adder generic map (4, 3 ns, -1) port map (a, s, io);
     v : entity work.flip port map (q => n, d => a(0));
     w : TH22 port map (a(0), a(1), c);
     process begin
       io <= 'Z'; a <= x"4"; wait for 2 ns; report to_string(s);
       wait for 2 ns; report to_string(s & io & n & c);
       a <= x"3"; wait for 4 ns; report to_string(s & io & n & c);
       io <= '0'; wait for 1 ns; report to_string(io); wait;
     end process;`,
  );
  expect(messages((await run(text, { verilog })).printed)).toEqual(['2ns XXXX', '4ns 0011Z10', '8ns 0010101', '9ns X']);
});

test('Verilog uses entities, which use Verilog again', async () => {
  const text = `${IEEE}use ieee.numeric_std.all;
    entity counter is generic (STEP : integer := 1; lag : time := 1 ns);
      port (Clk : in std_logic; count : out unsigned(3 downto 0) := x"0"; odd : out std_logic); end;
    architecture a of counter is begin
      count <= count + step after lag when rising_edge(clk);
      u : entity work.pass port map (count(0), odd);
    end;`;
  const verilog = `\`timescale 1ns/1ps
    module pass (input a, output z); buf #1 (z, a); endmodule
    module tb; reg clk = 0; wire [3:0] p, q; wire odd;
      COUNTER #(.Step(3), .lag("2 ns")) u (.CLK(clk), .count(p), .odd(odd));
      counter v (clk, q, );
      initial begin repeat (6) #5 clk = !clk; $display("%d %d %b", p, q, odd); end
      always @(p) if ($time > 0 && $time < 10) $display($stime);
    endmodule`;
  expect((await run(text, { verilog })).printed.split(/\s+/).filter(Boolean)).toEqual(['7', '9', '3', '1']);
});

test('--cell puts a built-in cell in the place of an entity', async () => {
  const { netlist } = await read(PIPELINE, { cells: { th22n: 'TH22N' } });
  expect(netlist.cells.map(({ name }) => name)).toContain('TH22N');
  expect(Number(simulate(netlist).feed([{ a: 3, b: 1 }]).outputs[0].z)).toBe(1);
});

test('a failure ends the run, and an error or a status fails it', async () => {
  const ending = async (statement) => {
    const { outcome, printed } = await run(
      bench('', `process begin wait for 1 ns; ${statement}; report "on"; wait; end process;`),
    );
    return [outcome.endedBy, outcome.errors, messages(printed).at(-1)];
  };
  expect(await ending('report "bad" severity failure')).toEqual(['$fatal', 1, '1ns bad']);
  expect(await ending('assert false')).toEqual([undefined, 1, '1ns on']);
  expect(await ending('std.env.stop(2)')).toEqual(['$stop', 1, 'simulation stopped @1ns with status 2']);
});

test('a component that nothing defines stays empty, with a warning', async () => {
  const text = bench(
    "component ram port (q : out std_logic); end component; signal q : std_logic := '1';",
    'u : ram port map (q); process begin wait for 1 ns; report to_string(q); wait; end process;',
  );
  const { printed, warnings } = await run(text);
  expect([messages(printed), warnings]).toEqual([['1ns U'], [expect.stringContaining('is named ram')]]);
});

test('a weak value that reaches gates unforeseen is warned of', async () => {
  const text = bench(
    'signal a, z : std_logic;',
    `z <= not a; process begin wait for 1 ns; a <= std_logic'val(now / 1 ns + 6); wait; end process;`,
  );
  expect((await run(text)).warnings).toEqual([expect.stringContaining("drives 'H' into gates")]);
});
