import type { Net } from '../../../netlist/netlist.ts';
import type { Position } from '../../sources.ts';
import type { Typed } from '../expressions/typed.ts';
import { floatingBits, highBits, isSame, ones, unknownBits, type Value } from '../expressions/unknowns.ts';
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
  /** To z. By default the shorter of the other two. */
  off?: number | Duration;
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
  const off = assignment.off === undefined ? () => Math.min(rise(), fall()) : machine.ticks(assignment.off, at);
  const all = ones(outputs.length);
  const endings = [
    { bitsOf: highBits, ticks: rise },
    { bitsOf: (value: Value) => all & ~highBits(value) & ~unknownBits(value), ticks: fall },
    { bitsOf: floatingBits, ticks: off },
    {
      bitsOf: (value: Value) => unknownBits(value) & ~floatingBits(value),
      ticks: () => Math.min(rise(), fall(), off()),
    },
  ];
  const isInstant = assignment.rise === 0 && assignment.fall === 0 && !assignment.off;
  /** The longest that any of the bits that change would take. */
  const ticksTo = (value: Value) =>
    endings.reduce(
      (most, { bitsOf, ticks }) => (bitsOf(value) & ~bitsOf(outlet.value) ? Math.max(most, ticks()) : most),
      0,
    );
  let heading = outlet.value;
  let version = 0;
  const step = (thread: Thread) => {
    const value = machine.fourStates ? evaluate() : highBits(evaluate());
    if (!isSame(heading, value)) {
      heading = value;
      const own = ++version;
      const ticks = isInstant ? 0 : ticksTo(value);
      if (ticks === 0) outlet.set(value);
      else scheduler.after(ticks, () => own === version && outlet.set(value), at);
    }
    thread.next = 0;
    return site.wait(thread);
  };
  return new Thread([step]);
}
