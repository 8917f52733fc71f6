import { expect, test } from 'vitest';
import { engines, findEngine, runLookups } from '../../src/lookup/index.ts';
import { generateTraffic, tableOf } from '../../src/routes/index.ts';
import { measureEngine } from '../../src/studies/engines/measure.ts';
import { runStudy } from '../../src/studies/index.ts';

const table = tableOf(32, [
  ['10.0.0.0/8', 'a'],
  ['10.1.0.0/16', 'b'],
  ['192.168.4.0/22', 'c'],
]);

test('every engine is compared, and its row is what a lookup run gives', async () => {
  const { sections } = await runStudy('engines', { tables: [{ name: 'tiny', table }], tokens: 8 });
  const [figures, structure, ncl, clocked] = sections[0].blocks;
  expect(figures.figures[1]).toEqual({ label: 'Mismatches and findings', value: 0 });
  for (const { rows } of [structure, ncl, clocked])
    expect(rows.map(([name]) => name)).toEqual(engines.map(({ name }) => name));
  const { summary } = await runLookups(table, generateTraffic(table, { count: 8 }), { style: 'sync' });
  expect(clocked.rows[0].slice(0, 4)).toEqual([
    'ectrie',
    summary.lookupsPerSecond / 1e6,
    summary.latencyPs.mean / 1e3,
    summary.energyPj.total,
  ]);
});

test('an engine that refuses the table is left out with its reason', async () => {
  const trial = { table: tableOf(128, [['2001:db8::/32', 'a']]), addresses: [1n], conditions: {} };
  const engine = findEngine('full-serial-scan');
  expect(await measureEngine(engine, trial)).toEqual({ engine, notes: [expect.stringContaining('IPv4 only')] });
});
