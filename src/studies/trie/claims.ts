// The claims of the thesis's chapters 6 and 7, which are its main result.
import { against, type Claim, type Table, verdictOf } from '../../report/model.ts';
import { showNumber, showQuantity } from '../../report/numbers.ts';
import { summarize } from '../../sim/index.ts';
import { sum } from '../../support/lists.ts';
import { ns } from '../blocks/rig.ts';
import type { Circuits } from './circuits.ts';
import { FIRST_COUNTED_STAGE, type SCOPES, savingPercent, VARIANT_NAMES, type VariantName } from './rig.ts';

export const THESIS_CYCLE_NS = 3.065;
const THESIS_SPREAD_PS = 60;
const PERCENT = { basis: 'predicted', unit: '%', decimals: 1 } as const;

function energyClaims({ ncl, published: { energyPj }, emptyPercent }: Circuits): Claim[] {
  const source = 'Section 6.2.2.2';
  const saving = (after: VariantName, before: VariantName) => ({
    ...PERCENT,
    source,
    measure: 'energy saved in the prefix and filter RAMs',
    value: savingPercent(ncl[after].narrow, ncl[before].narrow),
    paper: savingPercent(energyPj[after], energyPj[before]),
  });
  const leadOfColumn = (scope: keyof typeof SCOPES) =>
    savingPercent(ncl.column[scope], Math.min(ncl.plain[scope], ncl.filters[scope], ncl.both[scope]));
  const [column, filters] = [saving('column', 'plain'), saving('filters', 'plain')];
  return [
    {
      ...PERCENT,
      statement: 'Most prefix RAM accesses find no prefix',
      source: 'Abstract',
      measure: `such accesses, from stage ${FIRST_COUNTED_STAGE} on`,
      ...{ value: emptyPercent, ...against(68, 'or more') },
    },
    {
      statement: "The Null column saves the prefix RAMs' energy",
      ...{ ...column, ...against(column.paper), basis: 'derived' },
      note: "This is the share of empty accesses, priced from the thesis's Table 5.4.",
    },
    { statement: "Filters save the prefix and filter RAMs' energy", ...filters, ...against(filters.paper) },
    {
      statement: 'Behind filters, the column changes little',
      ...saving('both', 'filters'),
      basis: 'derived',
      holds: { min: -5, max: 5 },
    },
    {
      ...PERCENT,
      statement: 'In those RAMs, the column alone takes the least energy of the four designs',
      source,
      measure: 'its lead over the next best',
      ...{ value: leadOfColumn('narrow'), paper: savingPercent(energyPj.column, energyPj.both), holds: { min: 0 } },
    },
    {
      ...PERCENT,
      statement: 'It leads in the whole circuit too',
      source,
      measure: 'its lead over the next best',
      ...{ value: leadOfColumn('whole'), holds: { min: 0 } },
    },
  ];
}

function timeClaims({ ncl, bankTimed }: Circuits): Claim[] {
  const [plain, column] = [ncl.plain, ncl.column].map(({ inputCyclesPs }) => summarize(inputCyclesPs));
  const common = { source: 'Section 6.2.2.1', basis: 'predicted' } as const;
  const bankTimedNs = ns(bankTimed.feed.cycleTime.meanPs);
  return [
    {
      ...common,
      statement: 'The cycle time is about 3 ns',
      measure: 'mean at the input, without filters or column',
      ...{ value: ns(plain.mean), unit: 'ns', decimals: 2, ...against(THESIS_CYCLE_NS) },
      note: `Our RAMs grow slower with their size. As fast as the thesis's bank, they give ${showNumber(bankTimedNs)} ns.`,
    },
    {
      ...common,
      basis: 'derived',
      statement: "The same, with every RAM timed as the thesis's bank",
      measure: "mean, most of which is that bank's published cycle",
      ...{ value: bankTimedNs, unit: 'ns', decimals: 2, ...against(THESIS_CYCLE_NS) },
    },
    {
      ...common,
      basis: 'not testable',
      statement: 'Its standard deviation is about 60 ps',
      measure: 'at the input, from spreads of delay that we only estimate',
      ...{ value: plain.sd, paper: THESIS_SPREAD_PS, unit: 'ps', decimals: 0, holds: {} },
    },
    {
      ...PERCENT,
      ...common,
      statement: 'The Null column leaves the mean cycle time as it is',
      measure: 'change in the mean',
      ...{ value: -savingPercent(column.mean, plain.mean), holds: { min: -3, max: 3 } },
    },
  ];
}

function conclusions({ ncl, lean, clocked, overheadUm2 }: Circuits): Claim[] {
  const leastPj = (runs: readonly { whole: number }[]) => Math.min(...runs.map(({ whole }) => whole));
  const nclPj = leastPj([...Object.values(ncl), lean.column]);
  const common = { ...PERCENT, source: 'Chapter 7', holds: { min: 0 } };
  return [
    {
      ...PERCENT,
      basis: 'derived',
      statement: 'The column takes less than a third of the area of the filters',
      source: 'Section 6.2.2.3',
      measure: 'its area over that of the filter RAMs',
      ...{ value: (100 * sum(overheadUm2.column)) / sum(overheadUm2.filter), holds: { max: 33 } },
    },
    {
      ...common,
      statement: 'The best NCL trie takes less energy than the best clocked one',
      measure: 'whole-circuit energy saved, where the clocked trie may have the column too',
      value: savingPercent(nclPj, leastPj([...VARIANT_NAMES.map((variant) => clocked[variant]), clocked.targeted])),
    },
    {
      ...common,
      statement: 'NCL with the column takes less area than a clocked trie with filters',
      measure: 'area saved',
      value: savingPercent(ncl.column.area.areaUm2, clocked.filters.area.areaUm2),
      note: `Against the clocked trie with the column it saves ${showNumber(savingPercent(ncl.column.area.areaUm2, clocked.column.area.areaUm2), PERCENT)}%.`,
    },
  ];
}

export const claimsOn = (circuits: Circuits): Claim[] => [
  ...energyClaims(circuits),
  ...timeClaims(circuits),
  ...conclusions(circuits),
];

/** The claims once each, with every table's figure side by side. */
export function headlinesTable(all: readonly Circuits[]): Table {
  const byTable = all.map(claimsOn);
  return {
    kind: 'table',
    id: 'headlines',
    title: 'The main claims',
    columns: ['Claim', 'Basis', 'Thesis', ...all.map(({ name }) => name)].map((label) => ({ label })),
    rows: byTable[0].map(({ statement, basis = 'predicted' }, i) => {
      const claims = byTable.map((each) => each[i]);
      const published = new Set(claims.map((claim) => showQuantity(claim.paper, claim)));
      return [
        statement,
        basis,
        [...published].join(', '),
        ...claims.map((claim) => `${showQuantity(claim.value, claim)}: ${verdictOf(claim)}`),
      ];
    }),
  };
}
