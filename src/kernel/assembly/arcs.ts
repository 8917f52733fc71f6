import { bases } from './delays';
import { GATE_BITS, gateOf, HEADING, IN_DOUBT, levelOf, netCount, nodeCount, ROW_SHIFT, SLOW_PATH } from './gates';
import { allocate, ROWS, setWordAt, wordAt } from './memory';
import { BASE_BITS } from './protocol';
import { work } from './round';
import { now } from './schedule';
import { doubts } from './values';

// This file mirrors `ArcFollower` in ../arcs.ts.

/** A gate with arcs. Its pins follow this in memory, and then its values. */
@unmanaged
class Block {
  /** Added to the address of a row times `2 * pinCount`, this gives the row's words: `arcAt << 16 | edgeAt` for each pin. */
  words: u32;
  /** The last round in which it chose an arc. */
  round: u32;
  pinCount: u8;
  /** The bit of a row's address that is pin 0. */
  firstBit: u8;
  keepsDelay: bool;
  values: u32;
  spentFj: f64;
}

@unmanaged
class Pin {
  changeTime: f64;
  spentFj: f64;
}

/** For each net and rail check, the address of its block or zero. Itself zero when no gate has arcs. */
export let blocks: usize = 0;
export let arcEnergyFj: f64 = 0;
let round: u32 = 0;
let spent: usize = 0;
let pinStart: usize = 0;
let pins: usize = 0;

function pinOf(block: usize, index: u32): Pin {
  return changetype<Pin>(block + offsetof<Block>() + index * offsetof<Pin>());
}

function blockBytes(pinCount: u32, valueCount: u32): u32 {
  return (offsetof<Block>() + pinCount * offsetof<Pin>() + (valueCount << 2) + 7) & ~7;
}

/** Four words of the array that `loadArcs` takes. */
@unmanaged
class CellArcs {
  table: u32;
  words: u32;
  pinCount: u32;
  stateBits: u32;
}

/** Makes the blocks from copies of the arrays of the netlist and of `ArcTables`. */
export function loadArcs(
  cells: usize,
  cellOf: usize,
  pinStarts: usize,
  allPins: usize,
  start: usize,
  values: usize,
  keepsDelay: usize,
): void {
  pinStart = pinStarts;
  pins = allPins;
  spent = allocate(netCount << 3);
  blocks = allocate(nodeCount << 2);
  memory.fill(blocks, 0, nodeCount << 2);
  for (let net: u32 = 0; net < netCount; net++) {
    const valueCount = wordAt(start, net + 1) - wordAt(start, net);
    if (!valueCount) continue;
    const cell = changetype<CellArcs>(cells + wordAt(cellOf, net) * offsetof<CellArcs>());
    const bytes = blockBytes(cell.pinCount, valueCount);
    const address = allocate(bytes, 8);
    memory.fill(address, 0, bytes);
    const block = changetype<Block>(address);
    block.words = cell.words - cell.table * 2 * cell.pinCount;
    block.pinCount = u8(cell.pinCount);
    block.firstBit = u8(1 + cell.stateBits);
    block.keepsDelay = load<bool>(keepsDelay + net);
    block.values = changetype<u32>(pinOf(address, cell.pinCount));
    memory.copy(block.values, values + (wordAt(start, net) << 2), valueCount << 2);
    setWordAt(blocks, net, u32(address));
  }
}

