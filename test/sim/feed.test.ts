import { describe, expect, test, vi } from 'vitest';
import { NetlistBuilder } from '../../src/netlist/builder.ts';
import { simulate } from '../../src/sim/index.ts';
import { busOf, clockedPipeline, counting, nclPipeline } from './circuits.ts';

const slowPorts = { sourceDelayPs: 3000, sinkDelayPs: 3000, skewPs: 400 };

describe.each([
  ['ncl', nclPipeline()],
  ['sync', clockedPipeline()],
])('a %s pipeline', (_, netlist) => {
  test.each(['fixed', 'normal', 'uniform', 'adversarial'])('passes tokens under %s delays and slow ports', (delays) => {
    for (let seed = 1; seed <= 8; seed++) {
      const result = simulate(netlist, { delays, seed }).feed(counting(30), slowPorts);
      expect(result).toMatchObject({ status: 'done', outputs: counting(30), findings: [], waiting: [] });
    }
  });

  test('gives the same result on both kernels, and another with another seed', () => {
    const run = (kernel, seed) => simulate(netlist, { delays: 'normal', seed, kernel }).feed(counting(20), slowPorts);
    expect(run('wasm', 1).latency).toEqual(run('reference', 1).latency);
    expect(run('wasm', 1).energy.totalPj).toEqual(run('reference', 1).energy.totalPj);
    expect(run('wasm', 2).latency).not.toEqual(run('wasm', 1).latency);
  });

  test('can be fed again, reset, and fed nothing', () => {
    const run = simulate(netlist);
    expect(run.feed(counting(5)).outputs).toEqual(counting(5));
    expect(run.feed([])).toMatchObject({ status: 'done', outputs: [], latency: { count: 0 } });
    expect(run.feed(counting(5, 5)).outputs).toEqual(counting(5, 5));
    run.reset();
    expect(run.feed({ in: [{ x: 7 }] }).outputs).toEqual([{ x: 7n }]);
  });

  test('leaves tokens beyond those expected for the next feed', () => {
    const run = simulate(netlist);
    expect(run.feed(counting(2), { expect: 1 })).toMatchObject({ outputs: counting(1), waiting: ['out'] });
    expect(run.feed([], { expect: { out: 1 } }).outputs).toEqual(counting(1, 1));
  });

  test('reports a token that never comes', () => {
    const { status, findings } = simulate(netlist).feed(counting(2), { expect: 3 });
    expect(status).toBe('failed');
    expect(findings).toMatchObject([{ kind: 'deadlock' }]);
    expect(findings[0].message).toContain('2 tokens sent and 2 received, with more due on out');
  });

  test('holds tokens back for maxInFlight and at a barrier', () => {
    const order = (options) => {
      const run = simulate(netlist);
      let seen = '';
      run.on('token', ({ direction }) => {
        seen += direction[0];
      });
      run.feed(counting(4), { sinkDelayPs: 0, ...options });
      return seen;
    };
    expect(order({ maxInFlight: 1 })).toBe('ioioioio');
    expect(order({ barrier: (_, index) => index === 2 })).toMatch(/^i(io|oi)oi/);
    expect(order({ after: (_, index) => index })).toBe('ioioioio');
    if (netlist.ports.style === 'sync') expect(order({})).toBe('iiiioooo');
  });

  test('streams from a generator to a callback, with progress, until it is aborted', async () => {
    function* forever() {
      for (let i = 0; ; i++) yield { x: i % 256 };
    }
    const controller = new AbortController();
    let wrong = 0;
    const result = await simulate(netlist).feedAsync(forever(), {
      keepOutputs: false,
      onOutput: ({ x }, index) => {
        wrong += Number(x !== BigInt(index % 256));
      },
      onProgress: ({ received }) => received > 0 && setImmediate(() => controller.abort()),
      signal: controller.signal,
    });
    expect(result).toMatchObject({ status: 'aborted', outputs: [] });
    expect(result.received).toBeGreaterThan(0);
    expect(wrong).toBe(0);
  });

  test('ends at the same point for isOver, however the wall clock goes', async () => {
    const endAt = async (stepMs) => {
      let nowMs = 0;
      const clock = vi.spyOn(performance, 'now').mockImplementation(() => (nowMs += stepMs));
      const run = simulate(netlist, { kernel: 'event' });
      const feeding = run.feedAsync(counting(5000), { isOver: () => run.work > 20_000 });
      const { status, received } = await feeding.finally(() => clock.mockRestore());
      return { status, received, nowPs: run.nowPs };
    };
    const stopped = await endAt(0);
    expect(await endAt(1000)).toEqual(stopped);
    expect([stopped.status, stopped.received > 0, stopped.received < 5000]).toEqual(['aborted', true, true]);
  });

  test('accounts for all energy, by part, by block and by token', () => {
    const run = simulate(netlist);
    run.reset();
    const beforePj = run.energyPj;
    const { energy } = run.feed(counting(100));
    const sum = (values) => values.reduce((a, b) => a + b, 0);
    expect(energy.totalPj).toBeCloseTo(run.energyPj - beforePj, 3);
    expect(sum(Object.values(energy.byBlockPj))).toBeCloseTo(energy.totalPj, 6);
    expect(sum(energy.samplesPj) / energy.totalPj).toBeCloseTo(1, 1);
    expect(energy.perTokenPj).toBeCloseTo(energy.totalPj / 100);
    expect(energy.byBlockPj.s1).toBeGreaterThan(0);
  });
});

