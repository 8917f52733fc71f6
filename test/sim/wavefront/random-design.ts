import { design, when } from '../../../src/design/index.ts';
import { Random } from '../../../src/support/random.ts';

const WIDTH = 4;

/** A random function of a token's two words. */
function mixer(random) {
  const operations = [
    (a, b) => a.add(b),
    (a, b) => a.xor(b.rotl(1)),
    (a, b) => a.and(b).or(b.rotl(2).not()),
    (a, b) => a.ge(b).choose(a, b.not()),
    (a, b) => when(a.bit(0), () => a.sub(b)).xor(b),
  ];
  const [first, second] = [random.pick(operations), random.pick(operations)];
  return ({ x, y }) => ({ x: first(x, y), y: second(y, x) });
}

/** Each takes a channel of two words, and gives one with a token for each of its own. */
const PIECES = [
  (channel, { random }) => channel.stage(mixer(random)),
  (channel, { random }) => channel.map(mixer(random)).fifo(1 + random.int(2)),
  (channel, { random }) => {
    const held = channel.buffer();
    const long = held.stage(mixer(random)).buffer(1 + random.int(2));
    return held.join(long, (a, b) => ({ x: a.x.xor(b.y), y: b.x })).buffer();
  },
  (channel, { random }) => {
    const held = channel.buffer();
    const [odd, even] = held.steer(({ x }) => x.bit(0));
    const order = held.map(({ x }) => x.bit(0)).fifo(2);
    const ways = [even.stage(mixer(random)), odd.stage(mixer(random)).buffer(1 + random.int(2))];
    const merged = order.merge(
      ways,
      (way) => way,
      (_, token) => token,
    );
    return merged.buffer();
  },
  (channel, { random, d, name }) => {
    const contents = Array.from({ length: 10 }, () => (random.chance(0.4) ? 0n : random.bits(WIDTH)));
    const ram = d.ram(name, { shape: WIDTH, contents, depth: 14, nullColumn: random.chance(0.5) });
    const isWritten = random.chance(0.5);
    const access = ({ x, y }) =>
      isWritten ? ram.access(x, { when: y.bit(0), write: y.bit(1), data: y.and(x) }) : ram.read(x, { when: y.bit(0) });
    const replies = channel.buffer().stage((token) => ({ ...token, reply: access(token) }));
    return replies.stage(({ x, y, reply }) => ({ x: x.xor(reply.word), y }));
  },
  (channel, { random, d, name }) => {
    const state = d.loop({ y: WIDTH }, { initial: { y: random.int(16) }, name });
    const mix = mixer(random);
    const step = (old, token) => {
      const { x, y } = mix({ x: token.x, y: old.y });
      return { state: { y }, output: { x, y: token.y.xor(old.y) } };
    };
    return channel.scan(state, step).buffer();
  },
];

/** A seeded design of stages, forks, joins, merges, RAMs, loops and a filter, with the options of its feed. */
export function randomDesign(seed) {
  const random = new Random(seed, 'design');
  const isFiltered = random.chance(0.3);
  const circuit = design(`random${seed}`, (d) => {
    let channel = d.input({ x: WIDTH, y: WIDTH });
    if (isFiltered) channel = channel.filter(({ x }) => x.bit(1)).buffer();
    for (let piece = 2 + random.int(3); piece > 0; piece--) {
      // A loop that sits a wave out needs the event kernel.
      channel = random.pick(isFiltered ? PIECES.slice(0, -1) : PIECES)(channel, { random, d, name: `piece${piece}` });
    }
    d.output(channel);
    if (random.chance(0.3)) d.output(channel.stage(mixer(random)).buffer(), 'late');
  });
  const options = {
    ...(isFiltered && { answered: ({ x }) => (x & 2n) > 0n }),
    ...(random.chance(0.3) && { maxInFlight: 1 + random.int(3) }),
  };
  const style = { completion: random.pick(['cocd', 'cocd', 'cd-cg', 'cd-csg']) };
  return { circuit, options, style, widths: { x: WIDTH, y: WIDTH } };
}
