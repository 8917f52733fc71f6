import { type Style, type StyleOptions, widthOf } from '../../design/index.ts';
import { CompiledTrie } from '../../engines/ectrie/compiled.ts';
import { type EctrieParameters, ectrie } from '../../engines/ectrie/index.ts';
import { prefixShape } from '../../engines/ectrie/layout.ts';
import { CompactTrie } from '../../engines/ectrie/trie.ts';
import { type CompiledTable, type Level, type Rig as LevelRig, LookupJob, rigFor } from '../../lookup/index.ts';
import { generateTraffic, Oracle, type RoutingTable } from '../../routes/index.ts';
import type { Area, FeedResult, SimulationOptions } from '../../sim/index.ts';
import { sum } from '../../support/lists.ts';
import { resolveParameters } from '../../support/parameters.ts';
import { Rig } from '../blocks/rig.ts';
import { StudyFailure, sound } from '../soundness.ts';
import type { NamedTable, StudyOptions } from '../study.ts';

export type Variant = Partial<EctrieParameters>;

/** The thesis's four NCL designs. */
export const VARIANTS = {
  plain: { label: 'plain', parameters: {} },
  filters: { label: 'filters', parameters: { bloom: 'pipelined' } },
  column: { label: 'Null column', parameters: { 'null-column': true } },
  both: { label: 'filters and column', parameters: { bloom: 'pipelined', 'null-column': true } },
} as const satisfies Record<string, { label: string; parameters: Variant }>;

export type VariantName = keyof typeof VARIANTS;
export const VARIANT_NAMES = Object.keys(VARIANTS) as VariantName[];

/** Table 6.1 leaves out the stages before this one. */
export const FIRST_COUNTED_STAGE = 4;
export const SCOPES = { narrow: 'Prefix and filter RAMs', whole: 'Whole circuit' } as const;
export const SCOPES_TEXT =
  `Energy has two scopes. "${SCOPES.narrow}" counts those RAMs alone, from stage ${FIRST_COUNTED_STAGE} on, which is ` +
  `what the size of the thesis's Table 6.1 fits. "${SCOPES.whole}" adds the first stages, the child RAMs, and every ` +
  'gate: key stripper, match logic, CRC, registers, and completion or the clock tree.';

/** Whether a memory of the trie is in the narrow scope. */
export function isCounted(memory: string): boolean {
  return Number(/^stage(\d+)\.(prefixes|filter)$/.exec(memory)?.[1]) >= FIRST_COUNTED_STAGE;
}

export const savingPercent = (after: number, before: number): number => 100 * (1 - after / before);

/** A table with its traffic, the oracle's answers, and the tries built for it so far. */
export class Subject {
  readonly name: string;
  readonly table: RoutingTable;
  readonly addresses: readonly bigint[];
  private expected: number[] | undefined;
  private latest: CompactTrie | undefined;

  constructor({ name, table }: NamedTable, { tokens, conditions }: Rig) {
    this.name = name;
    this.table = table;
    this.addresses = generateTraffic(table, { count: tokens, seed: conditions.seed });
  }

  /** Variants in a row with the same P_trie share one trie. */
  compile(variant: Variant): CompiledTrie {
    const parameters = resolveParameters(ectrie.name, ectrie.parameters, variant);
    if (this.latest?.entriesPerNode !== parameters.entries)
      this.latest = new CompactTrie(this.table, parameters.entries);
    return new CompiledTrie(this.latest, this.table, parameters);
  }

  /** Puts the traffic through a software model, so that its figures are ready. */
  modelled<T extends CompiledTable>(compiled: T): T {
    if (!this.expected) {
      const oracle = new Oracle(this.table);
      this.expected = this.addresses.map((address) => oracle.lookup(address));
    }
    const wrong = this.addresses.find((address, i) => compiled.lookup(address) !== this.expected?.[i]);
    if (wrong !== undefined)
      throw new StudyFailure(`cannot measure ${this.name} because the model is wrong for ${wrong}`);
    return compiled;
  }

  job(compiled: CompiledTable, lookups?: number): LookupJob {
    const engine = { ...ectrie, compile: () => compiled };
    return new LookupJob(this.table, this.addresses.slice(0, lookups), { engine });
  }
}

/** What one circuit did. Energies are for one lookup. */
export interface Run {
  feed: FeedResult;
  area: Area;
  /** What its times shrink to, as a share, when a clock has no margin. */
  matchedShare: number;
  /** In each of SCOPES. */
  narrow: number;
  whole: number;
  logicPj: number;
  groupPj: Record<string, number | undefined>;
  /** For each stage, its prefix RAM and its filter together. */
  stagePj: number[];
}

interface RunOptions extends StyleOptions, SimulationOptions {
  /** Called before the first lookup, to watch the circuit. */
  onReady?(rig: LevelRig): void;
}

/** What the studies of the trie share: progress, and lookups that must all be right. */
export class TrieRig extends Rig {
  constructor(options: StudyOptions, steps: number, usualLookups: number) {
    super({ ...options, tokens: options.tokens ?? usualLookups }, steps, 'normal');
  }

  async run(job: LookupJob, level: Level, style: Style, { onReady, ...overrides }: RunOptions = {}): Promise<Run> {
    const rig = await rigFor(job, { ...this.conditions, level, ...this.styled(style), ...overrides });
    if (!rig.simulator || !rig.area) throw new Error(`The ${level} level has no circuit`);
    onReady?.(rig);
    const result = await job.run(rig.simulator, { signal: this.signal, energySamples: false, readAhead: true });
    this.signal?.throwIfAborted();
    const feed = sound(job.design.name, result.feed, result.mismatches.length);
    const netlist = (rig.simulation ?? rig.modules)?.netlist;

    const { totalPj, ramPj, ramByGroup, ramByMemory } = feed.energy;
    const each = (energyPj = 0) => energyPj / job.addresses.length;
    const stagePj = Array.from({ length: job.compiled.stages }, (_, stage) =>
      sum(['prefixes', 'filter'].map((ram) => each(ramByMemory[`stage${stage}.${ram}`]?.energyPj))),
    );
    return {
      feed,
      area: rig.area,
      matchedShare: netlist ? this.matchedShare(netlist, feed) : 1,
      narrow: sum(stagePj.slice(FIRST_COUNTED_STAGE)),
      whole: each(totalPj),
      logicPj: each(totalPj - ramPj),
      groupPj: Object.fromEntries(Object.entries(ramByGroup).map(([group, { energyPj }]) => [group, each(energyPj)])),
      stagePj,
    };
  }
}

/** The share of visits to a node, from the first counted stage on, that find no prefix in it. */
export function emptyPercent({ model }: CompiledTrie): number {
  const counted = model.stages.slice(FIRST_COUNTED_STAGE);
  return (100 * sum(counted.map(({ emptyVisits }) => emptyVisits))) / sum(counted.map(({ visits }) => visits));
}

export const prefixWordBits = ({ layout }: CompiledTrie): number => widthOf(prefixShape(layout));

/** The same tables from the smallest, with a number after each name that repeats. */
export function bySize(tables: readonly NamedTable[]): NamedTable[] {
  const named = tables.map(({ name, table }, i) => {
    const earlier = tables.slice(0, i).filter((other) => other.name === name).length;
    return { name: earlier > 0 ? `${name} (${earlier + 1})` : name, table };
  });
  return named.sort((a, b) => a.table.routes.length - b.table.routes.length);
}
