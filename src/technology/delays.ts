// The one place that turns a technology's figures into the delay and energy of a gate. All else asks here.
import type { DelayModel, DelayPlan } from '../kernel/kernel.ts';
import type { Cell } from '../netlist/cell.ts';
import { findCell } from '../netlist/library.ts';
import { macroPins } from '../netlist/macros.ts';
import { type Net, type Netlist, NO_CELL, TECHNOLOGY_DELAY } from '../netlist/netlist.ts';
import { Random } from '../support/random.ts';
import { toTicks } from '../support/time.ts';
import { type Corner, cellFigures, defaultTechnology, knownFigures, type Technology } from './technology.ts';
import { drawFactor } from './variation.ts';

/** What a run takes place under. */
export interface Conditions {
  technology: Technology;
  corner: Corner;
  delays: DelayModel;
  seed: number;
}

/** What a cell costs at a corner, before any variation. `loads` counts the pins on its output. */
export interface CellCost {
  risePs(loads: number): number;
  fallPs(loads: number): number;
  /** Of one transition of the output, with that of its loads. */
  energyFj(loads: number): number;
  /** Of one transition of the clock pin. */
  readonly clockPinFj: number;
  readonly setupPs: number;
  readonly holdPs: number;
  /** The standard deviation of the delay from one gate to the next, as a fraction of it. */
  readonly spread: number;
}

type Process = Pick<Conditions, 'technology' | 'corner'>;

const switchingFj = ({ technology, corner }: Process, ownFj: number, loads: number) =>
  (ownFj + technology.loadFj * loads) * corner.energy;

/** The cost of the cell with this name, or of the technology's unknown cell. */
export function cellCost(conditions: Process, name: string): CellCost {
  const { technology, corner } = conditions;
  const {
    risePs,
    fallPs,
    loadPs,
    energyFj,
    clockPinFj = 0,
    setupPs = 0,
    holdPs = 0,
    spread,
  } = cellFigures(technology, name);
  return {
    risePs: (loads) => (risePs + loadPs * loads) * corner.delay,
    fallPs: (loads) => (fallPs + loadPs * loads) * corner.delay,
    energyFj: (loads) => switchingFj(conditions, energyFj, loads),
    clockPinFj: clockPinFj * corner.energy,
    setupPs: setupPs * corner.delay,
    holdPs: holdPs * corner.delay,
    spread,
  };
}

/**
 * Whether a user gave delays for an imported cell, by adding or changing the entry of its name. The shipped entries
 * describe the built-in cells, so a user's cell that only shares a name with one does what its definition says.
 */
function hasOwnEntry(technology: Technology, cell: Cell): boolean {
  if (technology === defaultTechnology() || cell === findCell(cell.name)) return false;
  const [given, shipped] = [technology, defaultTechnology()].map((each) => knownFigures(each, cell.name));
  return given !== undefined && (['risePs', 'fallPs', 'loadPs'] as const).some((key) => given[key] !== shipped?.[key]);
}

/** Tells the gates that were written with no delay, and take the one that a user's entry gives their cell. */
function timedByEntry(netlist: Netlist, technology: Technology): (gate: Net) => boolean {
  const { cells, cellOf, riseTicks, fallTicks, steady, paths = [] } = netlist;
  const hasEntry = cells.map((cell) => hasOwnEntry(technology, cell));
  const hasPaths = new Set(hasEntry.includes(true) ? paths.map(({ gate }) => gate) : []);
  return (gate) =>
    hasEntry[cellOf[gate]] && riseTicks[gate] === 0 && fallTicks[gate] === 0 && !steady[gate] && !hasPaths.has(gate);
}

/**
 * The netlist with the technology's delay standing in wherever a gate has none. A search for faults needs that: an
 * instant gate cannot be varied, and a ring of them takes no time to go round.
 */
export function withStandInDelays(netlist: Netlist): Netlist {
  const timed = (ticks: Float64Array) =>
    ticks.map((delay, net) => (delay === 0 && !netlist.steady[net] ? TECHNOLOGY_DELAY : delay));
  return { ...netlist, riseTicks: timed(netlist.riseTicks), fallTicks: timed(netlist.fallTicks) };
}

