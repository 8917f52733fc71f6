import { deepStrictEqual } from 'node:assert';
import { expect, test } from 'vitest';
import { toNcl } from '../../../src/design/index.ts';
import { engines, LookupJob } from '../../../src/lookup/index.ts';
import { generateTraffic, generateUpdates } from '../../../src/routes/index.ts';
import { simulate } from '../../../src/sim/index.ts';
import { randomTable } from '../../engines/conformance.ts';
import { DELAYS, stateOf, withoutKernel } from './same.ts';

const table = randomTable(3, 12);
const addresses = generateTraffic(table, { count: 10 });

async function kernelOf(job, settings) {
  const netlist = toNcl(job.design);
  const [auto, event] = ['auto', 'event'].map((kernel) => simulate(netlist, { ...settings, kernel }));
  const { feed, mismatches } = await job.run(auto);
  expect(mismatches).toEqual([]);
  if (feed.kernel === 'event') return feed.whyEvent;
  deepStrictEqual(withoutKernel(feed), withoutKernel((await job.run(event)).feed));
  expect(stateOf(auto)).toEqual(stateOf(event));
  return feed.kernel;
}

/** Why an engine needs the event kernel, without updates and with them. */
const ARBITER = [/has an arbiter/, /has an arbiter/];
const EXCEPTIONS = {
  pfl: [/^wavefront$/, /is on a loop that holds no token/],
  'layered-trees': ARBITER,
  'safil-torus': ARBITER,
  'st-nse-crossbar-trie': ARBITER,
  'full-serial-scan': [/watchdog/],
  'banked-multibit-trie': [/a token stays/, /is on a loop that holds no token/],
};

// A soak tries every engine, with and without updates, under every delay model.
const isSoak = process.env.SOAK !== undefined;
const tried = engines.filter(
  ({ name }) => isSoak || ['ectrie', 'tcam', 'ip-split', 'bst-length-groups'].includes(name),
);

test.for(tried.map((engine, index) => [engine.name, engine, index]))('%s', async ([name, engine, index]) => {
  const [plain = /^wavefront$/, updated = plain] = EXCEPTIONS[name] ?? [];
  const hasUpdates = engine.takesUpdates && (isSoak || name === 'ectrie');
  const updates = generateUpdates(table, { count: 4 });
  for (const delays of isSoak ? DELAYS : [DELAYS[index % DELAYS.length]]) {
    const settings = { delays, seed: index };
    expect(await kernelOf(new LookupJob(table, addresses, { engine }), settings)).toMatch(plain);
    if (!hasUpdates) continue;
    expect(await kernelOf(new LookupJob(table, addresses, { engine, updates }), settings)).toMatch(updated);
  }
});

test('the E-Ctrie with Bloom filters, whose RAMs have two ports, under updates', async () => {
  const small = randomTable(3, 5);
  const updates = generateUpdates(small, { count: 3 });
  const parameters = { bloom: 'pipelined', 'null-column': true };
  const job = new LookupJob(small, addresses, { parameters, updates });
  expect(await kernelOf(job, { delays: 'normal' })).toBe('wavefront');
});
