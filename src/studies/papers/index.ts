import type { Report, Section } from '../../report/model.ts';
import { unknownName } from '../../support/suggest.ts';
import type { StudyOptions } from '../study.ts';
import { bankedMultibitTrie } from './banked-multibit-trie.ts';
import { Bench } from './bench.ts';
import { bstLengthGroups } from './bst-length-groups.ts';
import { clips } from './clips.ts';
import { depthBoundedMultiPipeline } from './depth-bounded-multi-pipeline.ts';
import { dppPartitionedTrees } from './dpp-partitioned-trees.ts';
import { indexGenerationSurvey } from './index-generation-survey.ts';
import { indexGenerationTutorial } from './index-generation-tutorial.ts';
import { ipSplitBucket } from './ip-split-bucket.ts';
import { kMultibitTriePipeline } from './k-multibit-trie-pipeline.ts';
import { layeredTrees } from './layered-trees.ts';
import { olp } from './olp.ts';
import type { Paper } from './paper.ts';
import { parallelIgu } from './parallel-igu.ts';
import { pfl } from './pfl.ts';
import { safilTorus } from './safil-torus.ts';
import { sgsScheduler } from './sgs-scheduler.ts';
import { stNseCrossbarTrie } from './st-nse-crossbar-trie.ts';

/** By year. */
export const PAPERS: readonly Paper[] = [
  kMultibitTriePipeline,
  stNseCrossbarTrie,
  sgsScheduler,
  olp,
  depthBoundedMultiPipeline,
  bankedMultibitTrie,
  pfl,
  bstLengthGroups,
  indexGenerationSurvey,
  clips,
  dppPartitionedTrees,
  safilTorus,
  indexGenerationTutorial,
  layeredTrees,
  parallelIgu,
  ipSplitBucket,
];

function findPaper(name: string): Paper {
  const paper = PAPERS.find((known) => known.name === name);
  if (paper) return paper;
  const names = PAPERS.map((known) => known.name);
  throw unknownName('paper', name, names);
}

/** The headline claims of each paper beside our measurements. */
export async function papersStudy(options: StudyOptions): Promise<Report> {
  const papers = options.only?.length ? [...new Set(options.only)].map(findPaper) : PAPERS;
  const steps = papers.reduce((total, paper) => total + paper.steps, 0);
  const bench = new Bench(options, steps);
  const sections: Section[] = [];
  for (const paper of papers) sections.push({ title: paper.title, blocks: await paper.measure(bench) });
  const report = bench.rig.report({
    title: "The papers' claims",
    summary:
      "Each paper's headline claims beside our measurement, in its configuration and on a table of about its size. " +
      'Every answer is checked against the oracle.',
    sections,
  });
  return { ...report, paperName: 'paper' };
}
