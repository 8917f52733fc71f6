import { bitsFor, block, type Channel, design, type Word } from '../../design/index.ts';
import { InputError } from '../../support/diagnostic.ts';
import type { Circuit } from '../circuit.ts';
import { controlModule, type Decision } from './control.ts';
import type { SelectorKind } from './selector.ts';

type SchedulerParameters = { ports: number; inputs: number; cells: number; selector: SelectorKind; load: number };

/** The paper's F = 16 N. */
const CELLS_PER_PORT = 16;
/** Inputs times outputs. That many take about a million NCL gates. */
const MOST_QUEUES = 128 * 128;

/** Sequential greedy scheduling: Petrović and Smiljanić, "Optimization of the scheduler for the non-blocking high-capacity router", 2007. */
export const sgsScheduler: Circuit<SchedulerParameters> = {
  name: 'sgs-scheduler',
  about: 'Sequential greedy crossbar scheduler: a maximal matching of inputs to outputs in each slot',
  parameters: {
    ports: { about: 'outputs of the crossbar (N)', default: 8, choices: [4, 8, 16, 32, 64, 128, 256] },
    inputs: { about: 'control modules in the chain; 0 for one a port', default: 0, max: 256 },
    cells: { about: 'cells that an input can hold (F); 0 for 16 a port', default: 0, max: 65_536 },
    selector: {
      about: 'the selector and coder as trees, or as one scan, in a chain or balanced',
      default: 'recursive',
      choices: ['recursive', 'scan', 'balanced-scan'],
    },
    load: {
      about: 'chance of an arrival at an input in a slot, in its own stimulus',
      default: 0.9,
      max: 1,
      fractional: true,
    },
  },
  design({ ports, selector, ...given }) {
    const inputs = given.inputs || ports;
    const cells = given.cells || CELLS_PER_PORT * ports;
    if (inputs * ports > MOST_QUEUES) {
      throw new InputError(
        `cannot build ${inputs} control modules of ${ports} ports because the limit is ${MOST_QUEUES} queues in all`,
        {
          remedy: `set inputs to at most ${MOST_QUEUES / ports}`,
        },
      );
    }
    return design('sgs_scheduler', (d) => {
      const slots = d.input({ arrival: Array.from({ length: inputs }, () => bitsFor(ports)) });
      let offers: Channel<Word> | undefined;
      const decisions = Array.from({ length: inputs }, (_, input) =>
        block(`input${input}`, () => {
          // The offer present at reset puts each input one slot behind the one before it.
          const offered = offers?.initial((1n << BigInt(ports)) - 1n, 'offer');
          const arrivals = slots.map(({ arrival }) => arrival[input]);
          const module = controlModule(d, arrivals, offered, { ports, cells, selector, wait: inputs - 1 - input });
          offers = module.offers;
          return module.decisions.stage((decision): Decision[] => [decision], 'decision');
        }),
      );
      const all = decisions.reduce((earlier, next) => earlier.join(next, (some, more) => [...some, ...more]));
      const column = (each: Decision[], field: keyof Decision) => each.map((decision) => decision[field]);
      d.output(
        all.map((each) => ({
          output: column(each, 'output'),
          cell: column(each, 'cell'),
          stored: column(each, 'stored'),
        })),
      );
    });
  },
  *stimulus({ ports, inputs, load }, random) {
    const arrival = (input: number) => [`arrival_${input}`, BigInt(random.chance(load) ? 1 + random.int(ports) : 0)];
    while (true) yield Object.fromEntries(Array.from({ length: inputs || ports }, (_, input) => arrival(input)));
  },
};
