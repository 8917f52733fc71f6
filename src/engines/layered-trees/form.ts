import type { Design } from '../../design/index.ts';
import type { Figure, WriteToken } from '../engine.ts';
import type { Stored } from '../shared/stored.ts';

/** One way to lay the trees out in a circuit. */
export interface Form {
  readonly rams: readonly Stored[];
  readonly stages: number;
  readonly maxInFlight?: number;
  lookup(address: bigint): number;
  figures(): Record<string, Figure>;
  /** The tokens for what the host has changed since the last call. `address` is that of the update. */
  takeWrites(address: bigint): WriteToken[];
  design(writable: boolean): Design;
}
