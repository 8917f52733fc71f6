import type { Bus, Net, ScopeId } from './nets.ts';

/** A memory on another chip. Its latency is spread over `stages` pipeline stages, the last of which holds its port. */
export interface OffChip {
  readonly kind: 'sram' | 'dram';
  readonly stages: number;
  /** Marks the stand-in for an earlier stage, which only takes time: the width of the word that is being fetched. */
  readonly waitsForBits?: number;
}

/** The storage of a RAM. Ports that name the same object share its words. */
export interface Memory {
  readonly name: string;
  readonly width: number;
  readonly depth: number;
  /** Words at time 0. Those past the end, and addresses past `depth`, read as zero. */
  readonly contents: ArrayLike<bigint>;
  /** With the Null-storage column, a zero word is stored as Null: its flag answers, and the array is not touched. */
  readonly nullColumn: boolean;
  /** What reports add its energy under, such as "prefixRam". */
  readonly group: string;
  /**
   * Makes it a ternary CAM. A row holds, from its lowest bit, a word, a value and a mask of the bits that must match.
   * The word is the row's number, under a top bit that marks the row as in use. A read takes a key as its address,
   * and gives the word of the first row that matches, or Null. A write takes value and mask as its address, and goes
   * to the row that its word names.
   */
  readonly keyWidth?: number;
  readonly offChip?: OffChip;
  /** Prices it as this many single-ported RAMs, of which an access wakes one. The ways to them are not priced. */
  readonly banks?: number;
}

/** The bits of each of a memory's `contents`. */
export const storedWidth = ({ width, keyWidth = 0 }: Pick<Memory, 'width' | 'keyWidth'>): number =>
  width + 2 * keyWidth;

/**
 * One port of a handshaking SRAM. A request is `address`, `write` where the port has one, and `dataIn` when `write`
 * is 1 (it stays NULL otherwise). `ko` falls once the whole request is taken and rises once it is all NULL again.
 * A read answers while `ki` is high, and the answer returns to NULL once `ki` is low and the request is NULL. It is
 * `dataOut` with `isNull` 0, or `isNull` 1 alone. A write gives no answer and does not wait for `ki`.
 */
export interface NclRamPort {
  readonly kind: 'ncl-ram';
  readonly scope: ScopeId;
  readonly memory: Memory;
  readonly address: Bus;
  readonly write?: Bus;
  readonly dataIn?: Bus;
  readonly ko: Net;
  readonly dataOut: Bus;
  /** Present when the memory has the Null column. */
  readonly isNull?: Bus;
  readonly ki: Net;
}

/**
 * One port of a synchronous SRAM. It samples its inputs at a rising clock edge at which `enable` is high. A read
 * changes `dataOut` and `isNull` one access time later; they keep their levels through writes and idle cycles, and
 * `dataOut` keeps its levels through a Null read.
 */
export interface ClockedRamPort {
  readonly kind: 'clocked-ram';
  readonly scope: ScopeId;
  readonly memory: Memory;
  readonly clock: Net;
  readonly enable: Net;
  readonly address: readonly Net[];
  readonly write?: Net;
  readonly dataIn?: readonly Net[];
  readonly dataOut: readonly Net[];
  readonly isNull?: Net;
}

/** Grants one of two requests at a time, and holds a grant until its request falls. Close requests take longer. */
export interface Mutex {
  readonly kind: 'mutex';
  readonly scope: ScopeId;
  readonly name: string;
  readonly requests: readonly [Net, Net];
  readonly grants: readonly [Net, Net];
  /** In place of the technology's. */
  readonly delayPs?: number;
}

/** A block with several outputs, simulated by a model in place of a table. The nets it drives have no gate. */
export type Macro = NclRamPort | ClockedRamPort | Mutex;

const railsOf = (...buses: (Bus | undefined)[]) => buses.flatMap((bus) => (bus ? [...bus.rail0, ...bus.rail1] : []));
const optional = (net: Net | undefined) => (net === undefined ? [] : [net]);

export function macroPins(macro: Macro): { inputs: readonly Net[]; outputs: readonly Net[] } {
  switch (macro.kind) {
    case 'mutex':
      return { inputs: macro.requests, outputs: macro.grants };
    case 'ncl-ram':
      return {
        inputs: [...railsOf(macro.address, macro.write, macro.dataIn), macro.ki],
        outputs: [...railsOf(macro.dataOut, macro.isNull), macro.ko],
      };
    case 'clocked-ram':
      return {
        inputs: [macro.clock, macro.enable, ...macro.address, ...optional(macro.write), ...(macro.dataIn ?? [])],
        outputs: [...macro.dataOut, ...optional(macro.isNull)],
      };
  }
}
