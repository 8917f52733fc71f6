import { design } from '../../src/design/index.ts';

export const stir = ({ x }) => ({ x: x.xor(x.rotl(1)).xor(x.rotl(3).and(x.rotl(5))) });
const through = (channel, stages, step = stir) =>
  stages > 0 ? through(channel.stage(step), stages - 1, step) : channel;

/**
 * Designs that are short of slack. Each takes the numbers of registers to add by hand at the places that could use
 * them, and `most` bounds an exhaustive search over those, which finds `best` under the version 1 technology.
 */
export const LOPSIDED = {
  'a fork with one long branch': {
    most: [14],
    best: { ncl: [8], sync: [10] },
    build: ([slack = 0]) =>
      design('fork', (d) => {
        const start = d.input({ x: 8 }).stage((token) => token, 'start');
        d.output(through(start, 10).join(start.buffer(slack), (a, b) => ({ y: a.x.xor(b.x) })));
      }),
  },
  'a wide bypass round narrow stages': {
    most: [9],
    best: { ncl: [9], sync: [7] },
    build: ([slack = 0]) =>
      design('bypass', (d) => {
        const start = d.input({ x: 6, load: 32 });
        const long = through(start, 7);
        const short = start.map(({ load }) => ({ load })).buffer(slack);
        d.output(long.join(short, ({ x }, { load }) => ({ x, load })));
      }),
  },
  'a fork within a fork': {
    most: [6, 10],
    best: { ncl: [4, 7], sync: [5, 9] },
    build: ([inner = 0, outer = 0]) =>
      design('nested', (d) => {
        const start = d.input({ x: 8 }).stage((token) => token, 'start');
        const middle = through(start, 2);
        const met = through(middle, 5).join(middle.buffer(inner), (a, b) => ({ x: a.x.xor(b.x.rotl(2)) }));
        d.output(through(met, 2).join(start.buffer(outer), (a, b) => ({ y: a.x.xor(b.x) })));
      }),
  },
  'a fork round RAMs': {
    most: [2, 8],
    best: { ncl: [2, 5], sync: [0, 4] },
    build: ([between = 0, slack = 0]) =>
      design('rams', (d) => {
        const contents = Array.from({ length: 64 }, (_, i) => (37 * i + 11) % 64);
        const start = d.input({ x: 6 }).stage((token) => token, 'start');
        let long = start;
        for (const name of ['a', 'b', 'c', 'd']) {
          const ram = d.ram(name, { shape: 6, contents });
          long = long
            .stage(({ x }) => ram.read(x))
            .map(({ word }) => ({ x: word }))
            .buffer(between);
        }
        d.output(long.join(start.buffer(slack), (a, b) => ({ y: a.x.xor(b.x) })));
      }),
  },
  'a steer whose choice waits for the branches': {
    most: [7, 9],
    best: { ncl: [3, 3], sync: [5, 6] },
    build: ([short = 0, choice = 0]) =>
      design('steered', (d) => {
        const start = d.input({ x: 8, way: 1 }).stage((token) => token, 'start');
        const [one, zero] = start.steer(({ way }) => way);
        const branches = [through(zero, 6), through(one, 1).buffer(short)];
        const ways = start.map(({ way }) => ({ way })).buffer(choice);
        d.output(
          ways.merge(
            branches,
            ({ way }) => way,
            (_, token) => token,
          ),
        );
      }),
  },
  'a loop with one token and slow logic': {
    most: [3, 3],
    best: { ncl: [3, 0], sync: [0, 0] },
    build: ([middle = 0, back = 0]) =>
      design('slow', (d) => {
        const state = d.loop({ x: 8 }, { initial: { x: 1 }, name: 'state' });
        const half = d.input({ x: 8 }).join(state, (a, b) => stir(stir(stir({ x: a.x.xor(b.x) }))));
        const next = half.buffer(middle).map((token) => stir(stir(stir(token))));
        state.close(next.buffer(back));
        d.output(next);
      }),
  },
  'a loop with four tokens and too little room': {
    most: [4, 6],
    best: { ncl: [2, 0], sync: [1, 0] },
    build: ([middle = 0, back = 0]) =>
      design('crowded', (d) => {
        const state = d.loop({ x: 8 }, { initial: { x: 1 }, name: 'state' });
        const half = d.input({ x: 8 }).join(state, (a, b) => stir(stir({ x: a.x.xor(b.x) })));
        const next = half.buffer(middle).stage((token) => stir(stir(token)));
        state.close(next.buffer(back).initial({ x: 2 }).initial({ x: 3 }).initial({ x: 4 }));
        d.output(next);
      }),
  },
  'a stream joined with its own past': {
    most: [6, 6],
    best: { ncl: [6, 0], sync: [1, 1] },
    build: ([past = 0, present = 0]) =>
      design('echo', (d) => {
        const start = d.input({ x: 8 }).stage((token) => token, 'start');
        const delayed = start.buffer(past).initial({ x: 1 }).initial({ x: 2 }).initial({ x: 3 }).initial({ x: 4 });
        d.output(start.buffer(present).join(delayed, (a, b) => ({ y: a.x.xor(b.x) })));
      }),
  },
  'a wide pipeline of bitwise logic': {
    most: [2],
    best: { ncl: [1], sync: [0] },
    build: ([between = 0]) =>
      design('wide', (d) => {
        let words = d.input({ a: 48, b: 48 });
        for (let i = 0; i < 4; i++) words = words.stage(({ a, b }) => ({ a: b, b: a.xor(b) })).buffer(between);
        d.output(words);
      }),
  },
  'a fork round adders': {
    most: [9],
    best: { ncl: [6], sync: [8] },
    build: ([slack = 0]) =>
      design('adders', (d) => {
        const start = d.input({ x: 16 }).stage((token) => token, 'start');
        const long = through(start, 8, ({ x }) => ({ x: x.add(x.rotl(5)) }));
        d.output(long.join(start.buffer(slack), (a, b) => ({ y: a.x.xor(b.x) })));
      }),
  },
};

/** Every list of counts up to `most`. */
export const placements = ([most, ...rest]) =>
  most === undefined
    ? [[]]
    : placements(rest).flatMap((tail) => Array.from({ length: most + 1 }, (_, n) => [n, ...tail]));
