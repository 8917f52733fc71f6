// The one place that turns a technology's figures into the delay and energy of a gate. All else asks here.
import type { DelayModel, DelayPlan } from '../kernel/kernel.ts';
import { type ArcTables, scaledArcs } from '../netlist/arcs.ts';
import type { Cell } from '../netlist/cell.ts';
import { findCell } from '../netlist/library.ts';
import { macroPins } from '../netlist/macros.ts';
import { type Net, type Netlist, NO_CELL, TECHNOLOGY_DELAY } from '../netlist/netlist.ts';
import { scaledPaths } from '../netlist/paths.ts';
import { sum } from '../support/lists.ts';
import { Random } from '../support/random.ts';
import { toTicks } from '../support/time.ts';
import type { CellLibrary } from './cell-library.ts';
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

/** The cost of the cell with this name, or of the technology's unknown cell. A library's is that on an ordinary net. */
export function cellCost(conditions: Process, name: string): CellCost {
  const { technology, corner } = conditions;
  const own = corner.library?.figuresNamed(name);
  const figures = own ?? cellFigures(technology, name);
  const { risePs, fallPs, loadPs, energyFj, clockPinFj = 0, setupPs = 0, holdPs = 0, spread } = figures;
  const { delay, energy } = own ? { delay: 1, energy: 1 } : corner;
  const loadFj = corner.library?.ordinaryLoadFj ?? technology.loadFj;
  return {
    risePs: (loads) => (risePs + loadPs * loads) * delay,
    fallPs: (loads) => (fallPs + loadPs * loads) * delay,
    energyFj: (loads) => (energyFj + loadFj * loads) * energy,
    clockPinFj: clockPinFj * energy,
    setupPs: setupPs * delay,
    holdPs: holdPs * delay,
    spread,
  };
}

/**
 * Whether a user gave delays for an imported cell, by adding or changing the entry of its name. The shipped entries
 * describe the built-in cells, so a user's cell that only shares a name with one does what its definition says.
 */
function hasOwnEntry(technology: Technology, cell: Cell): boolean {
  if (technology === defaultTechnology() || technology.liberty || cell === findCell(cell.name, technology))
    return false;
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
  return {
    ...netlist,
    riseTicks: timed(netlist.riseTicks),
    fallTicks: timed(netlist.fallTicks),
    hasStandInDelays: true,
  };
}

/** For each net, the pins that it drives. A net that nothing reads is taken to drive one pin outside. */
export function countLoads(netlist: Netlist): Int32Array {
  const loads = new Int32Array(netlist.netCount);
  for (let pin = 0; pin < netlist.pins.length; pin++) loads[netlist.pins[pin]]++;
  for (const macro of netlist.macros) for (const net of macroPins(macro).inputs) loads[net]++;
  for (let net = 0; net < loads.length; net++) loads[net] ||= 1;
  return loads;
}

/** The arcs of a library's cells, each gate's times its factor. A gate that takes them has the longest for its own delay. */
function planArcs(
  netlist: Netlist,
  library: CellLibrary,
  { technology }: Process,
  factors: Float64Array,
  plan: DelayPlan,
): ArcTables {
  const { cells, start, values } = library.costs(netlist, technology.boundary);
  const arcs = scaledArcs({ cells, start, values }, netlist.cellOf, (gate) => (factors[gate] * 1000) / netlist.tickFs);
  const keepsDelay = Uint8Array.from(netlist.riseTicks, (ticks) => Number(ticks !== TECHNOLOGY_DELAY));
  for (let gate = 0; gate < netlist.netCount; gate++) {
    if (keepsDelay[gate] || start[gate] === start[gate + 1]) continue;
    plan.riseTicks[gate] = plan.fallTicks[gate] = 1;
    cells[netlist.cellOf[gate]]?.turns.forEach(({ level }, turn) => {
      const longest = level ? plan.riseTicks : plan.fallTicks;
      longest[gate] = Math.max(longest[gate], arcs.values[start[gate] + 1 + 2 * turn]);
    });
  }
  return { ...arcs, keepsDelay };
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
  const factors = new Float64Array(netlist.netCount);
  for (let net = 0; net < netlist.netCount; net++) {
    if (netlist.cellOf[net] === NO_CELL) continue;
    const cost = costs[netlist.cellOf[net]];
    const isByEntry = takesEntry(net);
    const factor = random && !netlist.steady[net] ? drawFactor(model, cost.spread, random) : 1;
    factors[net] = factor;
    riseTicks[net] = ticks(isByEntry ? TECHNOLOGY_DELAY : netlist.riseTicks[net], cost.risePs(loads[net]), factor);
    fallTicks[net] = ticks(isByEntry ? TECHNOLOGY_DELAY : netlist.fallTicks[net], cost.fallPs(loads[net]), factor);
  }
  const plan = { model, seed, riseTicks, fallTicks, gateSpread: 0, transitionSpread: technology.transitionSpread };
  const { library } = conditions.corner;
  const paths = random ? netlist.paths?.map((each) => scaledPaths(each, factors[each.gate])) : netlist.paths;
  return {
    ...plan,
    ...(paths && { paths }),
    ...(library && { arcs: planArcs(netlist, library, conditions, factors, plan) }),
  };
}

