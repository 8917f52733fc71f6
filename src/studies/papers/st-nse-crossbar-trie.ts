import { against } from '../../report/model.ts';
import { showNumber } from '../../report/numbers.ts';
import { generateUpdates } from '../../routes/index.ts';
import { lookupsPerCycle, millionsPerSecond } from './bench.ts';
import { claimsOf } from './claims.ts';
import type { Paper } from './paper.ts';

const engine = 'st-nse-crossbar-trie';
/** Inferred from the 1 Mbit of ALLOC and START vectors, and the block size in an editing mark. */
const POOL_BLOCKS = 128;
const blockSize = { 'block-entries': 4096 };
/** 18 Mbit. */
const TCAM = { rows: 2 ** 19, keyBits: 36 };
const UPDATES = 2000;

export const stNseCrossbarTrie: Paper = {
  name: engine,
  title: 'Baboescu, Rajgopal, Huang and Richardson: the network search engine',
  steps: 3,
  async measure(bench) {
    await bench.step(`${engine}, the circuit`);
    const { name, table } = bench.table({ prefixes: 250_000 });
    const job = bench.job(table, { engine, parameters: { ...blockSize, 'external-memory': 'sram' } });
    const circuit = await bench.circuit(job);
    const { figures, energyPj } = circuit;
    await bench.step(`${engine}, plain nodes`);
    const plain = bench.model(bench.job(table, { engine, parameters: { ...blockSize, 'node-types': 'plain' } }));
    await bench.step(`${engine}, updates`);
    const updates = generateUpdates(table, { count: UPDATES, seed: bench.seed });
    const updated = bench.model(bench.job(table, { engine, parameters: blockSize, updates })).figures;

    const percentOfPool = (blocks: number) => ((100 * blocks) / POOL_BLOCKS) * (1000 / table.routes.length);
    const [totalPj, externalPj] = [energyPj?.total ?? NaN, energyPj?.nextHopRam ?? NaN];
    const tcamPj = bench.tcamSearchPj(TCAM.rows, TCAM.keyBits);
    const caption =
      `On ${name}, with blocks of 4,096 entries and next hops off chip, clocked. ` +
      "Of the paper's 16 banks and 128 blocks, the circuit has those that the table uses.";
    return [
      claimsOf(engine, caption, [
        {
          statement: '1,000 routes take 0.14% of the trie memory, so 512K fit',
          source: 'Section 5',
          measure: 'blocks taken for each 1,000 routes',
          value: percentOfPool(figures.blocks),
          unit: '%',
          basis: 'predicted',
          ...against(0.14),
          note: `The packed and path words are our own. With plain nodes it is ${showNumber(percentOfPool(plain.figures.blocks))}%.`,
          cause:
            `The unused ends of blocks add ${showNumber(100 * figures.blockOverhead)}% here. ` +
            'The paper also has up to 16 node types, which it withholds, and we have five.',
        },
        {
          statement: 'One sixth of the power of an 18 Mbit TCAM',
          source: 'Introduction',
          measure: "energy of a search with its next hop, of the TCAM's",
          value: (100 * totalPj) / tcamPj,
          unit: '%',
          basis: 'not testable',
          ...against(100 / 6),
          note:
            "The paper's figure is for a chip with a CPU, pins and leakage, and it does not say whether the read " +
            `from the other chip counts. That read is ${showNumber((100 * externalPj) / totalPj)}% of ours.`,
        },
        {
          statement: 'A search in every clock, for 250 million a second',
          source: 'Section 3',
          measure: 'searches a cycle',
          value: lookupsPerCycle(circuit),
          basis: 'predicted',
          ...against(1),
          note: `In this technology that is ${showNumber(millionsPerSecond(circuit))} million a second.`,
        },
        {
          statement: 'Fragments waste 1.5% of the trie memory',
          source: 'Section 5',
          measure: `waste in segments, after ${showNumber(UPDATES)} updates`,
          value: 100 * updated.segmentOverhead,
          unit: '%',
          basis: 'predicted',
          ...against(1.5, 'or less'),
          note: `With the unused end of each bank's last block it is ${showNumber(100 * updated.blockOverhead)}%.`,
          cause: `A rewritten table leaves a hole, which we do not compact. Before the updates it is ${showNumber(100 * figures.segmentOverhead)}%.`,
        },
        {
          statement: 'Fragments waste 0.86% of the next-hop memory',
          source: 'Section 5',
          measure: `waste in segments, after ${showNumber(UPDATES)} updates`,
          value: 100 * updated.nextHopOverhead,
          unit: '%',
          basis: 'predicted',
          ...against(0.86, 'or less'),
          cause:
            'Compaction leaves segments short, and only a table of the same block can fill one. ' +
            `Before the updates it is ${showNumber(100 * figures.nextHopOverhead)}%.`,
        },
        {
          statement: 'With parent pointers an update takes at most 300 cycles',
          source: 'Section 4.4',
          measure: 'pipeline slots of the dearest update',
          value: updated.mostSlots,
          basis: 'predicted',
          ...against(300, 'or less'),
          note: `The mean is ${showNumber(updated.slotsPerUpdate)}.`,
          cause:
            'The paper counts one segment. A table of nodes that moves to another block takes its next hops out of several.',
        },
      ]),
    ];
  },
};
