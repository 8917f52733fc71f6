import { expect, test } from 'vitest';
import { checkNetlist } from '../../src/check/index.ts';
import { NetlistBuilder } from '../../src/netlist/builder.ts';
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

const ramFindings = ({ findings }) => findings.filter(({ kind }) => kind === 'ram-cycle').map(({ message }) => message);

test('a clock faster than a RAM is reported by static timing, and by the RAM itself', () => {
  const ram = bareRam(memoryOf(), 'sync');
  const reads = Array(3).fill({ address: 0, write: 0, dataIn: 0 });
  const at = (options) => simulate(ram, options).feed(reads, { latencyCycles: 1 });
  expect(at({})).toMatchObject({ clockPeriodPs: 2144, findings: [] });
  expect(at({ clockCorner: 'typical' })).toMatchObject({ clockPeriodPs: 1649, findings: [] });
  expect(at({ clockCorner: 'fast', corner: 'slow' })).toMatchObject({ clockPeriodPs: 2144, findings: [] });
  const [fromTiming, fromRam] = ramFindings(at({ clockPeriodPs: 1648 }));
  expect(fromTiming).toMatch(/needs a period of 1.649 ns, and the clock's is 1.648 ns/);
  expect(fromRam).toMatch(/is accessed 1 ps before its last cycle has ended/);
  expect(() => at({ clockCorner: 'slwo' })).toThrow('did you mean slow?');
});

/** Two flip-flops in a row, the second on a clock that is late by `skew` ticks. */
function skewed(skew) {
  const b = new NetlistBuilder('skewed');
  const [clock, x] = [b.net('clk'), b.signal('x', b.nets(1))];
  const first = b.signal('first', [b.gate('DFF', [x.nets[0], clock])]);
  const late = b.gate('BUF', [clock], { riseTicks: skew, fallTicks: skew, steady: true });
  const second = b.signal('second', [b.gate('DFF', [first.nets[0], late])]);
  b.ports = {
    style: 'sync',
    clock,
    inputs: [{ name: 'in', signals: [x] }],
    outputs: [{ name: 'out', signals: [second] }],
  };
  return b.build();
}

test('hold slack is clock-to-output less skew and hold time, and check takes the worst corner', () => {
  expect(staticTiming(skewed(30), { corner: 'typical' }).holds).toMatchObject([{ slackPs: 85 - 30 - 10 }]);
  const kinds = ({ findings }) => findings.map(({ kind }) => kind);
  const bits = [1, 0, 1, 1, 0].map((x) => ({ x }));
  const run = (skew) => simulate(skewed(skew), { clockPeriodPs: 1000 }).feed(bits, { latencyCycles: 2 });
  expect(run(75)).toMatchObject({ findings: [], outputs: bits.map(({ x }) => ({ second: BigInt(x) })) });
  expect(run(76).findings[0].message).toBe('the path from first into register second is 1 ps too quick, at any period');
  expect(run(90).outputs).not.toEqual(run(75).outputs);
  expect([60, 61].map((skew) => kinds(checkNetlist(skewed(skew))))).toEqual([[], ['hold']]);
});
