import type { Report } from '../report/model.ts';
import { InputError } from '../support/diagnostic.ts';
import { unknownName } from '../support/suggest.ts';
import type { Study, StudyOptions } from './study.ts';

export type { Study, StudyOptions } from './study.ts';

export const studies: readonly Study[] = [
  {
    name: 'thesis',
    about: "All of the thesis's experiments, with each claim beside our measurement",
    takesTables: true,
    load: async () => (await import('./trie/thesis.ts')).thesisStudy,
  },
  {
    name: 'styles',
    about: 'NCL against a clock, each at its best, in two technologies, and what would flip each verdict',
    takesTables: true,
    takesOptimize: true,
    load: async () => (await import('./styles/styles.ts')).stylesStudy,
  },
  {
    name: 'density',
    about: 'Null column, Bloom filters and clock as a table grows, and where they cross',
    takesTables: true,
    load: async () => (await import('./trie/density.ts')).densityStudy,
  },
  {
    name: 'engines',
    about: 'Every lookup engine on the same table and traffic, in NCL and clocked',
    takesTables: true,
    takesOptimize: true,
    load: async () => (await import('./engines/comparison.ts')).enginesStudy,
  },
  {
    name: 'papers',
    about: 'The headline claims of the other sixteen papers beside our measurements, a section each',
    takesTables: true,
    takesOnly: true,
    load: async () => (await import('./papers/index.ts')).papersStudy,
  },
  {
    name: 'hashes',
    about: 'CRC32, Jenkins, Murmur3 and the Bloom filter, in NCL and clocked',
    takesTables: false,
    load: async () => (await import('./blocks/hashes.ts')).hashesStudy,
  },
  {
    name: 'multiplier',
    about: 'What pipelining does to cycle time and latency',
    takesTables: false,
    load: async () => (await import('./blocks/multiplier.ts')).multiplierStudy,
  },
  {
    name: 'completion',
    about: 'CoCD, CD-CG and CD-CSG, and the race in their feedback',
    takesTables: false,
    load: async () => (await import('./blocks/completion.ts')).completionStudy,
  },
  {
    name: 'sram',
    about: 'Write completion and the Null column, cell by cell',
    takesTables: false,
    load: async () => (await import('./blocks/sram.ts')).sramStudy,
  },
  {
    name: 'accuracy',
    about: "Our cycle time, latency and energy under freepdk45, beside ngspice's",
    takesTables: false,
    load: async () => (await import('./accuracy/accuracy.ts')).accuracyStudy,
  },
];

export function findStudy(name: string): Study {
  const study = studies.find((known) => known.name === name);
  if (study) return study;
  const names = studies.map((known) => known.name);
  throw unknownName('study', name, names);
}

/** Runs a built-in study, and gives its report for `writeReport`. */
export async function runStudy(name: string, options: StudyOptions = {}): Promise<Report> {
  const study = findStudy(name);
  if (options.tables?.length && !study.takesTables) {
    throw new InputError(`cannot give a table to study ${name} because it uses none`);
  }
  if (options.engines && name !== 'engines') {
    throw new InputError(`cannot choose the engines of study ${name}`, { remedy: 'use study engines' });
  }
  const twice = options.engines?.find(({ name }, i, all) => all.findIndex((other) => other.name === name) < i);
  if (twice)
    throw new InputError(`cannot compare two engines named ${twice.name}`, { remedy: 'give yours another name' });
  if (options.optimize === 'throughput' && !study.takesOptimize) {
    throw new InputError(`cannot optimize the circuits of study ${name} because it takes them as they were published`, {
      remedy: 'use study styles or study engines',
    });
  }
  if (options.only?.length && !study.takesOnly) {
    throw new InputError(`cannot run a part of study ${name} because only study papers has parts`);
  }
  return (await study.load())(options);
}
