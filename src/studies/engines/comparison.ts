import { setImmediate } from 'node:timers/promises';
import { engines, type LookupSummary } from '../../lookup/index.ts';
import type { Axis, Block, Column, Plot, Report, Section, Table } from '../../report/model.ts';
import { generateTable, generateTraffic } from '../../routes/index.ts';
import { summarize } from '../../sim/index.ts';
import type { NamedTable, StudyOptions } from '../study.ts';
import { type Measurement, measureEngine } from './measure.ts';

const LOOKUPS = 500;
const SYNTHETIC_PREFIXES = 3000;
/** A point this many times off the median would squeeze the others together. */
const FAR_OFF = 50;
const STYLES = [
  { key: 'ncl', name: 'NCL' },
  { key: 'sync', name: 'Clocked' },
] as const;

interface Quantity extends Column {
  of(summary: LookupSummary): number | undefined;
}

const scaled = (value: number | undefined, by: number) => (value === undefined ? undefined : value / by);
const THROUGHPUT: Quantity = { label: 'Throughput', unit: 'M/s', of: (run) => scaled(run.lookupsPerSecond, 1e6) };
const LATENCY: Quantity = { label: 'Latency', unit: 'ns', of: (run) => scaled(run.latencyPs?.mean, 1e3) };
const ENERGY: Quantity = { label: 'Energy a lookup', unit: 'pJ', of: (run) => run.energyPj?.total };
const AREA: Quantity = { label: 'Area', unit: 'mm²', of: (run) => scaled(run.areaUm2?.total, 1e6) };
const MEMORY: Quantity = { label: 'Memory', unit: 'bits a prefix', of: (run) => run.memoryBits / run.prefixes };

const cell = (value: number | undefined) => (value !== undefined && Number.isFinite(value) ? value : null);
const failuresOf = (run: LookupSummary | undefined) => (run ? run.mismatches + (run.findings?.length ?? 0) : 0);

function structureTable(measured: readonly Measurement[], name: string): Table {
  return {
    kind: 'table',
    title: `Structure on ${name}`,
    caption:
      'Independent of technology. A write token is one slot of the pipeline that an update takes from the lookups, ' +
      'as a mean over generated announcements and withdrawals. Engines that wire the table into gates store few bits.',
    columns: [
      { label: 'Engine' },
      { ...MEMORY, decimals: 1 },
      { label: 'Stages' },
      { label: 'Write tokens an update', decimals: 1 },
    ],
    rows: measured.map(({ engine, model, writesPerUpdate }) => [
      engine.name,
      cell(model && MEMORY.of(model)),
      cell(model?.stages),
      cell(writesPerUpdate),
    ]),
  };
}

function circuitTable(measured: readonly Measurement[], name: string, style: (typeof STYLES)[number]): Table {
  const quantities = [THROUGHPUT, LATENCY, ENERGY, AREA];
  return {
    kind: 'table',
    title: `${style.name} circuits on ${name}`,
    caption: 'Predicted at gate level under saturating load, with no write path.',
    columns: [
      { label: 'Engine' },
      ...quantities.map(({ label, unit }) => ({ label, unit })),
      { label: 'Gates' },
      { label: 'Lookups' },
    ],
    rows: measured.flatMap(({ engine, [style.key]: run }) =>
      run ? [[engine.name, ...quantities.map(({ of }) => cell(of(run))), cell(run.gates), run.lookups]] : [],
    ),
  };
}

/** One plot for each style, since two points for each engine would leave no room for the labels. */
function tradeOff(measured: readonly Measurement[], name: string, x: Quantity, y: Quantity): Plot[] {
  const axis = ({ label, unit }: Quantity): Axis => ({ label, unit, log: true });
  return STYLES.flatMap((style): Plot[] => {
    const points = measured.flatMap(({ engine, [style.key]: run }) => {
      const [across = 0, up = 0] = run ? [x.of(run), y.of(run)] : [];
      return across > 0 && up > 0 ? [{ x: across, y: up, label: engine.name }] : [];
    });
    const [middleX, middleY] = (['x', 'y'] as const).map((key) => summarize(points.map((point) => point[key])).p50);
    const isFar = (point: (typeof points)[number]) =>
      [point.x / middleX, point.y / middleY].some((ratio) => Math.max(ratio, 1 / ratio) > FAR_OFF);
    const far = points.filter(isFar).map(({ label }) => label);
    const plot: Plot = {
      kind: 'plot',
      type: 'scatter',
      title: `${y.label} against ${x.label.toLowerCase()}: ${style.name}, ${name}`,
      caption: far.length > 0 ? `Off the scale, and in the table only: ${far.join(', ')}.` : undefined,
      x: axis(x),
      y: axis(y),
      series: [{ name: style.name, points: points.filter((point) => !isFar(point)) }],
    };
    return points.length > far.length ? [plot] : [];
  });
}

function sectionOf(measured: readonly Measurement[], { name, table }: NamedTable): Section {
  const refusals = measured.flatMap(({ engine, notes }) => notes.map((note) => [engine.name, note]));
  const leftOut: Block[] =
    refusals.length > 0
      ? [
          {
            kind: 'table',
            title: `Left out on ${name}`,
            columns: [{ label: 'Engine' }, { label: 'Why' }],
            rows: refusals,
          },
        ]
      : [];
  const failures = measured.reduce(
    (sum, { model, ncl, sync }) => sum + failuresOf(model) + failuresOf(ncl) + failuresOf(sync),
    0,
  );
  const figures = [
    { label: 'Prefixes', value: table.routes.length },
    { label: 'Mismatches and findings', value: failures },
  ];
  return {
    title: name,
    blocks: [
      { kind: 'figures', figures },
      structureTable(measured, name),
      ...STYLES.map((style) => circuitTable(measured, name, style)),
      ...leftOut,
      ...tradeOff(measured, name, THROUGHPUT, ENERGY),
      ...tradeOff(measured, name, AREA, LATENCY),
    ],
  };
}

/** Every engine on the same tables and traffic, in both styles. */
export async function enginesStudy(options: StudyOptions): Promise<Report> {
  const { tokens = LOOKUPS, seed = 1, delays = 'fixed', corner = 'typical', technology, signal, onProgress } = options;
  const tables = options.tables?.length
    ? options.tables
    : [{ name: 'a synthetic table', table: generateTable({ prefixes: SYNTHETIC_PREFIXES, seed }) }];
  const sections: Section[] = [];
  for (const [t, named] of tables.entries()) {
    const { table } = named;
    const trial = {
      table,
      addresses: generateTraffic(table, { count: tokens, seed }),
      conditions: { seed, delays, corner, technology, clockCorner: options.clockCorner, kernel: options.kernel },
      clockGating: options.clockGating,
      signal,
    };
    const measured: Measurement[] = [];
    for (const engine of engines) {
      onProgress?.(engine.name, t * engines.length + measured.length, tables.length * engines.length);
      await setImmediate();
      signal?.throwIfAborted();
      measured.push(await measureEngine(engine, trial));
    }
    sections.push(sectionOf(measured, named));
  }
  return {
    title: 'Lookup engines compared',
    summary:
      'Each engine has its default parameters, and all get the same table, traffic and technology. Every answer is ' +
      'checked against the oracle.',
    settings: { lookups: tokens, seed, delays, corner },
    sections,
  };
}
