import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { afterAll, describe, expect, test } from 'vitest';
import { buildCircuit } from '../../src/circuits/index.ts';
import { formatReport } from '../../src/cli/flags/report.ts';
import { binsOf } from '../../src/report/histogram.ts';
import {
  against,
  plotToSvg,
  recordWavefronts,
  runReport,
  tallyOf,
  verdictOf,
  writeReport,
} from '../../src/report/index.ts';
import { showDifference } from '../../src/report/numbers.ts';
import { simulate } from '../../src/sim/index.ts';
import { closeBrowser, openPage } from '../browser.ts';
import { scratchFolder } from '../outside.ts';
import { gallery } from './gallery.ts';

afterAll(closeBrowser);

const AWKWARD = '=<b>"a" & ../\x1b[1m</svg>';
const SHOWN = AWKWARD.replace('\x1b', '\ufffd');
const csv = (folder, name) => parse(readFileSync(join(folder, name)));
const axes = { kind: 'plot', title: 'Plot', x: { label: 'x' }, y: { label: 'y' } };

test.for([
  [43, 'holds'],
  [50, 'holds'],
  [50.1, 'holds in part'],
  [-1, 'does not hold'],
  [null, 'not measured'],
  [Number.NaN, 'not measured'],
])('a claim that measures %s: %s', ([value, verdict]) => {
  expect(verdictOf({ value, holds: { near: 40, tolerance: 0.25 }, partly: { min: 0 } })).toBe(verdict);
});

test.each([
  [against(5), 28, 'does not hold'],
  [against(40), 45, 'holds'],
  [against(40), 28, 'holds in part'],
  [against(40), 26, 'does not hold'],
  [against(40, 'or more'), 90, 'holds'],
  [against(40, 'or less'), 61, 'does not hold'],
  [against(-10), -11, 'holds'],
  [{ ...against(40), basis: 'not testable' }, 40, 'not testable'],
])('against a published figure: %j measuring %s', (test, value, verdict) => {
  expect(verdictOf({ ...test, value })).toBe(verdict);
});

test('only predictions are tallied', () => {
  const claims = ['calibrated', 'derived', 'not testable', 'predicted'].map((basis) => ({
    basis,
    value: 1,
    ...against(1),
  }));
  expect(tallyOf([...claims, { value: 9, ...against(1) }])).toEqual({
    predictions: 2,
    verdicts: { holds: 1, 'holds in part': 0, 'does not hold': 1, 'not measured': 0 },
    setAside: { calibrated: 1, derived: 1, 'not testable': 1 },
  });
});

test('a report that the first release stored opens whole, with the verdicts that it had', async () => {
  const stored = JSON.parse(readFileSync(new URL('sram-v1.json', import.meta.url), 'utf8'));
  const folder = scratchFolder();
  await writeReport(stored, folder);
  expect(JSON.parse(readFileSync(join(folder, 'report.json'), 'utf8'))).toEqual(stored);
  expect(readFileSync(join(folder, 'index.html'), 'utf8')).toContain('Of 7 predictions');
});

