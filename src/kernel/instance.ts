import type { ArcTables } from '../netlist/arcs.ts';
import type { Cell } from '../netlist/cell.ts';
import type { Net, Netlist } from '../netlist/netlist.ts';
import type { Condition, GatePaths } from '../netlist/paths.ts';
import { InputError } from '../support/diagnostic.ts';
import { instantiateWasm } from '../support/wasm.ts';
import { CHUNK_BYTES, KEPT_SLOTS, MOST_SLOTS } from './assembly/protocol.ts';
import { drawGateDelays, type GateDelays, longestTicks } from './delays.ts';
import { initialStates } from './guards.ts';
import type { KernelSetup } from './kernel.ts';
import { cachedNextValues } from './next-values.ts';

type Address = number;

/** The exports of assembly/index.ts, which describes them. */
export interface Core {
  reserve(bytes: number, alignment: number): Address;
  rewind(address: Address): void;
  layOut(nets: number, pins: number, railPairs: number, slots: number, varies: boolean, key: number): void;
  loadRecords(cells: Address, cellOf: Address, initial: Address, steady: Address, energyFj: Address): void;
  loadWires(cells: Address, cellOf: Address, pinStart: Address, pins: Address, rails: Address): void;
  loadUnknowns(cells: Address, cellOf: Address, pinStart: Address, pins: Address, values: Address): void;
  allocatePaths(): void;
  addDecision(net: Net, low: Address, high: Address): Address;
  addPaths(gate: Net, arcs: number, data: Net, enable: Net): void;
  addArc(gate: Net, input: Net, condition: Address, ...ticks: [number, number, number, number]): void;
  loadArcRows(cells: Address, cellCount: number): void;
  loadArcs(cells: Address, ...arrays: Address[]): void;
  allowWindows(): void;
  gatherSpent(): Address;
  basesAddress(): Address;
  factorsAddress(): Address;

  advance(untilTicks: number, withinTick: number, roundLimit: number): number;
  countRounds(more: number): number;
  noticeCount(): number;
  noticeAt(index: number): number;

  drive(net: Net, value: number, ticks: number): void;
  startTimer(id: number, ticks: number): void;
  force(net: Net, level: number): void;
  release(net: Net): void;
  upset(net: Net): void;
  skipChanges(net: Net, count: number, hasGate: boolean): void;
  skipArcs(net: Net, spentFj: number, changeTicks: number): void;
  changeTicks(net: Net): number;
  askForRound(): void;

  setResets(list: Address): void;
  addPort(id: number, addressChunks: number, wordChunks: number, hasNullColumn: boolean): Address;
  addPortWatch(port: Address, links: number, needed: number): Address;
  wirePort(port: Address, address: Address, dataIn: Address, write: Net, dataOut: Address, isNull: Net): void;
  leaveOpen(port: Address, hasAnswer: boolean, readyTicks: number, acknowledge: number, returnToNull: number): void;
  clockPort(port: Address, clock: Net, enable: Net): void;
  shakeHands(port: Address, asking: Address, giving: Address, dataOut0: Address, isNull0: Net, ki: Net, ko: Net): void;

  addWatch(id: number, links: number, needed: number): Address;
  watchNet(watch: Address, net: Net): void;
  startWatch(watch: Address): void;
  removeWatch(watch: Address): void;
  setTraced(net: Net, isTraced: number): void;
  traceCount(): number;
  takeTrace(): number;
  traceTimesAddress(): Address;
  traceChangesAddress(): Address;

  levelOf(net: Net): number;
  valueOfNet(net: Net): number;
  nowTicks(): number;
  nextRoundTicks(): number;
  dueTicks(net: Net): number;
  transitions(): number;
  totalEnergyFj(): number;
  gatherCounts(): Address;
}

/** What assembly/host.ts asks of the RAMs. */
export interface RamCalls {
  accessRam(port: number, mailbox: Address, isWrite: number, nowTicks: number): number;
  finishRamWrite(port: number): void;
}

export interface Instance {
  readonly core: Core;
  /** Its buffer is replaced when it grows, so a view must not be kept. */
  readonly memory: WebAssembly.Memory;
}

/** Beyond these, the kernel's arrays would not fit the 4 GB that WebAssembly can address. */
export const MAX_NETS = 16_000_000;
export const MAX_PINS = 64_000_000;

/** About what the arrays take. */
const BYTES_PER_NET = 140;
const BYTES_PER_PIN = 16;
const OTHER_BYTES = 3 * 2 ** 16;

const LEAST_SLOTS = 16;
const SLOTS_PER_NET = 8;

/** Enough slots for the longest delay, but not so many that a small netlist is slow to set up. */
function slotsFor(netCount: number, delays: GateDelays): number {
  const { bases } = delays;
  let slowest = 0;
  for (let index = 1; index < bases.length; index++) if (bases[index] > bases[slowest]) slowest = index;
  const longest = netCount ? longestTicks(delays, slowest >> 1) : 0;
  const wanted = Math.min(longest + 1, MOST_SLOTS, Math.max(256, SLOTS_PER_NET * netCount));
  return Math.max(LEAST_SLOTS, 2 ** Math.ceil(Math.log2(wanted)));
}

function write({ memory }: Instance, address: Address, array: ArrayBufferView): Address {
  new Uint8Array(memory.buffer, address >>> 0).set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
  return address;
}

