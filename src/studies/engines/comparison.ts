import { engines as builtInEngines } from '../../lookup/index.ts';
import type { Axis, Column, Plot, Report, Section, Table } from '../../report/model.ts';
import { generateTable, generateTraffic } from '../../routes/index.ts';
import { summarize } from '../../sim/index.ts';
import { MARGINS_TEXT, Rig } from '../blocks/rig.ts';
import type { NamedTable, StudyOptions } from '../study.ts';
import { EXTRAPOLATION_TEXT, type Figures, type Kind } from './extrapolate.ts';
import { type Measurement, measureEngine } from './measure.ts';

const LOOKUPS = 500;
const SYNTHETIC_PREFIXES = 3000;
/** A point this many times off the median would squeeze the others together. */
const FAR_OFF = 50;
const STYLES = [
  { kind: 'ncl', best: 'bestNcl', name: 'NCL' },
  { kind: 'sync', best: 'bestSync', name: 'Clocked' },
] as const;

interface Quantity extends Column {
  key: keyof Figures;
}

const THROUGHPUT: Quantity = { label: 'Throughput', unit: 'M/s', key: 'megaLookups' };
const LATENCY: Quantity = { label: 'Latency', unit: 'ns', key: 'latencyNs' };
const ENERGY: Quantity = { label: 'Energy a lookup', unit: 'pJ', key: 'energyPj' };
const AREA: Quantity = { label: 'Area', unit: 'mm²', key: 'areaMm2' };

/** The engines on one table. `suffix` tells its blocks from those of the other tables. */
interface Field {
  name: string;
  suffix: string;
  measured: readonly Measurement[];
}

const cell = (value: number | undefined) => (value !== undefined && Number.isFinite(value) ? value : null);
const labelOf = ({ engine, errorPercent }: Measurement) =>
  engine.name + (errorPercent === undefined ? '' : ' (extrapolated)');

function structureTable({ measured, name, suffix }: Field): Table {
  return {
    kind: 'table',
    id: `structure${suffix}`,
    title: `Structure on ${name}`,
    caption:
      'A write token is one slot of the pipeline that an update takes from the lookups, as a mean over generated ' +
      'announcements and withdrawals. Engines that wire the table into gates store few bits.',
    columns: [
      { label: 'Engine' },
      { label: 'Memory', unit: 'bits a prefix', decimals: 1 },
      { label: 'Stages' },
      { label: 'Write tokens an update', decimals: 1 },
      ...STYLES.map(({ name: style }) => ({ label: `${style} area`, unit: AREA.unit })),
    ],
    rows: measured.map((each) => [
      labelOf(each),
      cell(each.model && each.model.memoryBits / each.model.prefixes),
      cell(each.model?.stages),
      cell(each.writesPerUpdate),
      ...STYLES.map(({ kind }) => cell(each.circuits?.[kind].areaMm2)),
    ]),
  };
}

function circuitTable({ measured, name }: Field, style: (typeof STYLES)[number]): Table {
  const quantities = [THROUGHPUT, LATENCY, ENERGY, AREA, { label: 'Gates', key: 'gates' } as const];
  return {
    kind: 'table',
    title: `${style.name} circuits on ${name}`,
    caption: 'As written, and predicted at gate level under saturating load, with no write path.',
    columns: [{ label: 'Engine' }, ...quantities.map(({ key, ...column }) => column), { label: 'Lookups' }],
    rows: measured.flatMap((each) => {
      const figures = each.circuits?.[style.kind];
      return figures ? [[labelOf(each), ...quantities.map(({ key }) => cell(figures[key])), cell(each.lookups)]] : [];
    }),
  };
}

/** The columns of the comparison: a quantity, and the circuits that it is given for. */
const BEST: [Quantity, Kind, string][] = [
  [THROUGHPUT, 'bestNcl', 'NCL rate'],
  [THROUGHPUT, 'bestSync', 'Clocked, with margin'],
  [THROUGHPUT, 'bestMatched', 'Matched'],
  [LATENCY, 'bestNcl', 'NCL latency'],
  [LATENCY, 'bestSync', 'Clocked, with margin'],
  [LATENCY, 'bestMatched', 'Matched'],
  [ENERGY, 'bestNcl', 'NCL energy'],
  [ENERGY, 'bestSync', 'Clocked'],
];

function bestTable({ measured, name, suffix }: Field): Table {
  return {
    kind: 'table',
    id: `best${suffix}`,
    title: `Each style at its best on ${name}`,
    columns: [
      { label: 'Engine' },
      { label: 'Lookups a clock cycle' },
      ...BEST.map(([{ unit }, , label]) => ({ label, unit })),
    ],
    rows: measured.flatMap((each) => {
      const { circuits } = each;
      return circuits
        ? [[labelOf(each), circuits.lookupsPerCycle, ...BEST.map(([{ key }, kind]) => cell(circuits[kind][key]))]]
        : [];
    }),
  };
}

