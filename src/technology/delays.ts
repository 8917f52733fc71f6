import type { DelayModel, DelayPlan } from '../kernel/kernel.ts';
import { macroPins } from '../netlist/macros.ts';
import { type Netlist, NO_CELL, TECHNOLOGY_DELAY } from '../netlist/netlist.ts';
import { Random } from '../support/random.ts';
import { toTicks } from '../support/time.ts';
import { type Corner, cellFigures, type Technology } from './technology.ts';
import { drawFactor } from './variation.ts';

/** What a run takes place under. */
export interface Conditions {
  technology: Technology;
  corner: Corner;
  delays: DelayModel;
  seed: number;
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
 * Each gate's delay at its load and corner. The part of the variation that is drawn once for a gate is laid on here,
 * since each cell has its own spread, and the kernel draws the part for each transition.
 */
export function planDelays(netlist: Netlist, conditions: Conditions, loads = countLoads(netlist)): DelayPlan {
  const { technology, corner, delays: model, seed } = conditions;
  const figures = netlist.cells.map((cell) => cellFigures(technology, cell.name));
  const random = model === 'normal' || model === 'uniform' ? new Random(seed, 'gates') : undefined;
  const ticks = (given: number, delayPs: number, factor: number) => {
    const nominal = given === TECHNOLOGY_DELAY ? delayPs * corner.delay : (given * netlist.tickFs) / 1000;
    return nominal === 0 ? 0 : Math.max(1, toTicks(nominal * factor, netlist.tickFs));
  };
  const riseTicks = new Float64Array(netlist.netCount);
  const fallTicks = new Float64Array(netlist.netCount);
  for (let net = 0; net < netlist.netCount; net++) {
    if (netlist.cellOf[net] === NO_CELL) continue;
    const { risePs, fallPs, loadPs, spread } = figures[netlist.cellOf[net]];
    const factor = random && !netlist.steady[net] ? drawFactor(model, spread, random) : 1;
    riseTicks[net] = ticks(netlist.riseTicks[net], risePs + loadPs * loads[net], factor);
    fallTicks[net] = ticks(netlist.fallTicks[net], fallPs + loadPs * loads[net], factor);
  }
  const plan = { model, seed, riseTicks, fallTicks, gateSpread: 0, transitionSpread: technology.transitionSpread };
  return model === 'fixed' && netlist.paths ? { ...plan, paths: netlist.paths } : plan;
}

/**
 * The energy of one transition of each net: its gate's own, its loads', and that inside the clock pins on it.
 * The environment pays for the nets that it drives, except for the clock.
 */
export function netEnergiesFj(netlist: Netlist, conditions: Conditions, loads = countLoads(netlist)): Float32Array {
  const { technology, corner } = conditions;
  const figures = netlist.cells.map((cell) => cellFigures(technology, cell.name));
  const energyFj = new Float32Array(netlist.netCount);
  const charge = (net: number, ownFj: number) => {
    energyFj[net] += (ownFj + technology.loadFj * loads[net]) * corner.energy;
  };
  for (let net = 0; net < netlist.netCount; net++) {
    const cell = netlist.cellOf[net];
    if (cell === NO_CELL) continue;
    charge(net, figures[cell].energyFj);
    const { clockPin } = netlist.cells[cell];
    if (clockPin === undefined) continue;
    energyFj[netlist.pins[netlist.pinStart[net] + clockPin]] += (figures[cell].clockPinFj ?? 0) * corner.energy;
  }
  for (const macro of netlist.macros) {
    for (const net of macroPins(macro).outputs) charge(net, macro.kind === 'mutex' ? technology.mutex.energyFj : 0);
  }
  const { ports } = netlist;
  if (ports?.style === 'sync' && netlist.cellOf[ports.clock] === NO_CELL) charge(ports.clock, 0);
  return energyFj;
}
