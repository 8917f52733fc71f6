import { NO_ROUTE, type Route, type Update } from '../../routes/table.ts';
import { sum } from '../../support/lists.ts';
import type { Engine, Figure } from '../engine.ts';
import { type ExternalSettings, externalParameter } from '../shared/external.ts';
import { noRoom } from '../shared/host-ram.ts';
import { hopBitsOf, storedBits } from '../shared/stored.ts';
import { bubblesOf, UpdateCost } from '../shared/write-bubbles.ts';
import { type CircuitOptions, parallelIguCircuit, stagesOf } from './circuit.ts';
import { Group, type Run } from './group.ts';
import { type Budgets, checkBudgets, estimatedBits, onChipBlocks, placeGroups } from './grouping.ts';
import { checkRoom, type Layout, lanesOf, layoutOf, ramsOf } from './layout.ts';

/** -1 where no group has the update's length. */
const rankOf = (groups: readonly Group[], { length }: Update) =>
  groups.findIndex(({ run }) => run.shortest <= length && length <= run.longest);

/** Prefixes of each length, those to be announced included. An empty table still gets one unit. */
function countsOf(byLength: readonly Route[][], updates: readonly Update[]): number[] {
  const counts = byLength.map(({ length }) => length);
  for (const { length, hop } of updates) if (hop !== NO_ROUTE) counts[length]++;
  if (sum(counts) === 0) counts[0] = 1;
  return counts;
}

function figuresOf(groups: readonly Group[], { units, hops }: Layout): Record<string, Figure> {
  const bitsOf = (some: Layout['units']) => storedBits(some.flatMap(({ h, g }) => [h, g]));
  const entries = sum(groups.map(({ unit }) => unit.size));
  const byGroup = groups.map(({ run: { shortest, longest }, unit }, i) => {
    const lengths = shortest === longest ? `/${longest}` : `/${shortest} to /${longest}`;
    return [
      `entries${longest}`,
      { label: `entries of ${lengths}${units[i].isOffChip ? ', off chip' : ''}`, value: unit.size },
    ];
  });
  const estimate = sum(groups.map(({ unit }) => estimatedBits(unit.size, unit.width)));
  return {
    units: { label: 'units', value: units.length },
    ...Object.fromEntries(byGroup),
    fill: { label: 'words of G in use', value: entries / sum(units.map(({ g }) => g.depth)), unit: 'share' },
    unitBits: { label: 'H and G', value: bitsOf(units), unit: 'bits' },
    estimatedBits: { label: "H and G by the paper's formula", value: estimate, unit: 'bits' },
    offChipBits: { label: 'off the chip', value: bitsOf(units.filter(({ isOffChip }) => isOffChip)), unit: 'bits' },
    resultBits: { label: 'next-hop table', value: storedBits([hops]), unit: 'bits' },
  };
}

export const parallelIgu: Engine<Budgets & ExternalSettings & Pick<CircuitOptions, 'lanes' | 'selector'>> = {
  name: 'parallel-igu',
  about: 'A collision-free hash for each group of prefix lengths, all read at once, and a chain of selectors',
  source:
    'H. Nakahara, T. Sasao, M. Matsuura, H. Iwamoto and Y. Terao, "A Memory-Based IPv6 Lookup Architecture Using Parallel Index Generation Units", 2014',
  maxWidth: 128,
  takesUpdates: true,
  parameters: {
    span: { about: 'the most lengths in one group; 1 gives a unit for each', default: 4, min: 1, max: 8 },
    'merge-blocks': { about: 'blocks of 36 Kbit that merged lengths may take on the chip', default: 5, min: 2 },
    'on-chip-blocks': { about: 'blocks of 36 Kbit that the chip has', default: 1064 },
    'off-chip-units': { about: 'units off the chip, for the most populous lengths', default: 2, max: 129 },
    'off-chip-kbit': { about: 'memory of each unit off the chip', default: 18_432, min: 1 },
    selector: { about: 'how the maximum selectors are joined', default: 'chain', choices: ['chain', 'tree'] },
    lanes: { about: 'lookups a cycle, on doubled logic and dual-ported memories', default: 2, min: 1, max: 2 },
    ...externalParameter('the RAMs of the off-chip units'),
  },
  compile(table, { lanes, selector, 'external-memory': external, ...budgets }, updates) {
    const { width } = table;
    const writable = updates.length > 0;
    const byLength = Array.from({ length: width + 1 }, (): Route[] => []);
    for (const route of table.routes) byLength[route.length].push(route);
    const build = (run: Run) => new Group(run, width, byLength);
    // The groups that were built to be placed go through the updates first, to show how much room those need.
    const placed = placeGroups(countsOf(byLength, updates), budgets, build);
    const grown = placed.map(({ group }) => group);
    for (const update of updates) grown[rankOf(grown, update)]?.apply(update);
    checkBudgets(placed, budgets);
    const host = writable ? grown.map(({ run }) => build(run)) : grown;
    const layout = layoutOf(host, placed, hopBitsOf(table), writable);
    const figures = figuresOf(host, layout);
    const cost = new UpdateCost();
    return {
      nodes: sum(host.map(({ unit }) => unit.size)),
      stages: stagesOf(layout, { selector, external }),
      memoryBits: storedBits(ramsOf(layout)),
      lookup: (address) => host.reduceRight((hop, group) => (hop === NO_ROUTE ? group.lookup(address) : hop), NO_ROUTE),
      update(update) {
        const rank = rankOf(host, update);
        if (rank < 0 && update.hop === NO_ROUTE) return cost.count([]);
        if (rank < 0 || !writable) throw noRoom(`a unit for /${update.length}`);
        host[rank].apply(update);
        checkRoom(host[rank], grown[rank]);
        return cost.count(bubblesOf(lanesOf(layout)));
      },
      figures: () => ({
        ...figures,
        blocks: { label: 'blocks of 36 Kbit on the chip', value: onChipBlocks(placed) },
        ...(writable && { rebuilds: { label: 'units rebuilt', value: sum(host.map(({ unit }) => unit.rebuilds)) } }),
        ...cost.figures(),
      }),
      design: () => parallelIguCircuit(layout, { width, lanes, selector, writable, external }),
    };
  },
};
