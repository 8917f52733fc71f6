import { bitsFor } from '../../design/index.ts';
import type { Update } from '../../routes/table.ts';
import { sum } from '../../support/lists.ts';
import type { Engine, Figure } from '../engine.ts';
import { type ExternalSettings, externalParameter } from '../shared/external.ts';
import { noRoom } from '../shared/host-ram.ts';
import { hopBitsOf, rehearse, storedBits } from '../shared/stored.ts';
import { bubblesOf, UpdateCost } from '../shared/write-bubbles.ts';
import { clipsCircuit } from './circuit.ts';
import { type Layout, layoutOf, ramsOf } from './layout.ts';
import { Phases } from './phases.ts';
import { stagesOf, stepsOf } from './steps.ts';

function figuresOf({ tables, tail }: Phases, layout: Layout): Record<string, Figure> {
  const treeStages = layout.trees.flatMap(({ levels }) => levels);
  const byPhase = tables.tables.map(({ size }, i) => [
    `phase${i + 1}`,
    { label: `entries in phase ${i + 1}`, value: size },
  ]);
  return {
    ...Object.fromEntries(byPhase),
    ...(layout.rows && { directBits: { label: 'direct table', value: storedBits([layout.rows]), unit: 'bits' } }),
    treeStages: { label: 'stages of search trees', value: treeStages.length },
    treeNodes: { label: 'tree nodes', value: treeStages.reduce((sum, { depth }) => sum + depth, 0) },
    treeLeaves: { label: 'tree leaves', value: sum(layout.trees.map(({ levels }) => levels[0]?.depth ?? 0)) },
    tailNodes: {
      label: 'tail nodes',
      value: tail.stages.reduce((sum, { bitmaps }) => sum + bitmaps.blocksInUse - 1, 0),
    },
    resultBits: { label: 'next-hop tables', value: storedBits(ramsOf(layout).results), unit: 'bits' },
  };
}

export const clips: Engine<ExternalSettings & { 'tail-bits': number; lanes: number }> = {
  name: 'clips',
  about: 'Binary search on prefix length: a direct table, a forest of 2-3 trees, and a tree bitmap',
  source:
    'Y.-H. E. Yang, O. Erdem and V. K. Prasanna, "High Performance IP Lookup on FPGA with Combined Length-Infix Pipelined Search", 2011',
  maxWidth: 128,
  takesUpdates: true,
  parameters: {
    'tail-bits': {
      about: 'bits of the last phase, and of the tree bitmap after it',
      default: 8,
      choices: [1, 2, 4, 8],
    },
    lanes: { about: 'lookups a cycle, each through its own port of every RAM', default: 2, min: 1, max: 2 },
    ...externalParameter("the last two levels of the trees, and the tail's child pointers"),
  },
  compile(table, { 'tail-bits': tailBits, lanes, 'external-memory': place }, updates) {
    const { width } = table;
    const paddedWidth = Math.max(2 * tailBits, 2 ** bitsFor(width - 1));
    const padding = BigInt(paddedWidth - width);
    const pad = (route: Update) => (padding ? { ...route, address: route.address << padding } : route);
    const padded = { ...table, width: paddedWidth, routes: table.routes.map(pad) };
    const { host, grown } = rehearse(() => new Phases(padded, tailBits), updates.map(pad));
    const layout = layoutOf(host, grown, hopBitsOf(table));
    const rams = Object.values(ramsOf(layout)).flat();
    const figures = figuresOf(host, layout);
    const cost = new UpdateCost();
    return {
      nodes: host.tables.tables.reduce((sum, { size }) => sum + size, figures.tailNodes.value),
      stages: sum(stepsOf(layout).map((step) => stagesOf(step, place))),
      memoryBits: storedBits(rams),
      lookup: (address) => host.lookup(address << padding),
      update(update) {
        host.apply(pad(update));
        if (host.trees.some(({ forest }, i) => forest.stages > layout.trees[i].levels.length))
          throw noRoom('the trees');
        return cost.count(bubblesOf(rams));
      },
      figures: () => ({ ...figures, ...cost.figures() }),
      design: () => clipsCircuit(layout, { width, paddedWidth, lanes, place, writable: updates.length > 0 }),
    };
  },
};
