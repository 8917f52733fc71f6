import { test } from 'vitest';
import { toNcl } from '../../../src/design/index.ts';
import { FEED_FORWARD, STATEFUL } from '../../levels/module/cases.ts';
import { DELAYS, expectWavefront } from './same.ts';

const { 'a conditional input': _, ...LOOPS } = STATEFUL;

test.for(Object.entries({ ...FEED_FORWARD, ...LOOPS }))('%s', ([, { circuit, tokens, options }]) => {
  const netlist = toNcl(circuit);
  for (const [seed, delays] of DELAYS.entries()) {
    const feeds = [tokens(seed === 1 ? 130 : 12), tokens(1, 2), tokens(0), tokens(5, 3)];
    expectWavefront(netlist, feeds, options(), { delays, seed });
  }
});
