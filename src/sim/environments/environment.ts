import type { DelayPlan, Kernel } from '../../kernel/kernel.ts';
import type { Net, Netlist } from '../../netlist/netlist.ts';
import type { Random } from '../../support/random.ts';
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

/** Half of the draws are zero, so that slow ports also send and take bursts. */
export function drawPausePs(random: Random, longestPs = 0): number {
  return longestPs === 0 ? 0 : Math.max(0, 2 * random.float() - 1) * longestPs;
}
