import type { Net } from '../../../netlist/netlist.ts';
import type { Position } from '../../sources.ts';
import type { Typed } from '../expressions/typed.ts';
import { EventSite } from './events.ts';
import type { Duration, Machine } from './machine.ts';
import { Thread } from './scheduler.ts';

/** A value that drives nets at all times. The delays are in steps of the design's precision. */
export interface Continuous {
  at: Position;
  value: Typed;
  outputs: readonly Net[];
  rise: number | Duration;
  fall: number | Duration;
}

/** The thread of a continuous assignment. Its delay is inertial, and holds for the vector as a whole. */
export function compileContinuous(assignment: Continuous, machine: Machine): Thread {
  const { at, value: typed, outputs } = assignment;
  const { scheduler } = machine.running(at);
  const { result: evaluate, dependencies } = machine.record(() => machine.compile(typed));
  const outlet = machine.outlet(outputs);
  const site = new EventSite(scheduler);
  for (const probe of new Set(dependencies.map((each) => machine.probes(at).onChangeOf(each)))) site.listen(probe);
  const [rise, fall] = [assignment.rise, assignment.fall].map((delay) => machine.ticks(delay, at));
  let heading = 0n;
  let version = 0;
  const step = (thread: Thread) => {
    const value = evaluate();
    if (value !== heading) {
      heading = value;
      const own = ++version;
      const ticks = Math.max(value & ~outlet.value ? rise() : 0, outlet.value & ~value ? fall() : 0);
      if (ticks === 0) outlet.set(value);
      else scheduler.after(ticks, () => own === version && outlet.set(value), at);
    }
    thread.next = 0;
    return site.wait(thread);
  };
  return new Thread([step]);
}
