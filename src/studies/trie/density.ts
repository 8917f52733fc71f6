import type { Claim, Plot, Report, Table } from '../../report/model.ts';
import { showNumber } from '../../report/numbers.ts';
import { SAMPLING_TEXT, standIn, withThesisHops } from '../stand-ins.ts';
import type { NamedTable, StudyOptions } from '../study.ts';
import { BANK_BITS, narrowPjAt } from './pricing.ts';
import { CIRCUITS } from './published.ts';
import {
  bySize,
  emptyPercent,
  FIRST_COUNTED_STAGE,
  prefixWordBits,
  type Run,
  SCOPES,
  SCOPES_TEXT,
  Subject,
  savingPercent,
  TrieRig,
  VARIANT_NAMES,
  VARIANTS,
  type VariantName,
} from './rig.ts';

const USUAL_LOOKUPS = 2000;
const SYNTHETIC_PREFIXES = 600_000;
const SAMPLE_SIZES = [3000, 10_000, ...CIRCUITS.map(({ prefixes }) => prefixes), 250_000];
/** A sample this close to the whole table would add nothing. */
const LARGEST_SAMPLE = 0.75;

const WORD_BITS = [BANK_BITS, 24, 32, 48];

const DESIGNS = {
  plain: 'NCL, plain',
  filters: 'NCL, filters',
  column: 'NCL, Null column',
  both: 'NCL, filters and column',
  clocked: 'clocked, plain',
  clockedFilters: 'clocked, filters',
  clockedColumn: 'clocked, Null column',
} as const;
const CLOCKED_TWINS = { plain: 'clocked', filters: 'clockedFilters', column: 'clockedColumn' } as const;
type DesignName = keyof typeof DESIGNS;
type Scope = keyof typeof SCOPES;
const DESIGN_NAMES = Object.keys(DESIGNS) as DesignName[];
const SCOPE_NAMES = Object.keys(SCOPES) as Scope[];

/** One table, and the energy of a lookup in each design. */
interface Measured {
  name: string;
  prefixes: number;
  stages: number;
  wordBits: number;
  emptyPercent: number;
  /** For each of WORD_BITS, the column's lead over the filters in the narrow scope. */
  leadByWidth: number[];
  energyPj: Record<DesignName, Record<Scope, number>>;
}

async function measure(rig: TrieRig, { name, table }: NamedTable): Promise<Measured> {
  const subject = new Subject(withThesisHops({ name, table }), rig);
  const energyPj = {} as Measured['energyPj'];
  const keep = (design: DesignName, { narrow, whole }: Run) => {
    energyPj[design] = { narrow, whole };
  };
  const build = async (variant: VariantName) => {
    await rig.begin(`${showNumber(table.routes.length)} prefixes, ${VARIANTS[variant].label}`);
    const compiled = subject.compile(VARIANTS[variant].parameters);
    const job = subject.job(compiled);
    keep(variant, await rig.run(job, 'activity', 'ncl', { completion: 'cd-csg' }));
    if (variant !== 'both') keep(CLOCKED_TWINS[variant], await rig.run(job, 'module', 'sync'));
    return compiled;
  };
  for (const variant of ['plain', 'column', 'both'] as const) await build(variant);
  const filtered = await build('filters');
  const repriced = WORD_BITS.map((width) => narrowPjAt(width, filtered, rig));
  return {
    name,
    prefixes: table.routes.length,
    stages: filtered.stages,
    wordBits: prefixWordBits(filtered),
    emptyPercent: emptyPercent(filtered),
    leadByWidth: repriced.map(({ column, filters }) => savingPercent(column, filters)),
    energyPj,
  };
}

/** Where `lead` changes sign, interpolated in the logarithm of the size, with the share of empty accesses there. */
export function crossings<T extends Pick<Measured, 'prefixes' | 'emptyPercent'>>(
  sweep: readonly T[],
  lead: (point: T) => number,
): Pick<Measured, 'prefixes' | 'emptyPercent'>[] {
  return sweep.slice(1).flatMap((to, i) => {
    const from = sweep[i];
    if (lead(from) > 0 === lead(to) > 0) return [];
    const share = lead(from) / (lead(from) - lead(to));
    return {
      prefixes: Number((from.prefixes * (to.prefixes / from.prefixes) ** share).toPrecision(2)),
      emptyPercent: from.emptyPercent + share * (to.emptyPercent - from.emptyPercent),
    };
  });
}