function winsTable({ measured, name, suffix }: Field): Table {
  const all = measured.flatMap(({ circuits, errorPercent }) =>
    circuits && errorPercent === undefined ? [circuits] : [],
  );
  const contests: [string, Quantity, Kind][] = [
    ['Energy', ENERGY, 'bestSync'],
    ['Rate, with margin', THROUGHPUT, 'bestSync'],
    ['Rate, matched', THROUGHPUT, 'bestMatched'],
    ['Latency, with margin', LATENCY, 'bestSync'],
    ['Latency, matched', LATENCY, 'bestMatched'],
  ];
  return {
    kind: 'table',
    id: `wins${suffix}`,
    title: `Where NCL is ahead on ${name}`,
    columns: [
      { label: 'NCL over clocked' },
      ...['Least', 'Median', 'Most'].map((label) => ({ label, decimals: 2 })),
      { label: `Of ${all.length} built engines, those with NCL ahead` },
    ],
    rows: contests.map(([label, { key }, rival]) => {
      const ratios = all.map((circuits) => circuits.bestNcl[key] / circuits[rival][key]);
      const { min, p50, max } = summarize(ratios);
      return [
        label,
        cell(min),
        cell(p50),
        cell(max),
        ratios.filter((ratio) => (key === 'megaLookups' ? ratio > 1 : ratio < 1)).length,
      ];
    }),
  };
}

/** One plot for each style, since two points for each engine would leave no room for the labels. */
function tradeOff({ measured, name, suffix }: Field, x: Quantity, y: Quantity): Plot[] {
  const axis = ({ label, unit }: Quantity): Axis => ({ label, unit, log: true });
  return STYLES.flatMap((style): Plot[] => {
    const points = measured.flatMap((each) => {
      const { [x.key]: across = 0, [y.key]: up = 0 } = each.circuits?.[style.best] ?? ({} as Partial<Figures>);
      return across > 0 && up > 0 ? [{ x: across, y: up, label: labelOf(each) }] : [];
    });
    const [middleX, middleY] = (['x', 'y'] as const).map((key) => summarize(points.map((point) => point[key])).p50);
    const isFar = (point: (typeof points)[number]) =>
      [point.x / middleX, point.y / middleY].some((ratio) => Math.max(ratio, 1 / ratio) > FAR_OFF);
    const far = points.filter(isFar).map(({ label }) => label);
    const plot: Plot = {
      kind: 'plot',
      type: 'scatter',
      id: `${x.label} ${style.name}${suffix}`,
      title: `${y.label} against ${x.label.toLowerCase()}: ${style.name}, ${name}`,
      caption: far.length > 0 ? `Off the scale, and in the table only: ${far.join(', ')}.` : undefined,
      x: axis(x),
      y: axis(y),
      series: [{ name: style.name, points: points.filter((point) => !isFar(point)) }],
    };
    return points.length > far.length ? [plot] : [];
  });
}

/** What was extrapolated, and what was refused. */
function gapTables({ measured, name, suffix }: Field): Table[] {
  const tables: Table[] = [
    {
      kind: 'table',
      id: `extrapolated${suffix}`,
      title: `Extrapolated on ${name}`,
      caption: EXTRAPOLATION_TEXT,
      columns: [{ label: 'Extrapolated' }, { label: 'Error of one step', unit: '%', decimals: 0 }],
      rows: measured.flatMap(({ engine, errorPercent }) =>
        errorPercent === undefined ? [] : [[engine.name, errorPercent]],
      ),
    },
    {
      kind: 'table',
      title: `Refused on ${name}`,
      columns: [{ label: 'Engine' }, { label: 'Why' }],
      rows: measured.flatMap(({ engine, notes }) => notes.map((note) => [engine.name, note])),
    },
  ];
  return tables.filter(({ rows }) => rows.length > 0);
}

function sectionOf(field: Field, { table }: NamedTable): Section {
  // A study that had any would have failed.
  const figures = [
    { label: 'Prefixes', value: table.routes.length },
    { label: 'Mismatches and findings', value: 0 },
  ];
  return {
    title: field.name,
    blocks: [
      { kind: 'figures', figures },
      structureTable(field),
      ...STYLES.map((style) => circuitTable(field, style)),
      bestTable(field),
      winsTable(field),
      ...gapTables(field),
      ...tradeOff(field, THROUGHPUT, ENERGY),
      ...tradeOff(field, AREA, LATENCY),
    ],
  };
}

/** Every engine on the same tables and traffic, in both styles. */
export async function enginesStudy(options: StudyOptions): Promise<Report> {
  const { engines = builtInEngines } = options;
  const { tokens = LOOKUPS, seed = 1, clockGating, optimize, signal } = options;
  const tables = options.tables?.length
    ? options.tables
    : [{ name: 'a synthetic table', table: generateTable({ prefixes: SYNTHETIC_PREFIXES, seed }) }];
  const rig = new Rig({ ...options, tokens }, tables.length * engines.length, 'fixed');
  const sections: Section[] = [];
  for (const [index, named] of tables.entries()) {
    const { name, table } = named;
    const addresses = generateTraffic(table, { count: tokens, seed });
    const trial = { table, addresses, conditions: rig.conditions, clockGating, optimize, signal };
    const measured: Measurement[] = [];
    for (const engine of engines) {
      await rig.begin(engine.name);
      measured.push(await measureEngine(engine, trial));
    }
    sections.push(sectionOf({ name, measured, suffix: index > 0 ? `-${index + 1}` : '' }, named));
  }
  const placed = optimize === 'throughput' ? ', and with registers placed for throughput' : '';
  const {
    paperName: _,
    settings,
    ...report
  } = rig.report({
    title: 'Lookup engines compared',
    summary:
      'Each engine has its default parameters, and all get the same table, traffic and technology. Every answer is ' +
      `checked against the oracle. Each style is tried as written, with CD-CSG completion or clock gating${placed}. ` +
      `"At its best" is the best of those, figure by figure. ${MARGINS_TEXT}`,
    sections,
  });
  return { ...report, settings: { lookups: tokens, ...settings } };
}
