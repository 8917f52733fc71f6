import { bases } from './delays';
import { drawQuickly } from './factors';
import {
  GATE_BITS,
  gateOf,
  HEADING,
  IN_DOUBT,
  levelOf,
  netCount,
  nodeCount,
  PIN_MASK,
  ROW_SHIFT,
  UNPLANNED,
  VARIES,
} from './gates';
import { allocate, allocateZeroed, ROWS, setWordAt, wordAt } from './memory';
import { Account, accountOf } from './paths';
import { BASE_BITS, NEEDED_ARC } from './protocol';
import { now } from './schedule';
import { allocateArcWork, arcWork, payers } from './work';

// This file mirrors `ArcFollower` in ../arcs.ts. A pin is known by its bit in the address of a row.
//
// A gate's block is the address of the values of its arcs, with ticks as integers. The account of a pin's net stands as
// many words before it as the pin's bit. The word just before it is 1 if the gate keeps its written delay.

/** What a row of a cell's table has for arcs. It is found from the row's address, without a look at the gate. */
@unmanaged
class ArcRow {
  /**
   * Up to four arcs that the turn needs, as bytes from the block: to their pins, and then to their values. The first
   * stands in for any that there are not.
   */
  shortList: u64;
  /** Their pins. Zero if they do not fit. */
  needed: u16;
  /** The pins that have an arc. */
  withArcs: u16;
}

/** Two arrays by pin follow that, of 16 bits each: places in an edge list, and `arcAt`. Pins have bits 2 to 14. */
const EDGES: u32 = 8;
const ARCS: u32 = 34;
/** Rows are two bytes apart, and each has 64 here. */
const ARC_ROW_SHIFT: u32 = 5;
const SHORT_LIST: u32 = 4;

/** Eight words of the array that `loadArcs` takes. */
@unmanaged
class CellArcs {
  table: u32;
  rowCount: u32;
  arcAt: u32;
  edgeAt: u32;
  pinCount: u32;
  stateBits: u32;
  arcsEnd: u32;
  /** Starts as zero: the last edge list made for one of its gates. */
  edgeList: u32;
}

/** For each net and rail check, its block. Itself zero when no gate has arcs. */
export let blocks: usize = 0;
/** For each, a zero and then the energies of its edges. Gates of one cell share a list while they have the same. */
let edgeLists: usize = 0;
/** The block of the gates that have none. It is all zero. */
let noBlock: u32 = 0;
/** How far into a block or an edge list a row may point. */
let mostValues: u32 = 1;
let arcRows: u32 = 0;
/** The span of the cells' tables. */
let firstRow: u32 = 0;
let rowBytes: u32 = 0;
/** Whether any gate has an energy for the edge of a pin. */
export let hasEdges = false;
export let arcEnergyFj: f64 = 0;

/** Rail checks and gates in doubt have rows outside the cells' tables, and get one that is all zero. */
function arcRowOf(row: u32): u32 {
  return arcRows + (min(row - firstRow, rowBytes) << ARC_ROW_SHIFT);
}

function blockOf(entry: u32): u32 {
  return load<u32>(blocks + (entry >> ROW_SHIFT));
}

function loadRow(cell: CellArcs, row: u32): void {
  const address = arcRowOf(cell.table + (row << 1));
  let count: u32 = 0;
  let needed: u32 = 0;
  for (let index: u32 = 0; index < cell.pinCount; index++) {
    const pin = 1 + cell.stateBits + index;
    const arc: u32 = load<u16>(cell.arcAt + ((row * cell.pinCount + index) << 1));
    const edge: u32 = load<u16>(cell.edgeAt + ((row * cell.pinCount + index) << 1));
    store<u16>(address + (pin << 1), edge ? edge + 1 - cell.arcsEnd : 0, EDGES);
    store<u16>(address + (pin << 1), arc, ARCS);
    mostValues = max(mostValues, max(edge + 1, cell.arcsEnd));
    if (arc) changetype<ArcRow>(address).withArcs |= u16(u32(1) << pin);
    if (!(arc & NEEDED_ARC)) continue;
    const offset = (arc >> 1) << 2;
    for (let place = count; place < SHORT_LIST && (place === count || !count); place++) {
      store<u8>(address + place, -(pin << 2));
      store<u8>(address + place, offset, SHORT_LIST);
    }
    count += offset > u32(u8.MAX_VALUE) ? SHORT_LIST + 1 : 1;
    needed |= 1 << pin;
  }
  changetype<ArcRow>(address).needed = u16(count <= SHORT_LIST ? needed : 0);
}

