import { gateOf, LISTED, levelOf } from './gates';
import { allocateZeroed, List } from './memory';

export const X: u32 = 2;
export const AFTER_DELAY: u32 = 4;

/** What four states add to a net's record. */
@unmanaged
export class Doubt {
  /** The values at the gate's pins when it was last evaluated, two bits each. */
  before: u32;
  /** The net's value if that is x or z, and else zero. */
  unknown: u8;
  /** Where the gate's output is heading. */
  heading: u8;
  /** The value that a pending `UNKNOWN_CHANGE` gives. */
  target: u8;
}

/** Zero in a netlist with two states. */
export let doubts: usize = 0;

/** The gates in doubt that this round must evaluate. */
export const doubtful = List.placedAt(memory.data(offsetof<List>()));
/** The nets whose `UNKNOWN_CHANGE` is due in this round. */
export const dueUnknowns = List.placedAt(memory.data(offsetof<List>()));

export function allocateDoubts(nets: u32): void {
  doubts = allocateZeroed(nets << 3);
}

export function doubtOf(net: u32): Doubt {
  return changetype<Doubt>(doubts + (net << 3));
}

export function valueOfNet(net: u32): u32 {
  return doubts ? levelOf(net) | doubtOf(net).unknown : levelOf(net);
}

export function listDoubtful(net: u32): void {
  const gate = gateOf(net);
  if (!(gate.flags & LISTED)) doubtful.push(net);
  gate.flags |= LISTED;
}
