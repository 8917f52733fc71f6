// The headline verdicts, and what each rests on.
import type { Block, Table } from '../../report/model.ts';
import { showNumber } from '../../report/numbers.ts';
import { tabulatedBank } from '../../technology/memory/scaling.ts';
import type { Rig } from '../blocks/rig.ts';
import { isCounted, VARIANTS } from '../trie/rig.ts';
import {
  type Entry,
  type Figures,
  type Process,
  QUANTITIES,
  QUANTITY_NAMES,
  type Quantity,
  ranked,
  spentIn,
} from './contest.ts';
import { TORUS, TRIE } from './entrants.ts';
import { CLOCKED_RAM_CYCLE, type Estimate, estimates, NO_GROWTH, RAM_TIME_GROWTH } from './estimates.ts';
import { type Duel, distanceOf, FARTHEST, Prober } from './sensitivity.ts';

interface Headline extends Duel {
  question: string;
  names: readonly [string, string];
}

/** The inputs that a row of the short table names. */
const NEAREST = 3;
const TORUS_QUANTITIES: Quantity[] = ['energy', 'matchedCycle'];
export const VERDICT_STEPS = QUANTITY_NAMES.length + TORUS_QUANTITIES.length + 2;

function betweenStyles(contest: string, entries: readonly Entry[], quantity: Quantity): Headline {
  return {
    question: `${contest}: ${QUANTITIES[quantity].label.toLowerCase()}`,
    names: ['NCL', 'clock'],
    sides: [ranked(entries, 'ncl', quantity), ranked(entries, 'sync', quantity)],
    affects: quantity === 'energy' ? 'energy' : 'time',
    of: QUANTITIES[quantity].of,
  };
}

function columnAgainstFilters(trie: readonly Entry[], scope: string, of: (figures: Figures) => number): Headline {
  const [column, filters] = [VARIANTS.column, VARIANTS.filters].map(({ label }) =>
    trie.filter((entry) => entry.style === 'ncl' && entry.label === label),
  );
  return {
    question: `NCL ${TRIE}: energy of ${scope}`,
    names: ['Null column', 'filters'],
    sides: [column, filters],
    affects: 'energy',
    of,
  };
}

function headlines(trie: readonly Entry[], torus: readonly Entry[]): Headline[] {
  return [
    ...QUANTITY_NAMES.map((quantity) => betweenStyles(TRIE, trie, quantity)),
    ...TORUS_QUANTITIES.map((quantity) => betweenStyles(TORUS, torus, quantity)),
    columnAgainstFilters(trie, 'the prefix and filter RAMs', ({ memories }) =>
      spentIn(memories.filter(({ name }) => isCounted(name))),
    ),
    columnAgainstFilters(trie, 'the whole circuit', QUANTITIES.energy.of),
  ];
}

/** The trie's ratios under other ways to price a RAM's time. */
async function choicesTable(prober: Prober, trie: readonly Entry[], { technology: { sram } }: Process): Promise<Table> {
  const { latencyPs, cyclePs } = sram.plain.read;
  const choices: [string, Estimate, number][] = [['As priced', RAM_TIME_GROWTH, 1]];
  if (sram.scaling) {
    choices.push(
      ["Every RAM as fast as the thesis's bank", RAM_TIME_GROWTH, NO_GROWTH],
      [
        "A RAM's latency grows by CACTI's ratio, not its difference",
        RAM_TIME_GROWTH,
        latencyPs / tabulatedBank(sram, sram.scaling).latencyPs,
      ],
    );
  }
  choices.push(["A clocked bank's cycle is as short as its latency", CLOCKED_RAM_CYCLE, latencyPs / cyclePs]);
  const quantities = QUANTITY_NAMES.filter((quantity) => quantity !== 'energy');
  const rows = [];
  for (const [label, estimate, factor] of choices) {
    const ratios = [];
    for (const quantity of quantities) {
      const [ncl, clocked] = await prober.quantities(betweenStyles(TRIE, trie, quantity), estimate, factor);
      ratios.push(ncl / clocked);
    }
    rows.push([label, ...ratios]);
  }
  return {
    kind: 'table',
    id: 'ram-choices',
    title: `${TRIE}: NCL over clocked, under other ways to time a RAM`,
    columns: [
      { label: `${TRIE}, NCL over clocked` },
      ...quantities.map((name) => ({ label: QUANTITIES[name].label, decimals: 2 })),
    ],
    rows,
  };
}

/** Who wins each headline comparison, and the factor on each estimated input that would reverse it. */
export async function verdictBlocks(
  rig: Rig,
  trie: readonly Entry[],
  torus: readonly Entry[],
  process: Process,
): Promise<Block[]> {
  const prober = new Prober(rig, process);
  const inputs = estimates(rig.conditions.clockCorner);
  const [summary, details]: Table['rows'][number][][] = [[], []];
  for (const headline of headlines(trie, torus)) {
    const { question, names, sides, affects, of } = headline;
    await rig.begin(question);
    const flips: { label: string; factor: number }[] = [];
    for (const estimate of inputs.filter((input) => input.affects === affects)) {
      const factor = await prober.flip(headline, estimate);
      if (factor !== undefined) flips.push({ label: estimate.label, factor });
      details.push([question, estimate.label, factor ?? null]);
    }
    const nearest = flips
      .sort((a, b) => distanceOf(a.factor) - distanceOf(b.factor))
      .slice(0, NEAREST)
      .map(({ label, factor }) => `${label} × ${showNumber(factor, { decimals: factor < 1 ? 2 : 1 })}`);
    const ratio = of(sides[0][0].figures) / of(sides[1][0].figures);
    summary.push([question, names[Number(ratio > 1)], distanceOf(ratio), nearest.join('; ') || 'nothing in range']);
  }
  const range = `Each input moves alone, by up to ${FARTHEST} times either way. No circuit is built anew.`;
  return [
    {
      kind: 'table',
      id: 'flips',
      title: 'The headline verdicts, and the least changes that reverse them',
      caption: `${range} The ${NEAREST} nearest are named.`,
      columns: [
        { label: 'Comparison' },
        { label: 'Winner' },
        { label: 'By a factor of', decimals: 2 },
        { label: 'It flips with' },
      ],
      rows: summary,
    },
    await choicesTable(prober, trie, process),
    {
      kind: 'table',
      id: 'flips-by-input',
      title: 'Every input against every verdict',
      caption: `${range} A dash means that the verdict stands at both ends.`,
      columns: [{ label: 'Comparison' }, { label: 'Input' }, { label: 'Factor that flips it', decimals: 2 }],
      rows: details,
    },
  ];
}
