import type { Cell } from './cell.ts';
import { inputsOf, type Net, type Netlist } from './netlist.ts';
import { amended } from './signals.ts';

/** The netlist with other cells and inputs for some of its gates. */
export function withGates(netlist: Netlist, gates: ReadonlyMap<Net, { cell: Cell; inputs: readonly Net[] }>): Netlist {
  if (gates.size === 0) return netlist;
  const cells = [...netlist.cells, ...new Set([...gates.values()].map(({ cell }) => cell))];
  const pins: Net[] = [];
  const pinStart = new Int32Array(netlist.netCount + 1);
  const cellOf = netlist.cellOf.map((cell, net) => {
    const gate = gates.get(net);
    pinStart[net + 1] = pins.push(...(gate?.inputs ?? inputsOf(netlist, net)));
    return gate ? cells.indexOf(gate.cell) : cell;
  });
  return amended(netlist, { cells, cellOf, pinStart, pins: Int32Array.from(pins) });
}
