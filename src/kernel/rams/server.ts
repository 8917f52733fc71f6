import type { ClockedRamPort, NclRamPort } from '../../netlist/macros.ts';

export type RamPort = NclRamPort | ClockedRamPort;

/** The delays of one access, each of at least a tick. A clocked port uses only the first. */
export interface AccessTicks {
  readonly latency: number;
  readonly acknowledge: number;
  readonly cycle: number;
  readonly returnToNull: number;
}

/** The memory behind a RAM port. A kernel keeps the port's protocol, and asks here once for each access. */
export interface RamServer {
  /** Both are 32-bit chunks, least significant first. The kernel fills `address`, and for a write `word`. */
  readonly address: Int32Array;
  readonly word: Int32Array;
  /** Starts an access at this tick. A read leaves what it found in `word`. */
  access(isWrite: boolean, nowTicks: number): AccessTicks;
  /** For a handshaking port: the write's latency has passed. */
  finishWrite(): void;
}

/** An access of a handshaking port that is done, and whose request or answer still stands. */
export interface OpenAccess {
  readonly server: RamServer;
  readonly ticks: AccessTicks;
  readonly hasAnswer: boolean;
  /** When its cycle ends. */
  readonly readyTicks: number;
}

export const chunksFor = (bits: number): Int32Array => new Int32Array(Math.ceil(bits / 32));
