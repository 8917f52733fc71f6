import { against, type Claim, type Plot, type Section, type Table } from '../../report/model.ts';
import { range, sum } from '../../support/lists.ts';
import { predicted } from '../blocks/rig.ts';
import { P_TRIES, TWIN_RATIO } from './published.ts';
import { savingPercent } from './rig.ts';
import { type Shape, type Survey, worst } from './survey.ts';

const SHOWN_LOADS = 6;
const densityPercent = ({ prefixNodes, nodes }: Shape) => (100 * prefixNodes) / nodes;
const percentOf = (counts: readonly number[], start: number, end?: number) =>
  (100 * sum(counts.slice(start, end))) / sum(counts);

function tablesTable(surveys: readonly Survey[]): Table {
  return {
    kind: 'table',
    id: 'table-3-6',
    title: 'Table 3.6: the routing tables',
    caption:
      "The thesis's own tables are not available. Its figures stand beside ours wherever it has a table within " +
      `${TWIN_RATIO} times the size, so they show the scale to expect and not a value to match.`,
    columns: [{ label: 'Table' }, { label: 'Prefixes' }, { label: 'Stands beside' }],
    rows: surveys.map(({ name, prefixes, twin }) => [
      name,
      { value: prefixes, paper: twin?.prefixes },
      twin?.name ?? null,
    ]),
  };
}

function spreadPlots(surveys: readonly Survey[]): Plot[] {
  const byBits = (id: string, field: string, key: 'leadingBits' | 'trailingBits'): Plot => {
    const length = Math.max(2, ...surveys.map(({ spread }) => spread[key].length));
    // M is at least 1, but L can be 0.
    const widths = Array.from({ length }, (_, bits) => bits).slice(key === 'leadingBits' ? 1 : 0);
    return {
      kind: 'plot',
      type: 'bar',
      id: `figure-3-6${id}`,
      title: `Figure 3.6${id}: prefixes by the width of ${field}`,
      x: { label: `Width of ${field}`, unit: 'bits' },
      y: { label: 'Prefixes', unit: '%' },
      categories: widths.map(String),
      series: surveys.map(({ name, spread }) => ({
        name,
        values: widths.map((n) => percentOf(spread[key], n, n + 1)),
      })),
    };
  };
  const loads = range(SHOWN_LOADS + 1);
  const byLoad: Plot = {
    kind: 'plot',
    type: 'bar',
    id: 'figure-3-6a',
    title: 'Figure 3.6a: nodes by their prefixes, without epsilon links',
    x: { label: 'Prefixes in a node' },
    y: { label: 'Nodes', unit: '%' },
    categories: loads.map((load) => (load < SHOWN_LOADS ? `${load}` : `${load} or more`)),
    series: surveys.map(({ name, spread }) => ({
      name,
      values: loads.map((load) => percentOf(spread.load, load, load < SHOWN_LOADS ? load + 1 : undefined)),
    })),
  };
  return [byLoad, byBits('b', 'M', 'leadingBits'), byBits('c', 'L', 'trailingBits')];
}

function entriesTable(surveys: readonly Survey[]): Table {
  return {
    kind: 'table',
    id: 'table-3-7',
    title: 'Table 3.7: nodes, memory and depth for each P_trie',
    caption:
      'Our pointers are as wide as the next stage needs, and those of the thesis as wide as the whole trie does.',
    columns: [
      { label: 'Table' },
      { label: 'P_trie' },
      { label: 'Nodes', unit: 'thousands', decimals: 2 },
      { label: 'Memory', unit: 'Mbit', decimals: 2 },
      { label: 'Stages' },
      ...['Shortest path', 'Median', 'Longest'].map((label) => ({ label })),
    ],
    rows: surveys.flatMap(({ name, shapes, twin }) =>
      shapes.map(({ nodes, memoryBits, stages, path }, i) => [
        name,
        P_TRIES[i],
        predicted(nodes / 1e3, twin?.kiloNodes[i]),
        predicted(memoryBits / 1e6, twin?.megabits[i]),
        ...[stages, path.min, path.p50, path.max],
      ]),
    ),
  };
}

