import { expect, test } from 'vitest';
import { defaultTechnology, ramAreaUm2, ramReadCost, ramWriteCost, simulate } from '../../src/sim/index.ts';
import { Random } from '../../src/support/random.ts';
import { versionOne } from '../technology/version-1.ts';
import { bareRam, memoryOf } from './circuits.ts';

const answered = ({ write }) => write === 0n;
const technology = defaultTechnology();
const { typical } = technology.corners;

test.each([
  ['data', false, 5n, 1649, 748, 2.69],
  ['data beside a Null column', true, 5n, 1733, 824, 2.75],
  ['Null', true, 0n, 1016, 547, 1.1],
])('reading %s gives Table 5.4', (_, nullColumn, word, cyclePs, latencyPs, energyPj) => {
  const run = simulate(bareRam(memoryOf({ nullColumn, contents: [word] })));
  const { cycleTime, latency, energy, outputs } = run.feed(Array(5).fill({ address: 0, write: 0 }));
  expect([cycleTime.minPs, cycleTime.maxPs, latency.minPs, latency.maxPs]).toEqual([
    cyclePs,
    cyclePs,
    latencyPs,
    latencyPs,
  ]);
  expect(energy.ramByGroup.data).toMatchObject({ reads: 5, nullReads: word ? 0 : 5, writes: 0 });
  expect(energy.ramPj / 5).toBeCloseTo(energyPj, 9);
  expect(outputs[4]).toEqual({ ...(word && { data: word }), ...(nullColumn && { isNull: word ? 0n : 1n }) });
});

test.each([
  ['all bits', false, 0x00ffn, 0xff00n, 1348, 787, 2.64],
  ['no bit', false, 0x00ffn, 0x00ffn, 1269, 715, 2.41],
  ['half of the bits', false, 0x00ffn, 0x0f0fn, 1334, 775, 2.52],
  ['all bits beside a Null column', true, 0x00ffn, 0xff00n, 1445, 886, 2.81],
  ['no bit beside a Null column', true, 0x00ffn, 0x00ffn, 1373, 818, 2.47],
  ['half of the bits beside a Null column', true, 0x00ffn, 0x0f0fn, 1436, 878, 2.64],
  ['data over Null', true, 0n, 0x00ffn, 1491, 930, 2.68],
  ['Null', true, 0x00ffn, 0n, 1141, 673, 1.25],
])('writing %s gives Tables 5.2 and 5.3', (_, nullColumn, old, dataIn, cyclePs, latencyPs, energyPj) => {
  const netlist = bareRam(memoryOf({ nullColumn, contents: [old, old] }));
  const run = simulate(netlist);
  run.reset();
  const startPs = run.nowPs;
  const koTimesPs = [];
  run.kernel.watch([netlist.macros[0].ko], () => koTimesPs.push(run.nowPs - startPs));
  const result = run.feed(
    [0, 1].map((address) => ({ address, write: 1, dataIn })),
    { expect: 0 },
  );
  expect(koTimesPs).toEqual([latencyPs, cyclePs, cyclePs + latencyPs, 2 * cyclePs]);
  expect(result.cycleTime.meanPs).toBe(cyclePs);
  expect(result.energy.ramPj / 2).toBeCloseTo(energyPj, 9);
  expect(run.peek('ram', 1)).toBe(dataIn);
});

test('a word written back over Null finds its old bits still in the array', () => {
  const run = simulate(bareRam(memoryOf({ nullColumn: true, contents: [0xffn] })));
  const write = (dataIn) => run.feed([{ address: 0, write: 1, dataIn }], { answered }).energy.ramPj;
  write(0);
  expect(write(0xff)).toBeCloseTo(2.68 - (2.64 - 2.47));
});

