import { bases } from './delays';
import {
  GATE_BITS,
  gateOf,
  HEADING,
  IN_DOUBT,
  netCount,
  nodeCount,
  ROW_SHIFT,
  SLOW_PATH,
  STAMPED,
  STARTS_HIGH,
} from './gates';
import { allocate, ROWS, setWordAt, wordAt } from './memory';
import { changeTimes } from './paths';
import { BASE_BITS } from './protocol';
import { work } from './round';
import { now } from './schedule';
import { doubts } from './values';

// This file mirrors `ArcFollower` in ../arcs.ts.

/** Before a row's words: four needed arcs as `offset << 4 | pin`, and a mask of the address bits that are their pins. */
const SHORT_LIST_BYTES: u32 = 12;

/** A gate with arcs. The nets of its pins follow this in memory, and then its values, with ticks as integers. */
@unmanaged
class Block {
  /** Added to the address of a row times `stride`, this gives the row's short list. `arcAt << 16 | edgeAt` for each pin follows that. */
  words: u32;
  /** The last round in which it chose an arc. */
  round: u32;
  stride: u8;
  pinBytes: u8;
  /** The bit of a row's address that is pin 0. */
  firstBit: u8;
  keepsDelay: bool;
}

/** Five words of the array that `loadArcs` takes. */
@unmanaged
class CellArcs {
  table: u32;
  words: u32;
  pinCount: u32;
  stateBits: u32;
  arcsEnd: u32;
}

/** For each net and rail check, the address of its block or zero. Itself zero when no gate has arcs. */
export let blocks: usize = 0;
/** Whether any gate has an energy for the edge of a pin. */
export let hasEdges = false;
export let arcEnergyFj: f64 = 0;
/** For each net, its part of that. */
let spent: usize = 0;
let round: u32 = 0;
let chosenDue: i64 = 0;

function allocateZeroed(bytes: usize): usize {
  const address = allocate(bytes, 4);
  memory.fill(address, 0, bytes);
  return address;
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
  spent = allocate(netCount << 3);
  memory.fill(spent, 0, netCount << 3);
  blocks = allocateZeroed(nodeCount << 2);
  for (let net: u32 = 0; net < netCount; net++) {
    const valueCount = wordAt(start, net + 1) - wordAt(start, net);
    if (!valueCount) continue;
    const cell = changetype<CellArcs>(cells + wordAt(cellOf, net) * offsetof<CellArcs>());
    const pinBytes = cell.pinCount << 2;
    // The addresses of rows are two apart.
    const stride = (SHORT_LIST_BYTES + pinBytes) >> 1;
    const address = allocateZeroed(offsetof<Block>() + pinBytes + (valueCount << 2));
    const block = changetype<Block>(address);
    block.words = cell.words - cell.table * stride;
    block.stride = u8(stride);
    block.pinBytes = u8(pinBytes);
    block.firstBit = u8(1 + cell.stateBits);
    block.keepsDelay = load<bool>(keepsDelay + net);
    for (let index: u32 = 0; index < cell.pinCount; index++) {
      const input = wordAt(pins, wordAt(pinStart, net) + index);
      setWordAt(address + offsetof<Block>(), index, input);
      gateOf(input).flags |= STAMPED;
    }
    const own = address + offsetof<Block>() + pinBytes;
    memory.copy(own, values + (wordAt(start, net) << 2), valueCount << 2);
    for (let at = own + 4; at < own + (cell.arcsEnd << 2); at += 8)
      store<u32>(at, u32(min<f64>(load<f32>(at), f64(u32.MAX_VALUE))));
    if (valueCount > cell.arcsEnd) hasEdges = true;
    setWordAt(blocks, net, u32(address));
  }
}

export function changeTicks(net: u32): f64 {
  return f64(load<i64>(changeTimes + (net << 3)));
}

/** Enters what another kernel has worked out for a net. */
export function skipArcs(net: u32, spentFj: f64, lastChange: f64): void {
  store<f64>(spent + (net << 3), load<f64>(spent + (net << 3)) + spentFj);
  if (lastChange > changeTicks(net)) store<i64>(changeTimes + (net << 3), i64(lastChange));
  arcEnergyFj += spentFj;
}

export function spentAddress(): usize {
  return spent;
}

/** `chooseArc` in full. Returns the address of the arc's values, or zero, and leaves its time in `chosenDue`. */
function chooseArc(block: Block, row: u32): u32 {
  const words = block.words + row * block.stride + SHORT_LIST_BYTES;
  const pins = changetype<u32>(block) + offsetof<Block>();
  let latest: i64 = -1;
  let lastDue: i64 = 0;
  let neededDue: i64 = -1;
  let last: u32 = 0;
  let needed: u32 = 0;
  for (let offset: u32 = 0; offset < block.pinBytes; offset += 4) {
    const arc: u32 = load<u16>(words + offset, 2);
    if (!arc) continue;
    const values = pins + block.pinBytes + ((arc >> 1) << 2);
    const since = load<i64>(changeTimes + (load<u32>(pins + offset) << 3));
    const due = since + load<u32>(values);
    if (since > latest || (since === latest && due < lastDue)) {
      latest = since;
      lastDue = due;
      last = values;
    }
    if (arc & 1 && due > neededDue) {
      neededDue = due;
      needed = values;
    }
  }
  chosenDue = max(neededDue, lastDue);
  return neededDue >= lastDue ? needed : last;
}

