import { describe, expect, test } from 'vitest';
import { findEngine, LookupJob } from '../../src/lookup/index.ts';
import { generateTable, generateTraffic, tableOf } from '../../src/routes/index.ts';
import { defaultTechnology, findCorner, ramReadCost, simulate } from '../../src/sim/index.ts';
import { Rig } from '../../src/studies/blocks/rig.ts';
import { extrapolate } from '../../src/studies/engines/extrapolate.ts';
import { measureEngine } from '../../src/studies/engines/measure.ts';
import { runStudy } from '../../src/studies/index.ts';
import { StudyFailure } from '../../src/studies/soundness.ts';
import { standIn } from '../../src/studies/stand-ins.ts';
import { enter, measure, QUANTITIES, ranked } from '../../src/studies/styles/contest.ts';
import { contestsOn } from '../../src/studies/styles/entrants.ts';
import { estimates, RAM_TIME_GROWTH } from '../../src/studies/styles/estimates.ts';
import { flipFactor, Prober } from '../../src/studies/styles/sensitivity.ts';
import { Subject, TrieRig } from '../../src/studies/trie/rig.ts';
import { shapeWithPorts } from '../../src/technology/ram-cost.ts';
import { SOAK } from '../outside.ts';

const technology = defaultTechnology();
const process = { technology, corner: 'typical' };
const table = tableOf(32, [
  ['80.0.0.0/4', 'a'],
  ['86.0.0.0/7', 'b'],
  ['170.0.0.0/8', 'c'],
]);
const named = { name: 'small', table };

async function trieEntries(style) {
  const rig = new Rig({ tokens: 16 }, 0, 'fixed');
  const entrants = contestsOn(rig, new Subject(named, rig))[0].entrants();
  return { rig, entries: await enter(rig, entrants.slice(1, 3), style, process, 'none') };
}

describe('no clock in a study outruns its memories', () => {
  const slowestCyclePs = ({ macros }, corner) =>
    Math.max(
      ...macros.map(
        ({ memory }) => ramReadCost(technology, findCorner(technology, corner), shapeWithPorts(memory, macros)).cyclePs,
      ),
    );

  test('with margin or matched, gated or not; and a matched clock really runs', async () => {
    const { entries } = await trieEntries('sync');
    expect(entries.map(({ label }) => label)).toEqual(['filters', 'Null column', 'Null column, gated']);
    for (const { netlist, figures, candidate } of entries) {
      expect(figures.cyclePs).toBeGreaterThanOrEqual(Math.floor(slowestCyclePs(netlist, 'slow')));
      const matchedPs = QUANTITIES.matchedCycle.of(figures);
      expect(matchedPs).toBeGreaterThanOrEqual(Math.floor(slowestCyclePs(netlist, 'typical')));
      const { cycleTime } = await candidate.run(simulate(netlist, { clockCorner: 'typical' }), 16);
      expect(cycleTime.meanPs).toBeCloseTo(matchedPs, 3);
    }
  });

  test.for(['gate', 'module'])('one that does fails the study, at %s level', async (level) => {
    const rig = new TrieRig({ tokens: 4, delays: 'fixed' }, 0, 0);
    const subject = new Subject(named, rig);
    const job = subject.job(subject.compile({}));
    const neededPs = slowestCyclePs(job.simulate({ style: 'sync' }).netlist, 'typical');
    await expect(rig.run(job, level, 'sync', { clockPeriodPs: neededPs + 1 })).resolves.toBeDefined();
    await expect(rig.run(job, level, 'sync', { clockPeriodPs: neededPs - 2 })).rejects.toThrow(StudyFailure);
  });

  test('so does one in the comparison of engines, and so does a wrong answer', async () => {
    const ectrie = findEngine('ectrie');
    const trial = { table, addresses: generateTraffic(table, { count: 4 }), conditions: {} };
    await expect(measureEngine(ectrie, { ...trial, conditions: { clockPeriodPs: 1400 } })).rejects.toThrow(
      /RAM .* needs a period/,
    );

    const design = () => new LookupJob(tableOf(32, [['0.0.0.0/8', 'a']]), []).design;
    const compile = (...given) => Object.assign(ectrie.compile(...given), { design });
    await expect(measureEngine({ ...ectrie, compile }, trial)).rejects.toThrow('4 of its answers are wrong');
  });
});