test.each([
  ['ncl', false],
  ['ncl', true],
  ['sync', false],
])('random reads and writes agree with an array (%s, Null column %s)', (style, nullColumn) => {
  const memory = memoryOf({ depth: 8, width: 70, nullColumn, contents: Object.freeze([1n, 2n]) });
  const netlist = bareRam(memory, style);
  for (let seed = 1; seed <= 10; seed++) {
    const random = new Random(seed);
    const words = [...memory.contents];
    const wanted = [];
    const tokens = Array.from({ length: 60 }, () => {
      const address = random.int(8);
      if (random.chance(0.5)) {
        words[address] = random.chance(0.3) ? 0n : random.bits(70);
        return { address, write: 1, dataIn: words[address] };
      }
      wanted.push(words[address] ?? 0n);
      return { address, write: 0, dataIn: style === 'sync' ? 0 : undefined };
    });
    const run = simulate(netlist, { delays: 'adversarial', seed });
    const barrier = (_, index) => index % 7 === 0;
    const result = run.feed(tokens, { answered, barrier, sourceDelayPs: 5000, sinkDelayPs: 9000, skewPs: 2000 });
    expect(result).toMatchObject({ status: 'done', findings: [] });
    expect(result.outputs.map(({ data }) => data ?? 0n)).toEqual(wanted);
    expect(Array.from(words, (_, address) => run.peek(memory, address))).toEqual(
      Array.from(words, (word) => word ?? 0n),
    );
  }
});

test('ki is a level: it may toggle while the port is idle, and holds an answer back while low', () => {
  const run = simulate(bareRam(memoryOf({ depth: 2, contents: [0n, 9n] })));
  for (let i = 1; i <= 4; i++) run.set('ki', i % 2, 100 * i);
  run.set('address_1', 1, 1000);
  run.set('write_0', 1, 1000);
  run.run(1151);
  expect(run.get('ko')).toBe(0n);
  run.set('address_1', 0);
  run.set('write_0', 0);
  run.run(9000);
  expect([run.get('data_1'), run.get('ko')]).toEqual([0n, 0n]);
  run.set('ki', 1);
  run.run();
  expect(run.get('data_1')).toBe(9n);
  run.set('ki', 0);
  run.run();
  expect([run.get('data_1'), run.get('data_0'), run.get('ko')]).toEqual([0n, 0n, 1n]);
});

test('poke changes one run only, and refuses what does not fit', () => {
  const netlist = bareRam(memoryOf({ contents: [1n] }));
  const run = simulate(netlist);
  run.poke('ram', 0, 2n);
  expect(run.feed([{ address: 0, write: 0 }]).outputs).toEqual([{ data: 2n }]);
  expect(simulate(netlist).peek('ram', 0)).toBe(1n);
  expect(() => run.poke('ram', 1024, 0n)).toThrow('words 0 to 1023');
  expect(() => run.poke('ram', 0, 65536n)).toThrow('16 bits');
  expect(() => run.peek('rom', 0)).toThrow('did you mean ram?');
});

test('delays follow the corner and the delay model', () => {
  const latency = (options) =>
    simulate(bareRam(memoryOf()), options).feed(Array(50).fill({ address: 0, write: 0 })).latency;
  expect(latency({ corner: 'slow' }).meanPs).toBe(Math.round(747.5 * 1.3));
  expect(latency({ delays: 'normal' }).sdPs).toBeGreaterThan(8);
  expect(latency({ delays: 'normal' }).sdPs).toBeLessThan(22);
});

test('a version 1 file keeps its rules for width and depth, and its ports are free', () => {
  const technology = versionOne;
  const read = (changes, isNull?) => ramReadCost(technology, typical, memoryOf(changes), isNull);
  expect(read({ ports: 4, depth: 2 })).toEqual(read({}));
  expect(read({ width: 48 })).toEqual({ ...read({}), energyPj: 3 * 2.69 });
  expect(read({ width: 1, nullColumn: true }).energyPj).toBeCloseTo(1.1, 1);
  expect(read({ width: 4, nullColumn: true }, true).energyPj).toBe(1.1);
  expect([1025, 4096, 4097].map((depth) => read({ depth }).latencyPs - 747.5)).toEqual([60, 60, 120]);
  const effect = { bitsChanged: 32, wasNull: false, becomesNull: false };
  expect(ramWriteCost(technology, typical, memoryOf({ width: 32 }), effect).energyPj).toBeCloseTo(2 * 2.64);
  const area = (changes) => ramAreaUm2(technology, memoryOf(changes));
  expect(area({ width: 1 })).toBe(3303.1);
  expect(area({ nullColumn: true }) - area({})).toBeCloseTo(2108.6);
  expect(area({ width: 32, depth: 2049 })).toBeCloseTo(6 * area({}));
});
