import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { NetlistBuilder } from '../../src/netlist/builder.ts';
import { defineCell } from '../../src/netlist/cell.ts';
import { cellNames } from '../../src/netlist/library.ts';
import { cellFigures, defaultTechnology, loadTechnology, measureArea, simulate } from '../../src/sim/index.ts';
import { knownFigures } from '../../src/technology/technology.ts';
import { root, scratchFolder } from '../outside.ts';
import { bareRam, busOf, completion, counting, memoryOf, nclPipeline } from '../sim/circuits.ts';

const shipped = join(root, 'gates/fdsoi28.json');

function edited(edit) {
  const path = join(scratchFolder(), 'my.json');
  writeFileSync(path, edit(readFileSync(shipped, 'utf8')));
  return loadTechnology(path);
}

test('the 32-bit CoCD gives Table 4.2', () => {
  const b = new NetlistBuilder('cocd');
  b.signal('done', [completion(b, busOf(b, 'x', 32))]);
  const run = simulate(b.build());
  const finishCurrent = run.recordCurrent();
  const delaysPs = [0x0f0f0f0f, 0].map((word) => {
    const startPs = run.nowPs;
    run.set('x_1', word);
    run.set('x_0', word && ~word >>> 0);
    run.run();
    return run.nowPs - startPs;
  });
  expect(delaysPs).toEqual([230, 230]);
  expect(run.area().transistors).toBe(404);
  expect(run.area().areaUm2).toBeCloseTo(67.2, 1);
  expect(run.energy().totalPj).toBeCloseTo(0.2, 3);
  expect(finishCurrent().peakMa).toBeCloseTo(2.15, 2);
});

test.each([
  ['gates', nclPipeline(), counting(200)],
  ['RAM', bareRam(memoryOf()), Array(20).fill({ address: 0, write: 0 })],
])('the supply current of %s adds up to the energy, however few the bins', (_, netlist, tokens) => {
  const [coarse, fine] = [8, 4096].map((current) => simulate(netlist).feed(tokens, { current }));
  for (const { current, energy } of [coarse, fine]) {
    const chargeFc = current.samplesMa.reduce((sum, sample) => sum + sample * current.binPs, 0);
    expect(chargeFc / 1000).toBeCloseTo(energy.totalPj, 3);
    expect(current.peakMa).toBeGreaterThanOrEqual(Math.max(...current.samplesMa) - 1e-6);
  }
  expect(coarse.current.samplesMa.length).toBeLessThanOrEqual(8);
  expect(coarse.current.peakMa).toBe(fine.current.peakMa);
});

test('the shipped file is valid, and knows every cell', async () => {
  expect(await loadTechnology(shipped)).toEqual(defaultTechnology());
  expect(cellNames().filter((name) => !knownFigures(defaultTechnology(), name))).toEqual([]);
  expect(cellFigures(defaultTechnology(), 'th22nb').transistors).toBe(12 + 4 + 2);
});

test('corners order the cycle time', () => {
  const [fast, typical, slow] = ['fast', 'typical', 'slow'].map(
    (corner) => simulate(nclPipeline(), { corner }).feed(counting(9)).cycleTime.meanPs,
  );
  expect(fast / typical).toBeCloseTo(0.8, 1);
  expect(slow / typical).toBeCloseTo(1.3, 1);
});

test('a cell that the file lacks gets the default, until the file adds it', async () => {
  const b = new NetlistBuilder('top');
  b.within('constructor', () =>
    b.gate(
      defineCell('myGate', ['A'], (a) => a),
      [b.net()],
    ),
  );
  expect(measureArea(b.build())).toMatchObject({
    unknownCells: ['myGate'],
    byBlock: { constructor: { transistors: 12 } },
  });
  const technology = await edited((text) => {
    const file = JSON.parse(text);
    file.cells.MyGate = { ...file.cells.INV, transistors: 3 };
    return `// mine\n${JSON.stringify(file)}`;
  });
  expect(measureArea(b.build(), technology)).toMatchObject({ transistors: 3, unknownCells: [] });
});

test.each([
  [
    '"risePs"',
    '"risePS"',
    /my\.json:\d+:\d+: cannot use risePS because cells\.TH12 has no such field; did you mean risePs\?/,
  ],
  ['"TH22":', '"TH222":', /did you mean TH22\?/],
  ['"slow":', '"slwo":', /did you mean slow\?/],
  ['"version": 2', '"version": 3, "more": 1', /:2:3: .*reads versions 1 and 2 only/],
  ['"version": 2', '"version": 1', /sram.scaling because it belongs to version 2/],
  ['"acknowledgePs"', '"selectPs": 60, "acknowledgePs"', /sram.selectPs because it belongs to version 1/],
  ['"depths": [32, ', '"depths": [', /cannot use sram.scaling.latencyPs.0.0 .*give 8 entries, as depths has/],
  ['"widths": [16', '"widths": [64', /larger than the last/],
  ['"searchPs"', '"serchPs"', /did you mean searchPs/],
  ['"supplyV": 1,', '"supplyV": "1",', /cannot use supplyV .*expected number/],
  ['"supplyV": 1,', '"supplyV": -1,', /too small/],
  [/"spread": [\d.]+/, '"spread": 0.31', /too big.*0\.3/],
  ['"supplyV": 1,', '', /supplyV is missing/],
  ['"supplyV": 1,', '"supplyV": 1', /as JSON: comma expected/],
  ['"supplyV": 1,', '"supplyV": 1, "supplyV": 2,', /given twice/],
  ['"cyclePs": 1649', '"cyclePs": 100', /longer than its latencyPs/],
  [/.*/s, '', /my\.json:1:1: cannot read/],
  [/.*/s, '[]', /cannot use the technology/],
  [/.*/s, 'null', /cannot use the technology/],
  [/.*/s, '['.repeat(1e5), /nested too deeply/],
])('a file with %s changed is refused (%#)', async (from, to, message) => {
  await expect(edited((text) => text.replace(from, to))).rejects.toThrow(message);
});