function cellAt(cells: usize, index: u32): CellArcs {
  return changetype<CellArcs>(cells + index * offsetof<CellArcs>());
}

/** `cells` has an entry for each of the netlist's cells, in the order of their tables. One without arcs has no pins. */
export function loadArcRows(cells: usize, cellCount: u32): void {
  firstRow = cellCount ? cellAt(cells, 0).table : 0;
  for (let index: u32 = 0; index < cellCount; index++) {
    rowBytes = cellAt(cells, index).table + (cellAt(cells, index).rowCount << 1) - firstRow;
  }
  arcRows = u32(allocateZeroed((rowBytes + 2) << ARC_ROW_SHIFT, 64));
  for (let index: u32 = 0; index < cellCount; index++) {
    const cell = cellAt(cells, index);
    for (let row: u32 = 0; cell.pinCount && row < cell.rowCount; row++) loadRow(cell, row);
  }
}

function allocateBlock(pinEnd: u32, valueCount: u32): u32 {
  return u32(allocateZeroed((pinEnd - 1 + valueCount) << 2, 4)) + ((pinEnd - 1) << 2);
}

function edgeListOf(cell: CellArcs, energies: usize, bytes: u32): u32 {
  if (!cell.edgeList || memory.compare(cell.edgeList + 4, energies, bytes)) {
    cell.edgeList = u32(allocateZeroed(4 + bytes, 4));
    memory.copy(cell.edgeList + 4, energies, bytes);
  }
  return cell.edgeList;
}

/** Makes the blocks from copies of the arrays of the netlist and of `ArcTables`. Call `allocatePaths` first. */
export function loadArcs(
  cells: usize,
  cellOf: usize,
  pinStart: usize,
  pins: usize,
  start: usize,
  values: usize,
  keepsDelay: usize,
): void {
  allocateArcWork();
  blocks = allocateZeroed(nodeCount << 2);
  edgeLists = allocate(nodeCount << 2);
  noBlock = allocateBlock(PIN_MASK + 1, mostValues);
  store<u32>(noBlock - 4, 1);
  for (let node: u32 = 0; node < nodeCount; node++) {
    setWordAt(blocks, node, noBlock);
    setWordAt(edgeLists, node, noBlock);
  }
  for (let net: u32 = 0; net < netCount; net++) {
    const valueCount = wordAt(start, net + 1) - wordAt(start, net);
    if (!valueCount) continue;
    const cell = cellAt(cells, wordAt(cellOf, net));
    const firstPin = 1 + cell.stateBits;
    const block = allocateBlock(firstPin + cell.pinCount, cell.arcsEnd);
    store<u32>(block - 4, load<u8>(keepsDelay + net));
    for (let index: u32 = 0; index < cell.pinCount; index++) {
      store<Account>(block - ((firstPin + index) << 2), accountOf(wordAt(pins, wordAt(pinStart, net) + index)));
    }
    const own = values + (wordAt(start, net) << 2);
    memory.copy(block, own, cell.arcsEnd << 2);
    setWordAt(edgeLists, net, edgeListOf(cell, own + (cell.arcsEnd << 2), (valueCount - cell.arcsEnd) << 2));
    for (let at = block + 4; at < block + (cell.arcsEnd << 2); at += 8)
      store<u32>(at, u32(min<f64>(load<f32>(at), f64(u32.MAX_VALUE))));
    if (valueCount > cell.arcsEnd) hasEdges = true;
    setWordAt(blocks, net, block);
  }
}

export function changeTicks(net: u32): f64 {
  return f64(accountOf(net).since);
}

function spend(net: u32, energyFj: f64): void {
  accountOf(net).spentFj += energyFj;
  arcEnergyFj += energyFj;
}

/** Enters what another kernel has worked out for a net. */
export function skipArcs(net: u32, spentFj: f64, lastChange: f64): void {
  spend(net, spentFj);
  if (lastChange > changeTicks(net)) accountOf(net).since = i64(lastChange);
}

/** Returns the address of an array of what each net has spent, which holds until the next round. */
export function gatherSpent(): usize {
  for (let net: u32 = 0; net < netCount; net++) store<f64>(arcWork + (net << 3), accountOf(net).spentFj);
  return arcWork;
}

