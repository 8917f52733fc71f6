import { type Cell, isClockGate } from '../../netlist/cell.ts';
import { macroPins } from '../../netlist/macros.ts';
import { inputsOf, type Net, type Netlist, NO_CELL, TECHNOLOGY_DELAY } from '../../netlist/netlist.ts';
import { toTicks } from '../../support/time.ts';
import { checkPs, wireLagPs } from '../../technology/calculation/checks.ts';
import { type Conditions, cellCost } from '../../technology/delays.ts';
import type { ByEdge } from '../../technology/liberty/model.ts';
import { longestCyclePs, ramReadCost, shapeWithPorts } from '../../technology/ram-cost.ts';
import { largestMacroFactor, smallestMacroFactor } from '../../technology/variation.ts';
import { type DelayBounds, ticksFrom } from './bounds.ts';

/** A net that is sampled, and how long each of its edges must come before the clock's, or stay away after it. */
export interface Sampled {
  net: Net;
  setupTicks: ByEdge<number>;
  holdTicks: ByEdge<number>;
}

/** Whatever has a clock pin: what it samples, and what it drives how long after its clock. */
export interface Sequential {
  kind: 'flip-flop' | 'latch' | 'clock-gate' | 'ram';
  clock: Net;
  /** Its gate, unless it is a RAM port. */
  register?: Net;
  inputs: readonly Sampled[];
  outputs: readonly Net[];
  shortestTicks: ByEdge<number>;
  longestTicks: ByEdge<number>;
  /** A RAM port's memory, and the least time from one access to the next. */
  ram?: { name: string; cycleTicks: number };
}

/** A change in the very tick of the edge is too late, so even no setup time is one tick. */
const someTicks = (ps: number, { tickFs }: Netlist) => Math.max(1, toTicks(ps, tickFs));

/** Adversarial delays are those of no process, so all that counts under them is whether data overtakes the edge. */
const holdTicks = (holdPs: number, { tickFs }: Netlist, { delays }: Conditions) =>
  delays === 'adversarial' ? 0 : toTicks(holdPs, tickFs);

const onBothEdges = (ticks: number): ByEdge<number> => [ticks, ticks];
const byEdge = (ticksTo: (level: number) => number): ByEdge<number> => [ticksTo(0), ticksTo(1)];

function kindOf(cell: Cell): Sequential['kind'] {
  return isClockGate(cell) ? 'clock-gate' : cell.stateBits > 1 ? 'flip-flop' : 'latch';
}

export function registersOf(
  netlist: Netlist,
  conditions: Conditions,
  { shortest, longest }: DelayBounds,
): Sequential[] {
  const { cells, cellOf } = netlist;
  const costs = cells.map(({ name }) => cellCost(conditions, name));
  const kinds: Sequential['kind'][] = [];
  const found: Sequential[] = [];
  for (let register = 0; register < netlist.netCount; register++) {
    const cell = cellOf[register];
    const clockPin = cell === NO_CELL ? undefined : cells[cell].clockPin;
    if (clockPin === undefined) continue;
    const binding = longest.arcs?.calculation.bindings[register];
    kinds[cell] ??= kindOf(binding?.logic ?? cells[cell]);
    const sampled = (net: Net, pin: number): Sampled => {
      if (binding && longest.arcs && shortest.arcs) {
        const [late, early] = [longest.arcs.calculation, shortest.arcs.calculation];
        const setupPs = (level: number) =>
          (checkPs(late, register, pin, 'setup', level) ?? 0) + wireLagPs(late, register, pin, clockPin, level);
        const holdPs = (level: number) =>
          (checkPs(early, register, pin, 'hold', level) ?? 0) - wireLagPs(early, register, pin, clockPin, level);
        return {
          net,
          setupTicks: byEdge((level) => someTicks(setupPs(level), netlist)),
          holdTicks: byEdge((level) => holdTicks(holdPs(level), netlist, conditions)),
        };
      }
      // A register that was written with a delay of its own, or with none, is not the technology's.
      const holdPs = netlist.riseTicks[register] === TECHNOLOGY_DELAY ? costs[cell].holdPs : 0;
      // Under a library, this is the inside of a model.
      const setupPs = longest.arcs ? 0 : costs[cell].setupPs;
      return {
        net,
        setupTicks: onBothEdges(someTicks(setupPs, netlist)),
        holdTicks: onBothEdges(holdTicks(holdPs, netlist, conditions)),
      };
    };
    const pins = [...inputsOf(netlist, register)];
    found.push({
      kind: kinds[cell],
      clock: pins[clockPin],
      register,
      inputs: pins.flatMap((net, pin) =>
        pin === clockPin || (binding && !binding.pins[pin]) ? [] : sampled(net, pin),
      ),
      outputs: kinds[cell] === 'clock-gate' ? [] : [register],
      shortestTicks: byEdge((level) => Math.min(...ticksFrom(shortest, register, clockPin, level))),
      longestTicks: byEdge((level) => Math.max(...ticksFrom(longest, register, clockPin, level))),
    });
  }
  return found;
}

export function ramPortsOf(netlist: Netlist, conditions: Conditions): Sequential[] {
  const { technology, corner, delays } = conditions;
  const { sram, transitionSpread } = technology;
  const least = smallestMacroFactor(delays, sram.spread, transitionSpread);
  const most = largestMacroFactor(delays, sram.spread, transitionSpread);
  const checks = {
    setupTicks: onBothEdges(someTicks(sram.setupPs * corner.delay, netlist)),
    holdTicks: onBothEdges(holdTicks((sram.holdPs ?? 0) * corner.delay, netlist, conditions)),
  };
  const ports = netlist.macros.filter((macro) => macro.kind === 'clocked-ram');
  return ports.map((port) => {
    const { inputs, outputs } = macroPins(port);
    const shape = shapeWithPorts(port.memory, ports);
    const latencies = [false, true].map((isNull) => ramReadCost(technology, corner, shape, isNull).latencyPs);
    const cyclePs = longestCyclePs(technology, corner, shape, port.write !== undefined);
    return {
      kind: 'ram',
      clock: port.clock,
      inputs: inputs.filter((net) => net !== port.clock).map((net) => ({ net, ...checks })),
      outputs,
      shortestTicks: onBothEdges(someTicks(Math.min(...latencies) * least, netlist)),
      longestTicks: onBothEdges(someTicks(Math.max(...latencies) * most, netlist)),
      ram: { name: port.memory.name, cycleTicks: someTicks(cyclePs * most, netlist) },
    };
  });
}
