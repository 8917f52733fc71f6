import { widthOf } from '../../design/index.ts';
import type { Engine, Figure } from '../engine.ts';
import { type Band, entryShape } from '../shared/band.ts';
import { BinaryTrie } from '../shared/binary-trie.ts';
import { branchCircuit, writePathOf } from '../shared/branch-circuit.ts';
import {
  BRANCH_PARAMETERS,
  type Branch,
  BranchModel,
  type BranchSettings,
  directBranch,
  ramsOf,
  stageCount,
} from '../shared/branches.ts';
import { bstBranch, type CompleteBst } from '../shared/complete-bst.ts';
import { noRoom } from '../shared/host-ram.ts';
import { hopBitsOf, rehearse, storedBits } from '../shared/stored.ts';
import { UpdateCost } from '../shared/write-bubbles.ts';
import { BandTrees, TREE_KINDS, type TreeKind } from './bands.ts';
import { bestBands, leafCounts } from './partition.ts';
import { TwoThreeTree } from './two-three.ts';
import { twoThreeBranch } from './two-three-branch.ts';

const NAME = 'dpp-partitioned-trees';
const OBJECTIVES = ['bits', 'entries'] as const;

type Settings = BranchSettings & {
  tree: TreeKind;
  bands: number;
  objective: (typeof OBJECTIVES)[number];
  'banks-in-turn': boolean;
};

function bandFigures(bands: readonly Band[], counts: readonly number[][]): Record<string, Figure> {
  return Object.fromEntries(
    bands
      .toReversed()
      .map(({ low, high }) => [
        `band${high}`,
        { label: `entries for lengths ${low} to ${high}`, value: counts[low][high] },
      ]),
  );
}

const heightsOf = ({ trees }: BandTrees) => trees.map(({ levels }) => levels.length);

export const dppPartitionedTrees: Engine<Settings> = {
  name: NAME,
  about: 'Lengths cut into bands by dynamic programming, each leaf-pushed into a binary or 2-3 search tree',
  source:
    'H. Le and V. K. Prasanna, "Scalable Tree-based Architectures for IPv4/v6 Lookup Using Prefix Partitioning", 2012',
  maxWidth: 128,
  takesUpdates: true,
  parameters: {
    tree: { about: 'a complete binary search tree, or a 2-3 tree', default: 'bst', choices: TREE_KINDS },
    bands: { about: 'bands of lengths (k); 1 is plain leaf-pushing', default: 6, min: 1, max: 128 },
    objective: { about: 'what the cuts minimise', default: 'bits', choices: OBJECTIVES },
    'banks-in-turn': { about: 'read the two halves of a 3-node in two stages', default: false },
    ...BRANCH_PARAMETERS,
  },
  compile(table, settings, updates) {
    const { width, routes } = table;
    const hopBits = hopBitsOf(table);
    const writable = updates.length > 0;
    const trie = new BinaryTrie(table);
    const counts = leafCounts(trie);
    const entryCost = (band: Band) => (settings.objective === 'bits' ? widthOf(entryShape(band, hopBits)) : 1);
    const longest = [...routes, ...updates].reduce((most, { length }) => Math.max(most, length), 0);
    const bands = bestBands(longest, settings.bands, (band) => counts[band.low][band.high] * entryCost(band));
    const build = () => new BandTrees(writable ? new BinaryTrie(table) : trie, bands, settings.tree);
    const { host, grown } = rehearse(build, updates);
    const heights = heightsOf(grown);
    const branches = host.trees.map((tree, i): Branch => {
      const options = { name: `band${bands[i].high}`, band: bands[i], width, hopBits };
      return tree instanceof TwoThreeTree
        ? twoThreeBranch(tree, grown.trees[i] as TwoThreeTree, { ...options, inTurn: settings['banks-in-turn'] })
        : bstBranch(tree, tree.layOut(grown.trees[i] as CompleteBst, 0), options);
    });
    branches.push(directBranch(host.defaultRoute, { name: 'default_route', bits: 0, width, hopBits }));
    const rams = ramsOf(branches);
    const entries = bands.reduce((sum, { low, high }) => sum + counts[low][high], 0);
    const model = new BranchModel(branches, settings);
    const writePath = writePathOf(rams, settings);
    const cost = new UpdateCost();
    return {
      nodes: entries,
      stages: stageCount(branches, settings) + 1,
      memoryBits: storedBits(rams),
      lookup: (address) => model.lookup(address),
      update(update) {
        host.apply(update);
        if (heightsOf(host).some((height, i) => height > heights[i])) throw noRoom('a search tree');
        return cost.count(writePath.takeTokens());
      },
      figures: () => ({
        ...bandFigures(bands, counts),
        entriesPerPrefix: { label: 'entries a prefix', value: entries / Math.max(1, routes.length) },
        bytesPerByte: { label: 'bytes a byte of prefix', value: storedBits(rams) / Math.max(1, routes.length) / width },
        ...model.figures(),
        ...cost.figures(),
        ...(writable && { rebuilds: { label: 'rebuilds', value: host.rebuilds } }),
      }),
      design: () =>
        branchCircuit(branches, { name: NAME, width, settings, writePath: writable ? writePath : undefined }),
    };
  },
};
