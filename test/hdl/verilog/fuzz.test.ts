import { expect, test } from 'vitest';
import { InputError } from '../../../src/support/diagnostic.ts';
import { Random } from '../../../src/support/random.ts';
import { SOAK, scratchFolder } from '../../outside.ts';
import { circuitBench } from './generate.ts';
import { run } from './harness.ts';
import { PROGRAMS } from './programs.ts';

const MUTANTS = 600 * SOAK;

const samples = [...Object.values(PROGRAMS).map((program) => program.text ?? program), circuitBench(1, 3)].map((text) =>
  text.match(/[`$]?\w+|\s+|"[^"\n]*"|./g),
);
const words = [
  ...new Set(samples.flat()),
  '0',
  '-1',
  '1e308',
  "0'd0",
  "'x",
  '{0{a}}',
  '""',
  '4294967296',
  '\0',
  'é',
  'constructor',
];

function mutant(random) {
  const tokens = [...samples[random.int(samples.length)]];
  const solid = () => {
    const index = random.int(tokens.length - 1);
    return tokens[index].trim() ? index : index + 1;
  };
  for (let edits = 1 + random.int(2); edits > 0; edits--) {
    const at = solid();
    // A word in the place of another of its kind gets past the parser most often.
    const alike = (pool) => pool.filter((word) => /^\w/.test(word) === /^\w/.test(tokens[at]) && word.trim());
    const pool = alike(random.chance(0.6) ? tokens : words);
    const kind = random.int(8);
    if (kind === 0) tokens.splice(at, 1 + random.int(4));
    else if (kind === 1) tokens.splice(at, 0, ...tokens.slice(solid()).slice(0, 1 + random.int(12)));
    else tokens[at] = pool[random.int(pool.length)] ?? '';
  }
  return tokens.join('');
}

test('damaged Verilog is run or refused, and never crashes the reader', async () => {
  const folder = scratchFolder();
  const crashes = new Map();
  let accepted = 0;
  for (let seed = 0; seed < MUTANTS; seed++) {
    const text = mutant(new Random(seed, 'mutant'));
    try {
      await run(text, { folder, loopTurns: 300, untilTicks: 2000 });
      accepted++;
    } catch (error) {
      if (!(error instanceof InputError)) crashes.set(error.stack.split('\n').slice(0, 3).join('\n'), seed);
    }
  }
  expect([...crashes]).toEqual([]);
  expect(accepted).toBeGreaterThan(MUTANTS / 50);
});
