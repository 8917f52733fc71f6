import { drawTicks, loadBases } from './delays';
import {
  FORCED,
  fanOutAt,
  GATE_BITS,
  gateOf,
  HAS_PATHS,
  HEADING,
  HOLDS_STATE,
  headingOf,
  IN_DOUBT,
  LISTED,
  levelOf,
  listUpset,
  netCount,
  notify,
  rowOf,
  setRow,
  takeSlowPath,
  UNKNOWN_CHANGE,
} from './gates';
import { nextValue } from './host';
import { cellAt } from './load';
import { allocate, wordAt } from './memory';
import { observeUnknown } from './observers';
import { noteTurn, turned } from './paths';
import { CANCELLED_PULSE } from './protocol';
import { countChanges } from './round';
import { headForValue } from './schedule';
import { AFTER_DELAY, allocateDoubts, doubtful, doubtOf, dueUnknowns, listDoubtful, valueOfNet, X } from './values';

// The slow path of four states. A gate in doubt has its row in a table that always asks for a turn, and delays that
// send the turn to `turnSlowly`, which lists the gate for this file. So the hot loops know nothing of x and z.

const LARGEST_TABLE_BYTES: u32 = 2 << 14;
const UNKNOWN_PINS: u32 = 0x2aaaaaaa;

let alwaysTurning: usize = 0;
let cells: usize = 0;
let cellOf: usize = 0;
let pinStart: usize = 0;
let pins: usize = 0;

function hasGate(net: u32): bool {
  return i32(wordAt(cellOf, net)) >= 0;
}

function pinCountOf(net: u32): u32 {
  return wordAt(pinStart, net + 1) - wordAt(pinStart, net);
}

/** Takes the arrays that `loadWires` did, which must now stay, and each net's value. Every gate starts in doubt. */
export function loadUnknowns(allCells: usize, cellOfNets: usize, starts: usize, allPins: usize, values: usize): void {
  cells = allCells;
  cellOf = cellOfNets;
  pinStart = starts;
  pins = allPins;
  allocateDoubts(netCount);
  alwaysTurning = allocate(LARGEST_TABLE_BYTES, LARGEST_TABLE_BYTES);
  for (let row: u32 = 0; row < LARGEST_TABLE_BYTES; row += 2) store<u16>(alwaysTurning + row, u16((HEADING << 8) | 1));
  for (let net: u32 = 0; net < netCount; net++) {
    const doubt = doubtOf(net);
    const value = load<u8>(values + net);
    if (value >= X) doubt.unknown = value & AFTER_DELAY ? u8(X) : value;
    if (!hasGate(net)) continue;
    enterDoubt(net);
    doubt.heading = value & 3;
    doubt.before = UNKNOWN_PINS & ((1 << (2 * pinCountOf(net))) - 1);
  }
}

/** Must come before the round flips any pin, while the row still holds the inputs that the gate last saw. */
function enterDoubt(net: u32): void {
  const gate = gateOf(net);
  const doubt = doubtOf(net);
  const levels = rowOf(net) >> (1 + cellAt(cells, wordAt(cellOf, net)).stateBits);
  doubt.before = 0;
  for (let pin: u32 = 0; pin < pinCountOf(net); pin++) doubt.before |= ((levels >> pin) & 1) << (2 * pin);
  doubt.heading = u8(headingOf(net));
  gate.flags |= IN_DOUBT;
  takeSlowPath(net);
  setRow(net, u32(alwaysTurning));
}

/** Gives the gate back to its table, in the first state with its heading that rests under its inputs. */
function leaveDoubt(net: u32, inputs: u32, heading: u32): void {
  const cell = cellAt(cells, wordAt(cellOf, net));
  let levels: u32 = 0;
  for (let pin: u32 = 0; pin < pinCountOf(net); pin++) levels |= ((inputs >> (2 * pin)) & 1) << pin;
  for (let state = heading; state < 1 << cell.stateBits; state += 2) {
    const row = cell.table | (((levels << cell.stateBits) | state) << 1);
    if (load<u8>(row)) continue;
    const gate = gateOf(net);
    setRow(net, row);
    gate.flags &= ~IN_DOUBT;
    if (!(gate.flags & FORCED)) loadBases(net);
    return;
  }
}

