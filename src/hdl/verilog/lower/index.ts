import { type Net, type Netlist, NO_CELL } from '../../../netlist/netlist.ts';
import type { GatePaths } from '../../../netlist/paths.ts';
import type { Traced } from '../../../traces/write/writer.ts';
import { LIMITS } from '../../limits.ts';
import type { BenchOptions, RunningBench, TestBench } from '../../processes/host.ts';
import { compileAssignment } from '../../processes/machine/continuous.ts';
import type { EventSite } from '../../processes/machine/events.ts';
import { Machine } from '../../processes/machine/machine.ts';
import { Scheduler, type Thread } from '../../processes/machine/scheduler.ts';
import type { World } from '../../processes/system/call-site.ts';
import { Dump } from '../../processes/system/dump.ts';
import { Files } from '../../processes/system/files.ts';
import { compileSystemCall } from '../../processes/system/tasks.ts';
import { type Body, Instance } from '../elaborate/model/body.ts';
import type { Behaviour, Elaboration } from '../elaborate/model/elaboration.ts';
import { FIRST_BASE } from '../elaborate/model/nets.ts';
import { Binder } from '../elaborate/names/bind.ts';
import type { Flattened } from '../index.ts';
import type { Process } from '../syntax.ts';
import { ProgramCompiler } from './statements.ts';
import { tabulate } from './tabulate.ts';

const constantMachines = new WeakMap<Elaboration, Machine>();

const isInstantGate = ({ cellOf, riseTicks, fallTicks }: Netlist, net: Net) =>
  cellOf[net] !== NO_CELL && (riseTicks[net] === 0 || fallTicks[net] === 0);

function someInstance(body: Body, base: number, test: (body: Body, base: number) => boolean): boolean {
  return (
    test(body, base) ||
    body.children.some((child) => someInstance(child.body, base + body.bitCount + child.offset, test))
  );
}

export const behaviour: Behaviour & { flipFlopsRace(design: Flattened): boolean } = {
  tabulate,

  constantCall(call, elaboration) {
    const machine = constantMachines.get(elaboration) ?? new Machine();
    constantMachines.set(elaboration, machine);
    return machine.call(call);
  },

  /** A table with no delay changes in the next round, which is too soon if some clock takes rounds to arrive. */
  flipFlopsRace({ top, netlist, flattener: { nets } }) {
    if (!top.elaboration.hasInstantFlipFlop) return false;
    const hasInstantArc = ({ arcs }: GatePaths) => arcs.some((arc) => arc.riseTicks === 0 || arc.fallTicks === 0);
    const instantArcs = new Set(netlist.paths?.filter(hasInstantArc).map(({ gate }) => gate));
    const isLate = (net: Net) =>
      instantArcs.has(net) || (isInstantGate(netlist, net) && netlist.cells[netlist.cellOf[net]].pins.length > 0);
    const hasLateClock = ({ clocks }: Body, base: number) =>
      clocks.some((bit) => bit >= 0 && isLate(nets.net(base, bit)));
    return someInstance(top, FIRST_BASE, hasLateClock);
  },
};

/** The instances that have something to interpret, each after those within it. */
function* interpreted(instance: Instance): Generator<Instance> {
  for (const child of instance.body.children) {
    if (child.body.needsInterpreter || child.body.hasVariables) yield* interpreted(instance.child(child));
  }
  yield instance;
}

function processesOf({ body }: Instance) {
  const declared = body.initialisers.map(({ data: { at, name }, value, block }) => {
    const assignment = { kind: 'assignment', at, target: { kind: 'name', at, name }, value, blocking: true } as const;
    const syntax: Process = { kind: 'process', at, keyword: 'initial', body: assignment };
    return { syntax, block };
  });
  return [...declared, ...body.processes];
}

function createWorld({ top, tick }: Flattened, simulation: Traced, options: BenchOptions): World {
  const { sources, precision } = top.elaboration;
  const files = new Files(sources, options);
  return {
    scheduler: new Scheduler(simulation.kernel, options.loopTurns ?? LIMITS.loopTurns),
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

/** Compiles everything and runs it up to its first wait, in the order in which Icarus starts processes. */
function launch(design: Flattened, instances: Instance[], world: World): void {
  const { top, flattener, netlist, tick } = design;
  const { nets } = flattener;
  const { scheduler } = world;
  const scale = 10 ** (top.elaboration.precision - tick);
  const machine = new Machine({ scheduler, nets, scale, system: (call, own) => compileSystemCall(call, own, world) });
  const [first, rest, last]: Thread[][] = [[], [], []];
  const combinational: EventSite[] = [];
  for (const instance of instances) machine.connect(instance, nets);
  for (const instance of instances) {
    const { body } = instance;
    for (const { syntax, block } of processesOf(instance)) {
      const program = new ProgramCompiler(machine);
      const site = program.process(syntax, new Binder(block, instance));
      (site ? first : rest).push(program.start());
      const startsAnyway = syntax.keyword === 'always_comb' || site?.probes.some((probe) => probe.nets.length > 0);
      if (site && startsAnyway) combinational.push(site);
    }
    for (const each of body.assignments) last.push(compileAssignment(each, new Binder(each.block, instance), machine));
  }
  scheduler.whenInactive(() => {
    machine.probes(0).powerUp((net) => isInstantGate(netlist, net));
    // Logic would be woken by its inputs leaving x, which here they never do.
    for (const site of combinational) if (!site.hasFired) site.fire();
  });
  scheduler.enter(() => {
    for (const thread of [...first, ...rest, ...last]) scheduler.wake(thread);
  });
}

export function createBench(design: Flattened): TestBench {
  const { top } = design;
  const { sources } = top.elaboration;
  const instances = [...interpreted(new Instance(top, FIRST_BASE))];
  return {
    hasProcesses: instances.some(({ body }) => body.processes.length > 0),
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
      sources.guard(() => launch(design, instances, world));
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
