import type { Report } from '../../src/report/model.ts';

const range = (count) => Array.from({ length: count }, (_, i) => i);
const bell = (i) => Math.sin(i * 12.9) + Math.sin(i * 7.31) + Math.sin(i * 3.17);
const time = { label: 'Time', unit: 'ns' };
const energy = { label: 'Energy', unit: 'pJ' };

/** One plot of each kind, from made-up figures. `name` stands wherever a user's text may. */
function plots(name) {
  const wave = (phase, start, label) => ({
    phase,
    label,
    points: range(8).map((y) => ({ x: start + y * 1.1 + (y > 3 ? 1 : 0), y })),
  });
  const back = (start) =>
    range(7).map((y) => ({
      phase: 'acknowledge',
      points: [
        { x: start + (y + 1) * 1.1 + (y > 2 ? 1 : 0), y: y + 1 },
        { x: start + 2.4 + y * 1.1 + (y > 3 ? 1 : 0), y },
      ],
    }));
  return [
    {
      type: 'line',
      title: 'Lines',
      x: { label: 'Prefixes', log: true },
      y: energy,
      references: [
        { y: 40, label: 'clocked' },
        { x: 1e5, label: name },
      ],
      series: [
        {
          name,
          points: [3e3, 1e4, 5e4, 2e5, 6e5].map((x, i) => ({ x, y: 20 + 7 * i, low: 18 + 7 * i, high: 23 + 7 * i })),
        },
        { name: 'Bloom filter', points: [3e3, 1e4, 5e4, 2e5, 6e5].map((x, i) => ({ x, y: 33 + i * i })) },
        { name: 'equation', dashed: true, points: [3e3, 6e5].map((x, i) => ({ x, y: 10 + 20 * i })) },
      ],
    },
    {
      type: 'line',
      title: 'Logarithmic',
      x: { label: 'Hash functions' },
      y: { label: 'False-positive rate', log: true },
      series: [8, 16, 24].map((bits) => ({
        name: `${bits} bits a key`,
        points: range(12).map((k) => ({ x: k + 1, y: (1 - Math.exp(-(k + 1) / bits)) ** (k + 1) })),
      })),
    },
    {
      type: 'bar',
      title: 'Grouped bars',
      x: { label: 'Hash' },
      y: { label: 'Latency', unit: 'ns' },
      categories: ['crc32', 'jenkins', 'murmur3'],
      series: [
        { name: 'NCL', values: [0.82, 6.4, 11.2], errors: [[0.7, 1], [5.8, 7.3], null] },
        { name, values: [1.5, 16, null] },
      ],
    },
    {
      type: 'bar',
      title: 'Stacked bars',
      stacked: true,
      x: { label: 'Stage' },
      y: energy,
      categories: range(24).map(String),
      series: ['logic', 'RAM', 'registers'].map((part, s) => ({
        name: part,
        values: range(24).map((i) => 3 + s + bell(i + s)),
      })),
    },
    {
      type: 'bar',
      title: 'Flat bars',
      x: { label: '' },
      y: { label: 'Transistors', log: true },
      references: [{ y: 5e4, label: 'budget' }],
      categories: ['completion detection', 'prefix RAM with Null column', 'key stripper', name],
      series: [{ name: 'ours', values: [1200, 480000, 9100, 300] }],
    },
    {
      type: 'histogram',
      title: 'Histogram',
      x: time,
      y: { label: 'Tokens' },
      references: [{ x: 2, label: 'mean' }],
      series: [
        { name: 'DATA', samples: range(900).map((i) => 2 + bell(i) / 8) },
        { name, samples: range(900).map((i) => 1.6 + bell(i) / 12) },
      ],
    },
    {
      type: 'scatter',
      title: 'Scatter',
      x: { label: 'Throughput', unit: 'M lookups/s' },
      y: energy,
      series: [
        {
          name: 'NCL',
          points: [
            { x: 310, y: 41, label: 'plain' },
            { x: 305, y: 40, label: 'Null column' },
            { x: 220, y: 25, label: name },
          ],
        },
        {
          name: 'clocked',
          points: [
            { x: 420, y: 66, label: 'binary trie' },
            { x: 300, y: 41.5, label: 'compact trie' },
          ],
        },
      ],
    },
    ...['area', 'step'].map((type) => ({
      type,
      title: type,
      x: time,
      y: { label: 'Supply current', unit: 'mA' },
      series: [
        { name: 'NCL', points: range(120).map((i) => ({ x: i / 10, y: 4 + bell(i) / 2 })) },
        { name, points: range(120).map((i) => ({ x: i / 10, y: 18 / (1 + (i % 30)) })) },
      ],
    })),
    {
      type: 'wavefront',
      title: 'Wavefronts',
      x: time,
      y: { label: 'Channel' },
      positions: [name, ...range(7).map((i) => `stage ${i}`)],
      paths: range(4).flatMap((i) => [
        wave('data', 4.8 * i, `${i + 1}`),
        wave('null', 4.8 * i + 2.4),
        ...back(4.8 * i),
      ]),
    },
  ].map((plot) => ({ kind: 'plot', ...plot }));
}

export function gallery(name = 'table.txt'): Report {
  const claim = {
    statement: `The Null column saves energy on ${name}`,
    source: 'Section 1',
    measure: 'Saving',
    unit: '%',
    paper: 43,
    holds: { near: 43, tolerance: 0.1 },
    partly: { min: 0 },
  };
  const table = {
    kind: 'table',
    id: name,
    title: `Detectors of ${name}`,
    caption: `Made-up figures for ${name}.`,
    columns: [
      { label: name },
      { label: 'Delay', unit: 'ps' },
      { label: 'Energy', unit: 'fJ', decimals: 1 },
      { label: 'Transistors' },
    ],
    rows: [
      [name, { value: 212.44, paper: 210, basis: 'calibrated' }, { value: 51, paper: 48.2, basis: 'calibrated' }, 1404],
      ['other', { value: 1730.2, paper: 1650, basis: 'predicted' }, 33.333, null],
    ],
  };
  const figures = [
    { label: 'Throughput', value: 312.4, unit: 'M tokens/s' },
    { label: 'Saving', value: { value: 42.6, paper: 43, basis: 'predicted' }, unit: '%' },
    { label: 'Table', value: name, note: name },
  ];
  const claims = [42.6, 12, -3, null].map((value) => ({ ...claim, value, basis: 'predicted' }));
  return {
    title: `Gallery of ${name}`,
    summary: `Every kind of block, with ${name}.`,
    settings: { table: name, seed: 1 },
    paperName: 'thesis',
    sections: [
      {
        title: `Figures for ${name}`,
        blocks: [
          { kind: 'text', text: `One paragraph.\n\nAnother, on ${name}.` },
          { kind: 'figures', figures },
          table,
          { kind: 'claims', claims },
        ],
      },
      { title: 'Plots', blocks: plots(name) },
    ],
  };
}
