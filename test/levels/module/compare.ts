import { expect } from 'vitest';

export function expectClose(value, reference, share, what = '') {
  expect(Math.abs(value - reference), `${what} ${value} against ${reference}`).toBeLessThanOrEqual(share * reference);
}

export function expectWithinFivePercent(modules, gates) {
  expect([modules.status, gates.status]).toEqual(['done', 'done']);
  expectClose(modules.cycleTime.meanPs, gates.cycleTime.meanPs, 0.05, 'cycle time');
  if (gates.latency.count > 0) expectClose(modules.latency.meanPs, gates.latency.meanPs, 0.05, 'latency');
  expectClose(modules.energy.perTokenPj, gates.energy.perTokenPj, 0.05, 'energy');
}