test.for([
  ['a line', (x) => 2.5 - x, 2.5],
  ['a line, downward', (x) => x - 0.4, 0.4],
  ['a knee', (x) => Math.max(1, x - 2) - 1.5, 3.5],
  ['both ways, of which the nearer', (x) => Math.min(x - 0.2, 2 - x), 2],
  ['out of range', (x) => 9 - x, undefined],
])('the factor that flips %s', async ([, gap, factor]) => {
  expect(await flipFactor(async (x) => gap(x))).toBe(factor);
});

test('at the factor that is said to flip a verdict, the two circuits tie', async () => {
  const [{ rig, entries: ncl }, { entries: clocked }] = [await trieEntries('ncl'), await trieEntries('sync')];
  const sides = [ranked(ncl, 'ncl', 'cycle'), ranked(clocked, 'sync', 'cycle')];
  const estimate = estimates().find(({ label }) => label.includes('clock corner'));
  const factor = await new Prober(rig, process).flip({ sides, of: QUANTITIES.cycle.of }, estimate);
  const varied = { ...process, technology: estimate.vary(technology, factor) };
  const { cyclePs } = await measure(rig, sides[1][0].candidate, sides[1][0].netlist, varied);
  expect(cyclePs / sides[0][0].figures.cyclePs).toBeCloseTo(1, 1);
});

test("growth times the bank's latency over CACTI's is scaling by CACTI's ratio", () => {
  const byRatio = RAM_TIME_GROWTH.vary(technology, 747.5 / 129);
  const shape = { width: 16, depth: 65_536, nullColumn: false };
  expect(ramReadCost(byRatio, findCorner(byRatio), shape).latencyPs).toBeCloseTo((747.5 * 582) / 129, 6);
});

test('extrapolation follows a power law, and its error tells when figures do not', () => {
  const builtAt = (energyOf, ramOf = () => 0) =>
    [250, 1000, 4000].map((prefixes) => {
      const figures = {
        megaLookups: 1e4 / Math.sqrt(prefixes),
        latencyNs: 5,
        energyPj: energyOf(prefixes),
        areaMm2: 1,
        gates: prefixes,
        ramPj: ramOf(prefixes),
        ramMm2: 0,
      };
      const circuits = Object.fromEntries(
        ['ncl', 'sync', 'bestNcl', 'bestSync', 'bestMatched'].map((kind) => [kind, { ...figures }]),
      );
      return { prefixes, circuits: { ...circuits, lookupsPerCycle: 1 } };
    });
  const { circuits, errorPercent } = extrapolate(
    builtAt((prefixes) => prefixes / 10),
    250_000,
  );
  expect([circuits.ncl.megaLookups, circuits.bestSync.energyPj, errorPercent].map(Math.round)).toEqual([20, 25_000, 0]);
  expect(
    extrapolate(
      builtAt((prefixes) => prefixes + 500),
      250_000,
    ).errorPercent,
  ).toBeCloseTo(100 / 3);
  const withRam = builtAt(
    (prefixes) => prefixes + 500,
    (prefixes) => prefixes,
  );
  expect(extrapolate(withRam, 250_000).circuits.ncl.energyPj).toBeCloseTo(250_500);
});

test('a sample of a table of origins takes whole networks', () => {
  const routes = Array.from({ length: 200 }, (_, i) => [`10.${i}.0.0/16`, `AS${i % 20}`]);
  const sample = standIn(50, tableOf(32, routes));
  expect([sample.routes.length, new Set(sample.routes.map(({ hop }) => hop)).size]).toEqual([50, 5]);
});

test.runIf(SOAK > 1)('the whole study of the styles', { timeout: 900_000 }, async () => {
  const steps = [];
  const tables = [{ name: 'small', table: generateTable({ prefixes: 50 }) }];
  const onProgress = (_, done, total) => steps.push([done, total]);
  const { sections } = await runStudy('styles', { tables, tokens: 16, optimize: 'none', onProgress });
  expect(steps).toEqual(steps.map((_, i) => [i, steps.length]));
  const { rows } = sections[0].blocks.find(({ id }) => id === 'ncl-over-clocked');
  expect(rows.flatMap((row) => row.slice(2)).filter((ratio) => ratio > 0)).toHaveLength(90);
});
