import type { LookupSummary } from '../../lookup/index.ts';
import { against, type Table } from '../../report/model.ts';
import { showNumber } from '../../report/numbers.ts';
import { sampleTable } from '../../routes/index.ts';
import { countLuts } from '../../synth/luts.ts';
import { predicted } from '../blocks/rig.ts';
import { lookupsPerCycle, millionsPerSecond } from './bench.ts';
import { claimsOf } from './claims.ts';
import type { Paper } from './paper.ts';

const engine = 'ip-split-bucket';
/** Table 4.6. */
const SIZES = [
  { prefixes: 4096, bucket: 40, luts: 6600 },
  { prefixes: 16_384, bucket: 115, luts: 23_700 },
  { prefixes: 65_536, bucket: 427, luts: 93_000 },
  { prefixes: 131_072, bucket: 846, luts: 115_900 },
  { prefixes: 524_288, bucket: 3316, luts: 282_300 },
];
/** The thesis's earlier parallel designs. */
const RIVALS = ['full-parallel-match', 'ip-split'];

export const ipSplitBucket: Paper = {
  name: engine,
  title: 'Sarbishei: IP-Split-Bucket',
  steps: SIZES.length + 2,
  async measure(bench) {
    const [smallest, largest] = [SIZES[0], SIZES[SIZES.length - 1]];
    const { name, table } = bench.table({ prefixes: largest.prefixes });
    const models: LookupSummary[] = [];
    for (const { prefixes } of SIZES) {
      await bench.step(`${engine}, ${showNumber(prefixes)} prefixes`);
      models.push(bench.model(bench.job(sampleTable(table, prefixes, bench.seed), { engine, lookups: 500 })));
    }
    await bench.step(`${engine}, circuits`);
    const small = sampleTable(table, smallest.prefixes, bench.seed);
    const runs: LookupSummary[] = [];
    for (const rival of RIVALS) runs.push(await bench.circuit(bench.job(small, { engine: rival })));
    const job = bench.job(small, { engine });
    runs.push(await bench.circuit(job));
    await bench.step(`${engine}, Yosys`);
    const counted = await countLuts(job.design);

    const { figures, prefixes } = models[SIZES.length - 1];
    const claims = claimsOf(engine, `On ${name} and samples of them, with the second octet as the bucket field.`, [
      {
        statement: '524K prefixes take 282,300 LUTs, 23% of an XC7V2000T',
        source: 'Table 4.6',
        measure: `estimated LUTs for ${showNumber(prefixes)} prefixes`,
        value: figures.luts,
        basis: 'predicted',
        ...against(largest.luts),
        note:
          `Buckets share terms, and only ${showNumber(figures.distinctTerms)} are distinct. At ${showNumber(smallest.prefixes)} prefixes ` +
          `the estimate is ${showNumber(models[0].figures.luts / counted, { decimals: 2 })} times the count by Yosys.`,
        cause:
          "The estimate uses none of the FPGA's wide multiplexers, and the terms follow the table's spread of first and third octets.",
      },
      {
        statement: '4K prefixes take 6,600 LUTs',
        source: 'Table 4.6',
        measure: 'LUTs of our circuit, mapped by Yosys',
        value: counted,
        basis: 'predicted',
        ...against(smallest.luts),
        cause: `The mappers differ, and this sample has only ${showNumber(models[0].figures.distinctTerms)} distinct terms.`,
      },
      {
        statement: 'At 524K prefixes the priority encoder needs only 3,316 inputs',
        source: 'Table 4.6',
        measure: 'terms in the largest bucket',
        value: figures.largestBucket,
        basis: 'predicted',
        ...against(largest.bucket),
        cause: `It follows how unevenly the second octet is used: here the largest bucket is ${showNumber(figures.imbalance)} times the mean, and in the thesis 1.62.`,
      },
      {
        statement: '103.4 million lookups a second at 524K prefixes',
        source: 'Abstract',
        measure: 'millions of lookups a second',
        value: null,
        basis: 'not testable',
        ...against(103.4),
        note: "It is one lookup a cycle, as ours is, at a clock that the FPGA's routing sets.",
      },
    ]);
    const sizes: Table = {
      kind: 'table',
      id: `${engine}-sizes`,
      title: 'Growth with the table',
      caption:
        'From the software model. At 65K prefixes the thesis has 69K flip-flops, and only 70K at twice the size. ' +
        'So its tools shared no terms in that design, and our estimate, which does, is lower there.',
      columns: ['Prefixes', 'Largest bucket', 'Distinct terms', 'LUTs'].map((label) => ({ label })),
      rows: models.map((model, i) => [
        model.prefixes,
        predicted(model.figures.largestBucket, SIZES[i].bucket),
        model.figures.distinctTerms,
        predicted(model.figures.luts, SIZES[i].luts),
      ]),
    };
    const rivals: Table = {
      kind: 'table',
      id: `${engine}-rivals`,
      title: `The thesis's three parallel designs, clocked, with ${showNumber(smallest.prefixes)} prefixes`,
      columns: [
        { label: 'Engine' },
        { label: 'Gates' },
        { label: 'Lookups a cycle', decimals: 2 },
        { label: 'Lookups', unit: 'million/s', decimals: 0 },
        { label: 'Energy of a lookup', unit: 'pJ', decimals: 1 },
      ],
      rows: runs.map((run) => [
        run.engine,
        run.gates ?? null,
        lookupsPerCycle(run),
        millionsPerSecond(run),
        run.energyPj?.total ?? null,
      ]),
    };
    return [claims, sizes, rivals];
  },
};
