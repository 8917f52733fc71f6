import { expect, test } from 'vitest';
import { checkNetlist } from '../../src/check/index.ts';
import { design, toNetlist } from '../../src/design/index.ts';
import { simulateActivity } from '../../src/levels/activity.ts';
import { simulateModules } from '../../src/levels/module/index.ts';
import { simulate } from '../../src/sim/index.ts';
import { inEveryWay } from './harness.ts';
import { offChipCase, tcamCase } from './memories.ts';

test.each([
  ['a TCAM', tcamCase()],
  ['off-chip SRAM', offChipCase('sram')],
  ['DRAM', offChipCase('dram')],
])('%s gives the same answers and energy in both styles and at every level', (_, { circuit, tokens, expected }) => {
  expect(new Set(expected.map((token) => Object.values(token).join())).size).toBeGreaterThan(3);
  inEveryWay(circuit, tokens, ({ outputs }) => expect(outputs).toEqual(expected), { seeds: 1 });
  expect(checkNetlist(toNetlist(circuit), { effort: 'quick' }).findings).toEqual([]);
  const { ramPj } = simulate(toNetlist(circuit)).feed(tokens).energy;
  const levels = [
    simulateModules(circuit),
    simulateModules(circuit, { style: 'sync' }),
    simulateActivity(toNetlist(circuit)),
  ];
  for (const level of levels) {
    const { outputs, energy } = level.feed(tokens);
    expect(outputs).toEqual(expected);
    expect(energy.ramPj).toBeCloseTo(ramPj);
  }
});

test.for([
  ['sram', undefined, 8182, 3636],
  ['sram', 8, 8182, 3636],
  ['dram', undefined, 32500, 48750],
])('off-chip %s in %s stages keeps its latency and bandwidth', ([kind, stages, latencyPs, intervalPs]) => {
  const { circuit, tokens } = offChipCase(kind, stages, { skips: false });
  for (const style of ['ncl', 'sync']) {
    for (const make of [() => simulate(toNetlist(circuit, { style })), () => simulateModules(circuit, { style })]) {
      expect(make().feed(tokens, { maxInFlight: 1 }).latency.minPs).toBeGreaterThan(latencyPs);
      const { cycleTime } = make().feed(tokens);
      expect(cycleTime.meanPs).toBeGreaterThanOrEqual(intervalPs);
      if (style === 'sync' || stages === 8) expect(cycleTime.meanPs).toBeLessThan(1.3 * intervalPs);
    }
  }
});

test.each([
  [(d) => d.tcam('t', { keyWidth: 0 }), 'not a width'],
  [(d) => d.tcam('t', { keyWidth: 4, rows: [{ value: 16, mask: 15 }] }), 'row 0 .* does not fit in 4 bits'],
  [(d) => d.tcam('t', { keyWidth: 4, rows: [undefined], depth: 0 }), 'its depth is 0'],
  [(d) => d.tcam('t', { keyWidth: 4 }).search(0, { write: {} }), 'writable: true'],
  [(d) => d.offChip('m', { kind: 'drma', shape: 1 }), 'did you mean dram'],
  [(d) => d.offChip('m', { kind: 'dram', shape: 1, stages: 0 }), 'in 0 stages'],
])('mistake %#', (describe, message) => {
  expect(() => design('wrong', describe)).toThrow(new RegExp(message));
});