describe('a folder', () => {
  test('holds every figure in full, and a version', async () => {
    const folder = join(scratchFolder(), 'new', 'report');
    await writeReport(gallery(), folder);
    expect(csv(folder, 'table-txt.csv').slice(0, 2)).toEqual([
      [
        'table.txt',
        'Delay (ps)',
        'Delay (ps) thesis',
        'Delay basis',
        'Energy (fJ)',
        'Energy (fJ) thesis',
        'Energy basis',
        'Transistors',
      ],
      ['table.txt', '212.44', '210', 'calibrated', '51', '48.2', 'calibrated', '1404'],
    ]);
    expect(csv(folder, 'lines.csv')[1]).toEqual(['table.txt', '3000', '20', '18', '23']);
    expect(
      csv(folder, 'histogram.csv')
        .slice(1)
        .reduce((sum, row) => sum + Number(row[3]), 0),
    ).toBe(1800);
    const { version, sections } = JSON.parse(readFileSync(join(folder, 'report.json'), 'utf8'));
    expect(version).toBe(1);
    expect(sections[0].blocks[3].claims.map(({ verdict }) => verdict)).toEqual([
      'holds',
      'holds in part',
      'does not hold',
      'not measured',
    ]);
    for (const { id } of sections[1].blocks)
      expect(readdirSync(folder)).toEqual(expect.arrayContaining([`${id}.svg`, `${id}.csv`]));
  });

  test('keeps blocks of one title apart', async () => {
    const folder = scratchFolder();
    const table = (value) => ({ kind: 'table', title: '表', columns: [{ label: 'n' }], rows: [[value]] });
    await writeReport({ title: 't', sections: [{ title: 's', blocks: [table(1), table(2)] }] }, folder);
    expect([csv(folder, 'table.csv')[1], csv(folder, 'table-2.csv')[1]]).toEqual([['1'], ['2']]);
  });

  test('is left as it was when a file is an input or cannot be written', async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'index.html'), 'earlier');
    writeFileSync(join(folder, 'lines.csv'), 'vectors');
    await expect(writeReport(gallery(), folder, { inputs: [join(folder, 'lines.csv')] })).rejects.toThrow(
      'overwrite the input',
    );
    mkdirSync(join(folder, 'scatter.svg'));
    await expect(writeReport(gallery(), folder)).rejects.toThrow('it is a folder');
    await expect(writeReport(gallery(), join(folder, 'lines.csv'))).rejects.toThrow('not a folder');
    expect(readdirSync(folder).sort()).toEqual(['index.html', 'lines.csv', 'scatter.svg']);
    expect(readFileSync(join(folder, 'index.html'), 'utf8')).toBe('earlier');
  });
});

describe('in Chromium', () => {
  test('on a phone, nothing has to be scrolled sideways, and plots keep the size of their text', async (context) => {
    const page = await openPage(context, await writeReport(gallery(), scratchFolder()), { width: 390 });
    const seen = await page.evaluate(() => ({
      cut: [...document.querySelectorAll('html, .wide, .plot')].filter((box) => box.scrollWidth > box.clientWidth)
        .length,
      scales: [...document.querySelectorAll('.plot img')].map((image) => image.clientWidth / image.naturalWidth),
    }));
    expect([seen.cut, seen.scales.length]).toEqual([0, 10]);
    expect(Math.min(...seen.scales)).toBeGreaterThan(0.9);
  });

  test("the page is clean, users' text stays text, and no label leaves its plot", async (context) => {
    const folder = scratchFolder();
    const page = await openPage(context, await writeReport(gallery(AWKWARD), folder), { dark: true });
    const seen = await page.evaluate(() => ({
      heading: document.querySelector('h1').textContent,
      background: getComputedStyle(document.body).backgroundColor,
      injected: document.querySelectorAll('script, :not(figcaption) > b').length,
      links: [...document.querySelectorAll('a.file')].map((link) => link.getAttribute('href')),
      plots: [...document.querySelectorAll('svg')].map((svg) => {
        const frame = svg.getBoundingClientRect();
        const texts = [...svg.querySelectorAll('text')];
        const isOut = ({ left, right, top, bottom }) =>
          left < frame.left - 2 || right > frame.right + 2 || top < frame.top - 2 || bottom > frame.bottom + 2;
        return {
          texts: texts.map((text) => text.textContent),
          outside: texts.filter((text) => isOut(text.getBoundingClientRect())).map((text) => text.textContent),
        };
      }),
    }));
    expect(seen).toMatchObject({ heading: `Gallery of ${SHOWN}`, injected: 0, background: 'rgb(20, 24, 29)' });
    expect(seen.plots).toHaveLength(10);
    expect(seen.plots[0].texts).toEqual(expect.arrayContaining([SHOWN, 'Energy (pJ)', '5,000', '500,000']));
    expect(seen.plots.flatMap(({ outside }) => outside)).toEqual([]);
    expect(
      seen.links.filter((link) => !/^[a-z0-9-]+\.(csv|svg)$/.test(link) || !existsSync(join(folder, link))),
    ).toEqual([]);
    expect(csv(folder, 'lines.csv')[1][0]).toBe(`'${AWKWARD}`);
    const files = seen.links
      .filter((link) => link.endsWith('.svg'))
      .map((link) => readFileSync(join(folder, link), 'utf8'));
    const roots = `() => ${JSON.stringify(files)}.map((text) => new DOMParser().parseFromString(text, 'image/svg+xml').querySelector('parsererror')?.textContent ?? 'well-formed')`;
    expect(new Set(await page.evaluate(roots))).toEqual(new Set(['well-formed']));
  });

  test('a page with an error or a request is refused', async (context) => {
    const path = join(scratchFolder(), 'bad.html');
    writeFileSync(path, '<img src="absent.png"><script>console.error("oops")</script>');
    const error = await openPage(context, path).catch((thrown) => thrown);
    expect(error.message).toMatch(/request: .*absent.png/);
    expect(error.message).toContain('console: oops');
  });
});

