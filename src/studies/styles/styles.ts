import type { Block, Report, Section, Table } from '../../report/model.ts';
import { showNumber } from '../../report/numbers.ts';
import { defaultTechnology, loadTechnology } from '../../technology/technology.ts';
import { MARGINS_TEXT, ns, Rig } from '../blocks/rig.ts';
import { FORMS_TEXT } from '../forms.ts';
import { SAMPLING_TEXT, standIn, withThesisHops } from '../stand-ins.ts';
import type { NamedTable, StudyOptions } from '../study.ts';
import { CIRCUITS, nearestInSize, TWIN_RATIO } from '../trie/published.ts';
import { Subject } from '../trie/rig.ts';
import { bestOf, type Entry, enter, type Process, QUANTITIES, QUANTITY_NAMES, ratioOf, rerun } from './contest.ts';
import { CONTESTS, contestsOn, TORUS, TRIE } from './entrants.ts';
import { VERDICT_STEPS, verdictBlocks } from './verdicts.ts';

const USUAL_TOKENS = 300;
/** The technology whose cells were measured from transistors, and its near-threshold corner. */
const MEASURED = { name: 'freepdk45', corners: ['typical', 'low'] };

/** One job in one process, with the forms of both styles. */
interface Outcome {
  contest: string;
  process: Process;
  entries: Entry[];
}

const nameOf = ({ technology, corner }: Process) =>
  corner === 'typical' ? technology.name : `${technology.name}, ${corner}`;

/** A table of the size of the thesis's LYS, unless only a smaller one is given. */
function tableFor({ tables = [], seed }: StudyOptions): NamedTable {
  const [{ prefixes }] = CIRCUITS;
  if (tables.length === 0) return { name: 'a synthetic table', table: standIn(prefixes, undefined, seed) };
  const given = nearestInSize(tables, prefixes, ({ table }) => table.routes.length);
  if (given.table.routes.length <= TWIN_RATIO * prefixes) return withThesisHops(given);
  return { name: `a sample of ${given.name}`, table: standIn(prefixes, given.table, seed) };
}

function ratiosTable(outcomes: readonly Outcome[]): Table {
  return {
    kind: 'table',
    id: 'ncl-over-clocked',
    title: 'NCL over clocked, each at its best',
    caption: "Each figure is NCL's over the clocked circuit's, so below 1 NCL is ahead.",
    columns: [
      { label: 'Circuit' },
      { label: 'Technology' },
      ...QUANTITY_NAMES.map((name) => ({ label: QUANTITIES[name].label, decimals: 2 })),
    ],
    rows: outcomes.map(({ contest, process, entries }) => [
      contest,
      nameOf(process),
      ...QUANTITY_NAMES.map((name) => ratioOf(entries, name)),
    ]),
  };
}

function formsTable({ contest, process, entries }: Outcome): Table {
  const times = QUANTITY_NAMES.filter((name) => name !== 'energy').map((name) => QUANTITIES[name]);
  return {
    kind: 'table',
    id: `forms ${contest} ${nameOf(process)}`,
    title: `${contest} in ${nameOf(process)}`,
    columns: [
      { label: 'Form' },
      { label: 'Energy', unit: 'pJ' },
      ...times.map(({ label }) => ({ label, unit: 'ns' })),
      { label: 'Area', unit: 'mm²' },
    ],
    rows: entries.map(({ style, label, figures }) => [
      `${style === 'ncl' ? 'NCL' : 'Clocked'}, ${label}`,
      figures.energyPj,
      ...times.map(({ of }) => ns(of(figures))),
      figures.areaUm2 / 1e6,
    ]),
  };
}

function leakageTable(outcomes: readonly Outcome[]): Table {
  const styles = ['ncl', 'sync'] as const;
  return {
    kind: 'table',
    id: 'leakage',
    title: 'Energy for one token, and the part of it that leaks',
    caption: 'Of the most frugal form, running flat out. Memories do not leak in this model.',
    columns: [
      ...['Circuit', 'Technology'].map((label) => ({ label })),
      ...['NCL', 'Clocked'].flatMap((label) => [
        { label, unit: 'pJ' },
        { label: 'Leakage', unit: '%', decimals: 1 },
      ]),
    ],
    rows: outcomes
      .filter(({ process }) => process.technology.liberty)
      .map(({ contest, process, entries }) => [
        contest,
        nameOf(process),
        ...styles
          .map((style) => bestOf(entries, style, 'energy').figures)
          .flatMap(({ energyPj, leakagePj }) => [energyPj, (100 * leakagePj) / energyPj]),
      ]),
  };
}

export async function stylesStudy(options: StudyOptions): Promise<Report> {
  const { optimize = 'throughput', tokens = USUAL_TOKENS } = options;
  const hasLibrary = options.technology?.liberty !== undefined;
  const { technology = defaultTechnology(), corner = 'typical' } = options;
  const own: Process = { technology, corner };
  const measured = technology.name === MEASURED.name ? technology : await loadTechnology(MEASURED.name);
  const others = MEASURED.corners
    .map((each) => ({ technology: measured, corner: each }))
    .filter((each) => nameOf(each) !== nameOf(own));
  const steps = CONTESTS * (2 + others.length) + (hasLibrary ? 0 : VERDICT_STEPS);
  const rig = new Rig({ ...options, technology, tokens, optimize }, steps, 'fixed');
  const subject = new Subject(tableFor(options), rig);

  const outcomes: Outcome[] = [];
  for (const { name: contest, entrants: describe } of contestsOn(rig, subject)) {
    const entrants = describe();
    let entries: Entry[] = [];
    for (const style of ['ncl', 'sync'] as const) {
      await rig.begin(`${contest}, ${style}`);
      entries.push(...(await enter(rig, entrants, style, own, optimize)));
    }
    outcomes.push({ contest, process: own, entries });
    for (const process of others) {
      await rig.begin(`${contest}, ${nameOf(process)}`);
      entries = await rerun(rig, entries, process);
      outcomes.push({ contest, process, entries });
    }
  }

  const [trie, torus] = [TRIE, TORUS].map((name) => outcomes.find(({ contest }) => contest === name)?.entries ?? []);
  const verdicts: Block[] = hasLibrary
    ? [
        {
          kind: 'text',
          text: "A library's cells are not estimates, so they are not varied. Run the study with a JSON technology for that.",
        },
      ]
    : await verdictBlocks(rig, trie, torus, own);
  const method =
    `${FORMS_TEXT} Latency is that of a token alone in the circuit, unless it says under load.\n\n${MARGINS_TEXT} At the low corner there is no ` +
    'slower one to give a margin, which favours the clock. Forms are chosen in the first technology only. ' +
    `${MEASURED.name} has cells of its own, but scales the memories of fdsoi28.\n\n${SAMPLING_TEXT}`;
  const sections: Section[] = [
    {
      title: 'Each at its best',
      blocks: [{ kind: 'text', text: method }, ratiosTable(outcomes), leakageTable(outcomes)],
    },
    { title: 'What the verdicts rest on', blocks: verdicts },
    { title: 'Every form', blocks: outcomes.map(formsTable) },
  ];
  return rig.report({
    title: 'NCL against a clock',
    summary:
      `Five circuits in both styles, at gate level. The lookup engines hold ${subject.name}, of ` +
      `${showNumber(subject.table.routes.length)} prefixes. Every figure is predicted, and every answer was checked.`,
    sections,
  });
}