test('an NCL latency is the sum of the gate delays on the way', () => {
  const result = simulate(nclPipeline({ width: 1 })).feed(
    counting(6).map(() => ({ x: 1 })),
    { maxInFlight: 1 },
  );
  // TH22N rises in 52 + 13 ps and falls in 50 + 3 ps, plus 4 ps a load: two, two and one.
  expect(result.latency.minPs).toBe(3 * 65 + 5 * 4);
  expect(result.nullLatency.minPs).toBeGreaterThanOrEqual(3 * 53 + 5 * 4);
  expect(result.dataPhase.samplesPs[2] + result.nullPhase.samplesPs[2]).toBe(result.cycleTime.samplesPs[2]);
});

function bareBlock(build, name = 'x') {
  const b = new NetlistBuilder('block');
  const input = busOf(b, name, 1);
  const output = b.within('out', () => b.bus(name, ...build(b, input.rail0[0], input.rail1[0]).map((net) => [net])));
  b.ports = { style: 'ncl', inputs: [b.channel('in', [input])], outputs: [b.channel('out', [output])] };
  return b.build();
}

test('a bare block with no request nets works, even if it is only wires', () => {
  const tokens = [{ x: 0 }, { x: 1 }, { x: true }];
  const swapped = simulate(bareBlock((_, f, t) => [t, f])).feed(tokens, slowPorts);
  expect(swapped.outputs).toEqual([{ x: 1n }, { x: 0n }, { x: 0n }]);
  const buffered = simulate(bareBlock((b, ...rails) => rails.map((net) => b.gate('BUF', [net])))).feed(tokens);
  expect(buffered).toMatchObject({ findings: [], latency: { meanPs: 30 }, cycleTime: { meanPs: 60 } });
});

test('a port with no fields passes empty tokens', () => {
  expect(simulate(bareBlock((_, f, t) => [f, t], '_token')).feed([{}, {}]).outputs).toEqual([{}, {}]);
});

test('a tag pairs outputs with the inputs that carry it', () => {
  // The block swaps 0 and 1, so the output of the second token carries the first one's tag.
  const result = simulate(bareBlock((b, f, t) => [b.gate('BUF', [t]), b.gate('BUF', [f])])).feed([{ x: 0 }, { x: 1 }], {
    tag: 'x',
  });
  expect(result.latency.samplesPs).toEqual([90]);
});

