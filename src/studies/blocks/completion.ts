import { completionDetector } from '../../circuits/completion.ts';
import { buildCircuit } from '../../circuits/index.ts';
import { COMPLETION_STYLES, type CompletionStyle } from '../../design/ncl/completion.ts';
import { findNets } from '../../netlist/names.ts';
import { cellAt, inputsOf, type Netlist } from '../../netlist/netlist.ts';
import { against, type Basis, type Claim, type Report, type Section, type Table } from '../../report/model.ts';
import { currentPlot } from '../../report/run.ts';
import type { Simulation } from '../../sim/index.ts';
import type { StudyOptions } from '../study.ts';
import { calculate } from './arithmetic.ts';
import { ns, predicted, Rig } from './rig.ts';

const WIDTH = 32;
const NAMES: Record<CompletionStyle, string> = { cocd: 'CoCD', 'cd-cg': 'CD-CG', 'cd-csg': 'CD-CSG' };

/** Table 4.2, with a figure for each style, and the styles whose figure went into the technology file. */
const TABLE_4_2 = {
  delayPs: { label: 'Delay', unit: 'ps', decimals: 0, paper: [230, 237, 221], fitted: ['cocd', 'cd-csg'] },
  transistors: { label: 'Transistors', decimals: 0, paper: [404, 320, 420], fitted: ['cd-csg'] },
  areaUm2: { label: 'Area', unit: 'µm²', decimals: 1, paper: [67.2, 50.4, 46.8], fitted: ['cocd', 'cd-csg'] },
  energyFj: { label: 'Energy', unit: 'fJ', decimals: 0, paper: [200, 130, 100], fitted: ['cocd', 'cd-csg'] },
  peakMa: { label: 'Peak current', unit: 'mA', decimals: 2, paper: [2.15, 0.58, 0.54], fitted: ['cocd'] },
};
type Figure = keyof typeof TABLE_4_2;
const FIGURES = Object.keys(TABLE_4_2) as Figure[];

/** The thesis sized each detector's transistors, which sets its energy and current. Ours all have one size. */
function basisOf(figure: Figure, style: string): Basis {
  if (TABLE_4_2[figure].fitted.includes(style)) return 'calibrated';
  if (figure === 'transistors' || figure === 'areaUm2') return 'derived';
  return figure === 'delayPs' ? 'predicted' : 'not testable';
}

/** Calls back whenever the detector's result changes. */
function onDone(simulation: Simulation, callback: () => void): void {
  simulation.kernel.watch(findNets(simulation.netlist, 'done'), callback);
}

/** One DATA and one NULL wavefront, all bits at once. */
function characterize(rig: Rig, style: CompletionStyle, guarded: boolean) {
  const simulation = rig.simulate(completionDetector(style, { width: WIDTH, guarded }));
  simulation.run();
  const startPj = simulation.energyPj;
  const finishCurrent = simulation.recordCurrent();
  let [sentPs, delayPs] = [0, 0];
  onDone(simulation, () => {
    delayPs += (simulation.nowPs - sentPs) / 2;
  });
  for (const rails of [2 ** WIDTH - 1, 0]) {
    sentPs = simulation.nowPs;
    simulation.set('word_1', rails);
    simulation.run();
    simulation.run(Math.max(simulation.nowPs, sentPs + 400));
  }
  const current = finishCurrent();
  return {
    ...simulation.area(),
    delayPs,
    energyFj: 1000 * (simulation.energyPj - startPj),
    peakMa: current.peakMa,
    current,
  };
}

function detectors(rig: Rig): Section {
  rig.step('detectors');
  const measured = COMPLETION_STYLES.map((style) => characterize(rig, style, false));
  const guarded = characterize(rig, 'cd-cg', true);
  const table: Table = {
    kind: 'table',
    id: 'table-4-2',
    title: 'Table 4.2: completion detection over 32 bits',
    caption: 'Delay is the mean of both directions, and energy that of a DATA and a NULL wavefront.',
    columns: [
      { label: 'Detector' },
      ...FIGURES.map((figure) => TABLE_4_2[figure]).map(({ paper, fitted, ...column }) => column),
    ],
    rows: [
      ...COMPLETION_STYLES.map((style, i) => [
        NAMES[style],
        ...FIGURES.map((figure) => ({
          value: measured[i][figure],
          paper: TABLE_4_2[figure].paper[i],
          basis: basisOf(figure, style),
        })),
      ]),
      ['CD-CG, guarded', ...FIGURES.map((figure) => predicted(guarded[figure]))],
    ],
  };
  const saving = (style: CompletionStyle, figure: Figure): Claim => {
    const [{ label, paper }, i] = [TABLE_4_2[figure], COMPLETION_STYLES.indexOf(style)];
    const published = 100 * (1 - paper[i] / paper[0]);
    return {
      statement: `${NAMES[style]} saves ${published.toFixed(0)}% of ${label.toLowerCase()}`,
      source: 'Section 4.4',
      measure: 'saving against CoCD',
      unit: '%',
      decimals: 0,
      value: 100 * (1 - measured[i][figure] / measured[0][figure]),
      basis: basisOf(figure, style),
      ...against(published),
    };
  };
  const claims = (['cd-cg', 'cd-csg'] as const).flatMap((style) =>
    (['areaUm2', 'energyFj', 'peakMa'] as const).map((figure) => saving(style, figure)),
  );
  const text =
    'The thesis sized the transistors of each detector for the same delay. Here a complementary gate is the ' +
    'conventional one less its inverter, at the same size: CD-CG gains time that the thesis trades for energy and ' +
    'current, and its ten feedback pins cost energy. The peak is that of the first level switching at once, in pulses ' +
    'of the one width that fits CoCD; weaker transistors would spread it.';
  const currents = Object.fromEntries(COMPLETION_STYLES.map((style, i) => [NAMES[style], measured[i].current]));
  const plot = { ...currentPlot(currents, 'Figure 4.15: supply current, DATA and then NULL'), id: 'figure-4-15' };
  return {
    title: 'The three detectors',
    blocks: [table, plot, { kind: 'text', text }, { kind: 'claims', id: 'claims-completion', claims }],
  };
}

