import { allocateDelays, loadBases, transitionsVary } from './delays';
import {
  allocateGates,
  fanOutAt,
  GATE_BITS,
  gateOf,
  HOLDS_STATE,
  levelOf,
  NEAR_BYTES,
  netCount,
  nodeCount,
  rowOf,
  STARTS_HIGH,
  setRow,
  VARIES,
} from './gates';
import { allocate, wordAt } from './memory';
import { allocateObservers } from './observers';
import { allocateWheel } from './wheel';
import { allocateWork } from './work';

/** Four words of the array that `loadRecords` takes. */
@unmanaged
class Cell {
  /** Aligned to its size, so that inputs and state are the low bits of a row's address. */
  table: u32;
  stateBits: u32;
  holdsState: u32;
  makesUnknowns: u16;
  isUnknownAtOnce: u16;
}

/** The table of a rail check: the state flips where it differs from the AND of two pins. */
const BOTH_HIGH = memory.data<u16>([0, 0x201, 0, 0x201, 0, 0x201, 0x201, 0], 16);
/** The table of a net without a gate. */
const UNCHANGING = memory.data(2, 2);

let fanOuts: usize = 0;

/** The first call. */
export function layOut(nets: u32, pins: u32, railPairs: u32, slots: u32, varies: bool, key: u32): void {
  allocateGates(nets, railPairs);
  fanOuts = allocate(((pins + 2 * railPairs) << 2) + 32);
  allocateWheel(slots, nets);
  allocateWork(nodeCount, pins + 2 * railPairs);
  allocateDelays(nets, varies, key);
  allocateObservers(nets);
}

export function cellAt(cells: usize, index: u32): Cell {
  return changetype<Cell>(cells + index * offsetof<Cell>());
}

/** Fills the records from copies of the netlist's arrays. `energyFj` may be zero. */
export function loadRecords(cells: usize, cellOf: usize, initial: usize, steady: usize, energyFj: usize): void {
  for (let net: u32 = 0; net < netCount; net++) {
    const gate = gateOf(net);
    const state: u32 = load<u8>(initial + net);
    const index = wordAt(cellOf, net);
    gate.flags = u16(state & STARTS_HIGH);
    if (energyFj) gate.energyFj = load<f32>(energyFj + (net << 2));
    setRow(net, u32(UNCHANGING));
    if (i32(index) < 0) continue;
    const cell = cellAt(cells, index);
    setRow(net, cell.table | ((state & ((1 << cell.stateBits) - 1)) << 1));
    if (cell.holdsState) gate.flags |= HOLDS_STATE;
    if (transitionsVary && !load<u8>(steady + net)) gate.flags |= VARIES;
    loadBases(net);
  }
  for (let check = netCount; check < nodeCount; check++) setRow(check, u32(BOTH_HIGH));
}

function connect(net: u32, reader: u32, rowBit: u32): void {
  const gate = gateOf(net);
  store<u32>(fanOutAt(net, gate.fanOutBytes), (reader << GATE_BITS) | rowBit);
  gate.fanOutBytes += 4;
  setRow(reader, rowOf(reader) | (levelOf(net) << rowBit));
}

function countReaders(nets: usize, count: u32): void {
  for (let index: u32 = 0; index < count; index++) gateOf(wordAt(nets, index)).farFanOut += 4;
}

/** Turns the gates' lists of inputs into the nets' lists of readers. */
export function loadWires(cells: usize, cellOf: usize, pinStart: usize, pins: usize, rails: usize): void {
  const railCount: u32 = 2 * (nodeCount - netCount);
  countReaders(pins, wordAt(pinStart, netCount));
  countReaders(rails, railCount);
  let next = u32(fanOuts);
  for (let net: u32 = 0; net < netCount; net++) {
    const bytes = gateOf(net).farFanOut;
    gateOf(net).farFanOut = next - NEAR_BYTES;
    if (bytes > NEAR_BYTES) next += bytes - NEAR_BYTES;
  }
  for (let net: u32 = 0; net < netCount; net++) {
    const first = wordAt(pinStart, net);
    for (let pin = first; pin < wordAt(pinStart, net + 1); pin++) {
      connect(wordAt(pins, pin), net, 1 + cellAt(cells, wordAt(cellOf, net)).stateBits + pin - first);
    }
  }
  for (let rail: u32 = 0; rail < railCount; rail++) {
    connect(wordAt(rails, rail), netCount + (rail >> 1), 2 + (rail & 1));
  }
}