/**
 * The energy of one transition of each net: its gate's own, its loads', and that inside the clock pins on it.
 * The environment pays for the nets that it drives, except for the clock. For a library's cells it is a mean over arcs.
 */
export function netEnergiesFj(netlist: Netlist, conditions: Conditions, loads = countLoads(netlist)): Float32Array {
  const { technology } = conditions;
  if (conditions.corner.library) return libraryEnergiesFj(netlist, conditions, conditions.corner.library, 'meanFj');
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

function libraryEnergiesFj(
  netlist: Netlist,
  { technology, corner }: Process,
  library: CellLibrary,
  part: 'meanFj' | 'loadFj',
) {
  const energyFj = library.costs(netlist, technology.boundary)[part].slice();
  for (const macro of netlist.macros.filter(({ kind }) => kind === 'mutex')) {
    for (const net of macroPins(macro).outputs) energyFj[net] += technology.mutex.energyFj * corner.energy;
  }
  return energyFj;
}

/** `netEnergiesFj` for a kernel, which adds what the arcs of its plan spend as it takes them. */
export function energiesBesideArcsFj(netlist: Netlist, conditions: Conditions, loads?: Int32Array): Float32Array {
  const { library } = conditions.corner;
  return library
    ? libraryEnergiesFj(netlist, conditions, library, 'loadFj')
    : netEnergiesFj(netlist, conditions, loads);
}

/** What the cells of a library draw at rest, whatever their state. A technology file gives no such figure. */
export interface Leakage {
  totalNw: number;
  byScopeNw: Float64Array;
}

export function leakageOf(netlist: Netlist, { corner }: Process): Leakage {
  const leakage = { totalNw: 0, byScopeNw: new Float64Array(corner.library ? netlist.scopes.length : 0) };
  corner.library?.bindAll(netlist).bindings.forEach((binding, gate) => {
    if (!binding?.isPrimary) return;
    leakage.totalNw += binding.source.leakageNw;
    leakage.byScopeNw[netlist.scopeOf[gate]] += binding.source.leakageNw;
  });
  return leakage;
}

/** A nanowatt for a picosecond is a billionth of a picojoule. */
export const leakedPj = (powerNw: number, timePs: number): number => powerNw * timePs * 1e-9;

/** The plan for a level that chooses no arc: each of a library's gates has the mean of those that can turn it. */
export function withMeanArcs(netlist: Netlist, { technology, corner }: Process, plan: DelayPlan): DelayPlan {
  const { arcs, ...plain } = plan;
  if (!arcs || !corner.library) return plan;
  const { cells } = corner.library.costs(netlist, technology.boundary);
  const [fallTicks, riseTicks] = [plan.fallTicks, plan.riseTicks].map((longest, level) =>
    longest.map((ticks, gate) => {
      const turns = arcs.keepsDelay[gate] ? undefined : cells[netlist.cellOf[gate]]?.turns;
      if (!turns?.some((turn) => turn.level === level)) return ticks;
      // The shares of one edge's turns come to a half.
      const parts = turns.map((turn, i) =>
        turn.level === level ? 2 * turn.share * arcs.values[arcs.start[gate] + 1 + 2 * i] : 0,
      );
      return Math.round(sum(parts));
    }),
  );
  return { ...plain, riseTicks, fallTicks };
}
