import type { RunningBench } from '../../hdl/load.ts';
import type { DelayModel } from '../../kernel/kernel.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { defaultWatchdog } from '../../sim/feed/feed.ts';
import type { SimulationOptions } from '../../sim/options.ts';
import { type Simulation, simulate } from '../../sim/simulation.ts';
import { Slicer } from '../../sim/slices.ts';
import type { Token } from '../../sim/tokens/tokens.ts';
import { withStandInDelays } from '../../technology/delays.ts';
import { withCellsFused } from '../circuit/fuse.ts';
import { withInferredBits } from '../circuit/rails.ts';
import { History } from './history.ts';
import { type Slowdown, slowed } from './slow.ts';
import { type Pauses, type Sent, Testbed } from './testbed.ts';

/** All that decides a run, so that it can be played again. */
export interface Scenario {
  tokens: readonly Sent[];
  maxInFlight?: number;
  delays: DelayModel;
  seed: number;
  slow: readonly Slowdown[];
  pauses?: Pauses;
}

/** A netlist, and what all its runs have in common. */
export interface Subject {
  netlist: Netlist;
  conditions: Pick<SimulationOptions, 'corner' | 'technology'>;
  /** Starts the processes of a design that is not all gates. */
  startBench?: (simulation: Simulation) => RunningBench;
}

/** A netlist with users' cells whole, one delay for each edge of a gate, and the dual-rail bits of its structure. */
export function asWholeGates(netlist: Netlist): Netlist {
  return withInferredBits({ ...withCellsFused(netlist), paths: undefined });
}

/** A netlist as it is checked: as whole gates, each of which takes time. One that relies on its delays stays as it is. */
export function prepared(netlist: Netlist): Netlist {
  const { ports } = netlist;
  return ports?.style === 'sync' || ports?.timed ? netlist : withStandInDelays(asWholeGates(netlist));
}

export function subjectOf(netlist: Netlist, options: Subject['conditions'] & Pick<Subject, 'startBench'>): Subject {
  const { corner, technology, startBench } = options;
  return { netlist: prepared(netlist), conditions: { corner, technology }, startBench };
}

export interface PlayOptions {
  /** Keeps a history of about this many events. */
  record?: number;
  untilPs?: number;
  /** Asked now and then. True ends the run. */
  isOver?: (run: Run) => boolean;
  /** Called before reset. */
  prepare?: (simulation: Simulation) => void;
}

export interface Run {
  simulation: Simulation;
  testbed: Testbed;
  history?: History;
  /** Whether the history reaches to the end of the run. */
  isWhole: boolean;
  /** `spin`: gates keep switching, but no token moves. `cut`: the run could have gone on. */
  end: 'rest' | 'spin' | 'cut';
}

/** A circuit that needs no input is run for this many transitions a net, within these bounds. */
const FREE_RUN_PER_NET = 100;
const FREE_RUN_BOUNDS = [20_000, 4_000_000];

export function play(subject: Subject, scenario: Scenario, options: PlayOptions = {}): Run {
  const { netlist, conditions, startBench } = subject;
  const simulation = simulate(slowed(netlist, scenario.slow), {
    ...conditions,
    delays: scenario.delays,
    seed: scenario.seed,
  });
  options.prepare?.(simulation);
  const bench = startBench?.(simulation);
  try {
    return serve(simulation, scenario, options, () => simulation.work + (bench?.work ?? 0));
  } finally {
    bench?.finish();
  }
}

function serve(simulation: Simulation, scenario: Scenario, options: PlayOptions, work: () => number): Run {
  const { record = 0, untilPs = Infinity, isOver } = options;
  const { kernel, netlist } = simulation;
  const testbed = new Testbed(simulation);
  const history = record > 0 ? new History(simulation.netlist, kernel) : undefined;
  const run: Run = { simulation, testbed, history, isWhole: true, end: 'cut' };
  const freeRun = Math.min(FREE_RUN_BOUNDS[1], Math.max(FREE_RUN_BOUNDS[0], FREE_RUN_PER_NET * netlist.netCount));
  const lastWork = { in: work(), out: work() };
  testbed.onToken = ({ direction }) => {
    lastWork[direction] = work();
  };
  testbed.serve(scenario.tokens, scenario.maxInFlight, scenario.pauses);

  const slicer = new Slicer(kernel, work);
  const untilTicks = Math.ceil((untilPs * 1000) / netlist.tickFs) + 1;
  while (!simulation.isHalted && kernel.now < untilTicks) {
    if (slicer.run(freeRun, untilTicks) === 'quiet') return { ...run, end: 'rest' };
    if (history && run.isWhole && history.count > record) {
      history.close();
      run.isWhole = false;
    }
    if (isOver?.(run)) break;
    if (work() - lastWork.in <= freeRun) continue;
    // With nothing to take, or with outputs that keep coming by themselves, it could go on for ever.
    if (testbed.unsent === 0 || lastWork.out - lastWork.in > freeRun) break;
    if (work() - lastWork.in > defaultWatchdog(netlist.netCount)) return { ...run, end: 'spin' };
  }
  return run;
}

export const formatToken = (token: Token): string =>
  Object.entries(token)
    .map(([field, value]) => `${field}=${value < 256n ? value : `0x${value.toString(16)}`}`)
    .join(' ');

/** The tokens, less those that their ports had not taken by a time. */
export function takenBy({ testbed }: Run, tokens: readonly Sent[], timePs: number): Sent[] {
  const left = new Map<string, number>();
  for (const { direction, port, timePs: takenPs } of testbed.events) {
    if (direction === 'in' && takenPs <= timePs) left.set(port, (left.get(port) ?? 0) + 1);
  }
  return tokens.filter(({ port }) => {
    left.set(port, (left.get(port) ?? 0) - 1);
    return (left.get(port) ?? 0) >= 0;
  });
}

/** The first output in which two runs differ, in words. */
export function firstDifference(run: Run, reference: Run): { text: string; timePs: number } | undefined {
  for (const { name } of reference.simulation.netlist.ports?.outputs ?? []) {
    const expected = reference.testbed.outputsOf(name).map(formatToken);
    const got = run.testbed.events.filter(({ direction, port }) => direction === 'out' && port === name);
    const index = got.findIndex(({ token }, i) => i < expected.length && formatToken(token) !== expected[i]);
    if (index >= 0) {
      const text = `token ${index} at ${name} is ${formatToken(got[index].token)} instead of ${expected[index]}`;
      return { text, timePs: got[index].timePs };
    }
    if (got.length !== expected.length && run.end === 'rest' && reference.end === 'rest' && !run.testbed.isStuck()) {
      return {
        text: `the count of tokens at ${name} is ${got.length} instead of ${expected.length}`,
        timePs: run.simulation.nowPs,
      };
    }
  }
  return undefined;
}
