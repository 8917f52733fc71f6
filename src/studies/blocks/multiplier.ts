import { buildCircuit } from '../../circuits/index.ts';
import { multiplierSteps, PIPELININGS, type Pipelining } from '../../circuits/multiplier.ts';
import { against, type Claim, type Plot, type Report, type Table } from '../../report/model.ts';
import { showNumber } from '../../report/numbers.ts';
import { recordWavefronts } from '../../report/wavefronts.ts';
import type { FeedResult } from '../../sim/index.ts';
import type { ParameterValues } from '../../support/parameters.ts';
import type { StudyOptions } from '../study.ts';
import { calculate } from './arithmetic.ts';
import { MARGINS_TEXT, ns, predicted, Rig } from './rig.ts';

type Operands = Record<string, bigint>[];

interface Measurements {
  label: string;
  ncl: FeedResult;
  clocked: FeedResult;
  matchedShare: number;
  idleLatencyPs: number;
  areasUm2: [ncl: number, clocked: number];
  wavefronts: Plot;
}

/** Cycle time and latency in ns, where the text of section 4.2 gives them. */
const FIGURE_4_6: Record<Pipelining, number[]> = { none: [3.2], coarse: [], fine: [1.6, 2.26] };
const ABOUT_TIMES =
  'The times rest on estimated gate delays, so their ratios deserve more trust. A stage here acknowledges only once ' +
  'every gate in it has switched, also those that the result did not wait for. The fine pipeline goes at the pace ' +
  'of its widest registers, around the Booth rows, and operands queue in front of them.';
const ADDERS = ['ripple-adder', 'kogge-stone'];

async function measure(
  rig: Rig,
  label: string,
  name: string,
  parameters: ParameterValues,
  operands: Operands,
): Promise<Measurements> {
  rig.step(label);
  const [ncl, clocked] = (['ncl', 'sync'] as const).map((style) =>
    rig.simulate(buildCircuit(name, parameters, rig.styled(style))),
  );
  const finishWavefronts = recordWavefronts(ncl, { tokens: 4, title: `Figure 4.6: wavefronts, ${label}` });
  const clockedRun = await calculate(rig, clocked, operands);
  return {
    label,
    ncl: await calculate(rig, ncl, operands),
    wavefronts: finishWavefronts(),
    idleLatencyPs: await rig.idleLatencyPs(ncl, operands),
    clocked: clockedRun,
    matchedShare: rig.matchedShare(clocked.netlist, clockedRun),
    areasUm2: [ncl.area().areaUm2, clocked.area().areaUm2],
  };
}

const TIMES = ['Cycle time', 'Latency', 'Idle latency'].map((label) => ({ label, unit: 'ns', decimals: 2 }));

function baselines(id: string, title: string, blocks: Measurements[]): Table {
  const row = (run: FeedResult, idlePs: number, areaUm2: number, share = 1) => [
    ...[run.cycleTime.meanPs, run.latency.meanPs, idlePs].map((timePs) => ns(share * timePs)),
    run.energy.perTokenPj,
    areaUm2,
  ];
  return {
    kind: 'table',
    id,
    title,
    caption: `All predicted. ${MARGINS_TEXT}`,
    columns: [
      { label: 'Circuit' },
      { label: 'Style' },
      ...TIMES,
      { label: 'Energy', unit: 'pJ', decimals: 1 },
      { label: 'Area', unit: 'µm²', decimals: 0 },
    ],
    rows: blocks.flatMap(({ label, ncl, clocked, matchedShare, idleLatencyPs, areasUm2 }) => [
      [label, 'NCL', ...row(ncl, idleLatencyPs, areasUm2[0])],
      [label, 'clocked, with margin', ...row(clocked, clocked.latency.meanPs, areasUm2[1])],
      [label, 'clocked, matched', ...row(clocked, clocked.latency.meanPs, areasUm2[1], matchedShare)],
    ]),
  };
}

