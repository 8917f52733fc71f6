import { compileTable, type LookupSummary } from '../../lookup/index.ts';
import { against, type Plot, type Table } from '../../report/model.ts';
import { showNumber } from '../../report/numbers.ts';
import { findCorner, ramReadCost } from '../../sim/index.ts';
import { predicted } from '../blocks/rig.ts';
import { type Bench, lookupsPerCycle } from './bench.ts';
import { claimsOf } from './claims.ts';
import type { Paper } from './paper.ts';

const engine = 'depth-bounded-multi-pipeline';
const HEIGHT_BOUNDS = [10, 12, 14, 16, 18, 20];
const CHOSEN_BOUND = 16;
const TCAM_COPIES = 2;
/** Section 5.2 and Table 2, for the table of DE-CIX. */
const PUBLISHED = { prefixes: 243_732, ownPj: 441, coolCamPj: 2892, ipStashPj: 1156.8, readPj: 23.5, tcamRows: 986 };

const memoryPj = ({ energyPj }: LookupSummary) => energyPj?.ram ?? NaN;

/** As section 5.2 counts: a read of the largest stage for each level of the bound, and a search of each TCAM. */
function worstCase(bench: Bench, bound: number, figures: Record<string, number>) {
  const { technology, corner } = bench.rig.conditions;
  const stage = { width: figures.wordBits, depth: figures.fullestStage, nullColumn: false };
  const stagesPj = bound * ramReadCost(technology, findCorner(technology, corner), stage).energyPj;
  const tcamPj = figures.tcamEntries && TCAM_COPIES * bench.tcamSearchPj(figures.tcamEntries, figures.tcamWidth);
  return { bound, figures, stagesPj, tcamPj, totalPj: stagesPj + tcamPj };
}

