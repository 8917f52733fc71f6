import { isDeepStrictEqual } from 'node:util';
import { buildCircuit, circuitStimulus } from '../../circuits/index.ts';
import type { SelectorKind } from '../../circuits/sgs/selector.ts';
import { against, type Table } from '../../report/model.ts';
import { showNumber } from '../../report/numbers.ts';
import { ns, predicted } from '../blocks/rig.ts';
import { StudyFailure } from '../soundness.ts';
import type { Bench } from './bench.ts';
import { claimsOf, percentOver } from './claims.ts';
import type { Paper } from './paper.ts';

const NAME = 'sgs-scheduler';
const SLOTS = 12;
/** Tables I and II: ports, and the selection time in ns with the recursive blocks and with the loop. */
const PUBLISHED = [
  [32, 52.2, 52.6],
  [64, 53.5, 64.5],
  [128, 54.9, 79.8],
  [256, 60.5, 90],
];

/** The time of a slot with each selector, in two clocked control modules. All must make the same decisions. */
async function slotTimesPs({ rig, seed }: Bench, ports: number): Promise<Record<SelectorKind, number>> {
  const tokens = circuitStimulus(NAME, { ports, inputs: 2 }, { count: SLOTS, seed }) ?? [];
  const run = (selector: SelectorKind) =>
    rig.feed(rig.simulate(buildCircuit(NAME, { ports, inputs: 2, selector }, rig.styled('sync'))), tokens);
  const [recursive, scan, balanced] = [await run('recursive'), await run('scan'), await run('balanced-scan')];
  if (![scan, balanced].every(({ outputs }) => isDeepStrictEqual(outputs, recursive.outputs))) {
    throw new StudyFailure(`cannot measure ${NAME} because its selectors disagree on ${ports} ports`);
  }
  return {
    recursive: recursive.cycleTime.meanPs,
    scan: scan.cycleTime.meanPs,
    'balanced-scan': balanced.cycleTime.meanPs,
  };
}

export const sgsScheduler: Paper = {
  name: NAME,
  title: 'Petrović and Smiljanić: the sequential greedy scheduler',
  steps: PUBLISHED.length,
  async measure(bench) {
    const sizes = [];
    for (const [ports, paperRecursive, paperScan] of PUBLISHED) {
      await bench.step(`${NAME}, ${ports} ports`);
      const times = await slotTimesPs(bench, ports);
      sizes.push({
        ports,
        slotNs: ns(times.recursive),
        gain: percentOver(times.scan, times.recursive),
        balancedGain: percentOver(times['balanced-scan'], times.recursive),
        paperGain: percentOver(paperScan, paperRecursive),
      });
    }
    const [smallest, largest] = [sizes[0], sizes[sizes.length - 1]];
    const claims = claimsOf(NAME, 'On two clocked control modules with F = 16 N, under Bernoulli arrivals.', [
      {
        statement: 'The recursive selector and coder gain 48.7% at 256 ports',
        source: 'Section IV',
        measure: 'slot time of the loop over theirs',
        value: largest.gain,
        unit: '%',
        basis: 'predicted',
        ...against(48.7),
        cause:
          "Our loop stays a chain. The paper's times grow by 10 to 15 ns for each doubling, so its synthesis tool must have made " +
          `a tree of it. Over a fully balanced tree our gain is ${showNumber(largest.balancedGain, { decimals: 0 })}%, so the figure measures that tool.`,
      },
      {
        statement: 'The gain grows with the router',
        source: 'Section IV',
        measure: 'gain at 256 ports less that at 32',
        value: largest.gain - smallest.gain,
        unit: 'points',
        basis: 'predicted',
        holds: { min: 0 },
        note: `Over the balanced tree it is ${showNumber(largest.balancedGain - smallest.balancedGain, { decimals: 0 })} points.`,
      },
    ]);
    const table: Table = {
      kind: 'table',
      id: `${NAME}-gain`,
      title: 'Gain of the recursive selector and coder',
      columns: [
        { label: 'Ports' },
        { label: 'Slot, recursive', unit: 'ns', decimals: 1 },
        { label: 'Gain over the loop', unit: '%', decimals: 1 },
        { label: 'Gain over the balanced loop', unit: '%', decimals: 1 },
      ],
      rows: sizes.map((size) => [size.ports, size.slotNs, predicted(size.gain, size.paperGain), size.balancedGain]),
    };
    return [claims, table];
  },
};
