import { describe, expect, test } from 'vitest';
import { design, toNetlist, when } from '../../../src/design/index.ts';
import { simulateModules } from '../../../src/levels/module/index.ts';
import { MAX_KINDS } from '../../../src/levels/module/samples.ts';
import { calibrationTokens } from '../../../src/levels/module/styles.ts';
import { recordWavefronts } from '../../../src/report/wavefronts.ts';
import { simulate } from '../../../src/sim/index.ts';
import { ARBITRATED, FEED_FORWARD, randomTokens, STATEFUL } from './cases.ts';
import { expectClose, expectWithinFivePercent } from './compare.ts';

const gatesOf = (circuit, settings = {}) => simulate(toNetlist(circuit, settings), settings);
const SLOW = { sourceDelayPs: 3000, sinkDelayPs: 5000, skewPs: 500 };
const STYLES = ['ncl', 'sync'];
const adders = FEED_FORWARD['ripple adders'];
const ram = FEED_FORWARD['RAM with writes and a Null column'];

/** Both levels are fed twice. The module level's figures for the second feed rest on the tokens of the first. */
function heldOut({ circuit, tokens, options }, settings, count = 400) {
  return [gatesOf(circuit, settings), simulateModules(circuit, settings)].map((simulation) => {
    simulation.feed(tokens(count, 1), options(count));
    simulation.freeze?.();
    return simulation.feed(tokens(count, 2), options(count));
  });
}

describe.for(Object.entries({ ...FEED_FORWARD, ...STATEFUL }))('%s', ([, example]) => {
  test('in NCL', () => {
    const [gates, modules] = heldOut(example, { delays: 'normal' });
    expect(modules.outputsByPort).toEqual(gates.outputsByPort);
    expect(modules.energy.ramByMemory).toEqual(gates.energy.ramByMemory);
    expectWithinFivePercent(modules, gates);
  });

  test('clocked, every token moves at the edge at which it does in the gates', () => {
    const [gates, modules] = heldOut(example, { style: 'sync' }, 200);
    expect(modules.outputsByPort).toEqual(gates.outputsByPort);
    expect(modules.cycleTime.samplesPs).toEqual(gates.cycleTime.samplesPs);
    expect(modules.latency.samplesPs).toEqual(gates.latency.samplesPs);
    expectWithinFivePercent(modules, gates);
  });

  test('between slow ends', () => {
    const { circuit, tokens, options } = example;
    const { outputsByPort } = gatesOf(circuit).feed(tokens(40), options(40));
    for (const settings of [{ completion: 'cd-csg' }, { style: 'sync', backPressure: true }]) {
      const result = simulateModules(circuit, settings).feed(tokens(40), { ...options(40), ...SLOW });
      expect(result).toMatchObject({ status: 'done', outputsByPort, findings: [] });
    }
  });
});

describe.for(Object.entries(ARBITRATED))('%s', ([, example]) => {
  const byTag = ({ outputs }) => outputs.toSorted((a, b) => Number(a.tag - b.tag));

  test.for(STYLES)('%s', (style) => {
    const [gates, modules] = heldOut(example, { style, delays: 'normal' }, 200);
    expect(byTag(modules)).toEqual(byTag(gates));
    if (style === 'sync') expect(modules.outputs).toEqual(gates.outputs);
    expectWithinFivePercent(modules, gates);
  });
});