function isInDoubt(entry: u32): bool {
  return (gateOf(entry >> GATE_BITS).flags & IN_DOUBT) !== 0;
}

/** `flipPins` for a netlist with `hasEdges`. All pins flip before any is paid for, so that their order does not matter. */
export function flipAndPay(end: usize): usize {
  const hasDoubts = doubts !== 0;
  for (let at = work; at < end; at += 4) {
    const entry = load<u32>(at);
    store<u32>(entry >> ROW_SHIFT, load<u32>(entry >> ROW_SHIFT, ROWS) ^ (1 << entry), ROWS);
  }
  let energyFj = arcEnergyFj;
  let kept = work;
  for (let at = work; at < end; at += 4) {
    const entry = load<u32>(at);
    const row = load<u32>(entry >> ROW_SHIFT, ROWS);
    store<u32>(kept, entry);
    kept += u32(load<u8>(row)) << 2;
    const block = changetype<Block>(load<u32>(blocks + (entry >> ROW_SHIFT)));
    if (!block || (hasDoubts && isInDoubt(entry))) continue;
    const offset = ((entry & 15) - block.firstBit) << 2;
    const pins = changetype<u32>(block) + offsetof<Block>();
    const edge: u32 = load<u16>(block.words + row * block.stride + offset, SHORT_LIST_BYTES);
    const edgeFj: f64 = load<f32>(pins + block.pinBytes + (edge << 2));
    const account = spent + (load<u32>(pins + offset) << 3);
    store<f64>(account, load<f64>(account) + edgeFj);
    energyFj += edgeFj;
  }
  arcEnergyFj = energyFj;
  return kept;
}

/** When an arc of a short list is due, with its place in the list in the lowest bits, so that the first of equals is greatest. */
function rankOf(pins: u32, values: u32, stamps: usize, arc: u32, place: u32): i64 {
  const due = load<i64>(stamps + (load<u32>(pins + ((arc & 15) << 2)) << 3)) + load<u32>(values + ((arc >> 4) << 2));
  return (due << 2) | (3 - place);
}

/**
 * Gives each listed gate that is about to turn the delay of its arc. Nearly always the turn needs the pin that has just
 * changed, and then only the needed arcs count, which the row's short list has.
 */
export function takeArcs(end: usize): void {
  const time = i64(now);
  const stamps = changeTimes;
  const hasDoubts = doubts !== 0;
  const thisRound = ++round;
  let energyFj = arcEnergyFj;
  for (let at = work; at < end; at += 4) {
    const entry = load<u32>(at);
    const row = load<u32>(entry >> ROW_SHIFT, ROWS);
    const block = changetype<Block>(load<u32>(blocks + (entry >> ROW_SHIFT)));
    if (!block || !(load<u8>(row, 1) & HEADING) || block.round === thisRound) continue;
    block.round = thisRound;
    const net = entry >> GATE_BITS;
    const gate = gateOf(net);
    const heading = ((row & HEADING) >> 1) ^ 1;
    if (heading === ((gate.count ^ gate.flags) & STARTS_HIGH) || (hasDoubts && gate.flags & IN_DOUBT)) continue;

    const list = block.words + row * block.stride;
    let chosen: u32;
    let due: i64;
    if ((load<u32>(list, 8) >> entry) & 1) {
      const pins = changetype<u32>(block) + offsetof<Block>();
      const values = pins + block.pinBytes;
      const pair = load<u32>(list);
      const more = load<u32>(list, 4);
      let rank = max(
        inline.always(rankOf(pins, values, stamps, pair & 0xffff, 0)),
        inline.always(rankOf(pins, values, stamps, pair >> 16, 1)),
      );
      if (more) {
        rank = max(rank, inline.always(rankOf(pins, values, stamps, more & 0xffff, 2)));
        rank = max(rank, inline.always(rankOf(pins, values, stamps, more >> 16, 3)));
      }
      due = rank >> 2;
      chosen = values + ((u32(load<u16>(list + ((~u32(rank) & 3) << 1))) >> 4) << 2);
    } else {
      chosen = chooseArc(block, row);
      due = chosenDue;
      if (!chosen) continue;
    }
    const arcFj: f64 = load<f32>(chosen, 4);
    store<f64>(spent + (net << 3), load<f64>(spent + (net << 3)) + arcFj);
    energyFj += arcFj;
    if (block.keepsDelay) continue;
    const base = max<i64>(1, due - time) << BASE_BITS;
    store<f64>(bases + (net << 4) + (heading << 3), f64(base));
    // `riseBase` follows `fallBase`.
    const quickBase = changetype<usize>(gate) + (heading << 2);
    if (load<u32>(quickBase) !== SLOW_PATH) store<u32>(quickBase, u32(min<i64>(base, SLOW_PATH)));
  }
  arcEnergyFj = energyFj;
}
