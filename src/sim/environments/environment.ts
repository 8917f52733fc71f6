import type { DelayPlan, Kernel } from '../../kernel/kernel.ts';
import type { SelfTimedPorts } from '../../netlist/channels.ts';
import { cellAt, type Net, type Netlist } from '../../netlist/netlist.ts';
import type { Random } from '../../support/random.ts';
import { toTicks } from '../../support/time.ts';
import type { Ledger } from '../feed/ledger.ts';
import type { Problem } from '../findings.ts';

/** The sources and sinks around a circuit. They outlast a feed, as a handshake may stand half done when it ends. */
export interface Environment {
  /** Puts the circuit's inputs at their idle levels, and forgets any handshake under way. */
  idle(): void;
  /** Serves a feed. `onProgress` follows each step at a port. */
  start(ledger: Ledger, onProgress: () => void): void;
  /** Looks again at what the ledger allows. */
  wake(): void;
  /** Starts nothing new. */
  stop(): void;
  /** Whether no handshake is under way. */
  readonly isAtRest: boolean;
  /** Whether a circuit at rest that gave fewer tokens than it took may have meant to. */
  readonly mayBeFinished?: boolean;
  /** The inputs whose tokens a circuit at rest may be leaving only because another input has run out. */
  untaken?(hasRunOut: (port: number) => boolean): string[];
  /** Whether the protocol lets this gate lose its inputs before it switches. */
  mayGlitch?(gate: Net): boolean;
  /** Steps that are work though no gate need switch, for the watchdog. */
  readonly steps: number;
  /** Output ports that offer a token. */
  waiting(): string[];
  /** Where a circuit that has come to rest is stuck, if that can be told. */
  diagnose(): Problem | undefined;
}

export interface Surroundings {
  netlist: Netlist;
  kernel: Kernel;
  random: Random;
  delays: Pick<DelayPlan, 'riseTicks' | 'fallTicks'>;
  inReset(): boolean;
  report(problem: Problem): void;
}

/**
 * How long sources and sinks take to answer. A circuit that relies on its delays counts on neighbours like itself,
 * which answer through a gate or two: here two of its slowest that hold state, or of its median gate if that is slower.
 */
export function responseTicks({ netlist, delays }: Surroundings, { timed }: SelfTimedPorts): number {
  if (!timed) return 0;
  if (timed.responsePs !== undefined) return toTicks(timed.responsePs, netlist.tickFs);
  const all = delays.riseTicks.map((rise, gate) => Math.max(rise, delays.fallTicks[gate]));
  const slowest = all.reduce(
    (most, ticks, gate) => (cellAt(netlist, gate)?.holdsState ? Math.max(most, ticks) : most),
    0,
  );
  const sorted = all.filter((ticks) => ticks > 0).sort();
  return Math.max(1, 2 * slowest, 2 * (sorted[(sorted.length - 1) >> 1] ?? 0));
}

/** Half of the draws are zero, so that slow ports also send and take bursts. */
export function drawPausePs(random: Random, longestPs = 0): number {
  return longestPs === 0 ? 0 : Math.max(0, 2 * random.float() - 1) * longestPs;
}
