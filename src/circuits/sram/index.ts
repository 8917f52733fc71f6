import { type Design, design } from '../../design/index.ts';
import type { Circuit } from '../circuit.ts';
import { requestShape, type SramShape, sramBank } from './bank.ts';

export { type SramShape, sramBank };

/** The same ports around the fast SRAM model, which takes a zero word for Null. */
export function sramDesign(shape: SramShape): Design {
  return design('sram', (d) => {
    const ram = d.ram('ram', { shape: shape.width, depth: shape.words, nullColumn: shape.nullColumn });
    const replies = d
      .input(requestShape(shape))
      .stage(
        ({ address, write, data, isNull }) =>
          ram.access(address, { write, data: isNull ? data.onlyIf(isNull.not()) : data }),
        'access',
      );
    d.output(replies);
  });
}

export const sram: Circuit<Required<SramShape>> = {
  name: 'sram',
  about: 'An SRAM bank cell by cell, with write completion and the Null column; clocked, the fast model',
  parameters: {
    words: { about: 'depth, in units of 32 words', default: 1024, choices: [32, 64, 128, 256, 512, 1024] },
    width: { about: 'bits in a word', default: 16, min: 1, max: 64 },
    nullColumn: { about: 'keep a flag that marks a word as Null', default: true },
    guarded: { about: 'a write waits for its cells and bit lines; false is the form of the thesis', default: true },
  },
  design: sramDesign,
  place: (shape, options) => sramBank(shape, options.completion),
  *stimulus({ words, width, nullColumn }, random) {
    // A few addresses, so that reads meet what was written.
    const addresses = Array.from({ length: 8 }, () => BigInt(random.int(words)));
    for (;;) {
      const data = nullColumn && random.chance(1 / 4) ? 0n : random.bits(width);
      yield { address: random.pick(addresses), write: random.bits(1), data, isNull: BigInt(data === 0n) };
    }
  },
};
