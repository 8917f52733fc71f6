import { deepStrictEqual } from 'node:assert';
import { describe, expect, test } from 'vitest';
import { buildCircuit } from '../../../src/circuits/index.ts';
import { design, toNcl } from '../../../src/design/index.ts';
import { Simulation, simulate } from '../../../src/sim/index.ts';
import { randomTokens as tokensOn } from '../../../src/sim/tokens/vectors.ts';
import { Random } from '../../../src/support/random.ts';
import { FEED_FORWARD, randomTokens, STATEFUL } from '../../levels/module/cases.ts';
import { SOAK, soakSeeds } from '../../outside.ts';
import { randomDesign } from './random-design.ts';
import { DELAYS, expectSame, expectWavefront, withoutKernel } from './same.ts';

const { 'a conditional input': _, ...LOOPS } = STATEFUL;

/** About one random design in 50 is handed over though it has no fault, so a soak wants only the same results. */
const expectRandom = SOAK > 1 ? expectSame : expectWavefront;

describe('equals the event kernel', () => {
  test.for(Object.entries({ ...FEED_FORWARD, ...LOOPS }))('%s', ([, { circuit, tokens, options }]) => {
    const netlist = toNcl(circuit);
    expectWavefront(netlist, [tokens(129), tokens(1, 2), tokens(0)], options(), { delays: 'normal' });
    expectWavefront(netlist, [tokens(12)], options(), { delays: 'adversarial', corner: 'slow' });
  });

  test.for(soakSeeds(16))('random design %i', (seed) => {
    const { circuit, options, style, widths } = randomDesign(seed);
    const settings = { delays: DELAYS[seed % DELAYS.length], seed };
    expectRandom(toNcl(circuit, style), [randomTokens(widths, 24, seed)], options, settings);
  });

  test.for(soakSeeds(8))('random design %i, with a fixed delay of its own for each edge', (seed) => {
    const { circuit, options, style, widths } = randomDesign(seed + 100);
    const [netlist, random] = [toNcl(circuit, style), new Random(seed)];
    const drawn = () => netlist.riseTicks.map(() => 1 + random.int(400));
    expectRandom({ ...netlist, riseTicks: drawn(), fallTicks: drawn() }, [randomTokens(widths, 24, seed)], options);
  });

  test.for([
    ['crc32', {}, {}],
    ['accumulator', { width: 16 }, { optimize: 'throughput' }],
    ['mix', { width: 16 }, { optimize: 'throughput' }],
    ['completion', {}, { completion: 'cd-csg' }],
  ])('the built-in %s', ([name, parameters, style]) => {
    const netlist = buildCircuit(name, parameters, style);
    for (const delays of ['fixed', 'adversarial']) {
      expectWavefront(netlist, [tokensOn(netlist.ports, 10, 1)], {}, { delays });
    }
  });

  test.for([1, 5, 128])('a loop whose state asks a RAM before the next token comes, after %i tokens', (count) => {
    const circuit = design('t', (d) => {
      const ram = d.ram('ram', { shape: 4, contents: [3n, 0n, 7n, 9n], nullColumn: true });
      const state = d.loop({ at: 2, write: 1 }, { initial: { at: 2 } });
      const read = state.stage(({ at, write }) => ({
        at,
        found: ram.access(at, { write, data: at.add(5).resize(4) }),
      }));
      const next = read
        .join(d.input({ x: 3 }), ({ at, found }, { x }) => ({
          at: at.add(x.slice(0, 2)),
          write: x.bit(2),
          y: found.word,
        }))
        .buffer();
      state.close(next.map(({ at, write }) => ({ at, write })));
      d.output(next.map(({ y }) => ({ y })));
    });
    const feeds = [randomTokens({ x: 3 }, count, count), randomTokens({ x: 3 }, 4)];
    for (const delays of ['fixed', 'adversarial']) {
      const [{ kernel, whyEvent }] = expectSame(toNcl(circuit), feeds, {}, { delays });
      expect(whyEvent ?? kernel).toBe('wavefront');
    }
  });

  test('times that outgrow 32 bits', () => {
    const { circuit, tokens } = FEED_FORWARD['RAM with writes and a Null column'];
    const netlist = { ...toNcl(circuit), tickFs: 0.05 };
    const simulation = simulate(netlist);
    simulation.feed(tokens(200));
    expect(simulation.kernel.now).toBeGreaterThan(2 ** 32);
    expectWavefront(netlist, [tokens(200)]);
  });

  test('barriers that wait for writes, which give no output', () => {
    const { circuit, tokens, options } = FEED_FORWARD['a filter'];
    const waiting = { ...options(), barrier: (_, index) => index % 3 === 2 };
    expectWavefront(toNcl(circuit), [tokens(20)], waiting, { delays: 'adversarial' });
  });

  test.for(['RAM with writes and a Null column', 'an accumulator'])('three seeds side by side: %s', async (name) => {
    const { circuit, tokens } = { ...FEED_FORWARD, ...STATEFUL }[name];
    const netlist = toNcl(circuit);
    const made = (kernel) => [1, 2, 3].map((seed) => simulate(netlist, { delays: 'adversarial', seed, kernel }));
    const [together, apart] = [made('wavefront'), made('event')];
    for (const given of [tokens(20), tokens(5, 2)]) {
      const results = await Simulation.feedTogether(
        together.map((simulation) => ({ simulation, tokens: given, options: {} })),
      );
      expect(results.map(({ kernel }) => kernel)).toEqual(['wavefront', 'wavefront', 'wavefront']);
      deepStrictEqual(
        results.map(withoutKernel),
        apart.map((simulation) => withoutKernel(simulation.feed(given))),
      );
    }
  });
});
