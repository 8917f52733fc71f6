import { unknownName } from '../support/suggest.ts';
import { bankedMultibitTrie } from './banked-multibit-trie/index.ts';
import { binaryTrie } from './binary-trie/index.ts';
import { bstLengthGroups } from './bst-length-groups/index.ts';
import { clips } from './clips/index.ts';
import { depthBoundedMultiPipeline } from './depth-bounded-multi-pipeline/index.ts';
import { dppPartitionedTrees } from './dpp-partitioned-trees/index.ts';
import { ectrie } from './ectrie/index.ts';
import type { Engine } from './engine.ts';
import { fullParallelMatch } from './full-parallel-match/index.ts';
import { fullSerialScan } from './full-serial-scan/index.ts';
import { ipSplit } from './ip-split/index.ts';
import { ipSplitBucket } from './ip-split-bucket/index.ts';
import { ipSplitBucketUpdatable } from './ip-split-bucket-updatable/index.ts';
import { kMultibitTriePipeline } from './k-multibit-trie-pipeline/index.ts';
import { layeredTrees } from './layered-trees/index.ts';
import { olp } from './olp/index.ts';
import { parallelIgu } from './parallel-igu/index.ts';
import { pfl } from './pfl/index.ts';
import { safilTorus } from './safil-torus/index.ts';
import { stNseCrossbarTrie } from './st-nse-crossbar-trie/index.ts';
import { tcam } from './tcam/index.ts';

/** The built-in lookup engines. */
export const engines: readonly Engine[] = [
  ectrie,
  binaryTrie,
  kMultibitTriePipeline,
  olp,
  depthBoundedMultiPipeline,
  pfl,
  clips,
  bstLengthGroups,
  dppPartitionedTrees,
  layeredTrees,
  parallelIgu,
  safilTorus,
  tcam,
  fullSerialScan,
  fullParallelMatch,
  ipSplit,
  ipSplitBucket,
  ipSplitBucketUpdatable,
  bankedMultibitTrie,
  stNseCrossbarTrie,
];

export function findEngine(name: string): Engine {
  const engine = engines.find((known) => known.name === name);
  if (engine) return engine;
  throw unknownName(
    'engine',
    name,
    engines.map((known) => known.name),
  );
}
