import { allocateDelays, factors, loadBases } from './delays';
import {
  allocateGates,
  GATE_BITS,
  gateOf,
  HOLDS_STATE,
  levelOf,
  netCount,
  nodeCount,
  rows,
  SLOW_PATH,
  STARTS_HIGH,
  VARIES,
} from './gates';
import { allocate, setWordAt, wordAt } from './memory';
import { allocateObservers } from './observers';
import { allocateWork } from './round';
import { allocateWheel } from './wheel';

/** Three words of the array that `loadGates` takes. */
@unmanaged
class Cell {
  /** Aligned to its size, so that inputs and state are the low bits of a row's address. */
  table: u32;
  stateBits: u32;
  holdsState: u32;
}

/** The table of a rail check: the state flips where it differs from the AND of two pins. */
const BOTH_HIGH = memory.data<u8>([0, 1, 0, 1, 0, 1, 1, 0], 8);
/** The table of a net without a gate. */
const UNCHANGING = memory.data(8, 8);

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

function cellAt(cells: usize, index: u32): Cell {
  return changetype<Cell>(cells + index * offsetof<Cell>());
}

/** Fills the records from copies of the netlist's arrays. `energyFj` may be zero. */
export function loadGates(cells: usize, cellOf: usize, initial: usize, steady: usize, energyFj: usize): void {
  for (let net: u32 = 0; net < netCount; net++) {
    const gate = gateOf(net);
    const state: u32 = load<u8>(initial + net);
    const index = wordAt(cellOf, net);
    gate.flags = state & STARTS_HIGH;
    if (energyFj) gate.energyFj = load<f32>(energyFj + (net << 2));
    setWordAt(rows, net, u32(UNCHANGING));
    if (i32(index) < 0) continue;
    const cell = cellAt(cells, index);
    setWordAt(rows, net, cell.table | (state & ((1 << cell.stateBits) - 1)));
    if (cell.holdsState) gate.flags |= HOLDS_STATE;
    if (factors && !load<u8>(steady + net)) gate.flags |= VARIES;
    loadBases(net);
  }
  for (let check = netCount; check < nodeCount; check++) {
    setWordAt(rows, check, u32(BOTH_HIGH));
    gateOf(check).fallBase = SLOW_PATH;
    gateOf(check).riseBase = SLOW_PATH;
  }
}

function connect(net: u32, reader: u32, rowBit: u32): void {
  const gate = gateOf(net);
  store<u32>(gate.fanOut + gate.fanOutBytes, (reader << GATE_BITS) | rowBit);
  gate.fanOutBytes += 4;
  setWordAt(rows, reader, wordAt(rows, reader) | (levelOf(net) << rowBit));
}

/** Turns the gates' lists of inputs into the nets' lists of readers. */
export function loadWires(cells: usize, cellOf: usize, pinStart: usize, pins: usize, rails: usize): void {
  const railCount: u32 = 2 * (nodeCount - netCount);
  for (let pin: u32 = 0; pin < wordAt(pinStart, netCount); pin++) gateOf(wordAt(pins, pin)).fanOut += 4;
  for (let rail: u32 = 0; rail < railCount; rail++) gateOf(wordAt(rails, rail)).fanOut += 4;
  let next = fanOuts;
  for (let net: u32 = 0; net < netCount; net++) {
    const bytes = gateOf(net).fanOut;
    gateOf(net).fanOut = next;
    next += bytes;
  }
  for (let net: u32 = 0; net < netCount; net++) {
    const first = wordAt(pinStart, net);
    for (let pin = first; pin < wordAt(pinStart, net + 1); pin++) {
      connect(wordAt(pins, pin), net, cellAt(cells, wordAt(cellOf, net)).stateBits + pin - first);
    }
  }
  for (let rail: u32 = 0; rail < railCount; rail++) {
    connect(wordAt(rails, rail), netCount + (rail >> 1), 1 + (rail & 1));
  }
}
