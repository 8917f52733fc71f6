import type { InterpretedAssignment } from '../../verilog/elaborate/model/body.ts';
import type { Binder } from '../../verilog/elaborate/names/bind.ts';
import { convert } from '../expressions/typed.ts';
import { EventSite } from './events.ts';
import type { Machine } from './machine.ts';
import { Thread } from './scheduler.ts';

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
