import { type Cell, headingOf } from '../../../../netlist/cell.ts';
import { cellAt, inputsOf, type Net, type Netlist } from '../../../../netlist/netlist.ts';

const LEAST_PINS = 3;
const LEAST_GATES = 2;
const MOST_BUFFERS = 64;

interface Pin {
  pin: number;
  level: number;
}

/** The pins that at one level put a flip-flop in some state, or another cell in the state that idle inputs give it. */
function resetPinsOf(cell: Cell): Pin[] {
  const { pins, holdsState, stateBits, table } = cell;
  if (!holdsState || pins.length < LEAST_PINS) return [];
  const candidates = pins.flatMap((_, pin) => [0, 1].map((level) => ({ pin, level })));
  return candidates.filter(({ pin, level }) => {
    const forced = headingOf(cell, level << pin, 0);
    const isForced = table.every((next, row) => ((row >> (stateBits + pin)) & 1) !== level || (next & 1) === forced);
    return isForced && (stateBits > 1 || headingOf(cell, (1 - level) << pin, 1 - forced) === forced);
  });
}

/**
 * The variable of a bench that reaches the most reset pins through buffers and inverters. This finds a reset whatever
 * it is called, so that its name makes no difference to what is reported while it is held.
 */
export function resetByStructure(netlist: Netlist, variables: ReadonlySet<Net>): Netlist['reset'] {
  const resetPins = netlist.cells.map(resetPinsOf);
  if (resetPins.every((pins) => pins.length === 0)) return undefined;
  const reached = new Map<number, number>();
  for (let gate = 0; gate < netlist.netCount; gate++) {
    for (let { pin, level } of resetPins[netlist.cellOf[gate]] ?? []) {
      let net = inputsOf(netlist, gate)[pin];
      for (let step = 0, cell = cellAt(netlist, net); cell?.pins.length === 1 && step < MOST_BUFFERS; step++) {
        level ^= headingOf(cell, 0, 0);
        [net] = inputsOf(netlist, net);
        cell = cellAt(netlist, net);
      }
      if (variables.has(net)) reached.set(2 * net + level, (reached.get(2 * net + level) ?? 0) + 1);
    }
  }
  const [best] = [...reached].filter(([, gates]) => gates >= LEAST_GATES).sort((a, b) => b[1] - a[1]);
  return best && { net: best[0] >> 1, activeLevel: best[0] & 1 ? 1 : 0 };
}
