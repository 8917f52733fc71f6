import type { Claim, Column, Plot, Section, Table, TableCell } from '../../report/model.ts';
import { predicted } from '../blocks/rig.ts';
import { byStage, type Circuits, partOf } from './circuits.ts';
import { type Run, SCOPES, savingPercent } from './rig.ts';

/** Table 3.12 of the thesis: total power with targeted filters and with all, in mW. */
const TARGETED_MW = [2081, 2487];

const pj = (label: string): Column => ({ label, unit: 'pJ', decimals: 1 });
const COLUMNS: Column[] = [
  { label: 'Gates' },
  { label: 'Area', unit: 'mm²', decimals: 2 },
  ...['Gates and clock', 'Prefix RAM', 'Filter RAM', 'Whole circuit'].map(pj),
  { label: 'Clock', unit: 'MHz', decimals: 0 },
];

const megahertz = ({ feed }: Run) => 1e6 / (feed.clockPeriodPs ?? Number.NaN);
const cellsOf = (run: Run): TableCell[] => [
  run.area.gates,
  run.area.areaUm2 / 1e6,
  ...[run.logicPj, run.groupPj.prefixRam ?? null, run.groupPj.bloomRam ?? null],
  predicted(run.whole),
  megahertz(run),
];

/** Stages in the form that `bloom-stages` takes. */
function ranges(stages: readonly number[]): string {
  const firsts = stages.filter((stage) => !stages.includes(stage - 1));
  const lasts = stages.filter((stage) => !stages.includes(stage + 1));
  return firsts.map((first, i) => (first === lasts[i] ? `${first}` : `${first}-${lasts[i]}`)).join(',') || 'none';
}

function tables(all: readonly Circuits[]): Table[] {
  const withFilters: Table = {
    kind: 'table',
    id: 'table-3-11',
    title: 'Table 3.11: the clocked trie without and with filters',
    caption:
      'Energy for one lookup and cell area, where the thesis has the power and resources of an FPGA. So its claims ' +
      'cannot be tested here, and our proportions only stand beside them. The whole circuit includes the child RAMs.',
    columns: [{ label: 'Table' }, { label: 'Design' }, ...COLUMNS],
    rows: all.flatMap(({ name, clocked }) => [
      [name, 'no filter', ...cellsOf(clocked.plain)],
      [name, 'filters', ...cellsOf(clocked.filters)],
      [name, 'Null column', ...cellsOf(clocked.column)],
      [name, 'binary trie', ...cellsOf(clocked.binary)],
    ]),
  };
  const targeted: Table = {
    kind: 'table',
    id: 'table-3-12',
    title: 'Table 3.12: targeted filters',
    caption:
      'The compiler picks the stages whose filter saves RAM energy in a trial with other addresses. The thesis chose ' +
      'stages 11 to 22 by hand.',
    columns: [{ label: 'Table' }, { label: 'Filtered stages' }, ...COLUMNS],
    rows: all.flatMap(({ name, clocked, targetedStages }) => [
      [name, 'none', ...cellsOf(clocked.plain)],
      [name, ranges(targetedStages), ...cellsOf(clocked.targeted)],
      [name, 'all', ...cellsOf(clocked.filters)],
    ]),
  };
  return [withFilters, targeted];
}

function stagePlot({ name, clocked: { plain, filters } }: Circuits, index: number): Plot {
  return {
    kind: 'plot',
    type: 'line',
    id: `figure-3-8${partOf(index)}`,
    title: `Figure 3.8${partOf(index)}: RAM energy down the clocked trie, ${name}`,
    caption: 'A filter pays where the difference is below zero.',
    x: { label: 'Stage' },
    y: { label: SCOPES.narrow, unit: 'pJ per lookup' },
    series: [
      { name: 'no filter', points: byStage(plain.stagePj) },
      { name: 'filters', points: byStage(filters.stagePj) },
      {
        name: 'difference',
        points: byStage(filters.stagePj.map((energyPj, stage) => energyPj - plain.stagePj[stage])),
      },
    ],
  };
}

function claimsOn({ clocked: { plain, filters, targeted }, published }: Circuits): Claim[] {
  const common = { source: 'Section 3.4.3.2', basis: 'not testable', unit: '%', decimals: 1, holds: {} } as const;
  const prefixPj = (run: Run) => run.groupPj.prefixRam ?? 0;
  return [
    {
      ...common,
      statement: "Filters cut the prefix RAM's power by about 70%",
      measure: 'prefix RAM energy saved',
      value: savingPercent(prefixPj(filters), prefixPj(plain)),
      paper: savingPercent(published.prefixRamMw[1], published.prefixRamMw[0]),
    },
    {
      ...common,
      statement: 'The filter RAMs take 17 to 26% of what the prefix RAM took',
      measure: 'filter RAM energy over unfiltered prefix RAM energy',
      value: (100 * (filters.groupPj.bloomRam ?? 0)) / prefixPj(plain),
      paper: (100 * published.filterRamMw) / published.prefixRamMw[0],
    },
    {
      ...common,
      statement: "Filters cut the clocked design's total power by 10 to 12%",
      measure: 'whole-circuit energy saved',
      value: savingPercent(filters.whole, plain.whole),
      paper: savingPercent(published.totalMw[1], published.totalMw[0]),
    },
    {
      ...common,
      statement: 'Filters hardly slow the clock',
      measure: 'frequency lost',
      value: savingPercent(megahertz(filters), megahertz(plain)),
      paper: savingPercent(published.megahertz[1], published.megahertz[0]),
    },
    {
      ...common,
      source: 'Section 3.4.3.3',
      statement: 'Targeted filters take less power than filters at every stage',
      measure: 'whole-circuit energy saved',
      value: savingPercent(targeted.whole, filters.whole),
      paper: savingPercent(TARGETED_MW[0], TARGETED_MW[1]),
    },
  ];
}

export function clockedSection(all: readonly Circuits[]): Section {
  const claims = all.map((each, i) => ({
    kind: 'claims' as const,
    id: `claims-clocked-${partOf(i)}`,
    title: `Claims, on ${each.name}`,
    claims: claimsOn(each),
  }));
  return { title: 'The clocked trie', blocks: [...tables(all), ...all.map(stagePlot), ...claims] };
}