export const depthBoundedMultiPipeline: Paper = {
  name: engine,
  title: 'Jiang and Prasanna: the depth-bounded multi-pipeline',
  steps: HEIGHT_BOUNDS.length + 1,
  async measure(bench) {
    const { name, table } = bench.table({ prefixes: PUBLISHED.prefixes, hops: 64 });
    const sweep: ReturnType<typeof worstCase>[] = [];
    const runs: LookupSummary[] = [];
    for (const bound of HEIGHT_BOUNDS) {
      await bench.step(`${engine}, height bound ${bound}`);
      const options = { engine, parameters: { 'height-bound': bound, 'tcam-copies': TCAM_COPIES } };
      const job = bound === CHOSEN_BOUND ? bench.job(table, options) : undefined;
      if (job) runs.push(await bench.circuit(job));
      const figures = Object.entries((job?.compiled ?? compileTable(table, options)).figures());
      sweep.push(worstCase(bench, bound, Object.fromEntries(figures.map(([key, { value }]) => [key, value]))));
    }
    await bench.step(`${engine}, CoolCAM`);
    runs.push(await bench.circuit(bench.job(table, { engine: 'tcam', parameters: { partitions: 4 } })));
    const [own, coolCam] = runs;
    const chosen = sweep[HEIGHT_BOUNDS.indexOf(CHOSEN_BOUND)];
    const best = sweep.reduce((least, point) => (point.totalPj < least.totalPj ? point : least));
    const plateauPj = Math.max(...sweep.filter(({ bound }) => bound >= 12).map(({ totalPj }) => totalPj));
    const overLeast = (energyPj: number) => showNumber(energyPj / best.totalPj, { decimals: 2 });
    const saving = memoryPj(coolCam) / memoryPj(own);
    const searchInReads = memoryPj(coolCam) / ((own.energyPj?.prefixRam ?? NaN) / own.figures.reads);

    const claims = claimsOf(engine, `On ${name}, with 4 pipelines of 17 stages and 2 TCAMs, clocked.`, [
      {
        statement: 'Up to 7 times less power than a CoolCAM of four partitions',
        source: 'Table 2',
        measure: "CoolCAM's energy in memories over ours",
        value: saving,
        unit: '×',
        basis: 'predicted',
        ...against(PUBLISHED.coolCamPj / PUBLISHED.ownPj),
        cause:
          `The saving is larger here, for two reasons. A partition's search costs ${showNumber(searchInReads, { decimals: 0 })} ` +
          `stage reads in this technology and ${showNumber(PUBLISHED.coolCamPj / PUBLISHED.readPj)} in the paper's. And the paper ` +
          `charges 16 reads and both TCAMs, where a lookup makes ${showNumber(own.figures.reads)} reads and one search.`,
      },
      {
        statement: 'Up to 3 times less power than IPStash',
        source: 'Table 2',
        measure: "IPStash's energy over ours, taking it from CoolCAM's as the paper does",
        value: (saving * PUBLISHED.ipStashPj) / PUBLISHED.coolCamPj,
        unit: '×',
        basis: 'not testable',
        ...against(PUBLISHED.ipStashPj / PUBLISHED.ownPj),
        note: "Neither we nor the paper build IPStash: its row there is CoolCAM's divided by 2.5.",
      },
      {
        statement: 'Power is least at a height bound of 16',
        source: 'Figure 7',
        measure: 'bound with the least worst-case energy',
        value: best.bound,
        basis: 'predicted',
        ...against(CHOSEN_BOUND),
        note:
          `At 16 it is ${overLeast(chosen.totalPj)} times the least, and from 12 up never over ${overLeast(plateauPj)} times, ` +
          'so the optimum is shallow.',
        cause: 'It moves with the number of long prefixes, and with the price of a search.',
      },
      {
        statement: 'The index needs a TCAM of only 986 rows',
        source: 'Section 5.2',
        measure: 'TCAM rows',
        value: own.figures.tcamEntries,
        basis: 'predicted',
        ...against(PUBLISHED.tcamRows, 'or less'),
        cause: 'Each row is for prefixes of 29 bits or more, and this table has more of those.',
      },
      {
        statement: 'Every stage holds under 16K nodes',
        source: 'Section 5.2',
        measure: 'nodes in the fullest stage',
        value: own.figures.fullestStage,
        basis: 'predicted',
        ...against(16_384, 'or less'),
        cause:
          'A shared leaf waits for all its parents, so the last stage holds little else. ' +
          'Algorithm 2 still gives that stage a share, which falls to the one before it and doubles it.',
      },
      {
        statement: 'Leaf reduction removes over 99% of the leaves',
        source: 'Section 3.3.1',
        measure: 'leaves removed',
        value: 100 * own.figures.leavesRemoved,
        unit: '%',
        basis: 'predicted',
        ...against(99, 'or more'),
      },
    ]);
    const rivals: Table = {
      kind: 'table',
      id: `${engine}-rivals`,
      title: 'Energy of a lookup',
      caption: 'The paper counts memories only, at 65 nm, so the ratio compares and the energies do not.',
      columns: [
        { label: 'Engine' },
        { label: 'Memories', unit: 'pJ', decimals: 0 },
        { label: 'Of that, TCAM', unit: 'pJ', decimals: 0 },
        { label: 'Logic and clock', unit: 'pJ', decimals: 0 },
        { label: 'Lookups a cycle', decimals: 2 },
      ],
      rows: runs.map((run) => [
        run === own ? 'Multi-pipeline' : 'CoolCAM',
        predicted(memoryPj(run), run === own ? PUBLISHED.ownPj : PUBLISHED.coolCamPj),
        run.energyPj?.tcam ?? 0,
        (run.energyPj?.total ?? NaN) - memoryPj(run),
        lookupsPerCycle(run),
      ]),
    };
    const curve = (label: string, part: 'totalPj' | 'stagesPj' | 'tcamPj') => ({
      name: label,
      points: sweep.map((point) => ({ x: point.bound, y: point[part] })).filter(({ y }) => y > 0),
    });
    const bounds: Plot = {
      kind: 'plot',
      type: 'line',
      id: `${engine}-height-bound`,
      title: 'Worst-case energy against the height bound',
      caption:
        "The paper's Figure 7, from the compiled tables and the technology's prices. " +
        `TCAM rows at each bound: ${sweep.map(({ figures }) => showNumber(figures.tcamEntries)).join('; ')}.`,
      x: { label: 'Height bound' },
      y: { label: 'Energy of a lookup', unit: 'pJ', log: true },
      series: [curve('Total', 'totalPj'), curve('Stage reads', 'stagesPj'), curve('TCAM searches', 'tcamPj')],
    };
    return [claims, rivals, bounds];
  },
};
