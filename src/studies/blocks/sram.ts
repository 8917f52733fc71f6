import { sramBank } from '../../circuits/sram/index.ts';
import { UNIT_WORDS } from '../../circuits/sram/unit.ts';
import { findNets } from '../../netlist/names.ts';
import type { Claim, Report, Section, Table } from '../../report/model.ts';
import { showNumber } from '../../report/numbers.ts';
import { type Simulation, summarize, type TokenInput } from '../../sim/index.ts';
import type { StudyOptions } from '../study.ts';
import { LONE_TOKENS, predicted, Rig } from './rig.ts';

const BANK = { words: 1024, width: 16 };

/** Cycle time and latency in ps, and energy in pJ. */
type Cost = [cyclePs: number, latencyPs: number, energyPj: number];
const [CYCLE, LATENCY, ENERGY] = [0, 1, 2];

/** Tables 5.2 to 5.4. */
const PUBLISHED = {
  plain: {
    allBits: [1348, 787, 2.64],
    noBits: [1269, 715, 2.41],
    random: [1334, 775, 2.52],
    read: [1649, 747.5, 2.69],
  },
  flagged: {
    allBits: [1445, 886, 2.81],
    noBits: [1373, 818, 2.47],
    random: [1436, 878, 2.64],
    read: [1733, 824, 2.75],
    overNull: [1491, 930, 2.68],
    writeNull: [1141, 673, 1.25],
    readNull: [1016, 547, 1.1],
  },
};
type Operation = keyof typeof PUBLISHED.flagged;
type Kind = keyof typeof PUBLISHED;
type Costs = Record<Kind, Partial<Record<Operation, number[]>>>;
type Case = readonly [Kind, Operation];

/** From the request to an idle bank until the unit has written, or the word or the Null answer stands at the output. */
async function latencyPs(rig: Rig, simulation: Simulation, token: TokenInput): Promise<number> {
  const { netlist, kernel } = simulation;
  const unit = Math.floor(Number(token.address) / UNIT_WORDS);
  const paths = token.write ? [`unit${unit}.written`] : ['out.word_0', 'out.word_1', 'out.found_0'];
  const nets = paths.flatMap((path) => findNets(netlist, path));
  const startPs = simulation.nowPs;
  let [high, endPs] = [0, startPs];
  const stop = kernel.watch(nets, () => {
    const count = nets.filter((net) => kernel.level(net)).length;
    if (count > high) [high, endPs] = [count, simulation.nowPs];
  });
  await rig.feed(simulation, [token]);
  stop();
  return endPs - startPs;
}

/** Takes the same addresses through one kind of access after another, each of which sets the scene for the next. */
async function measureBank(rig: Rig, nullColumn: boolean): Promise<Costs[Kind]> {
  const simulation = rig.simulate(sramBank({ ...BANK, nullColumn }));
  const addresses = rig.random.shuffle([...Array(BANK.words).keys()]).slice(0, rig.tokens + LONE_TOKENS);
  const randomWords = () => addresses.map(() => rig.random.int(2 ** BANK.width));
  const measure = async (name: string, write: boolean, words?: number[]): Promise<Cost> => {
    rig.step(`${name}, ${nullColumn ? 'with' : 'without'} the Null column`);
    const tokens = addresses.map((address, i) => ({ address, write, data: words?.[i] ?? 0, isNull: !words }));
    const { cycleTime, energy } = await rig.feed(simulation, tokens.slice(LONE_TOKENS));
    const latencies: number[] = [];
    for (const token of tokens.slice(0, LONE_TOKENS)) latencies.push(await latencyPs(rig, simulation, token));
    return [cycleTime.meanPs, summarize(latencies).mean, energy.perTokenPj];
  };
  const words = randomWords();
  const costs = {
    overNull: await measure('first write', true, words),
    noBits: await measure('write of the same word', true, words),
    allBits: await measure(
      'write of its complement',
      true,
      words.map((word) => word ^ (2 ** BANK.width - 1)),
    ),
    random: await measure('write of a random word', true, randomWords()),
    read: await measure('read', false),
  };
  if (!nullColumn) return costs;
  return { ...costs, writeNull: await measure('write of Null', true), readNull: await measure('read of Null', false) };
}

