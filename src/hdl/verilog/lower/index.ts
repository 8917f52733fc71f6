import type { Net } from '../../../netlist/netlist.ts';
import type { GatePaths } from '../../../netlist/paths.ts';
import { benchOf, isInstantGate, type Lowered } from '../../processes/bench.ts';
import { wordShape } from '../../processes/expressions/data.ts';
import type { Environment } from '../../processes/expressions/evaluate.ts';
import { convert } from '../../processes/expressions/typed.ts';
import type { TestBench } from '../../processes/host.ts';
import { type Continuous, compileContinuous } from '../../processes/machine/continuous.ts';
import type { EventSite } from '../../processes/machine/events.ts';
import { Machine } from '../../processes/machine/machine.ts';
import type { Thread } from '../../processes/machine/scheduler.ts';
import { type Body, Instance, type InterpretedAssignment } from '../elaborate/model/body.ts';
import { FIRST_BASE, type Nets } from '../elaborate/model/nets.ts';
import { Binder } from '../elaborate/names/bind.ts';
import type { Flattened } from '../flattened.ts';
import type { Process } from '../syntax.ts';
import { findSdfCalls, type SdfCalls } from './sdf-calls.ts';
import { durationOf, Lowering, lowerFunction } from './statements.ts';
import { tabulate } from './tabulate.ts';
import { watchTimingCheck } from './timing-checks.ts';

/** What elaboration needs from the process machine, which is loaded only for designs with processes or functions. */
export interface Behaviour {
  tabulate(body: Body): void;
  /** Makes what works out the calls in one design's constants. */
  constantCalls(): Environment['call'];
  flipFlopsRace(design: Flattened): boolean;
  findSdfCalls(top: Body): SdfCalls;
}

function someInstance(body: Body, base: number, test: (body: Body, base: number) => boolean): boolean {
  return (
    test(body, base) ||
    body.children.some((child) => someInstance(child.body, base + body.bitCount + child.offset, test))
  );
}

export const behaviour: Behaviour = {
  tabulate,
  findSdfCalls,

  constantCalls() {
    const machine = new Machine(lowerFunction, true);
    return (call) => machine.call(call);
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

/** Joins the variables of an instance to their nets. */
function connect(instance: Instance, machine: Machine): void {
  const { body } = instance;
  if (!body.hasVariables) return;
  for (const data of body.variables) {
    const { width } = wordShape(data.shape);
    for (let word = 0; word * width < data.shape.width; word++)
      machine.connect(data, instance, word, data.drivenBit + word * width);
  }
  for (const [data, words] of body.memoryBits)
    for (const [word, first] of words) machine.connect(data, instance, word, first);
}

function continuousOf(assignment: InterpretedAssignment, instance: Instance, nets: Nets): Continuous {
  const { at, block, outputs, delays } = assignment;
  const binder = new Binder(block, instance);
  const { value: source } = assignment;
  const value = convert(
    source.kind === 'data'
      ? binder.read({ kind: 'reference', at, source, owner: instance, words: [], bits: [], shape: source.shape })
      : binder.bind(source),
    { width: outputs.length, signed: false },
  );
  const rise = delays ? durationOf(delays[0], binder, at) : assignment.rise;
  const fall = delays ? durationOf(delays[1] ?? delays[0], binder, at) : assignment.fall;
  return {
    at,
    value,
    outputs: nets.of(instance.base, outputs),
    rise,
    fall,
    off: delays?.[2] ? durationOf(delays[2], binder, at) : assignment.off,
  };
}

/** The threads come in the order in which Icarus starts processes. */
function lower(instances: Instance[], nets: Nets, machine: Machine, tickFs: number): Lowered {
  const [first, rest, last]: Thread[][] = [[], [], []];
  const combinational: EventSite[] = [];
  for (const instance of instances) connect(instance, machine);
  for (const instance of instances) {
    const { body } = instance;
    for (const { syntax, block } of processesOf(instance)) {
      const lowering = new Lowering(machine);
      const site = lowering.process(syntax, new Binder(block, instance));
      (site ? first : rest).push(lowering.program.start());
      // Logic would be woken by its inputs leaving x, which with two states they never do.
      const startsAnyway =
        syntax.keyword === 'always_comb' ||
        (!machine.fourStates && site?.probes.some((probe) => probe.nets.length > 0));
      if (site && startsAnyway) combinational.push(site);
    }
    for (const check of body.timingChecks) watchTimingCheck(check, instance, machine, tickFs);
    for (const each of body.assignments) last.push(compileContinuous(continuousOf(each, instance, nets), machine));
  }
  return { threads: [...first, ...rest, ...last], combinational };
}

export function createBench({ top, netlist, tick, sdfCalls, flattener: { nets, drivers } }: Flattened): TestBench {
  const { sources, precision } = top.elaboration;
  const instances = [...interpreted(new Instance(top, FIRST_BASE))];
  return benchOf({
    sources,
    netlist,
    nets,
    tick,
    precision,
    sdfCalls,
    network: drivers.network,
    hasProcesses: instances.some(({ body }) => body.processes.length > 0 || body.guest?.hasProcesses),
    lower(machine, world) {
      for (const { body, base } of instances) body.guest?.start(base, world, machine.running(0).network);
      return lower(instances, nets, machine, netlist.tickFs);
    },
    lowerFunction,
  });
}
