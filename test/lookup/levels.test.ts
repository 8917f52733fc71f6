import { expect, test } from 'vitest';
import { LookupJob, rigFor, runLookups } from '../../src/lookup/index.ts';
import { generateTable, generateTraffic } from '../../src/routes/index.ts';
import { AWKWARD_TABLES, edgeAddresses } from '../engines/conformance.ts';
import { expectWithinFivePercent } from '../levels/module/compare.ts';

const table = generateTable({ prefixes: 100 });
const parameters = { 'null-column': true };
const jobOf = (seed, kind) => new LookupJob(table, generateTraffic(table, { count: 300, seed, kind }), { parameters });

test.for(['ncl', 'sync'])('the module level holds on traffic of another kind: %s', async (style) => {
  const [sample, job] = [jobOf(1, 'prefix'), jobOf(2, 'zipf')];
  const { modules } = await rigFor(job, { level: 'module', style });
  await sample.run(modules);
  modules.freeze();
  const { mismatches, feed } = await job.run(modules);
  expect(mismatches).toEqual([]);
  expectWithinFivePercent(feed, (await job.run(job.simulate({ style }))).feed);
});

test("the activity level gives the gate level's figures, less the times", async () => {
  const { addresses } = jobOf(3);
  const run = async (level) => (await runLookups(table, addresses, { level, parameters })).summary;
  const { cycleTimePs, latencyPs, lookupsPerSecond, kernel, ...untimed } = await run('gate');
  expect(kernel).toBe('wavefront');
  expect(await run('activity')).toEqual(untimed);
});

test.for(Object.entries(AWKWARD_TABLES))('both agree with the oracle on %s', async ([, awkward]) => {
  for (const level of ['module', 'activity']) {
    expect((await runLookups(awkward, edgeAddresses(awkward, 10), { level })).mismatches).toEqual([]);
  }
});
