import type { LookupSummary } from '../../lookup/index.ts';
import { against, type Table } from '../../report/model.ts';
import { showNumber } from '../../report/numbers.ts';
import { predicted } from '../blocks/rig.ts';
import { latencyCycles, lookupsPerCycle } from './bench.ts';
import { claimsOf, percentOver } from './claims.ts';
import type { Paper } from './paper.ts';

const engine = 'olp';
/** The rivals' queues take many lookups to fill. */
const LOOKUPS_A_TOKEN = 5;
/** Tables 2 and 3: lookups a cycle, and the longest latency in cycles. */
const TOPOLOGIES = [
  { topology: 'linear', label: 'OLP', paperRate: 1, paperCycles: 24 },
  { topology: 'camp', label: 'CAMP', paperRate: 0.8, paperCycles: 94 },
  { topology: 'ring', label: 'Ring', paperRate: 0.5, paperCycles: 48 },
];

export const olp: Paper = {
  name: engine,
  title: 'Jiang and Prasanna: the optimized linear pipeline',
  steps: 1 + TOPOLOGIES.length,
  async measure(bench) {
    await bench.step('olp, a level a stage');
    const { name, table } = bench.table({ prefixes: 30_000 });
    const byLevel = bench.model(bench.job(table, { engine, parameters: { mapping: 'level' } }));
    const runs: LookupSummary[] = [];
    for (const { topology, label } of TOPOLOGIES) {
      await bench.step(`olp, ${label}`);
      const job = bench.job(table, { engine, parameters: { topology, queue: 32 } });
      runs.push(await bench.circuit(job, { lookups: LOOKUPS_A_TOKEN * bench.rig.tokens }));
    }
    const [linear, camp, ring] = runs;
    const gainOver = (rival: LookupSummary) => percentOver(lookupsPerCycle(linear), lookupsPerCycle(rival));
    const claims = claimsOf(engine, `On ${name}, with 24 stages and CAMP's queues of 32, clocked.`, [
      {
        statement: 'Memory is even: under 4K of over 80K nodes in each stage',
        source: 'Section 4.1',
        measure: 'fullest stage over the mean',
        value: linear.figures.imbalance,
        unit: '×',
        basis: 'predicted',
        ...against(1.2, 'or less'),
        note: `With a level a stage it is ${showNumber(byLevel.figures.imbalance, { decimals: 1 })}.`,
        cause: 'The first stage holds all the roots, and their number can only be near a power of two.',
      },
      {
        statement: 'A table of 30K prefixes fits stages of 4K nodes',
        source: 'Section 4.2',
        measure: 'nodes in the fullest stage',
        value: linear.figures.fullestStage,
        basis: 'predicted',
        ...against(4096, 'or less'),
        cause: `This table is sparser: its trie has ${showNumber(linear.nodes)} nodes, and the paper's have over 80K.`,
      },
      {
        statement: '25% more throughput than CAMP',
        source: 'Section 4.2',
        measure: 'more lookups a cycle',
        value: gainOver(camp),
        unit: '%',
        basis: 'predicted',
        ...against(25),
        cause: 'The paper takes CAMP at its worst case, 0.8 lookups a cycle. Ours is measured on random traffic.',
      },
      {
        statement: 'Twice the throughput of Ring',
        source: 'Section 4.2',
        measure: 'more lookups a cycle',
        value: gainOver(ring),
        unit: '%',
        basis: 'derived',
        ...against(100),
        note: 'Every lookup goes round Ring twice.',
      },
    ]);
    const rivals: Table = {
      kind: 'table',
      id: 'olp-rivals',
      title: 'OLP, CAMP and Ring',
      caption: "Our latencies are under a saturating load, and include the wait at the entry and the rivals' arbiters.",
      columns: [
        { label: 'Pipeline' },
        { label: 'Lookups a cycle', decimals: 2 },
        { label: 'Longest latency', unit: 'cycles', decimals: 0 },
        { label: 'RAM', unit: 'Mbit', decimals: 2 },
      ],
      rows: TOPOLOGIES.map(({ label, paperRate, paperCycles }, i) => [
        label,
        { value: lookupsPerCycle(runs[i]), paper: paperRate, basis: label === 'CAMP' ? 'predicted' : 'derived' },
        predicted(latencyCycles(runs[i]), paperCycles),
        runs[i].memoryBits / 1e6,
      ]),
    };
    return [claims, rivals];
  },
};
