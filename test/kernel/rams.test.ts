import { deepStrictEqual } from 'node:assert';
import { expect, test } from 'vitest';
import { toNetlist } from '../../src/design/index.ts';
import { simulate } from '../../src/sim/index.ts';
import { FEED_FORWARD, STATEFUL } from '../levels/module/cases.ts';

const CASES = {
  'wide words, writes and a Null column': FEED_FORWARD['RAM with writes and a Null column'],
  'two ports': STATEFUL['a RAM that is read in one stage and written in a later one'],
};

test.for(Object.keys(CASES).flatMap((name) => ['ncl', 'sync'].map((style) => [name, style])))(
  "the ports in WebAssembly equal the reference kernel's: %s, %s",
  ([name, style]) => {
    const { circuit, tokens } = CASES[name];
    const netlist = toNetlist(circuit, { style, backPressure: true });
    const delays = style === 'ncl' ? 'adversarial' : 'normal';
    const [fast, plain] = ['event', 'reference'].map((kernel) =>
      simulate(netlist, { kernel, delays }).feed(tokens(16), { sinkDelayPs: 4000 }),
    );
    expect(fast.energy.ramByMemory.ram.writes).toBeGreaterThan(0);
    deepStrictEqual(fast, plain);
  },
);
