import { expect, test } from 'vitest';
import { simulate, staticTiming } from '../../src/sim/index.ts';
import { bareRam, clockedPipeline, counting, memoryOf, nclPipeline } from './circuits.ts';

const netlist = clockedPipeline({ depth: 10, handshake: false });

test('the period is clock-to-output, logic and setup, as summed by hand', () => {
  const timing = staticTiming(netlist, { corner: 'typical' });
  expect(timing.periodPs).toBe(95 + 10 * 19 + 45);
  expect(timing.criticalPath.map(({ cell }) => cell)).toEqual(['DFFN', ...Array(10).fill('INV')]);
  expect(timing.latestClockPs).toBe(timing.earliestClockPs);
  expect(() => staticTiming(nclPipeline())).toThrow('has no clock');
});

test('the default period is that of the slow corner, and a token takes a cycle a stage', () => {
  const { periodPs } = staticTiming(netlist);
  expect(periodPs / 330).toBeCloseTo(1.3, 1);
  const result = simulate(netlist, { corner: 'fast' }).feed(counting(20), { latencyCycles: 3 });
  expect(result).toMatchObject({ outputs: counting(20), findings: [], clockPeriodPs: periodPs });
  expect(result).toMatchObject({ cycleTime: { meanPs: periodPs, sdPs: 0 }, latency: { meanPs: 3 * periodPs } });
});

test('the shortest period works, and a faster clock gives setup findings and then wrong answers', () => {
  const at = (clockPeriodPs) => simulate(netlist, { clockPeriodPs }).feed(counting(20), { latencyCycles: 3 });
  expect(at(330)).toMatchObject({ outputs: counting(20), findings: [] });
  expect(at(329).findings[0].kind).toBe('setup');
  expect(at(329).findings[0].message).toMatch(
    /into register s\d\.q\[\d\] needs a period of 330 ps, and the clock's is 329 ps/,
  );
  expect(at(200).outputs).not.toEqual(counting(20));
  expect(() => at(0)).toThrow('cannot set clockPeriodPs');
});

test('a long period costs no more transitions than a short one', () => {
  const at = (clockPeriodPs) => simulate(clockedPipeline(), { clockPeriodPs }).feed(counting(50));
  expect(at(1e9)).toMatchObject({ outputs: counting(50), transitions: at(1000).transitions });
});

test('a RAM access is on the critical path, and its cycle time sets the period', () => {
  const timing = staticTiming(bareRam(memoryOf(), 'sync'), { corner: 'typical' });
  expect([timing.endpoints[0].periodPs, timing.periodPs]).toEqual([749, 1649]);
});

test('the clock tree and clock pins cost energy when no data moves', () => {
  const { energy, durationPs, clockPeriodPs } = simulate(netlist).feed(Array(97).fill({ x: 0 }), { latencyCycles: 3 });
  expect(Math.round(durationPs / clockPeriodPs)).toBe(101);
  // Four buffers, 31 loads and 27 clock pins, on both edges of 100 cycles.
  expect(energy.clockPj).toBeCloseTo((200 * (4 * 0.735 + 31 * 0.6 + 27 * 1)) / 1000, 3);
  expect([energy.logicPj, energy.registersPj]).toEqual([0, 0]);
});