describe('timing', () => {
  test.for(['cocd', 'cd-cg', 'cd-csg'])('tokens that go through the gates get their very times: %s', (completion) => {
    const feed = (simulation) => simulation.feed(ram.tokens(30));
    const [gates, modules] = [gatesOf, simulateModules].map((make) => feed(make(ram.circuit, { completion })));
    // The first tokens also wait for reset to leave the registers.
    expect(modules.latency.samplesPs.slice(5)).toEqual(gates.latency.samplesPs.slice(5));
    expect(modules.nullCycleTime.samplesPs.slice(5)).toEqual(gates.nullCycleTime.samplesPs.slice(5));
  });

  test('a sweep gives the times that handshakes do', () => {
    for (const { circuit, tokens } of [ram, adders, FEED_FORWARD['fork and join']]) {
      const [swept, stepped] = [{}, { expect: 600 }].map((options) =>
        simulateModules(circuit).feed(tokens(600), options),
      );
      expect({ ...swept, energy: swept.energy.totalPj }).toEqual({ ...stepped, energy: stepped.energy.totalPj });
    }
  });

  test('a slow sink holds the pipeline back', () => {
    const [gates, modules] = [gatesOf, simulateModules].map((make) =>
      make(adders.circuit).feed(adders.tokens(1500), { sinkDelayPs: 8000 }),
    );
    expectClose(modules.cycleTime.meanPs, gates.cycleTime.meanPs, 0.05);
    expect(modules.cycleTime.meanPs).toBeGreaterThan(2 * 2000);
  });

  test('the wavefront diagram is that of the gate level', () => {
    const [gates, modules] = [gatesOf, simulateModules].map((make) => {
      const simulation = make(ram.circuit);
      const finish = recordWavefronts(simulation, { skip: 6, tokens: 3 });
      simulation.feed(ram.tokens(12));
      const { paths } = finish();
      return paths.map(({ phase, points }) => [
        phase,
        points.map(({ x, y }) => [(x - paths[0].points[0].x).toFixed(3), y]),
      ]);
    });
    expect(gates.length).toBeGreaterThan(12);
    expect(modules).toEqual(gates);
  });

  test('a seed repeats a run', () => {
    const run = (seed) =>
      simulateModules(adders.circuit, { delays: 'normal', seed }).feed(adders.tokens(50)).durationPs;
    expect(run(1)).toBe(run(1));
    expect(run(2)).not.toBe(run(1));
  });
});

describe('characterisation', () => {
  const rare = design('rare', (d) => {
    const input = d.input({ on: 1, x: 24 });
    const worked = input.stage(({ on, x }) => ({ y: when(on, () => x.add(x.rotl(7)).add(x.rotl(3))) }), 'work');
    d.output(worked.buffer());
  });
  const withOn = (on, count) => randomTokens({ x: 24 }, count, 3 + on).map((token) => ({ ...token, on }));

  test('a region that opens for the first time is measured then, even when frozen', () => {
    const modules = simulateModules(rare);
    modules.feed(withOn(0, 400));
    modules.freeze();
    const result = modules.feed(withOn(1, 1000));
    expectWithinFivePercent(result, gatesOf(rare).feed(withOn(1, 1000)));
    const { tokens, kinds, measured } = modules.characterization().stages.find(({ name }) => name === 'work');
    expect([tokens, kinds]).toEqual([1400, 2]);
    expect(measured).toBeLessThan(550);
  });

  test('a clocked block that the gate-level run never reached borrows a rate, and says so', () => {
    const modules = simulateModules(rare, { style: 'sync' });
    const count = calibrationTokens(modules.netlist);
    const tokens = [...withOn(0, count), ...withOn(1, 1000)];
    const { energy } = modules.feed(tokens);
    expect(modules.characterization().gateLevelTokens).toBe(count);
    expect(modules.characterization().borrowedShare).toBeGreaterThan(0.1);
    expectClose(energy.totalPj, gatesOf(rare, { style: 'sync' }).feed(tokens).energy.totalPj, 0.3);
  });

  test.for([10, 40])('with %i conditions, kinds beyond the most go through the gates', (width) => {
    const circuit = design('many', (d) =>
      d.output(
        d
          .input({ on: width, x: 2 })
          .map(({ on, x }) => Array.from({ length: width }, (_, i) => when(on.bit(i), () => x.parity()))),
      ),
    );
    const tokens = randomTokens({ on: width, x: 2 }, 400);
    const modules = simulateModules(circuit);
    const [result, gates] = [modules, gatesOf(circuit)].map((simulation) => simulation.feed(tokens));
    expect(result.outputs).toEqual(gates.outputs);
    expectClose(result.energy.totalPj, gates.energy.totalPj, 0.001);
    expect(modules.characterization().stages[0]).toMatchObject({ kinds: MAX_KINDS, measured: 400 });
  });

  test.for(STYLES)('energy by block: %s', (style) => {
    const [gates, modules] = heldOut(adders, { style });
    expect(Object.keys(modules.energy.byBlockPj)).toEqual(Object.keys(gates.energy.byBlockPj));
    for (const [block, energyPj] of Object.entries(gates.energy.byBlockPj)) {
      expectClose(modules.energy.byBlockPj[block], energyPj, 0.03);
    }
    const sampledPj = modules.energy.samplesPj.reduce((sum, energyPj) => sum + energyPj);
    expectClose(sampledPj, modules.energy.totalPj, 0.01);
  });
});

