import { describe, expect, test } from 'vitest';
import { checkNetlist } from '../../src/check/index.ts';
import { placeRegisters, toNetlist } from '../../src/design/index.ts';
import { simulateModules } from '../../src/levels/module/index.ts';
import { lookupScript } from '../../src/lookup/bench-script.ts';
import { findEngine, LookupJob } from '../../src/lookup/index.ts';
import {
  generateTable,
  generateTraffic,
  generateUpdates,
  lastAddress,
  prefixOf,
  readTable,
  tableOf,
} from '../../src/routes/index.ts';
import { simulate } from '../../src/sim/index.ts';
import { Random } from '../../src/support/random.ts';
import { atRandom } from '../design/random-placement.ts';
import { needShared, SOAK, soakSeeds } from '../outside.ts';

const labelled = (prefixes) => prefixes.map((prefix, i) => [prefix, `hop${i % 7}`]);
const lengths = (from, to) => Array.from({ length: to - from + 1 }, (_, i) => from + i);

export const AWKWARD_TABLES = {
  empty: tableOf(32, []),
  'a default route alone': tableOf(32, labelled(['0.0.0.0/0'])),
  'host routes': tableOf(
    32,
    labelled(['0.0.0.0/32', '255.255.255.255/32', '10.0.0.1/32', '10.0.0.2/32', '10.0.0.0/31', '0.0.0.0/0']),
  ),
  'all ones and all zeros': tableOf(
    32,
    labelled([1, 2, 3, 8, 9, 16, 24, 31, 32].flatMap((n) => [`${'1'.repeat(n)}*`, `${'0'.repeat(n)}*`])),
  ),
  'deep nesting': tableOf(
    32,
    labelled(lengths(1, 32).map((n) => `${'10110010111000010101101001110100'.slice(0, n)}*`)),
  ),
};

/** Prefixes of every length, most of them near one another so that they nest. */
export function randomTable(seed, count, width = 32) {
  const random = new Random(seed, 'table');
  const centres = [0n, (1n << BigInt(width)) - 1n, random.bits(width), random.bits(width)];
  const routes = new Map();
  for (let i = 0; i < count; i++) {
    const prefix = prefixOf(random.pick(centres) ^ random.bits(random.int(width + 1)), random.int(width + 1), width);
    routes.set(`${prefix.address}/${prefix.length}`, { ...prefix, hop: random.int(9) });
  }
  return { width, routes: [...routes.values()], hops: lengths(0, 8).map((hop) => `hop${hop}`) };
}

/** The first and last address of some prefixes, their neighbours outside, and a few from anywhere. */
export function edgeAddresses({ width, routes }, limit = 120) {
  const random = new Random(1, 'edges');
  const edges = routes.flatMap((route) => [
    route.address - 1n,
    route.address,
    lastAddress(route, width),
    lastAddress(route, width) + 1n,
  ]);
  const distinct = [...new Set(edges.map((address) => BigInt.asUintN(width, address)))];
  const others = [0n, BigInt.asUintN(width, -1n), ...lengths(1, 4).map(() => random.bits(width))];
  return [...random.shuffle(distinct).slice(0, limit), ...others];
}

const SLOW_ENDS = { sourceDelayPs: 5000, sinkDelayPs: 8000, skewPs: 2000 };

/** Runs a job at gate level, and expects the oracle's answers and no finding. */
export function expectRight(job, options = {}, pace = {}) {
  return expectRightOn(job, job.simulate(options), pace);
}

async function expectRightOn(job, simulator, pace = {}) {
  const result = await job.run(simulator, pace);
  expect(result.feed.findings.map(({ message }) => message)).toEqual([]);
  expect([...result.answers]).toEqual([...job.script.expected]);
  return result;
}

const GATED = { style: 'sync', clockGating: true };
/** A soak gates the clock of every engine. Without one these stand for a pipeline, a ring with queues, and updates. */
const GATED_SAMPLE = ['ectrie', 'safil-torus', 'layered-trees'];
const isGated = ({ name }) => process.env.SOAK !== undefined || GATED_SAMPLE.includes(name);

/** The model, both styles, and NCL under adversarial delays between slow ends. */
export async function expectRightEverywhere(job, seeds = [1]) {
  expect([...job.script.modelAnswers]).toEqual([...job.script.expected]);
  await expectRight(job, { style: 'sync', delays: 'normal' });
  if (isGated(job.engine)) await expectRight(job, { ...GATED, delays: 'normal' });
  for (const seed of seeds) await expectRight(job, { delays: 'adversarial', seed }, seed % 2 ? SLOW_ENDS : {});
}

