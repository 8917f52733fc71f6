import type { Block, Claim, Plot, Section, Table } from '../../report/model.ts';
import { sum } from '../../support/lists.ts';
import { ns, predicted } from '../blocks/rig.ts';
import { byStage, type Circuits, partOf } from './circuits.ts';
import { BANK_BITS } from './pricing.ts';
import { FIRST_COUNTED_STAGE, type Run, SCOPES, SCOPES_TEXT, savingPercent, VARIANT_NAMES, VARIANTS } from './rig.ts';

const THESIS_CYCLE_NS = 3.065;
const DRAWN_CYCLES = 200;
const cycleNs = ({ feed }: Run) => ns(feed.cycleTime.meanPs);
const latencyNs = ({ feed }: Run) => ns(feed.latency.meanPs);

function energyTable(all: readonly Circuits[]): Table {
  return {
    kind: 'table',
    id: 'table-6-1',
    title: 'Table 6.1: energy for one lookup in NCL',
    caption:
      "The thesis's figures are for the nearer in size of LYS and MGM. Our prefix word is as wide as its fields need " +
      `(${[...new Set(all.map(({ wordBits }) => wordBits))].join(' and ')} bits), and a read costs in proportion.`,
    columns: [
      { label: 'Table' },
      { label: 'Design' },
      ...Object.values(SCOPES).flatMap((label) => [
        { label, unit: 'pJ', decimals: 1 },
        { label: 'Saved', unit: '%', decimals: 1 },
      ]),
    ],
    rows: all.flatMap(({ name, ncl, published: { energyPj } }) =>
      VARIANT_NAMES.map((variant) => [
        name,
        VARIANTS[variant].label,
        predicted(ncl[variant].narrow, energyPj[variant]),
        variant === 'plain'
          ? null
          : predicted(
              savingPercent(ncl[variant].narrow, ncl.plain.narrow),
              savingPercent(energyPj[variant], energyPj.plain),
            ),
        predicted(ncl[variant].whole),
        variant === 'plain' ? null : predicted(savingPercent(ncl[variant].whole, ncl.plain.whole)),
      ]),
    ),
  };
}

function oneBankTable(all: readonly Circuits[]): Table {
  return {
    kind: 'table',
    id: 'table-6-1-one-bank',
    title: `Table 6.1 again, with each prefix read priced as one bank of ${BANK_BITS} bits`,
    caption:
      "No prefix word is this narrow. The width is inferred from the size of the thesis's figures, so agreement here is " +
      'no prediction. It matters because a Null read costs more in a wider word, and a filter does not.',
    columns: [
      { label: 'Table' },
      ...VARIANT_NAMES.map((variant) => ({ label: VARIANTS[variant].label, unit: 'pJ', decimals: 1 })),
    ],
    rows: all.map(({ name, oneBankPj, published }) => [
      name,
      ...VARIANT_NAMES.map((variant) => ({ value: oneBankPj[variant], paper: published.energyPj[variant] })),
    ]),
  };
}

function designsTable(all: readonly Circuits[]): Table {
  const row = (name: string, design: string, run: Run) => [
    ...[name, design, cycleNs(run), ns(run.feed.cycleTime.sdPs), latencyNs(run)],
    ...[run.whole, run.area.gates, run.area.areaUm2 / 1e6],
  ];
  return {
    kind: 'table',
    id: 'trie-designs',
    title: 'Every design side by side',
    caption:
      'All are at module level but for the row that says otherwise, which checks that level. The clock period is from ' +
      'static timing at the slow corner.',
    columns: [
      { label: 'Table' },
      { label: 'Design' },
      ...['Cycle time', 'Std. dev.'].map((label) => ({ label, unit: 'ns', decimals: 2 })),
      { label: 'Latency', unit: 'ns', decimals: 1 },
      { label: SCOPES.whole, unit: 'pJ', decimals: 1 },
      { label: 'Gates' },
      { label: 'Area', unit: 'mm²', decimals: 2 },
    ],
    rows: all.flatMap(({ name, ncl, clocked, gateLevel }) => [
      ...VARIANT_NAMES.map((variant) => row(name, `NCL, ${VARIANTS[variant].label}`, ncl[variant])),
      row(name, 'NCL, Null column, gate level', gateLevel),
      row(name, 'NCL, binary trie', ncl.binary),
      row(name, 'clocked, plain', clocked.plain),
      row(name, 'clocked, filters', clocked.filters),
      row(name, 'clocked, targeted', clocked.targeted),
      row(name, 'clocked, binary trie', clocked.binary),
    ]),
  };
}

