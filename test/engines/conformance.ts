import { describe, expect, test } from 'vitest';
import { placeRegisters, toNetlist } from '../../src/design/index.ts';
import { simulateModules } from '../../src/levels/module/index.ts';
import { conformanceCases } from '../../src/lookup/conformance/cases.ts';
import {
  demandClean,
  demandRight,
  demandRightEverywhere,
  demandRightOn,
  SLOW_ENDS,
} from '../../src/lookup/conformance/demands.ts';
import { awkwardTables, edgeAddresses, randomTable } from '../../src/lookup/conformance/tables.ts';
import { findEngine, LookupJob } from '../../src/lookup/index.ts';
import { generateTraffic, generateUpdates, readTable } from '../../src/routes/index.ts';
import { simulate } from '../../src/sim/index.ts';
import { atRandom } from '../design/random-placement.ts';
import { needShared, SOAK, soakSeeds } from '../outside.ts';

export const AWKWARD_TABLES = awkwardTables();
export { demandRight as expectRight, edgeAddresses, randomTable };

/** A soak gates the clock of every engine. Without one these stand for a pipeline, a ring with queues, and updates. */
const GATED_SAMPLE = ['ectrie', 'safil-torus', 'layered-trees'];
const isGated = ({ name }) => process.env.SOAK !== undefined || GATED_SAMPLE.includes(name);

export const expectRightEverywhere = (job, seeds = [1]) => demandRightEverywhere(job, seeds, isGated(job.engine));

/** A job's design with other registers: right at both levels and under hostile delays, and clean in `check`. */
async function expectRightAs(job, design, options) {
  const netlist = toNetlist(design, options);
  await demandRightOn(job, simulate(netlist, { delays: 'normal' }));
  if (options.style === 'ncl') await demandRightOn(job, simulate(netlist, { delays: 'adversarial' }), SLOW_ENDS);
  await demandRightOn(job, simulateModules(design, options));
  demandClean(job, netlist);
}

const OPTIMIZED_FORMS = { ncl: { style: 'ncl' }, sync: { style: 'sync' }, gated: { style: 'sync', clockGating: true } };
/** Optimising takes seconds, so only a soak does it for every engine. */
const ALWAYS_OPTIMIZED = ['binary-trie'];

export const realTable = (context) => readTable(needShared(context, 'tables/routeviews-jinx-peers-20140530.txt.gz'));

/**
 * The library's conformance suite, and with it the optimiser and a real table. `parameters` are for the small tables and `realParameters` for the real one.
 */
export function conformance(
  name,
  { parameters = {}, realParameters = parameters, realLookups = 40, lookups = 40 } = {},
) {
  const engine = findEngine(name);
  const seeds = soakSeeds(1);
  const jobOf = (table, options = {}) =>
    new LookupJob(table, edgeAddresses(table, lookups), { engine, parameters, ...options });

  describe(`${name} ${JSON.stringify(parameters)}`, () => {
    const cases = conformanceCases(engine, { parameters, lookups, seeds, clockGating: isGated(engine) });
    for (const { name, run } of cases) test(name, run);

    if (SOAK > 1 || ALWAYS_OPTIMIZED.includes(name)) {
      const busyJob = () => {
        const table = randomTable(1, 12);
        return jobOf(table, engine.takesUpdates && { updates: generateUpdates(table, { count: 6, seed: 1 }) });
      };
      test.for(Object.keys(OPTIMIZED_FORMS))('optimized for throughput: %s', async (form) => {
        const [job, options] = [busyJob(), OPTIMIZED_FORMS[form]];
        const { design, netlist } = placeRegisters(job.design, { ...options, optimize: 'throughput' });
        expect(netlist.optimization.after.cycleTimePs).toBeLessThanOrEqual(netlist.optimization.before.cycleTimePs);
        await expectRightAs(job, design, options);
      });
      // The optimiser drops a variant that fails its trial, so that alone would hide a wrong rewrite.
      test.for(['ncl', 'sync'])('optimized at random: %s', (style) => {
        const job = busyJob();
        return expectRightAs(job, atRandom(job.design, style, 1), { style });
      });
    }

    test('the real table in both styles', async (context) => {
      const table = await realTable(context);
      const job = (addresses) => new LookupJob(table, addresses, { engine, parameters: realParameters });
      expect(job(edgeAddresses(table, 3000)).runModel().mismatches).toEqual([]);
      const short = job(generateTraffic(table, { count: realLookups }));
      for (const style of ['ncl', 'sync']) await demandRight(short, { style, delays: 'normal' });
    });
  });
}
