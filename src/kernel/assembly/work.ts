import { NEAR_BYTES } from './gates';
import { allocate } from './memory';

/** The list that each pass of a round hands to the next. It can hold every fan-out entry and every gate. */
export let work: usize = 0;
export let workBytes: usize = 0;

/**
 * Under arcs, `fire` lists its entries here instead, since they must outlast the flips. `payers` follows, and has for
 * each the account of the net that has changed. Then `evaluate` uses both for its slow gates.
 */
export let arcWork: usize = 0;
export let payers: usize = 0;

export function allocateWork(nodes: u32, pins: u32): void {
  workBytes = ((nodes + pins) << 2) + NEAR_BYTES;
  work = allocate(workBytes, 64);
}

export function allocateArcWork(): void {
  arcWork = allocate(2 * workBytes, 64);
  payers = arcWork + workBytes;
}
