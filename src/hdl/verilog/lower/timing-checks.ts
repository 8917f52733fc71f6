import { X, Z } from '../../../netlist/values.ts';
import { formatTime } from '../../../support/time.ts';
import { bitOf, ONE_BIT, type Value } from '../../processes/expressions/unknowns.ts';
import type { Machine } from '../../processes/machine/machine.ts';
import type { Instance } from '../elaborate/model/body.ts';
import { Binder, nameOf } from '../elaborate/names/bind.ts';
import type { CheckEvent, Expression, TimingCheck } from '../syntax.ts';

/** It is violated when `later` comes from `least` up to but not including `limit` ticks after `earlier`. */
interface Window {
  earlier: CheckEvent;
  later: CheckEvent;
  least: number;
  limit: number;
}

/** The windows of IEEE 1364, 15.2 and 15.3. A negative limit narrows the window on the other side. */
function windowsOf({ name, events: [first, second] }: TimingCheck, [one, two]: number[]): Window[] {
  const before = (data: CheckEvent, clock: CheckEvent, limit: number, other = 0) => ({
    earlier: data,
    later: clock,
    least: Math.max(1, 1 - other),
    limit,
  });
  const after = (clock: CheckEvent, data: CheckEvent, limit: number, other = 1) => ({
    earlier: clock,
    later: data,
    least: other < 0 ? 1 - other : 0,
    limit,
  });
  switch (name) {
    case '$setup':
      return [before(first, second, one)];
    case '$removal':
      return [before(second, first, one)];
    case '$setuphold':
      return [before(second, first, one, two), after(first, second, two, one)];
    case '$recrem':
      return [after(first, second, one, two), before(second, first, two, one)];
    case '$skew':
      return [{ earlier: first, later: second, least: one + 1, limit: Infinity }];
    case '$period':
      return [{ earlier: first, later: first, least: 1, limit: one }];
    case '$width':
      return [
        {
          earlier: first,
          later: { of: first.of, edge: first.edge === 'posedge' ? 'negedge' : 'posedge' },
          least: two + 1,
          limit: one,
        },
      ];
    default:
      return [after(first, second, one)];
  }
}

const describe = ({ edge, of }: CheckEvent) => (edge ? `${edge} ${nameOf(of)}` : nameOf(of));

const MOST_WARNINGS = 20;
const violations = new WeakMap<Machine, number>();

/** Watches one timing check of an instance. A violation gets a warning, and toggles the notifier. */
export function watchTimingCheck(check: TimingCheck, instance: Instance, machine: Machine, tickFs: number): void {
  const { at, name, limits, notifier } = check;
  const { root, elaboration, module } = instance.body;
  const binder = new Binder(root, instance);
  const { scheduler, scale, warn } = machine.running(at);
  const ticksOf = (limit: Expression | undefined) => {
    const units = limit ? binder.number(limit) : 0;
    return Math.sign(units) * elaboration.ticks(Math.abs(units), module.timescale, at) * scale;
  };
  const toggled = notifier && binder.reference(notifier).source;
  const [target, read] =
    notifier && toggled?.kind === 'data' && !toggled.netType
      ? [machine.target(binder.destination(notifier)), machine.compile(binder.value(notifier))]
      : [];

  // The notifier changes after the event itself has had its effect, and once however many windows are violated.
  let isDue = false;
  const toggle = () => {
    isDue = false;
    const value = read ? bitOf(read(), 0) : Z;
    if (value !== Z) target?.locate()(ONE_BIT[value === X ? 1 : 1 - value]);
  };

  /** Only changes between levels count, so that power-up violates nothing. */
  const listen = ({ edge, of, condition }: CheckEvent, happen: () => void) => {
    const probe = machine.probes(at).of(binder.value(of));
    const isEnabled = condition ? machine.test(binder.condition(condition)) : () => true;
    let last: Value | undefined;
    const fire = () => {
      const [from, to] = [last, probe.last];
      last = to;
      if (typeof from !== 'bigint' || typeof to !== 'bigint' || !isEnabled()) return;
      if (!edge || (bitOf(from, 0) !== bitOf(to, 0) && bitOf(to, 0) === Number(edge === 'posedge'))) happen();
    };
    probe.waiters.change.push({ fire });
  };

  for (const { earlier, later, least, limit } of windowsOf(check, [ticksOf(limits[0]), ticksOf(limits[1])])) {
    if (limit <= least) continue;
    let [earlierAt, laterAt] = [-Infinity, -Infinity];
    const judge = () => {
      const apart = laterAt - earlierAt;
      if (!(apart >= least && apart < limit)) return;
      const time = (ticks: number) => formatTime((ticks * tickFs) / 1000, 9);
      const what = `${describe(later)} came ${time(apart)} after ${describe(earlier)}`;
      const count = (violations.get(machine) ?? 0) + 1;
      violations.set(machine, count);
      const message = `${name} of ${instance.path.join('.')} is violated at ${time(laterAt)}: ${what}`;
      if (count <= MOST_WARNINGS)
        warn(
          at,
          message,
          count < MOST_WARNINGS ? '--no-timing-checks turns such checks off' : 'no more violations will be shown',
        );
      if (!isDue) scheduler.whenNonBlocking(toggle);
      isDue = true;
    };
    listen(later, () => {
      laterAt = scheduler.kernel.now;
      judge();
    });
    listen(earlier, () => {
      earlierAt = scheduler.kernel.now;
      if (laterAt === earlierAt) judge();
    });
  }
}