function claimsOf([none, , fine]: Measurements[]): Claim[] {
  const common = { source: 'Section 4.2', basis: 'predicted', decimals: 2 } as const;
  const clockedStages = fine.clocked.latency.meanPs / fine.clocked.cycleTime.meanPs;
  return [
    {
      ...common,
      statement: 'Fine pipelining halves the cycle time',
      measure: 'cycle time, fine over none',
      value: fine.ncl.cycleTime.meanPs / none.ncl.cycleTime.meanPs,
      ...against(0.5, 'or less'),
    },
    {
      ...common,
      statement: 'It costs little latency',
      measure: 'latency with operands back to back, fine over none',
      value: fine.ncl.latency.meanPs / none.ncl.latency.meanPs,
      holds: { max: 1.5 },
      note:
        'Unpipelined, operands wait for the NULL wavefront before them. Through an idle multiplier the ratio is ' +
        `${showNumber(fine.idleLatencyPs / none.idleLatencyPs)}: each of the 14 more registers is a gate on the path.`,
    },
    {
      ...common,
      statement: 'At equal throughput the clocked fine pipeline has ten times the latency',
      measure: "clocked stages times NCL's cycle time, over NCL's latency",
      value: (clockedStages * fine.ncl.cycleTime.meanPs) / fine.ncl.latency.meanPs,
      ...against(25 / 2.26),
      note:
        `At its own period of ${showNumber(ns(fine.clocked.cycleTime.meanPs))} ns it has ` +
        `${showNumber(fine.clocked.latency.meanPs / fine.ncl.latency.meanPs)} times NCL's latency.`,
    },
  ];
}

export async function multiplierStudy(options: StudyOptions): Promise<Report> {
  const rig = new Rig(options, PIPELININGS.length + ADDERS.length, 'normal');
  const operands = rig.words('a', 'b');
  const multipliers: Measurements[] = [];
  for (const pipelining of PIPELININGS) {
    multipliers.push(await measure(rig, `pipelining ${pipelining}`, 'multiplier', { pipelining }, operands));
  }
  const adders: Measurements[] = [];
  for (const name of ADDERS) adders.push(await measure(rig, name, name, {}, operands));

  const timesNs = multipliers.map(({ ncl, idleLatencyPs }) =>
    [ncl.cycleTime.meanPs, ncl.latency.meanPs, idleLatencyPs].map(ns),
  );
  const table: Table = {
    kind: 'table',
    id: 'figure-4-6',
    title: 'Figure 4.6: the 32-bit multiplier in NCL',
    caption:
      'Stages follow an input register. Latency is with operands back to back; idle latency is of one pair alone.',
    columns: [{ label: 'Pipelining' }, { label: 'Stages' }, ...TIMES],
    rows: PIPELININGS.map((cut, i) => [
      cut,
      multiplierSteps(32, cut).length,
      ...timesNs[i].map((value, column) => predicted(value, FIGURE_4_6[cut][column])),
    ]),
  };
  const bars: Plot = {
    kind: 'plot',
    type: 'bar',
    id: 'figure-4-6-bars',
    title: 'Figure 4.6: cycle time and latency',
    x: { label: 'Pipelining' },
    y: { label: 'Time', unit: 'ns' },
    categories: PIPELININGS,
    series: TIMES.map(({ label }, column) => ({ name: label, values: timesNs.map((times) => times[column]) })),
  };
  const text =
    'On random operands a carry runs only a few places, and NCL takes the time that the data needs. So a ripple ' +
    'adder keeps up with Kogge-Stone in NCL, while a clock must allow for the longest carry.';
  return rig.report({
    title: 'Pipelining a multiplier',
    summary: 'The truncated Booth-Wallace multiplier with 1, 3 and 15 stages, beside section 4.2 of the thesis.',
    sections: [
      {
        title: 'The multiplier',
        blocks: [
          table,
          { kind: 'text', text: ABOUT_TIMES },
          bars,
          ...multipliers.map(({ wavefronts }) => wavefronts),
          baselines('multiplier-clocked', 'Each multiplier beside its clocked twin', multipliers),
          { kind: 'claims', id: 'claims-multiplier', claims: claimsOf(multipliers) },
        ],
      },
      {
        title: 'The adders',
        blocks: [baselines('adders', '32-bit adders between two registers', adders), { kind: 'text', text }],
      },
    ],
  });
}
