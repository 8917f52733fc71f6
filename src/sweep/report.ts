import { relative } from 'node:path';
import type { Block, Plot, Report, Series, Table } from '../report/model.ts';
import { type Settings, settingsOf } from '../report/settings.ts';
import { DEFAULT_CLOCK_CORNER } from '../sim/options.ts';
import { type Group, groupRuns, passed, samplesOf } from './groups.ts';
import type { SweepResult } from './index.ts';
import type { Distribution } from './intervals.ts';
import type { Axes, Plan, Point } from './plan.ts';
import type { RunResult } from './runner.ts';
import { finite } from './runner.ts';
import { digestOfTable } from './store.ts';

/** More series than this cannot be told apart in one plot. */
const MOST_SERIES = 6;
const MOST_FAILURES = 20;
const STYLE_NAMES = { ncl: 'NCL', sync: 'clocked' };

const sweptIn = ({ parameters }: Axes) => Object.keys(parameters).filter((name) => parameters[name].length > 1);
function labelOf(axes: Axes, { parameters, style, corner }: Omit<Point, 'seed'>): string {
  return [...sweptIn(axes).map((name) => `${name}=${parameters[name]}`), STYLE_NAMES[style], corner].join(', ');
}

function distributionTable(
  axes: Axes,
  groups: readonly Group[],
  title: string,
  unit: string,
  of: (group: Group) => Distribution,
): Table {
  const scale = unit === 'ns' ? 1000 : 1;
  const labels = ['Mean', '± 95%', 'sd', 'Min', 'Median', 'Max'];
  const rows = groups.map((group) => {
    const { value, high, sd, min, p50, max } = of(group);
    return [labelOf(axes, group), ...[value, high - value, sd, min, p50, max].map((figure) => finite(figure / scale))];
  });
  return {
    kind: 'table',
    title,
    columns: [{ label: 'Design' }, ...labels.map((label) => ({ label, unit, decimals: 3 }))],
    rows,
  };
}

function yieldTable(axes: Axes, groups: readonly Group[]): Table {
  const percent = (label: string) => ({ label, unit: '%', decimals: 1 });
  return {
    kind: 'table',
    title: 'Timing yield',
    caption:
      'The share of chips that answer rightly and keep up with the target, with its 95% Wilson interval. A clocked ' +
      'chip keeps up if its own static timing does. An NCL chip does if its mean cycle time does; a slower one still works.',
    columns: [
      { label: 'Design' },
      { label: 'Runs' },
      { label: 'Failed' },
      { label: 'Target', unit: 'ns', decimals: 3 },
      ...['Yield', 'Low', 'High'].map(percent),
    ],
    rows: groups.map((group) => {
      const {
        targetPs = Number.NaN,
        value = Number.NaN,
        low = Number.NaN,
        high = Number.NaN,
      } = group.timingYield ?? {};
      return [
        labelOf(axes, group),
        group.runs,
        group.failed,
        ...[targetPs / 1000, 100 * value, 100 * low, 100 * high].map(finite),
      ];
    }),
  };
}

function yieldCurve(axes: Axes, runs: readonly RunResult[]): Series {
  const periods = samplesOf(runs, 'periodPs').sort((a, b) => a - b);
  const points = periods.map((period, i) => ({ x: period / 1000, y: (100 * (i + 1)) / runs.length }));
  return { name: labelOf(axes, runs[0]), points: points.length > 0 ? [{ x: points[0].x, y: 0 }, ...points] : [] };
}

function plotsOf(axes: Axes, groups: readonly RunResult[][], suffix: string): Plot[] {
  const latencies = groups.map((runs) => ({
    name: labelOf(axes, runs[0]),
    samples: samplesOf(runs, 'latencyPs').map((ps) => ps / 1000),
  }));
  return [
    {
      kind: 'plot',
      type: 'step',
      title: `Timing yield against the target${suffix}`,
      x: { label: 'Target cycle time', unit: 'ns' },
      y: { label: 'Chips that keep up', unit: '%', min: 0, max: 100 },
      series: groups.map((runs) => yieldCurve(axes, runs)),
    },
    {
      kind: 'plot',
      type: 'histogram',
      title: `Mean latency of each chip${suffix}`,
      x: { label: 'Latency', unit: 'ns' },
      y: { label: 'Chips' },
      series: latencies,
    },
  ];
}

function failures(axes: Axes, runs: readonly RunResult[]): Block[] {
  const failed = runs.filter((run) => !passed(run));
  const rows = failed
    .slice(0, MOST_FAILURES)
    .map((run) => [labelOf(axes, run), run.seed, run.mismatches, run.finding ?? '']);
  const columns = ['Design', 'Seed', 'Mismatches', 'First finding'].map((label) => ({ label }));
  return failed.length > 0
    ? [{ kind: 'table', title: `Failed runs: ${rows.length} of ${failed.length}`, columns, rows }]
    : [];
}