const published: Costs = PUBLISHED;
const figureOf = (costs: Costs, [kind, operation]: Case, figure: number) =>
  costs[kind][operation]?.[figure] ?? Number.NaN;

function costTable(costs: Costs, number: string, title: string, cases: Record<string, Case>): Table {
  return {
    kind: 'table',
    id: `table-${number.replace('.', '-')}`,
    title: `Table ${number}: ${title}`,
    columns: [
      { label: 'Access' },
      { label: 'Cycle time', unit: 'ps', decimals: 0 },
      { label: 'Latency', unit: 'ps', decimals: 0 },
      { label: 'Energy', unit: 'pJ', decimals: 2 },
    ],
    rows: Object.entries(cases).map(([label, access]) => [
      label,
      ...[CYCLE, LATENCY, ENERGY].map((i) => predicted(figureOf(costs, access, i), figureOf(published, access, i))),
    ]),
  };
}

function claimsOf(costs: Costs): Claim[] {
  const change = (statement: string, source: string, figure: number, access: Case, base: Case): Claim => {
    const ratio = (from: Costs) => figureOf(from, access, figure) / figureOf(from, base, figure);
    const sign = Math.sign(ratio(published) - 1);
    const percent = (from: Costs) => 100 * sign * (ratio(from) - 1);
    const paper = percent(published);
    return {
      statement,
      source,
      measure: `${sign < 0 ? 'saving' : 'rise'} in ${['cycle time', 'latency', 'energy'][figure]}`,
      unit: '%',
      decimals: 1,
      value: percent(costs),
      paper,
      basis: 'predicted',
      holds: { near: paper, tolerance: 0.35 },
      partly: { min: 1 },
    };
  };
  const [read, write]: Case[] = [
    ['plain', 'read'],
    ['plain', 'random'],
  ];
  return [
    change('A write that changes no bit ends sooner', 'Table 5.2', LATENCY, ['plain', 'noBits'], ['plain', 'allBits']),
    change('A write that changes no bit costs less', 'Table 5.2', ENERGY, ['plain', 'noBits'], ['plain', 'allBits']),
    change('Writing Null halves the energy', 'Table 5.3', ENERGY, ['flagged', 'writeNull'], write),
    change('Reading Null saves most of the energy', 'Table 5.4', ENERGY, ['flagged', 'readNull'], read),
    change('Reading Null is faster', 'Table 5.4', CYCLE, ['flagged', 'readNull'], read),
    change('The Null column slows a read of data a little', 'Table 5.4', CYCLE, ['flagged', 'read'], read),
  ];
}

function costSection(costs: Costs): Section {
  const tables = [
    costTable(costs, '5.2', 'write completion for each bit', {
      'all bits change': ['plain', 'allBits'],
      'no bit changes': ['plain', 'noBits'],
      'Null column, all bits change': ['flagged', 'allBits'],
      'Null column, no bit changes': ['flagged', 'noBits'],
    }),
    costTable(costs, '5.3', 'writing with the Null column', {
      'no Null column': ['plain', 'random'],
      'data over data': ['flagged', 'random'],
      'data over Null': ['flagged', 'overNull'],
      'Null over data': ['flagged', 'writeNull'],
    }),
    costTable(costs, '5.4', 'reading with the Null column', {
      'no Null column': ['plain', 'read'],
      'read of data': ['flagged', 'read'],
      'read of Null': ['flagged', 'readNull'],
    }),
  ];
  const extraPs = (from: Costs) =>
    showNumber(Math.round(figureOf(from, ['flagged', 'read'], LATENCY) - figureOf(from, ['plain', 'read'], LATENCY)));
  const text =
    'These figures are predicted from the structure, and none of its cells is fitted to them. The fast SRAM model, ' +
    'which designs use, is calibrated to the same tables. The structure is slower because it is made of library gates ' +
    "of one size, where the thesis's is sized by hand, and because it assumes nothing about delays: each access " +
    'returns to zero along its whole path, bit lines and write drivers included, before the next begins. The flag ' +
    `is read before the array opens, which adds ${extraPs(costs)} ps to a read, against ${extraPs(published)} ps for the ` +
    "thesis's stronger Null cells. That also takes much of the time that a Null access would gain. A changed bit " +
    'costs more here because it is complete only once the cell has flipped and pulled the bit line itself, where the ' +
    "thesis's driver pulls the line.";
  return {
    title: 'The 1024 x 16 bank',
    blocks: [...tables, { kind: 'text', text }, { kind: 'claims', claims: claimsOf(costs) }],
  };
}

