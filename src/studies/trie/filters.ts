import { bloomFalsePositiveRate } from '../../circuits/bloom.ts';
import { against, type Claim, type Plot, type Section, type Table } from '../../report/model.ts';
import { predicted } from '../blocks/rig.ts';
import { savingPercent } from './rig.ts';
import { SCALED_P_TRIES, SCALES, type Survey, THESIS_SCALE, worst } from './survey.ts';

const KINDS = ['none', 'monolithic', 'pipelined'] as const;
const steps = (count: number, size: number) => Array.from({ length: count }, (_, i) => (i + 1) * size);

/** Equation 2.1, drawn as in Figure 2.5. The study of the hashes tests it against gates. */
function equationPlots(): Plot[] {
  const y = { label: 'False-positive probability', log: true };
  const caption = 'From equation 2.1, not from a simulation.';
  const byIndices: Plot = {
    ...{ kind: 'plot', type: 'line', id: 'figure-2-5a', title: 'Figure 2.5a: a filter of 32 keys', caption },
    x: { label: 'Hash functions, k' },
    y,
    series: [64, 128, 256, 512].map((bits) => ({
      name: `${bits} bits`,
      points: steps(16, 1).map((indices) => ({ x: indices, y: bloomFalsePositiveRate({ bits, indices }, 32) })),
    })),
  };
  const byKeys: Plot = {
    ...{ kind: 'plot', type: 'line', id: 'figure-2-5b', title: 'Figure 2.5b: a filter of 30,000 bits', caption },
    x: { label: 'Keys in the filter, n' },
    y,
    series: [1, 2, 4, 8].map((indices) => ({
      name: `k = ${indices}`,
      points: steps(20, 1000).map((keys) => ({ x: keys, y: bloomFalsePositiveRate({ bits: 30_000, indices }, keys) })),
    })),
  };
  return [byIndices, byKeys];
}

function scalePlots(surveys: readonly Survey[]): Plot[] {
  return SCALED_P_TRIES.map((entries, i) => ({
    kind: 'plot',
    type: 'bar',
    id: `figure-3-7${'ab'[i]}`,
    title: `Figure 3.7${'ab'[i]}: accesses by the size of the pipelined filters, P_trie ${entries}`,
    x: { label: 'Scaling factor, M_bf' },
    y: { label: 'Prefix RAM accesses per lookup' },
    categories: ['no filter', ...SCALES.map(String)],
    series: surveys.map(({ name, scaled }) => ({ name, values: scaled[i] })),
  }));
}

function accessTable(surveys: readonly Survey[]): Table {
  return {
    kind: 'table',
    id: 'table-3-9',
    title: 'Table 3.9: prefix RAM accesses in a lookup',
    caption:
      'A false positive passes a key that the filter was never given. A same-key miss passes one that it was given, for ' +
      "a prefix that does not match. The root's chain is never filtered, and counts in full.",
    columns: [
      { label: 'Table' },
      { label: 'Filter' },
      { label: 'Mean', decimals: 2 },
      { label: 'Most' },
      { label: 'False positives', decimals: 2 },
      { label: 'Same-key misses', decimals: 2 },
    ],
    rows: surveys.flatMap(({ name, accesses, twin }) =>
      KINDS.map((kind) => {
        const { mean, most, falsePositives, sameKeyMisses } = accesses[kind];
        const cells = [mean, most, falsePositives, sameKeyMisses].map((value, i) =>
          kind === 'none' && i > 1 ? null : predicted(value, twin?.accesses[kind][i]),
        );
        return [name, kind, ...cells];
      }),
    ),
  };
}

const pipeliningPercent = ({ accesses }: Survey) =>
  -savingPercent(accesses.pipelined.filterBits, accesses.monolithic.filterBits);

function memoryTable(surveys: readonly Survey[]): Table {
  return {
    kind: 'table',
    id: 'table-3-10',
    title: 'Table 3.10: memory of the filters',
    columns: [
      { label: 'Table' },
      ...['Monolithic', 'Largest stage', 'All stages'].map((label) => ({ label, unit: 'kbit', decimals: 1 })),
      { label: 'Cost of pipelining', unit: '%', decimals: 1 },
    ],
    rows: surveys.map((each) => {
      const { monolithic, pipelined } = each.accesses;
      const bits = [monolithic.filterBits, pipelined.largestFilterBits, pipelined.filterBits];
      const cells = bits.map((count, i) => predicted(count / 1e3, each.twin?.filterKilobits[i]));
      return [each.name, ...cells, pipeliningPercent(each)];
    }),
  };
}

function claimsOn(surveys: readonly Survey[]): Claim[] {
  const source = 'Section 3.4.2.3';
  const percent = { unit: '%', decimals: 1 };
  const gainOfDoubling = ({ scaled: [[unfiltered, ...means]] }: Survey) =>
    (100 * (means[SCALES.indexOf(THESIS_SCALE)] - means[SCALES.indexOf(2 * THESIS_SCALE)])) / unfiltered;
  return [
    {
      statement: 'Filters cut the prefix RAM accesses by 53 to 89%',
      source,
      measure: 'accesses that pipelined filters spare',
      ...worst(surveys, -1, ({ accesses }) => savingPercent(accesses.pipelined.mean, accesses.none.mean)),
      ...{ ...percent, ...against(53, 'or more') },
    },
    {
      statement: 'Filters halve the most accesses of any lookup',
      source,
      measure: 'cut by pipelined filters',
      ...worst(surveys, -1, ({ accesses }) => savingPercent(accesses.pipelined.most, accesses.none.most)),
      ...{ ...percent, ...against(53, 'or more') },
    },
    {
      statement: 'A filter for each stage lets less through than a monolithic one',
      source,
      measure: 'ratio of their accesses',
      ...worst(surveys, 1, ({ accesses }) => accesses.pipelined.mean / accesses.monolithic.mean),
      ...{ decimals: 2, paper: 3.56 / 3.6, holds: { max: 1 } },
    },
    {
      statement: 'A scaling factor above 8 gains little',
      source,
      measure: 'further share of all accesses that 16 spares',
      ...worst(surveys, 1, gainOfDoubling),
      ...{ ...percent, holds: { max: 3 } },
    },
    {
      statement: 'A lookup meets at most 0.6 false positives',
      source,
      measure: 'mean with pipelined filters',
      ...worst(surveys, 1, ({ accesses }) => accesses.pipelined.falsePositives),
      ...{ decimals: 2, ...against(0.6, 'or less') },
    },
    {
      statement: 'Pipelining a filter costs at most about 10% more memory',
      source: 'Section 3.4.3.1',
      measure: 'more filter bits',
      ...worst(surveys, 1, pipeliningPercent),
      ...{ ...percent, ...against(9.6, 'or less') },
    },
  ];
}

export function filterSection(surveys: readonly Survey[]): Section {
  return {
    title: 'Bloom filters in the trie',
    blocks: [
      ...equationPlots(),
      ...scalePlots(surveys),
      accessTable(surveys),
      memoryTable(surveys),
      { kind: 'claims', id: 'claims-filters', claims: claimsOn(surveys) },
    ],
  };
}
