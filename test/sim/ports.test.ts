import { describe, expect, test } from 'vitest';
import { NetlistBuilder } from '../../src/netlist/builder.ts';
import { simulate } from '../../src/sim/index.ts';
import { busOf, counting } from './circuits.ts';

/** Two lanes that share nothing: `a` to `p` through 1 buffer, and `b` to `q` through 9. */
function lanes(style) {
  const b = new NetlistBuilder('lanes');
  const [inputs, outputs] = [[], []];
  for (const [from, to, length] of [
    ['a', 'p', 1],
    ['b', 'q', 9],
  ]) {
    const delayed = (net) => Array.from({ length }).reduce((last) => b.gate('BUF', [last]), net);
    const back = b.net(`${to}_back`);
    if (style === 'ncl') {
      const bus = b.within(from, () => busOf(b, 'x', 8));
      inputs.push(b.channel(from, [bus], back));
      outputs.push(
        b.within(to, () => b.channel(to, [b.bus('x', bus.rail0.map(delayed), bus.rail1.map(delayed))], back)),
      );
    } else {
      const [signal, valid] = [b.within(from, () => b.signal('x', b.nets(8))), b.net()];
      inputs.push({ name: from, signals: [signal], valid, ready: back });
      const signals = [b.within(to, () => b.signal('x', signal.nets.map(delayed)))];
      outputs.push({ name: to, signals, valid: delayed(valid), ready: back });
    }
  }
  b.ports = { style, clock: b.net('clk'), inputs, outputs };
  return b.build();
}

describe.each(['ncl', 'sync'])('two %s lanes', (style) => {
  const netlist = lanes(style);
  const slowPorts = { sourceDelayPs: 900, sinkDelayPs: 900 };

  test('each output gives one token for each input by default', () => {
    const result = simulate(netlist).feed({ a: counting(9), b: counting(9, 9) }, { ...slowPorts, maxInFlight: 2 });
    expect(result).toMatchObject({ outputsByPort: { p: counting(9), q: counting(9, 9) }, sent: 18, findings: [] });
    expect(result.energy.perTokenPj).toBeCloseTo(result.energy.totalPj / 9, 9);
  });

  test.each([[11], [{ p: 9, q: 2 }]])('uneven counts need expect, such as %o', (expected) => {
    const tokens = { a: counting(9), b: counting(2, 9) };
    const result = simulate(netlist).feed(tokens, { ...slowPorts, expect: expected, tag: 'x' });
    expect(result).toMatchObject({
      status: 'done',
      outputsByPort: { p: tokens.a, q: tokens.b },
      latency: { count: 11 },
    });
    expect(result.latency.maxPs).toBe(style === 'ncl' ? 9 * 30 : 0);
    expect(simulate(netlist).feed(tokens).findings[0].message).toContain('with more due on q');
  });

  test('one list of tokens is refused', () => {
    expect(() => simulate(netlist).feed(counting(1))).toThrow('give { a: [...], b: [...] }');
  });
});

test('a clocked counter with no inputs goes on counting from one feed to the next', () => {
  const b = new NetlistBuilder('counter');
  const [clock, low, high] = b.nets(3);
  b.gate('DFF', [b.gate('INV', [low]), clock], { output: low });
  b.gate('DFF', [b.gate('XOR2', [low, high]), clock], { output: high });
  b.ports = { style: 'sync', clock, inputs: [], outputs: [{ name: 'out', signals: [b.signal('n', [low, high])] }] };
  const run = simulate(b.build());
  const next = () => run.feed([], { expect: 3 }).outputs.map(({ n }) => Number(n));
  expect([...next(), ...next()]).toEqual([0, 1, 2, 3, 0, 1]);
});

test('a clocked port that is never ready is named', () => {
  const b = new NetlistBuilder('shut');
  const inputs = [{ name: 'in', signals: [], valid: b.net(), ready: b.gate('TIE0', [], { name: 'in_ready' }) }];
  b.ports = { style: 'sync', clock: b.net(), inputs, outputs: [] };
  expect(simulate(b.build()).feed([{}]).findings[0].message).toContain('port in waits for in_ready, which stays low');
});
