import { describe, expect, test } from 'vitest';
import { constant, design, toClocked, when } from '../../src/design/index.ts';
import { cellAt } from '../../src/netlist/netlist.ts';
import { simulate } from '../../src/sim/index.ts';
import { inEveryWay, withEachGateSlow } from './harness.ts';

const numbers = (count, modulus = 16) => Array.from({ length: count }, (_, i) => (i * i * 7 + i * 4 + 3) % modulus);
const column = (tokens, field) => tokens.map((token) => Number(token[field]));
const sorted = (values) => values.toSorted((a, b) => a - b);

/** Checks a design under random delays on all its tokens, and with each gate slow. */
function check(circuit, tokens, verify, options = {}) {
  inEveryWay(circuit, tokens, verify, options);
  withEachGateSlow(circuit, tokens, verify, options);
}

describe('channels', () => {
  const xs = [3, 14, 0, 7, 8, 8, 15, 1, 2, 9];
  const tokens = xs.map((x) => ({ x }));

  test('a fork meets again over branches of unequal length', () => {
    const circuit = design('t', (d) => {
      const [short, long] = d.input({ x: 4 }).buffer().fork();
      const delayed = long.stage(({ x }) => ({ y: x.add(1) })).buffer(2);
      d.output(short.join(delayed, ({ x }, { y }) => ({ z: x.xor(y) })));
    });
    check(circuit, tokens, ({ outputs }) => expect(column(outputs, 'z')).toEqual(xs.map((x) => (x ^ (x + 1)) & 15)));
  });

  test('two ports are joined, and constant and repeated fields come out', () => {
    const circuit = design('t', (d) => {
      const joined = d.input({ x: 4 }, 'a').join(d.input({ x: 4 }, 'b'), (a, b) => a.x.add(b.x));
      d.output(joined.map((sum) => ({ sum, again: sum, five: constant(5) })));
    });
    const expected = xs.map((x, i) => BigInt((x + xs.at(-1 - i)) & 15)).map((sum) => ({ sum, again: sum, five: 5n }));
    check(circuit, { a: tokens, b: tokens.toReversed() }, ({ outputs }) => expect(outputs).toEqual(expected));
  });

  test('steer splits a stream, and merge restores its order', () => {
    const circuit = design('t', (d) => {
      const input = d.input({ x: 4 });
      const ways = [0, 1, 2].map((way) =>
        input
          .filter(({ x }) => (way === 2 ? x.bit(1) : x.slice(0, 2).eq(way)))
          .stage(({ x }) => ({ y: x.add(way + 1) }))
          .buffer(way),
      );
      const order = input.map(({ x }) => x.bit(1).choose(2, x.bit(0))).fifo(2);
      d.output(
        order.merge(
          ways,
          (way) => way,
          (_, token) => token,
        ),
      );
    });
    const expected = xs.map((x) => (x + 1 + (x & 2 ? 2 : x & 1)) & 15);
    check(circuit, tokens, ({ outputs }) => expect(column(outputs, 'y')).toEqual(expected));
  });

  test('receive takes a token only when asked', () => {
    const circuit = design('t', (d) => {
      const extra = d.input({ x: 4 }, 'extra');
      d.output(
        d.input({ x: 4 }).receive(
          extra,
          ({ x }) => x.bit(0),
          (a, b) => ({ y: a.x.xor(b.x) }),
        ),
      );
    });
    const extras = [5, 6, 7, 9, 12];
    let next = 0;
    const expected = xs.map((x) => (x & 1 ? x ^ extras[next++] : x));
    const inputs = { in: tokens, extra: extras.map((x) => ({ x })) };
    check(circuit, inputs, ({ outputs }) => expect(column(outputs, 'y')).toEqual(expected), { expect: xs.length });
  });

  const accumulator = design('t', (d) => {
    const state = d.loop({ total: 4 }, { initial: { total: 5 } });
    d.output(
      d.input({ x: 4 }).scan(state, ({ total }, { x }) => ({ state: { total: total.add(x) }, output: { total } })),
    );
  });

  test('scan keeps state from token to token', () => {
    const expected = xs.map((_, i) => xs.slice(0, i).reduce((sum, x) => sum + x, 5) & 15);
    check(accumulator, tokens, ({ outputs }) => expect(column(outputs, 'total')).toEqual(expected));
  });

  test('initial delays a stream by one token', () => {
    const circuit = design('t', (d) => {
      const input = d.input({ x: 4 });
      d.output(input.join(input.initial({ x: 6 }), (now, before) => ({ y: now.x.sub(before.x) })));
    });
    const expected = xs.map((x, i) => (x - (xs[i - 1] ?? 6)) & 15);
    check(circuit, tokens, ({ outputs }) => expect(column(outputs, 'y')).toEqual(expected));
  });

  test('an arbiter passes every token once, and each source in order', () => {
    const circuit = design('t', (d) => d.output(d.arbitrate(['a', 'b', 'c'].map((name) => d.input({ x: 4 }, name)))));
    const sources = [
      [0, 1, 2, 3, 4],
      [5, 6, 7, 8, 9],
      [10, 11, 12, 13, 14],
    ];
    const [a, b, c] = sources.map((source) => source.map((x) => ({ x })));
    const verify = ({ outputs }) => {
      const seen = column(outputs, 'x');
      expect(sources.map((source) => seen.filter((x) => source.includes(x)))).toEqual(sources);
      expect(seen).toHaveLength(15);
    };
    check(circuit, { a, b, c }, verify, { expect: 15, seeds: 8 });
  });

  test('tokens circulate in a ring until they are done', () => {
    const circuit = design('t', (d) => {
      const again = d.loop({ x: 4, tag: 4, ones: 3 }, { slots: 3 });
      const fresh = d.input({ x: 4, tag: 4 }).map((token) => ({ ...token, ones: constant(0, 3) }));
      const stepped = d
        .arbitrate([again, fresh], { priority: true })
        .map(({ x, tag, ones }) => ({ x: x.shr(1), tag, ones: ones.add(x.bit(0)) }));
      const [more, finished] = stepped.steer(({ x }) => x.any());
      again.close(more);
      d.output(finished.map(({ tag, ones }) => ({ tag, ones })));
    });
    const verify = ({ outputs }) => {
      expect(sorted(column(outputs, 'tag'))).toEqual(xs.map((_, tag) => tag));
      for (const { tag, ones } of outputs) expect(Number(ones)).toBe(xs[tag].toString(2).replaceAll('0', '').length);
    };
    check(
      circuit,
      xs.map((x, tag) => ({ x, tag })),
      verify,
      { tag: 'tag', maxInFlight: 3 },
    );
  });

  test('a clocked pipeline and a clocked state loop take a token every cycle', () => {
    const balanced = design('t', (d) => {
      const input = d.input({ x: 4 });
      d.output(input.buffer(2).join(input.stage(({ x }) => x.add(3)).buffer(), ({ x }, y) => ({ z: x.and(y) })));
    });
    for (const circuit of [balanced, accumulator]) {
      expect(simulate(toClocked(circuit), { clockPeriodPs: 2000 }).feed(tokens).cycleTime.maxPs).toBe(2000);
    }
    const netlist = toClocked(balanced);
    expect(netlist.cellOf.some((_, net) => cellAt(netlist, net)?.name === 'MUX2')).toBe(false);
  });
});

