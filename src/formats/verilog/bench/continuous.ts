import type { Kernel } from '../../../kernel/kernel.ts';
import type { Net } from '../../../netlist/netlist.ts';
import type { Binder } from '../elaborate/bind.ts';
import type { InterpretedAssignment } from '../elaborate/body.ts';
import type { TimedGate, TimedOutput } from '../elaborate/flatten.ts';
import { convert } from '../elaborate/typed.ts';
import { EventSite } from './events.ts';
import type { Machine } from './machine.ts';
import { Thread } from './scheduler.ts';

/** The thread of a continuous assignment. Its delay is inertial, and holds for the vector as a whole. */
export function compileAssignment(assignment: InterpretedAssignment, binder: Binder, machine: Machine): Thread {
  const { at, outputs, rise, fall } = assignment;
  const { scheduler, nets, scale } = machine.running(at);
  const typed = convert(binder.bind(assignment.value), { width: outputs.length, signed: false });
  const { result: evaluate, dependencies } = machine.record(() => machine.compile(typed));
  const outlet = machine.outlet(outputs.map((bit) => nets.net(binder.instance?.base ?? 0, bit)));
  const site = new EventSite(scheduler);
  for (const probe of new Set(dependencies.map((each) => machine.probes(at).onChangeOf(each)))) site.listen(probe);
  let heading = 0n;
  let version = 0;
  const follow = (thread: Thread) => {
    const value = evaluate();
    if (value !== heading) {
      heading = value;
      const own = ++version;
      const ticks = scale * Math.max(value & ~outlet.value ? rise : 0, outlet.value & ~value ? fall : 0);
      if (ticks === 0) outlet.set(value);
      else scheduler.after(ticks, () => own === version && outlet.set(value), at);
    }
    thread.next = 0;
    return site.wait(thread);
  };
  return new Thread([follow]);
}

/** One way from an input to an output. `delays` has the fall first, and `level` is where an edge must end. */
interface Choice {
  input: number;
  delays: number[];
  level?: number;
  holds?: () => unknown;
}

export function followPaths(
  { early, late, paths }: TimedOutput,
  binder: Binder,
  machine: Machine,
  kernel: Kernel,
): void {
  const { scheduler } = machine.running(paths[0].syntax.at);
  const inputs = [...new Set(paths.map(({ net }) => net))];
  const conditions = paths.map(({ syntax }) => syntax.condition && machine.compile(binder.condition(syntax.condition)));
  const choices = paths.map(({ net, rise, fall, syntax: { edge, ifnone } }, index) => {
    const input = inputs.indexOf(net);
    const rivals = conditions.filter((_, other) => paths[other].net === net);
    const holds = ifnone ? () => !rivals.some((rival) => rival?.()) : conditions[index];
    return { input, delays: [fall, rise], level: edge && Number(edge === 'posedge'), holds };
  });
  const update = follower({ early, late, inputs }, choices, kernel);
  const guarded = conditions.some(Boolean) ? () => scheduler.enter(update) : update;
  kernel.watch([...new Set([...inputs, early])], guarded);
  kernel.after(0, guarded);
}

export function followArcs(gate: TimedGate, kernel: Kernel): void {
  const { early, inputs, arcs } = gate;
  const levelOf = (input: number) => kernel.level(inputs[input]);
  const choices = arcs.map(({ input, rise, fall, holds }): Choice => {
    if (holds) return { input, delays: [fall, rise], holds: () => holds(levelOf) };
    const rivals = arcs.filter((arc) => arc.input === input && arc.holds);
    const isAlone = () => !rivals.some((rival) => rival.holds?.(levelOf));
    return { input, delays: [fall, rise], holds: rivals.length > 0 ? isAlone : undefined };
  });
  const update = follower(gate, choices, kernel);
  kernel.watch([...new Set([...inputs, early])], update);
  kernel.after(0, update);
}

/** Delays an output by the path from the input that changed last, and by the shortest of several (IEEE 1364, 14.3.3). */
function follower(ends: { early: Net; late: Net; inputs: readonly Net[] }, choices: Choice[], kernel: Kernel) {
  const { early, late, inputs } = ends;
  const levels = inputs.map((net) => kernel.level(net));
  const changedAt = inputs.map(() => 0);
  let heading = 0;
  let version = 0;
  return () => {
    const { now } = kernel;
    for (let i = 0; i < inputs.length; i++) {
      const level = kernel.level(inputs[i]);
      if (level !== levels[i]) changedAt[i] = now;
      levels[i] = level;
    }
    if (kernel.level(early) === heading) return;
    heading ^= 1;
    let [latest, due] = [-1, now];
    for (const { input, delays, level, holds } of choices) {
      const since = changedAt[input];
      if (since < latest || (level !== undefined && level !== levels[input]) || (holds && !holds())) continue;
      due = since > latest ? since + delays[heading] : Math.min(due, since + delays[heading]);
      latest = since;
    }
    const [own, level] = [++version, heading];
    if (due <= now) kernel.drive(late, level);
    else kernel.after(due - now, () => own === version && kernel.drive(late, level));
  };
}
