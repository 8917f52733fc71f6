import { expect, test, vi } from 'vitest';
import { parseAddresses, parseTable, parseUpdates } from '../../src/routes/index.ts';

// The real limits take gigabytes to reach.
vi.mock('../../src/routes/limits.ts', async (original) => ({
  ...(await original()),
  MAX_PREFIXES: 3,
  MAX_ADDRESSES: 3,
  MAX_UPDATES: 3,
}));

test.each([
  ['prefixes', (i) => `${i}.0.0.0/8 a\n`, (text, options) => parseTable(text, options).routes],
  ['addresses', (i) => `${i}.0.0.0\n`, (text, options) => parseAddresses(text, 32, options)],
  [
    'updates',
    (i) => `W ${i}.0.0.0/8\n`,
    (text, options) => parseUpdates(text, { width: 32, hops: [] }, options).updates,
  ],
])('a file of too many %s is refused, even when bad lines are skipped', (what, line, parse) => {
  expect(parse([1, 2, 3].map(line).join(''))).toHaveLength(3);
  expect(() => parse([1, 2, 3, 4].map(line).join(''), { skipBadLines: true })).toThrow(`the limit of 3 ${what}`);
});
