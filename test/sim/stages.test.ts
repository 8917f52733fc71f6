import { expect, test } from 'vitest';
import { buildCircuit } from '../../src/circuits/index.ts';
import { readVerilog } from '../../src/hdl/verilog/index.ts';
import { simulate } from '../../src/sim/index.ts';
import { reportTiming } from '../../src/sim/timing/report.ts';
import { nclsim } from '../outside.ts';

const PIPELINE = `\`timescale 1ps/1ps
module register (output z_0, z_1, ko, input a_0, a_1, ki, rst);
  TH22N #(30, 20) low (z_0, a_0, ki, rst), high (z_1, a_1, ki, rst);
  TH12B #500 done (ko, z_0, z_1);
endmodule
module top (input a_0, a_1, ki, rst, output z_0, z_1, ko);
  register first (m_0, m_1, ko, a_0, a_1, k, rst);
  BUF #(100, 200) slow (n_0, m_0);
  BUF #(150, 10) quick (n_1, m_1);
  register second (z_0, z_1, k, n_0, n_1, ki, rst);
endmodule`;

test('each stage has its longest DATA and NULL paths, and no path goes through a request', async () => {
  const { netlist } = await readVerilog([{ name: 'top.v', text: PIPELINE }]);
  const { stages, criticalPathPs } = reportTiming(netlist);
  const figures = stages.map(({ name, dataPs, nullPs }) => `${name} ${dataPs} ${nullPs}`);
  expect(figures.sort()).toEqual(['first 30 20', 'second 180 220']);
  expect(criticalPathPs).toBe(220);
});

test('the stages of a pipeline bound the latency of a token that meets no other', () => {
  const netlist = buildCircuit('multiplier', { width: 8 });
  const boundPs = reportTiming(netlist).stages.reduce((sum, { dataPs }) => sum + dataPs, 0);
  const { latency } = simulate(netlist).feed([{ a: 255, b: 171 }]);
  expect(latency.maxPs).toBeLessThanOrEqual(boundPs);
  expect(latency.maxPs).toBeGreaterThan(0.6 * boundPs);
});

test('the command prints the path of a clocked circuit, and writes SDF', () => {
  const { stdout, stderr } = nclsim(['timing', 'mix', '--style', 'sync', '--write-sdf', '-']);
  expect(stderr).toMatch(/Critical path: [\d.]+ ns[\s\S]*MAJ3[\s\S]*shortest period/);
  expect(stdout).toMatch(/^\(DELAYFILE[\s\S]*\(CELLTYPE "MAJ3"\)/);
});
