import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { afterAll, expect, test } from 'vitest';
import { verdictOf } from '../../src/report/model.ts';
import { generateTable, tableOf } from '../../src/routes/index.ts';
import { runStudy } from '../../src/studies/index.ts';
import { crossings } from '../../src/studies/trie/density.ts';
import { narrowPjAt } from '../../src/studies/trie/pricing.ts';
import { prefixWordBits, Subject, TrieRig, VARIANTS } from '../../src/studies/trie/rig.ts';
import { closeBrowser, openPage } from '../browser.ts';
import { nclsim, scratchFolder } from '../outside.ts';
import { versionOne } from '../technology/version-1.ts';

afterAll(closeBrowser);

const blocksOf = (report) => report.sections.flatMap((section) => section.blocks);
const claimsOf = (report) => blocksOf(report).flatMap((block) => block.claims ?? []);

test('the thesis from one command, on a table whose name looks like markup and a formula', async (context) => {
  const folder = scratchFolder();
  const name = '=1+1 <img src=x onerror=alert(1)>';
  writeFileSync(join(folder, name), '80.0.0.0/4 a\n86.0.0.0/8 b\n86.128.0.0/9 c\n170.64.0.0/10 d\n');
  const { status, stderr } = nclsim(['study', 'thesis', '--table', name, '--tokens', '16', '--out', 'out'], {
    cwd: folder,
  });
  expect(status, stderr).toBe(0);
  const read = (file) => readFileSync(join(folder, 'out', file), 'utf8');

  const tables = '3-7 3-8 3-9 3-10 3-11 3-12 4-1 4-2 5-2 5-3 5-4 6-1'.split(' ').map((n) => `table-${n}.csv`);
  const plots = '2-5a 3-6a 3-7a 3-8a 4-5-jenkins 4-6-bars 4-7 4-8 6-2 6-3 6-4 6-5a 6-6a'
    .split(' ')
    .map((n) => `figure-${n}.svg`);
  expect(readdirSync(join(folder, 'out'))).toEqual(expect.arrayContaining([...tables, ...plots]));
  expect(parse(read('table-3-7.csv'))[2].slice(0, 2)).toEqual([`'${name}`, '2']);

  const claims = claimsOf(JSON.parse(read('report.json')));
  expect(claims.map(({ verdict }) => verdict)).not.toContain('not measured');
  const verdictOn = (words) => claims.find(({ statement }) => statement.includes(words)).verdict;
  expect(['find no prefix', 'least energy of the four', 'less memory than a binary'].map(verdictOn)).toEqual([
    'holds',
    'holds',
    'does not hold',
  ]);

  const page = await openPage(context, join(folder, 'out/index.html'));
  expect(await page.evaluate(() => document.querySelectorAll('img[onerror], script').length)).toBe(0);
  expect(await page.evaluate(() => document.body.textContent)).toContain(name);
});

test('density: with a flag for each bank, the column leads on a sparse table and trails on a dense one', async () => {
  const everyPrefix = Array.from({ length: 4096 }, (_, i) => [`${(0x2000 + i).toString(2)}*`, `hop${i % 9}`]);
  const tables = [
    { name: 'dense', table: tableOf(14, everyPrefix) },
    {
      name: 'sparse',
      table: tableOf(32, [
        ['10.0.0.0/8', 'a'],
        ['10.64.0.0/12', 'b'],
      ]),
    },
  ];
  const steps = [];
  const report = await runStudy('density', {
    tables,
    tokens: 32,
    technology: versionOne,
    onProgress: (_, done, total) => steps.push([done, total]),
  });
  expect(steps).toEqual(steps.map((_, i) => [i, steps.length]));
  const { rows } = blocksOf(report).find(({ id }) => id === 'density-narrow-figures');
  expect(rows.map((row) => row.slice(0, 2))).toEqual([
    ['sample', 3000],
    ['dense', 4096],
    ['sparse', 2],
  ]);
  const [, dense, sparse] = rows.map(([, , , , , plain, filters, column]) => ({ plain, filters, column }));
  expect(sparse.column).toBeLessThan(sparse.filters);
  expect(dense.column).toBeGreaterThan(Math.max(dense.filters, dense.plain));
  expect(claimsOf(report).map(verdictOf)).toContain('does not hold');
});

test("the model's reads, priced at the true width, cost what the circuits spend", async () => {
  const rig = new TrieRig({ corner: 'slow', tokens: 20 }, 0, 0);
  const subject = new Subject(
    {
      name: 'small',
      table: tableOf(32, [
        ['10.0.0.0/8', 'a'],
        ['10.64.0.0/12', 'b'],
        ['9.5.0.0/16', 'c'],
      ]),
    },
    rig,
  );
  const filtered = subject.modelled(subject.compile(VARIANTS.filters.parameters));
  const pricedPj = narrowPjAt(prefixWordBits(filtered), filtered, rig);
  for (const [variant, { parameters }] of Object.entries(VARIANTS)) {
    const { narrow } = await rig.run(subject.job(subject.compile(parameters)), 'gate', 'ncl');
    expect(pricedPj[variant] / narrow).toBeCloseTo(1, 6);
  }
});

test('a crossover is interpolated in the logarithm of the size', () => {
  const sweep = [
    { prefixes: 100, emptyPercent: 90, lead: 5 },
    { prefixes: 1000, emptyPercent: 60, lead: 3 },
    { prefixes: 100_000, emptyPercent: 20, lead: -3 },
  ];
  expect(crossings(sweep, ({ lead }) => lead)).toEqual([{ prefixes: 10_000, emptyPercent: 40 }]);
  expect(crossings(sweep, () => 1)).toEqual([]);
});

test.for(['thesis', 'density'])('study %s ends when it is aborted', async (name) => {
  const controller = new AbortController();
  const tables = [{ name: 'small', table: generateTable({ prefixes: 50 }) }];
  const onProgress = () => controller.abort(new Error('enough'));
  await expect(runStudy(name, { tables, tokens: 4, signal: controller.signal, onProgress })).rejects.toThrow('enough');
});

test('the report of a lookup has the wavefront diagram', () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'routes'), '10.0.0.0/8 a\n10.64.0.0/12 b\n');
  expect(nclsim(['lookup', '--table', 'routes', '--lookups', '8', '--report', 'out'], { cwd: folder }).status).toBe(0);
  const report = JSON.parse(readFileSync(join(folder, 'out/report.json'), 'utf8'));
  const { positions, paths } = blocksOf(report).find(({ type }) => type === 'wavefront');
  expect([...positions.slice(0, 3), positions.at(-1)]).toEqual(['in', 'stripper', 'stage0', 'out']);
  expect(paths.filter(({ phase }) => phase === 'data').map(({ points }) => points.length)).toEqual(
    Array(6).fill(positions.length),
  );
});