function cyclePlots({ name, ncl, wavefronts }: Circuits): Plot[] {
  const samples = (['plain', 'column'] as const).map((variant) => ({
    name: VARIANTS[variant].label,
    samples: ncl[variant].feed.cycleTime.samplesPs.map(ns),
  }));
  const start = Math.max(0, Math.floor((samples[0].samples.length - DRAWN_CYCLES) / 2));
  const diagram: Plot[] = wavefronts
    ? [
        {
          ...wavefronts,
          id: 'figure-6-2',
          title: `Figure 6.2: wavefronts with the Null column, ${name}`,
          caption: 'From the gate level, with the pipeline full. Each DATA wavefront has the number of its lookup.',
        },
      ]
    : [];
  return [
    ...diagram,
    {
      kind: 'plot',
      type: 'line',
      id: 'figure-6-3',
      title: `Figure 6.3: cycle time, lookup by lookup, ${name}`,
      caption: 'A stretch from the middle of the run. Cycles are timed at the output, and in the thesis at the input.',
      x: { label: 'Lookup' },
      y: { label: 'Cycle time', unit: 'ns', min: 0 },
      series: samples.map((each) => ({ name: each.name, points: byStage(each.samples, start).slice(0, DRAWN_CYCLES) })),
    },
    {
      kind: 'plot',
      type: 'histogram',
      id: 'figure-6-4',
      title: `Figure 6.4: distribution of the cycle time, ${name}`,
      x: { label: 'Cycle time', unit: 'ns' },
      y: { label: 'Lookups' },
      series: samples,
      references: [{ x: THESIS_CYCLE_NS, label: 'thesis' }],
    },
  ];
}

function energyPlot({ name, ncl }: Circuits, index: number): Plot {
  return {
    kind: 'plot',
    type: 'line',
    id: `figure-6-5${partOf(index)}`,
    title: `Figure 6.5${partOf(index)}: energy down the NCL trie, ${name}`,
    x: { label: 'Stage' },
    y: { label: SCOPES.narrow, unit: 'pJ per lookup' },
    series: VARIANT_NAMES.map((variant) => ({
      name: VARIANTS[variant].label,
      points: byStage(ncl[variant].stagePj, FIRST_COUNTED_STAGE),
    })),
  };
}

function areaPlot({ name, overheadUm2 }: Circuits, index: number): Plot {
  return {
    kind: 'plot',
    type: 'line',
    id: `figure-6-6${partOf(index)}`,
    title: `Figure 6.6${partOf(index)}: added RAM area at each stage, ${name}`,
    caption: "The area of a bank is calibrated on the thesis's figure. The number of banks comes from the table.",
    x: { label: 'Stage' },
    y: { label: 'Added area', unit: 'µm²', log: true },
    series: [
      { name: 'filter', points: byStage(overheadUm2.filter).filter(({ y }) => y > 0) },
      { name: 'Null column', points: byStage(overheadUm2.column) },
    ],
  };
}

const PERCENT = { basis: 'predicted', unit: '%', decimals: 1 } as const;

