import { claimsIn, type Report, type Section, type Table, tallyOf, verdictOf } from '../../report/model.ts';
import { showQuantity } from '../../report/numbers.ts';
import { completionStudy } from '../blocks/completion.ts';
import { hashesStudy } from '../blocks/hashes.ts';
import { multiplierStudy } from '../blocks/multiplier.ts';
import { sramStudy } from '../blocks/sram.ts';
import { SAMPLING_TEXT, standIn, withThesisHops } from '../stand-ins.ts';
import type { NamedTable, StudyOptions } from '../study.ts';
import { buildCircuits, CIRCUIT_STEPS, type Circuits } from './circuits.ts';
import { clockedSection } from './clocked.ts';
import { filterSection } from './filters.ts';
import { nclSection } from './ncl.ts';
import { CIRCUITS, EXCHANGES, nearestInSize, twinOf } from './published.ts';
import { bySize, Subject, TrieRig } from './rig.ts';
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

function syntheticTables(seed?: number): NamedTable[] {
  return EXCHANGES.filter(({ name }) => STAND_INS.includes(name)).map(({ prefixes }) => ({
    name: `synthetic ${Math.round(prefixes / 1000)}k`,
    table: standIn(prefixes, undefined, seed),
  }));
}

/** The given tables, with a sample of the largest for each size that the thesis built circuits for and they lack. */
function withThesisSizes(given: readonly NamedTable[], seed?: number): NamedTable[] {
  const largest = bySize(given)[given.length - 1].table;
  const lacking = CIRCUITS.filter(
    ({ name, prefixes }) =>
      prefixes < largest.routes.length && !given.some(({ table }) => twinOf(table.routes.length)?.name === name),
  );
  const samples = lacking.map(({ name, prefixes }) => ({
    name: `${name}-sized sample`,
    table: standIn(prefixes, largest, seed),
  }));
  return [...given.map(withThesisHops), ...samples];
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

function tallyTable(sections: readonly Section[]): Table {
  const row = (title: string, within: readonly Section[]) => {
    const { verdicts, setAside } = tallyOf(claimsIn(within));
    return [title, ...Object.values(verdicts), ...Object.values(setAside)];
  };
  const labels = [
    'Section',
    'Hold',
    'Hold in part',
    'Do not hold',
    'Not measured',
    'Calibrated',
    'Derived',
    'Not testable',
  ];
  return {
    kind: 'table',
    id: 'verdicts',
    title: "The thesis's claims, by section of this report",
    caption:
      'The first four columns count predictions, which alone are evidence. A claim on circuits counts once a table.',
    columns: labels.map((label) => ({ label })),
    rows: [
      ...sections.filter((each) => claimsIn([each]).length > 0).map((each) => row(each.title, [each])),
      row('All', sections),
    ],
  };
}

function missesTable(sections: readonly Section[]): Table {
  const misses = claimsIn(sections).filter((claim) => claim.basis === 'predicted' && verdictOf(claim) !== 'holds');
  return {
    kind: 'table',
    id: 'misses',
    title: 'Predictions of chapters 3 to 5 that miss',
    columns: ['Claim', 'Measure', 'Thesis', 'Ours', 'Verdict'].map((label) => ({ label })),
    rows: misses.map((claim) => [
      ...[claim.statement, claim.measure],
      ...[claim.paper, claim.value].map((figure) => showQuantity(figure, claim)),
      verdictOf(claim),
    ]),
  };
}

export async function thesisStudy(options: StudyOptions): Promise<Report> {
  const isSynthetic = !options.tables?.length;
  const tables = bySize(
    options.tables?.length ? withThesisSizes(options.tables, options.seed) : syntheticTables(options.seed),
  );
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

  const groundwork = [
    ...inChapter(3, [structureSection(surveys), filterSection(surveys), clockedSection(circuits)]),
    ...blockSections,
  ];
  const sections = [...groundwork, ...inChapter(6, [nclSection(circuits)])];
  const source = isSynthetic
    ? 'The tables are synthetic, of the sizes that it used; give real ones with --table. '
    : `${SAMPLING_TEXT} `;
  return rig.report({
    title: 'The thesis, measured again',
    summary:
      'The experiments of P. Dabholkar, "A Null Convention Logic based platform for high speed low energy IP packet ' +
      `forwarding" (RMIT, 2018), under its table and figure numbers. ${source}Each address picks a prefix uniformly, and ` +
      `every answer was checked against the oracle. The building blocks take ${tokens} tokens at gate level, with ` +
      `${options.delays ? 'the same delays' : 'fixed delays for completion and the SRAM'}.`,
    sections: [{ title: 'Verdicts', blocks: [tallyTable(sections), missesTable(groundwork)] }, ...sections],
  });
}
