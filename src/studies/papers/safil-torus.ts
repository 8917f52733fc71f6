import { runMachine } from '../../engines/safil-torus/cycles.ts';
import { TorusTrie } from '../../engines/safil-torus/trie.ts';
import { against, type Table } from '../../report/model.ts';
import { showNumber } from '../../report/numbers.ts';
import { generateTraffic, type Route, type RoutingTable } from '../../routes/index.ts';
import { range } from '../../support/lists.ts';
import { predicted } from '../blocks/rig.ts';
import { lookupsPerCycle } from './bench.ts';
import { claimsOf } from './claims.ts';
import type { Paper } from './paper.ts';

const engine = 'safil-torus';
const MACHINE = { size: 8, selectors: 16, width: 32, partitionBits: 4, fifoDepth: 1024, threshold: 0.5 };
const SHALLOW_FIFO = 32;
/** Enough that filling and draining the FIFOs is a small part of a run. */
const MACHINE_LOOKUPS = 60_000;
const LOOKUPS_A_TOKEN = 10;

/** The routes of the partition that has most. */
function fullestPartition({ routes }: RoutingTable): Route[] {
  const partitions = range(2 ** MACHINE.partitionBits).map((): Route[] => []);
  for (const route of routes) partitions[Number(route.address) >>> (MACHINE.width - MACHINE.partitionBits)].push(route);
  return partitions.reduce((most, own) => (own.length > most.length ? own : most));
}

export const safilTorus: Paper = {
  name: engine,
  title: 'Özkaner: the SAFIL torus',
  steps: 2,
  async measure(bench) {
    await bench.step(`${engine}, the cycle model`);
    const { name, table } = bench.table({ prefixes: 150_000, hops: 31 });
    const trie = new TorusTrie(table, MACHINE.size, MACHINE.partitionBits);
    const journeysOf = (source: RoutingTable, kind: 'uniform' | 'prefix') =>
      generateTraffic(source, { count: MACHINE_LOOKUPS, seed: bench.seed, kind })
        .map(Number)
        .map((address) => ({ address, visits: trie.lookup(address).visits }));
    const even = journeysOf(table, 'uniform');
    const hot = journeysOf({ ...table, routes: fullestPartition(table) }, 'prefix');
    const [evenRun, hotRun] = [even, hot].map((journeys) =>
      runMachine({ ...MACHINE, hasResolverFifos: true }, journeys),
    );
    const pulled = runMachine({ ...MACHINE, hasResolverFifos: false }, even);
    const shallow = runMachine({ ...MACHINE, hasResolverFifos: false, fifoDepth: SHALLOW_FIFO }, even);

    await bench.step(`${engine}, the circuit`);
    const lookups = LOOKUPS_A_TOKEN * bench.rig.tokens;
    const parameters = { size: MACHINE.size, selectors: MACHINE.selectors, 'resolver-fifos': false };
    const job = bench.job(table, { engine, parameters, traffic: 'uniform', lookups });
    const circuit = await bench.circuit(job, { lookups, level: 'module' });

    const caption =
      `On ${name}, at 8 by 8 with 16 selectors. The thesis's traces are not published: for its even one we take uniform ` +
      'addresses, and for the one that is mostly in one partition, the prefixes of the fullest.';
    const claims = claimsOf(engine, caption, [
      {
        statement: 'Even traffic gets 2.15 lookups a cycle without loss, which is the best rate',
        source: 'Table 4-12, at a threshold of 58%',
        measure: 'lookups a cycle in the cycle model',
        value: runMachine({ ...MACHINE, threshold: 0.58, hasResolverFifos: true }, even).lookupsPerCycle,
        basis: 'predicted',
        ...against(2.154),
        cause: `The rate goes inversely with the elements visited, ${showNumber(circuit.figures.accesses)} here, which the thesis does not give.`,
      },
      {
        statement: 'At the usual threshold it gets 1.68, or 53.8 Gbit/s',
        source: 'Section 4.7.1',
        measure: 'lookups a cycle in the cycle model',
        value: evenRun.lookupsPerCycle,
        basis: 'predicted',
        ...against(1.681),
        cause:
          'The thesis loses 22% between thresholds of 58% and 50%, so its throttle starves the elements. ' +
          'With FIFOs of the 1,024 frames that it states, half a FIFO keeps the busiest element working at any threshold.',
      },
      {
        statement: 'Traffic that is mostly in one partition gets 0.447',
        source: 'Section 4.7.1',
        measure: 'lookups a cycle in the cycle model',
        value: hotRun.lookupsPerCycle,
        basis: 'predicted',
        ...against(0.447),
        cause:
          'The root allows 0.5, less what comes round the torus to visit it again, and that depends on the addresses.',
      },
      {
        statement: 'It then loses only 0.07% of its frames',
        source: 'Table 4-12',
        measure: 'frames dropped in the cycle model',
        value: 100 * hotRun.droppedShare,
        unit: '%',
        basis: 'predicted',
        ...against(0.07, 'or less'),
        cause:
          "When the selectors stop, the thousands of frames in the resolver's FIFOs still arrive, at twice the root's rate.",
      },
      {
        statement: 'Even traffic takes 61 cycles',
        source: 'Section 4.7.2',
        measure: 'mean latency in the cycle model',
        value: evenRun.meanLatencyCycles,
        unit: 'cycles',
        basis: 'predicted',
        ...against(60.67),
        cause:
          "The thesis's rate and latency imply 102 frames in flight, too few to half fill the FIFO that throttles it. " +
          'Its FIFOs must act as far shallower ones: see the table.',
      },
    ]);
    const machineRow = (label: string, run: typeof evenRun, paperRate?: number, paperCycles?: number) => [
      label,
      predicted(run.lookupsPerCycle, paperRate),
      predicted(run.meanLatencyCycles, paperCycles),
      100 * run.droppedShare,
    ];
    const machines: Table = {
      kind: 'table',
      id: `${engine}-machines`,
      title: 'The cycle model and the circuit',
      caption:
        'The circuit is clocked, at module level, with a window of 128 frames. ' +
        "Its elements take a frame in every cycle, and the thesis's in every other.",
      columns: [
        { label: 'Machine and traffic' },
        { label: 'Lookups a cycle', decimals: 2 },
        { label: 'Mean latency', unit: 'cycles', decimals: 0 },
        { label: 'Dropped', unit: '%', decimals: 2 },
      ],
      rows: [
        machineRow('Model, one partition', hotRun, 0.447, 97.57),
        machineRow('Model, even', evenRun, 1.681, 60.67),
        machineRow('Model, even, no resolver FIFOs', pulled, 1.505, 36.36),
        machineRow(`The same, with FIFOs of ${SHALLOW_FIFO}`, shallow),
        [
          'Circuit, even, no resolver FIFOs',
          lookupsPerCycle(circuit),
          (circuit.latencyPs?.mean ?? NaN) / (circuit.clockPeriodPs ?? NaN),
          0,
        ],
      ],
    };
    return [claims, machines];
  },
};
