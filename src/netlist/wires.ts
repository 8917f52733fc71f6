import type { Net } from './nets.ts';

/** A routed net as a tree of resistors. Node 0 is its driver, and a node's parent comes before it. */
export interface Wire {
  readonly parents: readonly number[];
  /** Between each node and its parent. */
  readonly resistancesKohm: readonly number[];
  readonly capacitancesFf: readonly number[];
  /** The node at which each gate reads it. Any other reader is at the driver. */
  readonly nodeOf: ReadonlyMap<Net, number>;
  /** Whether the capacitances hold those of the pins already. */
  readonly includesPins: boolean;
}
