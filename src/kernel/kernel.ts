import type { ArcTables } from '../netlist/arcs.ts';
import type { Net, Netlist } from '../netlist/netlist.ts';
import type { GatePaths } from '../netlist/paths.ts';
import type { NetValue } from '../netlist/values.ts';
import { PLAIN_CHANGE, UNKNOWN_SHIFT } from './assembly/protocol.ts';
import type { RamPort, RamServer } from './rams/server.ts';

export const DELAY_MODELS = ['fixed', 'normal', 'uniform', 'adversarial'] as const;
export type DelayModel = (typeof DELAY_MODELS)[number];

/** Delays before any variation. A drawn delay depends only on the seed, the gate and its count of transitions. */
export interface DelayPlan {
  model: DelayModel;
  seed: number;
  /** For each net, with load and corner applied. Zero stays zero, and nothing else is drawn as less than a tick. */
  riseTicks: Float64Array;
  fallTicks: Float64Array;
  /** Standard deviations as fractions of the delay: the part drawn once for a gate, and that for each transition. */
  gateSpread: number;
  transitionSpread: number;
  /** Gates that take the delay of an arc in place of their own. What is left of it when they turn varies as theirs would. */
  paths?: readonly GatePaths[];
  /** The same for a library's cells, with the energy of each arc. A gate in doubt keeps the delays that it took last. */
  arcs?: ArcTables;
}

/** What a kernel always looks for. After a zero-delay loop it cannot go on. */
export interface Fault {
  kind: 'cancelled-pulse' | 'both-rails' | 'zero-delay-loop';
  time: number;
  /** The gate, the two rails, or nets that keep changing. */
  nets: readonly Net[];
}

export interface KernelSetup {
  netlist: Netlist;
  delays: DelayPlan;
  /** For each net, the energy of one transition. */
  energyFj?: Float32Array;
  onFault?: (fault: Fault) => void;
}

/** Changes in order of time and round, but in no set order within a round. The arrays are reused once the listener returns. */
export interface TraceBatch {
  count: number;
  times: Float64Array;
  /** `net << 1 | level`. In a trace with unknowns, read them with `netOfChange` and `valueOfChange`. */
  changes: Uint32Array;
}

export const netOfChange = (change: number): Net => (change & PLAIN_CHANGE) >>> 1;
export const valueOfChange = (change: number): NetValue => (change & 1) | ((change >>> UNKNOWN_SHIFT) & 3);

/** Why `run` returned: nothing is left to happen, the time limit was reached, or `stop` or a loop ended it. */
export type RunEnd = 'quiet' | 'time' | 'stopped';

/**
 * Time is in integer ticks. A tick is a series of rounds. In a round, every change that is due happens at once; then
 * each gate with a changed input is evaluated once; then faults are reported; then watchers run, in the order they
 * were added; then timers. So nothing depends on the order of simultaneous changes. What these schedule with no delay
 * is due in the next round.
 * Every gate is evaluated at time 0. Delays are inertial: a gate that turns back cancels its pending change.
 *
 * In a netlist with four states, a net may also be x or z. Its level is then 0, and counts, energy, wavefronts and
 * faults go by levels alone. A gate follows `nextValue` from when it meets an unknown until its inputs, its output and
 * its heading are all known, and cancels no pulse meanwhile but between known values. It reaches x or z after the
 * shorter of its two delays, or if it has paths and is at a level, after that of leaving the level. Its cell may
 * ask for no delay at all there.
 */
export interface Kernel {
  readonly now: number;
  /** Changes of gate outputs so far. */
  readonly transitions: number;
  /** Energy of those changes, and of the changes of driven nets. */
  readonly energyFj: number;
  /** The tick of the next change, timer or callback: `now` if this tick is unfinished, Infinity if nothing is left. */
  readonly nextEventTime: number;

  level(net: Net): number;
  value(net: Net): NetValue;
  /** Changes of each net so far. */
  transitionCounts(): Uint32Array;
  /** For each net, the part of `energyFj` that came from `DelayPlan.arcs`, if there are any. */
  arcEnergiesFj?(): Float64Array | undefined;
  /** When the gate's pending change is due, if it has one. */
  pending(gate: Net): number | undefined;

  /** Changes a net that has no gate, after a delay. Changes of one net that are due together happen last call wins. */
  drive(net: Net, level: number, delayTicks?: number): void;
  /** As `drive`, but x and z are values too. A netlist with two states takes them for 0. */
  driveValue(net: Net, value: NetValue, delayTicks?: number): void;
  after(delayTicks: number, callback: () => void): void;
  /** Calls back once this tick has no change left. Callbacks run in order, and may start new rounds. */
  whenSettled(callback: () => void): void;
  /** Counts the rounds of this tick from 0 again, for a caller that bounds its own loops. */
  renewRounds?(): void;

  /** Sticks a gate's output at a level from the next round on. The gate's state still follows its inputs. */
  force(gate: Net, level: number): void;
  /** Ends a `force`. The output follows the gate's state after the gate's delay. */
  release(gate: Net): void;
  /** Flips a gate's state and output in the next round, and evaluates it there. A forced output stays as it is. */
  upset(gate: Net): void;

  /** Calls back once in each round in which any of the nets changes its value. Returns a function that ends the watch. */
  watch(nets: readonly Net[], callback: () => void): () => void;
  /**
   * Calls back with true when `count` or more of the nets are high, then with false when none is, and so on.
   * If enough are high already, the first call comes in the next round.
   */
  watchWavefront(nets: readonly Net[], count: number, callback: (isData: boolean) => void): () => void;
  /**
   * Reports changes of the given nets, or of all: of their levels, or `withUnknowns` of their values.
   * Every batch is delivered before `run` returns.
   */
  trace(listener: (batch: TraceBatch) => void, nets?: readonly Net[], withUnknowns?: boolean): () => void;

  /** Keeps the protocol of a RAM port, which takes no request while a reset is active. Attach all before any watcher. */
  attachRam(port: RamPort, server: RamServer): void;

  /** Simulates the ticks before `untilTicks`. `now` is `untilTicks` afterwards if the end is 'time'. */
  run(untilTicks?: number): RunEnd;
  /** From a callback: makes `run` return at the end of this round. A later `run` goes on from there. */
  stop(): void;
}
