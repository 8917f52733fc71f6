import { describe, expect, test } from 'vitest';
import { design, toClocked, toNcl } from '../../../src/design/index.ts';
import { NetlistBuilder } from '../../../src/netlist/builder.ts';
import { simulate } from '../../../src/sim/index.ts';
import { randomTokens } from '../../../src/sim/tokens/vectors.ts';
import { Random } from '../../../src/support/random.ts';
import { mutantsOf, SUBJECTS } from '../../check/mutants.ts';
import { ARBITRATED, FEED_FORWARD, STATEFUL } from '../../levels/module/cases.ts';
import { soakSeeds } from '../../outside.ts';
import { expectSame } from './same.ts';

test.for(Object.entries(SUBJECTS))("the same findings on the checker's mutants: %s", ([name, make]) => {
  const netlist = make();
  const tokens = randomTokens(netlist.ports, 8, 1);
  const results = [];
  for (const seed of soakSeeds(1)) {
    for (const { mutant } of mutantsOf(netlist, new Random(seed, name), 6)) {
      for (const delays of ['fixed', 'adversarial'])
        results.push(...expectSame(mutant, [tokens], {}, { delays, seed }));
    }
  }
  expect(results.some(({ findings }) => findings.length > 0)).toBe(true);
  expect(results.some(({ kernel }) => kernel === 'wavefront')).toBe(true);
});

/** A bare bit, of whose high rail one slow gate hears, though nothing waits for that gate. */
function withOrphan(riseTicks, fallTicks) {
  const builder = new NetlistBuilder('orphan');
  const rails = builder.nets(2);
  const [rail0, rail1] = rails.map((rail) => builder.gate('BUF', [rail]));
  const orphan = builder.gate('TH22', [rails[1], rails[1]]);
  builder.ports = {
    style: 'ncl',
    inputs: [{ name: 'in', buses: [builder.bus('x', [rails[0]], [rails[1]])] }],
    outputs: [{ name: 'out', buses: [builder.bus('y', [rail0], [rail1])] }],
  };
  const netlist = builder.build();
  const timed = (ticks) => netlist.riseTicks.map((_, net) => (net === orphan ? ticks : 100));
  return { ...netlist, riseTicks: timed(riseTicks), fallTicks: timed(fallTicks) };
}

test.for([
  [100, 100, 'wavefront', []],
  [101, 100, 'event', ['unstable']],
  [100, 101, 'event', ['unstable']],
])('an orphan of %i and %i ticks is seen to the tick', ([rise, fall, kernel, kinds]) => {
  const [result] = expectSame(withOrphan(rise, fall), [[{ x: 1 }, { x: 1 }]]);
  expect([result.kernel, [...new Set(result.findings.map(({ kind }) => kind))]]).toEqual([kernel, kinds]);
});

/** A register of one bit with a second OR of its rails, which only a gate that stays low reads. */
function withIdleOr(ticks) {
  const builder = new NetlistBuilder('idle');
  const [rails, request] = [builder.nets(2), builder.net()];
  const held = rails.map((rail) => builder.gate('TH22', [rail, request]));
  const slow = builder.gate('TH12', held, { riseTicks: ticks });
  builder.gate('TH22', [slow, held[1]]);
  const acknowledge = builder.gate('INV', [builder.gate('TH12', held)], { initial: 1 });
  builder.ports = {
    style: 'ncl',
    inputs: [{ name: 'in', buses: [builder.bus('x', [rails[0]], [rails[1]])], request: acknowledge }],
    outputs: [{ name: 'out', buses: [builder.bus('y', [held[0]], [held[1]])], request }],
  };
  return builder.build();
}

test.for([
  [10, 'wavefront'],
  [5000, 'event'],
])('so is an OR of %i ticks that is timed with its register', ([ticks, kernel]) => {
  expect(expectSame(withIdleOr(ticks), [[{ x: 0 }, { x: 0 }]])[0].kernel).toBe(kernel);
});