export function copyIn(instance: Instance, array: ArrayBufferView, alignment = 16): Address {
  return write(instance, instance.core.reserve(array.byteLength, alignment), array);
}

/** A cell's table as `rowOf` in assembly/gates.ts describes it. */
function flipsOf({ table, stateBits }: Cell): Uint8Array {
  const flips = new Uint8Array(2 * table.length);
  for (let row = 0; row < table.length; row++) {
    const differing = table[row] ^ (row & ((1 << stateBits) - 1));
    flips[2 * row] = differing ? 1 : 0;
    flips[2 * row + 1] = differing << 1;
  }
  return flips;
}

function loadPaths(core: Core, gates: readonly GatePaths[]): void {
  const addressOf = (condition: Condition): Address =>
    typeof condition === 'boolean'
      ? Number(condition)
      : core.addDecision(condition.net, addressOf(condition.low), addressOf(condition.high));
  for (const { gate, arcs, switched } of gates) {
    core.addPaths(gate, arcs.length, switched?.[0] ?? -1, switched?.[1] ?? -1);
    for (const arc of arcs) {
      const { fallTicks, riseTicks } = arc.floating ?? arc;
      core.addArc(gate, arc.input, addressOf(arc.condition), arc.fallTicks, arc.riseTicks, fallTicks, riseTicks);
    }
  }
}

/** `tables` has the address of each cell's table. */
function loadArcs(instance: Instance, netlist: Netlist, arcs: ArcTables, tables: readonly Address[]): void {
  const copy = (array: ArrayBufferView) => copyIn(instance, array);
  const cellWords = netlist.cells.flatMap(({ table, pins, stateBits }, cell) => {
    const own = arcs.cells[cell];
    const rest = own ? [copy(own.arcAt), copy(own.edgeAt), pins.length, stateBits, own.arcsEnd] : [0, 0, 0, 0, 0];
    return [tables[cell], table.length, ...rest, 0];
  });
  const cells = copy(new Uint32Array(cellWords));
  instance.core.loadArcRows(cells, netlist.cells.length);
  const arrays = [netlist.cellOf, netlist.pinStart, netlist.pins, arcs.start, arcs.values, arcs.keepsDelay];
  instance.core.loadArcs(cells, ...arrays.map(copy));
}

/** A WebAssembly instance loaded with the netlist. `rails` lists the pairs to check. */
export function instantiate(
  { netlist, delays: plan, energyFj }: KernelSetup,
  rails: readonly Net[],
  rams: RamCalls,
): Instance {
  if (netlist.netCount + rails.length / 2 > MAX_NETS || netlist.pins.length > MAX_PINS) {
    throw new InputError(`cannot simulate ${netlist.name} because it has over ${MAX_NETS} nets or ${MAX_PINS} pins`);
  }
  const delays = drawGateDelays(netlist, plan);
  const slots = slotsFor(netlist.netCount, delays);
  // V8 collects garbage after each 64 MB of such memory, and counts it again whenever it grows.
  const netBytes = BYTES_PER_NET * (netlist.netCount + rails.length / 2) + BYTES_PER_PIN * netlist.pins.length;
  const bytes = Math.min(
    netBytes + CHUNK_BYTES * Math.min(slots, Math.max(KEPT_SLOTS, netlist.netCount)) + OTHER_BYTES,
    2 ** 31,
  );
  const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / 2 ** 16) });
  const core = instantiateWasm<Core>('kernel', memory, {
    host: { ...rams, nextValue: cachedNextValues(netlist.cells) },
  });
  const instance = { core, memory };

  core.layOut(netlist.netCount, netlist.pins.length, rails.length / 2, slots, Boolean(delays.factors), delays.key);
  if (plan.paths || plan.arcs) core.allocatePaths();
  write(instance, core.basesAddress(), delays.bases);
  if (delays.factors) write(instance, core.factorsAddress(), delays.factors);
  const tables = netlist.cells.map((cell) => copyIn(instance, flipsOf(cell), 2 * cell.table.length));
  const cellWords = netlist.cells.flatMap((cell, index) => [
    tables[index],
    cell.stateBits,
    Number(cell.holdsState),
    Number(cell.fourStates?.makesUnknowns ?? false) | (Number(cell.fourStates?.isUnknownAtOnce ?? false) << 16),
  ]);

  const copy = (array: ArrayBufferView) => copyIn(instance, array);
  const cells = copy(new Uint32Array(cellWords));
  const cellOf = copy(netlist.cellOf);
  core.loadRecords(cells, cellOf, copy(initialStates(netlist)), copy(netlist.steady), energyFj ? copy(energyFj) : 0);
  const [pinStart, pins] = [copy(netlist.pinStart), copy(netlist.pins)];
  core.loadWires(cells, cellOf, pinStart, pins, copy(new Int32Array(rails)));
  if (netlist.powerUp) core.loadUnknowns(cells, cellOf, pinStart, pins, copy(netlist.powerUp));
  else core.rewind(cells);
  if (delays.paths) loadPaths(core, delays.paths);
  if (delays.arcs) loadArcs(instance, netlist, delays.arcs, tables);
  const isPlain = !netlist.powerUp && !delays.paths && !delays.arcs;
  if (isPlain && netlist.cells.every(({ stateBits }) => stateBits === 1)) core.allowWindows();
  return instance;
}
