import type { Area, FeedResult, SupplyCurrent, Timing } from '../sim/index.ts';
import type { Block, KeyFigure, Plot, Report, Section, Table } from './model.ts';
import { showNumber } from './numbers.ts';

export interface RunDescription extends Pick<Report, 'title' | 'summary' | 'settings'> {
  /** What one token is called, such as "lookup". */
  noun?: string;
  area?: Area;
  /** More key figures, which go first, and more sections, which go last. */
  figures?: readonly KeyFigure[];
  sections?: readonly Section[];
}

/** Past this many, the smallest blocks share one bar. */
const MAX_BARS = 32;
const STATUS_NOTES = {
  done: undefined,
  failed: 'The run failed. The figures cover it up to the failure.',
  aborted: 'The run was interrupted. The figures cover it up to that point.',
};

const capital = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

function keyFigures(result: FeedResult, { noun = 'token', area, figures = [] }: RunDescription): Block {
  const { cycleTime, latency, energy, current, clockPeriodPs, durationPs } = result;
  const optional = (label: string, value: number | undefined, unit?: string) =>
    value === undefined ? [] : [{ label, value, unit }];
  return {
    kind: 'figures',
    figures: [
      ...figures,
      {
        label: `${capital(noun)}s`,
        value: result.received,
        note: result.sent === result.received ? undefined : `${showNumber(result.sent)} sent`,
      },
      { label: 'Throughput', value: 1e6 / cycleTime.meanPs, unit: 'M/s' },
      { label: 'Mean cycle time', value: cycleTime.meanPs / 1000, unit: 'ns' },
      { label: 'Mean latency', value: latency.meanPs / 1000, unit: 'ns' },
      ...optional('Clock period', clockPeriodPs && clockPeriodPs / 1000, 'ns'),
      { label: `Energy per ${noun}`, value: energy.perTokenPj, unit: 'pJ' },
      { label: 'Mean power', value: (1000 * energy.totalPj) / durationPs, unit: 'mW' },
      ...optional('Peak current', current?.peakMa, 'mA'),
      ...(area && area.areaUm2 >= 1e5
        ? optional('Area', area.areaUm2 / 1e6, 'mm²')
        : optional('Area', area?.areaUm2, 'µm²')),
      ...optional('Gates', area?.gates),
      { label: 'Transitions', value: result.transitions },
    ],
  };
}

function findingsBlocks({ findings, moreFindings }: FeedResult): Table[] {
  if (findings.length === 0) return [];
  const columns = [{ label: 'Time', unit: 'ns', decimals: 3 }, { label: 'Kind' }, { label: 'What happened' }];
  const rows = findings.map(({ timePs, kind, message }) => [timePs / 1000, kind, message]);
  const caption = moreFindings > 0 ? `${showNumber(moreFindings)} more are not listed.` : undefined;
  return [{ kind: 'table', title: 'Findings', caption, columns, rows }];
}

function timingBlocks(result: FeedResult, noun: string): Block[] {
  const histogram = (title: string, data: Timing, empty: Timing): Plot[] => {
    if (data.count === 0) return [];
    const series = Object.entries({ DATA: data, NULL: empty })
      .filter(([, { count }]) => count > 0)
      .map(([name, { samplesPs }]) => ({ name, samples: samplesPs.map((ps) => ps / 1000) }));
    const references = [{ x: data.meanPs / 1000, label: series.length > 1 ? 'DATA mean' : 'mean' }];
    return [
      {
        kind: 'plot',
        type: 'histogram',
        title,
        x: { label: title, unit: 'ns' },
        y: { label: `${capital(noun)}s` },
        series,
        references,
      },
    ];
  };
  const timings = Object.entries({
    'Cycle time': result.cycleTime,
    'Output, NULL to DATA': result.dataPhase,
    'Output, DATA to NULL': result.nullPhase,
    Latency: result.latency,
    'Latency of NULL': result.nullLatency,
  }).filter(([, { count }]) => count > 0);
  if (timings.length === 0) return [];
  const heads = ['Mean', 'Std. dev.', 'Least', 'Median', '99th percentile', 'Greatest'];
  return [
    {
      kind: 'table',
      title: 'Times',
      columns: [{ label: 'Time' }, ...heads.map((label) => ({ label, unit: 'ns', decimals: 3 }))],
      rows: timings.map(([name, t]) => [
        name,
        ...[t.meanPs, t.sdPs, t.minPs, t.p50Ps, t.p99Ps, t.maxPs].map((ps) => ps / 1000),
      ]),
    },
    ...histogram('Cycle time', result.cycleTime, result.nullCycleTime),
    ...histogram('Latency', result.latency, result.nullLatency),
  ];
}

