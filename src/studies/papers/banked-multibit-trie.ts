import { rankStrides } from '../../engines/banked-multibit-trie/strides.ts';
import type { LookupSummary } from '../../lookup/index.ts';
import { against, type Table } from '../../report/model.ts';
import { showNumber } from '../../report/numbers.ts';
import { lookupsPerCycle, millionsPerSecond } from './bench.ts';
import { claimsOf } from './claims.ts';
import type { Paper } from './paper.ts';

const engine = 'banked-multibit-trie';
const LANES = 16;
/** Batches of lookups through each circuit, as a share of the study's tokens. */
const BATCHES_A_TOKEN = 0.25;
/** Tables 5.5, 6.2 and 6.3. */
const PUBLISHED = { prefixes: 222_728, areaRatio: 71.1 / 8.53, rateRatio: 53.7 / 1.06, activeShare: 0.4 / 420 };

const areaMm2 = ({ areaUm2 }: LookupSummary) => (areaUm2?.total ?? NaN) / 1e6;
const energyPj = (summary: LookupSummary) => summary.energyPj?.total ?? NaN;

export const bankedMultibitTrie: Paper = {
  name: engine,
  title: 'Klaus: the banked multi-bit trie',
  steps: 3,
  async measure(bench) {
    await bench.step(`${engine}, a macro for each bank`);
    const { name, table } = bench.table({ prefixes: PUBLISHED.prefixes, hops: 63 });
    const lookups = Math.ceil(BATCHES_A_TOKEN * bench.rig.tokens) * LANES;
    const jobWith = (macros: number) =>
      bench.job(table, { engine, parameters: { lanes: LANES, macros }, traffic: 'uniform', lookups: 20_000 });
    const job = jobWith(0);
    const { figures, stages } = bench.model(job);
    const own = await bench.circuit(job, { lookups });
    await bench.step(`${engine}, shared macros`);
    const shared = await bench.circuit(jobWith(32), { lookups });
    await bench.step(`${engine}, TCAM`);
    const tcam = await bench.circuit(bench.job(table, { engine: 'tcam', traffic: 'uniform' }));
    const [leanest] = rankStrides([table], { lanes: LANES, by: 'bits' });

    const rateRatio = (run: LookupSummary) => millionsPerSecond(run) / millionsPerSecond(tcam);
    const areaPercent = (run: LookupSummary) => (100 * areaMm2(run)) / areaMm2(tcam) / rateRatio(run);
    const energyPercent = (run: LookupSummary) => (100 * energyPj(run)) / energyPj(tcam);
    const caption = `On ${name}, with strides 9,7,8,3,5, 16 lanes and uniform addresses, clocked.`;
    const claims = claimsOf(engine, caption, [
      {
        statement: 'Takes 16.7% of the area of TCAMs that are as fast',
        source: 'Table 6.3',
        measure: "area for each lookup a second, of the TCAM's",
        value: areaPercent(own),
        unit: '%',
        basis: 'predicted',
        ...against(16.7),
        note:
          "The TCAM's cell is calibrated on this thesis, and our crossbar is free, as the thesis's nearly is. " +
          `With shared macros and their multiplexers in gates it is ${showNumber(areaPercent(shared))}%.`,
        cause:
          `Ours is ${showNumber(areaMm2(own) / areaMm2(tcam))} times one TCAM's area (thesis ${showNumber(PUBLISHED.areaRatio)}), ` +
          `as our small macros have less overhead, and ${showNumber(rateRatio(own))} times its rate ` +
          `(thesis ${showNumber(PUBLISHED.rateRatio)}), as it allows its logic only 200 ps and our arbiter fills fewer lanes.`,
      },
      {
        statement: 'Takes 0.1% of their active power',
        source: 'Table 6.3, which misprints it as 0.01%',
        measure: "energy of a lookup, of the TCAM's",
        value: energyPercent(own),
        unit: '%',
        basis: 'predicted',
        ...against(100 * PUBLISHED.activeShare),
        note: `With shared macros it is ${showNumber(energyPercent(shared))}%.`,
        cause:
          `The thesis charges a read in all ${stages} stages as an upper bound, ` +
          `and a uniform address makes ${showNumber(figures.accesses)}. The rest is the smaller overhead of our small macros.`,
      },
      {
        statement: 'Takes 1.15% of their total power',
        source: 'Table 6.3',
        measure: "total power, of the TCAM's",
        value: null,
        unit: '%',
        basis: 'not testable',
        ...against(1.15),
        note: "95% of the thesis's total is leakage, for which our memories have no figures.",
      },
      {
        statement: '16 lanes make 14.8 lookups a cycle',
        source: 'Table 5.5',
        measure: 'lookups a cycle in the circuit',
        value: lookupsPerCycle(own),
        basis: 'predicted',
        ...against(14.8),
        note: `A model of the thesis's arbiter makes ${showNumber(figures.lookupsPerCycle)} on the same traffic.`,
        cause: "The circuit's arbiter takes whole batches, so a clash costs a second cycle that it cannot fill.",
      },
      {
        statement: 'The leanest strides take 76 bits a prefix',
        source: 'Section 5.3.2',
        measure: `bits a prefix, with strides ${leanest.strides.join()}`,
        value: leanest.bits / table.routes.length,
        basis: 'predicted',
        ...against(16_980_853 / PUBLISHED.prefixes),
        cause: `Banks follow the spread of the prefixes, and these need ${showNumber(leanest.entries)} entries where the thesis's need about 1.3 million.`,
      },
    ]);
    const labelled = {
      'A macro for each bank, crossbar modelled': own,
      '32 macros a stage, in gates': shared,
      TCAM: tcam,
    };
    const rivals: Table = {
      kind: 'table',
      id: `${engine}-rivals`,
      title: 'The trie and one TCAM',
      columns: [
        { label: 'Design' },
        { label: 'Area', unit: 'mm²', decimals: 1 },
        { label: 'Period', unit: 'ns', decimals: 2 },
        { label: 'Lookups a cycle', decimals: 1 },
        { label: 'Energy of a lookup', unit: 'pJ', decimals: 1 },
      ],
      rows: Object.entries(labelled).map(([label, run]) => [
        label,
        areaMm2(run),
        (run.clockPeriodPs ?? NaN) / 1000,
        lookupsPerCycle(run),
        energyPj(run),
      ]),
    };
    return [claims, rivals];
  },
};
