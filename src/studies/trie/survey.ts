import { bitsFor } from '../../design/index.ts';
import { compileBinaryTrie } from '../../engines/binary-trie/index.ts';
import type { CompiledTrie } from '../../engines/ectrie/compiled.ts';
import { filterBits } from '../../engines/ectrie/filter.ts';
import { type Summary, summarize } from '../../sim/index.ts';
import { type Exchange, P_TRIES, twinOf } from './published.ts';
import type { Subject, TrieRig, Variant } from './rig.ts';

export const SCALES = [1, 2, 4, 8, 16];
export const THESIS_SCALE = 8;
export const SCALED_P_TRIES = [2, 3];
export const SURVEY_STEPS = P_TRIES.length + 1;

export interface Shape {
  nodes: number;
  prefixNodes: number;
  stages: number;
  memoryBits: number;
  /** Of the stages that a lookup visits. */
  path: Summary;
}

interface Accesses {
  mean: number;
  most: number;
  falsePositives: number;
  sameKeyMisses: number;
  filterBits: number;
  largestFilterBits: number;
}

/** How many there are of each whole number, from zero. */
type Counts = number[];

/** What the software models say of one table. */
export interface Survey {
  name: string;
  prefixes: number;
  twin: Exchange | undefined;
  /** For each of P_TRIES; `compact` is the one for 2. */
  shapes: Shape[];
  compact: Shape;
  binary: Shape;
  /** Nodes by their prefixes, before any is split into a chain. Prefixes by the bits of their M, and of their L. */
  spread: Record<'load' | 'leadingBits' | 'trailingBits', Counts>;
  accesses: Record<'none' | 'monolithic' | 'pipelined', Accesses>;
  /** For each of SCALED_P_TRIES, the mean accesses without filters and then with pipelined ones of each of SCALES. */
  scaled: number[][];
}

const pathOf = (lookupsByLength: Counts): Summary =>
  summarize(lookupsByLength.flatMap((lookups, length) => new Array<number>(lookups).fill(length)));

function shapeOf({ nodes, prefixNodes, stages, memoryBits, model }: CompiledTrie): Shape {
  return { nodes, prefixNodes, stages, memoryBits, path: pathOf(model.pathLengths) };
}

function accessesOf({ model, filters }: CompiledTrie): Accesses {
  return {
    mean: model.mean('accesses'),
    most: model.mostAccesses,
    falsePositives: model.falsePositives / model.lookups,
    sameKeyMisses: model.sameKeyMisses / model.lookups,
    filterBits: filterBits(filters),
    largestFilterBits: Math.max(0, ...filters.map((filter) => filter?.counts.length ?? 0)),
  };
}

function countsOf(values: Iterable<number>): Counts {
  const counts: number[] = [];
  for (const value of values) counts[value] = (counts[value] ?? 0) + 1;
  return Array.from(counts, (count) => count ?? 0);
}

function spreadOf({ trie }: CompiledTrie): Survey['spread'] {
  const nodes = trie.stages.flat().filter((node) => node !== undefined);
  const entries = nodes.flatMap((node) => node.entries);
  const loads = new Map<string, number>();
  for (const { active } of entries) loads.set(active, (loads.get(active) ?? 0) + 1);
  const load = countsOf(loads.values());
  load[0] = nodes.filter((node) => !node.epsilon).length - loads.size;
  return {
    load,
    leadingBits: countsOf(entries.map(({ leading }) => bitsFor(leading))),
    trailingBits: countsOf(entries.map(({ trailing }) => bitsFor(trailing))),
  };
}

function binaryShape(subject: Subject): Shape {
  const { nodes, stages, memoryBits, pathLengths } = subject.modelled(compileBinaryTrie(subject.table));
  return { nodes, prefixNodes: subject.table.routes.length, stages, memoryBits, path: pathOf(pathLengths) };
}

export async function survey(rig: TrieRig, subject: Subject): Promise<Survey> {
  const { name, table } = subject;
  const model = (variant: Variant) => subject.modelled(subject.compile(variant));
  const shapes = new Map<number, Shape>();
  const scaled = new Map<number, number[]>();
  // The usual trie comes last, so that it is the one at hand afterwards.
  for (const entries of P_TRIES.toSorted((a, b) => Number(a === 2) - Number(b === 2))) {
    await rig.begin(`${name}, P_trie ${entries}`);
    const unfiltered = model({ entries });
    shapes.set(entries, shapeOf(unfiltered));
    if (!SCALED_P_TRIES.includes(entries)) continue;
    const meanAt = (scale: number) => accessesOf(model({ entries, bloom: 'pipelined', 'bloom-scale': scale })).mean;
    scaled.set(entries, [accessesOf(unfiltered).mean, ...SCALES.map(meanAt)]);
  }
  await rig.begin(`${name}, filters and binary trie`);
  const plain = model({});
  return {
    name,
    prefixes: table.routes.length,
    twin: twinOf(table.routes.length),
    shapes: P_TRIES.flatMap((entries) => shapes.get(entries) ?? []),
    compact: shapeOf(plain),
    binary: binaryShape(subject),
    spread: spreadOf(plain),
    accesses: {
      none: accessesOf(plain),
      monolithic: accessesOf(model({ bloom: 'monolithic' })),
      pipelined: accessesOf(model({ bloom: 'pipelined' })),
    },
    scaled: SCALED_P_TRIES.map((entries) => scaled.get(entries) ?? []),
  };
}

/** The table on which a claim does worst, with its figure. `direction` is 1 where larger is worse. */
export function worst(surveys: readonly Survey[], direction: 1 | -1, figure: (survey: Survey) => number) {
  const [{ name, value }] = surveys
    .map((each) => ({ name: each.name, value: figure(each) }))
    .sort((a, b) => direction * (b.value - a.value));
  return { value, basis: 'predicted', note: surveys.length > 1 ? `The worst table is ${name}.` : undefined } as const;
}
