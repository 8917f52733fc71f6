import { type Net, type Netlist, NO_CELL } from '../../netlist/netlist.ts';
import { X } from '../../netlist/values.ts';
import type { Traced } from '../../traces/write/writer.ts';
import { LIMITS } from '../limits.ts';
import type { Sources } from '../sources.ts';
import type { BenchOptions, RunningBench, TestBench } from './host.ts';
import type { EventSite } from './machine/events.ts';
import { type LowerFunction, Machine, type NetMap } from './machine/machine.ts';
import { Scheduler, type Thread } from './machine/scheduler.ts';
import { Network } from './nets/network.ts';
import type { NetworkPlan } from './nets/plan.ts';
import type { World } from './system/call-site.ts';
import { Dump } from './system/dump.ts';
import { Files } from './system/files.ts';
import { compileSystemCall } from './system/tasks.ts';

/** All that a language hands over to have its processes run beside a netlist. */
export interface ProcessDesign {
  sources: Sources;
  netlist: Netlist;
  nets: NetMap;
  network?: NetworkPlan;
  /** The length of a tick and the design's finest precision, as powers of ten of a femtosecond. */
  tick: number;
  precision: number;
  /** Whether there are processes, and not only logic that gates could not hold. */
  hasProcesses: boolean;
  sdfCalls?: World['sdfCalls'];
  /** Connects the variables and builds every program. It is called once for each run. */
  lower(machine: Machine, world: World): Lowered;
  lowerFunction: LowerFunction;
}

export interface Lowered {
  /** In the order in which they start. */
  threads: Thread[];
  /** The waits that end at time 0 even if nothing changes. */
  combinational: EventSite[];
}

export const isInstantGate = ({ cellOf, riseTicks, fallTicks }: Netlist, net: Net) =>
  cellOf[net] !== NO_CELL && (riseTicks[net] === 0 || fallTicks[net] === 0);

function createWorld(
  { sources, precision, tick, sdfCalls }: ProcessDesign,
  simulation: Traced,
  options: BenchOptions,
): World {
  const files = new Files(sources, options);
  return {
    scheduler: new Scheduler(simulation.kernel, options.loopTurns ?? LIMITS.loopTurns),
    sources,
    sdfCalls,
    files,
    dump: new Dump(simulation, files, options.dump !== false),
    plusargs: (options.plusargs ?? []).map((plusarg) => Buffer.from(plusarg).toString('latin1')),
    tick,
    timeFormat: { unit: precision, decimals: 0, suffix: '', width: 20 },
    seeds: { random: { value: 0 }, urandom: { value: 0 } },
    monitor: { isOn: true },
    outcome: { errors: 0 },
  };
}

/** Compiles everything and runs it up to its first wait. */
function launch(design: ProcessDesign, world: World, { startAtZero }: BenchOptions): void {
  const { netlist, nets, precision, tick } = design;
  const { scheduler } = world;
  const scale = 10 ** (precision - tick);
  const machine = new Machine(design.lowerFunction, netlist.powerUp !== undefined, {
    scheduler,
    nets,
    network: new Network(design.network ?? { nets: [], passes: [] }, scheduler),
    scale,
    startAtZero,
    warn: (at, message, remedy) => world.files.warn(at, message, remedy),
    system: (call, own) => compileSystemCall(call, own, world),
  });
  const { threads, combinational } = design.lower(machine, world);
  scheduler.whenInactive(() => {
    machine
      .probes(0)
      .powerUp((net) => (netlist.powerUp ? scheduler.kernel.value(net) < X : isInstantGate(netlist, net)));
    for (const site of combinational) if (!site.hasFired) site.fire();
  });
  scheduler.enter(() => {
    for (const thread of threads) scheduler.wake(thread);
  });
}

export function benchOf(design: ProcessDesign): TestBench {
  const { sources, hasProcesses } = design;
  return {
    hasProcesses,
    start(simulation, options = {}): RunningBench {
      const world = createWorld(design, simulation, options);
      const { scheduler, files, dump, outcome } = world;
      const finish = () => {
        const { failure } = scheduler;
        dump.trace?.close();
        files.closeAll(failure !== undefined);
        if (failure)
          sources.guard(() => {
            throw failure.error;
          });
        return { ...outcome, tracePath: dump.trace?.path };
      };
      sources.guard(() => launch(design, world, options));
      if (scheduler.failure) finish();
      return {
        get hasEnded() {
          return scheduler.finishing || scheduler.failure !== undefined;
        },
        get work() {
          return scheduler.entries;
        },
        flush: () => files.flush(),
        finish,
      };
    },
  };
}
