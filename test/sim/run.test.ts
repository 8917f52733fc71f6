import { expect, test } from 'vitest';
import { NetlistBuilder } from '../../src/netlist/builder.ts';
import { simulate, summarize } from '../../src/sim/index.ts';
import { busOf } from './circuits.ts';

function built(build) {
  const b = new NetlistBuilder('top');
  build(b);
  return b.build();
}

const gate = built((b) => {
  b.reset = { net: b.net('rst'), activeLevel: 1 };
  b.gate('TH22', b.signal('a', b.nets(2)).nets, { name: 'z', instance: 'g', riseTicks: 100 });
});

test('set, run and get, with an explicit delay that no corner changes', () => {
  const run = simulate(gate, { corner: 'slow' });
  run.set('a', 3, 50);
  expect([run.run(150), run.get('z')]).toEqual(['time', 0n]);
  expect([run.run(1000), run.get('top.z'), run.nowPs]).toEqual(['quiet', 1n, 1000]);
  expect(() => run.set('z', 1)).toThrow('it is the output of TH22 g driving z');
  expect(() => run.set('a', 4)).toThrow('does not fit in 2 bits');
  expect(() => run.set('a', 0, 10)).toThrow('at least 1000');
  expect(() => run.feed([])).toThrow('has no ports');
});

test.each([
  [0, [{ kind: 'unstable', timePs: 40 }]],
  [1, []],
])('a cancelled pulse with reset at %i', (level, findings) => {
  const run = simulate(gate);
  run.set('rst', level);
  run.set('a', 3, 10);
  run.set('a', 0, 40);
  run.run();
  expect(run.findings).toMatchObject(findings);
});

test('a zero-delay loop halts the run', () => {
  const run = simulate(built((b) => b.gate('INV', [b.net('a')], { output: 0, riseTicks: 0 })));
  expect([run.run(10), run.isHalted]).toEqual(['stopped', true]);
  expect(run.findings).toMatchObject([{ kind: 'zero-delay-loop', message: 'a loop with no delay never settles: a' }]);
});

test('a circuit without ports that stops with a token in a channel is deadlocked, once', () => {
  const run = simulate(built((b) => b.channel('ring', [busOf(b, 'x', 1)], b.net('ko', 1))));
  run.run();
  expect(run.findings).toEqual([]);
  const stuck = simulate(run.netlist);
  stuck.set('x_1', 1);
  stuck.run();
  stuck.run();
  expect(stuck.findings).toMatchObject([{ message: 'channel ring holds DATA, but its request ko stays high' }]);
});

test('an endless run can be aborted', async () => {
  const run = simulate(built((b) => b.gate('INV', [b.net('a')], { output: 0 })));
  expect(await run.runAsync(Infinity, { signal: AbortSignal.timeout(20) })).toBe('stopped');
});

test.each(['normal', 'uniform'])('%s delays have the spread of their cell, and spare steady gates', (delays) => {
  const netlist = built((b) => {
    const a = b.net();
    for (let i = 0; i < 4000; i++) b.gate('TH22', [a, a], { riseTicks: 1000, steady: i === 0 });
  });
  const { riseTicks } = simulate(netlist, { delays }).delayPlan;
  const { mean, sd } = summarize(riseTicks.subarray(2));
  expect(riseTicks[1]).toBe(1000);
  expect(Math.abs(mean - 1000)).toBeLessThan(3);
  expect(Math.abs(sd - 50)).toBeLessThan(2);
});

test('summaries', () => {
  expect(summarize([4, 10, 2, 4])).toEqual({
    count: 4,
    mean: 5,
    sd: 12 ** 0.5,
    min: 2,
    max: 10,
    p50: 4,
    p90: 10,
    p99: 10,
  });
  expect(summarize([]).mean).toBeNaN();
  const crowded = [3, -1, 2, 2, -1, 0, 3, 3, 1, 2];
  expect(summarize(crowded)).toMatchObject({ count: 10, mean: 1.4, min: -1, p50: 2, p90: 3, max: 3 });
  expect(summarize([...crowded, 1.5])).toMatchObject({ min: -1, p50: 2, mean: 15.5 / 11 });
});

const mutex = built((b) => {
  const [requests, grants] = ['r', 'g'].map((name) => b.signal(name, b.nets(2)).nets);
  b.macro({ kind: 'mutex', scope: 0, name: 'm', requests, grants });
});

function race(seed, gapPs) {
  const run = simulate(mutex, { seed });
  run.set('r[0]', 1, 0);
  run.set('r[1]', 1, gapPs);
  run.run();
  return { winner: run.get('g'), timePs: run.nowPs };
}

test('a mutex takes longer the closer the requests, and then either may win', () => {
  const races = (gapPs) => Array.from({ length: 60 }, (_, seed) => race(seed, gapPs));
  expect(new Set(races(30).map(({ winner, timePs }) => `${winner} ${timePs}`))).toEqual(new Set(['1 60']));
  expect(race(1, 2).timePs).toBe(Math.round(60 + 25 * Math.log(20 / 2)));
  const ties = races(0);
  expect(Math.min(...ties.map(({ timePs }) => timePs))).toBeGreaterThan(race(1, 2).timePs);
  expect(Math.abs(ties.filter(({ winner }) => winner === 1n).length - 30)).toBeLessThan(13);
});

test('a mutex never grants both, and starves neither', () => {
  const run = simulate(mutex, { delays: 'adversarial' });
  const { kernel } = run;
  const [{ requests, grants }] = mutex.macros;
  const served = [0, 0];
  let both = 0;
  for (const side of [0, 1]) {
    kernel.drive(requests[side], 1);
    kernel.watch([grants[side]], () => {
      both += kernel.level(grants[0]) & kernel.level(grants[1]);
      served[side] += kernel.level(grants[side]);
      kernel.drive(requests[side], 1 - kernel.level(grants[side]), (served[side] * 7) % 50);
    });
  }
  run.run(300_000);
  expect(both).toBe(0);
  expect(Math.min(...served)).toBeGreaterThan(300);
});