/** Section 5.1.3.1 in the order that it gives: what happens, the net that shows it, and the level that it goes to. */
const WRITE_OVER_NULL = [
  ['The word line rises', 'unit0.WL[0]', 1],
  ['The Null column differs', 'unit0.null.WRINCMPLT', 1],
  ['Its write driver is enabled', 'unit0.null.WEN_G', 1],
  ['The flag is cleared', 'unit0.null.flags[0]', 0],
  ["The array's word line rises", 'unit0.arrayWL[0]', 1],
  ['Bit 0 differs', 'unit0.bit0.WRINCMPLT', 1],
  ['Its write driver is enabled', 'unit0.bit0.WEN_G', 1],
  ['Its bit line takes the new value', 'unit0.bit0.BL1n', 0],
  ['Bit 0 is complete', 'unit0.bit0.WRCMPLT', 1],
  ['The unit is complete', 'unit0.written', 1],
] as const;

/** Writes 1 over the Null that a new bank holds at address 0. Gives the time of each event, from the request. */
export function writeOverNullPs(simulation: Simulation): number[] {
  simulation.reset();
  const { kernel, netlist, nowPs: startPs } = simulation;
  const times = WRITE_OVER_NULL.map(() => Number.NaN);
  for (const [i, [, path, level]] of WRITE_OVER_NULL.entries()) {
    const [net] = findNets(netlist, path);
    kernel.watch([net], () => {
      if (kernel.level(net) === level && Number.isNaN(times[i])) times[i] = simulation.nowPs - startPs;
    });
  }
  simulation.feed([{ address: 0, write: 1, data: 1, isNull: 0 }]);
  return times;
}

function eventSection(rig: Rig): Section {
  rig.step('order of events');
  const times = writeOverNullPs(rig.simulate(sramBank({ ...BANK, nullColumn: true })));
  const table: Table = {
    kind: 'table',
    id: 'figure-5-5',
    title: 'Figure 5.5: data written over Null',
    columns: [{ label: 'Event' }, { label: 'Net' }, { label: 'Time', unit: 'ps', decimals: 0 }],
    rows: WRITE_OVER_NULL.map(([event, path], i) => [event, path, predicted(times[i])]),
  };
  const claim: Claim = {
    statement: 'The flag is written first, and only then the array',
    source: 'Section 5.1.3.1',
    measure: 'events that are missing or out of order',
    value: times.filter((time, i) => !(time > (times[i - 1] ?? 0))).length,
    basis: 'predicted',
    holds: { max: 0 },
  };
  return { title: 'The order of events', blocks: [table, { kind: 'claims', claims: [claim] }] };
}

export async function sramStudy(options: StudyOptions): Promise<Report> {
  const rig = new Rig(options, 5 + 7 + 1, 'fixed');
  const costs = { plain: await measureBank(rig, false), flagged: await measureBank(rig, true) };
  return rig.report({
    title: 'The NCL SRAM',
    summary: 'A bank built cell by cell, with write completion and the Null column, beside chapter 5 of the thesis.',
    sections: [costSection(costs), eventSection(rig)],
  });
}
