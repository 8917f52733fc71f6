import { expect, test } from 'vitest';
import { checkNetlist } from '../../src/check/index.ts';
import { buildCircuit, circuitStimulus, circuits } from '../../src/circuits/index.ts';
import { COMPLETION_STYLES } from '../../src/design/ncl/completion.ts';

const faultsOf = (name, parameters, options) => {
  const tokens = circuitStimulus(name, parameters, { count: 64 });
  const { findings } = checkNetlist(buildCircuit(name, parameters, options), { effort: 'quick', tokens });
  return findings.map(({ kind, message }) => `${kind}: ${message}`);
};

test.for(circuits.map((circuit) => [circuit.name, circuit]))('%s is clean', ([name, circuit]) => {
  expect(faultsOf(name, {}, { style: 'ncl' })).toEqual([]);
  if (circuit.design) expect(faultsOf(name, {}, { style: 'sync' })).toEqual([]);
});

test.for(COMPLETION_STYLES)('completion by %s is clean', (completion) => {
  expect(faultsOf('accumulator', { width: 9 }, { completion })).toEqual([]);
  expect(faultsOf('completion', {}, { completion })).toEqual([]);
});

test('the timing assumption of unguarded CD-CG is found', () => {
  expect(faultsOf('completion', { guarded: false }, { completion: 'cd-cg' })).not.toEqual([]);
});