function expectClean(job, netlist) {
  const { tokens, maxInFlight } = lookupScript(job);
  const { findings } = checkNetlist(netlist, { effort: 'quick', tokens, maxInFlight });
  expect(findings.map(({ kind, message }) => `${kind}: ${message}`)).toEqual([]);
}

/** A job's design with other registers: right at both levels and under hostile delays, and clean in `check`. */
async function expectRightAs(job, design, options) {
  const netlist = toNetlist(design, options);
  await expectRightOn(job, simulate(netlist, { delays: 'normal' }));
  if (options.style === 'ncl') await expectRightOn(job, simulate(netlist, { delays: 'adversarial' }), SLOW_ENDS);
  await expectRightOn(job, simulateModules(design, options));
  expectClean(job, netlist);
}

const OPTIMIZED_FORMS = { ncl: { style: 'ncl' }, sync: { style: 'sync' }, gated: { style: 'sync', clockGating: true } };
/** Optimising takes seconds, so only a soak does it for every engine. */
const ALWAYS_OPTIMIZED = ['binary-trie'];

export const realTable = (context) => readTable(needShared(context, 'tables/routeviews-jinx-peers-20140530.txt.gz'));

/**
 * What every engine must pass. `parameters` are for the small tables and `realParameters` for the real one.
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
    test.for(Object.keys(AWKWARD_TABLES))('awkward table: %s', (kind) =>
      expectRightEverywhere(jobOf(AWKWARD_TABLES[kind]), seeds),
    );

    test.for(seeds)('random table %i', async (seed) => {
      const job = jobOf(randomTable(seed, 40));
      await expectRightEverywhere(job, [2 * seed, 2 * seed + 1]);
      await expectRight(job, { style: 'sync', backPressure: true }, SLOW_ENDS);
      if (isGated(engine)) await expectRight(job, { ...GATED, backPressure: true }, SLOW_ENDS);
    });

    const styles = [{ style: 'ncl' }, { style: 'sync' }, ...(isGated(engine) ? [GATED] : [])];
    test.for(styles)('nclsim check finds nothing: %j', (style) => {
      const job = jobOf(randomTable(1, 12));
      expectClean(job, toNetlist(job.design, style));
    });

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

    test('the model on many random tables', () => {
      for (const seed of lengths(1, 20 * seeds.length)) {
        const table = randomTable(seed, 3 * (seed % 50));
        expect(new LookupJob(table, edgeAddresses(table, 300), { engine, parameters }).runModel().mismatches).toEqual(
          [],
        );
      }
    });

    test('the real table in both styles', async (context) => {
      const table = await realTable(context);
      const job = (addresses) => new LookupJob(table, addresses, { engine, parameters: realParameters });
      expect(job(edgeAddresses(table, 3000)).runModel().mismatches).toEqual([]);
      const short = job(generateTraffic(table, { count: realLookups }));
      for (const style of ['ncl', 'sync']) await expectRight(short, { style, delays: 'normal' });
    });

    if (engine.maxWidth >= 128) {
      test('IPv6', async () => {
        const table = randomTable(5, 12, 128);
        await expectRightEverywhere(new LookupJob(table, edgeAddresses(table, 10), { engine, parameters }));
        const larger = generateTable({ prefixes: 300, width: 128 });
        expect(new LookupJob(larger, edgeAddresses(larger, 600), { engine, parameters }).runModel().mismatches).toEqual(
          [],
        );
      });
    }

    if (engine.takesUpdates) {
      const updating = (seed, count, addressCount) => {
        const table = randomTable(seed, 25);
        const updates = generateUpdates(table, { count, seed });
        const touched = edgeAddresses({ ...table, routes: updates }, addressCount);
        return new LookupJob(table, [...touched, ...touched], { engine, parameters, updates });
      };
      test.for(seeds)('updates between lookups, seed %i', (seed) =>
        expectRightEverywhere(updating(seed, 12, 20), [seed]),
      );
      test('the model under many updates', () => {
        for (const seed of lengths(1, 5 * seeds.length))
          expect(updating(seed, 100, 300).runModel().mismatches).toEqual([]);
      });
    }
  });
}
