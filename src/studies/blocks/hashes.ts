import { HASHES, type HashName, hashOf } from '../../circuits/hashes.ts';
import { buildCircuit } from '../../circuits/index.ts';
import {
  against,
  type Block,
  type Claim,
  type Plot,
  type Report,
  type Section,
  type Table,
} from '../../report/model.ts';
import { showNumber } from '../../report/numbers.ts';
import { currentPlot } from '../../report/run.ts';
import { cellFigures, type FeedResult, type Simulation, type SupplyCurrent, type Timing } from '../../sim/index.ts';
import { sound } from '../soundness.ts';
import type { StudyOptions } from '../study.ts';
import { BLOOM_STEPS, bloomSection } from './bloom.ts';
import { MARGINS_TEXT, ns, predicted, Rig } from './rig.ts';

type Keys = Record<string, bigint>[];
type Run = FeedResult & { current: SupplyCurrent; th22Areas: number; matchedShare: number };

interface Measurements {
  ncl: Run;
  idleLatencyPs: number;
  /** At the shortest period that static timing allows. */
  clocked: Run;
}

/** Table 4.1: cycle time and latency in ns, peak current in mA, and size in TH22 areas. */
const TABLE_4_1: Partial<Record<HashName, number[]>> = {
  jenkins: [3.1, 5.2, 11.9, 42549],
  crc32: [2.3, 0.8, 5.7, 11545],
};
const SPREAD_HASHES = ['jenkins', 'murmur3'] as const;
/** Keys whose current is drawn. */
const PLOTTED_KEYS = 12;

async function hashKeys(rig: Rig, name: HashName, simulation: Simulation, keys: Keys): Promise<Run> {
  const result = await rig.feed(simulation, keys, { current: true });
  const wrong = result.outputs.filter(({ hash }, i) => Number(hash) !== hashOf(name, Number(keys[i].key)));
  const current = sound(name, result, wrong.length).current as SupplyCurrent;
  const th22Areas = simulation.area().areaUm2 / cellFigures(rig.conditions.technology, 'TH22').areaUm2;
  return { ...result, current, th22Areas, matchedShare: rig.matchedShare(simulation.netlist, result) };
}

async function measure(rig: Rig, name: HashName, allKeys: Keys): Promise<Measurements> {
  rig.step(name);
  // A serial key is 32 wavefronts.
  const keys = name === 'crc32-serial' ? allKeys.slice(0, Math.max(2, allKeys.length >> 3)) : allKeys;
  const simulation = rig.simulate(buildCircuit(name));
  return {
    ncl: await hashKeys(rig, name, simulation, keys),
    idleLatencyPs: await rig.idleLatencyPs(simulation, keys),
    clocked: await hashKeys(rig, name, rig.simulate(buildCircuit(name, {}, rig.styled('sync'))), keys),
  };
}

const COLUMNS = [
  { label: 'Cycle time', unit: 'ns', decimals: 2 },
  { label: 'Latency', unit: 'ns', decimals: 2 },
  { label: 'Peak current', unit: 'mA', decimals: 1 },
  { label: 'Size', unit: 'TH22', decimals: 0 },
];
const figuresOf = (run: Run) => [ns(run.cycleTime.meanPs), ns(run.latency.meanPs), run.current.peakMa, run.th22Areas];

function comparison(all: Record<HashName, Measurements>): Section {
  const nclTable: Table = {
    kind: 'table',
    id: 'table-4-1',
    title: 'Table 4.1: the hashes in NCL',
    caption: 'Keys enter as fast as the circuit takes them, so latency includes waiting behind the key before.',
    columns: [{ label: 'Hash' }, ...COLUMNS],
    rows: HASHES.map((name) => [
      name,
      ...figuresOf(all[name].ncl).map((value, i) => predicted(value, TABLE_4_1[name]?.[i])),
    ]),
  };
  const baselines: Table = {
    kind: 'table',
    id: 'hashes-clocked',
    title: 'Each hash beside its clocked twin',
    caption: `All predicted. ${MARGINS_TEXT}`,
    columns: [
      { label: 'Hash' },
      { label: 'Style' },
      ...COLUMNS,
      { label: 'Idle latency', unit: 'ns', decimals: 2 },
      { label: 'Energy', unit: 'pJ', decimals: 1 },
    ],
    rows: HASHES.flatMap((name) => {
      const { ncl, clocked, idleLatencyPs } = all[name];
      const matched = [clocked.cycleTime, clocked.latency].map(({ meanPs }) => ns(clocked.matchedShare * meanPs));
      return [
        [name, 'NCL', ...figuresOf(ncl), ns(idleLatencyPs), ncl.energy.perTokenPj],
        [name, 'clocked, with margin', ...figuresOf(clocked), null, clocked.energy.perTokenPj],
        [name, 'clocked, matched', ...matched, null, clocked.th22Areas, null, clocked.energy.perTokenPj],
      ];
    }),
  };
  const [jenkins, crc] = [figuresOf(all.jenkins.ncl), figuresOf(all.crc32.ncl)];
  const crcClaim = (what: string, column: number): Claim => ({
    statement: `CRC32 has a lower ${what} than Jenkins`,
    source: 'Section 4.2',
    measure: 'CRC32 over Jenkins',
    value: crc[column] / jenkins[column],
    paper: (TABLE_4_1.crc32?.[column] ?? 0) / (TABLE_4_1.jenkins?.[column] ?? 1),
    basis: 'predicted',
    decimals: 2,
    holds: { max: 1 },
  });
  const text =
    "Ours are far smaller than the thesis's. Here the seed is a constant, so the first round of Jenkins and the " +
    'start value of the CRC fold away, and a register holds only the words that are read later. The thesis gives ' +
    'no netlist, so the rest of the gap cannot be traced. Peak current is the sum of pulses of ' +
    'one width, with no capacitance on the supply to smooth them.';
  const claims = [crcClaim('cycle time', 0), crcClaim('peak current', 2), crcClaim('size', 3)];
  return { title: 'The hashes', blocks: [nclTable, baselines, { kind: 'text', text }, { kind: 'claims', claims }] };
}

