import { join } from 'node:path';
import { expect, test } from 'vitest';
import { LONG_MODULE } from '../../../src/hdl/verilog/parse/unread.ts';
import { compareTraces } from '../../../src/traces/compare/compare.ts';
import { scratchFolder, soakSeeds } from '../../outside.ts';
import { cellBench } from './cell-bench.ts';
import { circuitBench, expressionBench, flatBench, switchBench } from './generate.ts';
import { icarus, run } from './harness.ts';

const seeds = soakSeeds(6);

test.for(seeds)('random expressions have the values that Icarus gives them (seed %i)', async (seed, context) => {
  const text = expressionBench(seed);
  const wanted = icarus(context, text, { flags: ['-gstrict-expr-width'] });
  expect(wanted.split('\n')).toHaveLength(241);
  expect((await run(text)).printed).toBe(wanted);
});

test.for(seeds)('a random circuit changes when it does in Icarus (seed %i)', async (seed, context) => {
  const text = circuitBench(seed);
  const [theirs, ours] = [scratchFolder(), scratchFolder()];
  icarus(context, text, { folder: theirs, flags: ['-gspecify', '-Ttyp'] });
  await run(text, { folder: ours });
  const options = { edges: true };
  const comparison = await compareTraces(join(theirs, 'dump.vcd'), join(ours, 'dump.vcd'), options);
  expect(comparison, JSON.stringify(comparison)).toMatchObject({ equal: true });
  expect(comparison.edges).toBeGreaterThan(200);
});

test.for(seeds)('a long flat netlist settles where it does in Icarus (seed %i)', async (seed, context) => {
  const text = flatBench(seed, 1.5 * LONG_MODULE);
  // Icarus 11 can leave a delayed assignment at a stale value after a glitch of no width. Delays decide no value here.
  const wanted = icarus(context, text.replaceAll('assign #1 ', 'assign '));
  expect(wanted).toMatch(/^([01]{1516}\n){12}$/);
  expect((await run(text)).printed).toBe(wanted);
});

test.for(seeds)(
  'random cells with paths and switches change when they do in Icarus (seed %i)',
  async (seed, context) => {
    const text = cellBench(seed);
    const wanted = icarus(context, text, { flags: ['-gspecify'] });
    expect(wanted.split('\n').length).toBeGreaterThan(200);
    expect((await run(text)).printed).toBe(wanted);
  },
);

test.for(seeds)('random strengths and switches resolve as they do in Icarus (seed %i)', async (seed, context) => {
  const text = switchBench(seed);
  const wanted = icarus(context, text);
  for (const shown of ['x', 'z', 'Pu', 'St']) expect(wanted).toContain(shown);
  expect((await run(text)).printed).toBe(wanted);
});
