import { join } from 'node:path';
import { expect, test } from 'vitest';
import { generateTable, generateTraffic } from '../../src/routes/index.ts';
import { simulate } from '../../src/sim/index.ts';
import { resolveTarget } from '../../src/target/resolve.ts';
import { tokensFor } from '../../src/target/tokens.ts';
import { root } from '../outside.ts';

const table = generateTable({ prefixes: 10 });
const workload = () => ({ table, addresses: generateTraffic(table, { count: 5 }) });

test.each([
  ['circuit', 'mix'],
  ['engine', 'binary-trie'],
  ['verilog', join(root, 'netlists/full_adder.v')],
])('a target of kind %s is built and fed in the same way as the others', async (kind, word) => {
  const target = await resolveTarget([word], { workload, reading: { ports: { needsChannels: true } } });
  expect(target.kind).toBe(kind);
  for (const style of target.styles) {
    const built = await target.build({ style });
    const { outputs, findings } = simulate(built.netlist).feed(tokensFor(built, { count: 5 }));
    expect([built.netlist.ports.style, outputs.length, findings]).toEqual([style, 5, []]);
  }
});

test("an engine's table is read once, and only after its parameters are accepted", async () => {
  let reads = 0;
  const target = await resolveTarget(['binary-trie'], { workload: () => ++reads && workload() });
  await expect(target.build({ parameters: { nonsense: 1 } })).rejects.toThrow('nonsense');
  expect(reads).toBe(0);
  for (const style of target.styles) await target.build({ style });
  expect(reads).toBe(1);
});

test('an engine without a workload is refused', async () => {
  await expect(resolveTarget(['ectrie'])).rejects.toThrow('it is an engine');
});