function skewOf({ samplesPs, meanPs, sdPs }: Timing): number {
  return samplesPs.reduce((sum, sample) => sum + ((sample - meanPs) / sdPs) ** 3, 0) / samplesPs.length;
}

async function spread(rig: Rig, keys: Keys, all: Record<HashName, Measurements>): Promise<Section> {
  const corners = ['fast', 'slow'].filter((corner) => Object.hasOwn(rig.conditions.technology.corners, corner));
  const plots: Plot[] = [];
  const rows: Table['rows'][number][] = [];
  for (const name of SPREAD_HASHES) {
    rig.step(`${name} at each corner`);
    const netlist = buildCircuit(name);
    const series = [];
    for (const corner of corners) {
      const { cycleTime, dataPhase, nullPhase } = await rig.feed(rig.simulate(netlist, { corner }), keys);
      for (const [wavefront, timing] of Object.entries({ DATA: dataPhase, NULL: nullPhase, both: cycleTime })) {
        if (timing !== cycleTime) series.push({ name: `${wavefront}, ${corner}`, samples: timing.samplesPs.map(ns) });
        rows.push([name, corner, wavefront, ...[timing.meanPs, timing.sdPs, timing.minPs, timing.maxPs].map(ns)]);
      }
    }
    const axes = { x: { label: 'Time for a wavefront', unit: 'ns' }, y: { label: 'Keys' } };
    plots.push({
      kind: 'plot',
      type: 'histogram',
      id: `figure-4-5-${name}`,
      title: `Figure 4.5: ${name}`,
      ...axes,
      series,
    });
  }
  const table: Table = {
    kind: 'table',
    id: 'figure-4-5',
    title: 'Figure 4.5: cycle time by corner and wavefront',
    caption:
      'A wavefront takes the time from the one before it being complete at the output, so both make a cycle. ' +
      'All predicted, but the corners scale delays by estimated factors. The text of the thesis gives no values.',
    columns: [
      ...['Hash', 'Corner', 'Wavefront'].map((label) => ({ label })),
      ...['Mean', 'SD', 'Least', 'Most'].map((label) => ({ label, unit: 'ns', decimals: 3 })),
    ],
    rows,
  };
  const common = { source: 'Section 4.2', basis: 'predicted', decimals: 2 } as const;
  const claims: Claim[] = [
    {
      ...common,
      statement: 'In Jenkins the times of DATA wavefronts spread more than those of NULL',
      measure: 'standard deviation, DATA over NULL',
      value: all.jenkins.ncl.dataPhase.sdPs / all.jenkins.ncl.nullPhase.sdPs,
      holds: { min: 1.1 },
      note:
        'NULL depends on the key too: it must clear every gate that the key set, and a gate falls only with its last ' +
        'input. In our adders that path varies more than the one that DATA takes.',
    },
    {
      ...common,
      statement: "Murmur3's cycle times have a long tail to the right",
      measure: 'skewness of the times from DATA to DATA',
      value: skewOf(all.murmur3.ncl.cycleTime),
      holds: { min: 0.5 },
    },
  ];
  return { title: 'Cycle time depends on data and corner', blocks: [table, ...plots, { kind: 'claims', claims }] };
}