/** Chooses the arc of a gate that is about to turn, and returns its energy. */
function takeArc(net: u32, block: Block, row: u32, words: u32, time: f64): f64 {
  const heading = ((row & HEADING) >> 1) ^ 1;
  if (block.round === round || heading === levelOf(net)) return 0;
  block.round = round;
  let latest: f64 = -1;
  let lastDue: f64 = 0;
  let neededDue: f64 = -1;
  let lastValue: u32 = 0;
  let neededValue: u32 = 0;
  for (let index: u32 = 0; index < block.pinCount; index++) {
    const arc: u32 = load<u16>(words + (index << 2), 2);
    if (!arc) continue;
    const value = block.values + ((arc >> 1) << 2);
    const since = pinOf(changetype<usize>(block), index).changeTime;
    const due = since + load<f32>(value);
    if (since > latest || (since === latest && due < lastDue)) {
      latest = since;
      lastDue = due;
      lastValue = value;
    }
    if (arc & 1 && due > neededDue) {
      neededDue = due;
      neededValue = value;
    }
  }
  if (!lastValue) return 0;
  const energyFj: f64 = load<f32>(neededDue >= lastDue ? neededValue : lastValue, 4);
  block.spentFj += energyFj;
  if (block.keepsDelay) return energyFj;
  const due = neededDue >= lastDue ? neededDue : lastDue;
  const base = (due > time ? due - time : 1) * f64(1 << BASE_BITS);
  store<f64>(bases + (net << 4) + (heading << 3), base);
  // `riseBase` follows `fallBase`.
  const quickBase = changetype<usize>(gateOf(net)) + (heading << 2);
  if (load<u32>(quickBase) !== SLOW_PATH) store<u32>(quickBase, base < f64(SLOW_PATH) ? u32(base) : SLOW_PATH);
  return energyFj;
}

function isInDoubt(entry: u32): bool {
  return doubts !== 0 && (gateOf(entry >> GATE_BITS).flags & IN_DOUBT) !== 0;
}

/** `flipPins` for a netlist with arcs. All pins flip before any is paid for, so that their order does not matter. */
export function flipPinsWithArcs(end: usize): usize {
  const time = f64(i64(now));
  round++;
  for (let at = work; at < end; at += 4) {
    const entry = load<u32>(at);
    store<u32>(entry >> ROW_SHIFT, load<u32>(entry >> ROW_SHIFT, ROWS) ^ (1 << entry), ROWS);
    const block = load<u32>(blocks + (entry >> ROW_SHIFT));
    if (block && !isInDoubt(entry)) pinOf(block, (entry & 15) - changetype<Block>(block).firstBit).changeTime = time;
  }
  let energyFj = arcEnergyFj;
  let kept = work;
  for (let at = work; at < end; at += 4) {
    const entry = load<u32>(at);
    const row = load<u32>(entry >> ROW_SHIFT, ROWS);
    store<u32>(kept, entry);
    kept += u32(load<u8>(row)) << 2;
    const address = load<u32>(blocks + (entry >> ROW_SHIFT));
    if (!address || isInDoubt(entry)) continue;
    const block = changetype<Block>(address);
    const words = block.words + row * 2 * block.pinCount;
    const index = (entry & 15) - block.firstBit;
    const edgeFj: f64 = load<f32>(block.values + (u32(load<u16>(words + (index << 2))) << 2));
    pinOf(address, index).spentFj += edgeFj;
    energyFj += edgeFj;
    if (load<u8>(row, 1) & HEADING) energyFj += takeArc(entry >> GATE_BITS, block, row, words, time);
  }
  arcEnergyFj = energyFj;
  return kept;
}

/** Returns the address of an array of what each net has cost through arcs, which holds until the next call. */
export function gatherSpent(): usize {
  memory.fill(spent, 0, netCount << 3);
  for (let net: u32 = 0; net < netCount; net++) {
    const block = changetype<Block>(wordAt(blocks, net));
    if (!block) continue;
    addSpent(net, block.spentFj);
    for (let index: u32 = 0; index < block.pinCount; index++) {
      const pin = pinOf(changetype<usize>(block), index);
      addSpent(wordAt(pins, wordAt(pinStart, net) + index), pin.spentFj);
    }
  }
  return spent;
}

function addSpent(net: u32, energyFj: f64): void {
  store<f64>(spent + (net << 3), load<f64>(spent + (net << 3)) + energyFj);
}