/** For each net, the pins that it drives. A net that nothing reads is taken to drive one pin outside. */
export function countLoads(netlist: Netlist): Int32Array {
  const loads = new Int32Array(netlist.netCount);
  for (let pin = 0; pin < netlist.pins.length; pin++) loads[netlist.pins[pin]]++;
  for (const macro of netlist.macros) for (const net of macroPins(macro).inputs) loads[net]++;
  for (let net = 0; net < loads.length; net++) loads[net] ||= 1;
  return loads;
}

/**
 * Each gate's delay: the one written for it, or else its cell's at its load and corner.
 * The part of the variation that is drawn once for a gate is laid on here, since each cell has its own spread,
 * and the kernel draws the part for each transition.
 */
export function planDelays(netlist: Netlist, conditions: Conditions, loads = countLoads(netlist)): DelayPlan {
  const { technology, delays: model, seed } = conditions;
  const costs = netlist.cells.map((cell) => cellCost(conditions, cell.name));
  const takesEntry = timedByEntry(netlist, technology);
  const random = model === 'normal' || model === 'uniform' ? new Random(seed, 'gates') : undefined;
  const ticks = (given: number, delayPs: number, factor: number) => {
    const nominal = given === TECHNOLOGY_DELAY ? delayPs : (given * netlist.tickFs) / 1000;
    return nominal === 0 ? 0 : Math.max(1, toTicks(nominal * factor, netlist.tickFs));
  };
  const riseTicks = new Float64Array(netlist.netCount);
  const fallTicks = new Float64Array(netlist.netCount);
  for (let net = 0; net < netlist.netCount; net++) {
    if (netlist.cellOf[net] === NO_CELL) continue;
    const cost = costs[netlist.cellOf[net]];
    const isByEntry = takesEntry(net);
    const factor = random && !netlist.steady[net] ? drawFactor(model, cost.spread, random) : 1;
    riseTicks[net] = ticks(isByEntry ? TECHNOLOGY_DELAY : netlist.riseTicks[net], cost.risePs(loads[net]), factor);
    fallTicks[net] = ticks(isByEntry ? TECHNOLOGY_DELAY : netlist.fallTicks[net], cost.fallPs(loads[net]), factor);
  }
  const plan = { model, seed, riseTicks, fallTicks, gateSpread: 0, transitionSpread: technology.transitionSpread };
  return model === 'fixed' && netlist.paths ? { ...plan, paths: netlist.paths } : plan;
}

/**
 * The energy of one transition of each net: its gate's own, its loads', and that inside the clock pins on it.
 * The environment pays for the nets that it drives, except for the clock.
 */
export function netEnergiesFj(netlist: Netlist, conditions: Conditions, loads = countLoads(netlist)): Float32Array {
  const { technology } = conditions;
  const costs = netlist.cells.map((cell) => cellCost(conditions, cell.name));
  const energyFj = new Float32Array(netlist.netCount);
  const charge = (net: number, ownFj: number) => {
    energyFj[net] += switchingFj(conditions, ownFj, loads[net]);
  };
  for (let net = 0; net < netlist.netCount; net++) {
    const cell = netlist.cellOf[net];
    if (cell === NO_CELL) continue;
    energyFj[net] += costs[cell].energyFj(loads[net]);
    const { clockPin } = netlist.cells[cell];
    if (clockPin === undefined) continue;
    energyFj[netlist.pins[netlist.pinStart[net] + clockPin]] += costs[cell].clockPinFj;
  }
  for (const macro of netlist.macros) {
    for (const net of macroPins(macro).outputs) charge(net, macro.kind === 'mutex' ? technology.mutex.energyFj : 0);
  }
  const { ports } = netlist;
  if (ports?.style === 'sync' && netlist.cellOf[ports.clock] === NO_CELL) charge(ports.clock, 0);
  return energyFj;
}
