import { bloomFalsePositiveRate } from '../../circuits/bloom.ts';
import { buildCircuit } from '../../circuits/index.ts';
import { against, type Claim, type Plot, type Section, type Table } from '../../report/model.ts';
import { sum } from '../../support/lists.ts';
import { predicted, type Rig } from './rig.ts';

const FILTER = { bits: 1024, indices: 3 };
const LOADS = [128, 256, 384, 512];
const FILTER_HASHES = ['crc32', 'jenkins', 'murmur3'];
export const BLOOM_STEPS = FILTER_HASHES.length;
const STRANGERS_PER_TOKEN = 2;

interface Filled {
  hash: string;
  /** The share of strangers that pass at each load. */
  rates: number[];
  /** Members that do not pass. */
  missed: number;
}

async function fill(rig: Rig, hash: string): Promise<Filled> {
  rig.step(`Bloom filter on ${hash}`);
  const simulation = rig.simulate(buildCircuit('bloom', { ...FILTER, hash }));
  const send = async (keys: bigint[], insert: number) => {
    const { outputs } = await rig.feed(
      simulation,
      keys.map((key) => ({ key, insert })),
    );
    return outputs.filter(({ member }) => member).length;
  };
  // Members are odd and strangers even, so that none is both.
  const draw = (count: number, parity: bigint) =>
    Array.from({ length: count }, () => 2n * rig.random.bits(31) + parity);
  const members = draw(Math.max(...LOADS), 1n);
  const strangers = STRANGERS_PER_TOKEN * rig.tokens;
  const rates: number[] = [];
  for (const [i, load] of LOADS.entries()) {
    await send(members.slice(LOADS[i - 1] ?? 0, load), 1);
    rates.push((await send(draw(strangers, 0n), 0)) / strangers);
  }
  return { hash, rates, missed: members.length - (await send(members, 0)) };
}

export async function bloomSection(rig: Rig): Promise<Section> {
  const filters: Filled[] = [];
  for (const hash of FILTER_HASHES) filters.push(await fill(rig, hash));
  const ideal = LOADS.map((load) => bloomFalsePositiveRate(FILTER, load));
  const table: Table = {
    kind: 'table',
    id: 'bloom-false-positives',
    title: `False positives of ${FILTER.bits} bits with ${FILTER.indices} indices`,
    caption: `Each figure is from ${STRANGERS_PER_TOKEN * rig.tokens} keys that are not members, in NCL gates.`,
    columns: [
      { label: 'Keys' },
      ...['Equation 2.1', ...FILTER_HASHES].map((label) => ({ label, unit: '%', decimals: 1 })),
    ],
    rows: LOADS.map((load, i) => [load, 100 * ideal[i], ...filters.map(({ rates }) => predicted(100 * rates[i]))]),
  };
  const pointsOf = (rates: number[]) => rates.map((rate, i) => ({ x: LOADS[i], y: 100 * rate }));
  const plot: Plot = {
    kind: 'plot',
    type: 'line',
    id: 'bloom-curve',
    title: 'False positives as the filter fills',
    x: { label: 'Keys in the filter' },
    y: { label: 'False positives', unit: '%' },
    series: [
      ...filters.map(({ hash, rates }) => ({ name: hash, points: pointsOf(rates) })),
      { name: 'equation 2.1', points: pointsOf(ideal), dashed: true },
    ],
  };
  const common = { source: 'Section 2.2.1', basis: 'predicted' } as const;
  const claims: Claim[] = [
    {
      ...common,
      statement: 'The false-positive rate follows equation 2.1',
      measure: 'false positives over those expected, all hashes and loads',
      value: sum(filters.flatMap(({ rates }) => rates)) / (filters.length * sum(ideal)),
      decimals: 2,
      ...against(1),
    },
    {
      ...common,
      statement: 'A member always passes',
      measure: `false negatives among ${filters.length * Math.max(...LOADS)} members`,
      value: sum(filters.map(({ missed }) => missed)),
      holds: { max: 0 },
    },
  ];
  return { title: 'The Bloom filter', blocks: [table, plot, { kind: 'claims', claims }] };
}
