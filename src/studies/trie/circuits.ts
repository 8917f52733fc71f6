import { compileBinaryTrie } from '../../engines/binary-trie/index.ts';
import type { CompiledTrie } from '../../engines/ectrie/compiled.ts';
import { filterRamShape } from '../../engines/ectrie/placement.ts';
import type { CompiledTable } from '../../lookup/index.ts';
import type { WavefrontPlot } from '../../report/model.ts';
import { recordWavefronts } from '../../report/wavefronts.ts';
import { ramAreaUm2, type Simulation, type Technology } from '../../sim/index.ts';
import { BANK_BITS, narrowPjAt } from './pricing.ts';
import { CIRCUITS, nearestInSize, type PublishedCircuit } from './published.ts';
import {
  emptyPercent,
  prefixWordBits,
  type Run,
  type Subject,
  type TrieRig,
  VARIANTS,
  type VariantName,
} from './rig.ts';

export const CIRCUIT_STEPS = 7;
const GATE_LEVEL_LOOKUPS = 1000;
const DRAWN_STAGES = { first: 10, count: 6 };

/** Every circuit for one table. */
export interface Circuits {
  name: string;
  published: PublishedCircuit;
  ncl: Record<VariantName | 'binary', Run>;
  clocked: Record<'plain' | 'filters' | 'targeted' | 'binary', Run>;
  /** The design with the Null column, for fewer lookups. */
  gateLevel: Run;
  wavefronts: WavefrontPlot | undefined;
  targetedStages: number[];
  emptyPercent: number;
  wordBits: number;
  /** The narrow scope, if a prefix word were one bank wide. */
  oneBankPj: Record<VariantName, number>;
  /** For each stage, the area of its filter and that of its Null column. */
  overheadUm2: Record<'filter' | 'column', number[]>;
}

function overheadsOf(compiled: CompiledTrie, technology: Technology): Circuits['overheadUm2'] {
  const { layout, filters } = compiled;
  const areaUm2 = (width: number, depth: number, nullColumn = false) =>
    ramAreaUm2(technology, { width, depth, nullColumn });
  const width = prefixWordBits(compiled);
  return {
    filter: filters.map((filter) => (filter ? ramAreaUm2(technology, filterRamShape(filter)) : 0)),
    column: layout.stages.map(({ words }) => areaUm2(width, words, true) - areaUm2(width, words)),
  };
}

/** Watches a few stages from the middle of the trie, where some reads are Null, once the pipeline has filled. */
function watchMiddle(simulation: Simulation, lookups: number): () => WavefrontPlot {
  const stages = simulation.netlist.channels.filter(({ name }) => /^stage\d+$/.test(name));
  const channels = stages.slice(0, DRAWN_STAGES.first + DRAWN_STAGES.count).slice(-DRAWN_STAGES.count);
  const tokens = Math.min(5, lookups);
  return recordWavefronts(simulation, { channels, tokens, skip: Math.min(40, lookups - tokens) });
}

export async function buildCircuits(rig: TrieRig, subject: Subject): Promise<Circuits> {
  const { name, table, addresses } = subject;
  const begin = (what: string) => rig.begin(`${name}, ${what}`);
  const inBothStyles = async (compiled: CompiledTable) => {
    const job = subject.job(compiled);
    return { ncl: await rig.run(job, 'module', 'ncl'), clocked: await rig.run(job, 'module', 'sync') };
  };

  await begin('binary trie');
  const binary = await inBothStyles(compileBinaryTrie(table));
  await begin('plain');
  const plain = await inBothStyles(subject.compile({}));
  await begin('filters');
  const filtered = subject.compile(VARIANTS.filters.parameters);
  const filters = await inBothStyles(filtered);
  await begin('targeted filters');
  const aimed = subject.compile({ bloom: 'targeted' });
  const targeted = await rig.run(subject.job(aimed), 'module', 'sync');
  await begin('filters and Null column');
  const both = await rig.run(subject.job(subject.compile(VARIANTS.both.parameters)), 'module', 'ncl');
  await begin('Null column');
  const withColumn = subject.compile(VARIANTS.column.parameters);
  const column = await rig.run(subject.job(withColumn), 'module', 'ncl');
  await begin('Null column, gate level');
  const lookups = Math.min(GATE_LEVEL_LOOKUPS, addresses.length);
  let finishWavefronts: (() => WavefrontPlot) | undefined;
  const gateLevel = await rig.run(subject.job(withColumn, lookups), 'gate', 'ncl', ({ simulation }) => {
    finishWavefronts = simulation && watchMiddle(simulation, lookups);
  });
  return {
    name,
    published: nearestInSize(CIRCUITS, table.routes.length, ({ prefixes }) => prefixes),
    ncl: { plain: plain.ncl, filters: filters.ncl, column, both, binary: binary.ncl },
    clocked: { plain: plain.clocked, filters: filters.clocked, targeted, binary: binary.clocked },
    gateLevel,
    wavefronts: finishWavefronts?.(),
    targetedStages: aimed.filters.flatMap((filter, stage) => (filter ? [stage] : [])),
    emptyPercent: emptyPercent(filtered),
    wordBits: prefixWordBits(filtered),
    oneBankPj: narrowPjAt(BANK_BITS, filtered, rig),
    overheadUm2: overheadsOf(filtered, rig.conditions.technology),
  };
}

/** The thesis letters a figure's parts by table. */
export const partOf = (index: number): string => String.fromCharCode(97 + index);

export const byStage = (values: readonly number[], first = 0) => values.map((y, x) => ({ x, y })).slice(first);
