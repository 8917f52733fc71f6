import { describe, expect, test } from 'vitest';
import { buildCircuit } from '../../src/circuits/index.ts';
import { design, toClocked, toNcl } from '../../src/design/index.ts';
import { simulateActivity } from '../../src/levels/activity.ts';
import { NetlistBuilder } from '../../src/netlist/builder.ts';
import { fieldsOf, simulate } from '../../src/sim/index.ts';
import { ARBITRATED, FEED_FORWARD, randomTokens, STATEFUL } from './module/cases.ts';

/** Everything that does not depend on time must be the same to the last digit, feed after feed. */
function expectSameAsGates(netlist, feeds, options = {}, settings = {}) {
  const [gates, activity] = [simulate(netlist, settings), simulateActivity(netlist, settings)];
  const untimed = ({ status, outputsByPort, sent, received, transitions, findings, energy }) => {
    return { status, outputsByPort, sent, received, transitions, findings, energy: { ...energy, samplesPj: [] } };
  };
  for (const tokens of feeds) {
    expect(untimed(activity.feed(tokens, options))).toEqual(untimed(gates.feed(tokens, options)));
  }
  const [counted, simulated] = [activity.transitionCounts(), gates.kernel.transitionCounts()];
  expect(counted.findIndex((count, net) => count !== simulated[net])).toBe(-1);
}

/** A bare block of one bit in and out, whose rails come from `place`. */
function bare(place) {
  const builder = new NetlistBuilder('bare');
  const [zero, one] = builder.nets(2);
  const [rail0, rail1] = place(builder, zero, one);
  const port = (name, buses) => ({ name, buses });
  builder.ports = {
    style: 'ncl',
    inputs: [port('in', [builder.bus('x', [zero], [one])])],
    outputs: [port('out', [builder.bus('y', [rail0], [rail1])])],
  };
  return builder.build();
}

describe('equals the event kernel', () => {
  test.for(Object.entries(FEED_FORWARD))('%s', ([, { circuit, tokens, options }]) => {
    expectSameAsGates(toNcl(circuit), [tokens(129), tokens(1, 2), tokens(0), tokens(40, 3)], options());
    const hostile = { delays: 'adversarial', seed: 2, corner: 'slow' };
    expectSameAsGates(toNcl(circuit), [tokens(33)], { ...options(), sinkDelayPs: 4000, maxInFlight: 5 }, hostile);
  });

  test.for(['cd-cg', 'cd-csg'])('completion %s', (completion) => {
    const { circuit, tokens } = FEED_FORWARD['ripple adders'];
    expectSameAsGates(toNcl(circuit, { completion }), [tokens(20)]);
  });

  test.for(['multiplier', 'completion'])('the built-in %s', (name) => {
    const netlist = buildCircuit(name);
    const widths = Object.fromEntries(fieldsOf(netlist.ports.inputs[0]).map(({ name, width }) => [name, width]));
    expectSameAsGates(netlist, [randomTokens(widths, 10)]);
  });

  test('a block without handshakes, and a Boolean gate with a pin tied off', () => {
    const netlist = bare((b, zero, one) => [b.gate('XOR2', [one, b.constant(0)]), b.gate('BUF', [zero])]);
    expectSameAsGates(netlist, [randomTokens({ x: 1 }, 9)]);
  });

  test('a pipeline deeper than the call stack', () => {
    const netlist = bare((b, ...rails) =>
      rails.map((rail) => Array.from({ length: 20_000 }).reduce((net) => b.gate('BUF', [net]), rail)),
    );
    expect(simulateActivity(netlist).feed([{ x: 1 }]).transitions).toBe(40_000);
  });
});

test('it gives no times', () => {
  const { circuit, tokens } = FEED_FORWARD['fork and join'];
  const result = simulateActivity(toNcl(circuit)).feed(tokens(5));
  expect([result.cycleTime.count, result.latency.count, result.durationPs]).toEqual([0, 0, Number.NaN]);
});

test('an abort ends it after the batch, and a missing output is a finding', async () => {
  const { circuit, tokens } = FEED_FORWARD['a filter'];
  const stop = new AbortController();
  const options = { signal: stop.signal, onOutput: () => stop.abort() };
  expect(await simulateActivity(toNcl(circuit)).feedAsync(tokens(500), options)).toMatchObject({
    status: 'aborted',
    sent: 128,
  });
  expect(simulateActivity(toNcl(circuit)).feed([{ x: 0 }]).findings[0].message).toMatch(/more due on out/);
});

describe('refuses', () => {
  const { circuit, tokens } = FEED_FORWARD['fork and join'];
  const loop = design('t', (d) => {
    const again = d.loop({ x: 1 });
    const both = d.input({ x: 1 }).join(again, (a, b) => ({ x: a.x.xor(b.x) }));
    again.close(both);
    d.output(both);
  });

  test.for([
    ['it is clocked', () => toClocked(circuit)],
    ['it has no input port', () => new NetlistBuilder('empty').build()],
    ['has an arbiter', () => toNcl(ARBITRATED['a ring'].circuit)],
    ['holds a token at reset', () => toNcl(STATEFUL['an accumulator'].circuit)],
    ['is on a loop', () => toNcl(loop)],
    ['is written and has several ports', () => toNcl(Object.values(STATEFUL).at(-1).circuit)],
    ['may glitch or keep state', () => bare((b, zero, one) => [b.gate('XOR2', [zero, one]), one])],
    ['may glitch or keep state', () => bare((b, zero, one) => [b.gate('LATCH', [zero, one]), one])],
  ])('a netlist where %s', ([message, make]) => {
    expect(() => simulateActivity(make())).toThrow(message);
  });

  test('tokens that wait for one another', () => {
    const waiting = STATEFUL['a conditional input'];
    const activity = simulateActivity(toNcl(waiting.circuit));
    expect(() => activity.feed(waiting.tokens(9), waiting.options(9))).toThrow(/a token stays in \w+ to wait/);
    expect(() => activity.feed({})).toThrow('its last feed ended in an error');
  });

  test('two high rails, a token too many, and supply current', () => {
    const clashing = bare((b, zero, one) => [b.gate('TH12', [zero, one]), one]);
    expect(() => simulateActivity(clashing).feed([{ x: 1 }])).toThrow('both rails of a bit of y rise');
    const feed = (options) => simulateActivity(toNcl(circuit)).feed(tokens(3), options);
    expect(() => feed({ expect: 2 })).toThrow('port out gives more tokens than expected');
    expect(() => feed({ current: true })).toThrow('cannot measure the supply current');
  });
});
