import { bitsFor, constant, unpack, type Word } from '../../design/index.ts';
import { covers } from '../../routes/prefix.ts';
import { NO_ROUTE, type Route } from '../../routes/table.ts';
import { type Engine, type Figure, hopCode } from '../engine.ts';
import { branchCircuit, writePathOf } from '../shared/branch-circuit.ts';
import {
  BRANCH_PARAMETERS,
  type Branch,
  BranchModel,
  type BranchSettings,
  directBranch,
  noting,
  ramsOf,
  stageCount,
} from '../shared/branches.ts';
import { type BstCursor, bstBranch } from '../shared/complete-bst.ts';
import type { HostRam } from '../shared/host-ram.ts';
import { decodeMask } from '../shared/rows.ts';
import { hopBitsOf, rehearse, stored, storedBits } from '../shared/stored.ts';
import { matchLine } from '../shared/ternary.ts';
import { UpdateCost } from '../shared/write-bubbles.ts';
import { type GroupSettings, LengthGroups } from './groups.ts';

const NAME = 'bst-length-groups';

const rowShape = (width: number, hopBits: number) => ({ address: width, length: bitsFor(width), hop: hopBits });

/** A tree whose search starts with what the buffer holds for its length. */
function buffered(
  tree: Branch<BstCursor>,
  buffer: HostRam<Route>,
  { length, width, hopBits }: { length: number; width: number; hopBits: number },
): Branch<BstCursor> {
  const hopIn = (row: Word, address: Word) => {
    const held = unpack(rowShape(width, hopBits), row);
    const care = decodeMask(held.length, width);
    return held.hop.onlyIf(matchLine(address, { value: held.address, care, inUse: held.length.eq(length) }));
  };
  return {
    steps: tree.steps,
    start(address, rows) {
      const cursor = tree.start(address, rows);
      const hop = rows.reduce((sum, row) => sum.or(hopIn(row, address)), constant(0));
      return { ...cursor, ...noting(cursor, hop) };
    },
    walk(address) {
      const held = buffer.words.find(
        (row) => row?.length === length && row.hop !== NO_ROUTE && covers(row, address, width),
      );
      return { ...tree.walk(address), ...(held && { hop: held.hop, hitStep: -1 }) };
    },
  };
}

function figuresOf({ direct, groups }: LengthGroups, trees: readonly Branch[], routes: number) {
  const entries = groups.reduce(
    (sum, { tree }) => sum + tree.size,
    direct.words.filter((hop) => hop !== undefined).length,
  );
  const figures: Record<string, Figure> = {
    entries: { label: 'entries', value: entries },
    entriesPerPrefix: { label: 'entries a prefix', value: entries / Math.max(1, routes) },
    treeBits: { label: 'tree memory', value: storedBits(ramsOf(trees)), unit: 'bits' },
    treeStages: { label: 'stages of all trees', value: ramsOf(trees).length },
  };
  for (const [i, { high }] of [...groups.entries()].reverse()) {
    figures[`stages${high}`] = { label: `stages of the tree for length ${high}`, value: trees[i].steps.length };
  }
  return figures;
}

export const bstLengthGroups: Engine<GroupSettings & BranchSettings & { 'spare-stages': number }> = {
  name: NAME,
  about: 'A direct table, and a pointer-free binary search tree for each pair of lengths',
  source: 'H. Le and V. K. Prasanna, "Scalable High Throughput and Power Efficient IP-Lookup on FPGA", 2009',
  maxWidth: 32,
  takesUpdates: true,
  parameters: {
    'direct-bits': { about: 'lengths up to this go into the direct table', default: 14, max: 20 },
    'group-lengths': { about: 'lengths that are expanded into one tree', default: 2, min: 1, max: 4 },
    buffer: { about: 'ternary registers for new entries', default: 4, max: 64 },
    'spare-stages': { about: 'empty levels after each tree', default: 0, max: 4 },
    ...BRANCH_PARAMETERS,
  },
  compile(table, settings, updates) {
    const { width } = table;
    const hopBits = hopBitsOf(table);
    const writable = updates.length > 0;
    const { host, grown } = rehearse(() => new LengthGroups(table, settings), updates);
    const trees = host.groups.map(({ high: length, tree }, i) => {
      const depths = tree.layOut(grown.groups[i].tree, settings['spare-stages']);
      const options = { name: `tree${length}`, band: { low: length, high: length }, width, hopBits };
      return buffered(bstBranch(tree, depths, options), host.buffer, { length, width, hopBits });
    });
    const branches = [...trees, directBranch(host.direct, { name: 'direct', bits: host.directBits, width, hopBits })];
    const rows = { name: 'new_entries', shape: rowShape(width, hopBits), depth: writable ? settings.buffer : 0 };
    const buffer = stored(rows, host.buffer, (row) => ({ ...row, hop: hopCode(row.hop) }));
    const registers = buffer.depth > 0 ? buffer : undefined;
    const rams = [...ramsOf(branches), buffer];
    const figures = figuresOf(host, trees, table.routes.length);
    const model = new BranchModel(branches, settings);
    const writePath = writePathOf(rams, settings);
    const cost = new UpdateCost();
    return {
      nodes: figures.entries.value,
      stages: stageCount(branches, settings) + (registers ? 2 : 1),
      memoryBits: storedBits(rams),
      lookup: (address) => model.lookup(address),
      update(update) {
        host.apply(update);
        return cost.count(writePath.takeTokens());
      },
      figures: () => ({
        ...figures,
        ...model.figures(),
        ...cost.figures(),
        ...(writable && { rebuilds: { label: 'rebuilds', value: host.rebuilds } }),
      }),
      design: () =>
        branchCircuit(branches, {
          name: NAME,
          width,
          settings,
          writePath: writable ? writePath : undefined,
          registers,
        }),
    };
  },
};