test('the terminal shows tables, verdicts and short plots, and no control character', () => {
  const text = formatReport(gallery(AWKWARD));
  expect(text).not.toContain('\x1b');
  expect(text).toMatch(/other +1,730 p +1,650 +33\.3 +– +–/);
  expect(text).toMatch(/does not hold +The Null column/);
  expect(text).toMatch(/jenkins +6\.40 +16/);
});

test('a histogram has round edges, and a sample on an edge counts above it', () => {
  const plot = {
    ...axes,
    type: 'histogram',
    bins: 3,
    series: [{ name: 'a', samples: [0.1, 0.25, 0.3, 0.35, Number.NaN] }],
  };
  expect(binsOf(plot)).toEqual({ edges: [0.1, 0.2, 0.3, 0.4], counts: [[1, 1, 2]] });
});

test.for([[[]], [[0]], [[5, 5]], [[Number.NaN, -3, 0, Number.POSITIVE_INFINITY, 1e12]]])(
  'every kind of plot can draw %j',
  async ([values]) => {
    const points = values.map((y, x) => ({ x, y, label: 'p' }));
    const series = [{ name: 'a', points, values, samples: values }];
    for (const type of ['line', 'step', 'area', 'scatter', 'bar', 'histogram']) {
      for (const log of [false, true]) {
        const svg = await plotToSvg({
          ...axes,
          y: { label: 'y', log },
          type,
          series,
          categories: values.map((_, i) => `c${i}`),
        });
        expect(svg, `${type}, log ${log}`).not.toMatch(/NaN|Infinity|undefined|⚠/);
      }
    }
  },
);

describe('a run', () => {
  const tokens = Array.from({ length: 12 }, (_, i) => ({ a: BigInt(i * 37), b: BigInt(i) }));

  test.for(['ncl', 'sync'])('in the %s style is reported with its own figures', (style) => {
    const result = simulate(buildCircuit('mix', {}, { style }), { delays: 'normal' }).feed(tokens, { current: 256 });
    const blocks = runReport(result, { title: 'mix' }).sections.flatMap((section) => section.blocks);
    const titled = (title) => blocks.find((block) => block.title === title);
    const sum = (values) => values.reduce((a, b) => a + b);
    expect(sum(titled('Energy by block').series[0].values)).toBeCloseTo(result.energy.perTokenPj);
    expect(sum(titled('Latency').series[0].samples)).toBeCloseTo((12 * result.latency.meanPs) / 1000);
    expect(titled('Cycle time').series.map(({ name }) => name)).toEqual(style === 'ncl' ? ['DATA', 'NULL'] : ['DATA']);
    expect(titled('Supply current').references[0].y).toBe(result.current.peakMa);
  });

  test('has wavefronts that span the latency, and acknowledgements that run upstream', () => {
    const simulation = simulate(buildCircuit('mix'));
    const finish = recordWavefronts(simulation, { tokens: 3, skip: 2 });
    const { latency } = simulation.feed(tokens);
    const of = (
      (paths) => (phase) =>
        paths.filter((path) => path.phase === phase).map(({ points }) => points)
    )(finish().paths);
    expect(of('data').map((points) => Math.round(1000 * (points.at(-1).x - points[0].x)))).toEqual(
      latency.samplesPs.slice(2, 5),
    );
    expect(of('null')).toHaveLength(3);
    expect(of('acknowledge').length).toBeGreaterThan(5);
    for (const [from, to] of of('acknowledge')) expect([to.y, to.x > from.x]).toEqual([from.y - 1, true]);
  });
});

test('two percentages differ by points', () => {
  expect(showDifference({ value: -36, paper: 17, unit: '%' })).toBe('-53 points');
  expect(showDifference({ value: 3, paper: 2, unit: 'ns' })).toBe('+50%');
});
