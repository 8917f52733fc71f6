import { expect } from 'vitest';
import { toClocked, toNcl } from '../../src/design/index.ts';
import { NO_CELL } from '../../src/netlist/netlist.ts';
import { simulate } from '../../src/sim/index.ts';

/** Feeds a design in both styles, under kind and hostile conditions, and hands each result to `verify`. */
export function inEveryWay(circuit, tokens, verify, { seeds = 3, ...options } = {}) {
  const ncl = toNcl(circuit);
  const stalling = toClocked(circuit, { backPressure: true });
  const runs = [
    [ncl, { delays: 'fixed' }, {}],
    [toClocked(circuit), { delays: 'normal' }, {}],
  ];
  runs.push([toClocked(circuit, { backPressure: true, clockGating: true }), { delays: 'normal' }, SLOW]);
  for (let seed = 1; seed <= seeds; seed++) {
    const slow = seed > 1 ? SLOW : {};
    runs.push([ncl, { delays: 'adversarial', seed }, slow], [stalling, { delays: 'normal', seed }, SLOW]);
  }
  for (const [netlist, settings, pace] of runs) {
    const result = simulate(netlist, settings).feed(tokens, { ...options, ...pace });
    expect(
      result.findings.map(({ message }) => message),
      `${netlist.ports.style} ${JSON.stringify(settings)}`,
    ).toEqual([]);
    verify(result);
  }
}

const SLOW = { sourceDelayPs: 3000, sinkDelayPs: 5000, skewPs: 2000 };

/**
 * Makes each gate in turn far slower than all the others together. A gate that nothing waits for is then still
 * switching when the next wavefront comes, which the kernel reports as a cancelled pulse or leaves in the counts.
 */
export function withEachGateSlow(circuit, tokens, verify, options = {}) {
  const netlist = 'netCount' in circuit ? circuit : toNcl(circuit);
  const usual = simulate(netlist);
  usual.feed(tokens, options);
  const transitions = usual.kernel.transitionCounts();
  for (let gate = 0; gate < netlist.netCount; gate++) {
    if (netlist.cellOf[gate] === NO_CELL || transitions[gate] === 0) continue;
    const [riseTicks, fallTicks] = [netlist.riseTicks.with(gate, 200_000), netlist.fallTicks.with(gate, 200_000)];
    const simulation = simulate({ ...netlist, riseTicks, fallTicks }, { kernel: 'event' });
    const result = simulation.feed(tokens, options);
    expect(result.findings.map(({ message }) => message)).toEqual([]);
    verify(result, simulation, gate);
  }
}