describe('clocked branches that part and meet again', () => {
  const xs = numbers(40);
  const tokens = xs.map((x) => ({ x }));
  const detour = (lag, wanted) =>
    design('t', (d) => {
      const input = d.input({ x: 4 });
      const aside = input
        .filter(({ x }) => x.lt(6))
        .stage(({ x }) => ({ y: x.add(1) }))
        .buffer();
      d.output(input.buffer(lag).receive(aside, wanted, ({ x }, { y }) => ({ z: x.xor(y) })));
    });
  const stalls = (circuit) => toClocked(circuit).ports.inputs[0].ready !== undefined;

  test('need no stall path when the same condition picks them, in the same cycle', () => {
    const circuit = detour(2, ({ x }) => x.lt(6));
    expect(stalls(circuit)).toBe(false);
    const expected = xs.map((x) => (x < 6 ? x ^ (x + 1) : x));
    inEveryWay(circuit, tokens, ({ outputs }) => expect(column(outputs, 'z')).toEqual(expected), { seeds: 1 });
  });

  test('keep it under another lag or another condition', () => {
    expect(
      [detour(1, ({ x }) => x.lt(6)), detour(2, ({ x }) => x.lt(7)), detour(2, ({ x }) => x.ge(6))].map(stalls),
    ).toEqual([true, true, true]);
  });
});