/** Whether `done` falls too soon when the feedback's inverter takes this long, and all bits but one leave at once. */
function isFooled(rig: Rig, netlist: Netlist, inverter: number, ticks: number): boolean {
  const [riseTicks, fallTicks] = [netlist.riseTicks.with(inverter, ticks), netlist.fallTicks.with(inverter, ticks)];
  const simulation = rig.simulate({ ...netlist, riseTicks, fallTicks }, { delays: 'fixed' });
  let changes = 0;
  simulation.run();
  onDone(simulation, () => {
    if (++changes === 1) simulation.set('word_1', 1);
  });
  simulation.set('word_1', 2 ** WIDTH - 1);
  simulation.run();
  return changes > 1;
}

const LONGEST_INVERTER_PS = 2 ** 20;

/** The delay of the inverter that closes the feedback, and the least at which the detector fails, if it ever does. */
function feedbackMargin(
  rig: Rig,
  style: CompletionStyle,
  guarded: boolean,
): { usualPs: number; failsPs: number | null } {
  const netlist = completionDetector(style, { width: WIDTH, guarded });
  const inverter = netlist.cellOf.findIndex(
    (_, net) => cellAt(netlist, net)?.name === 'INV' && cellAt(netlist, inputsOf(netlist, net)[0])?.name === 'TH22CO',
  );
  const usualPs = rig.simulate(netlist, { delays: 'fixed' }).delayPlan.fallTicks[inverter];
  if (!isFooled(rig, netlist, inverter, LONGEST_INVERTER_PS)) return { usualPs, failsPs: null };
  let [safe, fails] = [0, LONGEST_INVERTER_PS];
  while (fails - safe > 1) {
    const middle = (safe + fails) >> 1;
    if (isFooled(rig, netlist, inverter, middle)) fails = middle;
    else safe = middle;
  }
  return { usualPs, failsPs: fails };
}

function feedback(rig: Rig): Section {
  rig.step('feedback');
  const forms = [
    ['CD-CG', 'cd-cg', false],
    ['CD-CG, guarded', 'cd-cg', true],
    ['CD-CSG', 'cd-csg', false],
  ] as const;
  const table: Table = {
    kind: 'table',
    id: 'feedback-margin',
    title: 'How slow the inverter in the feedback may be',
    caption: 'Predicted, with a sender that answers at once. A dash: no failure up to a microsecond.',
    columns: [{ label: 'Detector' }, { label: 'Its delay', unit: 'ps' }, { label: 'Fails from', unit: 'ps' }],
    rows: forms.map(([label, style, guarded]) => [label, ...Object.values(feedbackMargin(rig, style, guarded))]),
  };
  const text =
    "The thesis's CD-CG takes its result from before the inverter that makes the other phase of ZNIN. That inverter " +
    'must switch before the next wavefront has crossed the tree, or a part of the word passes for all of it. The ' +
    'guarded form, which designs use, takes the result from behind it. CD-CSG has one level fewer, and so is guarded as it stands.';
  return { title: 'The timing assumption in the feedback', blocks: [table, { kind: 'text', text }] };
}

async function inPipeline(rig: Rig): Promise<Section> {
  const operands = rig.words('a', 'b');
  const rows = [];
  for (const completion of COMPLETION_STYLES) {
    rig.step(`multiplier with ${NAMES[completion]}`);
    const simulation = rig.simulate(buildCircuit('multiplier', { pipelining: 'fine' }, { completion }));
    const { cycleTime, energy } = await calculate(rig, simulation, operands);
    const figures = [ns(cycleTime.meanPs), energy.perTokenPj, simulation.area().areaUm2];
    rows.push([NAMES[completion], ...figures.map((value) => predicted(value))]);
  }
  const columns = [
    { label: 'Detector' },
    { label: 'Cycle time', unit: 'ns', decimals: 2 },
    { label: 'Energy', unit: 'pJ', decimals: 1 },
    { label: 'Area', unit: 'µm²', decimals: 0 },
  ];
  const title = 'The 15-stage multiplier with each detector, guarded';
  return { title: 'In a whole pipeline', blocks: [{ kind: 'table', id: 'completion-pipeline', title, columns, rows }] };
}

export async function completionStudy(options: StudyOptions): Promise<Report> {
  const rig = new Rig(options, 2 + COMPLETION_STYLES.length, 'fixed');
  return rig.report({
    title: 'Completion detection',
    summary: 'Conventional gates, complementary gates and THC4D, beside sections 4.3 and 4.4 of the thesis.',
    sections: [detectors(rig), feedback(rig), await inPipeline(rig)],
  });
}