/** The percentage of a rival's energy that the Null column saves. */
const leadOver = (rival: DesignName, scope: Scope) => (point: Measured) =>
  savingPercent(point.energyPj.column[scope], point.energyPj[rival][scope]);

const CONTESTS: [DesignName, Scope][] = [
  ['filters', 'narrow'],
  ['plain', 'narrow'],
  ['filters', 'whole'],
  ['plain', 'whole'],
  ['clocked', 'whole'],
  ['clockedFilters', 'whole'],
  ['clockedColumn', 'whole'],
];

function crossoverTable(sweep: readonly Measured[]): Table {
  const ends = [sweep[0], sweep[sweep.length - 1]];
  const row = (scope: string, rival: DesignName, lead: (point: Measured) => number) => {
    const [first] = crossings(sweep, lead);
    return [scope, DESIGNS[rival], ...ends.map(lead), first?.prefixes ?? null, first?.emptyPercent ?? null];
  };
  return {
    kind: 'table',
    id: 'crossovers',
    title: 'The Null column against each rival',
    caption:
      'A crossover is where the lead first changes sign, interpolated between two sizes. A dash means that it never does.',
    columns: [
      { label: 'Scope' },
      { label: 'Rival' },
      ...ends.map(({ prefixes }) => ({ label: `Lead at ${showNumber(prefixes)}`, unit: '%', decimals: 1 })),
      { label: 'Crossover', unit: 'prefixes' },
      { label: 'Empty accesses there', unit: '%', decimals: 0 },
    ],
    rows: [
      ...CONTESTS.map(([rival, scope]) => row(SCOPES[scope], rival, leadOver(rival, scope))),
      ...WORD_BITS.map((bits, i) =>
        row(`${SCOPES.narrow}, priced at ${bits} bits`, 'filters', ({ leadByWidth }) => leadByWidth[i]),
      ),
    ],
  };
}

/** Both styles read the same RAMs, so the narrow scope has no clocked figures of its own. */
const designsIn = (scope: Scope): DesignName[] => (scope === 'narrow' ? VARIANT_NAMES : DESIGN_NAMES);
const SIZE_AXIS = { label: 'Prefixes', log: true };

function energyPlot(sweep: readonly Measured[], scope: Scope): Plot {
  const rival = scope === 'narrow' ? 'filters' : 'clocked';
  return {
    kind: 'plot',
    type: 'line',
    id: `density-${scope}`,
    title: `${SCOPES[scope]}: energy as the table grows`,
    x: SIZE_AXIS,
    y: { label: SCOPES[scope], unit: 'pJ per lookup', min: 0 },
    series: designsIn(scope).map((design) => ({
      name: DESIGNS[design],
      points: sweep.map(({ prefixes, energyPj }) => ({ x: prefixes, y: energyPj[design][scope] })),
    })),
    references: crossings(sweep, leadOver(rival, scope))
      .slice(0, 1)
      .map(({ prefixes }) => ({ x: prefixes, label: `column meets ${rival}` })),
  };
}

function widthPlot(sweep: readonly Measured[]): Plot {
  return {
    kind: 'plot',
    type: 'line',
    id: 'density-width',
    title: `${SCOPES.narrow}: the column's lead over the filters, by the width of the prefix word`,
    caption:
      'The same reads, priced at other widths. One decoder and one flag serve a word, so a Null read costs the same at ' +
      `any width, and a read of data does not. The thesis's figures fit ${BANK_BITS} bits.`,
    x: SIZE_AXIS,
    y: { label: 'Lead of the Null column over filters', unit: '%' },
    series: WORD_BITS.map((bits, i) => ({
      name: `${bits}-bit word`,
      points: sweep.map(({ prefixes, leadByWidth }) => ({ x: prefixes, y: leadByWidth[i] })),
    })),
    references: [{ y: 0, label: 'equal energy' }],
  };
}

function emptyPlot(sweep: readonly Measured[]): Plot {
  return {
    kind: 'plot',
    type: 'line',
    id: 'density-empty',
    title: `Accesses that find no prefix, from stage ${FIRST_COUNTED_STAGE} on`,
    caption:
      'These are the only reads that the Null column makes cheaper. A filter also spares those of other prefixes.',
    x: SIZE_AXIS,
    y: { label: 'Empty accesses', unit: '%', min: 0, max: 100 },
    series: [{ name: 'empty accesses', points: sweep.map(({ prefixes, emptyPercent: y }) => ({ x: prefixes, y })) }],
    references: [{ y: 68, label: 'thesis' }],
  };
}

