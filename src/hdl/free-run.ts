import type { RunEnd } from '../kernel/kernel.ts';
import { findNets } from '../netlist/names.ts';
import type { Net, Netlist } from '../netlist/netlist.ts';
import { portNets } from '../netlist/outside.ts';
import type { AsyncRunOptions, Simulation } from '../sim/simulation.ts';
import { runInTurns, type Sliced, Slicer } from '../sim/slices.ts';
import { parseWord } from '../sim/tokens/parse-word.ts';
import { InputError } from '../support/diagnostic.ts';
import { formatTime, parseTimePs, toPs, toTicks } from '../support/time.ts';
import type { RunningBench } from './processes/host.ts';

/** A run of the interpreter takes about as long as this many transitions. */
const BENCH_WEIGHT = 10;

/** A value for a net or vector at a time. */
export interface Setting {
  path: string;
  nets: readonly Net[];
  value: bigint;
  atPs: number;
}

/** Refuses a time that would be rounded to a different one. */
export function checkWholeTicks({ tickFs }: Netlist, timePs: number): void {
  if (Math.abs(toPs(toTicks(timePs, tickFs), tickFs) - timePs) <= timePs * 1e-12) return;
  const message = `cannot use the time ${formatTime(timePs, 12)} because the design counts in steps of ${formatTime(tickFs / 1000)}`;
  throw new InputError(message, { remedy: 'give a multiple of that, or a finer `timescale; without one it is 1 s' });
}

/** Reads `NET=VALUE` or `NET=VALUE@TIME`. */
export function parseSetting(netlist: Netlist, text: string): Setting {
  const [, path, written, time = '0'] = /^([^=]+)=([^@]*)(?:@(.*))?$/.exec(text) ?? [];
  const value = path === undefined ? undefined : parseWord(written.trim());
  if (value === undefined) {
    throw new InputError(`cannot read --set ${text}`, {
      remedy: 'give NET=VALUE or NET=VALUE@TIME, such as rst=0@5ns',
    });
  }
  const atPs = parseTimePs(time);
  checkWholeTicks(netlist, atPs);
  return { path: path.trim(), nets: findNets(netlist, path.trim()), value, atPs };
}

/**
 * Applies the settings for times after 0. With `resets` it resets the circuit first: reset lasts until all is at rest,
 * and would swallow them. One that falls within the reset comes at its end.
 */
export function applyLaterSettings(simulation: Simulation, settings: readonly Setting[], resets: boolean): void {
  if (resets) simulation.reset();
  for (const { path, value, atPs } of settings)
    if (atPs > 0) simulation.set(path, value, Math.max(atPs, simulation.nowPs));
}

/** The nets that feeding tokens drives. The user may still set a clock that is only there for a timing tool. */
export function netsDrivenByFeed(netlist: Netlist): Set<Net> {
  const idle = netlist.ports?.style === 'ncl' ? (netlist.ports.idleClocks ?? []) : [];
  return new Set(portNets(netlist).inputs.filter((net) => !idle.includes(net)));
}

export interface FreeRunOptions extends AsyncRunOptions {
  untilPs?: number;
  bench?: RunningBench;
  /** Transitions and runs of processes after which to give up waiting for rest. */
  budget?: number;
}

/** Runs a design that drives itself, in slices that count the work of its bench as well as that of its gates. */
export function runFreely(simulation: Simulation, options: FreeRunOptions): Promise<RunEnd | 'budget'> {
  const { untilPs = Infinity, bench, budget = Infinity, signal, onProgress } = options;
  const { kernel, netlist } = simulation;
  const untilTicks = toTicks(untilPs, netlist.tickFs);
  const slicer = new Slicer(kernel, () => simulation.work + BENCH_WEIGHT * (bench?.work ?? 0));
  function* slices(): Sliced<RunEnd | 'budget'> {
    for (; kernel.now < untilTicks; yield) {
      if (signal?.aborted || simulation.isHalted) return 'stopped';
      if (slicer.work() > budget) return 'budget';
      const end = slicer.run(Infinity, untilTicks);
      // The simulation itself looks for a deadlock once everything rests.
      if (end !== 'time') return end === 'quiet' && !bench?.hasEnded ? simulation.run(untilPs) : 'stopped';
    }
    return 'time';
  }
  return runInTurns(slices(), () => onProgress?.(simulation.nowPs));
}
