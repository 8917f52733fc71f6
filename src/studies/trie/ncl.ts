import type { Block, Measured, Plot, Section, Table } from '../../report/model.ts';
import { showNumber } from '../../report/numbers.ts';
import { MARGINS_TEXT, ns, predicted } from '../blocks/rig.ts';
import { byStage, type Circuits, partOf } from './circuits.ts';
import { claimsOn, headlinesTable, THESIS_CYCLE_NS } from './claims.ts';
import { BANK_BITS, BANK_WORDS } from './pricing.ts';
import { FIRST_COUNTED_STAGE, type Run, SCOPES, SCOPES_TEXT, savingPercent, VARIANT_NAMES, VARIANTS } from './rig.ts';

const DRAWN_CYCLES = 200;
const cycleNs = ({ feed }: Run) => ns(feed.cycleTime.meanPs);
const latencyNs = ({ feed }: Run) => ns(feed.latency.meanPs);

const derived = (value: number, paper?: number): Measured => ({ value, paper, basis: 'derived' });

function energyTable(all: readonly Circuits[]): Table {
  return {
    kind: 'table',
    id: 'table-6-1',
    title: 'Table 6.1: energy for one lookup in NCL',
    caption:
      "The thesis's figures are for the nearer in size of LYS and MGM. Our prefix word is as wide as its fields need " +
      `(${[...new Set(all.map(({ wordBits }) => wordBits))].join(' and ')} bits), and each RAM is priced by its size.`,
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
        derived(ncl[variant].narrow, energyPj[variant]),
        variant === 'plain'
          ? null
          : derived(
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
    title: `Table 6.1 again, with every RAM priced as one bank of ${showNumber(BANK_WORDS)} words`,
    caption:
      `No prefix RAM is this small, or only ${BANK_BITS} bits wide. That pricing is inferred from the size of the ` +
      "thesis's figures, so agreement here is no prediction.",
    columns: [
      { label: 'Table' },
      ...VARIANT_NAMES.map((variant) => ({ label: VARIANTS[variant].label, unit: 'pJ', decimals: 1 })),
    ],
    rows: all.map(({ name, oneBankPj, published }) => [
      name,
      ...VARIANT_NAMES.map((variant) => derived(oneBankPj[variant], published.energyPj[variant])),
    ]),
  };
}

function designsTable(all: readonly Circuits[]): Table {
  const row = (name: string, design: string, run: Run) => [
    ...[name, design],
    ...[cycleNs(run), latencyNs(run)].flatMap((timeNs) => [timeNs, timeNs * run.matchedShare]),
    ...[run.narrow || null, run.whole, run.area.areaUm2 / 1e6],
  ];
  return {
    kind: 'table',
    id: 'trie-designs',
    title: 'Every design side by side',
    caption:
      "NCL is at gate level, with the thesis's registers and CD-CG. A lean form has one register a stage fewer, and " +
      `CD-CSG. Clocked designs are at module level. Latency is under saturating load. ${MARGINS_TEXT}`,
    columns: [
      { label: 'Table' },
      { label: 'Design' },
      ...['Cycle time', 'Matched'].map((label) => ({ label, unit: 'ns', decimals: 2 })),
      ...['Latency', 'Matched'].map((label) => ({ label, unit: 'ns', decimals: 1 })),
      ...Object.values(SCOPES).map((label) => ({ label, unit: 'pJ', decimals: 1 })),
      { label: 'Area', unit: 'mm²', decimals: 2 },
    ],
    rows: all.flatMap(({ name, ncl, lean, clocked }) => [
      ...VARIANT_NAMES.map((variant) => row(name, `NCL, ${VARIANTS[variant].label}`, ncl[variant])),
      row(name, 'NCL, Null column, lean', lean.column),
      row(name, 'NCL, binary trie, lean', lean.binary),
      ...VARIANT_NAMES.map((variant) => row(name, `clocked, ${VARIANTS[variant].label}`, clocked[variant])),
      row(name, 'clocked, targeted', clocked.targeted),
      row(name, 'clocked, binary trie', clocked.binary),
    ]),
  };
}

function cyclePlots({ name, ncl, wavefronts }: Circuits): Plot[] {
  const samples = (['plain', 'column'] as const).map((variant) => ({
    name: VARIANTS[variant].label,
    samples: ncl[variant].inputCyclesPs.map(ns),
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
      caption: 'A stretch from the middle of the run. Cycles are timed at the input, as in the thesis.',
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

export function nclSection(all: readonly Circuits[]): Section {
  const claims = all.map(
    (each, i): Block => ({
      kind: 'claims',
      id: `claims-ncl-${partOf(i)}`,
      title: `Claims, on ${each.name}`,
      claims: claimsOn(each),
    }),
  );
  return {
    title: 'The trie in NCL',
    blocks: [
      { kind: 'text', text: SCOPES_TEXT },
      headlinesTable(all),
      energyTable(all),
      oneBankTable(all),
      ...all.map(energyPlot),
      designsTable(all),
      ...cyclePlots(all[all.length - 1]),
      ...all.map(areaPlot),
      ...claims,
    ],
  };
}
