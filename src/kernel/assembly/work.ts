import { NEAR_BYTES } from './gates';
import { allocate } from './memory';

/** The list that each pass of a round hands to the next. It can hold every fan-out entry and every gate. */
export let work: usize = 0;
let workBytes: usize = 0;

/**
 * Under arcs, a list of twice that size. Beside each entry that `fire` lists, it has the account of the net that has
 * changed. Then `evaluate` uses it for its slow gates.
 */
export let arcWork: usize = 0;

export function allocateWork(nodes: u32, pins: u32): void {
  workBytes = ((nodes + pins) << 2) + NEAR_BYTES;
  work = allocate(workBytes, 64);
}

export function allocateArcWork(): void {
  arcWork = allocate(2 * workBytes, 64);
}