describe('findings', () => {
  test('a deadlock names the channel and its missing rails', () => {
    const broken = nclPipeline({
      cellAt: (stage, rail, bit) => (stage === 1 && rail === 1 && bit === 2 ? 'TIE0' : undefined),
    });
    const result = simulate(broken).feed([{ x: 0 }, { x: 4 }, { x: 0 }]);
    expect(result.outputs).toEqual([{ x: 0n }]);
    expect(result.findings).toHaveLength(1);
    expect(result.findings[0].message).toContain('channel c1 waits for DATA on s1.x_0[2]/s1.x_1[2]');
  });

  test('a rail that never falls is a deadlock, even after the last token', () => {
    const latching = (b, f, t) => {
      const output = b.net();
      return [f, b.gate('OR2', [t, output], { output })];
    };
    const { findings } = simulate(bareBlock(latching)).feed([{ x: 1 }]);
    expect(findings[0].message).toContain('channel out waits for NULL on out.x_1');
  });

  test('both rails high is reported, up to a cap, and the rest are counted', () => {
    const run = simulate(bareBlock((b, _, t) => [b.gate('BUF', [t]), b.gate('BUF', [t])]));
    const heard = [];
    run.on('finding', (finding) => heard.push(finding));
    const result = run.feed(Array(80).fill({ x: 1 }));
    expect(heard).toHaveLength(50);
    expect(result).toMatchObject({ findings: heard, moreFindings: 30 });
    expect(heard[0]).toMatchObject({ kind: 'illegal-code', message: 'both rails of out.x are high: out.x_0, out.x_1' });
  });

  test('both rails high since reset is reported when reset ends', () => {
    const run = simulate(bareBlock((b) => [b.constant(1), b.gate('BUF', [b.constant(1)])]));
    run.reset();
    expect(run.findings.map(({ kind }) => kind)).toEqual(['illegal-code']);
  });

  test('a circuit that spins without giving tokens is ended by the watchdog', () => {
    const spinning = (b, f, t) => {
      const output = b.net();
      b.gate('NAND2', [t, output], { output });
      return [f, b.constant(0)];
    };
    // The long, idle start must not stretch the slices between the watchdog's checks.
    const tokens = [...Array(200).fill({ x: 0 }), { x: 1 }];
    const options = { watchdogTransitions: 5000, sourceDelayPs: 1e12 };
    const { status, findings } = simulate(bareBlock(spinning)).feed(tokens, options);
    expect(status).toBe('failed');
    expect(findings[0].message).toContain('keeps switching');
  });
});

describe('bad input', () => {
  const netlist = nclPipeline();
  test.each([
    [[{ x: 1 }, { xx: 1 }], {}, 'cannot send token 1 to port in because it has no field x; is xx meant to be x?'],
    [[{ x: 256 }], {}, 'because 256 does not fit in 8 bits; give 0 to 255'],
    [[{ x: -1n }], {}, 'does not fit'],
    [[{ x: 1.5 }], {}, '1.5 is not an exact whole number'],
    [[{ x: '1' }], {}, '"1" is not an exact whole number'],
    [[3], {}, 'not a record of fields'],
    [{ x: 1 }, {}, 'not a list of tokens'],
    [{ inn: [] }, {}, 'did you mean in?'],
    [[], { expect: { outt: 1 } }, 'did you mean out?'],
    [[], { tag: 'y' }, 'cannot find the tag'],
    [[], { maxInFlight: 0 }, 'at least 1'],
  ])('refuses %o %o before it simulates', (tokens, options, message) => {
    const run = simulate(netlist);
    expect(() => run.feed(tokens, options)).toThrow(message);
    expect(run.nowPs).toBe(0);
  });

  test('an error in a stream or callback comes out of feed, and the run can be reset', () => {
    const run = simulate(netlist);
    expect(() => run.feed([{ x: 1 }, { x: 2 }, { x: 999 }].values())).toThrow('token 2');
    run.reset();
    expect(() => run.feed(counting(9), { ...slowPorts, onOutput: () => JSON.parse('{') })).toThrow(SyntaxError);
    run.reset();
    expect(run.feed(counting(3))).toMatchObject({ outputs: counting(3), findings: [] });
  });

  test.each([
    [{ corner: 'slwo' }, 'did you mean slow?'],
    [{ delays: 'norml' }, 'did you mean normal?'],
    [{ seed: 0.5 }, 'whole number'],
  ])('refuses the options %o', (options, message) => expect(() => simulate(netlist, options)).toThrow(message));
});