function tellReader(entry: u32, hasNewLevel: bool): void {
  const reader = entry >> GATE_BITS;
  if (reader < netCount) {
    if (!(gateOf(reader).flags & IN_DOUBT)) enterDoubt(reader);
    listDoubtful(reader);
  } else if (hasNewLevel) {
    setRow(reader, rowOf(reader) ^ (1 << entry));
    listUpset(reader);
  }
}

/** Makes the changes from and to x or z that are due. */
export function fireUnknowns(): void {
  for (let index: u32 = 0; index < dueUnknowns.size; index++) {
    const net = dueUnknowns.at(index);
    const gate = gateOf(net);
    const doubt = doubtOf(net);
    const step = i32(doubt.target === 1) - i32(levelOf(net));
    gate.ticket = 0;
    gate.flags &= ~UNKNOWN_CHANGE;
    doubt.unknown = doubt.target >= X ? doubt.target : 0;
    if (step) countChanges(net, 1, hasGate(net));
    observeUnknown(net, doubt.unknown, step);
    if (hasGate(net) && !doubt.unknown) listDoubtful(net);
    for (let offset: u32 = 0; offset < gate.fanOutBytes; offset += 4) {
      tellReader(load<u32>(fanOutAt(net, offset)), step !== 0);
    }
  }
  dueUnknowns.size = 0;
}

/** Schedules the change of a gate in doubt to its heading. */
export function followHeading(net: u32): void {
  const heading: u32 = doubtOf(net).heading;
  const value = valueOfNet(net);
  let ticks: u64;
  if (heading < X) ticks = drawTicks(net, heading);
  else if (cellAt(cells, wordAt(cellOf, net)).isUnknownAtOnce) ticks = 0;
  else if (value < X && gateOf(net).flags & HAS_PATHS) ticks = drawTicks(net, value ^ 1);
  else ticks = min(drawTicks(net, 0), drawTicks(net, 1));
  headForValue(net, heading, ticks);
}

/** What `chooseArcsAgain` leaves to this file. Call it right after that. */
export function chooseArcsInDoubt(): void {
  for (let index: u32 = 0; index < turned.size; index++) {
    const net = turned.at(index);
    if ((gateOf(net).flags & (IN_DOUBT | FORCED)) === IN_DOUBT) followHeading(net);
  }
}

function evaluateInDoubt(net: u32): void {
  const gate = gateOf(net);
  const doubt = doubtOf(net);
  const first = wordAt(pinStart, net);
  let inputs: u32 = 0;
  for (let pin: u32 = 0; pin < pinCountOf(net); pin++) inputs |= valueOfNet(wordAt(pins, first + pin)) << (2 * pin);
  const before = doubt.before;
  const earlier: u32 = doubt.heading;
  const heading = nextValue(wordAt(cellOf, net), inputs, before, earlier);
  const value = valueOfNet(net);
  const isKnown = !((inputs | heading | value) & UNKNOWN_PINS);
  doubt.before = inputs;
  doubt.heading = u8(heading);
  const mustStart = !gate.ticket && heading !== value;
  if ((heading !== earlier || mustStart) && !(gate.flags & FORCED)) {
    followHeading(net);
    if (heading !== value) {
      if (gate.flags & HAS_PATHS) noteTurn(net);
    } else if (gate.flags & HOLDS_STATE && isKnown && !((before | earlier) & UNKNOWN_PINS))
      notify(CANCELLED_PULSE, net);
  }
  if (isKnown && !cellAt(cells, wordAt(cellOf, net)).makesUnknowns) leaveDoubt(net, inputs, heading);
}

export function evaluateDoubtful(): void {
  for (let index: u32 = 0; index < doubtful.size; index++) {
    const net = doubtful.at(index);
    gateOf(net).flags &= ~LISTED;
    evaluateInDoubt(net);
  }
  doubtful.size = 0;
}
