import { NO_ROUTE } from '../../routes/table.ts';
import { InputError } from '../../support/diagnostic.ts';
import type { Engine } from '../engine.ts';
import { BinaryTrie } from '../shared/binary-trie.ts';
import { compileCircular, compileLinear } from './compile.ts';
import { MAPPINGS, type Mapping } from './mapping.ts';
import { initialStride, MAX_INITIAL_STRIDE } from './stride.ts';

const TOPOLOGIES = ['linear', 'ring', 'camp'] as const;

type Settings = {
  stages: number;
  'initial-stride': number;
  mapping: Mapping;
  topology: (typeof TOPOLOGIES)[number];
  queue: number;
};

export const olp: Engine<Settings> = {
  name: 'olp',
  about: 'Leaf-pushed binary trie, spread evenly over a linear pipeline whose stages can be skipped',
  source:
    'W. Jiang and V. K. Prasanna, "A Memory-Balanced Linear Pipeline Architecture for Trie-based IP Lookup", 2007',
  maxWidth: 32,
  takesUpdates: true,
  parameters: {
    stages: { about: 'stages in the pipeline (P)', default: 24, min: 2, max: 64 },
    'initial-stride': { about: 'bits that pick a subtrie (I); 0 works it out', default: 0, max: MAX_INITIAL_STRIDE },
    mapping: { about: 'nodes to linear stages: evenly, or one level a stage', default: 'balanced', choices: MAPPINGS },
    topology: {
      about: "the linear pipeline, or one of the paper's circular rivals",
      default: 'linear',
      choices: TOPOLOGIES,
    },
    queue: { about: 'lookups that can wait at each entry of CAMP', default: 2, min: 1, max: 64 },
  },
  compile(table, { stages, 'initial-stride': given, mapping, topology, queue }, updates) {
    if (topology !== 'linear' && updates.length > 0) {
      throw new InputError(`cannot apply updates because a write bubble cannot pass through the ${topology} topology`, {
        remedy: 'use topology=linear',
      });
    }
    const routes = [...table.routes, ...updates].filter(({ hop }) => hop !== NO_ROUTE);
    const height = routes.reduce((most, { length }) => Math.max(most, length), 0);
    const trie = new BinaryTrie(table);
    const plan = { table, trie, stride: initialStride(trie, height, stages, given), stageCount: stages };
    return topology === 'linear' ? compileLinear(plan, mapping, updates) : compileCircular(plan, topology, queue);
  },
};
