import { createKernel } from '../../src/kernel/index.ts';

export const KINDS = ['reference', 'wasm'] as const;

/** The netlist's own delays, fixed unless `changes` says otherwise. */
export function planFor({ riseTicks, fallTicks }, changes = {}) {
  const known = (ticks) => Math.max(0, ticks);
  return {
    model: 'fixed' as const,
    seed: 1,
    riseTicks: riseTicks.map(known),
    fallTicks: fallTicks.map(known),
    gateSpread: 0.1,
    transitionSpread: 0.1,
    ...changes,
  };
}

/** A kernel that records its faults, and its changes as `[time, net, level]`. */
export function recorded(kind, netlist, plan = {}, energyFj = undefined) {
  const faults = [];
  const changes = [];
  const onFault = (fault) => faults.push(fault);
  const kernel = createKernel({ netlist, delays: planFor(netlist, plan), energyFj, onFault }, kind);
  kernel.trace((batch) => changes.push(...unpack(batch)));
  const waveOf = (net) => changes.filter((change) => change[1] === net).map(([time, , level]) => [time, level]);
  return { kernel, faults, changes, waveOf };
}

export function unpack({ count, times, changes }) {
  return Array.from({ length: count }, (_, i) => [times[i], changes[i] >>> 1, changes[i] & 1]);
}
