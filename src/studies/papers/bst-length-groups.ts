import { against } from '../../report/model.ts';
import { showNumber } from '../../report/numbers.ts';
import { millionsPerSecond } from './bench.ts';
import { claimsOf } from './claims.ts';
import type { Paper } from './paper.ts';

const engine = 'bst-length-groups';
/** Table 4. Its 6 bits hold this many next hops and the code for none. */
const RRC7 = { prefixes: 248_856, hops: 63 };
const RRC7_TREE_BITS = 8_878_000;

export const bstLengthGroups: Paper = {
  name: engine,
  title: 'Le and Prasanna: a search tree for each pair of lengths',
  steps: 2,
  async measure(bench) {
    await bench.step(`${engine}, on the chip`);
    const { name, table } = bench.table(RRC7);
    const onChip = await bench.circuit(bench.job(table, { engine }));
    const { total: energyPj = NaN, ram: ramPj = NaN } = onChip.energyPj ?? {};
    const tcamPj = bench.tcamSearchPj(onChip.prefixes, table.width);

    await bench.step(`${engine}, off the chip`);
    const parameters = { 'external-stages': 4, 'external-memory': 'sram' };
    const external = await bench.circuit(bench.job(table, { engine, parameters }));
    const externalPj = external.energyPj?.total ?? NaN;
    return [
      claimsOf(engine, `On ${name}, clocked, with two lanes.`, [
        {
          statement: 'Trees without pointers hold 249K prefixes in 8,878 Kbit',
          source: 'Table 4',
          measure: 'tree bits a prefix',
          value: onChip.figures.treeBits / onChip.prefixes,
          basis: 'predicted',
          ...against(RRC7_TREE_BITS / RRC7.prefixes),
          cause: `Expansion gives this table ${showNumber(onChip.figures.entriesPerPrefix)} entries a prefix, and the paper's 1.26.`,
        },
        {
          statement: 'An order of magnitude less power than a TCAM',
          source: 'Abstract',
          measure: "a TCAM's energy a lookup over ours",
          value: tcamPj / energyPj,
          unit: '×',
          basis: 'predicted',
          ...against(10, 'or more'),
          note: `A TCAM with a row for each prefix takes ${showNumber(tcamPj)} pJ, and a lookup here ${showNumber(energyPj)} pJ.`,
          cause:
            `The paper compares one SRAM with one TCAM. A lookup reads ${showNumber(onChip.figures.accesses, { decimals: 0 })} RAMs, ` +
            `and logic, registers and clock are ${showNumber(100 * (1 - ramPj / energyPj), { decimals: 0 })}% of its energy.`,
        },
        {
          statement: '340 million lookups a second, even with external SRAM',
          source: 'Abstract',
          measure: 'with four external stages',
          value: millionsPerSecond(external),
          unit: 'M',
          basis: 'derived',
          ...against(340, 'or more'),
          note: `On the chip it is ${showNumber(millionsPerSecond(onChip))} M. Off it a lookup takes ${showNumber(externalPj)} pJ.`,
          cause: "Both lanes share the one port of our SRAM, which sets the period. The paper's has two.",
        },
      ]),
    ];
  },
};
