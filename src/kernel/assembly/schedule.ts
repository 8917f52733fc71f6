import { addFar, farTime, firstFarTime, NEVER, removeFar } from './far';
import { addressOf, gateAt, gateOf, levelOf, netAt, notify, setPlanned, UNKNOWN_CHANGE, UNPLANNED } from './gates';
import { allocate, List } from './memory';
import { TIMER } from './protocol';
import { doubtOf, doubts, dueUnknowns, valueOfNet, X } from './values';
import { addToWheel, chunkOf, removeFromWheel, slotMask } from './wheel';

export let now: u64 = 0;
/** How many of the changes so far were of driven nets. */
export let drivenChanges: u64 = 0;

export function setNow(time: u64): void {
  now = time;
}

/** Drops the net's pending change, and schedules one if it is not at `level`. */
export function headFor(net: u32, level: u32, ticks: u64): void {
  const gate = gateOf(net);
  if (gate.ticket & 1) removeFar(gate.ticket >> 1);
  else if (gate.ticket) removeFromWheel(gate.ticket);
  gate.ticket = 0;
  setPlanned(net, UNPLANNED);
  if (level === levelOf(net)) return;
  if (ticks <= slotMask) addToWheel(addressOf(net), u32(now + ticks) & slotMask);
  else addFar(now + ticks, addressOf(net));
}

/** As `headFor`, where the net or `value` may be x or z. */
export function headForValue(net: u32, value: u32, ticks: u64): void {
  const gate = gateOf(net);
  const present = valueOfNet(net);
  const isKnown = (value | present) < X;
  headFor(net, isKnown ? value : levelOf(net), ticks);
  gate.flags &= ~UNKNOWN_CHANGE;
  if (isKnown || value === present) return;
  gate.flags |= UNKNOWN_CHANGE;
  doubtOf(net).target = u8(value);
  addFar(now + ticks, addressOf(net));
}

export function dueTime(net: u32): u64 {
  const ticket = gateOf(net).ticket;
  if (!ticket) return NEVER;
  return ticket & 1 ? farTime(ticket >> 1) : now + ((chunkOf(ticket).slot - u32(now)) & slotMask);
}

/** A drive or a timer. Those asked for in a row and due together form a group, with one entry in the far queue. */
@unmanaged
class Request {
  next: usize;
  /** `net << 3 | value`, `timer << 3 | IS_TIMER`, or the address of a RAM port with `IS_PORT`. */
  action: u32;
}

export const IS_TIMER: u32 = 4;
export const IS_PORT: u32 = IS_TIMER | 1;

/** RAM ports whose wait ends in this round. */
export const duePorts = List.placedAt(memory.data(offsetof<List>()));

let freeRequests: usize = 0;
let lastRequest: usize = 0;
let lastRequestTime: u64 = NEVER;

export function request(action: u32, ticks: u64): void {
  let address = freeRequests;
  if (address) freeRequests = changetype<Request>(address).next;
  else address = allocate(offsetof<Request>(), 8);
  changetype<Request>(address).next = 0;
  changetype<Request>(address).action = action;
  if (now + ticks === lastRequestTime) changetype<Request>(lastRequest).next = address;
  else addFar(now + ticks, u32(address) | 1);
  lastRequest = address;
  lastRequestTime = now + ticks;
}

function serve(action: u32): void {
  const subject = action >> 3;
  if ((action & IS_PORT) === IS_PORT) duePorts.push(subject << 3);
  else if (action & IS_TIMER) notify(TIMER, subject);
  else if (!doubts && !gateOf(subject).ticket) {
    // The usual case, with nothing to cancel.
    if (u32((action & 3) === 1) === levelOf(subject)) return;
    const address = addressOf(subject);
    inline.always(addToWheel(address, u32(now) & slotMask));
    drivenChanges++;
  } else {
    drivenChanges -= u64(isInWheel(subject));
    if (doubts) headForValue(subject, action & 3, 0);
    else headFor(subject, u32((action & 3) === 1), 0);
    drivenChanges += u64(isInWheel(subject));
  }
}

function isInWheel(net: u32): bool {
  const ticket = gateOf(net).ticket;
  return ticket !== 0 && !(ticket & 1);
}

/** Moves what is due from the far queue into the wheel's current slot. */
export function admitFar(): void {
  if (lastRequestTime === now) lastRequestTime = NEVER;
  while (firstFarTime === now) {
    const subject = removeFar(0);
    if (!(subject & 1)) {
      if (gateAt(subject).flags & UNKNOWN_CHANGE) dueUnknowns.push(netAt(subject));
      else addToWheel(subject, u32(now) & slotMask);
      continue;
    }
    for (let address: usize = subject - 1; address; ) {
      const served = changetype<Request>(address);
      serve(served.action);
      address = served.next;
      served.next = freeRequests;
      freeRequests = changetype<usize>(served);
    }
  }
}
