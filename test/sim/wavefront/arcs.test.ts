import { beforeAll, expect, test } from 'vitest';
import { toNcl } from '../../../src/design/index.ts';
import { loadTechnology, simulate } from '../../../src/sim/index.ts';
import { FEED_FORWARD, randomTokens } from '../../levels/module/cases.ts';
import { soakSeeds } from '../../outside.ts';
import { randomDesign } from './random-design.ts';
import { DELAYS, expectWavefront } from './same.ts';

let technology;
beforeAll(async () => {
  technology = await loadTechnology('freepdk45');
});

test.for(soakSeeds(8))('random design %i has the same arcs and pin energies in both kernels', (seed) => {
  const { circuit, options, style, widths } = randomDesign(seed);
  const settings = { delays: DELAYS[seed % DELAYS.length], seed, technology, kernel: 'wavefront' };
  expectWavefront(toNcl(circuit, style), [randomTokens(widths, 12, seed)], options, settings);
});

test('feed after feed, and as the origin of time moves', () => {
  const { circuit, tokens } = FEED_FORWARD['RAM with writes and a Null column'];
  const netlist = { ...toNcl(circuit), tickFs: 1 };
  expectWavefront(netlist, [tokens(140), tokens(1, 2), tokens(3, 3)], {}, { technology, kernel: 'wavefront' });
});

test('auto leaves arcs to the event kernel', () => {
  const { circuit, tokens } = FEED_FORWARD['RAM with writes and a Null column'];
  expect(simulate(toNcl(circuit), { technology }).feed(tokens(3)).kernel).toBe('event');
});
