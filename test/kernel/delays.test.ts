import { expect, test } from 'vitest';
import { DELAY_MODELS, longestDelayTicks } from '../../src/kernel/index.ts';
import { NetlistBuilder } from '../../src/netlist/builder.ts';
import { planFor, recorded } from './setup.ts';

const NOMINAL = 1000;

/** The delays that each of `gates` buffers on one input shows over `edges` changes. */
function measured(plan, gates, edges, options = {}) {
  const builder = new NetlistBuilder('buffers');
  const input = builder.net();
  for (let i = 0; i < gates; i++) builder.gate('BUF', [input], { riseTicks: NOMINAL, ...options });
  const netlist = builder.build();
  const { kernel, changes } = recorded('wasm', netlist, plan);
  const period = 1e7;
  for (let edge = 0; edge < edges; edge++) kernel.drive(input, (edge + 1) % 2, edge * period);
  kernel.run();
  const delays = Array.from({ length: gates }, () => []);
  for (const [time, net] of changes) if (net !== input) delays[net - 1].push(time % period);
  return { delays, longest: longestDelayTicks(netlist, planFor(netlist, plan)).subarray(1) };
}

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const spreadOf = (values, centre = mean(values)) =>
  Math.sqrt(mean(values.map((value) => (value - centre) ** 2))) / centre;
const range = (values) => Math.max(...values) / Math.min(...values);

function correlation(xs, ys) {
  const [x, y] = [mean(xs), mean(ys)];
  return mean(xs.map((value, i) => (value - x) * (ys[i] - y))) / (spreadOf(xs) * x * spreadOf(ys) * y);
}

test.each(['normal', 'uniform'])('%s delays have the spreads that were asked for', (model) => {
  const { delays } = measured({ model, gateSpread: 0.1, transitionSpread: 0.04 }, 2000, 40);
  expect(mean(delays.flat()) / NOMINAL).toBeCloseTo(1, 2);
  expect(spreadOf(delays.map(mean))).toBeCloseTo(0.1, 2);
  expect(mean(delays.map((own) => spreadOf(own))) / 0.04).toBeCloseTo(1, 1);
});

test.each([
  ['normal', 0.683, 0.954],
  ['uniform', 0.577, 1],
])('%s delays have their shape', (model, withinOne, withinTwo) => {
  const all = measured({ model, gateSpread: 0, transitionSpread: 0.2 }, 100, 400).delays.flat();
  const within = (sigmas) => mean(all.map((delay) => Number(Math.abs(delay - NOMINAL) <= sigmas * 200)));
  expect(Math.abs(within(1) - withinOne)).toBeLessThan(0.01);
  expect(Math.abs(within(2) - withinTwo)).toBeLessThan(0.01);
});

test('draws are unrelated between transitions, gates and seeds', () => {
  const draw = (seed) => measured({ model: 'normal', seed, gateSpread: 0 }, 2, 5000).delays;
  const [first, second] = draw(1);
  expect(draw(1)[0]).toEqual(first);
  for (const other of [[...first.slice(1), first[0]], second, draw(2)[0], draw(1 + 2 ** 32)[0]]) {
    expect(Math.abs(correlation(first, other))).toBeLessThan(0.05);
  }
});

test('adversarial delays span orders of magnitude, between gates and within one', () => {
  const { delays } = measured({ model: 'adversarial' }, 500, 200);
  expect(range(delays.map((own) => Math.min(...own)))).toBeGreaterThan(50);
  expect(mean(delays.map(range))).toBeGreaterThan(30);
  const sorted = Float64Array.from(delays.flat()).sort();
  expect(sorted[0]).toBeGreaterThanOrEqual(NOMINAL / 8);
  expect(sorted.at(-1)).toBeLessThanOrEqual(NOMINAL * 1024);
  expect(sorted.at(-1) / sorted[sorted.length / 2]).toBeGreaterThan(100);
});

test.each(DELAY_MODELS)('the longest %s delay is a tight bound', (model) => {
  const { delays, longest } = measured({ model }, 4, 12_000);
  expect(delays.map((own) => Math.max(...own))).toEqual([...longest]);
});

test.each(DELAY_MODELS)('under %s delays, steady gates and zero delays stay, and others take a tick', (model) => {
  const all = (options) => measured({ model, gateSpread: 2, transitionSpread: 2 }, 50, 20, options).delays.flat();
  expect(new Set(all({ steady: true, riseTicks: 30, fallTicks: 41 }))).toEqual(new Set([30, 41]));
  expect(new Set(all({ riseTicks: 0 }))).toEqual(new Set([0]));
  expect(Math.min(...all({ riseTicks: 0.2 }))).toBe(1);
});
