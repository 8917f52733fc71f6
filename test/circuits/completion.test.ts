import { expect, test } from 'vitest';
import { completionDetector } from '../../src/circuits/completion.ts';
import { buildCircuit } from '../../src/circuits/index.ts';
import { COMPLETION_STYLES } from '../../src/design/ncl/completion.ts';
import { measureArea, simulate } from '../../src/sim/index.ts';
import { Random } from '../../src/support/random.ts';
import { withEachGateSlow } from '../design/harness.ts';
import { hostileOutputs } from './run.ts';

const random = new Random(1, 'completion');

test.each(COMPLETION_STYLES)('%s turns with the last bit and no sooner, at any width', (style) => {
  for (const width of [1, 2, 3, 4, 5, 6, 7, 8, 9, 15, 16, 17, 31, 32, 33, 65, 130]) {
    const simulation = simulate(completionDetector(style, { width, guarded: true }), { delays: 'adversarial' });
    const rails = Array.from({ length: width }, (_, bit) => `word_${random.int(2)}${width > 1 ? `[${bit}]` : ''}`);
    simulation.run();
    for (const level of [1, 0, 1, 0]) {
      const seen = random.shuffle(rails).map((rail) => {
        simulation.set(rail, level);
        simulation.run();
        return Number(simulation.get('done'));
      });
      expect(seen).toEqual([...Array(width - 1).fill(1 - level), level]);
    }
  }
});

test('CD-CG has the transistors of Table 4.2, and two more when guarded', () => {
  const transistors = (guarded) => measureArea(completionDetector('cd-cg', { width: 32, guarded })).transistors;
  expect([transistors(false), transistors(true)]).toEqual([320, 322]);
});

test.each(['cd-cg', 'cd-csg'])('designs with %s work under any delays', (completion) => {
  const values = Array.from({ length: 20 }, () => random.bits(40));
  const totals = (width) =>
    values.map((_, i) => ({
      total: BigInt.asUintN(
        width,
        values.slice(0, i + 1).reduce((a, b) => a + b),
      ),
    }));
  const tokens = (width) => values.map((value) => ({ value: BigInt.asUintN(width, value) }));
  const wide = buildCircuit('accumulator', { width: 40 }, { completion });
  expect(wide.cells.map(({ name }) => name)).toContain(completion === 'cd-cg' ? 'TH44CO' : 'THC4D');
  for (const seed of [1, 2, 3, 4]) expect(hostileOutputs(wide, tokens(40), seed)).toEqual(totals(40));
  withEachGateSlow(buildCircuit('accumulator', { width: 6 }, { completion }), tokens(6).slice(0, 4), ({ outputs }) =>
    expect(outputs).toEqual(totals(6).slice(0, 4)),
  );
});

test('a clocked circuit has no completion detection, and a misspelt style is refused', () => {
  expect(() => buildCircuit('mix', {}, { style: 'sync', completion: 'cd-cg' })).toThrow(
    'a clocked circuit detects none',
  );
  expect(() => buildCircuit('completion', {}, { style: 'sync' })).toThrow('exists only in NCL');
  expect(() => buildCircuit('mix', {}, { completion: 'cdcg' })).toThrow('completion style');
});
