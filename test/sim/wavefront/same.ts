import { deepStrictEqual } from 'node:assert';
import { expect } from 'vitest';
import { simulate } from '../../../src/sim/index.ts';

export const DELAYS = ['fixed', 'normal', 'uniform', 'adversarial'];

export const withoutKernel = ({ kernel, whyEvent, ...result }) => result;

/** All that a simulation shows after a feed. */
export function stateOf(simulation) {
  const { kernel, netlist, nowPs, energyPj, work, findings } = simulation;
  const levels = Array.from(netlist.initial, (_, net) => kernel.level(net)).join('');
  return { nowPs, energyPj, work, findings, levels, counts: kernel.transitionCounts().join() };
}

/**
 * Feeds a netlist under both kernels, feed after feed, and wants all the same. Returns what `auto` gave.
 * Without energy samples the wavefront kernel leaves steps out, so it runs that way too.
 */
export function expectSame(netlist, feeds, options = {}, settings = {}) {
  const { kernel: chosen = 'auto' } = settings ?? {};
  // Each has a netlist of its own, so that none learns from the hand-overs of another.
  const [auto, brief, event] = [chosen, chosen, 'event'].map((kernel) =>
    simulate({ ...netlist }, { ...settings, kernel }),
  );
  return feeds.map((tokens) => {
    const result = auto.feed(tokens, options);
    deepStrictEqual(withoutKernel(result), withoutKernel(event.feed(tokens, options)));
    const unsampled = brief.feed(tokens, { ...options, energySamples: false });
    deepStrictEqual(
      withoutKernel(unsampled),
      withoutKernel({ ...result, energy: { ...result.energy, samplesPj: [] } }),
    );
    expect(unsampled.kernel).toBe(result.kernel);
    for (const simulation of [auto, brief]) deepStrictEqual(stateOf(simulation), stateOf(event));
    return result;
  });
}

/** As `expectSame`, and no feed may be handed over. */
export function expectWavefront(...args) {
  for (const { kernel, whyEvent } of expectSame(...args)) expect(whyEvent ?? kernel).toBe('wavefront');
}
