import { bitsFor } from '../../design/index.ts';
import { type Stored, stored } from '../shared/stored.ts';
import { KEYS_IN_BRANCH, KEYS_IN_LEAF } from './forest.ts';
import { type Phases, ROW_BITS, type TreePhase } from './phases.ts';

type RootShape = { levels: number; address: number };
export type RowShape = { root: RootShape; markers: number; routes: number };
export type NodeShape = { items: { key: number; marker: 1; route: 1; id: number }[]; children: number[] };

export interface TreeLayout extends Pick<TreePhase, 'infixBits' | 'isByRow'> {
  /** Bits of the ID so far that go into a key. */
  readonly parentBits: number;
  readonly root: RootShape;
  /** By height, so the last stage is first. */
  readonly levels: readonly Stored<NodeShape>[];
}

export interface TailLayout {
  readonly stride: number;
  readonly bitmaps: Stored<number>;
  readonly children: Stored<number>;
  readonly results: Stored<number>;
}

/** What the circuit stores, with every field sized from the data. */
export interface Layout {
  readonly emptyId: number;
  readonly idBits: number;
  readonly rows: Stored<RowShape> | undefined;
  readonly registers: Stored<number[]>;
  readonly trees: readonly TreeLayout[];
  readonly tailRoots: Stored<number>;
  readonly tail: readonly TailLayout[];
  readonly results: Stored<number>;
}

const asIs = <W>(word: W) => word;
const addressBits = (depth: number) => bitsFor(depth - 1);

function treeLayout({ phase, infixBits, isByRow, forest }: TreePhase, grown: TreePhase, idBits: number): TreeLayout {
  const depths = Array.from({ length: grown.forest.stages }, (_, height) => grown.forest.level(height).depth);
  const parentBits = isByRow ? ROW_BITS : phase === 0 ? 0 : idBits;
  const item = { key: parentBits + infixBits, marker: 1, route: 1, id: idBits } as const;
  const levels = depths.map((depth, height) => {
    const shape: NodeShape = {
      items: new Array(height === 0 ? KEYS_IN_LEAF : KEYS_IN_BRANCH).fill(item),
      children: height === 0 ? [] : new Array(KEYS_IN_BRANCH + 1).fill(addressBits(depths[height - 1])),
    };
    return stored({ name: `phase${phase + 1}_height${height}`, shape, depth }, forest.level(height), asIs);
  });
  const root = { levels: bitsFor(depths.length), address: addressBits(Math.max(0, ...depths)) };
  return { infixBits, isByRow, parentBits, root, levels };
}

export function layoutOf(host: Phases, grown: Phases, hopBits: number): Layout {
  const ids = grown.tables.results.depth;
  const idBits = addressBits(ids);
  const trees = host.trees.map((phase, i) => treeLayout(phase, grown.trees[i], idBits));
  const nodes = grown.tail.stages.map(({ bitmaps }) => bitmaps.depth);
  const tail = host.tail.stages.map(({ stride, bitmaps, children, results }, i) => {
    const name = `tail${i + 1}`;
    const depth = nodes[i] * 2 ** stride;
    const childBits = i + 1 < nodes.length ? addressBits(nodes[i + 1]) : hopBits;
    return {
      stride,
      bitmaps: stored({ name: `${name}_bitmaps`, shape: 2 ** stride, depth: nodes[i] }, bitmaps, asIs),
      children: stored({ name: `${name}_children`, shape: childBits, depth }, children, asIs),
      results: stored({ name: `${name}_results`, shape: hopBits, depth }, results, asIs),
    };
  });
  const rowShape = { root: trees[0].root, markers: 2 ** ROW_BITS, routes: 2 ** ROW_BITS };
  const registerShape = trees.map(({ root }) => root.levels);
  return {
    emptyId: host.tables.emptyId,
    idBits,
    rows: host.rows && stored({ name: 'phase1_rows', shape: rowShape, depth: host.rows.depth }, host.rows, asIs),
    registers: stored({ name: 'skip0', shape: registerShape, depth: 1 }, host.registers, asIs),
    trees,
    tailRoots: stored({ name: 'tail_roots', shape: addressBits(nodes[0]), depth: ids }, host.tail.roots, asIs),
    tail,
    results: stored({ name: 'results', shape: hopBits, depth: ids }, host.tables.results, asIs),
  };
}

/** The RAMs that are searched, and those that only hold next hops. */
export function ramsOf(layout: Layout): { search: Stored[]; results: Stored[] } {
  const { rows, registers, trees, tailRoots, tail, results } = layout;
  return {
    search: [
      ...(rows ? [rows] : []),
      registers,
      ...trees.flatMap(({ levels }) => levels),
      tailRoots,
      ...tail.flatMap(({ bitmaps, children }) => [bitmaps, children]),
    ],
    results: [results, ...tail.map((stage) => stage.results)],
  };
}
