import { against } from '../../report/model.ts';
import { showNumber } from '../../report/numbers.ts';
import { sampleTable } from '../../routes/index.ts';
import { latencyCycles, millionsPerSecond } from './bench.ts';
import { claimsOf } from './claims.ts';
import type { Paper } from './paper.ts';

const engine = 'clips';
/** The prototype's memories, from section IV-A. Its last stage holds the leaves, which is half of its tree nodes. */
const TREE_LEAVES = 2 ** 18;
const TAIL_NODES = 2 ** 19;
const ROUTES = 2_000_000;
/** The other chips' timing does not depend on what they hold. */
const SMALL_TABLE = 20_000;

export const clips: Paper = {
  name: engine,
  title: 'Yang, Erdem and Prasanna: combined length-infix pipelined search',
  steps: 2,
  async measure(bench) {
    await bench.step('clips, capacity');
    const { name, table } = bench.table({ prefixes: ROUTES });
    const { prefixes, figures } = bench.model(bench.job(table, { engine }));
    const shares = [figures.treeLeaves / TREE_LEAVES, figures.tailNodes / TAIL_NODES];
    const [leaves, tail] = shares.map((share) => showNumber(100 * share, { decimals: 0 }));

    await bench.step('clips, external SRAM');
    const small = sampleTable(table, SMALL_TABLE, bench.seed);
    const runAt = (place: string) =>
      bench.circuit(bench.job(small, { engine, parameters: { 'external-memory': place } }));
    const [onChip, external] = [await runAt('on-chip'), await runAt('sram')];
    const caption = `Capacity is on ${name}. The clocked circuit has two lanes, and holds ${showNumber(small.routes.length)} of them.`;
    return [
      claimsOf(engine, caption, [
        {
          statement: 'The prototype holds at least 2 million routes',
          source: 'Section IV-A',
          measure: 'routes, in proportion, when its first memory is full',
          value: prefixes / Math.max(...shares) / 1e6,
          unit: 'M',
          basis: 'predicted',
          ...against(ROUTES / 1e6, 'or more'),
          note: `The table takes ${leaves}% of the tree leaves and ${tail}% of the tail nodes.`,
          cause:
            'The paper adds up capacities with every node full, and with the routes split to suit the three parts.',
        },
        {
          statement: '312 million lookups a second with external SRAM',
          source: 'Section IV-A',
          measure: 'lookups a second',
          value: millionsPerSecond(external),
          unit: 'M',
          basis: 'derived',
          ...against(312, 'or more'),
          note: `Our SRAM sets the period. On the chip it is ${showNumber(millionsPerSecond(onChip))} M.`,
          cause: "Both lanes share its one port. The paper's has two.",
        },
        {
          statement: 'External stages add about 20 cycles',
          source: 'Section III-B',
          measure: 'cycles added by trees and tail',
          value: latencyCycles(external) - latencyCycles(onChip),
          decimals: 0,
          paper: 20,
          basis: 'not testable',
          holds: {},
          note: "We model the SRAM's latency, and not an FPGA's memory controller.",
        },
      ]),
    ];
  },
};