/** The tables of a sweep, and with `plots` its curves too. */
export function sweepReport(
  { plan: { setup, axes, table }, runs, groups }: SweepResult,
  { plots = true } = {},
): Report {
  const { target, delays, level, tokens, tokenSeed } = setup;
  const shown = plots ? groupRuns(runs).filter((members) => members.some(passed)) : [];
  const pages = Array.from({ length: Math.ceil(shown.length / MOST_SERIES) }, (_, i) =>
    shown.slice(i * MOST_SERIES, (i + 1) * MOST_SERIES),
  );
  const figures = pages.flatMap((page, i) => plotsOf(axes, page, pages.length > 1 ? ` (${i + 1})` : ''));
  const fixed = Object.entries(axes.parameters).flatMap(([name, values]) =>
    values.length === 1 ? [[name, values[0]]] : [],
  );
  const spread = (title: string, unit: string, of: (group: Group) => Distribution) =>
    distributionTable(axes, groups, title, unit, of);
  return {
    title: `Sweep of ${target}`,
    summary: `${runs.length} runs. Each seed is one chip, and every chip gets the same ${table ? 'lookups' : 'tokens'}.`,
    settings: {
      technology: setup.technology.name,
      delays,
      level,
      ...(setup.clockGating && { clockGating: true }),
      ...(setup.clockCorner && { clockCorner: setup.clockCorner }),
      ...(setup.optimize && { optimize: setup.optimize }),
      tokens,
      seed: tokenSeed,
      ...(table && { prefixes: table.routes.length }),
      ...Object.fromEntries(fixed),
    },
    sections: [
      { title: 'Yield', blocks: [yieldTable(axes, groups), ...failures(axes, runs)] },
      {
        title: 'Distributions over chips',
        blocks: [
          spread('Shortest sustained period', 'ns', (group) => group.periodPs),
          spread('Latency', 'ns', (group) => group.latencyPs),
          spread(`Energy a ${table ? 'lookup' : 'token'}`, 'pJ', (group) => group.energyPj),
          ...figures,
        ],
      },
    ],
  };
}

/** Whole numbers as `--seeds` takes them, with runs of them shortened to ranges. */
function rangesOf(seeds: readonly number[]): string {
  const starts = seeds.filter((seed, i) => seeds[i - 1] !== seed - 1);
  const ends = seeds.filter((seed, i) => seeds[i + 1] !== seed + 1);
  return starts.map((start, i) => (start === ends[i] && seeds.length > 1 ? start : `${start}..${ends[i]}`)).join();
}

/** All that made a sweep's runs. It comes from the plan, so a sweep that was resumed records the same. */
export function sweepSettings({ setup, axes, table }: Plan): Settings {
  const {
    target,
    source,
    technology,
    optimize = 'none',
    clockGating = false,
    clockCorner = DEFAULT_CLOCK_CORNER,
  } = setup;
  const settings = {
    target,
    seeds: rangesOf(axes.seeds),
    corners: axes.corners.join(),
    styles: axes.styles.join(),
    periodPs: axes.periodPs,
    ...(!source?.style && { optimize, completion: 'cocd' }),
    ...(axes.styles.includes('sync') && { clockGating, clockCorner }),
    reading: source?.reading && JSON.stringify(source.reading),
    tableDigest: table && digestOfTable(table),
  };
  const parameters = Object.entries(axes.parameters).map(([name, all]) => [name, all.length > 1 ? all.join() : all[0]]);
  const inputs = Object.entries(source?.digests ?? {}).map(([path, digest]) => [
    `input.${relative('.', path)}`,
    `sha256:${digest}`,
  ]);
  return {
    ...settingsOf({ settings, technology, parameters: Object.fromEntries(parameters) }),
    ...Object.fromEntries(inputs),
  };
}

/** One row for each run, after a header. */
export function runRows({ plan: { axes }, runs }: SweepResult): (string | number | boolean | null | undefined)[][] {
  const names = Object.keys(axes.parameters);
  const fields = [
    'style',
    'corner',
    'seed',
    'cycleTimePs',
    'latencyPs',
    'energyPj',
    'periodPs',
    'mismatches',
    'finding',
  ] as const;
  const header = [...names.map((name) => `param.${name}`), ...fields];
  return [
    header,
    ...runs.map((run) => [...names.map((name) => run.parameters[name]), ...fields.map((field) => run[field])]),
  ];
}
