import { against } from '../../report/model.ts';
import { showNumber } from '../../report/numbers.ts';
import { millionsPerSecond } from './bench.ts';
import { claimsOf, percentOver } from './claims.ts';
import type { Paper } from './paper.ts';
import { pseudoIpv6 } from './pseudo-ipv6.ts';

const engine = 'parallel-igu';
/** Table 9, without grouping. */
const PREFIXES = 348_877;
const BLOCK_BITS = 36 * 1024;
/** Table 10: bits a prefix, on the chip and off it. */
const PAPER_BITS = { igu: (227 * BLOCK_BITS + 25.4e6) / 340e3, bst: (1025 * BLOCK_BITS + 3.2e6) / 330e3 };

export const parallelIgu: Paper = {
  name: engine,
  title: 'Nakahara and others: parallel index generation units',
  steps: 3,
  async measure(bench) {
    await bench.step(`${engine}, grouped`);
    const { name, table } = pseudoIpv6(bench.table({ prefixes: PREFIXES }));
    const grouped = await bench.circuit(bench.job(table, { engine, parameters: { 'external-memory': 'sram' } }));
    await bench.step(`${engine}, a unit for each length`);
    const direct = bench.model(bench.job(table, { engine, parameters: { span: 1, 'off-chip-units': 0 } }));
    await bench.step(`${engine}, search trees`);
    const trees = bench.model(bench.job(table, { engine: 'dpp-partitioned-trees' }));
    const { unitBits, blocks, units } = grouped.figures;
    const expansion =
      `Lengths merge until the off-chip memory is full, which gives this table ${showNumber(grouped.nodes / grouped.prefixes)} ` +
      "entries a prefix, and the paper's 1.14.";
    return [
      claimsOf(engine, `On ${name}, clocked, with two lanes.`, [
        {
          statement: 'Memory grows as prefixes times length: 340K IPv6 prefixes take 29 Mbit',
          source: 'Table 8',
          measure: 'bits of H and G a prefix',
          value: unitBits / grouped.prefixes,
          basis: 'predicted',
          ...against(29.3e6 / PREFIXES),
          cause: `${expansion} An entry takes ${showNumber(unitBits / grouped.nodes, { decimals: 0 })} bits, against 74.`,
        },
        {
          statement: 'A unit for each length would take 655 block RAMs',
          source: 'Table 9',
          measure: 'blocks for each 1,000 prefixes',
          value: (1000 * direct.figures.blocks) / direct.prefixes,
          basis: 'predicted',
          ...against((1000 * 655) / PREFIXES),
          cause: 'Each of the small units takes at least two blocks, so the figure falls as a table grows.',
        },
        {
          statement: 'Grouping and off-chip SRAM save 58% of them',
          source: 'Table 9',
          measure: 'blocks saved',
          value: -percentOver(blocks, direct.figures.blocks),
          unit: '%',
          basis: 'calibrated',
          ...against(-percentOver(274, 655)),
          note: `The limits of a group are read from Table 8. They give ${units} units, where the paper has 28.`,
          cause: expansion,
        },
        {
          statement: "Less memory than Le and Prasanna's search trees",
          source: 'Table 10',
          measure: 'their bits over those of H and G',
          value: trees.memoryBits / unitBits,
          unit: '×',
          basis: 'predicted',
          ...against(PAPER_BITS.bst / PAPER_BITS.igu),
          cause: `The paper quotes the trees' ${showNumber(PAPER_BITS.bst, { decimals: 0 })} bits a prefix from a table of longer prefixes. On this one they take ${showNumber(trees.memoryBits / trees.prefixes, { decimals: 0 })}.`,
        },
        {
          statement: '1.1 billion lookups a second',
          source: 'Section 6.3',
          measure: 'with off-chip SRAM',
          value: millionsPerSecond(grouped),
          unit: 'M',
          basis: 'derived',
          ...against(1100),
          cause:
            'Our SRAM takes an address every other cycle of 550 MHz, for both lanes. The paper needs one for each lane in each.',
        },
      ]),
    ];
  },
};
