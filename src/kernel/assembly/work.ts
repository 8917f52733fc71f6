import { NEAR_BYTES } from './gates';
import { allocate } from './memory';

/** The list that each pass hands to the next. It can hold every fan-out entry and every gate. */
export let work: usize = 0;
/** For each gate that `turnSlowly` is to turn: its entry, and the row that it had if its arc is yet to be chosen. */
export let slowTurns: usize = 0;
/** Under arcs, beside each entry that `fire` lists: the account of the net that has changed. */
export let payers: usize = 0;

export function allocateWork(nodes: u32, pins: u32): void {
  work = allocate(((nodes + pins) << 2) + NEAR_BYTES, 64);
  slowTurns = allocate(((nodes + pins) << 3) + NEAR_BYTES);
  // The two are never in use at once.
  payers = slowTurns;
}
