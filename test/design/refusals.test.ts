import { expect, test } from 'vitest';
import { constant, design, firstValid, selectOneHot } from '../../src/design/index.ts';

test.for([
  [(a) => a.resize(2.5), 'cannot make a word of 2.5 bits'],
  [(a) => a.resize(-1), 'cannot make a word of -1 bits'],
  [(a) => a.resize(undefined), 'cannot make a word of undefined bits'],
  [() => constant(0, Number.NaN), 'cannot make a word of NaN bits'],
  [(a) => selectOneHot(a, []), 'cannot combine an empty list'],
  [() => firstValid([]), 'cannot combine an empty list'],
])('mistake in logic %#', ([compute, message]) => {
  expect(() => design('t', (d) => d.output(d.input(4).stage(compute)))).toThrow(message);
});

test.for([
  [{ hop: 4 }, { hop: Number.NaN }, 'cannot store NaN in hop'],
  [{ hops: [4, 4] }, { hops: [1, 2, 3] }, 'cannot store 3 items in hops because it holds 2'],
])('a RAM word %o does not take %o', ([shape, word, message]) => {
  expect(() => design('t', (d) => d.ram('words', { shape, contents: [word] }))).toThrow(message);
});
