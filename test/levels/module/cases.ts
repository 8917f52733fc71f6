import { constant, design, when } from '../../../src/design/index.ts';
import { Random } from '../../../src/support/random.ts';

/** Random tokens with the given field widths. */
export function randomTokens(widths, count, seed = 1) {
  const random = new Random(seed, 'tokens');
  const field = ([name, width]) => [name, random.bits(width)];
  return Array.from({ length: count }, () => Object.fromEntries(Object.entries(widths).map(field)));
}

const words = (count, width) => randomTokens({ word: width }, count, 9).map(({ word }, i) => (i % 3 ? 0n : word));
const plain = (widths, describe, options = {}) => ({
  circuit: design('t', (d) => describe(d.input(widths), d)),
  tokens: (count, seed) => randomTokens(widths, count, seed),
  options: () => options,
});

/** Designs whose tokens go right through, each on its own. */
export const FEED_FORWARD = {
  'ripple adders': plain({ a: 24, b: 24 }, (input, d) => {
    const round = (channel) => channel.stage(({ a, b }) => ({ a: a.add(b), b: b.rotl(5).xor(a) }));
    d.output(round(round(round(input))));
  }),
  'fork and join': plain({ x: 12 }, (input, d) => {
    const held = input.buffer();
    const long = held.stage(({ x }) => ({ y: x.add(x.rotl(3)) })).buffer(2);
    d.output(held.join(long, ({ x }, { y }) => ({ z: x.xor(y), five: constant(5) })));
  }),
  'two outputs and a FIFO': plain({ x: 10 }, (input, d) => {
    d.output(input.fifo(3), 'late');
    d.output(
      input.map(({ x }) => ({ y: when(x.bit(0), () => x.add(x.shr(1))) })),
      'early',
    );
  }),
  'steer and merge': plain({ x: 10 }, (input, d) => {
    const [odd, even] = input.steer(({ x }) => x.bit(0));
    const slow = odd.stage(({ x }) => ({ y: x.add(x.rotl(2)) })).buffer(2);
    const order = input.map(({ x }) => x.bit(0)).fifo(2);
    const ways = [even.stage(({ x }) => ({ y: x.not() })), slow];
    d.output(
      order.merge(
        ways,
        (way) => way,
        (_, token) => token,
      ),
    );
  }),
  'a filter': plain({ x: 8 }, (input, d) => d.output(input.filter(({ x }) => x.bit(2)).buffer()), {
    answered: ({ x }) => (x & 4n) > 0n,
  }),
  'RAM with writes and a Null column': plain({ at: 4, on: 1, write: 1, data: 70 }, (input, d) => {
    const ram = d.ram('ram', { shape: 70, contents: words(9, 70), depth: 14, nullColumn: true });
    const replies = input.stage(({ at, on, write, data }) =>
      ram.access(at, { when: on, write, data: data.and(data.bit(0).repeat(70)) }),
    );
    d.output(replies.map(({ found, word }) => ({ found, word, next: when(found, () => word.slice(0, 8).add(1)) })));
  }),
  'two ports of a ROM in a chain': plain({ x: 5 }, (input, d) => {
    const rom = d.ram('rom', { shape: 40, contents: words(32, 40) });
    const first = input.stage(({ x }) => rom.read(x));
    d.output(first.stage(({ word }) => rom.read(word)).map(({ word }) => ({ word })));
  }),
  'two inputs': {
    circuit: design('t', (d) =>
      d.output(d.input({ x: 8 }, 'a').join(d.input({ x: 8 }, 'b').buffer(), (a, b) => ({ y: a.x.add(b.x) }))),
    ),
    tokens: (count, seed = 1) => ({ a: randomTokens({ x: 8 }, count, seed), b: randomTokens({ x: 8 }, count, -seed) }),
    options: () => ({}),
  },
};

/** Designs in which one token meets others, with answers that do not depend on timing. */
export const STATEFUL = {
  'an accumulator': plain({ x: 16 }, (input, d) => {
    const state = d.loop({ total: 16 }, { initial: { total: 5 } });
    d.output(input.scan(state, ({ total }, { x }) => ({ state: { total: total.add(x) }, output: { total } })));
  }),
  'a stream against its past': plain({ x: 8 }, (input, d) =>
    d.output(input.join(input.initial({ x: 6 }), (now, before) => ({ y: now.x.sub(before.x) }))),
  ),
  'a conditional input': {
    circuit: design('t', (d) => {
      const [main, extra] = [d.input({ x: 8 }), d.input({ x: 8 }, 'extra')];
      const mixed = main.receive(
        extra,
        ({ x }) => x.bit(0),
        (a, b) => ({ y: a.x.add(b.x) }),
      );
      d.output(mixed);
    }),
    tokens(count, seed = 1) {
      const main = randomTokens({ x: 8 }, count, seed);
      return { in: main, extra: randomTokens({ x: 8 }, main.filter(({ x }) => x & 1n).length, -seed) };
    },
    options: (count) => ({ expect: count }),
  },
  'a RAM that is read in one stage and written in a later one': plain(
    { at: 2, add: 8 },
    (input, d) => {
      const ram = d.ram('ram', { shape: 8, depth: 4 });
      const read = input.stage(({ at, add }) => ({ at, add, old: ram.read(at) }));
      const written = read.stage(({ at, add, old }) => ({ old: old.word, done: ram.write(at, old.word.add(add)) }));
      d.output(written.buffer(12).map(({ old }) => ({ old })));
    },
    { maxInFlight: 1 },
  ),
};

/** Designs whose order of answers depends on timing. */
export const ARBITRATED = {
  'three sources': {
    circuit: design('t', (d) => d.output(d.arbitrate(['a', 'b', 'c'].map((name) => d.input({ tag: 16 }, name))))),
    tokens: (count) =>
      Object.fromEntries(
        ['a', 'b', 'c'].map((name, port) => [name, Array.from({ length: count }, (_, i) => ({ tag: 3 * i + port }))]),
      ),
    options: (count) => ({ expect: 3 * count, tag: 'tag' }),
  },
  'a ring': {
    circuit: design('t', (d) => {
      const again = d.loop({ x: 5, tag: 16, ones: 3 }, { slots: 3 });
      const fresh = d.input({ x: 5, tag: 16 }).map((token) => ({ ...token, ones: constant(0, 3) }));
      const [more, finished] = d
        .arbitrate([again, fresh], { priority: true })
        .map(({ x, tag, ones }) => ({ x: x.shr(1), tag, ones: ones.add(x.bit(0)) }))
        .steer(({ x }) => x.any());
      again.close(more);
      d.output(finished.map(({ tag, ones }) => ({ tag, ones })));
    }),
    tokens: (count, seed) => randomTokens({ x: 5 }, count, seed).map((token, tag) => ({ ...token, tag })),
    options: () => ({ tag: 'tag', maxInFlight: 3 }),
  },
};
