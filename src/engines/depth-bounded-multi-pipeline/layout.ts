import { bitsFor } from '../../design/index.ts';
import type { WriteToken } from '../engine.ts';
import { bitsAt } from '../shared/expansion.ts';
import { noRoom } from '../shared/host-ram.ts';
import { type Stored, stored } from '../shared/stored.ts';
import { bubblesOf, type Lane } from '../shared/write-bubbles.ts';
import type { Forest } from './forest.ts';

type PointerShape = { distance: number; address: number };
export type NodeShape = { hop: number; children: PointerShape[] };
type StartShape = PointerShape & { pipeline: number; depth: number };
export type RowShape = { value: number; care: number; inUse: 1 };

/** What the circuit stores, with every field sized from the data. */
export interface Layout {
  readonly sramA: Stored<StartShape>;
  readonly tcam: Stored<RowShape>;
  readonly sramB: Stored<StartShape>;
  readonly pipelines: readonly (readonly Stored<NodeShape>[])[];
  /** A bubble goes down one pipeline, so they all share a lane for each stage. */
  readonly stageLanes: readonly Lane[];
}

export function layoutOf({ index, pipelines }: Forest, grown: Forest, width: number, hopBits: number): Layout {
  const depths = pipelines[0].map((_, stage) => Math.max(...grown.pipelines.map((rams) => rams[stage].depth)));
  const pointerFrom = (stage: number) => ({
    distance: bitsFor(depths.length - stage),
    address: bitsFor(Math.max(0, ...depths.slice(stage)) - 1),
  });
  const stageLanes = depths.map((depth, stage) => {
    const shape = { hop: hopBits, children: [pointerFrom(stage + 1), pointerFrom(stage + 1)] };
    return { name: `stage${stage}`, shape, depth };
  });
  const { longest, rows } = grown.index;
  const start = { ...pointerFrom(0), pipeline: bitsFor(pipelines.length - 1), depth: bitsFor(longest) };
  const rowShape = { value: longest, care: longest, inUse: 1 } as const;
  return {
    sramA: stored(
      { name: 'sram_a', shape: { ...start, depth: 0 }, depth: index.top.length },
      index.topStarts,
      (word) => ({ ...word, depth: 0 }),
    ),
    tcam: stored({ name: 'tcam', shape: rowShape, depth: rows.depth }, index.rows, (row) => {
      if (!row) return {};
      if (row.length > longest) throw noRoom('the TCAM');
      const care = 2 ** longest - 2 ** (longest - row.length);
      return { value: bitsAt(row.address, width, 0, longest), care, inUse: true };
    }),
    sramB: stored({ name: 'sram_b', shape: start, depth: rows.depth }, index.deepStarts, (word) => word),
    pipelines: pipelines.map((rams, pipeline) =>
      rams.map((ram, stage) =>
        stored({ ...stageLanes[stage], depth: grown.pipelines[pipeline][stage].depth }, ram, (word) => word),
      ),
    ),
    stageLanes,
  };
}

/** The bubbles for what the host has changed. Those of the pipelines take the index's writes along. */
export function takeBubbles({ sramA, tcam, sramB, pipelines }: Layout): WriteToken[] {
  const forStages = pipelines.flatMap((stages, pipeline) => bubblesOf(stages, pipeline));
  const forIndex = bubblesOf([sramA, tcam, sramB]);
  return Array.from({ length: Math.max(forStages.length, forIndex.length) }, (_, i) => ({
    fields: { ...forIndex[i]?.fields, ...forStages[i]?.fields },
  }));
}