function perKeyPlot(ncl: Run, matched: Run): Plot {
  const series = Object.entries({ NCL: ncl, Clocked: matched }).flatMap(([style, { latency, cycleTime }]) =>
    Object.entries({ latency, 'cycle time': cycleTime }).map(([what, { samplesPs }]) => ({
      name: `${style} ${what}`,
      points: samplesPs.map((sample, x) => ({ x, y: ns(sample) })),
    })),
  );
  const axes = { x: { label: 'Key' }, y: { label: 'Time', unit: 'ns', min: 0 } };
  return { kind: 'plot', type: 'line', id: 'figure-4-7', title: 'Figure 4.7: Jenkins, key by key', ...axes, series };
}

function jenkinsClaims({ ncl, clocked, idleLatencyPs }: Measurements, matched: Run): Claim[] {
  const common = { source: 'Section 4.2', basis: 'predicted', decimals: 2 } as const;
  const { peakMa, meanMa } = ncl.current;
  return [
    {
      ...common,
      statement: 'At equal throughput NCL Jenkins has about a fifth of the clocked latency',
      measure: 'latency, clocked over NCL',
      value: matched.latency.meanPs / ncl.latency.meanPs,
      ...against(25.6 / 5.2),
      note:
        'Keys queue behind the slowest round; with none ahead of them the ratio is ' +
        `${showNumber(matched.latency.meanPs / idleLatencyPs)}. The comparison slows the clock to NCL's pace. At its own period of ${showNumber(ns(clocked.cycleTime.meanPs))} ns ` +
        `the clocked circuit has ${showNumber(clocked.latency.meanPs / ncl.latency.meanPs)} times NCL's latency.`,
    },
    {
      ...common,
      statement: 'Clocked Jenkins draws at least 9 times the peak current of NCL',
      measure: 'peak current, clocked over NCL',
      value: matched.current.peakMa / peakMa,
      ...against(9, 'or more'),
      note:
        `NCL's current is the flatter: its peak is ${showNumber(peakMa / meanMa)} times its mean, against ` +
        `${showNumber(matched.current.peakMa / matched.current.meanMa)}. But every dual-rail bit switches twice for ` +
        `each key, so NCL spends ${showNumber(ncl.energy.perTokenPj / matched.energy.perTokenPj)} times the energy, ` +
        `and even a level current would give a ratio of only ${showNumber(matched.current.peakMa / meanMa)}.`,
    },
  ];
}

async function againstClock(rig: Rig, keys: Keys, jenkins: Measurements): Promise<Section> {
  rig.step('jenkins at equal throughput');
  const { ncl, clocked } = jenkins;
  const clockPeriodPs = Math.max(ncl.cycleTime.meanPs, clocked.cycleTime.meanPs);
  const slowed = () => rig.simulate(buildCircuit('jenkins', {}, rig.styled('sync')), { clockPeriodPs });
  const matched = await hashKeys(rig, 'jenkins', slowed(), keys);
  const currentOf = async (simulation: Simulation) =>
    (await hashKeys(rig, 'jenkins', simulation, keys.slice(0, PLOTTED_KEYS))).current;
  const currents = { NCL: await currentOf(rig.simulate(buildCircuit('jenkins'))), Clocked: await currentOf(slowed()) };
  const row = (label: string, run: Run, paper: number[] = []) => [
    label,
    ...figuresOf(run)
      .slice(0, 3)
      .map((value, i) => predicted(value, paper[i])),
    predicted(run.current.meanMa),
  ];
  const blocks: Block[] = [
    {
      kind: 'table',
      id: 'jenkins-clocked',
      title: 'Figures 4.7 and 4.8 in numbers',
      columns: [{ label: 'Jenkins' }, ...COLUMNS.slice(0, 3), { label: 'Mean current', unit: 'mA', decimals: 1 }],
      rows: [
        row('NCL', ncl, TABLE_4_1.jenkins),
        row("clocked, at NCL's pace", matched, [3.2, 25.6]),
        row('clocked, at its own', clocked),
      ],
    },
    perKeyPlot(ncl, matched),
    { ...currentPlot(currents, 'Figure 4.8: supply current of Jenkins at equal throughput'), id: 'figure-4-8' },
    { kind: 'claims', claims: jenkinsClaims(jenkins, matched) },
  ];
  return { title: 'Jenkins against a clock', blocks };
}

export async function hashesStudy(options: StudyOptions): Promise<Report> {
  const rig = new Rig(options, HASHES.length + SPREAD_HASHES.length + 1 + BLOOM_STEPS, 'normal');
  const keys = rig.words('key');
  const all = {} as Record<HashName, Measurements>;
  for (const name of HASHES) all[name] = await measure(rig, name, keys);
  return rig.report({
    title: 'Hash functions in NCL',
    summary:
      'CRC32, Jenkins and Murmur3 at gate level, beside their clocked twins and sections 4.1 and 4.2 of the thesis.',
    sections: [
      comparison(all),
      await spread(rig, keys, all),
      await againstClock(rig, keys, all.jenkins),
      await bloomSection(rig),
    ],
  });
}
