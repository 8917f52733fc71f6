import { type SramShape, sramBank } from '../../circuits/sram/index.ts';
import { UNIT_WORDS } from '../../circuits/sram/unit.ts';
import { findNets } from '../../netlist/names.ts';
import { against, type Claim, type Report, type Section, type Table } from '../../report/model.ts';
import { showNumber } from '../../report/numbers.ts';
import { type Simulation, summarize, type Technology, type TokenInput } from '../../sim/index.ts';
import { sound } from '../soundness.ts';
import type { StudyOptions } from '../study.ts';
import { LONE_TOKENS, predicted, Rig } from './rig.ts';

const BANK = { words: 1024, width: 16 };
/** A cycle time hardly depends on the address, so the controls need few. */
const CONTROL_TOKENS = 8;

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
  const simulation = rig.simulate(sramBank({ ...BANK, nullColumn, guarded: false }));
  const addresses = rig.random.shuffle([...Array(BANK.words).keys()]).slice(0, rig.tokens + LONE_TOKENS);
  const randomWords = () => addresses.map(() => rig.random.int(2 ** BANK.width));
  /** `words` are those to write, or those that a read must find. Without them the word is Null. */
  const measure = async (name: string, write: boolean, words?: number[]): Promise<Cost> => {
    rig.step(`${name}, ${nullColumn ? 'with' : 'without'} the Null column`);
    const tokens = addresses.map((address, i) => ({ address, write, data: words?.[i] ?? 0, isNull: !words }));
    const feed = await rig.feed(simulation, tokens.slice(LONE_TOKENS));
    const wordsRead = feed.outputs.map(({ found, word }) => (found ? Number(word) : undefined));
    const wrong = wordsRead.filter((word, i) => word !== (write ? undefined : words?.[LONE_TOKENS + i]));
    const { cycleTime, energy } = sound('the SRAM', feed, wrong.length);
    const latencies: number[] = [];
    for (const token of tokens.slice(0, LONE_TOKENS)) latencies.push(await latencyPs(rig, simulation, token));
    return [cycleTime.meanPs, summarize(latencies).mean, energy.perTokenPj];
  };
  const [words, others] = [randomWords(), randomWords()];
  const costs = {
    overNull: await measure('first write', true, words),
    noBits: await measure('write of the same word', true, words),
    allBits: await measure(
      'write of its complement',
      true,
      words.map((word) => word ^ (2 ** BANK.width - 1)),
    ),
    random: await measure('write of a random word', true, others),
    read: await measure('read', false, others),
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
    return {
      statement,
      source,
      measure: `${sign < 0 ? 'saving' : 'rise'} in ${['cycle time', 'latency', 'energy'][figure]}`,
      unit: '%',
      decimals: 1,
      value: percent(costs),
      basis: 'predicted',
      ...against(percent(published)),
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
    'These figures are predicted from the structure, with the write completion of the thesis, and none of its cells is ' +
    'fitted to them. The fast SRAM model, which designs use, is calibrated to the same tables. The flag is read before ' +
    `the array opens, which adds ${extraPs(costs)} ps to a read, against ${extraPs(published)} ps for the thesis, whose ` +
    'Null cells are stronger than the others. That also takes much of the time that a Null access would gain.';
  return {
    title: 'The 1024 x 16 bank',
    blocks: [...tables, { kind: 'text', text }, { kind: 'claims', id: 'claims-sram', claims: claimsOf(costs) }],
  };
}

/** Every gate as fast as if it drove one pin: more than sizing its transistors could gain. */
function withIdealDrivers(technology: Technology): Technology {
  const cells = Object.entries(technology.cells).map(([name, cell]) => {
    const { risePs, fallPs, loadPs } = cell;
    return [name, { ...cell, risePs: risePs + loadPs, fallPs: fallPs + loadPs, loadPs: 0 }];
  });
  return { ...technology, cells: Object.fromEntries(cells) };
}

/** The cycle times of a write that changes every bit, and of a read. */
async function cyclesPs(rig: Rig, shape: SramShape, technology: Technology): Promise<number[]> {
  const simulation = rig.simulate(sramBank(shape), { technology });
  const addresses = rig.random.shuffle([...Array(BANK.words).keys()]).slice(0, CONTROL_TOKENS);
  const cyclePs = async (write: boolean, data: number) => {
    const tokens = addresses.map((address) => ({ address, write, data, isNull: false }));
    return (await rig.feed(simulation, tokens)).cycleTime.meanPs;
  };
  await cyclePs(true, 0);
  return [await cyclePs(true, 2 ** BANK.width - 1), await cyclePs(false, 0)];
}

/** Takes away, one after the other, what makes our bank slower than the thesis's. */
async function gapSection(rig: Rig): Promise<Section> {
  rig.step('what the cycle time rests on');
  const { technology } = rig.conditions;
  const forms: [string, boolean, Technology][] = [
    ['Guarded: right under any delays', true, technology],
    ["With the thesis's write completion", false, technology],
  ];
  if (!technology.liberty) forms.push(['And no gate slowed by its load', false, withIdealDrivers(technology)]);
  const rows = [];
  for (const [label, guarded, each] of forms) {
    const cycles = [];
    for (const nullColumn of [false, true])
      cycles.push(...(await cyclesPs(rig, { ...BANK, nullColumn, guarded }, each)));
    rows.push([label, ...cycles]);
  }
  const theirs = [PUBLISHED.plain, PUBLISHED.flagged].flatMap(({ allBits, read }) => [allBits[CYCLE], read[CYCLE]]);
  const table: Table = {
    kind: 'table',
    id: 'sram-cycle',
    title: 'What the cycle time of the bank rests on',
    columns: [
      { label: 'Cycle time of the 1024 x 16 bank' },
      ...['Write', 'Read', 'Write, Null column', 'Read, Null column'].map((label) => ({
        label,
        unit: 'ps',
        decimals: 0,
      })),
    ],
    rows: [...rows, ['The thesis', ...theirs]],
  };
  const [cycle, latency] = PUBLISHED.plain.allBits;
  const text =
    `What is left is mostly in writes. The thesis's takes ${latency} ps and cycles in ${showNumber(cycle)}, which leaves ` +
    `${cycle - latency} ps for two acknowledgements and the whole return to zero. Our bank answers a write through the ` +
    'registers of a read, and its NULL wavefront passes every gate that DATA passed.';
  return { title: 'Why the structure is slower', blocks: [table, { kind: 'text', text }] };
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
  const rig = new Rig(options, 5 + 7 + 2, 'fixed');
  const costs = { plain: await measureBank(rig, false), flagged: await measureBank(rig, true) };
  return rig.report({
    title: 'The NCL SRAM',
    summary: 'A bank built cell by cell, with write completion and the Null column, beside chapter 5 of the thesis.',
    sections: [costSection(costs), await gapSection(rig), eventSection(rig)],
  });
}