function binaryTable(surveys: readonly Survey[]): Table {
  return {
    kind: 'table',
    id: 'table-3-8',
    title: 'Table 3.8: the binary trie and the E-Ctrie',
    caption:
      "The thesis's binary tries have 3.9 to 6.6 nodes for each prefix. Ours have only the nodes on the way to one.",
    columns: [
      { label: 'Table' },
      { label: 'Trie' },
      { label: 'Nodes', unit: 'thousands', decimals: 1 },
      { label: 'Memory', unit: 'Mbit', decimals: 2 },
      { label: 'Density', unit: '%', decimals: 1 },
      { label: 'Median path', unit: 'stages' },
    ],
    rows: surveys.flatMap(({ name, binary, compact, twin }) =>
      [binary, compact].map((shape, i) => [
        name,
        shape === binary ? 'binary' : 'E-Ctrie',
        predicted(shape.nodes / 1e3, twin?.beside.kiloNodes[i]),
        predicted(shape.memoryBits / 1e6, twin?.beside.megabits[i]),
        predicted(densityPercent(shape), twin?.beside.densityPercent[i]),
        predicted(shape.path.p50, twin?.beside.medianStages[i]),
      ]),
    ),
  };
}

function claimsOn(surveys: readonly Survey[]): Claim[] {
  const bitsAt = ({ shapes }: Survey, entries: number) => shapes[P_TRIES.indexOf(entries)].memoryBits;
  return [
    {
      statement: 'At most 2% of nodes have more than two prefixes',
      source: 'Section 3.4.2.1',
      measure: 'such nodes, without epsilon links',
      ...worst(surveys, 1, ({ spread }) => percentOf(spread.load, 3)),
      ...{ unit: '%', decimals: 1, ...against(2, 'or less') },
    },
    {
      statement: 'Three bits are enough for M',
      source: 'Section 3.4.2.1',
      measure: 'width of the longest leading run',
      ...worst(surveys, 1, ({ spread }) => Math.max(0, spread.leadingBits.length - 1)),
      ...{ unit: 'bits', paper: 3, holds: { max: 3 } },
    },
    {
      statement: 'P_trie 3 takes about a quarter more memory than 2',
      source: 'Section 3.4.2.1',
      measure: 'more memory',
      ...worst(surveys, 1, (each) => -savingPercent(bitsAt(each, 3), bitsAt(each, 2))),
      ...{ unit: '%', decimals: 1, ...against(22.8) },
    },
    {
      statement: 'The E-Ctrie takes 17 to 50% less memory than a binary trie',
      source: 'Section 3.4.2.2',
      measure: 'memory saved, with the fields of both sized from the data',
      ...worst(surveys, -1, ({ compact, binary }) => savingPercent(compact.memoryBits, binary.memoryBits)),
      ...{ unit: '%', decimals: 1, ...against(17, 'or more') },
    },
    {
      statement: 'The E-Ctrie is much denser than a binary trie',
      source: 'Section 3.4.2.2',
      measure: 'ratio of the densities',
      ...worst(surveys, -1, ({ compact, binary }) => densityPercent(compact) / densityPercent(binary)),
      ...{ decimals: 2, ...against(29.5 / 15.2, 'or more') },
    },
    {
      statement: 'A lookup visits no more stages than in a binary trie',
      source: 'Section 3.4.2.2',
      measure: 'median path, less that of the binary trie',
      ...worst(surveys, 1, ({ compact, binary }) => compact.path.p50 - binary.path.p50),
      ...{ unit: 'stages', holds: { max: 0 } },
    },
  ];
}

export function structureSection(surveys: readonly Survey[]): Section {
  return {
    title: 'The trie',
    blocks: [
      tablesTable(surveys),
      ...spreadPlots(surveys),
      entriesTable(surveys),
      binaryTable(surveys),
      { kind: 'claims', id: 'claims-trie', claims: claimsOn(surveys) },
    ],
  };
}