function energyClaims({ ncl, published: { energyPj }, emptyPercent, wordBits }: Circuits): Claim[] {
  const source = 'Section 6.2.2.2';
  const saving = (after: keyof typeof energyPj, before: keyof typeof energyPj) => ({
    ...PERCENT,
    source,
    measure: 'energy saved in the prefix and filter RAMs',
    value: savingPercent(ncl[after].narrow, ncl[before].narrow),
    paper: savingPercent(energyPj[after], energyPj[before]),
  });
  const leadOfColumn = (scope: keyof typeof SCOPES) =>
    savingPercent(ncl.column[scope], Math.min(ncl.plain[scope], ncl.filters[scope], ncl.both[scope]));
  return [
    {
      ...PERCENT,
      statement: 'About 68% of prefix RAM accesses find no prefix',
      source: 'Abstract',
      measure: `such accesses, from stage ${FIRST_COUNTED_STAGE} on`,
      ...{ value: emptyPercent, paper: 68, holds: { min: 60 }, partly: { min: 40 } },
    },
    {
      statement: 'The Null column saves about 40% of the energy',
      ...saving('column', 'plain'),
      holds: { min: 33 },
      partly: { min: 10 },
    },
    {
      statement: 'Filters save about 20% of the energy',
      ...saving('filters', 'plain'),
      holds: { min: 15 },
      partly: { min: 0 },
    },
    {
      statement: 'Behind filters, the column changes little',
      ...saving('both', 'filters'),
      holds: { min: -5, max: 5 },
      partly: { min: -10, max: 10 },
    },
    {
      ...PERCENT,
      statement: 'The column alone takes the least energy of the four designs',
      source,
      measure: 'its lead over the next best, in the prefix and filter RAMs',
      note: `The prefix word has ${wordBits} bits. A wider one favours the filters.`,
      ...{ value: leadOfColumn('narrow'), paper: savingPercent(energyPj.column, energyPj.both), holds: { min: 0 } },
    },
    {
      ...PERCENT,
      statement: 'The column alone takes the least energy in the whole circuit too',
      source,
      measure: 'its lead over the next best',
      ...{ value: leadOfColumn('whole'), holds: { min: 0 } },
    },
  ];
}

function otherClaims({ ncl, clocked, overheadUm2 }: Circuits): Claim[] {
  const clockedRuns = [clocked.plain, clocked.filters, clocked.targeted];
  const bestClocked = clockedRuns.reduce((best, run) => (run.whole < best.whole ? run : best));
  return [
    {
      ...PERCENT,
      statement: 'The Null column leaves the mean cycle time as it is',
      source: 'Section 6.2.2.1',
      measure: 'change in the mean',
      value: -savingPercent(cycleNs(ncl.column), cycleNs(ncl.plain)),
      ...{ holds: { min: -3, max: 3 }, partly: { min: -10, max: 10 } },
    },
    {
      statement: 'The cycle time is about 3.07 ns',
      source: 'Section 6.2.2.1',
      measure: 'mean without filters or column',
      ...{ value: cycleNs(ncl.plain), paper: THESIS_CYCLE_NS, unit: 'ns', decimals: 2, basis: 'predicted' },
      ...{ holds: { near: THESIS_CYCLE_NS, tolerance: 0.15 }, partly: { near: THESIS_CYCLE_NS, tolerance: 0.35 } },
    },
    {
      ...PERCENT,
      basis: 'calibrated',
      statement: 'The column takes much less area than the filters',
      source: 'Section 6.2.2.3',
      measure: 'its area over that of the filter RAMs',
      value: (100 * sum(overheadUm2.column)) / sum(overheadUm2.filter),
      ...{ holds: { max: 33 }, partly: { max: 100 } },
    },
    {
      ...PERCENT,
      statement: 'NCL with the column takes less energy than a clocked trie',
      source: 'Chapter 7',
      measure: 'whole-circuit energy saved against the best clocked E-Ctrie',
      ...{ value: savingPercent(ncl.column.whole, bestClocked.whole), holds: { min: 0 } },
    },
    {
      ...PERCENT,
      statement: 'NCL with the column takes less area than a clocked trie with filters',
      source: 'Chapter 7',
      measure: 'area saved, with the same RAM banks in both',
      ...{ value: savingPercent(ncl.column.area.areaUm2, clocked.filters.area.areaUm2), holds: { min: 0 } },
    },
  ];
}

export function nclSection(all: readonly Circuits[]): Section {
  const claims = all.map(
    (each, i): Block => ({
      kind: 'claims',
      id: `claims-ncl-${partOf(i)}`,
      title: `Claims, on ${each.name}`,
      claims: [...energyClaims(each), ...otherClaims(each)],
    }),
  );
  return {
    title: 'The trie in NCL',
    blocks: [
      { kind: 'text', text: SCOPES_TEXT },
      energyTable(all),
      oneBankTable(all),
      ...all.map(energyPlot),
      designsTable(all),
      ...cyclePlots(all[0]),
      ...all.map(areaPlot),
      ...claims,
    ],
  };
}
