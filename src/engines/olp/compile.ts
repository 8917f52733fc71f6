import { bitsFor, widthOf } from '../../design/index.ts';
import type { RoutingTable, Update } from '../../routes/table.ts';
import { sum } from '../../support/lists.ts';
import { type CompiledTable, type Figure, hopCode } from '../engine.ts';
import { BinaryTrie } from '../shared/binary-trie.ts';
import { bitsAt } from '../shared/expansion.ts';
import { HostRam } from '../shared/host-ram.ts';
import { hopBitsOf, rehearse, type Stored, stored, storedBits } from '../shared/stored.ts';
import { bubblesOf, UpdateCost } from '../shared/write-bubbles.ts';
import { linearCircuit } from './circuit.ts';
import { campCircuit, IN_FLIGHT, ringCircuit } from './circular.ts';
import { type Mapping, mapRound, type Node } from './mapping.ts';
import { LinearPipeline, MISS, type Pointer, Walker } from './pipeline.ts';
import { countRoots } from './stride.ts';

/** What every topology starts from. */
export interface Plan {
  readonly table: RoutingTable;
  readonly trie: BinaryTrie;
  readonly stride: number;
  readonly stageCount: number;
}

const valueBits = (table: RoutingTable, depths: readonly number[]) =>
  Math.max(hopBitsOf(table), bitsFor(Math.max(0, ...depths) / 2 - 1));

/** `counts` are the nodes in each stage. */
function figuresOf(stride: number, counts: number[], first: Stored, walker: Walker): Record<string, Figure> {
  const fullest = Math.max(...counts);
  return {
    initialStride: { label: 'initial stride', value: stride },
    firstStage: { label: 'nodes in the first stage', value: counts[0] },
    fullestStage: { label: 'nodes in the fullest stage', value: fullest },
    imbalance: { label: 'fullest stage over the mean', value: (fullest * counts.length) / (sum(counts) || 1) },
    wordBits: { label: 'widest word of a stage', value: widthOf(first.shape), unit: 'bits' },
    reads: { label: 'stage reads a lookup', value: walker.meanReads },
  };
}

export function compileLinear(plan: Plan, mapping: Mapping, updates: readonly Update[]): CompiledTable {
  const { table, trie, stride, stageCount } = plan;
  const { width } = table;
  const writable = updates.length > 0;
  const build = () => new LinearPipeline(writable ? new BinaryTrie(table) : trie, stride, stageCount, mapping);
  const { host, grown } = rehearse(build, updates);
  const depths = grown.stages.map(({ depth }) => depth);
  const stages = host.stages.map((ram, stage) => {
    const later = depths.slice(stage + 1);
    const shape = { distance: bitsFor(later.length), value: valueBits(table, later) };
    return stored({ name: `stage${stage}`, shape, depth: depths[stage] }, ram, (word) => word);
  });
  const counts = [countRoots(trie, stride), ...host.stages.slice(1).map((ram) => ram.blocksInUse)];
  const walker = new Walker(host.stages, width, stride);
  const cost = new UpdateCost();
  return {
    nodes: sum(counts),
    stages: stageCount,
    memoryBits: storedBits(stages),
    lookup: (address) => walker.lookup(address, { distance: 1, value: bitsAt(address, width, 0, stride) }),
    update(update) {
      host.apply(update);
      return cost.count(bubblesOf(stages));
    },
    figures: () => ({ ...figuresOf(stride, counts, stages[0], walker), ...cost.figures() }),
    design: () => linearCircuit(stages, { width, stride, hopBits: hopBitsOf(table) }, writable),
  };
}

/** The paper's two rivals. They store the same words, and a child is always in the next stage round. */
export function compileCircular(plan: Plan, topology: 'ring' | 'camp', queueSlots: number): CompiledTable {
  const { table, trie, stride, stageCount } = plan;
  const { width } = table;
  const rams = Array.from({ length: stageCount }, () => new HostRam<Pointer>(2));
  const store = ({ stage, hop, children }: Node): number => {
    const node = rams[stage].allocate();
    for (const bit of [0, 1]) {
      const word = children ? { distance: 1, value: store(children[bit]) } : { distance: 0, value: hopCode(hop) };
      rams[stage].write(2 * node + bit, word);
    }
    return node;
  };
  const roots = new HostRam<Pointer>();
  for (const [top, root] of mapRound(trie, stride, stageCount).entries()) {
    if (root) roots.write(top, { distance: root.stage + 1, value: store(root) });
  }
  const value = valueBits(
    table,
    rams.map(({ depth }) => depth),
  );
  const stages = rams.map((ram, stage) =>
    stored({ name: `stage${stage}`, shape: { distance: 1, value }, depth: ram.depth }, ram, (word) => word),
  );
  const indexShape = { distance: bitsFor(stageCount), value };
  const circle = {
    stages,
    index: stored({ name: 'roots', shape: indexShape, depth: 2 ** stride }, roots, (word) => word),
  };
  const counts = rams.map((ram) => ram.blocksInUse);
  const walker = new Walker(rams, width, stride);
  const sizes = { width, stride, hopBits: hopBitsOf(table) };
  return {
    nodes: sum(counts),
    stages: stageCount,
    memoryBits: storedBits([circle.index, ...stages]),
    maxInFlight: IN_FLIGHT[topology](stageCount),
    lookup: (address) => walker.lookup(address, roots.words[bitsAt(address, width, 0, stride)] ?? MISS),
    figures: () => figuresOf(stride, counts, stages[0], walker),
    design: () => (topology === 'ring' ? ringCircuit(circle, sizes) : campCircuit(circle, sizes, queueSlots)),
  };
}
