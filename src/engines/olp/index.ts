import { bitsFor, widthOf } from '../../design/index.ts';
import { NO_ROUTE } from '../../routes/table.ts';
import type { Engine } from '../engine.ts';
import { BinaryTrie } from '../shared/binary-trie.ts';
import { hopBitsOf, rehearse, stored, storedBits } from '../shared/stored.ts';
import { bubblesOf, UpdateCost } from '../shared/write-bubbles.ts';
import { olpCircuit } from './circuit.ts';
import { MAPPINGS, type Mapping } from './mapping.ts';
import { LinearPipeline } from './pipeline.ts';
import { countRoots, initialStride, MAX_INITIAL_STRIDE } from './stride.ts';

export const olp: Engine<{ stages: number; 'initial-stride': number; mapping: Mapping }> = {
  name: 'olp',
  about: 'Leaf-pushed binary trie, spread evenly over a linear pipeline whose stages can be skipped',
  source:
    'W. Jiang and V. K. Prasanna, "A Memory-Balanced Linear Pipeline Architecture for Trie-based IP Lookup", 2007',
  maxWidth: 32,
  takesUpdates: true,
  parameters: {
    stages: { about: 'stages in the pipeline (P)', default: 24, min: 2, max: 64 },
    'initial-stride': { about: 'bits that pick a subtrie (I); 0 works it out', default: 0, max: MAX_INITIAL_STRIDE },
    mapping: { about: 'nodes to stages: evenly, or one level a stage', default: 'balanced', choices: MAPPINGS },
  },
  compile(table, settings, updates) {
    const routes = [...table.routes, ...updates].filter(({ hop }) => hop !== NO_ROUTE);
    const height = routes.reduce((most, { length }) => Math.max(most, length), 0);
    const trie = new BinaryTrie(table);
    const stride = initialStride(trie, height, settings.stages, settings['initial-stride']);
    const { host, grown } = rehearse(
      () =>
        new LinearPipeline(
          updates.length > 0 ? new BinaryTrie(table) : trie,
          stride,
          settings.stages,
          settings.mapping,
        ),
      updates,
    );
    const hopBits = hopBitsOf(table);
    const depths = grown.stages.map(({ depth }) => depth);
    const stages = host.stages.map((ram, stage) => {
      const later = depths.slice(stage + 1);
      const shape = {
        distance: bitsFor(later.length),
        value: Math.max(hopBits, bitsFor(Math.max(0, ...later) / 2 - 1)),
      };
      return stored({ name: `stage${stage}`, shape, depth: depths[stage] }, ram, (word) => word);
    });
    const counts = [countRoots(trie, stride), ...host.stages.slice(1).map((ram) => ram.blocksInUse)];
    const nodes = counts.reduce((sum, count) => sum + count);
    const cost = new UpdateCost();
    return {
      nodes,
      stages: stages.length,
      memoryBits: storedBits(stages),
      lookup: (address) => host.lookup(address),
      update(update) {
        host.apply(update);
        return cost.count(bubblesOf(stages));
      },
      figures: () => ({
        initialStride: { label: 'initial stride', value: stride },
        roots: { label: 'subtries that hold a route', value: counts[0] },
        fullestStage: { label: 'nodes in the fullest stage', value: Math.max(...counts) },
        imbalance: {
          label: 'fullest stage over the mean',
          value: (Math.max(...counts) * counts.length) / (nodes || 1),
        },
        wordBits: { label: 'widest word', value: widthOf(stages[0].shape), unit: 'bits' },
        reads: { label: 'RAM reads a lookup', value: host.reads / host.lookups },
        ...cost.figures(),
      }),
      design: () => olpCircuit(stages, { width: table.width, stride, hopBits, writable: updates.length > 0 }),
    };
  },
};