describe('RAM', () => {
  test.for([false, true])('reads, writes and skipped accesses follow an array; Null column %s', (nullColumn) => {
    const start = [3, 0, 5, 0];
    const circuit = design('t', (d) => {
      const ram = d.ram('ram', { shape: { value: 3 }, contents: start.map((value) => ({ value })), nullColumn });
      const replies = d
        .input({ address: 2, on: 1, write: 1, value: 3 })
        .stage(({ address, on, write, value }) => ram.access(address, { when: on, write, data: { value } }));
      d.output(replies.map(({ found, word }) => ({ found, next: when(found, () => word.value.add(1)), ...word })));
    });
    const tokens = numbers(24, 127).map((n, i) => ({
      address: n & 3,
      on: Number(i % 5 > 0),
      write: Number(i % 3 === 1),
      value: i % 4 ? n >> 4 : 0,
    }));
    const words = [...start];
    const expected = tokens.map(({ address, on, write, value }) => {
      if (on && write) words[address] = value;
      const found = on && !write && !(nullColumn && words[address] === 0);
      const read = found ? words[address] : 0;
      return { found: BigInt(found), next: BigInt(found ? (read + 1) & 7 : 0), value: BigInt(read) };
    });
    check(circuit, tokens, ({ outputs }) => expect(outputs).toEqual(expected));
  });

  test('a word of no bits can be written', () => {
    const circuit = design('t', (d) => {
      const ram = d.ram('ram', { shape: 0, depth: 2 });
      const replies = d.input({ x: 1, write: 1 }).stage(({ x, write }) => ram.access(x, { write, data: x.slice(1) }));
      d.output(replies.map(({ found }) => ({ found })));
    });
    const tokens = [1, 0, 1, 1, 0].map((write) => ({ x: 1, write }));
    const expected = tokens.map(({ write }) => ({ found: BigInt(1 - write) }));
    inEveryWay(circuit, tokens, ({ outputs }) => expect(outputs).toEqual(expected));
  });

  test('reads chain, with 128-bit words', () => {
    const big = [(1n << 127n) | 2n, 3n << 100n, (1n << 128n) - 1n, 1n];
    const circuit = design('t', (d) => {
      const ram = d.ram('ram', { shape: 128, contents: big });
      const first = d.input({ x: 2 }).stage(({ x }) => ram.read(x));
      d.output(first.stage(({ word }) => ram.read(word)).map(({ word }) => ({ word })));
    });
    const xs = [0, 1, 2, 3, 2, 0];
    const expected = xs.map((x) => ({ word: big[Number(big[x] & 3n)] }));
    inEveryWay(
      circuit,
      xs.map((x) => ({ x })),
      ({ outputs }) => expect(outputs).toEqual(expected),
    );
  });
});

describe('mistakes', () => {
  test.for([
    ['its input in leads nowhere', (d) => d.input({ x: 1 })],
    ['loop loop1 is never closed', (d) => d.output(d.loop({ x: 1 }))],
    ['cannot use a word of 2 bits as a condition', (d) => d.input({ x: 2 }).filter(({ x }) => x)],
    ['cannot take bits 2 up to 3 because the word has 2', (d) => d.input({ x: 2 }).map(({ x }) => x.bit(2))],
    ['cannot use field y because it is not a word', (d) => d.input({ x: 2 }).stage(() => ({ y: 1 }))],
    ['cannot store 9 in x because it holds 3 bits', (d) => d.ram('r', { shape: { x: 3 }, contents: [{ x: 9 }] })],
    ['cannot put 2 bits into x of loop loop1', (d) => d.loop({ x: 1 }).close(d.input({ x: 2 }))],
    ['cannot add port in because the name is taken', (d) => [d.input({ x: 1 }), d.input({ x: 1 })]],
    [
      'because no token of in reaches it',
      (d) => {
        let early;
        const later = d.input({ x: 1 }).stage(({ x }) => {
          early = x;
          return { x };
        });
        d.output(later.map(({ x }) => ({ y: x.and(early) })));
      },
    ],
    [
      'cannot use a word outside the `when`',
      (d) =>
        d.input({ x: 2, on: 1 }).stage(({ x, on }) => {
          let inner;
          when(on, () => {
            inner = x.parity();
            return inner;
          });
          return inner;
        }),
    ],
  ])('%s', ([message, describeCircuit]) => {
    expect(() => design('t', describeCircuit)).toThrow(message);
  });
});
