import { expect, test } from 'vitest';
import { checkNetlist } from '../../src/check/index.ts';
import { explore } from '../../src/check/proof/explore.ts';
import { closedAfterReset } from '../../src/check/proof/proof.ts';
import { design, toNcl } from '../../src/design/index.ts';
import { randomTokens } from '../../src/sim/tokens/vectors.ts';
import { Random } from '../../src/support/random.ts';
import { SOAK } from '../outside.ts';
import { changesBehaviour, mutantsOf, SUBJECTS } from './mutants.ts';
import { block, pipeline } from './support.ts';

test('at least 95% of the mutants that change behaviour are caught', () => {
  const counts = { mutants: 0, caught: 0, missed: [] };
  for (const [name, make] of Object.entries(SUBJECTS)) {
    const original = make();
    expect(checkNetlist(original, { effort: 'quick' }).findings).toEqual([]);
    for (const { mutant, about } of mutantsOf(original, new Random(1, name), 3 * SOAK)) {
      const isCaught = checkNetlist(mutant, { effort: 'quick' }).verdict === 'failed';
      counts.mutants++;
      if (!changesBehaviour(original, mutant)) continue;
      if (isCaught) counts.caught++;
      else counts.missed.push(`${name}: ${about}`);
    }
  }
  if (SOAK > 1) console.log(counts);
  expect(counts.caught).toBeGreaterThan(counts.mutants / 2);
  expect(counts.caught / (counts.caught + counts.missed.length), counts.missed.join('\n')).toBeGreaterThanOrEqual(0.95);
});

test('the analysis of runs and the reduced search agree with a search of every order', async () => {
  const small = [
    await block('xor_minterms'),
    await pipeline(0),
    toNcl(design('t', (d) => d.output(d.input({ a: 1, b: 1, c: 1 }).stage(({ a, b, c }) => ({ z: a.and(b).or(c) }))))),
    toNcl(design('t', (d) => d.output(d.input({ a: 1, b: 1 }).stage(({ a, b }) => ({ z: a.xor(b), y: a.and(b) }))))),
  ];
  const verdicts = new Set();
  for (const [i, original] of small.entries()) {
    const tokens = randomTokens(original.ports, 64, 5);
    for (const { mutant, about } of [{ mutant: original }, ...mutantsOf(original, new Random(i, 'small'), 3 * SOAK)]) {
      const circuit = closedAfterReset({ netlist: mutant, conditions: {} });
      const [full, reduced] = [false, true].map((reduces) => explore(circuit, 1e8, reduces).result);
      expect([full, reduced]).not.toContain('open');
      expect(reduced === 'proved', about).toBe(full === 'proved');
      // Given tokens keep the checker from searching states itself.
      const { findings } = checkNetlist(mutant, { effort: 'quick', tokens });
      expect(findings.filter(({ witness }) => witness).length === 0, about).toBe(full === 'proved');
      verdicts.add(full === 'proved');
    }
  }
  expect(verdicts.size).toBe(2);
});