function energyBlocks({ energy }: FeedResult, noun: string): Block[] {
  if (!(energy.totalPj > 0)) return [];
  const hasTokens = Number.isFinite(energy.perTokenPj);
  const scale = hasTokens ? energy.perTokenPj / energy.totalPj : 1;
  const y = { label: hasTokens ? `Energy per ${noun}` : 'Energy', unit: 'pJ' };
  const kinds = Object.entries({
    Logic: energy.logicPj,
    'Flip-flops and latches': energy.registersPj,
    Clock: energy.clockPj,
    RAM: energy.ramPj,
    Leakage: energy.leakagePj,
  }).filter(([, pj]) => pj > 0);
  const all = Object.entries(energy.byBlockPj).filter(([, pj]) => pj > 0);
  const small = new Set(all.length > MAX_BARS ? all.toSorted(([, a], [, b]) => b - a).slice(MAX_BARS - 1) : []);
  const blocks = all.filter((block) => !small.has(block));
  if (small.size > 0) blocks.push([`${small.size} others`, [...small].reduce((sum, [, pj]) => sum + pj, 0)]);
  const series = [{ name: y.label, values: blocks.map(([, pj]) => pj * scale) }];
  const rows = kinds.map(([name, pj]) => [name, pj * scale, (100 * pj) / energy.totalPj]);
  const columns = [{ label: 'Kind' }, y, { label: 'Share', unit: '%', decimals: 1 }];
  return [
    ...(rows.length > 1 ? [{ kind: 'table', title: 'Energy by kind', columns, rows } as const] : []),
    {
      kind: 'plot',
      type: 'bar',
      title: 'Energy by block',
      x: { label: 'Block' },
      y,
      categories: blocks.map(([name]) => name),
      series,
    },
  ];
}

/** The supply current of one or more runs, each from its own start. */
export function currentPlot(currents: Readonly<Record<string, SupplyCurrent>>, title = 'Supply current'): Plot {
  const entries = Object.entries(currents);
  const series = entries.map(([name, { samplesMa, binPs }]) => ({
    name,
    points: [...samplesMa, ...samplesMa.slice(-1)].map((y, bin) => ({ x: (bin * binPs) / 1000, y })),
  }));
  const references = entries.map(([name, { peakMa }]) => ({
    y: peakMa,
    label: `${entries.length > 1 ? `${name} ` : ''}peak ${showNumber(peakMa)} mA`,
  }));
  const bins = [...new Set(entries.map(([, { binPs }]) => showNumber(binPs)))].join(' and ');
  const caption = `The curve is the mean over each ${bins} ps. The peak is that of any instant.`;
  return {
    kind: 'plot',
    type: 'area',
    title,
    caption,
    x: { label: 'Time', unit: 'ns' },
    y: { label: 'Supply current', unit: 'mA' },
    series,
    references,
  };
}

/** The report of one `feed`. It shows the supply current if the feed was asked to measure that. */
export function runReport(result: FeedResult, description: RunDescription): Report {
  const { title, summary, settings, noun = 'token', sections = [] } = description;
  const note = STATUS_NOTES[result.status];
  const current = result.current?.samplesMa.length ? [currentPlot({ supply: result.current })] : [];
  const all: Section[] = [
    {
      title: 'Summary',
      blocks: [
        ...(note ? [{ kind: 'text', text: note } as const] : []),
        keyFigures(result, description),
        ...findingsBlocks(result),
      ],
    },
    { title: 'Timing', blocks: timingBlocks(result, noun) },
    { title: 'Energy', blocks: [...energyBlocks(result, noun), ...current] },
    ...sections,
  ];
  return { title, summary, settings, sections: all.filter(({ blocks }) => blocks.length > 0) };
}
