import type { RoutingTable, Update } from '../../routes/table.ts';
import { resolveParameters } from '../../support/parameters.ts';
import type { Engine } from '../engine.ts';
import { externalParameter } from '../shared/external.ts';
import { CompiledNse, type NseParameters } from './compiled.ts';
import { PARENT_SEARCHES } from './next-hops.ts';

const powersOfTwo = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, i) => 2 ** (from + i));

export const stNseCrossbarTrie: Engine<NseParameters> = {
  name: 'st-nse-crossbar-trie',
  about: 'Tree bitmap whose banks reach a pool of memory blocks through a crossbar',
  source:
    'F. Baboescu, S. Rajgopal, L.-B. Huang and N. Richardson, "Hardware Implementation of a Tree Based IP Lookup Algorithm for OC-768 and beyond", 2005',
  maxWidth: 128,
  takesUpdates: true,
  parameters: {
    banks: { about: 'pipeline banks, of 4 bits each; 0 gives what the longest prefix needs', default: 0, max: 33 },
    blocks: { about: 'blocks in the pool; 0 gives what the table needs', default: 0, max: 4096 },
    'block-entries': {
      about: 'entries in a block, two a node; 0 chooses by the table',
      default: 0,
      choices: [0, ...powersOfTwo(6, 18)],
    },
    'next-hops': { about: 'entries of the external memory; 0 gives what is needed', default: 0, max: 2 ** 24 },
    'node-types': {
      about: 'all adds packed and path-compressed words to the plain child and end words',
      default: 'all',
      choices: ['all', 'plain'],
    },
    ...externalParameter('the next-hop memory'),
    clocks: { about: 'registers from one bank to the next', default: 4, min: 2, max: 4 },
    'index-only': { about: 'keep next hops in the blocks, with no external memory', default: false },
    parents: { about: "how compaction finds a table's parent", default: 'pointers', choices: PARENT_SEARCHES },
    exact: { about: 'add the port fields exact and length, for exact matches', default: false },
    queue: { about: 'results that can wait, in order, for a slow reader', default: 0, max: 128 },
    contexts: { about: 'results kept for reading by context', default: 0, choices: [0, ...powersOfTwo(1, 7)] },
  },
  compile: (table, parameters, updates) => new CompiledNse([table], parameters, updates),
};

/** Compiles several logical tables into one `st-nse-crossbar-trie`. Its input port gains the field `table`. */
export function compileLogicalTables(
  tables: readonly RoutingTable[],
  parameters: Partial<NseParameters> = {},
  updates: readonly Update[] = [],
): CompiledNse {
  const { name, parameters: declared } = stNseCrossbarTrie;
  return new CompiledNse(tables, resolveParameters(name, declared, parameters), updates);
}
