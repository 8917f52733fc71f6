import type { Kernel } from '../../../kernel/kernel.ts';
import type { Net } from '../../../netlist/netlist.ts';
import type { Binder } from '../elaborate/bind.ts';
import type { InterpretedAssignment } from '../elaborate/body.ts';
import type { TimedDelay, TimedEnds, TimedGate, TimedOutput } from '../elaborate/retiming.ts';
import { convert } from '../elaborate/typed.ts';
import { EventSite } from './events.ts';
import type { Machine } from './machine.ts';
import { type Scheduler, Thread } from './scheduler.ts';

function delaysOf({ rise, fall, delays, at }: InterpretedAssignment, binder: Binder, machine: Machine) {
  if (!delays) return [() => rise, () => fall];
  const { elaboration, module } = binder.block.body;
  return [delays[0], delays[1] ?? delays[0]].map((delay) => {
    const units = machine.number(binder.value(delay));
    return () => elaboration.ticks(units(), module.timescale, at);
  });
}

/** The thread of a continuous assignment. Its delay is inertial, and holds for the vector as a whole. */
export function compileAssignment(assignment: InterpretedAssignment, binder: Binder, machine: Machine): Thread {
  const { at, outputs } = assignment;
  const { scheduler, nets, scale } = machine.running(at);
  const typed = convert(binder.bind(assignment.value), { width: outputs.length, signed: false });
  const { result: evaluate, dependencies } = machine.record(() => machine.compile(typed));
  const outlet = machine.outlet(outputs.map((bit) => nets.net(binder.instance?.base ?? 0, bit)));
  const site = new EventSite(scheduler);
  for (const probe of new Set(dependencies.map((each) => machine.probes(at).onChangeOf(each)))) site.listen(probe);
  const [rise, fall] = delaysOf(assignment, binder, machine);
  let heading = 0n;
  let version = 0;
  const step = (thread: Thread) => {
    const value = evaluate();
    if (value !== heading) {
      heading = value;
      const own = ++version;
      const ticks = scale * Math.max(value & ~outlet.value ? rise() : 0, outlet.value & ~value ? fall() : 0);
      if (ticks === 0) outlet.set(value);
      else scheduler.after(ticks, () => own === version && outlet.set(value), at);
    }
    thread.next = 0;
    return site.wait(thread);
  };
  return new Thread([step]);
}

/** One way from an input to an output. `level` is where an edge must end. */
interface Choice {
  input: number;
  delay: TimedDelay;
  level?: number;
  holds?: () => unknown;
}

export function followPaths(output: TimedOutput, binder: Binder, machine: Machine, kernel: Kernel): void {
  const { paths } = output;
  const { scheduler } = machine.running(paths[0].syntax.at);
  const inputs = [...new Set(paths.map(({ net }) => net))];
  const conditions = paths.map(({ syntax }) => syntax.condition && machine.compile(binder.condition(syntax.condition)));
  const choices = paths.map((delay, index) => {
    const {
      net,
      syntax: { edge, ifnone },
    } = delay;
    const input = inputs.indexOf(net);
    const rivals = conditions.filter((_, other) => paths[other].net === net);
    const holds = ifnone ? () => !rivals.some((rival) => rival?.()) : conditions[index];
    return { input, delay, level: edge && Number(edge === 'posedge'), holds };
  });
  follow(output, inputs, choices, kernel, conditions.some(Boolean) ? scheduler : undefined);
}

export function followArcs(gate: TimedGate, kernel: Kernel): void {
  const { inputs, arcs } = gate;
  const levelOf = (input: number) => kernel.level(inputs[input]);
  const choices = arcs.map((delay): Choice => {
    const { input, holds } = delay;
    if (holds) return { input, delay, holds: () => holds(levelOf) };
    const rivals = arcs.filter((arc) => arc.input === input && arc.holds);
    const isAlone = () => !rivals.some((rival) => rival.holds?.(levelOf));
    return { input, delay, holds: rivals.length > 0 ? isAlone : undefined };
  });
  follow(gate, inputs, choices, kernel);
}

/**
 * Delays an output by the path from the input that changed last, and by the shortest of several (IEEE 1364, 14.3.3).
 * It needs the scheduler if a condition is Verilog, which may fail.
 */
function follow(ends: TimedEnds, inputs: readonly Net[], choices: Choice[], kernel: Kernel, scheduler?: Scheduler) {
  const { early, late, switched } = ends;
  const nets = switched ? [...inputs, ...switched] : inputs;
  const levels = nets.map((net) => kernel.level(net));
  const changedAt = nets.map(() => 0);
  let heading = 0;
  let version = 0;
  const update = () => {
    const { now } = kernel;
    for (let i = 0; i < nets.length; i++) {
      const level = kernel.level(nets[i]);
      if (level !== levels[i]) changedAt[i] = now;
      levels[i] = level;
    }
    if (kernel.level(early) === heading) return;
    heading ^= 1;
    const isByEnable = switched && changedAt[inputs.length + 1] >= changedAt[inputs.length];
    let [latest, due] = [-1, now];
    for (const { input, delay, level, holds } of choices) {
      const since = changedAt[input];
      if (since < latest || (level !== undefined && level !== levels[input]) || (holds && !holds())) continue;
      const { rise, fall } = (isByEnable && delay.floating) || delay;
      const arrival = since + (heading ? rise : fall);
      due = since > latest ? arrival : Math.min(due, arrival);
      latest = since;
    }
    const [own, level] = [++version, heading];
    if (due <= now) kernel.drive(late, level);
    else kernel.after(due - now, () => own === version && kernel.drive(late, level));
  };
  const guarded = scheduler ? () => scheduler.enter(update) : update;
  kernel.watch([...new Set([...nets, early])], guarded);
  kernel.after(0, guarded);
}