/** Pays for the edges that `fire` has listed. All pins have flipped by then, so their order does not matter. */
export function payForEdges(end: usize): void {
  const lists = edgeLists;
  let energyFj = arcEnergyFj;
  for (let at = arcWork, payer = payers; at < end; at += 4, payer += 4) {
    const entry = load<u32>(at);
    const arcRow = inline.always(arcRowOf(load<u32>(entry >> ROW_SHIFT, ROWS)));
    const edge: u32 = load<u16>(arcRow + ((entry & PIN_MASK) << 1), EDGES);
    const edgeFj: f64 = load<f32>(load<u32>(lists + (entry >> ROW_SHIFT)) + (edge << 2));
    load<Account>(payer).spentFj += edgeFj;
    energyFj += edgeFj;
  }
  arcEnergyFj = energyFj;
}

export function takesArcs(entry: u32): bool {
  return blockOf(entry) !== noBlock;
}

/** Nearly always a turn needs the pin that has just changed, and then only the needed arcs count. */
export function hasShortList(entry: u32, row: u32): bool {
  const address = inline.always(arcRowOf(row));
  return ((u32(changetype<ArcRow>(address).needed) >> entry) & 1) !== 0;
}

function sinceOf(block: u32, pin: u32): i64 {
  return load<Account>(block - (pin << 2)).since;
}

/** When an arc of a short list is due, with its place in the list in the lowest bits, so that the first of equals is greatest. */
function rankOf(block: u32, list: u32, place: u32): i64 {
  const since = load<i64>(load<u32>(block + load<i8>(list + place)));
  return ((since + load<u32>(block + load<u8>(list + place, SHORT_LIST))) << 2) | (3 - place);
}

/** Pays for the arc at `arc`, and makes its delay the gate's. Returns that, or zero if the gate keeps its own. */
function follow(entry: u32, row: u32, arc: u32, due: i64): i64 {
  const net = entry >> GATE_BITS;
  inline.always(spend(net, load<f32>(arc, 4)));
  if (load<u32>(blockOf(entry) - 4)) return 0;
  const ticks = max<i64>(1, due - i64(now));
  store<f64>(bases + (net << 4) + ((~row & HEADING) << 2), f64(ticks << BASE_BITS));
  return ticks;
}

/** `takeArc` for a gate at rest whose row has a short list. Returns the plan of its change. */
export function takeShortArc<Delay>(entry: u32, row: u32, plannedTicks: u32): u32 {
  const block = blockOf(entry);
  const list = inline.always(arcRowOf(row));
  const rank = max(
    max(inline.always(rankOf(block, list, 0)), inline.always(rankOf(block, list, 1))),
    max(inline.always(rankOf(block, list, 2)), inline.always(rankOf(block, list, 3))),
  );
  const arc: u32 = load<u8>(list + (~u32(rank) & 3), SHORT_LIST);
  const chosen = inline.always(follow(entry, row, block + arc, rank >> 2));
  const ticks = u32(min<i64>(chosen, UNPLANNED));
  if (!ticks) return plannedTicks;
  const gate = gateOf(entry >> GATE_BITS);
  if (!isFloat<Delay>() || !(gate.flags & VARIES) || ticks === UNPLANNED) return ticks;
  const count = gate.count;
  return u32(min<u64>(inline.always(drawQuickly(entry >> GATE_BITS, count, ticks << BASE_BITS)), UNPLANNED));
}

/** `chooseArc` in full, for a gate that has turned from this row. An entry without a pin is of a gate that was upset. */
export function takeArc(entry: u32, row: u32): void {
  const net = entry >> GATE_BITS;
  if (!takesArcs(entry) || !(entry & PIN_MASK) || gateOf(net).flags & IN_DOUBT) return;
  if ((row & HEADING) >> 1 !== levelOf(net)) return;
  const block = blockOf(entry);
  const list = arcRowOf(row);
  let latest: i64 = -1;
  let lastDue: i64 = 0;
  let neededDue: i64 = -1;
  let last: u32 = 0;
  let needed: u32 = 0;
  for (let pins: u32 = changetype<ArcRow>(list).withArcs; pins; pins &= pins - 1) {
    const arc: u32 = load<u16>(list + (ctz(pins) << 1), ARCS);
    const values = block + ((arc >> 1) << 2);
    const since = sinceOf(block, ctz(pins));
    const due = since + load<u32>(values);
    if (since > latest || (since === latest && due < lastDue)) {
      latest = since;
      lastDue = due;
      last = values;
    }
    if (arc & NEEDED_ARC && due > neededDue) {
      neededDue = due;
      needed = values;
    }
  }
  if (last) follow(entry, row, neededDue >= lastDue ? needed : last, max(neededDue, lastDue));
}
