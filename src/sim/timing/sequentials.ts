import { isClockGate } from '../../netlist/cell.ts';
import { macroPins } from '../../netlist/macros.ts';
import { inputsOf, type Net, type Netlist, NO_CELL, TECHNOLOGY_DELAY } from '../../netlist/netlist.ts';
import { toTicks } from '../../support/time.ts';
import { type Conditions, cellCost } from '../../technology/delays.ts';
import { longestCyclePs, ramReadCost, shapeWithPorts } from '../../technology/ram-cost.ts';
import { largestMacroFactor, smallestMacroFactor } from '../../technology/variation.ts';

/** For each net, the bounds on its gate's delay, in ticks. */
export interface DelayBounds {
  shortest: Float64Array;
  longest: Float64Array;
}

/** Whatever has a clock pin: what it samples, and what it drives how long after its clock. */
export interface Sequential {
  kind: 'flip-flop' | 'latch' | 'clock-gate' | 'ram';
  clock: Net;
  /** Its gate, unless it is a RAM port. */
  register?: Net;
  inputs: readonly Net[];
  outputs: readonly Net[];
  setupTicks: number;
  holdTicks: number;
  shortestTicks: number;
  longestTicks: number;
  /** A RAM port's memory, and the least time from one access to the next. */
  ram?: { name: string; cycleTicks: number };
}

/** A change in the very tick of the edge is too late, so even no setup time is one tick. */
const someTicks = (ps: number, { tickFs }: Netlist) => Math.max(1, toTicks(ps, tickFs));

/** Adversarial delays are those of no process, so all that counts under them is whether data overtakes the edge. */
const holdTicks = (holdPs: number, { tickFs }: Netlist, { delays }: Conditions) =>
  delays === 'adversarial' ? 0 : toTicks(holdPs, tickFs);

export function registersOf(netlist: Netlist, conditions: Conditions, bounds: DelayBounds): Sequential[] {
  const { cells, cellOf } = netlist;
  const costs = cells.map(({ name }) => cellCost(conditions, name));
  const kinds = cells.map((cell) => (isClockGate(cell) ? 'clock-gate' : cell.stateBits > 1 ? 'flip-flop' : 'latch'));
  const found: Sequential[] = [];
  for (let register = 0; register < netlist.netCount; register++) {
    const cell = cellOf[register];
    const clockPin = cell === NO_CELL ? undefined : cells[cell].clockPin;
    if (clockPin === undefined) continue;
    const inputs = [...inputsOf(netlist, register)];
    const [clock] = inputs.splice(clockPin, 1);
    found.push({
      kind: kinds[cell],
      clock,
      register,
      inputs,
      outputs: kinds[cell] === 'clock-gate' ? [] : [register],
      setupTicks: someTicks(costs[cell].setupPs, netlist),
      // A register that was written with a delay of its own, or with none, is not the technology's.
      holdTicks:
        netlist.riseTicks[register] === TECHNOLOGY_DELAY ? holdTicks(costs[cell].holdPs, netlist, conditions) : 0,
      shortestTicks: bounds.shortest[register],
      longestTicks: bounds.longest[register],
    });
  }
  return found;
}

export function ramPortsOf(netlist: Netlist, conditions: Conditions): Sequential[] {
  const { technology, corner, delays } = conditions;
  const { sram, transitionSpread } = technology;
  const least = smallestMacroFactor(delays, sram.spread, transitionSpread);
  const most = largestMacroFactor(delays, sram.spread, transitionSpread);
  const ports = netlist.macros.filter((macro) => macro.kind === 'clocked-ram');
  return ports.map((port) => {
    const { inputs, outputs } = macroPins(port);
    const shape = shapeWithPorts(port.memory, ports);
    const latencies = [false, true].map((isNull) => ramReadCost(technology, corner, shape, isNull).latencyPs);
    const cyclePs = longestCyclePs(technology, corner, shape, port.write !== undefined);
    return {
      kind: 'ram',
      clock: port.clock,
      inputs: inputs.filter((net) => net !== port.clock),
      outputs,
      setupTicks: someTicks(sram.setupPs * corner.delay, netlist),
      holdTicks: holdTicks((sram.holdPs ?? 0) * corner.delay, netlist, conditions),
      shortestTicks: someTicks(Math.min(...latencies) * least, netlist),
      longestTicks: someTicks(Math.max(...latencies) * most, netlist),
      ram: { name: port.memory.name, cycleTicks: someTicks(cyclePs * most, netlist) },
    };
  });
}
