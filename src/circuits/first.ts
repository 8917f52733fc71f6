import { design } from '../design/index.ts';
import type { Circuit } from './circuit.ts';

const width = { about: 'bits in a word', default: 32, min: 1, max: 1024 };

export const mix: Circuit<{ width: number }> = {
  name: 'mix',
  about: 'Two pipeline stages: hash = (a + b) xor rotl(b, 7)',
  parameters: { width },
  design: ({ width }) =>
    design('mix', (d) => {
      const summed = d.input({ a: width, b: width }).stage(({ a, b }) => ({ sum: a.add(b), b }));
      d.output(summed.stage(({ sum, b }) => ({ hash: sum.xor(b.rotl(7)) })));
    }),
};

export const accumulator: Circuit<{ width: number }> = {
  name: 'accumulator',
  about: 'A running total, held in a token loop',
  parameters: { width },
  design: ({ width }) =>
    design('accumulator', (d) => {
      const state = d.loop({ total: width }, { initial: { total: 0 }, name: 'state' });
      const totals = d.input({ value: width }).scan(state, ({ total }, { value }) => {
        const next = { total: total.add(value) };
        return { state: next, output: next };
      });
      d.output(totals);
    }),
};
