import type { Engine } from '../engine.ts';
import { trieCircuit } from './circuit.ts';
import { layoutOf, memoryBits } from './layout.ts';
import { TrieModel } from './model.ts';
import { buildTrie } from './trie.ts';

export const ectrie: Engine<{ entries: number; 'null-column': boolean }> = {
  name: 'ectrie',
  about: 'Enhanced compact trie with epsilon links, one stage a depth',
  source: 'P. Dabholkar, "A Null Convention Logic based platform for high speed low energy IP packet forwarding", 2018',
  maxWidth: 128,
  takesUpdates: false,
  parameters: {
    entries: { about: 'prefixes in a node (P_trie)', default: 2, min: 1, max: 16 },
    'null-column': { about: 'store empty words of the prefix RAM as Null', default: false },
  },
  compile(table, parameters) {
    const trie = buildTrie(table, parameters.entries);
    const layout = layoutOf(trie, parameters.entries, table.hops.length);
    const model = new TrieModel(trie);
    const nodes = trie.stages.flat().filter((node) => node !== undefined);
    return {
      nodes: nodes.length,
      stages: trie.stages.length,
      memoryBits: memoryBits(trie, layout),
      lookup: (address) => model.lookup(address),
      figures: () => ({
        prefixNodes: { label: 'nodes with prefixes', value: nodes.filter((node) => node.entries.length > 0).length },
        accesses: { label: 'prefix RAM accesses a lookup', value: model.accesses / model.lookups },
        emptyShare: {
          label: 'accesses that find no prefix',
          value: model.emptyAccesses / model.accesses,
          unit: 'share',
        },
      }),
      design: () => trieCircuit(trie, layout, parameters['null-column']),
    };
  },
};