describe('a late hand-over leaves no trace', () => {
  test('in the RAMs, their draws or the callbacks', () => {
    const { circuit, tokens } = FEED_FORWARD['RAM with writes and a Null column'];
    const tested = [];
    const answered = (_, index) => tested.push(index) > 0;
    const [result] = expectSame(toNcl(circuit), [tokens(140)], { expect: 141, answered }, { delays: 'normal' });
    expect(result).toMatchObject({ kernel: 'event', status: 'failed', whyEvent: 'port out gives too few tokens' });
    expect(tested.length).toBe(3 * 140);
  });

  test('where a token waits for a later one', () => {
    const { circuit, tokens, options } = STATEFUL['a conditional input'];
    expect(expectSame(toNcl(circuit), [tokens(30)], options(30))[0].whyEvent).toMatch(/a token stays at/);
  });

  test('where a read overtakes the write before it', () => {
    const circuit = design('t', (d) => {
      const ram = d.ram('ram', { shape: 4, depth: 2 });
      const read = d.input({ at: 1 }).stage(({ at }) => ({ at, old: ram.read(at) }));
      const late = read.stage(({ at, old }) => ({ at, old: old.word })).buffer(4);
      d.output(late.stage(({ at, old }) => ({ old, done: ram.write(at, old.add(1)) })).map(({ old }) => ({ old })));
    });
    const tokens = Array.from({ length: 6 }, () => ({ at: 1 }));
    expect(expectSame(toNcl(circuit), [tokens])[0].whyEvent).toMatch(/race for a word/);
  });
});

test('an abort ends with whole waves, and a later feed goes on from there', async () => {
  const { circuit, tokens } = STATEFUL['an accumulator'];
  const [netlist, all, stop] = [toNcl(circuit), tokens(400), new AbortController()];
  const simulation = simulate(netlist);
  const answered = (_, index) => index !== 200 || !stop.abort();
  const first = await simulation.feedAsync(all, { signal: stop.signal, answered });
  expect(first).toMatchObject({ status: 'aborted', kernel: 'wavefront', findings: [] });
  const rest = simulation.feed(all.slice(first.sent));
  expect([...first.outputs, ...rest.outputs]).toEqual(simulate(netlist, { kernel: 'event' }).feed(all).outputs);
});

describe('auto takes the event kernel, and wavefront refuses', () => {
  const { circuit, tokens } = FEED_FORWARD['fork and join'];
  const plain = toNcl(circuit);
  const ring = ARBITRATED['a ring'];

  test.for([
    ['it is clocked', toClocked(circuit)],
    ['has an arbiter', toNcl(ring.circuit), ring.options(), ring.tokens(3, 1)],
    ['pause at random', plain, { sinkDelayPs: 100 }],
    ['supply current', plain, { current: true }],
    ['watchdog', plain, { watchdogTransitions: 10_000 }],
    ['depend on how far', plain, { readAhead: false }],
    ['traced, watched or forced', plain, {}, undefined, ({ kernel }) => kernel.trace(() => {})],
    ['not at rest', plain, {}, undefined, (simulation) => simulation.kernel.after(simulation.reset() ?? 500, () => {})],
  ])('%s', ([why, netlist, options = {}, given = tokens(3), prepare]) => {
    const feed = (kernel) => {
      const simulation = simulate(netlist, { kernel });
      prepare?.(simulation);
      return simulation.feed(given, options);
    };
    expect(feed('auto')).toMatchObject({ kernel: 'event', status: 'done', whyEvent: expect.stringContaining(why) });
    expect(() => feed('wavefront')).toThrow(why);
  });

  test('auto does not read ahead of a callback unless it may', () => {
    const kernelWith = (options) => simulate(plain).feed(tokens(3), { onOutput() {}, ...options }).kernel;
    expect([kernelWith({}), kernelWith({ readAhead: true })]).toEqual(['event', 'wavefront']);
  });
});
