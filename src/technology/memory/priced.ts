import type { Memory } from '../../netlist/macros.ts';
import type { AccessCost } from './schema.ts';

/** What a memory's price depends on. It has one port unless `ports` says more. */
export interface RamShape extends Pick<Memory, 'width' | 'depth' | 'nullColumn' | 'keyWidth' | 'offChip' | 'banks'> {
  readonly ports?: number;
}

/** What a write does. The Null flags count only in a memory that has the column. */
export interface WriteEffect {
  bitsChanged: number;
  wasNull: boolean;
  becomesNull: boolean;
}

/** The cost of each access to one memory, and its size. */
export interface RamCosts {
  readonly read: AccessCost;
  /** The same as `read` without the Null column. */
  readonly nullRead: AccessCost;
  write(effect: WriteEffect): AccessCost;
  readonly areaUm2: number;
  /** Those of the bit cells. Decoders and drivers are in the area, but no count of them is published. */
  readonly transistors: number;
}

export const TRANSISTORS_PER_BIT = 6;

/** Time in wires and decoders. It counts twice in a cycle: once for the access, and once to return to rest. */
export const delayed = (cost: AccessCost, addedPs: number): AccessCost => ({
  ...cost,
  latencyPs: cost.latencyPs + addedPs,
  cyclePs: cost.cyclePs + 2 * addedPs,
});
