import type { LookupSummary } from '../../lookup/index.ts';
import { against } from '../../report/model.ts';
import { showNumber } from '../../report/numbers.ts';
import { lookupsPerCycle, millionsPerSecond } from './bench.ts';
import { claimsOf } from './claims.ts';
import type { Paper } from './paper.ts';

const engine = 'layered-trees';
/** Table 3. Its 8 bits hold this many next hops and the code for none. */
const AS6447 = { prefixes: 301_552, hops: 255 };

const bitsPerPrefix = ({ memoryBits, prefixes }: LookupSummary) => memoryBits / prefixes;

export const layeredTrees: Paper = {
  name: engine,
  title: 'Chang, Kuo, Kuo and Su: LayeredTrees',
  steps: 3,
  async measure(bench) {
    await bench.step(`${engine}, loop`);
    const { name, table } = bench.table(AS6447);
    const loop = await bench.circuit(bench.job(table, { engine }));
    await bench.step(`${engine}, parallel`);
    const parallel = await bench.circuit(bench.job(table, { engine, parameters: { form: 'parallel' } }));
    await bench.step(`${engine}, OLP`);
    const olp = bench.model(bench.job(table, { engine: 'olp' }));
    const common = { source: 'Table 3', basis: 'predicted' } as const;
    const [loopPs, parallelPs] = [loop, parallel].map(({ clockPeriodPs = NaN }) => clockPeriodPs);
    return [
      claimsOf(engine, `On ${name}, clocked, with s = 8 and m = 24.`, [
        {
          ...common,
          statement: 'A full table takes 37 bits a prefix, and so fits on a chip',
          measure: 'bits a prefix, loop',
          value: bitsPerPrefix(loop),
          ...against(37),
          cause: `This table fills ${showNumber(100 * loop.figures.utilisation, { decimals: 0 })}% of the key slots, and the paper's 90%.`,
        },
        {
          ...common,
          statement: 'The parallel engine takes 36.8',
          measure: 'bits a prefix, parallel',
          value: bitsPerPrefix(parallel),
          ...against(36.8),
          cause:
            'A key of 17 bits and a hop of 8, in nodes that are 90% full, come to 28. The paper also counts the rest of its block RAMs.',
        },
        {
          ...common,
          statement: 'OLP takes three times the memory',
          measure: "OLP's bits over the loop's",
          value: olp.memoryBits / loop.memoryBits,
          unit: '×',
          ...against(115.2 / 37),
          cause: `The paper quotes OLP's 115.2 bits a prefix from a table of 30K, with shorter pointers. On this one it takes ${showNumber(bitsPerPrefix(olp))}.`,
        },
        {
          ...common,
          statement: 'Most lookups end in layer 0, after three nodes',
          measure: 'node reads a lookup',
          value: loop.figures.nodeReads,
          ...against(3.02),
          cause: 'The paper does not state its traffic. Ours picks each prefix equally often.',
        },
        {
          ...common,
          statement: 'The parallel engine gives 120.8 Gbit/s against 33.6',
          measure: "its throughput over the loop's",
          value: millionsPerSecond(parallel) / millionsPerSecond(loop),
          unit: '×',
          ...against(120.8 / 33.6),
          cause:
            `Our ring is longer than five registers, so it answers ${showNumber(lookupsPerCycle(loop), { decimals: 2 })} lookups a cycle, ` +
            `not 0.33. Its period is ${showNumber(loopPs / parallelPs, { decimals: 2 })} times the parallel engine's, not 1.19.`,
        },
      ]),
    ];
  },
};
