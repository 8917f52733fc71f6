import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { buildCircuit } from '../../src/circuits/index.ts';
import { toNetlist } from '../../src/design/index.ts';
import { loadDesign } from '../../src/hdl/load.ts';
import { LookupJob } from '../../src/lookup/index.ts';
import { findCell, THRESHOLD_GATES } from '../../src/netlist/library.ts';
import { generateTable } from '../../src/routes/index.ts';
import { simulate } from '../../src/sim/index.ts';
import { describeCircuit } from '../../src/view/circuit/describe.ts';
import { symbolOf } from '../../src/view/circuit/symbols.ts';
import { sheetOf } from '../../src/view/drawing/sheet.ts';
import { Timeline } from '../../src/view/drawing/timeline.ts';
import { checkViewSize, recordRun, viewSchematic } from '../../src/view/index.ts';
import { nclsim, root, scratchFolder } from '../outside.ts';

test("a threshold gate's symbol has the threshold and weights of its name", () => {
  for (const base of Object.keys(THRESHOLD_GATES)) {
    const [, threshold, pins, heavy = ''] = /^TH(\d)(\d)(?:W(\d+))?$/.exec(base) ?? [];
    if (!threshold) continue;
    const weights = Array.from({ length: Number(pins) }, (_, pin) => Number(heavy[pin] ?? 1));
    expect(symbolOf(findCell(base)), base).toEqual({
      shape: 'threshold',
      text: threshold,
      weights,
      isInverting: false,
    });
    expect(symbolOf(findCell(`${base}DB`)), base).toMatchObject({
      text: `${threshold}D`,
      weights: [...weights, 0],
      isInverting: true,
    });
  }
  expect(symbolOf(findCell('NAND3'))).toMatchObject({ shape: 'and', isInverting: true });
  expect(symbolOf(findCell('MUX2')).shape).toBe('box');
});

const trie = new LookupJob(generateTable({ prefixes: 12 }), [1n]);

test.each(['ncl', 'sync'])('every gate and RAM of a trie is drawn once, and energies add up: %s', async (style) => {
  const netlist = toNetlist(trie.design, { style });
  const circuit = describeCircuit(netlist);
  const nodes = circuit.blocks.flatMap((_, block) => sheetOf(circuit, block).nodes);
  const gates = nodes.filter(({ kind }) => kind === 'gate').map(({ ref }) => ref);
  expect([gates.length, new Set(gates).size]).toEqual([netlist.gateCount, netlist.gateCount]);
  expect(circuit.blocks.filter(({ kind }) => kind === 'ram').length).toBe(netlist.macros.length);
  expect(sheetOf(circuit, 0).nodes.length).toBeLessThan(40);

  const simulation = simulate(netlist, { kernel: 'event' });
  const recording = recordRun(simulation);
  await trie.run(simulation);
  const run = recording.describe(circuit, '');
  expect(run.blockEnergyFj[0] / 1000 / simulation.energyPj).toBeCloseTo(1, 2);
  const timeline = new Timeline(run);
  const atStart = [...timeline.values];
  timeline.seek(run.endPs);
  expect([...timeline.values]).toEqual(atStart.map((_, net) => simulation.kernel.value(net)));
  timeline.seek(0);
  expect([...timeline.values]).toEqual(atStart);
});

test('a still names its gates, needs no variables, and can show the inside of a box', async () => {
  const still = await viewSchematic((await loadDesign([join(root, 'netlists/full_adder.v')])).netlist);
  expect(still.match(/class="node gate/g).length).toBe(11);
  expect(still).toContain('>majority0<');
  expect(still).not.toMatch(/var\(|<script/);
  const mix = buildCircuit('mix', { width: 2 * 2 });
  expect(await viewSchematic(mix, 'out:register')).toContain('>2N<');
  await expect(viewSchematic(mix, 'nowhere')).rejects.toThrow('nowhere');
});

test('too many gates are refused with a remedy', () => {
  expect(() => checkViewSize({ name: 'big', gateCount: 200_001 })).toThrow('a page holds 200,000');
  expect(() => checkViewSize({ name: 'big', gateCount: 200_000 })).not.toThrow();
});

test('the command draws a ring, with its critical cycle', () => {
  const cwd = scratchFolder();
  const { status, stdout, stderr } = nclsim(['view', join(root, 'netlists/ring.v'), '--until', '5ns', '--json'], {
    cwd,
  });
  expect(status, stderr).toBe(0);
  expect(readFileSync(join(cwd, JSON.parse(stdout).file), 'utf8')).toContain('"title":"Critical cycle"');
});
