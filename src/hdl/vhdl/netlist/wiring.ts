import type { Net } from '../../../netlist/netlist.ts';
import type { Bit } from '../../processes/expressions/data.ts';
import type { Flat, PlacedProcess } from './flatten.ts';

/** What is known of a scalar, a bit each. */
export const Role = {
  gateDrives: 1,
  gateReads: 2,
  /** Verilog, or whatever is outside the top, drives it or reads it. */
  outsideDrives: 4,
  outsideReads: 8,
  processDrives: 16,
  processReads: 32,
  /** Its z stands for 'X'. */
  zIsX: 64,
  /** It is tied to a level. */
  isTied: 128,
} as const;

/** How a flattened hierarchy lies on the bits of its body. */
export interface Wiring {
  flat: Flat;
  roles: Uint8Array;
  firstBits: Bit[];
  interpreted: PlacedProcess[];
}

/** The nets of one instance of that body. */
export interface Placement {
  netsOf(scalar: number): Net[];
  /** The nets that processes drive, which are others where Verilog drives the scalar too. */
  outlets: Map<number, Net[]>;
}
