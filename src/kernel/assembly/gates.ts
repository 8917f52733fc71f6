import { allocate, List, RECORDS } from './memory';
import { NOTICE_BITS } from './protocol';

/** A gate is known by the offset of its record. A fan-out entry is that offset plus the number of the pin's row bit. */
export const GATE_BITS: u32 = 5;
export const GATE_BYTES: u32 = 1 << GATE_BITS;

export const STARTS_HIGH: u32 = 1;
export const HOLDS_STATE: u32 = 2;
export const FORCED: u32 = 4;
export const VARIES: u32 = 8;
export const WATCHED: u32 = 16;
export const TRACED: u32 = 32;
export const UPSET: u32 = 64;

/** As a base delay: too long for the record, or a gate that must not take the fast path for another reason. */
export const SLOW_PATH: u32 = u32.MAX_VALUE;

/**
 * What is needed to schedule and to fire a net: half a cache line. After the nets come the rail checks, one for each
 * dual-rail bit. They are AND gates that raise a fault where another gate would schedule a change.
 */
@unmanaged
export class Gate {
  fallBase: u32;
  riseBase: u32;
  /** Where the pending change is queued: an address in the wheel, an odd number for the far queue, or zero. */
  ticket: u32;
  count: u32;
  fanOut: usize;
  fanOutBytes: u32;
  energyFj: f32;
  flags: u32;
}

export let netCount: u32 = 0;
export let nodeCount: u32 = 0;
/**
 * One word a gate: the address of its current row in its cell's table, whose low bits are its inputs and state.
 * The row holds the state bits that must flip. Most input changes flip none, and touch only this dense array.
 */
export let rows: usize = 0;

/** What TypeScript must hear about after this round. */
export const notices = List.placedAt(memory.data(offsetof<List>()));

export function allocateGates(nets: u32, railPairs: u32): void {
  netCount = nets;
  nodeCount = nets + railPairs;
  allocate(nodeCount << GATE_BITS);
  rows = allocate(nodeCount << 2);
}

export function gateAt(offset: u32): Gate {
  return changetype<Gate>(RECORDS + offset);
}

export function gateOf(net: u32): Gate {
  return gateAt(net << GATE_BITS);
}

export function levelOf(net: u32): u32 {
  const gate = gateOf(net);
  return (gate.count ^ gate.flags) & STARTS_HIGH;
}

export function notify(kind: u32, subject: u32): void {
  notices.push((subject << NOTICE_BITS) | kind);
}
