import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readVerilog } from '../../src/hdl/verilog/index.ts';
import { simulate } from '../../src/sim/index.ts';
import { VectorStream } from '../../src/sim/tokens/vector-stream.ts';
import { findMismatches, openVectors, readVectors, writeResults } from '../../src/sim/tokens/vectors.ts';
import { csvRows } from '../../src/support/csv.ts';
import { scratchFolder } from '../outside.ts';

test('streamed vectors give the results and mismatches of vectors that are held', async () => {
  const text = '`timescale 1ps/1ps\nmodule m(input [3:0] a, output [3:0] y); assign y = ~a; endmodule';
  const { netlist } = await readVerilog([{ name: 'm.v', text }], { ports: { needsChannels: true } });
  const [vectors, held, streamed] = ['in', 'held', 'streamed'].map((name) => join(scratchFolder(), `${name}.csv`));
  const rows = Array.from({ length: 100 }, (_, i) => `${i % 16},${i === 70 ? 0 : 15 - (i % 16)}\n`);
  writeFileSync(vectors, `title\na,y\n${rows.join('')},7\n`);
  const whole = readVectors(vectors, netlist.ports);
  const { outputsByPort } = simulate(netlist).feed(whole.inputs);
  writeResults(held, netlist.ports, outputsByPort);

  const stream = new VectorStream(openVectors(vectors, netlist.ports), netlist.ports, streamed);
  simulate(netlist).feed(stream.inputs, { onOutput: stream.onOutput, keepOutputs: false });
  const mismatches = stream.finish({ isWhole: true, isDone: true });
  expect(mismatches.map(({ line }) => line)).toEqual([73, 103]);
  expect(mismatches).toEqual(findMismatches(whole, outputsByPort));
  expect(readFileSync(streamed, 'utf8')).toBe(readFileSync(held, 'utf8'));
});

test('a port that tokens are steered to is compared with the rows that are filled in for it', () => {
  const rows = [{ y: 1n }, {}, { y: 2n }, {}, { y: 3n }].map((out, line) => ({ line, inputs: {}, expected: { out } }));
  const wrongLines = (words) => {
    const stream = new VectorStream(rows, { inputs: [], outputs: [] });
    for (const [index, y] of words.entries()) stream.onOutput({ y }, index, 'out');
    return stream.finish({ isWhole: true, isDone: true }).map(({ line }) => line);
  };
  expect([wrongLines([0n, 2n, 9n]), wrongLines([1n, 7n, 9n, 7n, 3n])]).toEqual([[0, 4], [2]]);
});

test('a quoted field may span two batches of lines', () => {
  const rows = [...csvRows(`${'a;b\n'.repeat(4095)}"c\nd";e\nf;"g"\n`, 'f.csv')];
  expect(rows.slice(-2)).toMatchObject([
    { fields: ['c\nd', 'e'], line: 4096 },
    { fields: ['f', 'g'], line: 4098 },
  ]);
});
