import { describe, expect, test } from 'vitest';
import { criticalCycle, skewForks } from '../../src/check/index.ts';
import { design, toNcl } from '../../src/design/index.ts';
import { findNets, netName } from '../../src/netlist/names.ts';
import { simulate } from '../../src/sim/index.ts';
import { counting, nclPipeline } from '../sim/circuits.ts';
import { block, replay, ring } from './support.ts';

describe('the critical cycle', () => {
  test('runs through the slow gate; stages before it stall, and stages after it starve', () => {
    const plain = nclPipeline({ stages: 7, width: 1 });
    const rails = ['s3.x_0', 's3.x_1'].flatMap((name) => findNets(plain, name));
    const netlist = { ...plain, riseTicks: plain.riseTicks.map((ticks, net) => (rails.includes(net) ? 3000 : ticks)) };
    const { periodPs, steps, through, stages, share } = criticalCycle(netlist, { tokens: Array(80).fill({ x: 1 }) });
    const measured = simulate(netlist).feed(Array(80).fill({ x: 1 })).cycleTime;
    expect(periodPs).toBeCloseTo(measured.maxPs, -1);
    expect(steps.reduce((sum, { delayPs }) => sum + delayPs, 0)).toBeCloseTo(periodPs, -1);
    expect(steps.filter(({ delayPs }) => delayPs === 3000)).toMatchObject([{ name: 's3.x_1', level: 1 }]);
    expect(through).toContain('c3');
    expect(share).toBeGreaterThan(0.9);
    const byName = Object.fromEntries(stages.map((stage) => [stage.name, stage]));
    expect(byName.c0.stalled).toBeGreaterThan(0.7);
    expect(byName.c5.starved).toBeGreaterThan(0.7);
    expect(byName.c0.starved + byName.c5.stalled).toBeLessThan(0.1);
  });

  test('of an accumulator is its state loop, at about the measured cycle time', () => {
    const netlist = toNcl(
      design('t', (d) => {
        const state = d.loop({ total: 8 }, { initial: { total: 0 }, name: 'state' });
        d.output(
          d.input({ x: 8 }).scan(state, ({ total }, { x }) => ({ state: { total: total.add(x) }, output: { total } })),
        );
      }),
    );
    const { periodPs, through } = criticalCycle(netlist, { tokens: counting(60) });
    expect(through.some((name) => name.startsWith('state'))).toBe(true);
    expect(periodPs / simulate(netlist).feed(counting(60)).cycleTime.meanPs).toBeCloseTo(1, 0);
  });

  test('of a chain of RAMs, whose rails change with the data, is the measured cycle time', () => {
    const netlist = toNcl(
      design('t', (d) => {
        const contents = Array.from({ length: 64 }, (_, i) => (37 * i + 11) % 64);
        let words = d.input({ x: 6 });
        for (let i = 0; i < 8; i++) {
          const ram = d.ram(`ram${i}`, { shape: 6, contents });
          words = words.stage(({ x }) => ({ x, reply: ram.read(x) })).map(({ x, reply }) => ({ x: x.add(reply.word) }));
        }
        d.output(words);
      }),
    );
    const tokens = Array.from({ length: 64 }, (_, i) => ({ x: (29 * i) % 64 }));
    const { periodPs, share, cycleTimePs } = criticalCycle(netlist, { tokens });
    const { meanPs } = simulate(netlist).feed(tokens).cycleTime;
    expect(cycleTimePs).toBeCloseTo(meanPs);
    expect(periodPs / meanPs).toBeCloseTo(1, 1);
    expect(share).toBeLessThanOrEqual(1);
  });

  test('is found in a closed ring, and not in one that is stuck', async () => {
    expect(criticalCycle(await ring('ring_of_three')).through.sort()).toEqual(['a', 'b', 'c']);
    expect(criticalCycle(await ring('ring_of_two'))).toBeUndefined();
  });
});

describe('forks', () => {
  test('each input of a minterm gate must fall in time', async () => {
    const netlist = await block('xor_minterms');
    const { branches, tried, isochronic } = skewForks(netlist);
    expect([branches, tried]).toEqual([8, 8]);
    expect(isochronic.map(({ net, reader }) => `${netName(netlist, net)} ${netName(netlist, reader)}`).sort()).toEqual([
      'a_0 p00',
      'a_0 p01',
      'a_1 p10',
      'a_1 p11',
      'b_0 p00',
      'b_0 p10',
      'b_1 p01',
      'b_1 p11',
    ]);
    expect(isochronic.every(({ level }) => level === 0)).toBe(true);
    const branch = isochronic.find(({ harm }) => harm !== 'race');
    expect(replay(netlist, branch)).toMatch(/illegal-code|orphan|unstable/);
  });

  test('a fork whose branches are all waited for need not be isochronic', () => {
    const netlist = nclPipeline({ stages: 2, width: 1 });
    const { isochronic, tried } = skewForks(netlist);
    expect(tried).toBeGreaterThan(4);
    expect(isochronic.filter(({ net }) => netName(netlist, net).includes('x_'))).toEqual([]);
  });

  test('nothing is skewed in a circuit that fails anyway', async () => {
    expect(skewForks(await block('xor_missing_term'))).toMatchObject({ tried: 0, isochronic: [] });
  });
});
