import { widthOf } from '../../design/index.ts';
import { generateTraffic, type RoutingTable } from '../../routes/index.ts';
import { defaultTechnology, findCorner, type RamShape, ramReadCost } from '../../sim/index.ts';
import { InputError } from '../../support/diagnostic.ts';
import { type Filters, filterFor, program } from './filter.ts';
import { type Layout, prefixShape } from './layout.ts';
import { TrieModel } from './model.ts';
import type { CompactTrie } from './trie.ts';

export const BLOOM_KINDS = ['none', 'monolithic', 'pipelined', 'targeted'] as const;
type BloomKind = (typeof BLOOM_KINDS)[number];

export type FilterParameters = {
  bloom: BloomKind;
  'bloom-scale': number;
  'bloom-stages': string;
  'null-column': boolean;
};

/** The trial that picks the stages has a seed of its own, so that it is not the traffic of the run. */
const TRIAL = { count: 4000, seed: 0x7a11 };

function parseStages(list: string, { rootStages, stages }: Layout): Set<number> {
  const refuse = (because: string, remedy: string) =>
    new InputError(`cannot set bloom-stages to ${JSON.stringify(list)} because ${because}`, { remedy });
  const usable =
    rootStages < stages.length
      ? `choose from ${rootStages} to ${stages.length - 1}`
      : 'use --bloom none for this table';
  const chosen = new Set<number>();
  for (const part of list.split(',')) {
    const range = /^\s*(\d+)(?:-(\d+))?\s*$/.exec(part);
    const [first, last] = [Number(range?.[1]), Number(range?.[2] ?? range?.[1])];
    if (!(first <= last)) throw refuse('it is not a list of stages', 'give auto, or stages such as 8,11-22');
    if (last >= stages.length) throw refuse(`the last stage is ${stages.length - 1}`, usable);
    if (first < rootStages) throw refuse("a filter on the root's chain would lose prefixes such as 11*", usable);
    for (let stage = first; stage <= last; stage++) chosen.add(stage);
  }
  return chosen;
}

/** A filter's two probes are two ports of one RAM. */
export const filterRamShape = ({ counts }: NonNullable<Filters[number]>): RamShape => ({
  width: 1,
  depth: counts.length,
  nullColumn: false,
  ports: 2,
});

/** For each stage, the RAM energy that its filter saved in the model's lookups, less that of its own two reads. */
function savingsPj(model: TrieModel, filters: Filters, layout: Layout, nullColumn: boolean): number[] {
  const technology = defaultTechnology();
  const corner = findCorner(technology, 'typical');
  const readPj = (shape: RamShape, isNull = false) => ramReadCost(technology, corner, shape, isNull).energyPj;
  return filters.map((filter, stage) => {
    if (!filter) return 0;
    const { visits, emptyVisits, accesses, emptyAccesses } = model.stages[stage];
    const prefixRam = { width: widthOf(prefixShape(layout)), depth: layout.stages[stage].words, nullColumn };
    const spared = emptyVisits - emptyAccesses;
    const savedPj = spared * readPj(prefixRam, true) + (visits - accesses - spared) * readPj(prefixRam);
    return savedPj - 2 * visits * readPj(filterRamShape(filter));
  });
}

/** The filters that the parameters ask for, programmed. The root's chain never has one. */
export function placeFilters(
  trie: CompactTrie,
  layout: Layout,
  table: RoutingTable,
  { bloom, 'bloom-scale': scale, 'bloom-stages': list, 'null-column': nullColumn }: FilterParameters,
): Filters {
  if (list !== 'auto' && bloom !== 'targeted') {
    throw new InputError(`cannot use bloom-stages because bloom is ${bloom}`, { remedy: 'add --bloom targeted' });
  }
  if (bloom === 'none') return [];
  const listed = list === 'auto' ? undefined : parseStages(list, layout);
  const single = bloom === 'monolithic' ? filterFor(table.routes.length, scale) : undefined;
  const empty = layout.stages.map(({ prefixes }, stage) =>
    (listed?.has(stage) ?? stage >= layout.rootStages) ? (single ?? filterFor(prefixes, scale)) : undefined,
  );
  const filters = program(empty, trie, layout);
  if (bloom !== 'targeted' || listed) return filters;

  const trial = new TrieModel(trie, layout, filters);
  for (const address of generateTraffic(table, TRIAL)) trial.lookup(address);
  return savingsPj(trial, filters, layout, nullColumn).map((savedPj, stage) =>
    savedPj > 0 ? filters[stage] : undefined,
  );
}
