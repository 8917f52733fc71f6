import type { Net } from '../../../netlist/netlist.ts';
import type { Gates } from '../cone.ts';
import type { Core } from '../core.ts';
import type { Network } from '../network.ts';
import type { Spent } from '../samples.ts';

/** What the blocks of an NCL network share: the gates, the timing arithmetic and the account of energy. */
export interface NclContext extends Network {
  readonly gates: Gates;
  readonly core: Core;
  readonly drawSeed: number;
  /** Whether stages make do with the samples that they have. */
  readonly isFrozen: boolean;
  /** Adds up the energy of the tokens that a sample has stood for. */
  settle(spent: Spent, uses: number): void;
  /** Counts a rise and a fall of each net. */
  spend(nets: readonly Net[]): void;
}