describe.for(STYLES)('ends of a feed: %s', (style) => {
  test('a deadlock names where tokens wait', () => {
    const result = simulateModules(FEED_FORWARD['two inputs'].circuit, { style }).feed({ a: [{ x: 1 }], b: [] });
    expect(result.status).toBe('failed');
    expect(result.findings[0].message).toMatch(/at rest with tokens waiting in a \(1 token sent and 0 received/);
  });

  test('a loop that never rests ends with its last token, or else at the watchdog', () => {
    const circuit = design('spin', (d) => {
      const count = d.loop({ n: 3 }, { initial: { n: 0 } });
      count.close(count.map(({ n }) => ({ n: n.add(1) })));
      count.drop();
      d.output(d.input({ x: 1 }).filter(({ x }) => x));
    });
    const feed = (x) => simulateModules(circuit, { style }).feed([{ x }], { watchdogTransitions: 50_000 });
    expect(feed(1).outputs).toEqual([{ x: 1n }]);
    expect(feed(0).findings[0].message).toMatch(/keeps switching/);
  });

  test('a design without inputs gives as many tokens as expected, and the next waits', () => {
    const circuit = design('counter', (d) => {
      const count = d.loop({ n: 3 }, { initial: { n: 0 } });
      count.close(count.map(({ n }) => ({ n: n.add(1) })));
      d.output(count.map(({ n }) => ({ n })));
    });
    const modules = simulateModules(circuit, { style, backPressure: true });
    expect(modules.feed([], { expect: 2 })).toMatchObject({ outputs: [{ n: 0n }, { n: 1n }], waiting: ['out'] });
    expect(modules.feed([], { expect: 1 }).outputs).toEqual([{ n: 2n }]);
  });

  test('after an abort no token is lost, and no write is done twice', async () => {
    const tokens = ram.tokens(300);
    const modules = simulateModules(ram.circuit, { style });
    const stop = new AbortController();
    const first = await modules.feedAsync(tokens, {
      signal: stop.signal,
      onOutput: (_, i) => i === 40 && stop.abort(),
    });
    expect(first.status).toBe('aborted');
    expect(first.sent).toBeLessThan(150);
    const second = modules.feed(tokens.slice(first.sent), { expect: 300 - first.received });
    expect([...first.outputs, ...second.outputs]).toEqual(gatesOf(ram.circuit).feed(tokens).outputs);
  });

  test("a caller's error comes out, and writes computed ahead of it bar another feed", () => {
    const modules = simulateModules(ram.circuit, { style });
    const onOutput = () => {
      throw new Error('mine');
    };
    expect(() => modules.feed(ram.tokens(50), { onOutput })).toThrow('mine');
    expect(() => modules.feed(ram.tokens(5))).toThrow('left writes half done');
  });
});

test('what needs single gates is refused', () => {
  const { circuit, tokens } = adders;
  expect(() => simulateModules(circuit).feed(tokens(1), { current: true })).toThrow(
    'cannot measure the supply current',
  );
  expect(() => simulateModules(circuit, { delays: 'adversarial' })).toThrow('cannot use adversarial delays');
  expect(() => recordWavefronts(simulateModules(circuit, { style: 'sync' }))).toThrow('because it is clocked');
  expect(() => simulateModules(circuit).feed([{ a: 1 }])).toThrow('it has no field b');
});

test('too short a clock is a finding, as at gate level', () => {
  const { findings } = simulateModules(adders.circuit, { style: 'sync', clockPeriodPs: 300 }).feed(adders.tokens(3));
  expect(findings[0].kind).toBe('setup');
});
