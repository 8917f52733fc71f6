import { type Report, type Section, type Verdict, verdictOf } from '../../report/model.ts';
import { generateTable } from '../../routes/index.ts';
import { completionStudy } from '../blocks/completion.ts';
import { hashesStudy } from '../blocks/hashes.ts';
import { multiplierStudy } from '../blocks/multiplier.ts';
import { sramStudy } from '../blocks/sram.ts';
import type { NamedTable, StudyOptions } from '../study.ts';
import { buildCircuits, CIRCUIT_STEPS, type Circuits } from './circuits.ts';
import { clockedSection } from './clocked.ts';
import { filterSection } from './filters.ts';
import { nclSection } from './ncl.ts';
import { CIRCUITS, EXCHANGES, nearestInSize } from './published.ts';
import { bySize, Subject, THESIS_HOPS, TrieRig } from './rig.ts';
import { structureSection } from './structure.ts';
import { SURVEY_STEPS, type Survey, survey } from './survey.ts';

/** As many as Figure 6.3 has. */
const USUAL_LOOKUPS = 10_000;
/** The blocks run at gate level, and need no more than this. */
const MOST_BLOCK_TOKENS = 200;
const BLOCK_STUDIES = [
  { name: 'hashes', chapter: 4, study: hashesStudy },
  { name: 'multiplier', chapter: 4, study: multiplierStudy },
  { name: 'completion', chapter: 4, study: completionStudy },
  { name: 'SRAM', chapter: 5, study: sramStudy },
];
const STAND_INS = ['CAI', 'LYS', 'MGM', 'PAO'];
const VERDICTS: Verdict[] = ['holds', 'holds in part', 'does not hold', 'not measured'];

function syntheticTables(seed = 1): NamedTable[] {
  return EXCHANGES.filter(({ name }) => STAND_INS.includes(name)).map(({ prefixes }) => ({
    name: `synthetic ${Math.round(prefixes / 1000)}k`,
    table: generateTable({ prefixes, seed, hops: THESIS_HOPS }),
  }));
}

/** The thesis built circuits for two tables. So do we: for the nearest in size to each. */
function circuitTables(tables: readonly NamedTable[]): NamedTable[] {
  const chosen: NamedTable[] = [];
  for (const { prefixes } of CIRCUITS.slice(0, tables.length)) {
    const left = tables.filter((each) => !chosen.includes(each));
    chosen.push(nearestInSize(left, prefixes, ({ table }) => table.routes.length));
  }
  return chosen;
}

const inChapter = (chapter: number, sections: readonly Section[]): Section[] =>
  sections.map(({ title, blocks }) => ({ title: `Chapter ${chapter}: ${title}`, blocks }));

function overview(sections: readonly Section[]): Section {
  const tallies = sections.map(({ title, blocks }) => {
    const verdicts = blocks.flatMap((block) => (block.kind === 'claims' ? block.claims.map(verdictOf) : []));
    return { title, counts: VERDICTS.map((verdict) => verdicts.filter((each) => each === verdict).length) };
  });
  const totals = VERDICTS.map((_, i) => tallies.reduce((total, { counts }) => total + counts[i], 0));
  const rows = [...tallies.filter(({ counts }) => counts.some(Boolean)), { title: 'All', counts: totals }];
  return {
    title: 'Verdicts',
    blocks: [
      {
        kind: 'table',
        id: 'verdicts',
        title: "The thesis's claims, by section of this report",
        caption:
          'Each verdict is computed from a measurement and a stated range. A claim on circuits counts once a table.',
        columns: ['Section', 'Hold', 'Hold in part', 'Do not hold', 'Not measured'].map((label) => ({ label })),
        rows: rows.map(({ title, counts }) => [title, ...counts]),
      },
    ],
  };
}

export async function thesisStudy(options: StudyOptions): Promise<Report> {
  const isSynthetic = !options.tables?.length;
  const tables = bySize(options.tables?.length ? options.tables : syntheticTables(options.seed));
  const built = circuitTables(tables);
  const steps = tables.length * SURVEY_STEPS + built.length * CIRCUIT_STEPS + BLOCK_STUDIES.length;
  const rig = new TrieRig(options, steps, USUAL_LOOKUPS);

  const surveys: Survey[] = [];
  const circuits: Circuits[] = [];
  for (const table of tables) {
    const subject = new Subject(table, rig);
    surveys.push(await survey(rig, subject));
    if (built.includes(table)) circuits.push(await buildCircuits(rig, subject));
  }
  const tokens = Math.min(rig.tokens, MOST_BLOCK_TOKENS);
  const blockSections: Section[] = [];
  for (const { name, chapter, study } of BLOCK_STUDIES) {
    await rig.begin(name);
    const report = await study({ ...options, tables: undefined, tokens, onProgress: undefined });
    blockSections.push(...inChapter(chapter, report.sections));
  }

  const sections = [
    ...inChapter(3, [structureSection(surveys), filterSection(surveys), clockedSection(circuits)]),
    ...blockSections,
    ...inChapter(6, [nclSection(circuits)]),
  ];
  const source = isSynthetic
    ? 'The tables are synthetic, of the sizes that it used; give real ones with --table. '
    : '';
  return rig.report({
    title: 'The thesis, measured again',
    summary:
      'The experiments of P. Dabholkar, "A Null Convention Logic based platform for high speed low energy IP packet ' +
      `forwarding" (RMIT, 2018), under its table and figure numbers. ${source}Each address picks a prefix uniformly, and ` +
      `every answer was checked against the oracle. The building blocks take ${tokens} tokens at gate level, with ` +
      `${options.delays ? 'the same delays' : 'fixed delays for completion and the SRAM'}.`,
    sections: [overview(sections), ...sections],
  });
}
