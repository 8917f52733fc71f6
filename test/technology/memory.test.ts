import { expect, test } from 'vitest';
import { defaultTechnology, ramAreaUm2, ramReadCost, ramWriteCost } from '../../src/sim/index.ts';
import { versionOne } from './version-1.ts';

const technology = defaultTechnology();
const { typical, slow } = technology.corners;
const BANK = { width: 16, depth: 1024, nullColumn: false };
const read = (changes, isNull = false) => ramReadCost(technology, typical, { ...BANK, ...changes }, isNull);
const area = (changes) => ramAreaUm2(technology, { ...BANK, ...changes });
const write = (changes) =>
  ramWriteCost(technology, typical, { ...BANK, ...changes }, { bitsChanged: 8, wasNull: false, becomesNull: false });

test("the thesis's bank is the anchor", () => {
  expect(read({})).toEqual({ cyclePs: 1649, latencyPs: 747.5, energyPj: 2.69 });
  expect([area({}), area({ width: 1 })]).toEqual([21086.2, 3303.1]);
});

// Runs of CACTI that are not in the table. It gives 129 ps, 0.711 pJ and 2,750 um2 for the bank.
test.each([
  [{ ports: 3 }, 158, 0.988, 9754],
  [{ ports: 3, depth: 16384, width: 64 }, 808, 29.148, 588199],
])('%o comes within 10%% of CACTI', (shape, latencyPs, energyPj, areaUm2) => {
  const ratios = [
    (read(shape).latencyPs - 747.5 + 129) / latencyPs,
    read(shape).energyPj / 2.69 / (energyPj / 0.711),
    area(shape) / 21086.2 / (areaUm2 / 2750),
  ];
  for (const ratio of ratios) expect(Math.abs(ratio - 1)).toBeLessThan(0.1);
});

test.each([
  ['depth', [1, 2, 33, 1000, 1025, 5000, 2 ** 19, 2 ** 24]],
  ['width', [1, 2, 15, 16, 17, 100, 256, 2000]],
  ['ports', [1, 2, 3, 4]],
])('energy and area rise with %s, and a cycle outlasts its latency', (size, values) => {
  for (const base of [{}, { width: 1, depth: 70000 }, { width: 300, depth: 8, nullColumn: true }]) {
    const shapes = values.map((value) => ({ ...base, [size]: value }));
    for (const [i, shape] of shapes.entries()) {
      expect(read(shape).cyclePs).toBeGreaterThan(read(shape).latencyPs);
      if (i === 0) continue;
      expect(read(shape).energyPj).toBeGreaterThanOrEqual(read(shapes[i - 1]).energyPj);
      expect(area(shape)).toBeGreaterThan(area(shapes[i - 1]));
    }
  }
  expect(read({ [size]: values.at(-1) }).energyPj).toBeGreaterThan(1.5 * read({ [size]: values[0] }).energyPj);
});

test('one flag and one decoder serve a word of any width', () => {
  for (const width of [16, 48, 500]) {
    const flagged = { width, nullColumn: true };
    expect(read(flagged, true).energyPj).toBeCloseTo(1.1);
    expect(read(flagged).energyPj - read({ width }).energyPj).toBeCloseTo(2.75 - 2.69);
    expect(area(flagged) - area({ width })).toBeCloseTo(2108.6);
  }
});

test('ports beyond four are copies, and a write goes to each', () => {
  expect(read({ ports: 12 })).toEqual(read({ ports: 4 }));
  expect(area({ ports: 12 })).toBeCloseTo(3 * area({ ports: 4 }));
  expect(write({ ports: 12 }).energyPj).toBeCloseTo(3 * write({ ports: 4 }).energyPj);
});

test("a TCAM's search is Klaus's, taken to 28 nm and to the bank's scale", () => {
  const cam = { depth: 222728, keyWidth: 32 };
  expect(read(cam).energyPj / (7830 * (28 / 45) * (2.69 / 0.711))).toBeCloseTo(1, 2);
  expect(read(cam).latencyPs).toBeCloseTo(747.5 - 129 + (939 + 918) * (28 / 45), -1);
});

test('another chip takes whole bursts, shares them among its ports, and knows no corner', () => {
  const offChip = { kind: 'dram', stages: 1 };
  expect(read({ offChip })).toEqual({ latencyPs: 32500, cyclePs: 48750, energyPj: 7515 });
  expect(read({ offChip, width: 129, ports: 2 })).toEqual({ latencyPs: 81250, cyclePs: 195000, energyPj: 15030 });
  expect(ramReadCost(technology, slow, { ...BANK, offChip })).toEqual(read({ offChip }));
  expect(area({ offChip })).toBe(0);
});

test('version 1 cannot price off-chip memory, and takes the shipped CAM', () => {
  const offChip = { kind: 'sram', stages: 1 };
  expect(() => ramReadCost(versionOne, typical, { ...BANK, offChip })).toThrow('use a version 2 file');
  const [old, shipped] = [versionOne, defaultTechnology()].map((technology) =>
    ramReadCost(technology, typical, { ...BANK, keyWidth: 8 }),
  );
  expect(old).toEqual(shipped);
});