function figuresTable(points: readonly Measured[], scope: Scope): Table {
  return {
    kind: 'table',
    id: `density-${scope}-figures`,
    title: `${SCOPES[scope]}: energy for one lookup`,
    columns: [
      ...['Table', 'Prefixes', 'Stages'].map((label) => ({ label })),
      { label: 'Prefix word', unit: 'bits' },
      { label: 'Empty accesses', unit: '%', decimals: 1 },
      ...designsIn(scope).map((design) => ({ label: DESIGNS[design], unit: 'pJ', decimals: 1 })),
    ],
    rows: points.map((point) => [
      ...[point.name, point.prefixes, point.stages, point.wordBits, point.emptyPercent],
      ...designsIn(scope).map((design) => point.energyPj[design][scope]),
    ]),
  };
}

function claimsAt(point: Measured): Claim[] {
  const common = { basis: 'predicted', unit: '%', decimals: 1, holds: { min: 0 } } as const;
  const at = `at ${showNumber(point.prefixes)} prefixes`;
  return [
    ...SCOPE_NAMES.map((scope) => ({
      ...common,
      statement: `${SCOPES[scope]}: the Null column takes less energy than filters ${at}`,
      source: 'Section 6.2.2.2',
      measure: 'energy saved',
      value: leadOver('filters', scope)(point),
    })),
    {
      ...common,
      statement: `NCL with the column takes less energy than a clocked trie ${at}`,
      source: 'Chapter 7',
      measure: `${SCOPES.whole}, energy saved against the best clocked design`,
      value: Math.min(...Object.values(CLOCKED_TWINS).map((rival) => leadOver(rival, 'whole')(point))),
    },
  ];
}

export async function densityStudy(options: StudyOptions): Promise<Report> {
  const { seed = 1 } = options;
  const synthetic = () => ({ name: 'synthetic', table: standIn(SYNTHETIC_PREFIXES, undefined, seed) });
  const tables = bySize(options.tables?.length ? options.tables : [synthetic()]);
  const largest = tables[tables.length - 1];
  const sizes = SAMPLE_SIZES.filter((size) => size <= LARGEST_SAMPLE * largest.table.routes.length);
  const rig = new TrieRig(options, (sizes.length + tables.length) * VARIANT_NAMES.length, USUAL_LOOKUPS);

  const source = options.tables?.length ? largest.table : undefined;
  const sweep: Measured[] = [];
  for (const size of sizes) sweep.push(await measure(rig, { name: 'sample', table: standIn(size, source, seed) }));
  sweep.push(await measure(rig, largest));
  const others: Measured[] = [];
  for (const table of tables.slice(0, -1)) others.push(await measure(rig, table));

  const claims = [...new Set([sweep[0], sweep[sweep.length - 1]])].flatMap(claimsAt);
  const method =
    (source
      ? `The curves are for samples of ${largest.name}, each holding the smaller ones, and for the whole of it. ${SAMPLING_TEXT} `
      : 'The curves are for a synthetic table of each size. ') +
    `Any other table has a row of its own among the figures.${sizes.length > 0 ? '' : ' This table is too small to sample.'} ` +
    'NCL has CD-CSG and the fewest registers, which is its most frugal form. Its energy is from the activity level, and ' +
    `clocked energy from the module level.\n\n${SCOPES_TEXT}`;
  return rig.report({
    title: 'Null column, filters and clock as tables grow',
    summary:
      'The thesis found that a Null column saves more energy than Bloom filters, on tables where most trie nodes hold no ' +
      `prefix. This study follows that result into denser tables.${options.tables?.length ? '' : ' The table is synthetic; give a real one with --table.'}`,
    sections: [
      {
        title: 'Crossovers',
        blocks: [{ kind: 'text', text: method }, crossoverTable(sweep), { kind: 'claims', id: 'claims', claims }],
      },
      {
        title: 'Curves',
        blocks: [...SCOPE_NAMES.map((scope) => energyPlot(sweep, scope)), widthPlot(sweep), emptyPlot(sweep)],
      },
      { title: 'Figures', blocks: SCOPE_NAMES.map((scope) => figuresTable([...sweep, ...others], scope)) },
    ],
  });
}
