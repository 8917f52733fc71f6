import { allocate, List, ROWS } from './memory';
import { NOTICE_BITS } from './protocol';

/**
 * A fan-out entry is `reader << GATE_BITS | bit`, where the pin is that bit of the reader's row. The bit is under 16,
 * so a shift by `ROW_SHIFT` leaves the offset of the reader's word in `ROWS`.
 */
export const GATE_BITS: u32 = 6;
export const GATE_BYTES: u32 = 1 << GATE_BITS;
export const ROW_SHIFT: u32 = GATE_BITS - 2;
export const PIN_MASK: u32 = 15;
/** The second half of a record holds the net's first eight fan-out entries. */
export const NEAR_BYTES: u32 = 32;

export const STARTS_HIGH: u16 = 1;
export const HOLDS_STATE: u16 = 2;
export const FORCED: u16 = 4;
export const VARIES: u16 = 8;
export const WATCHED: u16 = 16;
export const TRACED: u16 = 32;
export const UPSET: u16 = 64;
export const HAS_PATHS: u16 = 128;
/** The time of the net's last change is kept, because a path starts there. Under arcs, every net's is. */
export const STAMPED: u16 = 256;
export const OBSERVED: u16 = WATCHED | TRACED | STAMPED;
/** The gate has met an unknown, and unknowns.ts evaluates it. */
export const IN_DOUBT: u16 = 512;
/** The pending change is from or to x or z. Such a change always waits in the far queue. */
export const UNKNOWN_CHANGE: u16 = 1024;
/** The gate is in `doubtful`. */
export const LISTED: u16 = 2048;

/** As a record's delay: too long for the record, or a gate that must not take the fast path for another reason. */
export const SLOW_PATH: u32 = u32.MAX_VALUE;

/**
 * All that is needed to schedule and to fire a net, in one cache line. After the nets come the rail checks, one for
 * each dual-rail bit. They are AND gates that raise a fault where another gate would schedule a change.
 */
@unmanaged
export class Gate {
  /** The delay of a change after an even and after an odd count: a base if transitions vary, and else a plan. */
  evenDelay: u32;
  oddDelay: u32;
  /** Where the pending change is queued: an address in the wheel, an odd number for the far queue, or zero. */
  ticket: u32;
  count: u32;
  energyFj: f32;
  /** Where the fan-out entries that the record cannot hold would start, if they followed those that it does. */
  farFanOut: u32;
  fanOutBytes: u32;
  flags: u16;
  plan: u16;
}

export let netCount: u32 = 0;
export let nodeCount: u32 = 0;
export let records: usize = 0;
/** With this many nets, records come from main memory. Each pass then reads ahead, so that its cache misses overlap. */
const HUGE_NETS: u32 = 150_000;
export let isHuge = false;

/**
 * A gate's plan is 16 bits: the ticks that its next change will take, worked out when it last fired. Plans stand in a
 * dense array, at `plans + (address >> DENSE_SHIFT)`, so that a gate is scheduled without a wait for its record. A huge
 * netlist's records are read ahead anyway, and hold them at `plans + address`.
 */
export let plans: usize = 0;
export const DENSE_SHIFT: u32 = GATE_BITS - 1;
/** As a plan, this sends the gate down the slow path, and is never wrong. */
export const UNPLANNED: u32 = 0xffff;

/** What TypeScript must hear about after this round. */
export const notices = List.placedAt(memory.data(offsetof<List>()));

/** Must be the first allocation, which is at `ROWS`. */
export function allocateGates(nets: u32, railPairs: u32): void {
  netCount = nets;
  nodeCount = nets + railPairs;
  allocate(nodeCount << 2);
  records = allocate(nodeCount << GATE_BITS, GATE_BYTES);
  isHuge = nets >= HUGE_NETS;
  plans = isHuge ? offsetof<Gate>('plan') : allocate(nodeCount << 1) - (records >> DENSE_SHIFT);
  for (let node: u32 = 0; node < nodeCount; node++) setPlanned(node, UNPLANNED);
}

export function gateAt(address: usize): Gate {
  return changetype<Gate>(address);
}

export function addressOf(net: u32): u32 {
  return u32(records) + (net << GATE_BITS);
}

export function netAt(address: usize): u32 {
  return u32(address - records) >> GATE_BITS;
}

export function gateOf(net: u32): Gate {
  return gateAt(addressOf(net));
}

/** The address of the net's fan-out entry that is `offset` bytes into its list. */
export function fanOutAt(net: u32, offset: u32): usize {
  return (offset < NEAR_BYTES ? addressOf(net) + NEAR_BYTES : gateOf(net).farFanOut) + offset;
}

/** Where the plan of the gate at this address is, given a copy of `plans`. `Size` is a float if the netlist `isHuge`. */
export function planAt<Size>(firstPlan: usize, address: usize): usize {
  return firstPlan + (address >> (isFloat<Size>() ? 0 : DENSE_SHIFT));
}

export function setPlanned(net: u32, ticks: u32): void {
  store<u16>(plans + (addressOf(net) >> (isHuge ? 0 : DENSE_SHIFT)), ticks);
}

/** Keeps the gate off the fast path until `loadBases`. */
export function takeSlowPath(net: u32): void {
  gateOf(net).evenDelay = SLOW_PATH;
  gateOf(net).oddDelay = SLOW_PATH;
  setPlanned(net, UNPLANNED);
}

export function levelOf(net: u32): u32 {
  const gate = gateOf(net);
  return (gate.count ^ gate.flags) & STARTS_HIGH;
}

/**
 * The address of the gate's current row in its cell's table. A row is two bytes, so from bit 1 up the address holds
 * the gate's state and then its inputs. The first byte is 1 if the state must change, and the second is the bits of
 * the address that must flip. Most input changes leave the state alone, and touch only the dense array `ROWS`.
 */
export function rowOf(net: u32): u32 {
  return load<u32>(net << 2, ROWS);
}

export function setRow(net: u32, row: u32): void {
  store<u32>(net << 2, row, ROWS);
}

/** The bit of a row's address that says where the output is heading. */
export const HEADING: u32 = 2;

export function headingOf(net: u32): u32 {
  return (rowOf(net) & HEADING) >> 1;
}

export function notify(kind: u32, subject: u32): void {
  notices.push((subject << NOTICE_BITS) | kind);
}

/** Gates to evaluate in the next round although the wheel changed none of their inputs, as fan-out entries. */
export const upsetGates = List.placedAt(memory.data(offsetof<List>()));

export function listUpset(net: u32): void {
  const gate = gateOf(net);
  if (!(gate.flags & UPSET)) upsetGates.push(net << GATE_BITS);
  gate.flags |= UPSET;
}
