import { compileBinaryTrie } from '../../engines/binary-trie/index.ts';
import type { CompiledTrie } from '../../engines/ectrie/compiled.ts';
import { filterRamShape } from '../../engines/ectrie/placement.ts';
import type { WavefrontPlot } from '../../report/model.ts';
import { recordWavefronts } from '../../report/wavefronts.ts';
import { ramAreaUm2, type Simulation, type Technology } from '../../sim/index.ts';
import { withBankTimes } from '../styles/estimates.ts';
import { BANK_BITS, BANK_WORDS, narrowPjAt } from './pricing.ts';
import { CIRCUITS, nearestInSize, type PublishedCircuit } from './published.ts';
import {
  emptyPercent,
  prefixWordBits,
  type Run,
  type Subject,
  type TrieRig,
  VARIANT_NAMES,
  VARIANTS,
  type Variant,
  type VariantName,
} from './rig.ts';

export const CIRCUIT_STEPS = VARIANT_NAMES.length + 3;
const BANK_TIMED_LOOKUPS = 1000;
const DRAWN_LOOKUPS = 100;
/** Lookups enter faster than they leave until the pipeline has filled. */
const FILLING_LOOKUPS = 200;
const DRAWN_STAGES = { first: 10, count: 6 };

/** Every circuit for one table. */
export interface Circuits {
  name: string;
  published: PublishedCircuit;
  /** The four variants as the thesis built them: each RAM a stage of its own, and CD-CG. */
  ncl: Record<VariantName, Run & { inputCyclesPs: number[] }>;
  /** The column and the binary trie with no more registers than they need, and CD-CSG. */
  lean: Record<'column' | 'binary', Run>;
  /** The plain one again, with every RAM as fast as the thesis's bank whatever its size. */
  bankTimed: Run;
  clocked: Record<VariantName | 'targeted' | 'binary', Run>;
  wavefronts: WavefrontPlot | undefined;
  targetedStages: number[];
  emptyPercent: number;
  wordBits: number;
  /** The narrow scope, if every read cost what one of the thesis's bank does. */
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

/** A run at gate level, timed at the input as the thesis does. */
async function runAsPublished(rig: TrieRig, subject: Subject, compiled: CompiledTrie) {
  const timesPs: number[] = [];
  const run = await rig.run(subject.job(compiled), 'gate', 'ncl', {
    completion: 'cd-cg',
    onReady: ({ simulation }) =>
      simulation?.on('token', ({ direction, timePs }) => direction === 'in' && timesPs.push(timePs)),
  });
  const steady = timesPs.slice(Math.min(FILLING_LOOKUPS, timesPs.length >> 1));
  return { ...run, inputCyclesPs: steady.slice(1).map((timePs, i) => timePs - steady[i]) };
}

export async function buildCircuits(rig: TrieRig, subject: Subject): Promise<Circuits> {
  const { name, table, addresses } = subject;
  const begin = (what: string) => rig.begin(`${name}, ${what}`);
  const asPublished = (variant: Variant) => subject.compile({ ...variant, 'ram-stage': true });
  const [ncl, clocked] = [{} as Circuits['ncl'], {} as Circuits['clocked']];
  for (const variant of VARIANT_NAMES) {
    const { label, parameters } = VARIANTS[variant];
    await begin(label);
    ncl[variant] = await runAsPublished(rig, subject, asPublished(parameters));
    clocked[variant] = await rig.run(subject.job(subject.compile(parameters)), 'module', 'sync');
  }
  await begin('targeted filters');
  const aimed = subject.compile({ bloom: 'targeted' });
  clocked.targeted = await rig.run(subject.job(aimed), 'module', 'sync');

  await begin('binary trie');
  const binary = subject.job(compileBinaryTrie(table));
  clocked.binary = await rig.run(binary, 'module', 'sync');
  const lean = {
    binary: await rig.run(binary, 'gate', 'ncl', { completion: 'cd-csg' }),
    column: await rig.run(subject.job(subject.compile(VARIANTS.column.parameters)), 'gate', 'ncl', {
      completion: 'cd-csg',
    }),
  };

  await begin("the thesis's bank");
  const technology = withBankTimes(rig.conditions.technology);
  const bankTimed = await rig.run(subject.job(asPublished({}), BANK_TIMED_LOOKUPS), 'gate', 'ncl', {
    completion: 'cd-cg',
    technology,
  });
  const lookups = Math.min(DRAWN_LOOKUPS, addresses.length);
  let finishWavefronts: (() => WavefrontPlot) | undefined;
  await rig.run(subject.job(asPublished(VARIANTS.column.parameters), lookups), 'gate', 'ncl', {
    completion: 'cd-cg',
    kernel: 'event',
    onReady: ({ simulation }) => {
      finishWavefronts = simulation && watchMiddle(simulation, lookups);
    },
  });
  const filtered = subject.modelled(subject.compile(VARIANTS.filters.parameters));
  return {
    name,
    published: nearestInSize(CIRCUITS, table.routes.length, ({ prefixes }) => prefixes),
    ...{ ncl, lean, bankTimed, clocked },
    wavefronts: finishWavefronts?.(),
    targetedStages: aimed.filters.flatMap((filter, stage) => (filter ? [stage] : [])),
    emptyPercent: emptyPercent(filtered),
    wordBits: prefixWordBits(filtered),
    oneBankPj: narrowPjAt(BANK_BITS, filtered, rig, BANK_WORDS),
    overheadUm2: overheadsOf(filtered, rig.conditions.technology),
  };
}

/** The thesis letters a figure's parts by table. */
export const partOf = (index: number): string => String.fromCharCode(97 + index);

export const byStage = (values: readonly number[], first = 0) => values.map((y, x) => ({ x, y })).slice(first);
