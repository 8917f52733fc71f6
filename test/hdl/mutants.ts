import { expect } from 'vitest';
import { InputError } from '../../src/support/diagnostic.ts';
import { Random } from '../../src/support/random.ts';
import { SOAK } from '../outside.ts';

const MUTANTS = 400 * SOAK;
const ODD_WORDS = ['0', '-1', '1e308', '""', '"', '\\', '/*', '[3:0]', '4294967296', '\0', 'é', 'constructor', '`'];

/** Damages samples a few words at a time. Returns each way in which `read` failed other than by refusing. */
export async function crashesOn(samples, read) {
  const tokenised = samples.map((text) => text.match(/\s*(?:\w+|"[^"\n]*"|[-=#]>|\S)/g));
  const words = [...new Set(tokenised.flat()), ...ODD_WORDS];
  const crashes = new Map();
  let accepted = 0;
  for (let seed = 0; seed < MUTANTS; seed++) {
    const random = new Random(seed, 'mutant');
    const index = random.int(samples.length);
    const tokens = [...tokenised[index]];
    for (let edits = 1 + random.int(2); edits > 0; edits--) {
      const [at, kind] = [random.int(tokens.length), random.int(6)];
      const pool = kind < 4 ? words.filter((word) => /\w/.test(word) === /\w/.test(tokens[at])) : words;
      if (kind === 0) tokens.splice(at, 1 + random.int(4));
      else if (kind === 1)
        tokens.splice(at, 0, ...tokens.slice(random.int(tokens.length)).slice(0, 1 + random.int(12)));
      else tokens[at] = pool[random.int(pool.length)];
    }
    try {
      await read(tokens.join(''), index);
      accepted++;
    } catch (error) {
      if (!(error instanceof InputError)) crashes.set(error.stack.split('\n').slice(0, 3).join('\n'), tokens.join(''));
    }
  }
  expect(accepted).toBeGreaterThan(MUTANTS / 50);
  return [...crashes];
}
