import { expect, test } from 'vitest';
import { scratchFolder } from '../../outside.ts';
import { icarus, run } from './harness.ts';
import { PROGRAMS } from './programs.ts';

test.for(Object.keys(PROGRAMS))('prints what Icarus prints: %s', async (name, context) => {
  const { text, flags, plusargs } = typeof PROGRAMS[name] === 'string' ? { text: PROGRAMS[name] } : PROGRAMS[name];
  const wanted = icarus(context, text, { flags, plusargs });
  expect(wanted).not.toBe('');
  for (const interpret of [undefined, 'all']) {
    expect((await run(text, { plusargs, interpret, folder: scratchFolder() })).printed).toBe(wanted);
  }
});
