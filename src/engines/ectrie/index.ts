import type { Engine } from '../engine.ts';
import { CompiledTrie } from './compiled.ts';
import { BLOOM_KINDS, type FilterParameters } from './placement.ts';
import { CompactTrie } from './trie.ts';

export type EctrieParameters = FilterParameters & { entries: number; 'ram-stage': boolean };

export const ectrie: Engine<EctrieParameters> = {
  name: 'ectrie',
  about: 'Enhanced compact trie with epsilon links, one stage a depth',
  source: 'P. Dabholkar, "A Null Convention Logic based platform for high speed low energy IP packet forwarding", 2018',
  maxWidth: 128,
  takesUpdates: true,
  parameters: {
    entries: { about: 'prefixes in a node (P_trie)', default: 2, min: 1, max: 16 },
    'null-column': { about: 'store empty words of the prefix RAM as Null', default: false },
    'ram-stage': { about: "make each depth's RAMs a pipeline stage of their own, as the thesis does", default: false },
    bloom: { about: 'Bloom filters before the prefix RAMs', default: 'none', choices: BLOOM_KINDS },
    'bloom-scale': { about: 'filter bits for each prefix (M_bf)', default: 8, choices: [1, 2, 4, 8, 16, 32] },
    'bloom-stages': { about: 'stages with a targeted filter, as 8,11-22; auto takes those that save', default: 'auto' },
  },
  compile: (table, parameters, updates) =>
    new CompiledTrie(new CompactTrie(table, parameters.entries), table, parameters, updates),
};
