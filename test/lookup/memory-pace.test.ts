import { expect, test } from 'vitest';
import { buildCircuit, circuitStimulus, circuits } from '../../src/circuits/index.ts';
import { engines } from '../../src/engines/registry.ts';
import { LookupJob, rigFor } from '../../src/lookup/index.ts';
import { generateTable, generateTraffic } from '../../src/routes/index.ts';
import { simulate } from '../../src/sim/index.ts';
import { randomTokens } from '../../src/sim/tokens/vectors.ts';

// With no margin, a RAM that is accessed within its cycle time reports it, whatever static timing said.
const NO_MARGIN = { style: 'sync', corner: 'slow', clockCorner: 'slow' };
const table = generateTable({ prefixes: 20 });
const addresses = generateTraffic(table, { count: 8 });

test.for(engines.map(({ name }) => name))('clocked, %s is no faster than its memories', async (engine) => {
  const job = new LookupJob(table, addresses, { engine });
  const { feed, mismatches } = await job.run(job.simulate(NO_MARGIN));
  expect([...feed.findings, ...mismatches]).toEqual([]);
});

test('nor is any built-in circuit', () => {
  const netlists = circuits.filter(({ design }) => design).map(({ name }) => [name, buildCircuit(name, {}, NO_MARGIN)]);
  const withRams = netlists.filter(([, { macros }]) => macros.length > 0);
  expect(withRams.length).toBeGreaterThan(2);
  for (const [name, netlist] of withRams) {
    const tokens = circuitStimulus(name, {}, { count: 8 }) ?? randomTokens(netlist.ports, 8, 1);
    expect(simulate(netlist, NO_MARGIN).feed(tokens).findings, name).toEqual([]);
  }
});

test.for(['gate', 'module'])('the %s level reports a clock that is too fast for a RAM', async (level) => {
  const job = new LookupJob(table, addresses);
  const run = async (options) =>
    (await job.run((await rigFor(job, { ...NO_MARGIN, level, ...options })).simulator)).feed;
  const { findings } = await run({ clockPeriodPs: (await run({})).clockPeriodPs - 1 });
  expect(new Set(findings.map(({ kind }) => kind))).toEqual(new Set(['ram-cycle']));
});
